"""How far a pool's number never caught could be out, if the fall has another shape than assumed.

Large catches fix the fall very closely under its assumed shape, and outweigh the tags. But that
shape is what says how many escaped. So such a pool's limits, and those of one that fits poorly, are
widened by a margin that does not lean on it.
"""

import math
from dataclasses import dataclass

from scipy import special

from estimators._core.results import normal_quantile

# With no tags, the factor by which the number never caught could be out, at 95%. Falls of 25% a
# pass, and that of Meyer and High (2011), leave errors of about 1.5.
_FACTOR = 2
# Catches that plainly fit no smooth fall say little more than the order of size. A fright that
# comes after the second pass leaves an error of about 7.
_FACTOR_IF_POOR_FIT = 10


@dataclass(frozen=True)
class ShapeMargin:
    """How many were `tagged` and came `back` in all, and the share that the fit expects to."""

    tagged: float = 0
    back: float = 0
    expected_share: float = 0
    fits_poorly: bool = False

    def widened(self, median: float, low: float, high: float, level: float) -> tuple[int, int]:
        """The limits of a number never caught, with the margin added in quadrature, in logs."""
        down, up = self._log_margins(level)
        # One more animal keeps the logs finite.
        down = math.hypot(math.log((median + 1) / (low + 1)), down)
        up = math.hypot(math.log((high + 1) / (median + 1)), up)
        least = round((median + 1) * math.exp(-down)) - 1
        most = round((median + 1) * math.exp(up)) - 1
        return int(max(min(least, low), 0)), int(max(most, high))

    def _log_margins(self, level: float) -> tuple[float, float]:
        """Below the fit and above it. With tags, they reach the limits of their odds of escape."""
        if not (self.back and 0 < self.expected_share < 1):
            factor = _FACTOR_IF_POOR_FIT if self.fits_poorly else _FACTOR
            margin = math.log(factor) * normal_quantile(level) / normal_quantile(0.95)
            return margin, margin
        tail = (1 - level) / 2
        escaped = self.tagged - self.back
        fitted = -float(special.logit(self.expected_share))
        most = -float(special.logit(special.betaincinv(self.back, escaped + 1, tail)))
        # If every tag came back, there may be none left at all. Half an escape stands in for that.
        least = float(special.logit(special.betaincinv(max(escaped, 0.5), self.back + 1, tail)))
        return max(fitted - least, 0), max(most - fitted, 0)
