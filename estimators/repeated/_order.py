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


def catches_follow(course: Floats, caught: Floats, frequencies: Floats) -> float | None:
    """The z score for catches that rise and fall with `course`, or None if untestable.

    Catches that scatter about it more than luck explains count for that much less.
    """
    occasions = len(caught)
    variance = _variance_of_a_catch(frequencies, occasions)
    contrast = course - course.mean()
    if variance < _LEAST_VARIANCE or not contrast.any():
        return None
    deviations = caught - caught.mean()
    cochran_q = float(deviations @ deviations) / variance
    z = float(deviations @ contrast) / math.sqrt(variance * (contrast @ contrast))
    overdispersion = max((cochran_q - z**2) / max(occasions - 2, 1), 1)
    return z / math.sqrt(overdispersion)


def _variance_of_a_catch(frequencies: Floats, occasions: int) -> float:
    """How much one occasion's catch varies by luck, if the occasions are alike."""
    times = np.arange(1, len(frequencies) + 1)
    ordered_pairs = max(occasions * (occasions - 1), 1)
    return float(frequencies @ (times * (occasions - times))) / ordered_pairs


def occasions_differ(caught: Floats, frequencies: Floats) -> tuple[float, float] | None:
    """Cochran's Q for equal occasions and the z score of a linear trend, or None if untestable."""
    trend = catches_follow(np.arange(len(caught), dtype=float), caught, frequencies)
    if trend is None:
        return None
    deviations = caught - caught.mean()
    return float(deviations @ deviations) / _variance_of_a_catch(frequencies, len(caught)), trend
