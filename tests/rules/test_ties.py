"""Format 2: a lot that is never split, and what follows a divestment."""

import json
from dataclasses import replace

import pytest
from hypothesis import given

from tests.rules.builders import EXAMPLES, won
from tests.rules.strategies import quick, tied_records
from webapp.rules.record import Investor, Line, Paper, Record
from webapp.rules.record_json import BadRecord, read_record, result_json, write_record
from webapp.rules.recount import recount
from webapp.rules.terms import AfterUnsold, Method, Quorum, StepOrigin, Terms, Tie
from webapp.rules.ties import Pending, still_standing

LOT = Terms(
    method=Method.PUBLIC,
    shares_offered=7,
    lot_size=7,
    stated_lot_reserve=1_001,
    quantity_step=1,
    tie=Tie.REBID,
    after_unsold=AfterUnsold.DIVESTMENT,
)


def slip(price):
    return price and Paper((Line(price, 1),))


def bidder(code, first, second=None, **facts):
    return Investor(code, 1, 101, slip(first), rebid=slip(second), **facts)


def lot(*investors, terms=LOT, **facts):
    return recount(Record(terms, investors, **facts))


def read(name, change):
    data = json.loads((EXAMPLES / f"{name}.json").read_bytes())
    change(data)
    return read_record(json.dumps(data).encode())


@quick
@given(tied_records())
def test_a_lot_is_never_split(record):
    result, size = recount(record), record.terms.lot_size
    assert sorted(filter(None, won(result))) in ([], [size])
    assert result.shares_sold == sum(won(result))
    assert not (result.contest.pending and (result.shares_sold or result.failure))
    assert not (record.terms.bars_foreigners and result.shares_sold_foreign)


@quick
@given(tied_records())
def test_every_dong_is_accounted_for_also_while_something_is_pending(record):
    result = recount(record)
    assert len(result.contest.tied) != 1
    for investor, outcome in zip(record.investors, result.investors, strict=True):
        waits = investor.deposit_paid if investor.code in result.contest.tied else 0
        spent = outcome.amount + outcome.forfeit + outcome.refund
        assert investor.deposit_paid + outcome.due == spent + waits
        assert not (waits and (spent or outcome.due))
        if outcome.settled:
            assert investor.deposit_paid + investor.paid == sum(outcome.settled[1:])


@quick
@given(tied_records())
def test_a_tied_record_is_read_back_as_written_whatever_its_order(record):
    assert read_record(write_record(record)) == record
    assert recount(replace(record, investors=record.investors[::-1])) == recount(record)


def test_the_deposit_on_a_lots_own_reserve_is_rounded_up():
    assert LOT.deposit_for(7) == 101


def test_a_second_slip_is_judged_from_the_tied_price():
    from_zero = replace(LOT, price_step_from=StepOrigin.ZERO)
    investors = bidder(1, 1200, 1100), bidder(2, 1200, 1250), bidder(3, 1200, 1200)
    result = lot(*investors, bidder(4, 1100, 9000), terms=from_zero, rebid_held=True)
    violations = [each.violations for each in result.investors]
    assert violations == [("below_reserve",), ("off_price_step",), (), ()]
    assert [each.forfeit for each in result.investors] == [101, 101, 0, 0]
    assert (won(result), result.amount) == ([0, 0, 7, 0], 1200)


def test_with_no_valid_second_slip_the_lower_bid_does_not_move_up():
    investors = bidder(1, 1201), bidder(2, 1201), bidder(3, 1101)
    result = lot(*investors, rebid_held=True, payments_closed=True)
    assert (result.failure, result.shares_sold) == ("rebid_failed", 0)
    assert (result.settled.forfeit, result.settled.next_step) == (202, "offering")


def test_only_those_tied_again_wait_for_the_draw():
    investors = bidder(1, 1201, 1301), bidder(2, 1201, 1201), bidder(3, 1201, 1301)
    result = lot(*investors, rebid_held=True)
    assert (result.contest.pending, result.contest.tied) == ("draw", (1, 3))
    assert [each.refund for each in result.investors] == [0, 101, 0]


def test_foreigners_who_cannot_take_the_whole_lot_are_passed_over_without_a_violation():
    capped = replace(LOT, foreign_cap=6)
    result = lot(bidder(1, 1301, foreign=True), bidder(2, 1101), terms=capped)
    assert (won(result), result.investors[0].refund) == ([0, 7], 101)
    result = lot(bidder(1, 1301, foreign=True), bidder(2, 1301, foreign=True), terms=capped)
    assert (result.failure, result.shares_sold, result.contest.pending) == (None, 0, None)


