"""Literal figures are from Akamine (1990), FSA 0.10.0, or brute force made elsewhere."""

import math
from functools import partial

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy import optimize, stats

from estimators import InputError, removal
from estimators.priors import Gamma, Uniform
from estimators.removal import _maximum
from estimators.removal._interval import integrated
from estimators.removal._maximum import Maximum
from estimators.removal._methods import METHODS
from estimators.removal._series import Series
from tests import removal_oracles as oracles
from tests.oracles import codes
from tests.removal_oracles import AKAMINE, AKAMINE_EFFORTS
from tests.strategies import removals, wild_removals

BASS = [131, 69, 99, 78, 56, 76, 49, 42, 63, 47]
HALF_CHI_SQUARE = stats.chi2.ppf(0.95, 1) / 2


def as_printed(figure):
    """Equal to every digit given."""
    return pytest.approx(float(figure), abs=0.5 * 10 ** -len(figure.partition(".")[2]), rel=0)


@pytest.mark.parametrize(
    ("catches", "figures"),
    [
        (AKAMINE[0], "0.010038953 9968.413 0.00997327 10026.07 -0.999994"),
        (AKAMINE[1], "0.011073961 9161.765 0.01114463 9151.39 -0.989140"),
        (AKAMINE[2], "0.012020920 8543.934 0.01225645 8477.77 -0.964732"),
    ],
)
def test_akamines_series(catches, figures):
    mle = removal.estimate(catches, AKAMINE_EFFORTS)
    leslie = removal.estimate(catches, AKAMINE_EFFORTS, method="leslie")
    correlation = removal.fit(catches, AKAMINE_EFFORTS).line().correlation
    found = [mle.catchability, mle.value, leslie.catchability, leslie.value, correlation]
    assert found == [as_printed(figure) for figure in figures.split()]


def test_the_z_scores_of_akamines_third_series():
    z_scores = Maximum.of(Series.checked(AKAMINE[2], AKAMINE_EFFORTS)).z_scores
    assert z_scores == pytest.approx([0.665, 0.891, -1.902, 0.488, 0.512], abs=5e-4)


@pytest.mark.parametrize(
    ("catches", "figures", "zippin_se"),
    [
        ([90, 60, 40], "265.2552 265 270.0000 262 256.2419", "33.304"),
        ([77, 50, 37], "237.5965 238 243.0699 233 245.0956", "36.448"),
        ([77, 37], "144.3451 144 148.225 143 none", "19.012"),
        ([45, 11, 18, 8], "90.639 91 92.2419 90 123.588", "6.156"),
        ([30, 16, 22], "144.4047 144 164.7769 121 none", None),
        ([12, 4, 0], "16.0000 16 16.1727 16 16.0000", None),
        ([5, 0, 0], "5.0000 5 5.0000 5 5.0000", None),
        ([10, 12, 15], "none none none 114 none", None),
    ],
)
def test_each_method_for_equal_efforts(catches, figures, zippin_se):
    methods = ["mle", "mle-whole", "zippin", "carle-strub", "schnute"]
    results = [removal.estimate(catches, method=method) for method in methods]
    assert [result.value for result in results] == [
        None if figure == "none" else as_printed(figure) for figure in figures.split()
    ]
    assert all(result.notes for result in results if result.value is None)
    assert len({(result.low, result.high) for result in results}) == 1
    assert zippin_se is None or results[2].se == as_printed(zippin_se)


@pytest.mark.parametrize(
    ("catches", "low", "high"),
    [
        ([90, 60, 40], 226, 388),
        ([77, 50, 37], 197, 392),
        ([77, 37], 126, 238),
        ([30, 16, 22], 88, math.inf),
        ([12, 4, 0], 16, 18),
        ([5, 0, 0], 5, 7),
        ([10, 12, 15], 70, math.inf),
    ],
)
def test_the_dependable_interval_is_that_of_a_scan_of_the_closed_form(catches, low, high):
    totals = [*range(sum(catches), 600), 10**12]
    heights = [oracles.integrated_equal(catches, n) for n in totals]
    cut = max(heights) - HALF_CHI_SQUARE
    kept = [n for n, height in zip(totals, heights, strict=True) if height >= cut]
    assert (kept[0], kept[-1]) == (low, min(high, 10**12))
    result = removal.estimate(catches)
    assert (result.low, result.high) == (low, high)


