"""Refund batches in the bank's own template. The template here is invented."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table

from tests.imports.files import as_xls, as_xlsx, saved
from tests.support.sales import DEPOSIT, bidder, registering
from webapp.actions.money import refunds
from webapp.actions.offering import notices
from webapp.documents.workbook import Workbook
from webapp.messages import Refused
from webapp.rules.money.movements import REFUND_MEMO

TEMPLATES, BATCH = "/staff/bank-templates", "/staff/refund-batches/1"
HEADERS = [
    "STT",
    "TK nguồn",
    "TK nhận",
    "Tên",
    "Ngân hàng",
    "Mã NH",
    "Số tiền",
    "Tiền tệ",
    "Diễn giải",
    "Ghi chú",
]
CONTENTS = [
    "number",
    "paying_account",
    "account",
    "name",
    "bank_name",
    "bank_code",
    "amount",
    "constant",
    "memo",
]
COLUMNS = {f"c{place}": each for place, each in enumerate(CONTENTS)} | {"t7": "VND"}
FORMULA = '=HYPERLINK("http://x","Bấm") _x000D_'


def blank(**cells):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title, sheet["A1"], sheet["G2"] = "Chuyển lô", "DANH SÁCH CHUYỂN TIỀN", "=SUM(G5:G999)"
    sheet.merge_cells("A1:J1")
    for column, header in enumerate(HEADERS, 1):
        sheet.cell(4, column, header).font = Font(bold=True)
    sheet["G5"].number_format = "#,##0"
    sheet.add_data_validation(DataValidation("list", "Banks!A1:A9", sqref="E5:E999"))
    book.create_sheet("Banks").append(["Ngoại thương (VCB)"])
    for address, value in cells.items():
        sheet[address] = value
    return saved(book)


@pytest.fixture
def payees(site):
    sale = registering(with_agent=True)
    first = bidder(sale, 1, bank_name="VCB", bank_account="0011 000 222")
    second = bidder(sale, 2, name=FORMULA, bank_name="Quỹ tín dụng Ví Dụ")
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    refunds.make_batch(sale.cashier, sale.offering)
    return first, second


@pytest.fixture
def cashier(staff):
    return staff("cashier")


def upload(cashier, content):
    return cashier.get(TEMPLATES).submit(name="Ví Dụ", files=("mau.xlsx", content))


def name_banks(form, *texts):
    names = [each["name"] for each in form.soup.select("#form .field input")]
    return form.submit(**dict(zip(names, texts, strict=True)))


def parts(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def test_a_template_comes_back_filled_and_otherwise_unchanged(payees, cashier, either_size):
    template = blank()
    form = upload(cashier, template)
    assert "row 4 of the sheet “Chuyển lô”" in form.text
    form.submit(**COLUMNS)
    asked = cashier.get(BATCH).click("In “Ví Dụ”")
    assert "still lacks: Quỹ tín dụng Ví Dụ, VCB." in asked.text
    asked = name_banks(asked, "QTD", "", "Ngoại thương (VCB)", "01203001").click("In “Ví Dụ”")
    assert "still lacks: Quỹ tín dụng Ví Dụ." in asked.text
    page = name_banks(asked, "QTD", "0099", "Ngoại thương (VCB)", "01203001").click("In “Ví Dụ”")
    content = (cashier.get(f"{page.finished().path}/file") if page.is_html else page).response.data

    sheet = openpyxl.load_workbook(io.BytesIO(content))["Chuyển lô"]
    first, second = sheet.iter_rows(min_row=5, values_only=True)
    assert first == (
        *(1, "9999000001", "0011000222", payees[0].party.name, "Ngoại thương (VCB)", "01203001"),
        *(DEPOSIT, "VND", f"{REFUND_MEMO} {payees[0].reference}", None),
    )
    assert (second[3][:25], sheet["D6"].data_type, second[5]) == (FORMULA[:25], "s", "0099")
    assert (sheet["A1"].value, sheet["G2"].value) == ("DANH SÁCH CHUYỂN TIỀN", "=SUM(G5:G999)")
    assert (sheet["C4"].font.b, sheet["G6"].number_format) == (True, "#,##0")
    assert sheet.merged_cells.ranges and sheet.data_validations.count == 1
    before, after = parts(template), parts(content)
    edited = {name for name in before | after if before.get(name) != after.get(name)}
    assert edited <= {"xl/worksheets/sheet1.xml", "xl/workbook.xml"}


def test_setting_up_says_what_is_missing_or_in_the_way(payees, cashier):
    form = upload(cashier, blank(C5="Account no."))
    assert "receiving account, The recipient's name" in form.submit(c6="amount").errors()[""]
    assert set(form.submit(**COLUMNS | {"t7": ""}).errors()) == {"t7"}
    assert "Row 5" in form.submit(**COLUMNS).errors()[""]
    place = form.click("Another sheet or row")
    assert set(place.submit(header_row=3).errors()) == {"header_row"}
    assert set(place.submit(first_row=4).errors()) == {"first_row"}
    assert not place.submit(first_row=6).submit(**COLUMNS).errors()


def test_a_batch_that_would_run_into_the_templates_foot_is_refused(payees, cashier):
    plain = COLUMNS | {"c4": "bank_as_given", "c5": ""}
    upload(cashier, blank(A5=1, A6=2, D6="Kế toán trưởng")).submit(**plain)
    assert "room for only 1 " in cashier.get(BATCH).click("In “Ví Dụ”").text


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (as_xls([HEADERS]), "save it as .xlsx"),
        (b"STT,TK", "save it as .xlsx"),
        (as_xlsx([["Trống"]]), "no row of column headers"),
        (as_xlsx([["a" * 30_000 + str(row)] for row in range(800)]), "too large"),
    ],
    ids=["xls", "csv", "no header", "huge"],
)
def test_what_is_no_template_is_refused(payees, cashier, content, said):
    assert said in upload(cashier, content).errors()["files"]


def test_a_desk_has_only_its_own_templates(payees, staff, cashier):
    upload(staff("agent"), blank()).submit(**COLUMNS)
    assert "Ví Dụ”" not in cashier.get(BATCH).text
    assert cashier.get(f"{BATCH}/templates/1.xlsx").status == 404
    assert "Columns" not in cashier.get(TEMPLATES).click("Remove").text


SHEET, WHOLE = "xl/worksheets/sheet1.xml", parts(blank())


@settings(max_examples=200)
@given(st.sampled_from(sorted(WHOLE)) | st.just(SHEET), st.integers(0, 1500), st.integers(0, 12))
def test_a_damaged_workbook_is_refused_or_can_be_filled(name, at, length):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for each, content in WHOLE.items():
            archive.writestr(
                each, content[:at] + content[at + length :] if each == name else content
            )
    try:
        book = Workbook(file.getvalue())
    except Refused:
        return
    for sheet in filter(book.texts.get, book.sheets):
        assert Workbook(book.filled(sheet, 5, [{2: "007"}])).texts[sheet][5][2] == "007"


def test_a_templates_formulas_stay_without_their_old_results_and_its_table_grows():
    book = openpyxl.Workbook()
    book.active.append(["STT", "TK", "Tiền", "=SUM(C2:C9)"])
    book.active["A2"] = "=ROW()-1"
    book.active.add_table(Table(displayName="Lo", ref="A1:C2"))
    filled = Workbook(saved(book)).filled(
        "Sheet", 2, [{0: 1, 1: "01", 2: 5}, {0: 2, 1: "02", 2: 6}]
    )
    sheet = openpyxl.load_workbook(io.BytesIO(filled)).active
    assert (sheet["A2"].value, sheet["A3"].value, sheet.tables["Lo"].ref) == (
        "=ROW()-1",
        2,
        "A1:C3",
    )
    assert b"SUM(C2:C9)</f></c>" in parts(filled)["xl/worksheets/sheet1.xml"]
