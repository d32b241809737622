"""A removal's tags where passes run across: the number tagged, and recaptures for each pass."""

from collections.abc import Sequence
from dataclasses import dataclass

from uncounted.kinds.removal import Passes
from uncounted.reading.layouts import _numbered_columns, _removal_tag_evidence, _removal_tags
from uncounted.reading.survey import Survey
from uncounted.reading.table import vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

# The words of a heading about tags that are no part of a species' name.
TAG_WORDS = (
    vocabulary.MARK
    | vocabulary.RECAPTURE
    | vocabulary.UNMARKED
    | vocabulary.RELEASE
    | vocabulary.NEW
    | vocabulary.NOT
    | vocabulary.WITH
    | vocabulary.EARLIER
    | {"m", "u", "um", "rc", "out", "put", "pre"}
)


def says_untagged(column: Column) -> bool:
    """Whether a heading is such as "Unmarked 1", "New 1" or "U1"."""
    has = column.heading.has
    if has(vocabulary.MARK):
        return has(vocabulary.NOT - {"no"})
    return has(vocabulary.UNMARKED, vocabulary.NEW, "u", "um")


def _says_recaptured(column: Column) -> bool:
    """Whether a heading is such as "Recaps 1", "Pass 1 marked" or "R1"."""
    has = column.heading.has
    if has(vocabulary.RECAPTURE) or _removal_tag_evidence.says_came_back(column):
        return not has(vocabulary.SHARE)
    if says_untagged(column) or has(vocabulary.NEW, vocabulary.RELEASE, vocabulary.LOST, "before"):
        return False
    return has(vocabulary.MARK, "r", "rc", "m") and not has(vocabulary.SHARE)


def recapture_choices(table: Table) -> list[list[Column]]:
    """Each set of columns that could be the recaptures of every pass, and every species."""
    given = table.given_as("recaptured")
    named = [
        column
        for column in table.columns
        if not column.given and column.heading.number is not None and _says_recaptured(column)
        if column.numeric or not column.tally
    ]
    by_wording: dict[frozenset[str], list[Column]] = {}
    for column in named:
        wording = (TAG_WORDS | {"r"}).intersection(column.heading.stem)
        by_wording.setdefault(wording, []).append(column)
    choices = [given + columns for columns in by_wording.values()]
    return [given, *choices] if given else choices


def untagged_catches(table: Table) -> list[Column]:
    """The columns that could count each pass's untagged fish."""
    return table.given_as("untagged") + [
        column
        for column in table.columns
        if not column.given and column.heading.number is not None and says_untagged(column)
    ]


@dataclass(frozen=True)
class TagColumns:
    """Those of one species. With no column for the `tagged`, a title gives that number."""

    tagged: Column | None
    recaptured: Sequence[Column]

    def added_to(self, passes: Passes, catches: Sequence[Column], survey: Survey) -> Passes:
        """The survey's `passes`, which are from the columns `catches`, with their tags."""
        reading = survey.reading
        (row,) = survey.rows
        made = len(passes.catches)
        places = [(row, column) for column in _numbered_columns.by_number(self.recaptured)]
        _removal_tags.refuse_recaptures_without_a_catch(reading, places[made:])
        recaptured = survey.read_cells("recaptured", places[:made])
        if self.tagged:
            (tagged,) = survey.read_cells("tagged", [(row, self.tagged)])
        else:
            tagged = _removal_tags.number_in_title(reading)
        lacking = [reading.roles[column.index] == "untagged" for column in catches[:made]]
        return _removal_tags.with_tags(survey, passes, tagged, recaptured, lacking)


def has_title(table: Table) -> bool:
    """Whether a title gives the number tagged, which can only be for a table of one row."""
    return len(table.rows) == 1 and bool(_removal_tags.in_title(table))
