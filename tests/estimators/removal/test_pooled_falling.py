"""Expected values are from brute force on a plain grid, or are the truth of a simulation."""

import copy
import dataclasses
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import special, stats

from estimators import InputError, biomass, change, removal, total
from tests.simulated import FALLING_WORLDS, falling_season
from tests.strategies import cases, wild_removals

CATCHES = [
    (32, 11, 7),
    (14, 8, 3),
    (45, 20, 9),
    (17, 6, 4),
    (23, 9),
    (40, 15, 12),
    (19,),
    (9, 5, 1),
]
TAGS = {
    "tagged": [30, None, 40, None, None, None, 25, None],
    "recaptured": [(16, 4, 2), None, (21, 6, 3), None, None, None, (12,), None],
}
# The model's own fall, with c = 0.4: a second pass is 2/7 less likely to catch a fish.
SMOOTH_FALL = (0.5, 0.5 / 1.4, 0.5 / 1.8)


def codes(found):
    return [note.code for note in found.notes]


def figures(found):
    return found.value, found.low, found.high


def season(seed=0, shares=SMOOTH_FALL, **settings):
    return falling_season(np.random.default_rng(seed), shares, **settings)


def brute_force(efforts, tagged, recaptured):
    """The chance of each number never seen, at each site and in all, and of each fall.

    Those numbers are carried as generating functions, on a circle small enough to damp their tails.
    """
    odds, radius, size = np.linspace(-7, 3, 126), 0.996, 2048
    z = radius * np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)
    mu, sigma = np.meshgrid(np.linspace(-5.5, 1.5, 47), np.linspace(0.1, 1.5, 8))
    normals = special.softmax(stats.norm.logpdf(odds, mu.reshape(-1, 1), sigma.reshape(-1, 1)), 1)
    hyperprior = (stats.norm.pdf(mu, 0, 1.5) * stats.norm.pdf(sigma, 0, 0.5)).ravel()
    falls = np.append(0, np.arange(0.04, 1.6, 0.08))
    fall_priors = np.append(0.3, 0.7 * 0.08 * stats.halfnorm.pdf(falls[1:], scale=0.45))
    generating, by_fall = 0, []
    for fall, fall_prior in zip(falls, fall_priors, strict=True):
        weights, unseen = fall_prior * hyperprior, []
        for catches, out, back in zip(CATCHES, tagged, recaptured, strict=True):
            spent = np.array(efforts[: len(catches)])
            hits = np.outer(special.expit(odds), spent / (1 + fall * (np.cumsum(spent) - spent)))
            shares = hits * np.cumprod(1 - hits, axis=1) / (1 - hits)
            caught = shares.sum(axis=1, keepdims=True)
            untagged = np.subtract(catches, back or 0)
            likelihood = stats.multinomial.pmf(untagged, untagged.sum(), shares / caught)
            if out:
                fates = np.hstack([shares, 1 - caught])
                likelihood *= stats.multinomial.pmf([*back, out - sum(back)], out, fates)
            given_odds = normals * likelihood
            weights = weights * given_odds.sum(axis=1)
            given_odds /= given_odds.sum(axis=1, keepdims=True)
            negative_binomial = (caught / (1 - (1 - caught) * z)) ** untagged.sum()
            # As pairs of reals, which is several times quicker.
            unseen.append((given_odds @ negative_binomial.view(float)).view(complex))
        generating += np.array([weights @ each for each in (*unseen, math.prod(unseen))])
        by_fall.append(weights.sum())
    chances = np.fft.irfft(generating) / radius ** np.arange(size) / sum(by_fall)
    return chances, falls, np.array(by_fall) / sum(by_fall)


def quantiles(chances, probabilities):
    return np.searchsorted(np.cumsum(chances), probabilities)


