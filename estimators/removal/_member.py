"""One site's part of a pool's posterior, which is all that adding it to other sites takes.

Given the fall, and the mean μ and the SD σ of the log odds of capture, the sites are independent.
So each site carries only its own figures on the grid of those, and its size does not grow with the
pool's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core import total as _total
from estimators._core.results import Estimate
from estimators._numerics.special import Floats
from estimators.removal._shape_margin import ShapeMargin
from estimators.removal._unseen import Unseen

# A slice is blurred until its width is this share of the gap to the next. Less would leave steps.
_SLICE_BLUR = 0.4


@dataclass(frozen=True, eq=False)
class Member:
    """A site of a pool. Each array's first axis runs over the pool's fits.

    Attributes
    ----------
    pool_id
        A digest of the data of all the pool's sites.
    grid_weights
        The pool's posterior, with a row for each σ and a column for each μ.
    caught
        How many the site caught with no tag.
    odds, weights
        The posterior of its odds that an animal is never caught, as values and their weights.
    odds_means, odds_variances
        Of those odds, at each point of the grid.
    tagged
        How many were tagged there before the first pass.
    adjoins
        Whether each fit and the next are at neighbouring falls.
    if_steady
        Where a fall is allowed for, the site's estimate with none. No lower limit is above its own.
    shape_margin
        Where the limits would otherwise rest on the assumed shape of the fall.
    """

    pool_id: str
    grid_weights: Floats
    caught: float
    odds: Floats
    weights: Floats
    odds_means: Floats
    odds_variances: Floats
    tagged: float = 0
    adjoins: tuple[bool, ...] = ()
    if_steady: Estimate | None = None
    shape_margin: ShapeMargin | None = None

    def limits(self, level: float) -> tuple[int, int, int]:
        """The median and the limits of this site's total."""
        caught = np.array([self.caught])
        untagged = site_limits(caught, self.odds[None], self.weights[None], self.adjoins, level)
        median, low, high = untagged[0] + self.tagged
        low, high = self.widened(median, low, high, level)
        return int(median), steady_or_lower(low, [self], level), high

    def widened(self, median: float, low: float, high: float, level: float) -> tuple[int, int]:
        """The limits of this site's total, with any `shape_margin`."""
        if self.shape_margin is None:
            return int(low), int(high)
        certain = int(self.caught + self.tagged)
        unseen = self.shape_margin.widened(median - certain, low - certain, high - certain, level)
        return certain + unseen[0], certain + unseen[1]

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
        by_fit = (1, len(self.grid_weights), -1)
        weights = self.grid_weights.reshape(by_fit)
        shapes = (mean**2 / extra_variance).reshape(by_fit)
        shapes = _blurred(weights, mean.reshape(by_fit), shapes, self.adjoins)
        by_row = (1, -1, self.grid_weights.shape[-1])
        unseen = Unseen(weights.reshape(by_row), mean.reshape(by_row), shapes.reshape(by_row))
        median, low, high = unseen.limits(level)[0]
        if not caught.any():
            median = low = 0
        if self.shape_margin:
            low, high = self.shape_margin.widened(median, low, high, level)
        certain = int(caught.sum() + sum(member.tagged for member in members))
        low = steady_or_lower(certain + int(low), members, level)
        return certain + int(median), low, certain + int(high)


def steady_or_lower(low: int, members: Sequence[Member], level: float) -> int:
    """The lower of `low` and the steady model's lower limit for these sites, where that counts."""
    steady = [member.if_steady for member in members if member.if_steady]
    return min(low, int(_total.total(steady, level=level).low)) if steady else low


def site_limits(
    caught: Floats, odds: Floats, weights: Floats, adjoins: Sequence[bool], level: float
) -> Floats:
    """The median and the limits of each site's number untagged, as three columns.

    The prior 1/N would make an empty site certain to be empty, so it gets a flat one. Its upper
    limit is then the most that would all escape as often as the tail allows.
    """
    shapes = np.maximum(caught, 1)[:, None, None]
    means = shapes * odds
    shapes = _blurred(weights, means, shapes + np.zeros_like(odds), adjoins)
    unseen = Unseen(weights, means, shapes).limits(level)
    unseen[caught == 0, :2] = 0
    return np.asarray(unseen + caught[:, None])


def _blurred(weights: Floats, means: Floats, shapes: Floats, adjoins: Sequence[bool]) -> Floats:
    """Lower the `shapes` until the slices at neighbouring falls overlap.

    Large counts fix the total closely at each fall, and the limits would jump from one slice to
    the next. The arrays are (mixtures, fits, components).
    """
    if not any(adjoins):
        return shapes
    shares = weights / weights.sum(axis=-1, keepdims=True)
    logs = np.log(means)
    centres = (shares * logs).sum(axis=-1)
    # The variance of each slice, on the log scale.
    variances = (shares * ((logs - centres[..., None]) ** 2 + 1 / shapes)).sum(axis=-1)
    to_next = abs(np.roll(centres, -1, axis=1) - centres) * adjoins
    neighbours = np.maximum(np.array(adjoins, dtype=int) + np.roll(adjoins, 1), 1)
    gaps = (to_next + np.roll(to_next, 1, axis=1)) / neighbours
    shortfalls = np.maximum((_SLICE_BLUR * gaps) ** 2 - variances, 0)
    return np.asarray(1 / (1 / shapes + shortfalls[..., None]))
