"""A ratio as a change, in words."""

import math

from estimators.formatting import number


def moved(ratio: float) -> str:
    """Such as "down 62%". It never rounds to none left, or to no change."""
    if ratio == 1:
        return "level"
    if ratio >= 10:
        return f"up {number(float(f'{ratio:.2g}'))}-fold"
    size = 100 * abs(ratio - 1)
    if 0 < ratio < 0.005:
        return "down over 99%"
    figure = round(size) if size >= 9.5 else number(size, 1 + (size > 1))
    return f"{'up' if ratio > 1 else 'down'} {figure}%"


def between(low: float, high: float) -> str:
    """The interval, from the end that is nearer to no change, or from down to up."""
    if math.isinf(high):
        return f"{moved(low)} to any rise at all" if low else "none left to any rise at all"
    if not low:
        return f"{moved(high)} to none left" if high < 1 else f"none left to {moved(high)}"
    return " to ".join(map(moved, (high, low) if high < 1 else (low, high)))
