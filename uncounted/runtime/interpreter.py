"""Settings of Python itself that make a rerun cheaper."""

import gc
from functools import cache

# New objects between two collections. Most of a rerun's own are freed when it ends anyway.
_COLLECT_AFTER = 20_000


@cache
def tune_garbage_collector() -> None:
    """Takes effect once, however often it is called."""
    # The libraries' objects last for good, so the collector can stop looking through them.
    gc.freeze()
    gc.set_threshold(_COLLECT_AFTER)
