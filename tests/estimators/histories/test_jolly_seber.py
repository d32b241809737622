"""The reference figures are those of mrOpen, in the R package FSA, before its rounding."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import Estimate, InputError, change, histories
from tests import simulated


def numbers(text):
    return [float(each) for each in text.split()]


def table_of(text):
    """Zeros at the end of a row may be left out."""
    rows = [numbers(row) for row in text.split(";")]
    return [row + [0] * (len(rows) - at - len(row)) for at, row in enumerate(rows)]


# Caught, released, the table; then sizes, their standard errors, survivals, theirs, and newcomers.
PUBLISHED = {
    "Auke Lake cutthroat trout": (
        "89 352 292 233 259 370 290 134 140",
        "89 352 292 233 259 370 290 134 0",
        "22 4;90 4 2;37 13 1;43 2 1;96 2 2;88 10 1;40 4;13",
        "561.066 394.186 672.246 300.970 436.111 553.743 255.263",
        "117.876 44.174 138.777 21.775 30.295 84.343 65.352",
        ".41075 .34867 .37034 .21844 .43651 .45056 .26790",
        ".08845 .04453 .07099 .03053 .04115 .06874 .07209",
        "198.558 526.263 154.125 304.735 357.248 106.912",
    ),
    "Jolly's capsids": (
        "54 146 169 209 220 209 250 176 172 127 123 120 142",
        "54 143 164 202 214 207 243 175 169 126 120 120 0",
        "10 3 5 2 2 1 0 0 0 1;34 18 8 4 6 4 2 0 2 1 1;33 13 8 5 0 4 1 3 3;30 20 10 3 2 2 1 1 2;"
        "43 34 14 11 3 0 1 3;56 19 12 5 4 2 3;46 28 17 8 7 2;51 22 12 4 10;34 16 11 9;30 16 12;"
        "26 18;35",
        "466.242 758.132 943.823 928.832 871.621 795.733 647.617 622.984 473.332 498.579 453.612",
        "133.306 125.582 137.725 120.221 93.909 71.989 59.332 60.113 48.834 62.985 66.585",
        ".64609 1.00939 .86412 .56431 .83449 .78951 .65064 .98134 .68522 .88017 .76739",
        ".11012 .11038 .10721 .06275 .07438 .07138 .05740 .09570 .08112 .12051 .12825",
        "290.541 293.028 400.174 101.525 109.154 134.432 -11.565 48.508 82.849 73.312",
    ),
    "Krebs's voles": (
        "22 41 48 82 89 101 107 91 19 27 22",
        "21 41 46 82 88 99 106 90 19 26 22",
        "15 1;15 0 1;37 2;61 4 1 1;75 3 2;77 4;69;8 1;14;19",
        "45.860 49.504 88.814 97.744 111.609 120.776 91.000 20.741 27.000",
        "5.508 1.959 3.514 2.238 2.549 3.957 0 1.990 0",
        ".83193 .39509 .86193 .82409 .92541 .85273 .65124 .10370 .73770",
        ".12625 .07714 .05459 .04322 .03206 .04294 .04629 .03310 .10093",
        "31.385 47.868 24.553 22.082 27.308 12.997 11.407 11.699",
    ),
}


def published(name, **options):
    caught, released, table = PUBLISHED[name][:3]
    return histories.jolly_seber_from_table(
        numbers(caught), table_of(table), numbers(released), **options
    )


def check_possible(found):
    for size, row in zip(found.sizes[1:-1], found.textbook[1:-1], strict=True):
        assert row.caught + row.missed <= size.low < size.high
        assert size.value is None or size.low <= size.value <= size.high
    for chance in filter(None, found.survivals):
        assert 0 <= chance.low < chance.high <= 1
        assert chance.value is None or chance.low <= chance.value <= chance.high
    for new in filter(None, found.newcomers):
        assert 0 <= new.low < new.high
        assert new.value is None or new.low <= new.value <= new.high


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_data_give_the_published_figures(name):
    sizes, size_ses, survivals, survival_ses, newcomers = map(numbers, PUBLISHED[name][3:])
    found = published(name)
    raw = found.textbook
    assert [each.value for each in found.sizes[1:-1]] == pytest.approx(sizes, abs=6e-4)
    assert [each.size_se for each in raw[1:-1]] == pytest.approx(size_ses, abs=6e-4)
    assert [each.survival for each in raw[:-2]] == pytest.approx(survivals, abs=6e-6)
    assert [each.survival_se for each in raw[:-2]] == pytest.approx(survival_ses, abs=6e-6)
    assert [each.newcomers for each in raw[1:-2]] == pytest.approx(newcomers, abs=6e-4)
    # The headline figures are those, cut to what is possible.
    assert [e.value for e in found.survivals[:-2]] == pytest.approx(
        np.minimum(survivals, 1), abs=6e-6
    )
    assert [e.value for e in found.newcomers[1:-2]] == pytest.approx(
        np.maximum(newcomers, 0), abs=6e-4
    )
    check_possible(found)


def test_the_ends_have_no_figures():
    found = published("Auke Lake cutthroat trout")
    assert found.sizes[0] is found.sizes[-1] is found.newcomers[0] is None
    assert found.survivals[-2:] == found.newcomers[-2:] == (None, None)
    assert all(isinstance(each, Estimate) for each in found.sizes[1:-1])


def test_a_higher_level_widens_every_interval():
    narrow, wide = (published("Jolly's capsids", level=level) for level in (0.8, 0.99))
    for name in ("sizes", "survivals", "newcomers"):
        for inner, outer in zip(getattr(narrow, name), getattr(wide, name), strict=True):
            assert inner is None or outer.low <= inner.low < inner.high <= outer.high
            assert inner is None or outer.high - outer.low > inner.high - inner.low


def test_two_occasions_can_be_compared():
    sizes = published("Auke Lake cutthroat trout").sizes
    assert change.between(sizes[3], sizes[4]).high < 1


@st.composite
def studies(draw):
    occasions = draw(st.integers(3, 6))
    row = st.text("01", min_size=occasions, max_size=occasions).filter(lambda each: "1" in each)
    rows = draw(st.lists(row, min_size=1, max_size=12))
    counts = st.sampled_from([1, 1, 2, 7, 40, 3000, -1, -3])
    return rows, [draw(counts) for _ in rows]


@given(studies())
def test_any_histories_give_possible_figures_and_the_counts_of_the_definitions(study):
    found = histories.jolly_seber(*study)
    check_possible(found)
    animals = [(row, many < 0) for row, many in zip(*study, strict=True) for _ in range(abs(many))]
    for at, row in enumerate(found.textbook):
        then = [(each, lost) for each, lost in animals if each[at] == "1"]
        assert row.caught == len(then)
        assert row.recaptured == sum("1" in each[:at] for each, _ in then)
        assert row.later == sum("1" in each[at + 1 :] for each, _ in then)
        assert row.released == sum("1" in each[at + 1 :] or not lost for each, lost in then)
        assert row.missed == sum(
            each[at] == "0" and "1" in each[:at] and "1" in each[at:] for each, _ in animals
        )


def test_a_square_table_and_a_frame_give_what_the_triangle_does():
    caught, triangle = [39, 48, 51, 20], [[15, 4, 0], [21, 3], [17]]
    square = [[0, 15, 4, 0], [0, 0, 21, 3], [0, 0, 0, 17], [0, 0, 0, 0]]
    wanted = histories.jolly_seber_from_table(caught, triangle)
    for table in (square, np.array(square), pd.DataFrame(square)):
        assert histories.jolly_seber_from_table(caught, table).textbook == wanted.textbook


def test_an_occasion_with_no_recaptures_has_no_upper_limit():
    found = histories.jolly_seber_from_table([20, 25, 30, 22], [[0, 6, 1], [9, 2], [8]])
    assert (found.sizes[1].value, found.sizes[1].high) == (None, math.inf)
    assert found.sizes[1].low >= 25 + 7
    assert math.isfinite(found.sizes[2].high)
    assert [note.code for note in found.notes] == ["no-recaptures"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([20, 20], [[5]]), "at least 3 occasions"),
        (([20, 4, 20], [[5, 1], [2]]), "table has 5 caught again"),
        (([5, 20, 20], [[5, 1], [2]]), "only 5 were released"),
        (([20, 20, 20], [[5, 1, 1], [2]]), "each of the 2 later occasions"),
        (([20, 20, 20], [[5, -1], [2]]), "-1"),
        (([20, 20, 20], [[5, 1], [2]], [21, 20]), "only 20 were caught"),
    ],
)
def test_an_impossible_table_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        histories.jolly_seber_from_table(*arguments)


def test_two_occasions_are_too_few():
    with pytest.raises(InputError, match=r"rows is 2 occasions long.*at least 3"):
        histories.jolly_seber(["10", "11", "01"])


def test_the_intervals_hold_the_truth_where_jollys_own_do_not():
    rng, sizes, survivals, jollys = np.random.default_rng(1), [], [], []
    for _ in itertools.repeat(None, 120):
        truths, _, seen = simulated.open_population(rng, 100, 0.6, 0.4)
        found = histories.jolly_seber(seen)
        for truth, size in zip(truths[1:-1], found.sizes[1:-1], strict=True):
            sizes.append(size.low <= truth <= size.high)
            low, high = size.textbook_interval or (0, 0)
            jollys.append(low <= truth <= high)
        survivals += [each.low <= 0.6 <= each.high for each in found.survivals[:-2]]
    assert min(np.mean(sizes), np.mean(survivals)) >= 0.93 > np.mean(jollys)
