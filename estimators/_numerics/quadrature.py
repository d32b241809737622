"""Gauss-Legendre nodes that zoom in on a density with one peak, however narrow it is."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from estimators._numerics.special import Floats

# The nodes fit once the part of their range that matters is this share of it.
_LEAST_USED_SHARE = 0.6
# Each zoom on a narrow peak cuts the range to a sixth or less, so this reaches the limit of floats.
_MOST_ZOOMS = 20


class Quadrature(NamedTuple):
    """`nodes`, with the log of the mass that each stands for. The last axis runs over them."""

    nodes: Floats
    log_masses: Floats


def zoomed(
    log_density: Callable[[Floats], Floats], low: Floats, high: Floats, *, size: int, depth: float
) -> Quadrature:
    """Place `size` nodes for each density, over all whose log is within `depth` of its greatest.

    `low` and `high` bound each density. `log_density` takes nodes with one more axis than those,
    and its last call is on the nodes that are returned.
    """
    shares, widths = _legendre(size)
    low = low[..., None]
    high = high[..., None]
    for _ in range(_MOST_ZOOMS):
        length = high - low
        nodes = low + length * shares
        logs = log_density(nodes)
        matters = logs >= logs.max(axis=-1, keepdims=True) - depth
        # The range shrinks to the nodes on either side of those that matter.
        with_ends = np.concatenate([low, nodes, high], axis=-1)
        before = matters.argmax(axis=-1, keepdims=True)
        after = size + 1 - matters[..., ::-1].argmax(axis=-1, keepdims=True)
        low = np.take_along_axis(with_ends, before, axis=-1)
        high = np.take_along_axis(with_ends, after, axis=-1)
        if (high - low >= _LEAST_USED_SHARE * length).all():
            break
    return Quadrature(nodes, logs + np.log(length * widths))


@cache
def _legendre(size: int) -> tuple[Floats, Floats]:
    """The nodes and weights for the range from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(size)
    return (nodes + 1) / 2, weights / 2
