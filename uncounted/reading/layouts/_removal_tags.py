"""Fish that were tagged before a removal's first pass: how many went in, and how many came back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from estimators import Note
from estimators.formatting import count
from uncounted.kinds.kind import Numbers
from uncounted.kinds.removal import Passes
from uncounted.reading.doubts import NAMED_IN_A_DOUBT
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Cell, Row, RowError
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Place, Survey
from uncounted.reading.table import cells, time_order, title_figures, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.table import Table

# The roles that say which of the fish caught had a tag.
RECAPTURE_ROLES = ("recaptured", "mark", "animal")


def in_title(table: Table) -> title_figures.Figure | None:
    """The number tagged, if a title gives it and the table has only one place and time."""
    if any(column.distinct > 1 for column in table.with_topic("place", "period")):
        return None
    return title_figures.figure(table, lambda label: label.has(vocabulary.MARK))


def remark_on_use(reading: Reading) -> None:
    """Say how the catches were taken, where a reading uses its tags."""
    untagged = reading.columns("untagged")
    text = "Each catch is taken to include its tagged fish."
    if untagged:
        names = listed(untagged, NAMED_IN_A_DOUBT)
        text = f"The recaptures were added to the untagged fish in {names}, to give each catch."
    reading.remarks.append(
        "Tagged fish are taken to have been in the site before the first pass, and to have been "
        f"kept out with the rest once caught. {text}"
    )


def remark_on_disuse(reading: Reading, needs: str) -> None:
    """Say what a reading lacks, if it has columns about tags that it cannot use."""
    about_tags = [
        column
        for column in reading.table.columns
        if reading.roles[column.index] in ("tagged", *RECAPTURE_ROLES)
        or (reading.roles[column.index] == "ignore" and _is_about_tags(column))
    ]
    if about_tags:
        reading.remarks.append(
            f"The tags in {listed(about_tags, NAMED_IN_A_DOUBT)} were not used. Fish tagged before "
            f"the first pass can correct a removal, given the number tagged and {needs}."
        )


def _is_about_tags(column: Column) -> bool:
    named = column.heading.has(vocabulary.MARK, vocabulary.RECAPTURE)
    return named and bool(column.tally) and not (column.given or column.holds_dates)


def leave_unused(survey: Survey, because: str) -> None:
    """Note that this survey has tags which its estimate does not use."""
    survey.notes.append(Note("tags-not-used", f"The tags were not used, because {because}."))


@dataclass(frozen=True)
class SiteTags:
    """The numbers tagged at one site, which crews write once, on every row, or for each species.

    Attributes
    ----------
    written
        For each species that has any, the first row with each distinct number.
    species_back
        How many species had a tagged fish caught.
    """

    written: Sequence[dict[float, Row]]
    species_back: int

    @classmethod
    def of(cls, reading: Reading, site: Site, came_back: Callable[[Row], object]) -> Self:
        by_species = [rows for _, rows in site.species.values()]
        written = [_numbers_tagged(reading, rows) for rows in by_species]
        species_back = sum(any(map(came_back, rows)) for rows in by_species)
        return cls(list(filter(None, written)), species_back)

    def number_for(self, survey: Survey, *, any_back: bool) -> float | None:
        """How many of this survey's fish were tagged. None if the file does not say."""
        own = _numbers_tagged(survey.reading, survey.rows)
        if not survey.reading.columns("tagged"):
            return self._from_title(survey.reading) if any_back else None
        at_site = {number: row for numbers in self.written for number, row in numbers.items()}
        if len(at_site) != 1:
            return _only_number(survey, own)
        # One number for a whole site is that of the species whose tags came back.
        if any_back and self.species_back == 1:
            return _only_number(survey, at_site)
        if not any_back and len(self.written) + self.species_back > 1:
            if own and not self.species_back:
                leave_unused(survey, "none came back to show which species they were on")
            return None
        if own and len(self.written) > 1:
            text = f"Each species here is taken to have had {count(next(iter(own)))} tagged."
            survey.notes.append(Note("tags-for-each", f"{text} If not, give each its own number."))
        return _only_number(survey, own)

    def _from_title(self, reading: Reading) -> float | None:
        return number_in_title(reading) if self.species_back == 1 else None


def number_in_title(reading: Reading) -> float | None:
    """The number tagged that a title gives, with a remark that says where it is from."""
    figure = in_title(reading.table)
    if figure is None or any(column.distinct > 1 for column in reading.columns("label")):
        return None
    reading.remarks.append(f"The number tagged, {count(figure.value)}, is from row {figure.row}.")
    return figure.value


def _numbers_tagged(reading: Reading, rows: Sequence[Row]) -> dict[float, Row]:
    """The first row with each number above 0 in the column of the tagged."""
    column = reading.column("tagged")
    if column is None:
        return {}
    first_rows = sorted(column.first_rows(rows).values(), reverse=True)
    return {number: row for row in first_rows if (number := reading.number(row, column))}


def _only_number(survey: Survey, numbers: dict[float, Row]) -> float | None:
    if not numbers:
        return None
    column = survey.reading.required_column("tagged")
    first, *others = sorted(numbers.values())
    if others:
        rule = f"row {first.number} has another number tagged before the first pass"
        raise survey.reading.cell_error(others[0], column, rule)
    survey.places["tagged"] = [(first, column)]
    return next(iter(numbers))


def is_tagging(occasion: Cell) -> bool:
    """Whether a cell names the tagging that came before the passes, as "0" or "Marking" does."""
    words = cells.key(occasion).replace("-", " ").split()
    return time_order.number(occasion) == 0 or words == ["m"] or bool(vocabulary.MARK & set(words))


def refuse_recaptures_without_a_catch(reading: Reading, places: Sequence[Place]) -> None:
    """`places` are the recaptures of passes whose catch is blank."""
    for row, column in places:
        if reading.number(row, column):
            raise reading.cell_error(row, column, "that pass has no catch")


def with_tags(
    survey: Survey,
    passes: Passes,
    tagged: float | None,
    recaptured: Numbers,
    lack_the_tagged: Sequence[bool] = (),
) -> Passes:
    """The passes with their tags, if they had any.

    `lack_the_tagged` says, for each pass, whether its catch counts only the untagged fish.
    """
    if any(lack_the_tagged):
        catches = [
            catch + (back or 0) if lacks and catch is not None else catch
            for catch, back, lacks in zip(passes.catches, recaptured, lack_the_tagged, strict=True)
        ]
        passes = replace(passes, catches=catches)
    if not tagged:
        if any(recaptured):
            raise RowError(
                f"From row {survey.rows[0].number}: tagged fish were caught, but nothing says how "
                "many were tagged here before the first pass."
            )
        return passes
    pairs = list(zip(passes.catches, recaptured, strict=True))
    if any(passes.catches) and all(back is None for catch, back in pairs if catch):
        leave_unused(survey, "the recaptures are blank. If none came back, write 0 for each pass")
        return passes
    # Where nothing was caught, a blank can only be 0.
    recaptured = [0 if catch == 0 and back is None else back for catch, back in pairs]
    return replace(passes, tagged=tagged, recaptured=recaptured)


def has_recaptures(column: Column) -> Callable[[Row], object]:
    """A test of whether a row has any in this column."""
    return lambda row: cells.rough_number(row.cells[column.index], None)
