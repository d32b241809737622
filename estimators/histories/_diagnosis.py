"""Which assumption broke, as far as the data can tell."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from estimators._core.records import Recorded
from estimators._numerics.special import Floats
from estimators.histories._tally import Tally
from estimators.repeated import _order, _spread

# The chance of a false alarm in each check.
_ALARM = 0.03
# A false alarm about the order of captures would silence the other checks, so it is made rarer.
_ORDER_ALARM = _ALARM / 3
# Catches that rise or fall by this many standard deviations suggest a response to the trap.
_STEADY_TREND = 2.0
# How many standard deviations the order of captures must agree by, to make it possible, or likely.
_RESPONSE_POSSIBLE = 0.67
_RESPONSE_LIKELY = 1.9
# How many the catches and their order must reach together, to suggest a dislike or a liking. A
# dislike needs less: it does more harm if missed, and costs less width to allow for.
_RESPONSE_SUGGESTED = {-1: 1.55, 1: 2.2}
# By how many the order must fall short of what the catches imply, to blame the occasions.
_ORDER_DISAGREES = 2.6
# With no order to check them by, the catches must reach these. Among few animals, they need more.
_SUGGESTED_BY_CATCHES = {-1: 1.7, 1: 2.2}
_FEW_ANIMALS = 40
_SUGGESTED_BY_FEW = 3.0
# Turnover moves both tests of order about equally. A liking moves its own this many times more.
_LIKING_OVER_LEAVING = 2
# Two occasions always differ one way or the other.
_FEWEST_FOR_A_TREND = 3
# With fewer, the test of whether animals differ is not tried.
_FEWEST_RECAPTURES = 5


@dataclass(frozen=True)
class Checks(Recorded):
    """Each is True if the data show it, False if they show no sign, and None if they cannot say.

    Attributes
    ----------
    animals_differ, occasions_differ
        In how easily they are caught, and in how much they catch.
    trap_happy, trap_shy
        Being caught makes another capture more likely, or less. Newcomers look like the first.
    leaving
        Animals die, leave or lose their tags, so the population is open.
    trend : int
        1 or -1 if the catches rise or fall so that it could be the occasions or a response.
    """

    animals_differ: bool | None = None
    occasions_differ: bool | None = None
    trap_happy: bool | None = None
    trap_shy: bool | None = None
    leaving: bool | None = None
    trend: int = 0

    @classmethod
    def _of(cls, tally: Tally) -> Self:
        """Run the checks that these data allow. A fault that would mislead others hides them."""
        animals_differ = _animals_differ(tally)
        if tally.rows is None or tally.animals is None or tally.caught is None:
            return cls(animals_differ)

        occasions_differ, trend = _occasions_differ(tally.caught, tally.frequencies)
        response_z = _order.known_come_sooner(tally.rows, tally.animals)
        leaving_z = _order.known_come_sooner(tally.rows[:, ::-1], tally.animals)
        leaving = None if leaving_z is None else bool(special.ndtr(-leaving_z) < _ORDER_ALARM)
        if leaving:
            # Comings and goings would show in every other check too. But a strong liking for the
            # trap can look a little like leaving, if the animals differ.
            if (response_z or 0) > _LIKING_OVER_LEAVING * (leaving_z or 0):
                return cls(trap_happy=True, leaving=True)
            return cls(leaving=True)
        if response_z is not None:
            agreement = response_z * trend
            if special.ndtr(-abs(response_z)) < _ORDER_ALARM or agreement > _RESPONSE_LIKELY:
                return cls(trap_happy=response_z > 0, trap_shy=response_z < 0, leaving=leaving)
            if agreement > _RESPONSE_POSSIBLE:
                return cls(animals_differ, leaving=leaving, trend=trend)
        if way := _suggested_response(tally, response_z):
            return cls(animals_differ, leaving=leaving, trend=way)
        if response_z is None:
            return cls(animals_differ, occasions_differ, leaving=leaving)
        return cls(
            animals_differ, occasions_differ, trap_happy=False, trap_shy=False, leaving=leaving
        )

    @property
    def _may_respond(self) -> bool:
        """Whether a response to being caught was found, or is possible."""
        return bool(self.trap_happy or self.trap_shy or self.trend)

    @property
    def _may_be_happy(self) -> bool:
        """Whether that response is a liking for the trap."""
        return bool(self.trap_happy) or self.trend > 0


def _suggested_response(tally: Tally, order_z: float | None) -> int:
    """1 or -1 if the catches and their order together suggest a liking or a dislike, or else 0.

    A response moves the catches in step with the number caught before. That is much the stronger
    evidence, but weather moves catches too. So their order, which it cannot move, has a veto.
    """
    assert tally.caught is not None
    assert tally.first_captures is not None
    if len(tally.caught) < _FEWEST_FOR_A_TREND:
        return 0
    caught_before = np.cumsum(tally.first_captures) - tally.first_captures
    catches_z = _order.catches_follow(caught_before, tally.caught, tally.frequencies)
    if catches_z is None:
        return 0
    way = 1 if catches_z > 0 else -1
    if order_z is None:
        needed = _SUGGESTED_BY_CATCHES[way] if tally.seen >= _FEW_ANIMALS else _SUGGESTED_BY_FEW
        return way if abs(catches_z) > needed else 0
    # In simulations, a response moves the order's z score about this much as far as the catches'.
    weight = tally.recaptures / tally.caught.sum()
    together = way * (catches_z + weight * order_z) / math.hypot(1, weight)
    shortfall = way * (weight * catches_z - order_z) / math.hypot(1, weight)
    return way if together > _RESPONSE_SUGGESTED[way] and shortfall < _ORDER_DISAGREES else 0


def _animals_differ(tally: Tally) -> bool | None:
    """Whether the animals differ in catchability, or None if the data cannot say."""
    too_few_occasions = tally.occasions is not None and tally.occasions <= 2
    if tally.recaptures < _FEWEST_RECAPTURES or too_few_occasions:
        return None
    p_value = _spread.animals_differ(tally.frequencies, tally.caught)
    return None if p_value is None else p_value < _ALARM


def _occasions_differ(caught: Floats, frequencies: Floats) -> tuple[bool | None, int]:
    """Whether the occasions differ, and 1, -1 or 0 for catches that rise, fall or do neither."""
    statistics = _order.occasions_differ(caught, frequencies)
    if statistics is None:
        return None, 0
    cochran_q, trend_z = statistics
    differ = bool(special.chdtrc(len(caught) - 1, cochran_q) < _ALARM)
    if abs(trend_z) > _STEADY_TREND:
        return differ, 1 if trend_z > 0 else -1
    return differ, 0
