"""Checks on the inputs that are the dashboard's own, in the same form as those of `estimators`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from estimators import InputError

_Option = TypeVar("_Option")


@dataclass(frozen=True)
class Words:
    """A description that stands in for a value, and is shown without quotation marks."""

    text: str

    def __str__(self) -> str:
        return self.text


def worded(error: InputError, field: str) -> str:
    """The error's message, with its field under the name that the reader knows."""
    return str(InputError(field, error.value, error.rule))


def item(field: str, index: int) -> str:
    return f"{field}, item {index + 1}"


def choice(field: str, value: object, options: Mapping[str, _Option]) -> _Option:
    if not isinstance(value, str) or value not in options:
        raise InputError(field, value, f"it must be one of {', '.join(options)}")
    return options[value]


def amount(field: str, value: object, *, zero: bool = True) -> float:
    if not isinstance(value, int | float) or value != value:
        raise InputError(field, value, "it must be a number")
    if value < 0 or not (value or zero):
        raise InputError(
            field, value, "it cannot be negative" if value else "it must be more than 0"
        )
    return value


def level(value: float) -> float:
    if not 0 < value < 1:
        raise InputError("level", value, "it must lie between 0 and 1, such as 0.95 for 95%")
    return value


def whole(field: str, value: object, *, zero: bool = True, most: int = 10**9) -> int:
    if (number := amount(field, value, zero=zero)) > most:
        raise InputError(field, value, f"it cannot be more than {most:,}")
    if number % 1:
        raise InputError(field, value, "a count must be a whole number")
    return int(number)
