"""How often a file that was written at random is read right, asked about, or misread."""

from collections import Counter

from benchmarks import written
from benchmarks.measure import finish
from uncounted.kinds.kind import Settings
from uncounted.reading.formats import sheets
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Choices, decide
from uncounted.season import estimates

_FILES = 300
_OUTCOMES = ("Right", "Asked", "Asked, with no right choice", "Refused", "Misread")


def is_right(trial: Trial, expected: list[written.Figures]) -> bool:
    # The expected figures are by the method that needs least: it is the reading that is judged.
    methods = estimates.methods(trial)
    plain = next(
        (name for name in ("mle", "chao") if name in methods), estimates.default_method(trial)
    )
    batches = estimates.estimate_all(trial, Settings(plain))
    found = [result.estimate for batch in batches for result in batch]
    return all(found) and written.agree([written.figures(each) for each in found if each], expected)


def outcome(layout: str, seed: int) -> str:
    data, expected = written.write(layout, seed)
    verdict = decide(sheets.read(data), Choices())
    if verdict.trial:
        return "Right" if is_right(verdict.trial, expected) else "Misread"
    if any(is_right(each.trial, expected) for each in verdict.options):
        return "Asked"
    return "Asked, with no right choice" if verdict.options else "Refused"


if __name__ == "__main__":
    print(f"| Layout | {' | '.join(_OUTCOMES)} |\n{'|---' * (len(_OUTCOMES) + 1)}|")
    everything = Counter[str]()
    for name in written.WRITERS:
        tally = Counter(outcome(name, seed) for seed in range(1000, 1000 + _FILES))
        everything += tally
        print(f"| `{name}` | {' | '.join(str(tally[each]) for each in _OUTCOMES)} |")
    shares = {each: everything[each] / everything.total() for each in _OUTCOMES}
    print(f"| All | {' | '.join(f'{share:.1%}' for share in shares.values())} |")
    finish(
        {"no file misread": not shares["Misread"], "under 10% asked about": shares["Right"] > 0.9}
    )
