from datetime import date, time

import pytest

from tests.rules.money.builders import AN, DEPOSIT, OPENED, Account, Sale, line, march
from webapp.rules.money.account_facts import OpenBatch, TypedEntry
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import REFUND_MEMO, Means, Movement, RefundState
from webapp.rules.money.proposals import Ground, Proposer
from webapp.rules.money.refund_lines import KnownRefund

CLAIM = TypedEntry(7, 1, None, Movement.DEPOSIT, Means.TRANSFER, DEPOSIT, march(5, 8))
PAID = KnownRefund(3, 1, DEPOSIT, RefundState.PAID, march(4), is_posted=True)
CANCELLED = PAID._replace(state=RefundState.CANCELLED, is_posted=False)
REFUNDS = {AN.reference: [PAID]}
REFUNDED = f"{REFUND_MEMO} {AN.reference}"
CASES = {
    Ground.REFERENCE: (Account(), line()),
    Ground.CLAIM: (Account(typed=[CLAIM]), line()),
    Ground.CASH: (Account(typed=[CLAIM._replace(means=Means.CASH)]), line()),
    Ground.DIFFERS: (Account(typed=[CLAIM]), line(DEPOSIT + 1)),
    Ground.FOR_TWO: (Account(typed=[CLAIM]), line(2 * DEPOSIT, "HP2222222222")),
    Ground.NAME_AND_ID: (Account(), line(memo="NGUYEN THI AN 001090000001")),
    Ground.UNSURE: (Account(), line(memo="NGUYEN THI AN nop tien")),
    Ground.STRANGER: (Account(), line(memo="tien thue nha")),
    Ground.SEVERAL: (Account(), line(memo="HP1111111111 HP2222222222")),
    Ground.ENDED: (Account(Sale(ended_at=march(4))), line()),
    Ground.OTHER_DESK: (Account(agent_id=9), line()),
    Ground.ELSEWHERE: (Account(seen_elsewhere=[(AN.id, DEPOSIT, date(2027, 3, 5))]), line()),
    Ground.NO_TIME: (Account(), line(day=10, clock=None)),
    Ground.TWO_TIMES: (Account(), line(day=11, other_day=date(2027, 3, 10), other_clock=time(9))),
    Ground.TOO_LATE: (Account(OPENED), line()),
    Ground.FOREIGN: (Account(payers=[AN._replace(foreign=True)]), line()),
    Ground.FEE: (Account(), line(-22_000, "Phi quan ly tai khoan")),
    Ground.REFUND: (Account(refunds=REFUNDS), line(-DEPOSIT, REFUNDED)),
    Ground.RETURNED: (Account(refunds=REFUNDS), line(DEPOSIT - 11_000, REFUNDED)),
    Ground.REVERSAL: (Account(credits=[line(id=8)]), line(-DEPOSIT)),
    Ground.LIKE_REVERSAL: (Account(credits=[line(id=8)]), line(-DEPOSIT, "Huy giao dich")),
    Ground.TIED_UP: (Account(credits=[line(id=8)], tied_up=[8]), line(-DEPOSIT)),
    Ground.TWO_FIT: (Account(credits=[line(id=8), line(id=9)]), line(-DEPOSIT)),
    Ground.CANCELLED: (Account(refunds={AN.reference: [CANCELLED]}), line(-DEPOSIT, REFUNDED)),
    Ground.MAY_BE_RETURN: (Account(refunds=REFUNDS), line()),
    Ground.OWES_NOTHING: (Account(OPENED, [AN._replace(owes=0)]), line(day=20)),
    Ground.ACCOUNT: (Account(payers=[AN]), line(memo="dat coc", party_account=AN.bank_account)),
    Ground.SENT_BACK: (
        Account(credits=[line(memo="nham", id=8, party_account="77777")]),
        line(-DEPOSIT, "tra lai", party_account="77777"),
    ),
    Ground.BATCH: (
        Account(open_batches=[OpenBatch(4, 1, march(4), 900, ())]),
        line(-900, "Chi theo lo"),
    ),
    Ground.TRANSFER: (
        Account(transfers=[(ExplanationOption(Nature.OWNER, 1, 6), -900)]),
        line(-900, "Chuyen tien"),
    ),
}


def grounds(account, *lines):
    found = Proposer(account, lines).proposals(lambda line: march(28))
    return [proposal.ground for _, proposal in found]


@pytest.mark.parametrize("ground", CASES)
def test_a_line_is_proposed_or_left_on_its_own_ground(ground):
    assert grounds(*CASES[ground]) == [ground]


def test_every_ground_that_the_policy_gives_has_a_case():
    assert set(Ground) - set(CASES) == {Ground.PARTLY, Ground.BY_HAND}


def test_one_claim_is_confirmed_by_one_line_only():
    assert grounds(Account(typed=[CLAIM]), line(), line(id=2)) == [Ground.CLAIM, Ground.REFERENCE]


def test_one_refund_is_debited_by_one_line_only():
    debit = line(-DEPOSIT, REFUNDED)
    found = grounds(Account(refunds=REFUNDS), debit, debit._replace(id=2))
    assert found == [Ground.REFUND, Ground.UNSURE]


def linked(account, *lines):
    """Give the id of the refund, credit or batch that each line is proposed for, or None."""
    found = (each.option for _, each in Proposer(account, lines).proposals(lambda _: march(28)))
    return [each and (each.refund_id or each.line_id or each.batch_id) for each in found]


@pytest.mark.parametrize(
    ("first_was_posted", "day", "clock", "refund"),
    [
        (False, 5, None, 4),
        (False, 4, time(9), 3),
        (True, 5, time(7), 3),
        (True, 5, time(9), 4),
        (True, 5, None, None),
    ],
)
def test_a_debit_belongs_to_the_transfer_that_could_have_left_then(
    first_was_posted, day, clock, refund
):
    first = PAID._replace(state=RefundState.RETURNED, is_posted=first_was_posted)
    again = PAID._replace(id=4, made_at=march(5, 8))
    account = Account(refunds={AN.reference: [first, again]})
    assert linked(account, line(-DEPOSIT, REFUNDED, day, clock)) == [refund]


@pytest.mark.parametrize(("reference", "refund"), [("FT1", 3), ("FT2", 4), ("FT3", None)])
def test_of_two_refunds_the_banks_reference_says_which_came_back(reference, refund):
    both = [PAID._replace(debit_reference="FT1"), PAID._replace(id=4, debit_reference="FT2")]
    account = Account(refunds={AN.reference: both})
    assert linked(account, line(memo=REFUNDED, reference=reference)) == [refund]


def test_a_return_that_names_nobody_is_known_by_the_reference_of_its_debit():
    account = Account(
        refunds={AN.reference: [PAID._replace(debit_reference="FT1")]},
        refunded_under={"FT1": AN.reference},
    )
    assert linked(account, line(memo="Sai so tai khoan", reference="FT1")) == [3]


def test_money_from_before_a_refund_is_not_its_return():
    assert grounds(Account(refunds=REFUNDS), line(day=3)) == [Ground.REFERENCE]


def test_of_two_equal_credits_the_banks_reference_says_which_is_reversed():
    credits = [line(id=8, reference="FT1"), line(id=9, reference="FT2")]
    assert linked(Account(credits=credits), line(-DEPOSIT, reference="FT2")) == [9]


def test_a_lump_debit_belongs_to_the_batch_that_stands():
    batches = [OpenBatch(4, 1, march(4), 0, [900]), OpenBatch(5, 1, march(4), 900, [900])]
    assert linked(Account(open_batches=batches), line(-900, "Chi theo lo")) == [5]
