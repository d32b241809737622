"""Made-up files in the manner of crews, wardens and teachers.

They were model-written without sight of the reader, each with the numbers that it holds.
"""

import json
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import recapture, removal, repeated, weight
from tests import random_files, reading_outcomes
from tests.strategies import cases, sweep
from tests.uncounted.reading.driver import judge

FILES = Path(__file__).with_name("crew-files")
HELD = json.loads(FILES.with_suffix(".json").read_text())
# One question settles each of these.
ASKED = ("effort-diver-hours.csv", "tag-log-sorted-by-animal.csv")
# These give an estimate for each sex or stage, and offer the one for all that is listed.
BY_CLASS = ("deer-mouse-nights.csv", "slow-worm-ticks.csv", "wood-mouse-trap-log.csv")


def figures(numbers):
    if "frequencies" in numbers:
        once, twice = numbers["frequencies"][:2]
        return round(sum(numbers["frequencies"]) + once**2 / (2 * twice), 1), math.nan
    if "bulk" in numbers:
        return weight.posterior(**numbers).mode, math.nan
    kind = recapture if "tagged" in numbers else removal if "catches" in numbers else repeated
    return random_files.figures(kind.estimate(**numbers))


@pytest.mark.parametrize("name", sweep(name for name in HELD if HELD[name]))
def test_a_survey_gives_the_numbers_that_it_holds(name):
    verdict = judge((FILES / name).read_bytes())
    assert (verdict.trial is None) == (name in ASKED)
    trial = verdict.options[0].trial if name in ASKED + BY_CLASS else verdict.trial
    assert reading_outcomes.is_right(trial, [figures(each) for each in HELD[name]])


@pytest.mark.parametrize("name", [name for name in HELD if not HELD[name]])
def test_what_is_no_survey_gets_no_estimate(name):
    assert all(survey.problem for survey in judge((FILES / name).read_bytes()).surveys())


@pytest.mark.parametrize("layout", random_files.WRITERS)
@cases(40)
@given(seed=st.integers(0, 10**6))
def test_a_file_written_at_random_gives_the_right_numbers_or_a_question(layout, seed):
    assert reading_outcomes.outcome(layout, seed) in ("Right", "Asked")


@pytest.mark.parametrize("name", sweep(HELD))
def test_choosing_an_option_leads_to_that_reading_and_no_further_question(name):
    data = (FILES / name).read_bytes()
    for option in judge(data).options:
        again = judge(data, **vars(option.choices))
        assert again.trial
        assert (again.trial.reading.layout, again.trial.reading.roles) == (
            option.trial.reading.layout,
            option.trial.reading.roles,
        )
