"""Equality by value for objects that hold arrays, so that a copy equals its original."""

from dataclasses import fields
from typing import Any, cast

import numpy as np


class ComparedByValue:
    """Gives a dataclass with ``eq=False`` an equality and a hash that look inside its arrays.

    A class that is not a dataclass says what to compare in `_compared`.
    """

    def _compared(self) -> tuple[object, ...]:
        return tuple(getattr(self, each.name) for each in fields(cast(Any, self)) if each.compare)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ComparedByValue) or type(other) is not type(self):
            return NotImplemented
        return _equal(self._compared(), other._compared())

    def __hash__(self) -> int:
        return hash(_hashable(self._compared()))


def _equal(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return np.array_equal(first, second, equal_nan=True)
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return False
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_equal, first, second))
    return bool(first == second)


def _hashable(value: object) -> object:
    """An array can be written to, so only its shape may go into a hash."""
    if isinstance(value, np.ndarray):
        return value.shape
    if isinstance(value, tuple):
        return tuple(map(_hashable, value))
    return value