@pytest.mark.parametrize(
    ("method", "investors", "step"),
    [
        (Method.PUBLIC, [], "offering"),
        (Method.LOT, [bidder(1, 1101)], "agreement"),
        (Method.LOT, [bidder(1, 1101), bidder(2, None)], "agreement"),
        (Method.LOT, [bidder(1, 1101, disqualified=True)], "report"),
        (Method.LOT, [bidder(1, None), bidder(2, None)], "report"),
        (Method.LOT, [bidder(1, 1101), bidder(2, 1201)], "report"),
        (Method.LOT, [bidder(1, 1101), bidder(2, 1201, paid=1100)], "none"),
        (Method.NEGOTIATED, [bidder(1, 1101)], "report"),
    ],
)
def test_what_follows_a_divestment(method, investors, step):
    settled = lot(*investors, terms=replace(LOT, method=method), payments_closed=True).settled
    assert (settled.next_step, settled.next_reserve_price) == (step, None)


def test_a_sale_by_agreement_fails_only_with_nobody_or_no_slip():
    agreed = replace(LOT, quorum=Quorum.ONE)
    sales = [], [bidder(1, None)], [bidder(1, 1001)]
    failures = [lot(*investors, terms=agreed).failure for investors in sales]
    assert failures == ["too_few_investors", "no_slips", None]


@pytest.mark.parametrize(
    ("changed", "standing"),
    [
        ({}, {Pending.REBID, Pending.DRAW}),
        ({2: bidder(2, 1101, 1301)}, {Pending.REBID, Pending.DRAW}),
        ({1: bidder(1, 1101, 1301)}, {Pending.REBID}),
        ({4: bidder(4, 1201, 1301)}, {Pending.REBID}),
        ({5: bidder(5, 1201)}, set()),
        ({5: bidder(5, 1301)}, set()),
    ],
)
def test_which_sittings_a_review_leaves_standing(changed, standing):
    investors = {code: bidder(code, 1201, 1301) for code in (1, 2, 3)}
    investors |= {4: bidder(4, 1201, 1201), 5: bidder(5, 1101)}
    before = lot(*investors.values(), rebid_held=True, drawn=1).contest
    after = lot(*(investors | changed).values(), rebid_held=True, drawn=1).contest
    assert still_standing(before, after) == standing


@pytest.mark.parametrize(
    ("name", "change", "place"),
    [
        ("lot-tied", lambda d: d.update(payments_closed=True), "payments_closed"),
        ("lot-drawn", lambda d: d.pop("drawn"), "payments_closed"),
        ("lot-drawn", lambda d: d.update(drawn=2), "drawn"),
        ("lot-drawn", lambda d: d["investors"][2].update(rebid=3), "investors[2].rebid"),
        ("lot-tied", lambda d: d["investors"][1].update(registered=2), "investors[1].registered"),
        ("lot-tied", lambda d: d["terms"].update(reserve_price=1), "terms.lot_reserve"),
        ("lot-tied", lambda d: d["terms"].update(priced_per="share"), "terms.lot_reserve"),
        ("lot-tied", lambda d: d["terms"].pop("lot_reserve"), "terms.reserve_price"),
        ("lot-tied", lambda d: d["terms"].update(shares_offered=21_000_000), "terms.tie"),
        ("lot-tied", lambda d: d["terms"].update(tie=["rebid"]), "terms.tie"),
        ("lot-tied", lambda d: d.update(format=1), "terms.reserve_price"),
        ("agreement", lambda d: d.update(format=1), "terms.quorum"),
    ],
)
def test_a_bad_record_names_its_place(name, change, place):
    with pytest.raises(BadRecord) as bad:
        read(name, change)
    assert bad.value.place == place


def test_format_1_ignores_the_later_keys_and_format_2_always_says_what_is_pending():
    def add_later_keys(data):
        data.update(rebid_held="?", drawn="?")
        data["terms"].update(tie="rebid", lot_reserve=1, priced_per="?", after_unsold="divestment")

    plain = read("lot-tie", lambda d: None)
    assert write_record(read("lot-tie", add_later_keys)) == write_record(plain)
    later = read("lot-tie", lambda d: d.update(format=2))
    assert write_record(later) == write_record(plain)
    assert result_json(recount(later)) == {"pending": None, "tied": []} | result_json(
        recount(plain)
    )
