"""A bulk that includes its subsamples."""

import numpy as np
import pytest

from estimators import InputError, weight
from estimators.priors import Uniform
from tests.weight_oracles import midpoints

EGGS = [(125, 50), (121, 48)]


def test_the_subsamples_are_not_added_again():
    whole, rest = (
        weight.posterior(1500, EGGS, includes_subsamples=True),
        weight.posterior(1402, EGGS),
    )
    assert whole.ratio_estimate == pytest.approx(1500 * 246 / 98)
    assert (whole.mode, whole.interval()) == (rest.mode, rest.interval())


@pytest.mark.parametrize(
    ("whole", "subsamples", "scale_sd"),
    [
        (1500, EGGS, 1),
        (200, EGGS, 2),
        (130, EGGS, 2),
        (300, [(20, 9), (60, 23), (150, 61), (30, 11)], 1.5),
    ],
)
def test_scale_error_matches_the_joint_normal_density_of_all_readings(whole, subsamples, scale_sd):
    counts, weights = np.array(subsamples, dtype=float).T
    counted, readings = int(counts.sum()), np.append(weights, whole)
    totals = np.arange(counted + 1, 3.5 * whole, 1 + whole // 500)
    means, chances = midpoints(0.3, 0.5, 240), np.zeros(len(totals))
    # Two readings covary by the animals that were on the scale for both.
    shared = np.zeros((len(totals), len(readings), len(readings)))
    shared[:, :-1, :-1] = np.diag(counts)
    shared[:, -1, :-1] = shared[:, :-1, -1] = counts
    shared[:, -1, -1] = totals
    sizes, axes = np.linalg.eigh(shared)
    for mean in means:
        gaps = np.einsum("tr,tra->ta", readings - mean * shared[:, -1], axes)
        for cv in midpoints(0.05, 0.15, 10):
            variances = sizes * (mean * cv) ** 2 + scale_sd**2
            chances += np.exp(-0.5 * (gaps**2 / variances + np.log(variances)).sum(axis=1))
    low, high = totals[np.searchsorted(np.cumsum(chances) / chances.sum(), [0.025, 0.975])]

    found = weight.posterior(
        whole,
        subsamples,
        includes_subsamples=True,
        scale_sd=scale_sd,
        family="normal",
        mean_prior=Uniform(0.3, 0.5),
        cv_prior=Uniform(5, 15),
    )
    assert found.interval() == pytest.approx((low, high), abs=0.05 * (high - low))


@pytest.mark.parametrize("whole", [1.5, 98, 98.1])
def test_the_whole_must_outweigh_its_subsamples(whole):
    with pytest.raises(InputError, match="heavier than its subsamples, which weigh 98,") as caught:
        weight.posterior(whole, EGGS, includes_subsamples=True)
    assert caught.value.field == "bulk"


def test_a_word_is_not_taken_for_true():
    with pytest.raises(InputError, match="True or False"):
        weight.posterior(1500, EGGS, includes_subsamples="no")
