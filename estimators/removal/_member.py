"""One site's part of a pool's posterior, which is all that adding it to other sites takes.

Given the mean μ and the SD σ of the log odds of capture, the sites are independent. So each site
carries only its own figures on the grid of those two, and its size does not grow with the pool's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._numerics.special import Floats
from estimators.removal._unseen import Unseen


@dataclass(frozen=True, eq=False)
class Member:
    """A site of a pool. Each array's first axis runs over the ways to read the sites' efforts.

    Attributes
    ----------
    pool_id
        A digest of the data of all the pool's sites.
    grid_weights
        The pool's posterior, with a row for each σ and a column for each μ.
    caught
        The site's total catch.
    odds, weights
        The posterior of its odds that an animal is never caught, as values and their weights.
    odds_means, odds_variances
        Of those odds, at each point of the grid.
    """

    pool_id: str
    grid_weights: Floats
    caught: float
    odds: Floats
    weights: Floats
    odds_means: Floats
    odds_variances: Floats

    def limits(self, level: float) -> tuple[int, int, int]:
        """The median and the limits of this site's total."""
        figures = site_limits(np.array([self.caught]), self.odds[None], self.weights[None], level)
        median, low, high = figures[0]
        return int(median), int(low), int(high)

    def total_of(self, members: Sequence[Self], level: float) -> tuple[int, int, int]:
        """The median and the limits of the sum of two sites or more of this pool.

        At each point of the grid, the number never caught at them all is taken as the negative
        binomial with its mean and variance. The catch scaled up is unbiased with nothing added for
        empty sites, so all of those together count as one animal caught.
        """
        caught = np.array([member.caught for member in members])
        sizes = np.where(caught > 0, caught, 1 / max((caught == 0).sum(), 1))
        means = np.array([member.odds_means for member in members]).reshape(len(members), -1)
        variances = np.array([member.odds_variances for member in members]).reshape(means.shape)
        # With r caught and odds x, the uncaught have mean r E[x], and a variance that exceeds that
        # by r E[x]^2 + r (r + 1) Var[x]. A negative binomial's excess is mean^2 / shape.
        mean = sizes @ means
        extra_variance = sizes @ means**2 + (sizes * (sizes + 1)) @ variances
        shape = (1, -1, self.grid_weights.shape[-1])
        unseen = Unseen(
            weights=self.grid_weights.reshape(shape),
            means=mean.reshape(shape),
            shapes=(mean**2 / extra_variance).reshape(shape),
        )
        median, low, high = unseen.limits(level)[0] + caught.sum()
        if not caught.any():
            return 0, 0, int(high)
        return int(median), int(low), int(high)


def site_limits(caught: Floats, odds: Floats, weights: Floats, level: float) -> Floats:
    """The median and the limits of each site's total, as three columns.

    The prior 1/N would make an empty site certain to be empty, so it gets a flat one. Its upper
    limit is then the most that would all escape as often as the tail allows.
    """
    shapes = np.maximum(caught, 1)[:, None, None]
    unseen = Unseen(weights, shapes * odds, shapes + np.zeros_like(odds)).limits(level)
    unseen[caught == 0, :2] = 0
    return np.asarray(unseen + caught[:, None])
