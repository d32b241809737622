import itertools
import math
from collections import Counter
from fractions import Fraction
from math import comb

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from estimators import InputError, recapture, repeated
from estimators.priors import Uniform
from estimators.repeated import _put_back
from estimators.repeated._occasions import Occasions
from tests.strategies import put_back_samples, sizes

METHODS = ["mle", "schnabel", "schnabel-chapman", "schumacher-eschmeyer"]


def estimate(caught, recaptured, at_large, **options):
    return repeated.estimate(caught, recaptured, at_large=at_large, **options)


def codes(found):
    return [note.code for note in found.notes]


def likelihood(total, caught, recaptured, at_large, choose=comb, one=Fraction(1)):
    chance = one
    for n, k, t in zip(caught, recaptured, at_large, strict=True):
        if k > t or n - k > total - t:
            return 0
        chance = chance * choose(t, k) * choose(total - t, n - k) / choose(total, n)
    return chance


@pytest.mark.parametrize(
    ("caught", "recaptured", "tags", "notes"),
    [([50, 50], [10, 10], 20, ["tied-maximum"]), ([60, 55], [12, 9], 100, [])],
)
def test_the_estimate_matches_brute_force(caught, recaptured, tags, notes):
    heights = {total: likelihood(total, caught, recaptured, [tags] * 2) for total in range(1000)}
    possible = [total for total, height in heights.items() if height]

    def smaller_tail(total):
        chances = np.convolve(*(stats.hypergeom.pmf(range(n + 1), total, tags, n) for n in caught))
        return min(chances[: sum(recaptured) + 1].sum(), chances[sum(recaptured) :].sum())

    kept = [total for total in possible if smaller_tail(total) > 0.025]
    found = estimate(caught, recaptured, tags)
    assert found.value == max(reversed(possible), key=heights.get)
    assert (found.low, found.high, found.certain) == (kept[0], kept[-1], possible[0])
    assert codes(found) == notes


def test_the_other_methods_match_their_formulas_worked_by_hand():
    found = [estimate([60, 55], [12, 9], [100, 80], method=name).value for name in METHODS[1:]]
    assert found == pytest.approx([10_400 / 21, 10_400 / 22, 952_000 / 1920])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_the_tagging_may_be_listed_as_an_occasion(kind, method):
    listed = estimate([20, 50, 50], [None, 10, 10], kind([0, 20, 20]), method=method)
    assert listed == estimate([50, 50], [10, 10], np.int64(20), method=method)


@given(st.data(), sizes(0, 10**9), sizes(0, 10**9))
def test_one_occasion_gives_exactly_the_answer_of_recapture(data, t, n):
    k = data.draw(sizes(0, min(t, n)))
    assert estimate([n], [k], t) == recapture.estimate(t, n, k)


@given(st.data(), sizes(1, 10**4), sizes(1, 10**4))
def test_the_general_solution_agrees_with_recapture_on_one_sample(data, t, n):
    k = data.draw(sizes(0, min(t, n)))
    found, twin = estimate([n, 0], [k, 0], t), recapture.estimate(t, n, k)
    assert (found.value, found.low, found.high) == (twin.value, twin.low, twin.high)
    assert codes(found) == codes(twin)


@given(put_back_samples(most=6, occasions=3))
def test_the_peak_its_tie_and_both_limits_match_brute_force(counts):
    caught, recaptured, at_large = counts
    found, seen = estimate(*counts), sum(recaptured)

    def tails(total):
        chances = Counter()
        for outcome in itertools.product(*(range(n + 1) for n in caught)):
            chances[np.sign(sum(outcome) - seen)] += likelihood(total, caught, outcome, at_large)
        return chances[0] + chances[-1], chances[0] + chances[1]

    heights = [likelihood(total, *counts) for total in range(250)]
    assert found.certain == next(total for total, height in enumerate(heights) if height)
    tail = Fraction(1, 40)
    assert tails(found.low)[0] > tail or found.low == found.value
    assert found.low == found.certain or tails(found.low - 1)[0] <= tail
    assert math.isinf(found.high) == (seen == 0) == (found.value is None)
    if seen:
        assert tails(found.high)[1] > tail or found.high == found.value
        assert tails(found.high + 1)[1] <= tail
        assert found.value == max(range(250), key=lambda total: (heights[total], total))
        assert ("tied-maximum" in codes(found)) == (heights[found.value - 1] == max(heights))


