"""The check that the test client makes of every page."""

import pytest
from bs4 import BeautifulSoup

from tests.support.markup import read_markup
from tests.support.sales import three_bids


@pytest.mark.parametrize(
    "html",
    [
        '<div data-helddata-notice="1"></div>',
        '<div id="a"class="b"></div>',
        '<div id="a" id="b"></div>',
        '<div id="a></div><p></p>',
        "<div><p></div></p>",
        "<div>",
    ],
)
def test_malformed_html_is_refused(html):
    with pytest.raises(AssertionError):
        read_markup(html)


def test_a_page_is_read_as_a_full_parser_reads_it(staff):
    three_bids("slips-in")
    for who, url in (("clerk1", "entry"), ("council", "session"), ("organiser", "regulation")):
        page = staff(who).get(f"/staff/offerings/1/{url}")
        assert page.status == 200
        assert page.text.split() == page.soup.get_text(" ").split()
        parsed = BeautifulSoup(page.html, "html.parser", multi_valued_attributes=None)
        assert page.tags == [(tag.name, tag.attrs) for tag in parsed.find_all(True)]