@pytest.mark.parametrize("efforts", [(1, 1, 1), (1, 0.7, 0.9)])
def test_a_season_with_tags_agrees_with_brute_force(efforts):
    found = removal.pooled(CATCHES, [efforts[: len(each)] for each in CATCHES], **TAGS)
    chances, falls, by_fall = brute_force(efforts, **TAGS)
    for got, each in zip((*found.sites, found.total), chances, strict=True):
        median, low, high = got.certain + quantiles(each, [0.5, 0.025, 0.975])
        assert (got.value, got.high) == pytest.approx((median, high), abs=1, rel=0.02)
        assert got.low <= low + 1
    # Each fall but the first is in the middle of a cell.
    fall = np.interp(0.5, np.cumsum(by_fall), np.append(0, falls[1:] + 0.04))
    assert found.fall.value == pytest.approx(fall / (1 + fall), abs=0.01)
    # Each tagged fish is certain, whether or not it came back.
    assert found.sites[0].certain == 30 + (50 - 22)


def test_a_season_without_tags_agrees_with_brute_force_above_the_steady_lower_limits():
    found, steady = removal.pooled(CATCHES, falling=True), removal.pooled(CATCHES)
    chances, _, _ = brute_force((1, 1, 1), [None] * 8, [None] * 8)
    rows = zip((*found.sites, found.total), (*steady.sites, steady.total), chances, strict=True)
    for got, if_steady, each in rows:
        median, high = got.certain + quantiles(each, [0.5, 0.975])
        assert got.value == pytest.approx(median, abs=1, rel=0.02)
        assert got.high == pytest.approx(high, rel=0.05)
        assert got.low == if_steady.low
    assert total(found.sites[2:5]).low == total(steady.sites[2:5]).low


def test_tags_at_a_few_sites_sharpen_the_others():
    _, arguments = season(tagged_sites=4, tags=100, shares=FALLING_WORLDS["Meyer"])
    tagged = removal.pooled(**arguments)
    untagged = removal.pooled(arguments["catches"], falling=True)
    with_tags, without = (total(found.sites[4:]) for found in (tagged, untagged))
    assert with_tags.high - with_tags.low < (without.high - without.low) / 2
    assert "fall-not-measured" in codes(untagged)
    assert "fall-not-measured" not in codes(tagged)


def test_tags_calibrate_a_season_of_single_passes():
    found = removal.pooled(
        [[100]] * 8, tagged=[200] * 4 + [None] * 4, recaptured=[[50]] * 4 + [None] * 4
    )
    assert found.pass_chance.value == pytest.approx(0.25, abs=0.01)
    assert found.sites[-1].value == pytest.approx(400, rel=0.03)
    assert ["calibrated" in codes(site) for site in found.sites] == [False] * 4 + [True] * 4


def test_tags_show_a_catchability_where_catches_fall_too_little():
    level_catches = [(10, 10, 10)] * 8
    assert codes(removal.pooled(level_catches, falling=True)) == ["too-little-depletion"]
    found = removal.pooled(
        level_catches, tagged=[30] * 3 + [None] * 5, recaptured=[(3, 3, 2)] * 3 + [None] * 5
    )
    # 8 of 30 came back, so 30 caught stand for 112.
    assert found.sites[-1].low < 112 < found.sites[-1].high < 400


@pytest.mark.parametrize(("sites", "median"), [(20, 1e4), (20, 1e8), (300, 60)])
def test_the_nodes_follow_a_narrow_posterior_of_the_fall(sites, median):
    truths, arguments = season(sites=sites, median=median, tagged_sites=sites, tags=int(median / 2))
    found = removal.pooled(**arguments, level=0.999)
    assert found.fall.low < 2 / 7 < found.fall.high < found.fall.low + 20 / math.sqrt(truths.sum())
    assert found.total.low < truths.sum() < found.total.high < 1.1 * found.total.low
    assert codes(found) == ["fall-allowed-for"]


def test_two_passes_leave_the_fall_to_its_prior_however_large_the_catches():
    found = removal.pooled([(800_000, 400_000)] * 12, falling=True)
    assert found.fall.low == 0
    assert found.fall.value < 0.4 < found.fall.high
    assert codes(found) == ["fall-not-measured"]