def test_schnutes_series():
    assert removal.estimate([90, 60, 40]).catchability == as_printed("0.341870691")
    leslie = removal.estimate([90, 60, 40], method="leslie")
    assert (leslie.catchability, leslie.value) == pytest.approx((1 / 3, 270))


def test_the_regressions_match_fsa_on_smallmouth_bass():
    leslie, delury = (
        removal.estimate(BASS, [7] * 10, method=name) for name in ("leslie", "delury")
    )
    found = [leslie.value, leslie.se, leslie.catchability, delury.value, delury.se]
    assert found == list(
        map(as_printed, ["1060.2956", "169.26762", "0.014844025", "1098.5033", "191.60489"])
    )


def test_the_fit_test_warns_and_names_the_pass():
    result = removal.estimate([45, 11, 18, 8])
    assert result.chi_square == as_printed("9.52")
    assert result.fit_p_value == pytest.approx(math.exp(-result.chi_square / 2))
    assert "pass 2 caught 11" in result.notes[0].text


@given(removals())
@example(([5, 8], [0.5, 0.75]))
@example(([0, 221], [0.5, 1]))
@example(([0, 292, 21, 1], [0.25, 0.05, 0.02, 0.84]))
def test_no_total_beats_the_mle(data):
    catches, efforts = data
    result, total = removal.estimate(catches, efforts), sum(catches)
    # Catches that do not fall get no value, but the interval and the regions still use their peak.
    peak = removal.fit(catches, efforts)._best
    best = oracles.profile(
        catches, efforts, result.value or (total + peak.uncaught if peak.exists else 1e7)
    )
    rivals = [total, *(total + np.geomspace(0.1, 1e5, 25))]
    assert all(oracles.profile(catches, efforts, n) <= best + 1e-6 for n in rivals)
    if result.value:
        p = result.catchability * (1 - 1e-15)
        assert oracles.log_likelihood(catches, efforts, p, result.value) == pytest.approx(
            best, abs=1e-6
        )


def test_the_standard_error_is_the_bend_of_the_profile():
    result = removal.estimate(AKAMINE[0], AKAMINE_EFFORTS)
    before, at, after = (
        oracles.profile(AKAMINE[0], AKAMINE_EFFORTS, result.value + step) for step in (-20, 0, 20)
    )
    assert result.se == pytest.approx(20 / math.sqrt(2 * at - before - after), rel=1e-4)


@given(removals(), st.integers(0, 500))
def test_the_integral_matches_adaptive_quadrature(data, left):
    catches, efforts = data
    found = integrated(Series.checked(catches, efforts), left)
    assert found == pytest.approx(
        oracles.integrated(catches, efforts, sum(catches) + left), abs=1e-6
    )


@given(wild_removals(), st.integers(0, 20), st.booleans())
def test_the_integral_keeps_its_digits_at_any_size(data, power, flat):
    catches, left = data[0], 10**power - 1
    assume(sum(catches))
    exact = float(oracles.integrated_equal(catches, sum(catches) + left, flat=flat))
    assert integrated(Series.checked(catches, None), left, flat=flat) == pytest.approx(
        exact, abs=1e-6, rel=1e-11
    )


@pytest.mark.parametrize("catches", AKAMINE)
def test_the_limits_for_unequal_efforts_are_where_the_integral_crosses(catches):
    result = removal.estimate(catches, AKAMINE_EFFORTS)

    def fall(n):
        return -oracles.integrated(catches, AKAMINE_EFFORTS, n)

    cut = optimize.minimize_scalar(fall, bounds=(result.low, result.high)).fun + HALF_CHI_SQUARE
    assert fall(result.low) <= cut < fall(result.low - 1)
    assert fall(result.high) <= cut < fall(result.high + 1)


@pytest.mark.parametrize(
    ("catches", "efforts"),
    [
        ([207, 92, 51], [384, 379, 339]),
        ([57, 24, 19, 13], [388, 489, 338, 300]),
        ([283, 187, 144, 88, 89], [461, 380, 466, 394, 487]),
    ],
)
def test_a_limit_that_barely_misses_the_cut_is_left_out(catches, efforts):
    result = removal.estimate(catches, efforts)
    heights = {
        n: oracles.integrated(catches, efforts, n)
        for n in range(result.low - 3, int(result.high) + 4)
    }
    cut = max(heights.values()) - HALF_CHI_SQUARE
    inside = [n for n, height in heights.items() if height >= cut]
    assert (result.low, result.high) == (inside[0], inside[-1])


