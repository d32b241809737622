"""Sums of a smooth function over any range of whole numbers, in time that hardly depends on it.

The range is cut into blocks, finer where the function is large and changing. Each block is summed
by the three-point Gauss rule for whole numbers (Gram polynomials), which is exact for polynomials
up to degree five, and term by term for blocks of up to three.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from estimators._numerics.search import FARTHEST
from estimators._numerics.special import Floats

LogWeight = Callable[[Floats], Floats]

# The first blocks grow by this factor from either end, so that a few hundred cover any range.
_GROWTH = 1.1
# A block that is too coarse is split into this many.
_PIECES = 6
# A block is too coarse while its log weight rises or curves by more than these. They hold the
# rule's error to about 10^-9 of the block's sum.
_MOST_RISE = 0.3
_MOST_CURVATURE = 0.005
# A block whose log mass is this far below the greatest is not worth splitting.
_NEGLIGIBLE = 32.0
# Splitting stops here, which bounds the time taken when rounding makes a log weight look rough.
_MOST_BLOCKS = 20_000
# Trying this many points at once costs little more than trying one.
_PROBES = 48
_MODE_PROBES = 65
# The whole numbers around a guess at a quantile that are tried first.
_NEARBY = np.arange(-6.0, 6)
# A few rounds of fixed-point iteration are enough for a guess.
_GUESS_ROUNDS = 6
# The relative error of a log weight, from rounding alone.
_ROUNDING = 1e-14
# A tail that equals the one asked for counts as reaching it, whichever way rounding falls.
_TAIL_SLACK = 1e-12


@dataclass(frozen=True, eq=False)
class Distribution:
    """A distribution over the whole numbers from `first` to `last`, known up to a constant.

    Positions are held as offsets from `first`, so that they stay exact when `first` is huge.

    Attributes
    ----------
    log_total
        The log of the sum of all the weights.
    edges
        Where each block starts, and where the last one ends.
    nodes, masses
        (3, blocks) the rule's points in each block, and the probability that each stands for.
    best
        The node of greatest weight.
    converged
        Whether every block that matters became fine enough.
    """

    log_weight: LogWeight
    first: int
    last: int
    log_total: float
    edges: Floats
    nodes: Floats
    masses: Floats
    best: float
    converged: bool

    @classmethod
    def of(cls, log_weight: LogWeight, first: int, last: float) -> Self:
        """Normalise `log_weight`, which takes real numbers. Its sum must be finite."""
        last = int(min(last, FARTHEST))
        starts, ends, logs, converged = _blocks(
            lambda offsets: log_weight(first + offsets), last - first + 1
        )
        nodes, weights = _rule(starts, ends)
        top = float(logs.max())
        masses = weights * np.exp(logs - top)
        total = masses.sum()
        best = float(nodes.flat[logs.argmax()])
        edges = np.append(starts, ends[-1])
        return cls(
            log_weight,
            first,
            last,
            top + math.log(total),
            edges,
            nodes,
            masses / total,
            best,
            converged,
        )

    def mean(self) -> float:
        return self.first + float((self.masses * self.nodes).sum())

    def sd(self) -> float:
        centre = (self.masses * self.nodes).sum()
        return math.sqrt((self.masses * (self.nodes - centre) ** 2).sum())

    def mode(self) -> int:
        """The most probable whole number; the larger of two that tie."""
        block = int(np.searchsorted(self.edges, self.best, side="right")) - 1
        low = self.edges[max(block - 1, 0)]
        high = self.edges[min(block + 2, len(self.edges) - 1)] - 1
        while True:
            points = np.unique(np.linspace(float(low), float(high), _MODE_PROBES).round())
            logs = self.log_weight(self.first + points)
            if len(points) < _MODE_PROBES:
                # No whole number in the bracket was skipped.
                return self.first + int(points[logs >= logs.max() - _ROUNDING][-1])
            top = int(logs.argmax())
            low = points[max(top - 1, 0)]
            high = points[min(top + 1, _MODE_PROBES - 1)]

    def below(self, offsets: Floats) -> Floats:
        """P(N < first + offset), for whole offsets."""
        offsets, block = self._locate(offsets)
        within = self._sum(self.edges[block], offsets)
        return np.asarray(np.minimum(self._mass_before[block] + within, 1))

    def at_least(self, offsets: Floats) -> Floats:
        """P(N >= first + offset), summed from the far end so that small tails keep their digits."""
        offsets, block = self._locate(offsets)
        within = self._sum(offsets, self.edges[block + 1])
        return np.asarray(np.minimum(self._mass_after[block + 1] + within, 1))

    def lower_quantile(self, tail: float) -> int:
        """The smallest N with P(at most N) >= `tail`."""
        block = self._mass_before[1:].searchsorted(tail)
        return self._solve(
            lambda after: self.below(after) - tail * (1 - _TAIL_SLACK), int(block), tail
        )

    def upper_quantile(self, tail: float) -> int:
        """The smallest N with P(more than N) <= `tail`."""
        passed = self._mass_after[-2::-1].searchsorted(tail)
        block = self.masses.shape[1] - 1 - int(passed)
        return self._solve(
            lambda after: tail * (1 + _TAIL_SLACK) - self.at_least(after), block, 1 - tail
        )

    @cached_property
    def _mass_before(self) -> Floats:
        """The probability below each edge."""
        return np.append(0, self.masses.sum(axis=0).cumsum())

    @cached_property
    def _mass_after(self) -> Floats:
        """The probability from each edge up."""
        return np.append(self.masses.sum(axis=0)[::-1].cumsum()[::-1], 0)

    def _solve(self, margin: Callable[[Floats], Floats], block: int, probability: float) -> int:
        """The first whole number at which `margin` is positive, in `block` or beside it.

        About `probability` lies below it, which changes only the time taken.
        """
        low = max(self.edges[block] - 1, 0)
        high = self.edges[block + 1]
        probes = np.append([low, high], (self._guess(block, probability) + _NEARBY).clip(low, high))
        while True:
            points = np.unique(probes.round())
            passed = int(np.append(margin(points + 1) > 0, True).argmax())
            bracketed = 0 < passed < len(points)
            if not bracketed or points[passed] - points[passed - 1] <= max(1, 1e-15 * high):
                return min(self.first + int(points[min(passed, len(points) - 1)]), self.last)
            low, high = points[passed - 1], points[passed]
            probes = np.linspace(low, high, _PROBES, dtype=float)

    def _guess(self, block: int, probability: float) -> float:
        """Where in a block the CDF reaches `probability`, if its density is a parabola."""
        first, middle, last = self.masses[:, block].tolist()
        mass = first + middle + last + 1e-300
        wanted = min(max((probability - float(self._mass_before[block])) / mass, 0), 1)
        # The density's Legendre terms, from the three-point rule.
        tilt = 3 * math.sqrt(0.6) * (last - first) / mass
        curvature = (2 * (first + last) - 2.5 * middle) / mass
        place = wanted
        for _ in range(_GUESS_ROUNDS):
            shift = place * (1 - place) * (tilt + curvature * (2 * place - 1))
            place = min(max(wanted + shift, 0), 1)
        return float(self.edges[block] + place * (self.edges[block + 1] - self.edges[block]))

    def _locate(self, offsets: Floats) -> tuple[Floats, np.typing.NDArray[np.intp]]:
        """The offsets, kept within the range, and the block that each lies in."""
        offsets = np.clip(offsets, 0, self.edges[-1])
        return offsets, np.searchsorted(self.edges[:-1], offsets, side="right") - 1

    def _sum(self, starts: Floats, ends: Floats) -> Floats:
        """The probability from each start to just before its end, which lie in one block."""
        nodes, weights = _rule(starts, ends)
        logs = self.log_weight(self.first + np.clip(nodes, 0, self.edges[-1] - 1)) - self.log_total
        # No single probability passes 1, though rounding in a vast log weight may say so.
        return np.asarray((weights * np.exp(np.minimum(logs, 0))).sum(axis=0))


def _rule(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """(3, blocks) nodes and weights that sum a function over start, start + 1, ..., end - 1.

    For a block of s numbers, the nodes are its middle and g to either side, where
    g^2 = (3s^2 - 7)/20. Each outer weight is s(s^2 - 1)/(24 g^2), and the three add up to s.
    """
    size = ends - starts
    centre = starts + (size - 1) / 2
    squared_gap = np.maximum(3 * size**2 - 7, 0) / 20
    outer_weight = size * (size**2 - 1) / (24 * np.maximum(squared_gap, 0.25))
    gap = np.sqrt(squared_gap)
    nodes = np.array([centre - gap, centre, centre + gap])
    return nodes, np.array([outer_weight, size - 2 * outer_weight, outer_weight])


def _blocks(log_weight: LogWeight, size: int) -> tuple[Floats, Floats, Floats, bool]:
    """Cut 0 .. size - 1 into blocks.

    Returns their starts, ends and log weights at the nodes, and whether all are fine enough.
    """
    steps = np.floor(_GROWTH ** np.arange(math.log(size) / math.log(_GROWTH)))
    # A prior may pile up against either end, so blocks start small at both.
    from_top = size - steps if size < 2**53 else np.empty(0)
    edges = np.unique(np.concatenate([[0.0, float(size)], steps, from_top]))
    starts, ends = edges[:-1], edges[1:]
    logs = log_weight(_rule(starts, ends)[0])
    while (split := _too_coarse(starts, ends, logs)).any():
        if len(starts) >= _MOST_BLOCKS:
            return starts, ends, logs, False
        cuts: Floats = np.linspace(starts[split], ends[split], _PIECES + 1, dtype=float).round()
        not_empty = cuts[1:] > cuts[:-1]
        new_starts = cuts[:-1][not_empty]
        new_ends = cuts[1:][not_empty]
        new_logs = log_weight(_rule(new_starts, new_ends)[0])
        starts = np.append(starts[~split], new_starts)
        order = np.argsort(starts)
        starts = starts[order]
        ends = np.append(ends[~split], new_ends)[order]
        logs = np.hstack([logs[:, ~split], new_logs])[:, order]
    return starts, ends, logs, True


def _too_coarse(starts: Floats, ends: Floats, logs: Floats) -> np.typing.NDArray[np.bool_]:
    """Whether each block matters, is not yet smooth, and can still be split."""
    size = ends - starts
    log_mass = logs.max(axis=0) + np.log(size)
    matters = log_mass >= log_mass.max() - _NEGLIGIBLE
    # A peak narrower than the nodes' spacing hides next to the highest node, perhaps over an edge.
    matters = np.convolve(matters, [1, 1, 1])[1:-1] > 0
    rounding = _ROUNDING * abs(logs.max())
    with np.errstate(invalid="ignore"):
        rise = abs(logs[2] - logs[0])
        curvature = abs(logs[0] - 2 * logs[1] + logs[2])
        smooth = (rise <= _MOST_RISE + rounding) & (curvature <= _MOST_CURVATURE + rounding)
    return np.asarray(matters & ~smooth & (size > np.maximum(3, _ROUNDING * ends)))
