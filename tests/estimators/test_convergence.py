"""The shared Newton's method finds known peaks, and a search that runs out of steps says so."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError, histories, lists, recapture, removal, total, weight
from estimators._numerics import hierarchy, search, summation
from estimators._numerics.newton import Safeguards, find_peaks
from estimators.histories import _varied
from estimators.lists import _loglinear, _secants
from estimators.removal import _readings, _series, _shapes
from estimators.weight import _model, _solve
from estimators.weight import _pool as _tank_pool
from tests.estimators.weight.test_pooled import STRAINED_TANKS
from tests.strategies import cases

PRECISE = Safeguards(most_steps=80, tolerance=1e-6, probe_sds=1e-3, least_curvature=1e-6)
BECK = [[12, 6, 3], [4, 3, 3], [25, 10, 6], [7, 2, 2], [40, 22, 9], [9, 5, 1]]
TANK = (9000, [(100, 450), (100, 430), (100, 470)])
HEPATITIS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}


@cases(50)
@given(st.floats(-100, 100), st.floats(0.01, 100), st.floats(-100, 100))
def test_a_normal_density_gives_its_mean_and_sd(mean, sd, start):
    safeguards = Safeguards(most_steps=5, tolerance=0.01, curvature_tolerance=1.1)
    peaks = find_peaks(
        lambda x, _: 3 - 0.5 * ((x - mean) / sd) ** 2, np.array([start]), np.ones(1), safeguards
    )
    assert peaks.found.all()
    assert (*peaks.position, *peaks.sd, *peaks.height) == pytest.approx((mean, sd, 3), abs=1e-5)


@pytest.mark.parametrize("drops", [False, True])
def test_skewed_peaks_are_found_together(drops):
    """The density of the log of a Gamma(k) peaks at log k, with curvature k."""
    shapes, probed = np.array([1, 0.5, 30, 4000]), []

    def log_density(x, going):
        probed.append(x.shape[1])
        return shapes[going] * x - np.exp(x)

    safeguards = replace(PRECISE, longest_step=1, drops_found_peaks=drops)
    peaks = find_peaks(log_density, np.zeros(4), np.ones(4), safeguards)
    assert peaks.position == pytest.approx(np.log(shapes), abs=1e-5)
    assert peaks.curvature == pytest.approx(shapes, rel=1e-4)
    assert probed[-1] == (1 if drops else 4)


def test_a_peak_beyond_a_bound_stops_there_and_keeps_its_slope():
    def log_density(x, _):
        assert (abs(x) <= 1 + 1e-12).all()
        return -0.5 * (x - 3) ** 2

    safeguards = replace(PRECISE, bounds=(-1, 1), probes_within_bounds=True)
    peaks = find_peaks(log_density, np.zeros(1), np.ones(1), safeguards)
    assert (*peaks.position, *peaks.slope, *peaks.found) == pytest.approx((1, 2, True))


@pytest.mark.parametrize("halves", [False, True])
def test_halving_ends_the_cycle_around_a_peak_with_straight_sides(halves):
    safeguards = replace(PRECISE, longest_step=20, halves_on_overshoot=halves)
    peaks = find_peaks(lambda x, _: -np.hypot(1, x), np.array([10.0]), np.ones(1), safeguards)
    assert peaks.found[0] == halves
    assert abs(peaks.position[0]) == pytest.approx(0 if halves else 10, abs=1e-5)


def test_a_function_with_no_peak_is_not_found():
    safeguards = replace(PRECISE, longest_step=1)
    assert not find_peaks(lambda x, _: x, np.zeros(1), np.ones(1), safeguards).found.any()


def season():
    return removal.pooled([[12_000, 6000, 3000]] * 40).sites[0]


def tank():
    return weight.estimate(*TANK)


def pooled_tank():
    return weight.pooled(STRAINED_TANKS).tanks[4]


@pytest.mark.parametrize(
    ("module", "setting", "value", "make"),
    [
        (hierarchy, "_MOST_ZOOMS", 1, season),
        (_readings, "_SITE_DEPTH", 1e-15, lambda: removal.pooled(BECK).sites[0]),
        (_tank_pool, "_RATE_REACH", 1, pooled_tank),
        (_solve, "_MOST_HALVINGS", 1, tank),
        (_model, "_ENOUGH_DEPTH", 1e9, tank),
        (summation, "_MOST_BLOCKS", 1, lambda: recapture.posterior(2000, 3000, 700)),
        (
            _varied,
            "_MU_SAFEGUARDS",
            replace(_varied._MU_SAFEGUARDS, tolerance=0),
            lambda: histories.from_frequencies([142, 81, 49, 7, 3, 1], 10),
        ),
    ],
)
def test_a_grid_that_does_not_converge_leaves_a_note(monkeypatch, module, setting, value, make):
    assert "not-converged" not in [note.code for note in make().notes]
    monkeypatch.setattr(module, setting, value)
    result = make()
    assert "not-converged" in [note.code for note in result.notes]
    assert "doubtful-parts" in [note.code for note in total([result]).notes]


@pytest.mark.parametrize(
    ("module", "cap"),
    [
        (_series, "_MOST_ODDS_STEPS"),
        (_series, "_MOST_UNCAUGHT_STEPS"),
        (_shapes, "_MOST_EDGE_STEPS"),
        (search, "_MOST_CROSSING_ROUNDS"),
    ],
)
def test_a_search_for_an_answer_that_does_not_converge_is_an_error(monkeypatch, module, cap):
    monkeypatch.setattr(module, cap, 1)
    with pytest.raises(InputError, match=r"this survey is too extreme, .* did not converge"):
        removal.region([9, 6, 4], [2, 3, 4])


@pytest.mark.parametrize("module", [_loglinear, _secants])
def test_a_fit_of_lists_that_does_not_converge_is_an_error(monkeypatch, module):
    monkeypatch.setattr(module, "_MOST_STEPS", 1)
    with pytest.raises(InputError, match=r"this survey is too extreme, .* did not converge"):
        lists.estimate(HEPATITIS)


def test_a_profile_of_lists_that_does_not_converge_leaves_a_note(monkeypatch):
    profiles = _loglinear.Models.profiles

    def with_one_step_after_the_poisson_fit(models, level):
        assert models.poisson
        with monkeypatch.context() as patch:
            patch.setattr(_loglinear, "_MOST_STEPS", 1)
            return profiles(models, level)

    assert "not-converged" not in [note.code for note in lists.estimate(HEPATITIS).notes]
    monkeypatch.setattr(_loglinear.Models, "profiles", with_one_step_after_the_poisson_fit)
    assert "not-converged" in [note.code for note in lists.estimate(HEPATITIS).notes]
