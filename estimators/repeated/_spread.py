"""Tests on how often animals were caught.

`frequencies` holds how many were caught once, twice and so on, and `caught` each occasion's catch.
"""

import math

import numpy as np
from scipy import optimize, special

from estimators._numerics.special import Floats

# The usual rule for a cell of a chi-square test.
_LEAST_EXPECTED = 5
# With fewer cells than this, the fit is not tested.
_FEWEST_CELLS = 4
# The search for the share seen starts at this fraction of a rough lower bound...
_BRACKET_FRACTION = 1e-3
# ...and ends within this fraction of where it started.
_TOLERANCE = 1e-6
# Poisson captures are followed to twice the most that any animal had, and this many more.
_EXTRA_CAPTURES = 20
# With less variance than this, the number of captures is in effect fixed.
_FIXED_VARIANCE = 1e-12
# With less variance than this, the score test could hardly find anything.
_LEAST_SCORE_VARIANCE = 0.5
# Pearson's type III needs a positive skew. With this little it is nearly Normal.
_LEAST_SKEW = 0.01


def if_alike(frequencies: Floats, caught: Floats | None, most: int) -> Floats:
    """The chances of 1 to `most` captures for an animal that was seen, with equal catchability.

    Each occasion's chance is in proportion to `caught`. With none, captures are Poisson.
    """
    seen = frequencies.sum()
    captures = float(frequencies @ np.arange(1, len(frequencies) + 1))
    share = _share_seen(seen, captures, caught, len(frequencies))
    if caught is None:
        times = np.arange(1, most + 1)
        rate = captures * share / seen
        poisson = np.exp(times * math.log(rate) - rate - special.gammaln(times + 1))
        return np.asarray(poisson / share)
    # The chances of 0, 1, ... captures, brought up to date by each occasion in turn.
    chances = np.append(1, np.zeros(max(most, len(caught))))
    for catchability in caught * share / seen:
        chances[1:] = chances[1:] * (1 - catchability) + chances[:-1] * catchability
        chances[0] *= 1 - catchability
    return np.asarray(chances[1 : most + 1] / chances[1:].sum())


def _share_seen(seen: float, captures: float, caught: Floats | None, most_captures: int) -> float:
    """The share of the total that was seen, fitted with equal catchability."""

    def surplus(share: float) -> float:
        """The share that would be seen if `share` were right, over `share`, less 1."""
        if caught is None:
            log_missed = -captures * share / seen
        else:
            with np.errstate(divide="ignore"):
                log_missed = np.log1p(-caught * share / seen).sum()
        return float(-np.expm1(log_missed) / share - 1)

    if surplus(1) >= 0:
        return 1.0
    least = _BRACKET_FRACTION * (captures - seen) / captures / most_captures
    return float(optimize.brentq(surplus, least, 1, xtol=_TOLERANCE * least))


def animals_differ(frequencies: Floats, caught: Floats | None) -> float | None:
    """The p-value of equal catchability, from how much animals vary in how often they are caught.

    It is the score test, whose sum of squares is taken as Pearson's type III to allow for skew.
    None if the data cannot test it.
    """
    most = 2 * len(frequencies) + _EXTRA_CAPTURES if caught is None else len(caught)
    chances = if_alike(frequencies, caught, most)
    seen = frequencies.sum()
    times = np.arange(1, most + 1)
    deviations = times - chances @ times
    variance = chances @ deviations**2
    if variance < _FIXED_VARIANCE:
        return None
    # What is left of each square once the mean is fitted.
    scores = deviations**2 - variance - deviations * (chances @ deviations**3) / variance
    score_variance = seen * (chances @ scores**2)
    if score_variance < _LEAST_SCORE_VARIANCE:
        return None
    # The sum moves in steps of 2, so 1 comes off for continuity.
    z = (frequencies @ scores[: len(frequencies)] - 1) / math.sqrt(score_variance)
    skew = seen * (chances @ scores**3) / score_variance**1.5
    shape = 4 / max(skew, _LEAST_SKEW) ** 2
    return float(special.gammaincc(shape, max(shape + z * math.sqrt(shape), 0)))


def fits(frequencies: Floats, expected: Floats) -> float | None:
    """The p-value of a chi-square test of the frequencies, or None if there are too few cells."""
    cells = _pooled_cells(frequencies, expected)
    if len(cells) < _FEWEST_CELLS:
        return None
    observed, means = cells.T
    chi_square = ((means - observed) ** 2 / means).sum()
    # The prior holds the spread in catchability back, so it is not counted as a fitted parameter.
    return float(special.chdtrc(len(cells) - 2, chi_square))


def _pooled_cells(frequencies: Floats, expected: Floats) -> Floats:
    """Rows of observed and expected, with neighbours pooled until enough are expected."""
    rows = [[0.0, 0.0]]
    for observed, mean in zip(frequencies, expected, strict=True):
        if rows[-1][1] >= _LEAST_EXPECTED:
            rows.append([0.0, 0.0])
        rows[-1][0] += observed
        rows[-1][1] += mean
    cells = np.array(rows)
    # The last cell also expects those caught more often than any was.
    cells[-1, 1] += frequencies.sum() - expected.sum()
    if len(cells) > 1 and cells[-1, 1] < _LEAST_EXPECTED:
        return np.vstack([cells[:-2], cells[-2] + cells[-1]])
    return cells
