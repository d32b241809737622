"""When to stop fishing a site, by a table that needs no computer.

A last catch that is large beside the first shows that many fish are left, and that the site would
be poorly counted. It then gets one more pass. The rule looks only at the catches, so it leaves
their likelihood as it was.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._core import checks
from estimators._numerics.special import Floats
from estimators.planning._river import CATCHABILITY_SPREAD, River, shares_caught

_BANDS = 10
# The bands of the first catch reach this multiple of an average site's, and at least this catch...
_TOP_MULTIPLE = 5
_LEAST_TOP = 40
# ...and the first ends at this share of that.
_FIRST_BAND = 1 / 40
# A site may catch as much as luck gives this often, were it harder than usual by one SD.
_LUCK = 0.85
_SEED = 2


@dataclass(frozen=True)
class StoppingRule:
    """After the planned passes, stop unless the last caught more than this allows.

    If it did, make one more pass, and then stop.

    Attributes
    ----------
    bands : tuple of (int, int, int)
        The least and the greatest first catch, and the most that the last pass may then catch.
    share : float
        For a first catch beyond the bands, the share of it that the last pass may catch.
    """

    bands: tuple[tuple[int, int, int], ...]
    share: float

    def most_in_last_pass(self, first_catch: int) -> int:
        first = checks.whole("first_catch", first_catch)
        return int(_allowed(self, np.array([first], dtype=float))[0])


def _allowed(rule: StoppingRule, first: Floats) -> Floats:
    _, ends, most = np.array(rule.bands).T
    band = np.minimum(np.searchsorted(ends, first), len(ends) - 1)
    return np.where(first > ends[-1], np.floor(rule.share * first), most[band])


def rule_for(river: River, passes: int) -> StoppingRule:
    harder = special.expit(special.logit(river.catchability) - CATCHABILITY_SPREAD)
    shares = shares_caught(harder, river.fall, passes)

    def most(first: float) -> float:
        # Given the first catch, the last is negative binomial. It is never let exceed the first.
        quantile = special.nbdtrik(_LUCK, first + 0.5, shares[0] / (shares[0] + shares[-1]))
        return min(math.ceil(quantile), math.floor(first))

    top = max(_TOP_MULTIPLE * river.fish * river.catchability, _LEAST_TOP)
    ends = sorted({_two_figures(end) for end in np.geomspace(top * _FIRST_BAND, top, _BANDS)})
    starts = [0, *(end + 1 for end in ends[:-1])]
    bands = tuple(
        (start, end, int(most((start + end) / 2))) for start, end in zip(starts, ends, strict=True)
    )
    return StoppingRule(bands, share=math.ceil(100 * most(ends[-1]) / ends[-1]) / 100)


def _two_figures(value: float) -> int:
    return round(float(f"{value:.2g}"))


def share_going_on(rule: StoppingRule, river: River, passes: int, fish: Floats) -> float:
    """The share of sites with these `fish` that the rule gives one more pass, by simulation."""
    rng = np.random.default_rng(_SEED)
    log_odds = rng.normal(special.logit(river.catchability), CATCHABILITY_SPREAD, len(fish))
    shares = shares_caught(special.expit(log_odds), river.fall, passes)
    first = rng.binomial(fish.astype(int), shares[:, 0])
    last = rng.binomial(fish.astype(int) - first, np.minimum(shares[:, -1] / (1 - shares[:, 0]), 1))
    return float(np.mean(last > _allowed(rule, first.astype(float))))
