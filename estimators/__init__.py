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
from estimators._biomass import biomass
from estimators._checks import InputError
from estimators._density import Density, density
from estimators._estimates import Estimates
from estimators._posterior import Posterior
from estimators._records import records
from estimators._results import Estimate, Interval, Note
from estimators._total import total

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
    "density",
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
]
