import pytest

from tests.support.sales import (
    DEPOSIT,
    SECOND,
    applicant,
    application,
    bidder,
    close,
    pay,
    record_of,
    refund,
    refused,
    registering,
    registration_of,
    rehearse,
    three_bids,
)
from webapp.actions.acts import INVESTOR, perform
from webapp.actions.intake import requests
from webapp.actions.money import books, corrections, refunds, transfers
from webapp.actions.offering import notices
from webapp.actions.permits import Act
from webapp.demo.cast import playing
from webapp.documents.money.refunds import refund_transfers
from webapp.documents.spreadsheets import Format
from webapp.rules.money.movements import Means, Movement
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.money import Refund
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.refunds import held_up
from webapp.store.registrations import Registration


@pytest.fixture
def sale(store):
    return three_bids("published")


def transfers_in(batch):
    return every(Refund.of(batch.offering).filter_by(batch_id=batch.id))


def waiting(sale):
    return every(Registration.of(sale.offering).where(held_up(sale.offering)))


def test_a_refund_waits_while_its_account_is_unknown(sale):
    winner, loser = registration_of(sale, 1), registration_of(sale, 3)
    with perform(Act.CHANGE_ACCOUNT, sale.cashier, sale.offering):  # as a list may leave them
        winner.party.bank_account = loser.party.bank_account = ""
    assert waiting(sale) == [loser]
    with refused("nothing to refund"):
        refund(sale)


def test_before_the_result_only_late_money_goes_back(sqlite_store):
    sale = registering()
    investor = bidder(sale, 1)
    with refused("nothing to refund"):
        refund(sale)
    sale.reach(Step.REGISTRATION_CLOSES)
    pay(sale, investor, 70)
    assert (refund(sale).amount, investor.eligible) == (70, True)


def test_losers_are_refunded_at_once_and_nobody_twice(sale):
    batch = refunds.make_batch(sale.cashier, sale.offering)
    assert [(each.registration.code, each.amount) for each in transfers_in(batch)] == [(3, DEPOSIT)]
    with refused("nothing to refund"):
        refund(sale)
    refunds.mark_paid(sale.cashier, batch)
    with refused("was marked as paid"):
        refunds.mark_paid(sale.cashier, batch)
    close(sale)
    assert [each.registration.code for each in transfers_in(refund(sale))] == [2]
    assert books_of(sale.offering).balance.held == 0


def test_money_that_comes_while_a_batch_is_unpaid_waits_for_the_next(sale):
    batch = refunds.make_batch(sale.cashier, sale.offering)
    pay(sale, registration_of(sale, 3), 70)
    with refused("nothing to refund"):
        refund(sale)
    refunds.mark_paid(sale.cashier, batch)
    assert (batch.amount, refund(sale).amount) == (DEPOSIT, 70)


def test_money_in_a_batch_cannot_be_reversed(sale):
    loser = registration_of(sale, 3)
    entry = pay(sale, loser, 70)
    refunds.make_batch(sale.cashier, sale.offering)
    with refused("in a refund batch"):
        corrections.reverse(sale.cashier, entry, "Nhầm.")
    assert (entry.stands, loser.held) == (True, DEPOSIT + 70)


def test_a_returned_transfer_is_sent_again_to_an_account_that_two_people_approved(sale):
    (bounced,) = transfers_in(refund(sale))
    loser = bounced.registration
    refunds.mark_returned(sale.cashier, bounced, "Sai tài khoản.")
    with refused("already marked as returned"):
        refunds.mark_returned(sale.cashier, bounced, "Sai tài khoản.")
    request = requests.ask_to_change_account(sale.cashier, loser, "99999", "BIDV", "Đơn")
    with refused("nothing to refund"):
        refund(sale)
    assert waiting(sale) == [loser]
    with refused("second person"):
        requests.grant(sale.cashier, request)
    requests.grant(sale.desk, request)
    assert waiting(sale) == []
    (again,) = transfers_in(refund(sale))
    assert (bounced.bank_account, again.bank_account) == ("0000000003", "99999")
    assert InvestorStatus(loser).balance.refunded == DEPOSIT


