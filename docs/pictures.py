"""Take the manual's pictures from the demo: `make pictures`."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

FOLDER = Path(__file__).with_suffix("")
HAPRO, BUT_SON = "/staff/offerings/2", "/staff/offerings/3"
MAIN_SCREENS = {
    "admin": "/staff/members",
    "organiser": BUT_SON,
    "vetting": "/staff/offerings/1/dossiers",
    "desk": f"{BUT_SON}/walk-in",
    "clerk1": f"{HAPRO}/entry",
    "council": f"{HAPRO}/session",
    "cashier": f"{BUT_SON}/money",
    "auditor": "/staff/journal",
}


@contextmanager
def demo(*arguments: str) -> Iterator[str]:
    """It gives what the demo prints: its address, sign-ins and room links."""
    command = [sys.executable, "-m", "webapp", "demo", "--port", "0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        assert server.stdout
        try:
            printed = ""
            while "Ctrl+C" not in printed:
                printed += next(server.stdout)
            yield printed
        finally:
            server.terminate()


def after(label: str, printed: str) -> str:
    found = re.search(rf"{label} +(\S+)", printed)
    assert found, label
    return found[1]


def take(page: Page, url: str, name: str) -> None:
    answer = page.goto(url)
    assert answer and answer.ok, url
    page.evaluate("document.fonts.ready")
    page.screenshot(path=FOLDER / f"{name}.png")


def take_all(browser: Browser) -> None:
    with demo() as printed:
        for username, url in MAIN_SCREENS.items():
            site = after("is at", printed)
            page = browser.new_page(base_url=site, viewport={"width": 1180, "height": 740})
            page.goto("/staff/sign-in")
            page.fill("#username", username)
            page.fill("#password", after(f"  {username}", printed))
            with page.expect_navigation():
                page.keyboard.press("Enter")
            if username == "clerk1":
                page.goto(url)
                page.keyboard.type(after("  Slip", printed.partition(HAPRO)[2]))
                page.keyboard.press("Enter")
                page.wait_for_timeout(1000)
                page.keyboard.type("13500")
                page.wait_for_timeout(1000)
                page.screenshot(path=FOLDER / "clerk1.png")
            else:
                take(page, url, username)
    with demo("--until", "published") as printed:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        take(page, after("Room screen:", printed), "projector")


if __name__ == "__main__":
    with sync_playwright() as playwright:
        take_all(playwright.chromium.launch(executable_path=shutil.which("chromium")))
