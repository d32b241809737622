"""The grids over the count and the cv, which move and refine until they fit the posterior."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import interpolate

from estimators._core.posterior import log_prior
from estimators._numerics.special import Floats, log_sum
from estimators._numerics.summation import Distribution
from estimators.priors import Prior
from estimators.weight._model import DEPTH, Model, Slices, gauss

_SEED_SDS = np.array([0.5, 1, 1.6, 2.4, 3.5, 5, 8, 14, 30])
_SEED_SHARES = (1e-6, 0.02, 0.5, 0.98, 1 - 1e-6)
# The error allowed in the log-likelihood of a count, where the posterior is highest.
_TOLERANCE = 2e-3
# Up to this many possible counts are added one by one instead of integrated.
_FEW_COUNTS = 40


@dataclass(frozen=True, eq=False)
class Solution:
    """The posterior of the count, and densities of the logs of the mean weight and the cv."""

    count: Distribution
    log_mean: Floats
    mean_density: Floats
    log_cv: Floats
    cv_density: Floats
    suggested_cv: float


def solve(model: Model) -> Solution:
    (window, suggested), (least, most) = _cv_before_bulk(model), model.log_cv_range
    for _ in range(8):
        slices = Slices(model, window)
        count = _count(slices)
        log_mean, joint = _mean_and_cv(slices, count)
        by_cv = log_sum(joint + np.log(np.gradient(log_mean))[:, None], axis=0)

        # The bulk and the prior on the count can move the cv from where the subsamples put it.
        width, alive = window[1] - window[0], by_cv > by_cv.max() - DEPTH + 6
        low = max(window[0] - width, least) if alive[0] else window[0]
        high = min(window[1] + width, most) if alive[-1] else window[1]
        if (low, high) == window:
            low, high = _support(
                np.concatenate([[low], slices.log_cv, [high]]), np.pad(by_cv, 1, mode="edge")
            )
            if high - low > width / 2:
                break
        window = low, high

    by_mean = log_sum(joint + slices.log_widths, axis=1)
    log_cv = np.linspace(*slices.window, 241, dtype=float)
    by_cv = _curve(slices.log_cv, by_cv)(log_cv)
    by_mean, by_cv = _density(log_mean, by_mean), _density(log_cv, by_cv)
    return Solution(count, log_mean, by_mean, log_cv, by_cv, math.exp(suggested))


def _cv_before_bulk(model: Model) -> tuple[tuple[float, float], float]:
    """Roughly where the subsamples and its prior put the log cv: its range and its peak."""
    window = model.log_cv_range
    for _ in range(6):
        log_cv = np.linspace(*window, 49, dtype=float)
        cv = np.exp(log_cv)
        logs = (
            model.subsamples(np.zeros(1), cv)
            + np.log(model.batch.mean_sd(cv))
            + model.log_cv_prior(log_cv)
        )
        before, window = window, _support(log_cv, logs)
        if window[1] - window[0] > (before[1] - before[0]) / 2:
            break
    return window, float(log_cv[logs.argmax()])


def _support(points: Floats, logs: Floats) -> tuple[float, float]:
    alive = np.flatnonzero(logs > logs.max() - DEPTH)
    return float(points[max(alive[0] - 1, 0)]), float(points[min(alive[-1] + 1, len(points) - 1)])


def count_range(model: Model) -> tuple[int, int]:
    """The first and last total that the priors and the readings leave."""
    batch, prior = model.batch, model.count_prior
    heaviest = 2 * (batch.bulk + 10 * batch.bulk_error) + 1000 * math.exp(2 * model.log_cv_range[1])
    last = batch.counted + heaviest / math.exp(model.log_mean_range[0]) + 100
    return max(batch.counted + 1, math.ceil(prior.low)), math.floor(min(prior.high, last))


def _count(slices: Slices) -> Distribution:
    """Trace the likelihood of the count, halving each gap until a curve through it predicts it."""
    model = slices.model
    counted, (first, last) = model.batch.counted, count_range(model)
    places = _seeds(slices, math.log(first - counted), math.log(last + 1 - counted))
    logs = slices.log_evidence(np.exp(places))
    errors = np.full(len(places) - 1, np.inf)
    for _ in range(30):
        totals = np.clip(counted + np.exp(places), first, last)
        heights = logs + log_prior(model.count_prior, totals) + places
        gaps = np.diff(places)
        masses = np.maximum(heights[:-1], heights[1:]) + np.log(gaps)
        # The peak may hide in the gap beside the highest one.
        shares = np.exp(np.maximum(masses - masses.max(), -700) / 3)
        shares[np.convolve(shares == 1, [1, 1, 1])[1:-1] > 0] = 1
        rough = (
            (errors * shares > _TOLERANCE / model.fineness**3)
            & (shares > math.exp(-DEPTH / 2))
            & (gaps > 1e-12)
        )
        if not rough.any() or len(places) > 400 * model.fineness:
            break
        at = np.flatnonzero(rough)
        middles = places[at] + gaps[at] / 2
        found = slices.log_evidence(np.exp(middles))
        # Halving a gap cuts a smooth curve's error by eight, or more.
        errors[at] = abs(found - _curve(places, logs)(middles)) / 4
        places, logs = np.insert(places, at + 1, middles), np.insert(logs, at + 1, found)
        errors = np.insert(errors, at + 1, errors[at])
    return Distribution.of(
        partial(_log_weight, model.count_prior, _curve(places, logs), counted), first, last
    )


def _log_weight(prior: Prior, curve: interpolate.PPoly, counted: int, totals: Floats) -> Floats:
    return np.asarray(log_prior(prior, totals) + curve(np.log(totals - counted)))


def _seeds(slices: Slices, low: float, high: float) -> Floats:
    """Logs of the number in the bulk, close together wherever the data or a prior points."""
    model, batch = slices.model, slices.model.batch
    sd = batch.bulk_sd(math.exp(np.median(slices.log_cv)))
    by_count = [model.count_prior.quantile(share) - batch.counted for share in _SEED_SHARES]
    by_mean = [
        batch.bulk * batch.unit / max(model.mean_prior.quantile(share), 1e-300)
        for share in _SEED_SHARES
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
    before, after = np.append(secants[0], secants), np.append(secants, secants[-1])
    gaps = np.pad(np.diff(x), 1, mode="edge")
    slopes = np.gradient(y, x, edge_order=2)
    # No slope may lift the curve more than a little above both ends of its gap.
    slopes = np.clip(
        slopes, 3 * np.minimum(before, 0) - 1 / gaps[:-1], 3 * np.maximum(after, 0) + 1 / gaps[1:]
    )
    return interpolate.CubicHermiteSpline(x, y, slopes)


def _mean_and_cv(slices: Slices, count: Distribution) -> tuple[Floats, Floats]:
    """A grid of log mean weight, and the log posterior on it for each cv, summed over the count."""
    model, batch, cv = slices.model, slices.model.batch, slices.cv
    # The quantiles to within a block are enough to place a grid.
    shares = np.cumsum(count.masses.sum(axis=0))
    blocks = np.minimum(np.searchsorted(shares, [1e-9, 0.16, 0.5, 0.84, 1 - 1e-9]), len(shares) - 1)
    marks = (
        count.first
        - batch.counted
        + np.append(count.edges[blocks[:-1]], count.edges[blocks[-1] + 1] - 1)
    )

    lows, highs = slices.mean_window(marks[:, None])
    centres = (lows + highs)[1:4, len(cv) // 2] / 2
    scale = max(np.ptp(centres) / 2, float((highs - lows)[2].min()) / 12) / 2
    ends = np.arcsinh((np.array([lows.min(), highs.max()]) - centres[1]) / scale)
    log_mean = np.clip(
        centres[1] + scale * np.sinh(np.linspace(ends[0], ends[1], 81 * model.fineness)),
        *model.log_mean_range,
    )
    grid = log_mean[:, None] + np.zeros_like(cv)

    if marks[-1] - marks[0] < _FEW_COUNTS:
        in_bulk, widths = np.arange(marks[0], marks[-1] + 1)[:, None, None], np.ones(1)
    else:
        likeliest = batch.bulk / np.exp(grid)
        reach = 6 * np.sqrt(likeliest * cv**2 + (batch.bulk_error / np.exp(grid)) ** 2) + 18 * cv**2
        # A count far from the ridge still gets a sliver, so that every sum has terms.
        low = np.clip(likeliest - reach, marks[0] - 0.5, marks[-1])
        in_bulk, widths = gauss(
            low,
            np.clip(likeliest + reach, low + 1e-9 * reach + 1e-12 * low, marks[-1] + 0.5),
            16 * model.fineness,
        )
    totals = np.clip(batch.counted + in_bulk, count.first, count.last)
    terms = (
        model.bulk(in_bulk, grid, cv)
        + np.maximum(log_prior(model.count_prior, totals), -1e200)
        + np.log(widths)
    )
    return log_mean, log_sum(terms, axis=0) + slices.before_bulk(grid) + slices.log_prior


def _density(x: Floats, logs: Floats) -> Floats:
    heights = np.exp(logs - logs.max())
    return np.asarray(heights / np.trapezoid(heights, x))
