"""Which columns give the size of a site, and which that of the whole river or wood.

"Reach length" or "Total area" may be either, so unless a heading is plain the sizes must show it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncounted.reading import size_units
from uncounted.reading.layout import Layout
from uncounted.reading.proposal import Proposal
from uncounted.reading.table import hints, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

_MEASURES = ("area", "length")
_ANIMAL_ROWS = ("animal", "capture", "fish")
_WATERS_AND_WOODS = frozenset(("river", "wood", "woodland", "forest"))
# Such a word makes a size that of the site, whatever else its heading says.
_OF_THE_SITE = frozenset(
    ["site", "station", "stn", "plot", "transect", "fished", "sampled", "surveyed"]
)
# Nor is the land that drains to a river its size.
_OF_THE_LAND = frozenset(["catchment", "watershed", "basin", "drainage"])
_OF_SOMETHING_LARGER = (
    _WATERS_AND_WOODS
    | vocabulary.TOTAL
    | frozenset(
        [
            "reach",
            "stream",
            "creek",
            "brook",
            "beck",
            "burn",
            "tributary",
            "lake",
            "habitat",
            "zone",
            "section",
        ]
    )
)
# A whole is at least so many times the size of its sites.
_FEWEST_SITES_IN_A_WHOLE = 3
# In metres. Nobody closes off a site as long as this, or as wide.
_LONGEST_SITE = 2000
_WIDEST_SITE = 100
# Nor as many square metres as this.
_LARGEST_SITE = 10_000


def with_sizes(table: Table, layout: Layout, proposal: Proposal) -> Proposal:
    """The proposal with the sizes of the site and of the whole, if a density can be given."""
    if not layout.kind.has_density:
        return proposal
    free = [column for column in table.columns if column.numeric and column not in proposal.roles]
    own = {
        measure: [
            column
            for column in table.candidates_for(measure)
            if column in free and _could_be_own(column, measure, layout)
        ]
        for measure in _MEASURES
    }
    wholes = {column: measure for column in free if (measure := _whole(table, layout, column, own))}
    if not (table.given_as("whole-area") or table.given_as("whole-length")):
        for measure in _MEASURES:
            columns = [column for column in wholes if wholes[column] == measure]
            # Strata add up to the river, and say more.
            finest = sorted(columns, key=lambda column: -column.distinct)[:1]
            proposal = proposal.with_role(finest, f"whole-{measure}").with_role(
                set(columns) - set(finest), "ignore"
            )
    proposal = proposal.with_redundant(wholes)
    areas, lengths = (
        [each for each in own[measure] if each not in wholes] for measure in _MEASURES
    )
    if areas:
        # Beside an area, a bare "Length" may be the mean of the fish.
        lengths = list(filter(_is_plainly_of_a_place, lengths))
    return proposal.with_role(areas[:1], "area").with_role(lengths[:1], "length")


def _is_plainly_of_a_place(column: Column) -> bool:
    return bool(column.given or column.heading.unit or column.heading.has(vocabulary.PLACE))


def _could_be_own(column: Column, measure: str, layout: Layout) -> bool:
    could_be_of_a_fish = measure == "length" and layout.row in _ANIMAL_ROWS
    return _is_plainly_of_a_place(column) or not could_be_of_a_fish


def _whole(table: Table, layout: Layout, column: Column, own: dict[str, list[Column]]) -> str:
    """The measure of the whole that a column gives. Empty if it gives none."""
    heading = column.heading
    measure = size_units.measure_of(column)
    if not measure and heading.has(vocabulary.STRATUM, "whole") and heading.has("size"):
        # With no unit, it is in that of the sites.
        measure = next((each for each in _MEASURES if own[each] and not heading.unit), "")
    if column.given or not measure or heading.has(_OF_THE_SITE, _OF_THE_LAND, vocabulary.BODY):
        return ""
    if column.topic == "derived" or heading.unit in hints.FISH_UNITS:
        return ""
    could_be_of_a_fish = measure == "length" and not heading.unit and column.topic == "measure"
    if heading.has(vocabulary.STRATUM):
        return measure
    is_shared = column.distinct == 1 if layout.row in _ANIMAL_ROWS else _is_shared(table, column)
    if could_be_of_a_fish and not is_shared:
        return ""
    if heading.has("whole", "entire"):
        return measure
    if not heading.has(_OF_SOMETHING_LARGER):
        return ""
    if alike := [
        each for each in own[measure] if each is not column and _names_the_site(table, each)
    ]:
        return measure if _is_larger(column, alike, measure) else ""
    size = _usual_size(column, measure)
    if measure == "length":
        is_long = size >= _LONGEST_SITE and bool(heading.unit)
        return measure if is_long and _is_shared(table, column) else ""
    if lengths := own["length"]:
        width = size / min(_usual_size(each, "length") for each in lengths)
        return measure if width > _WIDEST_SITE else ""
    is_large = heading.has(_WATERS_AND_WOODS) and size >= _LARGEST_SITE
    return measure if is_large and _is_shared(table, column) else ""


def _names_the_site(table: Table, size: Column) -> bool:
    """Whether a size is that of the site. "Pool area" is, only if the sites are pools."""
    heading = size.heading
    places = {
        word for each in table.with_topic("place") if not each.hints for word in each.heading.words
    }
    if heading.has(_WATERS_AND_WOODS):
        return heading.has(_OF_THE_SITE)
    is_bare = len(heading.words) == 1
    return (
        is_bare
        or bool(size.given)
        or heading.has(_OF_THE_SITE, frozenset(places), "reach", "section", "wetted", "sample")
    )


def _is_larger(column: Column, others: Sequence[Column], measure: str) -> bool:
    """Whether it is the size of something that holds the sites, of which another gives the size."""
    smallest = min(_usual_size(each, measure) for each in others)
    if column.heading.has(_WATERS_AND_WOODS):
        # Even if it is too small, which is a slip to report.
        return True
    return _usual_size(column, measure) >= _FEWEST_SITES_IN_A_WHOLE * smallest


def _usual_size(column: Column, measure: str) -> float:
    """The median, in metres or square metres. NaN if there is none."""
    sizes = column.numbers[column.numbers > 0]
    unit = size_units.unit_of(column, measure)
    if not (unit and sizes.size):
        return np.nan
    return size_units.extent(measure, float(np.median(sizes)), unit).metric


def _is_shared(table: Table, column: Column) -> bool:
    """Whether it has fewer sizes than there are places, as a size that several sites share has."""
    places = [each.distinct for each in table.with_topic("place") if not each.hints]
    return column.distinct < max(places or [table.columns[0].distinct])


def with_stratum(table: Table, proposal: Proposal) -> Proposal:
    """A completed proposal with its column of strata. One that is a label keeps that role."""
    wholes = proposal.columns_with("whole-length") + proposal.columns_with("whole-area")
    if table.given_as("stratum"):
        return proposal
    free = [
        column
        for column in table.columns
        if column.tally and column.given in (None, "label") and column not in wholes
        if proposal.roles[column] in ("label", "ignore")
        and not (column.numeric and size_units.measure_of(column))
    ]
    if wholes:
        column = _stratum_of(wholes[0], free)
    else:
        column = next((each for each in free if each.heading.has(vocabulary.STRATUM)), None)
    if column is None:
        return proposal
    if proposal.roles[column] == "label":
        return replace(proposal, stratum_label=column)
    return proposal.with_role([column], "stratum")


def _stratum_of(whole: Column, free: Sequence[Column]) -> Column | None:
    """The column that names what the sizes are of. None if they are all of one thing."""
    parts = [each for each in free if each.heading.has(vocabulary.STRATUM, _OF_SOMETHING_LARGER)]
    parts = [each for each in parts if each.whole_numbers or not each.numeric]
    namesakes = [
        column
        for column in parts
        if whole.heading.has(frozenset(column.heading.words) - vocabulary.ID - vocabulary.TOTAL)
        or (column.heading.has(vocabulary.STRATUM) and whole.heading.has(vocabulary.STRATUM))
    ]
    if namesakes:
        return namesakes[0] if namesakes[0].distinct > 1 else None
    # "Total length" of 20 beside each of three strata is theirs only if it is written for each.
    written_for_each = [each for each in parts if each.distinct == whole.filled < len(whole.cells)]
    if whole.distinct == 1 and not (whole.heading.has(vocabulary.STRATUM) or written_for_each):
        return None
    places = [each for each in free if each.topic in ("place", "") and each not in parts]
    fitting = [
        column
        for column in (*parts, *places)
        if column.distinct > 1 and not (column.years or column.holds_dates)
        if _has_one_size_each(column, whole) and (column in parts or not column.unique)
    ]
    return min(
        fitting,
        key=lambda each: (
            not each.heading.has(vocabulary.STRATUM),
            each not in parts,
            each.distinct,
        ),
        default=next((each for each in parts if each.heading.has(vocabulary.STRATUM)), None),
    )


def _has_one_size_each(column: Column, whole: Column) -> bool:
    pairs = {pair for pair in zip(column.keys, whole.keys, strict=True) if all(pair)}
    return len(pairs) == len({name for name, _ in pairs}) >= whole.distinct
