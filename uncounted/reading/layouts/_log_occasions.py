"""The occasions of a log of captures: which rows share one, their order, and their names."""

import datetime
from collections.abc import Sequence
from itertools import groupby, pairwise

from estimators import Note
from uncounted.kinds.history_text import MOST_OCCASIONS
from uncounted.reading import occasion_names
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, chronology, clock, time_order
from uncounted.reading.table.columns import Column

_YEARS = Note(
    "years-apart",
    "The occasions are years. Unless animals are allowed to come and go (the method jolly-seber), "
    "the total is nearer all that passed through than those there at one time.",
)
# A remark names so many of the numbers that no row has.
_MOST_GAPS_NAMED = 6


def numbered(survey: Survey, column: Column, animals: Sequence[int]) -> list[int]:
    """Each row's occasion, counted from 0 in order of time. It also names the survey's occasions.

    `animals` says which animal each row is.
    """
    written = _written_occasions(survey, column)
    index_of_key: dict[str, int] = {}
    index_of = {
        name: index_of_key.setdefault(time_order.key(name), len(index_of_key))
        for name in dict.fromkeys(written)
    }
    spelling_of = {index: name for name, index in reversed(index_of.items())}
    first_spellings = [spelling_of[index] for index in range(len(spelling_of))]
    occasions = [index_of[name] for name in written]
    if len(first_spellings) > MOST_OCCASIONS:
        # The survey is about to be refused, so its order is not worth the time.
        return occasions

    order, is_sure = _chronology(first_spellings, occasions, animals)
    in_order = [first_spellings[index] for index in order]
    survey.occasions = occasion_names.of(in_order, column.heading)
    _say_what_was_understood(survey, column, in_order, is_sure=is_sure)
    place = {occasion: index for index, occasion in enumerate(order)}
    return [place[occasion] for occasion in occasions]


def _written_occasions(survey: Survey, column: Column) -> list[str]:
    """What each row's occasion is called: its cell, or else the day or the night of its time."""
    as_written = [row.cells[column.index] for row in survey.rows]
    text_of = {cell: cells.text(cell) for cell in set(as_written)}
    texts = [text_of[cell] for cell in as_written]
    if not column.holds_dates:
        return texts
    parts = {text: clock.split(text) for text in text_of.values()}
    days = [parts[text][0] for text in texts]
    if time_column := survey.reading.column("time"):
        hours_of = {cell: clock.hours(cell) for cell in time_column.first_rows(survey.rows)}
        times = [hours_of[row.cells[time_column.index]] for row in survey.rows]
    else:
        times = [parts[text][1] for text in texts]

    # Times that many rows share are those of rounds of the traps, and not of single captures.
    times_are_rounds = not time_column and 2 * column.distinct <= column.filled
    nights = _nights(days, times)
    if nights and time_column and _are_dated_by_evening(column, days, times, nights):
        remark = "Each date was taken as that of a whole night, with its hours after midnight."
        survey.reading.remarks.append(remark)
        return days
    if nights and (len(set(nights)) > 1 or not times_are_rounds):
        remark = "The work goes on past midnight, so each night is one occasion, under its evening."
        survey.reading.remarks.append(remark)
        return nights
    if times_are_rounds:
        return texts
    if len(set(days)) < len(parts):
        survey.reading.remarks.append("Captures on the same day were taken as one occasion.")
    return days


