import pytest

from webapp.rules.ownership import Limits, Stake

LIMITS = Limits(individual=None, organisation=None, group=1000)


@pytest.mark.parametrize(
    ("before", "after", "is_refused"),
    [
        ([], [500, 500], False),
        ([], [500, 501], True),
        ([500, 400], [500, 501], True),
        ([900, 900], [900, 800], False),
        ([900, 900], [900, 901], True),
    ],
)
def test_a_group_may_not_pass_its_limit_but_may_always_shrink(before, after, is_refused):
    fault = LIMITS.group_fault([*map(Stake, after)], [*map(Stake, before)])
    assert bool(fault) == is_refused


def test_without_a_limit_a_group_may_hold_anything():
    assert LIMITS._replace(group=None).group_fault([Stake(10**9)]) is None
