"""Check a program's own inputs by the rules, and in the words, that the estimators use.

Each check takes the field's name and its value. It gives the value back, or raises `InputError`.

Examples
--------
>>> from estimators import checks
>>> checks.whole("students", 24.0)
24
>>> checks.positive_whole("students", 0)
Traceback (most recent call last):
estimators._core.checks.InputError: students is 0, but it must be more than 0.
"""

from estimators._core.checks import (
    Description,
    choice,
    item,
    level,
    non_negative,
    positive,
    positive_whole,
    whole,
)

__all__ = [
    "Description",
    "choice",
    "item",
    "level",
    "non_negative",
    "positive",
    "positive_whole",
    "whole",
]
