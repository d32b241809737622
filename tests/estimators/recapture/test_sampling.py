import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from estimators import InputError, recapture
from estimators.recapture._many import ManyTwoSamples
from estimators.recapture._methods import METHODS
from estimators.recapture._two_samples import DESIGNS
from tests.strategies import sizes, surveys


def distribution(total, t, design, method, size, **more):
    fixed = {"recaptured" if design.endswith("until") else "caught": size}
    return recapture.sampling_distribution(total, t, design=design, method=method, **fixed, **more)


def outcomes(total, t, design, size):
    """Each (n, k) with its chance, from SciPy's distributions."""
    if design == "release":
        return [(size, k, stats.binom.pmf(k, size, t / total)) for k in range(size + 1)]
    if design == "collect":
        return [(size, k, stats.hypergeom.pmf(k, total, t, size)) for k in range(size + 1)]
    untagged = (
        stats.nbinom(size, t / total)
        if design == "release-until"
        else stats.nhypergeom(total, total - t, size)
    )
    misses = np.arange(
        int(untagged.ppf(1 - 1e-13)) + 1 if design == "release-until" else total - t + 1
    )
    return list(zip(size + misses, [size] * len(misses), untagged.pmf(misses), strict=True))


@pytest.mark.parametrize(
    ("design", "method", "size", "formula"),
    [
        ("release-until", "petersen", 7, lambda n, k: 20 * n / k),
        ("collect-until", "mle-approx", 7, lambda n, k: 20 * n / k - 0.5),
        ("collect-until", "unbiased", 7, lambda n, k: 21 * n / k - 1),
        ("collect", "chapman", 30, lambda n, k: 21 * (n + 1) / (k + 1) - 1),
    ],
)
def test_the_tigers_match_an_independent_enumeration(design, method, size, formula):
    n, k, chances = np.transpose(outcomes(86, 20, design, size))
    mean = chances @ formula(n, k)
    sd = np.sqrt(chances @ (formula(n, k) - mean) ** 2)
    found = distribution(86, 20, design, method, size)
    assert (found.mean, found.sd, found.undefined) == pytest.approx((mean, sd, 0), abs=1e-6)


@pytest.mark.parametrize("design", ["collect", "release"])
def test_no_recapture_is_the_chance_of_no_estimate(design):
    _, _, chance = outcomes(86, 20, design, 30)[0]
    assert distribution(86, 20, design, "mle", 30).undefined == pytest.approx(chance, rel=2e-5)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(
    ("total", "t", "size", "method", "level"),
    [
        (30, 12, 5, "mle", 0.95),
        (9, 4, 4, "chapman", 0.8),
        (12, 9, 8, "petersen", 0.1),
        (2, 1, 1, "bailey", 0.95),
        (5, 5, 3, "mle-approx", 0.95),
    ],
)
def test_every_figure_matches_a_sum_over_single_estimates(design, total, t, size, method, level):
    rows = [
        (recapture.estimate(t, n, k, design=design, method=method, level=level), p)
        for n, k, p in outcomes(total, t, design, size)
        if p > 0
    ]
    values, chances = np.array([(each.value, p) for each, p in rows if each.value is not None]).T
    found = distribution(total, t, design, method, size, level=level)
    assert found.mean == pytest.approx(np.average(values, weights=chances))
    assert found.rmse == pytest.approx(np.average((values - total) ** 2, weights=chances) ** 0.5)
    assert found.undefined == pytest.approx(1 - chances.sum(), abs=1e-9)
    assert found.expected_catch == pytest.approx(
        sum(n * p for n, _, p in outcomes(total, t, design, size))
    )
    assert found.coverage == pytest.approx(
        sum(p for each, p in rows if each.low <= total <= each.high)
    )
    textbook = [(each.textbook_interval or (0, 0), p) for each, p in rows]
    assert found.textbook_coverage == pytest.approx(
        sum(p for (low, high), p in textbook if low <= total <= high)
    )


@pytest.mark.parametrize("design", ["release-until", "collect-until"])
@pytest.mark.parametrize(("t", "k"), [(1, 1), (10, 3), (25, 6)])
def test_grouped_outcomes_keep_their_digits(design, t, k):
    total = 100_000 if t > 1 else 30_000
    n, _, chances = np.array(outcomes(total, t, design, k)).T
    values = t * n / k
    found = distribution(total, t, design, "petersen", k)
    assert len(found.values) < len(values)
    assert found.mean == pytest.approx(chances @ values, rel=1e-5)
    assert found.rmse == pytest.approx((chances @ (values - total) ** 2) ** 0.5, rel=1e-5)


@given(sizes(1, 10**6), sizes(0, 10**6), st.floats(0, 1))
@example(16, 483, 1.0)
def test_nesters_formulas_match_the_sums_and_every_interval_covers(t, x, share):
    comparison = recapture.compare(t, x, max(1, round(share**4 * (t + x))))
    for pair, figures in comparison.nester.items():
        assert (comparison.results[pair].mean, comparison.results[pair].sd) == pytest.approx(
            figures, rel=1e-5, abs=1e-6
        )
    assert all(0.95 <= each.coverage <= 1 for each in comparison.results.values())


@given(surveys(1000), st.sampled_from(list(METHODS)), st.sampled_from([0.2, 0.95]))
def test_surveys_in_arrays_give_what_single_ones_do(survey, method, level):
    design, *counts = survey
    single = recapture.estimate(*counts, design=design, method=method, level=level)
    many = ManyTwoSamples.of(*np.array([counts, [9, 9, 3]]).T, DESIGNS[design]).estimates(
        METHODS[method], level
    )
    assert (many.low[0], many.high[0]) == (single.low, single.high)
    assert many.value[0] == pytest.approx(
        np.nan if single.value is None else single.value, nan_ok=True
    )


def test_a_method_with_no_formula_for_the_design_never_gives_an_estimate():
    found = distribution(86, 20, "collect", "unbiased", 30)
    assert (found.mean, found.sd, found.undefined) == (None, None, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tagged": 90, "caught": 30}, "tagged is 90, but there are not that many"),
        ({"caught": 87}, "caught is 87, but there are not that many"),
        ({}, "caught is missing"),
        (
            {"caught": 30, "recaptured": 7},
            "recaptured is 7, but the collect design sets only caught",
        ),
        ({"design": "collect-until", "recaptured": 21}, "only 20 are tagged"),
        ({"population": 1e8, "caught": 30}, "cannot be more than 10,000,000"),
    ],
)
def test_impossible_settings_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        recapture.sampling_distribution(
            **{"population": 86, "tagged": 20, "design": "collect", "method": "mle"} | arguments
        )
