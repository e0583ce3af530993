"""The banks of `banks.csv`, and which one a typed name means. A wrong bank is worse than none."""

import csv
import re
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from webapp.vietnamese.text import fold

_SPELLINGS = [
    (r"&", " va "),
    (r"\b(?:(?:thanh pho|tp)\W*)?(?:ho chi minh|hcm)\b", "hcm"),
    (r"\b(?:vietnam|vn)\b", "viet nam"),
    (r"\bnh(?:tmcp|tm)?\b", "ngan hang"),
    (r"\bhn\b", "ha noi"),
    (r"\bcn\b", "chi nhanh"),
    (r"\b(?:tmcp|thuong mai|co phan|tnhh|mtv|mot thanh vien)\b", " "),
]
_BRANCH = re.compile(
    r"(?:chi nhanh|pgd|phong giao dich|sgd|so giao dich|hoi so|tru so|branch|head office)\b"
    r"|(?:(?:tp|thanh pho) )?(?:ha noi|hcm|hai phong|da nang|can tho|hue)$"
)
_SET_APART = re.compile(r"\s*[,;(/–—-]")


class Bank(NamedTuple):
    bin: str
    name: str
    full_name: str
    aliases: str  # with semicolons between them


@cache
def all_banks() -> list[Bank]:
    lines = Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines()
    return [Bank(**row) for row in csv.DictReader(x for x in lines if not x.startswith("#"))]


@lru_cache(maxsize=1024)
def bank_named(text: str) -> Bank | None:
    """Return the bank that `text` names, or None if that is in doubt.

    The text must start with a listed name. Another name of the same bank, and a branch, may follow.
    """
    bank, rest = _leading_bank(text := _spelt_alike(text))
    while bank and (words := " ".join(re.findall(r"\w+", rest))) and not _BRANCH.match(words):
        again, after = _leading_bank(rest)
        if again is None:
            # `BIDV, Hà Thành` has a branch, but `MB Ageas` is another firm.
            is_branch = _SET_APART.match(rest) or words.endswith(" branch")
            return bank if is_branch and not _may_be_cut_short(text, rest) else None
        bank, rest = bank if again is bank else None, after
    return bank


def _may_be_cut_short(text: str, rest: str) -> bool:
    """Return whether the name before `rest` starts the full names of several banks.

    `Ngân hàng Sài Gòn` is a bank, and also the start of three others' names.
    """
    start = " ".join(re.findall(r"\w+", text.removesuffix(rest))) + " "
    names = (" ".join(re.findall(r"\w+", _spelt_alike(bank.full_name))) for bank in all_banks())
    return sum(f"{name} ".startswith(start) for name in names) > 1


def _leading_bank(text: str) -> tuple[Bank | None, str]:
    """Return the bank with the longest name that starts `text`, however spaced, and the rest."""
    found: tuple[Bank | None, str] = None, text
    so_far = ""
    for word in re.finditer(r"\w+", text):
        so_far += word[0]
        if bank := _by_letters().get(so_far):
            found = bank, text[word.end() :]
    return found


def _spelt_alike(text: str) -> str:
    text = fold(text)
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


@cache
def _by_letters() -> dict[str, Bank]:
    """Index the banks by the letters of each of their names.

    Each name is also indexed with `Ngân hàng` before it, or `Bank` or `Việt Nam` after it.
    """
    found: dict[str, Bank] = {}
    # In this order, `Ngân hàng Saigonbank` is not taken for `Ngân hàng Sài Gòn` and a `Bank`.
    for end, start in product(("", "vietnam", "bank", "bankvietnam"), ("", "nganhang")):
        for bank in all_banks():
            for name in filter(None, [bank.name, bank.full_name, *bank.aliases.split(";")]):
                letters = re.sub(r"\W", "", _spelt_alike(name)).removesuffix("vietnam")
                found.setdefault(start + letters + end, bank)
    return found
