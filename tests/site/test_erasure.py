from datetime import timedelta

import pytest

from tests.support.bank import Bank, account_of, approve, load, preview, waiting
from tests.support.people import applicant as typed_applicant
from tests.support.sales import (
    DEPOSIT,
    KEY,
    PDF,
    bidder,
    carry_out,
    close,
    everything_stored,
    load_statement,
    pay_the_owner,
    record_of,
    refund,
    refused,
    registering,
    registration_of,
    rehearse,
    three_bids,
    upload,
)
from webapp.actions import second_person, uploads
from webapp.actions.acts import INVESTOR, OPERATOR
from webapp.actions.intake import requests, vetting
from webapp.actions.intake.lists.staging import Staging
from webapp.actions.money import explaining, matching, transfers
from webapp.actions.offering import notices, timetable
from webapp.actions.session import proceedings
from webapp.actions.site import erasure, settings
from webapp.demo import cast, clerks
from webapp.imports.layouts import Kind
from webapp.operations import upkeep
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import Movement
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.approvals import Matter
from webapp.store.bank import Statement
from webapp.store.base import count, db
from webapp.store.parties import Party
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.offering import duties
from webapp.store.transactions import transaction
from webapp.store.working_tables import Submission


def test_erasure_waits_for_the_retention_period_and_the_last_dong(sqlite_store):
    sale = three_bids("settled")
    with refused("retention period"):
        erasure.erase(OPERATOR, sale.offering)
    later = erasure.erasable_from(sale.offering) + timedelta(days=1)
    timetable.move_clock(sale.organiser, sale.offering, later)
    with refused("still held"):
        erasure.erase(OPERATOR, sale.offering)
    refund(sale)
    with refused("Settle with the agents and the owner"):
        erasure.erase(OPERATOR, sale.offering)
    pay_the_owner(sale)
    erasure.erase(OPERATOR, sale.offering)
    with refused("Nothing more can change"):
        notices.post_notice(sale.organiser, sale.offering, "Thông báo.")


def test_erasure_leaves_no_personal_data_anywhere(store):
    name = "Quách Riêng Tư"
    sale = rehearse(record_of((1_360_500_000, 1), (1_360_500_100, 1), method=Method.LOT))
    who = cast.investor(9)._replace(name=name, email="rieng.tu@example.com")
    scan = PDF._replace(name=name, content=b"%PDF-" + who.id_number.encode())
    dossier = vetting.submit(INVESTOR, sale.offering, who, [scan], KEY)
    vetting.decide(cast.playing("vetting"), dossier, approved=False, reasons=name)
    sale.play("keyed")
    proceedings.record_attendance(sale.council, sale.offering, name, name)
    proceedings.record_objection(sale.council, sale.offering, name, name, name)
    sale.publish()
    loser = registration_of(sale, 1)
    with transaction():
        db.session.add(Submission(key="resent", answer=name, at=clock.now()))
    sale.reach(Step.PAYMENT_OPENS)
    load_statement(sale, (sale.offering.now(), 5, f"{name} {payment_memo(loser)}"))
    matching.assign(sale.cashier, *waiting(), loser, 5)
    requests.grant(sale.desk, requests.ask_to_change_account(sale.cashier, loser, "7x7x", "", name))
    close(sale)
    refund(sale)
    pay_the_owner(sale)
    party = loser.party
    personal = [name, who.id_number, who.email, "7x7x", party.name, party.folded_name]
    personal += [party.representative_id, who.address]
    assert still_stored(personal) == personal

    settings.edit_site(OPERATOR, retention_days=0)
    erasure.erase(OPERATOR, sale.offering)
    assert still_stored(personal) == []


def test_a_sale_called_off_is_not_settled_while_an_agent_is_owed(sqlite_store):
    sale = registering(with_agent=True)
    bidder(sale, 1, agent_id=sale.agent_id)
    transfers.transfer(sale.cashier, sale.offering, Movement.FROM_AGENT, DEPOSIT, sale.agent_id)
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    assert [task.done for task in duties.tasks_of(sale.offering)] == [False, False]
    with refused("holds only 0"):
        refund(sale, sale.agent_id)
    transfers.transfer(sale.cashier, sale.offering, Movement.TO_AGENT, DEPOSIT, sale.agent_id)
    assert not books_of(sale.offering).is_settled
    refund(sale, sale.agent_id)
    assert books_of(sale.offering).is_settled


def still_stored(texts):
    stored = repr([tuple(row) for rows in everything_stored().values() for row in rows])
    return [text for text in texts if text in stored]


MARKER = "ZQXJK"
SALE = "/staff/offerings/1"


def send_marked(visitor, url, **typed):
    """Send a form with the marker in each of its fields for free text."""
    form = visitor.get(url)
    free = "#form textarea, #form input[type=text]:not(.number, .short, [inputmode], [list])"
    marked = {
        each["name"]: f"{MARKER} {url}"
        for each in form.soup.select(
            f"{free}, #form input:not([type], .number, .short, [inputmode], [list])"
        )
    }
    page = form.submit(**marked | typed).finished()
    assert marked and not page.soup.select("#form .error, [data-errors]"), (url, page.errors())
    return page


