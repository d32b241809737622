"""What the other tanks of a stock say about one tank's spread of weights."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from estimators._core.results import Note
from estimators._numerics.hierarchy import Assumed, Shared, heights
from estimators._numerics.special import Floats, log_sum
from estimators.priors import Gamma
from estimators.weight._batch import Batch
from estimators.weight._readings import gamma

MOST_TANKS = 10_000
# The scale of the half-Normal prior on how much the log cv varies from tank to tank.
SPREAD = 0.25
# Degrees of freedom in all, and tanks that have any, without which there is nothing to share.
_LEAST_FREEDOM, _FEWEST = 3, 2
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)

_TOO_FEW = Note(
    "too-few-tanks",
    f"There are too few netfuls to learn a shared spread of weights from: that takes {_FEWEST} "
    f"tanks that agree, each with two netfuls or more, and {_FEWEST + _LEAST_FREEDOM} netfuls "
    "between them. Each tank stands alone.",
)
_ODD = Note(
    "odd-tank",
    "The netfuls here differ so much more, or less, than in the other tanks that this one does not "
    "share their spread of weights, and stands alone. Check it for a typo, or another stock.",
)


def beliefs(batches: Sequence[Batch], usual: Gamma) -> tuple[list[Gamma | None], tuple[Note, ...]]:
    """A prior on each tank's cv, or None if it stands alone, and the notes on them all.

    Each is the Gamma that leaves the tank's cv with the same mean and mean square as the hierarchy
    does, which are what its count's interval depends on.
    """
    lattice = np.linspace(math.log(usual.low), math.log(usual.high), 151, dtype=float)

    def log_prior(logs: Floats) -> Floats:
        return np.asarray(usual._uncut().log_density(np.exp(logs)) + logs)

    assumed, cv = Assumed(lattice, log_prior, SPREAD), np.exp(lattice)
    logs = np.array([_log_likelihood(each, cv / 100) for each in batches])
    likelihoods = heights(logs, logs.max(axis=1, keepdims=True))
    freedom = np.array([len(each.counts) - 1 for each in batches])
    kept = ~Shared.of(assumed, likelihoods, wary=True).odd(likelihoods)[0]
    if np.count_nonzero(freedom[kept]) < _FEWEST or freedom[kept].sum() < _LEAST_FREEDOM:
        return [None] * len(batches), (_TOO_FEW,)
    weights = Shared.of(assumed, likelihoods[kept]).from_the_others()
    found = (
        Gamma(shape / rate, math.sqrt(shape) / rate, low=usual.low, high=usual.high)
        for shape, rate in _as_gammas(cv, weights, likelihoods[kept]).tolist()
    )
    return [next(found) if shares else None for shares in kept], ()


def _as_gammas(cv: Floats, priors: Floats, likelihoods: Floats) -> Floats:
    """A shape and a rate for each row, by Newton's method from the prior's own moments."""

    def moments(weights: Floats, of: Floats) -> Floats:
        return np.asarray(weights @ of / weights.sum(axis=1, keepdims=True))

    powers, terms = np.column_stack([cv, cv**2]), np.column_stack([np.log(cv), -cv])
    (mean, square), wanted = moments(priors, powers).T, moments(priors * likelihoods, powers)
    found = np.column_stack([mean**2, mean]) / (square - mean**2)[:, None]
    for _ in range(8):
        weights = special.softmax(np.log(likelihoods) + found @ terms.T, axis=1)
        got = moments(weights, powers)
        slopes = np.einsum("rg,gi,gj->rij", weights, powers, terms)
        slopes -= got[:, :, None] * moments(weights, terms)[:, None]
        step = (np.linalg.pinv(slopes) @ (wanted - got)[..., None])[..., 0]
        # No step may come near to making either negative.
        found += step / np.maximum(4 * abs(step / found).max(axis=1, keepdims=True), 1)
    return np.asarray(found)


def notes(own: tuple[Note, ...], shared: tuple[Note, ...], *, shares: bool) -> tuple[Note, ...]:
    if shares:
        return tuple(note for note in own if note.code != "cv-prior-sets-width")
    return (*(shared or (_ODD,)), *own)


def _log_likelihood(batch: Batch, cv: Floats) -> Floats:
    """Of the cv, with the mean weight integrated out.

    Summed over the count, the bulk's reading gives 1 / mean, so the integral is over its logarithm.
    """
    sd = np.minimum(batch.mean_sd(cv), 0.5)
    means = np.exp(np.multiply.outer(_NODES, sd))[..., None]
    logs = gamma(batch.weights, batch.counts, means, cv[:, None], batch.scale_sd).sum(axis=-1)
    return np.asarray(log_sum(logs.T + np.log(_WEIGHTS) + _NODES**2 / 2, axis=1) + np.log(sd))
