from datetime import timedelta

import pytest

from tests.support.bank import Bank, grounds, waiting
from tests.support.sales import (
    DEPOSIT,
    SECOND,
    accept,
    applicant,
    carry_out,
    load_statement,
    make_real,
    refused,
    registering,
    registration_of,
    three_bids,
    upload,
)
from webapp import spool
from webapp.actions import uploads
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import requests
from webapp.actions.money import books, corrections, explaining, explanations, matching, undoing
from webapp.imports.layouts import Kind
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import Means
from webapp.rules.money.pairing import StatementLine
from webapp.rules.money.payers import Likeness
from webapp.rules.money.proposals import Ground
from webapp.rules.timetable import Step
from webapp.store.bank import LineState
from webapp.store.queries.money import payers
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.money.payers import suggestions
from webapp.vietnamese.dates import day_of


@pytest.fixture
def sale(sqlite_store):
    return registering(with_agent=True)


def transfer(registration, amount=DEPOSIT, *reference):
    return registration.received_at, amount, payment_memo(registration), *reference


def test_a_reference_is_found_however_the_bank_has_mangled_it(sale):
    payer = applicant(sale, 1)
    at, code = payer.received_at, payer.reference
    memos = (f"MBVCB.881.hp{code}.CT tu 0123", f"HP {code[:4]} {code[4:]}", f"H\nP{code}-500000")
    load_statement(sale, *((at, 100, memo) for memo in memos))
    assert payer.deposit_paid == 300


def test_overlapping_statements_add_nothing_twice_but_twin_transfers_both_count(store):
    sale = registering()
    payer = applicant(sale, 1)
    twin, other = transfer(payer, 100), transfer(payer, 20, "FT1")
    load_statement(sale, twin, other)
    assert load_statement(sale, other, twin).unchanged == 2
    load_statement(sale, twin, twin, other, transfer(payer, 20, "FT2"))
    assert (payer.deposit_paid, waiting()) == (240, [])


def test_of_two_previews_of_one_statement_only_the_first_is_confirmed(sale):
    payer = applicant(sale, 1)
    line = f"{day_of(payer.received_at):%d/%m/%Y},100,{payment_memo(payer)}"
    kept = upload(sale, Kind.STATEMENT, ["Ngày giao dịch,Số tiền ghi có,Nội dung", line])
    plan, _ = uploads.examine(kept)
    carry_out(sale.cashier, kept, plan)
    with refused("changed in the meantime"):
        carry_out(sale.cashier, kept, plan)
    assert payer.held == 100


def test_without_a_reference_the_likeliest_payer_is_only_suggested(store):
    sale = registering()
    likely = applicant(sale, 1, name="Nguyễn Văn Đức")
    namesake = applicant(sale, 2, 500, name="Nguyễn Văn Đức")
    applicant(sale, 3)
    load_statement(sale, (likely.received_at, DEPOSIT, "NGUYEN VAN DUC cccd 000000000001"))
    assert suggestions(*waiting()) == [
        (likely, [Likeness.ID_NUMBER, Likeness.NAME, Likeness.AMOUNT]),
        (namesake, [Likeness.NAME]),
    ]
    assert likely.held == 0


def test_a_transfer_is_split_to_the_dong_and_a_wrong_match_undone(store):
    sale = registering()
    one, two = applicant(sale, 1), applicant(sale, 2)
    load_statement(sale, (one.received_at, 100, f"{payment_memo(one)} {payment_memo(two)}"))
    (line,) = waiting()
    assert grounds() == [Ground.SEVERAL]
    wrong = matching.assign(sale.cashier, line, one, 60)
    with refused("from 1 to 40"):
        matching.assign(sale.cashier, line, two, 41)
    matching.assign(sale.cashier, line, two, 40)
    assert line.state is LineState.MATCHED
    corrections.reverse(sale.cashier, wrong, "Nhầm người.")
    assert (one.held, two.held, line.unexplained, line.state) == (0, 40, 60, LineState.WAITING)


def test_a_line_set_aside_can_come_back(sale):
    load_statement(sale, (sale.offering.now(), 100, "Lai tien gui"))
    (line,) = waiting()
    explaining.explain(sale.cashier, line, ExplanationOption(Nature.FEE))
    with refused("no longer waiting"):
        matching.assign(sale.cashier, line, applicant(sale, 1), 100)
    undoing.requeue(sale.cashier, line)
    assert waiting() == [line]


def test_a_foreigners_money_matches_only_from_the_investment_account(sale):
    payer = applicant(sale, 1, foreign=True, bank_account="778899AB")
    at, _, memo = transfer(payer)
    load_statement(sale, (at, 100, memo), (at, 20, f"{memo} tu 778899AB"))
    assert (payer.held, grounds()) == (20, [Ground.FOREIGN])


