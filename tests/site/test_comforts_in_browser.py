"""What every page's script does: copying, and changing the language. And a browser too old."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers import PHONE, click, fill, submit
from tests.support.people import applicant
from tests.support.sales import registering

REFUSE_CLIPBOARD = "navigator.clipboard.writeText = () => Promise.reject(new Error('denied'));"


@pytest.fixture
def phone(sqlite_store, on_sqlite, start_server, browse):
    registering()
    page = browse(start_server("serve", on_sqlite), PHONE, permissions=["clipboard-read"])
    page.goto("/offerings/1/register")
    return page


def test_a_half_filled_form_survives_a_change_of_language(phone):
    fill(
        phone, kind="organisation", name="Công ty Ví Dụ", representative="Lê Văn Thử", consent=True
    )
    click(phone, "Tiếng Việt")
    expect(phone.locator("html")).to_have_attribute("lang", "vi")
    expect(phone.get_by_label("Người đại diện", exact=True)).to_have_value("Lê Văn Thử")
    expect(phone.locator("#representative")).to_be_visible()
    expect(phone.locator("#consent")).to_be_checked()
    assert "Thử" not in phone.evaluate("JSON.stringify(sessionStorage)")


def test_copying_works_without_the_clipboard_or_says_that_it_has_not(phone):
    phone.add_init_script(REFUSE_CLIPBOARD)
    submit(phone, **applicant())
    button = phone.locator("[data-copy]").first
    plain = phone.locator(f"#{button.get_attribute('data-copy')}").get_attribute("data-plain")
    button.click()
    expect(button).to_have_text("Copied")
    assert phone.evaluate("navigator.clipboard.readText()") == plain
    phone.evaluate("() => { document.execCommand = () => false; }")
    button.click()
    expect(button).to_contain_text("Not copied")


def test_only_a_browser_that_is_too_old_is_told_so(phone):
    def as_an_old_browser(route):
        route.fulfill(
            content_type="text/css", body=route.fetch().text().replace(":has(", ":unknown(")
        )

    expect(phone.get_by_text("This browser is too old")).to_be_hidden()
    phone.route("**/site.css*", as_an_old_browser)
    phone.reload()
    expect(phone.get_by_text("This browser is too old")).to_be_visible()
