"""Setting up the box of online bids: who holds its keys, their keys, and a new box."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import sqlalchemy as sa

from webapp.actions import announcing, second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.intake.online_bids import receipt_key
from webapp.actions.mail import tell_all
from webapp.actions.offering.terms import edit_terms
from webapp.actions.offering.timetable import edit_timetable, propose_move, proposed
from webapp.actions.permits import Act
from webapp.documents.wording import vietnamese
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.appointments import members_of
from webapp.rules.keys import FEWEST_HOLDERS, MOST_HOLDERS, read_public_key
from webapp.rules.position.advice import BID_LAPSED
from webapp.rules.roles import Role
from webapp.rules.sealing import BOX_BYTES
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import Bidding
from webapp.rules.timetable import Step, Timetable
from webapp.store.approvals import Approval, Matter
from webapp.store.base import db, every
from webapp.store.bulk import delete_many, set_many
from webapp.store.offerings import Offering
from webapp.store.online_bids import STANDS, BidBox, Decrypted, KeyHolder, Post, box_of
from webapp.store.slips import Slip, move_slips
from webapp.store.transactions import transaction

KEYS_ARE_IN_USE = Message("Bids are sealed to the present keys. They change only with a new box.")
_ALL_HAVE_LAPSED = Message(
    "All online bids have lapsed, because the council's keys are replaced. Whoever made one and "
    "does not bid again counts as cancelled, and forfeits nothing."
)
_REPLACED = Message("Your key has changed since this page was opened. Reload it.")


def set_up_box(
    actor: Actor,
    offering: Offering,
    bidding: Bidding,
    member_ids: Sequence[int] = (),
    needed: int = 0,
    notice: str = "",
) -> None:
    """Say how bids come, and who holds the keys. A holder who stays keeps their key."""
    with transaction():
        require(Act.SET_UP_BOX, actor, offering)
        box = box_of(offering)
        if box and (box.has_posts or box.closed_at):
            raise Refused(KEYS_ARE_IN_USE)
        if offering.terms.is_fixed:
            raise Refused("At a fixed price the registration is the order, and there are no slips.")
        with perform(Act.SET_UP_BOX, actor, offering):
            if bidding is not Bidding.PAPER:
                _check_holders(offering, member_ids, needed)
                _choose_holders(box or _new_box(offering), member_ids, needed)
            elif box:
                box.dropped_at = offering.now()
        conditions = replace(offering.conditions, bidding=bidding)
        edit_terms(actor, offering, offering.terms, conditions, notice)


def _check_holders(offering: Offering, member_ids: Sequence[int], needed: int) -> None:
    council = {each.member_id for each in members_of(offering.appointments, Role.COUNCIL)}
    if not (FEWEST_HOLDERS <= len(set(member_ids)) <= MOST_HOLDERS and council >= set(member_ids)):
        raise Refused("Choose three to seven members of the appointed council.", field="member_ids")
    if not 2 <= needed < len(set(member_ids)):
        raise Refused(
            "It must take at least two keys, and fewer than all, so that one can be lost.",
            field="needed",
        )


def _new_box(offering: Offering) -> BidBox:
    box = BidBox(offering=offering, token="", needed=0, receipt_keys=(receipt_key(),))
    db.session.add(box)
    db.session.flush()
    return box


def _choose_holders(box: BidBox, member_ids: Sequence[int], needed: int) -> None:
    box.needed, box.token = needed, secrets.token_hex(BOX_BYTES)
    delete_many(KeyHolder, KeyHolder.box_id == box.id, KeyHolder.member_id.not_in(member_ids))
    for number in sorted(set(member_ids) - {each.member_id for each in box.holders}):
        db.session.add(KeyHolder(offering=box.offering, box_id=box.id, member_id=number))
    db.session.flush()
    db.session.expire(box, ["holders"])


def holder_for(actor: Actor, offering: Offering) -> KeyHolder | None:
    holders = box.holders if (box := box_of(offering)) else []
    return next((each for each in holders if each.member_id == actor.staff_id), None)


def _own(actor: Actor, offering: Offering) -> tuple[BidBox, KeyHolder]:
    if not ((box := box_of(offering)) and (holder := holder_for(actor, offering))):
        raise Refused("You hold no key of this sale.")
    return box, holder


def give_key(actor: Actor, offering: Offering, public_key: bytes, replaces: bytes = b"") -> None:
    """Store the public half of a holder's new key.

    `replaces` is the key that their page showed, so a stale page cannot overwrite a newer key.
    """
    with perform(Act.MAKE_KEY, actor, offering):
        box, holder = _own(actor, offering)
        if box.has_posts or box.closed_at:
            raise Refused(KEYS_ARE_IN_USE)
        if (holder.public_key or "") != replaces.hex():
            raise Refused(_REPLACED)
        read_public_key(public_key)
        if any(it.public_key == public_key.hex() for it in box.holders if it is not holder):
            raise Refused("Each holder must make a key of their own.")
        holder.public_key, holder.checked_at = public_key.hex(), None
        box.token = secrets.token_hex(BOX_BYTES)  # so that no open page seals to the earlier key


def confirm_key(actor: Actor, offering: Offering, public_key: bytes) -> None:
    """Note that a holder's browser has read back the private half of this key."""
    with perform(Act.CHECK_KEY, actor, offering):
        box, holder = _own(actor, offering)
        if holder.public_key != public_key.hex():
            raise Refused(_REPLACED)
        holder.checked_at = offering.now()
        if box.has_all_keys:  # so that new keys take one amendment, and not one each
            announcing.follow_change(offering)


