"""Capture histories, and what they say about animals that differ in how easy they are to catch."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import Description, InputError, item
from estimators._core.results import Estimate, Note
from estimators._numerics.special import Bools, Floats
from estimators.formatting import count
from estimators.repeated._occasions import MOST_OCCASIONS, Occasions
from estimators.repeated._order import known_come_sooner
from estimators.repeated._spread import animals_differ

_MOST_ANIMALS = 1_000_000
# In standard deviations: a sign of coming and going that luck gives once in 100 surveys.
_OPEN = 2.33
_MARKS = {"0": "0", "0.0": "0", "False": "0", "1": "1", "1.0": "1", "True": "1"}


@dataclass(frozen=True, eq=False)
class Histories:
    """A row for each history, and how many animals share it: negative for those lost."""

    seen: Bools
    counts: Floats

    @classmethod
    def checked(cls, histories: object, counts: object, *, field: str = "histories") -> Self:
        seen = _matrix(field, checks.rows(histories))
        return cls(seen, np.ones(len(seen)) if counts is None else _counts(counts, len(seen)))

    @cached_property
    def occasions(self) -> Occasions:
        seen, many = self.seen, self.seen.shape[1]
        animals = abs(self.counts) * seen.any(axis=1)
        first, last = seen.argmax(axis=1), many - 1 - seen[:, ::-1].argmax(axis=1)
        caught = np.array([animals @ column for column in seen.T])
        new = np.bincount(first, animals, many)
        lost = np.bincount(last, animals * (self.counts < 0), many)
        return Occasions(caught, caught - new, caught - lost)

    @cached_property
    def frequencies(self) -> Floats:
        """How many were seen once, twice and so on."""
        return np.bincount(self.seen.sum(axis=1), abs(self.counts), 3)[1:].astype(float)

    @property
    def chao(self) -> float:
        """Chao's lower bound."""
        return self.occasions.seen + chao_unseen(*self.frequencies[:2].tolist())

    def notes(self, of_totals: Sequence[Note], best: Estimate) -> tuple[Note, ...]:
        """Animals that differ bend the totals as newcomers do, but their order tells them apart."""
        unequal = list(self._unequal(best))
        if unequal and any(note.code == "not-closed" for note in of_totals):
            orders = (self.seen, self.seen[:, ::-1])
            if all((known_come_sooner(each, abs(self.counts)) or 0) < _OPEN for each in orders):
                of_totals = [note for note in of_totals if note.code != "not-closed"]
        return (*of_totals, *unequal)

    def _unequal(self, best: Estimate) -> Iterator[Note]:
        """Judge Chao's bound against the maximum likelihood estimate `best`, at 95%."""
        once, twice = self.frequencies[:2].tolist()
        if len(self.occasions) < 3 or best.value is None or not (once and twice):
            return
        shares: Floats = self.occasions.caught / best.value
        if shares.max() >= 1:
            return
        # With few or uneven occasions the bound runs high even for equal animals, by this factor.
        odds = shares / (1 - shares)
        discount = 1 - float(odds @ odds / odds.sum() ** 2)
        fair = self.occasions.seen + discount * (self.chao - self.occasions.seen)
        variance = discount**2 * chao_variance(once, twice)
        noise = math.sqrt(max(variance - (best.se or 0) ** 2, 0))
        tail = (
            None
            if self.occasions.losses
            else animals_differ(self.frequencies, self.occasions.caught)
        )
        if (fair > best.high and fair - best.value > 1.28 * noise) or (
            tail is not None and tail < 0.01
        ):
            yield Note(
                "unequal-catchability",
                "Too many animals were seen seldom, beside others seen again and again. That "
                "suggests that some are harder to catch, which makes the estimate too low. "
                f"Chao's bound, which allows for it, is {count(self.chao)}. For an interval that "
                "allows for it too, use “Known animals” (/histories), the method "
                "varied, or histories.closed.",
            )


def chao_unseen(once: float, twice: float) -> float:
    """In the bias-corrected form if no animal was seen exactly twice."""
    return once**2 / (2 * twice) if twice else once * (once - 1) / 2


def chao_variance(once: float, twice: float) -> float:
    """If no animal was seen exactly twice, as if one had been."""
    ratio = once / max(twice, 1)
    return max(twice, 1) * (ratio**2 / 2 + ratio**3 + ratio**4 / 4)


def _matrix(field: str, histories: object) -> Bools:
    if (
        isinstance(histories, np.ndarray)
        and histories.dtype == bool
        and histories.ndim == 2
        and histories.size
        and histories.shape[1] <= MOST_OCCASIONS
    ):
        return histories
    rows = checks.items(field, histories, most=_MOST_ANIMALS)
    texts = [_history(item(field, index), row) for index, row in enumerate(rows)]
    for index, text in enumerate(texts):
        if len(text) != len(texts[0]):
            rule = f"it must cover {len(texts[0])} occasions, like the first"
            raise InputError(item(field, index), text, rule)
    digits = np.frombuffer("".join(texts).encode(), np.uint8)
    return np.asarray(digits.reshape(len(texts), -1) == ord("1"))


def _counts(counts: object, rows: int) -> Floats:
    if isinstance(counts, np.ndarray) and _are_valid_counts(counts, rows):
        return counts.astype(float)
    listed = checks.items("counts", counts, most=_MOST_ANIMALS)
    if len(listed) != rows:
        raise InputError(
            "counts",
            Description(f"{len(listed):,} long"),
            f"each of the {rows:,} histories needs one",
        )
    for value, index in dict(zip(listed[::-1], range(rows)[::-1], strict=True)).items():
        checks.whole(item("counts", index), abs(checks.signed(item("counts", index), value)))
    counts = np.array(listed, dtype=float)
    checks.whole("the total of counts", abs(counts).sum())
    return counts


def _are_valid_counts(counts: np.typing.NDArray[Any], rows: int) -> bool:
    """Whether a plain array passes every check of `_counts`, judged without a loop in Python."""
    if type(counts) is not np.ndarray or counts.dtype.kind not in "iuf":
        return False
    if counts.shape != (rows,) or rows > _MOST_ANIMALS:
        return False
    sizes = abs(counts.astype(float))
    in_range = sizes.max() <= checks.MOST_COUNTED and sizes.sum() <= checks.MOST_COUNTED
    return bool(in_range and (sizes == np.floor(sizes)).all())


def _history(name: str, row: object) -> str:
    text = row
    if not isinstance(text, str):
        marks = checks.items(name, row, most=MOST_OCCASIONS)
        text = "".join(_MARKS.get(str(mark), "?") for mark in marks)
    if text.strip("01") or not 0 < len(text) <= MOST_OCCASIONS:
        raise InputError(
            name, row, f"it must be a 0 or a 1 for each of up to {MOST_OCCASIONS} occasions"
        )
    return text
