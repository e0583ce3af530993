"""Text as it is stored, searched and sorted."""

import re
import unicodedata

# The most characters that a form's field or a table's cell may have.
LONGEST_LINE, LONGEST_TEXT = 200, 4000

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_MARKS = re.compile("[\u0300-\u036f]")
# Beyond the Latin, Greek and Cyrillic alphabets, which the papers' typeface has.
_OTHER_SCRIPTS = re.compile("[^\x00-\u0523\u1e00-\u1fff]")
_TONES = "\u0300\u0309\u0303\u0301\u0323"  # huyền, hỏi, ngã, sắc, nặng: dictionary order
_NO_TONES = str.maketrans("", "", _TONES)
# What is left of accents after a save as ANSI, a wrong decoding, or a TCVN3 font.
_LOST_ACCENTS = re.compile(
    r"\w\?|\?\w|\ufffd|á[º»]|[ÃÄÆ][¡-¿‘ƒ]|[a-zA-Z][¨©ª«¬µ¶·¸¹¾×]|(?<!\w)[§®][a-zA-ZÀ-þ¨-¾]"
)
_TO_ASCII = str.maketrans("đĐ“”‘’–—", "dD\"\"''--")
_LETTER_ORDER = str.maketrans(
    {"ă": "a{", "â": "a|", "đ": "d{", "ê": "e{", "ô": "o{", "ơ": "o|", "ư": "u{"}
)


def clean(text: str) -> str:
    """Put text in stored form: one line, NFC, single spaces, nothing invisible, Đ for Ð or Ɖ."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    visible = (
        _INVISIBLE.sub("", text).replace("\xd0", "Đ").replace("\u0189", "Đ").replace("\u0256", "đ")
    )
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def clean_lines(text: str) -> str:
    """Clean each line of `text`, keeping the line breaks."""
    return "\n".join(clean(line) for line in text.splitlines()).strip()


def unprintable_letters(text: str) -> str:
    return "".join(filter(str.isalpha, _OTHER_SCRIPTS.findall(text)))


def has_lost_accents(text: str) -> bool:
    return bool(_LOST_ACCENTS.search(text))


def fold(text: str) -> str:
    """Strip accents and case, for searching: `Nguyễn Văn Đức` gives `nguyen van duc`."""
    bare = _MARKS.sub("", unicodedata.normalize("NFD", clean(text).lower()))
    return bare.replace("đ", "d").replace("\xf0", "d")  # the lower case of Ð


def without_accents(text: str) -> str:
    """Write text in ASCII, keeping its case, as an SMS gateway wants it."""
    plain = unicodedata.normalize("NFKD", clean(text).translate(_TO_ASCII))
    return plain.encode("ascii", "ignore").decode()


def sort_key(text: str) -> list[tuple[str, int]]:
    """Return a key that sorts text in Vietnamese dictionary order.

    That is word by word: letters first (a ă â b c d đ), then tone.
    """
    key = []
    for word in unicodedata.normalize("NFD", clean(text).lower()).split():
        letters = unicodedata.normalize("NFC", word.translate(_NO_TONES))
        tone = max(_TONES.find(character) for character in word)
        key.append((letters.translate(_LETTER_ORDER), tone))
    return key
