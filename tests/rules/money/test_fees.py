import pytest
from hypothesis import given
from hypothesis import strategies as st

from webapp.rules.money.fees import Charge, Tariff, faults_of
from webapp.vietnamese.numbers import WHOLE, read_percent, write_percent

rates = st.integers(0, WHOLE)


@pytest.mark.parametrize(
    ("sold", "charge"),
    [
        (0, Charge(20_000_000, 2_000_000)),
        (10_000_000_167, Charge(30_000_001, 3_000_000)),
        (2_567_000_000_000, Charge(300_000_000, 30_000_000)),
    ],
)
def test_the_fee_is_a_rate_between_a_floor_and_a_ceiling_with_vat_on_top(sold, charge):
    assert Tariff(3000, 20_000_000, 300_000_000, 100_000).charge_on(sold) == charge


@given(st.integers(0, 10**15), rates, rates, rates)
def test_the_agents_shares_never_exceed_the_fee(sold, rate, first, second):
    tariff = Tariff(rate, shares=((1, first), (2, second)))
    charge = tariff.charge_on(sold)
    shared = sum(tariff.share_of(agent, charge).fee for agent in (1, 2, 3))
    assert bool(faults_of(tariff)) == (first + second > WHOLE)
    assert faults_of(tariff) or shared <= charge.fee <= sold


@given(rates)
def test_a_percentage_reads_back(rate):
    assert read_percent(write_percent(rate)) == rate


@pytest.mark.parametrize("text", ["", "-1", "100,01", "0,00001", "1.000,5", "ba", ",3"])
def test_what_is_no_percentage_is_refused(text):
    with pytest.raises(ValueError, match="not a percentage"):
        read_percent(text)
