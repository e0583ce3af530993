from tests.rules.builders import EXAMPLES, TERMS, absent, bidder
from webapp.rules.record import Record
from webapp.rules.record_json import read_record
from webapp.rules.recount import recount
from webapp.rules.result_text import result_table


def table(*investors, closed=False):
    record = Record(TERMS, investors, closed)
    return result_table(record, recount(record))


def test_a_result_is_a_summary_and_one_aligned_row_for_each_investor():
    winner = bidder(1, (12_000, 100), (10_000, 300), foreign=True)
    assert table(winner, absent(2), absent(1234, cancelled=True)).splitlines() == [
        "Method              Public auction",
        "Outcome             Successful",
        "Investors           3 (2 eligible)",
        "Shares offered      1.000",
        "Shares sold         400",
        "Sold to foreigners  400",
        "Reserve price       10.000 VND a share",
        "Highest price       12.000 VND a share",
        "Lowest price        10.000 VND a share",
        "Average price       10.500 VND a share",
        "Amount              4.200.000 VND",
        "",
        "Code  Won     Amount  Forfeit        Due   Refund  Notes",
        "   1  400  4.200.000        0  3.800.000        0  100 at 12.000, 300 at 10.000",
        "   2    0          0  100.000          0        0  no_slip",
        "1234    0          0        0          0  100.000  not eligible",
    ]


def test_closed_payments_add_what_was_kept_and_the_next_step():
    text = table(bidder(1, (10_000, 200), paid=900_005), absent(2), closed=True)
    assert "Next step           A negotiated sale of the refused shares" in text
    assert "Next reserve price  10.000 VND" in text
    heading, winner, _ = text.splitlines()[-3:]
    assert heading.endswith("Kept       Cost  Final forfeit  Final refund  Notes")
    assert winner.endswith(" 100  1.000.000        100.000             5  200 at 10.000")


def test_a_failed_sale_gives_its_reason_and_no_winning_price():
    text = table()
    assert "Failed. Fewer than two investors were eligible" in text
    assert "Average price" not in text
    assert "Code" not in text


def test_the_prices_of_a_lot_are_said_to_be_for_the_lot():
    record = read_record((EXAMPLES / "lot-tie.json").read_bytes())
    assert "1.360.500.000 VND a lot of 50.000 shares" in result_table(record, recount(record))