def test_the_limits_for_catches_of_a_hundred_million_are_right_to_the_animal():
    catches = [225_000_000, 150_000_000, 100_000_000]
    result = removal.estimate(catches)

    def height(n):
        return oracles.integrated_equal(catches, n)

    cut = height(round(result.value)) - mpmath.mpf(HALF_CHI_SQUARE)
    assert height(result.low - 1) < cut <= height(result.low)
    assert height(result.high + 1) < cut <= height(result.high)


@given(wild_removals(), st.sampled_from(list(METHODS)), st.floats(0.01, 0.9999))
def test_any_series_gets_an_orderly_answer(data, method, level):
    result = removal.estimate(*data, method=method, level=level)
    assert sum(data[0]) <= result.low <= result.high
    assert result.low < 1e25
    assert result.value is not None or result.notes
    figures = (result.value, result.se, result.catchability, result.chi_square)
    assert all(0 <= figure < math.inf for figure in figures if figure is not None)
    if method == "mle" and result.value is not None:
        assert float(result.low) <= result.value <= float(result.high)


@given(removals(), st.sampled_from(list(METHODS)), st.sampled_from([2.0**-40, 2.0**30]))
def test_the_unit_of_effort_changes_only_the_catchability(data, method, unit):
    catches, efforts = data
    before = removal.estimate(catches, efforts, method=method)
    after = removal.estimate(catches, np.multiply(efforts, unit), method=method)
    assert (after.value, after.low, after.high) == (before.value, before.low, before.high)
    assert after.catchability == (before.catchability and before.catchability / unit)


@pytest.mark.parametrize(
    ("catches", "interval", "notes"),
    [
        ([0, 0, 0], (0, math.inf), {"nothing-caught"}),
        ([40], (40, math.inf), {"one-pass"}),
        ([10, 12, 15], (70, math.inf), {"no-depletion"}),
        ([10, 40, 90], (140, math.inf), {"no-depletion", "poor-fit"}),
        ([10, 100], (110, math.inf), {"no-depletion", "poor-fit"}),
        ([30, 16, 22], (88, math.inf), {"low-catchability", "no-upper-limit"}),
        ([12, 4, 0], (16, 18), set()),
    ],
)
def test_series_that_say_little_get_an_honest_answer(catches, interval, notes):
    result = removal.estimate(catches)
    assert ((result.low, result.high), codes(result)) == (interval, notes)


@pytest.mark.parametrize("catch", [10, 10**8])
def test_level_catches_have_no_upper_limit(catch):
    result = removal.estimate([catch] * 3)
    assert (result.high, codes(result)) == (math.inf, {"no-depletion"})


def test_a_year_of_daily_catches_finds_its_population():
    rng = np.random.default_rng(1)
    efforts, catches = rng.uniform(1, 5, 365), []
    for effort in efforts:
        catches.append(rng.binomial(100_000 - sum(catches), effort / 1000))
    result = removal.estimate(pd.Series(catches, index=range(7, 372)), efforts, level=0.999)
    assert 95_000 < result.low < 100_000 < result.high < 105_000


def test_a_pass_with_no_effort_changes_nothing():
    assert removal.estimate([90, 0, 60, 40], [1, 0, 1, 1]) == removal.estimate([90, 60, 40])


@pytest.mark.parametrize(
    ("catches", "efforts", "method", "reason"),
    [
        ([90, 60, 40], [1, 2, 1], "zippin", "same effort"),
        ([90, 60, 40], [1, 2, 1], "carle-strub", "same effort"),
        ([90, 60], None, "schnute", "at least 3 passes"),
        ([12, 4, 0], None, "delury", "a catch in every pass"),
    ],
)
def test_a_method_that_does_not_apply_says_why(catches, efforts, method, reason):
    result = removal.estimate(catches, efforts, method=method)
    assert result.value is None
    assert reason in {note.code: note.text for note in result.notes}["method-does-not-apply"]


