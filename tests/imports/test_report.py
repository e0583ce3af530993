from tests.imports.files import as_csv, sample
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file
from webapp.imports.report import as_json, as_text


def test_json_gives_a_registration_in_full():
    report = as_json(read_file(Kind.REGISTRATIONS, as_csv(sample(Kind.REGISTRATIONS))))
    assert report["rows"][3] == {
        "name": "Example Frontier Fund",
        "organisation": True,
        "foreign": True,
        "nationality": "Singapore",
        "id_number": "CA0004",
        "id_issued_on": "2019-02-01",
        "id_issued_by": "VSD",
        "address": "4 Example Road",
        "phone": "+6500000004",
        "email": "fund@example.com",
        "bank_account": "0000000004",
        "bank_name": "VietinBank",
        "securities_account": "",
        "trading_code": "",
        "representative": "",
        "quantity": 1_200_000,
        "deposit": 4_200_000_000,
    }


def test_json_lists_only_money_coming_in():
    report = as_json(read_file(Kind.STATEMENT, as_csv(sample(Kind.STATEMENT))))
    assert [(row["date"], row["amount"]) for row in report["rows"]] == [
        ("2020-11-24", 136_050_000),
        ("2020-11-25", 500_000),
        ("2020-12-02", 1_263_950_000),
    ]


def test_both_reports_place_each_problem():
    reading = read_file(
        Kind.STATEMENT, as_csv([*sample(Kind.STATEMENT), ["3/12/2020", "", "", "5,5"]])
    )
    advice = "“5,5” is not a whole number. Write it like 1.360.500 or 1360500."
    assert as_json(reading)["problems"] == [
        {"row": 6, "column": "D (Số tiền ghi có)", "message": advice}
    ]
    assert "24/11/2020    136.050.000  NGUYEN VAN MAU" in as_text(reading)
    assert as_text(reading).endswith(
        f"Row 6, column D (Số tiền ghi có): {advice}\n\nRows read: 3. Problems: 1."
    )
