"""Removal with a catchability that may fall, beside a brute-force sum of the same model."""

import copy
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from estimators import InputError, recapture, removal, total
from tests import simulated

DARTERS = [180, 115, 94, 84, 75, 58, 60]


def codes(result):
    return [note.code for note in result.notes]


def brute_force(catches, efforts=None, tagged=0, recaptured=None, *, most, steady_only=False):
    """The 50%, 2.5% and 97.5% points of N, from the binomial of each pass at each (N, p, c)."""
    efforts = np.ones(len(catches)) if efforts is None else np.divide(efforts, max(efforts))
    recaptured = np.zeros(len(catches), dtype=int) if recaptured is None else np.array(recaptured)
    untagged = np.array(catches) - recaptured
    log_odds = np.linspace(-7, 4, 221)[:, None, None]
    falls = np.array([0] if steady_only else [0, *np.arange(0.02, 1.8, 0.04)])[:, None]
    prior = np.where(falls == 0, 0.2, 0.8 * stats.halfnorm.pdf(falls, scale=0.4) * 0.04)
    # Every whole number at first, and then in steps of under 1%.
    sizes = np.unique(np.geomspace(untagged.sum(), most, 700).round())
    logs = stats.norm.logpdf(log_odds, scale=1.5) + np.log(prior) - np.log(sizes)
    left, tags_left, spent = sizes, tagged, 0
    for effort, without, with_tag in zip(efforts, untagged, recaptured, strict=True):
        chance = effort * special.expit(log_odds) / (1 + falls * spent)
        ways = special.gammaln(left + 1) - special.gammaln(left - without + 1)
        logs = logs + ways + without * np.log(chance) + (left - without) * np.log1p(-chance)
        logs += stats.binom.logpmf(with_tag, tags_left, chance)
        left, tags_left, spent = left - without, tags_left - with_tag, spent + effort
    masses = np.exp(logs - logs.max()).sum(axis=(0, 1)) * np.gradient(sizes)
    below = np.cumsum(masses) / masses.sum()
    return tagged + sizes[np.searchsorted(below, [0.5, 0.025, 0.975])]


@pytest.mark.parametrize(
    ("catches", "efforts"),
    [
        ([34, 13, 6], None),
        ([90, 60, 40], None),
        ([62, 26, 17, 8], None),
        ([40, 12], None),
        ([30, 41, 9], [1, 3, 2]),
    ],
)
def test_matches_a_brute_force_sum(catches, efforts):
    found = removal.falling(catches, efforts)
    median, _, high = brute_force(catches, efforts, most=60_000)
    _, low_if_steady, _ = brute_force(catches, efforts, most=60_000, steady_only=True)
    low = min(low_if_steady, removal.estimate(catches, efforts).low)
    assert (found.value, found.low, found.high) == pytest.approx((median, low, high), rel=0.02)


@pytest.mark.parametrize(
    ("catches", "efforts", "recaptured"),
    [([90, 60, 40], None, [14, 9, 4]), ([100, 20, 38], [2, 1, 3], [15, 3, 6])],
)
def test_with_tags_matches_a_brute_force_sum(catches, efforts, recaptured):
    found = removal.falling(catches, efforts, tagged=30, recaptured=recaptured)
    median, low, high = brute_force(catches, efforts, 30, recaptured, most=2000)
    low_if_steady = brute_force(catches, efforts, 30, recaptured, most=2000, steady_only=True)[1]
    tags_alone = recapture.estimate(30, sum(catches), sum(recaptured), level=0.95**5)
    expected = median, min(low, low_if_steady, tags_alone.low), max(high, tags_alone.high)
    assert (found.value, found.low, found.high) == pytest.approx(expected, rel=0.01)
    assert (found.tagged, found.certain) == (30, 30 + sum(catches) - sum(recaptured))


@pytest.mark.parametrize("passes", [3, 7])
def test_holds_the_darters_that_the_steady_model_misses(passes):
    # Mahon (1980) poisoned the stream afterwards, and counted 1,151.
    assert removal.estimate(DARTERS[:passes]).high < 1151
    found = removal.falling(DARTERS[:passes])
    assert found.low < 1151 < found.high < math.inf


