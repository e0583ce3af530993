"""A result: computing, reviewing and publishing it, then its notice, minutes and record."""

from collections.abc import Callable
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from webapp.actions.permits import UNDER_REVIEW, Act
from webapp.actions.session import results, ties
from webapp.actions.session.endorsing import endorser
from webapp.documents.outlined import as_pdf
from webapp.documents.session import minutes, result_notice
from webapp.documents.session.agent_results import agent_results
from webapp.documents.session.explanation import (
    explain,
    explain_ties,
    how_it_is_decided,
    in_dong,
    notice_lines,
    price_lines,
    price_of,
    quantity_of,
    shares,
    turnout_lines,
)
from webapp.messages import N_, Caution, Message, Refused
from webapp.rules.roles import Role
from webapp.rules.stages import Stage
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.queries.money.older_data import earlier_deadline
from webapp.store.queries.offering.duties import all_letters_out
from webapp.store.queries.session.outcomes import ResultRow, ranked_outcomes, stored_rows
from webapp.store.queries.session.tallies import unanswered_objections
from webapp.store.queries.session.turnout import is_not_held, turnout_of
from webapp.store.registrations import Registration
from webapp.store.results import (
    StoredResult,
    draft_or_published,
    published_result,
)
from webapp.store.reviews import open_review
from webapp.web import jobs
from webapp.web.forms.fields import Hidden, Tick
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import (
    AGENT,
    READ_PAPERS,
    SEE_INVESTORS,
    actor,
    agent_of,
    agents_in_sight,
    allow,
    can,
    public,
)
from webapp.web.printing import send_issued
from webapp.web.rendering.pages import Listing, download, paginate
from webapp.web.session.curve import demand_curve
from webapp.web.session.proceedings import desk_of
from webapp.web.session.versions import send_paper

bp = Blueprint("results", __name__)
for _helper in (
    demand_curve,
    earlier_deadline,
    endorser,
    explain,
    explain_ties,
    how_it_is_decided,
    in_dong,
    is_not_held,
    notice_lines,
    price_lines,
    price_of,
    published_result,
    quantity_of,
    shares,
    turnout_lines,
    turnout_of,
):
    bp.add_app_template_global(_helper)


def result_page_of(offering: Offering) -> str:
    return url_for("results.staff" if can("results.staff") else "owner.show", offering=offering)


def _page_of_rows(offering: Offering, agent_id: int | None) -> Listing[ResultRow]:
    page = paginate(ranked_outcomes(offering, agent_id))
    return Listing(stored_rows(offering, page.items), page.number, page.has_next)


@bp.get("/offerings/<row:offering>/result")
@public
def show(offering: Offering) -> str:
    if offering.is_annulled:
        return render_template("session/results/annulled.html", offering=offering)
    result = published(offering)
    levels = paginate(result.figures.levels)
    return render_template(
        "session/results/notice.html", offering=offering, result=result, levels=levels
    )


@bp.get("/offerings/<row:offering>/result.pdf")
@public
def notice_pdf(offering: Offering) -> ResponseReturnValue:
    result = published(offering)
    if issued := latest_paper(offering, PaperKind.RESULT_NOTICE):
        return send_issued(issued, "")
    if review := open_review(offering):
        return send_paper(review, "notice")
    # An older result has no numbered notice, so one is made now.
    return jobs.send(as_pdf(result_notice.result_notice(result)))


@bp.get("/offerings/<row:offering>/record.json")
@bp.get("/offerings/<row:offering>/<any(settled):when>/record.json")
@public
def record(offering: Offering, when: str = "") -> ResponseReturnValue:
    return send_record(offering if offering.record_is_public else abort(404), when)


@bp.get("/staff/offerings/<row:offering>/record.json")
@bp.get("/staff/offerings/<row:offering>/<any(settled):when>/record.json")
@allow(*SEE_INVESTORS, for_agents=False)
def staff_record(offering: Offering, when: str = "") -> ResponseReturnValue:
    return send_record(offering, when)


@bp.get("/staff/offerings/<row:offering>/result")
@allow(*SEE_INVESTORS)
def staff(offering: Offering) -> str:
    if offering.is_annulled:
        return render_template("session/results/annulled.html", offering=offering)
    result = published_result(offering)
    listing = result and _page_of_rows(offering, actor().agent_id)
    return render_template(
        "session/results/staff.html",
        offering=offering,
        result=result,
        listing=listing,
        agents=agents_in_sight(offering),
        letters_out=all_letters_out(offering),
    )


