"""The labels that keep one part's rows apart from another's: its year, or else its name."""

import datetime
import re
from collections.abc import Sequence
from itertools import chain, combinations, count, product

from uncounted.reading.joining import parts as all_parts
from uncounted.reading.joining.columns import Stack, row_keys
from uncounted.reading.joining.parts import LABELS, Part, PartColumn
from uncounted.reading.limits import Cell, FileError
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.headings import heading

YEAR = "Year"
# A year by itself, or at the start of a date such as 20240612.
_YEAR_IN_A_NAME = re.compile(r"(?<!\d)(19[5-9]\d|20\d\d)(?:[01]\d[0-3]\d)?(?!\d)")
# A date that has lost its format in a spreadsheet is the number of days since this one.
_SERIAL_START = datetime.date(1899, 12, 30)
_SERIAL_DIGITS = 5
# A blank would be filled from the row above, which is another part's.
_NOT_GIVEN = "not given"


def year_in(name: str) -> str:
    """The one year that a name has. Empty if it has none, or several."""
    years = set(_YEAR_IN_A_NAME.findall(name))
    return years.pop() if len(years) == 1 else ""


def named_year(part: Part) -> str:
    """The year in the name of its sheet or its file, or else in its title rows."""
    titles = " ".join(
        cell for row in part.table.titles for cell in row.cells if isinstance(cell, str)
    )
    return next(filter(None, map(year_in, [*part.names, titles])), "")


def _dates(part: Part) -> tuple[PartColumn, dict[Cell, str]] | None:
    """Its first column of dates that say their year, with the year of each."""
    for column in part.columns:
        if column.role in ("label", "visit", "occasion") or column.topic == "date":
            written = [cell for cell in set(column.cells) if not cells.is_blank(cell)]
            years = {cell: year for cell in written if (year := _year_of_date(cell, column))}
            if 2 * len(years) > len(written):
                return column, years
    return None


def _year_of_date(cell: Cell, column: PartColumn) -> str:
    text = cells.text(cell)
    if column.topic == "date" and text.isdecimal() and len(text) == _SERIAL_DIGITS:
        return str((_SERIAL_START + datetime.timedelta(days=int(text))).year)
    if not (cells.is_date(text) and cells.has_year(text)):
        return ""
    return next((str(date.year) for date in cells.dates(text) if date), "")


def has_dated_surveys(part: Part) -> bool:
    """Whether each survey has a date among its labels, which gives its year."""
    dates = _dates(part)
    if not (part.trial and dates):
        return False
    column, years = dates
    return column.role == "label" and all(map(cells.is_date, years))


def own_years(part: Part) -> list[str]:
    """The year of each row, as far as the rows say it. Empty if they do not."""
    if part.year_column:
        return _filled_down([cells.text(cell) for cell in part.year_column.cells])
    if dates := _dates(part):
        column, years = dates
        if column.role in ("label", "visit"):
            return _filled_down([years.get(cell, "") for cell in column.cells])
        # The occasions of one survey may run on past New Year.
        return [min(years.values())] * len(part.rows)
    for column in part.columns:
        if column.topic == "period" and column.role == "label":
            # Such as "Autumn 2024".
            named = {cell: year_in(cells.text(cell)) for cell in set(column.cells)}
            if all(named.values()):
                return [named[cell] for cell in column.cells]
    return []


def _filled_down(years: Sequence[str]) -> list[str]:
    filled = [next(filter(None, years), "")]
    for year in years:
        filled.append(year or filled[-1])
    return filled[1:]


def years_of(part: Part) -> list[str]:
    """The year of each row, from the rows or else from a name. Empty if nothing says."""
    return own_years(part) or ([year] * len(part.rows) if (year := named_year(part)) else [])


def label_parts(parts: Sequence[Part], stacks: list[Stack], remarks: list[str]) -> Stack | None:
    """Add the labels that the parts need. Gives the one for the year or the season, if any."""
    are_species = _add_species(parts, stacks, remarks)
    when = _add_years(parts, stacks, remarks)
    _settle_partial_labels(parts, stacks, remarks)
    if when or any(map(years_of, parts)):
        return when
    return _add_names(parts, stacks, remarks, are_species=are_species)


