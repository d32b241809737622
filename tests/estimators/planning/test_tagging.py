from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from estimators import InputError, planning
from estimators.planning import _chance
from estimators.planning._cheapest import Costs, most_precise
from estimators.planning._goal import Goal
from tests.strategies import cases, sizes

PERCENTS, LEVELS = st.sampled_from([5, 10, 25, 50, 90]), st.sampled_from([0.4, 0.8, 0.95, 0.99])


@cache
def chances(total, t, percent):
    """For every catch from 0 to the total, with the goal's ends compared in whole numbers."""
    n, k = np.ogrid[: total + 1, : t + 1]
    inside = 100 * abs((t + 1) * (n + 1) - (total + 1) * (k + 1)) <= percent * total * (k + 1)
    ways = stats.binom.pmf(k, t, 0.5) * stats.binom.pmf(n - k, total - t, 0.5)
    return (ways * inside).sum(axis=1) / ways.sum(axis=1)


def needed(low, high, t, percent, level):
    failing = (
        np.flatnonzero(chances(total, t, percent) < level - 1e-13) for total in range(low, high + 1)
    )
    return max(1, *(int(each.max(initial=0)) + 1 for each in failing))


@pytest.mark.parametrize("percent", [50, 25, 10])
def test_the_catch_is_where_the_goal_stays_met_not_where_it_is_first_touched(percent):
    first_touched = np.argmax(chances(1000, 100, percent) >= 0.95)
    catch = planning.catch_needed(1000, 100, within=percent / 100)
    assert catch == needed(1000, 1000, 100, percent, 0.95) > first_touched


@pytest.mark.parametrize(
    ("total", "t", "n"), [(1000, 100, 200), (1000, 100, 371), (1000, 100, 372), (86, 20, 30)]
)
def test_chances_match_an_independent_sum(total, t, n):
    assert planning.chance_within(total, t, n) == pytest.approx(chances(total, t, 25)[n], abs=1e-10)


def test_the_worked_examples_match_brute_force():
    assert planning.catch_needed(86, 20) == needed(86, 86, 20, 25, 0.95)
    assert planning.catch_needed(1000, 190) == needed(1000, 1000, 190, 25, 0.95)
    cost = planning.cheapest(1000, tag_cost=1, catch_cost=1).cost
    # A cheaper plan would have to tag fewer than this one handles.
    assert cost == min(t + needed(1000, 1000, t, 25, 0.95) for t in range(1, int(cost)))


@given(st.data(), sizes(1, 400), PERCENTS, LEVELS)
def test_chance_and_catch_match_brute_force_over_a_range(data, low, percent, level):
    high, t, n = low + data.draw(sizes(0, 90)), data.draw(sizes(1, low)), data.draw(sizes(1, low))
    worst = min(chances(total, t, percent)[n] for total in range(low, high + 1))
    assert planning.chance_within((low, high), t, n, within=percent / 100) == pytest.approx(
        worst, abs=1e-10
    )
    assert planning.catch_needed((low, high), t, within=percent / 100, level=level) == needed(
        low, high, t, percent, level
    )


@cases(40)
@given(
    sizes(5, 260),
    st.integers(0, 3),
    PERCENTS,
    LEVELS,
    st.sampled_from([(1, 1), (5, 1), (0.3, 2), (0, 1), (1, 0)]),
)
def test_cheapest_equals_brute_force(low, spread, percent, level, costs):
    spread *= low <= 150
    plans = [(t, needed(low, low + spread, t, percent, level)) for t in range(1, low + 1)]
    least = min((np.dot(costs, plan) for plan in plans if plan[1] <= low), default=None)
    found = planning.cheapest(
        (low, low + spread),
        tag_cost=costs[0],
        catch_cost=costs[1],
        within=percent / 100,
        level=level,
    )
    assert (None if found.within != percent / 100 else pytest.approx(found.cost)) == least


