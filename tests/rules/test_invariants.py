"""What holds for every record."""

from dataclasses import replace
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from tests.rules.builders import won
from tests.rules.strategies import quick, records
from webapp.rules.record_json import read_record, write_record
from webapp.rules.recount import recount


def bids(record, result):
    """Every valid bid as `(investor, allotment)`."""
    return [
        (investor, allotment)
        for investor, outcome in zip(record.investors, result.investors, strict=True)
        for allotment in outcome.allotments
    ]


@quick
@given(records())
def test_no_more_is_sold_than_was_offered_bid_or_registered(record):
    result = recount(record)
    assert sum(won(result)) == result.shares_sold <= record.terms.shares_offered
    assert all(0 <= each.shares <= each.bid for _, each in bids(record, result))
    for investor, shares in zip(record.investors, won(result), strict=True):
        assert shares <= investor.registered * record.terms.lot_size


@quick
@given(records())
def test_foreigners_together_never_pass_the_cap(record):
    result, cap = recount(record), record.terms.foreign_cap
    foreign = sum(each.shares for investor, each in bids(record, result) if investor.foreign)
    assert foreign == result.shares_sold_foreign
    assert cap is None or foreign <= cap


@quick
@given(records())
def test_only_the_cap_lets_a_lower_price_win_or_a_share_go_unsold_before_a_bid_is_filled(record):
    result = recount(record)
    valid = bids(record, result)
    unfilled = [(investor, each) for investor, each in valid if each.shares < each.bid]
    at_cap = result.shares_sold_foreign == record.terms.foreign_cap
    for (investor, short), (other, winner) in product(unfilled, valid):
        if winner.shares and winner.price < short.price:
            assert at_cap and investor.foreign and not other.foreign
    if result.shares_sold < record.terms.shares_offered:
        assert all(at_cap and investor.foreign for investor, _ in unfilled)


@quick
@given(records(), st.data())
def test_the_order_of_investors_and_of_lines_has_no_effect(record, data):
    def turned(slip):
        return slip and slip._replace(lines=slip.lines[::-1])

    shuffled = data.draw(st.permutations(record.investors))
    investors = [investor._replace(slip=turned(investor.slip)) for investor in shuffled]
    assert recount(replace(record, investors=investors)) == recount(record)


@quick
@given(records(payments_closed=True))
def test_money_is_conserved_for_each_investor_and_in_total(record):
    terms, result = record.terms, recount(record)
    for investor, outcome in zip(record.investors, result.investors, strict=True):
        _, amount, forfeit, refund = outcome.settled
        assert min(outcome.due, outcome.refund) == 0 <= min(outcome.settled)
        assert (
            investor.deposit_paid + outcome.due == outcome.amount + outcome.forfeit + outcome.refund
        )
        assert investor.deposit_paid + investor.paid == amount + forfeit + refund
        assert outcome.forfeit <= forfeit <= terms.deposit_for(investor.registered * terms.lot_size)
    total = result.settled
    money_in = sum(investor.deposit_paid + investor.paid for investor in record.investors)
    assert money_in == total.amount + total.forfeit + total.refund
    assert total.shares + total.shares_refused == result.shares_sold


@quick
@given(records())
def test_a_record_is_read_back_as_written_and_its_bytes_ignore_input_order(record):
    content = write_record(record)
    assert read_record(content) == record
    assert write_record(replace(record, investors=record.investors[::-1])) == content
