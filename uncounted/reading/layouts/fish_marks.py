"""Tag and recapture, with a row for each fish: its run, and whether it had a mark."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from estimators import Note
from uncounted.kinds.repeated import KIND, Runs
from uncounted.reading import fish_sizes
from uncounted.reading.doubts import DISFAVOURED, OUTRANKED, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _fish_rows, _occasions, capture_log
from uncounted.reading.layouts._reader import LayoutReader
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Cell
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.hints import LIKELY
from uncounted.reading.table.table import Table

_MARKED = vocabulary.MARK | {"m"}
_UNMARKED = (
    vocabulary.UNMARKED | vocabulary.NEW | {"u", "um", "c", "nm", "not", "no", "nc", "capture"}
)
# A column of marks has only a few codes, each on several rows. One that could be tags has two.
_MOST_CODES = 5
_ROWS_PER_CODE = 3
_MOST_CODES_IF_TAGS = 2
# A column of remarks can spell out "recapture" among up to so many other things.
_MOST_REMARKS = 200
# A column names the runs if this share of its cells do, with both runs among the first few.
_SHARE_NAMING_RUNS = 0.9
_NAMES_SEARCHED = 20
# With more names than this, they are separate occasions and not spellings of two runs.
_MOST_RUN_NAMES = 4
# With less than this share of the first run marked, the marks were likely there already.
_SHARE_MARKED = 0.6


def _words(cell: Cell) -> set[str]:
    return set(cells.key(cell).replace("re-", "re").replace("-", " ").split())


def _says_recapture(cell: Cell) -> bool:
    spelled = (vocabulary.RECAPTURE - {"both"}) & _words(cell) and not {"not", "no"} & _words(cell)
    return bool(spelled) or cells.key(cell) in ("r", "rc", "old")


def had_mark_by_cell(column: Column) -> dict[Cell, bool | None]:
    """Whether each of a column's cells says that the fish had a mark. None if it is unclear."""
    # Beside an R, an M is a mark that was put on, and not one that was found.
    has_recaptures = any(map(_says_recapture, column.tally))
    had_mark: dict[Cell, bool | None] = {}
    for cell in column.tally:
        if _says_recapture(cell):
            had_mark[cell] = True
        elif (tick := cells.tick(cell)) is not None:
            had_mark[cell] = tick
        elif _UNMARKED & _words(cell) or (has_recaptures and _MARKED & _words(cell)):
            had_mark[cell] = False
        elif column.topic == "remark":
            had_mark[cell] = bool(_MARKED & _words(cell) - {"m"}) and not has_recaptures
        else:
            # Any code for a clip, such as LV or AD.
            coded = cells.text(cell)[:1].isalpha() and not has_recaptures
            unsure = cells.key(cell).startswith(("unk", "uns", "maybe")) or "?" in cells.text(cell)
            had_mark[cell] = True if coded and not unsure else None
    return had_mark


def marked_occasions(marks: Column, occasion: Column) -> set[str]:
    """The occasions on which any fish had a mark."""
    meanings = had_mark_by_cell(marks)
    return {
        key for cell, key in set(zip(marks.cells, occasion.keys, strict=True)) if meanings.get(cell)
    }


def mark_columns(table: Table, occasion: Column | None) -> list[Column]:
    """The columns that could say whether a fish had a mark."""
    return table.given_as("mark") or [
        column for column in table.columns if column is not occasion and _could_hold_marks(column)
    ]


def _could_hold_marks(column: Column) -> bool:
    """Whether it has a few codes under a heading for marks, or its cells say “recapture”."""
    if column.given or (column.numeric and not column.yes_or_no):
        return False
    codes = len(column.tally)
    few = codes <= _MOST_CODES
    named = "mark" in column.hints and few and _ROWS_PER_CODE * codes <= len(column.cells)
    if named and ("animal" not in column.hints or codes <= _MOST_CODES_IF_TAGS):
        return True
    if codes >= _MOST_REMARKS:
        return False
    spelled = column.share(lambda cell: len(cells.text(cell)) > 2 and _says_recapture(cell))
    lettered = few and column.topic in ("", "id", "remark") and column.share(_says_recapture)
    return bool(spelled or lettered)


