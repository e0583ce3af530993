"""Sales of one lot that is never split."""

from dataclasses import replace

from tests.support.sales import record_of, rehearse
from webapp.rules.record import Line, Paper
from webapp.rules.terms import SaleKind

RESERVE, STEP = 24_691_000_000, 1_000_000
DEPOSIT = RESERVE // 10


def price(steps):
    return RESERVE + steps * STEP


def tied_sale(*bids, until="published", **options):
    """Each bid is the steps above the reserve of a first and a second slip. One sitting is held."""
    record = record_of(*[(price(first), 1) for first, _ in bids], method=SaleKind.WHOLE_LOT)
    investors = [
        each._replace(rebid=second and Paper((Line(price(second), 1),)))
        for each, (_, second) in zip(record.investors, bids, strict=True)
    ]
    return rehearse(replace(record, investors=investors), until, **options)


def bid_again(sale):
    sale.bring_second_slips_in()
    sale.key_second_slips()
    sale.publish_second_bids()
    return sale
