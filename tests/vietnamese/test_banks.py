import pytest

from webapp.vietnamese.banks import all_banks, bank_named


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("BIDV, chi nhánh Hà Thành", "970418"),
        ("BIDV - Hà Thành", "970418"),
        ("Ngân hàng Ngoại thương (Vietcombank)", "970436"),
        ("SACOMBANK-Hà Nội", "970403"),
        ("Ngân hàng Saigonbank", "970400"),
        ("Ngân hàng Sài Gòn - HN", "970443"),
        ("Ngân hàng Quân đội, Ba Đình", "970422"),
        ("MBBank", "970422"),
        ("mb bank", "970422"),
        ("NH TMCP Quân Đội CN Ba Đình", "970422"),
        ("VPBank CN MB", "970432"),
        ("Vietcombank Hà Nội", "970436"),
        ("Vietcombank Thang Long Branch", "970436"),
        ("Ngân hàng Thương mại cổ phần Ngoại thương VN (Vietcombank) – PGD Số 1", "970436"),
        ("Ngân hàng NN&PTNT", "970405"),
        ("Ngân hàng TMCP Sài Gòn - Hà Nội", "970443"),
        ("Ngân hàng TMCP Sài Gòn - chi nhánh Hà Nội", "970429"),
        ("Ngân hàng TMCP Sài Gòn Thương Tín", "970403"),
        ("Ngân hàng TMCP Sài Gòn Tài Lộc", "970403"),
        ("VCB - Công nghệ số", "970444"),
        ("VCB-Neo", "970444"),
        ("Vietcombank Neo", "970444"),
        ("Ngân hàng Ngoại thương - Công nghệ số", "970444"),
        ("CAKE by VPBank", "546034"),
    ],
)
def test_a_listed_name_gives_its_bank_with_or_without_a_branch(typed, number):
    assert bank_named(typed).bin == number


@pytest.mark.parametrize(
    "typed",
    [
        *("", "Ngân hàng", "Ngân hàng Ví Dụ", "Ngân hàng Ví Dụ CN MB", "tại BIDV"),
        *("MB Ageas", "Vietcombank Lào", "Sacombank Lào", "BIDV hoặc ACB", "BIDV, ACB", "BVB"),
        *(
            "Ngân hàng Đầu tư và Phát triển Campuchia",
            "Kookmin",
            "Ngân hàng Sài Gòn - T.Tín",
            "Ngân hàng Phát triển Việt Nam",
        ),
    ],
)
def test_anything_else_gives_no_bank(typed):
    assert bank_named(typed) is None


def test_every_listed_name_means_its_own_bank_whatever_the_branch_is_called():
    banks = all_banks()
    assert len({bank.bin for bank in banks}) == len(banks)
    for bank in banks:
        for name in filter(None, [bank.name, bank.full_name, *bank.aliases.split(";")]):
            for typed in (name, name.upper(), f"{name} CN MB", f"{name}, chi nhánh Sài Gòn"):
                assert bank_named(typed) is bank, typed
