"""All that reading a file has found: its rows, and what is wrong, in doubt or left out."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from webapp.imports.columns import Column
from webapp.imports.problems import Problem
from webapp.imports.rows import Row, StatementRow
from webapp.messages import Message

GO_ON = {"yes": Message("I have checked this against the original. Import the file as it is read.")}
_MOST_WARNED = 100  # rows of one column that each get their own warning


class Header(NamedTuple):
    """One of the file's columns, as the form for mapping them shows it."""

    text: str
    key: str
    column_key: str | None
    sample: str


class Question(NamedTuple):
    """A doubt that could change who is enrolled or what money counts."""

    key: str
    doubt: Problem
    choices: Mapping[str, Message]
    answer: str | None


class StatementLine(NamedTuple):
    row: int
    date: datetime.date
    time: datetime.time | None
    amount: int  # negative for money out
    memo: str
    reference: str
    balance: int | None
    other_date: datetime.date | None = None  # such as when the transfer was sent
    other_time: datetime.time | None = None
    party_name: str | None = None  # of the sender, or the recipient
    party_account: str | None = None
    party_bank: str | None = None


@dataclass
class Statement:
    lines: list[StatementLine] = field(default_factory=list)  # oldest first
    debits: list[StatementRow] = field(default_factory=list)  # in the file's order
    opening_balance: int | None = None
    closing_balance: int | None = None
    period: tuple[datetime.date, datetime.date] | None = None


@dataclass
class Reading:
    """The outcome of reading a file.

    `rows` is complete only when there is no problem. A question counts as a problem until it is
    answered.
    """

    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    headers: list[Header] = field(default_factory=list)
    missing: list[Column] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)
    notices: list[Problem] = field(default_factory=list)
    passed_over: list[Problem] = field(default_factory=list)  # titles, totals and notes
    questions: list[Question] = field(default_factory=list)
    answers: Mapping[str, str] = field(default_factory=dict)
    proof: Message | None = None  # what the file's own figures have confirmed
    statement: Statement | None = None

    def place_of(self, key: str) -> str:
        """Name a column as the user sees it, like `E (Số CMND/CCCD)`; "" if the file lacks it."""
        return self.places.get(key, "")

    def note(self, message: Message, row: int | None = None, column: str = "") -> None:
        self.notices.append(Problem(row, column, message))

    def warn_of_dropped(self, faults: Iterable[Problem]) -> None:
        """Warn of each bad optional value, whose row is read without it."""
        by_column = defaultdict(list)
        for fault in faults:
            by_column[fault.column].append(fault)
        for column, its in by_column.items():
            for row, _, why in its[:_MOST_WARNED]:
                said = Message("This value is left out, and the row is read. %(why)s", why=why)
                self.note(said, row, column)
            if more := its[_MOST_WARNED:]:
                said = Message(
                    "More such values are left out from here on: %(count)s.", count=len(more)
                )
                self.note(said, more[0].row, column)

    def pass_over(self, message: Message, row: int) -> None:
        self.passed_over.append(Problem(row, "", message))

    def ask(
        self,
        key: str,
        message: Message,
        row: int | None = None,
        column: str = "",
        choices: Mapping[str, Message] = GO_ON,
    ) -> str | None:
        """Record a question, and return its answer if the user has given one.

        An unanswered question is also recorded as a problem.
        """
        doubt, answer = Problem(row, column, message), self.answers.get(key)
        answer = answer if answer in choices else None
        self.questions.append(Question(key, doubt, choices, answer))
        if answer is None:
            self.problems.append(doubt)
        return answer

    @property
    def faults(self) -> list[Problem]:
        """The problems that no answer mends."""
        doubts = {question.doubt for question in self.questions}
        return [problem for problem in self.problems if problem not in doubts]
