"""Removal, with a row for each pass. Species may be a label, or have a column each."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np

from estimators import Note
from uncounted.kinds.removal import KIND, Passes
from uncounted.reading.doubts import (
    ASK,
    NAMED_IN_A_DOUBT,
    PREFER,
    RULED_OUT,
    UNLIKELY,
    Doubt,
)
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import (
    _numbered_columns,
    _occasions,
    _removal_evidence,
    _row_groups,
    _tagging_columns,
)
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Row
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.table import Table

_COMMON = (
    vocabulary.CATCH | vocabulary.NUMBER | vocabulary.ANIMALS | vocabulary.TOTAL | {"individual"}
)


def _propose(table: Table) -> Iterator[Proposal]:
    dated = time_order.candidates(table) or time_order.unheaded(table)
    months = [each for each in table.with_topic("period") if each.unique and not each.years]
    occasion = next(iter(dated or months), None)
    efforts = [each for each in table.candidates_for("effort") if each.numeric or each.given]
    efforts = [each for each in efforts if each is not occasion]
    if occasion is None and not efforts and not table.given and len(table.columns) > 1:
        return
    for catches in _catch_columns(table, occasion, efforts):
        proposal = Proposal().with_role([occasion] if occasion else [], "occasion")
        if len(catches) == 1 and "caught" in catches[0].hints:
            proposal = proposal.with_hinted_role(catches[0], "caught")
        proposal = proposal.with_role(catches, "caught").with_redundant(_totals(table, catches))
        proposal = proposal.with_doubts(*_doubts(table, proposal))
        proposal = proposal.with_flagged(
            each
            for each in table.candidates_for("effort", max_doubt=ASK)
            if each.tally and not each.constant
        )
        for effort in efforts:
            yield proposal.with_hinted_role(effort, "effort").with_doubts(*_effort_doubts(effort))
        yield proposal.with_doubts(Doubt(PREFER if efforts else 0))


def _catch_columns(
    table: Table, occasion: Column | None, efforts: Sequence[Column]
) -> Iterator[list[Column]]:
    """Each column that could be the catch, and the columns that could be a species each."""
    taken = [occasion, *efforts]
    free = [each for each in table.columns if each not in taken and (each.numeric or each.given)]
    if given := [each for each in free if each.given == "caught"]:
        yield given
        return
    runs = [run for run in _numbered_columns.runs_of(free) if run[0].topic != "place"]
    free = [each for each in free if not any(each in run for run in runs)]
    named = [each for each in free if each.hints.get("caught", ASK) <= 1.5]
    species = [each for each in free if _could_be_species(each)]
    plainly = [each for each in [*species, *named] if each.hints.get("caught", ASK) < 1.5]
    if any(not each.heading.has(vocabulary.TOTAL) for each in plainly):
        species = list(filter(_is_named, species))
    likely = [each for each in species if _is_named(each) or _dwindles(each, occasion, efforts)]
    plain = [each for each in named if each not in likely or len(likely) == 1]
    parts = _totals(table, likely) if len(likely) > 1 else []
    yield from ([each] for each in plain if each not in parts)
    for columns in [likely, species] if likely != species else [species]:
        sums = _totals(table, columns)
        if columns and columns != plain and all(each in sums or each.constant for each in plain):
            yield columns


def _is_named(column: Column) -> bool:
    return not column.unknown or column.heading.has(vocabulary.CREATURES)


def _dwindles(column: Column, occasion: Column | None, efforts: Sequence[Column]) -> bool:
    """Whether it tends to fall from row to row of a series, or is too small to tell."""
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.diff(column.numbers / (efforts[0].numbers if efforts else 1))
    if occasion and occasion.numbers_occasions and not occasion.holds_dates:
        steps = steps * np.where(
            np.diff([time_order.number(each) or 0 for each in occasion.cells]) > 0, 1, np.nan
        )
    steps = steps[np.isfinite(steps)]
    small = np.nansum(column.numbers) <= 4 * column.filled
    return bool(small or (steps < 0).sum() > 1.5 * (steps > 0).sum())


def _could_be_species(column: Column) -> bool:
    heading = column.heading
    if heading.has(vocabulary.TOTAL) or column.given or column.serial:
        return False
    if "caught" in column.hints:
        return column.hints["caught"] < 1 and bool(heading.without(_COMMON)) and not heading.symbol
    kind = heading.has(vocabulary.CREATURES) or column.topic in ("class", "species", "place")
    if column.topic in ("class", "species", "place") and len(heading.words) == 1:
        return False
    named = (
        (kind or column.unknown)
        and not column.hints
        and column.topic not in ("measure", "derived", "setting")
    )
    setting = column.constant and column.filled > 3 and not (kind or column.binary)
    return (
        named
        and (column.whole_numbers or kind)
        and not (setting or _removal_evidence.is_steady([column]))
    )


def _totals(table: Table, catches: Sequence[Column]) -> list[Column]:
    total = sum(np.nan_to_num(each.numbers) for each in catches)
    return [
        each
        for each in table.candidates_for("caught")
        if each not in catches and each.numeric and (each.numbers == total).all()
    ]


def _doubts(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    catches = proposal.columns_with("caught")
    yield from _tagging_columns.unused_recaptures(table, proposal)
    if len(table.rows) >= _removal_evidence.MANY_ROWS and all(each.binary for each in catches):
        yield Doubt(
            RULED_OUT,
            f"{listed(catches, NAMED_IN_A_DOUBT)} holds only 0 and 1, so it is no catch",
            catches,
        )
    elif all(each.constant and each.filled > 2 and each.numbers[0] for each in catches):
        yield Doubt(
            RULED_OUT,
            f"{listed(catches, NAMED_IN_A_DOUBT)} never changes, so it is no catch",
            catches,
        )
    for column in table.columns if len(catches) == 1 else ():
        if column not in proposal.roles and _tagging_columns.could_be_recaptures(
            column, catches[0]
        ):
            yield Doubt(
                UNLIKELY, f"{column} starts from none and grows, as recaptures do", [column]
            )
    if any(list(each.numbers[:3]) == [1, 2, 3] and each.unique for each in catches):
        yield Doubt(RULED_OUT, f"{listed(catches, NAMED_IN_A_DOUBT)} only counts 1, 2, 3", catches)
    lettered = [
        each
        for each in table.candidates_for("recaptured", max_doubt=0.25)
        if each not in proposal.roles
    ]
    for column in table.candidates_for("tagged", max_doubt=0) + table.candidates_for(
        "untagged", max_doubt=0
    ):
        if column.numeric and (lettered or not column.heading.symbol):
            yield Doubt(ASK, f"{column} suggests that animals were tagged and put back", [column])


def _effort_doubts(effort: Column) -> Iterator[Doubt]:
    steps = np.diff(effort.numbers)
    if len(steps) > 2 and steps[0] > 0 and (steps == steps[0]).all():
        yield Doubt(
            PREFER + 0.25, f"{effort} climbs evenly, like a clock and not an effort", [effort]
        )


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    catches, occasion = reading.columns("caught"), next(iter(reading.columns("occasion")), None)
    trend, names = _removal_evidence.Trend.of(surveys), listed(catches, NAMED_IN_A_DOUBT)
    of_passes = occasion is not None and occasion.implies_removal
    says_caught = catches[0].heading.has(vocabulary.CATCH) or catches[0].heading.symbol[:1] in (
        "c",
        "C",
    )
    if not of_passes and all(len(each.rows) == 1 for each in surveys):
        yield Doubt(UNLIKELY, "each survey would have only one pass")
    days = (
        sum(len({row.cells[occasion.index] for row in each.rows}) for each in surveys)
        if occasion
        else 0
    )
    shared = 0 < days < 0.7 * sum(len(each.rows) for each in surveys)
    if occasion and shared and (occasion.holds_dates or "caught" not in catches[0].hints):
        yield Doubt(RULED_OUT, f"many rows of one survey have the same {occasion}", [occasion])
    if occasion and not of_passes:
        if (
            occasion.unknown
            and occasion.unique
            and occasion.index
            and not reading.columns("effort")
        ):
            yield Doubt(UNLIKELY, f"nothing says that {occasion} numbers passes", [occasion])
        if vague := [
            each for each in catches if not _is_named(each) and len(each.heading.words) > 1
        ]:
            yield Doubt(
                ASK, f"nothing says that {listed(vague, NAMED_IN_A_DOUBT)} counts animals", vague
            )
    if (of_passes or says_caught) and "caught" in catches[0].hints:
        if occasion is None and not reading.columns("effort"):
            yield Doubt(ASK, "nothing says that the rows are passes", catches)
        return
    counted = catches[0].heading.has(vocabulary.SIGHTED) or (
        occasion is not None and occasion.heading.has(vocabulary.REPLICATE) and not of_passes
    )
    reason = f"nothing says that the animals in {names} were removed"
    if occasion and occasion.unknown and not reading.columns("effort") and occasion.unique:
        yield Doubt(RULED_OUT, f"nothing says that {occasion} numbers passes", [occasion])
    elif counted:
        yield Doubt(ASK if trend.clearly_falls else RULED_OUT, reason, catches)
    elif not trend.falls and not (of_passes and catches[0].heading.has(vocabulary.CREATURES)):
        weight = ASK if of_passes or reading.columns("effort") else UNLIKELY
        yield Doubt(weight, f"the numbers in {names} do not fall as a removal's do", catches)
    elif not (of_passes or reading.columns("effort") or (trend.clearly_falls and _daily(surveys))):
        yield Doubt(ASK, reason, catches)


def _daily(surveys: Sequence[Survey]) -> bool:
    """Whether the occasions are close enough together that a fall is not just a decline."""
    occasion = surveys[0].reading.column("occasion")
    if occasion is None or occasion.topic == "period" or occasion.unknown:
        return False
    written = [row.cells[occasion.index] for row in surveys[0].rows]
    return time_order.days_spanned(written) <= 3 * len(written)


def _find(reading: Reading) -> SurveysToRead:
    catches = reading.columns("caught")
    key = _row_groups.free_label(reading, "site" if catches[0].topic == "place" else "species")
    for site in _row_groups.sites(reading):
        passes = cache(partial(_passes, reading, site))
        named = [
            (labels, rows)
            for kind, (labels, rows) in site.species.items()
            if any(kind) or len(site.species) == 1 or not _caught_nothing(rows, catches)
        ]
        for labels, rows in named:
            for column in catches:
                name = column.heading.without(_COMMON) if column.hints else column.name
                more = {key: name or column.name} if len(catches) > 1 else {}
                shared = len(site.species) > 1 and bool(reading.columns("occasion"))
                survey = Survey(reading, labels | more, rows)
                yield survey, partial(_read, column, passes if shared else dict)


def _caught_nothing(rows: Sequence[Row], catches: Sequence[Column]) -> bool:
    return not any(
        cells.rough_number(row.cells[each.index], None) for row in rows for each in catches
    )


def _passes(reading: Reading, site: Site) -> dict[str, Row]:
    """A row for each pass that was made at the site, with its effort if any row gives that."""
    occasion, effort = reading.required_column("occasion"), reading.column("effort")
    found: dict[str, Row] = {}
    for row in site.rows:
        cell = row.cells[occasion.index]
        made = any(not cells.is_blank(row.cells[each.index]) for each in reading.columns("caught"))
        usable = not cells.is_blank(cell) and not cells.is_broken(cell)
        known = found.get(time_order.key(cell))
        if made and usable and (not known or (effort and known.cells[effort.index] == "")):
            found[time_order.key(cell)] = row
    return found


def _read(catch: Column, passes: Callable[[], dict[str, Row]], survey: Survey) -> None:
    reading = survey.reading
    occasion, effort = reading.column("occasion"), reading.column("effort")
    own, absent, made = survey.rows, list[Row](), passes()
    if occasion:
        keys = {time_order.key(row.cells[occasion.index]) for row in own}
        absent = [row for key, row in made.items() if key not in keys]
        own, notes = _occasions.without_strays(reading, own, occasion)
        absent = [
            row
            for row in absent
            if not occasion.numbers_occasions
            or time_order.number(row.cells[occasion.index]) is not None
        ]
        survey.notes += notes
    rows = _occasions.in_order(reading, sorted(own + absent) or survey.rows, occasion)
    while len(rows) > 1 and rows[-1] in own and cells.is_blank(rows[-1].cells[catch.index]):
        rows.pop()

    numbers = survey.read_cells("catches", [(row, catch) for row in rows]) if not absent else None
    if numbers is None:
        survey.places["catches"] = [(row, catch) for row in rows]
        numbers = [0 if row in absent else reading.number(row, catch) for row in rows]
        assert occasion
        names = ", ".join(cells.text(row.cells[occasion.index])[:20] for row in absent[:8])
        text = f"There is no row for {occasion} {names}, which the site had, so 0 were caught then."
        survey.notes.append(Note("absent-rows", text))
        reading.remarks.append("A species with no row for a pass that its site had caught 0 there.")

    efforts = None
    if effort:
        if occasion and made:
            rows = [
                made.get(time_order.key(row.cells[occasion.index]), row)
                if row.cells[effort.index] == ""
                else row
                for row in rows
            ]
        efforts = survey.read_cells("efforts", [(row, effort) for row in rows])
    survey.counts = Passes(numbers, efforts if efforts and set(efforts) != {None} else None)


LAYOUT = Layout(
    key="passes-down",
    name="Removal, a row a pass",
    kind=KIND,
    row="occasion",
    required_roles=("caught",),
    optional_roles=("occasion", "effort"),
    noted_if_unused=("caught", "effort", "unknown"),
    typical_columns=("caught", "occasion", "effort"),
    requirement="a column for the catch, and one for which pass it was",
    template="""Ground,Day,Effort,Catch
East bank,1,6,410
East bank,2,4,221
East bank,3,8,372
East bank,4,5,160
West bank,1,5,180
West bank,2,5,131
West bank,3,7,128
""",
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find, review=_review)
