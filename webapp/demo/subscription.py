"""A rehearsal of an issuer's first offer at a fixed price, with escrow and limits on holdings."""

from dataclasses import replace

from webapp.actions.acts import INVESTOR
from webapp.actions.intake import registrations
from webapp.actions.offering.terms import edit_terms
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.rules.record import Investor


class Subscription(Rehearsal):
    def complete_the_draft(self) -> None:
        offering = self.offering
        conditions = replace(
            offering.conditions,
            charter_capital=offering.terms.shares_offered * offering.conditions.par_value * 4,
            demand_shown=True,
            escrow=True,
            most_individual=50_000,
            most_organisation=100_000,
            most_group=150_000,
            least_spread=150_000,
            least_holders=10,
            major_from=50_000,
        )
        edit_terms(self.organiser, offering, offering.terms, conditions)

    def order_online(self, code: int, lots: int) -> None:
        """Leave an unpaid online order, which the demo's bank statement then pays."""
        application = registrations.Application(cast.investor(code)._replace(holding=0), lots)
        registrations.apply(INVESTOR, self.offering, application, self.key_of(Investor(code, 0, 0)))
