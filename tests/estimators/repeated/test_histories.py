import numpy as np
import pandas as pd
import pytest

from estimators import InputError, recapture, repeated
from tests.known_animals import HARES


def test_chaos_bound_for_the_hares():
    # Of the 68 hares, 25 were caught once and 22 twice.
    chao = repeated.from_histories(HARES[0], counts=HARES[1]).chao
    assert chao == pytest.approx(68 + 25**2 / (2 * 22), abs=1e-4)


@pytest.mark.parametrize(
    "shape",
    [
        list,
        lambda rows: np.array([list(map(int, row)) for row in rows]),
        lambda rows: pd.DataFrame([[mark == "1" for mark in row] for row in rows]),
    ],
)
def test_histories_in_any_shape_give_the_two_sample_answer(shape):
    found = repeated.from_histories(shape(["11"] * 7 + ["10"] * 13 + ["01"] * 23 + ["00"]))
    assert str(found) == str(recapture.estimate(20, 30, 7))
    assert (found.caught, found.recaptured, found.chao) == ((20, 30), (0, 7), 43 + 36**2 / 14)


@pytest.mark.parametrize(
    ("ease", "days", "code", "least", "most"),
    [
        ([1, 1], [0.2] * 6, "unequal-catchability", 0, 6),
        ([1, 1], [0.1, 0.5, 0.2], "unequal-catchability", 0, 6),
        ([0.4, 2], [0.2] * 6, "unequal-catchability", 70, 100),
        ([1, 1], [0.2] * 6, "not-closed", 0, 4),
    ],
)
def test_warnings_are_common_only_when_they_are_due(ease, days, code, least, most):
    rng, chances = np.random.default_rng(2), np.outer(np.tile(ease, 200), days)
    notes = [repeated.from_histories(rng.random(chances.shape) < chances).notes for _ in range(100)]
    assert least <= sum(note.code == code for each in notes for note in each) <= most


@pytest.mark.parametrize(
    ("histories", "message"),
    [
        (["101", "12x"], "item 2 is '12x'"),
        (["101", "10"], "must cover 3 occasions"),
        ([[1, 2]], r"item 1 is \[1, 2\]"),
        ([], "at least one"),
    ],
)
def test_a_bad_history_is_named(histories, message):
    with pytest.raises(InputError, match=message):
        repeated.from_histories(histories)
