"""Follow every link that each role is shown, at every stage."""

import re

import pytest

from tests.support.pages import signed_in
from tests.support.sales import example, rehearse
from webapp.demo import show

ROLES = (
    "admin",
    "organiser",
    "vetting",
    "desk",
    "agent",
    "clerk1",
    "council",
    "cashier",
    "auditor",
)


def crawl(visitor, start):
    """Each kind of page for each offering, but not once for every investor."""
    seen, queue = set(), [start]
    while queue:
        url = queue.pop()
        kind = re.sub(r"(?<!offerings/)\b\d+", "N", url)
        if kind not in seen and not re.match(r"/language/|/staff/journal/export", url):
            seen.add(kind)
            page = visitor.get(url)
            yield page
            queue += sorted(page.links())


def check_links(site, language):
    starts = [(signed_in(site, name, language), "/staff/") for name in ROLES]
    found = [(it.url, it.status) for visitor, start in starts for it in crawl(visitor, start)]
    assert len(found) > 100
    assert {url: status for url, status in found if status != 200} == {}


def test_no_link_is_a_dead_end_before_the_result(site):
    with site.test_request_context():
        show.put_on(None, "", None)
    check_links(site, "vi")


@pytest.mark.parametrize(
    ("name", "until"),
    [
        ("every-violation", "slips-in"),
        ("every-violation", "published"),
        ("public-part-payment", "settled"),
        ("lot-one-slip", "published"),
    ],
)
def test_no_link_is_a_dead_end_later(site, name, until):
    rehearse(example(name), until, with_agent=True)
    check_links(site, "vi")
