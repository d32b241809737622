"""From sites to a whole river, a river's change, and sites where nothing was caught."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from estimators import (
    Estimate,
    InputError,
    biomass,
    change,
    extrapolate,
    recapture,
    removal,
    total,
    with_empty_sites,
)
from tests import rivers

COUNTS = [12, 40, 7, 95, 33, 0, 61, 25, 18, 49]
BECK = [
    [12, 6, 3],
    [4, 3, 1],
    [25, 10, 6],
    [0, 0, 0],
    [40, 22, 9],
    [9, 5, 1],
    [18, 7, 4],
    [7, 2, 2],
]
EMPTY = [0, 0, 0]


def codes(result):
    return [note.code for note in result.notes]


def censuses(counts, level=0.95):
    return [
        Estimate(value=n, low=n, high=n, se=0, level=level, method="census", certain=n)
        for n in counts
    ]


def figures(result):
    return result.value, result.low, result.high


def test_exact_counts_give_the_textbook_mean_and_variance_in_a_gamma_interval():
    # Cochran (1977), theorem 2.2, for 10 of 200 equal units. One more site has a cv of 0.8.
    spread = (9 * np.var(COUNTS, ddof=1) + (0.8 * np.mean(COUNTS)) ** 2) / 10
    variance = 200**2 * (1 - 10 / 200) * spread / 10
    rest = 190 * np.mean(COUNTS)
    fullest = 19 * 95

    def quantile(mean, variance, share):
        return sum(COUNTS) + stats.gamma.ppf(share, mean**2 / variance, scale=variance / mean)

    low = quantile(rest, variance, 0.025)
    high = quantile(rest + fullest, variance + fullest**2, 0.975)
    found = extrapolate(censuses(COUNTS), [50] * 10, 10_000)
    assert figures(found) == pytest.approx((6800, math.floor(low), math.ceil(high)))
    assert (found.certain, codes(found)) == (340, ["fair-sample"])


def test_unequal_sites_give_their_fish_over_their_size():
    assert extrapolate(censuses([10, 50, 30]), [20, 100, 80], 1000).value == pytest.approx(450)


def test_strata_are_estimated_apart_and_added():
    sites = censuses([50, 60, 55, 45, 2, 3, 1, 2])
    strata = pd.Series(["pool"] * 4 + ["riffle"] * 4)
    wholes = pd.Series({"riffle": 9000, "pool": 1000})
    found = extrapolate(sites, np.full(8, 100), wholes, strata=strata)
    assert found.value == pytest.approx(210 * 2.5 + 8 * 22.5)
    assert found.high < extrapolate(sites, [100] * 8, 10_000).value


def test_sites_that_are_the_whole_give_their_total():
    sites = removal.pooled(BECK).sites
    found = extrapolate(sites, [0.1] * 8, 0.8)
    assert (figures(found), codes(found)) == (figures(total(sites)), [])


def test_a_pools_shared_error_is_kept_when_its_sites_are_split_into_strata():
    sites = removal.pooled([[50, 30, 20]] * 12, falling=True).sites
    strata = list("abc") * 4
    found = extrapolate(sites, [1] * 12, dict.fromkeys("abc", 4), strata=strata)
    assert figures(found) == pytest.approx(figures(total(sites)), rel=0.03)


def test_a_pools_shared_error_is_kept_when_each_site_is_a_total_of_classes():
    classes = removal.pooled([[50, 30, 20]] * 12, falling=True).sites
    sites = [total(classes[index : index + 2]) for index in range(0, 12, 2)]
    assert figures(extrapolate(sites, [1] * 6, 6)) == figures(total(classes))


@pytest.mark.parametrize("patchiness", rivers.PATCHINESS)
def test_it_holds_the_truth_of_simulated_rivers(patchiness):
    rng = np.random.default_rng(0)
    held = []
    for _ in range(200):
        river = rivers.river(rng, patchiness)
        fish = rng.poisson(river.expected)
        found = extrapolate(censuses(fish[:12]), river.lengths[:12], river.lengths.sum())
        held.append(found.low <= fish.sum() <= found.high)
    assert np.mean(held) >= 0.92


@pytest.mark.parametrize(
    ("sizes", "whole", "strata", "message"),
    [
        ([100] * 4, 300, None, "whole is 300, but the sites alone come to 400"),
        ([100] * 4, {"a": 900, "b": 150}, "aabb", "stratum “b” is 150, but the sites alone come"),
        ([100] * 4, {"a": 900, "b": 500}, "aaaa", "stratum “b” is 500, but no site lies in it"),
        ([100] * 4, {"a": 900, "b": 500}, "aaab", "stratum “b” is 500, but one site cannot show"),
        ([100] * 4, {"a": 900}, "aaac", "strata, item 4 is 'c', but the whole gives no size"),
        ([100] * 4, 900, "aabb", "with strata it must give the size of each"),
        ([100] * 4, {"a": 900}, None, "strata is missing"),
        ([100] * 3, 900, None, "sizes is 3 long, but each of the 4 sites"),
        ([100, 0, 100, 100], 900, None, "sizes, item 2 is 0"),
        ([100] * 4, math.inf, None, "it must be finite"),
    ],
)
def test_an_impossible_design_is_refused(sizes, whole, strata, message):
    with pytest.raises(InputError, match=message):
        extrapolate(censuses([5, 9, 2, 7]), sizes, whole, strata=strata and list(strata))


def test_a_single_site_is_refused():
    with pytest.raises(InputError, match="one site cannot show how much the rest of it differs"):
        extrapolate([removal.estimate([90, 60, 40])], [100], 60_000)


def test_a_site_with_no_upper_limit_leaves_only_a_lower_limit():
    sites = [*censuses(COUNTS), recapture.estimate(20, 30, 0)]
    found = extrapolate(sites, [1] * 11, 200, names=[*"abcdefghij", "Mill"])
    assert (found.value, found.high) == (None, math.inf)
    assert found.low > found.certain
    assert "because Mill has none" in found.notes[0].text


def test_finding_nothing_sets_no_upper_limit():
    for sites in (censuses([0] * 9), [removal.estimate(EMPTY)] * 9):
        found = extrapolate(sites, [1] * 9, 200)
        assert (figures(found), codes(found)[0]) == ((None, 0, math.inf), "none-found")


def test_an_empty_site_counts_as_none_beside_others_that_caught_some():
    sites = removal.estimate_many([[90, 40, 20], EMPTY, [60, 31, 14]])
    found = extrapolate(sites, [1] * 3, 30)
    assert found.value == pytest.approx(10 * (sites[0].value + sites[2].value))
    assert math.isfinite(found.high)
    assert codes(found) == ["taken-as-empty", "few-sites", "fair-sample"]


def test_biomass_is_scaled_up_as_a_weight():
    masses = [biomass(site, [0.25] * 4) for site in removal.pooled(BECK[4:]).sites]
    found = extrapolate(masses, [1] * 4, 40)
    assert found.weighed
    assert found.value == pytest.approx(10 * total(masses).value)


def test_a_copy_can_be_worked_out_at_another_level():
    sites = removal.pooled(BECK).sites
    twin = pickle.loads(pickle.dumps(extrapolate(sites, [1] * 8, 90)))
    assert figures(total([twin], level=0.8)) == figures(extrapolate(sites, [1] * 8, 90, level=0.8))


def test_an_empty_sites_limit_is_the_most_that_could_all_escape():
    # The others show that a pass takes over half, so half is believed, and the rate is halved.
    _, site = with_empty_sites(removal.estimate_many([[90, 9, 1], EMPTY]))
    escapes = 0.5 ** (3 / 2)
    assert escapes**site.high >= 0.025 > escapes ** (site.high + 1)
    assert (site.value, site.low, codes(site)) == (0, 0, ["taken-as-empty"])


def test_less_effort_at_an_empty_site_leaves_room_for_more():
    like = [removal.estimate([90, 40, 20], [600] * 3)]
    sites = [removal.estimate(EMPTY, [600] * 3), removal.estimate([0], [600])]
    sites.append(removal.estimate(EMPTY, [6] * 3))
    usual, one_pass, brief = (site.high for site in with_empty_sites(sites, like=like))
    assert usual < one_pass < brief


def test_with_no_catchability_to_go_on_an_empty_site_is_left_as_it_is():
    sites = [removal.estimate(EMPTY), removal.estimate([10, 12, 15]), recapture.estimate(9, 9, 3)]
    assert with_empty_sites(sites) == sites


@pytest.mark.parametrize("catches", [[90, 60, 40], [63, 63, 64]])
def test_nothing_caught_after_many_is_a_fall(catches):
    many, none = removal.estimate(catches), removal.estimate(EMPTY)
    # Clopper and Pearson's limit for 0 of 190, as odds, and doubled for half the catchability.
    share = stats.binomtest(0, 190).proportion_ci().high
    fall = change.between(many, none)
    assert (fall.direction, fall.ratio, fall.low) == ("down", 0, 0)
    assert fall.high == pytest.approx(2 * share / (1 - share))
    assert change.between(none, many).low == pytest.approx(1 / fall.high)


def test_nothing_caught_after_a_few_cannot_tell():
    assert change.between(removal.estimate([2, 1, 0]), removal.estimate(EMPTY)).direction is None


def test_a_trend_does_not_rise_into_an_empty_year():
    years = [[20, 9, 4], [40, 19, 9], [80, 41, 20], [160, 79, 41], EMPTY]
    assert change.trend(range(5), removal.estimate_many(years)).direction != "up"


def test_pairs_show_a_change_that_two_totals_cannot():
    before, after = censuses(10 * np.array(COUNTS)), censuses(6 * np.array(COUNTS))
    found = change.paired(before, after, [1] * 10, 200)
    assert (found.ratio, found.direction) == (pytest.approx(0.6), "down")
    totals = (extrapolate(sites, [1] * 10, 200) for sites in (before, after))
    assert change.between(*totals).direction is None


def test_with_many_sites_pairs_give_about_the_ratio_estimators_interval():
    rng = np.random.default_rng(0)
    before = rng.poisson(100 * rng.lognormal(0, 0.3, 2000))
    after = rng.poisson(before * rng.lognormal(-0.2, 0.3, 2000))
    # Cochran (1977), section 6.4.
    ratio = after.sum() / before.sum()
    error = np.sqrt((1 - 0.2) * np.var(after - ratio * before, ddof=1) / 2000) / before.mean()
    found = change.paired(censuses(before), censuses(after), [1] * 2000, 10_000)
    assert found.ratio == pytest.approx(ratio)
    assert found.high - found.low == pytest.approx(2 * 1.96 * error, rel=0.1)


def test_pairs_that_are_the_whole_river_change_as_their_totals_do():
    before, after = removal.pooled(BECK).sites, removal.pooled([*BECK[:4]] * 2).sites
    found = change.paired(before, after, [1] * 8, 8)
    expected = change.between(total(before), total(after))
    assert (found.ratio, found.low, found.high) == pytest.approx(
        (expected.ratio, expected.low, expected.high)
    )


def test_a_loss_at_every_site_is_a_fall_but_not_a_certain_loss_of_all():
    before = removal.estimate_many([[20 + 4 * n, 10 + 2 * n, 5 + n] for n in range(12)])
    found = change.paired(before, [removal.estimate(EMPTY)] * 12, [1] * 12, 600)
    assert (found.direction, found.ratio, found.low) == ("down", 0, 0)
    # Of 12 fair sites, all would be among the lost three quarters 3% of the time.
    assert found.high > 0.25


def test_sites_without_pairs_are_refused():
    with pytest.raises(InputError, match="after is 2 long, but each of the 3 sites"):
        change.paired(censuses([1, 2, 3]), censuses([1, 2]), [1] * 3, 90)


series = st.sampled_from([EMPTY, [1, 0, 0], [5], [3, 4, 5], [34, 13, 6], [9, 8, 6], [10**9, 10**8]])
sizes = st.sampled_from([1e-6, 1, 1, 3, 1e9])


@given(
    st.lists(st.tuples(series, series, sizes), min_size=2, max_size=9),
    st.sampled_from([1, 1.001, 30, 1e5]),
    st.booleans(),
)
def test_intervals_are_in_order_and_nest(sites, expansion, stratified):
    first, second, lengths = zip(*sites, strict=True)
    before, after = removal.estimate_many(first), removal.estimate_many(second)
    design = {"sizes": lengths, "whole": expansion * sum(lengths)}
    if stratified and len(sites) > 3:
        design["strata"] = [index < 2 for index in range(len(sites))]
        design["whole"] = {True: 2 * sum(lengths[:2]), False: expansion * sum(lengths[2:])}

    usual, wide = (extrapolate(before, **design, level=level) for level in (0.8, 0.99))
    assert usual.certain <= wide.low <= usual.low <= usual.high <= wide.high
    assert usual.value is None or usual.low <= usual.value <= usual.high

    usual, wide = (change.paired(before, after, **design, level=level) for level in (0.8, 0.99))
    assert 0 <= wide.low <= usual.low <= usual.high <= wide.high
    assert usual.ratio is None or usual.low <= usual.ratio <= usual.high
