"""Keying by double entry. Two clerks key each slip, and neither sees the other's values.

When the entries differ, each clerk in turn looks at the differing fields once more. If they
still differ, the slip goes to the council.
"""

from enum import Enum, auto
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from webapp.actions.acts import Actor, perform
from webapp.actions.intake.envelopes import set_aside_what_stays_sealed
from webapp.actions.permits import Act
from webapp.actions.session.unsealing import open_waiting_bids
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.judging import judge, prices_that_count
from webapp.rules.keying import corrected, differences, written
from webapp.rules.record import Paper
from webapp.rules.slip_states import WITH_CLERKS, SlipState
from webapp.rules.terms import Terms
from webapp.store.base import db, every
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.session.tallies import attendance
from webapp.store.registrations import Registration
from webapp.store.slips import SERIAL_DIGITS, Entry, Ruling, Slip, live_slip
from webapp.vietnamese.codes import is_code, read_code

_BY_SERIAL = (
    sa.select(Slip)
    .where(Slip.serial == sa.bindparam("serial"))
    .options(
        joinedload(Slip.registration, innerjoin=True)
        .load_only(Registration.code, Registration.lots)
        .joinedload(Registration.party, innerjoin=True)
        .load_only(Party.name),
        joinedload(Slip.all_entries),
    )
)
OF_ANOTHER_SITTING = Message("This slip belongs to another sitting.")
_NOT_FOR_KEYING = {
    SlipState.VOID: Message("This serial is void: the slip was replaced or cancelled."),
    SlipState.ISSUED: Message(
        "No envelope was recorded for this slip, so it does not count. Tell the council."
    ),
    SlipState.LATE: Message("This envelope came late and is not to be opened."),
    SlipState.SET_ASIDE: Message("This envelope is set aside and is not to be opened."),
    SlipState.MISSING: Message("This envelope is listed as missing. Give it to the council."),
    SlipState.REFERRED: Message("This slip is with the council."),
    SlipState.DISPUTED: Message("This slip is with the council."),
    SlipState.FLAGGED: Message("This slip is already keyed by two clerks."),
    SlipState.CONFIRMED: Message("This slip is already keyed by two clerks."),
}


class Task(Enum):
    KEY = auto()
    CORRECT = auto()  # one's own entry, while it is the only one
    RECHECK = auto()


class Assignment(NamedTuple):
    """What a slip needs from one clerk."""

    task: Task
    own: Entry | None = None
    fields: tuple[str, ...] = ()  # to recheck


def find_slip(offering: Offering, serial: str) -> Slip:
    serial = read_code(serial)
    if not is_code(serial, SERIAL_DIGITS):
        raise Refused("This serial is mistyped: check its %(count)s digits.", count=SERIAL_DIGITS)
    slip = db.session.scalars(_BY_SERIAL, {"serial": serial}).unique().one_or_none()
    if slip is None or slip.offering_id != offering.id:
        raise Refused("No slip of this offering has this serial.")
    if slip.is_live and not slip.is_in_play:
        raise Refused(OF_ANOTHER_SITTING)
    return slip


def assignment(slip: Slip, actor: Actor) -> Assignment:
    if slip.is_online:
        raise Refused("This investor bid online, and that bid counts. The envelope stays sealed.")
    if slip.state not in WITH_CLERKS:
        raise Refused(_NOT_FOR_KEYING[slip.state])
    entries = slip.entries
    own = next((entry for entry in entries if entry.clerk_id == actor.staff_id), None)
    if slip.state is not SlipState.MISMATCH:
        return Assignment(Task.CORRECT if own else Task.KEY, own)
    if own is None:
        raise Refused("Two other clerks have keyed this slip and are rechecking it.")
    if own.rechecked:
        raise Refused("You have rechecked this slip. Pass it to the other clerk.")
    return Assignment(Task.RECHECK, own, tuple(differences(entries[0].paper, entries[1].paper)))


class Keyed(NamedTuple):
    """What the clerk is told. It holds nothing of the other clerk's entry."""

    state: SlipState
    task: Task
    code: int | None
    name: str
    differing: tuple[str, ...]
    terms: Terms
    registered: int
    paper: Paper  # their own entry, as it now stands


