"""The order in time of occasions that are named by dates, months, weekdays, seasons or words.

A name with no year comes round again, so March to August could as well be June to next May. Each
order that the names allow is set against the order of the rows, and then the shortest is taken.
"""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from uncounted.reading.table import cells, time_order

# Indices into the occasions' names, earliest first.
Order = tuple[int, ...]
# How often the rows have the first of two occasions just before the second.
Successions = Counter[tuple[int, int]]

_DAYS_IN_A_YEAR = 366
_MONTHS = "january february march april may june july august september october november december"
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_SHORTEST_ABBREVIATION = 3


def _days_of(names: str, step: float) -> dict[str, float]:
    """For each name and each way to cut it short, the day of the cycle on which it starts."""
    return {
        name[:length]: index * step
        for index, name in enumerate(names.split())
        for length in range(_SHORTEST_ABBREVIATION, len(name) + 1)
    }


_MONTH_STARTS = _days_of(_MONTHS, _DAYS_IN_A_YEAR / 12)
_WEEKDAY_STARTS = _days_of(_WEEKDAYS, 1) | {"weds": 2}
_SEASON_STARTS = _days_of("spring summer autumn winter", _DAYS_IN_A_YEAR / 4)
_SEASON_STARTS["fall"] = _SEASON_STARTS["autumn"]
# Each cycle's names, and its length in days.
_CYCLES = (
    (_MONTH_STARTS, _DAYS_IN_A_YEAR),
    (_WEEKDAY_STARTS, 7),
    (_SEASON_STARTS, _DAYS_IN_A_YEAR),
)
# "Spring 2024", "2024 spring", or a spreadsheet's "Mar-24".
_NAME_THEN_YEAR = re.compile(r"(?P<name>[a-z]+)(?:[ ,./-]*(?=\d{4})| ?['’-])(?P<year>\d\d|\d{4})")
_YEAR_THEN_NAME = re.compile(r"(?P<year>\d{4})[ ,./-]*(?P<name>[a-z]+)")
_NUMBERED_NAME = re.compile(r"(\D*)(\d{1,9})(\D*)")

# An order is clearly the shortest if it takes no more than this share of the next one's time.
_CLEARLY_SHORTER = 0.6
# Fewer successions than this can fit a wrong order by luck, in rows that are not sorted by time.
_FEWEST_SUCCESSIONS = 5


class Chronology(NamedTuple):
    """The likeliest order, and whether the names and the rows leave no real doubt of it."""

    order: Order
    is_sure: bool


def is_calendar_name(name: str) -> bool:
    """Whether it is a month, a weekday or a season, with or without a year."""
    key = cells.key(name)
    if dated := _name_and_year(key):
        key = dated["name"]
    return any(key in starts for starts, _ in _CYCLES)


def of(names: Sequence[str], successions: Successions, *, in_blocks: bool) -> Chronology:
    """The order of occasions whose `names` are listed as they first turn up in the rows.

    The rows are `in_blocks` if those of each occasion stand together.
    """
    spans = possible_orders(names)
    if not spans:
        order, is_sure = _from_rows_alone(len(names), successions)
        lettered = all(len(name.split()[-1]) == 1 for name in names)
        sorted_by_name = len(names) > 2 and order == alphabetical(names) and not lettered
        return Chronology(order, is_sure and not sorted_by_name)
    shortest = _shortest(spans)
    fitting = {order: span for order, span in spans.items() if _fits(order, successions)}
    if not fitting:
        newest_first = {
            order: span for order, span in spans.items() if _fits(order[::-1], successions)
        }
        return _shortest(newest_first or spans)
    by_rows = _shortest(fitting)
    if by_rows.order == shortest.order:
        return Chronology(by_rows.order, by_rows.is_sure or shortest.is_sure)
    if len(names) > 2 and _fits(alphabetical(names), successions):
        # A spreadsheet sorts months by their letters, so these rows may say nothing of time.
        return Chronology(shortest.order, is_sure=False)
    well_attested = in_blocks or successions.total() >= _FEWEST_SUCCESSIONS
    return Chronology(by_rows.order, by_rows.is_sure and well_attested)


