"""Sites that share what they know of the catchability, after Wyatt (2002).

The log odds of capture in a typical pass are Normal(μ, σ) from site to site, and each total N has
the prior 1/N. Then the catches given their total T are a likelihood for the chance of capture p
alone, and N - T given p is negative binomial, with shape T and mean T times the odds of escape.

Where efforts differ between sites, more of it may catch more, or may only mean a larger site, so
that first passes are alike. Each of those two readings is fitted, and they are averaged as the data
weigh them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from estimators._numerics.hierarchy import (
    Hierarchy,
    Hyperprior,
    find_outliers,
    quantiles,
    relative_heights,
)
from estimators._numerics.special import Bools, Floats
from estimators.removal._member import Member, site_limits
from estimators.removal._sites import Sites

# The SD of the Normal prior on μ, and the scale of the half-Normal prior on σ.
_MU_PRIOR_SD = 1.5
_SIGMA_SCALE = 0.5
# Log odds for chances of capture from about 0.01% to 99.75%.
_LATTICE = np.linspace(-9, 6, 301, dtype=float)

# Each site's own posterior is held at this many nodes,
_SITE_NODES = 28
# which span all whose log is within this of the greatest.
_SITE_DEPTH = 9.5
_MOST_ZOOMS = 8
# A greater effort raises the chance of capture in proportion up to here, and then ever less.
_SATURATES_FROM = 0.8
# Chances of capture are kept within these, so that both they and their complements have logs.
_LEAST_CHANCE = 1e-15
_GREATEST_CHANCE = 1 - 1e-9
# No site's effort counts as more than this many times the typical one, or less than its inverse.
_MOST_EFFORT_RATIO = 1e6
# Two readings whose efforts agree to within this, in their logs, are the same reading.
_SAME_READING = 0.01
# A reading with less posterior probability than this is dropped.
_LEAST_READING_WEIGHT = 1e-5
# Added to a variance that is divided by, and may be zero.
_TINY = 1e-200


def _log_mu_prior(mu: Floats) -> Floats:
    return -0.5 * (mu / _MU_PRIOR_SD) ** 2


_HYPERPRIOR = Hyperprior(_LATTICE, _log_mu_prior, _SIGMA_SCALE)


def _capture_chance(log_odds: Floats, effort_ratios: Floats) -> Floats:
    """The chance of capture in each site's hardest pass, from the log odds in a typical pass."""
    chance = special.expit(log_odds) * effort_ratios[:, None]
    knee = np.maximum(_SATURATES_FROM, 1 / effort_ratios)[:, None]
    saturated = chance > knee
    if saturated.any():
        headroom = np.maximum(1 - knee, 1e-9)
        levelled = 1 - headroom * np.exp(-np.maximum(chance - knee, 0) / headroom)
        chance = np.where(saturated, levelled, chance)
    return np.asarray(np.clip(chance, _LEAST_CHANCE, _GREATEST_CHANCE))


@dataclass(frozen=True, eq=False)
class EffortReading:
    """The sites under one reading of their efforts.

    Attributes
    ----------
    effort_ratios
        Each site's hardest pass, as a multiple of the typical effort.
    likelihoods, odds
        (sites, lattice points) each site's likelihood, and its odds that an animal is never caught.
    """

    sites: Sites
    effort_ratios: Floats
    likelihoods: Floats
    odds: Floats

    def __getitem__(self, rows: Bools) -> Self:
        return type(self)(
            self.sites[rows], self.effort_ratios[rows], self.likelihoods[rows], self.odds[rows]
        )


def effort_readings(sites: Sites) -> list[EffortReading]:
    """The reading in which first passes are alike, and if it differs, that of efforts as given."""
    all_ratios = _effort_ratios(sites)
    same_efforts = len(all_ratios) == 1 and (sites.efforts == sites.efforts[0]).all()
    # With the same efforts everywhere, one row of chances serves all the sites.
    rows = slice(1) if same_efforts else slice(None)
    on_lattice = [
        sites.log_likelihood_and_odds(_capture_chance(_LATTICE, ratios[rows]))
        for ratios in all_ratios
    ]
    top = np.max([logs.max(axis=1, keepdims=True) for logs, _ in on_lattice], axis=0)
    return [
        EffortReading(sites, ratios, relative_heights(logs, top), np.broadcast_to(odds, logs.shape))
        for ratios, (logs, odds) in zip(all_ratios, on_lattice, strict=True)
    ]


