"""A bank that knows the truth, and a cashier who does everything in any order."""

import os
import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta

import pytest
import sqlalchemy as sa

from tests.support.bank import LAYOUTS, Bank, account_of, waiting
from tests.support.sales import DEPOSIT, applicant, carry_out, registering
from webapp.actions import approvals, uploads
from webapp.actions.files import Attachment
from webapp.actions.money import books, corrections, explaining, matching, refunds, undoing
from webapp.actions.offering import timetable
from webapp.messages import Refused
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import REFUND_MEMO, Means
from webapp.rules.timetable import Step
from webapp.store.bank import IS_LOADED, BankLine, Explanation
from webapp.store.base import every
from webapp.store.money import LedgerEntry, Refund
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import statements_of
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.money.reconciliation import reconcile
from webapp.store.queries.money.refunds import not_covered, waiting_refund
from webapp.store.transactions import transaction

SEEDS = range(int(os.environ.get("BANK_SEEDS", "4")))
REASON = "Nhầm."


class Simulation:
    """A move's memo starts with a tag, by which the cashier can ask the bank what it was."""

    def __init__(self, seed):
        self.chance, self.sale, self.bank = random.Random(seed), registering(), Bank(10**9)
        self.cashier, self.account = self.sale.cashier, account_of(self.sale)
        self.payers = [applicant(self.sale, number) for number in range(1, 5)]
        self.truth = Counter()  # what the bank holds for each investor
        self.facts = {}  # by a move's tag
        self.credits, self.sent = [], []  # moves that can still be reversed, or bounce
        self.came, self.ordered = (
            Counter(),
            Counter(),
        )  # all that came in; what is out or on its way
        if seed % 2:  # money is then too late to count, so that it can be refunded
            self.sale.reach(Step.REGISTRATION_CLOSES)

    def post(self, amount, words, fact, **options):
        later = self.sale.offering.now() + timedelta(minutes=self.chance.choice([2, 30, 200]))
        with transaction():
            timetable.move_clock(self.sale.organiser, self.sale.offering, later)
        tag = f"T{len(self.facts):03}"
        self.facts[tag] = fact
        return self.bank.post(later, amount, f"{tag} {words}", **options)

    def credit_like(self, move):
        """Its own line, or a twin if that was taken for the one reversed."""
        free = sa.select(BankLine).where(
            BankLine.amount == move.amount, IS_LOADED, ~claims.IS_PAIRED
        )
        tag = move.memo[:4]
        twins = [line for line in every(free) if self.facts[line.memo[:4]] == self.facts[tag]]
        return sorted(twins, key=lambda line: line.memo[:4] != tag)[:1]

    def deposit(self, payer=None, amount=None):
        payer = payer or self.chance.choice(self.payers)
        amount = amount or self.chance.choice([DEPOSIT, DEPOSIT, 1000])
        words = self.chance.choice([payment_memo(payer)] * 3 + ["dat coc"])
        move = self.post(amount, words, ("deposit", payer))
        self.truth[payer] += amount
        self.came[payer] += amount
        self.credits.append((move, payer))
        if self.chance.random() < 0.3:  # the desk has seen the voucher
            books.take_money(self.cashier, payer, amount, Means.TRANSFER, is_another=True)

    def other_business(self):
        self.post(self.chance.choice([DEPOSIT, -DEPOSIT, -22_000]), "viec khac", ("other", None))

    def reversal(self, index=None):
        if self.credits:
            move, payer = self.credits.pop(index or self.chance.randrange(len(self.credits)))
            self.post(
                -move.amount, f"HUY {move.memo[5:]}", ("reversal", move), reference=move.reference
            )
            self.truth[payer] -= move.amount

    def reversal_of_one_of_two(self):
        payer = self.chance.choice(self.payers)
        for _ in range(2):
            self.deposit(payer, DEPOSIT)
        self.reversal(self.chance.choice([-1, -2]))

    def refund(self):
        """The bank refuses some transfers, and the cashier cancels some before sending the file."""
        try:
            batch = refunds.make_batch(self.cashier, self.sale.offering)
        except Refused:
            return
        for refund in every(sa.select(Refund).filter_by(batch_id=batch.id)):
            payee, luck = refund.registration, self.chance.random()
            if luck < 0.15:
                refunds.cancel(self.cashier, refund, REASON)
            elif luck < 0.3:
                refunds.mark_returned(self.cashier, refund, REASON, was_debited=False)
            else:
                self.post(-refund.amount, f"{REFUND_MEMO} {refund.subject}", ("refund", refund))
                self.truth[payee] -= refund.amount
                self.ordered[payee] += refund.amount
                self.sent.append(refund)
        if batch.awaits_payment and self.chance.random() < 0.5:
            refunds.mark_paid(self.cashier, batch)

    def bounce(self):
        if self.sent:
            refund = self.sent.pop(self.chance.randrange(len(self.sent)))
            own_words = f"NHTH tra lai {payment_memo(refund.registration)}"
            words = ["sai tai khoan", own_words, f"RTN {REFUND_MEMO} {refund.subject}"]
            amount = refund.amount - self.chance.choice([0, 110])
            self.post(amount, self.chance.choice(words), ("bounce", refund))
            self.truth[refund.registration] += refund.amount
            self.ordered[refund.registration] -= refund.amount
            if self.chance.random() < 0.3:
                refunds.mark_returned(self.cashier, refund, REASON, was_debited=True)

    def load(self, *, is_whole=False):
        if not (size := len(self.bank.moves)):
            return
        start, end = (0, size) if is_whole else sorted(self.chance.sample(range(size + 1), 2))
        content = self.bank.export(self.chance.choice(list(LAYOUTS)), start, end)
        closing = self.bank.moves[end - 1].balance
        kept = uploads.keep_statement(
            self.cashier, self.account, Attachment("a.csv", content), closing
        )
        plan, _ = uploads.examine(kept)
        if plan.problems:
            self.answer(kept, plan)
            plan, _ = uploads.examine(kept)
        assert not plan.problems
        carry_out(self.cashier, kept, plan)

    def answer(self, kept, plan):
        """Side by side, the tags tell whether two lines are one."""
        pairs = [[side.values["memo"][:4] for side in row] for row in plan.compared if all(row)]
        alike = {new == stored for new, stored in pairs}
        assert len(alike) < 2, "one answer must do for all"
        with transaction():
            kept.answers = {"squaring": "different" if alike == {False} else "same"}

    def explain(self, line):
        kind, about = self.facts[line.memo[:4]]
        if kind == "deposit":
            typed = [each.amount for each in matching.open_claims(self.cashier, about, line)]
            is_new, at = line.amount not in typed, self.bank.moves[int(line.memo[1:4])].sent
            matching.assign(
                self.cashier, line, about, line.amount, at if is_new else None, is_another=is_new
            )
        elif kind == "reversal":
            if ordered := waiting_refund(self.facts[about.memo[:4]][1].id):
                refunds.mark_paid(self.cashier, ordered.batch)
            for credit in self.credit_like(about):
                explaining.explain(
                    self.cashier, line, ExplanationOption(Nature.REVERSAL, line_id=credit.id)
                )
        elif kind == "other":
            explaining.explain(self.cashier, line, ExplanationOption(Nature.OTHER))
        else:
            nature = Nature.REFUND if kind == "refund" else Nature.RETURNED
            explaining.explain(
                self.cashier, line, ExplanationOption(nature, about.offering_id, refund_id=about.id)
            )

    def work(self):
        for line in waiting():
            if line.unexplained:
                self.explain(line)

    def undo(self):
        if live := every(
            sa.select(Explanation).filter_by(is_undone=False).order_by(Explanation.id)
        ):
            with suppress(Refused):
                undoing.undo(self.cashier, self.chance.choice(live), REASON)

    def unload(self):
        if loaded := statements_of(self.account):
            with suppress(Refused):
                undoing.unload(self.cashier, self.chance.choice(loaded), REASON)

    def settle(self):
        self.load(is_whole=True)
        self.work()
        for claim in every(sa.select(LedgerEntry).where(claims.IS_CLAIM)):  # the bank took it back
            if asked := corrections.reverse(self.cashier, claim, REASON):
                approvals.approve(self.sale.organiser, asked)
        found = reconcile(self.account)
        assert (found.lines, found.waiting, found.difference) == (len(self.bank.moves), 0, 0)
        assert [each.held - (each.owed or 0) for each in self.payers] == [
            self.truth[each] for each in self.payers
        ]

    def run(self, steps):
        weights = {
            **{self.deposit: 6, self.other_business: 1, self.reversal: 1, self.refund: 4},
            **{self.bounce: 2, self.load: 4, self.work: 2, self.undo: 2, self.unload: 1},
            **{self.settle: 2, self.reversal_of_one_of_two: 1},
        }
        for step in self.chance.choices(list(weights), list(weights.values()), k=steps):
            print(step.__name__)
            step()
            assert books_of(self.sale.offering).balance.adds_up
            assert not every(not_covered(self.sale.offering))
            assert all(self.ordered[each] <= self.came[each] for each in self.payers)
        self.settle()


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_question_open_each_investor_has_what_the_bank_says(store, seed):
    Simulation(seed).run(40)
