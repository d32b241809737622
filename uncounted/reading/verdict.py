"""Weighing every reading of a file: use the one that is clearly best, or ask, or say what lacks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from uncounted.reading import preview, refusals
from uncounted.reading.doubts import ASK, BORNE_OUT, DISFAVOURED, ODD, RULED_OUT
from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import READERS, _label_columns
from uncounted.reading.limits import FileError
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import table
from uncounted.reading.table.table import Table
from uncounted.reading.trial import Trial

# Readings whose ranks are closer than this are rivals, and the user is asked.
_RIVAL_GAP = 1.5
# A reading up to this far behind the best is still tried, and may be offered beside it.
_OFFER_GAP = DISFAVOURED + 0.5
# These bound the time that a wide table or a large workbook can take.
_MOST_TRIALS = 80
_MOST_ATTEMPTS = 4
MOST_SHEETS = 40
# These keep a question and a remark short enough to read.
_MOST_OPTIONS = 4
_MOST_SHEETS_NAMED = 12


@dataclass(frozen=True)
class Choices:
    """What the user has set, in place of a guess. `roles` is by column, counted from 0."""

    sheet: str | None = None
    layout: str | None = None
    decimal: str | None = None
    roles: Mapping[int, str] = field(default_factory=dict)
    switches: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Precedent:
    """How a table's rows were read before: in their own files, or when a workbook was written.

    `roles` are by column, and `given` are those of them that were set and not worked out. With no
    `layout`, only the `given` hold.
    """

    layout: str | None = None
    roles: Mapping[int, str] = field(default_factory=dict)
    given: Mapping[int, str] = field(default_factory=dict)
    switches: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None


@dataclass(frozen=True)
class Origin:
    """Where a table came from.

    Attributes
    ----------
    names
        Those of its sheet and its file, which may say its year.
    when
        The heading of the column that keeps its seasons apart, if that is known.
    remarks
        How several files or sheets were made one table.
    """

    names: Sequence[str] = ("this season",)
    when: str = ""
    remarks: Sequence[str] = ()


@dataclass(frozen=True)
class Option:
    """A reading to choose, and the choices that lead to it and to no other."""

    trial: Trial
    choices: Choices


@dataclass(frozen=True)
class Verdict:
    """How a file is read.

    Attributes
    ----------
    trial
        The chosen reading with its surveys. None if the user must be asked, or nothing fits.
    options
        Beside a chosen reading, others worth offering. With none, the answers to the question.
    refusal
        What is wrong, if nothing fits or the file as a whole cannot be read.
    has_other_sheets
        Whether the workbook seems to have counts on a sheet that was not read.
    """

    table: Table
    trial: Trial | None = None
    options: Sequence[Option] = ()
    refusal: FileError | None = None
    remarks: Sequence[str] = ()
    origin: Origin = Origin()
    has_other_sheets: bool = False

    def surveys(self) -> list[Survey]:
        return self.trial.surveys() if self.trial else []


def decide(sheets: Sequence[Sheet], choices: Choices) -> Verdict:
    """The verdict on the chosen sheet, or on the first that has counts."""
    names = [sheet.name for sheet in sheets]
    if choices.sheet is not None and choices.sheet not in names:
        raise FileError(
            f"There is no sheet “{choices.sheet}” with anything on it. The sheets are: "
            f"{', '.join(names)}.",
            "sheet",
        )
    # What the user sets is about the table that they were shown, so that is found without it.
    contests = [
        _best_contest(sheet)
        for index, sheet in enumerate(sheets)
        if index < MOST_SHEETS or sheet.name == choices.sheet
    ]
    eligible = [
        contest for contest in contests if choices.sheet in (None, contest.table.sheet.name)
    ]
    chosen = min(eligible, key=lambda contest: contest.sheet_rank)
    if choices != Choices(choices.sheet):
        as_set = replace(chosen.table, given=choices.roles, decimal=choices.decimal)
        chosen = _Contest(as_set, choices)
    with_counts = [contest.table.sheet for contest in contests if contest.trials]
    remarks = _sheet_remarks(chosen.table.sheet, with_counts)
    has_others = any(sheet is not chosen.table.sheet for sheet in with_counts)
    return replace(chosen.verdict(choices), remarks=remarks, has_other_sheets=has_others)


def alone(sheet: Sheet) -> tuple[Table, Trial | None, bool]:
    """A sheet's table, its likeliest reading if any, and whether that needs no question."""
    contest = _best_contest(sheet)
    if not contest.trials:
        return contest.table, None, False
    found = contest.verdict(Choices())
    # Which mark is the decimal one is asked later, and says nothing against the roles.
    is_marked = found.refusal and found.refusal.option == "decimal"
    is_sure = found.trial or (is_marked and contest.is_sure(contest.trials[0]))
    return contest.table, contest.trials[0], bool(is_sure)


