"""Sites that share what they know of the catchability, after Wyatt (2002).

The log odds of capture in a typical pass are Normal(μ, σ) from site to site, and each site's number
untagged, U, has the prior 1/U. Then the untagged catches given their total T are a likelihood for
the chance of capture p alone, and U - T given p is negative binomial, with shape T and mean T times
the odds of escape.

That is fitted under each reading of the efforts, and at each fall that is allowed for. The fits are
averaged as the data weigh them.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from estimators._numerics.hierarchy import Hierarchy, quantiles
from estimators._numerics.special import Bools, Floats
from estimators.removal._member import Member, site_limits
from estimators.removal._readings import HYPERPRIOR, EffortReading, capture_chance, site_posteriors
from estimators.removal._shape_margin import ShapeMargin

# A fit with less posterior probability than this is dropped.
LEAST_FIT_WEIGHT = 1e-5
# Fits that did not converge add only a small error while they hold less than this share.
_MOST_UNSETTLED_WEIGHT = 0.05
# Added to a variance that is divided by, and may be zero.
_TINY = 1e-200


def depletion(reading: EffortReading, hierarchy: Hierarchy) -> float:
    """How much better the catches fit than if none fell at all, as a log-likelihood ratio."""
    # The lattice starts at a catchability too small to deplete anything.
    if_level = np.log(reading.likelihoods[:, 0]).sum()
    return float(hierarchy.log_likelihood.max() - if_level)


class ReadingFit:
    """The posterior under one reading and one fall. It keeps nothing of the size of the lattice.

    Attributes
    ----------
    p, odds, weights
        Each site's, at nodes of its own.
    odds_means, odds_variances
        (sites, grid points) of the odds of escape, at each (μ, σ).
    unusual
        Whether each site's catches are ten times likelier if it is unrelated to the rest.
    """

    def __init__(self, reading: EffortReading, hierarchy: Hierarchy) -> None:
        self.sites = reading.sites
        self.mu = hierarchy.mu
        self.sigma = hierarchy.sigma
        self.grid_weights = hierarchy.weights
        self.depletion = depletion(reading, hierarchy)
        self.unusual = hierarchy.unusual(reading.likelihoods)
        priors = reading.after_straying(hierarchy.leave_one_out_priors())
        nodes, self.weights, nodes_fit = site_posteriors(
            reading, np.log(priors), priors * reading.likelihoods
        )
        self.converged = hierarchy.converged and nodes_fit
        self.p = capture_chance(nodes, reading.effort_ratios)
        self.odds = reading.sites.log_likelihood_and_odds(self.p)[1]
        on_lattice = _odds_moments_on_lattice(reading, hierarchy)
        self.odds_means, self.odds_variances = self._odds_moments(*on_lattice)

    def _odds_moments(self, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
        """Each site's mean and variance of the odds of escape, at each (μ, σ) of the grid.

        Those on the lattice say how they move with μ and σ. The site's own nodes, which are finer,
        set their size.
        """
        grid_weights = self.grid_weights
        mean = (self.weights * self.odds).sum(axis=1, keepdims=True)
        variance = (self.weights * (self.odds - mean) ** 2).sum(axis=1, keepdims=True) + _TINY

        # The site's variance is split into that between the grid's points and that within them.
        shifts = mean * (means / (means @ grid_weights)[:, None] - 1)
        between = (shifts**2 @ grid_weights)[:, None] + _TINY
        shifts *= np.sqrt(np.minimum(variance / between, 1))
        within = np.maximum(variance - between, 0)
        return mean + shifts, variances * within / (variances @ grid_weights)[:, None]


def _odds_moments_on_lattice(reading: EffortReading, hierarchy: Hierarchy) -> tuple[Floats, Floats]:
    """(sites, grid points) the mean and variance of the odds of escape, on the lattice."""

    def expected(terms: Floats) -> Floats:
        return reading.before_straying(terms) @ hierarchy.normals.T / hierarchy.marginals

    terms = reading.likelihoods * reading.odds
    means = expected(terms)
    squares = expected(terms * reading.odds)
    # The floor stands in where the subtraction leaves only rounding.
    return means, np.maximum(squares - means**2, 1e-9 * means**2) + _TINY


class Pool:
    """The posterior of a set of sites, averaged over `fits` with these `fit_weights`.

    Fits at neighbouring falls are slices of one smooth posterior. `adjoins` says of each fit
    whether the one after it is the next such slice.
    """

    def __init__(
        self, fits: Sequence[ReadingFit], fit_weights: Floats, adjoins: tuple[bool, ...] = ()
    ) -> None:
        self.sites = fits[0].sites
        self._fits = fits
        self._fit_weights = fit_weights / fit_weights.sum()
        self._adjoins = adjoins
        self._likelier = fits[int(fit_weights.argmax())]
        # By site, fit and node.
        self._weights = np.stack([fit.weights for fit in fits], axis=1) * self._fit_weights[:, None]
        # By fit and point of its grid.
        grid_weights = np.array([fit.grid_weights for fit in fits])
        self._grid_weights = grid_weights * self._fit_weights[:, None]

    @classmethod
    def steady(cls, readings: Sequence[EffortReading]) -> Self:
        """The pool whose catchability does not fall."""
        hierarchies = [Hierarchy.of(HYPERPRIOR, each.shared_likelihoods) for each in readings]
        weights = special.softmax([hierarchy.log_evidence for hierarchy in hierarchies])
        kept = np.flatnonzero(weights > LEAST_FIT_WEIGHT)
        fits = [ReadingFit(readings[index], hierarchies[index]) for index in kept.tolist()]
        return cls(fits, weights[kept])

    @property
    def converged(self) -> bool:
        unsettled = [not fit.converged for fit in self._fits]
        return bool(self._fit_weights @ unsettled < _MOST_UNSETTLED_WEIGHT)

    @property
    def unusual(self) -> Bools:
        return self._likelier.unusual

    @property
    def depletion(self) -> float:
        return max(fit.depletion for fit in self._fits)

    @property
    def falling_catchability_z(self) -> float:
        """The score test, in standard deviations, for a steeper fall than is fitted."""
        fit = self._likelier
        if self.sites.passes.max() < 3:
            return 0.0
        # Every third node is enough for so smooth a function.
        weights = fit.weights[:, ::3] / fit.weights[:, ::3].sum(axis=1, keepdims=True)
        scores = np.array([fit.sites.falling_catchability_score(p) for p in fit.p.T[::3]])
        score, variance = np.einsum("nks,sn->k", scores, weights)
        return float(score / np.sqrt(variance)) if variance > 1 else 0.0

    @property
    def tags_back_z(self) -> float:
        """How many more tags came back than is fitted, in standard deviations.

        Large catches outweigh the tags, and are then wrong if the fall has another shape.
        """
        caught = self._shares_caught
        variance = self.sites.tagged @ (caught * (1 - caught))
        surplus = self.sites.back.sum() - self.sites.tagged @ caught
        return float(surplus / np.sqrt(variance)) if variance > 1 else 0.0

    @property
    def shape_margin(self) -> ShapeMargin:
        tagged = float(self.sites.tagged.sum())
        if not tagged:
            return ShapeMargin()
        expected = float(self.sites.tagged @ self._shares_caught)
        return ShapeMargin(tagged, float(self.sites.back.sum()), expected / tagged)

    @property
    def _shares_caught(self) -> Floats:
        """The share of each site that the fit expects all its passes to catch."""
        return np.asarray((self._weights / (1 + self._odds)).sum(axis=(1, 2)))

    def typical_chance(self, probabilities: Floats) -> Floats:
        """Quantiles of the chance of capture in a typical site's hardest pass."""
        mu = np.array([fit.mu for fit in self._fits]).reshape(1, -1)
        log_odds = quantiles(mu, self._grid_weights.reshape(1, -1), probabilities)[0]
        return np.asarray(special.expit(log_odds))

    @property
    def spread(self) -> float:
        """The posterior mean of the SD of the log odds of capture, from site to site."""
        sigma = np.array([fit.sigma for fit in self._fits])
        return float(sigma.ravel() @ self._grid_weights.ravel())

    def chances(self, probabilities: Floats) -> Floats:
        """(sites, len(probabilities)) posterior quantiles of each site's p."""
        chances = np.hstack([fit.p for fit in self._fits])
        return quantiles(chances, self._weights.reshape(chances.shape), probabilities)

    def limits(self, level: float) -> Floats:
        """The median and the limits of each site's total, as three columns."""
        sites = self.sites
        untagged = site_limits(sites.untagged, self._odds, self._weights, self._adjoins, level)
        return untagged + sites.tagged[:, None]

    def members(self, pool_id: str) -> list[Member]:
        """Each site's own part of this posterior."""
        grid_weights = self._grid_weights.reshape(-1, *self._likelier.mu.shape)
        means = np.stack([fit.odds_means for fit in self._fits], axis=1)
        variances = np.stack([fit.odds_variances for fit in self._fits], axis=1)
        return [
            Member(
                pool_id,
                grid_weights,
                caught=caught,
                odds=self._odds[row],
                weights=self._weights[row],
                odds_means=means[row],
                odds_variances=variances[row],
                tagged=float(self.sites.tagged[row]),
                adjoins=self._adjoins,
            )
            for row, caught in enumerate(self.sites.untagged.tolist())
        ]

    @cached_property
    def _odds(self) -> Floats:
        """(sites, fits, nodes) the odds that an animal is never caught."""
        return np.stack([fit.odds for fit in self._fits], axis=1)
