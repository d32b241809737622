"""A log with a row for each capture: its occasion, and the tag or web address."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from estimators import Note
from uncounted.kinds.histories import CAPTURES, Captures
from uncounted.reading.doubts import ASK, DISFAVOURED, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _log_occasions, _occasions, _row_groups, histories
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.limits import Cell, FileError, Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, chronology, clock, time_order, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.hints import CERTAIN, LIKELY, POSSIBLE
from uncounted.reading.table.table import Table

_NO_TAG = re.compile(
    r"(tag )?lost|no (tag|id)|not tagged|new|escaped|\?"
    "|un(read|readable|known|tagged|marked|k|id|identified)"
)
_ROUNDED = re.compile(r"\d([.,]\d+)?[eE]\+\d+|[1-9]\d{2,}0{9,}|\d(\.\d+)?e\d\d")
_LOOKALIKES = str.maketrans("oil", "011", " -_./")


# A column with no known heading could be tags if it has more values than this.
_MOST_CODES = 8
# Such a column could be the occasion if it has so many rows for each value. Only a few are tried.
_ROWS_PER_OCCASION = 3
_MOST_GUESSED_OCCASIONS = 3
# Tags are compared within so many columns of labels, which bounds the time taken.
_MOST_LABELS = 4
# In more rows than this, ids that count 1, 2, 3 do not do so by luck.
_FEW_ROWS = 6
# A log has a tag on at least the first share of its rows, and a new one on at least the second.
_SHARE_TAGGED = 0.7
_SHARE_DIFFERENT = 0.2
# With more than this share of the tags rounded, the whole file is refused.
_SHARE_ROUNDED = 0.2
# A spreadsheet keeps 15 digits, so a number from here on has lost some.
_SMALLEST_ROUNDED = 1e15
# An odd name for an occasion is a slip if it is on no more rows than this.
_MOST_SLIPS = 2
# A column is of times of day, or of months or the like, if this share of its cells are.
_SHARE_OF_TIMES = 0.8
# How many sets of similar tags a note names.
_MOST_NAMED = 10


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each column that could be the tags, with the likeliest occasion."""
    occasions = time_order.candidates(table, row_per_animal=True)
    named_tags = [
        column for column in table.candidates_for("animal") if column.tally and not column.yes_or_no
    ]
    possible_tags = named_tags or list(filter(_could_be_tags, table.columns))
    for occasion in occasions[:1] or _other_occasions(table, named_tags):
        for tags in possible_tags:
            times = _time_columns(table, occasion)[:1]
            if tags is occasion or tags in times:
                continue
            proposal = Proposal().with_role([occasion], "occasion")
            if not (named_tags or tags.numeric) and _once_an_occasion(tags, occasion):
                # The cells behave as tags do, which is enough not to ask.
                proposal = proposal.with_role([tags], "animal").with_doubts(Doubt(DISFAVOURED))
            else:
                proposal = proposal.with_hinted_role(tags, "animal")
            if not (occasions or _is_plainly_the_occasion(table, occasion, tags)):
                proposal = proposal.with_hinted_role(occasion, "occasion")
            proposal = proposal.with_role(times, "time")
            lost = [
                column
                for column in table.candidates_for("lost")
                if column.yes_or_no or column.given
            ]
            yield proposal.with_role(lost[:1], "lost").with_doubts(*_doubts(table, tags, occasion))


def _names_periods(column: Column) -> bool:
    """Whether its heading or its cells say that it holds years, seasons, months or weekdays."""
    if column.given or column.before_and_after:
        return False
    named = column.share(lambda cell: chronology.is_calendar_name(cells.text(cell)))
    return column.topic == "period" or named >= _SHARE_OF_TIMES


def _has_few_values(column: Column) -> bool:
    """Whether a column that nothing calls the occasion has few enough values to be it."""
    could_be = column.unknown or column.topic in ("place", "period")
    return could_be and column.distinct <= column.filled / _ROWS_PER_OCCASION


def _is_plainly_the_occasion(table: Table, occasion: Column, tags: Column) -> bool:
    """Whether it is called the survey, or is all that tells the time in a table of tags."""
    if occasion.heading.words == ("survey",):
        return True
    periods = [column for column in table.columns if column.distinct > 1 and _names_periods(column)]
    return periods == [occasion] and tags.suggests("animal", POSSIBLE)


def _time_columns(table: Table, occasion: Column) -> list[Column]:
    """The columns that could give the time of day, beside an occasion that is only a date."""
    if not occasion.holds_dates or occasion.share(lambda cell: clock.split(cell)[1] is not None):
        return []
    return table.given_as("time") or [
        column
        for column in table.columns
        if not column.given and not column.suggests("effort")
        if column.heading.has("time", "hour", "clock") or (column.unknown and not column.numeric)
        if column.share(lambda cell: clock.hours(cell) is not None) >= _SHARE_OF_TIMES
    ]


