"""Format 3: what holds for every sale at one price or at a fixed price."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rules.builders import EXAMPLES, TERMS, bidder
from tests.rules.strategies import records
from webapp.rules.allocation import purchases
from webapp.rules.judging import Violation
from webapp.rules.record import Record
from webapp.rules.record_json import BadRecord, read_record, write_record
from webapp.rules.recount import recount
from webapp.rules.terms import OddShares, Pricing, Tie


def priced(record, pricing, odd_shares=OddShares.LARGEST):
    terms = replace(record.terms, tie=Tie.SPLIT, pricing=pricing, odd_shares=odd_shares)
    investors = [each._replace(rebid=None) for each in record.investors]
    return Record(terms, investors, record.payments_closed)


def shares_of(result):
    return [[each.shares for each in outcome.allotments] for outcome in result.investors]


@given(records(), st.sampled_from(OddShares))
def test_one_price_changes_what_is_paid_and_not_who_wins(record, odd_shares):
    as_bid, uniform = (
        recount(priced(record, it, odd_shares)) for it in (Pricing.AS_BID, Pricing.UNIFORM)
    )
    assert shares_of(uniform) == shares_of(as_bid)
    assert {uniform.highest_price, uniform.lowest_price, uniform.average_price} == {
        as_bid.lowest_price
    }
    assert uniform.amount <= as_bid.amount
    for outcome in uniform.investors:
        assert [price for price, _ in purchases(outcome.allotments)] in ([], [as_bid.lowest_price])


@given(records(), st.sampled_from(OddShares))
def test_at_a_fixed_price_slips_count_for_nothing(record, odd_shares):
    record = priced(record, Pricing.FIXED, odd_shares)
    bare = replace(record, investors=[each._replace(slip=None) for each in record.investors])
    result = recount(record)
    assert result == recount(bare)
    assert {it for each in result.investors for it in each.violations} <= {Violation.DISQUALIFIED}
    assert result.lowest_price in (None, record.terms.floor)


@given(records(), st.sampled_from(Pricing), st.sampled_from(OddShares))
def test_shares_and_money_are_conserved_and_the_record_reads_back(record, pricing, odd_shares):
    record = priced(record, pricing, odd_shares)
    result, terms = recount(record), record.terms
    assert result.shares_sold <= terms.shares_offered
    assert terms.foreign_cap is None or result.shares_sold_foreign <= terms.foreign_cap
    for investor, outcome in zip(sorted(record.investors), result.investors, strict=True):
        assert (
            investor.deposit_paid + outcome.due == outcome.amount + outcome.forfeit + outcome.refund
        )
        if kept := outcome.settled:
            assert investor.deposit_paid + investor.paid == kept.amount + kept.forfeit + kept.refund
    assert recount(read_record(write_record(record))).investors == result.investors


def test_unsold_odd_shares_do_not_go_down_to_a_lower_price():
    terms = replace(TERMS, shares_offered=200, foreign_cap=None, odd_shares=OddShares.UNSOLD)
    high, low = terms.floor + terms.price_step, terms.floor
    investors = [bidder(code, (price, 100)) for code, price in enumerate([high] * 3 + [low], 1)]
    assert shares_of(recount(Record(terms, investors))) == [[66], [66], [66], [0]]


def test_earlier_formats_ignore_the_new_terms_and_refuse_a_placement():
    data = json.loads((EXAMPLES / "one-price.json").read_bytes()) | {"format": 2}
    assert read_record(json.dumps(data).encode()).terms.pricing is Pricing.AS_BID
    data["terms"]["after_unsold"] = "placement"
    with pytest.raises(BadRecord, match="placement needs format 3"):
        read_record(json.dumps(data).encode())
