"""The record and its result as JSON. The keys are a public format: add, never change."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from decimal import Decimal
from enum import StrEnum
from functools import partial
from typing import Any, TypeVar

import orjson

from webapp.rules.allocation import purchases
from webapp.rules.record import Defect, Investor, Line, Paper, Record
from webapp.rules.recount import Outcome, Result, recount
from webapp.rules.terms import (
    AfterUnsold,
    Method,
    OddShares,
    PricedPer,
    Pricing,
    Quorum,
    ShortSlip,
    StepOrigin,
    Terms,
    Tie,
    impossibilities,
)
from webapp.rules.ties import Pending

FORMATS = (1, 2, 3)
_LIMIT = 10**24
# The terms that later formats added: each one's format, and the value that gives the first's rule.
_LATER_CHOICES: dict[str, tuple[int, StrEnum]] = {
    "priced_per": (2, PricedPer.LOT),
    "tie": (2, Tie.SPLIT),
    "after_unsold": (2, AfterUnsold.THIRTY_PERCENT),
    "pricing": (3, Pricing.AS_BID),
    "odd_shares": (3, OddShares.LARGEST),
}

Json = dict[str, Any]
T = TypeVar("T")
Choice = TypeVar("Choice", bound=StrEnum)


class BadRecord(ValueError):
    """An error in a record file. Its text names the place of the fault."""

    def __init__(self, place: str, fault: str) -> None:
        super().__init__(place, fault)
        self.place, self.fault = place, fault

    def __str__(self) -> str:
        return f"{self.place}: {self.fault}" if self.place else self.fault

    def inside(self, outer: str) -> "BadRecord":
        return BadRecord(f"{outer}.{self.place}" if self.place else outer, self.fault)


def read_record(content: bytes) -> Record:
    """Parse a record from JSON, or raise BadRecord.

    The JSON may be in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
    """
    # orjson is quicker, but knows only UTF-8, and makes a float of 1.0 and of a 20-digit number.
    with suppress(ValueError):
        return _record(orjson.loads(content))
    return _record(_parse(content))


def _record(data: Any) -> Record:
    if (format := _whole(_object(data), "format")) not in FORMATS:
        raise BadRecord("format", f"unknown format {data['format']}; this version reads 1, 2 and 3")
    terms = _part(data, "terms", partial(read_terms, format=format))
    is_rebid = terms.tie is Tie.REBID
    read = _subscriber if terms.is_fixed else _investor_in_a_lot if is_rebid else _investor
    investors = _each(data, "investors", read)
    seen = set()
    for index, investor in enumerate(investors):
        if investor.code in seen:
            raise BadRecord(f"investors[{index}].code", f"code {investor.code} is repeated")
        seen.add(investor.code)
    earlier, box = _text(data, "supersedes"), _text(data, "box")
    record = Record(
        terms, investors, _flag(data, "payments_closed"), earlier, read_as=format, box=box
    )
    return _with_its_tie(record, data) if is_rebid else record


def _with_its_tie(record: Record, data: Json) -> Record:
    held, drawn = _flag(data, "rebid_held"), _whole_or_blank(data, "drawn")
    record = replace(record, rebid_held=held, drawn=drawn)
    decided = recount(record).contest
    if decided.pending is Pending.DRAW and drawn is not None:
        raise BadRecord("drawn", f"code {drawn} is not among the tied: {list(decided.tied)}")
    if decided.pending and record.payments_closed:
        raise BadRecord("payments_closed", f"cannot be true while a {decided.pending} is pending")
    return record


def _parse(content: bytes) -> Any:
    if not content.strip():
        raise BadRecord("", "the file is empty")
    try:
        return json.loads(content, parse_float=Decimal)
    except json.JSONDecodeError as error:
        found = error.doc[error.pos : error.pos + 20]
        fault = f"not JSON at {found!a} ({error.msg})" if found else "not JSON: it ends too soon"
        raise BadRecord(f"line {error.lineno}, column {error.colno}", fault) from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise BadRecord(f"line {line}", "not UTF-8 or UTF-16; save the file as UTF-8") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise BadRecord("", "a number is too long, or the nesting too deep") from None


def read_terms(data: Json, format: int = FORMATS[-1]) -> Terms:
    later = _later_terms(data, format) if format > 1 else {}
    has_price = "stated_lot_reserve" not in later or data.get("reserve_price") is not None
    quorums = [each for each in Quorum if format > 1 or each is not Quorum.ONE]
    terms = Terms(
        **later,
        method=_choice(Method, data.get("method"), "method"),
        shares_offered=_whole(data, "shares_offered", least=1),
        reserve_price=_whole(data, "reserve_price", least=1) if has_price else None,
        lot_size=_whole(data, "lot_size", least=1),
        price_step=_whole(data, "price_step", least=1),
        price_step_from=_choice(StepOrigin, data.get("price_step_from"), "price_step_from"),
        quantity_step=_whole(data, "quantity_step", least=1),
        foreign_cap=_whole_or_blank(data, "foreign_cap"),
        max_price_levels=_whole(data, "max_price_levels", least=1),
        deposit_percent=_whole(data, "deposit_percent"),
        quorum=_choice(quorums, data.get("quorum"), "quorum"),
        words_prevail=_flag(data, "words_prevail"),
        short_slip=_choice(ShortSlip, data.get("short_slip"), "short_slip"),
        rounding_unit=_whole(data, "rounding_unit", least=1),
    )
    if terms.shares_offered % terms.lot_size:
        raise BadRecord("lot_size", "shares_offered is not a whole number of lots")
    if terms.deposit_percent > 100:
        raise BadRecord("deposit_percent", "must be at most 100")
    for key, fault in impossibilities(terms):
        raise BadRecord(key, str(fault))
    return terms


def _later_terms(data: Json, format: int) -> Json:
    found: Json = {
        key: _choice(type(usual).__members__.values(), data[key], key)
        for key, (since, usual) in _LATER_CHOICES.items()
        if since <= format and data.get(key) is not None
    }
    if format < 3 and found.get("after_unsold") is AfterUnsold.PLACEMENT:
        raise BadRecord("after_unsold", "placement needs format 3")
    if data.get("lot_reserve") is not None:
        found["stated_lot_reserve"] = _whole(data, "lot_reserve", least=1)
    return found


def terms_json(terms: Terms) -> Json:
    """Return the terms as JSON, leaving out later terms where they match format 1's rule."""
    data = asdict(terms)
    if reserve := data.pop("stated_lot_reserve"):
        del data["reserve_price"]
        data["lot_reserve"] = reserve
    usual = {(key, value) for key, (_, value) in _LATER_CHOICES.items()}
    return {key: value for key, value in data.items() if (key, value) not in usual}


