"""A bank that knows the truth and exports it in several layouts, and the cashier's steps."""

import csv
import io
from datetime import datetime
from itertools import starmap
from typing import NamedTuple

import sqlalchemy as sa

from tests.imports.files import as_xlsx
from tests.support.sales import DEPOSIT
from webapp.actions.money import bank_templates
from webapp.rules.money.bank_templates import Content, TemplateColumn
from webapp.store.bank import BankLine, LineState
from webapp.store.base import every
from webapp.store.queries.money.accounts import accounts_by_desk
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.money.proposals import proposals_for
from webapp.store.queries.money.reconciliation import reconcile
from webapp.vietnamese.dates import VIETNAM


class Move(NamedTuple):
    sent: datetime
    booked: datetime
    amount: int
    memo: str
    reference: str
    balance: int


def _moment(at):
    """Year first: on some days of the year, two dates a month apart would raise a question."""
    return f"{at.astimezone(VIETNAM):%Y-%m-%d %H:%M:%S}"


_SIDES = {
    "Số tiền ghi nợ": lambda move: -move.amount if move.amount < 0 else "",
    "Số tiền ghi có": lambda move: move.amount if move.amount > 0 else "",
}
_TIME = {"Ngày giao dịch": lambda move: _moment(move.booked)}
_DAY = {"Ngày hạch toán": lambda move: _moment(move.booked)[:10]}
_MEMO = {"Nội dung": lambda move: move.memo}
_REFERENCE = {"Số tham chiếu": lambda move: move.reference}
_BALANCE = {"Số dư": lambda move: move.balance}
LAYOUTS = {
    "full": _TIME | _REFERENCE | _SIDES | _BALANCE | _MEMO,
    "day only": _DAY | _SIDES | _BALANCE | _MEMO,
    "no balance": _TIME | _REFERENCE | _SIDES | _MEMO,
    "other reference": _TIME
    | {"Số tham chiếu": lambda move: move.reference[::-1]}
    | _SIDES
    | _MEMO,
    "memo cut short": _TIME | _SIDES | {"Nội dung": lambda move: move.memo[:20]},
    "two dates": _DAY
    | {"Ngày giao dịch": lambda move: _moment(move.sent)}
    | _SIDES
    | _BALANCE
    | _MEMO,
}


class Bank:
    """One account."""

    def __init__(self, balance=0):
        self.balance, self.moves = balance, []

    def post(self, at, amount, memo, *, booked=None, reference=None):
        self.balance += amount
        reference = reference or f"FT{len(self.moves) + 1:05}"
        self.moves.append(Move(at, booked or at, amount, memo, reference, self.balance))
        return self.moves[-1]

    def receive(self, payer, amount=DEPOSIT, at=None, **options):
        memo = f"{payment_memo(payer)} nop tien mua co phan"
        return self.post(at or payer.offering.now(), amount, memo, **options)

    def reverse(self, move, at):
        return self.post(at, -move.amount, f"HUY GD {move.memo}", reference=move.reference)

    def export(self, layout="full", start=0, end=None):
        columns, text = LAYOUTS[layout], io.StringIO()
        rows = ([cell(move) for cell in columns.values()] for move in self.moves[start:end])
        csv.writer(text).writerows([columns, *rows])
        return text.getvalue().encode()


def account_of(sale, agent_id=None):
    return accounts_by_desk(sale.offering)[agent_id]


def waiting():
    return every(sa.select(BankLine).filter_by(state=LineState.WAITING).order_by(BankLine.id))


def grounds():
    lines = waiting()
    return [proposals_for(lines)[line.id].ground for line in lines]


def is_square(account):
    found = reconcile(account)
    return found.is_clean and found.sum is not None


def preview(cashier, account, content, **typed):
    form = cashier.get(f"/staff/accounts/{account.id}/import")
    return form.submit(files=("sao-ke.csv", content), **typed).finished()


def load(cashier, account, content, **typed):
    """Ends on the work list, or on the preview of a file that adds nothing."""
    page = preview(cashier, account, content, **typed)
    if "adds and changes nothing" in page.text:
        return page
    return page.click("Confirm the import").finished()


def together(cashier, ground, button="Confirm the proposals"):
    page = cashier.get("/staff/bank-lines").click(str(ground.label)).click(button)
    assert not page.errors()
    return page


def choose(page, words, **typed):
    """Send the form with the one choice whose label has these words."""
    (option,) = (each for each in page.soup.select("label:has([type=radio])") if words in each.text)
    return page.submit(**{option.input["name"]: option.input["value"]}, **typed)


def approve(second):
    page = second.get("/staff/approvals").click("Approve and carry out")
    assert "has taken effect" in page.text, page.errors()


def set_up_template(cashier):
    """Give the organiser's desk a bank's template with the four columns that are needed."""
    template = bank_templates.add(cashier, "Mẫu", as_xlsx([["TK", "Tên", "Tiền", "Nội dung"]]))
    contents = Content.ACCOUNT, Content.NAME, Content.AMOUNT, Content.MEMO
    bank_templates.set_columns(
        cashier, template, list(starmap(TemplateColumn, enumerate(contents)))
    )
    return template
