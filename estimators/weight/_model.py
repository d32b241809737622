"""The model of Mäntyniemi et al. (2016), with the mean weight integrated out.

Here the cv is a share, the mean weight is carried as its logarithm in the batch's unit, and
`in_bulk` is the number of animals in the bulk. The last axis of an array runs over the cv.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import interpolate

from estimators._numerics.special import Floats, log_sum
from estimators.priors import Prior
from estimators.weight._batch import Batch
from estimators.weight._readings import Family

# The mean weight is sought within this factor of the subsamples', and the cv within these shares.
MEAN_REACH = 1e4
CV_RANGE = (1e-4, 10.0)
# Integrals stop where the log of what they add up has fallen this far.
DEPTH = 18.0


@dataclass(frozen=True)
class Model:
    """A batch with its priors. `fineness` multiplies the size of every grid."""

    batch: Batch
    family: Family
    count_prior: Prior
    mean_prior: Prior
    cv_prior: Prior
    fineness: int = 1

    @cached_property
    def log_mean_range(self) -> tuple[float, float]:
        low, high = self.mean_prior.low / self.batch.unit, self.mean_prior.high / self.batch.unit
        return math.log(max(low, 1 / MEAN_REACH)) + 1e-13, math.log(min(high, MEAN_REACH)) - 1e-13

    @cached_property
    def log_cv_range(self) -> tuple[float, float]:
        low, high = (
            max(self.cv_prior.low / 100, CV_RANGE[0]),
            min(self.cv_prior.high / 100, CV_RANGE[1]),
        )
        return math.log(low) + 1e-13, math.log(high) - 1e-13

    def log_mean_prior(self, log_mean: Floats) -> Floats:
        return self.mean_prior.log_density(np.exp(log_mean) * self.batch.unit) + log_mean

    def log_cv_prior(self, log_cv: Floats) -> Floats:
        return self.cv_prior.log_density(100 * np.exp(log_cv)) + log_cv

    def subsamples(self, log_mean: Floats, cv: Floats) -> Floats:
        """The log-likelihood of all the subsamples."""
        batch = self.batch
        each = self.family(
            batch.weights, batch.counts, np.exp(log_mean)[..., None], cv[..., None], batch.scale_sd
        )
        return np.asarray(each.sum(axis=-1))

    def bulk(self, in_bulk: Floats, log_mean: Floats, cv: Floats) -> Floats:
        return self.family(self.batch.bulk, in_bulk, np.exp(log_mean), cv, self.batch.bulk_error)


class Slices:
    """The model at a set of cvs, which are the nodes of a quadrature over `window` of log cv."""

    def __init__(self, model: Model, window: tuple[float, float]) -> None:
        self.model, self.window = model, window
        self.log_cv, widths = gauss(np.array(window[0]), np.array(window[1]), 28 * model.fineness)
        self.cv = np.exp(self.log_cv)
        self.log_prior = model.log_cv_prior(self.log_cv)
        self.log_widths = np.log(widths)

        # However many subsamples there are, their likelihood is worked out once, on a grid that is
        # fine near its peak. The log of its depth is tame enough for a spline.
        self._sd = np.minimum(model.batch.mean_sd(self.cv), 0.5)
        reach = np.arcsinh(math.log(MEAN_REACH) / self._sd)
        self._knots = np.linspace(
            -1, 1, 2 * math.ceil(4 * model.fineness * reach.max()) + 1, dtype=float
        )
        self._reach = reach
        logs = model.subsamples(self._sd * np.sinh(self._knots[:, None] * reach), self.cv)
        self._ceiling = logs.max(axis=0) + 4
        spline = interpolate.CubicSpline(self._knots, np.log(self._ceiling - logs))
        self._cubics = np.ascontiguousarray(spline.c).reshape(4, -1)

    def before_bulk(self, log_mean: Floats) -> Floats:
        """The log of the mean weight's prior times the subsamples' likelihood."""
        place = np.arcsinh(log_mean / self._sd) / self._reach
        cells = len(self._knots) - 1
        cell = np.minimum(np.maximum(((place + 1) * (cells / 2)).astype(int), 0), cells - 1)
        a, b, c, d = self._cubics.take(cell * len(self.cv) + np.arange(len(self.cv)), axis=1)
        step = place - self._knots.take(cell)
        depth = np.exp(((a * step + b) * step + c) * step + d)
        return np.asarray(self._ceiling - depth + self.model.log_mean_prior(log_mean))

    def log_evidence(self, in_bulk: Floats) -> Floats:
        """The log-likelihood of each number in the bulk, with mean weight and cv integrated out."""
        column = in_bulk[:, None]
        log_mean, widths = gauss(*self.mean_window(column), 20 * self.model.fineness)
        terms = (
            self._integrand(column, log_mean) + np.log(widths) + self.log_prior + self.log_widths
        )
        return np.asarray(log_sum(terms, axis=(0, 2)))

    def mean_window(self, in_bulk: Floats) -> tuple[Floats, Floats]:
        """The range of log mean weight that matters, for each number in the bulk and each cv.

        This is what follows the narrow ridge on which number times mean weight is constant.
        """
        batch, (least, most) = self.model.batch, self.model.log_mean_range
        sharpness = 1 / (self.cv**2 / in_bulk + (batch.bulk_error / batch.bulk) ** 2)
        bend = sharpness + self._sd**-2
        peak = np.clip(np.log(batch.bulk / in_bulk) * sharpness / bend, least, most)
        for _ in range(12):
            # Newton's method on differences, taken just inside the prior's limits.
            step = np.minimum(0.1 / np.sqrt(bend), (most - least) / 4)
            centre = np.clip(peak, least + step, most - step)
            before, at, after = self._integrand(
                in_bulk, centre + np.multiply.outer([-1, 0, 1], step)
            )
            bend = np.maximum((2 * at - before - after) / step**2, bend / 4)
            slope = (after - before) / (2 * step)
            moved = np.clip(centre + np.clip(slope / bend, -1, 1), least, most)
            slope -= bend * (moved - centre)
            settled = (abs(moved - peak) * np.sqrt(bend) < 0.5) | (at < at.max() - 1000)
            peak = moved
            if settled.all():
                break

        side = np.array([-1, 1])[:, None, None]
        fall = np.maximum(-side * slope, 0)
        reach = 2.2 * DEPTH / (fall + np.sqrt(fall**2 + 2.2 * DEPTH * bend))
        floor = self._integrand(in_bulk, peak) - DEPTH + 4
        for _ in range(8):
            # A skewed integrand outruns its parabola on one side.
            ends = np.clip(peak + side * np.maximum(reach, 1e-13), least, most)
            short = (self._integrand(in_bulk, ends) > floor) & (ends > least) & (ends < most)
            if not (short & (floor > floor.max() - 1000)).any():
                break
            reach = np.where(short, 1.6 * reach, reach)
        return ends[0], ends[1]

    def _integrand(self, in_bulk: Floats, log_mean: Floats) -> Floats:
        return self.before_bulk(log_mean) + self.model.bulk(in_bulk, log_mean, self.cv)


def gauss(low: Floats, high: Floats, size: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights from each `low` to its `high`, along a new first axis."""
    nodes, weights = _legendre(size)
    half = (high - low) / 2
    return low + np.multiply.outer(nodes + 1, half), np.multiply.outer(weights, half)


@cache
def _legendre(size: int) -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(size)
