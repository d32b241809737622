"""Many estimates side by side, as simulations need them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core.records import Recorded
from estimators._core.results import Estimate
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Bools, Floats


@dataclass(frozen=True, eq=False)
class Estimates(Recorded, ComparedByValue):
    """Arrays of estimates and their limits.

    `value` is NaN where the data give no estimate, and `high` is inf where they set no limit.
    """

    value: Floats
    low: Floats
    high: Floats
    _also = ("average",)

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, rows: np.typing.NDArray[np.intp] | slice) -> Self:
        return type(self)(self.value[rows], self.low[rows], self.high[rows])

    @classmethod
    def of(cls, results: Iterable[Estimate]) -> Self:
        """Gather single estimates into arrays."""
        rows = [(each.value, each.low, each.high) for each in results]
        return cls(*np.array(rows, dtype=float).reshape(-1, 3).T)

    @property
    def found(self) -> Floats:
        """The estimates that exist."""
        return self.value[~np.isnan(self.value)]

    @property
    def average(self) -> float | None:
        """The mean of the estimates that exist, or None if none does."""
        return float(self.found.mean()) if len(self.found) else None

    def hits(self, truth: float) -> Bools:
        """Whether each interval holds `truth`."""
        return (self.low <= truth) & (truth <= self.high)
