"""The regulation says what the site enforces, for every kind of sale."""

import re
from dataclasses import fields, replace
from datetime import date, timedelta

import pytest

from tests.support.regulations import articles_of, draft, words_in
from webapp.actions import announcing
from webapp.actions.acts import perform
from webapp.actions.permits import Act
from webapp.demo import cast
from webapp.rules.duties import Duty
from webapp.rules.money.fees import Collection, Tariff
from webapp.rules.periods import Period, Since
from webapp.rules.profile import Profile
from webapp.rules.terms import (
    Admission,
    AfterUnsold,
    Bidding,
    Conditions,
    Desks,
    Goods,
    HandingIn,
    Method,
    OddShares,
    PricedPer,
    Pricing,
    Quorum,
    SaleKind,
    ShortSlip,
    StepOrigin,
    Terms,
    Tie,
)
from webapp.rules.timetable import Step

pytestmark = pytest.mark.usefixtures("sqlite_store")

OTHER_TERMS = {
    "method": Method.NEGOTIATED, "shares_offered": 7_000_000, "reserve_price": 36_000,
    "price_step": 500, "price_step_from": StepOrigin.ZERO, "quantity_step": 10,
    "foreign_cap": 1000, "max_price_levels": 3, "deposit_percent": 15, "quorum": Quorum.ONE,
    "words_prevail": True, "short_slip": ShortSlip.VOID, "rounding_unit": 10, "lot_size": 100,
    "after_unsold": AfterUnsold.DIVESTMENT,
    "pricing": Pricing.UNIFORM, "odd_shares": OddShares.UNSOLD,
}  # fmt: skip
OTHER_TERMS_OF_A_LOT = {
    "stated_lot_reserve": 99_000_000_000, "priced_per": PricedPer.SHARE, "tie": Tie.REBID,
}  # fmt: skip
OTHER_CONDITIONS = {
    "least_lots": 200, "most_lots": 9000, "most_lots_foreign": 800, "admission": Admission.EARLIER,
    "bids_shown": True, "sole_proxy": True, "par_value": 100_000, "goods": Goods.RIGHTS,
    "charter_capital": 5_000_000_000, "desks": Desks.AGENTS, "handing_in": HandingIn.HAND,
    "two_people": True, "remits_deposits": True, "remits_payments": True,
    "bidding": Bidding.EITHER,
    "escrow": True, "most_individual": 50_000, "most_organisation": 100_000, "most_group": 150_000,
}  # fmt: skip
OTHER_CONDITIONS_OF_AN_OFFER = {
    "accepts_paid_orders": False, "demand_shown": True,
    "least_spread": 100_000, "least_holders": 50, "major_from": 10_000,
}  # fmt: skip


def edited(offering):
    return perform(Act.EDIT, cast.playing("organiser"), offering)


def changes_the_text(offering, attribute, value, read=articles_of):
    before, earlier = read(offering), getattr(offering, attribute)
    with edited(offering):
        setattr(offering, attribute, value)
        after = read(offering)
        setattr(offering, attribute, earlier)
    return after != before


def test_every_term_changes_the_text():
    assert {*OTHER_TERMS, *OTHER_TERMS_OF_A_LOT} == {each.name for each in fields(Terms)}
    assert {*OTHER_CONDITIONS, *OTHER_CONDITIONS_OF_AN_OFFER} == {
        each.name for each in fields(Conditions)
    }
    public, lot, offer = draft(), draft(SaleKind.LOT), draft(SaleKind.SUBSCRIPTION)
    with edited(offer):
        test = {"least_spread": 150_000, "least_holders": 100, "major_from": 50_000}
        offer.conditions = replace(offer.conditions, **test)
    assert not [
        name
        for offering, part, others in (
            (public, "terms", OTHER_TERMS),
            (lot, "terms", OTHER_TERMS_OF_A_LOT),
            (public, "conditions", OTHER_CONDITIONS),
            (offer, "conditions", OTHER_CONDITIONS_OF_AN_OFFER),
        )
        for name, value in others.items()
        if not changes_the_text(offering, part, replace(getattr(offering, part), **{name: value}))
    ]


@pytest.mark.parametrize("kind", SaleKind)
def test_every_period_and_date_changes_the_text(kind):
    offering = draft(kind)
    with edited(offering):
        offering.conditions = replace(offering.conditions, remits_deposits=True, escrow=True)
        offering.tariff = Tariff(3000, collection=Collection.INVOICED)
    unmet = {*Step} - {*offering.timetable}
    unmet |= {Duty.HOLD_REBID} if offering.terms.tie is not Tie.REBID else set()
    silent = [
        name
        for name, period in offering.periods.items()
        if period
        and name not in unmet
        and not changes_the_text(
            offering,
            "own_periods",
            {**offering.periods, name: period._replace(days=period.days + 9)},
        )
    ]
    silent += [
        f"the date of {step}"
        for step, at in offering.timetable.items()
        if not changes_the_text(
            offering, "timetable", {**offering.timetable, step: at + timedelta(minutes=5)}
        )
    ]
    assert silent == []


def test_a_period_says_from_what_it_runs_and_in_which_days():
    offering = draft()
    with edited(offering):
        offering.own_periods = {Step.PAYMENT_CLOSES: Period(7, Since.PUBLICATION, working=True)}
    assert "07 ngày làm việc sau ngày công bố kết quả" in articles_of(offering)["payment"]


def papers_of(offering):
    due = announcing.papers_due(offering)
    return [words_in(announcing.DESCRIBED_BY[kind](offering, None)) for kind in due]


def test_every_particular_reaches_a_paper():
    offering = draft(SaleKind.LOT, goods=Goods.RIGHTS)
    with edited(offering):
        offering.terms = replace(offering.terms, foreign_cap=None)
        offering.given_profile = base = Profile(certificate="1/GCN")
    values = dict.fromkeys(Profile._fields, "Riêng") | {"exercise_price": 12_000}
    values |= dict.fromkeys(("certificate_day", "certificate_ends", "agents_by"), date(2030, 1, 2))
    assert not [
        name
        for name, value in values.items()
        if not changes_the_text(
            offering, "given_profile", base._replace(**{name: value}), papers_of
        )
    ]


@pytest.mark.parametrize("kind", SaleKind)
def test_with_no_particulars_nothing_is_unfilled_and_references_hold(kind):
    for goods, with_agent in zip(Goods, (True, False, True), strict=True):
        offering = draft(kind, with_agent=with_agent, goods=goods)
        articles = articles_of(offering)
        text = "\n".join(articles.values())
        assert not re.search(r"\[\[|\]\]|[{}]|None|: \.|  ", text)
        assert not any("None" in each for each in papers_of(offering))
        numbers = [int(re.match(r"Điều (\d+)", each)[1]) for each in articles.values()]
        assert numbers == list(range(1, len(articles) + 1))
        assert set(map(int, re.findall(r"Điều (\d+)", text))) == set(numbers)
        assert all("\n" in each for each in articles.values())
        assert ("agents" in articles, "vetting" in articles) == (with_agent, offering.is_vetted)
        quorum = articles["quorum"].partition(".")[0]
        assert f"{quorum} Quy chế này" in articles["failure"]


def test_the_worked_example_is_the_counts_own():
    example = articles_of(draft())["allocation"]
    # 1,000 shares for 400, 700 and 400: 266, 466 and 266, and the odd two go to the largest.
    assert re.findall(r"đặt (\d+), được mua (\d+)", example) == [
        ("400", "266"),
        ("700", "468"),
        ("400", "266"),
    ]