def _could_be_tags(column: Column) -> bool:
    """Whether a column with no known heading has enough different values to be tags."""
    varied = column.unknown and column.distinct > _MOST_CODES
    return varied and (not column.numeric or column.whole_numbers)


def _once_an_occasion(tags: Column, occasion: Column) -> bool:
    """Whether no tag is there twice on one occasion."""
    return len(set(zip(tags.keys, occasion.keys, strict=True))) == len(tags.cells)


def _other_occasions(table: Table, tags: Sequence[Column]) -> list[Column]:
    """Columns with a few values, across which the tags recur."""
    return [
        column
        for column in table.columns
        if (_names_periods(column) or _has_few_values(column))
        and column.distinct > 1
        and any(
            other.distinct < len(set(zip(other.keys, column.keys, strict=True))) for other in tags
        )
    ][:_MOST_GUESSED_OCCASIONS]


def caught_again(table: Table, tags: Column, occasion: Column) -> bool:
    """Whether tags recur on other occasions at one place."""
    places = [
        column.keys
        for column in table.with_topic("period", "species")[:_MOST_LABELS]
        if column is not occasion
    ]
    if occasion.implies_removal:
        places += [column.keys for column in table.with_topic("place")[:_MOST_LABELS]]
    captures = {row for row in zip(tags.keys, occasion.keys, *places, strict=True) if row[0]}
    animals = {(tag, *place) for tag, _, *place in captures}
    return len(animals) < len(captures) and not _only_numbers_the_catch(tags)


def _only_numbers_the_catch(tags: Column) -> bool:
    """Whether the ids only count 1, 2, 3 afresh on each occasion."""
    if not tags.numeric or len(tags.cells) <= _FEW_ROWS or tags.serial:
        return False
    return all(after in (1, before + 1) for before, after in pairwise(tags.numbers))


def _doubts(table: Table, tags: Column, occasion: Column) -> Iterator[Doubt]:
    """Evidence that the column is not of tags: none recurs, many are blank, or rows have counts."""
    says_tag = tags.suggests("animal", CERTAIN)
    if not caught_again(table, tags, occasion):
        reason = f"nothing in {tags} turns up on a second occasion"
        if not says_tag:
            yield Doubt(RULED_OUT, reason, [tags])
        elif occasion.implies_removal:
            yield Doubt(ASK, reason, [tags])
        yield Doubt(DISFAVOURED)
    if tags.filled < _SHARE_TAGGED * len(tags.cells):
        yield Doubt(UNLIKELY, f"many rows have no tag in {tags}", [tags])
    if says_tag:
        return
    for column in table.candidates_for("caught", weakest_hint=LIKELY):
        if column.whole_numbers and not column.binary and column not in (tags, occasion):
            yield Doubt(UNLIKELY, f"it makes no use of the numbers in {column}", [column])


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    """Evidence that a column with few values, repeated within occasions, is not of tags."""
    repeats = any(note.code == "repeats-in-occasion" for survey in surveys for note in survey.notes)
    tags = reading.required_column("animal")
    if repeats and not tags.suggests("animal") and tags.distinct < _SHARE_DIFFERENT * tags.filled:
        yield Doubt(ASK, f"{tags} has too few different values to be tags", [tags])


def _find(reading: Reading) -> SurveysToRead:
    """A survey for each group of rows. A file with many rounded tags is refused whole."""
    tags = reading.required_column("animal")
    if tags.share(_is_rounded) > _SHARE_ROUNDED:
        row = next(row for row in reading.table.rows if _is_rounded(row.cells[tags.index]))
        raise FileError(str(_rounded_tag_error(reading, row, tags)))
    return _row_groups.each_group(reading, _read)


def _is_rounded(cell: Cell) -> bool:
    """Whether a tag is a long number whose last digits a spreadsheet has dropped."""
    if isinstance(cell, str):
        return bool(_ROUNDED.fullmatch(cell))
    return cell >= _SMALLEST_ROUNDED or _is_rounded(cells.text(cell))


def _rounded_tag_error(reading: Reading, row: Row, tags: Column) -> RowError:
    rule = (
        "that is a long tag that a spreadsheet has rounded, so different animals look alike. Go "
        "back to the original file, and import that column as text"
    )
    return reading.cell_error(row, tags, rule)


