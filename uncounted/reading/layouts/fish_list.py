"""Removal, with a row for each fish: the rows are counted by site, species and pass."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from estimators import Note
from uncounted.kinds.removal import KIND, Passes
from uncounted.reading import fish_sizes, no_catch
from uncounted.reading.doubts import ASK, DISFAVOURED, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import (
    _fish_rows,
    _occasions,
    _removal_evidence,
    _removal_tag_evidence,
    _removal_tags,
    _tagged_fish,
    capture_log,
    fish_marks,
)
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.layouts._tagged_fish import TaggedFish
from uncounted.reading.limits import Cell, NoPassesError, Row
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order
from uncounted.reading.table.columns import Column
from uncounted.reading.table.hints import LIKELY
from uncounted.reading.table.table import Table

# A number above this is a slip, and not a pass.
_MOST_PASSES = 50
# A site's first pass may have caught nothing. If its rows start later still, the numbers are wrong.
_LATEST_FIRST_PASS = 2
# The file's last pass is looked for among so many distinct cells.
_PASSES_SEARCHED = 100
# A column with no more values than this holds codes, and not tags.
_MOST_CODES = 3
# With nothing measured, rows are fish only if they outnumber the passes by this ratio and margin.
_ROWS_PER_PASS = 1.5
_EXTRA_ROWS = 3
# With more fish than this, in more series than this, catches that do not fall are not bad luck.
_FEW_FISH = 100
_FEW_SERIES = 2


def _propose(table: Table) -> Iterator[Proposal]:
    """With the likeliest column of passes, a proposal for each choice of tags, counts, effort."""
    candidates = time_order.candidates(table, row_per_animal=True)
    if not candidates:
        return
    occasion = candidates[0]
    classes = [column for column in table.with_topic("class") if not column.heading.has("sex")]
    marks = [
        column
        for column in fish_marks.mark_columns(table, occasion)
        if fish_marks.marked_occasions(column, occasion)
    ]
    base = Proposal().with_role([occasion], "occasion").with_doubts(*_doubts(table, occasion))
    base = base.with_flagged(classes + marks)
    efforts = [
        column
        for column in table.candidates_for("effort")
        if (column.numeric or column.given) and column is not occasion
    ]
    with_tags = [
        _removal_tag_evidence.with_roles(base, roles)
        for roles in _tagged_fish.choices(table, occasion)
    ]
    for start in (base, *with_tags):
        for proposal in _fish_rows.with_counts(table, start):
            yield from (proposal.with_hinted_role(effort, "effort") for effort in efforts)
            # Leaving out an effort that is there loses to using it.
            yield proposal.with_doubts(Doubt(DISFAVOURED if efforts else 0))


def _doubts(table: Table, occasion: Column) -> Iterator[Doubt]:
    """Evidence that the occasions are not passes, or that the fish were put back."""
    if not occasion.implies_removal:
        reason = f"nothing says that {occasion} numbers the passes of a removal"
        yield Doubt(RULED_OUT if occasion.holds_dates else UNLIKELY, reason, [occasion])
    elif not occasion.numbers_occasions:
        yield Doubt(UNLIKELY, f"the cells of {occasion} do not number passes", [occasion])
    first = occasion.keys[0]
    for marks in fish_marks.mark_columns(table, occasion):
        marked = fish_marks.marked_occasions(marks, occasion)
        # Marks that turn up only after the first run, or in the second of two, are recaptures.
        if marked - {first} and (first not in marked or occasion.distinct == 2):
            yield Doubt(ASK, f"it makes no use of the marks in {marks}", [marks])
    for tags in table.candidates_for("animal", weakest_hint=LIKELY):
        if tags.distinct > _MOST_CODES and capture_log.caught_again(table, tags, occasion):
            yield Doubt(ASK, f"tags in {tags} turn up again, so fish were put back", [tags])


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    """Evidence that the rows are not single fish, or that their numbers do not fall."""
    occasion = reading.required_column("occasion")
    count = reading.column("count")
    rows = sum(len(survey.rows) for survey in surveys)
    passes = sum(len({row.cells[occasion.index] for row in survey.rows}) for survey in surveys)
    measured = any(column.numeric for column in no_catch.measures(reading))
    if rows == passes:
        yield Doubt(RULED_OUT if count or not measured else ASK, "no pass has two rows")
    elif rows < max(_ROWS_PER_PASS * passes, passes + _EXTRA_ROWS) and not measured:
        yield Doubt(RULED_OUT, "few passes have two rows")
    elif _has_a_row_a_pass(reading, surveys):
        yield Doubt(RULED_OUT, "the passes start again and again, as those of several sites do")
    elif count and not measured:
        yield Doubt(ASK, f"rows of the same pass would be added up, by {count}")
    if tags := _tagged_fish.column_of(reading):
        yield from _removal_tag_evidence.of_passes_down(reading, tags, surveys)
    else:
        yield from _removal_tag_evidence.of_idle_roles(reading)
    trend = _removal_evidence.Trend.of(surveys)
    if trend.early + trend.late > _FEW_FISH and trend.series > _FEW_SERIES and not trend.falls:
        yield Doubt(
            ASK, "the numbers of rows do not fall as the catches of a removal do", [occasion]
        )


def _has_a_row_a_pass(reading: Reading, surveys: Sequence[Survey]) -> bool:
    """Whether the passes run 1, 2, 3, 1, 2, 3, with no lengths or classes to account for that."""
    occasion = reading.required_column("occasion")
    if reading.columns("fish-length") or reading.table.with_topic("class"):
        return False
    return occasion.numbers_occasions and all(
        after == (before or 0) + 1 or after == 1 != before
        for survey in surveys
        for before, after in pairwise(
            time_order.number(row.cells[occasion.index]) for row in survey.rows
        )
    )


@dataclass(frozen=True)
class _SitePasses:
    """A site's passes in order, each with a row that gives its effort if there is one.

    `keys` says which pass each way of writing one is.
    """

    passes: dict[str, Row | None]
    keys: dict[Cell, str]
    notes: list[Note]
    tags: TaggedFish | None


def _site_passes(reading: Reading, site: Site) -> _SitePasses:
    """The passes that were made at a site, from the rows of all its species."""
    occasion = reading.required_column("occasion")
    effort = reading.column("effort")
    _fish_rows.refuse_subheadings(reading, site, occasion)
    rows = _occasions.without_bare_no_catch(reading, site.rows, occasion)
    if tags := TaggedFish.of(reading, site):
        rows = [row for row in rows if row.cells[occasion.index] not in tags.tagging]
    rows, notes = _occasions.within_numbered_passes(reading, rows, occasion)
    first_rows = occasion.first_rows(rows)
    for cell, row in first_rows.items():
        _occasions.check_cell(reading, row, occasion)
        if occasion.numbers_occasions and not 1 <= (time_order.number(cell) or 0) <= _MOST_PASSES:
            raise reading.cell_error(
                row, occasion, f"it must number a pass, from 1 to {_MOST_PASSES}"
            )
    keys = {cell: time_order.key(cell) for cell in first_rows}
    distinct = sorted({keys[cell]: row for cell, row in first_rows.items()}.values())
    ordered = _occasions.in_order(reading, distinct, occasion) if distinct else []
    passes: dict[str, Row | None] = {keys[row.cells[occasion.index]]: row for row in ordered}
    if occasion.numbers_occasions and passes:
        passes = _with_empty_passes(reading, occasion, passes)
        notes += _notes_on_missing_passes(occasion, passes)
    if effort:
        rows_by_effort = {
            (keys[row.cells[occasion.index]], row.cells[effort.index]): row for row in rows
        }
        passes |= _effort_rows(reading, effort, rows_by_effort)
    return _SitePasses(passes, keys, notes, tags)


def _effort_rows(
    reading: Reading, effort: Column, rows_by_effort: dict[tuple[str, Cell], Row]
) -> dict[str, Row]:
    """The row that gives each pass's effort. Two different efforts for one pass are an error.

    `rows_by_effort` is keyed by a pass and the effort written for it.
    """
    effort_rows: dict[str, Row] = {}
    for (key, cell), row in rows_by_effort.items():
        if cells.is_blank(cell):
            continue
        if key in effort_rows:
            rule = f"row {effort_rows[key].number} has another for that pass"
            raise reading.cell_error(row, effort, rule)
        effort_rows[key] = row
    return effort_rows


def _with_empty_passes(
    reading: Reading, occasion: Column, passes: dict[str, Row | None]
) -> dict[str, Row | None]:
    """From pass 1 to the last that has a row. One in between that has none caught nothing."""
    numbers = list(map(int, passes))
    first_row = passes[str(min(numbers))]
    if min(numbers) > _LATEST_FIRST_PASS and first_row:
        raise reading.cell_error(first_row, occasion, "each site's passes must be numbered from 1")
    return {str(number): passes.get(str(number)) for number in range(1, max(numbers) + 1)}


def _notes_on_missing_passes(occasion: Column, passes: dict[str, Row | None]) -> Iterator[Note]:
    if empty := [key for key, row in passes.items() if row is None]:
        text = f"No fish has pass {', '.join(empty)} at this site, so it is taken to have caught 0."
        yield Note("absent-rows", text)
    last_here = len(passes)
    last_anywhere = max(
        time_order.number(cell) or 0 for cell in list(occasion.tally)[:_PASSES_SEARCHED]
    )
    if last_here < last_anywhere <= _MOST_PASSES:
        text = (
            f"No fish has pass {last_here + 1} at this site, so it is taken as not made. If it was "
            "made and caught nothing, give it a row with “no fish” as the species."
        )
        yield Note("fewer-passes", text)


def _read(site_passes: Callable[[], _SitePasses], survey: Survey) -> None:
    """Count the survey's fish in each of its site's passes.

    `site_passes` is called here so that an error in the passes becomes this survey's problem.
    """
    reading = survey.reading
    occasion = reading.required_column("occasion")
    has_no_pass = all(cells.is_blank(row.cells[occasion.index]) for row in survey.visit_rows)
    if has_no_pass and len(survey.visit_rows) == 1 and not any(_fish_rows.fish_per_row(survey)):
        raise NoPassesError(*reading.cell_error(survey.rows[0], occasion, "it needs a pass").args)
    site = site_passes()
    effort = reading.column("effort")
    # Fish caught outside the numbered passes come under None.
    by_pass = defaultdict[str | None, list[tuple[Row, int]]](list)
    put_in = []
    for row, fish in zip(survey.rows, _fish_rows.fish_per_row(survey), strict=True):
        if site.tags and row.cells[occasion.index] in site.tags.tagging:
            put_in.append((row, fish))
            continue
        key = site.keys.get(row.cells[occasion.index])
        by_pass[key].append((row, fish))
        if key is not None:
            survey.fish.append((row, fish))
    if not site.passes:
        raise reading.cell_error(survey.rows[0], occasion, "this site has no numbered pass")
    left_out = any(fish for _, fish in by_pass[None])
    survey.notes += [note for note in site.notes if note.code != "rows-left-out" or left_out]
    efforts = None
    if effort:
        rows = [row for row in site.passes.values() if row]
        efforts = survey.read_cells("efforts", [(row, effort) for row in rows])
        if len(rows) < len(site.passes) and any(efforts):
            rule = "a pass with no fish has no effort. Give it a row with “no fish” as the species"
            raise reading.cell_error(rows[-1], effort, rule)
    in_order = [by_pass[key] for key in site.passes]
    catches = [float(sum(fish for _, fish in rows)) for rows in in_order]
    counts = Passes(catches, efforts if efforts and any(efforts) else None)
    survey.counts = site.tags.added_to(counts, survey, in_order, put_in) if site.tags else counts


def _find(reading: Reading) -> SurveysToRead:
    if tags := _tagged_fish.column_of(reading):
        reading.remarks.append(
            f"A fish with a tag in {tags} is taken to have had it before the first pass. It counts "
            "in its pass's catch like any other."
        )
    else:
        _removal_tags.remark_on_disuse(reading, "a column that says which fish had a tag")
    return _fish_rows.find(reading, plan=_site_passes, read=_read)


def _template() -> str:
    catches = {"trout": (11, 5, 2), "bullhead": (6, 3, 0)}
    rows = [
        f"Hazel Beck,{number + 1},{species},{70 + (37 * fish + 11 * number) % 60}\n"
        for number in range(3)
        for species, by_pass in catches.items()
        for fish in range(by_pass[number])
    ]
    return "Site,Pass,Species,Length (mm)\n" + "".join(rows)


LAYOUT = Layout(
    key="fish-list",
    name="Removal, a row a fish",
    kind=KIND,
    row="fish",
    required_roles=("occasion",),
    optional_roles=("count", "effort", "tagged", "mark", "animal", *fish_sizes.ROLES),
    noted_if_unused=("count", "effort"),
    typical_columns=("measure", "species", "class", "animal"),
    # A list of fish that fits no layout is refused as this one, so the other two are named as well.
    requirement="a column for the pass that caught each, for whether it had a mark, or for a tag "
    "that turns up again",
    template=_template(),
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find, review=_review)
