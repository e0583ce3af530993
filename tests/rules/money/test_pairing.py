import random
from collections import Counter
from datetime import date, time, timedelta

import pytest

from webapp.rules.money.pairing import StatementLine, pair

DAY = date(2020, 11, 24)


def line(number, amount=100, memo="", reference="", balance=None, day=DAY, clock=None):
    return StatementLine(number, day, clock, amount, memo, reference, balance)


def paired(new, stored, adjoins=False):
    return {(p.new.id, p.stored.id, p.is_sure) for p in pair(new, stored, adjoins=adjoins)}


def test_a_line_is_known_by_its_balance_whatever_else_differs():
    new = line(-1, memo="khac", reference="B2", balance=500, day=DAY + timedelta(days=1))
    stored = line(1, memo="mot", reference="A1", balance=500)
    assert paired([new], [stored]) == {(-1, 1, True)}
    assert paired([new], [stored], adjoins=True) == {(-1, 1, False)}


def test_twins_with_other_balances_are_two_lines_only_if_the_chains_meet():
    new, stored = [line(-1, memo="a", balance=200)], [line(1, memo="a", balance=100)]
    assert paired(new, stored, adjoins=True) == set()
    assert paired(new, stored) == {(-1, 1, False)}


def test_without_balances_equal_sums_are_counted_and_other_memos_prove_nothing():
    new = [line(-1, memo="mot"), line(-2, memo="hai")]
    assert paired(new, [line(1, memo="hai")]) == {(-2, 1, True)}
    assert paired(new[:1], [line(1, memo="hai")]) == {(-1, 1, False)}


def test_a_balance_that_recurs_after_a_reversal_is_not_enough():
    new = [line(-1, memo="mot", balance=100), line(-2, -100, balance=0)]
    again, stored = line(-3, memo="hai", balance=100), [line(1, memo="hai", balance=100)]
    assert paired([*new, again], stored) == {(-3, 1, True)}
    assert paired(new, stored) == {(-1, 1, False)}


def exported(truth, chance):
    """Some of the lines, as one layout shows them."""
    start, end = sorted(chance.sample(range(len(truth) + 1), 2))
    changes = [
        lambda each: each._replace(balance=None),
        lambda each: each._replace(clock=None),
        lambda each: each._replace(reference=each.reference[::-1]),
        lambda each: each._replace(memo=each.memo[:14]),
    ]
    lines = truth[start:end]
    for change in chance.sample(changes, chance.randint(0, 4)):
        lines = list(map(change, lines))
    return lines


@pytest.mark.parametrize("seed", range(4))
def test_two_exports_pair_in_every_line_that_they_share_and_surely_in_no_other(seed):
    chance = random.Random(seed)
    for _ in range(100):
        truth, balance = [], 0
        for n in range(1, 25):
            balance += (amount := chance.choice([100, 100, 250]))
            memo, day = f"HP{n:010} dat coc", DAY + timedelta(days=n // 6)
            truth.append(line(n, amount, memo, f"FT{n}", balance, day, time(9, n)))
        new, stored = exported(truth, chance), exported(truth, chance)
        found = paired(new, stored)
        shared = {each.id for each in new} & {each.id for each in stored}
        assert {(a, b) for a, b, is_sure in found if is_sure} == {(n, n) for n in shared}
        assert max(Counter(b for _, b, _ in found).values(), default=1) == 1