def test_a_line_without_a_time_on_the_deadline_day_needs_the_banks_time(sale):
    payer, closes = applicant(sale, 1), sale.offering.timetable[Step.REGISTRATION_CLOSES]
    sale.reach(Step.REGISTRATION_CLOSES)
    day, memo = day_of(closes), payment_memo(payer)
    load_statement(sale, (day - timedelta(days=1), 3, memo), (day, 120, memo))
    (line,) = waiting()
    assert grounds() == [Ground.NO_TIME]
    for at, why in ((None, "Ask the bank"), (closes + timedelta(hours=1), "still to come")):
        with refused(why):
            matching.assign(sale.cashier, line, payer, 100, at)
    matching.assign(sale.cashier, line, payer, 100, closes)
    matching.assign(sale.cashier, line, payer, 20, closes + SECOND)
    assert (payer.deposit_paid, payer.held) == (103, 123)


def test_a_deposit_found_after_the_opening_makes_nobody_eligible(sqlite_store):
    sale = three_bids()
    sale.reach(Step.REGISTRATION_OPENS)
    payer = accept(sale, applicant(sale, 9))
    sale.play("keyed")
    load_statement(sale, transfer(payer))
    assert grounds() == [Ground.TOO_LATE]
    matching.assign(sale.cashier, *waiting(), payer, DEPOSIT)
    assert (payer.eligible, payer.held) == (False, DEPOSIT)


def test_money_for_an_application_that_has_ended_goes_to_a_person(sale):
    payer = applicant(sale, 1)
    requests.ask_to_cancel(INVESTOR, payer, "Nhầm.")
    load_statement(sale, transfer(payer))
    assert (payer.held, grounds()) == (0, [Ground.ENDED])


def test_only_money_sent_after_the_opening_pays_for_shares(sqlite_store):
    sale = three_bids("published")
    winner, opened = registration_of(sale, 1), sale.offering.opened_at
    memo = payment_memo(winner)
    load_statement(
        sale, (opened - SECOND, 1, memo), (opened, 20, memo), (day_of(opened), 300, memo)
    )
    early, _ = waiting()  # the first may be the deposit that the desk typed in
    matching.assign(sale.cashier, early, winner, 1, is_another=True)
    assert (winner.paid, winner.held, grounds()) == (20, DEPOSIT + 21, [Ground.DIFFERS])


def test_a_preview_with_the_same_counts_but_another_effect_is_shown_again(sale):
    payer = applicant(sale, 1)
    line = f"{day_of(payer.received_at):%d/%m/%Y},100,{payment_memo(payer)}"
    kept = upload(sale, Kind.STATEMENT, ["Ngày giao dịch,Số tiền ghi có,Nội dung", line])
    uploads.preview(kept)
    books.take_money(sale.desk, payer, 100, Means.TRANSFER)
    with refused("changed in the meantime"):
        uploads.confirm(sale.cashier, kept)


def test_a_transfer_sent_before_the_opening_is_not_typed_in_again_after_it(sqlite_store):
    sale = three_bids("published")
    winner = registration_of(sale, 1)
    load_statement(sale, (sale.offering.opened_at - SECOND, 100, payment_memo(winner)))
    matching.assign(sale.cashier, *waiting(), winner, 100, is_another=True)
    with refused("already recorded"):
        books.take_money(sale.cashier, winner, 100, Means.TRANSFER)


def test_the_banks_line_confirms_a_claim_and_adds_nothing(sale):
    first, second = applicant(sale, 1), applicant(sale, 1)  # one person, who applied twice
    claim = books.take_money(sale.desk, second, DEPOSIT, Means.TRANSFER)
    load_statement(sale, transfer(first))
    (shown,) = explanations.of_entry(claim)
    assert (first.held, second.held, shown.made_entry) == (0, DEPOSIT, False)


def test_where_they_differ_the_banks_sum_wins_and_the_claims_time_stands(sale):
    payer = applicant(sale, 1)
    claim = books.take_money(sale.desk, payer, 200, Means.TRANSFER)
    sale.reach(Step.REGISTRATION_CLOSES)
    load_statement(sale, (sale.offering.now(), 150, payment_memo(payer)))
    assert grounds() == [Ground.DIFFERS]
    entry = matching.assign(sale.cashier, *waiting(), payer, 150)
    assert (payer.deposit_paid, entry.at) == (150, claim.at)
    undoing.undo(sale.cashier, *explanations.of_entry(entry), "Nhầm.")
    assert (payer.deposit_paid, grounds()) == (200, [Ground.BY_HAND])


