"""The remedies for acts in the session, on its result, and with money."""

from functools import partial

import sqlalchemy as sa

from tests.every_act.remedy_cases import WHY, again, case, last, one_way, pair, with_bidder
from tests.support.bank import set_up_template
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    DEPOSIT,
    bidder,
    close,
    load_statement,
    pay,
    refund,
    registering,
    registration_of,
    three_bids,
)
from tests.support.subscriptions import subscription
from tests.support.ties import bid_again, price, tied_sale
from webapp.actions import approvals
from webapp.actions.intake import (
    envelopes,
    requests,
)
from webapp.actions.money import (
    accounts,
    bank_templates,
    closing,
    corrections,
    debts,
    escrow,
    explaining,
    matching,
    refunds,
    transfers,
    undoing,
)
from webapp.actions.offering import accounts as payees
from webapp.actions.offering import details
from webapp.actions.offering.hand_over import record_custody
from webapp.actions.permits import Act
from webapp.actions.session import (
    disqualification,
    keying,
    letters,
    proceedings,
    results,
    reviews,
    rulings,
    ties,
    versions,
)
from webapp.demo import cast
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import Movement
from webapp.rules.registrations import RequestKind
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.approvals import Approval
from webapp.store.bank import BankAccount, BankLine, Explanation, Statement
from webapp.store.base import first
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.bills import payment_memo
from webapp.store.registrations import Delivery
from webapp.store.slips import Channel, RulingKind, live_slip

# The session


def opened():
    sale = three_bids("slips-in")
    sale.open()
    return sale, registration_of(sale, 1)


@pair(Act.DISQUALIFY, Act.READMIT)
def _():
    sale = three_bids("keyed")
    return (
        partial(each, sale.council, registration_of(sale, 1), WHY)
        for each in (disqualification.disqualify, disqualification.readmit)
    )


@pair(Act.PAUSE, Act.RESUME)
def _():
    sale, _ = opened()
    return partial(proceedings.pause, sale.council, sale.offering, WHY), partial(
        proceedings.resume, sale.council, sale.offering
    )


@one_way(Act.KEY)
def _():
    sale, one = opened()
    return partial(rekey, sale, one, 44_000), partial(
        rulings.rule, sale.council, live_slip(one), RulingKind.REOPEN, WHY
    )


@one_way(Act.REFER)
def _():
    sale, one = with_bidder()
    void = live_slip(one)
    requests.grant(sale.desk, requests.ask_for_new_slip(sale.desk, one, RequestKind.LOST_SLIP))
    for each in (one, bidder(sale, 2)):
        envelopes.sign_for(sale.desk, live_slip(each), Channel.HAND)
    sale.reach(Step.SESSION)
    sale.open()
    do = partial(keying.refer_void_slip, cast.playing("clerk1"), sale.offering, void.serial)
    return do, partial(rulings.rule, sale.council, live_slip(one), RulingKind.REOPEN, WHY)


@one_way(Act.RULE)
def _():
    sale = three_bids("keyed")
    one = registration_of(sale, 1)
    return partial(rulings.rule, sale.council, live_slip(one), RulingKind.VOID, WHY), partial(
        rekey, sale, one, 40_000
    )


@again(Act.MINUTE)
def _():
    sale, _ = opened()
    return (
        partial(proceedings.record_attendance, sale.council, sale.offering, "Ông A"),
        "Sai.",
        "Đúng.",
    )


@again(Act.ANSWER)
def _():
    sale, _ = opened()
    objection = proceedings.record_objection(sale.council, sale.offering, "Ông A", "Hỏi.")
    return partial(proceedings.answer_objection, sale.council, objection), "Sai.", "Đúng."


@again(Act.SHARE_RECORD)
def _():
    sale = registering()
    return (
        lambda public: results.share_record(sale.organiser, sale.offering, public=public),
        False,
        True,
    )


@pair(Act.MARK_LETTER, Act.UNMARK_LETTER)
def _():
    sale = three_bids("published")
    one = registration_of(sale, 1)
    return partial(letters.mark_letter, sale.desk, one, Delivery.POSTED), partial(
        letters.unmark_letter, sale.desk, one
    )


# The result