def test_a_transfer_that_the_bank_refuses_is_not_paid_with_its_batch(sqlite_store):
    sale = registering()
    one, two = bidder(sale, 1), bidder(sale, 2)
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    batch = refunds.make_batch(sale.cashier, sale.offering)
    refunds.mark_returned(sale.cashier, transfers_in(batch)[0], "Sai tài khoản.")
    refunds.mark_paid(sale.cashier, batch)
    assert {one.held, two.held} == {0, DEPOSIT}


def test_a_batch_whose_every_transfer_came_back_cannot_be_paid(sale):
    batch = refunds.make_batch(sale.cashier, sale.offering)
    refunds.mark_returned(sale.cashier, *transfers_in(batch), "Sai tài khoản.")
    assert (batch.amount, batch.returned, batch.awaits_payment) == (DEPOSIT, DEPOSIT, False)
    with refused("Nothing in this batch"):
        refunds.mark_paid(sale.cashier, batch)


def test_an_amendment_is_no_way_round_the_second_person(sqlite_store):
    sale = registering()
    asked = application(1, bank_account="99999")
    with refused("second person"):
        requests.grant(sale.desk, requests.ask_to_amend(sale.desk, bidder(sale, 1), asked))


def test_an_agent_passes_on_the_proceeds_and_keeps_what_it_must_refund(store):
    record = record_of(*[(40_000, 1000)] * 3)
    sale = rehearse(record, "published", with_agent=True)
    pay(sale, registration_of(sale, 3), 36_500_000 + 70)  # the agent's investor
    close(sale)

    def send(movement, amount):
        return transfers.transfer(sale.cashier, sale.offering, movement, amount, sale.agent_id)

    assert books_of(sale.offering).agents[0].net_to_organiser == 40_000_000
    with refused("Only 7.000.000 đồng is in the organiser's account"):  # two forfeits
        send(Movement.TO_OWNER, 47_000_000)
    corrections.reverse(sale.cashier, send(Movement.FROM_AGENT, 4_000_000), "Nhầm.")
    send(Movement.FROM_AGENT, 40_000_070)
    assert books_of(sale.offering).agents[0].net_to_organiser == -70
    send(Movement.TO_AGENT, 70)
    send(Movement.TO_OWNER, 47_000_000)
    refunds.mark_paid(playing("agent"), refunds.make_batch(playing("agent"), sale.offering))
    kept = books_of(sale.offering)
    assert (kept.agents[0].cash, kept.organiser_cash, kept.owed_to_owner) == (0, 0, 0)


def test_an_account_does_not_change_under_an_open_amendment_or_an_unpaid_refund(sqlite_store):
    sale = registering()
    investor = bidder(sale, 1)
    amendment = requests.ask_to_amend(INVESTOR, investor, application(1, phone="0911222333"))
    with refused("already waiting for a decision: Amendment"):
        requests.ask_to_change_account(sale.desk, investor, "99999", "BIDV", "Đơn")
    requests.grant(sale.desk, amendment)
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    refunds.make_batch(sale.cashier, sale.offering)
    change = requests.ask_to_change_account(sale.desk, investor, "99999", "BIDV", "Đơn")
    with refused("in an unpaid batch"):
        requests.grant(sale.cashier, change)


@pytest.mark.parametrize("format", Format)
def test_a_batchs_file_never_changes(sale, format, stopped_clock):
    batch = refunds.make_batch(sale.cashier, sale.offering)
    first = refund_transfers(batch, format).content
    stopped_clock.at += 3600 * SECOND
    refunds.mark_paid(sale.cashier, batch)
    refunds.mark_returned(sale.cashier, every(Refund.of(sale.offering))[0], "Sai số tài khoản.")
    assert refund_transfers(batch, format).content == first


def test_money_is_booked_to_whoever_took_it(sqlite_store):
    sale = registering(with_agent=True)
    investor = applicant(sale, 1, agent_id=sale.agent_id)
    pay(sale, investor, 1, at_organiser=True)
    pay(sale, investor, 20)
    books.take_money(playing("agent"), investor, 300, Means.CASH, at_organiser=True)
    kept = books_of(sale.offering)
    assert (kept.organiser_cash, kept.agents[0].cash) == (1, 320)
