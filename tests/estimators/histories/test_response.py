"""Animals that learn to like or shun the trap."""

import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from estimators import change, histories, total
from estimators.histories import _response
from estimators.histories._tally import Tally
from tests.known_animals import simulated


def surveys(many, *setting, **broken):
    return [histories.estimate(simulated(seed, *setting, **broken)) for seed in range(many)]


def held(estimates, truth):
    return sum(each.low <= truth <= each.high for each in estimates)


def test_shyness_is_allowed_for_when_only_the_catches_show_it():
    found = surveys(40, 400, 5, 0.3, response=-1)
    assert held(found, 400) >= 37
    assert sum(each.own_interval[0] > 400 for each in found) >= 37


def test_animals_too_shy_for_their_order_to_be_tested_are_allowed_for():
    assert held(surveys(20, 300, 5, 0.3, response=-4), 300) >= 18


def test_a_liking_is_allowed_for_when_the_animals_differ_as_well():
    fits = [histories.fit(simulated(seed, 1500, 8, 0.2, sd=1, response=1)) for seed in range(20)]
    assert held([fit.estimate() for fit in fits], 1500) >= 17
    assert sum(fit.estimate("mb").own_interval[1] < 1500 for fit in fits) >= 17


def test_the_order_of_captures_often_clears_a_fall_in_the_weather():
    fading = np.linspace(0.6, -0.6, 8)
    fits = [histories.fit(simulated(seed, 3000, 8, 0.3, shifts=fading)) for seed in range(40)]
    # By their catches alone, all would be taken for shy.
    assert sum(fit.checks.trap_shy is False for fit in fits) >= len(fits) / 3


def test_few_surveys_with_no_response_are_stretched():
    fits = [histories.fit(simulated(seed, 200, 6, 0.2)) for seed in range(400)]
    assert sum(fit.checks._may_respond for fit in fits) <= 40


def test_the_model_agrees_with_importance_sampling_over_whole_histories():
    seen = simulated(3, 150, 5, 0.25, sd=0.5, response=1)
    rows, animals = np.unique(seen, axis=0, return_counts=True)
    known = np.cumsum(rows, axis=1) - rows > 0
    rng = np.random.default_rng(0)
    draws = 60_000
    sigma = abs(rng.normal(0, 1, draws))
    mu = rng.normal(-1.7, 1.2, draws)
    response = rng.normal(1, 0.7, draws)
    log_weights = stats.norm.logpdf(mu, 0, 2.5) - stats.norm.logpdf(mu, -1.7, 1.2)
    log_weights += stats.norm.logpdf(response, 0, 1.5) - stats.norm.logpdf(response, 1, 0.7)
    z, shares = special.roots_hermitenorm(20)
    shares /= shares.sum()
    before = special.expit(mu[:, None] + sigma[:, None] * z)
    after = special.expit((mu + response)[:, None] + sigma[:, None] * z)
    ever = 1 - (1 - before) ** 5 @ shares
    for row, was_known, many in zip(rows, known, animals, strict=True):
        chance = 1
        for caught, tagged in zip(row, was_known, strict=True):
            p = after if tagged else before
            chance = chance * (p if caught else 1 - p)
        log_weights += many * np.log(chance @ shares / ever)
    picked = rng.choice(ever, 200_000, p=special.softmax(log_weights))
    expected = np.quantile(rng.negative_binomial(len(seen), picked), [0.025, 0.5, 0.975])

    found = _response.mbh(Tally.of_histories(seen, None), 0.95)
    assert [found.low, found.value, found.high] == pytest.approx(expected, rel=0.08, abs=1)


@pytest.mark.parametrize("response", [-1, 1])
def test_every_route_gives_the_stretched_interval(response):
    seen = simulated(0, 400, 8, 0.2, response=response)
    found = histories.estimate(seen)
    assert found.low <= 400 <= found.high
    assert histories.estimate_many([seen]) == [found]
    alone = total([copy.deepcopy(histories.estimate(seen, level=0.8))])
    assert (alone.low, alone.high) == (found.low, found.high)


def test_a_shared_bias_does_not_cancel_in_a_total():
    sites = surveys(20, 400, 8, 0.3, response=-1)
    together = total(sites)
    assert together.low <= 8000 <= together.high
    assert together.value == sum(each.value for each in sites) > 9000


def test_animals_that_turn_shy_are_not_taken_for_a_rise():
    before = surveys(20, 400, 8, 0.3)
    after = surveys(20, 400, 8, 0.3, response=-1.5)
    assert (
        sum(change.between(*pair).direction == "up" for pair in zip(before, after, strict=True))
        <= 1
    )


@given(
    st.integers(0, 1000),
    st.integers(20, 3000),
    st.integers(3, 14),
    st.sampled_from([0.05, 0.3, 0.9]),
    st.floats(-5, 5),
)
def test_the_interval_holds_that_of_each_model_which_it_spans(seed, size, occasions, p, response):
    seen = simulated(seed, size, occasions, p, response=response)
    fit = histories.fit(seen if len(seen) else ["000"])
    found = fit.estimate()
    assert found.certain <= found.low <= found.high
    for model in ("varied", "mb") if fit.checks._may_respond else ("varied",):
        low, high = fit.estimate(model).own_interval or (found.low, found.high)
        assert found.low <= low
        assert high <= found.high


def test_a_response_that_many_sites_show_is_allowed_for_at_the_rest():
    sites = surveys(20, 400, 8, 0.1, response=-1)
    assert 7 <= held(sites, 400) <= 16
    assert total(sites).low <= 8000 < sum(each.low for each in sites)
