"""Times of day, and whether they show work that goes on through the night."""

import re
from collections.abc import Iterable
from itertools import pairwise

from uncounted.reading.limits import Cell
from uncounted.reading.table import cells

_HALF_DAY = r"(?::\d\d(?:\.\d+)?)? ?(?:(?P<half>[ap])\.?m\b\.?)?"
_AFTER_A_DATE = re.compile(rf"(?i)[ T,]+(?P<hour>\d{{1,2}}):(?P<minute>\d\d){_HALF_DAY}.*")
_ALONE = re.compile(rf"(?i)(?P<hour>\d{{1,2}})[:h]?(?P<minute>\d\d){_HALF_DAY}")

# In hours. Work is at night if there is a capture between these two...
_DEAD_OF_NIGHT = (23, 4)
# ...and its longest pause is at least this long, with its middle in the daytime.
_SHORTEST_REST = 5
_DAYTIME = (7, 19)


def split(cell: Cell) -> tuple[str, float | None]:
    """A date without its time, and that time in hours. None if it has none."""
    text = cells.text(cell)
    match = _AFTER_A_DATE.search(text)
    return (text[: match.start()], _hours(match)) if match else (text, None)


def hours(cell: Cell) -> float | None:
    """A time of day such as 22:40, 10:40 pm or 2240, in hours. None if it is not one."""
    text = cells.text(cell)
    # A spreadsheet drops the zeros in front of 0015.
    match = _ALONE.fullmatch(text.zfill(4) if text.isdecimal() else text)
    return _hours(match) if match else None


def _hours(match: re.Match[str]) -> float | None:
    hour = int(match["hour"])
    minute = int(match["minute"])
    if hour >= 24 or minute >= 60:
        return None
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    return hour + minute / 60


def end_of_night(times: Iterable[float | None]) -> float | None:
    """The hour that parts one night's work from the next. None unless work crosses midnight."""
    # Exactly midnight is how programs write a date that has no time.
    known = sorted({time for time in times if time})
    late, early = _DEAD_OF_NIGHT
    if len(known) < 2 or (known[0] > early and known[-1] < late):
        return None
    stop, start = max(pairwise(known), key=lambda pause: pause[1] - pause[0])
    pause_at_midnight = known[0] + 24 - known[-1]
    middle = (stop + start) / 2
    rests_by_day = _DAYTIME[0] <= middle <= _DAYTIME[1]
    return (
        middle if rests_by_day and start - stop > max(pause_at_midnight, _SHORTEST_REST) else None
    )