def test_the_chance_quoted_is_that_of_the_first_pass():
    _, arguments = season(median=5000, spread=0, tagged_sites=20, tags=500)
    found = removal.pooled(**arguments, efforts=[600] * 3)
    assert found.pass_chance.value == pytest.approx(0.5, abs=0.01)
    assert found.sites[0].pass_chance.value == pytest.approx(0.5, abs=0.02)
    assert found.catchability == pytest.approx(0.5 / 600, rel=0.02)


def test_a_fall_that_is_allowed_for_leaves_no_doubt_on_the_total():
    catches = [(2900, 777, 397)] * 8  # Meyer and High's shares of 5,000.
    allowed, steady = removal.pooled(catches, falling=True), removal.pooled(catches)
    assert "fall-allowed-for" in codes(allowed)
    assert "doubtful-parts" not in codes(allowed.total)
    assert "catchability-falls" in codes(steady)
    assert "doubtful-parts" in codes(steady.total)
    assert steady.fall is None


def test_tags_show_a_fall_that_two_passes_cannot():
    _, arguments = season(shares=(0.58, 0.3), median=200, tagged_sites=6, tags=60)
    assert "fall-allowed-for" in codes(removal.pooled(**arguments))
    assert "fall-allowed-for" not in codes(removal.pooled(arguments["catches"], falling=True))


@pytest.mark.parametrize(("ease", "words"), [(0.4, "too high"), (1.5, "too low"), (1, None)])
def test_tagged_fish_unlike_the_rest_are_noted(ease, words):
    _, arguments = season(shares=(0.4,) * 3, median=300, tagged_sites=20, tagged_ease=ease)
    found = removal.pooled(**arguments)
    texts = [note.text for note in found.notes if note.code == "tags-unlike-untagged"]
    assert [words in text for text in texts] == ([True] if words else [])


def test_tags_that_were_never_looked_for_make_the_total_doubtful():
    _, arguments = season(tagged_sites=4)
    found = removal.pooled(**arguments | {"recaptured": np.zeros((20, 3))})
    assert "prior-conflict" in codes(found)
    assert "doubtful-parts" in codes(found.total)


def test_tags_that_large_catches_outweigh_are_noted():
    # These catches fall just as if steady, and leave an eighth. A third of the tags stay out.
    catches = [(80_000, 40_000, 20_000)] * 8
    found = removal.pooled(catches, tagged=[30] * 8, recaptured=[(11, 6, 3)] * 8)
    assert {"poor-fit", "fall-shape-assumed"} <= set(codes(found))
    # By the tags alone, two thirds were caught.
    by_tags = 8 * 140_000 * 3 / 2
    assert found.total.value < by_tags < found.total.high
    assert found.sites[0].high > by_tags / 8
    narrower = total(found.sites, level=0.5)
    assert found.total.low <= narrower.low <= narrower.high <= found.total.high


def test_a_fall_of_another_shape_is_noted():
    _, arguments = season(shares=FALLING_WORLDS["Late fright"])
    assert "poor-fit" in codes(removal.pooled(**arguments))


@pytest.mark.parametrize("odd", [(100, 200, 300), (1000, 950, 900), (1000, 100, 90), (500, 9, 300)])
def test_a_site_of_another_kind_stands_alone_and_moves_no_other(odd):
    _, arguments = season()
    *others, last = removal.pooled([*arguments["catches"], odd], falling=True).sites
    assert codes(last)[0] == "odd-site"
    assert (last.method, figures(last)) == ("falling", figures(removal.falling(odd)))
    assert list(map(figures, others)) == list(map(figures, removal.pooled(**arguments).sites))


def test_a_site_that_stands_alone_keeps_its_tags():
    found = removal.pooled([(90, 60, 40), (9, 4)], tagged=[30, None], recaptured=[(17, 5, 2), None])
    alone = removal.falling((90, 60, 40), tagged=30, recaptured=(17, 5, 2))
    assert codes(found) == ["too-few-sites"]
    assert figures(found.sites[0]) == figures(alone)


