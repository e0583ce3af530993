"""The simulated sale in which every other investor seals their bid online."""

from datetime import timedelta

from tests.whole_sale.cashiers_steps import WHY
from tests.whole_sale.simulated_sale import SimulatedSale
from webapp.demo.online import WithOnlineBids, as_posted, sealed
from webapp.rules.record import Line
from webapp.rules.timetable import Step
from webapp.store.slips import live_slip
from webapp.vietnamese.dates import write_moment


class SimulatedOnlineSale(SimulatedSale):
    def rehearse(self, record):
        return WithOnlineBids(record, "Công ty Cổ phần Ví Dụ", "Chủ sở hữu Ví Dụ", with_agent=True)

    def hand_in(self, bidder):
        if bidder.number % 2:
            return super().hand_in(bidder)
        registration, browser = bidder.registration, bidder.browser
        post = sealed(registration, [Line(self.price(), registration.lots)])
        fields = as_posted(post)
        browser.post(f"/status/{registration.id}/bid", fields | {"csrf_token": browser.token()})
        assert live_slip(registration).is_online or live_slip(registration).signed_for_at, self.done
        return None

    def key(self, bidder, price):
        if not live_slip(bidder.registration).is_online:
            super().key(bidder, price)

    def put_off_the_deadline(self):
        later = write_moment(self.offering.timetable[Step.BIDS_ONLINE] + timedelta(days=1))
        self.send("organiser", f"{self.url}/timetable", bids_online=later, notice=WHY)

    def hold_the_session(self):
        self.step(self.put_off_the_deadline)
        self.reach(self.offering.timetable[Step.BIDS_ONLINE])
        self.press("council", f"{self.url}/online/close")
        super().hold_the_session()
