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
from scipy import special

from estimators import InputError, recapture, repeated
from estimators.priors import Uniform
from estimators.repeated import _interval
from estimators.repeated._occasions import Occasions
from tests.strategies import repeated_samples, sizes

HARES = [16, 28, 20, 26, 23, 32], [0, 4, 11, 17, 17, 28]
SUNFISH = (
    [10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 16, 5, 7, 19],
    [0, 0, 0, 0, 0, 0, 2, 1, 5, 5, 4, 2, 2, 3],
    [10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 14, 5, 6, 0],
)


def likelihood(total, caught, recaptured, released, choose=comb, one=Fraction(1)):
    """The product of each occasion's hypergeometric chance."""
    chance, tags = one, 0
    for n, k, back in zip(caught, recaptured, released, strict=True):
        if k > tags or n - k > total - tags:
            return 0
        chance = chance * choose(tags, k) * choose(total - tags, n - k) / choose(total, n)
        tags, total = tags - k + back, total - n + back
    return chance


def likeliest(caught, recaptured):
    return max(range(1, 200), key=lambda total: likelihood(total, caught, recaptured, caught))


def exact_limits(caught, recaptured):
    """The 95% limits below 200, from the chance of each number of animals seen."""
    seen = sum(caught) - sum(recaptured)
    kept = []
    for total in range(seen, 200):
        so_far = np.arange(total + 1)
        chances = (so_far == 0).astype(float)
        for n in caught:
            before = so_far[:, None]
            ways = special.comb(total - before, so_far - before)
            ways *= special.comb(before, n - (so_far - before))
            chances = chances @ ways / comb(total, n)
        if min(chances[: seen + 1].sum(), chances[seen:].sum()) > 0.025:
            kept.append(total)
    return kept[0], kept[-1]


# The sunfish are from FSA 0.10.0. The hares have 0, 16, 40, 49, 58 and 64 tags at large, which
# makes the sum of caught x tags 5,904, of caught x tags^2 310,038, and of recaptured x tags 4,115.
@pytest.mark.parametrize(
    ("counts", "figures"),
    [
        (
            SUNFISH,
            {"schnabel": 447.5, "schnabel-chapman": 429.6, "schumacher-eschmeyer": 422.97123},
        ),
        (
            HARES,
            {
                "schnabel": 5904 / 77,
                "schnabel-chapman": 5904 / 78,
                "schumacher-eschmeyer": 310_038 / 4115,
                "mle": likeliest(*HARES),
            },
        ),
        (([20, 30], [0, 7]), {"schnabel": 600 / 7, "mle": likeliest([20, 30], [0, 7])}),
    ],
)
def test_each_method_matches_its_reference(counts, figures):
    assert {
        name: repeated.estimate(*counts, method=name).value for name in figures
    } == pytest.approx(figures, rel=1e-7)


@pytest.mark.parametrize("counts", [HARES, ([20, 30], [0, 7]), ([20, 0, 30], [0, 0, 7])])
def test_the_exact_interval_matches_brute_force(counts):
    found = repeated.estimate(*counts)
    assert (found.low, found.high) == exact_limits(*counts)


@given(st.data(), sizes(0, 10**9), sizes(0, 10**9))
def test_two_occasions_give_exactly_the_answer_of_recapture(data, t, n):
    k = data.draw(sizes(0, min(t, n)))
    assert repeated.estimate([t, n], [None, k], [t, None]) == recapture.estimate(t, n, k)


@given(repeated_samples(most=5, occasions=4))
def test_the_peak_and_both_limits_match_brute_force_with_losses_too(counts):
    caught, recaptured, released = counts
    found, seen = repeated.estimate(*counts), sum(recaptured)

    def tails(total):
        chances = Counter()
        for outcome in itertools.product(*(range(n + 1) for n in caught)):
            chances[np.sign(sum(outcome) - seen)] += likelihood(total, caught, outcome, released)
        return chances[0] + chances[-1], chances[0] + chances[1]

    tail = Fraction(1, 40)
    assert tails(found.low)[0] > tail or found.low == found.certain
    assert found.low == found.certain or tails(found.low - 1)[0] <= tail
    assert math.isinf(found.high) == (seen == 0)
    if seen:
        assert tails(found.high)[1] > tail >= tails(found.high + 1)[1]
        assert found.value == max(
            range(found.certain, 300), key=lambda total: (likelihood(total, *counts), total)
        )


