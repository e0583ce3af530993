"""What the cashier is shown before closing payments."""

from tests.support.sales import close, pay, record_of, registration_of, rehearse
from webapp.actions import approvals
from webapp.actions.money import corrections
from webapp.rules.timetable import Step
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.closing import work_out_closing
from webapp.store.queries.money.positions import sums_for


def test_the_preview_follows_a_deposit_that_is_taken_back(store):
    sale = rehearse(record_of(*[(40_000, 1000)] * 7), "published")
    sale.reach(Step.PAYMENT_OPENS)
    winner = registration_of(sale, 2)
    (deposit,) = InvestorStatus(winner).entries
    pay(sale, winner, sums_for(winner).unpaid)
    listed = work_out_closing(sale.offering).losses
    assert [each.code for each in listed] == [1, 3, 4, 5, 6, 7]
    approvals.approve(sale.organiser, corrections.reverse(sale.cashier, deposit, "Nhầm."))
    assert 0 < work_out_closing(sale.offering).losses[1].account.shares < 1000


def test_after_a_failed_sale_the_next_step_speaks_of_forfeits_and_not_of_proceeds(staff):
    sale = rehearse(record_of((40_000, 1000)), "published")
    close(sale)
    assert sale.offering.failure
    assert "any forfeits" in staff("cashier").get("/staff/offerings/1").text
