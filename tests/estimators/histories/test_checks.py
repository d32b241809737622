"""Each broken assumption gets its own note, and no other's."""

import itertools
from collections import Counter

import numpy as np
import pytest

from estimators import histories, repeated
from estimators.repeated import _order
from tests.known_animals import (
    COTTONTAIL_CATCHES,
    COTTONTAILS,
    HARES,
    VOLES,
    histories_like,
    simulated,
)


def codes(found):
    return [note.code for note in found.notes]


@pytest.mark.parametrize(
    ("broken", "check"),
    [
        ({}, None),
        ({"sd": 1}, "animals_differ"),
        ({"shifts": [0, 0.7, -0.7, 0.5, -0.5, 0, 0.7, -0.7]}, "occasions_differ"),
        ({"response": 1.5}, "trap_happy"),
        ({"response": -1.5}, "trap_shy"),
        ({"deaths": 0.15}, "leaving"),
    ],
)
def test_the_right_check_fails(broken, check):
    surveys = [histories.fit(simulated(seed, 500, 8, 0.3, **broken)) for seed in range(40)]
    failed = Counter(name for fit in surveys for name, value in vars(fit.checks).items() if value)
    assert failed.pop(check, 40) >= 36
    assert max(failed.values(), default=0) <= 4


@pytest.mark.parametrize("response", [1.5, -1.5])
def test_a_response_stretches_the_interval_to_the_truth(response):
    found = [
        histories.closed(simulated(seed, 500, 8, 0.3, response=response)) for seed in range(20)
    ]
    assert sum(codes(each) == ["trap-response"] for each in found) >= 18
    assert sum(each.low <= 500 <= each.high for each in found) >= 18
    assert not any(each.own_interval[0] <= 500 <= each.own_interval[1] for each in found)


def test_two_very_different_kinds_of_animal_are_a_poor_fit():
    seen = np.vstack([simulated(0, 1000, 12, 0.1), simulated(1, 1000, 12, 0.6)])
    found = histories.closed(seen)
    assert "poor-fit" in codes(found)
    assert found.low <= 2000 <= found.high


def test_the_test_of_order_has_mean_zero_over_every_history():
    # Each history, as often as it is expected when two kinds of animal meet uneven occasions.
    seen = np.array(list(itertools.product([False, True], repeat=5)))
    odds = np.outer([0.2, 2], [1, 3, 0.5, 2, 0.3])[:, None]
    animals = 1e6 * (odds**seen / (1 + odds)).prod(axis=2).sum(axis=0)
    assert _order.known_come_sooner(seen, animals) == 0
    assert _order.known_come_sooner(seen[:, ::-1], animals) == 0


def test_few_data_cannot_say():
    checks = histories.fit(["110", "101", "010", "001"]).checks
    assert checks == histories.Checks()
    assert histories.fit_frequencies(*COTTONTAILS).checks == histories.Checks(animals_differ=True)


@pytest.mark.parametrize("survey", [HARES, VOLES])
def test_hares_and_voles_differ_and_are_not_open(survey):
    assert codes(histories.closed(*survey)) == ["unequal-catchability"]


def test_the_old_call_keeps_its_figures_and_points_here():
    found = repeated.from_histories(VOLES[0], counts=VOLES[1])
    assert (found.value, found.low, found.high) == (56, 56, 58)
    assert codes(found) == ["unequal-catchability"]
    assert "histories.closed" in found.notes[0].text


def test_penned_cottontails_are_not_called_open():
    caught, new = COTTONTAIL_CATCHES
    totals = repeated.estimate(caught, np.subtract(caught, new))
    assert codes(totals) == ["odd-occasion"]
    assert totals.notes[0].text.startswith("Occasion 3 has more tags")
    for seed in range(10):
        seen = histories_like(caught, new, COTTONTAILS[0], seed)
        assert "unequal-catchability" in codes(histories.closed(seen))
        assert "not-closed" not in codes(histories.closed(seen)) + codes(
            repeated.from_histories(seen)
        )


@pytest.mark.parametrize(("recaptured", "words"), [(1, "fewer"), (45, "more")])
def test_an_odd_occasion_is_named(recaptured, words):
    found = repeated.estimate([60] * 7, [0, 9, 17, recaptured, 29, 33, 37])
    assert found.notes[0].text.startswith(f"Occasion 4 has {words} tags")
    steady = repeated.estimate([60] * 7, [0, 9, 17, 23, 29, 33, 37])
    assert not steady.notes
