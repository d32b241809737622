"""The point estimates of the starting total, each with its standard error, or None."""

import math
from collections.abc import Callable

import numpy as np

from estimators.repeated._occasions import Occasions

Point = tuple[float | None, float | None]


def _mle(occasions: Occasions) -> Point:
    if not occasions.recaptures:
        return None, None
    total = occasions.best
    there, t, n = (
        each[occasions.informative]
        for each in (float(total) - occasions.lost, occasions.tagged, occasions.caught)
    )
    spread = there * (there - t) * (there - n)
    return total, float(np.sum(t * n / spread) ** -0.5) if spread.all() else 0.0


def _schnabel(occasions: Occasions, added: int = 0) -> Point:
    """The standard error takes the recaptures as Poisson."""
    recaptures = occasions.recaptures + added
    if not (recaptures and occasions.pairings):
        return None, None
    return occasions.pairings / recaptures, occasions.pairings / recaptures**1.5


def _schumacher_eschmeyer(occasions: Occasions) -> Point:
    """A line through the origin, of the share tagged on the tags at large, weighted by catch."""
    if not occasions.recaptures:
        return None, None
    t, n, k = (
        each[occasions.informative]
        for each in (occasions.tagged, occasions.caught, occasions.recaptured)
    )
    total = float(n @ t**2 / (k @ t))
    if len(t) < 2:
        return total, None
    scatter = n @ (k / n - t / total) ** 2 / (len(t) - 1)
    return total, total**2 * math.sqrt(scatter / (n @ t**2))


METHODS: dict[str, Callable[[Occasions], Point]] = {
    "mle": _mle,
    "schnabel": _schnabel,
    "schnabel-chapman": lambda occasions: _schnabel(occasions, 1),
    "schumacher-eschmeyer": _schumacher_eschmeyer,
}
