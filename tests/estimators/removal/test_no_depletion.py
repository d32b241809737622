"""Catches that do not fall give no number by default, wherever that number would have gone."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import example, given

from estimators import biomass, change, density, pond, removal, total
from tests.strategies import removals, wild_removals

# The likelihood of each has a finite peak.
NO_DEPLETION = pytest.mark.parametrize(
    ("catches", "efforts"),
    [
        ([50, 50, 51], None),
        ([20, 21], None),
        ([10, 10, 10], None),
        ([1, 1], None),
        ([5, 8], [2, 3]),
        ([20, 40], [1, 2]),
        ([0, 0, 100, 0], [1, 1, 10, 1]),
    ],
)


def codes(result):
    return [note.code for note in result.notes]


@NO_DEPLETION
def test_no_way_of_asking_gives_a_default_value(catches, efforts):
    one = removal.estimate(catches, efforts)
    results = [
        one,
        removal.fit(catches, efforts).estimate(),
        *removal.estimate_many([(catches, efforts)]),
        *removal.pooled([catches], [efforts]).sites,
    ]
    for result in results:
        assert (result.value, result.se, result.catchability) == (None, None, None)
        assert (result.low, result.high) == (one.low, one.high)
        assert "no-depletion" in codes(result)
    assert not removal.fit(catches, efforts).falls


@NO_DEPLETION
def test_nothing_made_from_it_has_a_value(catches, efforts):
    level, falling = removal.estimate(catches, efforts), removal.estimate([90, 60, 40])
    assert density(level, 100, "m").value is None
    assert biomass(level, [30.0]).value is None
    assert total([level, falling]).value is None
    assert change.between(falling, level).ratio is None


def test_weights_that_do_not_fall_have_no_value_by_leslie_though_its_line_slopes():
    weights = [1.5, 4.5, 1.5]
    assert removal.fit(weights, weighed=True).line().total
    for result in (
        removal.estimate(weights, method="leslie"),
        *removal.estimate_many([weights], method="leslie"),
    ):
        assert (result.value, result.se, result.catchability) == (None, None, None)


def test_an_odd_site_of_a_pool_that_does_not_fall_has_no_value():
    season = removal.pooled([[400, 100, 25]] * 8 + [[500, 500, 501]])
    assert codes(season.sites[-1])[:2] == ["odd-site", "no-depletion"]
    assert season.sites[-1].value is None
    assert season.total.value is None


@pytest.mark.parametrize("passes", [2, 3])
def test_the_pond_has_a_value_just_where_the_average_animal_came_before_the_middle_pass(passes):
    catches = np.array(list(itertools.product(range(6), repeat=passes)))
    values = pond.Removing(20, passes, 0.3).estimates(catches.astype(float)).value
    # With two passes or three, that is when the first catches more than the last.
    assert (~np.isnan(values)).tolist() == (catches[:, 0] > catches[:, -1]).tolist()


def test_one_animal_of_depletion_is_enough_for_a_value():
    result = removal.estimate([51, 50, 50])
    assert result.value
    assert (result.high, "no-depletion" in codes(result)) == (math.inf, False)


@given(removals() | wild_removals())
@example(([50, 50, 51], None))
def test_any_value_without_depletion_is_of_a_method_chosen_and_is_called_unsupported(data):
    fit = removal.fit(*data)
    for method in removal.METHODS:
        result = fit.estimate(method)
        is_unsupported = result.value is not None and "no-depletion" in codes(result)
        assert ("unsupported-number" in codes(result)) == is_unsupported
        assert not (is_unsupported and method == "mle")
