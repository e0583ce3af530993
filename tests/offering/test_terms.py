"""Setting up the sales that are held today, from the forms."""

from dataclasses import replace
from datetime import timedelta

import pytest

from tests.support.papers import text_of
from tests.support.sales import applicant, bidder, record_of, refused, registering, rehearse
from webapp.actions.intake import envelopes
from webapp.actions.offering.terms import edit_terms
from webapp.actions.offering.timetable import edit_periods
from webapp.documents.intake.slips import one_slip
from webapp.documents.session.minutes import minutes
from webapp.rules.periods import Period, Since
from webapp.rules.presets import PRESETS
from webapp.rules.terms import Desks, Goods, HandingIn, SaleKind
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.results import published_result
from webapp.store.slips import Channel, live_slip
from webapp.vietnamese.dates import day_of

SESSION = f"{clock.today() + timedelta(days=60):%d/%m/%Y} 09:00"


def draft(staff, kind, **answers):
    asked = {"method": kind, "company": "Công ty Cổ phần Ví Dụ", "owner": "SCIC"} | answers
    page = staff("organiser").get("/staff/offerings/new").submit(session=SESSION, **asked)
    assert not page.errors()
    return page, db.session.get_one(Offering, int(page.path.rpartition("/")[2]))


def change(sale, **conditions):
    offering = sale.offering
    changed = replace(offering.conditions, **conditions)
    edit_terms(sale.organiser, offering, offering.terms, changed, "Sửa đổi.")
    return sale


def test_every_preset_is_named_as_chosen_and_survives_its_own_forms(site, staff):
    for kind in (each for each in SaleKind if each is not SaleKind.PLACEMENT):  # it follows a sale
        page, offering = draft(staff, kind)
        periods, timetable = offering.periods, offering.timetable
        assert f"Method {kind.label}" in page.text and "The limit is" not in page.text
        assert not page.click("Edit the terms").submit().errors()
        assert not page.click("Periods").submit().errors()
        assert (offering.terms, offering.conditions) == PRESETS[kind][:2]
        assert (offering.periods, offering.timetable) == (periods, timetable)


def test_the_example_is_worked_from_what_is_typed_and_saves_nothing(site, staff):
    page, offering = draft(staff, SaleKind.WHOLE_LOT)
    values = page.click("Edit the terms").values()

    def example(**typed):
        return staff("organiser").post(f"{page.path}/terms/example", values.to_dict() | typed).text

    worked = example(
        shares_offered="1.905.177", pricing="share", reserve_price="12.600", price_step="100"
    )
    assert "Deposit 2.400.523.020 đồng" in worked and "slip 12.800 đồng a share" in worked
    assert "Cost, if the bid wins 24.386.265.600 đồng" in worked
    assert "Give the step for one share" in example(pricing="share", reserve_price="12.600")
    assert "12.345.670.000 đồng at par" in example(charter_capital="1.000.000")
    assert "Foreign investors Cannot win" in example(foreign_cap="1000")
    assert example(price_step="0").startswith("Price step: Enter a number from 1")
    assert example(lot_reserve="").startswith("Reserve price of a lot: Fill in")
    assert offering.terms == PRESETS[SaleKind.WHOLE_LOT].terms


def test_a_post_with_only_the_released_fields_sets_format_1_terms(site, staff):
    page, offering = draft(staff, SaleKind.PUBLIC, goods="rights")
    values = page.click("Edit the terms").values().to_dict()
    new = ("goods", "parcel", "pricing", "lot_reserve", "charter_capital", "desks", "handing_in")
    for name in (*new, "tie", "after_unsold", "edition"):
        del values[name]
    typed = {"lot_size": 100, "least_lots": 100, "most_lots": 400, "most_lots_foreign": ""}
    assert not staff("organiser").post(f"{page.path}/terms", values | typed).errors()
    assert offering.terms == replace(PRESETS[SaleKind.PUBLIC].terms, lot_size=100)
    assert offering.conditions.goods is Goods.RIGHTS


def test_a_changed_period_is_what_dates_are_checked_against_and_a_copy_keeps_it(site, staff):
    page, offering = draft(staff, SaleKind.PUBLIC)
    form = page.click("Periods")
    assert "from 0 to 365" in form.submit(hand_over=366).errors()["hand_over"]
    page = form.submit(announce=45, totals="", hand_over=3, hand_over_counted="session-working")
    assert "The limit is 45 days before the session" in page.text
    page.click("Edit the terms").submit(charter_capital="900.000.000.000", handing_in="hand")

    page = page.click("Copy").submit(session=SESSION)
    copy = db.session.get_one(Offering, 2)
    assert "The limit is" not in page.text and "Part of the charter capital 5,50%" in page.text
    assert copy.own_periods == {
        "announce": Period(-45),
        "totals": None,
        "hand_over": Period(3, working=True),
    }
    assert (copy.terms, copy.conditions) == (offering.terms, offering.conditions)


