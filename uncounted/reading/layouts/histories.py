"""Capture histories: a row for each animal, or for each history with the number that share it."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from estimators import InputError, Note, checks
from uncounted.kinds import lists
from uncounted.kinds.histories import CAPTURES, Captures
from uncounted.kinds.history_text import MOST_OCCASIONS
from uncounted.reading import occasion_names
from uncounted.reading.doubts import ASK, CONTRADICTED, NAMED_IN_A_DOUBT, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _history_counts, _numbered_columns, _row_groups
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.layouts._removal_evidence import MANY_ROWS
from uncounted.reading.limits import Cell, Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import CELLS_JUDGED, FEWEST_TICKS, Column, listed
from uncounted.reading.table.hints import CERTAIN, LIKELY, POSSIBLE
from uncounted.reading.table.table import Table

_HISTORIES = "110 100 011 010 101 001 100 111 010 001 110 100 001 011 010 101"
EXAMPLE = {f"A{number:02}": history for number, history in enumerate(_HISTORIES.split(), 1)}
# A spreadsheet keeps only this many digits of a number.
_KEPT_DIGITS = 15
# Numbered columns could be occasions if this share of their cells are ticks.
_SHARE_OF_TICKS = 0.75
# One column could hold histories if more than the first share of its cells are longer than a
# digit, and the second share are nothing but 0 and 1.
_SHARE_LONG = 0.2
_SHARE_OF_HISTORIES = 0.8
# A larger share of the rows than this cannot have gone unseen by a slip.
_SHARE_UNSEEN = 0.2
# A count above this for one history is refused.
_MOST_ANIMALS = 10**7

_NOT_OCCASIONS = vocabulary.CREATURES | vocabulary.LOST | {"pregnant", "gravid", "alive"}


def _is_history(cell: Cell) -> bool:
    return not _digits(cell).strip("01")


def _digits(cell: Cell) -> str:
    return cells.text(cell).removeprefix("'").replace(" ", "")


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each set of columns that could hold histories, with each choice of counts."""
    for columns in _history_columns(table):
        lost = [
            column
            for column in table.candidates_for("lost")
            if column.given or (column.yes_or_no and column not in columns)
        ]
        proposal = Proposal().with_role(columns, "seen")
        proposal = proposal.with_role(_id_columns(table, columns)[:1], "animal")
        proposal = proposal.with_role(lost[:1], "lost").with_doubts(*_doubts(table, columns))
        yield from _history_counts.proposals(table, proposal, times_seen(columns))


def _id_columns(table: Table, histories: Sequence[Column]) -> list[Column]:
    """The columns that could name each row's animal, by their headings or else by their cells."""
    named = [
        column
        for column in table.candidates_for("animal")
        if column not in histories and column.tally
        if column.unique or column.hints["animal"] < POSSIBLE
    ]
    return named or [
        column
        for column in table.columns
        if column not in histories and column.unknown
        if column.unique and (column.serial or not column.numeric)
    ]


def _history_columns(table: Table) -> Iterator[list[Column]]:
    """The sets of columns that could hold the histories."""
    free = [column for column in table.columns if not column.given]
    runs = [
        run
        for run in _numbered_columns.runs_of(free)
        if _share_of_ticks(run) >= _SHARE_OF_TICKS
        and len(table.rows) > 1
        and run[0].topic not in ("measure", "class", "remark")
    ]
    numbered = [column for run in runs for column in run]
    if given := table.given_as("seen"):
        one_occasion_each = bool(numbered) and len(given[0].keys[0]) <= 1
        yield given + numbered if one_occasion_each else given
        return
    for column in free:
        long = column.share(lambda cell: len(_digits(cell)) > 1) > _SHARE_LONG
        if long and (column.share(_is_history) >= _SHARE_OF_HISTORIES or "seen" in column.hints):
            yield [column]
    ticked = [
        column
        for column in free
        if (column.yes_or_no or not column.tally)
        and column.heading.name
        and could_be_occasion(column)
    ]
    together = sorted({*numbered, *ticked}, key=lambda column: column.index)
    if len(together) > 1 and len(table.rows) > 1:
        yield together
    # The days of one month are no series of their own.
    all_dated = all(cells.is_date(column.name) for column in together)
    if not all_dated and (len(together) > len(numbered) or len(runs) > 1):
        yield from runs


def _share_of_ticks(run: Sequence[Column]) -> float:
    """The share of these columns' filled cells that say yes or no."""
    ticks = sum(
        column.share(lambda cell: cells.tick(cell) is not None) * column.filled for column in run
    )
    return ticks / max(sum(column.filled for column in run), 1)


def could_be_occasion(column: Column) -> bool:
    """Whether a column of ticks could be an occasion, and not a fact about the animal."""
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


def times_seen(columns: Sequence[Column]) -> np.typing.NDArray[np.intp]:
    """How many times each row was seen."""
    if len(columns) == 1:
        return np.array([key.count("1") for key in columns[0].keys])
    seen_by_key = [{key: bool(cells.tick(key)) for key in set(column.keys)} for column in columns]
    by_occasion = [
        list(map(seen.__getitem__, column.keys))
        for seen, column in zip(seen_by_key, columns, strict=True)
    ]
    return np.asarray(np.sum(by_occasion, axis=0))


