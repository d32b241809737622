"""Leslie's and DeLury's straight lines through the catch per unit of effort."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._core.records import Recorded
from estimators._core.values import ComparedByValue
from estimators._numerics.search import highest
from estimators._numerics.special import Floats

# A sum smaller than this share of its terms is rounding.
_ROUNDING = 1e-14
# A cap on DeLury's intercept, which keeps its exp finite.
_LARGEST_LOG = 600
# The edge of the ellipse is followed to this share of the way to a level line, whose n is infinite.
_NEARLY_LEVEL = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class Line(Recorded, ComparedByValue):
    """A least-squares line whose slope is minus the catchability.

    Leslie's is catch rate against earlier catch, and meets the axis at n. DeLury's (`logged`) is
    log catch rate against earlier effort, and starts at log(p n).
    """

    x: Floats
    y: Floats
    logged: bool
    _also = ("catchability", "total", "se", "correlation")

    @property
    def catchability(self) -> float:
        """Minus the slope, or 0 if the points are level to within rounding."""
        products = (self.x.mean() - self.x) * self.y
        fall = float(products.sum())
        return 0.0 if abs(fall) <= _ROUNDING * abs(products).sum() else fall / self._x_squares

    @property
    def total(self) -> float | None:
        """The estimate of n, or None if the line does not slope down."""
        if self.catchability <= 0:
            return None
        return float(self._total(np.array(self.catchability), self.y.mean()))

    @property
    def se(self) -> float | None:
        """The standard error of `total`, by the delta method. Two points leave it unknown."""
        if self.total is None or len(self.x) < 3:
            return None
        p = self.catchability
        centre = float(self.x.mean())
        if self.logged:
            scale = self.total
            lever = centre - 1 / p
        else:
            scale = 1 / p
            lever = self.total - centre
        return scale * self._residual_sd * math.sqrt(1 / len(self.x) + lever**2 / self._x_squares)

    @property
    def correlation(self) -> float | None:
        """Pearson's correlation of the points, or None if they are level."""
        squares = self._x_squares * float(((self.y - self.y.mean()) ** 2).sum())
        return -self.catchability * self._x_squares / math.sqrt(squares) if squares else None

    def heights(self, x: Floats) -> Floats:
        """The line's height at each x."""
        return np.asarray(self.y.mean() - self.catchability * (x - self.x.mean()))

    def interval(self, level: float) -> tuple[float, float]:
        """The totals of all lines that a t test accepts. For Leslie's, this is Fieller's."""
        if len(self.x) < 3 or self._x_squares == 0:
            return 0, math.inf
        student = -float(special.stdtrit(len(self.x) - 2, (1 - level) / 2))
        p = self.catchability
        slope_margin = self._residual_sd * student / math.sqrt(self._x_squares)
        height_margin = self._residual_sd * student / math.sqrt(len(self.x))
        if p + slope_margin <= 0:
            return 0, math.inf
        # Those lines fill an ellipse. Go round the part of its edge on which they slope down.
        bounded = p > slope_margin
        last_angle = math.pi if bounded else math.acos(-p / slope_margin) * _NEARLY_LEVEL

        def totals(angles: Floats) -> Floats:
            return self._total(
                p + slope_margin * np.cos(angles), self.y.mean() + height_margin * np.sin(angles)
            )

        low = -highest(lambda angles: -totals(angles), -last_angle, 0)[1]
        return low, highest(totals, 0, last_angle)[1] if bounded else math.inf

    def _total(self, p: Floats, height: Floats) -> Floats:
        """The n of the line with slope -p that passes through `height` at the mean of x."""
        if self.logged:
            return np.asarray(np.exp(np.minimum(height + p * self.x.mean(), _LARGEST_LOG)) / p)
        return np.asarray(self.x.mean() + height / p)

    @property
    def _x_squares(self) -> float:
        """The sum of squares of x about its mean."""
        return float(((self.x - self.x.mean()) ** 2).sum())

    @property
    def _residual_sd(self) -> float:
        scatter = math.sqrt(((self.y - self.heights(self.x)) ** 2).sum() / (len(self.x) - 2))
        # Points on an exact line still miss it by rounding.
        return scatter if scatter > _ROUNDING * abs(self.y).max() else 0.0


def leslie(catches: Floats, efforts: Floats) -> Line:
    """The line of catch rate on earlier catch."""
    return Line(np.append(0, np.cumsum(catches[:-1])), catches / efforts, logged=False)


def delury(catches: Floats, efforts: Floats) -> Line:
    """The line of log catch rate on earlier effort."""
    return Line(np.append(0, np.cumsum(efforts[:-1])), np.log(catches / efforts), logged=True)