@pytest.mark.parametrize(
    ("total", "within"), [(20, 0.25), (10**5, 0.5), (10**7, 0.25), (10**7, 0.02)]
)
def test_large_plans_meet_the_goal_with_no_catch_to_spare(total, within):
    plan = planning.cheapest(total, tag_cost=2, catch_cost=1, within=within)

    def chance(n):
        product, share = (plan.tagged + 1) * (n + 1), Fraction(str(within))
        k = np.arange(
            -(-product // (total * (1 + share) + 1)) - 1, product // (total * (1 - share) + 1)
        )
        return np.exp(stats.hypergeom.logpmf(k, total, plan.tagged, n)).sum()

    assert (
        chance(plan.caught - 1)
        < 0.95
        <= min(chance(min(n, total)) for n in range(plan.caught, plan.caught + 60))
    )


def test_the_search_among_thousands_of_plans_is_within_a_thousandth_of_the_best():
    t = np.arange(1500.0, 4500)
    best = (t + Goal.checked(10**5, 0.25).catch_for_each_total(10**5, t)).min()
    assert best <= planning.cheapest(10**5, tag_cost=1, catch_cost=1).cost <= 1.001 * best


@given(sizes(10, 10**7) | st.integers(1, 320), st.floats(0.01, 0.99), st.integers(0, 10**6))
def test_the_series_is_never_further_off_than_it_admits(total, within, seed):
    t, n = np.ceil(total * np.random.default_rng(seed).random((2, 60)) ** 3)
    rough, error = _chance.approximate_chance(np.full(60, float(total)), t, n, within)
    assert (abs(rough - _chance.chance(total, t, n, within)) <= error).all()


@given(st.data(), sizes(2, 3000), LEVELS)
def test_precision_is_a_quantile_of_the_error(data, total, level):
    t, n = data.draw(sizes(1, total)), data.draw(sizes(1, total))
    k = np.arange(min(t, n) + 1)
    errors, weights = (
        abs(((t + 1) * (n + 1) / (k + 1) - 1) / total - 1),
        stats.hypergeom.pmf(k, total, t, n),
    )
    expected = np.quantile(errors, level - 1e-12, weights=weights, method="inverted_cdf")
    assert _chance.precision(total, t, n, level) == pytest.approx(expected, abs=2e-6)


def test_a_budget_buys_the_finest_precision_that_it_can():
    plan = most_precise(Goal.checked((600, 1000), 0.25), Costs(2, 1), 500)
    finer = planning.cheapest(
        (600, 1000), tag_cost=2, catch_cost=1, within=round(plan.within - 0.01, 2)
    )
    assert plan.cost <= 500 < finer.cost


def test_a_goal_out_of_reach_gives_the_nearest_plan_that_can_be_carried_out():
    plan = planning.cheapest((100, 1000), tag_cost=1, catch_cost=1)
    assert [note.code for note in plan.notes] == ["goal-out-of-reach"]
    assert max(plan.tagged, plan.caught) <= 100
    assert planning.chance_within((100, 1000), plan.tagged, plan.caught, within=plan.within) >= 0.95


@pytest.mark.parametrize("total", [70, 300, 5000, 100_000])
def test_stopping_at_k_tags_meets_the_goal_whatever_the_total(total):
    until = planning.review(60, 60, 1).until
    k = until.recaptured
    untagged = np.arange(total - 59)
    pmf, n = stats.nhypergeom.pmf(untagged, total, total - 60, k), k + untagged
    assert pmf[abs(n * 61 / k - 1 - total) <= 0.25 * total].sum() >= 0.95
    assert until.catch(total, 0.95) == n[np.searchsorted(pmf.cumsum(), 0.95)]


def test_a_review_says_what_to_expect():
    review = planning.review(86, 20, 30)
    assert review.no_recapture == pytest.approx(stats.hypergeom.pmf(0, 86, 20, 30))
    assert (review.typical.low, review.typical.high) == (55, 184)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"population": (120, 60)}, "high end is 60, but it cannot be below the low end"),
        ({"population": 0}, "population is 0"),
        ({"population": "many"}, "must be a number"),
        ({"population": 2e7}, "cannot be more than 10,000,000"),
        ({"tag_cost": -1}, "tag_cost is -1, but it cannot be negative"),
        ({"within": 25}, "such as 0.25"),
        ({"level": 95}, "level is 95"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        planning.cheapest(**{"population": 100, "tag_cost": 1, "catch_cost": 1} | changes)


def test_more_tags_than_animals_is_refused():
    with pytest.raises(InputError, match="tagged is 70, but there may be as few as 60"):
        planning.chance_within((60, 120), 70, 10)
