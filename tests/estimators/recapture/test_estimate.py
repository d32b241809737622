"""Expected figures are from brute force in exact fractions, from mpmath, or from FSA 0.10.0."""

import dataclasses
import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError, recapture
from estimators.recapture._methods import METHODS
from tests import oracles
from tests.oracles import DESIGNS, codes
from tests.strategies import surveys


def by_trying_every_total(design, *counts):
    """The likeliest total and the 95% limits, among totals below 500."""
    totals = range(oracles.smallest(design, *counts), 500)
    _, mle = max((oracles.chance(design, total, *counts), total) for total in totals)
    kept = [
        total for total in totals if min(oracles.tails(design, total, *counts)) > Fraction(1, 40)
    ]
    return mle, kept[0], kept[-1]


@pytest.mark.parametrize("design", DESIGNS)
def test_the_tiger_survey_under_each_design(design):
    smallest = oracles.smallest(design, 20, 30, 7)
    mle, low, high = by_trying_every_total(design, 20, 30, 7)
    result = recapture.estimate(20, 30, 7, design=design)
    assert (result.certain, result.value, result.low, result.high) == (smallest, mle, low, high)
    assert result.notes == ()
    curve = recapture.likelihood([smallest - 1, smallest, mle], 20, 30, 7, design=design)
    assert curve[0] == 0 < curve[1]
    assert curve[2] == pytest.approx(float(oracles.chance(design, mle, 20, 30, 7)), abs=5e-8)


@pytest.mark.parametrize(
    ("counts", "method", "value", "se"),
    [
        ((20, 30, 7), "petersen", 85.714286, 28.366613),
        ((20, 30, 7), "chapman", 80.375, 18.382935),
        ((20, 30, 7), "bailey", 77.5, 22.251717),
        ((109, 177, 57), "chapman", 336.58621, 24.811021),
    ],
)
def test_estimates_and_standard_errors_match_fsa(counts, method, value, se):
    result = recapture.estimate(*counts, method=method)
    assert (result.value, result.se) == pytest.approx((value, se), rel=3e-8)


@pytest.mark.parametrize(
    ("counts", "notes"),
    [
        ((20, 30, 6), {"tied-maximum", "few-recaptures"}),
        ((20, 30, 20), set()),
        ((109, 177, 57), set()),
    ],
)
def test_reference_surveys(counts, notes):
    result = recapture.estimate(*counts)
    assert (result.value, result.low, result.high) == by_trying_every_total("collect", *counts)
    assert codes(result) == notes


def test_no_recaptures_gives_only_a_lower_limit():
    _, low, _ = by_trying_every_total("collect", 20, 30, 0)
    result = recapture.estimate(20, 30, 0)
    assert (result.value, result.low, result.high) == (None, low, math.inf)
    assert codes(result) == {"no-recaptures"}


def test_the_tie_is_with_the_number_below():
    peak = float(oracles.chance("collect", 100, 20, 30, 6))
    assert recapture.likelihood([99, 100], 20, 30, 6) == pytest.approx(peak, abs=5e-7)
    assert "99 and 100" in recapture.estimate(20, 30, 6).notes[-1].text


def test_the_approximate_mle_is_close_to_the_root_of_the_slope():
    def slope(total):
        psi = mpmath.digamma
        return psi(total - 19) - psi(total - 42) - psi(total + 1) + psi(total - 29)

    assert recapture.estimate(20, 30, 7, method="mle-approx").value == pytest.approx(600 / 7 - 0.5)
    root = float(mpmath.findroot(slope, 85))
    assert root == pytest.approx(600 / 7 - 0.5, abs=0.01)
    assert recapture.fit(20, 30, 7).smooth_peak == pytest.approx(root, abs=5e-7)


def test_the_likelihood_ratio_is_that_of_neighbouring_totals():
    exact = oracles.chance("collect", 85, 20, 30, 7) / oracles.chance("collect", 84, 20, 30, 7)
    assert recapture.fit(20, 30, 7).rise(85) == float(exact)


