"""The point estimates of the starting total, each with its standard error, or None.

An occasion catches n, of which k carry a tag, when t tagged animals are at large.
"""

import math
from collections.abc import Callable

import numpy as np

from estimators.repeated._occasions import Occasions

ValueAndError = tuple[float | None, float | None]


def _mle(occasions: Occasions) -> ValueAndError:
    """The maximum likelihood estimate, with its standard error from the Fisher information."""
    if not occasions.recaptures:
        return None, None
    total = occasions.best
    used = occasions.informative
    t, n = occasions.tagged[used], occasions.caught[used]
    present = float(total) - occasions.lost[used]
    denominators = present * (present - t) * (present - n)
    if not denominators.all():
        # On some occasion every animal was tagged, or caught.
        return total, 0.0
    return total, float(np.sum(t * n / denominators) ** -0.5)


def _schnabel(occasions: Occasions, added: int = 0) -> ValueAndError:
    """Schnabel's estimate, with `added` more recaptures. Its error takes them as Poisson."""
    recaptures = occasions.recaptures + added
    if not (recaptures and occasions.pairings):
        return None, None
    return occasions.pairings / recaptures, occasions.pairings / recaptures**1.5


def _schumacher_eschmeyer(occasions: Occasions) -> ValueAndError:
    """A line through the origin, of the share tagged on the tags at large, weighted by catch."""
    if not occasions.recaptures:
        return None, None
    used = occasions.informative
    t, n, k = occasions.tagged[used], occasions.caught[used], occasions.recaptured[used]
    total = float(n @ t**2 / (k @ t))
    if len(t) < 2:
        return total, None
    residual_variance = n @ (k / n - t / total) ** 2 / (len(t) - 1)
    return total, total**2 * math.sqrt(residual_variance / (n @ t**2))


METHODS: dict[str, Callable[[Occasions], ValueAndError]] = {
    "mle": _mle,
    "schnabel": _schnabel,
    "schnabel-chapman": lambda occasions: _schnabel(occasions, added=1),
    "schumacher-eschmeyer": _schumacher_eschmeyer,
}
