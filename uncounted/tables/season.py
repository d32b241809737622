"""Every survey of a table, estimated."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any
from urllib.parse import urlencode

from estimators import Estimate, InputError, Note, _checks, recapture, removal, repeated, weight
from estimators._density import Density, density
from estimators.recapture._methods import METHODS as RECAPTURE_METHODS
from estimators.removal._methods import METHODS as REMOVAL_METHODS
from estimators.repeated import _frequencies
from estimators.repeated._methods import METHODS as REPEATED_METHODS
from uncounted.tables.counts import (
    Captures,
    Counts,
    Frequencies,
    Numbers,
    Passes,
    Samples,
    TwoSamples,
    Weighing,
)
from uncounted.tables.numbers import spell_number
from uncounted.tables.reading.survey import Survey
from uncounted.tables.reading.trial import Trial

METHODS = {
    "recapture": list(RECAPTURE_METHODS),
    "removal": list(REMOVAL_METHODS),
    "repeated": list(REPEATED_METHODS),
    "frequencies": ["chao"],
    "weight": ["posterior"],
}
# Surveys solved together, between two reports of progress.
_BATCH = {"recapture": 500, "removal": 500, "repeated": 50, "frequencies": 500, "weight": 5}
# Two readings are taken as alike once this many surveys with other counts have the same answer.
_COMPARED = 25


@dataclass(frozen=True)
class Settings:
    kind: str
    method: str
    level: float = 0.95
    design: str = "collect"
    scale_sd: float = 0


@dataclass(frozen=True)
class Result:
    """A survey's estimate, or else its `problem`. `inputs` are the parameters of its own page."""

    group: dict[str, str]
    row: int
    kind: str
    inputs: dict[str, str]
    estimate: Estimate | None = None
    density: Density | None = None
    problem: str = ""

    @property
    def name(self) -> str:
        return " · ".join(label for label in self.group.values() if label) or "All rows"

    @property
    def link(self) -> str:
        """Empty if no page takes these numbers."""
        has_page = self.estimate and "frequencies" not in self.inputs
        return f"{self.kind}?{urlencode(self.inputs, safe=',')}" if has_page else ""


def methods(trial: Trial) -> dict[str, str]:
    """The methods that suit a reading, the default first, each with its kind of survey."""
    kind = trial.reading.layout.kind
    found = dict.fromkeys(METHODS[kind], kind)
    paired = [_two_samples(each) for each in trial.surveys() if each.counts]
    if kind == "repeated" and paired and all(paired):
        found |= {name: "recapture" for name in METHODS["recapture"] if name not in found}
    return found


def settings_for(trial: Trial, method: str | None = None, *more: Any) -> Settings:
    """`more` are the level, the design and the scale's error."""
    kinds = methods(trial)
    method = method or next(iter(kinds))
    return Settings(_checks.choice("method", method, kinds), method, *more)


def alike(one: Trial, other: Trial) -> bool:
    """Whether two readings give the same numbers."""
    if len(one.surveys()) != len(other.surveys()):
        return False
    pairs = zip(one.surveys(), other.surveys(), strict=True)
    differing = (pair for pair in pairs if pair[0].counts != pair[1].counts)
    return all(_figures(a) == _figures(b) for a, b in islice(differing, _COMPARED))


def at_a_glance(survey: Survey) -> Result:
    """By the default method, or for catches that are weights by Leslie's."""
    kind = survey.reading.layout.kind
    weighed = isinstance(survey.counts, Passes) and any(
        (each or 0) % 1 for each in survey.counts.catches
    )
    return next(estimate_all([survey], Settings(kind, "leslie" if weighed else METHODS[kind][0])))[
        0
    ]


def _figures(survey: Survey) -> tuple[float, ...] | None:
    found = at_a_glance(survey).estimate
    return (round(found.value or 0, 3), found.low, found.high) if found else None


