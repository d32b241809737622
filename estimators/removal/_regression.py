"""Leslie's and DeLury's straight lines through the catch per unit of effort."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._core.records import Recorded
from estimators._core.values import ComparedByValue
from estimators._numerics.search import highest
from estimators._numerics.special import Floats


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
        return 0.0 if abs(fall) <= 1e-14 * abs(products).sum() else fall / self._spread

    @property
    def total(self) -> float | None:
        if self.catchability <= 0:
            return None
        return float(self._total(np.array(self.catchability), self.y.mean()))

    @property
    def se(self) -> float | None:
        """By the delta method. Two points leave no scatter to measure it from."""
        if self.total is None or len(self.x) < 3:
            return None
        p, centre = self.catchability, float(self.x.mean())
        scale, lever = (self.total, centre - 1 / p) if self.logged else (1 / p, self.total - centre)
        return scale * self._scatter * math.sqrt(1 / len(self.x) + lever**2 / self._spread)

    @property
    def correlation(self) -> float | None:
        spread = self._spread * float(((self.y - self.y.mean()) ** 2).sum())
        return -self.catchability * self._spread / math.sqrt(spread) if spread else None

    def heights(self, x: Floats) -> Floats:
        return np.asarray(self.y.mean() - self.catchability * (x - self.x.mean()))

    def interval(self, level: float) -> tuple[float, float]:
        """The totals of all lines that a t test accepts. For Leslie's, this is Fieller's."""
        if len(self.x) < 3 or self._spread == 0:
            return 0, math.inf
        reach = self._scatter * -float(special.stdtrit(len(self.x) - 2, (1 - level) / 2))
        p, tilt, lift = (
            self.catchability,
            reach / math.sqrt(self._spread),
            reach / math.sqrt(len(self.x)),
        )
        if p + tilt <= 0:
            return 0, math.inf
        # Those lines fill an ellipse. Go round the part of its edge on which they slope down.
        bounded = p > tilt
        turn = math.pi if bounded else math.acos(-p / tilt) * (1 - 1e-9)

        def totals(angles: Floats) -> Floats:
            return self._total(p + tilt * np.cos(angles), self.y.mean() + lift * np.sin(angles))

        low = -highest(lambda angles: -totals(angles), -turn, 0)[1]
        return low, highest(totals, 0, turn)[1] if bounded else math.inf

    def _total(self, p: Floats, height: Floats) -> Floats:
        """The n of the line with slope -p that passes through `height` at the mean of x."""
        if self.logged:
            return np.asarray(np.exp(np.minimum(height + p * self.x.mean(), 600)) / p)
        return np.asarray(self.x.mean() + height / p)

    @property
    def _spread(self) -> float:
        return float(((self.x - self.x.mean()) ** 2).sum())

    @property
    def _scatter(self) -> float:
        scatter = math.sqrt(((self.y - self.heights(self.x)) ** 2).sum() / (len(self.x) - 2))
        # Points on an exact line still miss it by rounding.
        return scatter if scatter > 1e-14 * abs(self.y).max() else 0.0


def leslie(catches: Floats, efforts: Floats) -> Line:
    return Line(np.append(0, np.cumsum(catches[:-1])), catches / efforts, logged=False)


def delury(catches: Floats, efforts: Floats) -> Line:
    return Line(np.append(0, np.cumsum(efforts[:-1])), np.log(catches / efforts), logged=True)
