"""The model of Mäntyniemi et al. (2016), with the mean weight integrated out.

Here the cv is a share, the mean weight is carried as its logarithm in the batch's unit, and
`in_bulk` is the number of animals in the bulk. The last axis of an array runs over the cv.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import interpolate

from estimators._numerics.newton import Peaks, Safeguards, find_peaks
from estimators._numerics.special import Floats, log_sum
from estimators.priors import Prior
from estimators.weight._batch import Batch
from estimators.weight._readings import Family

# The mean weight is sought within this factor of the subsamples', and the cv within these shares.
MEAN_REACH = 1e4
CV_RANGE = (1e-4, 10.0)
# Integrals stop where the log of what they add up has fallen this far.
DEPTH = 18.0
# Limits in logs are moved in by this, so that exp cannot round to just outside a prior.
_INSIDE = 1e-13
# The nodes of the Gauss rules over the cv and over the mean weight.
_CV_NODES = 28
_MEAN_NODES = 20
# The Normal approximation to the error of the log mean weight is not trusted beyond this.
WIDEST_MEAN_SD = 0.5
# The spline of the subsamples' likelihood has this many knots for each unit of arcsinh.
_KNOT_DENSITY = 4
# That spline is of the log of the depth below a ceiling, which lies this far above the peak.
_HEADROOM = 4
# A slice this far below the best, in its log, cannot matter whatever its window.
_NEGLIGIBLE = 1000
# A window first reaches to where its parabola has fallen a tenth further than `DEPTH`.
_FIRST_DEPTH = 1.1 * DEPTH
# It is widened by this factor while the integrand at its end is within `_ENOUGH_DEPTH` of the peak.
_WIDENING = 1.6
_ENOUGH_DEPTH = DEPTH - 4
_MOST_WIDENINGS = 8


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
        """The least and greatest log mean weight that are considered."""
        low = max(self.mean_prior.low / self.batch.unit, 1 / MEAN_REACH)
        high = min(self.mean_prior.high / self.batch.unit, MEAN_REACH)
        return math.log(low) + _INSIDE, math.log(high) - _INSIDE

    @cached_property
    def log_cv_range(self) -> tuple[float, float]:
        """The least and greatest log cv that are considered."""
        low = max(self.cv_prior.low / 100, CV_RANGE[0])
        high = min(self.cv_prior.high / 100, CV_RANGE[1])
        return math.log(low) + _INSIDE, math.log(high) - _INSIDE

    def log_mean_prior(self, log_mean: Floats) -> Floats:
        """The log prior density of the log mean weight."""
        return self.mean_prior.log_density(np.exp(log_mean) * self.batch.unit) + log_mean

    def log_cv_prior(self, log_cv: Floats) -> Floats:
        """The log prior density of the log cv."""
        return self.cv_prior.log_density(100 * np.exp(log_cv)) + log_cv

    def subsamples(self, log_mean: Floats, cv: Floats) -> Floats:
        """The log-likelihood of all the subsamples."""
        batch = self.batch
        logs = self.family(
            batch.weights, batch.counts, np.exp(log_mean)[..., None], cv[..., None], batch.scale_sd
        )
        return np.asarray(logs.sum(axis=-1))

    def bulk(self, in_bulk: Floats, log_mean: Floats, cv: Floats) -> Floats:
        """The log-likelihood of the bulk's reading."""
        return self.family(self.batch.bulk, in_bulk, np.exp(log_mean), cv, self.batch.bulk_error)


