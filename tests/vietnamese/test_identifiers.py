from datetime import date

import pytest

from webapp.vietnamese.identifiers import (
    IdCard,
    id_key,
    is_enterprise_code,
    is_personal_id,
    is_securities_account,
    read_id_card,
)

SCAN = "001090000001||Nguyễn Văn Đức|01021990|Nam|1 Phố Mới, Hà Nội|25042021"


def test_spellings_of_one_id_share_a_key_that_keeps_leading_zeros():
    assert id_key(" 001.090 000-001") == "001090000001"
    assert id_key("b 1234567") == "B1234567"


@pytest.mark.parametrize(
    ("check", "good", "bad"),
    [
        (is_personal_id, ["012345678", "001 090 000 001", "c1234567"], ["", "1090000001"]),
        (is_enterprise_code, ["0100233488", "0314409058-002"], ["", "0100233480", "010023348"]),
        (is_securities_account, ["001C123456", "001c 123456"], ["", "0011123456", "001C12345"]),
    ],
)
def test_an_identifier_is_known_by_its_form(check, good, bad):
    assert list(filter(check, good + bad)) == good


@pytest.mark.parametrize("ending", ["", "\r\n", "||later|fields"])
def test_the_qr_of_an_id_card_gives_its_holder(ending):
    card = IdCard("001090000001", "Nguyễn Văn Đức", "1 Phố Mới, Hà Nội", date(2021, 4, 25))
    assert read_id_card(SCAN + ending) == card


@pytest.mark.parametrize("scan", ["", "001090000001", SCAN[1:], SCAN.replace("2504", "3104")])
def test_any_other_scan_is_an_error(scan):
    with pytest.raises(ValueError):
        read_id_card(scan)
