"""An invented statement: it confirms the open claims, and has a few lines that need a person."""

from datetime import datetime

import sqlalchemy as sa

from webapp.demo.cast import INVENTED
from webapp.rules.registrations import Status
from webapp.store.bank import BankAccount
from webapp.store.base import every
from webapp.store.money import LedgerEntry
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import offerings_for, statements_of
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.money.explanation_options import open_transfers
from webapp.store.queries.money.positions import sums_for
from webapp.store.registrations import Registration
from webapp.vietnamese.dates import VIETNAM
from webapp.vietnamese.text import fold

HEADERS = (
    "Ngày giao dịch",
    "Số tham chiếu",
    "Số tiền ghi nợ",
    "Số tiền ghi có",
    "Số dư",
    "Nội dung",
)


def invented_rows(account: BankAccount) -> list[tuple[object, ...]]:
    """Invent a statement's rows, starting from the last loaded statement's closing balance."""
    moves = sorted(_moves(account), key=lambda each: each[0])
    earlier = statements_of(account)
    balance, rows = (earlier[-1].closing or 0) if earlier else 0, list[tuple[object, ...]]()
    for number, (at, amount, memo) in enumerate(moves, 1):
        balance += amount
        sides = (-amount, None) if amount < 0 else (None, amount)
        when = f"{at.astimezone(VIETNAM):%d/%m/%Y %H:%M:%S}"
        rows.append((when, f"FT{len(earlier):02}{number:05}", *sides, balance, fold(memo).upper()))
    return rows


def _moves(account: BankAccount) -> list[tuple[datetime, int, str]]:
    typed = sa.select(LedgerEntry).where(claims.expected_on(account), claims.IS_CLAIM)
    moves = [
        (each.at, each.amount, f"MBVCB.{each.id}.{payment_memo(each.registration)}.CT")
        for each in every(typed)
        if each.registration
    ]
    moves += [
        (entry.at, change, f"{entry.note} chuyen tien theo hop dong")
        for _, change, entry in open_transfers(account)
    ]
    offerings = offerings_for(account)
    for offering in (each for each in offerings if each.is_registering):
        unpaid = Registration.of(offering).filter_by(
            status=Status.APPLIED, held=0, agent_id=account.agent_id
        )
        for place, payer in enumerate(every(unpaid.limit(2))):
            who = payer.party.name if place else f"{payer.party.name} {payer.party.id_number}"
            moves.append((offering.now(), sums_for(payer).unpaid, f"{who} nop tien dat coc"))
    if now := max((each.now() for each in offerings), default=None):
        moves += [
            (now, 2_500_000, f"Hop dong thue kho so 12 {INVENTED}"),
            (now, -22_000, "Phi quan ly tai khoan"),
        ]
    return moves
