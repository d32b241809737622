"""Checks on arguments, and the error that they raise."""

import itertools
import math
import numbers
import reprlib
from collections.abc import Iterable, Mapping, Set, Sized
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar, cast

import numpy as np

from estimators import formatting

# The largest count that the estimators are tested for.
MOST_COUNTED = 10**9
# Sizes in any real unit lie between these, and their ratios and squares stay ordinary floats.
_SMALLEST_SIZE = 1e-9
_LARGEST_SIZE = 1e15

# The usual types of number, which are told by a quick look-up before the slow test for any real.
_PLAIN = frozenset((int, float, np.int64, np.float64))
_REAL = (numbers.Real, Decimal)
# A whole number with this many bits or more is shown in scientific notation.
_TOO_MANY_BITS = 100
_Option = TypeVar("_Option")


class InputError(ValueError):
    """Impossible data.

    Attributes
    ----------
    field : str
        The argument at fault.
    value : object
        What was given for it.
    rule : str
        The rule that the value breaks.

    Examples
    --------
    >>> print(InputError("caught", -3, "it cannot be negative"))
    caught is -3, but it cannot be negative.
    """

    def __init__(self, field: str, value: object, rule: str) -> None:
        super().__init__(field, value, rule)
        self.field = field
        self.value = value
        self.rule = rule

    def __str__(self) -> str:
        return f"{self.field} is {_shown(self.value)}, but {self.rule}."

    def renamed(self, field: str) -> "InputError":
        """The same error, with its field under the name that the reader knows."""
        return InputError(field, self.value, self.rule)


@dataclass(frozen=True)
class Description:
    """Words that stand in for a value in an error, and are shown without quotation marks."""

    text: str

    def __str__(self) -> str:
        return self.text


def _shown(value: object) -> str:
    """A value as an error message shows it."""
    if value is None:
        return "missing"
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return (
            f"{int(value):,}"
            if int(value).bit_length() < _TOO_MANY_BITS
            else f"{Decimal(int(value)):.3e}"
        )
    if isinstance(value, numbers.Real):
        return "not a number" if math.isnan(value) else f"{float(value):,.15g}"
    return reprlib.repr(value) if isinstance(value, str | list | tuple) else str(value)


def signed(field: str, value: object, *, infinite: bool = False) -> float:
    """Return `value` as a float, which is finite unless `infinite` allows."""
    if type(value) not in _PLAIN and (isinstance(value, bool) or not isinstance(value, _REAL)):
        raise InputError(field, value, "it must be a number")
    try:
        result = float(cast(float, value))
    except OverflowError:
        raise InputError(field, value, "that is too large to compute with") from None
    if math.isnan(result):
        raise InputError(field, value, "a number is needed")
    if math.isinf(result) and not infinite:
        raise InputError(field, value, "it must be finite")
    return result


def non_negative(field: str, value: object, *, infinite: bool = False) -> float:
    """Return `value` as a float that is 0 or more, and finite unless `infinite` allows."""
    result = signed(field, value, infinite=infinite)
    if result < 0:
        raise InputError(field, value, "it cannot be negative")
    return result


def positive(field: str, value: object) -> float:
    """Return `value` as a finite float above 0."""
    result = non_negative(field, value)
    if result == 0:
        raise InputError(field, value, "it must be more than 0")
    return result


def size(field: str, value: object) -> float:
    """Return a length or an area as a float."""
    result = positive(field, value)
    if not _SMALLEST_SIZE <= result <= _LARGEST_SIZE:
        raise InputError(field, value, "it must lie between 10^-9 and 10^15")
    return result


def whole(field: str, value: object, *, most: int = MOST_COUNTED) -> int:
    """Return `value` as an int from 0 to `most`."""
    result = non_negative(field, value)
    if not result.is_integer():
        raise InputError(field, value, "a count must be a whole number")
    if result > most:
        raise InputError(field, value, f"it cannot be more than {formatting.count(most)}")
    return int(result)


def positive_whole(field: str, value: object, *, most: int = MOST_COUNTED) -> int:
    """Return `value` as an int from 1 to `most`."""
    positive(field, value)
    return whole(field, value, most=most)


def level(value: object) -> float:
    """Return a confidence level as a float between 0 and 1, ends excluded."""
    result = non_negative("level", value)
    if not 0 < result < 1:
        raise InputError("level", value, "it must lie between 0 and 1, such as 0.95 for 95%")
    return result


def choice(field: str, value: object, options: Mapping[str, _Option]) -> _Option:
    """Return what `options` holds under the name `value`."""
    if not isinstance(value, str) or value not in options:
        raise InputError(field, value, f"it must be one of {', '.join(options)}")
    return options[value]


def items(field: str, values: object, *, most: int) -> list[object]:
    """Return a list, an array or a pandas Series as a list of 1 to `most` items."""
    ordered = isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)
    if not ordered or getattr(values, "ndim", 1) == 0:
        raise InputError(field, values, "it must be a list")
    listed: list[object] = list(itertools.islice(cast(Iterable[object], values), most + 1))
    if not listed:
        raise InputError(field, None, "at least one item is needed")
    if len(listed) > most:
        length = f"{len(values):,}" if isinstance(values, Sized) else f"over {most:,}"
        rule = f"the most allowed is {most:,}"
        raise InputError(field, Description(f"{length} items long"), rule)
    return listed


def rows(table: object) -> object:
    """A table that yields its rows, where a pandas DataFrame would yield its column names."""
    return np.asarray(table) if hasattr(table, "columns") else table


def item(field: str, index: int) -> str:
    """The name of one item of a list in an error, counting from 1 as people do."""
    return f"{field}, item {index + 1}"
