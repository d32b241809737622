"""Removal, with a row for each fish: the rows are counted by site, species and pass."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from estimators import Note
from uncounted.kinds.removal import KIND, Passes
from uncounted.reading import fish_sizes
from uncounted.reading.doubts import ASK, PREFER, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import (
    _fish_rows,
    _occasions,
    _removal_evidence,
    capture_log,
    fish_marks,
)
from uncounted.reading.layouts._reader import LayoutReader
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Cell, Row
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

_MOST_PASSES = 50


def _propose(table: Table) -> Iterator[Proposal]:
    for occasion in time_order.candidates(table, row_per_animal=True)[:1]:
        base = Proposal().with_role([occasion], "occasion").with_doubts(*_doubts(table, occasion))
        base = base.with_flagged(
            each for each in table.with_topic("class") if not each.heading.has("sex")
        )
        base = base.with_flagged(
            each
            for each in fish_marks.flags(table, occasion)
            if fish_marks.marked_occasions(each, occasion)
        )
        efforts = [each for each in table.candidates_for("effort") if each.numeric or each.given]
        efforts = [each for each in efforts if each is not occasion]
        for proposal in _fish_rows.with_counts(table, base):
            yield from (proposal.with_hinted_role(each, "effort") for each in efforts)
            yield proposal.with_doubts(Doubt(PREFER if efforts else 0))


def _doubts(table: Table, occasion: Column) -> Iterator[Doubt]:
    if not occasion.implies_removal:
        reason = f"nothing says that {occasion} numbers the passes of a removal"
        yield Doubt(RULED_OUT if occasion.holds_dates else UNLIKELY, reason, [occasion])
    elif not occasion.numbers_occasions:
        yield Doubt(UNLIKELY, f"the cells of {occasion} do not number passes", [occasion])
    first = occasion.keys[0]
    for flag in fish_marks.flags(table, occasion):
        marked = fish_marks.marked_occasions(flag, occasion)
        if marked - {first} and (first not in marked or occasion.distinct == 2):
            yield Doubt(ASK, f"it makes no use of the marks in {flag}", [flag])
    for tags in table.candidates_for("animal", max_doubt=0.5):
        if tags.distinct > 3 and capture_log.caught_again(table, tags, occasion):
            yield Doubt(ASK, f"tags in {tags} turn up again, so fish were put back", [tags])


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    occasion, count = reading.required_column("occasion"), reading.column("count")
    rows = sum(len(each.rows) for each in surveys)
    passes = sum(len({row.cells[occasion.index] for row in each.rows}) for each in surveys)
    measured = any(each.numeric for each in reading.table.with_topic("measure"))
    if rows == passes:
        yield Doubt(RULED_OUT if count or not measured else ASK, "no pass has two rows")
    elif rows < max(1.5 * passes, passes + 3) and not measured:
        yield Doubt(RULED_OUT, "few passes have two rows")
    elif count and not measured:
        yield Doubt(ASK, f"rows of the same pass would be added up, by {count}")
    trend = _removal_evidence.Trend.of(surveys)
    if trend.early + trend.late > 100 and trend.series > 2 and not trend.falls:
        yield Doubt(
            ASK, "the numbers of rows do not fall as the catches of a removal do", [occasion]
        )


@dataclass(frozen=True)
class _Plan:
    """A site's passes in order, each with a row that gives its effort if there is one."""

    passes: dict[str, Row | None]
    keys: dict[Cell, str]
    notes: list[Note]


