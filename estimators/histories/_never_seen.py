"""The posterior of the number never seen, as a mixture of negative binomials."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from estimators._numerics.search import first_positive
from estimators._numerics.special import Floats, binomial_log_chance, log_rise, log_sum
from estimators.histories._models import Unseen

# The nodes are gathered into this many negative binomials, which is what each quantile then sums.
_BINS = 200
# The log of an expected number never seen that is as good as none.
_NONE_UNSEEN = -12.0
# Below this shape the plain formula keeps its digits, and needs no logarithm for each term.
_PLAIN_BELOW = 1000
# 1 less a smaller tail than this cannot be told from 1.
_SMALLEST_TAIL = 1e-15


@dataclass(frozen=True, eq=False)
class NeverSeen:
    """Negative binomials, with their `means`, their `masses` and their common `shape`."""

    means: Floats
    masses: Floats
    shape: float

    @classmethod
    def of(cls, masses: Floats, log_unseen: Floats, seen: float) -> Self:
        """From the mass of each node of a posterior, and the log number that it expects unseen."""
        log_unseen = np.maximum(log_unseen, _NONE_UNSEEN)
        # Each node is shared between the two bins beside it.
        width = max(float(np.ptp(log_unseen)), 1e-9) / _BINS
        share_above, bin_below = np.modf((log_unseen - log_unseen.min()) / width)
        bins = bin_below.astype(int)
        below = np.bincount(bins, masses * (1 - share_above), _BINS + 2)
        above = np.bincount(bins + 1, masses * share_above, _BINS + 2)
        means = np.exp(log_unseen.min() + width * np.arange(_BINS + 2))
        # The true shape is S. One too sharp to bridge two bins is blunted, which hardly shows.
        shape = min(seen, 2.5 / width**2)
        return cls(means, (below + above) / masses.sum(), shape)

    def quantile(self, probability: float) -> int:
        """The posterior quantile of the number never seen, at this cumulative `probability`."""
        means, masses, shape = self.means, self.masses, self.shape
        tail = min(probability, 1 - probability)

        def margin(unseen: int) -> float:
            # Whichever tail is the smaller keeps its digits.
            if probability > 0.5:
                above = special.betainc(unseen + 1, shape, means / (shape + means))
                return tail - float(masses @ above)
            at_most = special.betainc(shape, unseen + 1, shape / (shape + means))
            return float(masses @ at_most) - tail

        guess = float(np.interp(probability, np.cumsum(masses) - masses / 2, means))
        sd = math.sqrt(guess + guess**2 / shape + 1)
        return first_positive(margin, 0, guess=guess, step=sd / 2)

    def log_chance(self, unseen: Floats) -> Floats:
        """The log posterior probability of each number never seen."""
        means, masses, shape = self.means, self.masses, self.shape
        unseen = np.asarray(unseen)
        column = unseen[..., None]
        p = shape / (shape + means)
        log_masses = np.log(np.maximum(masses, 1e-300))
        if shape < _PLAIN_BELOW:
            log_ways = log_rise(unseen, np.array(shape)) - math.lgamma(shape + 1)
            logs = column * -np.log1p(shape / means)
            logs += shape * np.log(p) + log_masses
        else:
            log_ways = np.zeros(())
            logs = binomial_log_chance(shape, column, p, means / (shape + means)) + log_masses
        return np.asarray(log_ways + log_sum(logs, -1) + np.log(shape / (shape + unseen)))

    def summary(self, level: float) -> Unseen:
        """The median and the credible interval. A true SD would hang on the prior's far tail."""
        tail = max((1 - level) / 2, _SMALLEST_TAIL)
        return Unseen(self.quantile(0.5), None, self.quantile(tail), self.quantile(1 - tail))