def corrected(sale, correct, wrong, right):
    """What must come back is the result that the right entries would have given."""
    for value in (wrong, right):
        yield
        review(sale)
        correct(value)
        supersede(sale)


@case(Act.PUBLISH)
def _():
    sale = three_bids("published")
    return corrected(sale, partial(rekey, sale, registration_of(sale, 3)), 45_000, 36_000)


@case(Act.PUBLISH_REBID)
def _():
    sale = bid_again(tied_sale((5, 7), (5, 9)))
    correct = partial(rekey, sale, registration_of(sale, 1), quantity=1)
    return corrected(sale, correct, price(11), price(7))


def drawn():
    sale = bid_again(tied_sale((5, 9), (5, 9)))
    sale.draw(2)
    return sale, lambda code: ties.correct_draw(sale.council, sale.offering, code, WHY)


@case(Act.RECORD_DRAW)
def _():
    return corrected(*drawn(), 1, 2)


@again(Act.CORRECT_DRAW)
def _():
    sale, correct = drawn()
    review(sale)
    return correct, 1, 2


@one_way(Act.CLOSE)
def _():
    sale = three_bids("published")
    sale.reach(Step.PAYMENT_CLOSES)
    return partial(close, sale), lambda: (review(sale), supersede(sale))


@pair(Act.OPEN_REVIEW, Act.END_REVIEW)
def _():
    sale = three_bids("published")
    return partial(review, sale), partial(reviews.end_unchanged, sale.council, sale.offering, WHY)


@again(Act.PROPOSE)
def _():
    sale = three_bids("published")
    review(sale)
    return partial(versions.propose_annulment, sale.council, sale.offering), "Sai.", "Đúng."


@again(Act.RESTATE)
def _():
    sale = three_bids("published")
    one = registration_of(sale, 1)
    review(sale)

    def count_as(amount):
        (entry,) = (each for each in InvestorStatus(one).entries if each.stands)
        approvals.approve(
            sale.organiser,
            corrections.correct(sale.cashier, entry, WHY, amount=amount, payer_id=one.id),
        )
        reviews.restate(sale.council, one, WHY)

    return count_as, 1, DEPOSIT + 1


# Money


@one_way(Act.TAKE_DEPOSIT)
def _():
    sale, one = with_bidder()
    return partial(pay, sale, one, 5), lambda: corrections.reverse(
        sale.cashier, last(LedgerEntry), WHY
    )


@pair(Act.TAKE_MONEY, Act.REVERSE)
def _():
    sale = three_bids("published")
    return partial(pay, sale, registration_of(sale, 1), 5), lambda: corrections.reverse(
        sale.cashier, last(LedgerEntry), WHY
    )


@again(Act.CORRECT)
def _():
    sale, one = with_bidder()
    return (
        lambda amount: corrections.correct(
            sale.cashier, last(LedgerEntry), WHY, amount=amount, payer_id=one.id
        ),
        1,
        2,
    )


@pair(Act.ASK_SECOND, Act.DISAPPROVE)
def _():
    sale = three_bids("published")
    return partial(
        corrections.reverse, sale.cashier, last(LedgerEntry), WHY
    ), lambda: approvals.turn_down(sale.organiser, last(Approval), WHY)


@again(Act.NAME_ACCOUNT)
def _():
    organiser, session = cast.playing("organiser"), registering().offering.timetable[Step.SESSION]
    draft = details.create(organiser, Method.PUBLIC, "A", "B", session, rehearsal=True)
    name = partial(
        payees.ask_for_payment_account, organiser, draft, "", bank_name="BIDV", account_holder="A"
    )
    return lambda number: name(bank_account=number), "5550001", "5550002"


@again(Act.EDIT_ACCOUNT)
def _():
    do = partial(accounts.set_kept_elsewhere, registering().organiser, last(BankAccount), WHY)
    return lambda elsewhere: do(elsewhere=elsewhere), True, False


@pair(Act.LOAD_STATEMENT, Act.UNLOAD)
def _():
    sale, one = with_bidder()
    do = partial(load_statement, sale, (sale.offering.now(), 5, payment_memo(one)))
    return do, lambda: undoing.unload(sale.cashier, last(Statement), WHY)


