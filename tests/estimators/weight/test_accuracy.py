from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from estimators import weight
from estimators.priors import Below, Gamma, Uniform
from estimators.weight import _readings
from tests import weight_oracles as oracles
from tests.strategies import sizes
from tests.weight_oracles import SMOLTS


@pytest.mark.parametrize(
    ("family", "figures", "chance", "mean_weight", "cv"),
    [
        ("gamma", (11565, 11567.2, 11111, 12029), 0.0319, 40.163, 35.56),
        ("normal", (11556, 11557.7, 11098, 12020), 0.0296, 40.197, 35.71),
    ],
)
def test_the_smolts_match_an_independent_quadrature(family, figures, chance, mean_weight, cv):
    # That quadrature is good to 3 fish, which is 0.0005 of this chance.
    tank = weight.posterior(**SMOLTS, family=family)
    assert (tank.mode, tank.mean, *tank.interval()) == pytest.approx(figures, abs=3)
    assert tank.at_least(12_000) == pytest.approx(chance, abs=0.0005)
    assert tank.mean_weight.mean == pytest.approx(mean_weight, abs=0.002)
    assert tank.cv.mean == pytest.approx(cv, abs=0.02)


@pytest.mark.parametrize(
    ("animals", "cv", "scale_sd"),
    [
        (1, 0.3, 0.01),
        (1, 0.3, 1),
        (1, 1.4, 0.3),
        (1, 1.4, 3),
        (3, 0.8, 0.5),
        (100, 0.25, 0.3),
        (100, 0.05, 20),
    ],
)
@pytest.mark.parametrize("place", [0.5, 1, 1.5])
def test_a_gamma_weight_with_scale_error_has_the_convolved_density(animals, cv, scale_sd, place):
    reading = animals * place ** (animals**-0.5)
    found = _readings.gamma(
        reading, np.array([float(animals)]), np.ones(1), np.array([cv]), scale_sd
    )
    assert np.exp(found[0]) == pytest.approx(
        oracles.gamma_plus_error(reading, animals, 1, cv, scale_sd), rel=2e-3
    )


@pytest.mark.parametrize(
    ("bulk", "subsamples", "scale_sd", "family"),
    [
        (400, [(10, 95)], 0, "gamma"),
        (480, [(1, 8), (1, 13), (1, 9.5)], 0, "gamma"),
        (400, [(5, 45), (5, 58)], 15, "normal"),
        (30, [(20, 210), (25, 240)], 2, "normal"),
    ],
)
def test_small_batches_match_a_plain_grid(bulk, subsamples, scale_sd, family):
    totals = np.arange(sum(animals for animals, _ in subsamples) + 1, 151)
    means, cvs = oracles.midpoints(4, 20, 500), oracles.midpoints(10, 50, 60)
    joint = oracles.on_a_grid(bulk, subsamples, scale_sd, family, totals, means, cvs)
    found = weight.posterior(
        bulk,
        subsamples,
        scale_sd=scale_sd,
        family=family,
        count_prior=Uniform(0, 150),
        mean_prior=Uniform(4, 20),
        cv_prior=Uniform(10, 50),
    )
    chances = joint.sum(axis=(1, 2))
    assert [found.at_least(total) for total in totals] == pytest.approx(
        chances[::-1].cumsum()[::-1], abs=5e-4
    )
    assert found.mode == totals[chances.argmax()]
    assert found.mean_weight.mean == pytest.approx(joint.sum(axis=(0, 2)) @ means, rel=1e-3)
    assert found.cv.mean == pytest.approx(joint.sum(axis=(0, 1)) @ cvs, rel=1e-3)


