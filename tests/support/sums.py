"""The sums that pages keep, beside the same sums added up from nothing."""

from webapp.store.queries import claims, funnel, opening, queues, refunds, tallies
from webapp.store.queries.balances import books_of
from webapp.store.queries.sums import counted
from webapp.store.transactions import transaction


def _sums(offering):
    books = books_of(offering)
    return [
        [position[1:] for position in (books.own, *books.agents)],
        queues.totals_by_queue(offering, None),
        funnel.funnels(offering),
        tallies.registration_totals(offering),
        tallies.attendance(offering),
        tallies.slip_tally(offering),
        tallies.entries_by_clerk(offering),
        opening.envelopes_not_in_the_room(offering),
        refunds.payable_by_desk(offering),
        counted(offering, refunds.held_up(offering)),
        counted(offering, refunds.held_for_a_claim(offering)),
        counted(offering, claims.eligible_on_a_claim()),
    ]


def assert_sums_are_true(offering):
    kept = _sums(offering)
    with transaction():
        assert kept == _sums(offering)
