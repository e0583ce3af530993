from contextlib import contextmanager
from datetime import date

import pytest
import sqlalchemy as sa

from tests.support.bank import set_up_template
from tests.support.databases import inside
from tests.support.firms import sign_off
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    DEPOSIT,
    accept,
    applicant,
    close,
    load_statement,
    pay,
    record_of,
    refund,
    registering,
    registration_of,
    rehearse,
    three_bids,
)
from tests.support.ties import bid_again, tied_sale
from webapp.actions import approvals
from webapp.actions.acts import OPERATOR
from webapp.actions.intake import requests
from webapp.actions.offering import accounts, notices, regulation
from webapp.actions.session import disqualification, proceedings, reviews, rulings
from webapp.actions.site import calendar, settings
from webapp.demo import cast
from webapp.demo.online import WithOnlineBids
from webapp.headless import create_headless_app
from webapp.operations.verification import Differs, read_head, verify
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store import journal
from webapp.store.base import db
from webapp.store.bulk import set_many
from webapp.store.digests import journalled_models, table_of
from webapp.store.journal import Head, JournalEntry, chain_hash
from webapp.store.older_data import BankRow
from webapp.store.queries.money.bills import payment_memo
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, published_result
from webapp.store.reviews import Ending, Review
from webapp.store.slips import RulingKind, live_slip
from webapp.store.transactions import transaction

JOURNAL = JournalEntry.__table__


def fill_every_table():
    sale = rehearse(record_of(*[(1_360_500_000, 1)] * 3, method=Method.LOT), with_agent=True)
    regulation.reword(sale.organiser, sale.offering, "scope", "Phạm vi", "Riêng.", notice="Sửa.")
    sale.play("slips-in")
    investor, closed = registration_of(sale, 1), sale.offering.timetable[Step.REGISTRATION_CLOSES]
    pay(sale, investor, 7, received_at=closed, why="Mất mạng.")
    agent = cast.the_agent()
    changed = accounts.edit_agent(OPERATOR, agent, name=agent.name, bank_account="5550001")
    approvals.approve(sale.organiser, changed)
    sign_off(sale)
    sale.key()
    proceedings.pause(sale.council, sale.offering, "Mất điện.")
    proceedings.resume(sale.council, sale.offering)
    rulings.rule(sale.council, live_slip(registration_of(sale, 2)), RulingKind.VOID, "Phiếu giả.")
    for act in (disqualification.disqualify, disqualification.readmit):
        act(sale.council, registration_of(sale, 3), "Nhầm người.")
    proceedings.record_objection(sale.council, sale.offering, "Ông A", "Hỏi.", "Đáp.")
    sale.publish()
    load_statement(sale, (sale.offering.now(), 5, payment_memo(investor)))
    pay(sale, investor, 9, received_at=closed)
    review(sale)
    reviews.restate(sale.council, investor, "Nộp đúng hạn.")
    supersede(sale)
    close(sale)
    refund(sale)
    requests.ask_to_change_account(sale.desk, investor, "99999", "BIDV", "Đơn")
    notices.post_notice(sale.organiser, sale.offering, "Thông báo.")
    calendar.set_holiday(OPERATOR, date(2030, 1, 2), "Nghỉ bù")
    set_up_template(sale.cashier)
    WithOnlineBids(record_of((40_000, 100), (41_000, 100)), "Công ty", "Bên bán").play("keyed")
    bid_again(tied_sale((5, 7), (5, 9)))


@contextmanager
def behind_the_sites_back():
    """A connection whose changes `verify` sees, and which are undone afterwards."""
    connection = db.session.connection()
    on_sqlite = connection.dialect.name == "sqlite"
    connection.exec_driver_sql(
        "PRAGMA defer_foreign_keys=ON"
        if on_sqlite
        else "SET LOCAL session_replication_role=replica"
    )
    try:
        yield connection
    finally:
        db.session.rollback()


def difference_after(*statements):
    with behind_the_sites_back() as connection, pytest.raises(Differs) as difference:
        for statement in statements:
            connection.execute(statement)
        verify()
    return str(difference.value)


def test_an_edit_an_insertion_and_a_deletion_in_any_table_are_located(store):
    fill_every_table()
    # Nothing writes bank rows any more: `test_older_data` verifies those of format 1.
    for table in map(table_of, set(journalled_models()) - {BankRow}):
        row = db.session.execute(table.select().order_by(table.c.id)).first()._asdict()
        that_row, place = table.c.id == row["id"], f"Table {table.name}, row {row['id']}:"
        edit = table.update().where(that_row).values(salt="0")
        assert difference_after(edit).startswith(f"{place} not as journal entry")
        deletion = table.delete().where(that_row)
        assert difference_after(deletion).startswith(f"{place} in journal entry")
        insertion = table.insert().values(row | {"id": 9999})
        found = difference_after(deletion, insertion)  # unique columns leave no room for both
        assert found == f"Table {table.name}, row 9999: no act added it."


