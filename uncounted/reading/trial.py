"""Trying a reading on its table, and what that adds to the evidence."""

from collections.abc import Callable, Iterator
from itertools import islice

from estimators import InputError, Note
from uncounted.reading.doubts import ASK, PREFER, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layouts import READERS
from uncounted.reading.layouts._reader import SurveysToRead
from uncounted.reading.limits import MOST_SURVEYS, CellError, FileError, RowError
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey, sizer
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column, listed

# Surveys enough to judge a reading by, and to say that it fails on most.
_SAMPLE, _MANY = 60, 5
_PASSED_OVER = 5.0


class Trial:
    """A reading's surveys, read only as far as they are asked for."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._reader = READERS[reading.layout.key]
        self.obstacle: FileError | None = None
        self._surveys: list[Survey] = []
        self._slips: set[Survey] = set()

    @cached_property
    def unused(self) -> list[Column]:
        """The ignored columns that could have changed the answer."""
        return list(filter(self._matters, self.reading.columns("ignore")))

    def _matters(self, column: Column) -> bool:
        proposal, minds = self.reading.proposal, self.reading.layout.noted_if_unused
        if column.given or not column.tally:
            return False
        if column in proposal.flagged or column in proposal.redundant:
            return column in proposal.flagged
        if column.unknown:
            return "unknown" in minds and column.numeric and not (column.constant or column.serial)
        roles = {role for role in minds if column.hints.get(role, ASK) <= 0.5}
        if column.constant and len(column.cells) > 2:
            # A catch or an effort that never changes is a setting.
            roles -= {"caught", "count", "effort"}
        return bool(roles) and (column.numeric or column.yes_or_no)

    @cached_property
    def before_reading(self) -> list[Doubt]:
        """The evidence of the headings and the columns."""
        reading = self.reading
        wasted = [Doubt(UNLIKELY)] * len(reading.given_but_unused)
        return [
            *reading.proposal.doubts,
            *wasted,
            *[Doubt(_PASSED_OVER)] * min(len(self._passed_over), 3),
        ]

    @cached_property
    def _passed_over(self) -> list[Column]:
        """Ignored columns whose heading and cells say that they belong in an estimate."""
        named = [
            each
            for each in self.unused
            if not (each.unknown or each in self.reading.proposal.flagged)
        ]
        return named + [
            column
            for column in self.reading.columns("ignore")
            if not (column.given or column in named or column in self.reading.proposal.redundant)
            and _counts_something(column)
        ]

    @cached_property
    def doubts(self) -> list[Doubt]:
        """All the evidence, with that of the first surveys."""
        sample = self._read(_SAMPLE)
        found = [*self.before_reading]
        if not self.obstacle:
            found += [*self._errors(sample), *self._reader.review(self.reading, sample)]
        return [each for each in found if not each.settled]

    @cached_property
    def rank(self) -> float:
        return sum(each.weight for each in self.doubts)

    @cached_property
    def rank_before_reading(self) -> float:
        return sum(each.weight for each in self.before_reading if not each.settled)

    @property
    def fails(self) -> bool:
        """Whether no survey of the first could be estimated."""
        return not self.obstacle and all(each.problem for each in self._read(_SAMPLE))

    def surveys(self) -> list[Survey]:
        found = self._read(MOST_SURVEYS + 1)
        if self.obstacle:
            raise self.obstacle
        if len(found) > MOST_SURVEYS:
            raise FileError(
                f"The file has more than {MOST_SURVEYS:,} surveys, which is the limit. Split it "
                "up, or check which columns are labels."
            )
        return found

    def _errors(self, sample: list[Survey]) -> Iterator[Doubt]:
        begun = [each for each in sample if not _is_blank(each)]
        wrong = [each for each in begun if each.problem]
        share = len(wrong) / max(len(begun), 1)
        impossible = share - len(self._slips.intersection(wrong)) / max(len(begun), 1)
        yield Doubt(UNLIKELY * impossible if impossible > 0.5 else PREFER * impossible)
        if share > 0.5 and len(begun) >= _MANY:
            reason = f"most surveys would be errors. {wrong[0].problem.removesuffix('.')}"
            yield Doubt(ASK if share < 1 else RULED_OUT, reason)

    @cached_property
    def _found(self) -> SurveysToRead:
        return self._reader.find(self.reading)

    @cached_property
    def _read_size(self) -> Callable[[Survey], None]:
        return sizer(self.reading)

    @cached_property
    def _notes(self) -> list[Note]:
        if not self.unused:
            return []
        text = (
            f"{'Column' if len(self.unused) == 1 else 'Columns'} {listed(self.unused, 6)} could "
            "have changed this answer, but went unused. Check that, or give it a role."
        )
        return [Note("column-not-used", text)]

    def _read(self, many: int) -> list[Survey]:
        try:
            wanted = 0 if self.obstacle else max(many - len(self._surveys), 0)
            for survey, read in islice(self._found, wanted) if wanted else ():
                try:
                    read(survey)
                    if survey.counts and len(self._surveys) < _SAMPLE:
                        survey.counts.check()
                    self._read_size(survey)
                except RowError as error:
                    survey.problem, survey.counts = str(error), None
                    self._slips.update([survey] * isinstance(error, CellError))
                except InputError as error:
                    survey.problem = survey.worded(error)
                survey.notes += self._notes
                self._surveys.append(survey)
        except FileError as error:
            self.obstacle = error
        return self._surveys[:many]


def _counts_something(column: Column) -> bool:
    """Whether a reading that has no use for it is likely of the wrong layout."""
    sure = 0.25 if column.heading.symbol and column.heading.number is None else 0
    roles = ("recaptured",) if sure else ("tagged", "recaptured", "tare", "seen")
    return column.numeric and any(column.hints.get(role, ASK) <= sure for role in roles)


def _is_blank(survey: Survey) -> bool:
    """Whether it is only a row that waits to be filled in."""
    places = [place for each in survey.places.values() for place in each]
    return bool(places) and all(cells.is_blank(row.cells[column.index]) for row, column in places)
