"""The density of a scale's reading, given how many animals are on it.

Single weights have mean `mean` and standard deviation `mean` x `cv`. The scale adds Normal error.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from estimators._numerics.special import Floats, factorial_rest

Family = Callable[[ArrayLike, Floats, Floats, Floats, float], Floats]

# The range of log shape and of root sharpness over which Laplace's series needs the table.
_SHAPES, _ROOTS, _CELLS = (math.log(0.01), math.log(100)), (0.0, 12.0), 121


def normal(
    reading: ArrayLike, animals: Floats, mean: Floats, cv: Floats, scale_sd: float
) -> Floats:
    variance = animals * (mean * cv) ** 2 + scale_sd**2
    return np.asarray(
        -0.5 * (np.subtract(reading, animals * mean) ** 2 / variance + np.log(2 * np.pi * variance))
    )


def gamma(reading: ArrayLike, animals: Floats, mean: Floats, cv: Floats, scale_sd: float) -> Floats:
    """The true weight is integrated out, by Laplace's method around its likeliest value."""
    shape = animals / cv**2
    rest = np.log(shape) - factorial_rest(shape)
    if scale_sd < 1e-9 * np.min(reading):
        ratio = np.divide(reading, animals * mean)
        return np.asarray(rest + shape * (np.log(ratio) - (ratio - 1)) - np.log(reading))

    # The likeliest true weight solves a quadratic, written here so that neither sign cancels.
    # Weights are in units of the scale's error.
    read, inverse = np.divide(reading, scale_sd), scale_sd / mean
    pull = read - inverse / cv**2
    true = (np.sqrt(pull * pull + 4 * shape) + abs(pull)) / 2
    if pull.min(initial=1) <= 0:
        true = np.where(pull > 0, true, shape / true)
    ratio, sharpness = true * inverse / animals, true * true
    misfit = (read - true) ** 2 + np.log(shape + sharpness)
    peak = shape * (np.log(ratio) - (ratio - 1)) - misfit / 2 + (rest - math.log(scale_sd))
    return np.asarray(peak + _correction(shape, sharpness))


def _correction(shape: Floats, sharpness: Floats) -> Floats:
    """The log of the integral over Laplace's first term: by series, or else from a table."""
    bend = shape + sharpness
    share = sharpness / bend
    result = np.asarray((1 / 12 + share * (1 / 12 + share * (5 / 6))) / bend)
    if (poor := sharpness < _ROOTS[1] ** 2).any():
        poor = poor & (shape < math.exp(_SHAPES[1]))
        values = np.log(np.broadcast_to(shape, poor.shape)[poor]), np.sqrt(sharpness[poor])
        cells = [
            (value - low) * (_CELLS - 1) / (high - low)
            for value, (low, high) in zip(values, (_SHAPES, _ROOTS), strict=True)
        ]
        result[poor] = ndimage.map_coordinates(_table(), cells, order=1, mode="nearest")
    return result


@cache
def _table() -> Floats:
    """`_correction` by the trapezoid rule, over the log of true weight / likeliest true weight."""
    shape = np.exp(np.linspace(*_SHAPES, _CELLS))[:, None, None]
    sharpness = np.linspace(*_ROOTS, _CELLS)[:, None] ** 2
    steps = np.arange(-12, 3.2, 0.08)
    logs = np.minimum(np.sinh(steps) / np.sqrt(shape + sharpness), 50)
    growth = np.expm1(logs)
    terms = np.exp(shape * (logs - growth) - sharpness * growth**2 / 2) @ np.cosh(steps)
    return np.asarray(np.log(terms * 0.08 / math.sqrt(2 * math.pi)))


FAMILIES: dict[str, Family] = {"gamma": gamma, "normal": normal}
