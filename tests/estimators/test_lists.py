"""The reference figures are those of closedpCI.t, in the R package Rcapture."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from estimators import InputError, lists, recapture, total
from tests import simulated


def cells(text):
    return {pattern: int(many) for pattern, many in (each.split(":") for each in text.split())}


HEPATITIS = cells("001:63 010:55 011:18 100:69 101:17 110:21 111:28")
HIV_THREE = cells("100:409 010:555 110:34 001:632 101:20 011:38 111:3")
HIV = cells(
    "1110:3 1101:1 1100:33 1010:20 1001:6 1000:403 0111:3 0110:35 0101:10 0100:545 0011:11 "
    "0010:621 0001:205"
)
# Poisson N, its SE, deviance, AIC, BIC; then the multinomial N and its profile limits.
MODELS = [
    (HEPATITIS, "12 13 23", 1312.76, 517.98, 0, 51.391, 76.606, 1286.01, 654.68, 3031.11),
    (HEPATITIS, "12 23", 526.71, 78.02, 13.203, 62.594, 84.206, 520.60, 408.90, 734.17),
    (HEPATITIS, "13", 393.31, 26.80, 24.247, 71.638, 89.649, 391.29, 347.38, 453.73),
    (HEPATITIS, "", 388.48, 21.55, 24.357, 69.748, 84.156, 387.10, 350.31, 435.41),
    (HIV_THREE, "12", 12030.93, 1428.05, 1.795, 54.774, 81.939, 12017.08, 9633.17, 15352.96),
    (HIV_THREE, "12 13 23", 18346.67, 11110.09, 0, 56.979, 95.010, 18000.23, 5117.49, 55854.35),
    (HIV, "12", 12318.47, 1188.72, 7.614, 86.650, 119.935, 12308.03, 10265.99, 14992.33),
    (HIV, "12 23 24", 14555.16, 2192.25, 5.038, 88.074, 132.454, 14530.43, 11024.25, 19930.00),
    (HIV, "", 11124.58, 904.75, 13.026, 90.062, 117.800, 11117.02, 9531.74, 13114.12),
    (
        *(HIV, "12 13 14 23 24 34", 23443.54, 9594.88, 3.037, 92.073, 153.095),
        *(23269.77, 10027.55, 50046.26),
    ),
]


def codes(found):
    return [note.code for note in found.notes]


@pytest.mark.parametrize("row", MODELS)
def test_each_model_gives_the_published_figures(row):
    overlaps, named, poisson, se, deviance, aic, bic, *profile = row
    pairs = [(int(a) - 1, int(b) - 1) for a, b in named.split()]
    model = lists.estimate(overlaps, pairs=pairs).model
    assert [model.poisson, model.se] == pytest.approx([poisson, se], abs=0.006)
    assert [model.deviance, model.aic, model.bic] == pytest.approx([deviance, aic, bic], abs=6e-4)
    assert [model.value, model.low, model.high] == pytest.approx(profile, rel=5e-5)


def test_models_come_in_the_published_order():
    assert [each.aic for each in lists.fit(HEPATITIS).models()] == pytest.approx(
        [51.391, 62.594, 68.535, 68.722, 68.813, 69.296, 69.748, 71.638], abs=6e-4
    )
    models = lists.fit(HIV).models()
    assert (len(models), models[0].pairs, models[1].pairs) == (64, ((0, 1),), ((0, 1), (1, 2)))


def test_the_headline_allows_for_every_pair_and_gives_each_lists_share():
    found = lists.estimate(HIV)
    assert (found.low, found.certain) == (10027, 1896)
    assert found.high > 50046.26
    assert found.completeness[0].value == pytest.approx(466 / 23269.77, rel=1e-4)
    assert found.completeness[0].high == pytest.approx(466 / 10027)
    assert "model-assumed" in codes(lists.estimate(HIV, pairs=[(1, 0)]))


def deviance_with_every_pair(overlaps, total):
    """Of the whole table, with the unseen filled in, by iterative proportional fitting."""
    many = len(next(iter(overlaps)))
    table = np.zeros([2] * many)
    for pattern, cases in {**overlaps, "0" * many: total - sum(overlaps.values())}.items():
        table[tuple(map(int, pattern))] = cases
    fitted = np.ones_like(table)
    for others in list(itertools.combinations(range(many), many - 2)) * 500:
        fitted *= table.sum(others, keepdims=True) / fitted.sum(others, keepdims=True)
    return 2 * special.xlogy(table, table / fitted).sum()


@pytest.mark.parametrize(("overlaps", "least"), [(HEPATITIS, 0), (HIV, 3.0366)])
def test_the_headline_reaches_to_where_the_deviance_has_risen_by_chi_square(overlaps, least):
    high = lists.estimate(overlaps).high
    inside, outside = (deviance_with_every_pair(overlaps, high + step) for step in (-10, 10))
    assert inside < least + 3.8415 < outside


def test_lists_that_go_together_have_the_odds_ratio_of_the_saturated_model():
    assert lists.fit(HEPATITIS).together[0, 1] == pytest.approx(28 * 63 / (17 * 18))


@given(*[st.integers(0, 300)] * 2, st.integers(1, 60), st.sampled_from([0.8, 0.95]))
def test_two_lists_are_tag_and_recapture(first, second, both, level):
    found = lists.estimate({"10": first, "01": second, "11": both}, level=level)
    same = recapture.estimate(first + both, second + both, both, level=level)
    assert (found.value, found.low, found.high) == (same.value, same.low, same.high)
    assert codes(found)[-1] == "two-lists"


@st.composite
def any_overlaps(draw):
    many = draw(st.integers(3, 5))
    patterns = ["".join(each) for each in itertools.product("01", repeat=many)][1:]
    sizes = st.sampled_from([0, 0, 0, 1, 2, 9, 60, 5000])
    found = {pattern: draw(sizes) for pattern in patterns}
    for at in range(many):
        found[draw(st.sampled_from([each for each in patterns if each[at] == "1"]))] += 1
    return found


@given(any_overlaps())
def test_any_overlaps_get_a_possible_answer_whatever_the_order_of_the_lists(overlaps):
    found = lists.estimate(overlaps)
    assert sum(overlaps.values()) == found.certain <= found.low <= found.high
    assert found.value is None or found.low <= found.value <= found.high
    assert all(0 <= each.low <= each.high <= 1 for each in found.completeness)
    every = list(itertools.combinations(range(len(found.completeness)), 2))
    forward, backward = (
        lists.estimate({key[::step]: many for key, many in overlaps.items()}, pairs=every)
        for step in (1, -1)
    )
    assert [backward.low, backward.high] == pytest.approx(
        [forward.low, forward.high], rel=1e-3, abs=1
    )


def test_a_list_that_overlaps_no_other_is_named_and_sets_no_upper_limit():
    found = lists.fit(cells("100:40 010:35 110:12 001:30"), ["A", "B", "Clinic"]).estimate()
    assert found.high == math.inf
    assert "Nothing on Clinic" in found.notes[0].text


def test_a_list_inside_another_is_named():
    found = lists.estimate(cells("100:40 110:12 111:6 101:9 001:30"))
    assert "Everything on list 2 is also on list 1" in found.notes[0].text
    assert found.high > found.certain


def test_an_estimate_from_lists_can_be_added_at_another_level():
    found = lists.estimate(HEPATITIS, pairs=[], level=0.5)
    assert total([found]).high == lists.estimate(HEPATITIS, pairs=[]).high


@pytest.mark.parametrize(
    ("overlaps", "pairs", "message"),
    [
        ({"1": 5}, None, "2 to 6 lists"),
        ({"1111111": 5}, None, "2 to 6 lists"),
        ({"10": 5, "011": 3}, None, "cover 2 lists"),
        ({"110": 5, "000": 3}, None, "on no list are unknown"),
        ({"110": -5}, None, "item 110 is -5"),
        ({"110": 5, "100": 3}, None, "list 3 is empty"),
        ([5, 3], None, "must map patterns to counts"),
        (HEPATITIS, [(0, 3)], "counted from 0 to 2"),
        ({"10": 5, "01": 3, "11": 2}, [(0, 1)], "two lists cannot show"),
    ],
)
def test_bad_input_is_refused(overlaps, pairs, message):
    with pytest.raises(InputError, match=message):
        lists.estimate(overlaps, pairs=pairs)


def test_the_headline_holds_the_truth_where_independence_does_not():
    rng = np.random.default_rng(1)
    studies = [simulated.overlaps(rng, 2000, -1.2, (0.5, 0.5, 0.5), 0) for _ in range(100)]
    headline, plain = (
        np.mean([e.low <= 2000 <= e.high for e in (lists.estimate(s, pairs=p) for s in studies)])
        for p in (None, [])
    )
    assert headline >= 0.93
    assert plain < 0.2
