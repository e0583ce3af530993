"""The parts of the table, each of which sets up a site of its own."""

from collections.abc import Callable, Iterator

from benchmarks import auction, papers, sales
from benchmarks.growth import growth
from benchmarks.measuring import Finding, Scale, within
from benchmarks.online import online_bids
from benchmarks.run import site_with
from benchmarks.subscription import subscription

FULL, QUICK = Scale(25_000, 4000, 20, 10), Scale(2500, 400, 10, 4)


def _statement(scale: Scale, postgres: bool) -> Iterator[Finding]:
    with site_with(scale.investors, postgres) as run:
        unpaid = sales.registration_list(scale.investors, with_deposits=False)
        run.load("desk", run.sale, "registrations", unpaid)
        yield within("A statement that pays every deposit", run.match_statement(), 30)


USUAL_PARTS: dict[str, Callable[[Scale, bool], Iterator[Finding]]] = {
    "auction": auction.auction,
    "papers": papers.papers,
    "online": online_bids,
    "statement": _statement,
    "subscription": subscription,
}
PARTS = USUAL_PARTS | {"growth": growth}
