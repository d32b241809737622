import math
import pickle
from collections import Counter
from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import InputError, planning, recapture, removal
from estimators.planning import River, RiverCosts
from tests import planned_rivers

RIVER = River(60_000)
STEADY = replace(RIVER, fall=0)


@pytest.fixture(scope="module")
def plan():
    return planning.river_for_budget(RIVER, RiverCosts().of_sites(20))


def test_a_steady_plan_gets_its_margin_and_its_passes_from_real_pools():
    plan = planning.river_for_precision(replace(STEADY, patchiness=0.5, catchability=0.6), 0.3)
    rng = np.random.default_rng(0)
    seasons = [planned_rivers.one_season(rng, plan, "log-normal") for _ in range(60)]
    margins, held, passes = np.array(seasons).T
    assert np.median(margins) == pytest.approx(plan.margin, abs=0.05)
    assert held.mean() >= 0.93
    assert passes.mean() == pytest.approx(plan.sites * plan.passes + plan.extra_passes, rel=0.03)


def test_where_the_whole_river_is_fished_the_margin_is_that_of_the_tagged_pool():
    plan = planning.river_review(River(2000, patchiness=0.5), 20, 3, 6)
    rng = np.random.default_rng(0)
    margins = [planned_rivers.one_season(rng, plan, "gamma")[0] for _ in range(15)]
    assert np.median(margins) == pytest.approx(plan.margin, abs=0.05)


def test_a_decline_is_noticed_about_as_often_as_promised():
    plan = planning.river_for_decline(STEADY, 0.6, chance=0.6)
    rng = np.random.default_rng(0)
    noticed = [planned_rivers.notices(rng, plan, "gamma", 0.6) for _ in range(100)]
    # Two and a half standard errors.
    assert np.mean(noticed) == pytest.approx(plan.chance, abs=0.12)


def test_tags_are_bought_only_for_a_total_under_a_fall(plan):
    assert plan.tagged_sites
    assert not planning.river_for_budget(STEADY, 100).tagged_sites
    assert not planning.river_for_decline(RIVER).tagged_sites
    assert not planning.river_for_budget(RIVER, 100, costs=RiverCosts(tagging=1000)).tagged_sites


def test_fish_that_are_hard_to_catch_get_more_passes():
    costs = RiverCosts(site=10)
    easy, hard = (
        planning.river_for_precision(replace(STEADY, catchability=share), 0.4, costs=costs).passes
        for share in (0.8, 0.15)
    )
    assert (easy, hard) == (2, 4)


def test_no_plan_within_the_budget_is_clearly_better(plan):
    rivals = [
        planning.river_review(RIVER, *numbers)
        for numbers in [(23, 2, 2), (22, 2, 4), (18, 2, 13), (17, 3, 6), (14, 4, 7), (24, 2, 0)]
    ]
    assert all(each.cost <= 100 for each in [plan, *rivals])
    assert min(each.margin for each in rivals) > plan.margin - 0.01


def test_the_cost_is_that_of_the_sites_the_passes_and_the_tags():
    plan = planning.river_review(RIVER, 20, 3, 4, costs=RiverCosts(100, 10, 7))
    assert plan.cost == pytest.approx(2000 + 10 * (60 + plan.extra_passes) + 28)


def test_a_goal_out_of_reach_gets_the_nearest_plan_and_says_so():
    for plan in (
        planning.river_for_precision(RIVER, 0.01),
        planning.river_for_decline(RIVER, 0.99),
        planning.river_for_budget(replace(RIVER, fish=0.1, catchability=0.05), 100),
    ):
        assert [note.code for note in plan.notes] == ["goal-out-of-reach"]
    too_little = planning.river_for_budget(RIVER, 10)
    assert (too_little.sites, too_little.notes[0].code) == (8, "budget-too-small")


def test_a_plan_is_a_value_and_the_same_every_time(plan):
    assert pickle.loads(pickle.dumps(plan)) == plan == planning.river_for_budget(RIVER, 100)


def test_every_reach_is_as_likely_to_be_drawn():
    plan = planning.river_review(River(2750), 8, 3)
    drawn = Counter(site.begins for start in range(2700) for site in plan.draw(start))
    assert set(drawn) == set(range(0, 2700, 100))
    assert all(times == pytest.approx(800, rel=0.02) for times in drawn.values())