def _add(stacks: list[Stack], name: str, role: str, values: dict[Part, list[Cell]]) -> Stack:
    """A new last column, under a heading that no other has."""
    if any(stack.first.heading.name.casefold() == name.casefold() for stack in stacks):
        name += " of file"
    columns = {part: PartColumn(heading(name), role, its) for part, its in values.items()}
    stacks.append(Stack(next(iter(columns.values())), columns))
    return stacks[-1]


def _name_words(part: Part) -> list[str]:
    return re.findall(r"[^\W\d_]+", " ".join(part.names).casefold())


def _named_species(part: Part) -> str:
    words = [word for word in _name_words(part) if word in vocabulary.CREATURES]
    return " ".join(dict.fromkeys(words))


def _add_species(parts: Sequence[Part], stacks: list[Stack], remarks: list[str]) -> bool:
    """Files such as trout.csv and salmon.csv are of two species, and not of two seasons."""
    named = {part: _named_species(part) for part in parts}
    has_species = any(stack.role == "species" for stack in stacks)
    if has_species or not all(named.values()) or len(set(named.values())) == 1:
        return False
    years = {part: set(years_of(part)) for part in parts}
    found = {(named[part], year) for part in parts for year in years[part]}
    for species, year in product(sorted(set(named.values())), sorted(set().union(*years.values()))):
        if (species, year) not in found:
            raise FileError(
                f"By their names, {all_parts.listed(parts)} are of different species, and none is "
                f"of {species} in {year}. That would read as none caught. Take one species at a "
                "time, or give each file a column for the species."
            )
    _add(stacks, "Species", "species", {part: [named[part]] * len(part.rows) for part in parts})
    remarks.append(f"Species from the names: {', '.join(dict.fromkeys(named.values()))}.")
    return True


def _add_years(parts: Sequence[Part], stacks: list[Stack], remarks: list[str]) -> Stack | None:
    years = {part: years_of(part) for part in parts}
    columns = {part.year_column for part in parts}
    stack = next((each for each in stacks if columns & set(each.of_part.values())), None)
    if not any(years.values()) or (not stack and _share_their_dates(parts, stacks)):
        return None
    if not stack and _are_seasons_of_a_year(parts):
        return _add_seasons(parts, stacks, remarks)

    names = _distinct_names(parts)
    values = {part: as_cells(years[part] or [names[part]] * len(part.rows)) for part in parts}
    if stack is None:
        stack = _add(stacks, YEAR, "label", values)
    for part in parts:
        stack.of_part[part] = PartColumn(stack.first.heading, "label", values[part])
    if named := [part for part in parts if years[part] and not own_years(part)]:
        given = ", ".join(dict.fromkeys(years[part][0] for part in named))
        by_name = all(any(map(year_in, part.names)) for part in named)
        remarks.append(f"Years from the {'names' if by_name else 'names or titles'}: {given}.")
    if undated := [part for part in parts if not years[part]]:
        order = ", ".join(
            dict.fromkeys(cells.text(cell) for part in parts for cell in values[part])
        )
        remarks.append(
            f"Nothing gives the year of {all_parts.listed(undated)}, so the name stands for it, "
            f"and the order is taken to be {order}. If that is wrong, put the year in the file's "
            "name."
        )
    return stack


def as_cells(years: Sequence[str]) -> list[Cell]:
    """With each plain year as a number, as a spreadsheet would have it."""
    return [float(year) if year and year == year_in(year) else year for year in years]


def _share_their_dates(parts: Sequence[Part], stacks: Sequence[Stack]) -> bool:
    dates = {found[0] for part in parts if (found := _dates(part))}
    return all(map(has_dated_surveys, parts)) and any(
        set(stack.of_part.values()) == dates for stack in stacks
    )


def _are_seasons_of_a_year(parts: Sequence[Part]) -> bool:
    """Whether they go by names such as "Spring 2024" and "Autumn 2024"."""
    if any(map(own_years, parts)) or len(set(map(named_year, parts))) == len(parts):
        return False
    times = [
        (named_year(part), *(word for word in _name_words(part) if word in vocabulary.CALENDAR))
        for part in parts
    ]
    are_dates = all(cells.is_date(part.names[0].replace("_", " ")) for part in parts)
    return len(set(times)) == len(parts) or (
        are_dates and len({cells.key(part.names[0]) for part in parts}) == len(parts)
    )


