"""The classic figures are from Rcapture 1.4-4 and secr 5.4.1. `varied` is against brute force."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from estimators import InputError, histories, repeated
from tests.known_animals import (
    COTTONTAIL_CATCHES,
    COTTONTAILS,
    HARES,
    TAXI_CATCHES,
    TAXIS,
    VOLES,
    histories_like,
    simulated,
)
from tests.strategies import cases

SURVEYS = {
    "hares": HARES,
    "voles": VOLES,
    "taxis": (histories_like(*TAXI_CATCHES, TAXIS[0], 0),),
    "cottontails": (histories_like(*COTTONTAIL_CATCHES, COTTONTAILS[0], 0),),
}


@pytest.mark.parametrize(
    ("name", "model", "figures"),
    [
        ("hares", "m0", (74.7022, 69.4721, 82.9902)),
        ("hares", "mt", (74.3379, 69.2878, 82.3957)),
        ("hares", "mb", (79.0577, 70.0073, 107.0819)),
        ("hares", "chao", (82.2045, 73.3988, 105.3731)),
        ("hares", "jackknife", (88.8333, 79.7912, 104.8096)),
        ("voles", "m0", (56, 56, 57.7554)),
        ("voles", "mt", (56, 56, 57.6992)),
        ("voles", "mb", (56.3077, 56, 60.0824)),
        ("voles", "chao", (68.0714, 59.3514, 99.4802)),
        ("voles", "jackknife", (66.4, 60.7528, 78.7573)),
        ("taxis", "m0", (368.1260, 342.3677, 399.9504)),
        ("taxis", "mt", (367.7695, 342.0858, 399.5058)),
        ("taxis", "mb", (407.8220, 349.4554, 533.7059)),
        ("taxis", "chao", (407.4691, 364.2322, 473.7196)),
        ("taxis", "jackknife", (410.8, 383.7225, 445.1569)),
        ("cottontails", "m0", (96.2588, 85.1734, 112.7366)),
        ("cottontails", "mt", (95.0781, 84.4428, 110.9359)),
        ("cottontails", "mb", (93.8918, 80.5389, 137.8551)),
        ("cottontails", "chao", (133.7812, 102.4195, 202.3716)),
        ("cottontails", "jackknife", (116.6111, 102.5805, 138.0478)),
    ],
)
def test_the_classic_models_agree_with_the_peers(name, model, figures):
    found, usual = (histories.closed(*SURVEYS[name], model=each) for each in (model, "varied"))
    assert (found.value, *found.own_interval) == pytest.approx(figures, abs=0.01)
    assert (found.low, found.high) == (usual.low, usual.high)


@pytest.mark.parametrize(
    ("name", "frequencies", "truth"), [("taxis", TAXIS, 420), ("cottontails", COTTONTAILS, 135)]
)
def test_the_interval_holds_the_known_totals_and_equal_catchability_does_not(
    name, frequencies, truth
):
    fits = histories.fit(*SURVEYS[name]), histories.fit_frequencies(*frequencies)
    for fit in (*fits, histories.fit_frequencies(frequencies[0])):
        assert fit.estimate().low <= truth <= fit.estimate().high < 4 * truth
    assert all(fit.if_alike().high < truth for fit in fits)
    for model in fits[1].models:
        assert fits[0].estimate(model).value == pytest.approx(fits[1].estimate(model).value)


def brute_force(frequencies, occasions, shifts=None):
    """Quantiles of the total, from an even grid over μ and σ."""
    z = np.linspace(-7, 7, 141)
    mu, sigma = np.linspace(-16, 9, 401), np.arange(0.02, 6, 0.04)
    theta = mu[:, None, None] + sigma[:, None] * z
    weights = stats.norm.pdf(z) / stats.norm.pdf(z).sum()
    shifts = np.zeros(occasions or 0) if shifts is None else shifts
    pressure = (
        sum(np.log1p(np.exp(theta + each)) for each in shifts) if occasions else np.exp(theta)
    )
    ever, seen = -np.expm1(-pressure) @ weights, sum(frequencies)
    logs = stats.norm.logpdf(mu, 0, 2.5)[:, None] + stats.norm.logpdf(sigma) - seen * np.log(ever)
    for times, animals in enumerate(frequencies, 1):
        logs += special.xlogy(animals, np.exp(times * theta - pressure) @ weights)
    mass = np.exp(logs - logs.max())
    kept = mass > 1e-8
    mass, ever = mass[kept] / mass[kept].sum(), np.minimum(ever[kept], 1)

    def quantile(share):
        low, high = -1, 10**6
        while high - low > 1:
            middle = (low + high) // 2
            below = mass @ stats.nbinom.cdf(middle, seen, ever) < share
            low, high = (middle, high) if below else (low, middle)
        return seen + high

    return [quantile(share) for share in (0.5, 0.025, 0.975)]


@pytest.mark.parametrize(
    "survey", [([13, 7, 9, 12, 15], 5), ([30, 3], 4), ([59, 8, 1, 1, 1], None), TAXIS]
)
def test_varied_agrees_with_brute_force(survey):
    fit = histories.fit_frequencies(*survey)
    found, posterior = fit.estimate(), fit.posterior()
    assert [found.value, *found.own_interval] == pytest.approx(brute_force(*survey), rel=0.01)
    assert (posterior.median, *posterior.interval()) == (found.value, *found.own_interval)


@pytest.mark.parametrize("shifts", [0, [-1.5, 1.5, 0, -1, 1, 0]])
def test_a_huge_survey_finds_its_total_however_the_occasions_differ(shifts):
    found = histories.closed(simulated(1, 200_000, 6, 0.2, sd=0.8, shifts=shifts))
    assert found.value == pytest.approx(200_000, rel=0.02)
    assert found.low <= 200_000 <= found.high
    assert "poor-fit" not in [note.code for note in found.notes]


def test_empty_occasions_change_little():
    seen = simulated(2, 300, 5, 0.3, sd=0.7)
    padded = np.hstack([seen, np.zeros((len(seen), 15), bool)])
    assert histories.closed(padded).value == pytest.approx(histories.closed(seen).value, rel=0.02)


def test_the_interval_holds_where_animals_differ():
    fits = [histories.fit(simulated(seed, 200, 6, 0.2, sd=1)) for seed in range(60)]
    assert sum(fit.estimate().low <= 200 <= fit.estimate().high for fit in fits) >= 55
    assert sum(fit.if_alike().high >= 200 for fit in fits) <= 6


def test_rows_may_come_in_any_form():
    rows = [row for row, count in zip(*HARES, strict=True) for _ in range(count)]
    digits = [[int(each) for each in row] for row in rows]
    forms = (rows, digits, np.array(digits), pd.DataFrame(digits), pd.Series(rows))
    assert {histories.closed(each) for each in forms} == {histories.closed(*HARES)}
    assert (
        histories.estimate_many([rows, {"rows": HARES[0], "counts": HARES[1]}])
        == [histories.closed(*HARES)] * 2
    )


def test_animals_lost_on_capture_are_in_the_total():
    found = histories.closed([*HARES[0], "010000"], [*HARES[1], -3])
    assert (found.value, found.certain) == (histories.closed(*HARES).value + 3, 71)
    assert "lost-on-capture" in [note.code for note in found.notes]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: histories.closed(["110", "01"]), "rows, item 2 .* cover 3 occasions"),
        (lambda: histories.closed(["120"]), "rows, item 1 .* a 0 or a 1"),
        (lambda: histories.closed([]), "at least one"),
        (lambda: histories.closed(["110"], [1, 2]), "each of the 1 histories"),
        (lambda: histories.closed(["110"], [1.5]), "counts, item 1 is 1.5"),
        (lambda: histories.closed(["110", "011"], [10**9, 1]), "total of counts is 1,000,000,001"),
        (lambda: histories.closed(["110"], model="mh"), "one of varied, m0"),
        (lambda: histories.closed(["110"], level=95), "level is 95"),
        (lambda: histories.from_frequencies([4, 2, 1], 2), "occasions is 2.* 3 times"),
        (lambda: histories.from_frequencies([4, -2]), "frequencies, item 2 is -2"),
    ],
)
def test_impossible_data_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("rows", "low", "code"),
    [
        (["000", "000"], 0, "empty-sample"),
        (["1", "1", "1"], 3, "empty-sample"),
        (["010", "010"], 2, "empty-sample"),
        (["100", "010", "001"] * 9, repeated.estimate([9] * 3, [0] * 3).low, "no-recaptures"),
    ],
)
def test_data_that_say_little_get_a_lower_limit_only(rows, low, code):
    found = histories.closed(rows)
    assert (found.value, found.low, found.high) == (None, low, math.inf)
    assert code in [note.code for note in found.notes]


def test_rows_of_zeros_are_left_out_and_said_to_be():
    found = histories.closed([*HARES[0], "000000"], [*HARES[1], 30])
    assert (found.value, found.notes[0].code) == (histories.closed(*HARES).value, "rows-left-out")


def test_frequencies_give_no_model_that_needs_the_order():
    found = histories.from_frequencies(*TAXIS, model="mb")
    assert (found.value, found.notes[-1].code) == (None, "method-does-not-apply")


def is_sound(fit, level):
    for found in (fit.estimate(model, level) for model in histories.MODELS):
        assert fit.certain <= found.low <= found.high
        assert found.value is None or fit.certain <= found.value < math.inf
        assert found.se is None or found.se >= 0
        assert "nan" not in f"{found.own_interval} {[note.text for note in found.notes]}"
    found = fit.estimate(level=level)
    assert found.value is None or found.low <= found.value <= found.high
    assert all((fit.expected(alike=alike) >= 0).all() for alike in (True, False))
    return True


SIZES = st.integers(0, 12) | st.sampled_from([0, 1, 300, 10**5, 10**9])
ALIKE = st.integers(-2, 12) | st.sampled_from([1, 300, 10**7])
LEVELS = st.sampled_from([0.95, 0.5, 0.999999])


@cases(100)
@given(st.lists(SIZES, min_size=1, max_size=7), st.sampled_from([None, 0, 1, 30]), LEVELS)
def test_any_frequencies_get_a_sound_answer(frequencies, spare, level):
    occasions = None if spare is None else len(frequencies) + spare
    assert is_sound(histories.fit_frequencies(frequencies, occasions), level)


@cases(100)
@given(st.integers(1, 7), st.lists(st.tuples(st.integers(0, 127), ALIKE), min_size=1))
def test_any_histories_get_a_sound_answer(occasions, drawn):
    rows = [f"{number:07b}"[-occasions:] for number, _ in drawn]
    assert is_sound(histories.fit(rows, [count for _, count in drawn]), 0.95)
