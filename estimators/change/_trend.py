"""Random-effects regression of the log total on the year."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import optimize, special

from estimators._core.results import normal_quantile
from estimators._numerics.special import Floats

# Just short of where exp overflows.
_LARGEST_LOG = 700


@dataclass(frozen=True)
class Line:
    """A weighted least-squares line of the log total on the year.

    Attributes
    ----------
    mean_year, mean_log
        The weighted means, through which it passes.
    slope, slope_se
    swing
        The standard deviation of real swings about it, in the log total.
    chi_square, degrees_of_freedom
        The weighted sum of squared residuals, and what luck alone would make it on average.
    """

    mean_year: float
    mean_log: float
    slope: float
    slope_se: float
    swing: float
    chi_square: float
    degrees_of_freedom: int

    @classmethod
    def through(cls, years: Floats, logs: Floats, variances: Floats) -> Self:
        """Fit the line, with Paule and Mandel's estimate of `swing`, the between-year SD.

        That is the least for which the chi-square is no more than its degrees of freedom.
        """

        def excess_scatter(swing: float) -> float:
            line = cls._with_swing(years, logs, variances, swing)
            return line.chi_square - line.degrees_of_freedom

        swing: float = 0
        if excess_scatter(0) > 0:
            more_than_enough = 2 * float(logs.std()) * math.sqrt(len(years))
            swing = optimize.brentq(excess_scatter, 0, more_than_enough, xtol=1e-12)
        return cls._with_swing(years, logs, variances, swing)

    @classmethod
    def _with_swing(cls, years: Floats, logs: Floats, variances: Floats, swing: float) -> Self:
        weights = 1 / (variances + swing**2)
        mean_year = float(np.average(years, weights=weights))
        mean_log = float(np.average(logs, weights=weights))
        year_squares = float(weights @ (years - mean_year) ** 2)
        slope = float(weights @ ((years - mean_year) * (logs - mean_log))) / year_squares
        residuals = logs - mean_log - slope * (years - mean_year)
        return cls(
            mean_year=mean_year,
            mean_log=mean_log,
            slope=slope,
            slope_se=year_squares**-0.5,
            swing=swing,
            chi_square=float(weights @ residuals**2),
            degrees_of_freedom=len(years) - 2,
        )

    def totals(self, years: Floats) -> Floats:
        """The totals on the line in these years."""
        return _finite_exp(self.mean_log + self.slope * (years - self.mean_year))

    def yearly_ratio(self, level: float) -> tuple[float, float, float]:
        """The factor for one year, with its limits.

        They are Knapp and Hartung's, or if wider, what the luck of the catch alone gives.
        """
        student = float(special.stdtrit(self.degrees_of_freedom, (1 + level) / 2))
        scatter = math.sqrt(self.chi_square / self.degrees_of_freedom)
        half_width = self.slope_se * max(student * scatter, normal_quantile(level))
        ratio, low, high = _finite_exp(self.slope + half_width * np.array([0, -1, 1])).tolist()
        return ratio, low, high


def _finite_exp(logs: Floats) -> Floats:
    return np.exp(np.clip(logs, -_LARGEST_LOG, _LARGEST_LOG))
