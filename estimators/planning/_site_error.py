"""How far from their total the limits of pooled sites will typically lie.

`removal.pooled` is too slow to call for every plan that a search tries. So this is its model on
one grid, with every site an average one that gives the expected catches.

The grid is (spreads, drops, mean log odds of capture). The spread is the SD of the log odds from
site to site, and the drop is the share by which a second pass is less likely to catch a fish.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.special import Floats
from estimators.planning._river import (
    CATCHABILITY_SPREAD,
    Effort,
    River,
    shares_caught,
    shares_of_all,
)
from estimators.removal._fall import effective_efforts
from estimators.removal._pooled import _STEADY_RULED_OUT
from estimators.removal._readings import HYPERPRIOR
from estimators.removal._selection import _OUTWEIGHING_CATCH, _OUTWEIGHING_RATIO
from estimators.removal._shape_margin import ShapeMargin
from estimators.removal._shared_fall import _STEADY_CHANCE, _log_priors

_LOG_ODDS = np.linspace(-5, 5, 143)
_DROP_EDGES = np.linspace(0, 0.9, 46, dtype=float)
# The first is no fall at all, and the rest are the middles of cells.
_DROPS = np.append(0, (_DROP_EDGES[:-1] + _DROP_EDGES[1:]) / 2)
# The SDs of the log odds from site to site that the pool may find. A row is one of the grid's
# spreads, which its evidence is summed over in finer steps.
_SPREADS = np.arange(0.0125, 1.4, 0.025).reshape(7, 8)
# The scale of their half-Normal prior. Simulation set it: average sites say less of the spread than
# real ones do, and with the pool's own 0.5 a steady pool's limits came out a quarter too wide.
_SPREAD_SCALE = 0.35
_LOG_SPREAD_PRIOR = -0.5 * (_SPREADS / _SPREAD_SCALE) ** 2
# More fish than this would give a likelihood too sharp for the grid. They are counted as this many.
_MOST_FISH = 600
# The pool shares nothing unless the catches fit depletion better than none by this log-likelihood.
_LEAST_DEPLETION = 1.92
# About this share of a two-pass plan's catch is at sites that the stopping rule gives a third.
_SHARE_GOING_ON = 0.15
# A point of the grid matters while the log of its posterior is within this of the greatest.
_DEPTH = 8
# Keeps a likelihood above zero, for its log and as a divisor.
_FLOOR = 1e-100


class SiteError(NamedTuple):
    """In logs: from the total down to its lower limit, and up to its upper one."""

    down: float
    up: float


class _Site(NamedTuple):
    """One average site, at each point of the grid.

    Attributes
    ----------
    log_likelihood, log_evidence
        Of its expected catches, and of how much real sites' catches would differ from those.
    total, variance
        The mean and the variance of its number of fish.
    depletion
        How much better its catches fit a steady catchability than no depletion, in logs.
    """

    log_likelihood: Floats
    log_evidence: Floats
    total: Floats
    variance: Floats
    depletion: float


class _Total(NamedTuple):
    """The logs of the sites' total and of its limits, and the posterior chance of no fall."""

    low: float
    median: float
    high: float
    steady_chance: float


