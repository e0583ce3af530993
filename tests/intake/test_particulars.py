"""Names that papers cannot print, telephone numbers, and what the first release let through."""

from datetime import date

import pytest

from tests.support.papers import text_of
from tests.support.people import applicant as typed_applicant
from tests.support.sales import accept, applicant, application, refused, registering
from webapp.actions.acts import INVESTOR, perform
from webapp.actions.intake import requests
from webapp.actions.permits import Act
from webapp.documents.document import Document
from webapp.documents.layout.pages import Pages
from webapp.documents.layout.type import GAP, Face
from webapp.rules.particulars import doubts, faults
from webapp.vietnamese.text import unprintable_letters

OLD = {"name": "Kim 김민수", "phone": "--------", "email": "=?utf-8?q??=@example.com"}


@pytest.mark.parametrize(
    ("phone", "is_refused", "is_doubted"),
    [
        ("(+84) 912 345 678", False, False),
        ("024.3936.0750", False, False),
        ("+82 10-2345-6789", False, False),
        ("01681234567", False, True),
        ("12345678", False, True),
        ("--------", True, True),
        ("0912 34", True, True),
        ("không có", True, True),
    ],
)
def test_a_number_is_refused_only_if_it_cannot_be_one(phone, is_refused, is_doubted):
    who = application(1, phone=phone).who
    assert ("phone" in faults(who, date.max), "phone" in dict(doubts(who))) == (
        is_refused,
        is_doubted,
    )


@pytest.mark.parametrize(("language", "field"), [("en", "telephone"), ("vi", "số điện thoại")])
def test_the_desk_is_told_which_number_is_unknown(language, field, site, staff):
    sale = registering()
    registration = applicant(sale, 1)
    with perform(Act.APPLY, INVESTOR, registration):
        registration.party.assign(application(1, phone="12345678").who.columns())
    desk = staff("desk")
    desk.client.set_cookie("language", language)
    (warning,) = desk.get("/staff/investors/1").soup.select("p.banner.busy")
    assert field in warning.text


@pytest.mark.parametrize("name", ["王小明", "やまだ Taro", "Kim 김민수", "สมชาย"])
def test_the_form_asks_for_the_latin_spelling(name, site, visitor):
    registering()
    page = visitor.get("/offerings/1/register").submit(**typed_applicant() | {"name": name})
    assert "Use the Latin spelling, as a passport has it" in page.errors()["name"]


def test_what_is_stored_is_accepted_and_amended_but_not_typed_anew(sqlite_store):
    sale = registering()
    registration = applicant(sale, 1)
    with perform(Act.APPLY, INVESTOR, registration):
        registration.party.assign(application(1, **OLD).who.columns())
    accept(sale, registration)
    with refused("Enter a telephone number"):
        requests.ask_to_amend(INVESTOR, registration, application(1, **OLD | {"phone": "-" * 9}))
    requests.grant(
        sale.desk, requests.ask_to_amend(INVESTOR, registration, application(1, 2000, **OLD))
    )
    assert registration.lots == 2000


def test_a_letter_that_cannot_be_printed_leaves_a_mark_and_a_note():
    pages = Pages("", "")
    pages.fields(("Tên", "Kim 김민수"))
    pages.paragraph("Иван 王")
    pages.end_paper()
    text = text_of(Document("a.pdf", "application/pdf", pages.pdf.content()))
    assert f"Kim {GAP * 3} Иван {GAP} {GAP}: ký tự không in được" in text


@pytest.mark.parametrize("face", Face)
def test_every_letter_that_is_let_through_is_printed(face):
    letters = "".join(filter(str.isalpha, map(chr, range(0x10000))))
    passed = "".join(letter for letter in letters if not unprintable_letters(letter))
    assert GAP not in "".join(line.text for line in face.wrap(passed, 10**6))
