"""An issuer's public offer: escrow, the certificate, the test of success, and the placement."""

from datetime import timedelta

import pytest

from tests.support.papers import records_of, text_of
from tests.support.sales import close, pay, pay_the_owner, refund, refused, registration_of
from tests.support.subscriptions import A_BANK, subscription
from webapp.actions.intake import groups
from webapp.actions.money import escrow
from webapp.actions.offering import notices
from webapp.actions.offering.placement import place
from webapp.actions.offering.regulation import edit_profile
from webapp.demo import cast
from webapp.documents.money.reports import Report, report
from webapp.documents.offering.exports import Export, export
from webapp.documents.spreadsheets import Format
from webapp.rules.duties import Duty
from webapp.rules.placement import Buyer
from webapp.rules.profile import Profile
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.offering.duties import deadlines
from webapp.store.queries.offering.follow_on import placement_of, proposed_follow_on
from webapp.store.registrations import Registration
from webapp.store.results import published_result
from webapp.store.site import working_calendar
from webapp.vietnamese.dates import day_of

URL = "/staff/offerings/1"


def allotted(**conditions):
    """Three orders of 400 get 333 each. The first two pay, and the third does not."""
    sale = subscription(400, 400, 400, **conditions)
    sale.play("published")
    for code in (1, 2):
        pay(sale, registration_of(sale, code), 2_930_000)
    return sale


def test_money_waits_for_the_release_and_its_deadlines_run_from_then(site):
    sale = allotted(escrow=True)
    close(sale)
    news = InvestorStatus(registration_of(sale, 3)).position.news
    assert "67.000 đồng will be refunded to your account once the money is released" in str(
        news[-1]
    )
    sale.reach_time(sale.offering.now() + timedelta(days=40))
    assert deadlines(sale.offering)[Duty.REFUND] > day_of(sale.offering.now())
    for pay_out in (refund, pay_the_owner):
        with refused("The money is in escrow."):
            pay_out(sale)
    escrow.release(sale.cashier, sale.offering, "Công văn số 1")
    due = working_calendar().add_working(day_of(sale.offering.now()), 5)
    sale.reach_time(sale.offering.now() + timedelta(days=3))
    assert deadlines(sale.offering)[Duty.REFUND] == due
    assert refund(sale).amount == 67_000
    pay_the_owner(sale)


def test_the_cashier_is_asked_to_record_the_release(staff):
    sale = allotted(escrow=True)
    sale.reach(Step.PAYMENT_OPENS)
    money = staff("cashier").get("/staff/offerings/1/money").text
    assert "once payments have closed" in money and "records payments, then closes them" in money
    close(sale)
    page = staff("cashier").get("/staff/offerings/1").click("Record the release from escrow")
    assert "/staff/offerings/1/escrow/release" in page.links()


def test_a_sale_that_is_called_off_or_fails_refunds_at_once(site):
    called_off, failed = subscription(400, escrow=True), subscription(400, 700, 700, escrow=True)
    called_off.register()
    notices.call_off(called_off.organiser, called_off.offering, "Hủy.")
    assert refund(called_off).amount == 400_000
    failed.play("settled")  # every winner refuses
    assert failed.offering.failure
    assert refund(failed).amount > 0


def test_the_timetable_is_checked_against_the_certificate(site, staff):
    sale = subscription()
    ends = day_of(sale.offering.timetable[Step.PAYMENT_CLOSES]) - timedelta(days=1)
    edit_profile(sale.organiser, sale.offering, Profile(certificate_ends=ends), "Bổ sung.")
    assert "The offering certificate ends on" in staff("organiser").get(URL).text


@pytest.mark.parametrize(("holders", "verdict"), [(2, "is met"), (3, "is not met")])
def test_the_test_of_success_is_shown_before_closing(site, staff, holders, verdict):
    test = {"least_spread": 30_000, "least_holders": holders, "major_from": 50_000}
    sale = allotted(charter_capital=190_000_000, **test)
    sale.reach(Step.PAYMENT_CLOSES)
    page = staff("cashier").get(f"{URL}/close")
    assert f"The test of success {verdict}." in page.text
    assert "2, with 666 shares, which is 3,38% of the capital" in page.text


def test_the_terms_are_set_on_one_form_and_stay_once_an_order_is_accepted(site, staff):
    sale = subscription(400)
    form = staff("organiser").get(f"{URL}/public-offer")
    typed = {"escrow": True, "is_tested": True, "most_individual": "5", "notice": "Bổ sung."}
    assert "charter_capital" in form.submit(**typed).errors()
    assert not form.submit(**typed, charter_capital="190.000.000").errors()
    assert sale.offering.limits == (1000, None, None)
    assert (sale.offering.conditions.least_holders, sale.offering.is_in_escrow) == (100, True)
    sale.register()
    form = staff("organiser").get(f"{URL}/public-offer")
    assert form.submit(most_individual="1", notice="Giảm.").errors()
    assert form.submit(charter_capital="20.000.000", notice="Giảm.").errors()


def test_one_form_places_the_rest_and_the_papers_cover_both_sales(site, staff):
    sale = allotted(**A_BANK | {"most_individual": 30_000})
    close(sale)
    old, new = registration_of(sale, 1).party, cast.investor(9)
    form = staff("organiser").get(f"{URL}/closing").click("Place the remaining shares")

    def placed(*lines):
        return form.submit(decision="Nghị quyết số 5", buyers="\n".join(lines))

    assert "334 are left" in placed(f"{new.name}; {new.id_number}; 335").errors()["buyers"]
    assert "The limit is 600" in placed(f"{old.name}; {old.id_number}; 268").errors()["buyers"]
    assert "belongs to" in placed(f"Người Khác; {old.id_number}; 1").errors()["buyers"]
    assert placement_of(sale.offering) is None
    assert not placed(
        f"{old.name}; {old.id_number}; 34", f"{new.name}\t{new.id_number}\t300"
    ).errors()

    first, sale.offering = sale.offering, placement_of(sale.offering)
    for order in every(Registration.of(sale.offering)):
        pay(sale, order, order.lots * 10_000)
    sale.reach(Step.SESSION)
    sale.publish()
    close(sale)
    rows = records_of(export(first, Export.SHAREHOLDERS, None, Format.XLSX))
    assert [each["Số cổ phần sở hữu"] for each in rows] == [333, 333, 34, 300]
    final = text_of(report(published_result(first), Report.FINAL))
    assert "kể cả phân phối tiếp 1.000 cổ phần" in final
    assert "10.000.000 đồng" in final

    assert proposed_follow_on(sale.offering) is None


def test_a_placement_counts_what_related_persons_kept(site):
    sale = subscription(400, 400, 400, **A_BANK | {"most_group": 40_000})
    sale.register()
    first, second = (registration_of(sale, code) for code in (1, 2))
    groups.relate(sale.desk, first, second)
    sale.reach(Step.SESSION)
    sale.publish()
    for each in (first, second):
        pay(sale, each, 2_930_000)
    close(sale)
    buyer, pay_by = (
        Buyer(first.party.name, first.party.id_number, 135),
        sale.offering.now() + timedelta(days=5),
    )
    with refused("would pass the limit of 800"):
        place(sale.organiser, sale.offering, [buyer], pay_by, "Nghị quyết")
    assert place(sale.organiser, sale.offering, [buyer._replace(shares=134)], pay_by, "Nghị quyết")