class SiteErrors:
    """For one river, where `tags` go into an average site that gets any."""

    def __init__(self, river: River, tags: float, level: float) -> None:
        self._river = river
        self._tags = tags
        self._level = level
        self._site = cache(self._average_site)
        log_drop_priors = np.append(math.log(_STEADY_CHANCE), _log_priors(_DROP_EDGES))
        self._log_prior = log_drop_priors[:, None] + HYPERPRIOR.log_mu_prior(_LOG_ODDS)
        # (spreads, a site's log odds, the pool's mean)
        gaps = (_LOG_ODDS[:, None] - _LOG_ODDS) / _SPREADS.mean(axis=1)[:, None, None]
        self._normals = special.softmax(-0.5 * gaps**2, axis=1) + _FLOOR

    def of(self, effort: Effort, *, falling: bool) -> SiteError:
        """With a pool that allows for a fall, or with one that does not and so has no tags."""
        plain = self._site(effort.passes, 0)
        if not effort.tagged_sites and effort.sites * plain.depletion < _LEAST_DEPLETION:
            return SiteError(math.inf, math.inf)
        groups = [(effort.sites - effort.tagged_sites, plain)]
        if effort.tagged_sites:
            groups.append((effort.tagged_sites, self._site(effort.passes, self._tags)))
        log_evidence = sum(n * site.log_evidence for n, site in groups)
        by_spread = np.logaddexp.reduce(_LOG_SPREAD_PRIOR + log_evidence, axis=-1).T[..., None]
        log_posterior = sum(n * site.log_likelihood for n, site in groups) + self._log_prior
        log_posterior += by_spread

        steady = self._total(groups, log_posterior[:, :1])
        if not falling:
            return SiteError(steady.median - steady.low, steady.high - steady.median)
        total = self._with_shape_margin(self._total(groups, log_posterior), effort)
        low = total.low
        if not effort.tagged_sites or total.steady_chance > _STEADY_RULED_OUT:
            low = min(low, steady.low)
        return SiteError(total.median - low, total.high - total.median)

    def _with_shape_margin(self, total: _Total, effort: Effort) -> _Total:
        """Widened as a pool is, if its large catches would rest on the shape of the fall."""
        river = self._river
        share = float(shares_caught(river.catchability, river.fall, effort.passes).sum())
        tagged = effort.tagged_sites * self._tags
        caught = share * (effort.sites * river.fish - tagged)
        in_three_passes = caught if effort.passes > 2 else _SHARE_GOING_ON * caught
        if in_three_passes <= max(_OUTWEIGHING_CATCH, _OUTWEIGHING_RATIO * share * tagged):
            return total
        certain = caught + tagged
        # The grid may have counted fewer fish than there are.
        scale = river.fish / min(river.fish, _MOST_FISH)
        low, median, high = (max(scale * math.exp(each) - certain, 0) for each in total[:3])
        margin = ShapeMargin(tagged, share * tagged, share)
        widened = np.add(margin.widened(median, low, high, self._level), certain) / scale
        low, high = np.log(widened).tolist()
        return _Total(min(low, total.low), total.median, max(high, total.high), total.steady_chance)

    def _total(self, groups: Sequence[tuple[int, _Site]], log_posterior: Floats) -> _Total:
        """Of so many sites of each kind. `log_posterior` may leave off all but the first drops."""
        matter = np.flatnonzero(log_posterior > log_posterior.max() - _DEPTH)
        points = np.unravel_index(matter, log_posterior.shape)
        weights = special.softmax(log_posterior[points])
        totals = np.asarray(sum(n * site.total[points] for n, site in groups))
        variances = sum(n * site.variance[points] for n, site in groups)

        order = np.argsort(totals)
        below = np.cumsum(weights[order]) - weights[order] / 2
        tail = (1 - self._level) / 2
        quantiles = np.interp([tail, 0.5, 1 - tail], below, totals[order])
        low, median, high = np.log(quantiles).tolist()
        luck = normal_quantile(self._level) * math.sqrt(weights @ (variances / totals**2))
        return _Total(
            low=median - math.hypot(median - low, luck),
            median=median,
            high=median + math.hypot(high - median, luck),
            steady_chance=float(weights[points[1] == 0].sum()),
        )

    def _average_site(self, passes: int, tags: float) -> _Site:
        river = self._river
        expected = shares_caught(river.catchability, river.fall, passes)
        tags = min(tags, _MOST_FISH * river.catchability)
        untagged = (min(river.fish, _MOST_FISH) - tags) * expected
        back = tags * expected

        # (drops, log odds, passes), as the pool's model has them.
        efforts = effective_efforts(np.ones(passes), _DROPS / (1 - _DROPS))
        shares = shares_of_all(special.expit(_LOG_ODDS)[:, None] * efforts[:, None, :])
        caught = shares.sum(axis=-1)
        log_likelihood = (
            np.log(shares) @ (untagged + back)
            - untagged.sum() * np.log(caught)
            + (tags - back.sum()) * np.log1p(-np.minimum(caught, 1 - 1e-15))
        )
        likelihood = np.exp(log_likelihood - log_likelihood.max()) + _FLOOR
        odds = np.maximum(1 / caught - 1, 0)
        marginal = likelihood @ self._normals
        mean_odds = (likelihood * odds) @ self._normals / marginal
        mean_square = (likelihood * odds**2) @ self._normals / marginal
        # A spread lowers the peak by (1 + spread^2 information)^-1/2.
        lowering = marginal.max(axis=-1, keepdims=True) / likelihood.max(axis=-1, keepdims=True)
        information = np.maximum(lowering[1, :, 0] ** -2 - 1, 0) / _SPREADS[1].mean() ** 2
        seen = untagged.sum()
        # Full sites count for more than their share, in showing the spread and in the error.
        unevenness = 1 + river.patchiness**2
        odds_variance = np.maximum(mean_square - mean_odds**2, 0)
        return _Site(
            log_likelihood=np.log(marginal / lowering),
            log_evidence=_log_evidence_of_spread(unevenness * information, river.fall),
            total=tags + seen * (1 + mean_odds),
            variance=seen * mean_odds * (1 + mean_odds) + unevenness * seen**2 * odds_variance,
            depletion=float(log_likelihood[0].max() - log_likelihood[0, 0]),
        )


def _log_evidence_of_spread(information: Floats, true_drop: float) -> Floats:
    """How well each drop, with each of `_SPREADS`, explains how much the sites' catches differ.

    Under a steep fall the log odds hardly move the catches, so real differences between sites need
    an unlikely spread. `information` is that of a site's catches on its log odds, at each drop.
    Both variances are of a site's best log odds, in units of what luck alone would give.
    """
    true_information = information[np.argmin(abs(_DROPS - true_drop))]
    seen_variance = 1 + CATCHABILITY_SPREAD**2 * true_information
    variance = 1 + _SPREADS**2 * information[:, None, None]
    return np.asarray(-0.5 * (np.log(variance) + seen_variance / variance))
