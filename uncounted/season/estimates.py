"""Every survey of a file, estimated alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from estimators import Density, Estimate, InputError, Note, biomass, checks, density
from estimators.checks import Description
from uncounted.kinds import KINDS
from uncounted.kinds.kind import Counts, Kind, Settings
from uncounted.kinds.links import Address
from uncounted.reading import fish_sizes
from uncounted.reading.survey import Survey, group_name
from uncounted.reading.trial import Trial


@dataclass(frozen=True)
class Result:
    """One row of results: a survey's estimate, or a total's, or else its `problem`.

    Attributes
    ----------
    group
        The labels that name it, by their columns.
    implied
        Labels that follow from those, such as the year of its date.
    row_label
        The label that numbers it, if it is one of several estimates from one survey.
    alone
        After pooling, the estimate that it had before.
    parts
        For a total, how many surveys it adds up.
    allows_for_fall
        Whether `estimate` allows for animals that get harder to catch.
    steady, falling
        The other answer, where that was worked out: the classical one if `estimate` allows for a
        fall, and otherwise the one that does.
    in_falling_pool, pool_warnings
        This survey as a part of any total that allows for a fall. That part has the doubts of its
        pool, if the pool is not otherwise shown.
    """

    group: dict[str, str]
    kind: Kind
    address: Address
    estimate: Estimate | None = None
    density: Density | None = None
    problem: str = ""
    survey: Survey | None = None
    counts: Counts | None = None
    row_label: str | None = None
    biomass: Estimate | None = None
    biomass_density: Density | None = None
    weight_unit: str = ""
    alone: Estimate | None = None
    parts: int | None = None
    allows_for_fall: bool = False
    steady: Estimate | None = None
    falling: Estimate | None = None
    in_falling_pool: "Result | None" = None
    pool_warnings: tuple[Note, ...] = ()
    implied: Mapping[str, str] | None = None

    def label(self, name: str) -> str:
        """Its value of a label, whether written or implied. Empty if it has none."""
        return self.group.get(name) or (self.implied.get(name, "") if self.implied else "")

    @property
    def name(self) -> str:
        return group_name(self.group)

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.estimate.notes if self.estimate else ()

    @property
    def is_pooled(self) -> bool:
        return self.estimate is not None and self.estimate.method == "pooled"

    @property
    def link(self) -> str:
        """Empty if no page takes these numbers."""
        return str(self.address)


def methods(trial: Trial) -> dict[str, Kind]:
    """The methods that suit a reading, the default first, each with its kind of survey."""
    counts = [survey.counts for survey in trial.surveys() if survey.counts]
    return trial.reading.layout.kind.methods_for(counts)


def default_method(trial: Trial) -> str:
    return next(iter(methods(trial)))


def obstacle_to_fall(trial: Trial, settings: Settings) -> str:
    """Why this file cannot allow for animals that get harder to catch. Empty if it can."""
    layout = trial.reading.layout
    if layout.kind.fall is None:
        able = " or ".join(kind.title.lower() for kind in KINDS if kind.fall)
        return f"that is only for {able} surveys, and this file was read as “{layout.name}”"
    counts = [survey.counts for survey in trial.surveys() if survey.counts]
    return layout.kind.fall.obstacle(counts, settings)


def estimate_all(trial: Trial, settings: Settings | None = None) -> Iterator[list[Result]]:
    """Results in the order of the surveys, a batch at a time."""
    settings = settings or Settings(default_method(trial))
    kind = checks.choice("method", settings.method, methods(trial))
    checks.level(settings.level)
    checks.non_negative("scale_sd", settings.scale_sd)
    surveys = trial.surveys()
    if settings.falling and (rule := obstacle_to_fall(trial, settings)):
        raise InputError("falling", Description("given"), rule)
    for start in range(0, len(surveys), kind.batch_size):
        yield _estimate_batch(surveys[start : start + kind.batch_size], kind, settings)


def _estimate_batch(surveys: Sequence[Survey], kind: Kind, settings: Settings) -> list[Result]:
    counts = {survey: kind.convert(survey.counts, settings) for survey in surveys if survey.counts}
    outcomes = kind.estimate_batch(list(counts.values()), settings) if counts else ()
    outcome_of = dict(zip(counts, outcomes, strict=True))
    results = []
    for survey in surveys:
        outcome = outcome_of.get(survey)
        if outcome is None:
            results.append(_failure(survey, kind, survey.problem))
        elif isinstance(outcome, InputError):
            results.append(_failure(survey, kind, survey.worded(outcome)))
        else:
            results += _rows(survey, counts[survey], outcome, kind, settings)
    return results


def _failure(survey: Survey, kind: Kind, problem: str) -> Result:
    return Result(survey.group, kind, Address(kind.route, {}, has_page=False), problem=problem)


def _rows(
    survey: Survey, counts: Counts, estimates: Sequence[Estimate], kind: Kind, settings: Settings
) -> Iterator[Result]:
    """A result for each of one survey's estimates."""
    address = counts.address(settings)
    if survey.size and survey.size[0] > 0:
        address = replace(address, inputs={**address.inputs, **kind.size_inputs(*survey.size)})
    label = kind.row_label
    if label in survey.group:
        label = f"{label} number"
    for number, estimate in enumerate(estimates, 1):
        group = survey.group | {label: str(number)} if label else survey.group
        result = Result(
            group,
            kind,
            address,
            survey=survey,
            counts=counts,
            row_label=label,
            allows_for_fall=counts.allows_for_fall(settings),
        )
        yield with_estimate(result, estimate)


def with_estimate(result: Result, estimate: Estimate) -> Result:
    """With what follows from the estimate and the file: density, biomass, and the file's notes."""
    survey = result.survey
    assert survey
    weights, notes_on_weights = fish_sizes.weights(survey)
    notes = [*survey.notes, *notes_on_weights]
    per_area = mass = mass_per_area = None
    if survey.size:
        try:
            per_area = density(estimate, *survey.size)
        except InputError as error:
            notes.append(Note("no-density", f"{survey.worded(error)} So there is no density."))
    if weights:
        try:
            mass = biomass(estimate, weights)
        except InputError as error:
            notes.append(Note("no-biomass", f"{survey.worded(error)} So there is no biomass."))
    if mass and per_area and survey.size:
        mass_per_area = density(mass, *survey.size)
    return replace(
        result,
        estimate=replace(estimate, notes=(*estimate.notes, *notes)) if notes else estimate,
        density=per_area,
        biomass=mass,
        biomass_density=mass_per_area,
        weight_unit=fish_sizes.weight_unit(survey.reading),
    )


def first_names(results: Sequence[Result], most: int = 5) -> str:
    """Their names for a note, cut short if they are many."""
    names = ", ".join(result.name for result in results[:most])
    return f"{names} …" if len(results) > most else names
