"""Expected figures are from sums of exact chances over every total, or from closed forms."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from estimators import InputError, recapture
from estimators.priors import Gamma, Uniform
from tests import oracles
from tests.oracles import codes
from tests.strategies import sizes, surveys


def tigers(design, cap):
    """The flat posterior up to `cap`, as a SciPy distribution."""
    totals = range(oracles.smallest(design, 20, 30, 7), cap + 1)
    chances = np.array([float(oracles.chance(design, total, 20, 30, 7)) for total in totals])
    return stats.rv_discrete(values=(totals, chances / chances.sum()))


@pytest.mark.parametrize("until", ["", "-until"])
@pytest.mark.parametrize("design", ["release", "collect"])
def test_the_tiger_survey_with_the_textbook_cap(design, until):
    exact = tigers(design, 150)
    result = recapture.posterior(20, 30, 7, design=design + until, prior=Uniform(0, 150))
    assert (result.mode, result.interval()) == (exact.xk[exact.pk.argmax()], exact.interval(0.95))
    assert result.mean == pytest.approx(exact.mean(), abs=5e-6)


def test_the_textbook_cap_hides_13_percent():
    exact = tigers("collect", 150)
    capped = recapture.posterior(20, 30, 7, prior=Uniform(0, 150))
    assert capped.sd == pytest.approx(exact.std(), abs=5e-5)
    assert capped.median == exact.median()
    assert capped.at_least(100) == pytest.approx(exact.sf(99), abs=5e-6)
    assert codes(capped) == {"cap-cuts-mass"}
    assert "13%" in capped.notes[0].text


def test_the_tiger_survey_with_no_cap():
    result = recapture.posterior(20, 30, 7)
    # The likelihood falls as N^-7, so what lies beyond this cap is below the tolerances.
    exact = tigers("collect", 20_000)
    assert (result.median, result.interval()) == (exact.median(), exact.interval(0.95))
    assert result.notes == ()
    assert (result.mean, result.sd) == pytest.approx((exact.mean(), exact.std()), abs=5e-4)
    assert result.at_least(151) == pytest.approx(exact.sf(150), abs=5e-6)


@pytest.mark.parametrize(
    ("k", "missing", "notes"),
    [
        (0, {"mode", "median", "mean", "sd"}, {"no-posterior"}),
        (1, {"mode", "median", "mean", "sd"}, {"no-posterior"}),
        (2, {"mean", "sd"}, {"no-posterior-mean"}),
        (3, {"sd"}, {"no-posterior-sd"}),
        (4, set(), set()),
    ],
)
def test_figures_that_do_not_exist_are_none(k, missing, notes):
    result = recapture.posterior(20, 30, k)
    assert {
        name for name in ("mode", "median", "mean", "sd") if getattr(result, name) is None
    } == missing
    assert codes(result) == notes


def test_no_posterior_claims_only_what_is_certain():
    result = recapture.posterior(20, 30, 0)
    assert (result.exists, result.interval(), result.at_least(100)) == (False, (50, math.inf), None)
    assert len(result.bars().probability) == 0


@pytest.mark.parametrize(
    ("k", "prior", "notes"),
    [
        (0, Uniform(0, 500), {"cap-sets-answer"}),
        (1, Gamma(300, 100), {"prior-sets-answer"}),
        (7, Uniform(0, 2000), set()),
        (7, Uniform(90, 2000), {"floor-cuts-mass"}),
        (7, Gamma(100, 40), set()),
        (7, Gamma(100, 40, high=110), {"cap-cuts-mass"}),
        (7, Gamma(100, 10, high=150), set()),
        (7, Gamma(5000, 100), {"prior-conflict"}),
        (7, Gamma(10, 1), {"prior-conflict"}),
    ],
)
def test_notes_say_what_the_prior_did(k, prior, notes):
    assert codes(recapture.posterior(20, 30, k, prior=prior)) == notes


@pytest.mark.parametrize(
    ("prior", "message"),
    [
        (Uniform(0, 42), r"Uniform\(0, 42\), but that excludes every possible total.*at least 43"),
        (Gamma(20, 5, high=30), "at least 43"),
        (Uniform(50.2, 50.8), "whole number"),
        ("flat", "one of the priors"),
    ],
)
def test_a_prior_that_allows_nothing_is_refused(prior, message):
    with pytest.raises(InputError, match=message):
        recapture.posterior(20, 30, 7, prior=prior)


def test_a_prior_that_allows_one_total_gives_certainty():
    result = recapture.posterior(20, 30, 7, prior=Uniform(0, 43))
    assert (result.mode, result.mean, result.sd, result.interval()) == (43, 43, 0, (43, 43))
    assert (result.at_least(43), result.at_least(43.5)) == (1, 0)


@given(
    surveys(most=60),
    st.integers(200, 30_000),
    st.none() | st.tuples(st.floats(20, 3000), st.floats(0.01, 2)),
)
def test_the_posterior_matches_a_sum_over_every_total(survey, cap, belief):
    design, t, n, k = survey
    totals = np.arange(oracles.smallest(design, t, n, k), cap + 1)
    if design.startswith("release"):
        logs = stats.binom.logpmf(k, n, t / totals)
    else:
        logs = stats.hypergeom.logpmf(k, totals, t, n)
    prior = Uniform(0, cap)
    if belief:
        mean, cv = belief
        assume(mean < cap)
        prior = Gamma(mean, mean * cv, high=cap)
        logs = logs + stats.gamma.logpdf(totals, cv**-2, scale=mean * cv**2)
    exact = np.exp(logs - logs.max())
    exact /= exact.sum()
    mean = exact @ totals

    result = recapture.posterior(t, n, k, design=design, prior=prior)
    assert result.mean == pytest.approx(mean, rel=1e-8)
    assert result.sd == pytest.approx(math.sqrt(exact @ (totals - mean) ** 2), rel=1e-7, abs=1e-9)
    assert exact[result.mode - totals[0]] == pytest.approx(exact.max(), rel=1e-9)
    # Some surveys put exactly half on one total, which this sum's rounding must not undo.
    quantiles = totals[np.searchsorted(exact.cumsum() + 1e-12, [0.05, 0.95, 0.5])]
    assert [*result.interval(0.9), result.median] == list(quantiles)
    assert result.at_least(mean) == pytest.approx(exact[totals >= mean].sum(), abs=1e-8)
    bars = result.bars()
    expected = [
        exact[(totals >= start) & (totals < start + bars.width)].sum() for start in bars.start
    ]
    assert bars.probability == pytest.approx(expected, abs=1e-8)


beliefs = st.one_of(
    st.builds(
        lambda low, width: Uniform(low, low * 1.000001 + width), sizes(0, 10**20), sizes(1, 10**20)
    ),
    st.builds(
        lambda mean, power: Gamma(mean, mean * 10**power), sizes(1, 10**20), st.floats(-8.9, 2.9)
    ),
    st.just(Uniform(0, 1e24)),
)


@given(surveys(most=10**9), beliefs)
def test_any_prior_that_allows_a_total_gives_an_orderly_posterior(survey, prior):
    design, *counts = survey
    least = oracles.smallest(design, *counts)
    assume(prior.high >= least)
    result = recapture.posterior(*counts, design=design, prior=prior)
    low, high = result.interval()
    assert max(least, prior.low) <= low <= result.median <= high <= min(prior.high, 1e35)
    assert 0 <= result.sd < math.inf
    bars = result.bars()
    assert len(bars.start) <= 150
    assert 0 <= bars.probability.sum() <= 1 + 1e-9


def test_bars_carry_the_prior_on_their_own_scale():
    bars = recapture.posterior(20, 30, 7, prior=Uniform(0, 400)).bars(0, 500)
    assert bars.width == 5
    assert bars.prior[bars.start < 400] == pytest.approx(5 / 400)
    assert not bars.prior[bars.start >= 400].any()
    assert recapture.posterior(20, 30, 7).bars().prior is None


def test_a_posterior_survives_pickling():
    assert pickle.loads(pickle.dumps(recapture.posterior(20, 30, 7))).interval() == (62, 220)
