"""What the layouts with a row a fish have in common."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from typing import TypeVar

import numpy as np

from estimators import InputError, checks
from uncounted.reading import fish_sizes, no_catch
from uncounted.reading.layouts import _row_groups
from uncounted.reading.layouts._reader import SurveysToRead
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order
from uncounted.reading.table.columns import Column
from uncounted.reading.table.hints import LIKELY
from uncounted.reading.table.table import Table

_Plan = TypeVar("_Plan")


# A column numbers the fish if more than this share of its steps add 1.
_SERIAL_STEPS = 0.6
# The same number on more rows than this is a setting.
_MOST_EQUAL_BATCHES = 5
# A column with no known heading may count batches if it is mostly 1 or mostly blank, and has a
# number too large for a code.
_SHARE_OF_ONES = 0.6
_SPARSE = 0.25
_LARGEST_CODE = 3
# So many rows are searched for a fish before a survey is taken to have none.
_ROWS_SEARCHED = 50
# Where this share of the rows have a measurement, a lone row with none is no fish.
_SHARE_MEASURED = 0.8


def with_counts(table: Table, proposal: Proposal) -> Iterator[Proposal]:
    """The proposal with each column that could say how many fish a row stands for.

    A row may be a batch of fish that were counted and not measured.
    """
    free = [column for column in table.columns if column not in proposal.roles]
    named = [
        column
        for column in table.candidates_for("count", weakest_hint=LIKELY)
        if column in free and _could_count_batches(column)
    ]
    guessed = [
        column
        for column in free
        if column.unknown and _could_count_batches(column) and _mostly_one(column)
    ]
    proposal = proposal.with_redundant(column for column in free if column not in named + guessed)
    if named:
        yield from (proposal.with_hinted_role(column, "count") for column in named)
    else:
        yield proposal
        yield from (proposal.with_role([column], "count") for column in guessed)


def _could_count_batches(column: Column) -> bool:
    """Whether it could count fish, and is not a number for each or a setting."""
    if column.given:
        return True
    steps_of_one = (np.diff(column.numbers) == 1).sum()
    numbers_the_fish = steps_of_one > _SERIAL_STEPS * len(column.cells) > 2
    setting = column.constant and column.filled > _MOST_EQUAL_BATCHES and not column.binary
    return column.whole_numbers and not numbers_the_fish and not setting


def _mostly_one(column: Column) -> bool:
    """Whether it is 1 or blank on most rows, and now and then larger."""
    ones = column.share(lambda cell: cells.key(cell) == "1")
    sparse = column.filled < _SPARSE * len(column.cells)
    return (
        not column.binary
        and (ones >= _SHARE_OF_ONES or sparse)
        and max(column.numbers[column.numbers > 0], default=0) > _LARGEST_CODE
    )


def find(
    reading: Reading,
    plan: Callable[[Reading, Site], _Plan],
    read: Callable[[Callable[[], _Plan], Survey], None],
) -> SurveysToRead:
    """A survey for each species at each site. `plan` works out what a site's species share.

    `read` gets a function that returns the plan. Called there, an error in the plan becomes each
    survey's problem, and does not stop the rest of the file.
    """
    for site in _row_groups.sites(reading):
        site_plan = cache(partial(plan, reading, site))
        for species, (labels, rows) in site.species.items():
            if species and not any(species):
                # Rows with a blank species may only record that a pass was made.
                fish = [row for row in rows if _is_a_fish(reading, row)]
                if not fish and len(site.species) > 1:
                    continue
                rows = fish or rows
            for survey in _in_size_classes(Survey(reading, labels, rows, site.rows)):
                yield survey, partial(read, site_plan)


def _in_size_classes(survey: Survey) -> Iterable[Survey]:
    """The survey, split by size if the user asked for that."""
    if not survey.reading.size_classes:
        return [survey]
    try:
        return fish_sizes.by_size(survey, fish_per_row(survey))
    except RowError:
        # Reading it will say what is wrong.
        return [survey]


def _is_a_fish(reading: Reading, row: Row) -> bool:
    """With no species, a row is a fish if it was measured or counted. Otherwise it marks a pass."""
    columns = [*no_catch.measures(reading), *reading.columns("count")]
    return any(cells.rough_number(row.cells[column.index], None) for column in columns)


def fish_per_row(survey: Survey) -> Sequence[int]:
    """How many fish each of the survey's rows stands for."""
    says_no_catch = no_catch.row_test(survey.reading)
    if not says_no_catch:
        return _fish_on(survey, survey.rows)
    rows = [row for row in survey.rows if not says_no_catch(row)]
    fish = dict(zip((row.number for row in rows), _fish_on(survey, rows), strict=True))
    return [fish.get(row.number, 0) for row in survey.rows]


def _fish_on(survey: Survey, rows: Sequence[Row]) -> Sequence[int]:
    reading = survey.reading
    count = reading.column("count")
    species = reading.columns("species")
    if species and not any(
        _is_a_fish(reading, row) or _names_a_species(row, species) for row in rows[:_ROWS_SEARCHED]
    ):
        return [0] * len(rows)
    if only_marks_a_visit(survey):
        reading.remarks.append(
            "A visit with one row a pass, and nothing measured or counted, is taken to have "
            "caught nothing. If those rows are fish, give them a length or a count."
        )
        return [0] * len(rows)
    if count is None:
        return [1] * len(rows)
    fish_for = {}
    for cell, row in count.first_rows(rows).items():
        number = reading.number(row, count)
        try:
            fish_for[cell] = 1 if number is None else checks.whole("count", number)
        except InputError as error:
            raise reading.cell_error(row, count, error.rule) from None
    return [fish_for[row.cells[count.index]] for row in rows]


def only_marks_a_visit(survey: Survey) -> bool:
    """Whether, with no column of species, its rows are a visit's bare passes and not its fish.

    That shows only in a file whose fish are measured.
    """
    reading = survey.reading
    rows = survey.visit_rows
    if reading.columns("species") or reading.layout.key != "fish-list":
        return False
    if any(_is_a_fish(reading, row) for row in rows):
        return False
    passes = reading.required_column("occasion").first_rows(rows)
    others = len(reading.table.rows) - len(rows)
    return len(passes) == len(rows) and any(
        column.numeric and column.filled >= _SHARE_MEASURED * others
        for column in no_catch.measures(reading)
    )


def _names_a_species(row: Row, species: Sequence[Column]) -> bool:
    return any(no_catch.species_key(column, row.cells[column.index]) for column in species)


def refuse_subheadings(reading: Reading, site: Site, occasion: Column) -> None:
    """Refuse a name on a row of its own: it may begin another site, with other fish."""
    if len(reading.table.columns) <= 2:
        return
    for row in site.rows:
        if row.width == 1 and time_order.number(row.cells[occasion.index]) is None:
            name = next(cells.text(cell) for cell in row.cells if cell != "")
            raise RowError(
                f"Row {row.number} has only “{name[:40]}” on it. If that begins another site, "
                "give the sites a column. Otherwise delete the row."
            )
