"""Tests on how often animals were caught."""

import math

import numpy as np
from scipy import optimize, special

from estimators._numerics.special import Floats

_LEAST_EXPECTED = 5


def if_alike(frequencies: Floats, caught: Floats | None, most: int) -> Floats:
    """The chances of 1 to `most` captures for an animal that was seen, if all are alike.

    Each occasion's chance is in proportion to `caught`. With none, captures are Poisson.
    """
    seen = frequencies.sum()
    captures, times = frequencies @ np.arange(1, len(frequencies) + 1), np.arange(1, most + 1)

    def surplus(share: float) -> float:
        """Of the share that would be seen, over the share that was."""
        with np.errstate(divide="ignore"):
            missed = (
                -captures * share / seen if caught is None else np.log1p(-caught * share / seen)
            )
        return float(-np.expm1(np.sum(missed)) / share - 1)

    least = 1e-3 * (captures - seen) / captures / len(frequencies)
    share = 1.0 if surplus(1) >= 0 else optimize.brentq(surplus, least, 1, xtol=1e-6 * least)
    if caught is None:
        rate = captures * share / seen
        return np.asarray(
            np.exp(times * math.log(rate) - rate - special.gammaln(times + 1)) / share
        )
    chances = np.append(1, np.zeros(max(most, len(caught))))
    for p in caught * share / seen:
        chances[1:], chances[0] = chances[1:] * (1 - p) + chances[:-1] * p, chances[0] * (1 - p)
    return np.asarray(chances[1 : most + 1] / chances[1:].sum())


def animals_differ(frequencies: Floats, caught: Floats | None) -> float | None:
    """The chance that alike animals would vary this much in how often they are caught.

    It is the score test, whose sum of squares is taken as Pearson's type III to allow for skew.
    """
    most = 2 * len(frequencies) + 20 if caught is None else len(caught)
    chances, seen = if_alike(frequencies, caught, most), frequencies.sum()
    gaps = np.arange(1, most + 1) - chances @ np.arange(1, most + 1)
    if chances @ gaps**2 < 1e-12:
        return None
    # What is left of each square once the mean is fitted.
    scores = gaps**2 - chances @ gaps**2 - gaps * (chances @ gaps**3) / (chances @ gaps**2)
    variance = seen * (chances @ scores**2)
    if variance < 0.5:
        return None
    # The sum moves in steps of 2.
    z = (frequencies @ scores[: len(frequencies)] - 1) / math.sqrt(variance)
    shape = 4 / max(seen * (chances @ scores**3) / variance**1.5, 0.01) ** 2
    return float(special.gammaincc(shape, max(shape + z * math.sqrt(shape), 0)))


def fits(frequencies: Floats, expected: Floats) -> float | None:
    """The chi-square tail of the frequencies, with neighbours pooled until enough are expected."""
    cells = [[0.0, 0.0]]
    for seen, mean in zip(frequencies, expected, strict=True):
        if cells[-1][1] >= _LEAST_EXPECTED:
            cells.append([0.0, 0.0])
        cells[-1] = [cells[-1][0] + seen, cells[-1][1] + mean]
    table = np.array(cells)
    table[-1, 1] += frequencies.sum() - expected.sum()
    if len(table) > 1 and table[-1, 1] < _LEAST_EXPECTED:
        table = np.vstack([table[:-2], table[-2] + table[-1]])
    if len(table) < 4:
        return None
    # The prior holds σ back, so it is not counted as a whole fitted parameter.
    return float(special.chdtrc(len(table) - 2, (np.diff(table)[:, 0] ** 2 / table[:, 1]).sum()))
