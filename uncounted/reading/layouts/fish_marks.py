"""Tag and recapture, with a row for each fish: its run, and whether it had a mark."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from estimators import Note
from uncounted.kinds.repeated import KIND, Runs
from uncounted.reading import fish_sizes
from uncounted.reading.doubts import OUTRANKED, PREFER, RULED_OUT, UNLIKELY, Doubt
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
from uncounted.reading.table.table import Table

_MARKED = vocabulary.MARK | {"m"}
_UNMARKED = (
    vocabulary.UNMARKED | vocabulary.NEW | {"u", "um", "c", "nm", "not", "no", "nc", "capture"}
)
_MOST_CODES = 5


def _words(cell: Cell) -> set[str]:
    return set(cells.key(cell).replace("re-", "re").replace("-", " ").split())


def _says_recapture(cell: Cell) -> bool:
    spelled = (vocabulary.RECAPTURE - {"both"}) & _words(cell) and not {"not", "no"} & _words(cell)
    return bool(spelled) or cells.key(cell) in ("r", "rc", "old")


def _meanings(column: Column) -> dict[Cell, bool | None]:
    """Whether each of a column's cells says that the fish had a mark. None if it is unclear."""
    # Beside an R, an M is a mark that was put on, and not one that was found.
    has_recaptures = any(map(_says_recapture, column.tally))
    found: dict[Cell, bool | None] = {}
    for cell in column.tally:
        if _says_recapture(cell):
            found[cell] = True
        elif (tick := cells.tick(cell)) is not None:
            found[cell] = tick
        elif _UNMARKED & _words(cell) or (has_recaptures and _MARKED & _words(cell)):
            found[cell] = False
        elif column.topic == "remark":
            found[cell] = bool(_MARKED & _words(cell) - {"m"}) and not has_recaptures
        else:
            # Any code for a clip, such as LV or AD.
            coded = cells.text(cell)[:1].isalpha() and not has_recaptures
            unsure = cells.key(cell).startswith(("unk", "uns", "maybe")) or "?" in cells.text(cell)
            found[cell] = True if coded and not unsure else None
    return found


def marked_occasions(flag: Column, occasion: Column) -> set[str]:
    """The occasions on which any fish had a mark."""
    meanings = _meanings(flag)
    return {
        key for cell, key in set(zip(flag.cells, occasion.keys, strict=True)) if meanings.get(cell)
    }


def flags(table: Table, occasion: Column | None) -> list[Column]:
    """The columns that could say whether a fish had a mark."""
    if given := [each for each in table.columns if each.given == "mark"]:
        return given
    found = []
    for column in table.columns:
        if column is occasion or column.given or (column.numeric and not column.yes_or_no):
            continue
        few = len(column.tally) <= _MOST_CODES
        named = "mark" in column.hints and few and 3 * len(column.tally) <= len(column.cells)
        named &= "animal" not in column.hints or len(column.tally) <= 2
        spelled = column.share(lambda cell: len(cells.text(cell)) > 2 and _says_recapture(cell))
        lettered = few and column.topic in ("", "id", "remark") and column.share(_says_recapture)
        if named or (len(column.tally) < 200 and (spelled or lettered)):
            found.append(column)
    return found


def _run(cell: Cell) -> int | None:
    """1 for a marking run and 2 for a recapture run, by their names."""
    if _says_recapture(cell) or cells.key(cell) in ("c", "capture", "census"):
        return 2
    return 1 if _MARKED & _words(cell) else None


def _names_runs(column: Column) -> bool:
    return column.share(_run) > 0.9 and {_run(cell) for cell in list(column.tally)[:20]} >= {1, 2}


def _propose(table: Table) -> Iterator[Proposal]:
    named = [
        each for each in table.columns if not each.given and not each.numeric and _names_runs(each)
    ]
    dated = time_order.candidates(table, row_per_animal=True)
    given = [each for each in dated if each.given]
    for occasion in given or dict.fromkeys([*named, *dated[:1]]):
        for flag in flags(table, occasion):
            base = Proposal().with_role([occasion], "occasion").with_role([flag], "mark")
            dead = [each for each in table.candidates_for("lost") if each.yes_or_no or each.given]
            base = base.with_role(dead[:1], "lost").with_doubts(*_doubts(flag, occasion, named))
            # Tags say more than marks do.
            tags = [
                each
                for each in table.candidates_for("animal", max_doubt=0.5)
                if each.filled == len(each.cells)
            ]
            logged = any(
                capture_log.caught_again(table, each, occasion) for each in tags if each is not flag
            )
            yield from _fish_rows.with_counts(table, base.with_doubts(Doubt(OUTRANKED * logged)))
    for flag in named:
        if {"m", "r"} < set(flag.keys) - {""} and flag.share(
            lambda cell: cells.key(cell) in "mcru"
        ) == 1:
            # M, C and R in one column say the run as well.
            base = Proposal().with_role([flag], "mark").with_doubts(Doubt(PREFER * bool(dated)))
            yield from _fish_rows.with_counts(table, base)


