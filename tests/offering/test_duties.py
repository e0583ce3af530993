from tests.support.sales import close, refund, three_bids
from webapp.actions.money import transfers
from webapp.actions.offering.duties import mark_done
from webapp.actions.session import letters
from webapp.rules.duties import Duty
from webapp.rules.money.movements import Movement
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.offering import duties


def test_duties_fall_due_and_are_done_by_doing_them(store):
    sale = three_bids("published", with_agent=True)
    offering = sale.offering
    close(sale)
    overdue = [task.what for task in undone(sale) if task.overdue]
    assert overdue == [Duty.SEND_LETTERS, Duty.REFUND]
    letters.post_remaining_letters(sale.desk, offering)
    refund(sale)
    refund(sale, sale.agent_id)
    transfers.transfer(sale.cashier, offering, Movement.TO_OWNER, books_of(offering).owed_to_owner)
    assert {task.what for task in undone(sale)} == {Duty.REPORT_UNSOLD, Duty.HAND_OVER}
    for duty in duties.MARKED_BY_HAND:
        mark_done(sale.organiser, offering, duty)
    assert undone(sale) == []


def undone(sale):
    return [task for task in duties.in_order(duties.tasks_of(sale.offering)) if not task.done]
