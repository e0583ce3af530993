"""The formats of a sealed bid and of a key."""

import random

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from webapp.demo.online import split
from webapp.messages import Refused
from webapp.rules.keys import read_key, write_key
from webapp.rules.record import Line
from webapp.rules.sealing import combine, read_plain, seal_of, write_plain

SALT = b"\xab" * 32


def test_the_published_test_value():
    plain = write_plain(SALT, [Line(36_500, 1500)], 2)
    assert seal_of(bytes(range(16)), 7, plain).hex() == (
        "a22be25e88411c585b4899628c840c1f144e2e48b12594eea6ea807cee409a04"
    )


def test_any_enough_shares_give_the_secret_and_fewer_do_not():
    chance = random.Random(31)
    for _ in range(100):
        holders, secret = chance.randint(3, 7), chance.randbytes(48)
        shares = split(secret, holders, needed := chance.randrange(2, holders))
        assert combine(chance.sample(shares, needed)) == secret
        assert combine(chance.sample(shares, needed - 1)) != secret
    assert combine([shares[0], shares[0]]) is None


@pytest.mark.parametrize(
    "lines", [[], [(0, 0), (5, 5)], [(5, 0)], [(0, 5)], [(10**15, 5)], [(5, 5)] * 3]
)
def test_a_bid_that_is_not_laid_out_as_published_is_not_read(lines):
    assert read_plain(write_plain(SALT, [Line(*each) for each in lines], 2), 2) is None


def test_a_key_is_read_back_and_any_one_wrong_digit_is_noticed():
    written = write_key(ec.derive_private_key(random.Random(31).getrandbits(250), ec.SECP256R1()))
    assert write_key(read_key(f"Công ty 123456\nAn\n{written}\nGiữ kín.")) == written
    for last in range(21):
        fingerprint = "a" * (20 - last) + "7" * last
        assert write_key(read_key(f"Fingerprint: {fingerprint}\n\n{written}")) == written
    digits = written.replace(" ", "")
    for at, digit in enumerate(digits):
        with pytest.raises(Refused, match="mistyped"):
            read_key(f"{digits[:at]}{(int(digit) + 1) % 10}{digits[at + 1 :]}")
