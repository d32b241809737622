"""Chao's bound from how many animals were caught once, twice and so on.

Chao (1987), *Estimating the population size for capture-recapture data with unequal catchability*.
"""

import math

from estimators import _checks
from estimators._results import Estimate, Note, normal_quantile
from estimators.recapture._notes import on_the_recaptures

_MOST_TIMES = 1000
_ONLY_A_BOUND = Note(
    "lower-bound",
    "This is Chao's bound, which allows for animals that differ in how easily they are caught. "
    "The more they differ, the further it falls below the truth, so it sets no upper limit.",
)


def checked(frequencies: object) -> list[int]:
    listed = _checks.items("frequencies", frequencies, most=_MOST_TIMES)
    return [_checks.whole(_checks.item("frequencies", at), each) for at, each in enumerate(listed)]


def never_seen(once: int, twice: int) -> float:
    """In the bias-corrected form if no animal was seen exactly twice."""
    return once**2 / (2 * twice) if twice else once * (once - 1) / 2


def bound(frequencies: list[int], level: float) -> Estimate:
    """The lower limit is that of Chao's log-normal interval."""
    seen, (once, twice, *_) = sum(frequencies), [*frequencies, 0]
    recaptures = sum(times * animals for times, animals in enumerate(frequencies))
    unseen = never_seen(once, twice)
    # With none seen twice, the variance is that of having seen one.
    ratio = once / max(twice, 1)
    variance = max(twice, 1) * (ratio**2 / 2 + ratio**3 + ratio**4 / 4)
    spread = math.sqrt(math.log1p(variance / unseen**2)) if unseen else 0
    return Estimate(
        value=seen + unseen if recaptures else None,
        low=seen + math.floor(unseen * math.exp(-normal_quantile(level) * spread)),
        high=math.inf,
        se=math.sqrt(variance) if recaptures else None,
        level=level,
        method="chao",
        certain=seen,
        notes=(_ONLY_A_BOUND, *on_the_recaptures(recaptures)),
    )
