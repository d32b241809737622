"""What the layouts with a row a fish have in common."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from typing import TypeVar

from estimators import InputError, checks
from uncounted.reading import fish_sizes
from uncounted.reading.layouts import _row_groups
from uncounted.reading.layouts._reader import SurveysToRead
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

_Plan = TypeVar("_Plan")


def with_counts(table: Table, proposal: Proposal) -> Iterator[Proposal]:
    """A row may stand for a batch of fish that were counted and not measured."""
    free = [each for each in table.columns if each not in proposal.roles]
    named = [
        each
        for each in table.candidates_for("count", max_doubt=0.5)
        if each in free and _batches(each)
    ]
    guessed = [each for each in free if each.unknown and _batches(each) and _mostly_one(each)]
    proposal = proposal.with_redundant(each for each in free if each not in named + guessed)
    if named:
        yield from (proposal.with_hinted_role(each, "count") for each in named)
    else:
        yield proposal
        yield from (proposal.with_role([each], "count") for each in guessed)


def _batches(column: Column) -> bool:
    """Whether it could count fish, and is not a number for each or a setting."""
    if column.given:
        return True
    rising = (column.numbers[1:] - column.numbers[:-1] == 1).sum() > 0.6 * len(column.cells) > 2
    setting = column.constant and column.filled > 5 and not column.binary
    return column.whole_numbers and not rising and not setting


def _mostly_one(column: Column) -> bool:
    ones = column.share(lambda cell: cells.key(cell) == "1")
    sparse = column.filled < len(column.cells) / 4
    return (
        not column.binary
        and (ones >= 0.6 or sparse)
        and max(column.numbers[column.numbers > 0], default=0) > 3
    )


def find(
    reading: Reading,
    plan: Callable[[Reading, Site], _Plan],
    read: Callable[[Callable[[], _Plan], Survey], None],
) -> SurveysToRead:
    """A survey for each species at each site. `plan` is what a site's species share."""
    for site in _row_groups.sites(reading):
        shared = cache(partial(plan, reading, site))
        for kind, (labels, rows) in site.species.items():
            if kind and not any(kind):
                fish = [row for row in rows if _is_a_fish(reading, row)]
                if not fish and len(site.species) > 1:
                    continue
                rows = fish or rows
            for survey in _in_classes(Survey(reading, labels, rows)):
                yield survey, partial(read, shared)


def _in_classes(survey: Survey) -> Iterable[Survey]:
    if not survey.reading.size_classes:
        return [survey]
    try:
        return fish_sizes.by_size(survey, fish_per_row(survey))
    except RowError:
        # Reading it will say what is wrong.
        return [survey]


def _is_a_fish(reading: Reading, row: Row) -> bool:
    """With no species, a row is a fish if it was measured or counted. Otherwise it marks a pass."""
    columns = [*reading.table.with_topic("measure"), *reading.columns("count")]
    return any(cells.rough_number(row.cells[each.index], None) for each in columns)


def fish_per_row(survey: Survey) -> Sequence[int]:
    """How many fish each of the survey's rows stands for."""
    reading, rows = survey.reading, survey.rows
    count, species = reading.column("count"), reading.columns("species")
    if species and not any(_is_a_fish(reading, row) or _named(row, species) for row in rows[:50]):
        return [0] * len(rows)
    if count is None:
        return [1] * len(rows)
    known = {}
    for row in {row.cells[count.index]: row for row in reversed(rows)}.values():
        number = reading.number(row, count)
        try:
            known[row.cells[count.index]] = 1 if number is None else checks.whole("count", number)
        except InputError as error:
            raise reading.cell_error(row, count, error.rule) from None
    return [known[row.cells[count.index]] for row in rows]


def _named(row: Row, species: Sequence[Column]) -> bool:
    return any(_row_groups.species_name_key(row.cells[each.index]) for each in species)


def refuse_headings(reading: Reading, site: Site, occasion: Column) -> None:
    """A name on a row of its own may begin another site, whose fish must not be added in."""
    for row in site.rows if len(reading.table.columns) > 2 else ():
        if row.width == 1 and time_order.number(row.cells[occasion.index]) is None:
            name = next(cells.text(cell) for cell in row.cells if cell != "")
            raise RowError(
                f"Row {row.number} has only “{name[:40]}” on it. If that begins another site, "
                "give the sites a column. Otherwise delete the row."
            )
