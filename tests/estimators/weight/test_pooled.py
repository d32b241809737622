import numpy as np
import pytest
from scipy import special, stats

from estimators import InputError, weight
from tests.simulated import tanks

TANKS = tanks(np.random.default_rng(0), 6, 0.25, 0.15)[1]
# One of these varies so much more than the rest that no Gamma prior gives it both its moments.
STRAINED_TANKS = tanks(np.random.default_rng(88), 6, 0.25, 0.4)[1]


@pytest.mark.parametrize("stock", [TANKS, STRAINED_TANKS], ids=["usual", "strained"])
def test_the_limits_agree_with_the_same_model_by_brute_force(stock):
    """With Normal sums, a tank's likelihood is the chi-square of its scatter."""
    cv = np.geomspace(0.01, 1.5, 300)
    common, tau = np.meshgrid(cv[::3], np.linspace(0.02, 1, 25))
    prior = (
        stats.gamma.pdf(100 * common, 2.25, scale=400 / 30) * common * stats.norm.pdf(tau, 0, 0.25)
    )
    normals = special.softmax(
        stats.norm.logpdf(np.log(cv), np.log(common.reshape(-1, 1)), tau.reshape(-1, 1)), axis=1
    )
    means = np.array([[each / 50 for _, each in netfuls] for _, netfuls in stock])
    scatter = 50 * ((means / means.mean(axis=1, keepdims=True) - 1) ** 2).sum(axis=1)
    likelihoods = np.exp(-scatter[:, None] / (2 * cv**2)) / cv**2
    chances = normals @ likelihoods.T
    for at, tank in enumerate(weight.pooled(stock).tanks):
        assert "not-converged" not in [note.code for note in tank.notes]
        of_cv = (prior.ravel() * np.delete(chances, at, 1).prod(axis=1)) @ normals * likelihoods[at]
        rest = stock[at][0] / means[at].mean()
        sds = cv * np.sqrt(1 / 150 + 1 / rest)
        logs = np.linspace(-0.4, 0.4, 4001)
        below = stats.norm.cdf(logs[:, None] / sds) @ of_cv / of_cv.sum()
        low, high = 150 + rest * np.exp(np.interp([0.025, 0.975], below, logs))
        assert tank.interval() == pytest.approx((low, high), abs=0.02 * (high - low))


def test_the_total_adds_the_tanks_and_is_surer_than_any():
    found = weight.pooled(TANKS)
    assert found.total.value == sum(each.mode for each in found.tanks)
    widths = [np.ptp(each.interval()) / each.mode for each in found.tanks]
    assert (found.total.high - found.total.low) / found.total.value < min(widths)


def test_a_tank_with_a_typo_stands_alone():
    slip = (300_000, [(50, 2000), (50, 2050), (50, 20_100)])
    *others, last = weight.pooled([*TANKS, slip]).tanks
    assert last.notes[0].code == "odd-tank"
    assert last.interval() == weight.posterior(*slip).interval()
    assert [e.interval() for e in others] == [e.interval() for e in weight.pooled(TANKS).tanks]


def test_one_netful_each_shares_nothing():
    found = weight.pooled([(9000, [(100, 450)])] * 3)
    assert [note.code for note in found.notes] == ["too-few-tanks"]
    assert found.tanks[0].interval() == weight.posterior(9000, [(100, 450)]).interval()


@pytest.mark.parametrize(
    ("bad", "message"),
    [((-5, [(1, 2)]), "tanks, item 2's bulk is -5"), (7, "a bulk and its subsamples")],
)
def test_a_bad_tank_is_named(bad, message):
    with pytest.raises(InputError, match=message):
        weight.pooled([TANKS[0], bad])
