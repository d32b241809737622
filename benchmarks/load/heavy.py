"""The heaviest input that each page allows."""

import random
from collections.abc import Callable

from benchmarks.load.visitors import Habit
from tests.large_files import log, season


def _list(key: str, many: int, number: Callable[[int], float]) -> str:
    return f"{key}={','.join(f'{number(index):.6g}' for index in range(many))}&"


_RNG = random.Random(0)
_PASSES = _list("catches", 1000, lambda index: round(9e5 * 0.998**index))
_PASSES += _list("efforts", 1000, lambda index: 1 + index / 1e5)
_SINGLES = _list("counts", 500, lambda _: 1) + _list(
    "weights", 500, lambda _: _RNG.gammavariate(9, 4)
)
_YEAR = _list("caught", 366, lambda index: 60 + index % 7) + _list(
    "recaptured", 366, lambda index: index % 8 == 7
)

HEAVIEST = {
    "/recapture, 10^9 with half recaptured": Habit(
        "recapture?t=1e9&n=1e9&k=5e8", lambda rng: {"k": 5e8 + rng.randrange(999)}
    ),
    "/repeated, 366 occasions": Habit(
        f"repeated?{_YEAR}prior=uniform&high=1e8", lambda rng: {"high": rng.uniform(1e8, 2e8)}
    ),
    "/removal, 1,000 different efforts": Habit(
        f"removal?{_PASSES}prior=uniform&high=1e10&show=curves,bands,overlap",
        lambda rng: {"high": rng.uniform(1e10, 2e10)},
    ),
    "/weight, 500 singles, both families": Habit(
        f"weight?bulk=4e9&{_SINGLES}scale_sd=20&show=both",
        lambda rng: {"bulk": rng.uniform(4e9, 5e9)},
    ),
    "/planner, a budget at 10^7": Habit(
        "planner?ask=budget&low=5e6&high=1e7&budget=9e5&within=1&level=0.999",
        lambda rng: {"budget": rng.uniform(2e4, 2e6)},
    ),
    "/pond, 5,000 repeats of the largest": Habit(
        "pond?size=large&t=400&k=200&design=collect-until&break=unequal",
        lambda rng: {"t": float(rng.randint(300, 500))},
        ("repeat_1000",) * 5,
    ),
    "/designs, 2 x 10^6": Habit(
        "designs?t=1e6&x=1e6&n=1e6", lambda rng: {"n": float(rng.randint(500_000, 10**6))}
    ),
    "/field_data, 10,000 sites": Habit(
        "field_data?source=paste", lambda rng: {"_pasted": season(rng, 10_000)}
    ),
    "/field_data, 200,000 rows": Habit(
        "field_data?source=paste", lambda rng: {"_pasted": log(rng)}
    ),
}
