"""Rehearsals to test on, and the everyday steps in them."""

import json
import re
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import sqlalchemy as sa

from webapp.actions import uploads
from webapp.actions.acts import INVESTOR, OPERATOR
from webapp.actions.files import Attachment
from webapp.actions.intake import acceptance, registrations, slips
from webapp.actions.intake.registrations import Application
from webapp.actions.money import books, closing, refunds, transfers
from webapp.actions.money.older_data import upgrade_format_1
from webapp.actions.site.settings import edit_site
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.imports.layouts import Kind
from webapp.messages import Refused
from webapp.rules.money.movements import Means, Movement
from webapp.rules.particulars import Evidence
from webapp.rules.presets import PRESETS
from webapp.rules.record import Investor, Line, Paper, Record
from webapp.rules.record_json import read_record
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store import journal
from webapp.store.base import Base, db
from webapp.store.queries.money.balances import books_of
from webapp.store.registrations import Registration
from webapp.store.transactions import transaction
from webapp.vietnamese.dates import VIETNAM

EXAMPLES = Path(__file__).parent.parent / "examples"
SAMPLES = EXAMPLES.with_name("samples")
SECOND = timedelta(seconds=1)
KEY = "1234567890123456"
PDF = Attachment("hồ sơ.pdf", b"%PDF-1.7 a dossier")
DEPOSIT = 3_500_000  # for 1,000 shares on the public preset


def example(name):
    return read_record((EXAMPLES / f"{name}.json").read_bytes())


def expected(name):
    return json.loads((EXAMPLES / f"{name}.json").read_bytes())["expected"]


def record_of(*bids, method=Method.PUBLIC, **terms):
    """One fully deposited investor for each `(price, lots)`, with codes from 1."""
    terms = replace(PRESETS[method].terms, **terms)
    investors = [
        Investor(code, lots, terms.deposit_for(lots * terms.lot_size), Paper((Line(price, lots),)))
        for code, (price, lots) in enumerate(bids, 1)
    ]
    return Record(terms, investors)


def rehearse(record, until=None, **options):
    """An announced rehearsal of `record`, played up to `until` if that is given."""
    rehearsal = Rehearsal(record, "Công ty Cổ phần Ví Dụ", "Chủ sở hữu Ví Dụ", **options)
    if until:
        rehearsal.play(until)
    return rehearsal


def registration_of(rehearsal, code):
    return db.session.get_one(Registration, rehearsal.registered[code])


def registering(method=Method.PUBLIC, **options):
    """A rehearsal whose registration has just opened, with nobody in it."""
    sale = rehearse(record_of(method=method), **options)
    sale.reach(Step.REGISTRATION_OPENS)
    return sale


def three_bids(until=None, **options):
    """1,000 shares each. Investor 1 wins all of theirs, 2 wins half, and 3 nothing."""
    bids = (40_000, 1000), (38_000, 1000), (36_000, 1000)
    return rehearse(record_of(*bids, shares_offered=1500, foreign_cap=None), until, **options)


def make_real(sale):
    """Turn a rehearsal into a real offering, whose clock only `stopped_clock` moves."""
    with transaction():
        sale.offering.rehearsal, sale.offering.clock_offset = False, 0
        edit_site(OPERATOR, demo=False)
    upgrade_format_1()  # which opens its real accounts
    return sale


def application(number, lots=1000, **particulars):
    kind = {name: particulars.pop(name, False) for name in ("foreign", "organisation")}
    return Application(cast.investor(number, **kind)._replace(**particulars), lots)


def applicant(sale, number, lots=1000, *, by=INVESTOR, agent_id=None, **particulars):
    asked = application(number, lots, **particulars)
    return registrations.apply(by, sale.offering, asked, KEY, agent_id=agent_id)


def accept(sale, registration, consent=""):
    acceptance.accept(sale.desk, registration, list(Evidence), consent)
    return registration


def pay(sale, registration, amount, **details):
    return books.take_money(sale.cashier, registration, amount, Means.CASH, **details)


def bidder(sale, number, **details):
    """Accepted, with the deposit paid and a slip in hand."""
    registration = accept(sale, applicant(sale, number, **details))
    pay(sale, registration, registration.deposit_due)
    slips.issue_slip(sale.desk, registration)
    return registration


def close(sale):
    sale.reach(Step.PAYMENT_CLOSES)
    closing.close_payments(sale.cashier, sale.offering, journal.head().number)


def refund(sale, agent_id=None):
    batch = refunds.make_batch(sale.cashier, sale.offering, agent_id)
    refunds.mark_paid(sale.cashier, batch)
    return batch


def upload(sale, kind, lines, *, by=None, agent_id=None):
    actor = by or {Kind.STATEMENT: sale.cashier, Kind.PARTICIPANTS: sale.organiser}.get(kind)
    file = Attachment("bảng.csv", "\n".join(lines).encode())
    return uploads.keep(actor or sale.desk, sale.offering, kind, file, agent_id)


def carry_out(actor, kept, plan):
    return uploads.IMPORTERS[Kind(kept.kind)].carry_out(actor, kept, plan)


def load_statement(sale, *rows, agent_id=None):
    """Each row is a bank's time or a bare day, an amount, a memo, and maybe a reference."""
    lines = ["Ngày giao dịch,Số tiền ghi có,Nội dung,Số tham chiếu"]
    for at, amount, memo, *reference in rows:
        local = at.astimezone(VIETNAM) if isinstance(at, datetime) else None
        when = f"{local:%d/%m/%Y %H:%M:%S}" if local else f"{at:%d/%m/%Y}"
        lines.append(f'{when},{amount},"{memo}",{"".join(reference)}')
    kept = upload(sale, Kind.STATEMENT, lines, agent_id=agent_id)
    plan, _ = uploads.examine(kept)
    assert not plan.problems
    carry_out(sale.cashier, kept, plan)
    return plan


def refused(text):
    return pytest.raises(Refused, match=re.escape(text))


def everything_stored():
    """Every row of every table."""
    return {
        table.name: db.session.execute(sa.select(table).order_by(*table.primary_key)).all()
        for table in Base.metadata.sorted_tables
    }


def pay_the_owner(sale):
    owed = books_of(sale.offering).owed_to_owner
    transfers.transfer(sale.cashier, sale.offering, Movement.TO_OWNER, owed)


def apply_with_code(sale, number, code, lots=1):
    asked = application(number, lots)
    return registrations.apply(INVESTOR, sale.offering, asked, KEY, admission_code=code)


@pytest.fixture
def negotiated(sqlite_store):
    """Investors 1 to 3 took part in the earlier auction."""
    sale = rehearse(record_of((12_800, 100), (12_800, 100), method=Method.NEGOTIATED))
    sale.reach(Step.REGISTRATION_OPENS)
    return sale
