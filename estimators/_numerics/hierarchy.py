"""One quantity for each of many parts, Normal about a centre with a spread that are both unknown.

Every part's likelihood is given on one lattice, so its integral over that Normal is a row of a
matrix product. The centre and the spread are then summed over a grid that is moved to fit them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from estimators._numerics.special import Bools, Floats, log_sum

# Far enough down to be nothing, and far enough up for a product of two to stay a normal float.
FLOOR = -300.0
_SPREADS, _DEPTH = 12, 9.0
_STEPS = np.arange(-10, 11) * 0.5
# Centres in standard deviations, and the width that each stands for.
_NODES, _WIDTHS = 4 * np.sinh(_STEPS / 4), np.cosh(_STEPS / 4)
# The prior odds that a part has nothing to do with the rest are one in this many, or in the number
# of parts if that is more, so that a large set is no likelier than a small one to lose any by luck.
_ODD_AMONG = 10


@dataclass(frozen=True, eq=False)
class Assumed:
    """The priors.

    Attributes
    ----------
    lattice
        Evenly spaced values of the quantity.
    centre
        The log prior of the centre. That of a part that is unlike the rest is its fourth root,
        which is twice as wide.
    spread
        The scale of the half-Normal prior on the spread.
    """

    lattice: Floats
    centre: Callable[[Floats], Floats]
    spread: float

    @property
    def step(self) -> float:
        return float(self.lattice[1] - self.lattice[0])

    @cached_property
    def broad(self) -> Floats:
        return np.asarray(special.softmax(self.centre(self.lattice) / 4))

    def normals(self, centres: Floats, spreads: Floats) -> Floats:
        """The lattice's weights, along a last axis. No spread is finer than the lattice."""
        z = (self.lattice - centres[..., None]) / np.hypot(spreads, 0.7 * self.step)[..., None]
        weights = np.exp(np.maximum(-0.5 * z * z, FLOOR))
        return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


@dataclass(frozen=True, eq=False)
class Shared:
    """The posterior of the centre and the spread, on a grid with a row for each spread.

    Attributes
    ----------
    normals
        The lattice's weights, with a row for each point of that grid.
    chances
        The chance of each part's data, with a column for each point of that grid.
    """

    assumed: Assumed
    centres: Floats
    spreads: Floats
    log_prior: Floats
    normals: Floats
    chances: Floats

    @classmethod
    def of(cls, assumed: Assumed, likelihoods: Floats, *, wary: bool = False) -> Self:
        """From a row for each part. If `wary`, parts that may be odd cannot pull the grid away."""
        centres, spreads, widths = _grid(assumed, likelihoods, wary)
        normals = assumed.normals(centres, spreads).reshape(centres.size, -1)
        log_prior = _log_prior(assumed, centres, spreads) + np.log(widths)
        return cls(assumed, centres, spreads, log_prior.ravel(), normals, likelihoods @ normals.T)

    @cached_property
    def log_likelihood(self) -> Floats:
        return np.asarray(np.log(self.chances).sum(axis=0))

    @cached_property
    def log_evidence(self) -> float:
        return float(log_sum(self.log_likelihood + self.log_prior))

    @cached_property
    def weights(self) -> Floats:
        return _normalised(self.log_likelihood + self.log_prior)

    def from_the_others(self) -> Floats:
        """For each part, the lattice's weights given all the other parts."""
        without = self.weights / self.chances
        without = np.maximum(without / without.sum(axis=1, keepdims=True), math.exp(FLOOR))
        return np.asarray(without @ self.normals)

    def unusual(self, likelihoods: Floats) -> Bools:
        """The parts that would be odd in a small set."""
        from_others = 1 / ((1 / self.chances) @ self.weights)
        return np.asarray(likelihoods @ self.assumed.broad > _ODD_AMONG * from_others)

    def odd(self, likelihoods: Floats) -> tuple[Bools, float]:
        """The parts that more likely than not stand apart, and the log evidence allowing for it."""
        apart = _apart(self.assumed, likelihoods)
        either = self.chances + apart
        logs = np.log(either).sum(axis=0) + self.log_prior
        return (apart / either) @ _normalised(logs) > 0.5, float(log_sum(logs))


def heights(logs: Floats, top: Floats) -> Floats:
    return np.asarray(np.exp(np.maximum(logs - top, FLOOR)))


def quantiles(values: Floats, weights: Floats, shares: Floats) -> Floats:
    """For each row, of a smooth distribution that is known as weights on these values."""
    order = np.argsort(values, axis=1)
    values, weights = (np.take_along_axis(each, order, axis=1) for each in (values, weights))
    middles = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
    # Lifting each row above the last lets one interpolation serve them all.
    lifts = 2 * np.arange(len(values))[:, None]
    wanted = np.clip(shares, middles[:, :1], middles[:, -1:]) + lifts
    return np.asarray(np.interp(wanted, (middles + lifts).ravel(), values.ravel()))


def _normalised(logs: Floats) -> Floats:
    weights = heights(logs, logs.max())
    return np.asarray(weights / weights.sum())


def _apart(assumed: Assumed, likelihoods: Floats) -> Floats:
    """The chance of each part's data if it is odd, times the prior odds of that."""
    return np.asarray((likelihoods @ assumed.broad)[:, None] / max(len(likelihoods), _ODD_AMONG))


def _log_prior(assumed: Assumed, centres: Floats, spreads: Floats) -> Floats:
    return np.asarray(assumed.centre(centres) - 0.5 * (spreads / assumed.spread) ** 2)


def _grid(assumed: Assumed, likelihoods: Floats, wary: bool) -> tuple[Floats, Floats, Floats]:
    """Close in on the spreads that matter, and for each on the centres, by Newton's method."""
    lattice, apart = assumed.lattice, _apart(assumed, likelihoods) if wary else 0
    loose = likelihoods * assumed.broad
    spreads, window = np.zeros(1), (0.0, 6 * assumed.spread)
    centres = np.median(loose @ lattice / loose.sum(axis=1), keepdims=True)
    sds = np.full(1, 0.5 / math.sqrt(len(likelihoods)))
    for _ in range(6):
        step = (window[1] - window[0]) / _SPREADS
        before, spreads = spreads, window[0] + step * (np.arange(_SPREADS) + 0.5)
        centres, sds = (np.interp(spreads, before, each) for each in (centres, sds))
        for _ in range(30):
            tried = centres + np.multiply.outer([-1, 0, 1], sds)
            chances = likelihoods @ assumed.normals(tried, spreads).reshape(tried.size, -1).T
            logs = np.log(chances + apart).sum(axis=0).reshape(tried.shape)
            below, at, above = logs + _log_prior(assumed, tried, spreads)
            bend = np.clip(2 * at - below - above, np.maximum(sds**2 / 2, 0.1), 100)
            move = np.clip((above - below) / 2 / bend * sds, -0.7, 0.7)
            centres, sds = np.clip(centres + move, lattice[0], lattice[-1]), sds / np.sqrt(bend)
            masses = at + np.log(sds)
            settled = (abs(move) < 0.5 * sds) & (bend > 0.5) & (bend < 2)
            if (settled | (masses < masses.max() - 100)).all():
                break
        alive = np.flatnonzero(masses > masses.max() - _DEPTH)
        if len(alive) >= _SPREADS / 2 or step < assumed.step / 20:
            break
        window = max(spreads[alive[0]] - step, 0), spreads[alive[-1]] + step
    nodes = np.clip(centres[:, None] + sds[:, None] * _NODES, lattice[0], lattice[-1])
    return nodes, spreads[:, None] + np.zeros_like(nodes), step * sds[:, None] * _WIDTHS
