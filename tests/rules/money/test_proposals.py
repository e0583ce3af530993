from datetime import date, time

import pytest

from tests.rules.money.builders import AN, DEPOSIT, OPENED, Account, Sale, line, march
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import REFUND_MEMO, Means, Movement, RefundState
from webapp.rules.money.proposals import Ground, KnownRefund, OpenBatch, Proposer, TypedEntry

CLAIM = TypedEntry(7, 1, None, Movement.DEPOSIT, Means.TRANSFER, DEPOSIT, march(5, 8))
REFUNDS = {AN.reference: [KnownRefund(3, 1, DEPOSIT, RefundState.PAID, False, False)]}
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
    Ground.BATCH: (Account(open_batches=[OpenBatch(4, 1, [900])]), line(-900, "Chi theo lo")),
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
