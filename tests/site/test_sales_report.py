import csv
from datetime import date
from io import StringIO

from tests.money.test_fees import sold
from tests.support.sales import make_real, record_of, rehearse, three_bids
from webapp.actions.acts import OPERATOR, perform
from webapp.actions.permits import Act
from webapp.rules.sales_report import SaleTurnover, Turnover, report_on
from webapp.store.queries.site.sales_report import sales_report

ALWAYS = "first_day=1/1/2000&last_day=31/12/2099"


def real_sales():
    """One is closed with a fee, one has a result, one failed, and a fourth is a rehearsal."""
    sales = sold(), three_bids("published"), rehearse(record_of((40_000, 1000)), "published")
    three_bids("published")
    for sale in sales:
        with perform(Act.FREEZE, OPERATOR, sale.offering):
            make_real(sale)


def test_months_without_a_sale_are_shown_and_the_largest_seller_comes_first():
    small, large = Turnover(1, value=5), Turnover(1, value=9)
    report = report_on(
        [
            SaleTurnover(date(2026, 11, 30), "A", small, {}),
            SaleTurnover(date(2027, 1, 1), "B", large, {}),
        ]
    )
    assert list(report.by_month.values()) == [small, Turnover(), large]
    assert list(report.by_seller) == ["B", "A"] and report_on([]).total == Turnover()


def test_the_report_adds_up_real_sales_and_leaves_rehearsals_out(store):
    real_sales()
    report = sales_report(date(2000, 1, 1), date(2099, 1, 1))
    assert report.total == Turnover(2, 1, 7, 179_000_000, 157_500_000, 1_200_000)
    assert report.total.premium_rate == 137_000
    own, agent = report.by_agent.values()
    assert agent == Turnover(1, 0, 1, 40_000_000, 35_000_000, 300_000)
    assert own.value + agent.value == report.total.value
    assert sales_report(date(2000, 1, 1), date(2001, 1, 1)).total == Turnover()


def test_the_page_has_a_chart_and_the_export_has_the_same_figures(site, staff):
    real_sales()
    page = staff("auditor").get(f"/staff/report?{ALWAYS}")
    assert "179.000.000" in page.text and "13,7%" in page.text and page.soup.select("svg .bar")
    rows = list(csv.DictReader(StringIO(page.click("csv").response.data.decode("utf-8-sig"))))
    assert [row["Giá trị bán được"] for row in rows[:3]] == ["179000000"] * 3
    wrong = staff("auditor").get("/staff/report?first_day=2/2/2026&last_day=1/1/2026")
    assert list(wrong.errors()) == ["last_day"]
