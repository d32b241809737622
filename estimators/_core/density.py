"""An estimate for a site, per unit of its size."""

from dataclasses import dataclass

from estimators._core import checks
from estimators._core.records import Recorded
from estimators._core.results import Estimate

# For each unit that a site is measured in: what density is quoted per, and how many units that is.
UNITS = {
    "m2": ("100 m²", 100),
    "ha": ("hectare", 1),
    "m": ("km", 1000),
    "km": ("km", 1),
}


@dataclass(frozen=True)
class Density(Recorded):
    """An estimate and its limits for each `per`, such as "100 m²"."""

    value: float | None
    low: float
    high: float
    per: str


def density(estimate: Estimate, size: float, unit: str) -> Density:
    """Give the density at a site of `size`, in "m2", "ha", "m" or "km". That is taken as exact.

    Examples
    --------
    >>> from estimators import recapture
    >>> density(recapture.estimate(20, 30, 7), 500, "m2").value
    17.0
    """
    per, units = checks.choice("unit", unit, UNITS)
    checks.size("size", size)
    scale = units / size
    value = None if estimate.value is None else estimate.value * scale
    return Density(value, estimate.low * scale, estimate.high * scale, per)
