"""Trying a reading on its table, and what that adds to the evidence."""

from collections.abc import Callable, Iterator
from itertools import islice

from estimators import InputError, Note
from uncounted.reading import empty_surveys, empty_visits, site_sizes, visits, wholes
from uncounted.reading.doubts import ASK, DISFAVOURED, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layouts import READERS
from uncounted.reading.layouts._reader import SurveysToRead
from uncounted.reading.limits import MOST_SURVEYS, CellError, FileError, NoPassesError, RowError
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, hints
from uncounted.reading.table.columns import Column, listed

# Surveys enough to judge a reading by.
_SAMPLE = 60
# Surveys enough to say that a reading fails on most.
_FEWEST_TO_FAIL = 5
# The doubt of ignoring a column that belongs in an estimate: more than that of a guessed heading.
_PASSED_OVER = 5.0
# Only so many such columns count, which is already more than rules a reading out.
_MOST_PASSED_OVER = 3
# How many unused columns a note names.
_MOST_NAMED = 6


class Trial:
    """A reading's surveys, read only as far as they are asked for.

    `obstacle` is the error, if any, that stopped the file as a whole from being read.
    """

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._reader = READERS[reading.layout.key]
        self.obstacle: FileError | None = None
        self._surveys: list[Survey] = []
        self._with_bad_cells: set[Survey] = set()
        self._without_passes: set[Survey] = set()

    @cached_property
    def unused(self) -> list[Column]:
        """The ignored columns that could have changed the answer."""
        return list(filter(self._could_change_the_answer, self.reading.columns("ignore")))

    def _could_change_the_answer(self, column: Column) -> bool:
        """Whether an ignored column deserves a note that it went unused."""
        proposal = self.reading.proposal
        noted = self.reading.layout.noted_if_unused
        if column.given or not column.tally:
            return False
        if column in proposal.flagged:
            return True
        if column in proposal.redundant:
            return False
        if column.unknown:
            return "unknown" in noted and column.numeric and not (column.constant or column.serial)
        roles = {role for role in noted if column.suggests(role)}
        if column.constant and len(column.cells) > 2:
            # A catch or an effort that never changes is a setting.
            roles -= {"caught", "count", "effort"}
        return bool(roles) and (column.numeric or column.yes_or_no)

    @cached_property
    def before_reading(self) -> list[Doubt]:
        """The evidence of the headings and the columns."""
        return [
            *self.reading.proposal.doubts,
            *(Doubt(UNLIKELY) for _ in self.reading.given_but_unused),
            *(Doubt(_PASSED_OVER) for _ in self._passed_over[:_MOST_PASSED_OVER]),
        ]

    @cached_property
    def _passed_over(self) -> list[Column]:
        """Ignored columns whose heading and cells say that they belong in an estimate."""
        proposal = self.reading.proposal
        named = [
            column for column in self.unused if not (column.unknown or column in proposal.flagged)
        ]
        return named + [
            column
            for column in self.reading.columns("ignore")
            if not (column.given or column in named or column in proposal.redundant)
            and _belongs_to_another_layout(column)
        ]

    @cached_property
    def doubts(self) -> list[Doubt]:
        """All the evidence, with that of the first surveys."""
        sample = self._read(_SAMPLE)
        doubts = [*self.before_reading]
        if not self.obstacle:
            doubts += [
                *self._doubts_from_errors(sample),
                *self._reader.review(self.reading, sample),
            ]
        return [doubt for doubt in doubts if not doubt.settled]

    @cached_property
    def rank(self) -> float:
        """The weight of all the evidence against the reading. The lowest is the best."""
        return sum(doubt.weight for doubt in self.doubts)

    @cached_property
    def rank_before_reading(self) -> float:
        """The part of `rank` that comes from the headings and the columns alone."""
        return sum(doubt.weight for doubt in self.before_reading if not doubt.settled)

    @property
    def fails(self) -> bool:
        """Whether none of the first surveys could be estimated."""
        return not self.obstacle and all(survey.problem for survey in self._read(_SAMPLE))

    def surveys(self) -> list[Survey]:
        """All the surveys. Raises FileError if the file as a whole cannot be read."""
        return self._completed

    @cached_property
    def _completed(self) -> list[Survey]:
        """With what each survey takes from the rest of its visit, and those that caught none."""
        surveys = self.as_written()
        empty_visits.give_usual_passes(surveys, self._without_passes)
        fieldwork = visits.Fieldwork(self.reading, surveys)
        surveys = empty_surveys.added(fieldwork)
        site_sizes.share(fieldwork)
        wholes.give(fieldwork)
        return surveys

    def as_written(self) -> list[Survey]:
        """Only the surveys that have rows of their own. Raises FileError as `surveys` does."""
        surveys = self._read(MOST_SURVEYS + 1)
        if self.obstacle:
            raise self.obstacle
        if len(surveys) > MOST_SURVEYS:
            raise FileError(
                f"The file has more than {MOST_SURVEYS:,} surveys, which is the limit. Split it "
                "up, or check which columns are labels."
            )
        return surveys

    def _doubts_from_errors(self, sample: list[Survey]) -> Iterator[Doubt]:
        """Evidence from the share of surveys whose numbers are impossible or unreadable."""
        filled = [
            survey
            for survey in sample
            if not (_is_unfilled(survey) or survey in self._without_passes)
        ]
        wrong = [survey for survey in filled if survey.problem]
        total = max(len(filled), 1)
        share_wrong = len(wrong) / total
        share_impossible = share_wrong - len(self._with_bad_cells.intersection(wrong)) / total
        yield Doubt((UNLIKELY if share_impossible > 0.5 else DISFAVOURED) * share_impossible)
        if share_wrong > 0.5 and len(filled) >= _FEWEST_TO_FAIL:
            reason = f"most surveys would be errors. {wrong[0].problem.removesuffix('.')}"
            yield Doubt(ASK if share_wrong < 1 else RULED_OUT, reason)

    @cached_property
    def _unread(self) -> SurveysToRead:
        return self._reader.find(self.reading)

    @cached_property
    def _read_size(self) -> Callable[[Survey], None]:
        return site_sizes.size_reader(self.reading)

    @cached_property
    def _unused_column_notes(self) -> list[Note]:
        if not self.unused:
            return []
        noun = "Column" if len(self.unused) == 1 else "Columns"
        text = (
            f"{noun} {listed(self.unused, _MOST_NAMED)} could have changed this answer, but went "
            "unused. Check that, or give it a role."
        )
        return [Note("column-not-used", text)]

    def _read(self, wanted: int) -> list[Survey]:
        """The first `wanted` surveys, reading those that have not been read yet."""
        lacking = wanted - len(self._surveys)
        if lacking > 0 and not self.obstacle:
            try:
                for survey, read_counts in islice(self._unread, lacking):
                    self._fill_in(survey, read_counts)
                    self._surveys.append(survey)
            except FileError as error:
                self.obstacle = error
        return self._surveys[:wanted]

    def _fill_in(self, survey: Survey, read_counts: Callable[[Survey], None]) -> None:
        """Give a survey its counts and its size, or else its problem."""
        try:
            read_counts(survey)
            # Past the sample, the check is left to the estimate.
            if survey.counts and len(self._surveys) < _SAMPLE:
                survey.counts.check()
            self._read_size(survey)
        except RowError as error:
            survey.problem = str(error)
            survey.counts = None
            if isinstance(error, CellError):
                self._with_bad_cells.add(survey)
            if isinstance(error, NoPassesError):
                self._without_passes.add(survey)
        except InputError as error:
            survey.problem = survey.worded(error)
        if empty_visits.lacks_only_its_passes(survey):
            self._without_passes.add(survey)
        survey.notes += self._unused_column_notes


def _belongs_to_another_layout(column: Column) -> bool:
    """Whether a reading that has no use for the column is likely of the wrong layout."""
    if not column.numeric:
        return False
    if column.heading.symbol and column.heading.number is None:
        return column.suggests("recaptured", hints.USUAL)
    return any(
        column.suggests(role, hints.CERTAIN) for role in ("tagged", "recaptured", "tare", "seen")
    )


def _is_unfilled(survey: Survey) -> bool:
    """Whether it is only a row that waits to be filled in."""
    places = [place for places in survey.places.values() for place in places]
    return bool(places) and all(cells.is_blank(row.cells[column.index]) for row, column in places)