@st.composite
def batches(draw):
    """Readings drawn from the model, for 50 to 10^8 animals and 1 to 500 subsamples."""
    total = draw(sizes(50, 10**8))
    many = draw(sizes(1, min(500, total // 4)))
    counts = np.full(many, draw(sizes(1, min(5000, total // (2 * many)))))
    cv, rng = draw(st.floats(0.05, 0.8)), np.random.default_rng(draw(st.integers(0, 10**6)))
    # Up to five times the natural spread of a subsample.
    scale_sd = min(draw(st.sampled_from([0, 0.1, 1, 5])) * cv * counts[0] ** 0.5, counts[0] / 3)
    animals = np.append(counts, total - counts.sum())
    *weights, bulk = abs(rng.gamma(animals / cv**2, cv**2) + rng.normal(0, scale_sd, many + 1))
    # Subsamples that the scale's error has all but wiped out are refused.
    assume(sum(weights) > counts.sum() / 3)
    return {
        "bulk": bulk,
        "subsamples": list(zip(counts, weights, strict=True)),
        "scale_sd": scale_sd,
        "family": draw(st.sampled_from(["gamma", "normal"])),
        "count_prior": draw(
            st.sampled_from(
                [
                    None,
                    Gamma(total, total / 3),
                    Uniform(0, 1.02 * total),
                    Below(2 * total, Gamma(total, total / 2)),
                ]
            )
        ),
        "mean_prior": draw(st.sampled_from([None, Gamma(1.1, 0.2), Gamma(1, 0.5, low=0.98)])),
        "cv_prior": draw(st.sampled_from([None, Uniform(2, 100), Gamma(100 * cv, 5)])),
    }


@given(batches())
def test_finer_grids_move_the_limits_by_under_half_a_percent_of_the_width(batch):
    found = weight.posterior(**batch)
    low, high = weight._summarised(replace(found._model, fineness=3)).interval()
    # The limits are whole numbers, so one at a knife's edge may step to its neighbour.
    assert found.interval() == pytest.approx((low, high), abs=max(0.005 * (high - low), 1))


@pytest.mark.parametrize("unit", [1e-9, 1e-3, 1 / 28.35, 1e6])
def test_the_unit_of_weight_changes_only_the_mean_weight(unit):
    converted = SMOLTS | {
        "bulk": SMOLTS["bulk"] * unit,
        "subsamples": [(animals, grams * unit) for animals, grams in SMOLTS["subsamples"]],
        "scale_sd": 10 * unit,
        "mean_prior": Gamma(46.2 * unit, 7.51 * unit),
    }
    in_grams, found = weight.posterior(**SMOLTS), weight.posterior(**converted)
    assert found.interval() == in_grams.interval()
    assert found.mean_weight.mean == pytest.approx(in_grams.mean_weight.mean * unit)


@pytest.mark.parametrize(
    ("family", "about", "counts", "scale_sd"),
    [("gamma", 60, [1] * 8, 0), ("gamma", 5000, [30, 5, 60], 120), ("normal", 20_000, [100], 10)],
)
def test_truths_drawn_from_the_prior_fall_evenly_through_the_posterior(
    family, about, counts, scale_sd
):
    rng, places = np.random.default_rng(about), []
    beliefs = {
        "count_prior": Uniform(about // 2, about * 2),
        "mean_prior": Gamma(200, 20),
        "cv_prior": Uniform(5, 25),
    }
    for _ in range(150):
        total, mean, cv = (
            rng.integers(about // 2, about * 2 + 1),
            oracles.gamma(200, 20).rvs(random_state=rng),
            rng.uniform(5, 25),
        )
        bulk, subsamples = oracles.weigh(rng, total, counts, mean, cv, scale_sd, family)
        found = weight.posterior(bulk, subsamples, scale_sd=scale_sd, family=family, **beliefs)
        shares = [rng.uniform(found.at_least(total + 1), found.at_least(total))]
        for marginal, truth in ((found.mean_weight, mean), (found.cv, cv)):
            below = marginal.values < truth
            shares.append(np.trapezoid(marginal.density[below], marginal.values[below]))
        places.append(shares)
    assert min(stats.kstest(column, "uniform").pvalue for column in np.transpose(places)) > 0.005
    # The spread of the count's places is what a too narrow or too wide interval would change.
    assert np.std(stats.norm.ppf(np.array(places)[:, 0])) == pytest.approx(1, abs=0.15)


def test_the_outlook_matches_what_more_counting_gives():
    rng, beliefs = np.random.default_rng(4), {"cv_prior": Gamma(30, 3)}

    def tank(netfuls):
        return weight.posterior(
            *oracles.weigh(rng, 12_000, [100] * netfuls, 40, 30, 10, "gamma"),
            scale_sd=10,
            **beliefs,
        )

    outlook = tank(3).outlook(0.95)
    needed = outlook.counted_for(0.02)
    assert outlook.margin(needed) <= 0.02 < outlook.margin(needed - 1)
    for netfuls in (round(needed / 100), 30):
        margins = [tank(netfuls).outlook(0.95).today for _ in range(12)]
        assert outlook.margin(100 * netfuls) == pytest.approx(np.mean(margins), rel=0.06)
