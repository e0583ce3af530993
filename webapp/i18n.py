"""The languages of the interface."""

from functools import cache
from gettext import NullTranslations

from flask import g, has_app_context
from flask_babel import get_locale, get_translations

from webapp.messages import spell
from webapp.rules.terms import Goods
from webapp.rules.vocabulary import USUAL, Vocabulary

LANGUAGES = {"vi": "Tiếng Việt", "en": "English"}
DEFAULT_LANGUAGE = "vi"
_ABOUT_NO_SALE = {goods.label for goods in Goods}


def say(value: object, vocabulary: Vocabulary | None = None) -> str:
    """Write a message, label, number or date in the current language."""
    return spell(value, translator(vocabulary))


def translator(vocabulary: Vocabulary | None = None) -> NullTranslations:
    """Give the current language, in the words of this page's offering unless others are given."""
    if vocabulary is None and has_app_context() and (offering := g.get("offering")):
        vocabulary = offering.vocabulary
    return _translator(getattr(get_locale(), "language", ""), vocabulary or USUAL)


class _InTheSalesWords(NullTranslations):
    """A catalogue whose sentences have a sale's own words swapped in."""

    def __init__(self, catalogue: NullTranslations, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.catalogue, self.vocabulary = catalogue, vocabulary

    def gettext(self, message: str) -> str:
        translated = self.catalogue.gettext(message)
        return translated if message in _ABOUT_NO_SALE else self.vocabulary.word(translated)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self.vocabulary.word(self.catalogue.ngettext(msgid1, msgid2, n))


@cache
def _translator(language: str, vocabulary: Vocabulary) -> NullTranslations:
    return _InTheSalesWords(get_translations(), vocabulary)
