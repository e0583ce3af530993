"""The council's review of a published result."""

from functools import partial

import sqlalchemy as sa
from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.acts import require
from webapp.actions.permits import Act
from webapp.actions.session import reviews, versions
from webapp.messages import N_, Message
from webapp.rules import counts
from webapp.rules.money.movements import RefundState
from webapp.rules.timetable import Step
from webapp.store.base import count, mapping
from webapp.store.money import Refund
from webapp.store.offerings import Offering
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.session import tallies
from webapp.store.queries.session.revision import miscounted, sent_by, work_out_revision
from webapp.store.queries.size import sized_call
from webapp.store.registrations import Registration
from webapp.store.reviews import Ending, open_review
from webapp.web import jobs
from webapp.web.forms.fields import Hidden, LongText, Moment, Tick
from webapp.web.forms.form import Form
from webapp.web.forms.questions import ReasonForm, with_a_reason
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.pages import paginate
from webapp.web.rendering.parts import comes_later
from webapp.web.session.results import published, result_page_of

bp = Blueprint("reviews", __name__)


class AnnulmentForm(Form):
    button = N_("Propose it")
    notice = LongText(N_("Public notice"), hint=N_("Give the reason, and name no investor."))


class VersionForm(AnnulmentForm):
    button = N_("Propose the new version")
    seen = Hidden("")
    pay_by = Moment(N_("New payment deadline, for everybody"), optional=True)


class ConfirmForm(Form):
    button = N_("Confirm")
    sure = Tick(N_("I have checked this against the papers. It takes effect at once."))


def consequence(offering: Offering, ending: Ending) -> Message:
    if ending is not Ending.ANNULLED:
        return Message(
            "The new version is published, and any closing is reversed. Money paid stays credited, "
            "and a refund already made is added to its investor's bill."
        )
    balance = books_of(offering).balance
    return Message(
        "The sale of %(shares)s is undone, nothing is forfeited, and %(sum)s đồng go back "
        "to the investors. This cannot be undone.",
        shares=counts.shares(published(offering).figures.shares_sold),
        sum=balance.money_in - balance.refunded,
    )


def _page_of(offering: Offering) -> str:
    return url_for("reviews.show", offering=offering)


@bp.route("/staff/offerings/<row:offering>/review/open", methods=["GET", "POST"])
@allow(Act.OPEN_REVIEW)
def begin(offering: Offering) -> ResponseReturnValue:
    form, title, back = (
        ReasonForm(),
        Message("Open a review of the result"),
        result_page_of(offering),
    )
    published(offering)
    reviews.check_unbarred(offering)
    if form.accepts():
        return jobs.do_long(
            title, _page_of(offering), reviews.begin, actor(), offering, form.reason.data
        )
    intro = Message(
        "The public is told at once. Refunds, closing and any follow-on sale wait until the review "
        "ends. The result stands until two members supersede or annul it."
    )
    return form.show(title, intro=intro, back=back)


@bp.route("/staff/offerings/<row:offering>/review", methods=["GET", "POST"])
@allow(Act.PROPOSE)
def show(offering: Offering) -> ResponseReturnValue:
    form = VersionForm()
    if form.accepts():
        wanted = form.seen.data, form.notice.data, form.pay_by.data
        title = Message("Propose the new version")
        return jobs.do_long(
            title, _page_of(offering), versions.propose_version, actor(), offering, *wanted
        )
    require(Act.PROPOSE, actor(), offering)
    tally = tallies.slip_tally(offering)
    is_decided = not (tally.with_clerks or tally.with_council)
    is_to_come, revision = is_decided and comes_later(offering), None
    if is_decided and not is_to_come:
        revision = sized_call(offering, work_out_revision, offering)
    listing = paginate(revision.changes if revision else [])
    shown = Registration.id.in_([each.registration_id for each in listing.items])
    if revision and not form.is_submitted():
        form.seen.data = revision.counted.sha256
    if not (revision and revision.leaves_bills):
        del form.pay_by
    else:
        form.pay_by.optional = not revision.some_owe_more
        form.pay_by.hint = Message(
            "The present one is %(at)s.", at=offering.timetable[Step.PAYMENT_CLOSES]
        )
    return form.show(
        Message("Review of the result"),
        template="session/reviews/review.html",
        offering=offering,
        review=open_review(offering),
        consequence=consequence,
        unpaid=count(
            Refund, Refund.offering_id == offering.id, Refund.state == RefundState.PENDING
        ),
        tally=tally,
        revision=revision,
        is_to_come=is_to_come,
        listing=listing,
        investors=mapping(sa.select(Registration.id, Registration).where(shown)),
        miscounted=miscounted(offering),
        no_quorum=tallies.attendance(offering).failure,
    )


@bp.route("/staff/offerings/<row:offering>/review/annul", methods=["GET", "POST"])
@allow(Act.PROPOSE)
def annul(offering: Offering) -> ResponseReturnValue:
    form, back = AnnulmentForm(), _page_of(offering)
    return form.submit(
        lambda: versions.propose_annulment(actor(), offering, form.notice.data), back
    ) or form.show(
        Message("Annul the result"), intro=consequence(offering, Ending.ANNULLED), back=back
    )


@bp.route(
    "/staff/offerings/<row:offering>/review/confirm/<any(superseded, annulled):proposed>",
    methods=["GET", "POST"],
)
@allow(Act.CONFIRM)
def confirm(offering: Offering, proposed: str) -> ResponseReturnValue:
    form, ending, review = ConfirmForm(), Ending(proposed), open_review(offering)
    title = (
        Message("Annul the result")
        if ending is Ending.ANNULLED
        else Message("Publish the new version")
    )
    if form.accepts():
        then = jobs.Onward(result_page_of(offering), _page_of(offering))
        return jobs.do_long(title, then, versions.confirm, actor(), offering, ending, form.shown)
    versions.check_confirmable(actor(), review, ending)
    assert review
    form.shows(partial(versions.proposal_shown, review))
    return form.show(
        title,
        template="session/reviews/confirm.html",
        review=review,
        intro=consequence(offering, ending),
        back=_page_of(offering),
    )


@bp.route("/staff/offerings/<row:offering>/review/end", methods=["GET", "POST"])
@allow(Act.END_REVIEW)
def end(offering: Offering) -> ResponseReturnValue:
    form, title = ReasonForm(), Message("End the review with no change")
    if form.accepts():
        return jobs.do_long(
            title,
            result_page_of(offering),
            reviews.end_unchanged,
            actor(),
            offering,
            form.reason.data,
        )
    return form.show(
        title, intro=Message("The public is told that the result stands."), back=_page_of(offering)
    )


@bp.route("/staff/investors/<row:registration>/restate", methods=["GET", "POST"])
@allow(Act.RESTATE)
def restate(registration: Registration) -> ResponseReturnValue:
    _, deposit, paid = sent_by(registration)
    return with_a_reason(
        Message("Count an investor's money as put right"),
        Message(
            "%(name)s then has a deposit of %(deposit)s đồng, of %(due)s required, and payments "
            "of %(paid)s đồng. Eligibility follows that.",
            name=registration.party.name,
            deposit=deposit,
            due=registration.deposit_due,
            paid=paid,
        ),
        partial(reviews.restate, actor(), registration),
        _page_of(registration.offering),
    )