def _read(survey: Survey) -> None:
    """Turn the survey's captures into a history for each animal."""
    reading = survey.reading
    tags = reading.required_column("animal")
    occasion = reading.required_column("occasion")
    deaths = reading.column("lost")
    first_rows = tags.first_rows(survey.rows)
    for row in sorted(first_rows.values(), key=lambda row: row.number):
        _check_tag(reading, row, tags)

    numbers: dict[str, int] = {}
    animal_of = {cell: numbers.setdefault(cells.key(cell), len(numbers)) for cell in first_rows}
    for row in occasion.first_rows(survey.rows).values():
        _check_occasion(reading, row, occasion)
    animals = [animal_of[row.cells[tags.index]] for row in survey.rows]
    occasion_of_row = _log_occasions.numbered(survey, occasion, animals)
    captures = set(zip(animals, occasion_of_row, strict=True))
    if repeats := len(survey.rows) - len(captures):
        text = (
            f"Of the rows, {repeats:,} repeat a tag within one occasion. Each tag was counted "
            "once an occasion."
        )
        survey.notes.append(Note("repeats-in-occasion", text))
    survey.notes += _near_tags(list(first_rows))

    # Each history is one animal's, and -1 marks one that was lost on its last capture.
    counts = np.ones(len(numbers))
    if deaths:
        lost = [row for row in survey.rows if cells.tick(row.cells[deaths.index])]
        counts[[animal_of[row.cells[tags.index]] for row in lost]] = -1
    occasions = max(occasion_of_row) + 1
    histories.check_occasions(survey, occasions)
    seen = np.zeros((len(numbers), occasions), dtype=bool)
    seen[tuple(np.array(list(captures)).T)] = True
    survey.counts = Captures(seen, counts)


def _check_tag(reading: Reading, row: Row, tags: Column) -> None:
    """Refuse a cell that does not name one animal."""
    cell = row.cells[tags.index]
    if cells.is_broken(cell):
        raise reading.cell_error(row, tags, cells.remedy(cell))
    if cells.is_blank(cell):
        raise reading.cell_error(row, tags, "every capture needs its tag")
    if _is_rounded(cell):
        raise _rounded_tag_error(reading, row, tags)
    if _NO_TAG.fullmatch(cells.key(cell)):
        rule = "that is not a tag, and would count as one animal. Remove the row"
        raise reading.cell_error(row, tags, rule)


def _check_occasion(reading: Reading, row: Row, column: Column) -> None:
    """Refuse an occasion that is not written as the others are."""
    _occasions.check_cell(reading, row, column)
    cell = row.cells[column.index]
    if column.numbers_occasions:
        if time_order.number(cell) is None and not _is_a_name(cell, column):
            raise reading.cell_error(row, column, "the other occasions are numbered")
    elif column.holds_dates and not cells.is_date(cell) and not _is_a_name(cell, column):
        raise reading.cell_error(row, column, "the others are dates")


def _is_a_name(cell: Cell, column: Column) -> bool:
    """Whether an occasion has a name of its own, such as "Marking", and is not a slip."""
    known = vocabulary.MARK | vocabulary.RECAPTURE | vocabulary.FIRST | vocabulary.LATER
    return cells.key(cell) in known or (
        column.tally[cell] > _MOST_SLIPS and cells.text(cell)[:1].isalnum()
    )


def _near_tags(written: Sequence[Cell]) -> Iterator[Note]:
    """A note on tags that differ only by zeros, punctuation, or letters that look like digits."""
    by_likeness: dict[str, dict[str, str]] = defaultdict(dict)
    for cell in reversed(written):
        key = cells.key(cell)
        if "://" not in key:
            likeness = re.sub(r"(?<!\d)0+(?=\d)", "", key.translate(_LOOKALIKES))
            by_likeness[likeness][key] = cells.text(cell)
    sets = [
        " and ".join(f"“{tag[:30]}”" for tag in tags.values())
        for tags in by_likeness.values()
        if len(tags) > 1
    ]
    if sets:
        more = f", and {len(sets) - _MOST_NAMED:,} more" if len(sets) > _MOST_NAMED else ""
        yield Note(
            "near-tags",
            f"These tags are nearly the same, and were counted as different animals: "
            f"{'; '.join(sets[:_MOST_NAMED])}{more}. If they are slips, the estimate is too high.",
        )


LAYOUT = Layout(
    key="log",
    name="A log of tags or addresses, a row a capture",
    kind=CAPTURES,
    row="capture",
    required_roles=("occasion", "animal"),
    optional_roles=("lost", "time"),
    noted_if_unused=("lost",),
    typical_columns=("animal",),
    requirement="a column for the occasion, and one for a tag that turns up again",
    template="Occasion,Tag\n"
    + "".join(
        f"{night + 1},{tag}\n"
        for night in range(3)
        for tag, history in histories.EXAMPLE.items()
        if history[night] == "1"
    ),
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find, review=_review)
