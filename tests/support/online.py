"""Sales whose bids are sealed online, to test on."""

from tests.support.sales import record_of, registration_of
from webapp.actions.acts import INVESTOR
from webapp.actions.intake.online_bids import post_bid
from webapp.actions.session import bid_box
from webapp.demo.online import WithOnlineBids, sealed
from webapp.rules.record import Line
from webapp.rules.terms import Bidding
from webapp.rules.timetable import Step

PRICES = (41_700, 43_900, 47_300)


def online_sale(bidding=Bidding.EITHER, record=None):
    """Three investors of 1,000 shares each are eligible, and nobody has bid yet."""
    record = record or record_of(
        *[(it, 1000) for it in PRICES], shares_offered=1500, foreign_cap=None
    )
    sale = type("Sale", (WithOnlineBids,), {"bidding": bidding})(record, "Công ty Ví Dụ", "Bên Bán")
    sale.register()
    return sale


def bid(sale, code, price, salt=b"", **changed):
    registration = registration_of(sale, code)
    post = sealed(registration, [Line(price, registration.lots)], salt)._replace(**changed)
    return post_bid(INVESTOR, registration, post, sale.offering.now())


def withdraw(sale, code):
    return bid(sale, code, 1, seal=b"", shares=b"")


def close_the_box(sale):
    sale.reach(Step.SESSION)
    bid_box.close_box(sale.council, sale.offering)