def _doubts(flag: Column, occasion: Column, named: Sequence[Column]) -> Iterator[Doubt]:
    if flag.topic == "remark":
        yield Doubt(PREFER if occasion.heading.has("pass") else 0)
    if named and occasion not in named and flag not in named:
        yield Doubt(PREFER)
    if not marked_occasions(flag, occasion):
        weight = UNLIKELY if occasion.heading.has("pass") or occasion.holds_dates else 0
        yield Doubt(0 if occasion in named else weight, f"no fish has a mark in {flag}", [flag])


def _plan(reading: Reading, site: Site) -> dict[Cell, int]:
    """Each of a site's occasions, numbered in order from 0."""
    occasion = reading.column("occasion")
    if occasion is None:
        mark = reading.required_column("mark")
        return {cell: int(cells.key(cell) != "m") for cell in mark.tally}
    _fish_rows.refuse_headings(reading, site, occasion)
    firsts = {row.cells[occasion.index]: row for row in reversed(site.rows)}
    for row in firsts.values():
        _occasions.check_cell(reading, row, occasion)
    runs = {cell: _run(cell) for cell in firsts}
    if all(runs.values()) and len(runs) <= 4 and not occasion.numbers_occasions:
        return {cell: (run or 1) - 1 for cell, run in runs.items()}
    distinct = sorted({time_order.key(cell): row for cell, row in firsts.items()}.values())
    ordered = _occasions.in_order(reading, distinct, occasion)
    order = {time_order.key(row.cells[occasion.index]): at for at, row in enumerate(ordered)}
    return {cell: order[time_order.key(cell)] for cell in firsts}


def _read(planned: Callable[[], dict[Cell, int]], survey: Survey) -> None:
    reading, plan = survey.reading, planned()
    flag, dead = reading.required_column("mark"), reading.column("lost")
    occasion, meanings = reading.column("occasion") or flag, _meanings(flag)
    caught, marked, lost = Counter[int](), Counter[int](), Counter[int]()
    for row, fish in zip(survey.rows, _fish_rows.fish_per_row(survey), strict=True):
        cell = row.cells[flag.index]
        had_mark = meanings.get(cell, False)
        if had_mark is None or row.cells[occasion.index] not in plan:
            raise reading.cell_error(row, flag, "it must say yes or no, or be R for a recapture")
        run = plan[row.cells[occasion.index]]
        survey.fish += [(row, fish)] * (run == 0 or not had_mark)
        caught[run] += fish
        marked[run] += fish * had_mark
        lost[run] += fish * bool(dead and cells.tick(row.cells[dead.index]))
        if (
            run == 0
            and had_mark
            and (_says_recapture(cell) or flag.heading.has(vocabulary.RECAPTURE))
        ):
            raise reading.cell_error(row, flag, "nothing can be recaptured in the first run")

    runs = range(max(max(plan.values()) + 1, 2))
    n, k = [float(caught[run]) for run in runs], [0.0, *(float(marked[run]) for run in runs[1:])]
    if marked[0]:
        # Marks in the first run are those that were put on, so the later fish got none.
        tags = min(marked[0], caught[0] - lost[0])
        if len(runs) > 2 or tags < caught[0] - lost[0]:
            survey.counts = Runs(n, k, at_large=[0, *[tags] * (len(runs) - 1)])
            text = f"The {tags:,} with a mark in the first run are taken as all that were marked."
            survey.notes.append(Note("put-back", text))
            return
    survey.counts = Runs(n, k, [n[run] - lost[run] for run in runs] if lost.total() else None)


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    flag, occasion = reading.required_column("mark"), reading.column("occasion")
    found = [each.counts for each in surveys if isinstance(each.counts, Runs)]
    first = sum(each.caught[0] or 0 for each in found)
    tags = sum((each.at_large[1] if each.at_large else each.caught[0]) or 0 for each in found)
    if tags < 0.6 * first:
        reason = f"only some of the first run have a mark in {flag}, as if marked before"
        yield Doubt(UNLIKELY, reason, [flag])
    if occasion and sum(len(each.rows) for each in surveys) <= sum(
        len(each.caught) for each in found
    ):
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
    LAYOUT, propose=_propose, find=partial(_fish_rows.find, plan=_plan, read=_read), review=_review
)
