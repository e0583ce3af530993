"""A result in plain words, for pages and papers alike."""

from collections.abc import Iterator

from webapp.messages import Message, Plural
from webapp.rules import counts
from webapp.rules.allocation import Allotment, pro_rata, purchases
from webapp.rules.figures import Figures
from webapp.rules.record import Paper
from webapp.rules.terms import Goods, Pricing, Terms, Tie, share_of_capital
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.queries.money.older_data import earlier_deadline
from webapp.store.queries.session.turnout import turnout_of
from webapp.store.results import StoredOutcome, StoredResult
from webapp.store.slips import live_slip
from webapp.vietnamese.numbers import write_percent


def in_dong(amount: int) -> Message:
    return Message("%(sum)s đồng", sum=amount)


def price_of(terms: Terms, price: int | None) -> Message | str:
    if price is None:
        return "–"
    if terms.shares_priced > 1:
        return Message("%(price)s đồng a lot", price=price)
    return Message("%(price)s đồng a share", price=price)


def shares(count: int | None) -> Message | str:
    return "–" if count is None else counts.shares(count)


def quantity_of(terms: Terms, count: int) -> Message | str:
    """Word a number of shares, adding the lots if the sale is by lot and they are whole."""
    lots, odd = divmod(count, terms.lot_size)
    if terms.lot_size == 1 or odd:
        return shares(count)
    return Message("%(lots)s (%(shares)s)", lots=counts.lots(lots), shares=counts.shares(count))


def _people(organisations: int, individuals: int) -> Message:
    return Message(
        "%(all)s (organisations: %(organisations)s, individuals: %(individuals)s)",
        all=organisations + individuals,
        organisations=organisations,
        individuals=individuals,
    )


def how_it_is_decided(terms: Terms) -> list[tuple[Message, Message]]:
    """List the rules on winning and on forfeits, each with a heading, to show and read aloud."""
    rule = Message(
        "From the highest price down, until the offer is sold. Each winner pays their own price. "
        "At the last price, shares are divided in proportion to the bids."
    )
    if terms.pricing is Pricing.UNIFORM:
        rule = Message(
            "From the highest price down, until the offer is sold. At the last price, shares are "
            "divided in proportion to the bids, and every winner pays that price."
        )
    elif terms.tie is Tie.REBID:
        rule = Message(
            "The highest price takes the whole lot. Those who tie bid again, and if still tied "
            "draw lots."
        )
    elif terms.is_one_lot:
        rule = Message("The highest price takes the whole lot. Those who tie divide it equally.")
    forfeits = Message(
        "A deposit is lost for no slip, or a late or defective one; for a price below the reserve "
        "or off the step; for a quantity other than the one registered; and for not paying."
    )
    return [
        (Message("How the result is decided"), rule),
        (Message("What forfeits a deposit"), forfeits),
    ]


def turnout_lines(result: StoredResult) -> Iterator[tuple[Message, object]]:
    turnout = turnout_of(result)
    yield Message("Eligible at the opening"), _people(turnout.organisations, turnout.individuals)
    if not result.offering.terms.is_fixed:
        yield Message("Slips in on time"), turnout.handed_in
        yield Message("Slips opened"), turnout.opened
        yield Message("Valid slips"), turnout.valid
        yield Message("Invalid slips"), turnout.invalid
    if turnout.disqualified:
        yield Message("Investors disqualified"), turnout.disqualified
    if result.figures.valid_second_slips is not None:
        yield Message("Valid second slips"), result.figures.valid_second_slips


def price_lines(terms: Terms, figures: Figures) -> list[tuple[Message, object]]:
    """List what winners pay or, at a fixed price, how much of each order is filled.

    The last line is the one to show where there is room for only one.
    """
    if terms.is_fixed:
        return _ratios(terms, figures)
    if terms.pricing is Pricing.UNIFORM:
        return [
            (Message("The price that every winner pays"), price_of(terms, figures.lowest_price))
        ]
    return [
        (Message("Highest winning price"), price_of(terms, figures.highest_price)),
        (Message("Lowest winning price"), price_of(terms, figures.lowest_price)),
        (Message("Average winning price"), price_of(terms, figures.average_price)),
    ]


