"""What must be true of cells if they are the catches of a removal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from uncounted.kinds.kind import Numbers
from uncounted.kinds.removal import Passes
from uncounted.reading.survey import Survey
from uncounted.reading.table.columns import Column

# With this many rows, nothing but 0 and 1 is too much luck for catches.
MANY_ROWS = 8
# Catches fall if the late ones are at most this share of the early ones, and steeply at the second.
_FALL = 0.9
_STEEP_FALL = 0.55
# A fall is beyond luck at this many Poisson standard errors.
_STANDARD_ERRORS = 2
# The share of the series that must fall for most to do so.
_MOST_SERIES = 0.7
# Numbers are steady if the least is above this share of the greatest. Small catches can be level by
# luck, so that share must also come to more than a few animals.
_STEADY_SHARE = 0.87
_FEW_ANIMALS = 4


@dataclass(frozen=True)
class Trend:
    """The catches early and late in all the series, each for the same effort.

    `series` is how many caught anything, and `falling` how many of those caught fewer late.
    """

    early: float
    late: float
    series: int
    falling: int

    @classmethod
    def of(cls, surveys: Sequence[Survey]) -> Self:
        halves = [
            _halves(_as_written(survey, survey.counts), survey.counts.efforts)
            for survey in surveys
            if isinstance(survey.counts, Passes) and len(survey.counts.catches) > 1
        ]
        caught = [(early, late) for early, late in halves if early + late]
        return cls(
            sum(early for early, _ in caught),
            sum(late for _, late in caught),
            len(caught),
            sum(late < early for early, late in caught),
        )

    @property
    def falls(self) -> bool:
        return self.late <= _FALL * self.early

    @property
    def falls_in_most_series(self) -> bool:
        return self.falling >= _MOST_SERIES * self.series

    @property
    def clearly_falls(self) -> bool:
        """Whether it falls by more than luck, and in most series."""
        beyond_luck = self.early - self.late > _STANDARD_ERRORS * math.sqrt(self.early + self.late)
        return self.falls and beyond_luck and self.falls_in_most_series

    @property
    def falls_steeply(self) -> bool:
        return self.clearly_falls and self.late <= _STEEP_FALL * self.early


def _as_written(survey: Survey, passes: Passes) -> Numbers:
    """The catches less any recaptures that were added to them, which are no evidence of a fall."""
    if not (passes.recaptured and survey.reading.columns("untagged")):
        return passes.catches
    pairs = zip(passes.catches, passes.recaptured, strict=True)
    return [(catch or 0) - (back or 0) for catch, back in pairs]


def _halves(catches: Numbers, efforts: Numbers | None) -> tuple[float, float]:
    """The catch in the first and the last half of the passes, scaled to the lesser effort."""
    half = len(catches) // 2
    caught = [catch or 0 for catch in catches]
    spent = [effort or 0 for effort in efforts or ()]
    early_effort = sum(spent[:half]) if spent else 1
    late_effort = sum(spent[-half:]) if spent else 1
    least = min(early_effort, late_effort)
    if least <= 0:
        return 0, 0
    return sum(caught[:half]) * least / early_effort, sum(caught[-half:]) * least / late_effort


def is_steady(columns: Sequence[Column]) -> bool:
    """Whether the numbers vary too little for catches, as a setting or a diameter does."""
    numbers = np.concatenate([column.numbers for column in columns])
    numbers = numbers[~np.isnan(numbers)]
    return len(numbers) > 2 and bool(numbers.min() > _STEADY_SHARE * numbers.max() > _FEW_ANIMALS)
