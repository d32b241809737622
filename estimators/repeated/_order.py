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


def known_come_sooner(seen: Bools, animals: Floats) -> float | None:
    """In standard deviations, how much sooner animals caught before are caught than new ones.

    It is positive if they are trap-happy or new ones arrive, and negative if they are trap-shy.
    Given the occasions backwards, it is positive if animals leave.
    """
    to_come = seen.sum(axis=1)
    known, strata, excess, variance = np.zeros(len(seen), int), seen.shape[1] + 1, 0.0, 0.0
    for column in seen.T:
        cells = np.bincount(4 * to_come + 2 * known + column, animals, 4 * strata).reshape(-1, 4)
        every, old, caught = cells.sum(axis=1), cells[:, 2] + cells[:, 3], cells[:, 1] + cells[:, 3]
        share = caught / np.maximum(every, 1)
        excess += cells[:, 3].sum() - old @ share
        variance += (old * (every - old) / np.maximum(every - 1, 1)) @ (share * (1 - share))
        to_come -= column
        known |= column
    if variance < _LEAST_VARIANCE:
        return None
    return math.copysign(max(abs(excess) - 0.25, 0), excess) / math.sqrt(variance)


def occasions_differ(caught: Floats, frequencies: Floats) -> tuple[float, float] | None:
    """Cochran's Q, and any steady rise in the catch, in standard deviations of its scatter."""
    t, times = len(caught), np.arange(1, len(frequencies) + 1)
    variance = float(frequencies @ (times * (t - times))) / max(t * (t - 1), 1)
    if variance < _LEAST_VARIANCE:
        return None
    gaps, time = caught - caught.mean(), np.arange(t) - (t - 1) / 2
    q, rise = (
        float(gaps @ gaps) / variance,
        float(gaps @ time) / math.sqrt(variance * (time @ time)),
    )
    return q, rise / math.sqrt(max((q - rise**2) / max(t - 2, 1), 1))
