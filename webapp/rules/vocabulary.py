"""The site's sentences are written once, for a sale of shares. Each sale swaps in its own words.

Only the site's own sentence is changed, before any value is put into it.
"""

import re
from functools import cache
from typing import NamedTuple

from webapp.rules.terms import Goods, Method

_WORDS = {
    Goods.SHARES: {},
    Goods.RIGHTS: {
        "cổ phần": "quyền mua",
        "cổ đông": "người sở hữu quyền mua",
        "share": "right",
        "shares": "rights",
        "shareholder": "holder",
    },
    Goods.CAPITAL: {
        "cổ phần": "phần vốn góp",
        "cổ đông": "thành viên góp vốn",
        "share": "capital unit",
        "shares": "capital units",
        "shareholder": "member",
    },
}
_ISSUER = {"chủ sở hữu vốn": "tổ chức phát hành", "owner": "issuer"}
_OF_METHOD = {
    Method.PUBLIC: {
        "phiên chào bán": "phiên đấu giá",
        "đợt chào bán": "cuộc đấu giá",
        "hội đồng": "Hội đồng đấu giá",
        "đại lý": "đại lý đấu giá",
    },
    Method.LOT: {
        "phiên chào bán": "phiên chào bán cạnh tranh",
        "hội đồng": "Hội đồng chào bán cạnh tranh",
    },
    Method.NEGOTIATED: {
        "phiên chào bán": "phiên chào bán thỏa thuận",
        "hội đồng": "Hội đồng bán thỏa thuận",
    },
    None: {},
}
# At a fixed price there is no auction, no reserve and no session: the council allots.
_AT_A_FIXED_PRICE = {
    "session": "allotment",
    "reserve price": "offer price",
    "phiên chào bán": "buổi phân bổ",
    "phiên": "buổi phân bổ",
    "giá khởi điểm": "giá chào bán",
    "trúng giá": "được phân bổ",
    "đấu giá": "chào bán",
}
_FIXED_WORD = re.compile(rf"(?<!%\()\b(?:{'|'.join(_AT_A_FIXED_PRICE)})\b(?! bản)", re.IGNORECASE)
_WORD = re.compile(
    rf"(?<!%\()\b(?:{'|'.join([*_WORDS[Goods.RIGHTS], *_ISSUER])})\b"
    r"|phiên chào bán|hội đồng(?! thẩm định)|^đại lý$"
    r"|(?<!có )đợt chào bán(?= này| không thành| sẽ| đã (?:bị|chốt|công bố:)|$)",  # this very sale
    re.IGNORECASE,
)


class Vocabulary(NamedTuple):
    goods: Goods = Goods.SHARES
    issuer_sells: bool = False
    method: Method | None = None
    is_fixed: bool = False

    def word(self, sentence: str) -> str:
        return sentence if self == USUAL else _reworded(self, sentence)


USUAL = Vocabulary()


@cache
def _reworded(vocabulary: Vocabulary, sentence: str) -> str:
    words = _WORDS[vocabulary.goods] | (_ISSUER if vocabulary.issuer_sells else {})
    words |= _AT_A_FIXED_PRICE if vocabulary.is_fixed else _OF_METHOD[vocabulary.method]

    def swap(found: re.Match[str]) -> str:
        word = words.get(found[0].lower(), found[0])
        return word[0].upper() + word[1:] if found[0][0].isupper() else word

    return _WORD.sub(swap, _FIXED_WORD.sub(swap, sentence) if vocabulary.is_fixed else sentence)
