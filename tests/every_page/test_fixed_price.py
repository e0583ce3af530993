"""A sale at a fixed price speaks of no slip, box, clerk or session, on any page or paper."""

import re

import pytest

from tests.every_page.test_fuzzing import all_powerful
from tests.support.pages import Visitor
from tests.support.sales import pay, registration_of
from tests.support.subscriptions import A_BANK, subscription
from webapp.rules.timetable import Step

FOREIGN_WORDS = {
    "en": r"\b(slips?|(?<!ticks a )box(es)?|clerks?|session|"
    r"(?<!window )envelopes?|auction|reserve)\b",
    "vi": r"(?<!cổ )(?<!hòm )phiếu(?! thu)|(?<!hòm phiếu )phiên(?! bản)|"
    r"phong bì(?! có cửa)|đấu giá|khởi điểm",
}
OF_THE_SALE = re.compile(r"/offerings/1\b|/investors/1\b|/status/1\b|/issued/|/staff/papers/")
# The terms' form offers what other kinds of sale do, and staff are listed with their site's roles.
NOT_READ = re.compile(r"\?|docx|articles/|/terms$|appointments/new")


def strays(visitor, start, language, seen):
    """Follow the sale's links, and yield each stray word with what stands around it."""
    waiting = [start]
    while waiting:
        page = visitor.get(url := waiting.pop()).finished()
        assert page.status < 500, url
        is_pdf = page.response.mimetype == "application/pdf"
        if not (is_pdf or page.response.mimetype == "text/html"):
            continue
        text = page.readable if is_pdf else page.text
        for found in re.finditer(FOREIGN_WORDS["vi" if is_pdf else language], text, re.IGNORECASE):
            yield text[max(found.start() - 30, 0) : found.end() + 20], page.path
        links = set() if is_pdf else {link.partition("#")[0] for link in page.links()}
        new = {it for it in links - seen if OF_THE_SALE.search(it) and not NOT_READ.search(it)}
        seen |= new
        waiting += new


@pytest.mark.parametrize("language", FOREIGN_WORDS)
def test_no_page_or_paper_has_the_words_of_an_auction(site, language):
    sale = subscription(400, 400, 400, with_agent=True, escrow=True, demand_shown=True, **A_BANK)
    staff, investor, found = all_powerful(site), Visitor(site, language), {}
    staff.client.set_cookie("language", language)

    def look():
        for visitor, start in ((staff, "/staff/offerings/1"), (investor, "/status/1")):
            found.update(strays(visitor, start, language, set()))

    sale.register()
    typed = {"reference": registration_of(sale, 1).reference, "key": sale.key_of(sale.investors[0])}
    investor.get("/status").submit(**typed)
    look()
    sale.reach(Step.SESSION)
    look()
    sale.open()
    look()
    sale.publish()
    pay(sale, registration_of(sale, 1), 2_930_000)
    sale.settle()
    look()
    assert not found, "\n".join(f"{path}: {text}" for text, path in found.items())
