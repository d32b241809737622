"""Tests on when animals were caught, each of which holds however much the animals differ.

If capture odds are an animal's own term times an occasion's, then among animals with equally many
captures over a run of occasions, which of them are caught on one of those owes nothing to what
happened outside the run. A Mantel-Haenszel statistic adds up the departures from that.
"""

import math

import numpy as np

from estimators._numerics.special import Bools, Floats

# With less variance than this, a test could hardly find anything.
_LEAST_VARIANCE = 2.0
# In captures: taken off the summed departures, to allow for whole numbers.
_CONTINUITY = 0.25


def known_come_sooner(seen: Bools, animals: Floats) -> float | None:
    """The z score for animals caught before being caught sooner than new ones, if testable.

    `seen` is (histories, occasions), and `animals` is how many share each history.
    It is positive if they are trap-happy or new ones arrive, and negative if they are trap-shy.
    Given the occasions backwards, it is positive if animals leave.
    """
    captures_to_come = seen.sum(axis=1)
    was_caught = np.zeros(len(seen), int)
    strata = seen.shape[1] + 1
    excess = variance = 0.0
    for caught_now in seen.T:
        # For each number of captures to come, a 2 x 2 table of caught before by caught now.
        cells = 4 * captures_to_come + 2 * was_caught + caught_now
        tables = np.bincount(cells, animals, 4 * strata).reshape(-1, 4)
        _, new_caught, known_missed, known_caught = tables.T
        everyone = tables.sum(axis=1)
        known = known_missed + known_caught
        share = (new_caught + known_caught) / np.maximum(everyone, 1)
        excess += known_caught.sum() - known @ share
        weights = known * (everyone - known) / np.maximum(everyone - 1, 1)
        variance += weights @ (share * (1 - share))
        captures_to_come -= caught_now
        was_caught |= caught_now
    if variance < _LEAST_VARIANCE:
        return None
    return math.copysign(max(abs(excess) - _CONTINUITY, 0), excess) / math.sqrt(variance)


def occasions_differ(caught: Floats, frequencies: Floats) -> tuple[float, float] | None:
    """Cochran's Q for equal occasions and the z score of a linear trend, or None if untestable."""
    occasions = len(caught)
    times = np.arange(1, len(frequencies) + 1)
    ordered_pairs = max(occasions * (occasions - 1), 1)
    variance = float(frequencies @ (times * (occasions - times))) / ordered_pairs
    if variance < _LEAST_VARIANCE:
        return None
    deviations = caught - caught.mean()
    time = np.arange(occasions) - (occasions - 1) / 2
    cochran_q = float(deviations @ deviations) / variance
    trend = float(deviations @ time) / math.sqrt(variance * (time @ time))
    overdispersion = max((cochran_q - trend**2) / max(occasions - 2, 1), 1)
    return cochran_q, trend / math.sqrt(overdispersion)
