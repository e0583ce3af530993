"""Refusals to buy, closing payments, and the closing papers."""

import sqlalchemy as sa
from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.acts import require
from webapp.actions.money import closing
from webapp.actions.permits import Act
from webapp.documents.money.reports import Report, report_file, reports_on
from webapp.messages import N_, Message
from webapp.rules.roles import Role
from webapp.store import journal
from webapp.store.base import mapping
from webapp.store.issued_papers import latest_paper
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money.closing import (
    obstacles_to_closing,
    statements_stopping_early,
    work_out_closing,
)
from webapp.store.queries.offering.follow_on import follow_on_of, next_step_of, proposed_follow_on
from webapp.store.queries.offering.spread import spread_in
from webapp.store.queries.size import sized_call
from webapp.store.registrations import Registration
from webapp.store.results import published_outcome, published_result
from webapp.web import jobs
from webapp.web.forms.fields import Hidden, ShortText, Tick
from webapp.web.forms.form import Form
from webapp.web.forms.questions import received_at_field
from webapp.web.guards.access import SEE_THE_BOOKS, actor, allow, can
from webapp.web.printing import ENDING, send_issued
from webapp.web.rendering.navigation import page_of
from webapp.web.rendering.pages import one_of, paginate
from webapp.web.rendering.parts import comes_later

bp = Blueprint("closing", __name__)
bp.add_app_template_global(reports_on)
bp.add_app_template_global(spread_in)


class RefusalForm(Form):
    button = N_("Confirm")
    paper = ShortText(N_("Number and date of the letter, or the reason"))
    received_at = received_at_field()


class CloseForm(Form):
    button = N_("Close payments")
    previewed_at = Hidden("")
    sure = Tick(N_("Every statement is loaded. Only a public review of the result can undo this."))


@bp.route("/staff/investors/<row:registration>/refusal", methods=["GET", "POST"])
@bp.route(
    "/staff/investors/<row:registration>/refusal/<any(withdraw):undo>", methods=["GET", "POST"]
)
@allow(Act.DECLINE, Act.UNDO_DECLINE)
def refusal(registration: Registration, undo: str = "") -> ResponseReturnValue:
    form, back = RefusalForm(), page_of(registration)
    title = (
        Message("Withdraw a mistaken refusal")
        if undo
        else Message("Record a written refusal to buy")
    )
    outcome = published_outcome(registration)
    intro = Message(
        "An investor who refuses keeps no shares, and forfeits the %(sum)s đồng of deposit on "
        "them.",
        sum=registration.offering.terms.deposit_for(outcome.shares if outcome else 0),
    )
    if undo:
        del form.received_at
    return form.submit(
        lambda: closing.record_refusal(
            actor(),
            registration,
            form.paper.data,
            declined=not undo,
            received_at=form.given("received_at"),
        ),
        back,
        Message("Saved."),
    ) or form.show(title, intro=intro, back=back)


@bp.route("/staff/offerings/<row:offering>/close", methods=["GET", "POST"])
@allow(Act.CLOSE)
def close(offering: Offering) -> ResponseReturnValue:
    form, title = CloseForm(previewed_at=str(journal.head().number)), Message("Close payments")
    if form.accepts():
        seen = form.previewed_at.data
        number = int(seen) if seen.isascii() and seen.isdigit() and len(seen) < 10 else 0
        then = jobs.Onward(url_for("closing.outcome", offering=offering), request.path)
        return jobs.do_long(
            title, then, closing.close_payments, actor(), offering, number, form.shown
        )
    require(Act.CLOSE, actor(), offering)
    preview = None if comes_later(offering) else sized_call(offering, work_out_closing, offering)
    form.shows(lambda: closing.closing_shown(preview) if preview else {})
    listing = paginate(preview.losses if preview else [])
    shown = Registration.id.in_([each.registration_id for each in listing.items])
    return form.show(
        title,
        template="money/closing/preview.html",
        preview=preview,
        listing=listing,
        names=mapping(sa.select(Registration.id, Party.name).join(Party).where(shown)),
        obstacles=obstacles_to_closing(offering),
        warnings=statements_stopping_early(offering),
        back=url_for("books.overview", offering=offering),
    )


@bp.get("/staff/offerings/<row:offering>/closing")
@allow(*SEE_THE_BOOKS, for_agents=False)
def outcome(offering: Offering) -> str:
    return render_template(
        "money/closing/outcome.html",
        offering=offering,
        result=published_result(offering),
        step=next_step_of(offering),
        proposal=proposed_follow_on(offering),
        follow_on=follow_on_of(offering),
    )


@bp.get(f"/staff/offerings/<row:offering>/reports/{one_of(Report, 'name')}.{ENDING}")
@allow(*SEE_THE_BOOKS, Role.OWNER, for_agents=False)
def print_report(offering: Offering, name: str, ending: str) -> ResponseReturnValue:
    result, which = published_result(offering), Report(name)
    if not result or which not in reports_on(result):
        abort(404)
    back = url_for("closing.outcome" if can("closing.outcome") else "owner.show", offering=offering)
    if issued := which.issued_as and latest_paper(offering, which.issued_as):
        return send_issued(issued, back, ending)
    return jobs.send_long(Message("%(text)s", text=which), back, report_file, result, which, ending)
