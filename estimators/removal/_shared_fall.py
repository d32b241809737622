"""The posterior of a fall in catchability that all the sites of a pool share.

Given the fall c, the model is the steady one with `effective_efforts`. So that is fitted at c = 0
and at nodes above it, which close in until they fit the posterior. The nodes are evenly spaced in
the `drop`, c / (1 + c): the share by which a second equal pass is less likely to catch an animal.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from estimators._numerics.hierarchy import Hierarchy
from estimators._numerics.special import Bools, Floats
from estimators.removal._pool import LEAST_FIT_WEIGHT, Pool, ReadingFit, depletion
from estimators.removal._readings import (
    HYPERPRIOR,
    EffortReading,
    effort_readings,
    smoothed,
    typical_widths,
)
from estimators.removal._sites import Sites

# The prior: c is 0 with this chance, and otherwise half-Normal with this scale.
_STEADY_CHANCE = 0.3
_FALL_SCALE = 0.45

# Half the points of a steady pool's grid are enough, since the falls' grids interleave.
_HYPERPRIOR = replace(HYPERPRIOR, grid_shape=(10, 13))
_NODES = 14
# The drop is first sought up to here, past which the prior has under a millionth of its mass.
_FIRST_WIDEST_DROP = 0.7
# A node matters while the log of its posterior mass is within this of the greatest.
_DEPTH = 8.0
# The nodes fit once the posterior's SD is this many of their gaps, or this many of them matter.
_LEAST_SD_IN_GAPS = 0.9
_ENOUGH_NODES = 10
# Each zoom can close in sevenfold, and counts of 10^9 at every site fix the drop to about 10^-7.
_MOST_ZOOMS = 12
# A typical catch under this leaves the log odds far less certain than the lattice's step.
_LARGE_CATCH = 500
# No spread between sites is plausible beyond this.
_MOST_ADDED_SIGMA = 2.0


def fall_of(drop: float) -> float:
    """The c with which a second equal pass has a chance lower by the share `drop`."""
    return drop / (1 - drop)


@dataclass(frozen=True, eq=False)
class _Node:
    """The sites at one fall, with a hierarchy and a log marginal likelihood for each reading."""

    sites: Sites
    doubtful: Bools
    hierarchies: list[Hierarchy]
    log_evidences: Floats

    @property
    def log_evidence(self) -> float:
        """With the readings summed out."""
        return float(np.logaddexp.reduce(self.log_evidences))

    def reading(self, index: int) -> EffortReading:
        # Worked out again, since holding every node's lattice would take most of the memory.
        return smoothed(effort_readings(self.sites)[index]).doubting(self.doubtful)

    def fit(self, index: int) -> ReadingFit:
        return ReadingFit(self.reading(index), self.hierarchies[index])


@dataclass(frozen=True, eq=False)
class _Model:
    """The sites, ready to be fitted at any fall."""

    sites: Sites
    doubtful: Bools

    def node(self, drop: float) -> _Node:
        sites = self.sites.with_fall(fall_of(drop))
        readings = effort_readings(sites)
        hyperprior = replace(_HYPERPRIOR, added_sigma=self._added_sigma(readings[0]))
        hierarchies = []
        log_evidences = []
        for on_lattice in readings:
            reading = smoothed(on_lattice).doubting(self.doubtful)
            hierarchies.append(Hierarchy.of(hyperprior, reading.shared_likelihoods))
            log_evidences.append(hierarchies[-1].log_evidence + reading.log_scales.sum())
        return _Node(sites, self.doubtful, hierarchies, np.array(log_evidences))

    def nodes(self, edges: Floats) -> list[_Node]:
        """A node in each cell in turn, until the posterior has passed its peak and died away."""
        nodes = []
        top = -math.inf
        for drop, log_prior in zip(_middles(edges).tolist(), _log_priors(edges), strict=True):
            nodes.append(self.node(drop))
            log_mass = log_prior + nodes[-1].log_evidence
            top = max(top, log_mass)
            if log_mass < top - _DEPTH:
                break
        return nodes

    def _added_sigma(self, reading: EffortReading) -> float:
        """The spread that makes the lattice blur the catches as much at this fall as at none.

        The lattice blurs the log odds by a fixed amount. Under a steeper fall they move the catches
        less, so large catches that agree closely would favour a steep fall for no reason.
        """
        if self._steady_widths is None:
            return 0
        least = _HYPERPRIOR.least_sigma
        steady_width, steady_smoothing = self._steady_widths
        width, smoothing = typical_widths(reading)
        wanted = math.hypot(least, steady_smoothing) * width / steady_width
        return min(math.sqrt(max(wanted**2 - least**2 - smoothing**2, 0)), _MOST_ADDED_SIGMA)

    @cached_property
    def _steady_widths(self) -> tuple[float, float] | None:
        """The `typical_widths` with no fall, or None if the catches are too small for a blur."""
        if np.median(self.sites.total[self.sites.informative]) < _LARGE_CATCH:
            return None
        return typical_widths(effort_readings(self.sites)[0])


@dataclass(frozen=True, eq=False)
class SharedFall:
    """The posterior of the fall.

    Attributes
    ----------
    nodes
        The first is at no fall. Each of the rest is in the middle of a cell of the drop.
    edges
        Of those cells.
    converged
        Whether the cells came to fit the posterior.
    """

    nodes: list[_Node]
    edges: Floats
    converged: bool

    @classmethod
    def of(cls, sites: Sites, doubtful: Bools) -> Self:
        model = _Model(sites, doubtful)
        low, high = 0.0, _FIRST_WIDEST_DROP
        for _ in range(_MOST_ZOOMS):
            edges = np.linspace(low, high, _NODES + 1, dtype=float)
            nodes = model.nodes(edges)
            edges = edges[: len(nodes) + 1]
            log_masses = _log_priors(edges) + [node.log_evidence for node in nodes]
            better = _better_range(edges, log_masses)
            if better is None:
                break
            low, high = better
        return cls([model.node(0), *nodes], edges, converged=better is None)

    @cached_property
    def _weights(self) -> Floats:
        """(readings, nodes) the posterior probability of each."""
        log_priors = np.append(math.log(_STEADY_CHANCE), _log_priors(self.edges))
        log_evidences = np.array([node.log_evidences for node in self.nodes]).T
        return np.asarray(special.softmax(log_evidences + log_priors))

    @property
    def steady_chance(self) -> float:
        """The posterior probability that the catchability does not fall."""
        return float(self._weights[:, 0].sum())

    @property
    def z(self) -> float:
        """The likelihood-ratio test for a fall, in standard deviations."""
        log_evidences = [node.log_evidence for node in self.nodes]
        return math.sqrt(2 * (max(log_evidences) - log_evidences[0]))

    @property
    def depletion(self) -> float:
        """That of the steady model. With a fall, catches can dwindle and yet deplete nothing."""
        steady = self.nodes[0]
        return max(
            depletion(steady.reading(index), hierarchy)
            for index, hierarchy in enumerate(steady.hierarchies)
        )

    def drops(self, probabilities: Floats) -> Floats:
        """Posterior quantiles of the drop."""
        up_to_each_edge = np.cumsum(self._weights.sum(axis=0))
        return np.asarray(np.interp(probabilities, up_to_each_edge, self.edges, left=0))

    def pool(self) -> Pool:
        readings, nodes = np.nonzero(self._weights > LEAST_FIT_WEIGHT)
        pairs = zip(readings.tolist(), nodes.tolist(), strict=True)
        fits = [self.nodes[node].fit(reading) for reading, node in pairs]
        adjoins = (np.diff(readings) == 0) & (np.diff(nodes) == 1) & (nodes[:-1] > 0)
        return Pool(fits, self._weights[readings, nodes], (*adjoins.tolist(), False))


def _middles(edges: Floats) -> Floats:
    return np.asarray((edges[:-1] + edges[1:]) / 2)


def _log_priors(edges: Floats) -> Floats:
    """The log prior probability of each cell of the drop."""
    drops = _middles(edges)
    falls = drops / (1 - drops)
    widths = np.diff(edges) / (1 - drops) ** 2
    at_zero = (1 - _STEADY_CHANCE) * math.sqrt(2 / math.pi) / _FALL_SCALE
    return np.asarray(np.log(at_zero * widths) - 0.5 * (falls / _FALL_SCALE) ** 2)


def _better_range(edges: Floats, log_masses: Floats) -> tuple[float, float] | None:
    """The range of the drop that holds its posterior, or None if these cells fit that already."""
    drops = _middles(edges)
    matter = np.flatnonzero(log_masses > log_masses.max() - _DEPTH)
    first, last = matter[0], matter[-1]
    low = drops[first - 1] if first else edges[0]
    if last == _NODES - 1 and edges[-1] == _FIRST_WIDEST_DROP:
        return float(low), 1.0
    weights = special.softmax(log_masses)
    sd = math.sqrt(weights @ (drops - weights @ drops) ** 2)
    if sd >= _LEAST_SD_IN_GAPS * (edges[1] - edges[0]) or last - first + 1 >= _ENOUGH_NODES:
        return None
    high = drops[last + 1] if last + 1 < len(drops) else edges[-1]
    return float(low), float(high)
