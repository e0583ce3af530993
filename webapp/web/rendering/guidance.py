"""The next step of an offering, which every one of its staff pages shows."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.stages import Stage
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.offerings import Offering
from webapp.store.online_bids import closed_box, lacks_keys
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.waiting import waiting_for
from webapp.store.queries.session.tallies import attendance
from webapp.store.sittings import sitting_of

_Next = tuple[Message, str, Step | None]  # what is done, on which page, and by which deadline
_BY_STAGE = {
    Stage.DRAFT: (
        Message("The organiser completes the offering and announces it."),
        "overview.overview",
        Step.ANNOUNCE,
    ),
    Stage.ANNOUNCED: (
        Message("The desk accepts applications, records deposits and issues slips."),
        "desk.investors",
        Step.REGISTRATION_CLOSES,
    ),
    Stage.SLIPS_IN: (
        Message("The desk signs for envelopes and seals the boxes."),
        "envelopes.counter",
        Step.SLIPS_BY_HAND,
    ),
    Stage.SESSION: (
        Message("Two clerks key each slip; the council rules, computes and publishes."),
        "proceedings.desk",
        None,
    ),
    Stage.TIED: (
        Message("The council calls the second bidding. The others' deposits can be refunded."),
        "ties.show",
        None,
    ),
    Stage.REBID: (
        Message("Two clerks key each second slip; the council rules and publishes."),
        "proceedings.desk",
        None,
    ),
    Stage.DRAW: (Message("The tied draw lots, and the council records it."), "ties.show", None),
    Stage.RESULT: (
        Message("The council prints the minutes, and the result letters go out."),
        "results.staff",
        None,
    ),
    Stage.PAYMENT: (
        Message(
            "The cashier records payments, pays the refunds that are due, then closes payments."
        ),
        "books.overview",
        Step.PAYMENT_CLOSES,
    ),
    Stage.CLOSED: (
        Message("The cashier pays the last refunds and passes the proceeds to the owner."),
        "books.overview",
        None,
    ),
    Stage.CALLED_OFF: (Message("The cashier refunds all money."), "refunds.overview", None),
}


_AT_A_FIXED_PRICE = {
    Stage.ANNOUNCED: (
        Message("The cashier loads the bank's statements, and the desk decides the orders left."),
        "desk.investors",
        Step.REGISTRATION_CLOSES,
    ),
    Stage.SLIPS_IN: (
        Message("Orders have closed. Once the last are decided, the council allots."),
        "proceedings.desk",
        Step.SESSION,
    ),
    Stage.SESSION: (
        Message("The council computes, reviews and publishes."),
        "proceedings.desk",
        None,
    ),
}


_WITH_ONLINE_BIDS = {
    Stage.ANNOUNCED: (
        Message("The desk accepts applications and records deposits. Investors can then bid."),
        "desk.investors",
        Step.REGISTRATION_CLOSES,
    ),
    Stage.SLIPS_IN: (
        Message("After the last deadline the council closes the box, and hands in its keys."),
        "bid_box.show",
        Step.SESSION,
    ),
    Stage.SESSION: (
        Message("Clerks key any paper slips; the council rules, computes and publishes."),
        "proceedings.desk",
        None,
    ),
}
_IN_ESCROW = {
    Stage.PAYMENT: (
        Message("The cashier records payments, then closes them."),
        "books.overview",
        Step.PAYMENT_CLOSES,
    ),
}


class Guidance(NamedTuple):
    what: Message
    endpoint: str
    deadline: datetime | None = None


def _by_stage(offering: Offering) -> Mapping[Stage, _Next]:
    steps = _BY_STAGE | _IN_ESCROW if offering.is_in_escrow else _BY_STAGE
    if offering.terms.is_fixed:
        return steps | _AT_A_FIXED_PRICE
    return steps | _WITH_ONLINE_BIDS if offering.takes_online_bids else steps


def next_step(offering: Offering) -> Guidance:
    stage = offering.stage
    what, endpoint, step = _by_stage(offering)[stage]
    if stage in (Stage.ANNOUNCED, Stage.SLIPS_IN) and lacks_keys(offering):
        what = Message("The holders make and read back new keys. Until then nobody can bid online.")
        endpoint, step = "bid_box.show", None
    elif stage is Stage.ANNOUNCED and not offering.is_registering:
        what, step = Message("Registration has not opened yet."), Step.REGISTRATION_OPENS
        if offering.is_vetted and not offering.approved_list_at:
            what = Message("The vetting council judges dossiers and publishes the approved list.")
            endpoint, step = "vetting.dossiers", Step.APPROVED_LIST
    elif offering.review_since:
        what = Message("The council ends its review, or corrects or annuls the result.")
        endpoint, step = "reviews.show", None
    elif offering.paused_at:
        what = Message("The session is paused until the council resumes it.")
    elif stage is Stage.TIED and (rebid := sitting_of(offering, Pending.REBID)):
        if offering.now() <= rebid.slips_by:
            what = Message("The desk hands out the second slips and signs for their envelopes.")
            return Guidance(what, endpoint, rebid.slips_by)
        return Guidance(Message("The council opens the second bids."), endpoint, rebid.starts_at)
    elif stage is Stage.SESSION and offering.failure:
        what = Message("There is no quorum. The council computes and publishes, to fix deposits.")
    elif offering.failure and not offering.ended_at:
        what = Message("The sale failed. The cashier refunds the deposits and closes payments.")
        endpoint, step = "refunds.overview", None
    elif stage is Stage.SLIPS_IN:
        what, endpoint, step = _while_bids_come_in(offering) or (what, endpoint, step)
    elif offering.ended_at:
        return _at_the_end(offering) or Guidance(what, endpoint)
    return Guidance(what, endpoint, offering.timetable[step] if step else None)


def _while_bids_come_in(offering: Offering) -> _Next | None:
    if closed_box(offering):
        if attendance(offering).failure:
            what = Message("There is no quorum. The council declares the session not held.")
            return what, "proceedings.desk", Step.SESSION
        what = Message("The holders hand in their keys. The last one opens the session.")
        return what, "bid_box.show", Step.SESSION
    if offering.takes_online_bids or not offering.has_slips:
        return None
    if offering.is_past(Step.SLIPS_BY_HAND):
        what = Message("The boxes come in; the council opens the session or declares it not held.")
        return what, "proceedings.desk", Step.SESSION
    what = Message("The organiser publishes the totals, and the desk signs for envelopes.")
    return None if offering.totals else (what, "envelopes.counter", Step.SLIPS_BY_HAND)


def _at_the_end(offering: Offering) -> Guidance | None:
    if offering.is_in_escrow:
        return Guidance(Message("The release from escrow is awaited."), "books.overview")
    books = books_of(offering)
    if books.balance.owed and not books.balance.held:
        what = Message("The cashier collects or writes off the debts, and settles with the owner.")
        return Guidance(what, "books.overview")
    if not books.is_settled:
        what = Message("The cashier pays the last refunds, and passes any forfeits to the owner.")
        return Guidance(what, "books.overview") if offering.failure else None
    if waiting_for(offering).own:
        what = Message("The cashier explains the bank lines that name this sale's investors.")
        return Guidance(what, "work_list.of_offering")
    what = Message("All the money is settled. The organiser sees to any duty that is left.")
    return Guidance(what, "overview.overview")
