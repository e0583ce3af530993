"""The number formats that show more than a cell's value: leading zeros, or a foreign currency."""

import re
from collections.abc import Callable

from webapp.imports.vocabulary import foreign_currency

Display = Callable[[float], str | None]

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')
_PADDED = re.compile(r'(?P<prefix>"0+"|(?:\\0)+|0+(?=#))?(?P<places>[0#](?:[0# -]|\\[ .-])*)')


def display_of(code: str) -> Display | None:
    """Return a function that shows a number as the Excel format `code` does.

    Return None for a format that adds neither leading zeros nor a foreign currency.
    """
    code = code.partition(";")[0]
    literals = _LITERAL.sub(lambda found: f" {''.join(found.groups(''))} ", code)
    if currency := foreign_currency(literals):
        return lambda number: f"{number:.15g} {currency}"
    if not (padded := _PADDED.fullmatch(code)):
        return None
    prefix, width = (padded["prefix"] or "").count("0"), padded["places"].count("0")
    if not prefix and width < 2:
        return None

    def display(number: float) -> str | None:
        is_digits = 0 <= number < 10**15 and number == int(number)  # Excel keeps 15 digits
        text = "0" * prefix + f"{number:.0f}".zfill(width)
        return text if is_digits and text.startswith("0") else None

    return display