def test_the_likelihood_keeps_its_digits_for_large_counts():
    counts = [10**6, 2 * 10**6, 10**6], [0, 3, 4], [10**6, 10**6, 0]
    totals = [3 * 10**11, 10**12]
    with mpmath.workdps(50):
        near, far = (likelihood(total, *counts, mpmath.binomial, mpmath.mpf(1)) for total in totals)
        expected = float(mpmath.log(far / near))
    assert np.diff(Occasions.checked(*counts).log_likelihood(totals))[0] == pytest.approx(
        expected, abs=1e-8
    )


@pytest.mark.parametrize(
    "counts",
    [HARES, SUNFISH, ([300, 300, 300], [0, 90, 160]), ([50] * 8, [0, 25, 38, 44, 47, 49, 49, 50])],
)
def test_the_likelihood_ratio_interval_is_close_to_the_exact_one(counts):
    occasions = Occasions.checked(*counts[:2], counts[2] if len(counts) > 2 else None)
    low, high = _interval._exact(occasions, 0.95)
    assert _interval._likelihood_ratio(occasions, 0.95) == pytest.approx(
        (low, high), abs=max(1, 0.03 * (high - low))
    )


@given(
    repeated_samples(most=10**9, occasions=12),
    st.sampled_from(["mle", "schnabel", "schnabel-chapman", "schumacher-eschmeyer"]),
    st.sampled_from([0.01, 0.95, 1 - 1e-12]),
)
def test_any_possible_counts_give_ordered_limits(counts, method, level):
    found = repeated.estimate(*counts, method=method, level=level)
    assert sum(counts[0]) - sum(counts[1]) == found.certain <= found.low <= found.high
    assert found.high < 1e39 if sum(counts[1]) else math.isinf(found.high)
    assert found.se is None or 0 <= found.se < math.inf
    if method == "mle" and level > 0.9 and found.value is not None:
        assert found.low <= found.value <= found.high


def test_the_posterior_matches_a_sum_over_every_total():
    totals = np.arange(138, 1001)
    weights = np.array([float(likelihood(int(total), *SUNFISH)) for total in totals])
    found = repeated.posterior(*SUNFISH, prior=Uniform(0, 1000))
    assert (found.mode, found.mean) == pytest.approx(
        (totals[weights.argmax()], np.average(totals, weights=weights))
    )


def test_a_blank_first_recapture_and_last_release_are_the_custom():
    recaptured, released = (
        pd.Series([None, *HARES[1][1:]]),
        pd.Series([*HARES[0][:-1], None], dtype="Int64"),
    )
    assert repeated.estimate(HARES[0], recaptured, released) == repeated.estimate(*HARES)


@pytest.mark.parametrize(
    ("counts", "codes"),
    [
        (HARES, []),
        (([10, 10, 10], [0, 0, 0]), ["no-recaptures"]),
        (([10, 10, 10], [0, 1, 1]), ["few-recaptures"]),
        (([10], [0]), ["empty-sample"]),
        (([40, 42, 38, 45, 41, 44, 43], [0, 16, 19, 20, 15, 14, 12]), ["not-closed"]),
    ],
)
def test_notes_say_what_matters(counts, codes):
    assert [note.code for note in repeated.estimate(*counts).notes] == codes


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        (
            ([10, 30, 30], [0, 11, 0]),
            "recaptured, occasion 2 is 11, but only 10 tagged animals were at large",
        ),
        (([10, 10], [1, 1]), "occasion 1 is 1, but no tagged animals"),
        (([10, 5], [0, 6]), "occasion 2 is 6, but it cannot be more than the 5 caught"),
        (([10, 5, 5], [0, 1, 1], [10, 6, 5]), "released, occasion 2 is 6"),
        (([10, 5, 5], [0, None, 1]), "recaptured, occasion 2 is missing"),
        (([10, 5.5], [0, 1]), "caught, occasion 2 is 5.5"),
        (([10, 5], [0]), "each of the 2 occasions needs one"),
        (([1] * 367, [0] * 367), "the most allowed is 366"),
    ],
)
def test_impossible_counts_name_the_occasion(counts, message):
    with pytest.raises(InputError, match=message):
        repeated.estimate(*counts)


@pytest.mark.parametrize(
    ("caught", "released", "said"),
    [
        ([30, 30, 30], [20, 19, 0], ["21 were"]),
        ([30, 30, 30], [29, 30, 30], ["1 was"]),
        ([30, 30, 30], [30, 30, 0], []),
        ([30, 30, 0], [30, 9, 0], []),
    ],
)
def test_losses_that_can_matter_are_counted_in_a_note(caught, released, said):
    notes = repeated.estimate(caught, [0, 8, 0], released).notes
    lost = [note.text for note in notes if note.code == "lost-on-capture"]
    assert [text.split(" not released")[0] for text in lost] == said