def _investor_in_a_lot(data: Json) -> Investor:
    """Read an investor, with any second slip, in a sale whose tie goes to a second bidding."""
    investor = _investor(data)
    if investor.registered != 1:
        raise _wrong("registered", investor.registered, "1 where `tie` is rebid")
    rebid = None if data.get("rebid") is None else _part(data, "rebid", read_paper)
    return investor._replace(rebid=rebid)


def _subscriber(data: Json) -> Investor:
    """Read an investor in a sale at a fixed price, which ignores any slip."""
    return _investor(data | {"slip": None})


def _investor(data: Json) -> Investor:
    return Investor(
        _whole(data, "code"),
        _whole(data, "registered"),
        _whole(data, "deposit_paid"),
        None if data.get("slip") is None else _part(data, "slip", read_paper),
        "foreign" in data and _flag(data, "foreign"),
        "cancelled" in data and _flag(data, "cancelled"),
        "disqualified" in data and _flag(data, "disqualified"),
        "declined" in data and _flag(data, "declined"),
        _whole_or_blank(data, "paid") or 0,
    )


def read_paper(data: Json) -> Paper:
    defects = () if data.get("defects") is None else _defects(data)
    late = "late" in data and _flag(data, "late")
    sealed = "lines" not in data and (late or defects)
    return Paper(
        () if sealed else tuple(_each(data, "lines", _line)), defects, late, _text(data, "salt")
    )


def _defects(data: Json) -> tuple[Defect, ...]:
    return tuple([_choice(Defect, defect, "defects") for defect in _list(data, "defects")])


def _line(data: Json) -> Line:
    words = _text(data, "price_words")
    price, quantity = _whole_or_blank(data, "price"), _whole_or_blank(data, "quantity")
    return Line(price, quantity, (words and words.strip()) or None)


def _part(data: Json, key: str, read: Callable[[Json], T]) -> T:
    try:
        return read(_object(data.get(key)))
    except BadRecord as error:
        raise error.inside(key) from None


def _each(data: Json, key: str, read: Callable[[Json], T]) -> list[T]:
    items, done = _list(data, key), []
    try:
        for item in items:
            done.append(read(_object(item)))
    except BadRecord as error:
        raise error.inside(f"{key}[{len(done)}]") from None
    return done


def _object(value: Any) -> Json:
    if type(value) is not dict:
        raise _wrong("", value, "an object")
    return value


