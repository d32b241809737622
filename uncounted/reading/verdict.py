"""Weighing every reading of a file: use the one that is clearly best, or ask, or say what lacks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from uncounted.reading import preview, refusals
from uncounted.reading.doubts import ASK, PREFER, RULED_OUT
from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import LAYOUTS, READERS, _label_columns
from uncounted.reading.limits import FileError
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import table
from uncounted.reading.table.table import Table
from uncounted.reading.trial import Trial

# Readings whose ranks are closer than this are rivals.
_CLOSE = 1.5
_MOST_TRIALS, _MOST_OPTIONS, _MOST_SHEETS = 80, 4, 40


@dataclass(frozen=True)
class Choices:
    """What the user has set, in place of a guess. `roles` is by column, counted from 0."""

    sheet: str | None = None
    layout: str | None = None
    decimal: str | None = None
    roles: Mapping[int, str] = field(default_factory=dict)
    switches: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Option:
    """A reading to choose, and the choices that lead to it and to no other."""

    trial: Trial
    choices: Choices


@dataclass(frozen=True)
class Verdict:
    """How a file is read.

    With a `trial`, that is the reading, and `options` are others worth offering. Without one,
    `options` are a question, or if there are none, `refusal` says what is wrong.
    """

    table: Table
    trial: Trial | None = None
    options: Sequence[Option] = ()
    refusal: FileError | None = None
    remarks: Sequence[str] = ()

    def surveys(self) -> list[Survey]:
        return self.trial.surveys() if self.trial else []


def decide(sheets: Sequence[Sheet], choices: Choices) -> Verdict:
    """The verdict on the chosen sheet, or on the first that has counts."""
    if choices.sheet is not None and choices.sheet not in (names := [each.name for each in sheets]):
        raise FileError(
            f"There is no sheet “{choices.sheet}” with anything on it. The sheets are: "
            f"{', '.join(names)}.",
            "sheet",
        )
    # What the user sets is about the table that they were shown, so that is found without it.
    found = [
        _weighed(sheet)
        for at, sheet in enumerate(sheets)
        if at < _MOST_SHEETS or sheet.name == choices.sheet
    ]
    wanted = [each for each in found if choices.sheet in (None, each.table.sheet.name)]
    weighing = min(wanted, key=lambda each: each.standing)
    if choices != Choices(choices.sheet):
        chosen = replace(weighing.table, given=choices.roles, decimal=choices.decimal)
        weighing = _Contest(chosen, choices)

    sheet = weighing.table.sheet
    remarks = [*sheet.remarks, *["This sheet is hidden in the workbook."] * sheet.hidden]
    others = [each.table.sheet for each in found if each.trials and each.table.sheet is not sheet]
    if others:
        listed = ", ".join(f"“{each.name}”" + " (hidden)" * each.hidden for each in others[:12])
        remarks.append(f"Only this sheet was read. There also seem to be counts on {listed}.")
    return replace(weighing.verdict(choices), remarks=remarks)


def _weighed(sheet: Sheet) -> "_Contest":
    """The first of the sheet's possible tables that can be read."""
    tried = []
    for candidate in table.candidates(sheet):
        tried.append(weighing := _Contest(candidate, Choices()))
        if (
            weighing.trials
            and weighing.is_sure(weighing.trials[0])
            and not weighing.trials[0].fails
        ):
            return weighing
    return min(tried, key=lambda each: not each.trials)