def _doubts(table: Table, columns: Sequence[Column]) -> Iterator[Doubt]:
    """Evidence that these columns are ordinary numbers, lists, or facts about sites."""
    names = listed(columns, NAMED_IN_A_DOUBT)
    if len(columns) == 1 and "seen" not in columns[0].hints:
        # Only a zero in front shows that 0s and 1s are no ordinary numbers.
        written = [_digits(cell) for cell in list(columns[0].tally)[:CELLS_JUDGED]]
        if not any(digits.startswith("0") and len(digits) > 1 for digits in written):
            weight = ASK if columns[0].unknown and len(written) > 2 else RULED_OUT
            yield Doubt(weight, f"nothing says that {names} holds histories", columns)
    if 2 < len(columns) <= lists.MOST and are_lists(table, columns):
        yield Doubt(UNLIKELY, f"{names} seem to be lists, and not occasions", columns)
    yield from _doubts_that_rows_are_animals(table, columns)
    if len(columns) > 1:
        yield from _doubts_that_columns_are_occasions(table, columns)


def _doubts_that_rows_are_animals(table: Table, columns: Sequence[Column]) -> Iterator[Doubt]:
    rows = len(table.rows)
    places = table.with_topic("place")
    sites = [
        column
        for column in places
        if column.unique and not column.given and column.heading.number is None
    ]
    untagged = all(
        column.yes_or_no for column in table.candidates_for("animal", weakest_hint=LIKELY)
    )
    if sites and rows > 1 and untagged:
        yield Doubt(RULED_OUT, f"each row is a different {sites[0]}, and not an animal", columns)
    says_pass = columns[0].heading.has(vocabulary.PASS)
    if places and rows < MANY_ROWS and says_pass and not table.candidates_for("animal"):
        yield Doubt(ASK, "the rows are more likely sites", columns)
    species = [
        column for column in table.with_topic("species") if column.unique and not column.given
    ]
    if species and rows > 1:
        yield Doubt(RULED_OUT, f"each row is a different {species[0]}, and not an animal", columns)


def _doubts_that_columns_are_occasions(table: Table, columns: Sequence[Column]) -> Iterator[Doubt]:
    names = listed(columns, NAMED_IN_A_DOUBT)
    if many_unseen(times_seen(columns)):
        yield Doubt(CONTRADICTED, f"many rows were never seen in {names}", columns)
    if _share_of_ticks(columns) < FEWEST_TICKS:
        yield Doubt(CONTRADICTED, f"{names} hold more than 0 and 1", columns)
    unnumbered = [
        column
        for column in columns
        if column.heading.number is None and not cells.is_date(column.name)
    ]
    if 0 < len(unnumbered) < len(columns) - 1:
        reason = f"{listed(unnumbered, NAMED_IN_A_DOUBT)} is not numbered like the other occasions"
        yield Doubt(UNLIKELY, reason, unnumbered)
    elif any(column.suggests("occasion", CERTAIN) for column in unnumbered):
        yield Doubt(RULED_OUT, f"{names} are not occasions", columns)
    elif not all(map(_names_an_occasion, unnumbered)):
        of_animals = table.candidates_for("animal") or table.candidates_for(
            "count", weakest_hint=CERTAIN
        )
        measured = any(column.numeric for column in table.with_topic("measure"))
        if measured or not of_animals:
            yield Doubt(ASK, f"nothing says that {names} are occasions", columns)


def many_unseen(times_seen: np.typing.NDArray[np.intp]) -> bool:
    """Whether too many rows were never seen for that to be a slip."""
    return bool((times_seen == 0).sum() > max(_SHARE_UNSEEN * len(times_seen), 1))


def are_lists(table: Table, columns: Sequence[Column]) -> bool:
    """Whether their headings name sources, or the rows are cases and they do not name times."""
    if 2 * sum(column.heading.has(vocabulary.SOURCE) for column in columns) >= len(columns):
        return True
    of_cases = any(
        column.heading.has(vocabulary.CASE) for column in table.columns if column not in columns
    )
    named = of_cases or any(column.heading.has(vocabulary.SOURCE) for column in columns)
    return named and not are_occasions(columns)


def are_occasions(columns: Sequence[Column]) -> bool:
    """Whether every heading is numbered, or is a date or a word for an occasion."""
    return all(
        column.heading.number is not None
        or cells.is_date(column.name)
        or (_names_an_occasion(column) and not column.heading.symbol)
        for column in columns
    )


def _names_an_occasion(column: Column) -> bool:
    heading = column.heading
    of_sampling = heading.has(
        vocabulary.MARK, vocabulary.RECAPTURE, vocabulary.CATCH, vocabulary.SIGHTED, "list"
    )
    return of_sampling or bool(heading.symbol) or heading.has(vocabulary.CALENDAR)