def test_four_passes_hold_the_trout_that_twenty_caught():
    # Bohlin and Sundström (1977) caught 142 in twenty passes.
    assert removal.estimate([62, 26, 17, 8]).high < 142 < removal.falling([62, 26, 17, 8]).high


def test_one_pass_with_tags_has_at_least_the_exact_two_sample_interval():
    found = removal.falling([90], tagged=30, recaptured=[17])
    exact = recapture.estimate(30, 90, 17)
    assert found.value == pytest.approx(30 * 90 / 17, rel=0.02)
    assert exact.low * 0.97 <= found.low <= exact.low
    assert exact.high <= found.high <= exact.high * 1.03


def test_large_catches_of_another_shape_do_not_outweigh_the_tags():
    # Just what 5,000 fish give if the passes catch 50%, 50% and 20%.
    found = removal.falling([2500, 1250, 250], tagged=30, recaptured=[15, 8, 1])
    assert found.low < 5000 < found.high
    assert codes(found) == ["poor-fit"]


@pytest.mark.parametrize(
    ("catches", "code"),
    [([0, 0, 0], "nothing-caught"), ([40], "one-pass"), ([10, 12, 15], "no-depletion")],
)
def test_the_prior_alone_never_gives_an_upper_limit(catches, code):
    found = removal.falling(catches)
    assert (found.value, found.high, codes(found)) == (None, math.inf, [code])
    assert found.low >= sum(catches)


@pytest.mark.parametrize("catches", [[90, 60, 40], [0, 0, 0]])
def test_no_tag_back_gives_no_upper_limit(catches):
    found = removal.falling(catches, tagged=30, recaptured=[0, 0, 0])
    assert (found.value, found.high) == (None, math.inf)
    assert found.low >= found.certain == 30 + sum(catches)
    assert "no-recaptures" in codes(found)


def test_only_tagged_fish_caught_leaves_room_for_a_few_others():
    found = removal.falling([12, 5, 1], tagged=20, recaptured=[12, 5, 1])
    assert found.value == found.low == 20 < found.high < 30


def test_none_tagged_is_no_tags():
    plain = removal.falling([34, 13, 6])
    assert removal.falling([34, 13, 6], tagged=0) == plain
    assert removal.falling([34, 13, 6], tagged=0, recaptured=[0, 0, 0]) == plain


def test_the_unit_of_effort_and_a_pass_not_made_change_nothing():
    plain = removal.falling([90, 60, 40], tagged=30, recaptured=[14, 9, 4])
    other = removal.falling(
        pd.Series([90, 0, 60, 40]), np.array([25, 0, 25, 25]), tagged=30, recaptured=(14, 0, 9, 4)
    )
    assert (other.value, other.low, other.high) == (plain.value, plain.low, plain.high)
    assert other.catchability == pytest.approx(plain.catchability / 25)


@pytest.mark.parametrize(
    ("tags", "message"),
    [
        ({"tagged": 99, "recaptured": [17, 14, 2]}, "item 2 is 14, but pass 2 caught only 13"),
        ({"tagged": 20, "recaptured": [17, 2, 2]}, "only 1 had a tag and were left for pass 3"),
        ({"tagged": 0, "recaptured": [1, 0, 0]}, "only 0 had a tag and were left for pass 1"),
        ({"tagged": 20, "recaptured": [17, 2]}, "2 items long, but each of the 3 catches"),
        ({"tagged": 20, "recaptured": [17, -2, 0]}, "item 2 is -2, but it cannot be negative"),
        ({"tagged": 20.5, "recaptured": [1, 1, 1]}, "tagged is 20.5, but a count must be"),
        ({"tagged": 20}, "recaptured is missing"),
        ({"recaptured": [1, 1, 1]}, "tagged is missing"),
    ],
)
def test_impossible_tags_are_refused(tags, message):
    with pytest.raises(InputError, match=message):
        removal.falling([34, 13, 6], **tags)


