"""Whether a file that was written at random is read right, asked about, or misread."""

from tests import random_files
from uncounted.kinds.kind import Settings
from uncounted.reading.formats import sheets
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Choices, decide
from uncounted.season import estimates


def is_right(trial: Trial, expected: list[random_files.Figures]) -> bool:
    # The expected figures are by the method that needs least: it is the reading that is judged.
    methods = estimates.methods(trial)
    plain = next(
        (name for name in ("mle", "chao") if name in methods), estimates.default_method(trial)
    )
    batches = estimates.estimate_all(trial, Settings(plain))
    # The expected figures are those of the surveys that a file lists, without the zeros it implies.
    listed = set(trial.as_written())
    found = [
        result.estimate
        for batch in batches
        for result in batch
        if result.survey is None or result.survey in listed
    ]
    return all(found) and random_files.agree(
        [random_files.figures(each) for each in found if each], expected
    )


def outcome(layout: str, seed: int) -> str:
    data, expected = random_files.write(layout, seed)
    verdict = decide(sheets.read(data), Choices())
    if verdict.trial:
        return "Right" if is_right(verdict.trial, expected) else "Misread"
    if any(is_right(each.trial, expected) for each in verdict.options):
        return "Asked"
    return "Asked, with no right choice" if verdict.options else "Refused"