def alphabetical(names: Sequence[str]) -> Order:
    return tuple(sorted(range(len(names)), key=lambda index: names[index].casefold()))


def possible_orders(names: Sequence[str]) -> dict[Order, float]:
    """Each order that the names allow, with the time from its first to its last."""
    spans: dict[Order, float] = {}
    for times in _timelines(names):
        order = tuple(sorted(range(len(times)), key=times.__getitem__))
        span = max(times) - min(times)
        spans[order] = min(span, spans.get(order, span))
    return spans


def _timelines(names: Sequence[str]) -> Iterator[list[float]]:
    """Each way to give every name a time."""
    keys = list(map(cells.key, names))
    for starts, length in _CYCLES:
        if all(key in starts for key in keys):
            yield from _from_each_start([starts[key] for key in keys], length)
            return
    timelines = list(_with_years(keys)) or list(_as_dates(names)) or list(_as_numbers(keys))
    yield from timelines


def _from_each_start(days: Sequence[float], cycle: float) -> Iterator[list[float]]:
    """The days of a cycle, counted from each of them in turn."""
    for start in sorted(set(days)):
        yield [(day - start) % cycle for day in days]


def _name_and_year(key: str) -> re.Match[str] | None:
    return _NAME_THEN_YEAR.fullmatch(key) or _YEAR_THEN_NAME.fullmatch(key)


def _with_years(keys: Sequence[str]) -> Iterator[list[float]]:
    """The times of months or seasons that have years. A year's winter may begin it or end it."""
    matches = list(filter(None, map(_name_and_year, keys)))
    if len(matches) < len(keys):
        return
    early_winter = _SEASON_STARTS | dict.fromkeys(_days_of("winter", 0), -_DAYS_IN_A_YEAR / 4)
    for starts in (_MONTH_STARTS, _SEASON_STARTS, early_winter):
        if all(match["name"] in starts for match in matches):
            yield [
                int(match["year"]) * _DAYS_IN_A_YEAR + starts[match["name"]] for match in matches
            ]


def _as_dates(names: Sequence[str]) -> Iterator[list[float]]:
    """The times of dates, in days: day first and month first, and from each start if no year."""
    if not all(cells.is_date(name) or name[:4].isdecimal() for name in names):
        return
    for dates in time_order.as_dates(names):
        days = [(date - datetime.datetime.min) / datetime.timedelta(days=1) for date in dates]
        if any(map(cells.has_year, names)):
            yield days
        else:
            yield from _from_each_start(days, _DAYS_IN_A_YEAR)


def _as_numbers(keys: Sequence[str]) -> Iterator[list[float]]:
    """The numbers in names that differ by nothing else, such as "Cruise 9" and "Cruise 10"."""
    matches = list(filter(None, map(_NUMBERED_NAME.fullmatch, keys)))
    if len(matches) == len(keys) and len({(match[1], match[3]) for match in matches}) == 1:
        yield [float(match[2]) for match in matches]


def _shortest(spans: dict[Order, float]) -> Chronology:
    first, *others = sorted(spans, key=spans.__getitem__)
    return Chronology(first, not others or spans[first] <= _CLEARLY_SHORTER * spans[others[0]])


def _fits(order: Order, successions: Successions) -> bool:
    place = {occasion: index for index, occasion in enumerate(order)}
    return all(place[earlier] < place[later] for earlier, later in successions)


def _from_rows_alone(occasions: int, successions: Successions) -> Chronology:
    """The order that the successions imply. Where they leave a choice, that of first appearance."""
    sorter = TopologicalSorter[int](dict.fromkeys(range(occasions), ()))
    for earlier, later in successions:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return Chronology(tuple(range(occasions)), is_sure=False)
    order: list[int] = []
    ready: list[int] = []
    is_sure = True
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()])
        is_sure &= len(ready) == 1
        order.append(ready.pop(0))
        sorter.done(order[-1])
    return Chronology(tuple(order), is_sure)
