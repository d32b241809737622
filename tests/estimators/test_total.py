import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import Estimate, InputError, biomass, recapture, removal, total, weight
from tests.strategies import cases, surveys, wild_removals


def made(value, low, high):
    return Estimate(value=value, low=low, high=high, se=None, level=0.95, method="", certain=0)


def test_symmetric_parts_add_in_quadrature():
    # The upper limit has up to half an animal more, and is rounded up.
    found = total([made(1000, 700, 1300), made(2000, 1600, 2400)])
    assert (found.value, found.low, found.high) == (3000, 2500, 3501)
    assert [note.code for note in found.notes] == ["surveyed-only"]


def test_many_surveys_with_few_recaptures_still_cover():
    """Each runs about a fifth too high, which adding in quadrature alone would not allow for."""
    rng, answers = np.random.default_rng(0), [recapture.estimate(80, 80, k) for k in range(40)]
    totals = [total([answers[k] for k in rng.hypergeometric(80, 920, 80, 40)]) for _ in range(200)]
    assert np.mean([each.low <= 40_000 <= each.high for each in totals]) > 0.93


def test_a_part_with_no_upper_limit_is_named():
    found = total({"Weir": recapture.estimate(20, 30, 7), "Ford": removal.estimate([10, 12, 15])})
    assert (found.value, found.low, found.high) == (None, 55 + 70, math.inf)
    assert "because Ford has none" in found.notes[0].text


def test_parts_at_other_levels_are_worked_out_again():
    tank = weight.posterior(9000, [(100, 450)])
    mixed = [recapture.estimate(20, 30, 7, level=0.8), removal.estimate([90, 60, 40]), tank]
    alike = [
        recapture.estimate(20, 30, 7, level=0.9),
        removal.estimate([90, 60, 40], level=0.9),
        tank.estimate(0.9),
    ]
    assert total(mixed, level=0.9) == total(alike, level=0.9)
    with pytest.raises(InputError, match=r"item 1's level is 0\.8, but this needs 95%"):
        total([replace(mixed[0], high=200)])


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([], "at least one"),
        ([85], "it must be an estimate"),
        ([made(5, 1, 9), removal.estimate([9.5, 6, 4], method="leslie")], "cannot be added"),
    ],
)
def test_what_cannot_be_added_is_refused(parts, message):
    with pytest.raises(InputError, match=message):
        total(parts)


@cases(40)
@given(st.lists(surveys(10**6), max_size=3), st.lists(wild_removals(), min_size=1, max_size=3))
def test_a_total_lies_within_the_sums_of_its_parts_limits(tagged, removed):
    parts = [recapture.estimate(*each[1:], design=each[0]) for each in tagged]
    parts += [removal.estimate(*each) for each in removed]
    found = total(parts)
    least, most = sum(each.low for each in parts), sum(each.high for each in parts)
    assert least * (1 - 1e-12) <= found.low <= found.high <= most * (1 + 1e-12)
    assert math.isinf(found.high) == math.isinf(most)


def test_biomass_is_exact_when_all_were_caught_and_weighed():
    found = biomass(made(3, 3, 3), [10, 20, 60])
    assert (found.value, found.low, found.high) == (90, 90, 90)


def test_biomass_allows_for_the_count_and_for_the_mean():
    weights = np.tile([30.0, 50.0], 2000)
    of_count = biomass(made(10**6, 8e5, 1.25e6), weights)
    assert (of_count.low, of_count.high) == pytest.approx((32e6, 50e6), rel=0.001)
    # The cv is a quarter, so the mean's error is 0.25 / sqrt(4000).
    of_mean = biomass(made(10**9, 10**9, 10**9), weights)
    assert of_mean.high / of_mean.value - 1 == pytest.approx(1.96 * 0.25 / 4000**0.5, rel=0.01)


def test_the_biomass_of_pooled_sites_keeps_their_shared_error():
    sites = removal.pooled([[20, 12, 8]] * 30)
    found = total([biomass(each, [10.0] * 40) for each in sites.sites])
    assert found.value == 10 * sites.total.value
    assert found.low <= 10 * sites.total.low < 10 * sites.total.high <= found.high


@pytest.mark.parametrize("weights", [[5, 0], [5, math.nan], [], [5] * 10])
def test_impossible_weights_are_refused(weights):
    with pytest.raises(InputError, match="weights"):
        biomass(made(5, 4, 9), weights)


def test_parts_that_err_together_add_their_limits_at_any_level():
    series = ([90, 60, 40], [244, 86, 43], [34, 13, 6])
    together = total(map(removal.falling, series), independent=False)
    for level in (0.95, 0.8):
        parts = [removal.falling(each, level=level) for each in series]
        again = total([together], level=level)
        assert again.low == sum(part.low for part in parts)
        assert again.high == sum(part.high for part in parts) > total(parts, level=level).high
