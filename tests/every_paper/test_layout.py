import unicodedata
from functools import partial

from hypothesis import given
from hypothesis import strategies as st

from tests.support.papers import pages_of
from webapp.documents.document import Document
from webapp.documents.layout.outline import Column
from webapp.documents.layout.pages import Pages
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import Face


def printed(draw):
    pages = Pages("Thử", "Thử")
    pages.on_one_page(lambda: draw(pages))
    return pages_of(Document("test.pdf", "application/pdf", pages.pdf.content()))


@given(st.text("aiWệ0 ", max_size=120), st.integers(2, 30))
def test_wrapping_loses_nothing_and_overruns_nothing(text, room):
    for lines in (Face.BOLD.wrap(text, room), Face.BOLD.balance(text, room)):
        assert "".join(line.text for line in lines).replace(" ", "") == text.replace(" ", "")
        assert all(Face.BOLD.width(line.text) <= room + 1e-9 for line in lines)


def test_decomposed_letters_are_printed_composed():
    name = unicodedata.normalize("NFD", "Nguyễn Thị Hường")
    assert printed(lambda pages: pages.paragraph(name)) == ["Nguyễn Thị Hường"]


def test_more_letters_than_one_embedded_font_holds():
    letters = [chr(code) for code in (*range(0x1EA0, 0x1EFA), *range(0x410, 0x450))]
    text = " ".join(letters + [chr(code) for code in range(0x100, 0x130)])
    assert printed(lambda pages: pages.paragraph(text)) == [text]


def test_a_long_table_repeats_its_header_and_pages_after_the_first_are_numbered():
    rows = [(f"dòng {number}.",) for number in range(100)]
    pages = printed(lambda pages: Table(pages, Column("Tiêu đề")).draw(rows))
    assert all(page.startswith("Tiêu đề") for page in pages)
    assert [page.rpartition(".")[2] for page in pages] == ["", " 2", " 3", " 4"]
    assert all(" ".join(pages).count(text) == 1 for (text,) in rows)


def test_a_cell_taller_than_a_page_carries_on():
    pages = printed(lambda pages: Table(pages, Column("Lý do")).draw([("chữ " * 3000,)]))
    assert len(pages) > 1
    assert " ".join(pages).count("chữ") == 3000


def test_two_rows_of_signatures_share_a_page_with_the_closing_words_wherever_the_text_ends():
    def minutes(pages, lines):
        for _ in range(lines):
            pages.line("Nội dung")
        pages.signatures(("Chủ tịch", "Ký"), after="Đã thông qua.", names=["A"], is_followed=True)
        pages.signatures(("Người chứng kiến\nkiểm tra niêm phong", "Ký"), names=["B"])

    for lines in range(15, 45):
        last = printed(partial(minutes, lines=lines))[-1]
        assert "Đã thông qua." in last and "NGƯỜI CHỨNG KIẾN" in last
