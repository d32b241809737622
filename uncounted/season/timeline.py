"""Putting the values of a label in order of time, whether they are dates, years or words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from estimators import InputError
from estimators.checks import Description
from uncounted.reading.table import cells, time_order

_YEAR = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)")
_WORDS_FOR_FIRST = ("before", "pre", "baseline", "start")
# With a leap year's days, 31 December never reaches the next year.
_DAYS_A_YEAR = 366


@dataclass(frozen=True)
class Timeline:
    """A number for each value that grows with time, and whether those numbers are years."""

    positions: dict[str, float]
    in_years: bool


def of_label(label: str, values: Sequence[str]) -> Timeline:
    distinct = list(dict.fromkeys(values))
    return (
        _of_dates(label, distinct)
        or _of_years(distinct)
        or _of_numbers(label, distinct)
        or _of_words(distinct)
    )


def _of_dates(label: str, values: Sequence[str]) -> Timeline | None:
    if not all(map(cells.is_date, values)):
        return None
    dates = next(iter(time_order.as_dates(values)), None)
    if dates is None:
        return None
    if len(time_order.date_orders(values)) > 1:
        rule = "its dates could be day first or month first. Write them as 2024-06-30"
        raise InputError("change", Description(f"“{label}”"), rule)
    years = [date.year + (date.timetuple().tm_yday - 1) / _DAYS_A_YEAR for date in dates]
    return Timeline(dict(zip(values, years, strict=True)), in_years=True)


def _of_years(values: Sequence[str]) -> Timeline | None:
    """For such as "Autumn 2024", if no two values share a year."""
    years = {value: float(match[0]) for value in values if (match := _YEAR.search(value))}
    all_differ = len(set(years.values())) == len(set(map(cells.key, values)))
    return Timeline(years, in_years=True) if len(years) == len(values) and all_differ else None


def _of_numbers(label: str, values: Sequence[str]) -> Timeline | None:
    numbers = {}
    for value in values:
        number = cells.rough_number(value, None)
        if number is None:
            return None
        numbers[value] = number
    return Timeline(numbers, in_years="year" in label.lower())


def _of_words(values: Sequence[str]) -> Timeline:
    """In the file's order, except that such as "before" comes first."""
    keys = dict.fromkeys(map(cells.key, values))
    in_order = sorted(keys, key=lambda key: not key.startswith(_WORDS_FOR_FIRST))
    return Timeline({value: in_order.index(cells.key(value)) for value in values}, in_years=False)
