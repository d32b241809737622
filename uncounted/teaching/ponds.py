"""The ponds that the pond page and the class board hide their fish in."""

import hashlib

from estimators import checks, pond, recapture

# The fewest and the most fish that a pond of each size holds.
SIZES = {"small": (50, 120), "medium": (150, 400), "large": (500, 1000)}
# As many as the largest pond holds.
_LARGEST_SAMPLE = 1000


def hidden_total(seed: object, size: str) -> int:
    """How many fish a pond holds. Shared links depend on this never changing."""
    least, most = checks.choice("size", size, SIZES)
    digest = hashlib.sha256(f"pond {checks.whole('pond', seed)}".encode()).digest()
    return least + int.from_bytes(digest[:8]) % (most - least + 1)


def set_in_advance(design: str) -> str:
    """Which count the design fixes before sampling: "caught" or "recaptured"."""
    stops = design in recapture.DESIGNS and recapture.DESIGNS[design].stops_at_recaptures
    return "recaptured" if stops else "caught"


def tagging(
    total: int, design: str, tagged: object, size: object, method: str = "mle", level: float = 0.95
) -> pond.Tagging:
    """A checked plan to sample a pond. `size` is the count that the design sets in advance."""
    field = set_in_advance(design)
    sizes = {field: checks.positive_whole(field, size, most=_LARGEST_SAMPLE)}
    return pond.Tagging(
        total, checks.whole("tagged", tagged), design=design, method=method, level=level, **sizes
    )