def _effort_ratios(sites: Sites) -> list[Floats]:
    """Under each reading, each site's hardest pass as a multiple of the typical effort."""
    first_passes_alike = np.median(sites.efforts[:, 0]) / sites.efforts[:, 0]
    has_efforts = ~np.isnan(sites.unit)
    if not has_efforts.any():
        return [first_passes_alike]
    typical_effort = np.median(sites.unit[has_efforts])
    as_given = np.where(has_efforts, sites.unit / typical_effort, first_passes_alike)
    if abs(np.log(as_given / first_passes_alike)).max() > _SAME_READING:
        return [first_passes_alike, np.clip(as_given, 1 / _MOST_EFFORT_RATIO, _MOST_EFFORT_RATIO)]
    return [first_passes_alike]


def best_chances(reading: EffortReading) -> Floats:
    """Each site's own likeliest p, to the nearest node."""
    flat_prior = np.zeros_like(reading.likelihoods)
    # Nodes that have not converged are still around the peak, and finer than the lattice.
    nodes, weights, _ = _site_posteriors(reading, flat_prior, reading.likelihoods)
    best = np.take_along_axis(nodes, weights.argmax(axis=1, keepdims=True), axis=1)
    return _capture_chance(best, reading.effort_ratios)[:, 0]


def outliers(readings: Sequence[EffortReading]) -> Bools:
    """Whether each site's catchability is unrelated to the rest, under the likelier reading."""
    fits = [find_outliers(_HYPERPRIOR, reading.likelihoods) for reading in readings]
    is_outlier, _ = max(fits, key=lambda fit: fit[1])
    return is_outlier


def _site_posteriors(
    reading: EffortReading, log_prior: Floats, posterior: Floats
) -> tuple[Floats, Floats, bool]:
    """Zoom in from the lattice to nodes that fit each site's `posterior`, however narrow it is.

    Returns the nodes in the log odds, their weights, and whether they came to fit.
    """
    nodes = np.broadcast_to(_LATTICE, posterior.shape)
    heights = posterior
    rows = np.arange(len(posterior))[:, None]
    least_height = np.exp(-_SITE_DEPTH)
    for _ in range(_MOST_ZOOMS):
        kept = heights > least_height * heights.max(axis=1, keepdims=True)
        last = kept.shape[1] - 1
        ends = np.column_stack([kept.argmax(axis=1) - 1, last + 1 - kept[:, ::-1].argmax(axis=1)])
        low, high = nodes[rows, np.clip(ends, 0, last)].T
        nodes = np.linspace(low, high, _SITE_NODES, axis=1, dtype=float)
        logs = _interpolated(log_prior, nodes)
        chances = _capture_chance(nodes, reading.effort_ratios)
        logs += reading.sites.log_likelihood_and_odds(chances)[0]
        heights = relative_heights(logs, logs.max(axis=1, keepdims=True))
        converged = bool(((heights > least_height).sum(axis=1) > _SITE_NODES / 2).all())
        if converged:
            break
    return nodes, heights / heights.sum(axis=1, keepdims=True), converged


def _interpolated(on_lattice: Floats, nodes: Floats) -> Floats:
    """Each row of values on the lattice, interpolated linearly to that row of `nodes`."""
    rows = np.arange(len(nodes))[:, None]
    place = np.clip((nodes - _LATTICE[0]) / _HYPERPRIOR.step, 0, len(_LATTICE) - 1.000001)
    cell = place.astype(int)
    return np.asarray(on_lattice[rows, cell] + (place - cell) * np.diff(on_lattice)[rows, cell])


class _ReadingFit:
    """One reading's posterior. `p`, `odds` and `weights` are each site's, at nodes of its own."""

    def __init__(self, reading: EffortReading) -> None:
        self.reading = reading
        self.hierarchy = Hierarchy.of(_HYPERPRIOR, reading.likelihoods)
        priors = self.hierarchy.leave_one_out_priors()
        nodes, self.weights, nodes_fit = _site_posteriors(
            reading, np.log(priors), priors * reading.likelihoods
        )
        self.converged = self.hierarchy.converged and nodes_fit
        self.p = _capture_chance(nodes, reading.effort_ratios)
        self.odds = reading.sites.log_likelihood_and_odds(self.p)[1]

    def odds_moments(self) -> tuple[Floats, Floats]:
        """Each site's mean and variance of the odds of escape, at each (μ, σ) of the grid.

        The lattice says how they move with those. The site's own nodes, which are finer, set their
        size.
        """
        grid_weights = self.hierarchy.weights
        means, variances = self._odds_moments_on_lattice()
        mean = (self.weights * self.odds).sum(axis=1, keepdims=True)
        variance = (self.weights * (self.odds - mean) ** 2).sum(axis=1, keepdims=True) + _TINY

        # The site's variance is split into that between the grid's points and that within them.
        shifts = mean * (means / (means @ grid_weights)[:, None] - 1)
        between = (shifts**2 @ grid_weights)[:, None] + _TINY
        shifts *= np.sqrt(np.minimum(variance / between, 1))
        within = np.maximum(variance - between, 0)
        return mean + shifts, variances * within / (variances @ grid_weights)[:, None]

    def _odds_moments_on_lattice(self) -> tuple[Floats, Floats]:
        """(sites, grid points) the mean and variance of the odds of escape, on the lattice."""
        reading = self.reading
        hierarchy = self.hierarchy
        terms = reading.likelihoods * reading.odds
        means = terms @ hierarchy.normals.T / hierarchy.marginals
        squares = (terms * reading.odds) @ hierarchy.normals.T / hierarchy.marginals
        # The floor stands in where the subtraction leaves only rounding.
        return means, np.maximum(squares - means**2, 1e-9 * means**2) + _TINY


