"""The languages of the interface."""

from flask_babel import get_translations

from webapp.messages import spell

LANGUAGES = {"vi": "Tiếng Việt", "en": "English"}
DEFAULT_LANGUAGE = "vi"


def say(value: object) -> str:
    """A message, label, number or date, in the current language."""
    return spell(value, _translate)


def _translate(text: str) -> str:
    return get_translations().gettext(text)
