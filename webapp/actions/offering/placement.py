"""Placing a closed sale's odd and unpaid shares with named buyers."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from webapp.actions.acts import Actor, perform
from webapp.actions.intake.invitees import invite
from webapp.actions.intake.registrations import Application
from webapp.actions.offering import notices
from webapp.actions.offering.follow_on import create_follow_on
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.ownership import held_by_group, past_the_limit
from webapp.rules.particulars import Particulars
from webapp.rules.placement import Buyer
from webapp.rules.registrations import REFERENCE_DIGITS, Status
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store.base import db, first, one_with
from webapp.store.bulk import unused_codes
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.groups import members_of, stake_of
from webapp.store.queries.intake.invitees import Participant
from webapp.store.queries.offering.follow_on import proposed_follow_on
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount
from webapp.store.transactions import transaction
from webapp.vietnamese.identifiers import id_key
from webapp.vietnamese.text import fold


def place(
    actor: Actor, offering: Offering, buyers: Sequence[Buyer], pay_by: datetime, decision: str
) -> Offering:
    """Announce the placement as a follow-on sale, with each buyer's order accepted.

    What remains is their payment, the council's allotment and closing, as in any sale.
    """
    with transaction():
        proposal, total = proposed_follow_on(offering), sum(each.shares for each in buyers)
        if proposal is None or proposal.method is not SaleKind.PLACEMENT:
            raise Refused("This sale has no shares to place.")
        if not 0 < total <= proposal.shares_offered:
            raise Refused(
                "These buyers take %(total)s shares, and %(most)s are left.",
                field="buyers",
                total=total,
                most=proposal.shares_offered,
            )
        if pay_by <= offering.now():
            raise Refused("Choose a time in the future.", field="pay_by")
        new = create_follow_on(actor, offering, proposal._replace(session=pay_by))
        applications = [Application(_who(offering, each), each.shares) for each in buyers]
        _check(new, applications)
        _check_groups(offering, applications)
        with perform(Act.EDIT, actor, new, decision):
            _schedule(new, pay_by)
            new.agent_ids = ()  # the buyers deal with the organiser itself
            new.legal_basis = "\n".join(filter(None, [new.legal_basis, decision]))
        invite(actor, new, [Participant(str(n), it.who) for n, it in enumerate(applications, 1)])
        notices.announce(actor, new)
        with perform(Act.INVITE, actor, new, decision):
            _enrol(new, applications)
        return new


def _who(earlier: Offering, buyer: Buyer) -> Particulars:
    """Return a buyer's particulars, which for one of the sale's own investors are those on file."""
    known = first(Registration.of(earlier).filter_by(accepted_id=id_key(buyer.id_number)))
    if known is None:
        return Particulars(buyer.name, buyer.id_number, buyer.organisation, buyer.foreign)
    who = known.party.particulars
    if fold(who.name) != fold(buyer.name):
        raise Refused(
            "The ID number %(number)s belongs to %(name)s in this sale.",
            field="buyers",
            number=buyer.id_number,
            name=who.name,
        )
    if earlier.conditions.asks_for_holdings:
        return who._replace(holding=(who.holding or 0) + _kept_by(known))
    return who


def _check(new: Offering, applications: Sequence[Application]) -> None:
    seen = set[str]()
    for each in applications:
        key = id_key(each.who.id_number)
        twice = [Message("This ID number is listed twice.")] * (key in seen)
        for fault in [*twice, *each.faults(new).values()]:
            raise Refused("%(label)s: %(value)s", field="buyers", label=each.who.name, value=fault)
        seen.add(key)
    foreign, cap = (
        sum(each.lots for each in applications if each.who.foreign),
        new.terms.foreign_cap,
    )
    if cap is not None and foreign > cap:
        raise Refused("Foreigners may buy only %(most)s more.", field="buyers", most=cap)


def _check_groups(earlier: Offering, applications: Sequence[Application]) -> None:
    """Refuse to take linked related persons past their limit, with what they kept in the sale."""
    placed, groups = {id_key(it.who.id_number): it.lots for it in applications}, defaultdict(list)
    for member in members_of(earlier):
        groups[member.group_id].append(member)
    for members in groups.values():
        stakes = [
            stake_of(it)._replace(bought=_kept_by(it) + placed.get(it.party.id_key, 0))
            for it in members
        ]
        grows, most = any(it.party.id_key in placed for it in members), earlier.limits.group
        if grows and most is not None and held_by_group(stakes) > most:
            raise Refused(past_the_limit(most), field="buyers")


def _kept_by(registration: Registration) -> int:
    account = one_with(FinalAccount, registration_id=registration.id)
    return account.shares if account else 0


def _schedule(new: Offering, pay_by: datetime) -> None:
    now = new.now().replace(second=0, microsecond=0)
    dates = dict.fromkeys(new.timetable, pay_by)
    dates |= {Step.ANNOUNCE: now, Step.REGISTRATION_OPENS: now}
    new.timetable = dates | {Step.PAYMENT_CLOSES: pay_by + timedelta(days=1)}


def _enrol(new: Offering, applications: Sequence[Application]) -> None:
    references = unused_codes(Registration.reference, REFERENCE_DIGITS, len(applications))
    for code, (each, reference) in enumerate(zip(applications, references, strict=True), 1):
        party = Party(offering=new, **each.who.columns())
        order = Registration(offering=new, party=party, reference=reference, received_at=new.now())
        order.status, order.code, order.accepted_id = Status.ACCEPTED, code, party.id_key
        db.session.add(order.assign(each.columns(new.terms)))