def _list(data: Json, key: str) -> list[Any]:
    value = data.get(key)
    if type(value) is not list:
        raise _wrong(key, value, "a list")
    return value


def _whole(data: Json, key: str, least: int = 0) -> int:
    value = data.get(key)
    if type(value) is int and least <= value < _LIMIT:
        return value
    if type(value) is Decimal and least <= value < _LIMIT and value == value.to_integral_value():
        return int(value)
    raise _wrong(key, value, f"a whole number, {least} or more, of at most 24 digits")


def _whole_or_blank(data: Json, key: str) -> int | None:
    value = data.get(key)
    if value is None or (type(value) is int and 0 <= value < _LIMIT):
        return value
    return _whole(data, key)


def _text(data: Json, key: str) -> str | None:
    value = data.get(key)
    if value is not None and type(value) is not str:
        raise _wrong(key, value, "text")
    return value


def _flag(data: Json, key: str) -> bool:
    value = data.get(key, False)
    if type(value) is not bool:
        raise _wrong(key, value, "true or false")
    return value


def _choice(choices: Iterable[Choice], value: Any, place: str) -> Choice:
    for each in choices:
        if each == value:
            return each
    raise _wrong(place, value, f"one of {', '.join(choices)}")


def _wrong(place: str, value: Any, wanted: str) -> BadRecord:
    if value is None:
        return BadRecord(place, f"is missing or null; it must be {wanted}")
    if isinstance(value, list | dict):
        shown = "a list" if isinstance(value, list) else "an object"
    else:
        shown = str(value) if type(value) is Decimal else json.dumps(value)
    return BadRecord(place, f"must be {wanted}, not {shown[:40]}")


def write_record(record: Record) -> bytes:
    """Serialise a record as JSON.

    The same record always gives the same bytes, so its SHA-256 can be printed.
    """
    data = {
        "format": record.terms.format,
        **({"supersedes": record.supersedes} if record.supersedes else {}),
        **({"box": record.box} if record.box else {}),
        "terms": terms_json(record.terms),
        "payments_closed": record.payments_closed,
        **({"rebid_held": True} if record.rebid_held else {}),
        **({} if record.drawn is None else {"drawn": record.drawn}),
        "investors": [],
    }
    investors = sorted(record.investors)
    parts = (  # a thousand at a time, since all at once take ten times the file's size
        _compact(list(map(_investor_json, investors[start : start + 1000])))[1:-1]
        for start in range(0, len(investors), 1000)
    )
    return _compact(data).removesuffix(b"]}") + b",".join(parts) + b"]}"


def _compact(data: object) -> bytes:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), check_circular=False)
    return text.encode(errors="backslashreplace")  # a lone surrogate becomes its JSON escape


def _investor_json(investor: Investor) -> Json:
    code, registered, deposit_paid, slip, *optional, rebid = investor
    data: Json = {"code": code, "registered": registered, "deposit_paid": deposit_paid}
    if any(optional):
        data |= {k: v for k, v in zip(Investor._fields[4:-1], optional, strict=True) if v}
    data["slip"] = slip and paper_json(slip)
    if rebid:
        data["rebid"] = paper_json(rebid)
    return data


def paper_json(paper: Paper) -> Json:
    lines = [
        {"price": price, "quantity": quantity} | ({"price_words": words} if words else {})
        for price, quantity, words in paper.lines
    ]
    data: Json = {"lines": lines}
    if paper.defects:
        data["defects"] = paper.defects
    if paper.late:
        data["late"] = True
    if paper.salt:
        data["salt"] = paper.salt
    return data


def result_json(result: Result) -> Json:
    tie = {"pending": result.contest.pending, "tied": list(result.contest.tied)}
    return {
        **(tie if result.format > 1 else {}),
        "failure": result.failure,
        "shares_sold": result.shares_sold,
        "shares_sold_foreign": result.shares_sold_foreign,
        "highest_price": result.highest_price,
        "lowest_price": result.lowest_price,
        "average_price": result.average_price,
        "amount": result.amount,
        "settled": result.settled and result.settled._asdict(),
        "investors": [_outcome_json(outcome) for outcome in result.investors],
    }


def _outcome_json(outcome: Outcome) -> Json:
    code, eligible, violations, allotments, amount, forfeit, due, refund, settled = outcome
    return {
        "code": code,
        "eligible": eligible,
        "violations": list(violations),
        "won": [{"price": price, "shares": shares} for price, shares in purchases(allotments)],
        "amount": amount,
        "forfeit": forfeit,
        "due": due,
        "refund": refund,
        "settled": settled and settled._asdict(),
    }
