"""A series and the curves of its likelihood, in the user's own units."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from estimators._core import checks
from estimators._core.checks import Description, InputError
from estimators._core.posterior import Posterior
from estimators._core.records import Recorded
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats
from estimators.priors import Prior
from estimators.removal import _answers, _interval, _maximum, _regression
from estimators.removal._region import Region
from estimators.removal._series import Series
from estimators.removal._shapes import SHAPES


class Fit(Recorded, ComparedByValue):
    """What `fit` gives. Passes with no effort are left out.

    Attributes
    ----------
    passes : tuple of int
        Each pass's number in the series as given.
    catches, efforts, caught_before : array
    total : float
    weighed : bool
        Whether the catches are weights, for which only `line` and `estimate` hold.
    """

    _also = ("passes", "total", "weighed")

    def __init__(self, series: Series) -> None:
        self._series = series
        self.passes = series.passes
        self.weighed = series.weighed
        self.total = series.total
        # Copies, since the estimates hold the originals.
        self.catches = series.catches.copy()
        self.efforts = series.efforts * series.unit
        self.caught_before = series.earlier.copy()

    def _compared(self) -> tuple[object, ...]:
        return (self._series,)

    def estimate(self, method: str = "mle", level: float = 0.95) -> _answers.RemovalEstimate:
        """As `removal.estimate`."""
        _answers.checked_method(method, weighed=self.weighed)
        return _answers.estimate(self._series, method, checks.level(level))

    def region(
        self, kind: str = "likelihood", level: float = 0.95, *, joint: bool = False
    ) -> Region:
        """As `removal.region`."""
        checks.choice("kind", kind, SHAPES)
        return _answers.region(self._counted_series(), kind, checks.level(level), joint=joint)

    def posterior(self, prior: Prior | None = None) -> Posterior:
        """As `removal.posterior`."""
        return _answers.posterior(self._counted_series(), prior)

    def _counted_series(self) -> Series:
        if self.weighed:
            rule = "a region or a posterior needs counts"
            raise InputError("catches", Description("a series of weights"), rule)
        return self._series

    @property
    def falls(self) -> bool:
        """Whether the catches show any depletion. If not, the default method gives no value."""
        return self._series.falls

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
        fall = (
            _maximum.profile(self._series, np.subtract(n, self.total)) - self._best.log_likelihood
        )
        return np.asarray(np.exp(np.minimum(fall, 0)))

    def shares(self, n: float) -> Floats:
        """If there were `n`, the share of those left that each pass caught, at the largest effort.

        It is NaN for a pass that had none left.
        """
        left = checks.non_negative("n", n) - self.caught_before
        return np.asarray(self.catches / self._series.efforts / np.where(left > 0, left, np.nan))

    def line(self, *, logged: bool = False) -> _regression.Line:
        """Leslie's line, or if `logged` DeLury's, which needs a catch in every pass."""
        if logged and not self.catches.all():
            raise InputError("logged", logged, "a pass that caught nothing has no logarithm")
        regression = _regression.delury if logged else _regression.leslie
        return regression(self.catches, self.efforts)

    @staticmethod
    def kept_share(level: float) -> float:
        """The least likelihood that the interval keeps, as a share of the greatest."""
        return _interval.kept_share(level)

    @cached_property
    def _best(self) -> _maximum.Maximum:
        return _maximum.Maximum.of(self._series)
