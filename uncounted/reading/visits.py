"""A file's surveys as visits: a site on a date or in a year, with a survey for each species."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from uncounted.reading import fish_sizes, no_catch
from uncounted.reading.limits import Row
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column

# The values of some labels, as they are matched.
Key = tuple[str, ...]


@dataclass(eq=False)
class Visit:
    """The surveys of one site at one time, and all their rows."""

    surveys: list[Survey] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def add(self, survey: Survey) -> None:
        if not self.surveys or self.surveys[-1].visit_rows is not survey.visit_rows:
            self.rows += survey.visit_rows
        if not survey.visit_rows:
            self.rows += survey.rows
        self.surveys.append(survey)


class Fieldwork:
    """Which of a reading's labels say who, where and when, and the visits that follow from that.

    Attributes
    ----------
    columns
        The column of each label. None for one that is from the headings, or is a size class.
    """

    def __init__(self, reading: Reading, surveys: list[Survey]) -> None:
        self.reading = reading
        self.surveys = surveys
        names = max((survey.group for survey in surveys), key=len, default={})
        self.columns = {name: _column_of(reading, name) for name in names}
        self._key = cache(cells.key)
        self._animal_key = cache(self._key_of_animal)

    def key(self, survey: Survey, labels: Sequence[str]) -> Key:
        return tuple([self._key(survey.group.get(name, "")) for name in labels])

    def animals(self, survey: Survey) -> Key:
        """Its species, and then its classes. Words such as "no fish" are blanks."""
        group = survey.group
        return tuple([self._animal_key(name, group.get(name, "")) for name in self.animal_labels])

    def _key_of_animal(self, label: str, text: str) -> str:
        column = self.columns[label]
        return no_catch.species_key(column, text) if column else cells.key(text)

    @cached_property
    def animal_labels(self) -> list[str]:
        """The labels of species, and then those of classes."""
        return sorted(filter(self._is_of_animals, self.columns), key=self.is_class)

    def _is_of_animals(self, label: str) -> bool:
        if column := self.columns[label]:
            return self.reading.roles[column.index] == "species"
        if self.is_class(label):
            return True
        catches = self.reading.columns("caught")
        return label not in ("row", "site") and not (catches and catches[0].topic == "place")

    def is_class(self, label: str) -> bool:
        """Whether it parts a species by size, age or sex."""
        column = self.columns[label]
        if column is None:
            return label == fish_sizes.class_label(self.reading)
        return column.heading.has(vocabulary.CLASS) and not column.heading.has(vocabulary.SPECIES)

    def _is_time(self, label: str) -> bool:
        column = self.columns[label]
        return column is not None and (
            _tells_the_time(column) or self.reading.roles[column.index] in ("visit", "occasion")
        )

    def is_place(self, label: str) -> bool:
        column = self.columns[label]
        return column is not None and column.topic == "place" and not self._is_time(label)

    @cached_property
    def visit_labels(self) -> list[str]:
        """The labels that tell one visit from another.

        Beside a place, one that is not needed for that only describes its row, as a record's
        number or the name of the crew does.
        """
        labels = [name for name in self.columns if name not in self.animal_labels]
        if not any(map(self.is_place, labels)):
            return labels
        beside = self.animal_labels if self.reading.layout.row == "survey" else []
        for label in [name for name in labels if not (self.is_place(name) or self._is_time(name))]:
            others = [name for name in labels if name != label]
            if self.distinct([*others, *beside]) == self.distinct([*labels, *beside]):
                labels = others
        return labels

    def distinct(self, labels: Sequence[str]) -> int:
        """How many different values the surveys have of these labels together."""
        return len({self.key(survey, labels) for survey in self.surveys})

    @cached_property
    def visits(self) -> list[Visit]:
        if not self.animal_labels:
            return [Visit([survey], survey.rows) for survey in self.surveys]
        if self.reading.layout.row == "survey" and self.reading.columns("pass"):
            self._carry_labels_down()
        visits: dict[Key, Visit] = defaultdict(Visit)
        for survey in self.surveys:
            visits[self.key(survey, self.visit_labels)].add(survey)
        return list(visits.values())

    def _carry_labels_down(self) -> None:
        """Name the rows of a visit whose site or date is written only beside its first species."""
        labels = [
            name
            for name, column in self.columns.items()
            if column and name not in self.animal_labels
            if self.is_place(name) or self._is_time(name) or column.index == 0
        ]
        unwritten = cells.DITTOS | {""}
        if not self.reading.columns("species") or not any(
            survey.group[name] in unwritten for survey in self.surveys for name in labels
        ):
            return
        above = self.surveys[0]
        seen: set[Key] = set()
        for survey in self.surveys:
            written = [name for name in labels if survey.group[name] not in unwritten]
            animals = self.animals(survey)
            if animals in seen or self.key(survey, written) != self.key(above, written):
                seen = set()
            elif carried := {
                name: above.group[name]
                for name in labels
                if name not in written and above.group[name] not in unwritten
            }:
                survey.group = survey.group | carried
                self.reading.remarks.append("Blank labels were taken from the row above.")
            seen.add(animals)
            above = survey

    @cached_property
    def sites(self) -> list[list[Visit]]:
        """The visits to each site. One whose site has no name stands alone."""
        labels = [name for name in self.visit_labels if not self._is_time(name)]
        sites: dict[object, list[Visit]] = defaultdict(list)
        for visit in self.visits:
            key = self.key(visit.surveys[0], labels)
            is_named = all(key) and bool(self.visit_labels)
            sites[key if is_named else visit].append(visit)
        return list(sites.values())

    def year(self, visit: Visit) -> str:
        """Empty if the file does not say."""
        for column in self._time_columns:
            written = visit.surveys[0].group.get(column.name) or visit.rows[0].cells[column.index]
            if year := _year_in(cells.text(written)):
                return year
        return ""

    @cached_property
    def _time_columns(self) -> list[Column]:
        return list(filter(_tells_the_time, self.reading.table.columns))


def _tells_the_time(column: Column) -> bool:
    has_years = column.years and not (column.topic or column.hints)
    return column.topic in ("period", "date") or column.holds_dates or has_years


def _year_in(text: str) -> str:
    if len(text) == len("2000") and text.isdecimal():
        return text
    date = next(filter(None, cells.dates(text)), None)
    return str(date.year) if date and cells.has_year(text) else ""


def _column_of(reading: Reading, label: str) -> Column | None:
    """The column that a label came from. Where headings repeat, a label has its column's number."""
    for role in ("label", "species", "stratum", "visit", "occasion"):
        for column in reading.columns(role):
            if label in (column.name, f"{column.name} ({column.index + 1})"):
                return column
    return None