def test_it_is_a_plain_value_that_can_be_worked_out_at_another_level():
    tags = {"tagged": 30, "recaptured": [14, 9, 4]}
    found = removal.falling([90, 60, 40], **tags)
    wider = removal.falling([90, 60, 40], **tags, level=0.99)
    for twin in (copy.deepcopy(found), pickle.loads(pickle.dumps(found))):
        assert twin == found
        alone = total([twin], level=0.99)
        assert (alone.low, alone.high) == (wider.low, wider.high)


@st.composite
def surveys(draw):
    scale = draw(st.sampled_from([1, 1, 30, 10**7]))
    catches = [scale * n for n in draw(st.lists(st.integers(0, 99), min_size=1, max_size=5))]
    efforts = draw(st.none() | st.tuples(*[st.sampled_from([0.001, 1, 2, 7])] * len(catches)))
    if draw(st.booleans()):
        return catches, efforts, {}
    recaptured = [draw(st.integers(0, min(catch, 40))) for catch in catches]
    tagged = sum(recaptured) + draw(st.sampled_from([0, 1, 20, 10**6]))
    return catches, efforts, {"tagged": tagged, "recaptured": recaptured}


@settings(max_examples=60)
@given(surveys())
def test_intervals_are_in_order_and_nest(survey):
    catches, efforts, tags = survey
    narrow, usual, wide = (
        removal.falling(catches, efforts, **tags, level=level) for level in (0.01, 0.95, 1 - 1e-9)
    )
    assert usual.certain <= wide.low <= usual.low <= narrow.low
    assert narrow.low <= narrow.high <= usual.high <= wide.high
    assert usual.value is None or narrow.low <= usual.value <= narrow.high
    if not usual.tagged:
        steady = removal.estimate(catches, efforts)
        assert usual.low <= steady.low
        assert usual.high >= steady.high


@settings(max_examples=30)
@given(surveys())
def test_an_outlook_is_never_negative_or_nan(survey):
    catches, efforts, tags = survey
    found = removal.outlook(catches, efforts, **tags)
    margins = found.margin, found.margin_after_pass, found.margin_with_tags
    assert all(margin is None or margin >= 0 for margin in margins)


def margin(estimate):
    return (estimate.high - estimate.low) / 2 / estimate.value


def test_another_pass_buys_what_simulated_ones_do():
    best = removal.estimate([90, 60, 40])
    fourths = np.random.default_rng(0).binomial(round(best.value) - 190, best.catchability, 201)
    longer = removal.estimate_many([[90, 60, 40, fourth] for fourth in fourths])
    promised = removal.outlook([90, 60, 40])
    assert promised.margin == margin(best)
    assert promised.margin_after_pass == pytest.approx(np.median([*map(margin, longer)]), rel=0.1)


def test_tags_buy_what_simulated_ones_do():
    rng = np.random.default_rng(0)
    shares = simulated.FALLING_WORLDS["Meyer"]
    recaptured = simulated.removal_passes(rng, [30] * 41, shares)
    catches = simulated.removal_passes(rng, [170] * 41, shares) + recaptured
    margins = [
        margin(removal.falling(each, tagged=30, recaptured=back))
        for each, back in zip(catches, recaptured, strict=True)
    ]
    # What 200 fish are expected to give in that world.
    promised = removal.outlook([116, 31, 16])
    assert promised.margin_with_tags == pytest.approx(np.median(margins), rel=0.2)
    assert (promised.tags, promised.tags_buy_more) == (30, True)


def test_catches_that_do_not_fall_promise_nothing():
    found = removal.outlook([10, 12, 15])
    assert (found.margin, found.margin_after_pass, found.tags_buy_more) == (math.inf, None, False)


def test_shares_are_of_those_left_at_the_largest_effort():
    assert removal.fit([50, 10, 20], [2, 1, 2]).shares(100) == pytest.approx([0.5, 0.4, 0.5])
