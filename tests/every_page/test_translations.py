"""Every sentence of the interface has its Vietnamese. `make messages` lists the new ones."""

import re
from pathlib import Path

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po

from tests.support.pages import Visitor

ROOT = Path(__file__).parents[2]
KEYWORDS = DEFAULT_KEYWORDS | dict.fromkeys(["N_", "Message", "Caution", "Refused"])
KEYWORDS |= {"Plural": (1, 2)}


def plural_of(forms):
    return forms if isinstance(forms, str) else next(filter(None, reversed(forms)), "")


@pytest.fixture(scope="module")
def catalogue():
    with (ROOT / "webapp/translations/vi/LC_MESSAGES/messages.po").open("rb") as file:
        return {
            plural_of(message.id): plural_of(message.string)
            for message in read_po(file)
            if message.id
        }


def test_the_catalogue_holds_exactly_the_sentences_in_use_all_translated(catalogue):
    used = {
        plural_of(found[2])
        for folder, method in (
            ("webapp", ("**.py", "python")),
            ("templates", ("**.html", "jinja2")),
        )
        for found in extract_from_dir(ROOT / folder, [method], keywords=KEYWORDS)
    }
    assert used - {english for english, vietnamese in catalogue.items() if vietnamese} == set()
    assert set(catalogue) - used == set()


def test_translations_keep_their_placeholders(catalogue):
    def places(text):
        return set(re.findall(r"%\(\w+\)s|%%|%", text))

    assert [each for each in catalogue.items() if places(each[0]) != places(each[1])] == []


def test_pages_are_vietnamese_until_the_switch_is_used(site):
    visitor = Visitor(site)
    visitor.client.delete_cookie("language")
    page = visitor.get("/status", headers={"Accept-Language": "en"})
    assert (page.soup.html["lang"], "Reference" in page.text) == ("vi", False)
    page = visitor.get(page.soup.select_one("a[lang=en]")["href"])
    assert (page.path, page.soup.h1.text) == ("/status", "Look up your application")
