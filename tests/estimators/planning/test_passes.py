import numpy as np
import pytest
from scipy import stats

from estimators import planning, removal


def compare(total, percent):
    return planning.passes(
        total, percent / 100, pass_cost=10, catch_cost=1, rng=np.random.default_rng(0)
    )


def test_the_coefficients_of_variation_are_bohlins():
    # Bohlin et al. (1989), for n = 100 and p = 0.4.
    assert [round(100 * each.cv) for each in compare(100, 40)[:3]] == [30, 13, 7]


def test_two_simulated_passes_match_a_sum_over_every_series():
    chance = unbounded = 0
    for first in range(17):
        for second in range(17 - first):
            weight = stats.binom.pmf(first, 16, 0.6) * stats.binom.pmf(second, 16 - first, 0.6)
            found = removal.estimate([first, second])
            chance += weight * (found.value is not None and 12 <= found.value <= 20)
            unbounded += weight * np.isinf(found.high)
    two = compare(16, 60)[0]
    assert (two.chance, two.no_upper_limit) == pytest.approx((chance, unbounded), abs=0.025)
    assert two.cost == pytest.approx(20 + 16 * 0.84)


@pytest.mark.parametrize(
    ("total", "percent", "passes"), [(100, 40, 4), (10**7, 5, 2), (20, 10, None)]
)
def test_the_fewest_passes_that_meet_the_goal_are_recommended(total, percent, passes):
    best = next((each for each in compare(total, percent) if each.enough), None)
    assert (best and best.passes) == passes
