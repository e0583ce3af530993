"""Refund batches."""

from functools import partial

import sqlalchemy as sa
from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import joinedload

from webapp.actions.fingerprints import Item, Shown, check_fingerprint, fingerprint, items
from webapp.actions.money import refunds
from webapp.actions.permits import UNDER_REVIEW, Act
from webapp.documents.money.refunds import refund_transfers, refunds_in_template
from webapp.documents.spreadsheets import Format
from webapp.documents.workbook import Workbook
from webapp.i18n import say
from webapp.messages import N_, Caution, Message, Refused
from webapp.rules.money.movements import RefundState
from webapp.store.base import db, every, total
from webapp.store.money import Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.money.bank_templates import templates_for, unnamed_banks
from webapp.store.queries.money.refunds import (
    Owed,
    bounced_unchanged,
    held_for_a_claim,
    held_for_a_debit,
    held_up,
    payable_by_desk,
)
from webapp.store.registrations import Registration
from webapp.web import jobs
from webapp.web.forms.fields import LongText, Select
from webapp.web.forms.form import Form, press, shown_in_post
from webapp.web.forms.questions import offer_agents, with_a_reason
from webapp.web.guards.access import SEE_THE_BOOKS, actor, allow, can
from webapp.web.money.fields import bank_time_field, consequence_of_cancelling
from webapp.web.rendering.pages import PAGE_SIZE, paginate, search_text

bp = Blueprint("refunds", __name__)


class LeavingOutForm(Form):
    button = N_("Make a batch")
    agent_id = Select(N_("Desk"), optional=True)
    without = LongText(
        N_("Investors to leave out"),
        hint=N_("One a line: a reference, investor code, ID number or name."),
    )

    def __init__(self, offering: Offering) -> None:
        super().__init__(agent_id=request.args.get("agent", type=int))
        self.offering = offering
        offer_agents(self, offering.agents)

    def left_out(self) -> list[int]:
        found = {
            text: search.the_one([self.offering], text, actor().agent_id)
            for text in self.without.data.splitlines()
            if text
        }
        if unknown := [text for text, each in found.items() if each is None]:
            raise Refused("These fit no one investor: %(names)s.", field="without", names=unknown)
        return [each.id for each in found.values() if each]


class PaidForm(Form):
    button = N_("Mark as paid")
    received_at = bank_time_field()


@bp.get("/staff/offerings/<row:offering>/refunds")
@allow(*SEE_THE_BOOKS)
def overview(offering: Offering) -> str:
    me = actor()
    names = {agent.id: agent.name for agent in offering.agents}
    owed = payable_by_desk(offering).items()
    in_sight = search.registrations(offering, me.agent_id).order_by(Registration.id)
    batches = every(RefundBatch.of(offering).order_by(RefundBatch.number.desc()))
    return render_template(
        "money/refunds/overview.html",
        offering=offering,
        fingerprint_of=lambda owed: fingerprint(_owed_shown(owed)),
        owed=[(key, names.get(key or 0), each) for key, each in owed if me.agent_id in (None, key)],
        bounced=_bounced(offering),
        held_up=every(in_sight.where(held_up(offering)).limit(PAGE_SIZE)),
        on_a_debit=every(in_sight.where(held_for_a_debit(offering)).limit(PAGE_SIZE)),
        on_a_claim=every(in_sight.where(held_for_a_claim(offering)).limit(PAGE_SIZE)),
        batches=[batch for batch in batches if me.reaches(batch)],
    )


@bp.post("/staff/offerings/<row:offering>/refunds")
@allow(Act.MAKE_BATCH)
def make_batch(offering: Offering) -> ResponseReturnValue:
    def make() -> RefundBatch:
        agent_id = actor().agent_id or request.args.get("agent", type=int)
        if shown := shown_in_post():
            check_fingerprint(shown, _owed_shown(payable_by_desk(offering).get(agent_id, Owed())))
        return refunds.make_batch(actor(), offering, agent_id)

    return press(make, url_for("refunds.overview", offering=offering), _made)


def _owed_shown(owed: Owed) -> Shown:
    return items(
        Item(Message("Number of investors"), owed.investors),
        Item(Message("Refundable now"), owed.amount),
        Item(Message("some investors' figures"), owed.checksum, is_opaque=True),
    )


@bp.route("/staff/offerings/<row:offering>/refunds/without", methods=["GET", "POST"])
@allow(Act.MAKE_BATCH)
def make_batch_without(offering: Offering) -> ResponseReturnValue:
    form, back = LeavingOutForm(offering), url_for("refunds.overview", offering=offering)

    def owed_in_sight() -> Shown:
        desks = payable_by_desk(offering).items()
        owed = [(desk, *sums) for desk, sums in desks if actor().agent_id in (None, desk)]
        return items(Item(Message("some investors' figures"), owed, is_opaque=True))

    form.shows(owed_in_sight)
    intro = Message("Whoever is left out is still owed their refund, and goes into a later batch.")
    return form.submit(
        lambda: refunds.make_batch(actor(), offering, form.given("agent_id"), form.left_out()),
        back,
        _made,
    ) or form.show(Message("Make a batch without some investors"), intro=intro, back=back)


def _waits_in(batch: RefundBatch) -> sa.ColumnElement[bool]:
    its = sa.select(Refund.registration_id).filter_by(batch_id=batch.id, state=RefundState.PENDING)
    return Registration.id.in_(its.correlate(None))


