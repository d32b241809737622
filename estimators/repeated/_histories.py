"""Capture histories, and what they say about animals that differ in how easy they are to catch."""

import math
from collections.abc import Sequence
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
_OPEN_Z = 2.33
# Chao's bound is clearly above the estimate if luck puts it that far once in 10 surveys.
_CHAO_Z = 1.28
# The significance level of the score test for unequal catchability.
_UNEQUAL_P = 0.01
_MARKS = {"0": "0", "0.0": "0", "False": "0", "1": "1", "1.0": "1", "True": "1"}


@dataclass(frozen=True, eq=False)
class Histories:
    """A row for each history, and how many animals share it: negative for those lost."""

    seen: Bools
    counts: Floats

    @classmethod
    def checked(cls, histories: object, counts: object, *, field: str = "histories") -> Self:
        seen = _checked_matrix(field, checks.rows(histories))
        return cls(
            seen, np.ones(len(seen)) if counts is None else _checked_counts(counts, len(seen))
        )

    @cached_property
    def occasions(self) -> Occasions:
        """Each occasion's counts."""
        seen = self.seen
        occasions = seen.shape[1]
        animals = np.where(seen.any(axis=1), abs(self.counts), 0)
        first_capture = seen.argmax(axis=1)
        last_capture = occasions - 1 - seen[:, ::-1].argmax(axis=1)
        caught = np.array([animals @ column for column in seen.T])
        new = np.bincount(first_capture, animals, occasions)
        lost = np.bincount(last_capture, np.where(self.counts < 0, animals, 0), occasions)
        return Occasions(caught, caught - new, caught - lost)

    @cached_property
    def frequencies(self) -> Floats:
        """How many were seen once, twice and so on."""
        return np.bincount(self.seen.sum(axis=1), abs(self.counts), 3)[1:].astype(float)

    @property
    def chao(self) -> float:
        """Chao's lower bound."""
        return self.occasions.seen + chao_unseen(*self.frequencies[:2].tolist())

    def notes(self, of_totals: Sequence[Note], mle: Estimate) -> tuple[Note, ...]:
        """The notes from the occasions' totals, amended by what the histories show.

        `mle` is the maximum likelihood estimate, at 95%. In the totals, animals that differ look
        like newcomers, but the order of their captures tells the two apart.
        """
        if not self._catchability_is_unequal(mle):
            return tuple(of_totals)
        if any(note.code == "not-closed" for note in of_totals) and not self._looks_open():
            of_totals = [note for note in of_totals if note.code != "not-closed"]
        unequal = Note(
            "unequal-catchability",
            "Too many animals were seen seldom, beside others seen again and again. That "
            "suggests that some are harder to catch, which makes the estimate too low. "
            f"Chao's bound, which allows for it, is {count(self.chao)}. For an interval that "
            "allows for it too, use “Known animals” (/histories), the method "
            "varied, or histories.closed.",
        )
        return (*of_totals, unequal)

    def _looks_open(self) -> bool:
        """Whether the order of captures shows animals arriving or, read backwards, leaving."""
        return any(
            (known_come_sooner(seen, abs(self.counts)) or 0) >= _OPEN_Z
            for seen in (self.seen, self.seen[:, ::-1])
        )

    def _catchability_is_unequal(self, mle: Estimate) -> bool:
        """Whether Chao's bound is clearly above `mle`, or the score test is significant."""
        occasions = self.occasions
        once, twice = self.frequencies[:2].tolist()
        if len(occasions) < 3 or mle.value is None or not (once and twice):
            return False
        shares: Floats = occasions.caught / mle.value
        if shares.max() >= 1:
            return False
        # With few or uneven occasions the bound runs high even for equal animals, by this factor.
        odds = shares / (1 - shares)
        discount = 1 - float(odds @ odds / odds.sum() ** 2)
        bound = occasions.seen + discount * (self.chao - occasions.seen)
        bound_variance = discount**2 * chao_variance(once, twice)
        difference_se = math.sqrt(max(bound_variance - (mle.se or 0) ** 2, 0))
        if bound > mle.high and bound - mle.value > _CHAO_Z * difference_se:
            return True
        if occasions.losses:
            return False
        p_value = animals_differ(self.frequencies, occasions.caught)
        return p_value is not None and p_value < _UNEQUAL_P


def chao_unseen(once: float, twice: float) -> float:
    """Chao's bound on the number never seen: the bias-corrected form if none was seen twice."""
    return once**2 / (2 * twice) if twice else once * (once - 1) / 2


def chao_variance(once: float, twice: float) -> float:
    """The variance of Chao's bound. If none was seen exactly twice, it is as if one had been."""
    ratio = once / max(twice, 1)
    return max(twice, 1) * (ratio**2 / 2 + ratio**3 + ratio**4 / 4)


def _checked_matrix(field: str, histories: object) -> Bools:
    """A row for each history and a column for each occasion, true where it was caught."""
    if (
        isinstance(histories, np.ndarray)
        and histories.dtype == bool
        and histories.ndim == 2
        and histories.size
        and histories.shape[1] <= MOST_OCCASIONS
    ):
        return histories
    rows = checks.items(field, histories, most=_MOST_ANIMALS)
    texts = [_checked_history(item(field, index), row) for index, row in enumerate(rows)]
    for index, text in enumerate(texts):
        if len(text) != len(texts[0]):
            rule = f"it must cover {len(texts[0])} occasions, like the first"
            raise InputError(item(field, index), text, rule)
    digits = np.frombuffer("".join(texts).encode(), np.uint8)
    return np.asarray(digits.reshape(len(texts), -1) == ord("1"))


def _checked_counts(counts: object, rows: int) -> Floats:
    if isinstance(counts, np.ndarray) and _are_valid_counts(counts, rows):
        return counts.astype(float)
    listed = checks.items("counts", counts, most=_MOST_ANIMALS)
    if len(listed) != rows:
        raise InputError(
            "counts",
            Description(f"{len(listed):,} long"),
            f"each of the {rows:,} histories needs one",
        )
    # Each distinct value is checked once, and named by its first place.
    first_places = dict(zip(reversed(listed), reversed(range(rows)), strict=True))
    for value, index in first_places.items():
        name = item("counts", index)
        checks.whole(name, abs(checks.signed(name, value)))
    counts = np.array(listed, dtype=float)
    checks.whole("the total of counts", abs(counts).sum())
    return counts


def _are_valid_counts(counts: np.typing.NDArray[Any], rows: int) -> bool:
    """Whether a plain array passes all of `_checked_counts`, judged without a loop in Python."""
    if type(counts) is not np.ndarray or counts.dtype.kind not in "iuf":
        return False
    if counts.shape != (rows,) or rows > _MOST_ANIMALS:
        return False
    sizes = abs(counts.astype(float))
    in_range = sizes.max() <= checks.MOST_COUNTED and sizes.sum() <= checks.MOST_COUNTED
    return bool(in_range and (sizes == np.floor(sizes)).all())


def _checked_history(name: str, row: object) -> str:
    """One history, as text such as "0110"."""
    text = row
    if not isinstance(text, str):
        marks = checks.items(name, row, most=MOST_OCCASIONS)
        text = "".join(_MARKS.get(str(mark), "?") for mark in marks)
    if text.strip("01") or not 0 < len(text) <= MOST_OCCASIONS:
        raise InputError(
            name, row, f"it must be a 0 or a 1 for each of up to {MOST_OCCASIONS} occasions"
        )
    return text
