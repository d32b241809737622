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
from estimators.removal import _fit
from estimators.removal._fit import ENDLESS, Fit
from estimators.removal._regression import Line, delury, leslie
from estimators.removal._series import Series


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


def _best_catchability(series: Series, left: float) -> float:
    odds = float(series.best_odds(left))
    return round(odds / (1 + odds), 14) if odds > 1 else odds / (1 + odds)


def _mle(series: Series) -> Point | None:
    left = Fit.of(series).left
    if left == ENDLESS:
        return None
    se = _fit.curvature_se(lambda left: _fit.profile_slope(series, left), left)
    return Point(series.total + left, _best_catchability(series, left), se)


def _mle_whole(series: Series) -> Point | None:
    left = Fit.of(series).left
    if left == ENDLESS:
        return None
    lower, upper = _fit.profile(series, [math.floor(left), math.ceil(left)])
    return _whole(series, math.ceil(left) if upper > lower else math.floor(left))


def _carle_strub(series: Series) -> Point:
    """The first n that beats n + 1, once p is integrated out under a flat prior."""
    total, passes = series.total, len(series)

    def loss(left: int) -> float:
        escapes = passes * left + series.later.sum() + np.arange(1, passes + 1)
        return float(np.log1p((total + 1) / escapes).sum()) - math.log1p(total / (left + 1))

    return _whole(series, first_positive(loss, 0, guess=total, step=total))


def _whole(series: Series, left: int) -> Point:
    """A whole-number estimate, with Zippin's standard error as agencies report it."""
    n, p = int(series.total) + left, _best_catchability(series, left)
    se = zippin_se(n, p, len(series)) if series.equal_efforts else None
    return Point(n, p, se)


def _zippin(series: Series) -> Point | None:
    """Choose p so that the average animal is caught in the pass that it was."""
    passes, index = len(series), np.arange(len(series))
    average = float(series.catches @ index) / series.total
    if average == 0:
        return Point(series.total, 1.0, 0.0)
    level = passes * ((passes - 1) / 2 - average)
    if level <= 0:
        return None

    def lateness(rate: float) -> float:
        return (
            level + float((index - average) @ np.expm1(-rate * index))
            if rate * passes < 1
            else float((index - average) @ np.exp(-rate * index))
        )

    rate = optimize.brentq(lateness, 0, 50, xtol=1e-300, rtol=1e-14, maxiter=500)
    n, p = series.total / -math.expm1(-rate * passes), -math.expm1(-rate)
    return Point(n, p, zippin_se(n, p, passes))


def zippin_se(n: float, p: float, passes: int) -> float:
    """The root of n (1 - q^m) q^m / ((1 - q^m)^2 - (mp)^2 q^(m-1)).

    That denominator cancels to nothing at small p. It equals p^2 (1 - q^m)^2 / q times the
    variance of the pass in which an animal is caught, which does not.
    """
    if p == 1:
        return 0.0
    index, log_q = np.arange(passes), math.log1p(-p)
    shares = np.exp(log_q * index)
    spread = np.average((index - np.average(index, weights=shares)) ** 2, weights=shares)
    return math.sqrt(
        n * math.exp(log_q * (passes + 1)) / (spread * p**2 * -math.expm1(log_q * passes))
    )


def _schnute(series: Series) -> Point | None:
    """The first pass is fitted exactly by its own catchability, and the rest share one."""
    rest = replace(series, catches=series.catches[1:], efforts=series.efforts[1:])
    if rest.total == 0:
        return Point(series.total, 1.0, None)

    def slope(left: float) -> float:
        first = _fit.rest_slope(left + series.total) - _fit.rest_slope(left + rest.total)
        return first + _fit.profile_slope(rest, left)

    left = _fit.peak(slope, series)
    if left == ENDLESS:
        return None
    return Point(
        series.total + left, _best_catchability(rest, left), _fit.curvature_se(slope, left)
    )


def _regression(line: Callable[[Floats, Floats], Line], *, no_zeros: bool = False) -> Method:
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
