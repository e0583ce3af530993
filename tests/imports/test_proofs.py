"""Signs, repeats, order and fees: what only a statement as a whole can settle."""

from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.imports.files import as_csv
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file

HEADER = ["Ngày", "Số tham chiếu", "Ghi nợ", "Ghi có", "Nội dung", "Số dư", "Phí"]


def read(*rows, columns=5, **answers):
    table = [HEADER[:columns], *([f"{day}/11/2020", *rest][:columns] for day, *rest in rows)]
    return read_file(Kind.STATEMENT, as_csv(table), answers=answers)


def amounts(reading):
    assert reading.problems == []
    return [line.amount for line in reading.statement.lines]


@pytest.mark.parametrize("out", [1, -1])
@pytest.mark.parametrize("columns", [5, 6])
@pytest.mark.parametrize("newest_first", [False, True])
def test_a_figure_against_its_columns_sign_is_a_reversal(out, columns, newest_first):
    rows = [
        (23, "F1", "", 9000, "a", 9000),
        (24, "F2", 5000 * out, "", "b", 4000),
        (25, "F3", -5000 * out, "", "c", 9000),
        (26, "F4", "", -9000, "d", 0),
    ]
    reading = read(*rows[:: -1 if newest_first else 1], columns=columns)
    assert amounts(reading) == [9000, -5000, 5000, -9000]
    assert "read as reversals" in str(reading.notices)


def test_balances_can_prove_that_debits_of_either_sign_are_money_out():
    rows = (23, "F1", "", 90, "a", 90), (24, "F2", 50, "", "b", 40), (25, "F3", -30, "", "c", 10)
    assert amounts(read(*rows, columns=6)) == [90, -50, -30]


def test_balances_can_prove_that_the_only_debit_is_a_reversal():
    rows = (23, "F1", "", 90, "a", 90), (24, "F2", -50, "", "b", 140)
    assert amounts(read(*rows, columns=6)) == [90, 50]


@pytest.mark.parametrize(
    ("answer", "expected"), [("plus", [50, -22]), ("minus", [-50, 22]), ("all", [-50, -22])]
)
def test_debits_of_both_signs_that_nothing_explains_are_asked_about(answer, expected):
    rows = (23, "F1", -50, "", "a"), (24, "F2", 22, "", "b")
    assert [each.key for each in read(*rows).questions] == ["signs"]
    assert amounts(read(*rows, signs=answer)) == expected


@pytest.mark.parametrize("again", [(24, "F1", "", 70, "MBVCB.1 coc"), (25, "F1", "", 70, "coc")])
def test_neither_a_longer_memo_nor_a_day_proves_that_two_credits_differ(again):
    assert amounts(read((24, "F1", "", 70, "coc"), again, repeats="out")) == [70]


@pytest.mark.parametrize("columns", [5, 6])
def test_a_repeated_line_is_asked_about_even_with_its_memo_cut_short(columns):
    first, second = (24, "F1", "", 70, "nop coc dot 1", 70), (24, "F2", "", 30, "b", 100)
    rows = first, second, (24, "F1", "", 70, "nop coc", 70), second, (25, "F3", 5, "", "c", 95)
    assert [each.key for each in read(*rows, columns=columns).questions] == ["repeats"]
    assert amounts(read(*rows, columns=columns, repeats="out")) == [70, 30, -5]
    assert amounts(read(*rows, repeats="in")) == [70, 30, 70, 30, -5]


def test_lines_that_share_a_reference_count_if_a_balance_or_the_memo_tells_them_apart():
    twice = (24, "F1", "", 70, "a", 70), (24, "F1", "", 70, "a", 140)
    assert amounts(read(*twice, columns=6)) == [70, 70]
    assert amounts(read((24, "L1", 70, "", "cho An"), (24, "L1", 70, "", "cho Binh"))) == [-70, -70]


@pytest.mark.parametrize("fee", [11, -11])
def test_a_row_with_only_a_fee_is_kept_although_a_line_is_missing(fee):
    rows = (23, "F1", "", 900, "a", 900, ""), (24, "F2", 0, "", "b", 500, fee)
    assert amounts(read(*rows, columns=7, balances="yes")) == [900, -11]


MOVES = st.tuples(st.sampled_from([0, 0, 700, -700, 3500, -41]), st.sampled_from([0, 0, -11]))


@settings(max_examples=150)
@given(
    st.lists(st.lists(MOVES.filter(any), min_size=1, max_size=6), min_size=1, max_size=3), st.data()
)
def test_the_lines_of_a_day_are_proved_in_any_order(days, data):
    balance, table = 10_000, [["Số dư đầu kỳ", 10_000], HEADER]
    for number, moves in enumerate(days):
        day, rows = date(2020, 11, 20) + timedelta(days=number), []
        for amount, fee in moves:
            balance += amount + fee
            sides = max(-amount, 0), max(amount, 0)
            rows.append([f"{day} 07:30:00", f"F{number}{len(rows)}1", *sides, "x", balance, fee])
        table += data.draw(st.permutations(rows))
    reading = read_file(
        Kind.STATEMENT, as_csv([*table, ["Số dư cuối kỳ", "", "", "", "", balance]])
    )
    expected = [figure for moves in days for move in moves for figure in move if figure]
    assert sorted(amounts(reading)) == sorted(expected)
