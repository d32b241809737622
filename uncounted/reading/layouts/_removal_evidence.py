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

MANY_ROWS = 8


@dataclass(frozen=True)
class Trend:
    """The catches early and late in all the series, each for the same effort."""

    early: float
    late: float
    series: int
    falling: int

    @classmethod
    def of(cls, surveys: Sequence[Survey]) -> Self:
        halves = [
            _halves(each.counts.catches, each.counts.efforts)
            for each in surveys
            if isinstance(each.counts, Passes) and len(each.counts.catches) > 1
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
        return self.late <= 0.9 * self.early

    @property
    def clearly_falls(self) -> bool:
        """By more than luck, and in most series."""
        beyond_luck = self.early - self.late > 2 * math.sqrt(self.early + self.late)
        return self.falls and beyond_luck and self.falling >= 0.7 * self.series

    @property
    def falls_steeply(self) -> bool:
        return self.clearly_falls and self.late <= 0.55 * self.early


def _halves(catches: Numbers, efforts: Numbers | None) -> tuple[float, float]:
    half = len(catches) // 2
    caught, spent = [each or 0 for each in catches], [each or 0 for each in efforts or ()]
    early, late = (sum(spent[:half]), sum(spent[-half:])) if spent else (1, 1)
    if min(early, late) <= 0:
        return 0, 0
    least = min(early, late)
    return sum(caught[:half]) * least / early, sum(caught[-half:]) * least / late


def is_steady(columns: Sequence[Column]) -> bool:
    """Whether the numbers vary too little for catches, as a setting or a diameter does."""
    numbers = np.concatenate([each.numbers for each in columns])
    numbers = numbers[~np.isnan(numbers)]
    return len(numbers) > 2 and bool(numbers.min() > 0.87 * numbers.max() > 4)
