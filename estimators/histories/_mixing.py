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

# In standard deviations of θ.
_REACH = 7.5
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Mixing:
    """The chances of being caught `times` times, and of being caught at all.

    `shifts` is each occasion's own term in the log odds. With none, the occasions are unknown.
    """

    times: Floats
    shifts: Floats | None

    def chances(self, mu: Floats, sigma: Floats) -> tuple[Floats, Floats, Floats]:
        """For a row of μ at each σ: the chances of each of `times`, of none, and of any.

        The integral over θ is a trapezoid sum, on one lattice for each σ.
        """
        step = 0.8 / np.sqrt(sigma**-2 + self._sharpness)
        low, high = mu.min(axis=1) - _REACH * sigma, mu.max(axis=1) + _REACH * sigma
        theta = np.linspace(low, high, math.ceil(((high - low) / step).max()) + 1, axis=1)
        scale = math.sqrt(2) * sigma[:, None]
        weights = (theta / scale)[:, None] - (mu / scale)[..., None]
        np.exp(np.multiply(weights, -weights, out=weights), out=weights)
        pressure = self._pressure(theta)[..., None]
        each = np.exp(np.maximum(theta[..., None] * self.times + self._log_ways - pressure, -700))
        ends = np.exp(-np.minimum(pressure, 700)), -np.expm1(-pressure)
        sums = weights @ np.concatenate([each, *ends], axis=2)
        found = np.maximum(sums / (sums[..., -2:-1] + sums[..., -1:]), _TINY)
        return found[..., :-2], found[..., -2], found[..., -1]

    def _pressure(self, theta: Floats) -> Floats:
        """Minus the log chance of never being caught."""
        odds = np.exp(np.minimum(theta, 300))
        if self.shifts is None:
            return np.asarray(odds)
        ratios, occasions = self._kinds_of_occasion
        return np.asarray(np.log1p(odds[..., None] * ratios) @ occasions)

    @cached_property
    def _kinds_of_occasion(self) -> tuple[Floats, Floats]:
        assert self.shifts is not None
        shifts, occasions = np.unique(self.shifts, return_counts=True)
        return np.exp(shifts), occasions.astype(float)

    @cached_property
    def _sharpness(self) -> float:
        """The greatest curvature in θ of any of the log chances, with some to spare."""
        return float(self.times.max()) + 3 if self.shifts is None else len(self.shifts) / 4 + 1

    @cached_property
    def _log_ways(self) -> Floats:
        """Over all sets of that many occasions, the log sum of the product of their odds."""
        if self.shifts is None:
            return np.asarray(-special.gammaln(self.times + 1))
        ways = np.append(0, np.full(len(self.shifts), -np.inf))
        for shift in self.shifts:
            ways[1:] = np.logaddexp(ways[1:], ways[:-1] + shift)
        return np.asarray(ways[self.times.astype(int)])
