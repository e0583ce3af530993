"""The check that the test client makes of every page."""

import pytest

from tests.support.markup import check_well_formed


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
        check_well_formed(html)
