"""The point estimates of the starting population n.

m is the number of passes, T the total caught, p the catchability and q = 1 - p.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from estimators._numerics.search import first_positive
from estimators._numerics.special import Floats
from estimators.removal import _maximum
from estimators.removal._maximum import UNBOUNDED, Maximum
from estimators.removal._regression import Line, delury, leslie
from estimators.removal._series import Series

# Near 1, a catchability is rounded to this many decimals, so that `CERTAIN_ODDS` give exactly 1.
_CATCHABILITY_DECIMALS = 14
# Zippin's rate, -log q, is sought up to here, where a second pass would catch nothing.
_HIGHEST_RATE = 50


@dataclass(frozen=True)
class Point:
    """An estimate of n, with the catchability of a pass at full effort."""

    value: float
    catchability: float
    se: float | None


@dataclass(frozen=True)
class Method:
    """One way to turn a series into n. `point` gives None when the catches do not fall enough."""

    point: Callable[[Series], Point | None]
    least_passes: int = 2
    equal_efforts: bool = False
    no_zeros: bool = False
    line: Callable[[Floats, Floats], Line] | None = None

    def obstacle(self, series: Series) -> str | None:
        """Why this method does not apply to `series`, if it does not."""
        if len(series) < self.least_passes:
            return f"needs at least {self.least_passes} passes"
        if self.equal_efforts and not series.equal_efforts:
            return "needs the same effort in every pass"
        if self.no_zeros and not series.catches.all():
            return "takes logarithms, so it needs a catch in every pass"
        return None


def _best_catchability(series: Series, uncaught: float) -> float:
    odds = float(series.best_odds(uncaught))
    p = odds / (1 + odds)
    return round(p, _CATCHABILITY_DECIMALS) if odds > 1 else p


def _mle(series: Series) -> Point | None:
    """The real n of highest likelihood."""
    uncaught = Maximum.of(series).uncaught
    if uncaught == UNBOUNDED:
        return None
    se = _maximum.curvature_se(lambda uncaught: _maximum.profile_slope(series, uncaught), uncaught)
    return Point(series.total + uncaught, _best_catchability(series, uncaught), se)


def _mle_whole(series: Series) -> Point | None:
    """The whole n of highest likelihood."""
    uncaught = Maximum.of(series).uncaught
    if uncaught == UNBOUNDED:
        return None
    lower, upper = _maximum.profile(series, [math.floor(uncaught), math.ceil(uncaught)])
    return _whole_point(series, math.ceil(uncaught) if upper > lower else math.floor(uncaught))


def _carle_strub(series: Series) -> Point:
    """The first n that beats n + 1, once p is integrated out under a flat prior."""
    total = series.total
    passes = len(series)

    def log_fall_to_next(uncaught: int) -> float:
        escapes = passes * uncaught + series.later.sum() + np.arange(1, passes + 1)
        return float(np.log1p((total + 1) / escapes).sum()) - math.log1p(total / (uncaught + 1))

    return _whole_point(series, first_positive(log_fall_to_next, 0, guess=total, step=total))


def _whole_point(series: Series, uncaught: int) -> Point:
    """A whole-number estimate, with Zippin's standard error as agencies report it."""
    n = int(series.total) + uncaught
    p = _best_catchability(series, uncaught)
    se = zippin_se(n, p, len(series)) if series.equal_efforts else None
    return Point(n, p, se)


def _zippin(series: Series) -> Point | None:
    """Choose p so that the average animal is caught in the pass that it was."""
    passes = len(series)
    index = np.arange(passes)
    average_pass = float(series.catches @ index) / series.total
    if average_pass == 0:
        return Point(series.total, 1.0, 0.0)
    lateness_if_level = passes * ((passes - 1) / 2 - average_pass)
    if lateness_if_level <= 0:
        return None

    def lateness(rate: float) -> float:
        """How much later than observed the average capture would be, up to a positive factor."""
        if rate * passes < 1:
            # At a small rate the plain sum would cancel.
            return lateness_if_level + float((index - average_pass) @ np.expm1(-rate * index))
        return float((index - average_pass) @ np.exp(-rate * index))

    rate = optimize.brentq(lateness, 0, _HIGHEST_RATE, xtol=1e-300, rtol=1e-14, maxiter=500)
    n = series.total / -math.expm1(-rate * passes)
    p = -math.expm1(-rate)
    return Point(n, p, zippin_se(n, p, passes))


def zippin_se(n: float, p: float, passes: int) -> float:
    """The root of n (1 - q^m) q^m / ((1 - q^m)^2 - (mp)^2 q^(m-1)).

    That denominator cancels to nothing at small p. It equals p^2 (1 - q^m)^2 / q times the
    variance of the pass in which an animal is caught, which does not.
    """
    if p == 1:
        return 0.0
    index = np.arange(passes)
    log_q = math.log1p(-p)
    shares = np.exp(log_q * index)
    pass_variance = np.average((index - np.average(index, weights=shares)) ** 2, weights=shares)
    return math.sqrt(
        n * math.exp(log_q * (passes + 1)) / (pass_variance * p**2 * -math.expm1(log_q * passes))
    )


def _schnute(series: Series) -> Point | None:
    """The first pass is fitted exactly by its own catchability, and the rest share one."""
    later_passes = replace(series, catches=series.catches[1:], efforts=series.efforts[1:])
    if later_passes.total == 0:
        return Point(series.total, 1.0, None)

    def slope(uncaught: float) -> float:
        first = _maximum.rest_slope(uncaught + series.total) - _maximum.rest_slope(
            uncaught + later_passes.total
        )
        return first + _maximum.profile_slope(later_passes, uncaught)

    uncaught = _maximum.peak(slope, series)
    if uncaught == UNBOUNDED:
        return None
    return Point(
        series.total + uncaught,
        _best_catchability(later_passes, uncaught),
        _maximum.curvature_se(slope, uncaught),
    )


def _regression(line: Callable[[Floats, Floats], Line], *, no_zeros: bool = False) -> Method:
    """The method that reads n off this kind of line."""

    def point(series: Series) -> Point | None:
        fitted = line(series.catches, series.efforts)
        return None if fitted.total is None else Point(fitted.total, fitted.catchability, fitted.se)

    return Method(point, no_zeros=no_zeros, line=line)


METHODS = {
    "mle": Method(_mle),
    "mle-whole": Method(_mle_whole),
    "zippin": Method(_zippin, equal_efforts=True),
    "carle-strub": Method(_carle_strub, equal_efforts=True),
    "schnute": Method(_schnute, least_passes=3, equal_efforts=True),
    "leslie": _regression(leslie),
    "delury": _regression(delury, no_zeros=True),
}
