"""Rivers with a known number of fish in every reach, and surveys of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tests.simulated import Wholes, removal_passes

Floats = NDArray[np.float64]
REACHES = 600
# How the fish are spread over the reaches, up to a factor.
PATCHINESS: dict[str, Callable[[np.random.Generator, int], Floats]] = {
    "Log-normal 0.5": lambda rng, size: rng.lognormal(0, 0.5, size),
    "Log-normal 1": lambda rng, size: rng.lognormal(0, 1, size),
    "Exponential": lambda rng, size: rng.exponential(1, size),
    "30% empty": lambda rng, size: rng.lognormal(0, 0.8, size) * (rng.random(size) > 0.3),
}


class River(NamedTuple):
    """Each reach's length in metres, and its expected number of fish."""

    lengths: Floats
    expected: Floats


def river(
    rng: np.random.Generator, patchiness: str, *, fish: float = 60, reaches: int = REACHES
) -> River:
    """Reaches of 60 to 140 m, where a typical one has `fish` in 100 m."""
    lengths = rng.uniform(60, 140, reaches)
    return River(lengths, fish * lengths / 100 * PATCHINESS[patchiness](rng, reaches))


def catches(rng: np.random.Generator, totals: Wholes) -> Wholes:
    """Three passes at each site. Each takes about half, with an SD of 0.3 in the log odds."""
    chances = special.expit(rng.normal(0, 0.3, (len(totals), 1)))
    return removal_passes(rng, totals, np.repeat(chances, 3, axis=1))