def test_a_marker_in_every_text_field_of_a_sale_is_erased(site, staff):
    sale, desk, cashier, council = three_bids(), *map(staff, ("desk", "cashier", "council"))
    sale.register()
    person = typed_applicant(9, email=f"{MARKER}@example.com", bank_account=f"{MARKER}1")
    kept = {name: person[name] for name in ("id_number", "phone", "email", "bank_account", "lots")}
    named = {"name": MARKER, "id_issued_on": "05/03/2021", "bank_name": MARKER, "consent": True}
    send_marked(desk, f"{SALE}/walk-in", **kept, **named, checked=True)
    send_marked(cashier, "/staff/investors/4/money", amount=7, means="cash")
    send_marked(desk, "/staff/investors/4/cancel")
    send_marked(desk, "/staff/requests/1/deny")
    sale.play("slips-in")
    send_marked(council, f"{SALE}/session/open")
    send_marked(council, f"{SALE}/session/pause")
    proceedings.resume(sale.council, sale.offering)
    send_marked(council, f"{SALE}/session/minutes")
    send_marked(council, "/staff/investors/2/disqualify")
    clerks.key_everything(sale.offering)
    sale.publish()

    bank, account = Bank(10**9), account_of(sale)
    bank.post(sale.offering.now(), 500, MARKER, reference=f"{MARKER}1")
    bank.receive(registration_of(sale, 1), 900, at=sale.offering.now())
    for unloads in (True, False):
        form = cashier.get(f"/staff/accounts/{account.id}/import")
        form.submit(files=(f"{MARKER}.csv", bank.export())).finished().click(
            "Confirm the import"
        ).finished()
        matching.assign(sale.cashier, waiting()[0], registration_of(sale, 1), 100)
        explaining.explain_all(sale.cashier, waiting(), Nature.OTHER, MARKER)
        if unloads:
            statement = db.session.get_one(Statement, 1)
            second_person.ask(sale.cashier, Matter.UNLOADING, statement, MARKER)
            approve(staff("organiser"))
    send_marked(cashier, "/staff/statements/2/unload")
    preview(cashier, account, bank.export())
    send_marked(
        cashier, "/staff/ledger/4/correct", amount=8, investor=registration_of(sale, 3).reference
    )
    approve(staff("organiser"))
    send_marked(cashier, "/staff/investors/3/refund-account", bank_account=f"{MARKER}2")
    requests.grant(sale.desk, registration_of(sale, 3).requests[0])
    close(sale)
    refund(sale)
    pay_the_owner(sale)
    assert {"approvals", "statements", "reasons", "explanations", "parties"} <= tables_with(MARKER)

    later = erasure.erasable_from(sale.offering) + timedelta(days=1)
    timetable.move_clock(sale.organiser, sale.offering, later)
    staff("admin").get(f"{SALE}/erase").submit(sure=True).finished()
    assert sale.offering.erased_at and tables_with(MARKER) == set()


@pytest.mark.parametrize("is_in_suspense", [False, True])
def test_a_line_that_was_matched_to_the_sale_by_mistake_keeps_its_text(site, staff, is_in_suspense):
    sale, bank = three_bids("settled"), Bank()
    registering()  # which shares the account
    bank.post(sale.offering.now(), 500, MARKER)
    load(staff("cashier"), account_of(sale), bank.export())
    matching.assign(sale.cashier, *waiting(), registration_of(sale, 1), 500)
    staff("cashier").get("/staff/explanations/1/undo").submit(reason="Nhầm.")
    if is_in_suspense:
        explaining.explain_all(sale.cashier, waiting(), Nature.SUSPENSE, "Chưa rõ.")
    refund(sale)
    pay_the_owner(sale)
    later = erasure.erasable_from(sale.offering) + timedelta(days=1)
    timetable.move_clock(sale.organiser, sale.offering, later)
    erasure.erase(OPERATOR, sale.offering)
    assert "bank_lines" in tables_with(MARKER)


def tables_with(text):
    stored = everything_stored().items()
    return {name for name, rows in stored if text.lower() in repr([*map(tuple, rows)]).lower()}


def test_the_retention_period_is_at_least_a_day(site, staff):
    assert set(staff("admin").get("/staff/settings").submit(retention_days=0).errors()) == {
        "retention_days"
    }


def test_what_a_killed_import_has_stored_is_cleared_up(sqlite_store, monkeypatch):
    def die(*arguments):
        raise KeyboardInterrupt

    sale = registering()
    bidder(sale, 1)
    rows = ["Tên nhà đầu tư,Số CMND/CCCD/ĐKKD,Số lượng đăng ký", f"{MARKER},001090000777,100"]
    kept = upload(sale, Kind.REGISTRATIONS, rows)
    monkeypatch.setattr(Staging, "keep", die)
    with pytest.raises(KeyboardInterrupt):
        carry_out(sale.desk, kept, uploads.examine(kept)[0])
    upkeep.tidy()
    assert count(Party) == 2, "the import may still be running"
    monkeypatch.setattr(upkeep, "_STARTED", clock.now())
    upkeep.tidy()
    assert count(Party) == 1