def estimate_all(surveys: Sequence[Survey], settings: Settings) -> Iterator[list[Result]]:
    """Results in the order of the surveys, a batch at a time."""
    _checks.level(settings.level)
    _checks.real("scale_sd", settings.scale_sd)
    solve = _SOLVERS[settings.kind]
    for start in range(0, len(surveys), _BATCH[settings.kind]):
        batch, checked, problems = surveys[start : start + _BATCH[settings.kind]], {}, {}
        for survey in batch:
            try:
                if survey.counts:
                    checked[survey] = _prepared(survey, survey.counts, settings)
            except InputError as error:
                problems[survey] = survey.worded(error)
        solved = solve(list(checked.values()), settings.method, settings.level)
        estimates = dict(zip(checked, solved, strict=True))
        yield [
            _result(survey, estimates[survey], settings)
            if survey in estimates
            else Result(
                survey.group,
                survey.rows[0].number,
                _reported(settings.kind),
                {},
                problem=problems.get(survey, survey.problem),
            )
            for survey in batch
        ]


_SOLVERS: dict[str, Callable[[Any, str, float], Sequence[Estimate]]] = {
    "recapture": recapture._estimates,
    "removal": removal._estimates,
    **dict.fromkeys(("repeated", "frequencies", "weight"), lambda batch, *_: batch),
}


def _prepared(survey: Survey, counts: Counts, settings: Settings) -> object:
    """What `_SOLVERS` take, or for the other kinds the estimate itself."""
    method, level = settings.method, settings.level
    if settings.kind == "recapture":
        counts = _two_samples(survey) or counts
    match counts:
        case TwoSamples():
            return counts.check(settings.design)
        case Passes():
            return counts.check(weighed=None if REMOVAL_METHODS[method].line else False)
        case Samples():
            return repeated._estimate(counts.check(), method, level)
        case Captures():
            return repeated._from_histories(counts.histories, method, level)
        case Frequencies():
            return _frequencies.bound(counts.check(), level)
        case Weighing():
            return weight.posterior(**vars(counts), scale_sd=settings.scale_sd)._as_estimate(level)


def _two_samples(survey: Survey) -> TwoSamples | None:
    """A list of animals caught on two occasions, as the three numbers of `recapture`."""
    counts = survey.counts
    if isinstance(counts, Captures):
        counts = counts.as_samples()
    listed = survey.reading.layout.row != "occasion"
    return counts.as_two_samples() if listed and isinstance(counts, Samples) else None


def _reported(kind: str) -> str:
    return "repeated" if kind == "frequencies" else kind


def _result(survey: Survey, estimate: Estimate, settings: Settings) -> Result:
    notes, found, (kind, inputs) = list(survey.notes), None, _page(survey, settings)
    try:
        found = density(estimate, *survey.size) if survey.size else None
    except InputError as error:
        notes.append(Note("no-density", f"{survey.worded(error)} So there is no density."))
    if found and survey.size and kind == "removal":
        inputs |= {"size": spell_number(survey.size[0]), "unit": survey.size[1]}
    inputs |= {"method": settings.method} if settings.method not in ("mle", "posterior") else {}
    inputs |= {"level": spell_number(settings.level)} if settings.level != 0.95 else {}
    estimate = replace(estimate, notes=(*estimate.notes, *notes)) if notes else estimate
    return Result(survey.group, survey.rows[0].number, kind, inputs, estimate, found)


def _page(survey: Survey, settings: Settings) -> tuple[str, dict[str, str]]:
    def listed(values: Numbers) -> str:
        return ",".join("" if value is None else spell_number(value) for value in values)

    counts = survey.counts
    if isinstance(counts, TwoSamples):
        return "recapture", {"design": settings.design} | _tnk(counts)
    if (paired := _two_samples(survey)) and settings.method in METHODS["recapture"]:
        return "recapture", _tnk(paired)
    if isinstance(counts, Weighing):
        animals, weights = zip(*counts.subsamples, strict=True)
        inputs = {
            "bulk": listed([counts.bulk]),
            "counts": listed(animals),
            "weights": listed(weights),
        }
        inputs |= {"scale_sd": listed([settings.scale_sd])} if settings.scale_sd else {}
        return "weight", inputs | ({"weighed": "all"} if counts.includes_subsamples else {})
    counts = counts.as_samples() if isinstance(counts, Captures) else counts
    inputs = {name: listed(values) for name, values in vars(counts).items() if values}
    return _reported(settings.kind), inputs


def _tnk(counts: TwoSamples) -> dict[str, str]:
    numbers = (spell_number(each or 0) for each in vars(counts).values())
    return dict(zip("tnk", numbers, strict=True))