def key_slip(actor: Actor, offering: Offering, serial: str, paper: Paper) -> Keyed:
    with perform(Act.KEY, actor, offering) as deed:
        deed.row = slip = find_slip(offering, serial)
        task, own, fields = assignment(slip, actor)
        entries = slip.entries
        if own is None:
            own = Entry(
                offering_id=offering.id,
                slip_id=slip.id,
                round=slip.round,
                seat=len(entries) + 1,
                clerk_id=actor.staff_id,
                rechecked=False,
            )
            entries.append(own)
        else:
            own.earlier = (*(own.earlier or ()), own.paper)
        if task is Task.RECHECK:
            own.paper, own.rechecked = corrected(own.paper, paper, fields), True
        else:
            own.paper = written(paper)
        own.at = offering.now()
        db.session.add(own)
        differing = _compare(slip, entries)
        registration = slip.registration
        return Keyed(
            slip.state,
            task,
            registration.code,
            registration.party.name,
            differing,
            slip.terms,
            registration.lots,
            own.paper,
        )


def _compare(slip: Slip, entries: list[Entry]) -> tuple[str, ...]:
    if len(entries) == 1:
        slip.move(slip_states.KEY_ONCE)
        return ()
    differing = differences(entries[0].paper, entries[1].paper)
    if not differing:
        agree(slip, entries[0].paper)
    elif all(entry.rechecked for entry in entries):
        slip.move(slip_states.DISPUTE)
    else:
        slip.move(slip_states.RECHECK)
    return tuple(differing)


def agree(slip: Slip, paper: Paper) -> None:
    """Take `paper` as what the slip says. Anything irregular in it goes before the council."""
    terms = slip.terms
    reworded = tuple(prices_that_count(terms, paper.lines)[0]) != paper.lines
    if reworded or judge(terms, slip.registration.lots, paper).violations:
        slip.move(slip_states.FLAG)
        slip.paper, slip.confirmed_at = paper, None
    else:
        confirm(slip, paper)


def confirm(slip: Slip, paper: Paper) -> None:
    now = slip.offering.now()
    slip.move(slip_states.CONFIRM)
    slip.paper, slip.confirmed_at = paper, now


def sort_envelopes(offering: Offering) -> None:
    """Set envelopes aside or bring them back, after a change in who may bid or in the quorum."""
    set_aside_what_stays_sealed(offering)
    aside = Slip.of(offering).filter_by(state=SlipState.SET_ASIDE).join(Registration)
    for slip in [] if attendance(offering).failure else every(aside.where(Registration.may_bid)):
        if slip.paper:
            agree(slip, slip.paper)
        else:
            slip.round += bool(slip.entries)
            slip.move(slip_states.SEAL_AGAIN if slip.is_online else slip_states.BRING_BACK)
    open_waiting_bids(offering)


def referable(void: Slip) -> Slip | None:
    """Return the live slip in whose unopened envelope this void slip must have been found."""
    live = None if void.is_live else live_slip(void.registration)
    return live if live and live.state is SlipState.RECEIVED and live.is_in_play else None


def refer_void_slip(actor: Actor, offering: Offering, serial: str) -> None:
    with perform(Act.REFER, actor, offering) as deed:
        deed.row = live = referable(find_slip(offering, serial))
        if live is None:
            raise Refused("No unopened envelope goes with this slip. Give it to the council.")
        live.move(slip_states.REFER)


def to_recheck(offering: Offering, actor: Actor) -> list[Slip]:
    mine = (Entry.round == Slip.round) & (Entry.clerk_id == actor.staff_id) & ~Entry.rechecked
    query = Slip.of(offering).filter_by(state=SlipState.MISMATCH).where(Slip.all_entries.any(mine))
    return every(query.options(joinedload(Slip.registration)).order_by(Slip.id).limit(50))


def to_key_afresh(offering: Offering, actor: Actor) -> list[Slip]:
    """List the slips that the council has sent back and this clerk has not keyed since."""
    mine = (Entry.round == Slip.round) & (Entry.clerk_id == actor.staff_id)
    sent_back = Slip.id.in_(sa.select(Ruling.slip_id).filter_by(offering_id=offering.id))
    query = sa.select(Slip).where(
        Slip.state.in_([SlipState.RECEIVED, SlipState.KEYED_ONCE]),
        sent_back,
        ~Slip.all_entries.any(mine),
    )
    return every(query.options(joinedload(Slip.registration)).order_by(Slip.id).limit(50))