@pytest.mark.parametrize("method", ["leslie", "delury"])
def test_at_each_limit_for_weights_the_best_line_just_fails_an_f_test(method):
    weights = np.array(BASS) * 0.0137
    result = removal.estimate(weights, method=method)
    assert result.weighed
    assert result.value == pytest.approx(removal.estimate(BASS, method=method).value * 0.0137)

    def squares(n):
        def misses(p):
            if method == "leslie":
                return weights - p * (n - (weights.cumsum() - weights))
            return np.log(weights) - (np.log(p * n) - p * np.arange(10))

        return optimize.minimize_scalar(
            lambda p: (misses(p) ** 2).sum(), bounds=(1e-4, 1), options={"xatol": 1e-10}
        ).fun

    for limit in (result.low, result.high):
        assert 8 * (squares(limit) / squares(result.value) - 1) == pytest.approx(
            stats.f.ppf(0.95, 1, 8)
        )


@given(
    st.lists(st.just(0) | st.floats(1e-3, 1e6), min_size=1, max_size=8),
    st.sampled_from(["leslie", "delury"]),
)
def test_any_weights_get_an_orderly_interval(weights, method):
    result = removal.estimate(weights, method=method, weighed=True)
    assert math.fsum(weights) <= result.low <= result.high * (1 + 1e-12)
    assert result.low < math.inf


@pytest.mark.parametrize(
    ("catches", "efforts", "message"),
    [
        ([90, -60], None, "catches, item 2 is -60, but it cannot be negative"),
        ([90, 60.5], None, "catches, item 2 is 60.5, but a count must be a whole number. Weights"),
        ([90, "sixty"], None, "catches, item 2 is 'sixty'"),
        ([90, None], None, "catches, item 2 is missing"),
        ([90, 2e9], None, "item 2 is 2,000,000,000, but it cannot be more than"),
        ("90 60", None, "must be a list"),
        (90, None, "must be a list"),
        ([], None, "at least one item"),
        ([1] * 1001, None, "1,001 items long, but the most allowed is 1,000"),
        ([90, 60, 40], [1, 1], "efforts is 2 items long, but each of the 3 catches"),
        ([90, 60], [1, 0], "efforts, item 2 is 0, but that pass caught 60"),
        ([90, 60], [1, math.nan], "efforts, item 2 is not a number"),
        ([90, 60], [1, 1e-12], "billionth"),
        ([0, 0], [0, 0], "all zeros"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_impossible_series_names_the_item(catches, efforts, message):
    for function in (removal.estimate, removal.region, removal.posterior):
        with pytest.raises(InputError, match=message):
            function(catches, efforts)


def test_the_posterior_matches_a_sum_over_every_total():
    totals = np.arange(190, 1001)
    exact = np.array(
        [
            float(mpmath.exp(oracles.integrated_equal([90, 60, 40], int(n), flat=True)))
            for n in totals
        ]
    )
    exact /= exact.sum()
    result = removal.posterior([90, 60, 40], prior=Uniform(0, 1000))
    assert result.mean == pytest.approx(exact @ totals, rel=1e-7)
    assert list(result.interval()) == list(totals[np.searchsorted(exact.cumsum(), [0.025, 0.975])])
    assert result.mode == totals[exact.argmax()]


@pytest.mark.parametrize(
    ("catches", "prior", "notes"),
    [
        ([90, 60, 40], None, {"no-posterior"}),
        ([90, 60, 40], Uniform(0, 5000), set()),
        ([90, 60, 40], Uniform(0, 300), {"cap-cuts-mass"}),
        ([90, 60, 40], Gamma(300, 100), set()),
        ([30, 16, 22], Uniform(0, 1000), {"cap-sets-answer"}),
        ([0, 0], Uniform(0, 100), {"cap-sets-answer"}),
    ],
)
def test_a_posterior_needs_a_prior_and_says_when_that_decides(catches, prior, notes):
    assert codes(removal.posterior(catches, prior=prior)) == notes


def test_a_fit_in_hand_spares_the_search_and_changes_no_answer(monkeypatch):
    searches, peak = [], _maximum.peak
    monkeypatch.setattr(_maximum, "peak", lambda *given: searches.append(1) or peak(*given))

    def answers(estimate, region):
        searches.clear()
        return estimate(), estimate(level=0.5), region(), len(searches)

    catches = [90, 60, 40]
    fit = removal.fit(catches)
    fit.catches[0] = 1
    *from_fit, searches_with_fit = answers(fit.estimate, fit.region)
    *alone, searches_alone = answers(
        partial(removal.estimate, catches), partial(removal.region, catches)
    )
    assert from_fit == alone
    assert (searches_with_fit, searches_alone) == (1, 3)
    assert removal.estimate(catches, [2, 2, 2]).catchability == alone[0].catchability / 2
