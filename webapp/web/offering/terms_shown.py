"""How pages list an offering's terms."""

from flask import Blueprint

from webapp.documents.session.explanation import in_dong
from webapp.messages import Message
from webapp.rules import counts
from webapp.rules.terms import (
    AfterUnsold,
    Conditions,
    Goods,
    OddShares,
    Pricing,
    Quorum,
    Terms,
    Tie,
    share_of_capital,
)
from webapp.store.offerings import Offering
from webapp.vietnamese.numbers import write_percent

bp = Blueprint("terms_shown", __name__)

Facts = list[tuple[Message, object]]
QUORUMS_OF_ORDERS = {
    Quorum.INVESTORS: Message("At least two eligible investors"),
    Quorum.ONE: Message("One order is enough"),
}


@bp.app_template_global()
def terms_shown(offering: Offering) -> Facts:
    """List the terms as labels and values. A term that does not apply has no value."""
    slips = [] if offering.terms.is_fixed else _slips(offering)
    return [
        *_offer(offering),
        *_quantities(offering),
        *slips,
        *_session(offering),
        *_issue(offering),
    ]


def quorum_shown(terms: Terms) -> object:
    return QUORUMS_OF_ORDERS.get(terms.quorum, Quorum.INVESTORS) if terms.is_fixed else terms.quorum


@bp.app_template_global()
def reserve_shown(terms: Terms) -> Message:
    """Word the reserve price as the terms state it: for a share, or for a lot."""
    if terms.reserve_price:
        return _a_share(terms.reserve_price)
    return Message("%(price)s đồng a lot", price=terms.lot_reserve)


def _offer(offering: Offering) -> Facts:
    terms, conditions = offering.terms, offering.conditions
    by_lot, capital = terms.lot_size > 1, conditions.charter_capital
    deposit = Message(
        "%(percent)s%% of the registration at the reserve price", percent=terms.deposit_percent
    )
    return [
        (Message("Owner of the shares"), offering.owner),
        (Message("Method"), terms.kind),
        (Message("What is sold"), conditions.goods),
        (Message("Charter capital"), capital and in_dong(capital)),
        (Message("Shares offered"), terms.shares_offered),
        (Message("Part of the charter capital"), share_of_capital(terms, conditions)),
        (Message("Shares in a lot"), terms.lot_size if by_lot else None),
        (
            Message("Par value"),
            None if conditions.goods is Goods.RIGHTS else _a_share(conditions.par_value),
        ),
        (Message("Reserve price"), terms.reserve_price and _a_share(terms.reserve_price)),
        (
            Message("Reserve price of a lot"),
            in_dong(terms.lot_reserve) if by_lot or not terms.reserve_price else None,
        ),
        (Message("What winners pay"), terms.pricing if terms.pricing is Pricing.UNIFORM else None),
        (Message("Shares open to foreigners"), terms.foreign_cap),
        (Message("Foreign investors"), Message("Cannot win") if terms.bars_foreigners else None),
        (Message("Deposit"), deposit),
    ]


def _quantities(offering: Offering) -> Facts:
    terms, conditions = offering.terms, offering.conditions
    if terms.is_one_lot:
        return [(Message("Deposit for the lot"), in_dong(terms.deposit_for(terms.lot_size)))]
    quantity = counts.lots if terms.lot_size > 1 else counts.shares
    foreign = conditions.most_lots_foreign
    return [
        (Message("Quantity step"), quantity(terms.quantity_step)),
        (Message("Minimum registration"), quantity(conditions.least_lots)),
        (Message("Maximum registration"), quantity(conditions.most_lots)),
        (Message("Maximum registration for a foreigner"), foreign and quantity(foreign)),
    ]


def _slips(offering: Offering) -> Facts:
    terms, is_divisible = offering.terms, not offering.terms.is_one_lot
    priced = Message("The whole lot") if terms.shares_priced > 1 else Message("One share")
    words = Message("The words prevail") if terms.words_prevail else Message("They must agree")
    return [
        (Message("A price on the slip is for"), priced if terms.lot_size > 1 else None),
        (Message("Price step"), in_dong(terms.price_step)),
        (Message("Price steps are counted"), terms.price_step_from),
        (Message("Prices allowed on a slip"), terms.max_price_levels if is_divisible else None),
        (
            Message("A slip for less than was registered"),
            terms.short_slip if is_divisible else None,
        ),
        (Message("Words against figures"), offering.has_slips and words),
        (Message("Bids are made"), offering.takes_online_bids and offering.conditions.bidding),
        (Message("Slips are handed in"), offering.has_slips and offering.conditions.handing_in),
    ]


def _issue(offering: Offering) -> Facts:
    conditions = offering.conditions
    limits = {
        Message("The most that an individual may hold"): conditions.most_individual,
        Message("The most that an organisation may hold"): conditions.most_organisation,
        Message("The most that related persons may hold"): conditions.most_group,
    }
    escrow = Message("Refunds and the proceeds wait for the release") if conditions.escrow else None
    return [
        *((label, part and write_percent(part)) for label, part in limits.items()),
        (Message("The test of success"), conditions.least_spread and test_shown(conditions)),
        (Message("Escrow"), escrow),
        (Message("Last day of the certificate"), offering.profile.certificate_ends),
    ]


def _session(offering: Offering) -> Facts:
    terms, conditions = offering.terms, offering.conditions
    odd = terms.odd_shares if terms.odd_shares is OddShares.UNSOLD else None
    rounding = terms.rounding_unit if terms.rounding_unit > 1 and terms.tie is Tie.SPLIT else None
    proxies = Message("A proxy acts for one investor only") if conditions.sole_proxy else None
    in_the_room = Message("Each bid is shown by investor code") if conditions.bids_shown else None
    two_people = Message("Each takes two people") if conditions.two_people else None
    is_usual = terms.after_unsold is AfterUnsold.THIRTY_PERCENT
    return [
        (Message("A tie"), terms.tie if terms.is_one_lot else None),
        (Message("Pro-rata shares are rounded down to a multiple of"), rounding),
        (Message("Shares that rounding leaves over"), odd),
        (Message("Quorum"), quorum_shown(terms)),
        (Message("Who may register"), conditions.admission),
        (Message("Where to register"), None if offering.has_own_desk else conditions.desks),
        (Message("Proxies"), proxies),
        (Message("In the room"), in_the_room),
        (Message("Publishing, and paying the owner"), two_people),
        (Message("If shares are left unsold"), None if is_usual else terms.after_unsold),
        (Message("Venue of the session"), offering.venue),
    ]


@bp.app_template_global()
def test_shown(conditions: Conditions) -> Message:
    return Message(
        "%(part)s of the capital, to %(count)s holders who each hold less than %(major)s",
        part=write_percent(conditions.least_spread or 0),
        count=conditions.least_holders,
        major=write_percent(conditions.major_from or 0),
    )


def _a_share(price: int) -> Message:
    return Message("%(price)s đồng a share", price=price)
