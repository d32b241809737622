"""A series and the curves of its likelihood, in the user's own units."""

from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from estimators._core.checks import InputError
from estimators._numerics.special import Floats
from estimators.removal import _fit, _interval, _regression
from estimators.removal._series import Series


class Fit:
    """What `fit` gives. Passes with no effort are left out.

    Attributes
    ----------
    passes : tuple of int
        Each pass's number in the series as given.
    catches, efforts, caught_before : array
    total : float
    weighed : bool
        Whether the catches are weights, for which only `line` holds.
    """

    def __init__(self, series: Series) -> None:
        self._series, self.passes, self.weighed = series, series.passes, series.weighed
        self.catches, self.efforts = series.catches.copy(), series.efforts * series.unit
        self.total, self.caught_before = series.total, series.earlier.copy()
        _HELD[_key(series)] = self

    @property
    def expected(self) -> Floats:
        """The catch that the best fit expects of each pass, given those before it."""
        return self._best.expected

    @property
    def z_scores(self) -> Floats:
        """How many standard deviations each catch lies above that."""
        return self._best.z_scores

    def curve_a(self, p: ArrayLike) -> Floats:
        """The total n for which each catchability p is the best."""
        return self.total + self._series.curve_a(self._series.odds_of(p))

    def curve_b(self, p: ArrayLike) -> Floats:
        """The best total for each catchability."""
        return self.total + self._series.curve_b(self._series.odds_of(p))

    def z_along_a(self, p: ArrayLike) -> Floats:
        """The z scores at each catchability on curve A, with a column for each pass."""
        odds = self._series.odds_of(p)
        return self._series.z_scores(odds, np.maximum(self._series.curve_a(odds), 0))

    def relative_likelihood(self, n: ArrayLike) -> Floats:
        """The likelihood of totals from `total` up, with p at its best, beside the greatest."""
        fall = _fit.profile(self._series, np.subtract(n, self.total)) - self._best.log_likelihood
        return np.asarray(np.exp(np.minimum(fall, 0)))

    def line(self, *, logged: bool = False) -> _regression.Line:
        """Leslie's line, or if `logged` DeLury's, which needs a catch in every pass."""
        if logged and not self.catches.all():
            raise InputError("logged", logged, "a pass that caught nothing has no logarithm")
        return (_regression.delury if logged else _regression.leslie)(self.catches, self.efforts)

    @staticmethod
    def kept_share(level: float) -> float:
        """The least likelihood that the interval keeps, as a share of the greatest."""
        return _interval.kept_share(level)

    @cached_property
    def _best(self) -> _fit.Fit:
        return _fit.Fit.of(self._series)


_HELD = WeakValueDictionary[object, Fit]()


def held(series: Series) -> Series:
    """The equal series of a `Fit` that is still in use, with what is known of it; or else this one.

    A page's estimate, region and posterior then find the peak and the interval only once.
    """
    fit = _HELD.get(_key(series))
    return fit._series if fit else series


def _key(series: Series) -> object:
    sizes = series.catches.tobytes(), series.efforts.tobytes()
    return sizes, series.passes, series.unit, series.weighed