@bp.get("/staff/offerings/<row:offering>/minutes.pdf")
@allow(Role.COUNCIL, Role.ORGANISER, Role.AUDITOR, Role.OWNER)
def minutes_pdf(offering: Offering) -> ResponseReturnValue:
    result, back = published(offering), result_page_of(offering)
    if issued := latest_paper(offering, PaperKind.MINUTES):
        return send_issued(issued, back)
    if review := open_review(offering):
        return send_paper(review, "minutes")
    return jobs.send_long(Message("Minutes"), back, minutes.minutes, result)


@bp.get("/staff/offerings/<row:offering>/session/draft-minutes.pdf")
@allow(Act.PUBLISH, Act.PUBLISH_REBID)
def draft_minutes(offering: Offering) -> ResponseReturnValue:
    if offering.stage is Stage.REBID:
        return jobs.send(ties.draft_minutes(actor(), offering))
    draft = draft_or_published(offering) or abort(404, results.SLIPS_CHANGED)
    back = url_for("results.review", offering=offering)
    return jobs.send_long(Message("Draft minutes"), back, minutes.minutes, draft, is_draft=True)


@bp.get(f"/staff/offerings/<row:offering>/{AGENT}/result.pdf")
@allow(*SEE_INVESTORS)
def agent_pdf(offering: Offering, number: int) -> ResponseReturnValue:
    result, agent = published(offering), agent_of(offering, number)
    if offering.review_since:
        raise Refused(UNDER_REVIEW)
    title, back = Message("An agent's results"), result_page_of(offering)
    return jobs.send_long(title, back, agent_results, result, agent)


@bp.post("/staff/offerings/<row:offering>/record/<any(public, participants):audience>")
@allow(Act.SHARE_RECORD)
def share_record(offering: Offering, audience: str) -> ResponseReturnValue:
    return press(
        lambda: results.share_record(actor(), offering, public=audience == "public"),
        result_page_of(offering),
        Message("Saved."),
    )


def published(offering: Offering) -> StoredResult:
    if offering.is_annulled:
        abort(404, Message("The result has been annulled"))
    return published_result(offering) or abort(404, Message("The result has not been published."))


def send_record(offering: Offering, when: str) -> ResponseReturnValue:
    result = published(offering)
    file = (result.final_record if when else result.record) or abort(404)
    return download(file.name, file.media_type, file.content)


@bp.get("/staff/investors/<row:registration>/record.json", endpoint="staff_participants_record")
@bp.get("/status/<row:registration>/record.json")
@bp.get(
    "/staff/investors/<row:registration>/<any(settled):when>/record.json",
    endpoint="staff_participants_record",
)
@bp.get("/status/<row:registration>/<any(settled):when>/record.json")
@allow(*READ_PAPERS, for_agents=False)
def participants_record(registration: Registration, when: str = "") -> ResponseReturnValue:
    """Send the record to a participant, who may have it even where the public may not."""
    return send_record(registration.offering if registration.code else abort(404), when)


class PublishForm(Form):
    button = N_("Publish the result")
    reviewed = Hidden("")
    sure = Tick(
        N_(
            "The council has reviewed this result. Once published, only a public review can "
            "correct it."
        )
    )


def submit_publishing(
    form: Form, offering: Offering, publish: Callable[[], None], **options: Any
) -> Response | None:
    """Submit a form that publishes a result, or that gives the first of two members' word."""
    if offering.conditions.two_people and not endorser(offering):
        form.button = N_("Confirm, for a second member to publish")
    return form.submit(
        publish,
        lambda _: request.path if offering.endorsement else result_page_of(offering),
        lambda _: (
            Caution("It is not published yet. Another member must confirm the very same here.")
            if offering.endorsement
            else Message("The result is published. Print the minutes.")
        ),
        **options,
    )


@bp.post("/staff/offerings/<row:offering>/session/compute")
@allow(Act.COMPUTE)
def compute(offering: Offering) -> ResponseReturnValue:
    review_url = url_for("results.review", offering=offering)
    return jobs.do_long(
        Message("Compute the result"), review_url, results.compute, actor(), offering
    )


@bp.route("/staff/offerings/<row:offering>/session/review", methods=["GET", "POST"])
@allow(Act.PUBLISH)
def review(offering: Offering) -> ResponseReturnValue:
    result = draft_or_published(offering)
    form = PublishForm(reviewed=result and result.record_sha256)
    if response := submit_publishing(
        form, offering, lambda: results.publish(actor(), offering, form.reviewed.data)
    ):
        return response
    if result is None:
        for error in form.form_errors:
            flash(error, "error")
        return redirect(desk_of(offering), 303)
    return form.show(
        Message("Review the result"),
        template="session/results/review.html",
        offering=offering,
        result=result,
        unanswered=unanswered_objections(offering),
        listing=_page_of_rows(offering, None),
        back=desk_of(offering),
    )
