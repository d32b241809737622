"""A hierarchical Normal model: group i has θ_i ~ Normal(μ, σ), with μ and σ both unknown.

A group is a site or a tank. Its likelihood L_i(θ) is given on one lattice of θ, so its marginal
likelihood m_i(μ, σ), the sum over θ of L_i(θ) Normal(θ | μ, σ), is a row of a matrix product. The
posterior, prior(μ, σ) times the product of the m_i, is summed over a grid that is moved to fit it.

Shapes are written with G groups, L lattice points, and a grid of S values of σ by M values of μ.
`likelihoods` is always (G, L), and each of its rows may be scaled by any constant.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self

import numpy as np
from scipy import special

from estimators._numerics.newton import Safeguards, find_peaks
from estimators._numerics.special import Bools, Floats, log_sum

# A log low enough to be nothing, and high enough for a product of two to stay a normal float.
_LOG_FLOOR = -300.0
# A Normal whose SD is under this many steps of the lattice would fall between its points.
_LEAST_SIGMA_STEPS = 0.7
# The prior odds that a group is an outlier are one in this many, or in the number of groups if that
# is more, so that a large set is no likelier than a small one to lose any by luck.
_OUTLIER_ONE_IN = 10
# An outlier's θ has this root of μ's prior density, which for a Normal is twice as wide.
_OUTLIER_PRIOR_ROOT = 4

# σ is first sought up to this many times the scale of its prior.
_WIDEST_SIGMA = 6
# A row matters while the log of its posterior mass is within this of the greatest.
_ROW_DEPTH = 9.0
# Values of σ closer than a lattice step over this give the same Normals, so zooming in stops there.
_SIGMAS_PER_STEP = 20
_MOST_ZOOMS = 6
# A row whose search did not settle still has nodes near its peak, and adds only a small error. The
# grid counts as converged while such rows hold less than this share of the posterior.
_MOST_UNSETTLED_MASS = 0.05
# A rough SD of one group's estimate of θ. It only sets the first probes of the search for μ.
_ROUGH_GROUP_SD = 0.5
# A row's values of μ are even steps out to this far each way, which a sinh then stretches.
_MU_REACH = 5.0


@dataclass(frozen=True, eq=False)
class Hyperprior:
    """The priors of μ and σ.

    Attributes
    ----------
    lattice
        (L,) evenly spaced values of θ.
    log_mu_prior
        The log prior density of μ, up to a constant.
    sigma_scale
        The scale of the half-Normal prior on σ.
    grid_shape
        S and M. M is odd, so that a node lies on the peak.
    added_sigma
        A spread that the groups have besides σ.
    """

    lattice: Floats
    log_mu_prior: Callable[[Floats], Floats]
    sigma_scale: float
    grid_shape: tuple[int, int] = (12, 21)
    added_sigma: float = 0

    @property
    def step(self) -> float:
        return float(self.lattice[1] - self.lattice[0])

    @property
    def least_sigma(self) -> float:
        """The SD of the narrowest Normal that `normals` gives."""
        return math.hypot(_LEAST_SIGMA_STEPS * self.step, self.added_sigma)

    @cached_property
    def outlier_prior(self) -> Floats:
        """(L,) the prior probability of each θ, for a group that is unrelated to the rest."""
        logs = self.log_mu_prior(self.lattice) / _OUTLIER_PRIOR_ROOT
        return np.asarray(special.softmax(logs))

    def log_density(self, mu: Floats, sigma: Floats) -> Floats:
        """The log prior density of each (μ, σ), up to a constant."""
        return np.asarray(self.log_mu_prior(mu) - 0.5 * (sigma / self.sigma_scale) ** 2)

    def normals(self, mu: Floats, sigma: Floats) -> Floats:
        """(mu.size, L) the probability of each θ under each Normal(μ, σ)."""
        sds = np.hypot(sigma, self.least_sigma)
        z = (self.lattice - mu[..., None]) / sds[..., None]
        weights = np.exp(np.maximum(-0.5 * z * z, _LOG_FLOOR))
        return np.asarray(weights / weights.sum(axis=-1, keepdims=True)).reshape(mu.size, -1)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """The posterior of μ and σ on a grid.

    Attributes
    ----------
    mu, sigma
        (S, M) the points of the grid. The other arrays run over those points in one flat axis.
    log_prior
        (S M,) the log of each point's prior density times the area that it stands for.
    normals
        (S M, L) the probability of each θ at each point.
    marginals
        (G, S M) the marginal likelihood m_i of each group at each point.
    converged
        Whether the grid came to fit the posterior.
    """

    hyperprior: Hyperprior
    mu: Floats
    sigma: Floats
    log_prior: Floats
    normals: Floats
    marginals: Floats
    converged: bool

    @classmethod
    def of(cls, hyperprior: Hyperprior, likelihoods: Floats, *, robust: bool = False) -> Self:
        """Fit the groups' `likelihoods`. If `robust`, outliers cannot move the grid."""
        mu, sigma, areas, converged = _fitted_grid(hyperprior, likelihoods, robust)
        normals = hyperprior.normals(mu, sigma)
        log_prior = (hyperprior.log_density(mu, sigma) + np.log(areas)).ravel()
        marginals = likelihoods @ normals.T
        return cls(hyperprior, mu, sigma, log_prior, normals, marginals, converged)

    @cached_property
    def log_likelihood(self) -> Floats:
        """(S M,) the log-likelihood of all the groups at each point."""
        return np.asarray(np.log(self.marginals).sum(axis=0))

    @cached_property
    def log_evidence(self) -> float:
        """The log marginal likelihood of all the data, with μ and σ summed out."""
        return float(log_sum(self.log_likelihood + self.log_prior))

    @cached_property
    def weights(self) -> Floats:
        """(S M,) the posterior probability of each point."""
        return _normalised(self.log_likelihood + self.log_prior)

    def leave_one_out_priors(self) -> Floats:
        """(G, L) the probability of each θ for each group, given only the other groups' data."""
        # Dividing the posterior by m_i takes group i back out of it.
        without = self.weights / self.marginals
        without = np.maximum(without / without.sum(axis=1, keepdims=True), math.exp(_LOG_FLOOR))
        return np.asarray(without @ self.normals)

    def unusual(self, likelihoods: Floats) -> Bools:
        """(G,) whether each group's Bayes factor for being an outlier is over `_OUTLIER_ONE_IN`.

        This flags more groups than `find_outliers` does, since its bar does not rise with G.
        """
        # p(data_i | the others) is the posterior harmonic mean of m_i, 1 / E[1 / m_i]. That is the
        # conditional predictive ordinate, and needs no refit without the group.
        given_the_others = 1 / ((1 / self.marginals) @ self.weights)
        if_outlier = likelihoods @ self.hyperprior.outlier_prior
        return np.asarray(if_outlier > _OUTLIER_ONE_IN * given_the_others)


