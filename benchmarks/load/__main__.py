"""Run all the parts, or those named: `python -m benchmarks.load first_visit reruns`."""

import asyncio
import sys

from benchmarks.load import alone, classes, limits
from benchmarks.measure import finish

PARTS = {
    part.__name__: part
    for part in (
        *(alone.first_visit, alone.reruns),
        *(classes.burst, classes.heavy, classes.hall),
        *(limits.overload, limits.uploads),
    )
}

if __name__ == "__main__":
    targets: dict[str, bool] = {}
    for name in sys.argv[1:] or PARTS:
        targets |= asyncio.run(PARTS[name]())
        print(flush=True)
    finish(targets)
