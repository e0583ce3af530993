"""What should be true before an offering is announced."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.appointments import members_of
from webapp.rules.follow_on import departures_from
from webapp.rules.presets import has_sample_figures
from webapp.rules.roles import Role
from webapp.rules.terms import Admission
from webapp.rules.timetable import Step, disorder, warnings
from webapp.store.base import count, db, every
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of
from webapp.store.queries.offering.appointments import roles_of
from webapp.store.queries.offering.follow_on import proposed_follow_on
from webapp.store.site import the_site, working_calendar
from webapp.store.staff import Staff
from webapp.store.vetting import Invitee
from webapp.vietnamese.dates import day_of


class Check(NamedTuple):
    what: Message
    met: bool
    required: bool = False

    @property
    def blocks(self) -> bool:
        return self.required and not self.met


def readiness(offering: Offering) -> list[Check]:
    return [*_of_offering(offering), *_of_staff(offering)]


def timetable_warnings(offering: Offering) -> list[tuple[Step, Message]]:
    """List the timetable's warnings, counting from when the offering was really announced.

    A draft is judged as if it were announced now, unless its planned time is still ahead.
    """
    planned = offering.timetable[Step.ANNOUNCE]
    announced = offering.announced_at or max(planned, offering.now())
    timetable = {**offering.timetable, Step.ANNOUNCE: max(planned, announced)}
    found = list(warnings(offering.periods, timetable, working_calendar()))
    if (ends := offering.profile.certificate_ends) and day_of(
        timetable[Step.PAYMENT_CLOSES]
    ) > ends:
        why = Message("The offering certificate ends on %(day)s.", day=ends)
        found.append((Step.PAYMENT_CLOSES, why))
    return found


def doubts_about_figures(offering: Offering) -> list[Message]:
    """List what the organiser must tick off before announcing this offer at this price."""
    samples = Message(
        "The offer or the reserve price is still the preset's sample. Investors would rely on it."
    )
    has_samples = has_sample_figures(offering.terms) and not offering.rehearsal
    return [*[samples] * has_samples, *departures(offering)]


def _of_offering(offering: Offering) -> Iterator[Check]:
    first_deadline = Step.DOSSIERS_CLOSE if offering.is_vetted else Step.REGISTRATION_CLOSES
    account = (offering.bank_name, offering.bank_account, offering.account_holder)
    yield Check(Message("The account for payments is given"), all(account), required=True)
    yield Check(Message("The venue is given"), bool(offering.venue), required=True)
    yield Check(
        Message("The dates are in order, and “%(step)s” is still ahead", step=first_deadline),
        not offering.is_past(first_deadline) and not disorder(offering.timetable),
        required=True,
    )
    if offering.conditions.asks_for_holdings:
        has_capital = bool(offering.conditions.charter_capital)
        yield Check(Message("The charter capital is given"), has_capital, required=True)
    if not offering.has_own_desk:
        yield Check(Message("An agent is chosen"), bool(offering.agent_ids), required=True)
    if offering.conditions.admission is Admission.EARLIER:
        invited = count(Invitee, Invitee.offering_id == offering.id)
        yield Check(Message("Earlier participants are listed"), invited > 0, required=True)
    yield Check(
        Message("The offer and the reserve price are this sale's own, not the preset's samples"),
        not has_sample_figures(offering.terms),
    )
    if offering.follows_id:
        follows = Message("The offer and the reserve price follow from the earlier sale")
        yield Check(follows, not departures(offering))
    yield Check(Message("The timetable has no warning"), not timetable_warnings(offering))
    yield Check(
        Message("The site's settings give the organiser's address"), bool(the_site().address)
    )
    yield Check(Message("A disclosure document is uploaded"), bool(offering.documents))


def departures(offering: Offering) -> list[Message]:
    earlier = db.session.get(Offering, offering.follows_id) if offering.follows_id else None
    left = earlier and proposed_follow_on(earlier)
    return list(departures_from(left, offering.terms)) if left else []


def _of_staff(offering: Offering) -> Iterator[Check]:
    working = every(sa.select(Staff).filter_by(active=True))
    holders = Counter((one.agent_id, role) for one in working for role in roles_of(one, offering))
    if offering.appointed is not None:
        council = members_of(offering.appointments, Role.COUNCIL)
        has_chair = any(each.chairs(Role.COUNCIL) for each in council)
        yield Check(Message("The council and its chair are appointed"), has_chair)
    if offering.conditions.two_people:
        what = Message("The council has at least two members, since publishing takes two")
        yield Check(what, holders[None, Role.COUNCIL] >= 2, required=True)
    roles = [Role.DESK, Role.COUNCIL, Role.CASHIER] + [Role.VETTING] * offering.is_vetted
    yield Check(
        Message("Staff hold these roles: %(roles)s", roles=roles),
        all(holders[None, role] for role in roles),
    )
    if offering.takes_online_bids:
        is_keyed = bool((box := box_of(offering)) and box.has_all_keys)
        yield Check(Message("Every key holder has made and checked a key"), is_keyed, required=True)
    if offering.has_slips:
        yield Check(Message("At least two people are clerks"), holders[None, Role.CLERK] >= 2)
    for agent in offering.agents:
        what = Message("%(agent)s has desk staff", agent=agent.name)
        yield Check(what, holders[agent.id, Role.DESK] > 0)
        if offering.conditions.has_remittances:
            what = Message("%(agent)s has a cashier, to pass its money on", agent=agent.name)
            yield Check(what, holders[agent.id, Role.CASHIER] > 0)
        if offering.appointed is not None:
            what = Message("The contract with %(agent)s is recorded", agent=agent.name)
            yield Check(what, offering.contract_of(agent) is not None)
