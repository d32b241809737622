"""One quantity for each of many parts, Normal about a centre with a spread that are both unknown.

Every part's likelihood is given on one lattice, so its integral over that Normal is a row of a
matrix product. The centre and the spread are then summed over a grid that is moved to fit them.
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
# A Normal narrower than this many steps of the lattice would fall between its points.
_FINEST_SPREAD = 0.7
# The prior odds that a part is an outlier are one in this many, or in the number of parts if that
# is more, so that a large set is no likelier than a small one to lose any by luck.
_OUTLIER_ONE_IN = 10
# An outlier's prior is this root of the centre's, which for a Normal is twice as wide.
_OUTLIER_PRIOR_ROOT = 4

# The grid has a row for each of this many spreads.
_SPREAD_COUNT = 12
# The spreads are first sought up to this many times the scale of their prior.
_WIDEST_SPREAD = 6
# A spread matters while its log mass is within this of the greatest.
_SPREAD_DEPTH = 9.0
# Spreads closer than a lattice step over this give the same Normals, so zooming in stops there.
_SPREADS_PER_STEP = 20
_MOST_ZOOMS = 6
# A row whose search did not settle still has nodes near its peak, and adds only a small error. The
# grid counts as converged while such rows hold less than this share of the posterior.
_MOST_UNSETTLED_MASS = 0.05
# A row's centres, in standard deviations from its peak, and the width that each stands for. The
# sinh packs them near the peak and still reaches the tails.
_EVEN_STEPS = np.arange(-10, 11) * 0.5
_CENTRE_NODES = 4 * np.sinh(_EVEN_STEPS / 4)
_CENTRE_WIDTHS = np.cosh(_EVEN_STEPS / 4)


@dataclass(frozen=True, eq=False)
class Hyperprior:
    """The priors of the centre and the spread.

    Attributes
    ----------
    lattice
        Evenly spaced values of the quantity.
    log_centre_prior
    spread_scale
        The scale of the half-Normal prior on the spread.
    """

    lattice: Floats
    log_centre_prior: Callable[[Floats], Floats]
    spread_scale: float

    @property
    def step(self) -> float:
        return float(self.lattice[1] - self.lattice[0])

    @cached_property
    def outlier_weights(self) -> Floats:
        """The lattice's weights for a part that has nothing to do with the rest."""
        logs = self.log_centre_prior(self.lattice) / _OUTLIER_PRIOR_ROOT
        return np.asarray(special.softmax(logs))

    def log_density(self, centres: Floats, spreads: Floats) -> Floats:
        """The log prior of each centre and spread, up to a constant."""
        return np.asarray(self.log_centre_prior(centres) - 0.5 * (spreads / self.spread_scale) ** 2)

    def normals(self, centres: Floats, spreads: Floats) -> Floats:
        """The lattice's weights under each Normal, with a row for each of the `centres`."""
        sds = np.hypot(spreads, _FINEST_SPREAD * self.step)
        z = (self.lattice - centres[..., None]) / sds[..., None]
        weights = np.exp(np.maximum(-0.5 * z * z, _LOG_FLOOR))
        return np.asarray(weights / weights.sum(axis=-1, keepdims=True)).reshape(centres.size, -1)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """The posterior of the centre and the spread, on a grid with a row for each spread.

    Attributes
    ----------
    log_prior
        Of each point of that grid, with the area that it stands for.
    normals
        The lattice's weights, with a row for each point.
    chances
        The chance of each part's data, with a column for each point.
    converged
        Whether the grid came to fit the posterior.
    """

    hyperprior: Hyperprior
    centres: Floats
    spreads: Floats
    log_prior: Floats
    normals: Floats
    chances: Floats
    converged: bool

    @classmethod
    def of(cls, hyperprior: Hyperprior, likelihoods: Floats, *, robust: bool = False) -> Self:
        """Fit `likelihoods`, a row for each part. If `robust`, outliers cannot move the grid."""
        centres, spreads, areas, converged = _grid(hyperprior, likelihoods, robust)
        normals = hyperprior.normals(centres, spreads)
        log_prior = (hyperprior.log_density(centres, spreads) + np.log(areas)).ravel()
        chances = likelihoods @ normals.T
        return cls(hyperprior, centres, spreads, log_prior, normals, chances, converged)

    @cached_property
    def log_likelihood(self) -> Floats:
        """Of all the parts, at each point of the grid."""
        return np.asarray(np.log(self.chances).sum(axis=0))

    @cached_property
    def log_evidence(self) -> float:
        """The log chance of all the data, with the centre and the spread summed out."""
        return float(log_sum(self.log_likelihood + self.log_prior))

    @cached_property
    def weights(self) -> Floats:
        """The posterior probability of each point of the grid."""
        return _normalised(self.log_likelihood + self.log_prior)

    def leave_one_out_priors(self) -> Floats:
        """For each part, the lattice's weights given all the other parts."""
        without = self.weights / self.chances
        without = np.maximum(without / without.sum(axis=1, keepdims=True), math.exp(_LOG_FLOOR))
        return np.asarray(without @ self.normals)

    def unusual(self, likelihoods: Floats) -> Bools:
        """Whether each part would be an outlier in a small set."""
        given_the_others = 1 / ((1 / self.chances) @ self.weights)
        if_outlier = likelihoods @ self.hyperprior.outlier_weights
        return np.asarray(if_outlier > _OUTLIER_ONE_IN * given_the_others)

    def outliers(self, likelihoods: Floats) -> tuple[Bools, float]:
        """Whether each part is likelier than not an outlier, and the log evidence if any may be."""
        as_outlier = _outlier_chances(self.hyperprior, likelihoods)
        either_way = self.chances + as_outlier
        log_posterior = np.log(either_way).sum(axis=0) + self.log_prior
        outlier_probability = (as_outlier / either_way) @ _normalised(log_posterior)
        return outlier_probability > 0.5, float(log_sum(log_posterior))


