"""How often animals are caught, when each has its own catchability.

An animal's log odds of capture are θ = μ + σz, with z standard normal. With the number of occasions
unknown, θ is instead the log of its expected number of captures.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from estimators._numerics.special import Floats

# The integral runs this many standard deviations of θ to either side.
_REACH = 7.5
# Its step, as a share of the narrowest width that the integrand can have.
_STEP_SHARE = 0.8
# No chance is smaller, so that each has a logarithm.
_TINY = 1e-300
# Caps on a logarithm, and on one that is still to be multiplied, which keep exp finite.
_LARGEST_LOG = 700
_LARGEST_THETA = 300


@dataclass(frozen=True, eq=False)
class Mixing:
    """The chances of being caught `times` times, and of being caught at all.

    `shifts` is each occasion's own term in the log odds. With none, the occasions are unknown.
    """

    times: Floats
    shifts: Floats | None

    def chances(self, mu: Floats, sigma: Floats) -> tuple[Floats, Floats, Floats]:
        """For a row of μ at each σ: the chances of each of `times`, of none, and of any.

        `mu` is (S, M) and `sigma` is (S,). The results are (S, M, times), (S, M) and (S, M). The
        integral over θ is a trapezoid sum, on one lattice for each σ, and `weights` is (S, M, θ).
        """
        step = _STEP_SHARE / np.sqrt(sigma**-2 + self._greatest_curvature)
        low = mu.min(axis=1) - _REACH * sigma
        high = mu.max(axis=1) + _REACH * sigma
        theta = np.linspace(low, high, math.ceil(((high - low) / step).max()) + 1, axis=1)

        # The Normal's weights, worked out in place because this is the largest array.
        scale = math.sqrt(2) * sigma[:, None]
        weights = (theta / scale)[:, None] - (mu / scale)[..., None]
        np.exp(np.multiply(weights, -weights, out=weights), out=weights)

        hazard = self._hazard(theta)[..., None]
        log_chances = theta[..., None] * self.times + self._log_ways - hazard
        of_times = np.exp(np.maximum(log_chances, -_LARGEST_LOG))
        never = np.exp(-np.minimum(hazard, _LARGEST_LOG))
        ever = -np.expm1(-hazard)
        sums = weights @ np.concatenate([of_times, never, ever], axis=2)
        # The last two add up to all the weight.
        chances = np.maximum(sums / (sums[..., -2:-1] + sums[..., -1:]), _TINY)
        return chances[..., :-2], chances[..., -2], chances[..., -1]

    def _hazard(self, theta: Floats) -> Floats:
        """Minus the log chance of never being caught."""
        odds = np.exp(np.minimum(theta, _LARGEST_THETA))
        if self.shifts is None:
            return np.asarray(odds)
        ratios, occasions = self._distinct_occasions
        return np.asarray(np.log1p(odds[..., None] * ratios) @ occasions)

    @cached_property
    def _distinct_occasions(self) -> tuple[Floats, Floats]:
        """Each distinct odds ratio among the occasions, and how many of them have it."""
        assert self.shifts is not None
        shifts, occasions = np.unique(self.shifts, return_counts=True)
        return np.exp(shifts), occasions.astype(float)

    @cached_property
    def _greatest_curvature(self) -> float:
        """The greatest curvature in θ of any of the log chances, with some to spare."""
        if self.shifts is None:
            return float(self.times.max()) + 3
        return len(self.shifts) / 4 + 1

    @cached_property
    def _log_ways(self) -> Floats:
        """Over all sets of that many occasions, the log sum of the product of their odds."""
        if self.shifts is None:
            return np.asarray(-special.gammaln(self.times + 1))
        ways = np.append(0, np.full(len(self.shifts), -np.inf))
        for shift in self.shifts:
            ways[1:] = np.logaddexp(ways[1:], ways[:-1] + shift)
        return np.asarray(ways[self.times.astype(int)])