def following(found: Table, precedent: Precedent, choices: Choices) -> Verdict:
    """The verdict that reads a table as its rows were read before, unless the user says otherwise.

    A role that is given changes what its column is taken to be about. So only those are given that
    would not be found again.
    """
    layout = choices.layout or precedent.layout
    if not choices.layout and layout:
        uses = READERS[layout].layout.uses
        layout = layout if all(map(uses, choices.roles.values())) else None
    merged = Choices(
        choices.sheet,
        layout,
        choices.decimal or precedent.decimal,
        {**precedent.given, **choices.roles},
        {**precedent.switches, **choices.switches},
    )

    def contest_with(roles: Mapping[int, str]) -> _Contest:
        as_set = replace(found, given=roles, decimal=merged.decimal)
        return _Contest(as_set, replace(merged, roles=roles))

    first = contest_with(merged.roles)
    if layout is None or layout != precedent.layout:
        return first.verdict(merged)
    # An unused column may matter now that there are more rows, and the user may have moved a role.
    moved = set(choices.roles.values()) - {"label", "species", "pass", "seen", "list"}
    wanted = {index: role for index, role in precedent.roles.items() if role not in moved}
    wanted = {index: role for index, role in wanted.items() if role != "ignore"}
    wanted = {index: role for index, role in wanted.items() if index not in merged.roles}

    def misses(trial: Trial) -> dict[int, str]:
        return {index: role for index, role in wanted.items() if trial.reading.roles[index] != role}

    contest = first
    for _ in range(_MOST_ATTEMPTS):
        nearest = min(contest.tried, key=lambda trial: len(misses(trial)), default=None)
        if nearest and not misses(nearest):
            return contest.verdict_for(nearest)
        contest = contest_with(
            {**contest.choices.roles, **(misses(nearest) if nearest else wanted)}
        )
    return first.verdict(merged)


def _sheet_remarks(sheet: Sheet, with_counts: Sequence[Sheet]) -> list[str]:
    """What to say of the sheet that was read, and of the others that seem to have counts."""
    remarks = list(sheet.remarks)
    if sheet.hidden:
        remarks.append("This sheet is hidden in the workbook.")
    others = [
        f"“{other.name}” (hidden)" if other.hidden else f"“{other.name}”"
        for other in with_counts
        if other is not sheet
    ]
    if others:
        names = ", ".join(others[:_MOST_SHEETS_NAMED])
        remarks.append(f"Only this sheet was read. There also seem to be counts on {names}.")
    return remarks


def _best_contest(sheet: Sheet) -> "_Contest":
    """The contest for the first of a sheet's tables that is surely read, or else read at all."""
    contests = []
    for candidate in table.candidates(sheet):
        contest = _Contest(candidate, Choices())
        if contest.trials and contest.is_sure(contest.trials[0]) and not contest.trials[0].fails:
            return contest
        contests.append(contest)
    return next((contest for contest in contests if contest.trials), contests[0])


