"""Surveys the size of two crawls of the web, against mpmath at 60 digits."""

import math

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import recapture
from tests import oracles
from tests.oracles import DESIGNS
from tests.strategies import surveys

MILLION, BILLION = 10**6, 10**9


@pytest.mark.parametrize("k", [20, 1])
def test_the_likelihood_ratio_keeps_its_digits_at_a_million(k):
    peak = MILLION**2 / k
    far, near = recapture.likelihood([2 * peak, peak], MILLION, MILLION, k)
    drop = oracles.log_chance("collect", 2 * peak, MILLION, MILLION, k)
    drop -= oracles.log_chance("collect", peak, MILLION, MILLION, k)
    assert math.log(far / near) == pytest.approx(float(drop), abs=5e-8)


@given(surveys(most=BILLION, least_recaptured=1), st.floats(0, 1))
def test_the_likelihood_matches_mpmath_across_the_interval(survey, position):
    design, *counts = survey
    result = recapture.estimate(*counts, design=design)
    total = float(round(result.low + position * (result.high - result.low)))
    expected = float(mpmath.exp(oracles.log_chance(design, total, *counts)))
    assert recapture.likelihood(total, *counts, design=design) == pytest.approx(
        expected, rel=1e-9, abs=1e-300
    )


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(
    "counts",
    [
        (MILLION, MILLION, 1),
        (MILLION, MILLION, 20),
        (MILLION, MILLION, 400_000),
        (BILLION, BILLION, 1),
        (BILLION, BILLION, 1000),
        (BILLION, BILLION, 3 * MILLION),
        (BILLION, BILLION, BILLION - 50),
        (BILLION, 30, 7),
        (20, BILLION, 7),
    ],
)
def test_each_limit_is_where_its_tail_crosses_the_threshold(design, counts):
    t, n, k = counts
    goes_back, fewer = design.startswith("release"), design.endswith("until")
    result = recapture.estimate(*counts, design=design)

    def scarce(total):
        return oracles.at_most_tagged(goes_back, total, t, n - fewer, k - fewer)

    def common(total):
        return 1 - oracles.at_most_tagged(goes_back, total, t, n, k - 1)

    # To the animal below 10^12, and to twelve digits above.
    slack = result.high // 10**12
    assert scarce(result.low - 1 - slack) <= 0.025 < scarce(result.low + slack)
    assert common(result.high + 1 + slack) <= 0.025 < common(result.high - slack)


@given(surveys(most=BILLION, least_recaptured=1))
def test_no_neighbour_beats_the_mle(survey):
    design, *counts = survey
    mle = recapture.estimate(*counts, design=design).value
    with mpmath.workdps(110):
        best = oracles.log_chance(design, mle, *counts)
        for other in (mle - 1, mle + 1):
            if other >= oracles.smallest(design, *counts):
                assert oracles.log_chance(design, other, *counts) - best < 1e-80


@given(surveys(most=BILLION, least_recaptured=4))
def test_flat_posterior_moments_match_their_closed_form(survey):
    # Under collect, the sum over N of (N-t)!(N-n)!/((N-t-n+k)! N!) is Gauss's 2F1 at 1, which
    # makes the mean (t-1)(n-1)/(k-2) and E[N(N-1)] (t-1)(t-2)(n-1)(n-2)/((k-2)(k-3)).
    _, t, n, k = survey
    k = min(k, t)
    mean = mpmath.mpf((t - 1) * (n - 1)) / (k - 2)
    variance = mean * (t - 2) * (n - 2) / (k - 3) + mean - mean**2
    result = recapture.posterior(t, n, k)
    assert result.mean == pytest.approx(float(mean), rel=1e-8)
    assert result.sd == pytest.approx(float(mpmath.sqrt(variance)), rel=1e-7)


@pytest.mark.parametrize("size", [MILLION, BILLION])
@pytest.mark.parametrize("k", [2, 3, 20, 1000])
def test_flat_posterior_limits_match_mpmath(size, k):
    # Under release, t/N is Beta(k - 1, n - k + 1) once N is so large that sums are integrals.
    low, high = recapture.posterior(size, size, k, design="release").interval()

    def at_most(total):
        return oracles.at_most_tagged(True, total, size, size - 1, k - 2)

    slack = max(1, high // 10**8)
    assert at_most(low - slack) < 0.025 < at_most(low + slack)
    assert at_most(high - slack) < 0.975 < at_most(high + slack)
