"""The reference ratios are Zou and Donner's (2008) formula, worked out here in mpmath."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from scipy import stats

from estimators import Estimate, InputError, change, histories, recapture, removal, repeated, weight
from tests.strategies import cases, surveys, wild_removals

TAGS, PASSES = recapture.estimate, removal.estimate


def zou_and_donner(before, after):
    """Their limits for a difference, applied to the logs, with half an animal on each limit."""
    (low_1, log_1, high_1), (low_2, log_2, high_2) = (
        map(mpmath.log, (part.low - 0.5, part.value, part.high + 0.5)) for part in (before, after)
    )
    low = log_2 - log_1 - mpmath.sqrt((log_2 - low_2) ** 2 + (high_1 - log_1) ** 2)
    high = log_2 - log_1 + mpmath.sqrt((high_2 - log_2) ** 2 + (log_1 - low_1) ** 2)
    return float(mpmath.exp(low)), float(mpmath.exp(high))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (PASSES([90, 60, 40]), PASSES([60, 24, 10])),
        (PASSES([244, 86, 43]), PASSES([120, 50, 18])),
        (TAGS(20, 30, 7), TAGS(20, 30, 15)),
        (TAGS(200, 300, 60), TAGS(200, 300, 120)),
    ],
)
def test_the_ratio_agrees_with_the_references(before, after):
    found = change.between(before, after)
    assert (found.low, found.high) == pytest.approx(zou_and_donner(before, after), rel=1e-12)
    assert found.ratio == after.value / before.value


@pytest.mark.parametrize(
    ("before", "after", "sentence"),
    [
        (
            (20, 30, 7),
            (20, 30, 7),
            "These surveys cannot tell: anything from down 59% to up 144% fits.",
        ),
        ((20, 30, 0), (20, 30, 15), "Down 71% or more. 95% interval: down 71% to none left."),
        ((20, 30, 15), (20, 30, 0), "Up 244% or more. 95% interval: up 244% to any rise at all."),
        (
            (20, 30, 0),
            (20, 30, 0),
            "These surveys cannot tell: anything from none left to any rise at all fits.",
        ),
    ],
)
def test_the_answer_is_a_sentence(before, after, sentence):
    assert change.between(TAGS(*before), TAGS(*after)).sentence == sentence


@cases(60)
@given(surveys(10**6), wild_removals())
def test_any_two_give_limits_in_order_that_turn_over_with_them(tagged, removed):
    one, other = TAGS(*tagged[1:], design=tagged[0]), PASSES(*removed)
    forth, back = change.between(one, other), change.between(other, one)
    assert 0 <= forth.low <= (forth.ratio or forth.low) <= forth.high
    assert forth.low == pytest.approx(1 / back.high)
    assert "nan" not in repr(forth)
    assert "no change" not in repr(forth)


@pytest.mark.parametrize(
    "make",
    [
        lambda **level: TAGS(20, 30, 7, **level),
        lambda **level: PASSES([90, 60, 40], **level),
        lambda **level: repeated.estimate([16, 28, 20], [0, 4, 11], **level),
        lambda **level: histories.from_frequencies([43, 16, 8, 6], 10, **level),
        lambda **level: weight.posterior(900, [(10, 45)]).estimate(**level),
        lambda **level: removal.pooled([[12, 6, 3], [25, 10, 6], [9, 5, 1]], **level).sites[0],
    ],
)
def test_an_estimate_at_another_level_is_worked_out_again(make):
    later = TAGS(200, 300, 120)
    assert change.between(make(level=0.8), later) == change.between(make(), later)


def normal(log, se):
    low, value, high = 1e9 * np.exp(log + stats.norm.ppf(0.975) * se * np.array([-1, 0, 1]))
    return Estimate(value=value, low=low, high=high, se=None, level=0.95, method="", certain=0)


def test_when_swings_swamp_luck_the_trend_is_least_squares():
    years, logs = [2001, 2002, 2005, 2009, 2010], [0.3, -0.1, 0.2, -0.6, -0.4]
    line = stats.linregress(years, logs)
    reach = stats.t.ppf(0.975, 3) * line.stderr
    found = change.trend(years[::-1], [normal(each, 0.01) for each in logs[::-1]])
    expected = np.exp(line.slope + np.array([0, -reach, reach]))
    assert (found.ratio, found.low, found.high) == pytest.approx(expected)
    assert found.fitted([2005]) == pytest.approx(1e9 * np.exp(line.intercept + 2005 * line.slope))


def test_points_on_a_line_still_allow_for_luck():
    found = change.trend(range(5), [normal(-0.1 * year, 0.2) for year in range(5)])
    assert math.log(found.high / found.ratio) == pytest.approx(
        stats.norm.ppf(0.975) * 0.2 / 10**0.5
    )
    assert (found.swing, found.direction) == (0, None)


def test_a_survey_with_no_upper_limit_can_overturn_a_trend():
    falling = [TAGS(200, 200, k) for k in (40, 50, 62, 78, 97)]
    assert change.trend(range(6), [*falling, TAGS(5, 5, 0)]).direction == "down"
    found = change.trend(range(6), [*falling, TAGS(200, 200, 0)])
    assert (found.ratio, found.high, found.direction) == (None, math.inf, None)
    found = change.trend(range(3), [*falling[:2], TAGS(5, 5, 0)])
    assert (found.ratio, found.low, found.high) == (None, 0, math.inf)


@pytest.mark.parametrize(
    ("years", "many", "message"),
    [
        ([2020, 2021, 2020], 3, "years, item 3 is 2020, but another survey has it too"),
        ([2020], 1, "a trend takes 3 surveys or more"),
        ([2020, 2021, 2022], 4, "each of the 3 years needs one"),
        ([2020, None, 2022], 3, "years, item 2 is missing"),
    ],
)
def test_bad_years_are_refused(years, many, message):
    with pytest.raises(InputError, match=message):
        change.trend(years, [TAGS(20, 30, 7)] * many)


def test_a_weight_is_not_compared_with_a_count():
    with pytest.raises(InputError, match="after is a weight"):
        change.between(TAGS(20, 30, 7), PASSES([9.5, 6, 4], method="leslie"))


def test_a_calibrated_estimate_beside_a_classical_one_gets_a_note():
    calibrated = removal.falling([232, 62, 32], tagged=60, recaptured=[35, 9, 5])
    mixed = change.between(removal.estimate([232, 62, 32]), calibrated)
    assert "unlike-estimates" in [note.code for note in mixed.notes]
    assert not change.between(calibrated, calibrated).notes