def find_outliers(hyperprior: Hyperprior, likelihoods: Floats) -> tuple[Bools, float]:
    """Fit a mixture in which each group either follows Normal(μ, σ) or is unrelated to the rest.

    Returns whether each group's posterior probability of being unrelated is over a half, and the
    mixture's log marginal likelihood.

    The mixture's posterior can have two peaks in μ, between which the search may not settle. That
    is not reported: the nodes still lie around them, and only a yes or no is taken from them.
    """
    fit = Hierarchy.of(hyperprior, likelihoods, robust=True)
    as_outlier = _outlier_terms(hyperprior, likelihoods)
    either_way = fit.marginals + as_outlier
    log_posterior = np.log(either_way).sum(axis=0) + fit.log_prior
    outlier_probability = (as_outlier / either_way) @ _normalised(log_posterior)
    return outlier_probability > 0.5, float(log_sum(log_posterior))


def relative_heights(logs: Floats, top: Floats) -> Floats:
    """exp(`logs` - `top`), kept above zero."""
    return np.asarray(np.exp(np.maximum(logs - top, _LOG_FLOOR)))


def quantiles(values: Floats, weights: Floats, probabilities: Floats) -> Floats:
    """Interpolated quantiles of weighted values: (rows, len(probabilities)) from (rows, any)."""
    order = np.argsort(values, axis=1)
    values = np.take_along_axis(values, order, axis=1)
    weights = np.take_along_axis(weights, order, axis=1)
    cumulative = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
    # Each row runs from 0 to 1, so lifting it 2 above the last lets one interpolation serve all.
    lifts = 2 * np.arange(len(values))[:, None]
    wanted = np.clip(probabilities, cumulative[:, :1], cumulative[:, -1:]) + lifts
    return np.asarray(np.interp(wanted, (cumulative + lifts).ravel(), values.ravel()))


def _normalised(logs: Floats) -> Floats:
    """The probabilities that are in proportion to exp(`logs`)."""
    weights = relative_heights(logs, logs.max())
    return np.asarray(weights / weights.sum())


