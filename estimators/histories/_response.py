"""The posterior of the total when animals differ and also respond to being caught (M_bh).

An animal's log odds of capture are μ + σz until its first capture, and μ₂ + σz after it, with z
standard normal. First captures are then a removal series, from which the easy animals go first.
Recaptures say nothing of μ, but show how much the animals differ. The priors are those of
``varied``, and μ₂ - μ ~ Normal(0, 1.5).
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from estimators._numerics.special import Floats
from estimators.histories._models import Unseen
from estimators.histories._never_seen import NeverSeen
from estimators.histories._tally import Tally
from estimators.histories._varied import MU_PRIOR_SD

# Being caught is taken to change the odds less than twentyfold, 19 times in 20.
_RESPONSE_PRIOR_SD = 1.5
# The box of σ, μ and μ₂ in which the search begins. The priors leave next to nothing outside it.
_FIRST_BOX = ((0.0, 4.0), (-12.0, 6.0), (-12.0, 6.0))
# Points along each side of the box. The total turns most on μ.
_POINTS = (10, 26, 16)
# A point this far below the best, in log probability, is left outside the next box.
_NEGLIGIBLE = 10
# The box has settled once every side keeps this share of its length.
_SETTLED = 0.55
_MOST_ZOOMS = 12
# The values of z, and their weights.
_Z = np.linspace(-4.5, 4.5, 25)
_Z_WEIGHTS = special.softmax(-(_Z**2) / 2)
# No chance is smaller, so that each has a logarithm.
_TINY = 1e-300


def mbh(tally: Tally, level: float) -> Unseen:
    """The median and the credible interval of the number never seen. It needs histories."""
    box = np.array(_FIRST_BOX)
    for _ in range(_MOST_ZOOMS):
        steps = (box[:, 1] - box[:, 0]) / _POINTS
        axes = [
            low + step * (np.arange(points) + 0.5)
            for low, step, points in zip(box[:, 0], steps, _POINTS, strict=True)
        ]
        log_posterior, log_unseen = _on_a_grid(tally, *axes)
        inner = _box_that_matters(log_posterior, axes, steps)
        if (np.diff(inner) > _SETTLED * np.diff(box)).all():
            break
        box = inner
    masses = np.exp(log_posterior - log_posterior.max()).sum(axis=2)
    return NeverSeen.of(masses.ravel(), log_unseen.ravel(), tally.seen).summary(level)


def _box_that_matters(log_posterior: Floats, axes: list[Floats], steps: Floats) -> Floats:
    """The limits of σ, μ and μ₂ that hold every point that matters, with a step to spare."""
    places = np.nonzero(log_posterior > log_posterior.max() - _NEGLIGIBLE)
    box = np.array(
        [
            (axis[kept.min()] - step, axis[kept.max()] + step)
            for axis, kept, step in zip(axes, places, steps, strict=True)
        ]
    )
    box[0, 0] = max(box[0, 0], 0)
    return box


def _on_a_grid(tally: Tally, sigma: Floats, mu: Floats, mu_after: Floats) -> tuple[Floats, Floats]:
    """The log posterior at each (σ, μ, μ₂), and the log number expected unseen at each (σ, μ)."""
    assert tally.returns is not None
    occasions = len(tally.returns)
    # Each group of animals was missed so often before its first capture, and came back so often.
    missed, returns = np.nonzero(tally.returns)
    animals = tally.returns[missed, returns]
    chances_to_return = np.minimum(occasions - 1 - missed, tally.returns.shape[1] - 1)

    log_likelihood = np.empty((len(sigma), len(mu), len(mu_after)))
    log_unseen = np.empty((len(sigma), len(mu)))
    for index, own in enumerate(np.outer(sigma, _Z)):
        before = mu[:, None] + own
        after = mu_after[:, None] + own
        first = _chance_of_sequence(before, np.ones(len(missed)), missed + 1)
        later = _chance_of_sequence(after, returns, chances_to_return)
        chances = (first * _Z_WEIGHTS) @ later.transpose(0, 2, 1)
        log_never = occasions * special.log_expit(-before)
        log_ever = np.log(-np.expm1(log_never) @ _Z_WEIGHTS)
        log_chances = np.tensordot(animals, np.log(chances + _TINY), axes=1)
        log_likelihood[index] = log_chances - tally.seen * log_ever[:, None]
        log_unseen[index] = np.log(np.exp(log_never) @ _Z_WEIGHTS + _TINY) - log_ever

    log_prior = -0.5 * (
        sigma[:, None, None] ** 2
        + (mu[:, None] / MU_PRIOR_SD) ** 2
        + ((mu_after - mu[:, None]) / _RESPONSE_PRIOR_SD) ** 2
    )
    return log_likelihood + log_prior, log_unseen + math.log(tally.seen)


def _chance_of_sequence(log_odds: Floats, captures: ArrayLike, tries: ArrayLike) -> Floats:
    """For each group, the chance of one sequence of so many captures, at each of `log_odds`."""
    log_missed = special.log_expit(-log_odds)
    return np.asarray(
        np.exp(np.multiply.outer(captures, log_odds) + np.multiply.outer(tries, log_missed))
    )