def start_new_box(
    actor: Actor,
    offering: Offering,
    member_ids: Sequence[int],
    needed: int,
    session: datetime,
    notice: str,
    *,
    approved: bool = False,
) -> Approval | None:
    """Postpone the sale with new keys, once a second person agrees. Every online bid lapses."""
    with transaction():
        require(Act.NEW_BOX, actor, offering)
        if (old := box_of(offering)) is None:
            raise Refused("This sale takes no bids online.")
        _check_holders(offering, member_ids, needed)
        dates = _dates_for(offering, session)
        if not approved:
            asked = {
                "member_ids": list(member_ids),
                "needed": needed,
                "session": session.isoformat(),
            }
            return second_person.ask(actor, Matter.NEW_BOX, offering, notice, offering, **asked)
        with perform(Act.NEW_BOX, actor, offering, notice):
            _let_bids_lapse(old)
            _choose_holders(_new_box(offering), member_ids, needed)
        edit_timetable(actor, offering, dates, f"{notice}\n{vietnamese(_ALL_HAVE_LAPSED)}")
        return None


def _dates_for(offering: Offering, session: datetime) -> Timetable:
    dates = {**propose_move(offering, session)}
    dates[Step.BIDS_ONLINE] = max(
        dates[Step.BIDS_ONLINE], proposed(offering, session)[Step.BIDS_ONLINE]
    )
    if dates[Step.BIDS_ONLINE] < offering.now() + timedelta(days=1):
        raise Refused(
            "Choose a later time, so that investors have a day to bid again.", field="session"
        )
    return dates


def _let_bids_lapse(box: BidBox) -> None:
    """Drop a box. Its posts stay marked as standing, which tells who had a bid in it."""
    offering, box.dropped_at = box.offering, box.offering.now()
    standing = sa.select(Post.id).filter_by(box_id=box.id).where(STANDS)
    bidders = every(standing.with_only_columns(Post.registration_id))
    set_many(Post, standing, shares=None)
    delete_many(Decrypted, Decrypted.offering_id == offering.id)
    online = sa.select(Slip.id).filter_by(offering_id=offering.id, is_sealed_online=True)
    back = slip_states.WITHDRAW_BID if offering.has_slips else slip_states.VOID
    move_slips(online.filter_by(state=SlipState.ONLINE), back)
    set_many(Slip, online, is_sealed_online=None)
    tell_all(offering, BID_LAPSED, bidders)
