"""One statement in each bank's layout. The people and amounts are invented."""

from datetime import date, time

import pytest

from tests.imports.files import as_csv, as_html, as_xls, as_xlsx, rows_of
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file

DAY = date(2020, 11, 24)
MEMO = "MBVCB.123.456.NGUYEN VAN MAU NOP TIE N COC.CT tu 0011"
HEADER = ["Ngày", "Ghi nợ", "Ghi có", "Nội dung"]


def transfers(content):
    return rows_of(Kind.STATEMENT, content)


def test_techcombank():
    titles = [["SAO KÊ TÀI KHOẢN/ACCOUNT STATEMENT"], ["Số dư đầu kỳ/Opening balance", 0]]
    header = [
        "Ngày KH thực hiện/Requesting date",
        "Ngày giao dịch/Transaction date",
        "Số bút toán/Reference number",
        "Ngân hàng đối ứng / Remitter's bank",
        "Diễn giải/Description",
        "Nợ/Debit",
        "Có/Credit",
        "Số dư/Running balance",
    ]
    body = [
        ["2020-11-25 08:00:00", "2020-11-25", "FT2", "", "Phi", -22000, "", 478000],
        ["2020-11-23 23:10:00", "2020-11-24", "FT1", "VCB", MEMO, "", 500000, 500000],
        ["Phiếu này được in từ hệ thống ngân hàng điện tử."],
    ]
    content = as_xlsx([*titles, *[[]] * 18, header, *body])
    assert transfers(content) == [(23, DAY, None, 500_000, MEMO, "FT1", 500_000)]


def test_vietcombank_with_the_document_number_beside_the_date():
    table = [
        ["STT\nNo.", "Ngày1/\nTNX Date/ Số CT/ Doc No", "Số tiền ghi nợ/\nDebit",
         "Số tiền ghi có/\nCredit", "Số dư/\nBalance",
         "Nội dung chi tiết/\nTransactions in detail"],
        ["1", "24/11/2020\n5078 - 12345", "", "500,000", "500,000", MEMO],
        ["2", "25/11/2020 / 9704 - 00001", "22,000", "", "478,000", "Phi"],
        ["Tổng số", "", "22,000", "500,000"],
    ]  # fmt: skip
    assert transfers(as_xls(table)) == [(2, DAY, None, 500_000, MEMO, "5078 - 12345", 500_000)]


def test_vietcombank_as_a_web_page_with_merged_cells():
    page = f"""<table><tr><td colspan=5>SAO KÊ TÀI KHOẢN</td></tr></table><table>
        <tr><th rowspan=2>Ngày giao dịch<th rowspan=2>Số tham chiếu
            <th colspan="2">Số tiền<th rowspan=2>Mô tả
        <tr><th>Ghi nợ<th>Ghi có
        <tr><td>24/11/2020<td>5078 - 12345<td><td>500,000.00<td>{MEMO}
        <tr><td colspan=2>Tổng số<td>0.00<td>500,000.00</table>"""
    assert transfers(page.encode()) == [(4, DAY, None, 500_000, MEMO, "5078 - 12345", None)]


def test_bidv():
    table = [
        ["Ngày hiệu lực", "Ghi nợ", "Ghi có", "Số dư", "Mô tả"],
        ["Dư đầu", "", "", "0.00"],
        ["24/11/2020 14:30:05", "0.00", "500,000.00", "500,000.00", MEMO],
        ["25/11/2020 08:00:00", "22,000.00", "0.00", "478,000.00", "Phi"],
        ["Cộng phát sinh", "22,000.00", "500,000.00"],
        ["25/11/2020", "", "", "478,000.00", "Dư cuối"],
    ]
    assert transfers(as_xls(table)) == [(3, DAY, time(14, 30, 5), 500_000, MEMO, "", 500_000)]


def test_vietinbank():
    table = [
        ["STT", "Ngày phát sinh", "Ngày hạch toán", "Mô tả giao dịch", "Nợ/ Debit", "Có / Credit",
         "Số dư TK", "Số giao dịch"],
        [1, "23-11-2020 23:59:00", "24-11-2020 07:01:00", MEMO, 0, 500000, 500000, 1234],
    ]  # fmt: skip
    assert transfers(as_xlsx(table)) == [(2, DAY, time(7, 1), 500_000, MEMO, "1234", 500_000)]


def test_mb():
    table = [
        ["Ngày giao dịch", "Ngày hạch toán", "Phát sinh nợ", "Phát sinh có", "Nội dung"],
        ["Transaction date", "Accounting date", "Debit", "Credit", "Details"],
        ["23/11/2020", DAY, "", 500000, MEMO],
        ["25/11/2020", "25/11/2020", 22000, "", "Phi"],
        ["", "", 22000, 500000],
    ]
    assert transfers(as_xlsx(table)) == [(3, DAY, None, 500_000, MEMO, "", None)]


@pytest.mark.parametrize(
    "table",
    [
        [["Ngày", "Số tiền", "Mô tả"], ["24/11/2020", "+500", "a"], ["24/11/2020", "-22", "b"]],
        [
            ["Ngày", "Số tiền", "Mô tả", "Thay đổi"],
            ["24/11/2020", "500", "a", "+"],
            ["24/11/2020", "22", "b", "-"],
        ],
    ],
)
def test_one_column_for_both_directions_gives_only_money_in(table):
    reading = read_file(Kind.STATEMENT, as_html(table), {"so tien": "amount"})
    assert ([row.amount for row in reading.rows], reading.problems) == ([500], [])


def test_the_time_may_have_a_column_of_its_own():
    (row,) = transfers(as_xlsx([[*HEADER, "Giờ"], [DAY, "", 500, "a", time(15, 59, 59)]]))
    assert row.time == time(15, 59, 59)


@pytest.mark.parametrize(
    ("row", "advice"),
    [
        (["24/11/2020", "", "35,5", "a"], "not a whole number"),
        (["24/11/2020", "", "", "a"], "no amount"),
        (["24/11/2020", "100", "500", "a"], "both in and out"),
        (["11/24/2020", "", "500", "a"], "day first"),
        (["24/11/2020 25:00", "", "500", "a"], "not a date"),
        (["", "", "500", "a"], "empty"),
        (["", "", "500", ""], "empty"),
        (["", "", "", "rest of a memo"], "empty"),
        (["24/11/2020", "", "500", "Tổng cộng"], "like a total"),
    ],
)
def test_a_doubtful_row_is_reported(row, advice):
    (problem,) = read_file(Kind.STATEMENT, as_csv([HEADER, row])).problems
    assert problem.row == 2
    assert advice in str(problem.message)
