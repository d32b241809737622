"""How many there are in the parts of a river that were not surveyed, given those that were.

This is the error between sites, with each site's own count taken as exact (Hankin 1984). Animals
are patchy, so a sample usually lacks the fullest reaches, and Student's interval runs low. So the
limits are a gamma's, and the upper one counts one more site like the fullest (Fay and Feuer 1997).

Arrays have the sites on their last axis, and may hold many surveys on the axes before it.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from estimators._numerics.special import Floats

# A few sites cannot show their own spread, so it is as if one more differed by this cv.
_PRIOR_CV = 0.8
# With fewer sites than this, even the fullest is often far from full, so it counts for more.
ENOUGH_SITES = 8
# Stands in for zero where that is divided by.
_TINY = 1e-150


class Unsurveyed(NamedTuple):
    """The mean and variance of the number not surveyed, and what one more full site would add."""

    mean: Floats
    variance: Floats
    one_more_site: Floats

    @classmethod
    def of(cls, counts: Floats, sizes: Floats, expansion: float, *, if_empty: float = 0) -> Self:
        """For a stratum `expansion` times the size of its sites.

        If those are all empty, a full one is taken to have `if_empty`.
        """
        sites = counts.shape[-1]
        shares = sizes / sizes.sum(axis=-1, keepdims=True)
        surveyed = counts.sum(axis=-1)
        expected = surveyed[..., None] * shares
        # A large site pulls the fitted density towards its own, which hides part of its residual.
        squares = ((counts - expected) ** 2 / np.maximum(1 - shares, _TINY)).sum(axis=-1)
        prior_squares = ((_PRIOR_CV * expected) ** 2).sum(axis=-1)
        variance_of_sum = ((sites - 1) * squares + prior_squares) / sites
        fullest = np.where(surveyed > 0, counts.max(axis=-1), if_empty)
        return cls(
            mean=(expansion - 1) * surveyed,
            # With the finite-population correction.
            variance=expansion * (expansion - 1) * variance_of_sum,
            one_more_site=(expansion - 1) * fullest * max(ENOUGH_SITES / sites, 1),
        )

    @classmethod
    def together(cls, strata: Sequence[Self]) -> Self:
        """Strata are independent. The one more site goes where it would count most."""
        means, variances, one_more_sites = np.array(strata).swapaxes(0, 1)
        return cls(means.sum(axis=0), variances.sum(axis=0), one_more_sites.max(axis=0))

    def limits(self, level: float) -> tuple[Floats, Floats]:
        tail = (1 - level) / 2
        shape, scale = _gamma(self.mean, self.variance)
        low = special.gammaincinv(shape, tail) * scale
        shape, scale = _gamma(self.mean + self.one_more_site, self.variance + self.one_more_site**2)
        high = special.gammainccinv(shape, tail) * scale
        return np.minimum(low, self.mean), np.maximum(high, self.mean)


def _gamma(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The shape and scale of the gamma distribution with this mean and variance."""
    shape = np.maximum(mean, _TINY) ** 2 / np.maximum(variance, _TINY**2)
    return shape, mean / shape
