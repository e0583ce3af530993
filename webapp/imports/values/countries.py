"""Countries, as people, ISO 3166 and the depository write them."""

import re
from functools import cache, lru_cache

from webapp.imports.vocabulary import phrases, plain_words

_VIETNAM = phrases("viet nam, vietnam, vietnamese, vn, vnm, v nam")
_VIETNAM_ANYWHERE = re.compile(rf"\b(?:{'|'.join(_VIETNAM)})\b")
_EVERYDAY_AND_FORMER = phrases(
    "my, usa, american, america, anh, uk, england, british, great britain, korea, korean, nhat, "
    "japanese, chinese, taiwanese, hong kong, hongkong, singaporean, thai, malaysian, uc, "
    "australian, canadian, french, german, y, cayman, bvi, macau, ma cao, myanmar, burma, turkey, "
    "czech, swaziland, macedonia, holland, ivory coast, cape verde, east timor, libyan arab "
    "jamahiriya, netherlands antilles, channel islands, dai han dan quoc, trung hoa, indian, "
    "russian, swiss, dutch, italian, spanish, indonesian, filipino, cambodian"
)
_FORM_OF_STATE = re.compile(
    r"\b(?:the|of|and|rep|republic|people s|peoples|democratic|socialist|federal|federation|islamic"
    r"|kingdom of|state of|dpr|pdr|pr|sr|sar|nuoc|quoc tich|cong hoa|xa hoi chu nghia|chxhcn|chdcnd"
    r"|chnd|chlb|nhan dan|dan chu|lb|lien bang|vuong quoc|hop chung quoc)\b"
)


def is_abroad(country: str) -> bool | None:
    """Return whether a country is other than Vietnam, or None if no such country is known.

    What follows a comma or a bracket only qualifies the name.
    """
    if is_qualified_vietnam(country):
        return False
    for name in map(_bare, (country, re.split(r"[,(/]| - ", country)[0])):
        if name in _VIETNAM:
            return False
        if name in _countries():
            return True
    return None


@lru_cache(maxsize=256)
def is_qualified_vietnam(country: str) -> bool:
    """Return whether more follows `Việt Nam`, as for a company that foreigners mostly own."""
    name = _bare(country)
    return bool(_VIETNAM_ANYWHERE.match(name) and _VIETNAM_ANYWHERE.sub("", name).strip())


def _bare(name: str) -> str:
    return " ".join(_FORM_OF_STATE.sub("", plain_words(name)).split()) or plain_words(name)


@cache
def _countries() -> set[str]:
    import iso3166  # slow to load, and most lists have no foreigner
    from babel import Locale

    names = {
        name
        for language in ("vi", "en")
        for code, country in Locale(language).territories.items()
        if code.isalpha()
        for name in (code, country)
    }
    for each in iso3166.countries:
        names |= {each.alpha3, each.name, each.name.partition(",")[0]}
    return set(map(_bare, [*names, *_EVERYDAY_AND_FORMER])) - {"na"}  # mostly for "N/A"
