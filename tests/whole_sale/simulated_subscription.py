"""The simulated sale at a fixed price, with its money in escrow."""

from dataclasses import replace

from tests.whole_sale.cashiers_steps import WHY
from tests.whole_sale.councils_steps import CHAIR
from tests.whole_sale.simulated_sale import SimulatedSale
from webapp.actions.offering.terms import edit_terms
from webapp.rules.timetable import Step


class SimulatedSubscription(SimulatedSale):
    def register(self):
        conditions = replace(self.offering.conditions, escrow=True)
        edit_terms(self.rehearsal.organiser, self.offering, self.offering.terms, conditions, WHY)
        super().register()

    def who_may_amend(self):
        return self.bidders

    def lose_a_slip(self):
        return False

    def hand_in(self, bidder):
        """The registration is the order."""

    def hold_the_session(self):
        self.reach(self.offering.timetable[Step.SESSION])
        form = self.staff("council").get(f"{self.url}/session").click("Open the allotment")
        ticks = {each["name"]: True for each in form.soup.select("[name^=despite]")}
        assert not form.submit(attendees=CHAIR, **ticks).errors(), self.done
        self.press("council", f"{self.url}/session/compute")
        self.publish(f"{self.url}/session/review")

    def correct_a_price(self):
        """There is no price to correct, so a review disqualifies somebody. The rest get more."""
        bidder = self.chance.choice([it for it in self.bidders if not it.registration.disqualified])
        self.send("council", f"{self.url}/review/open", reason=WHY)
        form = self.staff("council").get(f"/staff/investors/{bidder.registration.id}/disqualify")
        ticks = {each["name"]: True for each in form.soup.select("#form [type=checkbox]")}
        assert not form.submit(reason=WHY, **ticks).errors(), self.done
        return self.end_the_review()

    def fund_the_agent(self):
        if not self.offering.is_in_escrow:
            super().fund_the_agent()

    def release(self):
        assert "refund" not in self.done
        self.send("cashier", f"{self.url}/escrow/release", paper=WHY)

    def end(self):
        self.step(self.release)
        super().end()
