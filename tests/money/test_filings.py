"""The papers after a sale: ownership, the depository and the securities commission."""

import pytest

from tests.support.papers import pages_of
from tests.support.regulations import issued
from tests.support.sales import close, pay, refused, registration_of, three_bids
from webapp.documents.money.ownership import confirmations
from webapp.rules.timetable import Step
from webapp.store.issued_papers import PaperKind


@pytest.fixture
def sale(sqlite_store):
    """The first winner has paid for 1,000 shares, and the second for nothing."""
    sale = three_bids("published")
    sale.reach(Step.PAYMENT_OPENS)
    pay(sale, registration_of(sale, 1), 36_500_000)
    return sale


def test_only_who_has_paid_is_confirmed_and_only_once_payments_close(sale):
    with refused("Nobody in this range has paid in full"):
        confirmations(sale.offering, None, range(1, 4)).pdf()
    close(sale)
    [page] = pages_of(confirmations(sale.offering, None, range(1, 4)).pdf())
    assert registration_of(sale, 1).party.name in page
    assert "1.000 cổ phần" in page
    assert "40.000.000" in page


def test_closing_issues_the_letter_and_the_report_with_what_was_paid_for(sale):
    close(sale)
    for kind in (PaperKind.TO_DEPOSITORY, PaperKind.TO_COMMISSION):
        [paper] = issued(sale.offering, kind)
        assert "1 nhà đầu tư, 1.000 cổ phần" in paper
        assert "40.000.000" in paper
    [totals] = issued(sale.offering, PaperKind.TOTALS)
    assert '["Tổng cộng",3,3000]' in totals
