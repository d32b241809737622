"""What the other tanks of a stock say about one tank's spread of weights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from estimators._core.results import Note
from estimators._numerics.convergence import NOT_CONVERGED
from estimators._numerics.hierarchy import Hierarchy, Hyperprior, find_outliers, relative_heights
from estimators._numerics.special import Bools, Floats, log_sum
from estimators.priors import Gamma
from estimators.weight._batch import Batch
from estimators.weight._model import WIDEST_MEAN_SD
from estimators.weight._readings import gamma

MOST_TANKS = 10_000
# The scale of the half-Normal prior on how much the log cv varies from tank to tank.
_SIGMA_SCALE = 0.25
# Degrees of freedom in all, and tanks that have any, without which there is nothing to share.
_LEAST_FREEDOM = 3
_FEWEST_TANKS = 2
# The points of the lattice of log cv.
_LATTICE_POINTS = 151
# The Gauss-Hermite rule over the log mean weight.
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
# The steps taken to match a Gamma's moments.
_MATCHING_STEPS = 8
# This relative gap in the mean square of the cv, which is about 5% of the interval's width, still
# counts as a match.
_MOMENT_TOLERANCE = 0.1
# The rate alone is sought within this factor of where those steps left it.
_RATE_REACH = 1e4

_TOO_FEW = Note(
    "too-few-tanks",
    "There are too few netfuls to learn a shared spread of weights from: that takes "
    f"{_FEWEST_TANKS} tanks that agree, each with two netfuls or more, and "
    f"{_FEWEST_TANKS + _LEAST_FREEDOM} netfuls between them. Each tank stands alone.",
)
_ODD_TANK = Note(
    "odd-tank",
    "The netfuls here differ so much more, or less, than in the other tanks that this one does not "
    "share their spread of weights, and stands alone. Check it for a typo, or another stock.",
)


@dataclass(frozen=True)
class TankPrior:
    """What the pool gives one tank: a prior on its cv, or None if it stands alone, and notes."""

    cv: Gamma | None
    notes: tuple[Note, ...] = ()

    def with_own_notes(self, own: tuple[Note, ...]) -> tuple[Note, ...]:
        """These notes, together with those of the tank's own posterior."""
        if self.cv is not None:
            # The other tanks have measured the spread, so no assumed prior sets the width.
            own = tuple(note for note in own if note.code != "cv-prior-sets-width")
        return (*self.notes, *(note for note in own if note not in self.notes))


def cv_priors(batches: Sequence[Batch], default: Gamma) -> tuple[list[TankPrior], tuple[Note, ...]]:
    """The prior of each tank, and the notes on them all.

    Each is the Gamma that leaves the tank's cv with the same mean and mean square as the hierarchy
    does, which are what its count's interval depends on.
    """
    log_cv = np.linspace(
        math.log(default.low), math.log(default.high), _LATTICE_POINTS, dtype=float
    )
    cv = np.exp(log_cv)

    def log_mu_prior(logs: Floats) -> Floats:
        return np.asarray(default._uncut().log_density(np.exp(logs)) + logs)

    hyperprior = Hyperprior(log_cv, log_mu_prior, _SIGMA_SCALE)
    logs = np.array([_log_likelihood(batch, cv / 100) for batch in batches])
    likelihoods = relative_heights(logs, logs.max(axis=1, keepdims=True))
    is_outlier, _ = find_outliers(hyperprior, likelihoods)
    pooled = ~is_outlier
    freedom = np.array([len(batch.counts) - 1 for batch in batches])[pooled]
    if np.count_nonzero(freedom) < _FEWEST_TANKS or freedom.sum() < _LEAST_FREEDOM:
        return [TankPrior(None, (_TOO_FEW,))] * len(batches), (_TOO_FEW,)

    hierarchy = Hierarchy.of(hyperprior, likelihoods[pooled])
    parameters, matched = _matching_gammas(
        cv, hierarchy.leave_one_out_priors(), likelihoods[pooled]
    )
    converged = hierarchy.converged
    priors = [TankPrior(None, (_ODD_TANK,))] * len(batches)
    rows = zip(np.flatnonzero(pooled).tolist(), parameters.tolist(), matched, strict=True)
    for index, (shape, rate), is_matched in rows:
        prior = Gamma(shape / rate, math.sqrt(shape) / rate, low=default.low, high=default.high)
        priors[index] = TankPrior(prior, () if converged and is_matched else (NOT_CONVERGED,))
    return priors, () if converged else (NOT_CONVERGED,)