def _nights(days: Sequence[str], times: Sequence[float | None]) -> list[str] | None:
    """Each row's night, named by the day on which it began. None if the work is not at night."""
    end = clock.end_of_night(times)
    if end is None:
        return None
    distinct = list(dict.fromkeys(days))
    readings = list(time_order.as_dates(distinct))
    if not readings:
        return None
    # Where day and month could swap, the nights of one survey are the dates closer together.
    dates = min(readings, key=lambda dates: max(dates) - min(dates))
    if not any(map(cells.has_year, distinct)) and {1, 12} <= {date.month for date in dates}:
        dates = [date.replace(year=date.year - 1) if date.month == 12 else date for date in dates]
    day_on = dict(zip(dates, distinct, strict=True))
    evening_before = {
        day: day_on.get(date - datetime.timedelta(days=1), f"{occasion_names.NIGHT_BEFORE} {day}")
        for day, date in zip(distinct, dates, strict=True)
        if date > datetime.datetime.min
    }
    return [
        evening_before.get(day, day) if time is not None and time < end else day
        for day, time in zip(days, times, strict=True)
    ]


def _are_dated_by_evening(
    column: Column, days: Sequence[str], times: Sequence[float | None], nights: Sequence[str]
) -> bool:
    """Whether the crew kept the evening's date after midnight, as many field sheets do.

    Moving the small hours back a day would then make more occasions, and not fewer. If it makes as
    many, the sign is a date whose rows run from evening to morning.
    """
    extra_occasions = len(set(nights)) - len(set(days))
    if column.heading.has("night") or extra_occasions > 0:
        return True
    if extra_occasions < 0:
        return False
    timed = [(day, time >= 12) for day, time in zip(days, times, strict=True) if time is not None]
    turns = [
        was_evening
        for (day, was_evening), (next_day, is_evening) in pairwise(timed)
        if day == next_day and was_evening != is_evening
    ]
    return 2 * sum(turns) > len(turns)


def _chronology(
    names: Sequence[str], occasions: Sequence[int], animals: Sequence[int]
) -> chronology.Chronology:
    """The order of the `names`, given each row's index into them, and its animal."""
    numbers = list(map(time_order.number, names))
    if None not in numbers:
        order = sorted(range(len(names)), key=lambda index: numbers[index] or 0)
        return chronology.Chronology(tuple(order), is_sure=True)
    blocks = [occasion for occasion, _ in groupby(occasions)]
    in_blocks = len(blocks) == len(names)
    successions = chronology.Successions(pairwise(blocks) if in_blocks else ())
    if not in_blocks:
        last_seen: dict[int, int] = {}
        for animal, occasion in zip(animals, occasions, strict=True):
            if last_seen.get(animal, occasion) != occasion:
                successions[last_seen[animal], occasion] += 1
            last_seen[animal] = occasion
    return chronology.of(_as_times(names), successions, in_blocks=in_blocks)


def _as_times(names: Sequence[str]) -> Sequence[str]:
    """The names with "night before" written as a time, earlier than that day's own night."""
    prefix = f"{occasion_names.NIGHT_BEFORE} "
    if not any(name.startswith(prefix) for name in names):
        return names
    return [
        f"{name.removeprefix(prefix)} 00:00" if name.startswith(prefix) else f"{name} 23:59"
        for name in names
    ]


def _say_what_was_understood(
    survey: Survey, column: Column, names: Sequence[str], *, is_sure: bool
) -> None:
    """Add the notes and remarks on occasions with these names, which are in order."""
    remarks = survey.reading.remarks
    if not is_sure:
        text = (
            f"The order of the occasions is a guess: {occasion_names.listed(names)}. It bears on "
            "trap response and on animals that come and go. Number them, or give full dates."
        )
        survey.notes.append(Note(occasion_names.ORDER_GUESSED, text))
    elif survey.occasions:
        remarks.append(f"The occasions, in order: {occasion_names.listed(survey.occasions)}.")
    if column.years:
        survey.notes.append(_YEARS)
    numbers = [number for number in map(time_order.number, names) if number is not None]
    skipped = [
        str(before + 1) if after == before + 2 else f"{before + 1} to {after - 1}"
        for before, after in pairwise(numbers)
        if after > before + 1
    ]
    if skipped and len(numbers) == len(names):
        remarks.append(
            f"No row has {column} {occasion_names.listed(skipped, _MOST_GAPS_NAMED)}, so that is "
            "not counted as an occasion."
        )