def test_a_payment_neither_confirms_nor_replaces_a_deposit_that_was_typed(sqlite_store):
    sale = three_bids("published")
    winner, now = registration_of(sale, 1), sale.offering.now()
    memo = payment_memo(winner)
    load_statement(sale, (now, 100, memo), (now, 20, "mua co phan"), (now, DEPOSIT, memo))
    matching.assign(sale.cashier, waiting()[0], winner, 20)
    assert (winner.held, grounds()) == (DEPOSIT + 120, [Ground.DIFFERS])


def test_a_transfer_that_the_bank_has_shown_is_typed_in_only_as_another(sale):
    payer = applicant(sale, 1)
    load_statement(sale, transfer(payer, 100))
    with refused("100 đồng on"):
        books.take_money(sale.desk, payer, 100, Means.TRANSFER)
    books.take_money(sale.desk, payer, 100, Means.TRANSFER, is_another=True)
    books.take_money(sale.desk, payer, 5, Means.CASH)
    assert payer.held == 205


@pytest.mark.parametrize("reference", ["-", "0", "N/A", "5254"])
def test_equal_sums_under_one_bank_reference_are_never_dropped_unasked(sale, reference):
    one, two = applicant(sale, 1), applicant(sale, 2)
    load_statement(sale, transfer(one, 100, reference))
    load_statement(sale, transfer(one, 100, reference), transfer(two, 100, reference))
    assert (one.held, two.held, waiting()) == (100, 100, [])


def test_a_statement_loaded_under_two_desks_counts_once(sale):
    payer = applicant(sale, 1, agent_id=sale.agent_id)
    for agent_id in (None, sale.agent_id):
        load_statement(sale, transfer(payer, DEPOSIT, "FT1"), agent_id=agent_id)
    assert (payer.held, grounds()) == (DEPOSIT, [Ground.ELSEWHERE])


def test_a_rehearsal_never_touches_a_real_accounts_lines(sqlite_store, stopped_clock):
    real = make_real(registering())
    stopped_clock.at = real.offering.timetable[Step.REGISTRATION_OPENS]
    rehearsal = registering()
    payer = applicant(rehearsal, 1)
    load_statement(real, (stopped_clock.at, DEPOSIT, payment_memo(payer)))
    with refused("does not pay into this account"):
        matching.assign(real.cashier, *waiting(), payer, DEPOSIT)
    load_statement(rehearsal, transfer(payer))
    assert (payer.held, len(waiting())) == (DEPOSIT, 1)


def test_what_one_batch_of_lines_has_used_is_not_there_for_the_next(store, monkeypatch):
    monkeypatch.setattr(payers, "_AT_ONCE", 1)
    monkeypatch.setattr(spool, "_AT_ONCE", 2)
    sale = registering()
    claimant, other = applicant(sale, 1), applicant(sale, 2)
    books.take_money(sale.cashier, claimant, DEPOSIT, Means.TRANSFER)
    by_name = other.received_at, DEPOSIT, f"{other.party.name} {other.party.id_number}"
    twins = [transfer(claimant, DEPOSIT, f"FT{number}") for number in (1, 2, 3)]
    plan = load_statement(sale, *twins, transfer(other), by_name)
    said = [str(sample.detail) for sample in plan.samples["added"]]
    assert ["It confirms" in each for each in said] == [True, False, False, False, False]
    assert "may name an investor" in said[-1]  # who owes nothing by then
    assert (claimant.deposit_paid, other.deposit_paid, len(waiting())) == (3 * DEPOSIT, DEPOSIT, 1)


def test_a_credit_reversed_in_a_later_batch_is_owed_again(sale, monkeypatch):
    monkeypatch.setattr(payers, "_AT_ONCE", 1)
    payer, bank = applicant(sale, 1), Bank()
    bank.reverse(bank.receive(payer), payer.received_at)
    bank.post(payer.received_at, DEPOSIT, f"{payer.party.name} {payer.party.id_number}")
    plan, _ = uploads.examine(upload(sale, Kind.STATEMENT, bank.export().decode().splitlines()))
    assert "the amount is what is owed" in str(plan.samples["added"][-1].detail)


@pytest.mark.parametrize("few_keys", [0, 10**6])
def test_only_so_many_lines_of_all_batches_are_read_for_names(sale, monkeypatch, few_keys):
    for name, value in {"_AT_ONCE": 2, "_MOST_READ_FOR_NAMES": 3, "_FEW_KEYS": few_keys}.items():
        monkeypatch.setattr(payers, name, value)
    payer = applicant(sale, 1)
    memos = [payment_memo(payer), *[f"{payer.party.name} chuyen tien"] * 5]
    lines = [
        StatementLine(n, day_of(payer.received_at), None, 1, memo, "", None)
        for n, memo in enumerate(memos)
    ]
    assert list(payers.named_in(lines, [sale.offering])) == [0, 1, 2, 3]