@dataclass(frozen=True, eq=False)
class _Contest:
    """The readings of one table that the user's choices allow, ranked by the evidence."""

    table: Table
    choices: Choices

    @property
    def sheet_rank(self) -> tuple[bool, bool, bool, int]:
        """Lowest for the sheet to read: readable, then visible, then sure, then wide."""
        if not self.trials:
            return True, self.table.sheet.hidden, False, -len(self.table.headings)
        return False, self.table.sheet.hidden, not self.is_sure(self.trials[0]), 0

    def _stated_doubt(self, trial: Trial) -> float:
        """The weight of the doubts that have a reason. A chosen layout leaves only the guesses."""
        layout_chosen = self.choices.layout is not None
        return sum(
            doubt.weight
            for doubt in trial.doubts
            if doubt.reason and (doubt.guess or not layout_chosen)
        )

    def is_sure(self, trial: Trial) -> bool:
        """Whether the reading could be used without asking, if it had no rival."""
        return self._stated_doubt(trial) < ASK

    def _is_allowed(self, proposal: Proposal) -> bool:
        """Whether a proposal keeps the roles and the switches that the user set."""
        chosen = self.choices.switches
        return proposal.keeps_given_roles and all(
            chosen.get(switch.name, switch.value) == switch.value for switch in proposal.switches
        )

    def _proposals(self) -> list[tuple[Layout, Proposal]]:
        """What the layouts propose and the user's choices allow, the least doubted first."""
        readers = [READERS[self.choices.layout]] if self.choices.layout else READERS.values()
        if not self.table.rows:
            return []
        proposals = [
            (reader.layout, proposal)
            for reader in readers
            for proposal in reader.propose(self.table)
            if self._is_allowed(proposal)
        ]
        return sorted(proposals, key=lambda pair: pair[1].weight)

    @cached_property
    def tried(self) -> list[Trial]:
        """Every trial that was made, best first. Trying stops once no other could come near."""
        tried: list[Trial] = []
        cutoff = float("inf")
        for layout, proposal in self._proposals():
            if proposal.weight > cutoff or len(tried) >= _MOST_TRIALS:
                break
            for completed in _label_columns.completed(self.table, layout, proposal):
                trial = Trial(Reading(self.table, layout, completed))
                if trial.rank_before_reading <= cutoff:
                    tried.append(trial)
                    if self._stated_doubt(trial) < RULED_OUT:
                        # A later trial may be borne out as this one is, so that does not count.
                        against = sum(max(doubt.weight, 0) for doubt in trial.doubts)
                        cutoff = min(cutoff, against + _OFFER_GAP)
        return sorted(tried, key=lambda trial: trial.rank)

    @cached_property
    def trials(self) -> list[Trial]:
        """The trials that are not ruled out, best first, less any guess that gives only errors."""
        standing = [
            trial
            for trial in self.tried
            if self._stated_doubt(trial) < RULED_OUT and (self.is_sure(trial) or not trial.fails)
        ]
        # One bad cell is an error to mend. It is no reason to drop its column, or to guess.
        plainest = min(
            (trial.rank_before_reading for trial in standing if self.is_sure(trial)),
            default=float("inf"),
        )
        return [trial for trial in standing if trial.rank_before_reading < plainest + ASK]

    def verdict(self, choices: Choices) -> Verdict:
        """The best reading if it is sure and has no rival. Otherwise a question, or a refusal."""
        if not self.trials:
            refusal = refusals.explain(self.table, choices.layout, self.tried)
            return Verdict(self.table, refusal=refusal)
        best = self.trials[0]
        try:
            best.surveys()
        except FileError as error:
            return self._obstructed(error, choices)
        rivals = _with_distinct_answers(
            [trial for trial in self.trials if trial.rank < best.rank + _RIVAL_GAP]
        )
        if len(rivals) == 1 and self.is_sure(best):
            offers = _with_distinct_answers([best, *filter(self._worth_offering, self.trials)])[1:]
            return Verdict(self.table, best, [self._option(trial, choices) for trial in offers])
        return Verdict(self.table, options=[self._option(trial, choices) for trial in rivals])

    def verdict_for(self, trial: Trial) -> Verdict:
        """The verdict that uses this trial, with no question."""
        try:
            trial.surveys()
        except FileError as error:
            return self._obstructed(error, self.choices)
        unaided = self.verdict(self.choices)
        return unaided if unaided.trial is trial else Verdict(self.table, trial)

    def _obstructed(self, error: FileError, choices: Choices) -> Verdict:
        """A refusal. If the decimal mark would settle it, each mark is an option."""
        options: list[Option] = []
        if error.option == "decimal":
            for mark in ".,":
                marked = replace(choices, decimal=mark)
                verdict = _Contest(replace(self.table, decimal=mark), marked).verdict(marked)
                options += [Option(verdict.trial, marked)] if verdict.trial else verdict.options
        return Verdict(self.table, options=options, refusal=error)

    def _worth_offering(self, trial: Trial) -> bool:
        """Whether it is near the best, and differs only in what the cells cannot settle.

        That is a switch, a split by class, which rows are one survey, or whether the catches of a
        removal count its tagged fish.
        """
        best = self.trials[0]
        is_borne_out = any(doubt.weight == BORNE_OUT for doubt in trial.doubts)
        same_roles = trial.reading.layout is best.reading.layout and all(
            role == best_role or column.topic == "class" or (is_borne_out and role == "untagged")
            for column, role, best_role in zip(
                self.table.columns, trial.reading.roles, best.reading.roles, strict=True
            )
        )
        layouts = {trial.reading.layout.key, best.reading.layout.key}
        regrouped = layouts == {"two-sample", "repeated"}
        near = trial.rank <= best.rank + _OFFER_GAP
        return near and self.is_sure(trial) and not trial.fails and (same_roles or regrouped)

    def _option(self, trial: Trial, choices: Choices) -> Option:
        """The trial, with the choices that would make it the verdict."""
        reading = trial.reading
        own_switches = {switch.name: switch.value for switch in reading.proposal.switches}
        switches = {**choices.switches, **own_switches}
        roles = {**choices.roles, **dict(self._roles_to_give(trial))}
        return Option(
            trial, replace(choices, layout=reading.layout.key, roles=roles, switches=switches)
        )

    def _roles_to_give(self, trial: Trial) -> Iterator[tuple[int, str]]:
        """The roles that were guessed, or that a rival of the same layout would give otherwise."""
        reading = trial.reading
        guessed = {
            column
            for doubt in trial.doubts
            if doubt.guess and doubt.weight >= ODD
            for column in doubt.columns
        }
        rivals = [
            other.reading
            for other in self.tried
            if other.reading.layout is reading.layout and other.rank < trial.rank + _RIVAL_GAP
        ]
        disputed = {
            role
            for rival in rivals
            for role, rival_role in zip(reading.roles, rival.roles, strict=True)
            if role != rival_role
        }
        disputed -= {"ignore", "label", "species"}
        for column, role in zip(self.table.columns, reading.roles, strict=True):
            differs = any(rival.roles[column.index] != role for rival in rivals)
            if column in guessed or differs or role in disputed:
                yield column.index, role


def _with_distinct_answers(trials: Sequence[Trial]) -> list[Trial]:
    """The first trial, and each later one that is usable and gives an answer of its own."""
    kept = [trials[0]]
    for trial in trials[1:]:
        usable = not trial.fails and _is_readable(trial)
        if (
            usable
            and len(kept) < _MOST_OPTIONS
            and not any(preview.give_the_same_answers(trial, earlier) for earlier in kept)
        ):
            kept.append(trial)
    return kept


def _is_readable(trial: Trial) -> bool:
    try:
        return bool(trial.surveys())
    except FileError:
        return False
