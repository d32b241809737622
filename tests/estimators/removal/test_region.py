"""Literal figures are from brute force made apart from this project, on Akamine's (1990) series."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from estimators import removal
from tests import removal_oracles as oracles
from tests.oracles import codes
from tests.removal_oracles import AKAMINE, AKAMINE_EFFORTS
from tests.strategies import removals, wild_removals

KINDS = ["likelihood", "bands", "curve"]


def assert_are_corners(bands, catches, near):
    """The ends of the bands' range of n are where two edges cross, solved for here directly.

    The reference figures `near` are whole numbers less than one animal from those corners.
    """
    z = stats.norm.ppf((1 + bands.level) / 2)

    def misses(point):
        scores = oracles.z_scores(catches, AKAMINE_EFFORTS, *np.exp(point))
        return scores.max() - z, scores.min() + z

    for found, p, n in zip(bands.n_range, bands.p_range[::-1], near, strict=True):
        corner = np.exp(optimize.root(misses, np.log([p, n]), method="lm", tol=1e-13).x)[1]
        assert found == pytest.approx(corner, abs=1e-3)
        assert abs(corner - n) < 1


@pytest.mark.parametrize(
    ("catches", "likelihood_n", "bands_n", "bands_p", "curve_p"),
    [
        (AKAMINE[0], (7389, 16752), (6909, 22888), (0.00406, 0.01552), (0.00432, 0.01527)),
        (AKAMINE[1], (6997, 14282), (6596, 18374), (0.00520, 0.01666), (0.00631, 0.01567)),
        (AKAMINE[2], (6680, 12623), (6782, 12333), (0.00795, 0.01584), (0.00830, 0.01460)),
    ],
)
def test_the_regions_of_akamines_series(catches, likelihood_n, bands_n, bands_p, curve_p):
    assert removal.region(catches, AKAMINE_EFFORTS).n_range == pytest.approx(likelihood_n, abs=0.5)
    bands, curve = (removal.region(catches, AKAMINE_EFFORTS, kind=kind) for kind in KINDS[1:])
    assert_are_corners(bands, catches, near=bands_n)
    assert bands.p_range == pytest.approx(bands_p, abs=5e-6)
    assert curve.p_range == pytest.approx(curve_p, abs=5e-6)


def test_at_90_percent_the_curve_is_empty_but_the_bands_keep_a_sliver():
    curve, bands = (
        removal.region(AKAMINE[2], AKAMINE_EFFORTS, kind=kind, level=0.9)
        for kind in ("curve", "bands")
    )
    assert (curve.empty, curve.p_range, curve.n_range, codes(curve)) == (
        True,
        None,
        None,
        {"region-empty"},
    )
    assert bands.p_range == pytest.approx((0.00968, 0.01448), abs=5e-6)
    assert_are_corners(bands, AKAMINE[2], near=(7247, 10247))


def test_the_region_of_schnutes_series():
    assert removal.region([90, 60, 40]).n_range == pytest.approx((217.2, 434.1), abs=0.05)


def slack(kind, catches, efforts, level):
    """How far inside the defining inequality a point is; zero on the edge."""
    if kind != "likelihood":
        z = stats.norm.ppf((1 + level) / 2)
        return lambda p, n: z - abs(oracles.z_scores(catches, efforts, p, n)).max()
    # The tests of the estimate hold this to be the maximum.
    peak = removal.fit(catches, efforts)._best
    best = sum(catches) + peak.uncaught if peak.exists else None
    top = (
        oracles.profile(catches, efforts, best)
        if best
        else stats.poisson.logpmf(catches, sum(catches) * np.array(efforts) / sum(efforts)).sum()
    )
    return lambda p, n: (
        oracles.log_likelihood(catches, efforts, p, n) - top + stats.chi2.ppf(level, 2) / 2
    )


@given(removals(most=3000), st.sampled_from(KINDS), st.sampled_from([0.8, 0.95, 0.99]))
def test_each_outline_agrees_with_its_defining_inequality(data, kind, level):
    catches, efforts = data
    region, inside = removal.region(*data, kind=kind, level=level), slack(kind, *data, level)
    for loop in region.outline:
        assert (loop[0] == loop[-1]).all()
        for p, n in loop[::7]:
            if p * max(efforts) > 1 - 1e-6 or n > 1e7:
                continue
            assert inside(p, n) > -1e-5
            if kind == "curve":
                assert oracles.log_likelihood(catches, efforts, p, n) == pytest.approx(
                    oracles.profile(catches, efforts, n), abs=1e-6
                )
            elif n > sum(catches) + 1e-6:
                assert inside(p, n) < 1e-5


@given(removals(most=3000), st.sampled_from(KINDS[:2]), st.randoms(use_true_random=False))
def test_every_point_that_meets_the_inequality_is_contained_and_in_range(data, kind, random):
    catches, efforts = data
    region, inside = removal.region(*data, kind=kind), slack(kind, *data, 0.95)
    for _ in range(60):
        p = random.uniform(0.01, 0.99) / max(efforts)
        caught = 1 - np.prod(1 - np.array(efforts) * p)
        n = sum(catches) * (1 + (1 / caught - 1) * random.uniform(0.7, 1.4))
        assert region.contains(p, n) == (inside(p, n) >= 0)
        if inside(p, n) >= 0:
            assert region.p_range[0] <= p <= region.p_range[1]
            assert region.n_range[0] <= n <= region.n_range[1]


def test_the_curve_holds_the_mle_and_nothing_beside_it():
    best = removal.estimate([90, 60, 40])
    curve = removal.region([90, 60, 40], kind="curve")
    assert curve.contains(best.catchability, best.value)
    assert not curve.contains(best.catchability, best.value + 1)


@pytest.mark.parametrize(("p", "n"), [(-0.1, 265), (0, 265), (1.2, 265), (0.34, 100), (0.34, -1)])
def test_an_impossible_point_is_outside(p, n):
    assert not removal.region([90, 60, 40]).contains(p, n)


def test_joint_bands_cover_their_level_and_akamines_do_not():
    rng, hits = np.random.default_rng(3), []
    for _ in range(300):
        catches = []
        for effort in AKAMINE_EFFORTS:
            catches.append(rng.binomial(10_000 - sum(catches), effort * 0.01))
        regions = (
            removal.region(catches, AKAMINE_EFFORTS, kind="bands", joint=joint)
            for joint in (False, True)
        )
        hits.append([region.contains(0.01, 10_000) for region in regions])
    for found, expected in zip(np.mean(hits, axis=0), (0.95**5, 0.95), strict=True):
        assert abs(found - expected) < 3 * math.sqrt(expected * (1 - expected) / 300)


@pytest.mark.parametrize("kind", KINDS)
def test_the_speck_that_huge_catches_leave_is_found(kind):
    region = removal.region([225_000_000, 150_000_000, 100_000_000], kind=kind)
    assert 674_500_000 < region.n_range[0] < 675_000_000 < region.n_range[1] < 675_500_000


def test_weak_data_leave_the_region_unbounded():
    region = removal.region([30, 16, 22])
    assert (region.p_range[0], region.n_range[1], codes(region)) == (
        0,
        math.inf,
        {"region-unbounded"},
    )
    assert region.contains(68 / 3e9, 1e9)
    cut = oracles.profile([30, 16, 22], [1] * 3, 144.4047) + math.log(0.05)
    least = optimize.brentq(lambda n: oracles.profile([30, 16, 22], [1] * 3, n) - cut, 68, 144)
    assert region.n_range[0] == pytest.approx(least)


def test_small_counts_get_a_note_on_the_bands_only():
    assert codes(removal.region([12, 4, 0], kind="bands")) == {"small-counts"}
    assert codes(removal.region([12, 4, 0])) == set()


@given(wild_removals(), st.sampled_from(KINDS), st.floats(0.01, 0.9999), st.booleans())
def test_any_series_gets_an_orderly_region(data, kind, level, joint):
    region = removal.region(*data, kind=kind, level=level, joint=joint)
    assert not (region.empty and kind == "likelihood")
    assert all(np.isfinite(loop).all() and (loop >= 0).all() for loop in region.outline)
    if not region.empty:
        assert sum(data[0]) <= region.n_range[0] <= region.n_range[1]
        assert 0 <= region.p_range[0] <= region.p_range[1]
