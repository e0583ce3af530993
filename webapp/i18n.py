"""The languages of the interface."""

from functools import cache

from flask import g, has_app_context
from flask_babel import get_locale, get_translations

from webapp.messages import Translate, spell
from webapp.rules.terms import Goods
from webapp.rules.vocabulary import USUAL, Vocabulary

LANGUAGES = {"vi": "Tiếng Việt", "en": "English"}
DEFAULT_LANGUAGE = "vi"
_ABOUT_NO_SALE = {goods.label for goods in Goods}


def say(value: object, vocabulary: Vocabulary | None = None) -> str:
    """A message, label, number or date, in the current language."""
    return spell(value, lambda text: translator(vocabulary)(text))


def translator(vocabulary: Vocabulary | None = None) -> Translate:
    """For the current language, in the words of this page's offering unless others are given."""
    if vocabulary is None and has_app_context() and (offering := g.get("offering")):
        vocabulary = offering.vocabulary
    return _translator(getattr(get_locale(), "language", ""), vocabulary or USUAL)


@cache
def _translator(current: str, vocabulary: Vocabulary) -> Translate:
    catalogue = get_translations()

    @cache
    def translate(text: str) -> str:
        translated = catalogue.gettext(text)
        return translated if text in _ABOUT_NO_SALE else vocabulary.word(translated)

    return translate
