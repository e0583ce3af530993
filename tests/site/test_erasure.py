from datetime import timedelta

from tests.support.bank import waiting
from tests.support.sales import (
    DEPOSIT,
    KEY,
    PDF,
    bidder,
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
)
from webapp.actions.acts import INVESTOR, OPERATOR
from webapp.actions.intake import requests, vetting
from webapp.actions.money import books, matching
from webapp.actions.offering import notices, timetable
from webapp.actions.session import proceedings
from webapp.actions.site import erasure, settings
from webapp.demo import cast
from webapp.rules.money.movements import Movement
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.base import db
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
    books.transfer(sale.cashier, sale.offering, Movement.FROM_AGENT, DEPOSIT, sale.agent_id)
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    assert [task.done for task in duties.tasks_of(sale.offering)] == [False, False]
    with refused("holds only 0"):
        refund(sale, sale.agent_id)
    books.transfer(sale.cashier, sale.offering, Movement.TO_AGENT, DEPOSIT, sale.agent_id)
    assert not books_of(sale.offering).is_settled
    refund(sale, sale.agent_id)
    assert books_of(sale.offering).is_settled


def still_stored(texts):
    stored = repr([tuple(row) for rows in everything_stored().values() for row in rows])
    return [text for text in texts if text in stored]
