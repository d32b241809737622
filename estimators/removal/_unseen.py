"""The number never caught, as a mixture of negative binomials."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._numerics.search import first_true
from estimators._numerics.special import Bools, Floats

# A component is blurred until its width is this share of the gap to the next, so that a mixture
# of narrow ones has no steps.
_BLUR = 0.5
# `first_true` searches whole numbers below 10^15.
_MOST_UNSEEN = 9e14
# A component with less weight than this share of the tail cannot move a quantile.
_NEGLIGIBLE = 1e-6
_FEW_MIXTURES = 100


@dataclass(frozen=True, eq=False)
class Unseen:
    """Mixtures of negative binomials, each component with variance mean + mean^2 / shape.

    The arrays are (mixtures, ..., components). Neighbours along the last axis have similar means.
    """

    weights: Floats
    means: Floats
    shapes: Floats

    def limits(self, level: float) -> Floats:
        """The median and the equal-tailed limits, as three columns."""
        gaps = np.gradient(np.log(self.means), axis=-1)
        shapes = np.minimum(self.shapes, 1 / np.maximum(_BLUR * gaps, 1e-7) ** 2)
        rows = len(self.weights), -1
        weights = self.weights.reshape(rows)
        means = self.means.reshape(rows)
        shapes = shapes.reshape(rows)
        tail = (1 - level) / 2
        probabilities = np.array([0.5, tail, 1 - tail])
        if len(weights) > _FEW_MIXTURES:
            columns = [_quantile(weights, means, shapes, each) for each in probabilities]
            return np.column_stack(columns)
        # With few mixtures the calls cost more than the sums, so the three searches run as one.
        weights, means, shapes = np.repeat([weights, means, shapes], 3, axis=1)
        return _quantile(weights, means, shapes, np.resize(probabilities, len(weights))).reshape(
            -1, 3
        )


def _quantile(weights: Floats, means: Floats, shapes: Floats, probability: Floats) -> Floats:
    """For each row's mixture, the smallest count whose CDF reaches `probability`."""
    mean = (weights * means).sum(axis=1)
    variance = (weights * (means + means**2 / shapes + (means - mean[:, None]) ** 2)).sum(axis=1)
    # Cantelli's inequality bounds any quantile by the mean and the variance.
    low = np.maximum(np.floor(mean - np.sqrt(variance * (1 - probability) / probability)), 0)
    high = np.minimum(
        np.ceil(mean + np.sqrt(variance * probability / np.maximum(1 - probability, 1e-16))),
        _MOST_UNSEEN,
    )
    matters = weights > _NEGLIGIBLE * np.minimum(probability, 1 - probability)[..., None]
    # Each row's last count and its probability, so that rows that have settled cost nothing more.
    last_counts = np.full(len(weights), -1.0)
    at_or_below = np.zeros(len(weights))

    def reached(counts: Floats) -> Bools:
        rows, columns = np.nonzero((counts != last_counts)[:, None] & matters)
        shape = shapes[rows, columns]
        mean = means[rows, columns]
        chances = special.betainc(shape, counts[rows] + 1, shape / (shape + mean))
        sums = np.bincount(rows, weights[rows, columns] * chances, len(weights))
        at_or_below[:] = np.where(counts != last_counts, sums, at_or_below)
        last_counts[:] = counts
        return at_or_below >= probability

    return first_true(reached, np.minimum(low, high), high)
