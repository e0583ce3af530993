"""The sale that follows a closed one."""

from dataclasses import replace

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.intake.invitees import invite
from webapp.actions.money.accounts import open_accounts
from webapp.actions.offering.details import CARRIED_OVER
from webapp.actions.offering.regulation import start_wordings
from webapp.actions.offering.timetable import check_session_date, proposed, still_ahead
from webapp.actions.permits import Act
from webapp.messages import Refused, refuse_if_any
from webapp.rules.follow_on import FollowOn
from webapp.rules.presets import LATER_PERIODS, PRESETS, Preset
from webapp.rules.terms import Admission, Conditions, Method, SaleKind, contradictions
from webapp.rules.timetable import propose_negotiated_timetable
from webapp.store.base import first, total
from webapp.store.offerings import Offering
from webapp.store.queries.intake.invitees import participants_of
from webapp.store.queries.offering.follow_on import follow_on_of
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, published_result
from webapp.store.site import working_calendar
from webapp.store.transactions import transaction

_CARRIED_OVER = (
    *CARRIED_OVER,
    "company",
    "owner",
    "rehearsal",
    "clock_offset",
    "appointed",
    "given_profile",
)
# What goes on from one step of a divestment to the next, if both sell by the share or by the lot.
_KEPT_TERMS = (
    *("price_step", "price_step_from", "deposit_percent", "words_prevail"),
    *("priced_per", "tie", "after_unsold"),
)
_KEPT_CONDITIONS = (
    "par_value",
    "goods",
    "charter_capital",
    "two_people",
    "remits_deposits",
    "remits_payments",
    *("escrow", "most_individual", "most_organisation", "most_group"),
)


def create_follow_on(actor: Actor, offering: Offering, follow_on: FollowOn) -> Offering:
    """Create the follow-on sale as a draft. A negotiated one lists the earlier participants."""
    terms, conditions, periods = _preset_for(offering, follow_on)
    refuse_if_any(contradictions(terms, conditions))
    with transaction():
        with perform(Act.FOLLOW_ON, actor, offering) as deed:
            if follow_on_of(offering):
                raise Refused("A follow-on sale has already been created.")
            check_session_date(offering, follow_on.session)
            new = Offering(terms=terms, conditions=conditions, own_periods=periods)
            new.assign({name: getattr(offering, name) for name in _CARRIED_OVER})
            new.follows_id, new.timetable = offering.id, proposed(new, follow_on.session)
            if terms.kind is SaleKind.NEGOTIATED:
                new.timetable = still_ahead(
                    new, propose_negotiated_timetable(follow_on.session, working_calendar())
                )
            open_accounts(deed.creates(new))
            start_wordings(new)
        if terms.method is Method.NEGOTIATED and not terms.is_fixed:
            invite(actor, new, participants_of(offering))
    return new


def _preset_for(offering: Offering, follow_on: FollowOn) -> Preset:
    kind, shares, earlier = follow_on.method, follow_on.shares_offered, offering.terms
    terms, conditions, periods = PRESETS[kind]
    is_one_lot = terms.is_one_lot or (kind is SaleKind.AGREEMENT and earlier.is_one_lot)
    if follow_on.lot_reserve and not is_one_lot:
        raise Refused(
            "This sale is not of one lot: give a reserve for one share.", field="lot_reserve"
        )
    if (
        earlier.format > 1
        and not terms.is_fixed
        and (earlier.is_one_lot if is_one_lot else earlier.lot_size == 1)
    ):
        terms = replace(terms, **{name: getattr(earlier, name) for name in _KEPT_TERMS})
        conditions = replace(conditions, admission=_admission(conditions, offering))
        periods = periods or LATER_PERIODS
    lot_size = max(shares, 1) if is_one_lot else 1
    lots = max(shares // lot_size, 1)
    terms = replace(
        terms,
        shares_offered=shares,
        reserve_price=follow_on.reserve_price,
        stated_lot_reserve=follow_on.lot_reserve,
        lot_size=lot_size,
        quantity_step=min(terms.quantity_step, lots),
        foreign_cap=_foreign_room(offering, shares),
    )
    conditions = replace(
        conditions,
        least_lots=min(conditions.least_lots, lots),
        most_lots=lots,
        most_lots_foreign=None,
        **{name: getattr(offering.conditions, name) for name in _KEPT_CONDITIONS},
    )
    if offering.issuer_sells and conditions.charter_capital:  # it has grown by what was sold
        result = published_result(offering)
        sold = result.settlement.shares if result and result.settlement else 0
        capital = conditions.charter_capital + sold * conditions.par_value
        conditions = replace(conditions, charter_capital=capital)
    return Preset(terms, conditions, periods)


def _admission(preset: Conditions, earlier: Offering) -> Admission:
    """Return the preset's admission rule, but without vetting if the earlier sale had none."""
    skips_vetting = preset.admission is Admission.VETTED and not earlier.is_vetted
    return Admission.ANYONE if skips_vetting else preset.admission


def _foreign_room(offering: Offering, shares: int) -> int | None:
    """Return what foreigners left of the earlier sale's cap, but no more than `shares`."""
    if offering.terms.foreign_cap is None:
        return None
    kept = sa.select(total(FinalAccount.shares)).join(Registration).where(Registration.foreign)
    taken = first(kept.where(FinalAccount.offering_id == offering.id)) or 0
    return min(offering.terms.foreign_cap - taken, shares)
