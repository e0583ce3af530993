"""Real Chromium. Every page fails its test on a script error or a request to another host."""

import re
import shutil
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import TimeoutError, expect, sync_playwright

PHONE, DESKTOP, PROJECTOR = (360, 740), (1366, 900), (1920, 1080)
# The headless shell is Chromium without its windows, and takes about a third less time.
_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# Takes away what the oldest supported browsers lack.
AN_OLDER_BROWSER = """
delete AbortSignal.timeout;
delete Element.prototype.checkVisibility;
delete Element.prototype.ariaRequired;
"""

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def chromium():
    found = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if not found:
        pytest.skip("there is no chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=_QUIET)
        yield browser
        browser.close()


@pytest.fixture
def browse(chromium):
    """`browse(server)` opens a browser of its own, with its own cookies."""
    contexts, faults = [], []

    def open_page(server, size=DESKTOP, language="en", **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        context = chromium.new_context(base_url=server.url, viewport=viewport, **options)
        contexts.append(context)
        context.add_cookies([{"name": "language", "value": language, "url": server.url}])
        context.on("request", check_host)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", check_policy)
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    def check_host(request):
        if urlsplit(request.url).hostname != "127.0.0.1":
            faults.append(request.url)

    def check_policy(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


def sign_in(page, username, password):
    page.goto("/staff/sign-in")
    submit(page, username=username, password=password)
    return page


def fill(page, **values):
    """`True` ticks every box of a name; a dict is a file."""
    for name, value in values.items():
        fields = page.locator(f"#form [name={name}]")
        kind = fields.first.evaluate("field => field.type")
        if value is True:
            for box in fields.all():
                box.check()
        elif kind in ("radio", "checkbox"):
            for each in value if isinstance(value, list) else [value]:
                page.check(f"#form [name={name}][value='{each}']")
        elif kind == "select-one":
            fields.select_option(label=value)
        elif kind == "file":
            fields.set_input_files(value)
        else:
            fields.fill(str(value))


def submit(page, **values):
    """Fill in the page's form and send it, expecting it to be accepted."""
    fill(page, **values)
    try:
        with page.expect_navigation(timeout=30_000):
            page.click("#form > .actions > button")
    except TimeoutError:
        raise AssertionError(page.inner_text("main")) from None


def click(page, label):
    """Follow the link, or press the button, that says `label`, and wait for the next page."""
    target = page.locator("a, button").filter(has_text=re.compile(rf"^\s*{re.escape(label)}\s*$"))
    with page.expect_navigation():
        target.first.click()


def download(page, label):
    with page.expect_download() as downloading:
        page.locator("a").filter(has_text=label).first.click()
    return downloading.value.path().read_bytes()


def check_accessible(page):
    """No axe finding, and nothing wider than the screen."""
    results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
    assert not results.violations_count, f"{page.url}\n{results.generate_report()}"
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def key_slip(page, serial, *values):
    """As a scanner and a clerk would: each value, then Enter."""
    for value in (serial, *values):
        page.keyboard.type(str(value))
        page.keyboard.press("Enter")
