"""Related persons' registrations, and what they would hold together."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy.orm import joinedload

from webapp.messages import Message
from webapp.rules.ownership import Stake, held_by_group
from webapp.rules.registrations import Status
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration


class Group(NamedTuple):
    members: list[Registration]
    shares: int


def stake_of(registration: Registration) -> Stake:
    """Return an investor's stake, with any larger quantity that still awaits its deposit."""
    party, lots = registration.party, registration.asked_lots or registration.lots
    shares = lots * registration.offering.terms.lot_size
    return Stake(shares, party.holding or 0, party.related_holding or 0)


def members_of(offering: Offering, group_id: int | None = None) -> list[Registration]:
    """List the standing registrations of one group, or else of all groups."""
    which = Registration.group_id == group_id if group_id else Registration.group_id.is_not(None)
    query = Registration.of(offering).where(
        which, Registration.is_standing, ~Registration.disqualified
    )
    return every(query.options(joinedload(Registration.party)).order_by(Registration.id))


def groups_over_the_limit(offering: Offering) -> list[Group]:
    if (most := offering.limits.group) is None:
        return []
    by_group = defaultdict(list)
    for each in members_of(offering):
        by_group[each.group_id].append(each)
    groups = (Group(them, held_by_group([*map(stake_of, them)])) for them in by_group.values())
    return [each for each in groups if each.shares > most]


def group_fault(offering: Offering, group_id: int, wanted: Mapping[int, Stake]) -> Message | None:
    """Return why members may not have these stakes, by their ids."""
    present = {each.id: stake_of(each) for each in members_of(offering, group_id)}
    after = [wanted.get(number, stake) for number, stake in present.items()]
    return offering.limits.group_fault(after, before=[*present.values()])


def joining_fault(applicant: Registration) -> Message | None:
    """Return why an application cannot join the accepted registrations of its group."""
    offering = applicant.offering
    if not applicant.group_id or applicant.status is Status.ACCEPTED:
        return None
    accepted = (
        it for it in members_of(offering, applicant.group_id) if it.status is Status.ACCEPTED
    )
    return offering.limits.group_fault([*map(stake_of, (applicant, *accepted))])
