"""Checked counts of those on each set of lists."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import Description, InputError, item
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats

FEWEST, MOST = 2, 6
Pair = tuple[int, int]
Pairs = tuple[Pair, ...]


@dataclass(frozen=True, eq=False)
class Overlaps(ComparedByValue):
    """`counts` has a cell for each pattern, read as a binary number. The first is the unseen."""

    counts: Floats
    names: tuple[str, ...]

    @classmethod
    def checked(cls, overlaps: object, names: object = None) -> Self:
        if not hasattr(overlaps, "items"):
            raise InputError(
                "overlaps", overlaps, 'it must map patterns to counts, as in {"101": 17}'
            )
        given = [(_pattern(key), value) for key, value in itertools.islice(overlaps.items(), 200)]
        if not given:
            raise InputError("overlaps", None, "at least one count is needed")
        many = len(given[0][0])
        counts, filled = np.zeros(2**many), set()
        for pattern, value in given:
            if len(pattern) != many or pattern in filled:
                rule = f"each must come once, and cover {many} lists like the first"
                raise InputError("a pattern in overlaps", pattern, rule)
            filled.add(pattern)
            counts[int(pattern, 2)] = checks.whole(f"overlaps, item {pattern}", value)
        if counts[0]:
            raise InputError(
                f"overlaps, item {'0' * many}", counts[0], "those on no list are unknown"
            )
        checks.whole("the total of overlaps", counts.sum())
        if names is None:
            return cls(counts, tuple(f"list {at + 1}" for at in range(many)))
        if len(called := checks.items("names", names, most=100)) != many:
            raise InputError("names", Description(f"{len(called)} long"), f"there are {many} lists")
        return cls(counts, tuple(map(str, called)))

    def __len__(self) -> int:
        return len(self.names)

    @property
    def seen(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def on(self) -> Floats:
        """For each cell, 1 for each list that it is on."""
        return np.array(list(itertools.product((0.0, 1.0), repeat=len(self))))

    @cached_property
    def shared(self) -> Floats:
        """How many each two lists share. The diagonal has their sizes."""
        return np.asarray(self.on.T @ (self.on * self.counts[:, None]))

    @cached_property
    def pairs(self) -> Pairs:
        return tuple(itertools.combinations(range(len(self)), 2))

    def model(self, pairs: object) -> Pairs:
        """The pairs that a user lets depend on each other, checked and in order."""
        empty = isinstance(pairs, list | tuple | set | frozenset) and not pairs
        listed = sorted(pairs, key=str) if isinstance(pairs, set | frozenset) else pairs
        found = set()
        for index, pair in enumerate([] if empty else checks.items("pairs", listed, most=100)):
            ends = list(pair) if isinstance(pair, Iterable) else []
            if (
                key := next((p for p in self.pairs if ends in (list(p), list(p[::-1]))), None)
            ) is None:
                rule = f"it must be two different lists, counted from 0 to {len(self) - 1}"
                raise InputError(item("pairs", index), pair, rule)
            found.add(key)
        if found and len(self) == FEWEST:
            raise InputError("pairs", pairs, "two lists cannot show that they depend on each other")
        return tuple(sorted(found))


def _pattern(key: object) -> str:
    text = (
        "".join(map(str, map(int, key))) if isinstance(key, tuple) and set(key) <= {0, 1} else key
    )
    if not isinstance(text, str) or text.strip("01") or not FEWEST <= len(text) <= MOST:
        rule = (
            f'it must be text such as "101", with a 0 or a 1 for each of {FEWEST} to {MOST} lists'
        )
        raise InputError("a pattern in overlaps", key, rule)
    return text
