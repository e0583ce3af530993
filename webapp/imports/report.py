"""A reading as `homphieu check-file` prints it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, time
from typing import Any

from webapp.imports.problems import Problem
from webapp.imports.reading import Reading
from webapp.imports.rows import Row
from webapp.messages import spell

_ROWS_SHOWN = 20
_NUMBERS = ("row", "quantity", "deposit", "amount")
_ONLY_IF_GIVEN = ("holding", "related_holding")
_TABLE_FIELDS = (*_NUMBERS, "name", "id_number", "date", "memo")


def as_json(reading: Reading) -> dict[str, Any]:
    """Convert a reading to JSON data.

    Rows carry no row number, so the same data gives the same output however it was saved.
    """
    report: dict[str, Any] = {
        "rows": [_row_as_json(row) for row in reading.rows],
        "problems": _as_json(reading.problems),
        "notices": _as_json(_notices(reading)),
    }
    if statement := reading.statement:
        report["debits"] = [_row_as_json(row) for row in statement.debits]
        report["opening_balance"] = statement.opening_balance
        report["closing_balance"] = statement.closing_balance
    return report


def _notices(reading: Reading) -> list[Problem]:
    proof = [Problem(None, "", reading.proof)] if reading.proof else []
    return [*proof, *reading.notices, *reading.passed_over]


def _as_json(found: list[Problem]) -> list[dict[str, object]]:
    return [{"row": row, "column": column, "message": str(said)} for row, column, said in found]


def _row_as_json(row: Row) -> dict[str, object]:
    return {
        name: value.isoformat() if isinstance(value, date | time) else value
        for name, value in row._asdict().items()
        if name != "row" and not (value is None and name in _ONLY_IF_GIVEN)
    }


def as_text(reading: Reading) -> str:
    """Write out the first rows, the notices, then every problem, grouped by kind."""
    summary = f"Rows read: {len(reading.rows)}. Problems: {len(reading.problems)}."
    if reading.questions:
        summary += " The site asks about some of them, and takes an answer."
    parts = [
        "\n".join(_table(reading.rows)),
        "\n".join(map(_describe, _notices(reading))),
        *("\n".join(map(_describe, group)) for group in _grouped(reading.problems)),
        summary,
    ]
    return "\n\n".join(filter(None, parts))


def _table(rows: list[Row]) -> Iterator[str]:
    if not rows:
        return
    fields = [name for name in rows[0]._fields if name in _TABLE_FIELDS]
    lines = [
        fields,
        *([spell(getattr(row, name)) for name in fields] for row in rows[:_ROWS_SHOWN]),
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligners = [str.rjust if name in _NUMBERS else str.ljust for name in fields]
    for line in lines:
        cells = zip(aligners, line, widths, strict=True)
        yield "  ".join(align(text, width) for align, text, width in cells).rstrip()
    if len(rows) > _ROWS_SHOWN:
        yield f"… and {len(rows) - _ROWS_SHOWN} more"


def _grouped(problems: list[Problem]) -> list[list[Problem]]:
    groups = defaultdict(list)
    for problem in problems:
        groups[problem.message.template].append(problem)
    return list(groups.values())


def _describe(problem: Problem) -> str:
    place = f"Row {problem.row}" if problem.row else "File"
    if problem.column:
        place = f"{place}, column {problem.column}" if problem.row else f"Column {problem.column}"
    return f"{place}: {problem.message}"
