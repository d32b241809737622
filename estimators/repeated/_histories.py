"""Capture histories, and what they say about animals that differ in how easy they are to catch."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators import _checks
from estimators._checks import InputError, Words, item
from estimators._results import Estimate, Note
from estimators._special import Bools, Floats
from estimators.formatting import count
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
    def checked(cls, histories: object, counts: object = None) -> Self:
        seen = _matrix(_checks.rows(histories))
        alike = np.ones(len(seen)) if counts is None else _counts(counts, len(seen))
        times, occasions = seen.sum(axis=1), seen.shape[1]
        animals = abs(alike) * (times > 0)
        first, last = seen.argmax(axis=1), occasions - 1 - seen[:, ::-1].argmax(axis=1)
        caught = np.array([animals[column].sum() for column in seen.T])
        new, lost = (
            np.bincount(first, animals, occasions),
            np.bincount(last, animals * (alike < 0), occasions),
        )
        once, twice = (int(animals[times == each].sum()) for each in (1, 2))
        return cls(Occasions(caught, caught - new, caught - lost), once, twice)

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


def _matrix(histories: object) -> Bools:
    if (
        isinstance(histories, np.ndarray)
        and histories.dtype == bool
        and histories.ndim == 2
        and histories.size
        and histories.shape[1] <= MOST_OCCASIONS
    ):
        return histories
    rows = _checks.items("histories", histories, most=_MOST_ANIMALS)
    texts = [_history(index, row) for index, row in enumerate(rows)]
    for index, text in enumerate(texts):
        if len(text) != len(texts[0]):
            rule = f"it must cover {len(texts[0])} occasions, like the first"
            raise InputError(item("histories", index), text, rule)
    digits = np.frombuffer("".join(texts).encode(), np.uint8)
    return np.asarray(digits.reshape(len(texts), -1) == ord("1"))


def _counts(counts: object, rows: int) -> Floats:
    listed = _checks.items("counts", counts, most=_MOST_ANIMALS)
    if len(listed) != rows:
        raise InputError(
            "counts", Words(f"{len(listed):,} long"), f"each of the {rows:,} histories needs one"
        )
    for value, index in dict(zip(listed[::-1], range(rows)[::-1], strict=True)).items():
        _checks.whole(item("counts", index), abs(_checks.signed(item("counts", index), value)))
    return np.array(listed, dtype=float)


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
