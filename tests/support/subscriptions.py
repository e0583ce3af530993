"""Sales at a fixed price, to test on."""

from dataclasses import replace

from tests.support.sales import load_statement
from webapp.actions.offering.terms import edit_terms
from webapp.demo.play import Rehearsal
from webapp.rules.presets import PRESETS
from webapp.rules.record import Investor, Record
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store.queries.money.bills import payment_memo

ISSUER = "Công ty Cổ phần Ví Dụ"
# With the 1,000 shares on offer the capital is 20,000 shares, so these are 800, 2,000 and 1,500.
A_BANK = {
    "charter_capital": 190_000_000,
    "most_individual": 40_000,
    "most_organisation": 100_000,
    "most_group": 75_000,
}


def subscription(*orders, with_agent=False, **conditions):
    """An issuer's 1,000 shares at 10,000 đồng, open for orders. `orders` are not yet registered."""
    terms = replace(PRESETS[SaleKind.SUBSCRIPTION].terms, shares_offered=1000, reserve_price=10_000)
    investors = [Investor(n, lots, terms.deposit_for(lots)) for n, lots in enumerate(orders, 1)]

    class Drafted(Rehearsal):
        def complete_the_draft(self):
            wanted = replace(self.offering.conditions, **conditions)
            edit_terms(self.organiser, self.offering, terms, wanted)

    sale = Drafted(Record(terms, investors), ISSUER, ISSUER, with_agent=with_agent)
    sale.reach(Step.REGISTRATION_OPENS)
    return sale


def bank_shows(sale, *payments):
    """Load a statement with a line for each `(registration, amount)`."""
    now = sale.offering.now()
    rows = [(now, sum, payment_memo(who), f"FT{who.id}X{sum}") for who, sum in payments]
    load_statement(sale, *rows)