@dataclass(frozen=True, eq=False)
class _Contest:
    table: Table
    choices: Choices

    @property
    def standing(self) -> tuple[bool, bool, bool, int]:
        """Lowest for the sheet to read."""
        if not self.trials:
            return True, self.table.sheet.hidden, False, -len(self.table.headings)
        return False, self.table.sheet.hidden, not self.is_sure(self.trials[0]), 0

    def _doubt(self, trial: Trial) -> float:
        forced = self.choices.layout is not None
        return sum(
            each.weight for each in trial.doubts if each.reason and (each.guess or not forced)
        )

    def is_sure(self, trial: Trial) -> bool:
        return self._doubt(trial) < ASK

    def _proposals(self) -> list[tuple[Layout, Proposal]]:
        layouts = [LAYOUTS[self.choices.layout]] if self.choices.layout else LAYOUTS.values()
        found = [
            (layout, proposal)
            for layout in (layouts if self.table.rows else ())
            for proposal in READERS[layout.key].propose(self.table)
            if proposal.keeps_given_roles
            and all(
                self.choices.switches.get(s.name, s.value) == s.value for s in proposal.switches
            )
        ]
        return sorted(found, key=lambda pair: pair[1].weight)

    @cached_property
    def tried(self) -> list[Trial]:
        """Readings are tried best first, until no other could come near the best."""
        tried, bar = list[Trial](), float("inf")
        for layout, proposal in self._proposals():
            if proposal.weight > bar or len(tried) >= _MOST_TRIALS:
                break
            for whole in _label_columns.completed(self.table, layout, proposal):
                trial = Trial(Reading(self.table, layout, whole))
                if trial.rank_before_reading <= bar:
                    tried.append(trial)
                    if self._doubt(trial) < RULED_OUT:
                        bar = min(bar, trial.rank + PREFER + 0.5)
        return sorted(tried, key=lambda trial: trial.rank)

    @cached_property
    def trials(self) -> list[Trial]:
        """Those not ruled out, best first. A guess that gives only errors is of no use."""
        found = [
            each
            for each in self.tried
            if self._doubt(each) < RULED_OUT and (self.is_sure(each) or not each.fails)
        ]
        # One bad cell is an error to mend. It is no reason to drop its column, or to guess.
        plainest = min(
            (each.rank_before_reading for each in found if self.is_sure(each)), default=None
        )
        return [
            each for each in found if plainest is None or each.rank_before_reading < plainest + ASK
        ]

    def verdict(self, choices: Choices) -> Verdict:
        if not self.trials:
            return Verdict(
                self.table, refusal=refusals.explain(self.table, choices.layout, self.tried)
            )
        best = self.trials[0]
        try:
            best.surveys()
        except FileError as error:
            return self._obstructed(error, choices)
        rivals = self._distinct([each for each in self.trials if each.rank < best.rank + _CLOSE])
        if len(rivals) == 1 and self.is_sure(best):
            offers = self._distinct([best, *filter(self._worth_offering, self.trials)])[1:]
            return Verdict(self.table, best, [self._option(each, choices) for each in offers])
        return Verdict(self.table, options=[self._option(each, choices) for each in rivals])

    def _obstructed(self, error: FileError, choices: Choices) -> Verdict:
        """A number that could be read two ways is a question like any other."""
        options: list[Option] = []
        for mark in ".," if error.option == "decimal" else ():
            marked = replace(choices, decimal=mark)
            verdict = _Contest(replace(self.table, decimal=mark), marked).verdict(marked)
            options += [Option(verdict.trial, marked)] if verdict.trial else verdict.options
        return Verdict(self.table, options=options, refusal=error)

    def _worth_offering(self, trial: Trial) -> bool:
        """What the cells cannot settle: a switch, or which rows are one survey."""
        best = self.trials[0]
        other_switch = trial.reading.layout is best.reading.layout and all(
            one == other or column.topic == "class"
            for column, one, other in zip(
                self.table.columns, trial.reading.roles, best.reading.roles, strict=True
            )
        )
        other_rows = {trial.reading.layout.key, best.reading.layout.key} == {
            "two-sample",
            "repeated",
        }
        near = trial.rank <= best.rank + PREFER + 0.5
        return near and self.is_sure(trial) and not trial.fails and (other_switch or other_rows)

    def _distinct(self, trials: Sequence[Trial]) -> list[Trial]:
        kept = [trials[0]]
        for trial in trials[1:]:
            usable = not trial.fails and _readable(trial)
            if (
                usable
                and len(kept) < _MOST_OPTIONS
                and not any(preview.give_the_same_answers(trial, each) for each in kept)
            ):
                kept.append(trial)
        return kept

    def _option(self, trial: Trial, choices: Choices) -> Option:
        reading = trial.reading
        switches = {
            **choices.switches,
            **{each.name: each.value for each in reading.proposal.switches},
        }
        roles = {**choices.roles, **dict(self._roles_to_give(trial))}
        return Option(
            trial, replace(choices, layout=reading.layout.key, roles=roles, switches=switches)
        )

    def _roles_to_give(self, trial: Trial) -> Iterator[tuple[int, str]]:
        """Those that were guessed, or that another reading of the layout would give otherwise."""
        reading = trial.reading
        rivals = [each.reading for each in self.tried if each.reading.layout is reading.layout]
        guessed = {c for d in trial.doubts if d.guess and d.weight >= 1 for c in d.columns}
        near = [
            each.reading
            for each in self.tried
            if each.reading in rivals and each.rank < trial.rank + _CLOSE
        ]
        open_roles = {
            role
            for each in near
            for role, other in zip(reading.roles, each.roles, strict=True)
            if role != other
        }
        for column, role in zip(self.table.columns, reading.roles, strict=True):
            differs = any(each.roles[column.index] != role for each in near)
            if column in guessed or differs or role in open_roles - {"ignore", "label", "species"}:
                yield column.index, role


def _readable(trial: Trial) -> bool:
    try:
        return bool(trial.surveys())
    except FileError:
        return False
