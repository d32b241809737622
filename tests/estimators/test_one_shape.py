"""Every kind of survey has `estimate`, `estimate_many` and `METHODS`, and they work alike."""

import inspect
from dataclasses import replace

import numpy as np
import pytest

from estimators import (
    InputError,
    histories,
    lists,
    priors,
    recapture,
    removal,
    repeated,
    weight,
)

ROWS = ["100", "010", "001", "110", "011", "101", "111"] * 4
HEPATITIS = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
KINDS = pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (recapture, (20, 30, 7)),
        (repeated, ([16, 28, 20], [0, 4, 11])),
        (histories, (ROWS,)),
        (lists, (HEPATITIS,)),
        (removal, ([90, 60, 40],)),
        (weight, (9000, [(100, 450)])),
    ],
)


@KINDS
def test_each_method_is_taken_by_one_survey_and_by_many(kind, arguments):
    survey = arguments[0] if len(arguments) == 1 else arguments
    assert kind.estimate(*arguments).method == kind.METHODS[0]
    for method in kind.METHODS:
        one = kind.estimate(*arguments, method=method, level=0.9)
        (many,) = kind.estimate_many([survey], method=method, level=0.9)
        assert (one.method, one.level) == (many.method, many.level) == (method, 0.9)
        assert (many.value, many.low, many.high) == pytest.approx((one.value, one.low, one.high))


@KINDS
def test_an_unknown_method_is_refused(kind, arguments):
    with pytest.raises(InputError, match="method is 'guess', but it must be one of"):
        kind.estimate(*arguments, method="guess")
    with pytest.raises(InputError, match="method is 'guess', but it must be one of"):
        kind.estimate_many([], method="guess")


def test_a_method_of_histories_is_its_model():
    assert histories.estimate(ROWS, method="chao") == histories.closed(ROWS, model="chao")
    with pytest.raises(InputError, match="two names for one choice"):
        histories.estimate_many([ROWS], method="chao", model="m0")


def test_a_weight_estimate_takes_all_that_its_posterior_does():
    taken = inspect.signature(weight.estimate).parameters
    assert set(inspect.signature(weight.posterior).parameters) <= set(taken)
    settings = {
        "includes_subsamples": True,
        "scale_sd": 2,
        "family": "normal",
        "count_prior": priors.Gamma(2000, 100),
        "mean_prior": priors.Gamma(4, 1),
        "cv_prior": priors.Gamma(20, 5),
    }
    posterior = weight.posterior(9000, [(100, 450)], **settings)
    assert weight.estimate(9000, [(100, 450)], level=0.8, **settings) == posterior.estimate(0.8)


def test_independent_lists_have_no_pairs():
    independent = lists.estimate(HEPATITIS, method="independent")
    assert replace(independent, method="log-linear") == lists.estimate(HEPATITIS, pairs=[])
    assert lists.estimate(HEPATITIS, method="independent", pairs=[]) == independent
    with pytest.raises(InputError, match="lets no lists depend"):
        lists.estimate(HEPATITIS, method="independent", pairs=[(0, 1)])


def test_notes_call_lists_by_their_names():
    overlaps = {"100": 9, "010": 8, "110": 5, "001": 4}
    found = lists.estimate(overlaps, names=["clinic", "lab", "school"])
    assert "Nothing on school" in found.notes[0].text


def test_a_removal_fit_gives_what_the_functions_give():
    series, prior = ([90, 60, 40], [2, 2, 3]), priors.Uniform(0, 1000)
    fit = removal.fit(*series)
    assert fit.estimate("leslie", 0.9) == removal.estimate(*series, method="leslie", level=0.9)
    assert fit.region("bands", joint=True) == removal.region(*series, kind="bands", joint=True)
    assert fit.posterior(prior) == removal.posterior(*series, prior=prior)


def test_a_removal_fit_of_weights_has_only_the_regressions():
    fit = removal.fit([9.5, 6.1, 4.2], weighed=None)
    assert fit.estimate("leslie") == removal.estimate([9.5, 6.1, 4.2], method="leslie")
    for needs_counts in (fit.estimate, fit.region, fit.posterior):
        with pytest.raises(InputError, match="weights"):
            needs_counts()


def test_the_samples_of_histories_agree_with_counting_each_animal():
    rng = np.random.default_rng(0)
    seen, counts = rng.random((200, 5)) < 0.3, rng.integers(-2, 6, 200)
    caught, recaptured, released = np.zeros((3, 5))
    for row, count in zip(seen, counts, strict=True):
        occasions = np.flatnonzero(row)
        caught[occasions] += abs(count)
        recaptured[occasions[1:]] += abs(count)
        released[occasions if count > 0 else occasions[:-1]] += abs(count)
    assert repeated.fit_histories(seen, counts=counts) == repeated.fit(caught, recaptured, released)


@pytest.mark.parametrize("counts", [[1, 0.5], [1, np.nan], [1, np.inf], [1], [6e8, -6e8]])
def test_an_array_of_impossible_counts_is_refused(counts):
    with pytest.raises(InputError, match="counts"):
        repeated.fit_histories(["10", "11"], counts=np.array(counts))