def test_payment_can_run_from_a_late_publication(sqlite_store):
    sale = rehearse(record_of((40_000, 1000), (41_000, 1000), method=SaleKind.COMPETITIVE))
    edit_periods(
        sale.organiser, sale.offering, {"payment_closes": Period(14, Since.PUBLICATION)}, "Sửa."
    )
    sale.play("keyed")
    planned = sale.offering.timetable[Step.PAYMENT_CLOSES]
    sale.reach(Step.PAYMENT_CLOSES)
    sale.publish()
    dates = sale.offering.timetable
    assert day_of(dates[Step.PAYMENT_OPENS]) == day_of(planned)
    assert timedelta(days=14) <= dates[Step.PAYMENT_CLOSES] - planned < timedelta(days=28)


@pytest.mark.parametrize(
    ("goods", "vietnamese", "english"),
    [(Goods.RIGHTS, "quyền mua", "Rights"), (Goods.CAPITAL, "phần vốn góp", "Capital units")],
)
def test_pages_and_papers_use_the_word_for_what_is_sold(site, staff, goods, vietnamese, english):
    sale = change(rehearse(record_of((40_000, 1000), (41_000, 1000))), goods=goods)
    assert f"4.947.500 {english.lower()}" in staff("organiser").get("/").text
    sale.play("settled")
    organiser = staff("organiser", "vi")
    pages = ["", "/result", "/result.pdf", "/live", "/forms/application.pdf"]
    urls = [f"/offerings/1{each}" for each in pages]
    papers = ["minutes.pdf", "reports/final.pdf", "reports/unsold.pdf", "exports/results.csv"]
    urls += [f"/staff/offerings/1/{each}" for each in papers]
    urls += ["/staff/investors/1", "/staff/investors/1/result-letter.pdf"]
    for url in urls:
        page = organiser.get(url).finished()
        text = " ".join((page.text or page.readable).split())
        for users_own in (
            "Công ty Cổ phần",
            "Quy chế bán cổ phần của đợt",
            "Quyền mua cổ phần phát",
        ):
            text = text.replace(users_own, "")
        assert vietnamese in text and "cổ phần" not in text.lower(), url


def test_the_seller_may_be_the_issuer(site, staff):
    page, offering = draft(staff, SaleKind.PUBLIC, seller="issuer", owner="")
    assert "Issuer of the shares Công ty Cổ phần Ví Dụ" in page.text
    sale = rehearse(record_of((40_000, 1000), (41_000, 1000)))
    form = staff("organiser").get("/staff/offerings/2/details")
    assert not form.submit(seller="issuer", notice="Sửa đổi.").errors()
    sale.play("published")
    text = text_of(minutes(published_result(sale.offering)))
    assert offering.issuer_sells and "cổ phần do Công ty Cổ phần Ví Dụ phát hành" in text


def test_with_slips_by_hand_only_nothing_says_that_they_can_be_posted(site, staff):
    sale = change(registering(), handing_in=HandingIn.HAND)
    slip = live_slip(bidder(sale, 1))
    assert "bưu điện" not in text_of(one_slip(slip))
    urls = [
        "/offerings/1",
        "/staff/offerings/1",
        "/staff/offerings/1/envelopes",
        "/staff/slips/1/envelope",
    ]
    for url in urls:
        assert "by post" not in staff("desk").get(url).text.lower()
    with refused("by hand only"):
        envelopes.sign_for(sale.desk, slip, Channel.POST)
    change(sale, handing_in=HandingIn.HAND_OR_POST)
    with refused("say they may be posted"):
        change(sale, handing_in=HandingIn.HAND)


def test_with_agents_only_nobody_registers_at_the_organiser(site, visitor):
    sale = change(registering(with_agent=True), desks=Desks.AGENTS)
    with refused("through agents only"):
        applicant(sale, 1)
    assert applicant(sale, 1, agent_id=sale.agent_id).agent_id == sale.agent_id
    page = visitor.get("/offerings/1")
    assert sale.offering.bank_account not in page.text
    options = page.click("Register").soup.select("#agent_id option")
    assert [each["value"] for each in options] == ["?", str(sale.agent_id)]
