"""Whether a statement's dates are day first, by its period and by the order of its lines."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby, pairwise

from webapp.imports.findings import Reading
from webapp.imports.problems import Problem
from webapp.imports.rows import Entry
from webapp.imports.values.dates import Moment, Written, not_a_date, swapped
from webapp.messages import Message

Period = tuple[date, date]
SwappedKinds = frozenset[Written]  # the kinds of written date whose day and month are to be swapped

_AS_WRITTEN: SwappedKinds = frozenset()
_WAYS = [
    frozenset({Written.BY_EXCEL}),
    frozenset({Written.DAY_FIRST}),
    frozenset({Written.DAY_FIRST, Written.BY_EXCEL}),
]
_NEAR, _FAR = 10, 20  # days from a line to its neighbours


def settle_days(entries: list[Entry], period: Period | None, reading: Reading) -> list[Entry]:
    """Return the entries, with day and month swapped where the file has them reversed."""
    firsts = [
        next(same)
        for _, same in groupby(entries, lambda each: (each.booked.day, each.booked.written))
    ]
    way = _choose_way(firsts, period, reading)
    if way is None:
        wrong = [each for each in entries if each.booked.written is Written.MONTH_FIRST]
        place = reading.place_of("date")
        reading.problems += [
            Problem(each.row, place, not_a_date(f"{each.booked.day:%m/%d/%Y}").message)
            for each in wrong
        ]
        return [each for each in entries if each.booked.written is not Written.MONTH_FIRST]
    if way:
        return [
            each._replace(
                booked=_turned(each.booked, way) or each.booked,
                other=each.other and _turned(each.other, way),
            )
            for each in entries
        ]
    _check_days(firsts, period, reading)
    return entries


def _turned(moment: Moment, way: SwappedKinds) -> Moment | None:
    if moment.written is Written.MONTH_FIRST:
        return moment if Written.DAY_FIRST in way else None
    if moment.written not in way:
        return moment
    day = swapped(moment.day)
    return moment._replace(day=day) if day else None


def _days(entries: Sequence[Entry], way: SwappedKinds) -> list[date] | None:
    moments = [_turned(entry.booked, way) for entry in entries]
    return None if None in moments else [moment.day for moment in moments if moment]


def _choose_way(
    entries: Sequence[Entry], period: Period | None, reading: Reading
) -> SwappedKinds | None:
    def within(days: list[date] | None) -> bool:
        return days is not None and (
            not period or all(period[0] <= day <= period[1] for day in days)
        )

    plain = _days(entries, _AS_WRITTEN)
    others = {way: days for way in _WAYS if (days := _days(entries, way)) and days != plain}
    fitting = {way: days for way, days in others.items() if within(days) and in_order(days)}
    if plain is not None and (
        not fitting or (within(plain) and in_order(plain) and not _is_suspect(entries))
    ):
        return _AS_WRITTEN
    if not (ways := fitting or others):
        return None
    way = min(ways, key=lambda each: max(ways[each]) - min(ways[each]))
    row, day, seen = next(
        (entry.row, day, f"{swapped(day) or day:%d/%m/%Y}" if day.day <= 12 else f"{day:%m/%d/%Y}")
        for entry, day in zip(entries, ways[way], strict=True)
        if day != entry.booked.day or entry.booked.written is Written.MONTH_FIRST
    )
    place = reading.place_of("date")
    if period and fitting and not within(plain):
        said = Message(
            "Day and month have changed places, as the stated period proves: %(seen)s is read as "
            "%(day)s.",
            seen=seen,
            day=day,
        )
        reading.note(said, row, place)
        return way
    choices = {
        "month": Message("%(seen)s means %(day)s, and the others likewise", seen=seen, day=day)
    }
    if plain is not None:
        choices["day"] = Message("The dates are right as they stand")
    said = Message(
        "The dates seem to have the month first, not the day first: %(seen)s would be %(day)s.",
        seen=seen,
        day=day,
    )
    return _AS_WRITTEN if reading.ask("month first", said, row, place, choices) == "day" else way


def in_order(values: Sequence[date] | Sequence[tuple[object, ...]]) -> bool:
    return list(values) in (ascending := sorted(values), ascending[::-1])


def _is_suspect(entries: Sequence[Entry]) -> bool:
    """Return whether dates that are in order still look as if day and month were swapped.

    They do if Excel has converted only the dates that it could read month first, or if at least
    half of the steps between dates are 28 days or more.
    """
    moments = [entry.booked for entry in entries]
    converted = {each.day.day <= 12 for each in moments if each.written is Written.BY_EXCEL}
    left = {each.day.day <= 12 for each in moments if each.written is Written.DAY_FIRST}
    if (converted, left) == ({True}, {False}):
        return True
    steps = [abs((b.day - a.day).days) for a, b in pairwise(moments) if a.day != b.day]
    return bool(steps) and 2 * sum(step >= 28 for step in steps) >= len(steps)


def _check_days(entries: Sequence[Entry], period: Period | None, reading: Reading) -> None:
    """Name the first line whose date fits neither the period nor its neighbours."""
    place, days = reading.place_of("date"), [entry.booked.day for entry in entries]
    for at, entry in enumerate(entries):
        day, other = days[at], (entry.other or entry.booked).day
        if period and not any(period[0] <= each <= period[1] for each in (day, other)):
            said = Message(
                "%(day)s is outside the stated period, %(start)s to %(end)s. Day and month may "
                "have changed places.",
                day=day,
                start=period[0],
                end=period[1],
            )
            reading.ask("period", said, entry.row, place)
            return
        neighbours = [days[each] for each in (at - 1, at + 1) if 0 <= each < len(days)]
        turned = swapped(day) if entry.booked.written is not Written.BEYOND_DOUBT else None
        if (
            turned
            and neighbours
            and _distance(turned, neighbours) <= _NEAR
            and _distance(day, neighbours) > _FAR
        ):
            said = Message(
                "%(day)s is far from the lines beside it. With day and month changing places it "
                "would be %(turned)s.",
                day=day,
                turned=turned,
            )
            reading.ask("stray date", said, entry.row, place)
            return
    if (
        not period
        and all(each.booked.written is not Written.BEYOND_DOUBT for each in entries)
        and all(map(swapped, days))
    ):
        reading.note(
            Message(
                "Nothing in the file shows whether the day or the month comes first. It is read "
                "day first."
            ),
            column=place,
        )
    if not in_order(days):
        row = next(
            entries[at].row
            for at in range(2, len(days))
            if not in_order(days[at - 2 : at + 1]) or at == len(days) - 1
        )
        reading.note(Message("The lines are not in the order of their dates."), row, place)


def _distance(day: date, others: Sequence[date]) -> int:
    return min(abs((day - other).days) for other in others)
