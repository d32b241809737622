"""Checked counts of those on each set of lists."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import Description, InputError, item
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats

FEWEST_LISTS = 2
MOST_LISTS = 6
# More than there can be, so that a user's endless input is cut short and still refused.
_MOST_PATTERNS_READ = 200
_MOST_ITEMS_READ = 100

# Two lists, counted from 0. A model is the pairs that it lets depend on each other.
Pair = tuple[int, int]
Pairs = tuple[Pair, ...]


@dataclass(frozen=True, eq=False)
class Overlaps(ComparedByValue):
    """`counts` has a cell for each pattern, read as a binary number. The first is the unseen."""

    counts: Floats
    names: tuple[str, ...]

    @classmethod
    def checked(cls, overlaps: object, names: object = None) -> Self:
        counts = _checked_counts(overlaps)
        lists = round(math.log2(len(counts)))
        if names is None:
            return cls(counts, tuple(f"list {index + 1}" for index in range(lists)))
        listed = checks.items("names", names, most=_MOST_ITEMS_READ)
        if len(listed) != lists:
            length = Description(f"{len(listed)} long")
            raise InputError("names", length, f"there are {lists} lists")
        return cls(counts, tuple(map(str, listed)))

    def __len__(self) -> int:
        return len(self.names)

    @property
    def seen(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def membership(self) -> Floats:
        """For each cell, 1 for each list that it is on."""
        return np.array(list(itertools.product((0.0, 1.0), repeat=len(self))))

    @cached_property
    def shared(self) -> Floats:
        """How many each two lists share. The diagonal has their sizes."""
        return np.asarray(self.membership.T @ (self.membership * self.counts[:, None]))

    @cached_property
    def pairs(self) -> Pairs:
        return tuple(itertools.combinations(range(len(self)), 2))

    def model(self, pairs: object) -> Pairs:
        """The pairs that a user lets depend on each other, checked and in order."""
        if isinstance(pairs, list | tuple | set | frozenset) and not pairs:
            return ()
        ordered = sorted(pairs, key=str) if isinstance(pairs, set | frozenset) else pairs
        listed = checks.items("pairs", ordered, most=_MOST_ITEMS_READ)
        model = {self._checked_pair(index, pair) for index, pair in enumerate(listed)}
        if model and len(self) == FEWEST_LISTS:
            raise InputError("pairs", pairs, "two lists cannot show that they depend on each other")
        return tuple(sorted(model))

    def _checked_pair(self, index: int, pair: object) -> Pair:
        """Item `index` of a user's pairs, with its lower list first."""
        members = list(pair) if isinstance(pair, Iterable) else []
        for first, second in self.pairs:
            if members in ([first, second], [second, first]):
                return first, second
        rule = f"it must be two different lists, counted from 0 to {len(self) - 1}"
        raise InputError(item("pairs", index), pair, rule)


def _checked_counts(overlaps: object) -> Floats:
    """The cells of `Overlaps.counts`, from a user's mapping of patterns to counts."""
    if not hasattr(overlaps, "items"):
        raise InputError("overlaps", overlaps, 'it must map patterns to counts, as in {"101": 17}')
    entries = [
        (_checked_pattern(key), value)
        for key, value in itertools.islice(overlaps.items(), _MOST_PATTERNS_READ)
    ]
    if not entries:
        raise InputError("overlaps", None, "at least one count is needed")
    lists = len(entries[0][0])
    counts = np.zeros(2**lists)
    filled = set()
    for pattern, value in entries:
        if len(pattern) != lists or pattern in filled:
            rule = f"each must come once, and cover {lists} lists like the first"
            raise InputError("a pattern in overlaps", pattern, rule)
        filled.add(pattern)
        counts[int(pattern, 2)] = checks.whole(f"overlaps, item {pattern}", value)
    if counts[0]:
        raise InputError(f"overlaps, item {'0' * lists}", counts[0], "those on no list are unknown")
    checks.whole("the total of overlaps", counts.sum())
    return counts


def _checked_pattern(key: object) -> str:
    """A pattern as text such as "101". It may also come as a tuple of 0s and 1s."""
    text = key
    if isinstance(key, tuple) and set(key) <= {0, 1}:
        text = "".join(str(int(mark)) for mark in key)
    if not isinstance(text, str) or text.strip("01") or not FEWEST_LISTS <= len(text) <= MOST_LISTS:
        rule = (
            'it must be text such as "101", with a 0 or a 1 for each of '
            f"{FEWEST_LISTS} to {MOST_LISTS} lists"
        )
        raise InputError("a pattern in overlaps", key, rule)
    return text
