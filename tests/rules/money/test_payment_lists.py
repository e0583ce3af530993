import pytest

from webapp.messages import Refused
from webapp.rules.money.payment_lists import read_payments

KNOWN = {"12": 1, "1111111111": 1, "001090000002": 2}


def test_a_line_may_start_with_a_code_a_reference_or_an_id():
    text = "Mã; Số tiền\n0012; An; 1.500.000\n\n001090000002 2000000"
    assert read_payments(text, KNOWN) == [(1, 1_500_000), (2, 2_000_000)]
    assert read_payments("HP1111111111 5", KNOWN) == [(1, 5)]


@pytest.mark.parametrize("text", ["99 100", "12", "12 0", "12 1 500 000", "12 5\n1111111111 5"])
def test_a_stranger_a_doubtful_sum_or_a_repeat_is_refused_by_its_line(text):
    with pytest.raises(Refused, match=f"line {len(text.splitlines())} "):
        read_payments(text, KNOWN)
