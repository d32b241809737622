"""Expected values are from brute force on a plain grid."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from estimators import InputError, removal, total
from tests.simulated import removal_sites
from tests.strategies import cases, wild_removals

CATCHES = [
    (12, 6, 3),
    (4, 3, 3),
    (25, 10, 6),
    (7, 2, 2),
    (3, 4, 1),
    (40, 22, 9),
    (9, 5, 1),
    (2, 0, 1),
]


def codes(found):
    return [note.code for note in found.notes]


def figures(found):
    return found.value, found.low, found.high


def brute_force(season, efforts, doubtful=None):
    """The chance of each number never caught, at each site and in all."""
    odds, left = np.linspace(-4, 4, 161), np.arange(256 if doubtful is None else 1024)
    mu, sigma = np.meshgrid(np.linspace(-2.5, 2.5, 41), np.linspace(0.06, 1.98, 17))
    normals = special.softmax(stats.norm.logpdf(odds, mu.reshape(-1, 1), sigma.reshape(-1, 1)), 1)
    sd = np.hypot(sigma, 1).reshape(-1, 1)
    heavy = 0.95 * normals + 0.05 * special.softmax(
        stats.norm.logpdf(odds, mu.reshape(-1, 1), sd), 1
    )
    weights, unseen = (stats.norm.pdf(mu, 0, 1.5) * stats.norm.pdf(sigma, 0, 0.5)).ravel(), []
    for catches in season:
        hits = np.outer(special.expit(odds), efforts[: len(catches)])
        shares = hits * np.cumprod(1 - hits, axis=1) / (1 - hits)
        caught = shares.sum(axis=1, keepdims=True)
        prior = heavy if catches == doubtful else normals
        given_odds = prior * ((shares / caught) ** np.array(catches)).prod(axis=1)
        weights = weights * given_odds.sum(axis=1)
        weights /= weights.sum()
        given_odds /= given_odds.sum(axis=1, keepdims=True)
        unseen.append(given_odds @ stats.nbinom.pmf(left, sum(catches), caught))
    together = np.fft.irfft(np.prod([np.fft.rfft(each, 4096) for each in unseen], axis=0))
    return [weights @ each for each in unseen], weights @ together


def test_a_season_agrees_with_brute_force_to_one_animal():
    sites, _ = brute_force(CATCHES, np.ones(3))
    for site, chances in zip(removal.pooled(CATCHES).sites, sites, strict=True):
        expected = site.certain + np.searchsorted(np.cumsum(chances), [0.5, 0.025, 0.975])
        assert figures(site) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("efforts", [(1, 1, 1), (1, 0.6, 0.9)])
def test_sites_and_their_total_agree_with_brute_force(efforts):
    season = [*CATCHES[:6], (18,), (20, 8)]
    found = removal.pooled(season, [efforts[: len(each)] for each in season])
    sites, together = brute_force(season, np.array(efforts))
    for got, chances in zip((*found.sites, found.total), (*sites, together), strict=True):
        expected = got.certain + np.searchsorted(np.cumsum(chances), [0.5, 0.025, 0.975])
        assert figures(got) == pytest.approx(expected, abs=1, rel=0.02)


def test_a_total_is_wider_than_independent_sites_would_make_it():
    found = removal.pooled(removal_sites(np.random.default_rng(0), 40, 60, 0.4, 0)[1])
    apart = math.hypot(*(each.value - each.low for each in found.sites))
    assert found.total.value - found.total.low > 1.2 * apart
    assert figures(total(found.sites)) == figures(found.total)
    assert figures(total(found.sites[:1])) == figures(found.sites[0])


@pytest.mark.parametrize("odd", [(100, 95, 90), (10, 12, 15), (200, 5, 0), (10, 60, 2)])
def test_an_odd_site_stands_alone_and_moves_no_other(odd):
    *others, last = removal.pooled([*CATCHES, odd]).sites
    assert codes(last)[0] == "odd-site"
    assert figures(last) == pytest.approx(figures(removal.estimate(odd)))
    assert list(map(figures, others)) == list(map(figures, removal.pooled(CATCHES).sites))


# The first has an outlying catchability, and the second fits no steady fall.
@pytest.mark.parametrize("unlucky", [(16, 13, 13), (36, 4, 14)])
def test_an_unlucky_site_stays_in_the_pool_with_a_heavier_tail(unlucky):
    season = [(34, 15, 7)] * 19 + [unlucky]
    found = removal.pooled(season)
    sites, together = brute_force(season, np.ones(3), doubtful=unlucky)
    assert (found.sites[-1].method, codes(found.sites[-1])[0]) == ("pooled", "unusual-site")
    for got, chances in ((found.sites[-1], sites[-1]), (found.total, together)):
        expected = got.certain + np.searchsorted(np.cumsum(chances), [0.5, 0.025, 0.975])
        assert figures(got) == pytest.approx(expected, abs=1, rel=0.03)


def test_a_site_with_no_upper_limit_is_named_in_the_total():
    found = removal.pooled([*CATCHES, (100, 95, 90)]).total
    assert found.high == math.inf
    assert "site 9" in found.notes[0].text


def test_an_empty_site_gets_the_most_that_could_all_escape():
    found = removal.pooled([(800, 400, 200)] * 12 + [(0,), (0, 0, 0)])
    # Half escape one pass: 0.5^5 is 3% and 0.5^6 is 1.6%. An eighth escape three.
    assert [figures(each) for each in found.sites[-2:]] == [(0, 0, 5), (0, 0, 1)]
    assert found.catchability == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize(
    ("season", "code"),
    [
        ([(12, 6, 3)], "too-few-sites"),
        ([(12, 6, 3), (4, 3, 3), (9,), (0, 0, 0)], "too-few-sites"),
        ([(9,), (12,), (5,), (30,)], "too-few-sites"),
        ([(5, 5, 5), (4, 3, 4), (9, 8, 8), (2, 3, 1)], "too-little-depletion"),
    ],
)
def test_with_little_to_share_each_site_stands_alone(season, code):
    found = removal.pooled(season)
    assert (codes(found), found.catchability) == ([code], None)
    for site, catches in zip(found.sites, season, strict=True):
        assert figures(site) == pytest.approx(figures(removal.estimate(catches)))


def test_the_unit_of_effort_changes_only_the_catchability():
    plain, seconds = removal.pooled(CATCHES), removal.pooled(CATCHES, [600, 600, 600])
    assert list(map(figures, plain.sites)) == list(map(figures, seconds.sites))
    assert seconds.catchability * 600 == pytest.approx(plain.catchability)


@pytest.mark.parametrize("catches_more", [True, False])
def test_the_data_say_whether_more_effort_catches_more(catches_more):
    efforts = np.outer(np.tile([0.6, 1.4], 10), np.ones(3))
    _, catches = removal_sites(
        np.random.default_rng(1), 20, 300, 0.5, 0, efforts=efforts if catches_more else (1, 1, 1)
    )
    lone = removal.pooled([*catches, [70]], [*efforts, [1.4]]).sites[-1]
    assert lone.value == pytest.approx(100 if catches_more else 140, rel=0.06)


def test_a_catchability_that_falls_pass_by_pass_is_noted():
    for fading, noted in ((0.5, True), (1, False)):
        catches = removal_sites(np.random.default_rng(0), 200, 100, 0.6, 0.3, fading=fading)[1]
        assert ("catchability-falls" in codes(removal.pooled(catches))) == noted


def test_a_table_may_end_its_rows_in_blanks():
    ragged = [*CATCHES, (9,), (14, 5)]
    padded = [(*row, None, None)[:3] for row in ragged]
    assert removal.pooled(pd.DataFrame(padded)).sites == removal.pooled(ragged).sites
    assert pickle.loads(pickle.dumps(removal.pooled(ragged))).sites == removal.pooled(ragged).sites


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[(9, 4), (5, -1)]], "catches, site 2, item 2 is -1"),
        ([[(9, 4), (5, None, 1)]], "catches, site 2, item 2 is missing"),
        ([[9, 4, 2]], "catches, site 1 is 9, but it must be a list"),
        ([[]], "at least one item"),
        ([[(9, 4), (5, 1)], [(1, 1)]], "each of the 2 sites needs its own series"),
    ],
)
def test_a_bad_series_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        removal.pooled(*arguments)


@cases(40)
@given(st.lists(wild_removals(), max_size=5), st.booleans(), st.sampled_from([0.5, 0.95, 0.9999]))
def test_any_season_gives_limits_in_order(wild, with_usual, level):
    season = wild + [(each, None) for each in CATCHES[: 8 if with_usual else 1]]
    found = removal.pooled(*zip(*season, strict=True), level=level)
    for each in (*found.sites, found.total):
        assert 0 <= each.certain <= each.low <= each.high
        assert each.method != "pooled" or each.low <= each.value <= each.high < math.inf
    assert found.total.certain == sum(sum(catches) for catches, _ in season)
