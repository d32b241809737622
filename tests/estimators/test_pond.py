import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from estimators import recapture, removal
from estimators.pond import Flaws, Removing, Tracking
from estimators.recapture import DESIGNS
from estimators.removal import _many
from tests.strategies import sizes
from uncounted.teaching.ponds import hidden_total, tagging


def run(plan, repeats=4000, **flaws):
    return plan.sample(repeats, Flaws(**flaws), np.random.default_rng(5))


def test_a_seed_always_gives_the_same_pond():
    # Shared links and the lesson's answers depend on these.
    assert [hidden_total(1, size) for size in ("small", "medium", "large")] == [108, 209, 522]


@pytest.mark.parametrize("design", DESIGNS)
def test_simulated_and_exact_distributions_agree(design):
    size = {"recaptured": 4} if DESIGNS[design].stops_at_recaptures else {"caught": 12}
    exact = recapture.sampling_distribution(86, 20, design=design, method="mle", **size)
    plan = tagging(86, design, 20, *size.values())
    found = plan.estimates(run(plan, 20_000))
    below = np.searchsorted(np.sort(found.found), exact.values, side="right") / len(found)
    assert abs(below - exact.chances.cumsum()).max() < stats.kstwo.ppf(0.99, len(found))
    assert 1 - len(found.found) / len(found) == pytest.approx(exact.undefined, abs=0.005)
    assert found.hits(86).mean() == pytest.approx(exact.coverage, abs=0.005)


@pytest.mark.parametrize("design", ["release", "collect", "release-until"])
@pytest.mark.parametrize(
    ("flaws", "expected"),
    [({}, 800), ({"lost_tags": 0.3}, 800 / 0.7), ({"arrivals": 0.5}, 1200), ({"deaths": 0.5}, 800)],
)
def test_losses_and_arrivals_move_the_pooled_estimate_as_theory_says(design, flaws, expected):
    plan = tagging(800, design, 200, 20 if DESIGNS[design].stops_at_recaptures else 80)
    assert plan.pooled(run(plan, **flaws)) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(("flaws", "ease"), [({"trap_happy": 0.5}, 2), ({"trap_shy": 0.5}, 0.5)])
def test_a_response_to_the_trap_rescales_the_untagged(flaws, ease):
    plan = tagging(800, "release", 200, 80)
    assert plan.pooled(run(plan, **flaws)) == pytest.approx(200 + 600 / ease, rel=0.015)


def test_unequal_catchability_lowers_the_estimate_by_the_overlap_of_two_races():
    ease = np.array([1, 0.2])
    wait = optimize.brentq(lambda time: 400 * -np.expm1(-ease * time).sum() - 150, 0, 9)
    both = 400 * (np.expm1(-ease * wait) ** 2).sum()
    plan = tagging(800, "collect", 150, 150)
    counts = run(plan, unequal=0.8)
    assert plan.pooled(counts) == pytest.approx(150**2 / both, rel=0.015)
    assert plan.estimates(counts).hits(800).mean() < 0.5


@pytest.mark.parametrize(
    ("flaws", "first", "second"),
    [({}, 400, 200), ({"falling": 0.4}, 400, 400 * 0.3), ({"unequal": 0.8}, 200 + 40, 100 + 36)],
)
def test_removal_follows_sebers_formula_on_the_expected_catches(flaws, first, second):
    plan = Removing(800, 2, 0.5)
    assert plan.pooled(run(plan, **flaws)) == pytest.approx(first**2 / (first - second), rel=0.01)


@pytest.mark.parametrize("design", DESIGNS)
def test_a_pond_that_runs_out_of_fish_or_tags_still_gives_limits(design):
    plan = tagging(6, design, 3, 3)
    counts = run(plan, 200, deaths=0.9)
    found = plan.estimates(counts)
    assert (np.isnan(found.value) == (counts[:, 2] == 0)).all()
    assert ((found.low >= 3) & (found.low <= found.high)).all()


@given(
    st.lists(sizes(0, 8) | sizes(0, 2000), min_size=1, max_size=6),
    st.sampled_from([0.5, 0.95]),
    st.booleans(),
)
def test_series_in_arrays_give_what_single_ones_do(catches, level, falling):
    catches = sorted(catches, reverse=True) if falling else catches
    single, many = (
        removal.estimate(catches, level=level),
        _many.estimates(np.array([catches, catches[::-1]]), level),
    )
    assert (many.low[0], many.high[0]) == pytest.approx((single.low, single.high), rel=1e-6)
    assert many.value[0] == pytest.approx(single.value or np.nan, nan_ok=True)


def test_tracked_fish_are_caught_as_often_as_asked_and_unequal_ones_differ_as_stated():
    plan, rng = Tracking(20_000, 30, 0.5), np.random.default_rng(0)
    assert Tracking(20_000, 4, 0.2).sample(1, Flaws(), rng).mean() == pytest.approx(0.2, abs=0.005)
    shares = plan.sample(1, Flaws(unequal=0.9), rng)[0].mean(axis=1)
    lower, upper = np.quantile(shares, [0.25, 0.75])
    assert lower / (1 - lower) / (upper / (1 - upper)) == pytest.approx(0.1, abs=0.015)