def _ratios(terms: Terms, figures: Figures) -> list[tuple[Message, object]]:
    """Give one allotment ratio, or two if the foreign cap has cut foreigners' orders further."""

    def ratio(sold: int, ordered: int) -> str:
        return write_percent(sold * 10_000 // (ordered or 1) * 100)

    sold, ordered, cap = figures.shares_sold, figures.valid_shares, terms.foreign_cap
    sold_foreign, foreign = figures.shares_sold_foreign, figures.ordered_foreign or 0
    if cap is None or foreign * sold <= cap * ordered:
        return [(Message("Allotment ratio"), ratio(sold, ordered))]
    return [
        (Message("Allotment ratio, foreign investors"), ratio(sold_foreign, foreign)),
        (
            Message("Allotment ratio, domestic investors"),
            ratio(sold - sold_foreign, ordered - foreign),
        ),
    ]


def notice_lines(result: StoredResult) -> Iterator[tuple[Message, object]]:
    """Yield the label and value of each usual line of an exchange's result notice."""
    offering, figures = result.offering, result.figures
    terms = offering.terms
    yield Message("Shares offered"), shares(terms.shares_offered)
    if part := share_of_capital(terms, offering.conditions):
        yield Message("Part of the charter capital"), part
    if terms.foreign_cap is not None:
        yield Message("Shares open to foreigners"), shares(terms.foreign_cap)
    if offering.conditions.goods is not Goods.RIGHTS:
        par = Message("%(price)s đồng a share", price=offering.conditions.par_value)
        yield Message("Par value"), par
    yield Message("Reserve price"), price_of(terms, terms.floor)
    yield from turnout_lines(result)
    yield Message("Shares validly registered"), shares(figures.shares_registered)
    if figures.failure:
        return
    if tie := figures.tie:
        yield Message("Tied price"), price_of(terms, tie.price)
        yield Message("Tied investors"), len(tie.codes)
        return
    if not terms.is_fixed:
        yield Message("Shares validly bid for"), shares(figures.valid_shares)
        yield Message("Largest quantity bid"), shares(figures.largest_quantity)
        yield Message("Smallest quantity bid"), shares(figures.smallest_quantity)
        yield Message("Highest price bid"), price_of(terms, figures.highest_bid)
        yield Message("Lowest price bid"), price_of(terms, figures.lowest_bid)
    yield from price_lines(terms, figures)
    yield Message("Winners"), _people(figures.winning_organisations, figures.winning_individuals)
    yield Message("Shares sold"), shares(figures.shares_sold)
    yield Message("Shares sold to foreigners"), shares(figures.shares_sold_foreign)
    yield Message("Total value"), in_dong(figures.amount)
    opens, closes = (offering.timetable[step] for step in (Step.PAYMENT_OPENS, Step.PAYMENT_CLOSES))
    yield Message("Payment period"), Message("%(opens)s to %(closes)s", opens=opens, closes=closes)
    if earlier := earlier_deadline(offering):
        yield Message("Deadline for those who owe no more than before"), earlier


def explain(outcome: StoredOutcome, result: StoredResult) -> Iterator[Message]:
    """Tell an investor why they won what they won. What follows from it is in their position."""
    terms = result.offering.terms
    if not outcome.eligible:
        yield Message(
            "You did not take part: your registration was cancelled, or the full deposit had not "
            "arrived in time. All your money is refunded."
        )
        return
    if result.figures.failure:
        yield Message("The sale failed: %(why)s.", why=result.figures.failure)
    yield from explain_own_tie(terms, result.figures, outcome)
    for allotment in outcome.allotments:
        explain_bid = _explain_lot if terms.tie is Tie.REBID else _explain_bid
        yield from (_explain_order if terms.is_fixed else explain_bid)(terms, allotment, outcome)
    if terms.pricing is Pricing.UNIFORM:
        for price, won in purchases(outcome.allotments):
            yield Message(
                "Every winner pays the lowest winning price, whatever they bid: %(price)s.",
                price=price_of(terms, price),
            )
            yield _explain_cost(terms, won, price)
    if outcome.is_tied:
        yield Message("Your deposit stays with us until the tie is decided.")
        return
    if outcome.violations:
        yield _explain_forfeit(terms, outcome)
    if outcome.amount:
        yield Message(
            "Your shares cost %(amount)s đồng. Your deposit counts towards that.",
            amount=outcome.amount,
        )


def _explain_forfeit(terms: Terms, outcome: StoredOutcome) -> Message:
    count = outcome.registration.shares - sum(allotment.bid for allotment in outcome.allotments)
    return Plural(
        "%(why)s. The deposit on %(count)s share is forfeited: %(units)s × %(reserve)s "
        "× %(percent)s%% = %(forfeit)s đồng.",
        "%(why)s. The deposit on %(count)s shares is forfeited: %(units)s × %(reserve)s"
        " × %(percent)s%% = %(forfeit)s đồng.",
        count,
        why=outcome.violations,
        units=count if terms.reserve_price else count // terms.lot_size,
        reserve=terms.reserve_price or terms.lot_reserve,
        percent=terms.deposit_percent,
        forfeit=outcome.forfeit,
    )


def explain_ties(terms: Terms, figures: Figures) -> Iterator[Message]:
    """Explain how a tie for a lot that is never split was, or will be, decided."""
    for kind, (price, codes) in sorted(
        figures.ties.items(), key=lambda tie: tie[0] is Pending.DRAW
    ):
        values = {"count": len(codes), "price": price_of(terms, price)}
        if kind is Pending.REBID:
            yield Message("%(count)s investors bid the same highest price: %(price)s.", **values)
        else:
            yield Message(
                "In the second bidding, %(count)s were tied again at %(price)s.", **values
            )
    if figures.pending is Pending.REBID:
        yield Message("They bid again on new sealed slips, at that price or above.")
    elif figures.pending:
        yield Message("They draw lots for it.")
    elif Pending.DRAW in figures.ties:
        yield Message("The lot went to the one who was drawn.")
    elif figures.shares_sold:
        won_at = price_of(terms, figures.highest_price)
        yield Message("The lot went to the highest second bid: %(price)s.", price=won_at)
    else:
        yield Message("No second bid was valid, and lower bids do not move up.")


def explain_own_tie(terms: Terms, figures: Figures, outcome: StoredOutcome) -> Iterator[Message]:
    if not any(outcome.registration.code in tie.codes for tie in figures.ties.values()):
        return
    yield from explain_ties(terms, figures)
    drawn_among, slip = figures.ties.get(Pending.DRAW), live_slip(outcome.registration)
    if outcome.violations and slip:
        prices = [price_of(terms, line.price) for line in (slip.paper or Paper()).lines]
        reserve = price_of(terms, figures.ties[Pending.REBID].price)
        yield Message("In the second bidding, the reserve was %(price)s.", price=reserve)
        if prices:
            yield Message("Your second slip bid %(price)s, and is void.", price=prices)
    elif drawn_among and outcome.registration.code in drawn_among.codes and not outcome.is_tied:
        yield Message("You were drawn.") if outcome.shares else Message("You were not drawn.")


def _explain_lot(terms: Terms, allotment: Allotment, outcome: StoredOutcome) -> Iterator[Message]:
    price = price_of(terms, allotment.price)
    yield Plural(
        "You bid for %(count)s share at %(price)s.",
        "You bid for %(count)s shares at %(price)s.",
        allotment.bid,
        price=price,
    )
    if allotment.capped:
        yield Message("The lot is more than foreigners may buy, so your bid was passed over.")
    elif allotment.shares:
        yield Message("You win the whole lot, for %(sum)s đồng.", sum=outcome.amount)
    elif not outcome.is_tied:
        yield Message("This bid does not win the lot.")


def _explain_bid(terms: Terms, allotment: Allotment, outcome: StoredOutcome) -> Iterator[Message]:
    price, bid, won, pool, demand, capped, one_price = allotment
    yield Plural(
        "You bid for %(count)s share at %(price)s.",
        "You bid for %(count)s shares at %(price)s.",
        bid,
        price=price_of(terms, price),
    )
    if capped and outcome.registration.foreign:
        yield Message("At this price, foreign investors reached their cap.")
    if not pool:
        yield Message("No shares were left for you at this price.")
    elif pool == demand:
        yield Message("This bid is filled in full.")
    elif demand == bid:
        yield Plural(
            "Yours is the only bid at this price, and it gets the last %(count)s share.",
            "Yours is the only bid at this price, and it gets the last %(count)s shares.",
            pool,
        )
    else:
        yield from _explain_pro_rata(terms, allotment)
    if won and not one_price:
        yield _explain_cost(terms, won, price)


def _explain_order(terms: Terms, allotment: Allotment, outcome: StoredOutcome) -> Iterator[Message]:
    price, bid, won, pool, demand, capped, _ = allotment
    yield Message("You ordered %(shares)s.", shares=counts.shares(bid))
    if capped and outcome.registration.foreign:
        yield Message("Foreign investors together have reached their cap.")
    if pool == demand:
        yield Message("Your order is filled in full.")
    else:
        yield from _explain_pro_rata(terms, allotment)
    if won:
        yield _explain_cost(terms, won, price)


def _explain_cost(terms: Terms, won: int, price: int) -> Message:
    cost = terms.cost_of(won, price)
    if terms.shares_priced == 1:
        return Message("%(won)s × %(price)s = %(cost)s đồng.", won=won, price=price, cost=cost)
    return Plural(
        "%(count)s share of a lot of %(lot)s at %(price)s costs %(cost)s đồng, rounded up.",
        "%(count)s shares of a lot of %(lot)s at %(price)s cost %(cost)s đồng, rounded up.",
        won,
        lot=terms.lot_size,
        price=price,
        cost=cost,
    )


def _explain_pro_rata(terms: Terms, allotment: Allotment) -> Iterator[Message]:
    _, bid, won, pool, demand, *_ = allotment
    share = pro_rata(pool, bid, demand, terms.rounding_unit)
    yield Message(
        "At this price, bids for %(demand)s divide the last %(left)s in proportion: "
        "%(pool)s × %(bid)s ÷ %(demand)s = %(share)s, rounded down.",
        left=counts.shares(pool),
        pool=pool,
        demand=demand,
        bid=bid,
        share=counts.shares(share),
    )
    if won > share:
        yield Plural(
            "Odd shares go to the largest bid, then to the lowest code. You get %(odd)s of "
            "them, which makes %(count)s share.",
            "Odd shares go to the largest bid, then to the lowest code. You get %(odd)s of "
            "them, which makes %(count)s shares.",
            won,
            odd=won - share,
        )
