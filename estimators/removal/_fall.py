"""Catchability that falls from pass to pass (Mäntyniemi, Romakkaniemi and Arjas 2005).

If the animals' own chances of capture differ as a beta distribution does, the easy ones go first,
and pass j of equal ones catches the share p / (1 + c (j - 1)) of those left. c is the `fall`.

With unequal efforts, it is the effort already spent that takes the easy ones out. So pass j catches
x_j p / (1 + c E_j), where E_j is the effort spent before it, counted in hardest passes.
"""

import numpy as np
from numpy.typing import ArrayLike

from estimators._numerics.special import Floats


def effective_efforts(efforts: Floats, fall: ArrayLike) -> Floats:
    """The efforts with which a steady catchability would catch as much as one with this `fall`.

    `efforts` are scaled so that the largest is 1, and have the passes on their last axis. `fall`
    broadcasts against the axes before it.
    """
    spent = np.cumsum(efforts, axis=-1) - efforts
    return np.asarray(efforts / (1 + np.asarray(fall)[..., None] * spent))