class Slices:
    """The model at a set of cvs, which are the nodes of a quadrature over `window` of log cv.

    `converged` turns False if the range of mean weight that matters is ever not found.
    """

    def __init__(self, model: Model, window: tuple[float, float]) -> None:
        self.model = model
        self.window = window
        self.converged = True
        low, high = window
        self.log_cv, widths = gauss(np.array(low), np.array(high), _CV_NODES * model.fineness)
        self.cv = np.exp(self.log_cv)
        self.log_prior = model.log_cv_prior(self.log_cv)
        self.log_widths = np.log(widths)
        self._mean_sd = np.minimum(model.batch.mean_sd(self.cv), WIDEST_MEAN_SD)
        self._subsamples = _SubsampleSpline(model, self.cv, self._mean_sd)
        least, most = model.log_mean_range
        self._safeguards = Safeguards(
            most_steps=12,
            # `mean_window` checks its own ends, so the peak is needed only to half an SD.
            tolerance=0.5,
            negligible=_NEGLIGIBLE,
            probe_sds=0.1,
            widest_probe=(most - least) / 4,
            # In one step the SD may double at most, and the mean weight change by a factor of e.
            curvature_change=(0.25, math.inf),
            longest_step=1.0,
            bounds=(least, most),
            # Outside them the prior is zero.
            probes_within_bounds=True,
        )

    def before_bulk(self, log_mean: Floats) -> Floats:
        """The log of the mean weight's prior times the subsamples' likelihood."""
        return np.asarray(self._subsamples(log_mean) + self.model.log_mean_prior(log_mean))

    def log_evidence(self, in_bulk: Floats) -> Floats:
        """The log-likelihood of each number in the bulk, with mean weight and cv integrated out."""
        column = in_bulk[:, None]
        log_mean, widths = gauss(*self.mean_window(column), _MEAN_NODES * self.model.fineness)
        terms = (
            self._integrand(column, log_mean) + np.log(widths) + self.log_prior + self.log_widths
        )
        return np.asarray(log_sum(terms, axis=(0, 2)))

    def mean_window(self, in_bulk: Floats) -> tuple[Floats, Floats]:
        """The range of log mean weight that matters, for each number in the bulk and each cv.

        `in_bulk` is (counts, 1), and both ends are (counts, cvs). The ranges follow the narrow
        ridge on which number times mean weight is constant.
        """
        least, most = self.model.log_mean_range
        peaks = self._best_means(in_bulk)
        side = np.array([-1, 1])[:, None, None]
        # A peak against a limit of the prior already slopes away from it.
        fall = np.maximum(-side * peaks.slope, 0)
        # The positive root of fall x reach + curvature x reach^2 / 2 = `_FIRST_DEPTH`.
        reach = 2 * _FIRST_DEPTH / (fall + np.sqrt(fall**2 + 2 * _FIRST_DEPTH * peaks.curvature))
        floor = self._integrand(in_bulk, peaks.position) - _ENOUGH_DEPTH
        matters = floor > floor.max() - _NEGLIGIBLE
        wide_enough = False
        for _ in range(_MOST_WIDENINGS):
            # A skewed integrand outruns its parabola on one side.
            ends = np.clip(peaks.position + side * np.maximum(reach, _INSIDE), least, most)
            short = (self._integrand(in_bulk, ends) > floor) & (ends > least) & (ends < most)
            wide_enough = not (short & matters).any()
            if wide_enough:
                break
            reach = np.where(short, _WIDENING * reach, reach)
        self.converged &= wide_enough and bool(peaks.found.all())
        return ends[0], ends[1]

    def _best_means(self, in_bulk: Floats) -> Peaks:
        """The peak in log mean weight, for each number in the bulk and each cv.

        The search starts between what the bulk and the subsamples say, weighted by precision.
        """
        batch = self.model.batch
        bulk_precision = 1 / (self.cv**2 / in_bulk + (batch.bulk_error / batch.bulk) ** 2)
        precision = bulk_precision + self._mean_sd**-2
        start = np.log(batch.bulk / in_bulk) * bulk_precision / precision
        return find_peaks(
            lambda log_mean, _: self._integrand(in_bulk, log_mean),
            np.clip(start, *self.model.log_mean_range),
            precision,
            self._safeguards,
        )

    def _integrand(self, in_bulk: Floats, log_mean: Floats) -> Floats:
        return self.before_bulk(log_mean) + self.model.bulk(in_bulk, log_mean, self.cv)


class _SubsampleSpline:
    """The subsamples' log-likelihood of the log mean weight at each cv, as a cubic spline.

    However many subsamples there are, it is worked out once, on knots that are close near its peak.
    The log of its depth below a ceiling is tame enough to interpolate.
    """

    def __init__(self, model: Model, cv: Floats, mean_sd: Floats) -> None:
        self._mean_sd = mean_sd
        self._columns = np.arange(len(cv))
        self._reach = np.arcsinh(math.log(MEAN_REACH) / mean_sd)
        knots_a_side = math.ceil(_KNOT_DENSITY * model.fineness * self._reach.max())
        self._knots = np.linspace(-1, 1, 2 * knots_a_side + 1, dtype=float)
        logs = model.subsamples(mean_sd * np.sinh(self._knots[:, None] * self._reach), cv)
        self._ceiling = logs.max(axis=0) + _HEADROOM
        spline = interpolate.CubicSpline(self._knots, np.log(self._ceiling - logs))
        self._coefficients = np.ascontiguousarray(spline.c).reshape(4, -1)

    def __call__(self, log_mean: Floats) -> Floats:
        """Evaluate each cv's own cubic. SciPy's call would evaluate all of them at every point."""
        place = np.arcsinh(log_mean / self._mean_sd) / self._reach
        cells = len(self._knots) - 1
        cell = np.minimum(np.maximum(((place + 1) * (cells / 2)).astype(int), 0), cells - 1)
        cubic, square, linear, constant = self._coefficients.take(
            cell * len(self._columns) + self._columns, axis=1
        )
        offset = place - self._knots.take(cell)
        log_depth = ((cubic * offset + square) * offset + linear) * offset + constant
        return np.asarray(self._ceiling - np.exp(log_depth))


def gauss(low: Floats, high: Floats, size: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights from each `low` to its `high`, along a new first axis."""
    nodes, weights = _legendre(size)
    half = (high - low) / 2
    return low + np.multiply.outer(nodes + 1, half), np.multiply.outer(weights, half)


@cache
def _legendre(size: int) -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(size)