def test_an_edit_an_insertion_and_a_deletion_in_the_journal_are_located(store):
    fifth, last = JOURNAL.c.number == 5, journal.head().number
    entry = db.session.execute(JOURNAL.select().where(fifth)).one()._asdict()
    for statement, found in (
        (JOURNAL.update().where(fifth).values(staff_id=1), "entry 5 has been altered"),
        (JOURNAL.delete().where(fifth), "entry 5 is missing"),
        (JOURNAL.delete().where(JOURNAL.c.number == last), "no act added it"),
        (JOURNAL.insert().values(entry | {"number": last + 1}), f"{last + 1} has been altered"),
    ):
        assert found in difference_after(statement)


def test_a_changed_price_and_an_unreadable_one_are_both_found(sqlite_store):
    three_bids("keyed")
    for paper, row, found in (
        ("replace(paper, '38000', '48000')", 2, "row 2"),
        ("'{'", 3, "the row after 2 is unreadable"),
    ):
        edit = sa.text(f"UPDATE slips SET paper = {paper} WHERE id = {row}")
        assert found in difference_after(edit)


@pytest.mark.parametrize(
    "act",
    [lambda sale, investor: pay(sale, investor, DEPOSIT), accept],
    ids=["in bulk", "singly"],
)
def test_a_later_honest_act_does_not_cover_up_an_edit(on_either, act):
    with inside(create_headless_app(on_either)):
        sale = registering()
        investor = applicant(sale, 1)
        with transaction():
            db.session.execute(sa.update(Registration).values(deposit_due=1))
        act(sale, investor)
        where = f"registrations, row 1: altered before journal entry {journal.head().number}"
        with pytest.raises(Differs, match=where):
            verify()


def test_a_wholly_rewritten_chain_is_caught_only_by_the_printed_head(sqlite_store):
    printed = published_result(three_bids("published").offering).printed_head
    verify(read_head(printed[:30].upper()))
    with behind_the_sites_back() as connection:
        previous = Head().hash
        for row in connection.execute(JOURNAL.select().order_by(JOURNAL.c.number)).all():
            previous = chain_hash(previous, row._asdict() | {"staff_id": 1})
            rewritten = JOURNAL.update().values(staff_id=1, hash=previous)
            connection.execute(rewritten.where(JOURNAL.c.number == row.number))
        verify()
        with pytest.raises(Differs, match="not the printed one"):
            verify(read_head(printed))


def test_the_head_that_the_room_was_shown_is_long_enough_to_verify(sqlite_store):
    result = published_result(three_bids("published").offering)
    head = read_head(result.short_hashes[1])
    assert head.number == result.journal_number
    verify(head)


def test_a_chain_cut_short_of_the_printed_head_is_caught(sqlite_store):
    with pytest.raises(Differs, match="not the printed one"):
        verify(Head(journal.head().number + 1, "0" * 16))


def test_a_result_that_the_journal_vouches_for_is_still_recounted(on_sqlite):
    with inside(create_headless_app(on_sqlite)):
        three_bids("published")
        with transaction():
            set_many(StoredOutcome, sa.select(StoredOutcome.id), due=0)
            settings.edit_site(OPERATOR)
        with pytest.raises(Differs, match="a recount gives another result"):
            verify()


def test_an_altered_row_is_named_although_a_recount_would_fail_too(on_either, capfd):
    with inside(create_headless_app(on_either)):
        three_bids("published")
        for edit, found in (
            ("""UPDATE slips SET paper = '{"lines": 5}' WHERE id = 3""", "Table slips, row 3:"),
            ("UPDATE outcomes SET due = 5 WHERE id = 2", "Table outcomes, row 2:"),
        ):
            with transaction():
                db.session.execute(sa.text(edit))
            with pytest.raises(Differs, match=found):
                verify()
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize("text", ["", "12", "12:abc", "x:" + "a" * 64])
def test_a_malformed_head_is_explained(text):
    with pytest.raises(ValueError, match="at least 16 digits"):
        read_head(text)


def test_a_version_that_names_another_than_the_one_it_supersedes_is_found(on_sqlite):
    with inside(create_headless_app(on_sqlite)):
        sale = three_bids("published")
        for price in (36_100, 36_200):
            review(sale)
            rekey(sale, registration_of(sale, 3), price)
            supersede(sale)
        assert "3 results recounted" in str(verify())
        with transaction():
            set_many(Review, sa.select(Review.id).filter_by(id=1), ending=Ending.UNCHANGED)
            settings.edit_site(OPERATOR)
        with pytest.raises(Differs, match="does not name the one that it supersedes"):
            verify()
