"""Every survey of a table, estimated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from estimators import Density, Estimate, InputError, Note, biomass, checks, density
from uncounted.kinds.kind import Address, Counts, Kind, Settings
from uncounted.kinds.number_text import spell_number
from uncounted.reading import fish_sizes
from uncounted.reading.survey import Survey, group_name
from uncounted.reading.trial import Trial

# The label of results that are for one occasion of a survey.
OCCASION = "occasion"


@dataclass(frozen=True)
class Result:
    """A survey's estimate, or a total's of so many `parts`, or else its `problem`.

    After pooling, `alone` is the estimate that it had before.
    """

    group: dict[str, str]
    kind: Kind
    address: Address
    estimate: Estimate | None = None
    density: Density | None = None
    problem: str = ""
    survey: Survey | None = None
    counts: Counts | None = None
    biomass: Estimate | None = None
    biomass_density: Density | None = None
    weight_unit: str = ""
    alone: Estimate | None = None
    parts: int | None = None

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
    kind = trial.reading.layout.kind
    kinds = [kind, kind.coarser] if kind.coarser else [kind]
    simpler = kinds[-1].simpler
    if simpler and all(each.counts.simpler for each in trial.surveys() if each.counts):
        # Two occasions show nothing that the coarser kind would lose, so that leads.
        kinds = [*kinds[::-1], simpler]
    found: dict[str, Kind] = {}
    for each in kinds + ([kind.opened] if kind.opened else []):
        found |= {name: each for name in each.methods if name not in found}
    return found


def default_method(trial: Trial) -> str:
    return next(iter(methods(trial)))


def estimate_all(trial: Trial, settings: Settings | None = None) -> Iterator[list[Result]]:
    """Results in the order of the surveys, a batch at a time."""
    settings = settings or Settings(default_method(trial))
    kind, surveys = checks.choice("method", settings.method, methods(trial)), trial.surveys()
    checks.level(settings.level)
    checks.non_negative("scale_sd", settings.scale_sd)
    for start in range(0, len(surveys), kind.batch):
        yield _results(surveys[start : start + kind.batch], kind, settings)


def _results(surveys: Sequence[Survey], kind: Kind, settings: Settings) -> list[Result]:
    counts = {each: _as_kind(each, each.counts, kind) for each in surveys if each.counts}
    if kind.each_occasion:
        return [each for survey in surveys for each in _occasions(survey, kind, settings)]
    solved = kind.estimate(list(counts.values()), settings) if counts else ()
    estimates, results = dict(zip(counts, solved, strict=True)), []
    for survey in surveys:
        found = estimates.get(survey)
        if isinstance(found, Estimate):
            address = _address(survey, counts[survey], kind, settings)
            bare = Result(survey.group, kind, address, survey=survey, counts=counts[survey])
            results.append(with_estimate(bare, found))
        else:
            results.append(_failed(survey, kind, found))
    return results


def _occasions(survey: Survey, kind: Kind, settings: Settings) -> list[Result]:
    assert kind.each_occasion
    if survey.counts is None:
        return [_failed(survey, kind, None)]
    try:
        found = kind.each_occasion(survey.counts, settings)
    except InputError as error:
        return [_failed(survey, kind, error)]
    address = _address(survey, survey.counts, kind, settings)
    label = OCCASION if OCCASION not in survey.group else f"{OCCASION} number"
    return [
        with_estimate(Result(survey.group | {label: str(at)}, kind, address, survey=survey), each)
        for at, each in enumerate(found, 1)
    ]


def _failed(survey: Survey, kind: Kind, error: InputError | None) -> Result:
    problem = survey.worded(error) if error else survey.problem
    return Result(survey.group, kind, Address(kind.key, {}, has_page=False), problem=problem)


def _as_kind(survey: Survey, counts: Counts, kind: Kind) -> Counts:
    own = survey.reading.layout.kind
    return counts if kind in (own, own.coarser, own.opened) else counts.simpler or counts


def _address(survey: Survey, counts: Counts, kind: Kind, settings: Settings) -> Address:
    address = counts.address(settings)
    inputs = dict(address.inputs)
    if survey.size and survey.size[0] > 0 and "size" in kind.options:
        inputs.update(size=spell_number(survey.size[0]), unit=survey.size[1])
    if settings.method not in (kind.default_method, "mle") and not address.has_method:
        inputs["method"] = settings.method
    if settings.level != 0.95:
        inputs["level"] = spell_number(settings.level)
    return replace(address, inputs=inputs)


def with_estimate(result: Result, estimate: Estimate) -> Result:
    """With what follows from the estimate and the file: density, biomass, and the file's notes."""
    survey = result.survey
    assert survey
    weights, on_weights = fish_sizes.weights(survey)
    notes, per_area, mass = [*survey.notes, *on_weights], None, None
    try:
        per_area = density(estimate, *survey.size) if survey.size else None
    except InputError as error:
        notes.append(Note("no-density", f"{survey.worded(error)} So there is no density."))
    try:
        mass = biomass(estimate, weights) if weights else None
    except InputError as error:
        notes.append(Note("no-biomass", f"{survey.worded(error)} So there is no biomass."))
    return replace(
        result,
        estimate=replace(estimate, notes=(*estimate.notes, *notes)) if notes else estimate,
        density=per_area,
        biomass=mass,
        biomass_density=density(mass, *survey.size) if mass and per_area and survey.size else None,
        weight_unit=fish_sizes.weight_unit(survey.reading),
    )