def test_a_class_of_thirty_gets_the_limits_of_scipys_convolution():
    caught = [40 + each % 7 for each in range(30)]
    recaptured = [8 + each % 5 for each in range(30)]

    def tails(total):
        chances = np.ones(1)
        for n in caught:
            chances = np.convolve(chances, stats.hypergeom.pmf(range(n + 1), total, 200, n))
        return chances[:301].sum(), chances[300:].sum()

    found = estimate(caught, recaptured, 200)
    assert tails(found.low - 1)[0] <= 0.025 < tails(found.low)[0]
    assert tails(found.high + 1)[1] <= 0.025 < tails(found.high)[1]


@pytest.mark.parametrize("empty", [3, 30])
def test_the_higher_of_two_peaks_is_found(empty):
    counts = [100] + [40] * empty, [100] + [0] * empty, [100] + [40] * empty
    totals = np.arange(100, 3000)
    logs = sum(stats.hypergeom.logpmf(k, totals, t, n) for n, k, t in zip(*counts, strict=True))
    assert estimate(*counts).value == totals[logs.argmax()]


def test_the_likelihood_keeps_its_digits_for_large_counts():
    counts = [10**6, 2 * 10**6], [3, 4], [10**6, 10**6]
    totals = [3 * 10**11, 10**12]
    with mpmath.workdps(50):
        near, far = (likelihood(total, *counts, mpmath.binomial, mpmath.mpf(1)) for total in totals)
        expected = float(mpmath.log(far / near))
    found = Occasions.checked(*counts[:2], None, counts[2]).log_likelihood(totals)
    assert np.diff(found)[0] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    "counts",
    [
        ([10**5] * 2, [20_000, 20_100], 10**6),
        (range(100, 466), [1, 0, 0] * 122, 1000),
        (range(1000, 1300), [n - n % 2 for n in range(1000, 1300)], 10**6),
    ],
)
def test_the_likelihood_ratio_interval_meets_the_exact_one_at_the_switch(counts):
    occasions = Occasions.checked(*counts[:2], None, counts[2])
    low, high = _put_back._exact(occasions, 0.95)
    assert not _put_back.is_exact(occasions)
    assert _put_back._likelihood_ratio(occasions, 0.95) == pytest.approx(
        (low, high), abs=0.03 * (high - low)
    )


@given(
    put_back_samples(most=10**9, occasions=12),
    st.sampled_from(METHODS),
    st.sampled_from([0.01, 0.95, 1 - 1e-12]),
)
def test_any_possible_counts_give_ordered_limits(counts, method, level):
    found = estimate(*counts, method=method, level=level)
    assert found.certain <= found.low <= found.high
    assert found.high < 1e39 if sum(counts[1]) else math.isinf(found.high)
    assert found.se is None or 0 <= found.se < math.inf
    if method == "mle" and level > 0.9 and found.value is not None:
        assert found.low <= found.value <= found.high


def test_the_posterior_matches_a_sum_over_every_total():
    counts = [60, 55, 200], [12, 9, 0], [100, 110, 0]
    totals = np.arange(1001)
    weights = np.array([float(likelihood(int(total), *counts)) for total in totals])
    found = repeated.posterior(*counts[:2], at_large=counts[2], prior=Uniform(0, 1000))
    assert (found.mode, found.mean) == pytest.approx(
        (totals[weights.argmax()], np.average(totals, weights=weights))
    )


@pytest.mark.parametrize(
    ("counts", "notes"),
    [
        (([10, 10], [0, 0], 20), ["no-recaptures"]),
        (([10, 10], [1, 2], 20), ["few-recaptures"]),
        (([10, 10], [10, 10], 20), []),
        (([10, 10], [0, 0], 0), ["empty-sample"]),
        (([50] * 5, [25, 20, 15, 11, 6], 100), ["not-closed"]),
        (([50] * 5, [5, 30, 4, 31, 5], 100), ["odd-occasion", "poor-fit"]),
    ],
)
def test_notes_say_what_matters(counts, notes):
    assert codes(estimate(*counts)) == notes


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        (([50, 50], [10, 21], 20), "recaptured, occasion 2 is 21, but only 20 tagged"),
        (([50, 50], [None, 10], 20), "recaptured, occasion 1 is missing"),
        (([50, 50], [10, 10], [20, 2.5]), "at_large, occasion 2 is 2.5"),
        (([50, 50], [10, 10], [20, None]), "at_large, occasion 2 is missing"),
        (([50, 50], [10, 10], [20]), "each of the 2 occasions needs one"),
        (([50, 50], [10, 10], -1), "at_large is -1"),
        (([50, 50], [10, 10], "20"), "at_large is '20', but it must be a number"),
    ],
)
def test_impossible_counts_name_the_occasion(counts, message):
    with pytest.raises(InputError, match=message):
        estimate(*counts)


def test_released_cannot_be_given_too():
    with pytest.raises(InputError, match="released is given too"):
        repeated.posterior([50, 50], [10, 10], [50, 50], at_large=20)
