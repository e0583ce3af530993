"""The languages of the interface."""

from functools import lru_cache, partial

from flask import g, has_app_context
from flask_babel import get_locale, get_translations

from webapp.messages import spell
from webapp.rules.terms import Goods
from webapp.rules.vocabulary import Vocabulary

LANGUAGES = {"vi": "Tiếng Việt", "en": "English"}
DEFAULT_LANGUAGE = "vi"
_ABOUT_NO_SALE = {goods.label for goods in Goods}


def say(value: object, vocabulary: Vocabulary | None = None) -> str:
    """A message, label, number or date, in the current language."""
    return spell(value, partial(translate, vocabulary=vocabulary) if vocabulary else translate)


def translate(text: str, vocabulary: Vocabulary | None = None) -> str:
    """In the words of the offering whose page this is, unless others are given."""
    translated = _in_language(getattr(get_locale(), "language", ""), text)
    if vocabulary is None and has_app_context() and (offering := g.get("offering")):
        vocabulary = offering.vocabulary
    return vocabulary.word(translated) if vocabulary and text not in _ABOUT_NO_SALE else translated


@lru_cache(maxsize=8192)
def _in_language(current: str, text: str) -> str:
    return get_translations().gettext(text)
