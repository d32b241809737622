"""Random-effects regression of the log total on the year."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import optimize, special

from estimators._core.results import normal_quantile
from estimators._numerics.special import Floats


@dataclass(frozen=True)
class Line:
    """Through `height` at `middle`. `swing` is the SD of real swings about it, in the log total."""

    middle: float
    height: float
    slope: float
    se: float
    swing: float
    freedom: int
    scatter: float

    @classmethod
    def through(cls, years: Floats, logs: Floats, variances: Floats) -> Self:
        """The swing is Paule and Mandel's: the least that leaves only the scatter of luck."""
        freedom = len(years) - 2

        def fitted(swing: float) -> tuple[Self, float]:
            weights = 1 / (variances + swing**2)
            middle, height = (float(np.average(each, weights=weights)) for each in (years, logs))
            spread = float(weights @ (years - middle) ** 2)
            slope = float(weights @ ((years - middle) * (logs - height))) / spread
            scatter = float(weights @ (logs - height - slope * (years - middle)) ** 2)
            return cls(
                middle, height, slope, spread**-0.5, swing, freedom, scatter
            ), scatter - freedom

        if fitted(0)[1] <= 0:
            return fitted(0)[0]
        most = 2 * float(logs.std()) * math.sqrt(len(years))
        return fitted(optimize.brentq(lambda swing: fitted(swing)[1], 0, most, xtol=1e-12))[0]

    def at(self, years: Floats) -> Floats:
        return self.height + self.slope * (years - self.middle)

    def reach(self, level: float) -> float:
        """Knapp and Hartung's half-width, or if more, what the luck of the catch alone gives."""
        student = float(special.stdtrit(self.freedom, (1 + level) / 2))
        return self.se * max(
            student * math.sqrt(self.scatter / self.freedom), normal_quantile(level)
        )
