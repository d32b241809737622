"""A log with a row for each capture: its occasion, and the tag or web address."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from estimators import Note
from uncounted.kinds.histories import CAPTURES, Captures
from uncounted.reading.doubts import ASK, PREFER, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _occasions, _row_groups, histories
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.limits import Cell, FileError, Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

_NO_TAG = re.compile(
    r"(tag )?lost|no (tag|id)|not tagged|new|escaped|\?"
    "|un(read|readable|known|tagged|marked|k|id|identified)"
)
_ROUNDED = re.compile(r"\d([.,]\d+)?[eE]\+\d+|[1-9]\d{2,}0{9,}|\d(\.\d+)?e\d\d")
_CLOCK = re.compile(r"[ T]+\d{1,2}:\d\d.*")
_LOOKALIKES = str.maketrans("oil", "011", " -_./")


def _propose(table: Table) -> Iterator[Proposal]:
    dated = time_order.candidates(table, row_per_animal=True)
    named = [each for each in table.candidates_for("animal") if each.tally and not each.yes_or_no]
    guessed = [each for each in table.columns if each.unknown and each.distinct > 8]
    for occasion in dated[:1] or _other_occasions(table, named):
        for tags in named or [each for each in guessed if not each.numeric or each.whole_numbers]:
            if tags is not occasion:
                proposal = (
                    Proposal().with_role([occasion], "occasion").with_hinted_role(tags, "animal")
                )
                if not (named or tags.numeric) and _once_an_occasion(tags, occasion):
                    proposal = Proposal({occasion: "occasion", tags: "animal"}, (Doubt(PREFER),))
                if not (dated or occasion.heading.words == ("survey",)):
                    proposal = proposal.with_hinted_role(occasion, "occasion")
                dead = [
                    each for each in table.candidates_for("lost") if each.yes_or_no or each.given
                ]
                yield proposal.with_role(dead[:1], "lost").with_doubts(
                    *_doubts(table, tags, occasion)
                )


def _once_an_occasion(tags: Column, occasion: Column) -> bool:
    return len(set(zip(tags.keys, occasion.keys, strict=True))) == len(tags.cells)


def _other_occasions(table: Table, tags: Sequence[Column]) -> list[Column]:
    """Columns with a few values, across which the tags recur."""
    return [
        column
        for column in table.columns
        if (column.unknown or column.topic in ("place", "period"))
        and 1 < column.distinct <= column.filled / 3
        and any(each.distinct < len(set(zip(each.keys, column.keys, strict=True))) for each in tags)
    ][:3]


def caught_again(table: Table, tags: Column, occasion: Column) -> bool:
    """Whether tags recur on other occasions at one place."""
    places = [
        each.keys for each in table.with_topic("period", "species")[:4] if each is not occasion
    ]
    if occasion.implies_removal:
        places += [each.keys for each in table.with_topic("place")[:4]]
    captures = {row for row in zip(tags.keys, occasion.keys, *places, strict=True) if row[0]}
    animals = {(tag, *place) for tag, _, *place in captures}
    return len(animals) < len(captures) and not _restarts(tags)


def _restarts(tags: Column) -> bool:
    """Whether the ids only count 1, 2, 3 afresh on each occasion."""
    steps = pairwise(tags.numbers) if tags.numeric and len(tags.cells) > 6 else [(0, 0)]
    return not tags.serial and all(after in (1, before + 1) for before, after in steps)


def _doubts(table: Table, tags: Column, occasion: Column) -> Iterator[Doubt]:
    said = tags.hints.get("animal") == 0
    if not caught_again(table, tags, occasion):
        reason = f"nothing in {tags} turns up on a second occasion"
        yield Doubt(ASK * occasion.implies_removal if said else RULED_OUT, reason, [tags])
        yield Doubt(PREFER)
    if tags.filled < 0.7 * len(tags.cells):
        yield Doubt(UNLIKELY, f"many rows have no tag in {tags}", [tags])
    for column in table.candidates_for("caught", max_doubt=0.5):
        if (
            column.whole_numbers
            and not column.binary
            and column not in (tags, occasion)
            and not said
        ):
            yield Doubt(UNLIKELY, f"it makes no use of the numbers in {column}", [column])


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    repeats = sum(
        any(note.code == "repeats-in-occasion" for note in each.notes) for each in surveys
    )
    tags = reading.required_column("animal")
    if repeats and tags.hints.get("animal", 1) > 0.5 and tags.distinct < 0.2 * tags.filled:
        yield Doubt(ASK, f"{tags} has too few different values to be tags", [tags])


def _find(reading: Reading) -> SurveysToRead:
    tags = reading.required_column("animal")
    if tags.share(_is_rounded) > 0.2:
        row = next(row for row in reading.table.rows if _is_rounded(row.cells[tags.index]))
        raise FileError(str(_rounded(reading, row, tags)))
    return _row_groups.each_group(reading, _read)


def _is_rounded(cell: Cell) -> bool:
    return (
        bool(_ROUNDED.fullmatch(cell))
        if isinstance(cell, str)
        else cell >= 1e15 or _is_rounded(cells.text(cell))
    )


def _rounded(reading: Reading, row: Row, tags: Column) -> RowError:
    rule = (
        "that is a long tag that a spreadsheet has rounded, so different animals look alike. Go "
        "back to the original file, and import that column as text"
    )
    return reading.cell_error(row, tags, rule)


def _read(survey: Survey) -> None:
    reading = survey.reading
    tags, occasion, dead = (
        reading.required_column("animal"),
        reading.required_column("occasion"),
        reading.column("lost"),
    )
    written = {row.cells[tags.index]: row for row in reversed(survey.rows)}
    for cell, row in sorted(written.items(), key=lambda pair: pair[1].number):
        if cells.is_broken(cell):
            raise reading.cell_error(row, tags, cells.remedy(cell))
        if cells.is_blank(cell):
            raise reading.cell_error(row, tags, "every capture needs its tag")
        if _is_rounded(cell):
            raise _rounded(reading, row, tags)
        if _NO_TAG.fullmatch(cells.key(cell)):
            rule = "that is not a tag, and would count as one animal. Remove the row"
            raise reading.cell_error(row, tags, rule)

    numbers: dict[str, int] = {}
    animals = {cell: numbers.setdefault(cells.key(cell), len(numbers)) for cell in written}
    when = _occasion_numbers(survey, occasion)
    captures = {
        (animals[row.cells[tags.index]], when[row.cells[occasion.index]]) for row in survey.rows
    }
    if again := len(survey.rows) - len(captures):
        survey.notes.append(
            Note(
                "repeats-in-occasion",
                f"Of the rows, {again:,} repeat a tag within one occasion. Each tag was counted "
                "once an occasion.",
            )
        )
    survey.notes += _near_tags(list(written))
    alike = np.ones(len(numbers))
    if dead:
        lost = [row for row in survey.rows if cells.tick(row.cells[dead.index])]
        alike[[animals[row.cells[tags.index]] for row in lost]] = -1
    histories.check_occasions(survey, many := max(when.values()) + 1)
    seen = np.zeros((len(numbers), many), dtype=bool)
    seen[tuple(np.array(list(captures)).T)] = True
    survey.counts = Captures(seen, alike)


def _occasion_numbers(survey: Survey, column: Column) -> dict[Cell, int]:
    """Each occasion as it was written, and its number from 0."""
    reading = survey.reading
    firsts = {row.cells[column.index]: row for row in reversed(survey.rows)}
    for cell, row in firsts.items():
        _occasions.check_cell(reading, row, column)
        odd = (
            time_order.number(cell) is None if column.numbers_occasions else not cells.is_date(cell)
        )
        if (
            odd
            and (column.numbers_occasions or column.holds_dates)
            and not _is_a_name(cell, column)
        ):
            rule = (
                "the other occasions are numbered"
                if column.numbers_occasions
                else "the others are dates"
            )
            raise reading.cell_error(row, column, rule)
    # A time for each capture would make each an occasion of its own.
    by_day = column.holds_dates and 2 * column.distinct > column.filled
    keys = {
        cell: _CLOCK.sub("", cells.text(cell)) if by_day else time_order.key(cell)
        for cell in firsts
    }
    if len(set(keys.values())) < len(keys) and by_day:
        reading.remarks.append("Captures on the same day were taken as one occasion.")
    distinct = sorted({keys[cell]: row for cell, row in firsts.items()}.values())
    # The order of the occasions changes no interval, and not the default estimate.
    with suppress(RowError):
        distinct = _occasions.in_order(reading, distinct, column)
    order = {keys[row.cells[column.index]]: at for at, row in enumerate(distinct)}
    return {cell: order[key] for cell, key in keys.items()}


def _is_a_name(cell: Cell, column: Column) -> bool:
    """Whether an occasion has a name of its own, such as "Marking", and is not a slip."""
    known = vocabulary.MARK | vocabulary.RECAPTURE | vocabulary.FIRST | vocabulary.LATER
    return cells.key(cell) in known or (column.tally[cell] > 2 and cells.text(cell)[:1].isalnum())


def _near_tags(written: Sequence[Cell]) -> Iterator[Note]:
    """Tags that differ only by zeros, punctuation, or letters that look like digits."""
    alike: dict[str, dict[str, str]] = defaultdict(dict)
    for cell in reversed(written):
        if "://" not in (key := cells.key(cell)):
            alike[re.sub(r"(?<!\d)0+(?=\d)", "", key.translate(_LOOKALIKES))][key] = cells.text(
                cell
            )
    pairs = [
        " and ".join(f"“{tag[:30]}”" for tag in each.values())
        for each in alike.values()
        if len(each) > 1
    ]
    if pairs:
        more = f", and {len(pairs) - 10:,} more" if len(pairs) > 10 else ""
        yield Note(
            "near-tags",
            f"These tags are nearly the same, and were counted as different animals: "
            f"{'; '.join(pairs[:10])}{more}. If they are slips, the estimate is too high.",
        )


LAYOUT = Layout(
    key="log",
    name="A log of tags or addresses, a row a capture",
    kind=CAPTURES,
    row="capture",
    required_roles=("occasion", "animal"),
    optional_roles=("lost",),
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
