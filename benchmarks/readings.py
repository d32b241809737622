"""How often a file that was written at random is read right, asked about, or misread."""

from collections import Counter

from benchmarks.measure import finish
from tests import random_files
from tests.reading_outcomes import outcome

_FILES = 300
_OUTCOMES = ("Right", "Asked", "Asked, with no right choice", "Refused", "Misread")


if __name__ == "__main__":
    print(f"| Layout | {' | '.join(_OUTCOMES)} |\n{'|---' * (len(_OUTCOMES) + 1)}|")
    everything = Counter[str]()
    for name in random_files.WRITERS:
        tally = Counter(outcome(name, seed) for seed in range(1000, 1000 + _FILES))
        everything += tally
        print(f"| `{name}` | {' | '.join(str(tally[each]) for each in _OUTCOMES)} |")
    shares = {each: everything[each] / everything.total() for each in _OUTCOMES}
    print(f"| All | {' | '.join(f'{share:.1%}' for share in shares.values())} |")
    finish(
        {"no file misread": not shares["Misread"], "under 10% asked about": shares["Right"] > 0.9}
    )
