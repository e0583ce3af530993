"""“Check my slip” agrees with the rules, and keeps the price to itself."""

import json

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from playwright.sync_api import expect

from tests.rules.strategies import later_terms, lines, quick, terms
from tests.support.browsers import PHONE, check_accessible, click
from tests.support.sales import registering
from webapp.rules.judging import judge
from webapp.rules.record import Line, Paper
from webapp.settings import ASSETS
from webapp.vietnamese.numbers import read_number
from webapp.vietnamese.words import write_dong
from webapp.web.intake.slip_check import for_the_script

_KEPT = "[{ ...sessionStorage }, history.state]"
_JUDGE = """text => {
  const exact = (_, value) => (typeof value === "string" ? BigInt(value) : value);
  const [terms, registered, lines] = JSON.parse(text, exact);
  const { violations, isVoid, forfeit, cost } = judgeSlip(terms, registered, lines);
  return [violations, isVoid, String(forfeit), String(cost)];
}"""


def test_the_script_agrees_with_python_on_random_inputs(chromium):
    page = chromium.new_page()
    page.add_script_tag(path=ASSETS / "static/slip-rules.js")
    many = settings(quick, max_examples=400, suppress_health_check=list(HealthCheck))

    @many
    @given(st.data(), terms() | later_terms(rebid=False) | later_terms(rebid=True))
    def judges_alike(data, terms):
        written = [Line(*each[:2]) for each in data.draw(st.lists(lines(terms), max_size=4))]
        lots = sum(each.quantity or 0 for each in written)
        registered = max(lots + data.draw(st.sampled_from([0, 0, terms.quantity_step, -1])), 1)
        verdict = judge(terms, registered, Paper(tuple(written)))
        cost = sum(terms.cost_of(shares, price) for price, shares in verdict.bids)
        forfeit = terms.deposit_for(verdict.forfeited_shares)
        typed = [
            [None if number is None else str(number) for number in each[:2]] for each in written
        ]
        sent = json.dumps([for_the_script(terms, terms), str(registered), typed])
        assert page.evaluate(_JUDGE, sent) == [
            list(verdict.violations),
            not verdict.bids,
            str(forfeit),
            str(cost),
        ]

    @many
    @given(st.integers(0, 10**18 - 1) | st.text("00125", min_size=1, max_size=16).map(int))
    def spells_alike(number):
        assert page.evaluate("text => writeDong(BigInt(text))", str(number)) == write_dong(number)

    @many
    @given(st.text("0159.., ", max_size=12))
    def reads_no_other_number(text):
        if read := page.evaluate("text => readNumber(text)?.toString()", text):
            assert int(read) == read_number(text)

    judges_alike(), spells_alike(), reads_no_other_number()
    page.close()


def test_typing_a_price_makes_no_request_and_stores_nothing(
    sqlite_store, on_sqlite, start_server, browse
):
    registering()
    server = start_server("serve", on_sqlite)
    phone = browse(server, PHONE)
    phone.goto("/offerings/1")
    click(phone, "Check my slip")
    phone.wait_for_load_state("networkidle")
    before, url, requests = phone.context.storage_state(indexed_db=True), phone.url, []
    kept = phone.evaluate(_KEPT)
    phone.on("request", requests.append)
    for name, value in (("registered", "1000"), ("quantity-1", "1.000"), ("price-1", "41.750")):
        phone.locator(f"#{name}").press_sequentially(value)
    check = phone.locator("#check")
    expect(check.get_by_text("A price is off the price step")).to_be_visible()
    expect(check.locator("[data-sum=forfeit]")).to_have_text("3.500.000")
    phone.fill("#price-1", "41700")
    phone.keyboard.press("Enter")
    expect(check.get_by_text("These figures are valid.")).to_be_visible()
    expect(check).to_contain_text("Bốn mươi mốt nghìn bảy trăm đồng")
    expect(check.locator("[data-sum=cost]")).to_have_text("41.700.000")
    phone.fill("#price-1", "417000")
    expect(check.get_by_text("Count its zeros")).to_be_visible()
    for registered, told in (("", "Enter the quantity that"), ("9000000", "more than is offered")):
        phone.fill("#registered", registered)
        expect(check.get_by_text(told)).to_be_visible()
        expect(check.get_by_text("These figures are valid.")).to_be_hidden()
    assert (requests, phone.url, phone.context.storage_state(indexed_db=True)) == ([], url, before)
    assert phone.evaluate(_KEPT) == kept
    assert phone.locator("form").count() == 0
    assert phone.locator("input:not([autocomplete=off]), input[name]").count() == 0
    check_accessible(phone)

    plain = browse(server, PHONE, java_script_enabled=False)
    plain.goto(url)
    expect(plain.locator("#check")).to_be_hidden()
    expect(plain.locator("main")).to_contain_text("35.000 đồng a share")
