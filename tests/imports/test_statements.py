"""A statement is checked against itself."""

from datetime import date, time

import pytest

from tests.imports.files import as_csv
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file

HEADER = ["Ngày", "Ghi nợ", "Ghi có", "Số dư", "Nội dung"]
LINES = [
    ["02/12/2020", "", "5.000", "6.000", "a"],
    ["03/12/2020", "200", "", "5.800", "b"],
    ["04/12/2020", "", "700", "6.500", "c"],
]
AMOUNTS = [5000, -200, 700]


def read(*table, account="", **answers):
    return read_file(Kind.STATEMENT, as_csv(table), answers=answers, account=account)


def amounts(reading):
    assert reading.problems == []
    return [line.amount for line in reading.statement.lines]


def only_problem(reading):
    (problem,) = reading.problems
    return problem.row, str(problem.message)


@pytest.mark.parametrize(
    "ends",
    [
        [["Số dư đầu kỳ: 1.000 VND"], ["Số dư cuối kỳ/Closing balance", "", "6.500"]],
        [["Opening balance", "1,000.00", "Closing balance", "6,500.00"]],
        [["Dư đầu", "Tổng ghi nợ", "Tổng ghi có", "Dư cuối"], ["1.000", "200", "5.700", "6.500"]],
    ],
)
@pytest.mark.parametrize("is_above", [True, False])
def test_stated_balances_catch_a_line_missing_from_either_end(ends, is_above):
    def with_ends(lines):
        return read(*ends, HEADER, *lines) if is_above else read(HEADER, *lines, *ends)

    whole = with_ends(LINES)
    assert (amounts(whole), str(whole.proof)) == (AMOUNTS, "3 lines; the balances agree.")
    for cut in (LINES[1:], LINES[:-1]):
        assert any("The balance here" in str(each.message) for each in with_ends(cut).problems)


def test_the_first_row_that_breaks_is_named_and_a_person_may_go_on():
    gapped = HEADER, LINES[0], LINES[2]
    row, said = only_problem(read(*gapped))
    assert (row, "6.500, but the lines before it lead to 6.700" in said) == (3, True)
    accepted = read(*gapped, balances="yes")
    assert (amounts(accepted), accepted.proof) == ([5000, 700], None)


def test_unknown_headers_are_told_apart_by_the_balance():
    assert (
        amounts(read(["Ngày", "Bên trái", "Bên phải", "Số dư", "Nội dung"], *LINES[::-1]))
        == AMOUNTS
    )


def test_sides_change_places_unasked_only_on_more_than_one_balance():
    turned = [[day, credit, debit, *rest] for day, debit, credit, *rest in LINES]
    assert amounts(read(HEADER, *turned)) == AMOUNTS
    assert "change places" in only_problem(read(HEADER, *turned[:2]))[1]
    assert amounts(read(HEADER, *turned[:2], sides="keep")) == [-5000, 200]


def test_fees_in_columns_of_their_own_are_debits_if_the_balance_says_so():
    fees = [[*LINES[0], "", ""], ["03/12/2020", "-189", "", "5.800", "b", "-10", "-1"]]
    assert amounts(read([*HEADER, "Phí/Lãi", "Thuế"], *fees)) == [5000, -189, -11]


def test_one_column_of_amounts_is_read_where_something_gives_their_direction():
    marked = [["02/12/2020", "500", "a", "Thu"], ["03/12/2020", "20", "b", "Chi"]]
    assert amounts(read(["Ngày", "Số tiền", "Mô tả", "Loại"], *marked)) == [500, -20]
    assert read(["Ngày", "Số tiền", "Mô tả"], *(row[:3] for row in marked)).missing


def test_the_period_proves_that_the_month_comes_first():
    lines = [[f"12/{day}/2020", *rest] for day, (_, *rest) in zip((2, 3, 4), LINES, strict=True)]
    proved = read(["Từ ngày 01/12/2020 đến ngày 31/12/2020"], HEADER, *lines)
    assert (amounts(proved), proved.rows[0].date) == (AMOUNTS, date(2020, 12, 2))
    assert "month first" in only_problem(read(HEADER, *lines))[1]
    assert read(HEADER, *lines, **{"month first": "day"}).rows[0].date == date(2020, 2, 12)


@pytest.mark.parametrize(
    "written",
    [
        "02/12/20",
        "2-Dec-2020",
        "02 Dec 20",
        "Dec 2, 2020",
        "20201202",
        "2 Thg 12 2020",
        "2020-12-01T18:30:00Z",
        "09:30 02/12/2020",
    ],
)
def test_other_spellings_of_a_date(written):
    assert read(HEADER, [written, *LINES[0][1:]]).rows[0].date == date(2020, 12, 2)


