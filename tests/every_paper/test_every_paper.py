"""What must hold of all papers alike."""

import re
import unicodedata
from collections import Counter

import pypdfium2
import pytest

from tests.every_paper.paper_trail import every_paper
from tests.support.databases import inside, staffed
from tests.support.papers import pages_of, text_of
from tests.support.sales import record_of
from webapp.documents.layout.pages import MARGIN, MEASURE
from webapp.headless import create_headless_app
from webapp.rules.terms import Method
from webapp.settings import Settings

FILLER = " Công ty Trách nhiệm hữu hạn Đầu tư và Phát triển" * 4
PRICE = 900 * 10**12


def marked_up(field):
    return f"<b>{field}</b>&amp;(\\){{0}}"


def longest(field):
    return (marked_up(field) + FILLER)[:199] + "."


@pytest.fixture(scope="module")
def papers(tmp_path_factory):
    """Of a sale with 200 characters and markup in every text field, and sums of 15 digits."""
    lot = {"shares_offered": 9 * 10**9, "lot_size": 9 * 10**9, "reserve_price": 10**5}
    record = record_of((PRICE, 1), (PRICE, 1), (5, 1), method=Method.LOT, foreign_cap=None, **lot)
    with inside(create_headless_app(staffed(Settings(tmp_path_factory.mktemp("papers"))))):
        return every_paper(record, longest)


@pytest.mark.parametrize(
    ("paper", "fields"),
    [
        ("application", "organiser company name address id_issued_by bank_name"),
        ("power of attorney", "name address"),
        ("request cancel", "name reason"),
        ("slip", "organiser company name address id_issued_by bank_name"),
        ("envelope receipt", "name"),
        ("supplement letter", "name address wanted"),
        ("invitations", "name venue office"),
        ("result letters", "name address"),
        ("minutes", "owner venue legal_basis attendees remarks objector objection answer"),
        ("report final", "owner"),
        ("agent's statement", "note"),
    ],
)
def test_markup_stays_text(papers, paper, fields):
    text = text_of(papers[paper])
    assert [field for field in fields.split() if marked_up(field) not in text] == []


def test_a_rehearsal_is_marked_on_every_page(papers):
    assert all("DIỄN TẬP" in page for paper in papers.values() for page in pages_of(paper))


def test_no_letter_leaves_the_margins(papers):
    for name, paper in papers.items():
        for page in pypdfium2.PdfDocument(paper.content):
            for mark in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT]):
                left, bottom, right, _ = mark.get_bounds()
                assert MARGIN - 2 < left < right < MARGIN + MEASURE + 2, name
                assert bottom > 25, name


def test_each_method_has_its_own_noun(papers):
    for name, paper in papers.items():
        text = text_of(paper).lower()
        assert "chào bán cạnh tranh" in text or "english" in name, name
        assert not re.search("đấu giá|thỏa thuận", text), name
        assert unicodedata.is_normalized("NFC", text)


def test_slips_keep_to_one_page_each(papers):
    assert len(pages_of(papers["slips"])) == 3


@pytest.mark.parametrize("name", ["notice", "minutes", "result letter", "approval letter"])
def test_official_papers_have_body_text_of_13_points_and_page_numbers_at_the_top(papers, name):
    sizes = Counter()
    for number, page in enumerate(pypdfium2.PdfDocument(papers[name].content), 1):
        text = page.get_textpage()
        top_centre = text.get_text_bounded(280, 785, 360, 810).strip()
        assert top_centre == (str(number) if number > 1 else "")
        marks = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
        for mark in marks:
            left, _, right, _ = mark.get_bounds()
            sizes[round(mark.get_matrix().a, 1)] += right - left
    assert sizes.most_common(1)[0][0] == 13


def test_sums_of_fifteen_digits_are_whole(papers):
    assert "4.500.000.000 900.000.000.000.000" in text_of(papers["minutes"])
    assert "Chín mươi nghìn tỷ đồng" in text_of(papers["slip"])


def test_the_public_notice_names_no_investor(papers):
    assert marked_up("name") not in text_of(papers["notice"])
