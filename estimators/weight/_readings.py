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
_LOG_SHAPE_RANGE = (math.log(0.01), math.log(100))
_ROOT_SHARPNESS_RANGE = (0.0, 12.0)
# The table's points along each of those, and the step of the rule that fills it.
_TABLE_POINTS = 121
_TRAPEZOID_STEP = 0.08
# A scale error below this share of the reading is as good as none.
_PERFECT_SCALE = 1e-9


def normal(
    reading: ArrayLike, animals: Floats, mean: Floats, cv: Floats, scale_sd: float
) -> Floats:
    """The log density of the reading, if single weights are Normal."""
    variance = animals * (mean * cv) ** 2 + scale_sd**2
    return np.asarray(
        -0.5 * (np.subtract(reading, animals * mean) ** 2 / variance + np.log(2 * np.pi * variance))
    )


def gamma(reading: ArrayLike, animals: Floats, mean: Floats, cv: Floats, scale_sd: float) -> Floats:
    """The log density of the reading, if single weights are Gamma.

    The true weight is integrated out, by Laplace's method around its likeliest value.
    """
    shape = animals / cv**2
    log_constant = np.log(shape) - factorial_rest(shape)
    if scale_sd < _PERFECT_SCALE * np.min(reading):
        ratio = np.divide(reading, animals * mean)
        return np.asarray(log_constant + shape * (np.log(ratio) - (ratio - 1)) - np.log(reading))

    # The likeliest true weight solves a quadratic, written here so that neither sign cancels.
    # Weights are in units of the scale's error.
    scaled_reading = np.divide(reading, scale_sd)
    inverse_mean = scale_sd / mean
    linear_term = scaled_reading - inverse_mean / cv**2
    likeliest = (np.sqrt(linear_term * linear_term + 4 * shape) + abs(linear_term)) / 2
    if linear_term.min(initial=1) <= 0:
        likeliest = np.where(linear_term > 0, likeliest, shape / likeliest)
    ratio = likeliest * inverse_mean / animals
    # The scale's part of the curvature in the log of the true weight. The Gamma's part is `shape`.
    sharpness = likeliest * likeliest
    scale_terms = (scaled_reading - likeliest) ** 2 + np.log(shape + sharpness)
    laplace = (
        shape * (np.log(ratio) - (ratio - 1))
        - scale_terms / 2
        + (log_constant - math.log(scale_sd))
    )
    return np.asarray(laplace + _correction(shape, sharpness))


def _correction(shape: Floats, sharpness: Floats) -> Floats:
    """The log of the integral over Laplace's first term: by series, or else from a table."""
    curvature = shape + sharpness
    share = sharpness / curvature
    correction = np.asarray((1 / 12 + share * (1 / 12 + share * (5 / 6))) / curvature)
    tabled = sharpness < _ROOT_SHARPNESS_RANGE[1] ** 2
    if tabled.any():
        tabled = tabled & (shape < math.exp(_LOG_SHAPE_RANGE[1]))
        rows = _table_place(np.log(np.broadcast_to(shape, tabled.shape)[tabled]), _LOG_SHAPE_RANGE)
        columns = _table_place(np.sqrt(sharpness[tabled]), _ROOT_SHARPNESS_RANGE)
        correction[tabled] = ndimage.map_coordinates(
            _table(), [rows, columns], order=1, mode="nearest"
        )
    return correction


def _table_place(values: Floats, value_range: tuple[float, float]) -> Floats:
    low, high = value_range
    return (values - low) * (_TABLE_POINTS - 1) / (high - low)


@cache
def _table() -> Floats:
    """`_correction` by the trapezoid rule, over the log of true weight / likeliest true weight."""
    shape = np.exp(np.linspace(*_LOG_SHAPE_RANGE, _TABLE_POINTS))[:, None, None]
    sharpness = np.linspace(*_ROOT_SHARPNESS_RANGE, _TABLE_POINTS)[:, None] ** 2
    steps = np.arange(-12, 3.2, _TRAPEZOID_STEP)
    logs = np.minimum(np.sinh(steps) / np.sqrt(shape + sharpness), 50)
    growth = np.expm1(logs)
    terms = np.exp(shape * (logs - growth) - sharpness * growth**2 / 2) @ np.cosh(steps)
    return np.asarray(np.log(terms * _TRAPEZOID_STEP / math.sqrt(2 * math.pi)))


FAMILIES: dict[str, Family] = {"gamma": gamma, "normal": normal}
