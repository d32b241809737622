"""The ponds that the pond page and the class board hide their fish in."""

import hashlib

from estimators import checks, pond, recapture

SIZES = {"small": (50, 120), "medium": (150, 400), "large": (500, 1000)}


def hidden_total(seed: object, size: str) -> int:
    """How many fish a pond holds. Shared links depend on this never changing."""
    least, most = checks.choice("size", size, SIZES)
    digest = hashlib.sha256(f"pond {checks.whole('pond', seed)}".encode()).digest()
    return least + int.from_bytes(digest[:8]) % (most - least + 1)


def set_in_advance(design: str) -> str:
    stops = design in recapture.DESIGNS and recapture.DESIGNS[design].stops_at_recaptures
    return "recaptured" if stops else "caught"


def tagging(
    total: int, design: str, tagged: object, size: object, method: str = "mle", level: float = 0.95
) -> pond.Tagging:
    """`size` is whichever of the catch and the recaptures the design sets."""
    field = set_in_advance(design)
    sizes = {field: checks.positive_whole(field, size, most=1000)}
    return pond.Tagging(
        total, checks.whole("tagged", tagged), design=design, method=method, level=level, **sizes
    )