@given(st.integers(8, 500), st.integers(0, 2000), st.floats(0, 1), st.integers(0, 999_999))
def test_drawn_sites_are_even_apart_and_on_the_river(plan, sites, spare, share, start):
    river = River(100 * (sites + spare) + 40)
    plan = replace(plan, river=river, sites=sites, tagged_sites=round(share * sites))
    begins, ends, tagged = np.array(list(map(astuple, plan.draw(start)))).T
    assert (len(begins), tagged.sum()) == (sites, plan.tagged_sites)
    assert 0 <= begins[0] < ends[-1] <= river.length
    assert (begins[1:] >= ends[:-1]).all()
    assert np.ptp(np.diff(begins)) <= 100


def test_the_stopping_table_has_no_gaps_and_never_passes_a_rising_catch(plan):
    least, greatest, most = np.array(plan.stopping.bands).T
    assert list(least) == [0, *(greatest[:-1] + 1)]
    assert (np.diff(most) >= 0).all()
    assert (most <= greatest).all()
    assert plan.stopping.most_in_last_pass(int(greatest[4])) == most[4]
    # The expected second catch is 45% of the first.
    assert 4500 < plan.stopping.most_in_last_pass(10_000) < 7000


@settings(max_examples=12)
@given(
    st.sampled_from([800, 1234, 10**9]),
    st.sampled_from([0.1, 3, 10**6]),
    st.sampled_from([0.05, 3]),
    st.sampled_from([0.01, 0.5, 0.99]),
    st.sampled_from([0, 0.3, 0.9]),
    st.sampled_from([0.001, 0.95, 0.999]),
)
def test_any_river_gets_a_sound_plan(length, fish, patchiness, catchability, fall, level):
    river = River(length, 100, fish, patchiness, catchability, fall)
    plan = planning.river_for_budget(river, 150, level=level)
    assert 8 <= plan.sites <= river.reaches
    assert plan.cost <= 150
    assert 0 <= plan.below <= 1
    assert plan.above >= 0
    assert 0 <= plan.chance <= 1
    assert bool(plan.notes) == math.isinf(plan.margin)


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: River(700), "site_length"),
        (lambda: River(60_000, catchability=1), "catchability"),
        (lambda: River("long"), "length"),
        (lambda: RiverCosts(0, 0), "site"),
        (lambda: planning.river_for_budget(60_000, 100), "river"),
        (lambda: planning.river_for_decline(RIVER, 1.2), "ratio"),
        (lambda: planning.river_review(RIVER, 7, 3), "sites"),
        (lambda: planning.river_review(RIVER, 10, 1), "passes"),
        (lambda: planning.river_review(RIVER, 10, 3, 11), "tagged_sites"),
        (lambda: planning.past_season(counted([5] * 5)), "sites"),
        (lambda: planning.past_season(counted([5] * 6), [100] * 5), "sizes"),
    ],
)
def test_bad_input_is_named(call, field):
    with pytest.raises(InputError) as error:
        call()
    assert error.value.field == field


def counted(totals):
    census = recapture.estimate(1, 1, 1)
    return [replace(census, value=int(n), low=int(n), high=int(n), certain=int(n)) for n in totals]


def test_a_past_season_gives_back_what_it_was_made_with():
    rng = np.random.default_rng(0)
    lengths = rng.uniform(50, 150, 4000)
    expected = 0.1 * lengths * rng.gamma(4, 1 / 4, 4000)
    earlier = rng.poisson(2 * expected * rng.gamma(25, 1 / 25, 4000))
    past = planning.past_season(counted(rng.poisson(expected)), lengths, before=counted(earlier))
    found = past.site_size, past.fish, past.patchiness, past.swing
    assert found == pytest.approx((100, 10, 0.5, 0.2), rel=0.1)
    assert past.catchability is None


def test_a_past_pool_gives_its_catchability():
    past = planning.past_season(
        removal.pooled([[50 * n, 20 * n, 8 * n] for n in range(1, 9)]).sites
    )
    assert past.catchability == pytest.approx(0.6, abs=0.01)
    assert (past.swing, [note.code for note in past.notes]) == (None, ["few-sites"])
