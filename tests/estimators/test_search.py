import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators._numerics.search import crossings, first_positive, highest
from tests.strategies import sizes


@given(sizes(0, 10**30), sizes(0, 10**30), sizes(0, 10**30), st.booleans())
def test_the_crossing_is_found_from_any_guess_in_few_probes(crossing, guess, step, smooth):
    probes = []

    def rising(point):
        probes.append(point)
        return (
            math.atan((point - crossing + 0.5) / (crossing + 1))
            if smooth
            else (point >= crossing) - 0.5
        )

    assert first_positive(rising, 0, guess=guess, step=step) == crossing
    assert len(probes) < 300


def test_a_function_that_never_crosses_gives_the_ends():
    assert first_positive(lambda _: 1, 5, 90, guess=50, step=1) == 5
    assert first_positive(lambda _: 0, 5, 90, guess=50, step=1) == 91


SHAPES = {"smooth": np.arcsinh, "steep": np.cbrt, "a step": np.sign, "flat": lambda x: x**3}


@given(st.lists(sizes(0, 10**14), min_size=1, max_size=3), st.sampled_from(list(SHAPES)))
def test_several_whole_crossings_are_found_at_once(places, shape):
    grid = np.array([[0.0] * len(places), [1e14] * len(places)])
    found = crossings(lambda points: SHAPES[shape](points - places + 0.5), grid)
    assert found.tolist() == places


@given(st.floats(-30, 30), st.sampled_from(list(SHAPES)))
def test_a_real_crossing_is_found_as_closely_as_asked(place, shape):
    grid = np.linspace([-40], [40], 5)
    (found,) = crossings(lambda points: SHAPES[shape](points - place), grid, close=1e-10)
    assert found == pytest.approx(place, abs=1e-10)


def test_columns_that_never_cross_give_their_ends():
    grid = np.array([[5.0, 5, 5], [90, 90, 90]])
    assert crossings(lambda points: points - [0, 20.5, 99], grid).tolist() == [5, 21, 90]


@given(st.floats(-1, 11), st.sampled_from([0.5, 1, 2, 4]), st.floats(0.01, 100))
def test_a_peak_is_found_whether_round_or_pointed_and_however_it_leans(place, power, lean):
    def hill(x):
        return -(abs(x - place) ** power) * np.where(x > place, lean, 1)

    assert highest(hill, 0, 10)[0] == pytest.approx(min(max(place, 0), 10), abs=1e-9)
