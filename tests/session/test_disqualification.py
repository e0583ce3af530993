from tests.support.sales import bidder, registering, registration_of, three_bids
from webapp.actions.session import disqualification
from webapp.demo import clerks
from webapp.rules.judging import Violation
from webapp.rules.registrations import Status
from webapp.rules.timetable import Step
from webapp.store.results import published_outcome


def test_a_breach_cancels_while_registration_is_open_and_disqualifies_later(sqlite_store):
    sale = registering()
    early = bidder(sale, 1)
    disqualification.disqualify(sale.council, early, "Ủy quyền trùng.")
    assert (early.status, early.disqualified) == (Status.CANCELLED, False)
    again = bidder(sale, 1)
    sale.reach(Step.REGISTRATION_CLOSES)
    disqualification.disqualify(sale.council, again, "Ủy quyền trùng.")
    assert (again.status, again.may_bid) == (Status.ACCEPTED, False)


def test_disqualifying_in_the_room_gives_the_shares_to_the_next_bids(sqlite_store):
    sale = three_bids("slips-in")
    sale.open()
    disqualification.disqualify(sale.council, registration_of(sale, 1), "Thông đồng.")
    clerks.key_everything(sale.offering)
    sale.publish()
    one, two, three = (published_outcome(registration_of(sale, code)) for code in (1, 2, 3))
    assert (one.violations, two.shares, three.shares) == ((Violation.DISQUALIFIED,), 1000, 500)
