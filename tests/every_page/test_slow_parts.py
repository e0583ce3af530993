"""A large sale's slow pages go out at once, and the browser then fetches their figures."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers import check_accessible, sign_in
from tests.support.databases import count_as_large
from tests.support.reviews import review
from tests.support.sales import load_statement, record_of, rehearse, three_bids
from webapp.demo import cast
from webapp.store.queries.size import LARGE

BROWSER = {"Accept": "text/html,*/*;q=0.8"}


@pytest.mark.parametrize(
    ("who", "url"),
    [
        ("cashier", "/staff/offerings/1/close"),
        ("cashier", "/staff/accounts"),
        ("cashier", "/staff/accounts/1"),
        ("council", "/staff/offerings/1/review"),
    ],
)
def test_the_part_that_comes_later_is_the_one_that_was_left_out(staff, monkeypatch, who, url):
    sale = three_bids("published")
    load_statement(sale, (sale.offering.now(), 500, "lai"))
    if who == "council":
        review(sale)
    whole = staff(who).get(url, headers=BROWSER)
    assert not whole.soup.select("progress")

    count_as_large(monkeypatch)
    first = staff(who).get(url, headers=BROWSER)
    assert (first.status, bool(first.soup.select("#figures progress"))) == (200, True)
    assert not first.soup.select("#form")
    part = staff(who).get(url, headers={"HX-Request": "true", "HX-Target": "figures"})
    assert part.text.split() == whole.soup.select_one("#figures").get_text(" ").split()
    assert staff(who).get(f"{url}?whole=1", headers=BROWSER).text == whole.text
    assert staff(who).get(url).text == whole.text  # a program, which does not ask for HTML


def test_a_browser_fetches_the_closing_figures(sqlite_store, on_sqlite, start_server, browse):
    rehearse(record_of(*[(40_000, 100)] * (LARGE + 1)), "published")
    cashier = sign_in(browse(start_server("serve", on_sqlite)), "cashier", cast.password())
    assert "<progress" in cashier.goto("/staff/offerings/1/close").text()
    expect(cashier.locator("#figures .tiles")).to_contain_text("Shares kept")
    expect(cashier.locator("#form button")).to_have_text("Close payments")
    check_accessible(cashier)