@pytest.mark.parametrize("arguments", [{"falling": True}, TAGS])
def test_sites_work_as_parts_at_any_level_and_after_a_pickle(arguments):
    found = removal.pooled(CATCHES, **arguments)
    narrower = removal.pooled(CATCHES, **arguments, level=0.8)
    for sites in (found.sites, pickle.loads(pickle.dumps(found)).sites, copy.deepcopy(found.sites)):
        assert sites == found.sites
        assert figures(total(sites)) == figures(found.total)
        assert figures(total(sites, level=0.8)) == figures(narrower.total)
        assert figures(total(sites[1:2], level=0.8)) == figures(narrower.sites[1])
    weight = total([biomass(site, [10, 10, 10]) for site in found.sites])
    assert weight.value == pytest.approx(10 * found.total.value)
    ratio = change.between(found.sites[2], found.sites[1]).ratio
    assert ratio == pytest.approx(found.sites[1].value / found.sites[2].value)


def test_pools_of_other_models_or_tags_are_other_pools():
    other_tags = TAGS | {"tagged": [31, *TAGS["tagged"][1:]]}
    pools = [removal.pooled(CATCHES, **each) for each in ({}, {"falling": True}, TAGS, other_tags)]
    sites = [pool.sites[3] for pool in pools]
    independent = [dataclasses.replace(site, _origin=None) for site in sites]
    assert figures(total(sites)) == figures(total(independent))


def test_blanks_in_tables_mean_no_tags():
    def table(rows):
        return pd.DataFrame([(*(row or ()), None, None, None)[:3] for row in rows])

    expected = removal.pooled(CATCHES, **TAGS)
    tagged, recaptured = pd.Series(TAGS["tagged"]), table(TAGS["recaptured"])
    for convert in (lambda x: x, lambda x: x.astype("Int64"), lambda x: x.fillna(0)):
        tags = {"tagged": convert(tagged), "recaptured": convert(recaptured)}
        assert removal.pooled(table(CATCHES), **tags) == expected
    no_tags = removal.pooled(CATCHES, tagged=[math.nan] * 8, recaptured=[pd.NA] * 8)
    assert no_tags == removal.pooled(CATCHES, falling=True)


@pytest.mark.parametrize(
    ("tagged", "recaptured", "message"),
    [
        ([None, 9], [None, (3, 6)], "recaptured, site 2, item 2 is 6, but pass 2 caught only 5"),
        ([None, 9], [None, (8, 2)], "recaptured, site 2, item 2 .* left for pass 2"),
        ([None, 9], [None, (3, None)], "recaptured, site 2, item 2 is missing"),
        ([None, 9], [None, (3, 1, 1)], "recaptured, site 2 is 3 items long"),
        ([None, 9], None, "recaptured, site 2 is missing"),
        (None, [(1, 1), None], "tagged, site 1 is missing"),
        ([-1, None], [(0, 0), None], "tagged, site 1 is -1"),
        ([9], [(1, 1)], "each of the 2 sites needs its own"),
        (9, [(1, 1), None], "tagged is 9, but it must be a list"),
    ],
)
def test_bad_tags_are_named(tagged, recaptured, message):
    with pytest.raises(InputError, match=message):
        removal.pooled([(9, 4), (12, 5)], tagged=tagged, recaptured=recaptured)


@cases(15)
@given(st.lists(wild_removals(), max_size=4), st.booleans(), st.data())
def test_any_season_gives_limits_in_order_that_nest(wild, with_usual, data):
    rows = wild + [(each, None) for each in CATCHES[: 8 if with_usual else 1]]
    catches, efforts = zip(*rows, strict=True)
    shares = [data.draw(st.sampled_from([0, 0, 0.3, 1])) for _ in rows]
    back = [[int(share * x) for x in row] for share, row in zip(shares, catches, strict=True)]
    tagged = [sum(row) + data.draw(st.sampled_from([0, 5])) for row in back]
    assume(max(tagged) <= 10**9)
    found = removal.pooled(catches, efforts, tagged=tagged, recaptured=back, level=0.8)
    for each in (*found.sites, found.total):
        assert 0 <= each.certain <= each.low <= each.high
        if each.method == "pooled":
            wider = total([each], level=0.99)
            assert wider.low <= each.low <= each.value <= each.high <= wider.high < math.inf