@pytest.mark.parametrize(
    ("design", "method"),
    [
        ("release-until", "unbiased"),
        ("release-until", "petersen"),
        ("collect-until", "unbiased"),
        ("collect-until", "mle-approx"),
        ("collect-until", "petersen"),
    ],
)
def test_a_standard_error_is_the_true_spread_if_the_estimate_is_the_truth(design, method):
    # Catches chosen so that each estimate is a whole number, which can then be the truth.
    t, k = 20, 8
    n = {"unbiased": 32, "petersen": 32, "mle-approx": 33}[method]
    seen = recapture.estimate(t, n, k, design=design, method=method)
    catches = range(k, 400)
    chances = np.array([float(oracles.chance(design, int(seen.value), t, m, k)) for m in catches])
    values = np.array(
        [recapture.estimate(t, m, k, design=design, method=method).value for m in catches]
    )
    mean = chances @ values
    assert seen.se == pytest.approx(math.sqrt(chances @ (values - mean) ** 2), rel=1e-9)
    if method == "unbiased":
        assert mean == pytest.approx(seen.value, rel=1e-9)


@pytest.mark.parametrize("design", ["release", "collect"])
def test_the_standard_error_of_the_mle_is_the_curvature_of_a_large_survey(design):
    counts = 40_000, 50_000, 9_000
    result = recapture.estimate(*counts, design=design)
    bend = mpmath.diff(lambda total: oracles.log_chance(design, total, *counts), result.value, 2)
    assert result.se == pytest.approx(float((-bend) ** -0.5), rel=1e-4)


def test_the_textbook_interval_is_offered_beside_the_exact_one():
    result = recapture.estimate(20, 30, 7, method="chapman")
    reach = 1.959964 * 18.382935
    assert result.textbook_interval == pytest.approx((80.375 - reach, 80.375 + reach))
    assert (result.low, result.high) == (55, 184)


def test_the_textbook_interval_is_never_negative():
    assert recapture.estimate(20, 30, 1, method="petersen").textbook_interval[0] == 0


@pytest.mark.parametrize(
    ("counts", "design", "method", "value", "code"),
    [
        ((20, 30, 7), "collect", "unbiased", None, "method-does-not-apply"),
        ((20, 30, 7), "collect", "bailey", 77.5, "method-for-other-design"),
        ((20, 30, 20), "collect", "mle-approx", 29.5, "below-certain"),
        ((20, 30, 0), "collect", "chapman", 650, "no-recaptures"),
        ((0, 30, 0), "collect", "mle", None, "empty-sample"),
        ((20, 0, 0), "release", "mle", None, "empty-sample"),
        ((1, 1000, 900), "release", "mle", 2, "poor-fit"),
    ],
)
def test_awkward_surveys_get_an_answer_and_a_note(counts, design, method, value, code):
    result = recapture.estimate(*counts, design=design, method=method)
    assert result.value == value
    assert code in codes(result)


@given(surveys(most=14), st.sampled_from(["0.5", "0.9", "0.95", "0.99"]))
def test_the_interval_is_every_total_whose_tails_pass(survey, level):
    design, *counts = survey
    result = recapture.estimate(*counts, design=design, level=float(level))

    def passes(total):
        possible = total >= oracles.smallest(design, *counts)
        return possible and min(oracles.tails(design, total, *counts)) > (1 - Fraction(level)) / 2

    ends = [end for end in (result.low, result.high) if end < math.inf]
    assert all(passes(end) != ("poor-fit" in codes(result)) for end in ends)
    assert not passes(result.low - 1)
    assert not passes(result.high + 1) if counts[2] else result.high == math.inf


@pytest.mark.parametrize(("level", "high"), [(0.9, 19), (0.95, 39), (0.99, 199)])
def test_a_tail_equal_to_the_threshold_does_not_pass(level, high):
    # One tagged, one caught, the same animal: the chance is exactly 1/N.
    assert recapture.estimate(1, 1, 1, level=level).high == high