def relative_heights(logs: Floats, top: Floats) -> Floats:
    """exp(`logs` - `top`), kept above zero."""
    return np.asarray(np.exp(np.maximum(logs - top, _LOG_FLOOR)))


def quantiles(values: Floats, weights: Floats, shares: Floats) -> Floats:
    """Each row's quantiles, of a smooth distribution that is known as weights on these values."""
    order = np.argsort(values, axis=1)
    values = np.take_along_axis(values, order, axis=1)
    weights = np.take_along_axis(weights, order, axis=1)
    cumulative = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
    # Lifting each row above the last lets one interpolation serve them all.
    lifts = 2 * np.arange(len(values))[:, None]
    wanted = np.clip(shares, cumulative[:, :1], cumulative[:, -1:]) + lifts
    return np.asarray(np.interp(wanted, (cumulative + lifts).ravel(), values.ravel()))


def _normalised(logs: Floats) -> Floats:
    weights = relative_heights(logs, logs.max())
    return np.asarray(weights / weights.sum())


def _outlier_chances(hyperprior: Hyperprior, likelihoods: Floats) -> Floats:
    """A column of the chance of each part's data if it is an outlier, times the odds of that."""
    chances = likelihoods @ hyperprior.outlier_weights
    return np.asarray(chances[:, None] / max(len(likelihoods), _OUTLIER_ONE_IN))


def _grid(
    hyperprior: Hyperprior, likelihoods: Floats, robust: bool
) -> tuple[Floats, Floats, Floats, bool]:
    """Zoom in on the spreads that matter, and for each on its centres.

    Returns each point's centre, spread and area, and whether the search converged.
    """
    lattice = hyperprior.lattice
    as_outlier = _outlier_chances(hyperprior, likelihoods) if robust else 0.0

    def log_posterior(spreads: Floats, centres: Floats, _: object) -> Floats:
        chances = likelihoods @ hyperprior.normals(centres, spreads).T
        log_likelihood = np.log(chances + as_outlier).sum(axis=0).reshape(centres.shape)
        return np.asarray(log_likelihood + hyperprior.log_density(centres, spreads))

    safeguards = _centre_safeguards(lattice)
    low = 0.0
    high = _WIDEST_SPREAD * hyperprior.spread_scale
    spreads = np.zeros(1)
    centres, sds = _first_guess(hyperprior, likelihoods)
    converged = False
    for _ in range(_MOST_ZOOMS):
        step = (high - low) / _SPREAD_COUNT
        old_spreads = spreads
        spreads = low + step * (np.arange(_SPREAD_COUNT) + 0.5)
        peaks = find_peaks(
            partial(log_posterior, spreads),
            np.interp(spreads, old_spreads, centres),
            np.interp(spreads, old_spreads, sds) ** -2,
            safeguards,
        )
        centres, sds = peaks.position, peaks.sd
        log_masses = peaks.probed_height + np.log(sds)
        kept = np.flatnonzero(log_masses > log_masses.max() - _SPREAD_DEPTH)
        if len(kept) >= _SPREAD_COUNT / 2 or step < hyperprior.step / _SPREADS_PER_STEP:
            converged = bool(_normalised(log_masses) @ ~peaks.found < _MOST_UNSETTLED_MASS)
            break
        low = max(spreads[kept[0]] - step, 0)
        high = spreads[kept[-1]] + step
    nodes = np.clip(centres[:, None] + sds[:, None] * _CENTRE_NODES, lattice[0], lattice[-1])
    areas = step * sds[:, None] * _CENTRE_WIDTHS
    return nodes, spreads[:, None] + np.zeros_like(nodes), areas, converged


def _first_guess(hyperprior: Hyperprior, likelihoods: Floats) -> tuple[Floats, Floats]:
    """The centre, as the median of what each part says alone, and roughly its standard error."""
    posteriors = likelihoods * hyperprior.outlier_weights
    means = posteriors @ hyperprior.lattice / posteriors.sum(axis=1)
    return np.median(means, keepdims=True), np.full(1, 0.5 / math.sqrt(len(likelihoods)))


def _centre_safeguards(lattice: Floats) -> Safeguards:
    """The probes are a whole standard deviation apart, so the curvature must settle as well."""
    return Safeguards(
        most_steps=30,
        tolerance=0.5,
        curvature_tolerance=2,
        negligible=100,
        least_curvature=0.5,
        curvature_change=(0.1, 100),
        longest_step=0.7,
        bounds=(lattice[0], lattice[-1]),
    )
