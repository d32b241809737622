"""The grids over the count and the cv, which move and refine until they fit the posterior."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import interpolate

from estimators._core.posterior import log_prior
from estimators._numerics.special import Floats, log_sum
from estimators._numerics.summation import Distribution
from estimators.priors import Prior
from estimators.weight._model import DEPTH, Model, Slices, gauss

# The first counts tried lie this many standard deviations to either side of the ratio estimate,
_SEED_SDS = np.array([0.5, 1, 1.6, 2.4, 3.5, 5, 8, 14, 30])
# and where these quantiles of the priors point.
_SEED_PROBABILITIES = (1e-6, 0.02, 0.5, 0.98, 1 - 1e-6)
# The error allowed in the log-likelihood of a count, where the posterior is highest.
_TOLERANCE = 2e-3
# Caps on the work of tracing that likelihood.
_MOST_HALVINGS = 30
_MOST_COUNTS_TRACED = 400
# A gap in the log count narrower than this is lost in rounding.
_NARROWEST_GAP = 1e-12
# Up to this many possible counts are added one by one instead of integrated.
_FEW_COUNTS = 40
# Beyond that, the nodes of the Gauss rule over the count.
_COUNT_NODES = 16

# The first window on the cv comes from a grid of this many points, zoomed in up to so many times.
_ROUGH_CV_POINTS = 49
_MOST_ROUGH_ZOOMS = 6
# That window is then moved up to this many times.
_MOST_WINDOW_MOVES = 8
# It must reach further if the log posterior at its edge is within this of the greatest.
_EDGE_DEPTH = DEPTH - 6
# The points of the curves of the two marginal posteriors.
_CV_CURVE_POINTS = 241
_MEAN_CURVE_POINTS = 81
# The ends of the count's posterior, with its median and one standard deviation to either side.
_LANDMARK_PROBABILITIES = (1e-9, 0.16, 0.5, 0.84, 1 - 1e-9)


@dataclass(frozen=True, eq=False)
class Solution:
    """The posterior of the count, and densities of the logs of the mean weight and the cv.

    `suggested_cv` is the likeliest cv, as a fraction, from the subsamples and its prior alone.
    """

    count: Distribution
    log_mean: Floats
    mean_density: Floats
    log_cv: Floats
    cv_density: Floats
    suggested_cv: float
    converged: bool


def solve(model: Model) -> Solution:
    """Find the posterior, moving the window on the cv until that fits it."""
    window, suggested_log_cv = _cv_before_bulk(model)
    for _ in range(_MOST_WINDOW_MOVES):
        slices = Slices(model, window)
        count, traced = _count_posterior(slices)
        log_mean, joint = _mean_and_cv(slices, count)
        by_cv = log_sum(joint + np.log(np.gradient(log_mean))[:, None], axis=0)
        better_window = _better_window(slices, by_cv)
        if better_window is None:
            break
        window = better_window

    by_mean = log_sum(joint + slices.log_widths, axis=1)
    log_cv = np.linspace(*slices.window, _CV_CURVE_POINTS, dtype=float)
    return Solution(
        count=count,
        log_mean=log_mean,
        mean_density=_density(log_mean, by_mean),
        log_cv=log_cv,
        cv_density=_density(log_cv, _curve(slices.log_cv, by_cv)(log_cv)),
        suggested_cv=math.exp(suggested_log_cv),
        converged=better_window is None and traced and slices.converged and count.converged,
    )


def _better_window(slices: Slices, log_posterior: Floats) -> tuple[float, float] | None:
    """A window that fits the posterior of the log cv better, or None if this one will do.

    The bulk and the prior on the count can move the cv from where the subsamples put it.
    """
    least, most = slices.model.log_cv_range
    low, high = slices.window
    width = high - low
    matters = log_posterior > log_posterior.max() - _EDGE_DEPTH
    if matters[0]:
        low = max(low - width, least)
    if matters[-1]:
        high = min(high + width, most)
    if (low, high) != slices.window:
        return low, high
    points = np.concatenate([[low], slices.log_cv, [high]])
    low, high = _support(points, np.pad(log_posterior, 1, mode="edge"))
    return None if high - low > width / 2 else (low, high)


def _cv_before_bulk(model: Model) -> tuple[tuple[float, float], float]:
    """Roughly where the subsamples and its prior put the log cv: its range and its peak.

    This is only a first guess, which `solve` goes on to check.
    """
    low, high = model.log_cv_range
    for _ in range(_MOST_ROUGH_ZOOMS):
        log_cv = np.linspace(low, high, _ROUGH_CV_POINTS, dtype=float)
        cv = np.exp(log_cv)
        logs = (
            model.subsamples(np.zeros(1), cv)
            + np.log(model.batch.mean_sd(cv))
            + model.log_cv_prior(log_cv)
        )
        old_width = high - low
        low, high = _support(log_cv, logs)
        if high - low > old_width / 2:
            break
    return (low, high), float(log_cv[logs.argmax()])


def _support(points: Floats, logs: Floats) -> tuple[float, float]:
    """The points just outside all those whose log density is within `DEPTH` of the greatest."""
    kept = np.flatnonzero(logs > logs.max() - DEPTH)
    return float(points[max(kept[0] - 1, 0)]), float(points[min(kept[-1] + 1, len(points) - 1)])


def count_range(model: Model) -> tuple[int, int]:
    """The first and last total that the priors and the readings leave."""
    batch = model.batch
    prior = model.count_prior
    # Generous on every side: the most that the bulk could weigh, in the lightest animals.
    heaviest = 2 * (batch.bulk + 10 * batch.bulk_error) + 1000 * math.exp(2 * model.log_cv_range[1])
    last = batch.counted + heaviest / math.exp(model.log_mean_range[0]) + 100
    return max(batch.counted + 1, math.ceil(prior.low)), math.floor(min(prior.high, last))


def _count_posterior(slices: Slices) -> tuple[Distribution, bool]:
    """The posterior of the total, and whether its likelihood was traced to the tolerance.

    Each gap between the counts tried is halved until a curve through them predicts its middle.
    """
    model = slices.model
    counted = model.batch.counted
    first, last = count_range(model)
    log_counts = _seeds(slices, math.log(first - counted), math.log(last + 1 - counted))
    log_likelihood = slices.log_evidence(np.exp(log_counts))
    errors = np.full(len(log_counts) - 1, np.inf)
    for _ in range(_MOST_HALVINGS):
        totals = np.clip(counted + np.exp(log_counts), first, last)
        log_posterior = log_likelihood + log_prior(model.count_prior, totals) + log_counts
        rough = _rough_gaps(log_counts, log_posterior, errors, model.fineness)
        if not len(rough) or len(log_counts) > _MOST_COUNTS_TRACED * model.fineness:
            break
        middles = log_counts[rough] + np.diff(log_counts)[rough] / 2
        at_middles = slices.log_evidence(np.exp(middles))
        # Halving a gap cuts a smooth curve's error by eight, or more.
        errors[rough] = abs(at_middles - _curve(log_counts, log_likelihood)(middles)) / 4
        log_counts = np.insert(log_counts, rough + 1, middles)
        log_likelihood = np.insert(log_likelihood, rough + 1, at_middles)
        errors = np.insert(errors, rough + 1, errors[rough])
    curve = _curve(log_counts, log_likelihood)
    log_weight = partial(_log_weight, model.count_prior, curve, counted)
    return Distribution.of(log_weight, first, last), not len(rough)


def _rough_gaps(
    log_counts: Floats, log_posterior: Floats, errors: Floats, fineness: int
) -> NDArray[np.intp]:
    """The indices of the gaps whose interpolation error is too large for their posterior mass."""
    gaps = np.diff(log_counts)
    log_masses = np.maximum(log_posterior[:-1], log_posterior[1:]) + np.log(gaps)
    # The cube root of its share of the mass, so that the tails too are traced fairly well.
    importance = np.exp(np.maximum(log_masses - log_masses.max(), -700) / 3)
    # The peak may hide in the gap beside the highest one.
    importance[np.convolve(importance == 1, [1, 1, 1])[1:-1] > 0] = 1
    return np.flatnonzero(
        (errors * importance > _TOLERANCE / fineness**3)
        & (importance > math.exp(-DEPTH / 2))
        & (gaps > _NARROWEST_GAP)
    )


def _log_weight(prior: Prior, curve: interpolate.PPoly, counted: int, totals: Floats) -> Floats:
    """The log of prior times likelihood, where `curve` is over the log number in the bulk."""
    return np.asarray(log_prior(prior, totals) + curve(np.log(totals - counted)))


def _seeds(slices: Slices, low: float, high: float) -> Floats:
    """Logs of the number in the bulk, close together wherever the data or a prior points."""
    model = slices.model
    batch = model.batch
    sd = batch.bulk_sd(math.exp(np.median(slices.log_cv)))
    by_count = [model.count_prior.quantile(share) - batch.counted for share in _SEED_PROBABILITIES]
    by_mean = [
        batch.bulk * batch.unit / max(model.mean_prior.quantile(share), 1e-300)
        for share in _SEED_PROBABILITIES
    ]
    seeds = [
        np.linspace(low, high, 5),
        math.log(batch.bulk) + sd * np.concatenate([-_SEED_SDS, [0], _SEED_SDS]),
        np.log(np.maximum(by_count + by_mean, 1)),
    ]
    places = np.unique(np.clip(np.concatenate(seeds), low, high))
    return np.asarray(places[np.append(np.diff(places) > 1e-13, True)])


def _curve(x: Floats, y: Floats) -> interpolate.PPoly:
    """A smooth curve through the points, which does not overshoot beside a cliff."""
    secants = np.diff(y) / np.diff(x)
    before = np.append(secants[0], secants)
    after = np.append(secants, secants[-1])
    gaps = np.pad(np.diff(x), 1, mode="edge")
    slopes = np.gradient(y, x, edge_order=2)
    # No slope may lift the curve more than a little above both ends of its gap.
    slopes = np.clip(
        slopes, 3 * np.minimum(before, 0) - 1 / gaps[:-1], 3 * np.maximum(after, 0) + 1 / gaps[1:]
    )
    return interpolate.CubicHermiteSpline(x, y, slopes)


def _mean_and_cv(slices: Slices, count: Distribution) -> tuple[Floats, Floats]:
    """(means,) log mean weights, and the (means, cvs) log posterior with the count summed out."""
    model = slices.model
    landmarks = _landmarks(count, model.batch.counted)
    log_mean = _mean_grid(slices, landmarks)
    grid = log_mean[:, None] + np.zeros_like(slices.cv)
    in_bulk, widths = _count_nodes(slices, grid, landmarks[0], landmarks[-1])
    totals = np.clip(model.batch.counted + in_bulk, count.first, count.last)
    terms = (
        model.bulk(in_bulk, grid, slices.cv)
        + np.maximum(log_prior(model.count_prior, totals), -1e200)
        + np.log(widths)
    )
    return log_mean, log_sum(terms, axis=0) + slices.before_bulk(grid) + slices.log_prior


def _landmarks(count: Distribution, counted: int) -> Floats:
    """Quantiles of the number in the bulk at `_LANDMARK_PROBABILITIES`, to within a block."""
    cumulative = np.cumsum(count.masses.sum(axis=0))
    blocks = np.minimum(np.searchsorted(cumulative, _LANDMARK_PROBABILITIES), len(cumulative) - 1)
    offsets = np.append(count.edges[blocks[:-1]], count.edges[blocks[-1] + 1] - 1)
    return np.asarray(count.first - counted + offsets)


def _mean_grid(slices: Slices, landmarks: Floats) -> Floats:
    """Log mean weights that cover all the landmarks' windows, closest together at the median's."""
    model = slices.model
    lows, highs = slices.mean_window(landmarks[:, None])
    centres = (lows + highs)[1:4, len(slices.cv) // 2] / 2
    # A window is about twelve standard deviations wide.
    sd = max(np.ptp(centres) / 2, float((highs - lows)[2].min()) / 12)
    scale = sd / 2
    first, last = np.arcsinh((np.array([lows.min(), highs.max()]) - centres[1]) / scale)
    steps = np.linspace(first, last, _MEAN_CURVE_POINTS * model.fineness)
    return np.asarray(np.clip(centres[1] + scale * np.sinh(steps), *model.log_mean_range))


def _count_nodes(
    slices: Slices, log_mean: Floats, fewest: float, most: float
) -> tuple[Floats, Floats]:
    """Nodes and weights that sum over the number in the bulk, at each mean weight and cv."""
    if most - fewest < _FEW_COUNTS:
        return np.arange(fewest, most + 1, dtype=float)[:, None, None], np.ones(1)
    batch = slices.model.batch
    mean = np.exp(log_mean)
    likeliest = batch.bulk / mean
    sd = np.sqrt(likeliest * slices.cv**2 + (batch.bulk_error / mean) ** 2)
    # The second term allows for the Gamma's long tail when the animals are few and varied.
    reach = 6 * sd + 18 * slices.cv**2
    low = np.clip(likeliest - reach, fewest - 0.5, most)
    # A count far from the ridge still gets a sliver, so that every sum has terms.
    high = np.clip(likeliest + reach, low + 1e-9 * reach + 1e-12 * low, most + 0.5)
    return gauss(low, high, _COUNT_NODES * slices.model.fineness)


def _density(x: Floats, logs: Floats) -> Floats:
    """The density over x whose log is `logs`, up to a constant."""
    heights = np.exp(logs - logs.max())
    return np.asarray(heights / np.trapezoid(heights, x))