@given(surveys(most=14, least_recaptured=1))
def test_the_mle_is_the_largest_total_of_highest_likelihood(survey):
    design, *counts = survey
    chances = {total: oracles.chance(design, total, *counts) for total in range(1, 220)}
    best = max(chances.values())
    peaks = [total for total, chance in chances.items() if chance == best]
    result = recapture.estimate(*counts, design=design)
    assert result.value == peaks[-1]
    assert ("tied-maximum" in codes(result)) == (len(peaks) == 2)


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("t", "fixed"), [(1, 1), (6, 3), (12, 8)])
def test_every_design_covers_at_least_its_level(design, level, t, fixed):
    if design.endswith("until"):
        # Longer catches are left out, and so count as misses.
        outcomes = [(t, n, fixed) for n in range(fixed, 260)]
    else:
        outcomes = [
            (t, 2 * fixed, k) for k in range(2 * fixed + 1) if k <= t or design == "release"
        ]
    results = {seen: recapture.estimate(*seen, design=design, level=level) for seen in outcomes}
    for total in range(max(t, 2 * fixed), 60):
        hits = [seen for seen, result in results.items() if result.low <= total <= result.high]
        assert sum(oracles.chance(design, total, *seen) for seen in hits) >= Fraction(str(level))


@given(surveys(most=10**9), st.sampled_from(list(METHODS)), st.floats(1e-6, 1 - 1e-12))
def test_any_possible_survey_gets_an_orderly_answer(survey, method, level):
    design, *counts = survey
    result = recapture.estimate(*counts, design=design, method=method, level=level)
    assert oracles.smallest(design, *counts) <= result.low <= result.high
    assert (result.high == math.inf) == (counts[2] == 0)
    assert result.low < 1e36
    assert all(0 <= figure < math.inf for figure in (result.value, result.se) if figure is not None)


@pytest.mark.parametrize(
    ("arguments", "field", "message"),
    [
        ({"recaptured": 40}, "recaptured", "40, but it cannot be more than the 30 caught"),
        ({"recaptured": 25}, "recaptured", "25, but it cannot be more than the 20 tagged"),
        ({"recaptured": 25, "design": "collect-until"}, "recaptured", "the 20 tagged"),
        ({"recaptured": 0, "design": "release-until"}, "recaptured", "at least 1"),
        ({"tagged": 0, "design": "release"}, "recaptured", "none were tagged"),
        ({"tagged": -1}, "tagged", "-1, but it cannot be negative"),
        ({"caught": 30.5}, "caught", "30.5, but a count must be a whole number"),
        (
            {"caught": 10**9 + 1},
            "caught",
            "1,000,000,001, but it cannot be more than 1,000,000,000",
        ),
        ({"caught": 10**5000}, "caught", "too large"),
        ({"caught": math.nan}, "caught", "not a number"),
        ({"caught": math.inf}, "caught", "finite"),
        ({"caught": "30"}, "caught", "'30', but it must be a number"),
        ({"caught": None}, "caught", "missing"),
        ({"caught": True}, "caught", "True"),
        ({"design": "keep"}, "design", "'keep', but it must be one of release, collect"),
        ({"method": "guess"}, "method", "one of mle"),
        ({"level": 95}, "level", "95, but it must lie between 0 and 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_impossible_input_names_the_field_the_value_and_the_rule(arguments, field, message):
    with pytest.raises(InputError, match=message) as caught:
        recapture.estimate(**{"tagged": 20, "caught": 30, "recaptured": 7} | arguments)
    assert str(caught.value).startswith(f"{field} is ")
    assert pickle.loads(pickle.dumps(caught.value)).field == field


def test_numpy_counts_do_not_overflow():
    result = recapture.estimate(np.int32(10**9), np.float64(10**9), np.int8(1))
    assert result.value == 10**18


def test_an_estimate_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        recapture.estimate(20, 30, 7).value = 1