def _distinct_names(parts: Sequence[Part]) -> dict[Part, str]:
    """Each part's name. Two files may have the same."""
    names: dict[Part, str] = {}
    taken = {cells.key(year) for part in parts for year in set(own_years(part))}
    for part in parts:
        name = part.names[0]
        numbered = (f"{name} ({number})" for number in count(2))
        names[part] = next(each for each in chain([name], numbered) if cells.key(each) not in taken)
        taken.add(cells.key(names[part]))
    return names


def _name_cells(parts: Sequence[Part]) -> dict[Part, list[Cell]]:
    return {part: [name] * len(part.rows) for part, name in _distinct_names(parts).items()}


def _add_seasons(parts: Sequence[Part], stacks: list[Stack], remarks: list[str]) -> Stack:
    remarks.append(
        "Each is taken as a season of its own, in this order: "
        f"{', '.join(_distinct_names(parts).values())}. If that is wrong, add a column for the "
        "date, or for whatever else sets them apart."
    )
    return _add(stacks, "Season", "label", _name_cells(parts))


def _add_names(
    parts: Sequence[Part], stacks: list[Stack], remarks: list[str], *, are_species: bool
) -> Stack | None:
    """With no years, parts that share a site are seasons, and others are more sites."""
    places = [stack for stack in stacks if stack.role == "label" and stack.first.topic == "place"]
    labels = [stack for stack in stacks if stack.role == "species" or stack in places]
    labels = labels if places else [stack for stack in stacks if stack.role in LABELS]
    surveys = [set(row_keys(part, labels)) for part in parts]
    if any(one & other for one, other in combinations(surveys, 2)):
        remarks.append("Nothing gives their years.")
        return _add_seasons(parts, stacks, remarks)
    if not are_species:
        _add(stacks, "Survey file", "label", _name_cells(parts))
        remarks.append(
            "Nothing gives their years and they share no site, so they are added up as one "
            "season. If they are of different years, put the year in each name."
        )
    return None


def _settle_partial_labels(parts: Sequence[Part], stacks: list[Stack], remarks: list[str]) -> None:
    """A label that only some parts have must not make one site look like two."""
    labels = [stack for stack in stacks if stack.role in LABELS]
    in_use = [stack for stack in labels if len(stack.of_part) == len(parts)]
    for stack in [stack for stack in labels if stack not in in_use]:
        lacking = [part for part in parts if part not in stack.of_part]
        is_only_place = stack.first.topic == "place" and not any(
            other.first.topic == "place" for other in in_use
        )
        is_needed = (
            is_only_place
            or stack.first.topic == "species"
            or any(
                len(set(row_keys(part, [*in_use, stack]))) > len(set(row_keys(part, in_use)))
                for part in stack.of_part
            )
        )
        missing = f"{stack} is not in {all_parts.listed(lacking)}"
        if not is_needed:
            stack.give("ignore")
            remarks.append(f"{missing}, so it is not used.")
            continue
        in_use.append(stack)
        fill = _only_species if stack.role == "species" else _value_in_name
        fillings = {part: fill(stack, part) for part in lacking}
        for part, value in fillings.items():
            filled: list[Cell] = [value] * len(part.rows)
            stack.of_part[part] = PartColumn(stack.first.heading, stack.role, filled)
        remarks.append(
            f"{missing}, whose rows have “{'”, “'.join(dict.fromkeys(fillings.values()))}” for it."
        )


def _only_species(stack: Stack, part: Part) -> str:
    """The species of a part that has no column for it. Any other would read as none caught."""
    written = {cell for column in stack.of_part.values() for cell in set(column.cells)}
    species = {cells.key(cell): cells.text(cell) for cell in sorted(written - {""}, key=cells.text)}
    if len(species) == 1:
        ((key, name),) = species.items()
        if set(_named_species(part).split()) <= set(key.split()):
            return name
    raise FileError(
        f"There is a column {stack} in {all_parts.listed(list(stack.of_part))}, but not in "
        f"{part.title}, so its rows cannot be matched with theirs. Add that column to it."
    )


def _value_in_name(stack: Stack, part: Part) -> str:
    """The one label of this column that the part's name has, as "hazel_2025" has "Hazel"."""
    name = f" {' '.join(_name_words(part))} "
    found = {
        cells.key(cell): cells.text(cell)
        for column in stack.of_part.values()
        for cell in set(column.cells)
        if cell != "" and f" {cells.key(cell)} " in name
    }
    return next(iter(found.values())) if len(found) == 1 else _NOT_GIVEN