def with_line():
    sale, one = with_bidder()
    load_statement(sale, (sale.offering.now(), 5, "khong ro"))
    return sale, one, last(BankLine)


@again(Act.TYPE_BALANCE)
def _():
    return partial(accounts.type_balance, with_line()[0].cashier, last(Statement)), 50, 5


@pair(Act.MATCH, Act.REQUEUE)
def _():
    sale, one, line = with_line()
    return partial(matching.assign, sale.cashier, line, one, 5), lambda: undoing.undo(
        sale.cashier, last(Explanation), WHY
    )


@one_way(Act.SET_ASIDE)
def _():
    sale, _, line = with_line()
    return partial(
        explaining.explain, sale.cashier, line, ExplanationOption(Nature.OTHER)
    ), partial(undoing.requeue, sale.cashier, line)


@pair(Act.DECLINE, Act.UNDO_DECLINE)
def _():
    sale = three_bids("published")
    return (
        partial(closing.record_refusal, sale.desk, registration_of(sale, 1), WHY, declined=each)
        for each in (True, False)
    )


@again(Act.EDIT_TEMPLATE)
def _():
    cashier = registering().cashier
    return (
        partial(bank_templates.place_table, cashier, set_up_template(cashier), "Trang 1", 1),
        3,
        2,
    )


@one_way(Act.MAKE_BATCH)
def _():
    sale = three_bids("published")
    return partial(refunds.make_batch, sale.cashier, sale.offering), lambda: refunds.cancel_batch(
        sale.cashier, last(RefundBatch), WHY
    )


@one_way(Act.CANCEL_REFUND)
def _():
    sale = three_bids("published")
    refunds.make_batch(sale.cashier, sale.offering)
    return (
        partial(each, sale.cashier, last(Refund), WHY)
        for each in (refunds.cancel, refunds.unmark_returned)
    )


@pair(Act.PAY_BATCH, Act.UNPAY_BATCH)
def _():
    sale = three_bids("published")
    batch = refunds.make_batch(sale.cashier, sale.offering)
    return partial(refunds.mark_paid, sale.cashier, batch), partial(
        refunds.unmark_paid, sale.cashier, batch, WHY
    )


@pair(Act.RETURN_REFUND, Act.UNDO_RETURN)
def _():
    sale = three_bids("published")
    refund(sale)
    return (
        partial(each, sale.cashier, last(Refund), WHY)
        for each in (refunds.mark_returned, refunds.unmark_returned)
    )


@one_way(Act.WAIVE)
def _():
    sale = three_bids("published")
    debtor, second = registration_of(sale, 3), sale.organiser
    refund(sale)
    deposit = first(sa.select(LedgerEntry).filter_by(registration_id=debtor.id).order_by("id"))
    approvals.approve(second, corrections.reverse(sale.cashier, deposit, WHY))
    close(sale)

    def undo():
        waiver = first(sa.select(LedgerEntry).filter_by(movement=Movement.WRITE_OFF))
        approvals.approve(second, corrections.reverse(sale.cashier, waiver, WHY))

    ask = partial(debts.ask_to_waive, sale.cashier, debtor, Movement.WRITE_OFF, WHY)
    return lambda: approvals.approve(second, ask()), undo


@pair(Act.TRANSFER, Act.REVERSE_TRANSFER)
def _():
    sale, _ = with_bidder()
    do = partial(
        transfers.transfer, sale.cashier, sale.offering, Movement.TO_AGENT, 5, sale.agent_id
    )
    return do, lambda: corrections.reverse(sale.cashier, last(LedgerEntry), WHY)


@again(Act.RECORD_CUSTODY)
def _():
    sale = three_bids("published")
    return partial(record_custody, sale.desk, registration_of(sale, 1)), "001C654321", "001C123456"


@pair(Act.RELEASE, Act.UNDO_RELEASE)
def _():
    sale = subscription(400, escrow=True)
    sale.play("published")
    pay(sale, registration_of(sale, 1), 3_600_000)
    close(sale)
    who = sale.cashier, sale.offering, "Công văn"
    return partial(escrow.release, *who), partial(escrow.undo_release, *who)
