"""Changing an offering's terms, for as long as nobody has been accepted on them."""

import sqlalchemy as sa

from webapp.actions.acts import Actor
from webapp.actions.offering.notices import editing
from webapp.actions.offering.timetable import fitted, proposed
from webapp.messages import Refused, refuse_if_any
from webapp.rules.registrations import Status
from webapp.rules.terms import Bidding, Conditions, Desks, HandingIn, Terms, contradictions
from webapp.rules.timetable import Step
from webapp.store.base import count, every, first
from webapp.store.bulk import delete_many, update_many
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.slips import Slip
from webapp.store.vetting import Dossier, Invitee


def _relied_on(conditions: Conditions) -> tuple[object, ...]:
    """Return what accepted investors were checked against, or paid in on the strength of."""
    limits = conditions.most_individual, conditions.most_organisation, conditions.most_group
    test = conditions.least_spread, conditions.least_holders, conditions.major_from
    capital = conditions.asks_for_holdings and (conditions.charter_capital, conditions.par_value)
    return conditions.escrow, limits, test, capital


def edit_terms(
    actor: Actor, offering: Offering, terms: Terms, conditions: Conditions, notice: str = ""
) -> None:
    refuse_if_any(contradictions(terms, conditions))
    with editing(actor, offering, notice):
        shows_bids_anew = conditions.bids_shown and not offering.conditions.bids_shown
        is_relied_on = _relied_on(conditions) != _relied_on(offering.conditions)
        if terms != offering.terms or shows_bids_anew or is_relied_on:
            _check_none_accepted(offering)
        if terms != offering.terms:
            _reprice_applications(offering, terms)
        _check_ways_in(offering, conditions)
        if conditions.bidding is Bidding.ONLINE and offering.has_slips:
            _check_none_accepted(offering)
        was_vetted = offering.is_vetted
        offering.terms, offering.conditions = terms, conditions
        proposal = proposed(offering, offering.timetable[Step.SESSION])
        offering.timetable = fitted(offering, {**proposal, **offering.timetable})
        if offering.is_vetted and not was_vetted:
            _start_vetting(offering)
        elif not offering.is_vetted and count(Dossier, Dossier.offering_id == offering.id):
            raise Refused("Dossiers have been submitted, so vetting must stay.", field="admission")


def _check_ways_in(offering: Offering, conditions: Conditions) -> None:
    """Refuse to close a way of registering or of handing in slips that investors rely on."""
    if conditions.desks is Desks.AGENTS and offering.has_own_desk:
        own = Registration.of(offering).filter_by(agent_id=None).where(Registration.is_standing)
        if first(own):
            raise Refused("Investors have registered at the organiser's own desk.", field="desks")
        if offering.announced_at and not offering.agent_ids:
            raise Refused("Investors register through agents only, so choose one.", field="desks")
    if conditions.handing_in is HandingIn.HAND and offering.takes_post and first(Slip.of(offering)):
        raise Refused("Slips have been issued that say they may be posted.", field="handing_in")


def _start_vetting(offering: Offering) -> None:
    if offering.announced_at and offering.is_past(Step.DOSSIERS_CLOSE):
        raise Refused("There is no time left for vetting.", field="admission")
    unvetted = Invitee.party_id.not_in(sa.select(Dossier.party_id))
    delete_many(Invitee, Invitee.offering_id == offering.id, unvetted)


def _check_none_accepted(offering: Offering) -> None:
    if count(Registration, Registration.offering_id == offering.id, Registration.code.is_not(None)):
        raise Refused(
            "A registration has been accepted, so the terms that decide deposits, results and "
            "the secrecy of bids can no longer change."
        )


def _reprice_applications(offering: Offering, terms: Terms) -> None:
    here = Registration.offering_id == offering.id
    update_many(
        Registration,
        every(sa.select(Registration.id).where(here, Registration.status == Status.APPLIED)),
        lambda row: {"deposit_due": terms.deposit_for(row["lots"] * terms.lot_size)},
    )
