"""Timing side by side, and judging the result."""

import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable, Mapping


def medians(work: Mapping[str, Callable[[], object]], *, rounds: int = 31) -> dict[str, float]:
    """Median seconds for each piece of work. They take turns, so that noise falls on all alike."""
    times: dict[str, list[float]] = {name: [] for name in work}
    for _ in range(rounds + 1):
        for name, run in work.items():
            start = time.perf_counter()
            run()
            times[name].append(time.perf_counter() - start)
    # The first round pays for imports and caches.
    return {name: statistics.median(seconds[1:]) for name, seconds in times.items()}


def peak_memory(work: Callable[[], object]) -> int:
    """The most bytes that Python and NumPy hold at once for this work."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def print_times(seconds: Mapping[str, float], *, beside: str) -> None:
    print("| Case | Time | Ratio |\n|---|---|---|")
    for name, taken in seconds.items():
        print(f"| {name} | {1000 * taken:,.1f} ms | {taken / seconds[beside]:,.2f} |")


def finish(targets: Mapping[str, bool]) -> None:
    print()
    for target, met in targets.items():
        print(f"{'Met' if met else 'MISSED'}: {target}")
    sys.exit(0 if all(targets.values()) else 1)