def _plan(reading: Reading, site: Site) -> _Plan:
    occasion, effort = reading.required_column("occasion"), reading.column("effort")
    _fish_rows.refuse_headings(reading, site, occasion)
    rows, notes = _occasions.without_strays(reading, site.rows, occasion)
    firsts = {row.cells[occasion.index]: row for row in reversed(rows)}
    for row in firsts.values():
        _occasions.check_cell(reading, row, occasion)
        if (
            occasion.numbers_occasions
            and not 0 <= (time_order.number(row.cells[occasion.index]) or -1) <= _MOST_PASSES
        ):
            raise reading.cell_error(
                row, occasion, f"it must number a pass, from 1 to {_MOST_PASSES}"
            )
    keys = {cell: time_order.key(cell) for cell in firsts}
    distinct = sorted({keys[cell]: row for cell, row in firsts.items()}.values())
    ordered = _occasions.in_order(reading, distinct, occasion) if distinct else []
    passes: dict[str, Row | None] = {keys[row.cells[occasion.index]]: row for row in ordered}
    if occasion.numbers_occasions and passes:
        passes = _numbered(reading, occasion, passes, notes)
    if effort:
        given = {(keys[row.cells[occasion.index]], row.cells[effort.index]): row for row in rows}
        spent: dict[str, Row] = {}
        for (key, cell), row in given.items():
            if not cells.is_blank(cell) and spent.setdefault(key, row) is not row:
                raise reading.cell_error(
                    row, effort, f"row {spent[key].number} has another for that pass"
                )
        passes |= spent
    return _Plan(passes, keys, notes)


def _numbered(
    reading: Reading, occasion: Column, passes: dict[str, Row | None], notes: list[Note]
) -> dict[str, Row | None]:
    """From pass 1 to the last that has a row. One in between that has none caught nothing."""
    first, last = (int(each(passes, key=int)) for each in (min, max))
    if first > 2 and (row := passes[str(first)]):
        raise reading.cell_error(row, occasion, "each site's passes must be numbered from 1")
    filled = {str(number): passes.get(str(number)) for number in range(1, last + 1)}
    if empty := [key for key, row in filled.items() if row is None]:
        text = f"No fish has pass {', '.join(empty)} at this site, so it is taken to have caught 0."
        notes.append(Note("absent-rows", text))
    most = max(time_order.number(cell) or 0 for cell in list(occasion.tally)[:100])
    if last < most <= _MOST_PASSES:
        text = (
            f"No fish has pass {last + 1} at this site, so it is taken as not made. If it was made "
            "and caught nothing, give it a row with “no fish” as the species."
        )
        notes.append(Note("fewer-passes", text))
    return filled


def _read(planned: Callable[[], _Plan], survey: Survey) -> None:
    reading, plan = survey.reading, planned()
    occasion, effort = reading.required_column("occasion"), reading.column("effort")
    catches = Counter[str | None]()
    for row, fish in zip(survey.rows, _fish_rows.fish_per_row(survey), strict=True):
        catches[key := plan.keys.get(row.cells[occasion.index])] += fish
        survey.fish += [(row, fish)] * (key is not None)
    if not plan.passes:
        raise reading.cell_error(survey.rows[0], occasion, "this site has no numbered pass")
    survey.notes += [each for each in plan.notes if each.code != "rows-left-out" or catches[None]]
    efforts = None
    if effort:
        rows = [row for row in plan.passes.values() if row]
        efforts = survey.read_cells("efforts", [(row, effort) for row in rows])
        if len(rows) < len(plan.passes) and any(efforts):
            rule = "a pass with no fish has no effort. Give it a row with “no fish” as the species"
            raise reading.cell_error(rows[-1], effort, rule)
    catch = [float(catches[key]) for key in plan.passes]
    survey.counts = Passes(catch, efforts if efforts and any(efforts) else None)


def _template() -> str:
    catches = {"trout": (11, 5, 2), "bullhead": (6, 3, 0)}
    rows = [
        f"Hazel Beck,{number + 1},{species},{70 + (37 * fish + 11 * number) % 60}\n"
        for number in range(3)
        for species, each in catches.items()
        for fish in range(each[number])
    ]
    return "Site,Pass,Species,Length (mm)\n" + "".join(rows)


LAYOUT = Layout(
    key="fish-list",
    name="Removal, a row a fish",
    kind=KIND,
    row="fish",
    required_roles=("occasion",),
    optional_roles=("count", "effort", *fish_sizes.ROLES),
    noted_if_unused=("count", "effort"),
    typical_columns=("measure", "species", "class", "animal"),
    requirement="a column for the pass that caught each, for whether it had a mark, or for a tag "
    "that turns up again",
    template=_template(),
)
READER = LayoutReader(
    LAYOUT, propose=_propose, find=partial(_fish_rows.find, plan=_plan, read=_read), review=_review
)
