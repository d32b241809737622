"""A ratio as a change, in words."""

import math

from estimators.formatting import number

# From this ratio up, a rise is said as so many times and not as a percentage.
_FOLD_FROM = 10
# Below this ratio, the fall would round to 100%.
_NEARLY_NONE = 0.005
# From this percentage up, two significant digits are the whole number.
_WHOLE_PERCENT_FROM = 9.5


def moved(ratio: float) -> str:
    """Such as "down 62%". It never rounds to none left, or to no change."""
    if ratio == 1:
        return "level"
    if ratio >= _FOLD_FROM:
        two_digits = float(f"{ratio:.2g}")
        return f"up {number(two_digits)}-fold"
    if 0 < ratio < _NEARLY_NONE:
        return "down over 99%"
    direction = "up" if ratio > 1 else "down"
    percent = 100 * abs(ratio - 1)
    if percent >= _WHOLE_PERCENT_FROM:
        return f"{direction} {round(percent)}%"
    digits = 2 if percent > 1 else 1
    return f"{direction} {number(percent, digits)}%"


def between(low: float, high: float) -> str:
    """The interval, from the end that is nearer to no change, or from down to up."""
    if math.isinf(high):
        return f"{moved(low)} to any rise at all" if low else "none left to any rise at all"
    if not low:
        return f"{moved(high)} to none left" if high < 1 else f"none left to {moved(high)}"
    if high < 1:
        return f"{moved(high)} to {moved(low)}"
    return f"{moved(low)} to {moved(high)}"