def test_a_transfer_sent_on_one_day_and_booked_on_the_next_keeps_both():
    reading = read(
        [*HEADER, "Lúc"], [*LINES[0], "01/12/2020 15:10"], [*LINES[1], "03/12/2020 08:00"]
    )
    first, second = reading.statement.lines
    assert (first.date.day, first.time, first.other_date.day, first.other_time) == (
        2,
        None,
        1,
        time(15, 10),
    )
    assert second.time == time(8)
    assert any("01/12/2020 15:10" in str(each.message) for each in reading.notices)


def test_a_failed_transfer_is_left_out_and_the_rest_is_proved():
    failed = ["03/12/2020", "", "900", "", "x", "Failed"]
    table = [*HEADER, "Status"], [*LINES[0], "Success"], failed, *LINES[1:]
    (question,) = read(*table).questions
    answered = read(*table, **{question.key: "out"})
    assert (amounts(answered), str(answered.proof)) == (AMOUNTS, "3 lines; the balances agree.")


@pytest.mark.parametrize(
    "table",
    [
        [["Tài khoản", "0011000001 (USD)"], HEADER, LINES[0]],
        [["Currency: JPY"], HEADER, LINES[0]],
        [[*HEADER, "Tỷ giá"], [*LINES[0], "23.100"]],
        [[*HEADER, "ĐV"], [*LINES[0], "EUR"]],
        [[*HEADER, "Loại tiền"], [*LINES[0], "SEK"]],
        [["Ngày", "Ghi có (USD)", "Nội dung"], ["02/12/2020", "5", "a"]],
    ],
)
def test_another_currency_is_never_read_as_dong(table):
    assert "đồng" in only_problem(read(*table))[1]


def test_one_of_several_accounts_is_chosen_and_proved_by_its_own_balances():
    other = [
        ["Account number", "0000000002"],
        ["Loại tiền", "USD"],
        HEADER,
        ["02/12/2020", "", "9", "9", "z"],
    ]
    table = ["Số tài khoản: 0000000001"], HEADER, *LINES, *other
    assert "0000000001, 0000000002" in only_problem(read(*table))[1]
    content = as_csv(table)
    assert amounts(read_file(Kind.STATEMENT, content, answers={"account": "0000000001"})) == AMOUNTS
    assert (
        "USD"
        in only_problem(read_file(Kind.STATEMENT, content, answers={"account": "0000000002"}))[1]
    )


def test_a_statement_of_another_account_is_asked_about():
    table = ["Số tài khoản", "0011 000 001"], HEADER, *LINES
    assert amounts(read(*table, account="0011000001")) == AMOUNTS
    assert "another account, 0022000002" in only_problem(read(*table, account="0022000002"))[1]


def test_a_memo_goes_on_over_rows_and_pages_but_not_into_the_footer():
    more = [["", "", "", "", "Ghi chú: HP1"], ["Trang 1/2"], HEADER, ["", "", "", "", "23"]]
    reading = read(HEADER, LINES[0], *more, ["", "", "", "", "Người lập biểu"])
    assert (reading.rows[0].memo, reading.problems) == ("a Ghi chú: HP1 23", [])


def test_a_companys_own_ledger_is_turned_round_by_its_balance_or_asked_about():
    turned = [[day, credit, debit, *rest] for day, debit, credit, *rest in LINES]
    assert amounts(read([*HEADER[:3], "Dư Nợ", HEADER[4]], *turned)) == AMOUNTS
    bare = ["SỔ CHI TIẾT TÀI KHOẢN 1121"], *([*row[:3], row[4]] for row in (HEADER, *turned))
    assert "own ledger" in only_problem(read(*bare))[1]
    assert amounts(read(*bare, sides="turn")) == AMOUNTS


def test_a_mapped_amount_with_no_direction_is_asked_about_each_time():
    content = as_csv([["Ngày", "Số tiền", "Mô tả"], ["24/11/2020", "500", "a"]])
    assert (
        "which lines are money in"
        in only_problem(read_file(Kind.STATEMENT, content, {"so tien": "amount"}))[1]
    )


def test_daily_balances_totals_and_dates_left_blank_are_understood():
    opening, turnover = (
        ["02/12/2020", "0", "0", "1.000", "Số dư đầu ngày"],
        ["02/12/2020", "200", "5.000", "", "Cộng phát sinh ngày"],
    )
    year = ["", "9.000", "90.000", "", "Cộng lũy kế từ đầu năm"]
    reading = read(
        HEADER, opening, LINES[0], ["", "200", "", "5.800 CR", "b"], turnover, LINES[2], year
    )
    assert (amounts(reading), reading.statement.lines[1].date.day) == (AMOUNTS, 2)


def test_the_columns_that_tell_lines_apart_are_the_ones_read():
    headers = ["Ngày", "Ghi có", "Nội dung", "Mã giao dịch", "Số chứng từ", "Kênh", "Giờ"]
    (row,) = read(
        headers, ["24/11/2020", "500", "CT", "DD", "881", "IB HP5820471932", "91100"]
    ).rows
    assert (row.reference, row.memo, row.time) == ("881", "CT IB HP5820471932", time(9, 11))
