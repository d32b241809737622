import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError, planning, pond, recapture, records, removal, repeated, weight
from tests.strategies import removals, surveys, wild_removals

TANK = 451_360, [(108, 4200), (101, 4300), (115, 4500)]


@given(st.lists(removals(most=5000) | wild_removals(), min_size=1, max_size=4))
def test_a_batch_of_series_gives_what_each_does_alone(many):
    together = removal.estimate_many(many)
    for found, alone in zip(together, (removal.estimate(*each) for each in many), strict=True):
        assert (found.low, found.high, [note.code for note in found.notes]) == (
            alone.low,
            alone.high,
            [note.code for note in alone.notes],
        )
        assert (found.value, found.catchability) == pytest.approx((alone.value, alone.catchability))


@given(surveys(10**5))
def test_a_batch_of_two_sample_surveys_gives_what_each_does_alone(survey):
    design, *counts = survey
    found = recapture.estimate_many([counts, (20, 30, 7)], design=design)
    assert found[0] == recapture.estimate(*counts, design=design)


@pytest.mark.parametrize(
    ("kind", "good", "bad", "value"),
    [
        (recapture, (20, 30, 7), (20, 30, 31), 85),
        (removal, [12, 4, 0], [12, -4], 16),
        (repeated, ([20, 30], [0, 7]), ([20, 30], [0, 21]), 85),
        (weight, TANK, (-1, TANK[1]), 11_569),
    ],
)
def test_an_impossible_survey_spoils_only_itself(kind, good, bad, value):
    wrong, shapeless, right = kind.estimate_many([bad, 7, good])
    assert (type(wrong), type(shapeless), right.value) == (InputError, InputError, value)
    assert kind.estimate_many([]) == []
    with pytest.raises(InputError, match="level"):
        kind.estimate_many([good], level=95)


def test_a_data_frame_goes_in_and_results_come_out_as_one():
    lakes = pd.DataFrame({"t": [20, 20, 20], "n": [30, 30, 30], "k": [7, 0, 31]})
    table = pd.DataFrame(records(recapture.estimate_many(lakes)))
    assert table.loc[:1, ["low", "high", "notes"]].to_numpy().tolist() == [
        [55, 184, ""],
        [188, math.inf, "no-recaptures"],
    ]
    assert "recaptured is 31" in table["error"][2]


@pytest.mark.parametrize(
    ("make", "shown"),
    [
        (lambda: recapture.estimate(20, 30, 0), ("188", "no limit", "No tagged animal")),
        (lambda: recapture.posterior(20, 30, 7), ("85", "62", "220")),
        (lambda: removal.region([90, 60, 40]), ("217.2, 434.1",)),
        (lambda: weight.posterior(*TANK), ("11,569",)),
        (lambda: planning.review(86, 20, 30), ("0.704",)),
    ],
)
def test_a_result_is_a_table_in_jupyter(make, shown):
    assert all(each in make()._repr_html_() for each in shown)


@pytest.mark.parametrize("design", ["release", "collect"])
def test_a_fits_rise_is_the_ratio_of_neighbouring_likelihoods(design):
    below, at = recapture.likelihood([59, 60], 20, 30, 7, design=design)
    assert recapture.fit(20, 30, 7, design=design).rise(60) == pytest.approx(at / below)


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: pond.Flaws(deaths=30), "deaths"),
        (lambda: pond.Removing(100, 3, 40), "catchability"),
        (lambda: pond.Tagging(100, 20), "caught"),
        (lambda: removal.fit([9, 0]).line(logged=True), "logged"),
    ],
)
def test_an_impossible_argument_is_named(make, field):
    with pytest.raises(InputError) as raised:
        make()
    assert raised.value.field == field
