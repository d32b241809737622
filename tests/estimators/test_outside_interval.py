"""Wherever a value lies outside its own interval, one note says why."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import (
    biomass,
    histories,
    lists,
    priors,
    recapture,
    records,
    removal,
    repeated,
    total,
    weight,
)
from tests.strategies import cases, put_back_samples, removals, repeated_samples, surveys

REASONS = ("outside-interval", "below-certain")


def reasons(result):
    return [note for note in result.notes if note.code in REASONS]


@st.composite
def capture_histories(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = draw(st.integers(5, 80)), draw(st.integers(2, 5))
    chances = draw(st.lists(st.floats(0.1, 0.9), min_size=shape[1], max_size=shape[1]))
    return {"rows": rng.random(shape) < chances}


@st.composite
def overlaps(draw):
    how_many = draw(st.integers(2, 3))
    counts = {f"{cell:0{how_many}b}": draw(st.integers(0, 40)) for cell in range(1, 2**how_many)}
    return {"overlaps": counts | {"1" * how_many: draw(st.integers(1, 20))}}


@st.composite
def weighings(draw):
    counts = draw(st.lists(st.integers(1, 100), min_size=1, max_size=3))
    netfuls = [(count, count * draw(st.floats(4, 5))) for count in counts]
    return {"bulk": draw(st.floats(50, 1e5)), "subsamples": netfuls}


def named(strategy, *names):
    return strategy.map(lambda values: dict(zip(names, values, strict=True)))


ARGUMENTS = {
    recapture: named(surveys(1000), "design", "tagged", "caught", "recaptured"),
    repeated: named(repeated_samples(60, 4), "caught", "recaptured", "released")
    | named(put_back_samples(60, 4), "caught", "recaptured", "at_large"),
    removal: named(removals(), "catches", "efforts"),
    histories: capture_histories(),
    lists: overlaps(),
    weight: weighings(),
}


@pytest.mark.parametrize("kind", ARGUMENTS, ids=lambda kind: kind.__name__)
@cases(40)
@given(data=st.data(), level=st.sampled_from([0.05, 0.5, 0.95]))
def test_a_note_says_why_just_when_the_value_is_outside(kind, data, level):
    arguments = data.draw(ARGUMENTS[kind])
    survey = arguments["overlaps"] if kind is lists else arguments
    for method in kind.METHODS:
        one = kind.estimate(**arguments, method=method, level=level)
        (many,) = kind.estimate_many([survey], method=method, level=level)
        made_from_it = [total([one, many], level=level), total([one], level=0.6)]
        if one.high >= 1:
            made_from_it.append(biomass(one, [2.5]))
        for result in (one, many, *made_from_it):
            slack = 1e-9 * (result.value or 0)
            if result.value is None or result.low <= result.value <= result.high:
                assert "outside-interval" not in [note.code for note in result.notes]
            elif not result.low - slack <= result.value <= result.high + slack:
                assert len(reasons(result)) == 1


def test_delurys_low_value_is_put_down_to_its_formula():
    result = removal.estimate([72, 45, 31], method="delury")
    assert result.certain < result.value < result.low
    (note,) = result.notes
    assert note.text.startswith("The single number lies below its interval. The number comes from")


def test_the_note_follows_the_level():
    narrow = removal.estimate([32, 21, 20, 10], method="delury", level=0.9)
    assert [note.code for note in narrow.notes] == ["outside-interval"]
    assert not reasons(total([narrow], level=0.99))


def test_a_fraction_of_an_animal_is_called_rounding():
    result = removal.estimate([23, 7, 0, 0], method="zippin")
    assert result.high < result.value < result.high + 0.5
    assert reasons(result)[0].text.startswith("Before rounding")


def test_a_mode_at_the_edge_of_a_posterior_is_explained_wherever_it_is_shown():
    # With no recapture the likelihood rises for ever, so the mode is the cap.
    posterior = recapture.posterior(20, 30, 0, prior=priors.Uniform(0, 1000))
    assert posterior.mode == 1000 > posterior.interval()[1]
    assert "most probable total" in reasons(posterior.estimate())[0].text
    assert "outside-interval" in repr(posterior)
    assert "outside-interval" in records([posterior])[0]["notes"]
