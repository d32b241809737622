"""The roots of many falling functions at once, by guarded secants.

SciPy's searches take no first guess, and need three times as many fits of a log-linear model.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from estimators._numerics.convergence import not_converged
from estimators._numerics.special import Floats

Rows = NDArray[np.intp]

_MOST_STEPS = 80
# After this many steps, every other one halves its bracket, in case the secants only creep.
_SECANT_STEPS = 8
# Stands in for a secant that is level, or slopes the wrong way.
_LEAST_STEEPNESS = 1e-12
# A search ends with a step this small, or smaller for a steep function.
_TOLERANCE = 1e-6


def falling_roots(
    falling: Callable[[Floats, Rows], Floats],
    ends: tuple[Floats, Floats],
    guess: Floats,
    steepness: Floats,
) -> Floats:
    """Where each function falls through zero between its `ends`, or else the nearer end.

    `falling(x, rows)` gives the values of the functions `rows`, each at its own x. `steepness` is
    roughly how fast each falls at its `guess`. Raises an `InputError`
    if a search runs out of steps.
    """
    low, high = np.array(ends)
    x = np.clip(guess, *ends)
    low_was_tried = np.zeros(len(x), dtype=bool)
    high_was_tried = np.zeros(len(x), dtype=bool)
    previous_x = x.copy()
    previous_value = np.zeros_like(x)
    tolerance = _TOLERANCE * np.minimum(steepness**-0.5, 1)
    active = np.arange(len(x))
    for step in range(_MOST_STEPS):
        if not len(active):
            break
        current = x[active]
        value = falling(current, active)
        low[active] = np.where(value > 0, current, low[active])
        high[active] = np.where(value > 0, high[active], current)
        high_was_tried[active] |= value <= 0
        low_was_tried[active] |= ~(value <= 0)

        secant = steepness
        if step:
            secant = (previous_value[active] - value) / (current - previous_x[active])
        proposed = current + value / np.maximum(secant, _LEAST_STEEPNESS)
        # An end is worth trying once, in case there is no root before it.
        bisect = (proposed < low[active]) & low_was_tried[active]
        bisect |= (proposed > high[active]) & high_was_tried[active]
        if step > _SECANT_STEPS and step % 2:
            bisect |= low_was_tried[active] & high_was_tried[active]
        middle = (low + high)[active] / 2
        proposed = np.where(bisect, middle, np.clip(proposed, low[active], high[active]))

        previous_x[active] = current
        previous_value[active] = value
        x[active] = proposed
        active = active[abs(proposed - current) > tolerance[active]]
    if len(active):
        raise not_converged("the peak and the limits of its likelihood")
    return x
