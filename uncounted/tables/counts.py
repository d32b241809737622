"""One survey's numbers as a file gives them, by the names that `estimators` uses.

A blank cell is None. `check` raises `InputError` if the numbers are impossible.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from estimators.recapture._survey import Survey
from estimators.removal._series import Series
from estimators.repeated import _frequencies
from estimators.repeated._histories import Histories
from estimators.repeated._occasions import Occasions
from estimators.weight._batch import Batch

Numbers = Sequence[float | None]


@dataclass(frozen=True)
class TwoSamples:
    tagged: float | None
    caught: float | None
    recaptured: float | None

    def check(self, design: str = "collect") -> Survey:
        return Survey.checked(self.tagged, self.caught, self.recaptured, design)


@dataclass(frozen=True)
class Passes:
    catches: Numbers
    efforts: Numbers | None = None

    def check(self, *, weighed: bool | None = None) -> Series:
        return Series.checked(self.catches, self.efforts, weighed=weighed)


@dataclass(frozen=True)
class Samples:
    caught: Numbers
    recaptured: Numbers
    released: Numbers | None = None
    at_large: Numbers | None = None

    def check(self) -> Occasions:
        return Occasions.checked(self.caught, self.recaptured, self.released, self.at_large)

    def as_two_samples(self) -> TwoSamples | None:
        if len(self.caught) != 2 or (self.released and self.released[0] != self.caught[0]):
            return None
        tagged = self.at_large[1] if self.at_large else self.caught[0]
        return TwoSamples(tagged, self.caught[1], self.recaptured[1])


@dataclass(frozen=True)
class Captures:
    histories: Histories

    def check(self) -> Histories:
        return self.histories

    def as_samples(self) -> Samples:
        occasions = self.histories.occasions
        released = occasions.released.tolist() if occasions.lost.any() else None
        return Samples(occasions.caught.tolist(), occasions.recaptured.tolist(), released)


@dataclass(frozen=True)
class Frequencies:
    frequencies: Numbers

    def check(self) -> list[int]:
        return _frequencies.checked(self.frequencies)


@dataclass(frozen=True)
class Weighing:
    bulk: float | None
    subsamples: Sequence[tuple[float | None, float | None]]
    includes_subsamples: bool = False

    def check(self) -> Batch:
        return Batch.checked(
            self.bulk, self.subsamples, 0, includes_subsamples=self.includes_subsamples
        )


Counts = TwoSamples | Passes | Samples | Captures | Frequencies | Weighing
