import numpy as np
import pytest
from scipy import stats

from estimators import InputError, change, planning, recapture
from estimators.planning import _pairs


@pytest.mark.parametrize(
    ("total", "t", "n", "ratio"),
    [(60, 15, 20, 0.5), (60, 15, 20, 1), (40, 12, 9, 2), (30, 20, 9, 0.5)],
)
def test_the_chance_is_a_sum_over_every_outcome_of_between(total, t, n, ratio):
    def outcomes(size):
        tags, caught = min(t, size), min(n, size)
        chances = stats.hypergeom.pmf(range(caught + 1), size, tags, caught)
        return [(recapture.estimate(tags, caught, k), p) for k, p in enumerate(chances) if p]

    ways = ["down"] * (ratio <= 1) + ["up"] * (ratio >= 1)
    earlier, later = outcomes(total), outcomes(round(total * ratio))
    expected = sum(
        p * q for a, p in earlier for b, q in later if change.between(a, b).direction in ways
    )
    assert planning.chance_to_detect(total, t, n, ratio=ratio) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    "plan", [(30_000, 1500, 1500, 0.7), (30_000, 9000, 9000, 0.96), (30_000, 9000, 9000, 1)]
)
def test_the_short_cuts_for_large_plans_change_little(plan, monkeypatch):
    quick = planning.chance_to_detect(*plan[:3], ratio=plan[3])
    monkeypatch.setattr(_pairs, "_SMOOTH_RECAPTURES", np.inf)
    monkeypatch.setattr(_pairs, "_MOST_PAIRED", np.inf)
    assert quick == pytest.approx(planning.chance_to_detect(*plan[:3], ratio=plan[3]), abs=0.002)


@pytest.mark.parametrize("tag_cost", [1, 4])
def test_no_much_cheaper_pair_would_do(tag_cost):
    pair = planning.pair_by_tagging(300, tag_cost=tag_cost, catch_cost=1, ratio=0.5)
    assert pair.chance == planning.chance_to_detect(300, pair.tagged, pair.caught, ratio=0.5) >= 0.8
    for t in range(pair.tagged - 15, pair.tagged + 16, 3):
        n = int(0.96 * pair.cost / 2 - tag_cost * t)
        assert planning.chance_to_detect(300, t, n, ratio=0.5) < 0.8


def test_a_goal_out_of_reach_gets_the_nearest_pair():
    tagging = planning.pair_by_tagging((10, 1000), tag_cost=1, catch_cost=1)
    passes = planning.pair_by_removal(15, 0.2, rng=np.random.default_rng(0))
    assert (tagging.tagged, tagging.caught, passes.passes) == (10, 10, 6)
    assert [each.notes[0].code for each in (tagging, passes)] == ["goal-out-of-reach"] * 2


@pytest.mark.parametrize("bad", [{"ratio": 1}, {"ratio": 0}, {"chance": 80}])
def test_a_goal_that_makes_no_sense_is_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        planning.pair_by_tagging(300, tag_cost=1, catch_cost=1, **bad)