def _run_named(cell: Cell) -> int | None:
    """1 for a marking run and 2 for a recapture run, by their names."""
    if _says_recapture(cell) or cells.key(cell) in ("c", "capture", "census"):
        return 2
    return 1 if _MARKED & _words(cell) else None


def _names_runs(column: Column) -> bool:
    """Whether its cells name a marking run and a recapture run."""
    if column.share(_run_named) <= _SHARE_NAMING_RUNS:
        return False
    return {_run_named(cell) for cell in list(column.tally)[:_NAMES_SEARCHED]} >= {1, 2}


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each pair of a run and a mark, and for each column that says both."""
    run_columns = [
        column
        for column in table.columns
        if not column.given and not column.numeric and _names_runs(column)
    ]
    occasions = time_order.candidates(table, row_per_animal=True)
    given = [column for column in occasions if column.given]
    for occasion in given or dict.fromkeys([*run_columns, *occasions[:1]]):
        for marks in mark_columns(table, occasion):
            lost = [
                column
                for column in table.candidates_for("lost")
                if column.yes_or_no or column.given
            ]
            base = Proposal().with_role([occasion], "occasion").with_role([marks], "mark")
            base = base.with_role(lost[:1], "lost")
            base = base.with_doubts(*_doubts(table, marks, occasion, run_columns))
            yield from _fish_rows.with_counts(table, base)
    for marks in filter(_holds_m_c_and_r, run_columns):
        base = (
            Proposal()
            .with_role([marks], "mark")
            .with_doubts(Doubt(DISFAVOURED if occasions else 0))
        )
        yield from _fish_rows.with_counts(table, base)


def _holds_m_c_and_r(column: Column) -> bool:
    """Whether its letters say both the run and the mark: marked, captured or recaptured."""
    letters = set(column.keys) - {""}
    return {"m", "r"} < letters and column.share(lambda cell: cells.key(cell) in "mcru") == 1


def _doubts(
    table: Table, marks: Column, occasion: Column, run_columns: Sequence[Column]
) -> Iterator[Doubt]:
    """Evidence that another column names the runs, or that it is a removal or a log of tags."""
    says_pass = occasion.heading.has("pass")
    if marks.topic == "remark" and says_pass:
        yield Doubt(DISFAVOURED)
    if run_columns and occasion not in run_columns and marks not in run_columns:
        yield Doubt(DISFAVOURED)
    could_be_removal = (says_pass or occasion.holds_dates) and occasion not in run_columns
    if could_be_removal and not marked_occasions(marks, occasion):
        yield Doubt(UNLIKELY, f"no fish has a mark in {marks}", [marks])
    # Tags say more than marks do.
    for tags in table.candidates_for("animal", weakest_hint=LIKELY):
        all_tagged = tags.filled == len(tags.cells)
        if tags is not marks and all_tagged and capture_log.caught_again(table, tags, occasion):
            yield Doubt(OUTRANKED)
            break


def _run_numbers(reading: Reading, site: Site) -> dict[Cell, int]:
    """Each of a site's occasions, numbered in order from 0."""
    occasion = reading.column("occasion")
    if occasion is None:
        mark = reading.required_column("mark")
        return {cell: int(cells.key(cell) != "m") for cell in mark.tally}
    _fish_rows.refuse_subheadings(reading, site, occasion)
    first_rows = occasion.first_rows(site.rows)
    for row in first_rows.values():
        _occasions.check_cell(reading, row, occasion)
    runs = {cell: _run_named(cell) for cell in first_rows}
    if all(runs.values()) and len(runs) <= _MOST_RUN_NAMES and not occasion.numbers_occasions:
        return {cell: (run or 1) - 1 for cell, run in runs.items()}
    distinct = sorted({time_order.key(cell): row for cell, row in first_rows.items()}.values())
    ordered = _occasions.in_order(reading, distinct, occasion)
    order = {time_order.key(row.cells[occasion.index]): index for index, row in enumerate(ordered)}
    return {cell: order[time_order.key(cell)] for cell in first_rows}


