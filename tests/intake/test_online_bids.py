"""What an investor's own page says about bidding online."""

from datetime import timedelta

from tests.support.online import close_the_box, online_sale
from tests.support.sales import registration_of
from tests.support.told import with_their_key
from webapp.actions import approvals
from webapp.actions.offering import key_holders
from webapp.demo import cast
from webapp.rules.timetable import Step
from webapp.store.online_bids import box_of

WAIT = "keys are not all in yet"


def with_a_new_box():
    sale = online_sale()
    close_the_box(sale)
    holders = [each.member_id for each in box_of(sale.offering).holders]
    session = sale.offering.now() + timedelta(days=21)
    asked = key_holders.start_new_box(sale.organiser, sale.offering, holders, 2, session, "Mất.")
    approvals.approve(cast.playing("admin"), asked)
    return sale


def own_page(site, sale):
    investor = with_their_key(site, registration_of(sale, 1), sale.key_of(sale.investors[0]))
    return investor.get("/status/1")


def test_an_investor_is_asked_to_wait_until_the_new_keys_are_in(site):
    sale = with_a_new_box()
    page = own_page(site, sale)
    assert WAIT in page.text and "/status/1/bid" not in page.links()
    sale.make_keys()
    page = own_page(site, sale)
    assert WAIT not in page.text and "/status/1/bid" in page.links()


def test_nobody_is_asked_to_wait_for_keys_after_the_deadline(site):
    sale = with_a_new_box()
    sale.reach_time(sale.offering.timetable[Step.BIDS_ONLINE] + timedelta(minutes=1))
    page = own_page(site, sale)
    assert page.status == 200 and WAIT not in page.text
