import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError, weight
from estimators.priors import Below, Gamma, Uniform
from tests.strategies import sizes
from tests.weight_oracles import SMOLTS

PLAIN = {name: SMOLTS[name] for name in ("bulk", "subsamples", "scale_sd")}
SINGLES = [(1, grams) for grams in np.random.default_rng(1).gamma(11, 40 / 11, 60)]


def codes(**changes):
    return [note.code for note in weight.posterior(**PLAIN | {"scale_sd": 1} | changes).notes]


def test_with_no_priors_the_answer_surrounds_the_plain_ratio():
    tank = weight.posterior(**PLAIN)
    assert tank.ratio_estimate == pytest.approx(324 + 451_360 * 324 / 13_000)
    assert tank.median == pytest.approx(tank.ratio_estimate, rel=0.002)


def test_subsamples_may_be_an_array_or_a_data_frame():
    expected = weight.posterior(**PLAIN).interval()
    for table in (np.array(PLAIN["subsamples"]), pd.DataFrame(PLAIN["subsamples"])):
        assert weight.posterior(**PLAIN | {"subsamples": table}).interval() == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ["cv-prior-sets-width"]),
        ({"subsamples": SINGLES}, []),
        ({"subsamples": SINGLES, "count_prior": Gamma(12_000, 50)}, ["prior-sets-answer"]),
        ({"subsamples": SINGLES, "count_prior": Uniform(0, 11_500)}, ["prior-sets-answer"]),
        ({"subsamples": SINGLES, "count_prior": Gamma(20_000, 1000)}, ["prior-conflict"]),
        ({"subsamples": SINGLES, "mean_prior": Gamma(25, 2)}, ["prior-conflict"]),
        ({"subsamples": SINGLES, "cv_prior": Uniform(10, 15)}, ["prior-conflict"]),
        ({"subsamples": SINGLES, "bulk": 451.36}, ["small-bulk"]),
    ],
)
def test_notes_say_what_the_priors_did(changes, expected):
    assert codes(**changes) == expected


def test_a_scale_error_left_in_grams_is_pointed_out():
    assert (
        codes(bulk=451.36, subsamples=[(108, 4.2), (101, 4.3)], scale_sd=10)[0]
        == "large-scale-error"
    )


@pytest.mark.parametrize("typo", [(101, 430), (101, 43_000), (10, 4300), (151, 4300)])
def test_a_typo_is_pointed_out(typo):
    notes = weight.posterior(451_360, [(108, 4200), typo, (115, 4500)]).notes
    assert notes[0].code == "odd-subsample"
    assert "Subsample 2" in notes[0].text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bulk": 0}, "bulk is 0, but it must be more than 0"),
        ({"bulk": -5}, "bulk is -5, but it cannot be negative"),
        ({"bulk": 30}, "lighter than one animal.*kilograms mixed with grams"),
        ({"subsamples": []}, "subsamples is missing, but at least one"),
        ({"subsamples": [(10, 400), (10.5, 400)]}, "item 2's count is 10.5"),
        ({"subsamples": [(0, 400)]}, "item 1's count is 0"),
        ({"subsamples": [(10, -400)]}, "item 1's weight is -400"),
        ({"subsamples": [10, 400]}, "item 1 is 10, but it must be a count and a weight"),
        ({"subsamples": [(1, 40)] * 501}, "the most allowed is 500"),
        ({"scale_sd": -1}, "scale_sd is -1"),
        ({"family": "lognormal"}, "one of gamma, normal"),
        ({"count_prior": Uniform(0, 300)}, "count_prior .* excludes the data.*11,573"),
        ({"count_prior": Below(5000, Gamma(500, 100))}, "count_prior .* excludes the data"),
        ({"mean_prior": Gamma(0.046, 0.007)}, "mean_prior .* excludes the data.*40.1.*units"),
        ({"cv_prior": Gamma(5000, 10)}, "cv_prior"),
        ({"cv_prior": 25}, "must be one of the priors"),
    ],
)
def test_bad_input_names_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        weight.posterior(**PLAIN | changes)


def magnitudes(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


def beliefs(about):
    centre, spread = magnitudes(-1, 1).map(lambda factor: about * factor), magnitudes(-3, 0.5)
    return st.one_of(
        st.none(),
        st.builds(lambda mean, share: Gamma(mean, mean * share), centre, spread),
        st.builds(lambda low, share: Uniform(low, low * (1 + share)), centre, spread),
        st.builds(lambda high: Uniform(0, high), centre),
        st.builds(lambda mean, share: Below(2 * mean, Gamma(mean, mean * share)), centre, spread),
    )


@given(st.data())
def test_any_readings_give_an_ordered_answer_or_a_clear_refusal(data):
    rows = data.draw(
        st.lists(st.tuples(sizes(1, 10**6), magnitudes(-1, 1)), min_size=1, max_size=5)
    )
    in_bulk, counted = data.draw(magnitudes(0, 10)), sum(animals for animals, _ in rows)
    arguments = {
        "scale_sd": data.draw(st.just(0) | magnitudes(-6, 3)),
        "family": data.draw(st.sampled_from(["gamma", "normal"])),
        "count_prior": data.draw(beliefs(counted + in_bulk)),
        "mean_prior": data.draw(beliefs(1)),
        "cv_prior": data.draw(beliefs(20)),
    }
    try:
        found = weight.posterior(
            in_bulk, [(animals, animals * each) for animals, each in rows], **arguments
        )
    except InputError:
        return
    low, high = found.interval()
    assert counted < low <= found.median <= high < math.inf
    for marginal in (found.mean_weight, found.cv):
        assert np.isfinite(marginal.density).all()
        assert 0 < marginal.interval()[0] <= marginal.interval()[1]
    outlook = found.outlook(0.95)
    assert counted <= outlook.counted_for(0.02) <= found.median
