"""Estimate how many there are when nobody can count them all.

Every population figure is the total N. Modules whose names start with an underscore are private.

Examples
--------
>>> from estimators import recapture
>>> print(recapture.estimate(tagged=20, caught=30, recaptured=7))
About 85 (mle). 95% interval: 55 to 184.
"""

from estimators import (
    change,
    checks,
    formatting,
    histories,
    lists,
    planning,
    pond,
    priors,
    recapture,
    removal,
    repeated,
    weight,
)
from estimators._core.biomass import biomass
from estimators._core.checks import InputError
from estimators._core.density import Density, density
from estimators._core.empty import with_empty_sites
from estimators._core.estimates import Estimates
from estimators._core.extrapolation import extrapolate
from estimators._core.posterior import Posterior
from estimators._core.records import records
from estimators._core.results import Estimate, Interval, Note
from estimators._core.total import total

__all__ = [
    "Density",
    "Estimate",
    "Estimates",
    "InputError",
    "Interval",
    "Note",
    "Posterior",
    "biomass",
    "change",
    "checks",
    "density",
    "extrapolate",
    "formatting",
    "histories",
    "lists",
    "planning",
    "pond",
    "priors",
    "recapture",
    "records",
    "removal",
    "repeated",
    "total",
    "weight",
    "with_empty_sites",
]
