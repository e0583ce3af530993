"""MT940 statements. The accounts, people and sums are invented."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file

FIRST = """:20:VIDU1
:25:0000000001
:28C:1/1
:60F:C201123VND1000,
:61:2011241124C5000,NTRFNONREF//FT1
:86:NGUYEN VAN MAU HP58204
71932 dat coc
:61:2011241124RC5000,00NTRFNONREF//FT1
:86:Huy giao dich
:61:201124D300,NCHGMOT THAM CHIEU RAT DAI//FT2
:62F:C201124VND700,
:86:Cam on quy khach
-
"""
SECOND = """:20:VIDU2
:25:0000000001
:28C:2/1
:60F:C201124VND700,
:61:2011251125RD300,NCHGNONREF//FT3
:61:2011251125C1234567890123456,NTRFNONREF//FT4
:62F:C201125VND1234567890124456,
-
"""


def read(text, **options):
    return read_file(Kind.STATEMENT, text.encode(), **options)


def amounts(reading):
    assert reading.problems == []
    return [line.amount for line in reading.statement.lines]


@pytest.mark.parametrize(
    "dress", [str, lambda text: "\ufeff{1:F01X}{2:O940X}{4:" + text.replace("\n", "\r\n") + "}"]
)
def test_lines_reversals_and_balances_are_read_and_proved(dress):
    reading = read(dress(FIRST), account="0000000001")
    statement = reading.statement
    assert amounts(reading) == [5000, -5000, -300]
    assert [(line.row, line.reference, line.memo) for line in statement.lines] == [
        (5, "FT1", "NGUYEN VAN MAU HP58204 71932 dat coc"),
        (8, "FT1", "Huy giao dich"),
        (10, "FT2", "MOT THAM CHIEU RAT DAI"),
    ]
    assert (statement.opening_balance, statement.closing_balance) == (1000, 700)
    assert statement.period == (date(2020, 11, 23), date(2020, 11, 24))
    assert str(reading.proof) == "3 lines; the balances agree."


def test_the_days_of_one_file_follow_on_and_no_amount_is_cut():
    assert amounts(read(FIRST + SECOND))[3:] == [300, 1234567890123456]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("D300,NCHGMOT", "D400,NCHGMOT", "A line may be missing"),
        (":60F:C201124VND700", ":60F:C201124VND9700", "A line may be missing"),
        ("VND", "USD", "USD"),
        (":25:0000000001\n:28C:2", ":25:0000000002\n:28C:2", "several accounts"),
        (":62F:C201125VND1234567890124456,", "", "cut short"),
        ("2011251125RD", "20112X1125RD", "damaged"),
        ("D300,NCHGMOT", "D300,50NCHGMOT", "not a whole number"),
    ],
)
def test_a_fault_is_named(old, new, said):
    assert said in str(read((FIRST + SECOND).replace(old, new)).problems)


def test_another_accounts_statement_is_asked_about():
    assert [each.key for each in read(FIRST, account="999999").questions] == ["other account"]


@settings(max_examples=300)
@given(st.integers(0, len(FIRST)), st.integers(0, 9), st.text(":,/0169CDRN\n-", max_size=4))
def test_damage_never_raises_or_changes_the_sum_unnoticed(at, length, junk):
    reading = read(FIRST[:at] + junk + FIRST[at + length :])
    assert reading.problems or sum(amounts(reading)) == -300
