"""Capture histories, and what they say about animals that differ in how easy they are to catch."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators import _checks
from estimators._checks import InputError, item
from estimators._format import count
from estimators._results import Estimate, Note
from estimators._special import Floats
from estimators.repeated._frequencies import never_seen
from estimators.repeated._occasions import MOST_OCCASIONS, Occasions

_MOST_ANIMALS = 1_000_000
_MARKS = {"0": "0", "0.0": "0", "False": "0", "1": "1", "1.0": "1", "True": "1"}


@dataclass(frozen=True, eq=False)
class Histories:
    """All that is needed of them: each occasion's counts, and how many were seen once and twice."""

    occasions: Occasions
    once: int
    twice: int

    @classmethod
    def checked(cls, histories: object) -> Self:
        rows = _checks.items("histories", _checks.rows(histories), most=_MOST_ANIMALS)
        texts = [_history(index, row) for index, row in enumerate(rows)]
        for index, text in enumerate(texts):
            if len(text) != len(texts[0]):
                raise InputError(
                    item("histories", index),
                    text,
                    f"it must cover {len(texts[0])} occasions, like the first",
                )
        seen = np.frombuffer("".join(texts).encode(), np.uint8).reshape(len(texts), -1) == ord("1")
        animal, occasion = np.nonzero(seen)
        return cls.of(animal, occasion, seen.shape[1])

    @classmethod
    def of(
        cls,
        animal: np.typing.NDArray[np.intp],
        occasion: np.typing.NDArray[np.intp],
        occasions: int,
        alike: Floats | None = None,
    ) -> Self:
        """From each capture's animal and occasion, both numbered from 0, with no pair twice.

        `alike` is how many animals each stands for. As in Program MARK, it is negative for those
        lost on their last capture.
        """
        times = np.bincount(animal, minlength=0 if alike is None else len(alike))
        alike = np.ones(len(times)) if alike is None else alike
        first, last = np.full(len(times), occasions), np.full(len(times), 0)
        np.minimum.at(first, animal, occasion)
        np.maximum.at(last, animal, occasion)

        def by_occasion(when: np.typing.NDArray[np.intp], animals: Floats) -> Floats:
            return np.bincount(when, animals, occasions + 1)[:occasions].astype(float)

        animals = abs(alike) * (times > 0)
        caught = by_occasion(occasion, animals[animal])
        new, lost = by_occasion(first, animals), by_occasion(last, animals * (alike < 0))
        return cls(
            Occasions(caught, caught - new, caught - lost),
            int(animals[times == 1].sum()),
            int(animals[times == 2].sum()),
        )

    @property
    def chao(self) -> float:
        """Chao's lower bound."""
        return self.occasions.seen + never_seen(self.once, self.twice)

    def notes(self, best: Estimate) -> Iterator[Note]:
        """Judge Chao's bound against the maximum likelihood estimate `best`, at 95%."""
        if len(self.occasions) < 3 or best.value is None or not (self.once and self.twice):
            return
        shares: Floats = self.occasions.caught / best.value
        if shares.max() >= 1:
            return
        # With few or uneven occasions the bound runs high even for equal animals, by this factor.
        odds = shares / (1 - shares)
        discount = 1 - float(odds @ odds / odds.sum() ** 2)
        ratio = self.once / self.twice
        fair = self.occasions.seen + discount * (self.chao - self.occasions.seen)
        variance = discount**2 * self.twice * (ratio**2 / 2 + ratio**3 + ratio**4 / 4)
        if fair > best.high and fair - best.value > 1.28 * math.sqrt(
            max(variance - (best.se or 0) ** 2, 0)
        ):
            yield Note(
                "unequal-catchability",
                "Too many animals were seen just once, beside others seen again and again. That "
                "suggests that some are harder to catch, which makes the estimate too low. "
                f"Chao's bound, which allows for it, is {count(self.chao)}.",
            )


def _history(index: int, row: object) -> str:
    name, text = item("histories", index), row
    if not isinstance(text, str):
        marks = _checks.items(name, row, most=MOST_OCCASIONS)
        text = "".join(_MARKS.get(str(mark), "?") for mark in marks)
    if text.strip("01") or not 0 < len(text) <= MOST_OCCASIONS:
        raise InputError(
            name, row, f"it must be a 0 or a 1 for each of up to {MOST_OCCASIONS} occasions"
        )
    return text
