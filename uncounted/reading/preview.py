"""What a reading would give with the usual settings, to tell it from its rivals."""

from itertools import islice

from estimators import Estimate, InputError
from uncounted.kinds.kind import Settings
from uncounted.reading.survey import Survey
from uncounted.reading.trial import Trial

# Two readings are taken to agree once this many surveys with other counts have the same answer.
_SURVEYS_COMPARED = 25
# Estimates that differ only past this decimal are the same answer.
_DECIMALS_COMPARED = 3


def estimate(survey: Survey) -> Estimate | str:
    """The survey's estimate, or else what is wrong with it."""
    if survey.counts is None:
        return survey.problem
    kind = survey.reading.layout.kind
    settings = Settings(survey.counts.required_method or kind.default_method)
    (outcome,) = kind.estimate_batch([kind.convert(survey.counts, settings)], settings)
    return survey.worded(outcome) if isinstance(outcome, InputError) else outcome[0]


def give_the_same_answers(one: Trial, other: Trial) -> bool:
    """Whether two trials have as many surveys, with the same estimates and intervals."""
    if len(one.as_written()) != len(other.as_written()):
        return False
    pairs = zip(one.as_written(), other.as_written(), strict=True)
    differing = ((first, second) for first, second in pairs if first.counts != second.counts)
    return all(
        _figures(first) == _figures(second)
        for first, second in islice(differing, _SURVEYS_COMPARED)
    )


def _figures(survey: Survey) -> tuple[float, float, float] | None:
    outcome = estimate(survey)
    if isinstance(outcome, str):
        return None
    return round(outcome.value or 0, _DECIMALS_COMPARED), outcome.low, outcome.high
