"""The sender's name and account, where a statement gives them."""

import pytest

from tests.imports.files import as_csv
from tests.support.bank import account_of, grounds, is_square, load, together
from tests.support.sales import DEPOSIT, applicant, everything_stored, registering
from webapp.actions.acts import OPERATOR
from webapp.actions.site import bank_erasure, settings
from webapp.rules.money.proposals import Ground
from webapp.vietnamese.dates import day_of

TECHCOMBANK = ["Đối tác/Remitter", "Tài khoản đích/Remitter's account number"]
MB = ["Đơn vị thụ hưởng/Đơn vị chuyển", "Tài khoản"]


@pytest.fixture
def sale(site):
    return registering()


def load_lines(sale, cashier, *lines, headers=TECHCOMBANK):
    """Each line is an amount, and the other party's name and account."""
    day, balance = day_of(sale.offering.now()), 0
    table = [
        ["Số tài khoản", sale.offering.bank_account],
        [],
        ["Ngày", "Số tiền", "Số dư", "Nội dung", *headers],
    ]
    for amount, *party in lines:
        balance += amount
        table.append([day.isoformat(), f"{amount:+}", balance, "chuyen tien", *party])
    return load(cashier, account_of(sale), as_csv(table))


@pytest.mark.parametrize("headers", [TECHCOMBANK, MB])
def test_money_from_an_investors_own_account_is_shown_and_proposed(sale, staff, headers):
    payer, cashier = applicant(sale, 1), staff("cashier")
    line = DEPOSIT, "NGUYEN VAN GUI", payer.party.bank_account
    page = load_lines(sale, cashier, line, headers=headers)
    assert f"Sender: NGUYEN VAN GUI · {payer.party.bank_account}" in page.text
    assert "NGUYEN VAN GUI" in cashier.get("/staff/bank-lines?q=văn gửi").text
    together(cashier, Ground.ACCOUNT)
    assert payer.deposit_paid == DEPOSIT


def test_the_senders_name_suggests_the_investor(sale, staff):
    payer = applicant(sale, 1, name="Lê Thị Hòa")
    page = load_lines(sale, staff("cashier"), (5, "LE THI HOA", "123456789")).click("Match")
    assert grounds() == [Ground.UNSURE] and payer.party.id_number in page.text


def test_a_strangers_money_is_sent_back_and_their_details_are_erased(sale, staff):
    cashier, stranger = staff("cashier"), ("NGUOI LA MAT", "123456789")
    load_lines(sale, cashier, (700, *stranger))
    together(cashier, Ground.STRANGER, "Suspense")
    assert (
        "To send this money back Account holder NGUOI LA MAT"
        in cashier.get("/staff/bank-lines/1").text
    )
    load_lines(sale, cashier, (700, *stranger), (-700, *stranger))
    together(cashier, Ground.SENT_BACK)
    assert is_square(account_of(sale))
    settings.edit_site(OPERATOR, retention_days=0)
    bank_erasure.erase_old_lines()
    assert not any(each in str(everything_stored()["bank_lines"]) for each in stranger)