def _matching_gammas(cv: Floats, priors: Floats, likelihoods: Floats) -> tuple[Floats, Bools]:
    """For each tank, the Gamma prior that gives its cv the posterior moments that `priors` does.

    `cv` is (L,), and `priors` and `likelihoods` are (tanks, L). Returns each tank's shape and rate,
    as two columns, and whether it was matched.

    The equations for E[cv] and E[cv^2] are solved by Newton's method, from the Gamma with the
    prior's own moments. A tank that pulls hard against the rest may have no Gamma that meets both,
    and then only E[cv^2] is matched, which sets the variance of its count.
    """

    def averages(weights: Floats, columns: Floats) -> Floats:
        return np.asarray(weights @ columns / weights.sum(axis=1, keepdims=True))

    powers = np.column_stack([cv, cv**2])
    # The log density of a Gamma's logarithm is its shape and rate times these.
    statistics = np.column_stack([np.log(cv), -cv])
    wanted = averages(priors * likelihoods, powers)
    mean, mean_square = averages(priors, powers).T
    parameters = np.column_stack([mean**2, mean]) / (mean_square - mean**2)[:, None]
    for _ in range(_MATCHING_STEPS):
        posteriors = special.softmax(np.log(likelihoods) + parameters @ statistics.T, axis=1)
        moments = averages(posteriors, powers)
        # In an exponential family, a mean's slope in a parameter is its covariance with that
        # parameter's statistic.
        jacobian = np.einsum("rg,gi,gj->rij", posteriors, powers, statistics)
        jacobian -= moments[:, :, None] * averages(posteriors, statistics)[:, None]
        step = (np.linalg.pinv(jacobian) @ (wanted - moments)[..., None])[..., 0]
        # No step may change either by more than a quarter, so neither can turn negative.
        parameters += step / np.maximum(4 * abs(step / parameters).max(axis=1, keepdims=True), 1)
    matched = np.asarray(abs(moments / wanted - 1).max(axis=1) < _MOMENT_TOLERANCE)
    for tank in np.flatnonzero(~matched):
        shape, rough_rate = parameters[tank]
        rate = _rate_for_mean_square(cv, likelihoods[tank], shape, rough_rate, wanted[tank, 1])
        if rate is not None:
            parameters[tank, 1] = rate
            matched[tank] = True
    return np.asarray(parameters), matched


def _rate_for_mean_square(
    cv: Floats, likelihood: Floats, shape: float, rough_rate: float, wanted: float
) -> float | None:
    """The rate of the Gamma prior that makes the posterior E[cv^2] `wanted`, if there is one."""
    log_posterior_at_rate_zero = np.log(likelihood) + shape * np.log(cv)

    def excess(rate: float) -> float:
        """Falls as the rate rises."""
        return float(special.softmax(log_posterior_at_rate_zero - rate * cv) @ cv**2 - wanted)

    least = rough_rate / _RATE_REACH
    most = rough_rate * _RATE_REACH
    if not excess(least) > 0 > excess(most):
        return None
    return float(optimize.brentq(excess, least, most))


def _log_likelihood(batch: Batch, cv: Floats) -> Floats:
    """The log-likelihood of the cv, with the mean weight integrated out.

    Summed over the count, the bulk's reading gives 1 / mean, so the integral is over its logarithm.
    """
    sd = np.minimum(batch.mean_sd(cv), WIDEST_MEAN_SD)
    means = np.exp(np.multiply.outer(_NODES, sd))[..., None]
    logs = gamma(batch.weights, batch.counts, means, cv[:, None], batch.scale_sd).sum(axis=-1)
    return np.asarray(log_sum(logs.T + np.log(_WEIGHTS) + _NODES**2 / 2, axis=1) + np.log(sd))