def _find(reading: Reading) -> SurveysToRead:
    """A survey for each group of rows, and within it for each column of counts."""
    counts = reading.columns("count")
    if len(counts) < 2:
        return _row_groups.each_group(reading, partial(_read, next(iter(counts), None)))
    label = _row_groups.free_label(reading, "group")
    by_column = [
        _row_groups.each_group(reading, partial(_read, count), **{label: count.name})
        for count in counts
    ]
    return chain.from_iterable(zip(*by_column, strict=True))


def _read(count: Column | None, survey: Survey) -> None:
    """Give the survey a history for each row, and the number of animals that share it."""
    reading = survey.reading
    columns = _numbered_columns.by_number(reading.columns("seen"))
    seen = _read_strings(survey, columns) if len(columns) == 1 else read_ticks(survey, columns)
    animals = np.ones(len(seen))
    if count:
        animals = np.array(
            [_animals_on_row(reading, row, count) for row in survey.rows], dtype=float
        )
    if lost := reading.column("lost"):
        animals[[bool(cells.tick(row.cells[lost.index])) for row in survey.rows]] *= -1
    note_repeated_id(survey)
    if unseen := int(abs(animals)[~seen.any(axis=1)].sum()):
        text = f"{unseen:,} never seen on any occasion {'was' if unseen == 1 else 'were'} left out."
        survey.notes.append(Note("rows-left-out", text))
    check_occasions(survey, seen.shape[1])
    if len(columns) > 1 and all(column.heading.name for column in columns):
        survey.occasions = occasion_names.of([column.name for column in columns])
    survey.counts = Captures(seen, animals)


def note_repeated_id(survey: Survey) -> None:
    """Add a note on the first id that is on two of the survey's rows, if any is."""
    ids = next(iter(survey.reading.columns("animal")), None)
    if ids is None or ids.unique:
        return
    first_rows: dict[str, Row] = {}
    for row in survey.rows:
        cell = row.cells[ids.index]
        if cells.is_blank(cell):
            continue
        first = first_rows.setdefault(cells.key(cell), row)
        if first is not row:
            text = (
                f"“{cells.text(cell)[:30]}” is on rows {first.number} and {row.number}, which were "
                "counted as different animals."
            )
            survey.notes.append(Note("near-tags", text))
            return


def _animals_on_row(reading: Reading, row: Row, count: Column) -> float:
    """How many share a history. Negative, as in Program MARK, if lost on their last capture."""
    number = reading.number(row, count)
    if number is None:
        history = "".join(cells.text(row.cells[column.index]) for column in reading.columns("seen"))
        if not _digits(history).strip("0"):
            return 0
    try:
        checks.whole("count", number and abs(number), most=_MOST_ANIMALS)
    except InputError as error:
        raise reading.cell_error(row, count, error.rule) from None
    return number or 0


def read_ticks(survey: Survey, columns: Sequence[Column]) -> np.typing.NDArray[np.bool_]:
    """Whether each row was seen on each occasion, from a column for each occasion."""
    # Where nobody wrote a 0 or a no, a blank is one.
    blank_is_no = not any(cells.tick(cell) is False for column in columns for cell in column.tally)
    seen = np.empty((len(survey.rows), len(columns)), dtype=bool)
    for index, column in enumerate(columns):
        tick_of = {cell: cells.tick(cell) for cell in column.tally}
        blank = False if blank_is_no or not column.tally else None
        ticks = [tick_of.get(row.cells[column.index], blank) for row in survey.rows]
        if None in ticks:
            row = survey.rows[ticks.index(None)]
            raise survey.reading.cell_error(row, column, "it must be 0 or 1. A blank is not a zero")
        seen[:, index] = ticks
    return seen


def _read_strings(survey: Survey, columns: Sequence[Column]) -> np.typing.NDArray[np.bool_]:
    """Whether each row was seen on each occasion, from one column of such as "0110"."""
    reading = survey.reading
    (column,) = columns
    digits_of = {cell: _digits(cell) for cell in column.tally}
    lengths = [len(text) for text in digits_of.values() if not text.strip("01")]
    zeros_dropped = not any(len(text) > 1 and text[0] == "0" for text in digits_of.values())
    first = digits_of.get(survey.rows[0].cells[column.index], "")
    width = max(lengths, default=2) if zeros_dropped else len(first)
    for row in survey.rows:
        text = digits_of.get(row.cells[column.index], "")
        numeric = not isinstance(row.cells[column.index], str) or "e" in text.lower()
        if numeric and (len(text) > _KEPT_DIGITS or (text[:1] == "1" and "e" in text.lower())):
            rule = "a spreadsheet has rounded it. Import the original file's histories as text"
            raise reading.cell_error(row, column, rule)
        if not text or text.strip("01") or (len(text) != width and not zeros_dropped):
            raise reading.cell_error(row, column, f"it must be {width} digits, each 0 or 1")
    texts = [digits_of[row.cells[column.index]] for row in survey.rows]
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
    """Refuse a survey with too many occasions."""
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
