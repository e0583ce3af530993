"""A sale with random mistakes and their remedies ends as the same sale with none."""

import os
import random

import pytest

from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    DEPOSIT,
    accept,
    applicant,
    application,
    bidder,
    close,
    pay,
    pay_the_owner,
    record_of,
    refund,
    rehearse,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import (
    acceptance,
    boxes,
    duplicates,
    envelopes,
    reinstatement,
    requests,
    slips,
)
from webapp.actions.money import closing, corrections, refunds
from webapp.actions.session import disqualification, rulings
from webapp.rules.timetable import Step
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.positions import sums_for
from webapp.store.queries.money.refunds import payable_by_desk
from webapp.store.slips import Channel, RulingKind, live_slip

WHY = "Nhầm."
SEEDS = range(int(os.environ.get("MISTAKE_SEEDS", "3")))


class Sale:
    def __init__(self, seed, rate):
        chance = random.Random(seed)
        self.prices = [36_500 + 100 * chance.randrange(30) for _ in range(6)]
        self.luck, self.rate, self.made = random.Random(seed), rate, 0
        self.sale = rehearse(record_of(shares_offered=2500, foreign_cap=None))
        self.sale.reach(Step.REGISTRATION_OPENS)

    def errs(self):
        errs = self.luck.random() < self.rate
        self.made += errs
        return errs

    def register(self, number):
        sale, desk = self.sale, self.sale.desk
        one = applicant(sale, number)
        if self.errs():
            acceptance.reject(desk, one, WHY)
            reinstatement.reinstate(desk, one, WHY)
        payer = applicant(sale, number) if self.errs() else one
        if self.errs():
            entry = pay(sale, payer, 10 * DEPOSIT)
            corrections.correct(sale.cashier, entry, WHY, amount=DEPOSIT, payer_id=payer.id)
        else:
            pay(sale, payer, DEPOSIT)
        if payer is not one:
            duplicates.merge(desk, one, payer, WHY)
        accept(sale, one)
        if self.errs():
            reinstatement.undo_acceptance(desk, one, WHY)
            accept(sale, one)
        if self.errs():  # and the further deposit never comes
            requests.grant(desk, requests.ask_to_amend(INVESTOR, one, application(number, 2000)))
        slip = slips.issue_slip(desk, one)
        envelopes.sign_for(desk, slip, Channel.HAND)
        if self.errs():
            requests.grant(desk, requests.ask_to_cancel(desk, one, WHY))
            reinstatement.reinstate(desk, one, WHY)
        if self.errs():  # left for the council to admit
            envelopes.undo_signing(desk, slip, WHY)
        return one

    def key(self, one, price):
        """Returns whether the entry is left wrong."""
        sale = self.sale
        if live_slip(one).is_in_hand:
            rulings.rule(sale.council, live_slip(one), RulingKind.UNRECORDED, WHY)
        if self.errs():
            rekey(sale, one, 1000, price)
        is_wrong = self.errs()
        rekey(sale, one, price + is_wrong * self.luck.choice([-300, 4000]))
        if self.errs():
            disqualification.disqualify(sale.council, one, WHY)
            disqualification.readmit(sale.council, one, WHY)
        return is_wrong

    def pay_and_refund(self, investors):
        sale = self.sale
        for one in investors:
            if (due := sums_for(one).unpaid) > 0:
                if self.errs():
                    for declined in (True, False):
                        closing.record_refusal(sale.desk, one, WHY, declined=declined)
                pay(sale, one, due)
        self.refund()

    def refund(self):
        if payable_by_desk(self.sale.offering):
            batch = refund(self.sale)
            if self.errs():
                refunds.unmark_paid(self.sale.cashier, batch, WHY)
                refunds.mark_paid(self.sale.cashier, batch)

    def play(self):
        sale = self.sale
        investors = [self.register(number) for number in range(1, 5)] + [
            bidder(sale, 5),
            bidder(sale, 6),
        ]
        for one in investors[4:]:  # enough for a quorum, whatever befalls the others
            envelopes.sign_for(sale.desk, live_slip(one), Channel.HAND)
        if self.errs():
            boxes.unseal_box(sale.desk, boxes.seal_box(sale.desk, sale.offering, "1"), WHY)
        sale.reach(Step.SESSION)
        sale.open()
        wrong = [each for each in zip(investors, self.prices, strict=True) if self.key(*each)]
        sale.publish()
        self.pay_and_refund(investors)
        if self.errs():
            close(sale)
            self.refund()
        for each in wrong:  # each is found on its own
            review(sale)
            rekey(sale, *each)
            supersede(sale)
            self.pay_and_refund(investors)
        if not sale.offering.ended_at:
            close(sale)
        self.refund()
        pay_the_owner(sale)
        assert books_of(sale.offering).is_settled
        balances = [InvestorStatus(one).balance for one in investors]
        shares = [InvestorStatus(one).account.shares for one in investors]
        return shares, [
            (each.money_in - each.refunded, each.shares, each.forfeited, each.owed)
            for each in balances
        ]


@pytest.mark.parametrize("seed", SEEDS)
def test_mistakes_and_their_remedies_change_no_shares_and_no_money(store, either_size, seed):
    hurried = Sale(seed, 0.3)
    assert hurried.play() == Sale(seed, 0).play()
    assert hurried.made > 5
