"""How pages list an offering's terms."""

from flask import Blueprint

from webapp.documents.session.explanation import in_dong
from webapp.messages import Message
from webapp.rules import counts
from webapp.rules.terms import AfterUnsold, Goods, Terms, Tie, share_of_capital
from webapp.store.offerings import Offering

bp = Blueprint("terms_shown", __name__)

Facts = list[tuple[Message, object]]


@bp.app_template_global()
def terms_shown(offering: Offering) -> Facts:
    """List the terms as labels and values. A term that does not apply has no value."""
    return [*_offer(offering), *_quantities(offering), *_session(offering)]


@bp.app_template_global()
def reserve_shown(terms: Terms) -> Message:
    """Word the reserve price as the terms state it: for a share, or for a lot."""
    if terms.reserve_price:
        return _a_share(terms.reserve_price)
    return Message("%(price)s đồng a lot", price=terms.lot_reserve)


def _offer(offering: Offering) -> Facts:
    terms, conditions = offering.terms, offering.conditions
    by_lot, capital = terms.lot_size > 1, conditions.charter_capital
    priced = Message("The whole lot") if terms.shares_priced > 1 else Message("One share")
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
        (Message("A price on the slip is for"), priced if by_lot else None),
        (Message("Price step"), in_dong(terms.price_step)),
        (Message("Price steps are counted"), terms.price_step_from),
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
        (Message("Prices allowed on a slip"), terms.max_price_levels),
        (Message("A slip for less than was registered"), terms.short_slip),
    ]


def _session(offering: Offering) -> Facts:
    terms, conditions = offering.terms, offering.conditions
    words = Message("The words prevail") if terms.words_prevail else Message("They must agree")
    rounding = terms.rounding_unit if terms.rounding_unit > 1 and terms.tie is Tie.SPLIT else None
    proxies = Message("A proxy acts for one investor only") if conditions.sole_proxy else None
    in_the_room = Message("Each bid is shown by investor code") if conditions.bids_shown else None
    two_people = Message("Each takes two people") if conditions.two_people else None
    is_divestment = terms.after_unsold is AfterUnsold.DIVESTMENT
    return [
        (Message("Words against figures"), words),
        (Message("A tie"), terms.tie if terms.is_one_lot else None),
        (Message("Pro-rata shares are rounded down to a multiple of"), rounding),
        (Message("Quorum"), terms.quorum),
        (Message("Who may register"), conditions.admission),
        (Message("Where to register"), None if offering.has_own_desk else conditions.desks),
        (Message("Slips are handed in"), conditions.handing_in),
        (Message("Proxies"), proxies),
        (Message("In the room"), in_the_room),
        (Message("Publishing, and paying the owner"), two_people),
        (Message("If shares are left unsold"), terms.after_unsold if is_divestment else None),
        (Message("Venue of the session"), offering.venue),
    ]


def _a_share(price: int) -> Message:
    return Message("%(price)s đồng a share", price=price)