def _read(run_numbers: Callable[[], dict[Cell, int]], survey: Survey) -> None:
    """Count the fish caught, found marked and lost in each run."""
    reading = survey.reading
    run_of = run_numbers()
    marks = reading.required_column("mark")
    deaths = reading.column("lost")
    occasion = reading.column("occasion") or marks
    meanings = had_mark_by_cell(marks)
    caught = Counter[int]()
    marked = Counter[int]()
    lost = Counter[int]()
    for row, fish in zip(survey.rows, _fish_rows.fish_per_row(survey), strict=True):
        cell = row.cells[marks.index]
        had_mark = meanings.get(cell, False)
        run = run_of.get(row.cells[occasion.index])
        if had_mark is None or run is None:
            raise reading.cell_error(row, marks, "it must say yes or no, or be R for a recapture")
        caught[run] += fish
        if run == 0 or not had_mark:
            survey.fish.append((row, fish))
        if had_mark:
            marked[run] += fish
        if deaths and cells.tick(row.cells[deaths.index]):
            lost[run] += fish
        if (
            run == 0
            and had_mark
            and (_says_recapture(cell) or marks.heading.has(vocabulary.RECAPTURE))
        ):
            raise reading.cell_error(row, marks, "nothing can be recaptured in the first run")
    _set_counts(survey, max(max(run_of.values()) + 1, 2), caught, marked, lost)


def _set_counts(
    survey: Survey, runs: int, caught: Counter[int], marked: Counter[int], lost: Counter[int]
) -> None:
    """Give the survey its counts, from the fish caught, found marked and lost in each run."""
    catches = [float(caught[run]) for run in range(runs)]
    recaptures = [0.0, *(float(marked[run]) for run in range(1, runs))]
    first_released = caught[0] - lost[0]
    # Marks in the first run are those that were put on, so the later fish got none.
    tags = min(marked[0], first_released)
    if marked[0] and (runs > 2 or tags < first_released):
        survey.counts = Runs(catches, recaptures, at_large=[0, *[tags] * (runs - 1)])
        text = f"The {tags:,} with a mark in the first run are taken as all that were marked."
        survey.notes.append(Note("put-back", text))
    else:
        released = [catches[run] - lost[run] for run in range(runs)] if lost.total() else None
        survey.counts = Runs(catches, recaptures, released)


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    """Evidence that the marks are older than the survey, or that the rows are not single fish."""
    marks = reading.required_column("mark")
    occasion = reading.column("occasion")
    all_counts = [survey.counts for survey in surveys if isinstance(survey.counts, Runs)]
    first_catch = sum(counts.caught[0] or 0 for counts in all_counts)
    tags = sum(
        (counts.at_large[1] if counts.at_large else counts.caught[0]) or 0 for counts in all_counts
    )
    if tags < _SHARE_MARKED * first_catch:
        reason = f"only some of the first run have a mark in {marks}, as if marked before"
        yield Doubt(UNLIKELY, reason, [marks])
    rows = sum(len(survey.rows) for survey in surveys)
    runs = sum(len(counts.caught) for counts in all_counts)
    if occasion and rows <= runs:
        yield Doubt(RULED_OUT, "no run has two rows")


def _template() -> str:
    runs = [("Mark", "")] * 14 + [("Recapture", "R"), ("Recapture", ""), ("Recapture", "")] * 7
    rows = [
        f"Mill Reach,{run},grayling,{150 + 37 * fish % 90},{mark}\n"
        for fish, (run, mark) in enumerate(runs)
    ]
    return "Site,Run,Species,Length (mm),Recapture\n" + "".join(rows)


LAYOUT = Layout(
    key="fish-marks",
    name="Tag and recapture, a row a fish",
    kind=KIND,
    row="fish",
    required_roles=("occasion", "mark"),
    optional_roles=("count", "lost", *fish_sizes.ROLES),
    noted_if_unused=("count", "lost"),
    typical_columns=("mark", "measure"),
    requirement="a column for the run, and one for whether each fish had a mark",
    template=_template(),
)
READER = LayoutReader(
    LAYOUT,
    propose=_propose,
    find=partial(_fish_rows.find, plan=_run_numbers, read=_read),
    review=_review,
)