def _outlier_terms(hyperprior: Hyperprior, likelihoods: Floats) -> Floats:
    """(G, 1) each group's marginal likelihood as an outlier, times the prior odds of that."""
    marginals = likelihoods @ hyperprior.outlier_prior
    return np.asarray(marginals[:, None] / max(len(likelihoods), _OUTLIER_ONE_IN))


def _fitted_grid(
    hyperprior: Hyperprior, likelihoods: Floats, robust: bool
) -> tuple[Floats, Floats, Floats, bool]:
    """Return each grid point's μ, σ and area, all (S, M), and whether the search converged.

    Each round spaces S values of σ evenly over a range, and finds the best μ for each with its
    standard error. The range then shrinks to the rows that matter, until half of them do.
    """
    lattice = hyperprior.lattice
    sigma_count, mu_count = hyperprior.grid_shape
    as_outlier = _outlier_terms(hyperprior, likelihoods) if robust else 0.0

    def log_posterior(sigma: Floats, mu: Floats, _: object) -> Floats:
        marginals = likelihoods @ hyperprior.normals(mu, sigma).T
        log_likelihood = np.log(marginals + as_outlier).sum(axis=0).reshape(mu.shape)
        return np.asarray(log_likelihood + hyperprior.log_density(mu, sigma))

    safeguards = _mu_safeguards(lattice)
    low = 0.0
    high = _WIDEST_SIGMA * hyperprior.sigma_scale
    sigma = np.zeros(1)
    best_mu, mu_se = _first_guess(hyperprior, likelihoods)
    converged = False
    for _ in range(_MOST_ZOOMS):
        row_gap = (high - low) / sigma_count
        old_sigma = sigma
        sigma = low + row_gap * (np.arange(sigma_count) + 0.5)
        # The searches start from the last round's answers. A Normal's curvature is 1 / SD^2.
        start = np.interp(sigma, old_sigma, best_mu)
        curvature = np.interp(sigma, old_sigma, mu_se) ** -2
        peaks = find_peaks(partial(log_posterior, sigma), start, curvature, safeguards)
        best_mu, mu_se = peaks.position, peaks.sd
        # Laplace's approximation: a row's mass goes as its peak's height times its width.
        log_masses = peaks.probed_height + np.log(mu_se)
        kept = np.flatnonzero(log_masses > log_masses.max() - _ROW_DEPTH)
        if len(kept) >= sigma_count / 2 or row_gap < hyperprior.step / _SIGMAS_PER_STEP:
            unsettled_mass = _normalised(log_masses) @ ~peaks.found
            converged = bool(unsettled_mass < _MOST_UNSETTLED_MASS)
            break
        low = max(sigma[kept[0]] - row_gap, 0)
        high = sigma[kept[-1]] + row_gap
    # In standard errors from the peak. The sinh packs them near it and still reaches the tails.
    even_steps = np.linspace(-_MU_REACH, _MU_REACH, mu_count)
    offsets = 4 * np.sinh(even_steps / 4)
    mu = np.clip(best_mu[:, None] + mu_se[:, None] * offsets, lattice[0], lattice[-1])
    areas = row_gap * mu_se[:, None] * np.cosh(even_steps / 4)
    return mu, sigma[:, None] + np.zeros_like(mu), areas, converged


def _first_guess(hyperprior: Hyperprior, likelihoods: Floats) -> tuple[Floats, Floats]:
    """A rough μ, the median of the groups' own posterior means, and its rough standard error."""
    posteriors = likelihoods * hyperprior.outlier_prior
    means = posteriors @ hyperprior.lattice / posteriors.sum(axis=1)
    standard_error = _ROUGH_GROUP_SD / math.sqrt(len(likelihoods))
    return np.median(means, keepdims=True), np.full(1, standard_error)


def _mu_safeguards(lattice: Floats) -> Safeguards:
    """The settings of Newton's search for each row's best μ."""
    return Safeguards(
        most_steps=30,
        # The nodes reach six standard errors each way, so the peak is needed only to half of one.
        tolerance=0.5,
        # The probes are a whole standard error apart, so the curvature must settle as well.
        curvature_tolerance=2,
        # A row with e^-100 of the greatest mass cannot matter.
        negligible=100,
        # The standard error of μ is taken as 1.4 at most.
        least_curvature=0.5,
        # In one step, it may grow about 3 times, or shrink 10 times.
        curvature_change=(0.1, 100),
        # θ is a logarithm, so this is about a doubling.
        longest_step=0.7,
        bounds=(lattice[0], lattice[-1]),
    )
