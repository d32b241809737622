"""Capture histories: a row for each animal, or for each history with a count of those alike."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from estimators import InputError, Note, checks
from uncounted.kinds import lists
from uncounted.kinds.histories import CAPTURES, Captures
from uncounted.reading.doubts import ASK, NAMED_IN_A_DOUBT, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _history_counts, _numbered_columns, _row_groups
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.layouts._removal_evidence import MANY_ROWS
from uncounted.reading.limits import MOST_OCCASIONS, Cell, Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.table import Table

_HISTORIES = "110 100 011 010 101 001 100 111 010 001 110 100 001 011 010 101"
EXAMPLE = {f"A{number:02}": history for number, history in enumerate(_HISTORIES.split(), 1)}
# A spreadsheet keeps only this many digits of a number.
_KEPT_DIGITS = 15
_NOT_OCCASIONS = vocabulary.CREATURES | vocabulary.LOST | {"pregnant", "gravid", "alive"}


def _is_history(cell: Cell) -> bool:
    return not _spelled(cell).strip("01")


def _spelled(cell: Cell) -> str:
    return cells.text(cell).removeprefix("'").replace(" ", "")


def _propose(table: Table) -> Iterator[Proposal]:
    for marks in _blocks(table):
        proposal = Proposal().with_role(marks, "seen")
        tags = [each for each in table.candidates_for("animal") if each not in marks and each.tally]
        free = [each for each in table.columns if each not in marks]
        ids = [each for each in free if each.unique and (each.serial or not each.numeric)]
        tags = [each for each in tags if each.unique or each.hints["animal"] < 1] or [
            each for each in ids if each.unknown
        ]
        proposal = proposal.with_role(tags[:1], "animal")
        dead = [
            each
            for each in table.candidates_for("lost")
            if each.given or (each.yes_or_no and each in free)
        ]
        proposal = proposal.with_role(dead[:1], "lost").with_doubts(*_doubts(table, marks))
        yield from _history_counts.proposals(table, proposal, times_seen(marks))


def _blocks(table: Table) -> Iterator[list[Column]]:
    """The sets of columns that could hold the histories."""
    given = [each for each in table.columns if each.given == "seen"]
    free = [each for each in table.columns if not each.given]
    ticks = [each for each in free if each.yes_or_no or not each.tally]
    runs = [
        run
        for run in _numbered_columns.runs_of(free)
        if _share_of_ticks(run) >= 0.75
        and len(table.rows) > 1
        and run[0].topic not in ("measure", "class", "remark")
    ]
    loose = [each for each in ticks if each.heading.name and could_be_occasion(each)]
    if given:
        yield given + [each for run in runs for each in run if len(given[0].keys[0]) <= 1]
        return
    for column in free:
        long = column.share(lambda cell: len(_spelled(cell)) > 1) > 0.2
        if long and (column.share(_is_history) >= 0.8 or "seen" in column.hints):
            yield [column]
    numbered = [each for run in runs for each in run]
    block = sorted({*numbered, *loose}, key=lambda each: each.index)
    if len(block) > 1 and len(table.rows) > 1:
        yield block
    if len(block) > len(numbered) or len(runs) > 1:
        yield from runs


def _share_of_ticks(run: Sequence[Column]) -> float:
    ticks = sum(each.share(lambda cell: cells.tick(cell) is not None) * each.filled for each in run)
    return ticks / max(sum(each.filled for each in run), 1)


def could_be_occasion(column: Column) -> bool:
    heading = column.heading
    if cells.is_date(heading.name) or heading.symbol:
        return True
    about_animal = heading.has(_NOT_OCCASIONS) or column.topic in ("class", "measure", "species")
    counts = column.constant and column.hints.get("count") == 0
    return bool(column.tally) and not (
        about_animal
        or counts
        or column.topic in ("remark", "period")
        or (column.topic == "place" and len(heading.words) == 1)
    )


def times_seen(marks: Sequence[Column]) -> np.typing.NDArray[np.intp]:
    """How many times each row was seen."""
    if len(marks) == 1:
        return np.array([key.count("1") for key in marks[0].keys])
    ticks = [{key: bool(cells.tick(key)) for key in set(each.keys)} for each in marks]
    rows = [
        list(map(known.__getitem__, each.keys)) for known, each in zip(ticks, marks, strict=True)
    ]
    return np.asarray(np.sum(rows, axis=0))


def _doubts(table: Table, marks: Sequence[Column]) -> Iterator[Doubt]:
    names, rows = listed(marks, NAMED_IN_A_DOUBT), len(table.rows)
    if len(marks) == 1 and "seen" not in marks[0].hints:
        spelled = [_spelled(cell) for cell in list(marks[0].tally)[:300]]
        if not any(each.startswith("0") and len(each) > 1 for each in spelled):
            weight = ASK if marks[0].unknown and len(spelled) > 2 else RULED_OUT
            yield Doubt(weight, f"nothing says that {names} holds histories", marks)
    if 2 < len(marks) <= lists.MOST and are_lists(table, marks):
        yield Doubt(UNLIKELY, f"{names} seem to be lists, and not occasions", marks)
    sites = [each for each in table.with_topic("place") if each.unique and not each.given]
    sites = [each for each in sites if each.heading.number is None]
    if (
        sites
        and rows > 1
        and all(each.yes_or_no for each in table.candidates_for("animal", max_doubt=0.5))
    ):
        yield Doubt(RULED_OUT, f"each row is a different {sites[0]}, and not an animal", marks)
    if (
        rows < MANY_ROWS
        and marks[0].heading.has(vocabulary.PASS)
        and not table.candidates_for("animal")
    ):
        yield Doubt(ASK * bool(table.with_topic("place")), "the rows are more likely sites", marks)
    kinds = [each for each in table.with_topic("species") if each.unique and not each.given]
    if kinds and rows > 1:
        yield Doubt(RULED_OUT, f"each row is a different {kinds[0]}, and not an animal", marks)
    if len(marks) > 1 and (times_seen(marks) == 0).sum() > max(0.2 * rows, 1):
        yield Doubt(ASK + 1, f"many rows were never seen in {names}", marks)
    if len(marks) > 1 and _share_of_ticks(marks) < 0.9:
        yield Doubt(ASK + 1, f"{names} hold more than 0 and 1", marks)
    odd = [each for each in marks if each.heading.number is None and not cells.is_date(each.name)]
    if 0 < len(odd) < len(marks) - 1:
        yield Doubt(
            UNLIKELY,
            f"{listed(odd, NAMED_IN_A_DOUBT)} is not numbered like the other occasions",
            odd,
        )
    elif len(marks) > 1 and any(each.hints.get("occasion") == 0 for each in odd):
        yield Doubt(RULED_OUT, f"{names} are not occasions", marks)
    elif len(marks) > 1 and odd and not all(map(_names_an_occasion, odd)):
        of_animals = table.candidates_for("animal") or table.candidates_for("count", max_doubt=0)
        measured = any(each.numeric for each in table.with_topic("measure"))
        if measured or not of_animals:
            yield Doubt(ASK, f"nothing says that {names} are occasions", marks)


def are_lists(table: Table, marks: Sequence[Column]) -> bool:
    """Whether their headings name sources, or the rows are cases and they do not name times."""
    if 2 * sum(each.heading.has(vocabulary.SOURCE) for each in marks) >= len(marks):
        return True
    of_cases = any(each.heading.has(vocabulary.CASE) for each in table.columns if each not in marks)
    named = of_cases or any(each.heading.has(vocabulary.SOURCE) for each in marks)
    return named and not are_occasions(marks)


def are_occasions(marks: Sequence[Column]) -> bool:
    return all(
        each.heading.number is not None
        or cells.is_date(each.name)
        or (_names_an_occasion(each) and not each.heading.symbol)
        for each in marks
    )


def _names_an_occasion(column: Column) -> bool:
    heading = column.heading
    of_sampling = heading.has(
        vocabulary.MARK, vocabulary.RECAPTURE, vocabulary.CATCH, vocabulary.SIGHTED, "list"
    )
    return of_sampling or bool(heading.symbol) or heading.has(vocabulary.CALENDAR)


def _find(reading: Reading) -> SurveysToRead:
    counts = reading.columns("count")
    if len(counts) < 2:
        return _row_groups.each_group(reading, partial(_read, next(iter(counts), None)))
    key = _row_groups.free_label(reading, "group")
    each = [_row_groups.each_group(reading, partial(_read, c), **{key: c.name}) for c in counts]
    return (found for together in zip(*each, strict=True) for found in together)


def _read(count: Column | None, survey: Survey) -> None:
    reading, marks = survey.reading, _numbered_columns.by_number(survey.reading.columns("seen"))
    read = _strings if len(marks) == 1 else ticks
    seen = read(survey, marks)
    alike = np.ones(len(seen))
    if count:
        alike = np.array([_animals(reading, row, count) for row in survey.rows], dtype=float)
    if dead := reading.column("lost"):
        alike[[bool(cells.tick(row.cells[dead.index])) for row in survey.rows]] *= -1
    for tags in reading.columns("animal")[:1]:
        note_twins(survey, tags)
    if never := int(abs(alike)[~seen.any(axis=1)].sum()):
        text = f"{never:,} never seen on any occasion {'was' if never == 1 else 'were'} left out."
        survey.notes.append(Note("rows-left-out", text))
    check_occasions(survey, seen.shape[1])
    survey.counts = Captures(seen, alike)


def note_twins(survey: Survey, tags: Column) -> None:
    first: dict[str, Row] = {}
    for row in () if tags.unique else survey.rows:
        cell = row.cells[tags.index]
        if not cells.is_blank(cell) and first.setdefault(cells.key(cell), row) is not row:
            text = (
                f"“{cells.text(cell)[:30]}” is on rows {first[cells.key(cell)].number} and "
                f"{row.number}, which were counted as different animals."
            )
            survey.notes.append(Note("near-tags", text))
            return


def _animals(reading: Reading, row: Row, column: Column) -> float:
    """Negative, as in Program MARK, for animals lost on their last capture."""
    number = reading.number(row, column)
    if number is None and not _spelled(
        "".join(cells.text(row.cells[each.index]) for each in reading.columns("seen"))
    ).strip("0"):
        return 0
    try:
        checks.whole("count", number and abs(number), most=10**7)
    except InputError as error:
        raise reading.cell_error(row, column, error.rule) from None
    return number or 0


def ticks(survey: Survey, marks: Sequence[Column]) -> np.typing.NDArray[np.bool_]:
    # Where nobody wrote a 0 or a no, a blank is one.
    blank_is_no = not any(cells.tick(cell) is False for each in marks for cell in each.tally)
    seen = np.empty((len(survey.rows), len(marks)), dtype=bool)
    for at, column in enumerate(marks):
        known = {cell: cells.tick(cell) for cell in column.tally}
        blank = False if blank_is_no or not column.tally else None
        ticks = [known.get(row.cells[column.index], blank) for row in survey.rows]
        if None in ticks:
            row = survey.rows[ticks.index(None)]
            raise survey.reading.cell_error(row, column, "it must be 0 or 1. A blank is not a zero")
        seen[:, at] = ticks
    return seen


def _strings(survey: Survey, marks: Sequence[Column]) -> np.typing.NDArray[np.bool_]:
    reading, (column,) = survey.reading, marks
    spelled = {cell: _spelled(cell) for cell in column.tally}
    lengths = [len(text) for text in spelled.values() if not text.strip("01")]
    stripped = not any(len(text) > 1 and text[0] == "0" for text in spelled.values())
    first = spelled.get(survey.rows[0].cells[column.index], "")
    width = max(lengths, default=2) if stripped else len(first)
    for row in survey.rows:
        text = spelled.get(row.cells[column.index], "")
        numeric = not isinstance(row.cells[column.index], str) or "e" in text.lower()
        if numeric and (len(text) > _KEPT_DIGITS or (text[:1] == "1" and "e" in text.lower())):
            rule = "a spreadsheet has rounded it. Import the original file's histories as text"
            raise reading.cell_error(row, column, rule)
        if not text or text.strip("01") or (len(text) != width and not stripped):
            raise reading.cell_error(row, column, f"it must be {width} digits, each 0 or 1")
    texts = [spelled[row.cells[column.index]] for row in survey.rows]
    if short := next((text for text in texts if len(text) < width), None):
        text = (
            f"A spreadsheet seems to have dropped the zeros in front of the histories in {column}, "
            f"so {short} was read as {short.zfill(width)}."
        )
        survey.notes.append(Note("lost-zeros", text))
        reading.remarks.append(text)
    check_occasions(survey, width)
    joined = "".join(text.zfill(width) for text in texts).encode()
    return np.asarray(np.frombuffer(joined, np.uint8).reshape(len(texts), width) == ord("1"))


def check_occasions(survey: Survey, occasions: int) -> None:
    if occasions > MOST_OCCASIONS:
        raise RowError(
            f"The survey from row {survey.rows[0].number} has {occasions:,} occasions, but the "
            f"most allowed is {MOST_OCCASIONS}."
        )


LAYOUT = Layout(
    key="histories",
    name="Capture histories, a row an animal",
    kind=CAPTURES,
    row="animal",
    required_roles=("seen",),
    optional_roles=("animal", "count", "lost"),
    noted_if_unused=("count", "lost"),
    typical_columns=("seen",),
    requirement="a 0 or a 1 for each occasion",
    template="Animal,Night 1,Night 2,Night 3\n"
    + "".join(f"{tag},{','.join(history)}\n" for tag, history in EXAMPLE.items()),
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find)