class Pool:
    """The posterior of a set of sites, averaged over the readings of their efforts."""

    def __init__(self, readings: Sequence[EffortReading]) -> None:
        self.sites = readings[0].sites
        fits = [_ReadingFit(reading) for reading in readings]
        reading_weights = special.softmax([fit.hierarchy.log_evidence for fit in fits])
        kept = reading_weights > _LEAST_READING_WEIGHT
        reading_weights = reading_weights[kept] / reading_weights[kept].sum()
        self._fits = [fits[index] for index in np.flatnonzero(kept)]
        self._likelier = self._fits[int(reading_weights.argmax())]
        # By site, reading and node.
        self._weights = (
            np.stack([fit.weights for fit in self._fits], axis=1) * reading_weights[:, None]
        )
        # By reading and point of its grid.
        grid_weights = np.array([fit.hierarchy.weights for fit in self._fits])
        self._grid_weights = grid_weights * reading_weights[:, None]

    @property
    def converged(self) -> bool:
        return all(fit.converged for fit in self._fits)

    @property
    def unusual(self) -> Bools:
        """Whether each site's catches are ten times likelier if it is unrelated to the rest."""
        return self._likelier.hierarchy.unusual(self._likelier.reading.likelihoods)

    @property
    def depletion(self) -> float:
        """How much better the catches fit than if none fell at all, as a log-likelihood ratio."""
        ratios = []
        for fit in self._fits:
            # The lattice starts at a catchability too small to deplete anything.
            if_level = np.log(fit.reading.likelihoods[:, 0]).sum()
            ratios.append(float(fit.hierarchy.log_likelihood.max() - if_level))
        return max(ratios)

    @property
    def falling_catchability_z(self) -> float:
        """The score test, in standard deviations, for later passes catching a smaller share."""
        fit = self._likelier
        if self.sites.passes.max() < 3:
            return 0.0
        # Every third node is enough for so smooth a function.
        weights = fit.weights[:, ::3] / fit.weights[:, ::3].sum(axis=1, keepdims=True)
        scores = np.array([self.sites.falling_catchability_score(p) for p in fit.p.T[::3]])
        score, variance = np.einsum("nks,sn->k", scores, weights)
        return float(score / np.sqrt(variance)) if variance > 1 else 0.0

    def typical_chance(self, probabilities: Floats) -> Floats:
        """Quantiles of the chance of capture in a typical site's hardest pass."""
        mu = np.array([fit.hierarchy.mu for fit in self._fits]).reshape(1, -1)
        log_odds = quantiles(mu, self._grid_weights.reshape(1, -1), probabilities)[0]
        return np.asarray(special.expit(log_odds))

    @property
    def spread(self) -> float:
        """The posterior mean of the SD of the log odds of capture, from site to site."""
        sigma = np.array([fit.hierarchy.sigma for fit in self._fits])
        return float(sigma.ravel() @ self._grid_weights.ravel())

    def chances(self, probabilities: Floats) -> Floats:
        """(sites, len(probabilities)) posterior quantiles of each site's p."""
        chances = np.hstack([fit.p for fit in self._fits])
        return quantiles(chances, self._weights.reshape(chances.shape), probabilities)

    def limits(self, level: float) -> Floats:
        """The median and the limits of each site's total, as three columns."""
        return site_limits(self.sites.total, self._odds, self._weights, level)

    def members(self, pool_id: str) -> list[Member]:
        """Each site's own part of this posterior."""
        grid_weights = self._grid_weights.reshape(-1, *self._likelier.hierarchy.mu.shape)
        means, variances = zip(*(fit.odds_moments() for fit in self._fits), strict=True)
        rows = zip(
            self.sites.total.tolist(),
            self._odds,
            self._weights,
            np.stack(means, axis=1),
            np.stack(variances, axis=1),
            strict=True,
        )
        return [Member(pool_id, grid_weights, *row) for row in rows]

    @cached_property
    def _odds(self) -> Floats:
        """(sites, readings, nodes) the odds that an animal is never caught."""
        return np.stack([fit.odds for fit in self._fits], axis=1)