def _bounced(offering: Offering, batch: RefundBatch | None = None) -> list[Refund]:
    """List the returned transfers to unchanged accounts, of `batch`'s investors or else of all."""
    query = bounced_unchanged(offering).where(search.in_scope(offering, actor().agent_id))
    query = query.where(_waits_in(batch)) if batch else query
    return every(query.options(joinedload(Refund.registration), joinedload(Refund.batch)))


def _made(batch: RefundBatch) -> Message:
    done = Message(
        "Batch %(number)s is made. Open it below for the bank's file.", number=batch.number
    )
    if bounced := _bounced(batch.offering, batch):
        return Caution(
            "%(done)s Transfers in it to an account that has bounced and is unchanged: %(count)s.",
            done=done,
            count=len(bounced),
        )
    return done


@bp.get("/staff/refund-batches/<row:batch>")
@allow(*SEE_THE_BOOKS)
def batch(batch: RefundBatch) -> str:
    query = Refund.of(batch.offering).filter_by(batch_id=batch.id).order_by(Refund.id)
    if text := search_text():
        query = query.join(Refund.registration).where(search.matching(batch.offering, text))
    in_doubt = search.registrations(batch.offering, batch.agent_id).where(
        _waits_in(batch), held_for_a_debit(batch.offering)
    )
    return render_template(
        "money/refunds/batch.html",
        batch=batch,
        templates=(templates := templates_for(batch)),
        with_formulas=[each.name for each in templates if Workbook(each.content).has_formulas],
        listing=paginate(
            query.options(joinedload(Refund.registration).joinedload(Registration.party))
        ),
        bounced=_bounced(batch.offering, batch),
        on_a_debit=every(in_doubt.limit(PAGE_SIZE)),
    )


@bp.get("/staff/refund-batches/<row:batch>.<any(xlsx, csv):ending>")
@allow(*SEE_THE_BOOKS)
def export(batch: RefundBatch, ending: str) -> ResponseReturnValue:
    _check_file_may_go(batch)
    return jobs.send_long(_title(batch), _page_of(batch), refund_transfers, batch, Format(ending))


@bp.get("/staff/refund-batches/<row:batch>/templates/<int(max=999999999):number>.xlsx")
@allow(*SEE_THE_BOOKS)
def export_in_template(batch: RefundBatch, number: int) -> ResponseReturnValue:
    template = next((each for each in templates_for(batch) if each.id == number), None) or abort(
        404
    )
    _check_file_may_go(batch)
    if "" in (unnamed := unnamed_banks(template, batch)):
        raise Refused(
            "A transfer in this batch names no bank. Cancel it, and have the investor's account "
            "completed."
        )
    if unnamed:
        banks = [names[0] for names in unnamed.values()]
        said = Message("The template's table of banks still lacks: %(names)s.", names=banks[:20])
        if not can("bank_templates.banks"):
            raise Refused(said)
        flash(say(said), "caution")
        return redirect(url_for("bank_templates.banks", template=template, next=_page_of(batch)))
    return jobs.send_long(_title(batch), _page_of(batch), refunds_in_template, batch, template)


def _check_file_may_go(batch: RefundBatch) -> None:
    if batch.offering.review_since and batch.awaits_payment:
        raise Refused(UNDER_REVIEW)
    if batch.cancelled == batch.amount:
        raise Refused("This batch is cancelled, and has no file.")


def _title(batch: RefundBatch) -> Message:
    return Message("Refund batch %(number)s", number=batch.number)


def _page_of(batch: RefundBatch) -> str:
    return url_for("refunds.batch", batch=batch)


@bp.route("/staff/refund-batches/<row:batch>/paid", methods=["GET", "POST"])
@allow(Act.PAY_BATCH)
def mark_paid(batch: RefundBatch) -> ResponseReturnValue:
    form, back = PaidForm(), _page_of(batch)
    form.shows(lambda: items(Item(Message("Amount"), batch.standing)))
    intro = Message("The bank has paid out %(sum)s đồng.", sum=batch.standing)
    return form.submit(
        lambda: refunds.mark_paid(actor(), batch, form.received_at.data), back, Message("Saved.")
    ) or form.show(_title(batch), intro=intro, back=back)


@bp.route("/staff/refund-batches/<row:batch>/not-paid", methods=["GET", "POST"])
@allow(Act.UNPAY_BATCH)
def unmark_paid(batch: RefundBatch) -> ResponseReturnValue:
    return with_a_reason(
        Message("Mark the batch as not paid"),
        Message("Its transfers wait for payment again, except those that a statement has shown."),
        partial(refunds.unmark_paid, actor(), batch),
        _page_of(batch),
    )


@bp.route("/staff/refund-batches/<row:batch>/cancel", methods=["GET", "POST"])
@allow(Act.CANCEL_REFUND)
def cancel_batch(batch: RefundBatch) -> ResponseReturnValue:
    waiting = sa.select(total(Refund.amount)).filter_by(
        batch_id=batch.id, state=RefundState.PENDING
    )
    return with_a_reason(
        Message("Cancel refund batch %(number)s", number=batch.number),
        consequence_of_cancelling(db.session.scalars(waiting).one()),
        partial(refunds.cancel_batch, actor(), batch),
        _page_of(batch),
    )
