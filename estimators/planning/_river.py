"""What is supposed of a river before it is surveyed, and what the work there costs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.records import Recorded
from estimators._core.unsurveyed import ENOUGH_SITES
from estimators._numerics.special import Floats
from estimators.formatting import count, number
from estimators.planning._cheapest import checked_price

# No crew fishes more in a season, and a search among more would be slow.
MOST_SITES = 500
# The SD of the log odds of capture from site to site, as is usual for sites that are fished alike.
CATCHABILITY_SPREAD = 0.3
# A budget in sites means sites with this many passes, and no tags.
USUAL_PASSES = 3
# A length that holds a whole number of sites but for rounding holds that number.
_ROUNDING = 1e-9
# What each figure of a `River` may be, ends included. Real rivers lie well inside these.
RANGES = {
    "length": (1e-3, 1e9),
    "site_length": (1e-3, 1e9),
    "fish": (0.1, 1e6),
    "patchiness": (0.05, 3.0),
    "catchability": (0.01, 0.99),
    "fall": (0.0, 0.9),
    "swing": (0.0, 2.0),
}


@dataclass(frozen=True)
class River(Recorded):
    """A guess at a river, to plan its survey by removal.

    Attributes
    ----------
    length, site_length : float
        In one unit.
    fish : float
        How many there are in an average site.
    patchiness : float
        The SD of the reaches' densities over their mean, beyond the luck of small numbers. At 0.5
        they are fairly even, and at 1.3 a fifth of the river holds about 60% of the fish.
    catchability, fall : float
        The share that the first pass catches, and by how much of itself it falls at each pass.
    swing : float
        How much a site's change from year to year differs from the river's, as an SD over the mean.
    """

    length: float
    site_length: float = 100
    fish: float = 60
    patchiness: float = 0.9
    catchability: float = 0.4
    fall: float = 0.25
    swing: float = 0.4

    def __post_init__(self) -> None:
        for name, (least, most) in RANGES.items():
            value = checks.non_negative(name, getattr(self, name))
            if not least <= value <= most:
                raise InputError(name, value, f"it must be from {number(least)} to {number(most)}")
            object.__setattr__(self, name, float(value))
        if self.reaches < ENOUGH_SITES:
            rule = (
                f"the river holds only {count(self.reaches)} such sites, and a sample takes "
                f"{ENOUGH_SITES}. Make them shorter, or fish the whole river"
            )
            raise InputError("site_length", self.site_length, rule)

    @property
    def reaches(self) -> int:
        """How many sites would fit in it, end to end."""
        return math.floor(self.length / self.site_length + _ROUNDING)

    @property
    def most_sites(self) -> int:
        return min(self.reaches, MOST_SITES)


def shares_caught(first: ArrayLike, fall: float, passes: int) -> Floats:
    """The share of a site's fish that each pass is expected to catch, on a new last axis."""
    return shares_of_all(np.asarray(first)[..., None] * (1 - fall) ** np.arange(passes))


def shares_of_all(chances: Floats) -> Floats:
    """From each pass's chance of catching a fish that is left, its share of all the fish."""
    left_after = np.cumprod(1 - chances, axis=-1)
    return np.asarray(-np.diff(left_after, axis=-1, prepend=1))


class Effort(NamedTuple):
    """So many sites, with so many passes at each, and tags at some of them."""

    sites: int
    passes: int
    tagged_sites: int


@dataclass(frozen=True)
class RiverCosts(Recorded):
    """What the work costs, in any one unit. The defaults are a crew's hours.

    Attributes
    ----------
    site : float
        To reach a site and close it off.
    one_pass : float
    tagging : float
        To catch and tag fish at one site, and let them recover.
    """

    site: float = 2
    one_pass: float = 1
    tagging: float = 2

    def __post_init__(self) -> None:
        for name in ("site", "one_pass", "tagging"):
            object.__setattr__(self, name, float(checked_price(name, getattr(self, name))))
        if not self.site + self.one_pass:
            raise InputError("site", self.site, "a site or a pass must cost something")

    def of_sites(self, sites: float) -> float:
        """The budget that buys so many sites of three passes, with no tags."""
        return checked_price("sites", sites) * (self.site + USUAL_PASSES * self.one_pass)
