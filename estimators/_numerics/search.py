"""The root finders for limits that are whole numbers, and the one search for a peak."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from estimators._numerics.convergence import not_converged
from estimators._numerics.special import Bools, Floats

# Far past any limit that allowed counts can give: 10^9 x 10^9 animals, at a level of 1 - 10^-16.
FARTHEST = 10**40
# Shares of a range to either side of a guess. An array of these costs little more than one number,
# and one of them is about as far off as the guess is.
_CLOSER = np.append([1, 0.75, 0.5], 0.25 ** np.arange(1, 12))
_AROUND_GUESS = np.concatenate([-_CLOSER, [0], _CLOSER[::-1]])
_EVEN_SHARES = np.linspace(0, 1, 32)
# A bracket no wider than this is bisected sooner than Brent's method is started.
_BISECTED_UP_TO = 4
# Each round of `crossings` cuts its brackets to a quarter or less.
_MOST_CROSSING_ROUNDS = 100
# Each round of `refine_peak` cuts its bracket to a fifteenth or less.
_PEAK_ROUNDS = 12
# Floats closer than this share of their size are neighbours, or nearly.
_RESOLUTION = 1e-15


def first_positive(
    rising: Callable[[int], float], low: int, high: int = FARTHEST, *, guess: float, step: float
) -> int:
    """Return the smallest whole number from `low` to `high` at which `rising` is above zero.

    `rising` must change sign at most once. If it is never above zero the answer is `high` + 1.
    `guess` and `step` (about how far off the guess may be) change only the time taken, which
    grows with the logarithm of the distance.
    """
    # The answer lies above `below`, and at or under `above`.
    below = low - 1
    above = high + 1
    seen: dict[int, float] = {}

    def probe(position: float) -> float:
        nonlocal below, above
        point = min(max(round(position), low), high)
        if point not in seen:
            seen[point] = rising(point)
            if seen[point] > 0:
                above = min(above, point)
            else:
                below = max(below, point)
        return seen[point]

    # Stride away from the guess, ever further, until the change of sign is bracketed.
    probe(guess)
    stride = max(1, math.ceil(step))
    while above - below > 1 and (below < low or above > high):
        probe(above - stride if below < low else below + stride)
        stride *= 3

    # Brent's method gets close in a few probes. It works in floats, so bisection has the last word.
    origin = below
    if above - below > _BISECTED_UP_TO:
        optimize.brentq(
            lambda offset: probe(origin + round(offset)),
            0,
            _at_least(above - origin),
            xtol=1,
            disp=False,
        )
    while above - below > 1:
        probe((below + above) // 2)
    return above


def first_true(holds: Callable[[Floats], Bools], low: Floats, high: Floats | float) -> Floats:
    """For many searches at once, the least whole number from `low` to `high` at which it `holds`.

    `holds` must turn true at most once. Where it never does the answer is `high` + 1. The numbers
    are floats, so they must stay below 10^15.
    """
    below = low - 1
    above = np.maximum(high + 1, low)
    while (unsettled := above - below > 1).any():
        # Halving the logarithm first crosses a vast range in a few steps.
        middle = np.where(above > 4 * below + 8, np.sqrt((below + 2) * above), (below + above) / 2)
        middle = np.maximum(np.where(unsettled, np.floor(middle), below), low)
        held = holds(middle)
        below = np.where(unsettled & ~held, middle, below)
        above = np.where(unsettled & held, middle, above)
    return np.asarray(above)


def crossings(rising: Callable[[Floats], Floats], grid: Floats, *, close: float = 0) -> Floats:
    """For each column of `grid`, where `rising` first passes zero; or else the column's last point.

    `grid` is (points, searches), rising down each column, and the result is (searches,).
    It tries many points at once, so it suits a few searches of a function that is quick in arrays.
    They end within `close` of the place, or without that at the first whole number past it.
    """
    columns = np.arange(grid.shape[1])
    for _ in range(_MOST_CROSSING_ROUNDS):
        if not close:
            grid = grid.round()
        values = rising(grid)
        passed = values > 0
        passed[-1] = True
        above = passed.argmax(axis=0)
        # Where it never passes zero, the bracket is the last point alone.
        below = np.maximum(above - (values[above, columns] > 0), 0)
        bracket = np.array([below, above]), columns
        low, high = grid[bracket]
        if (high - low <= np.maximum(close or 1, _RESOLUTION * abs(high))).all():
            return np.asarray(high)
        # The next points crowd around where the secant crosses zero.
        at_low, at_high = values[bracket]
        with np.errstate(invalid="ignore", divide="ignore"):
            share = np.fmin(np.fmax(at_low / (at_low - at_high), 0), 1)
        grid = np.minimum(low + (high - low) * np.maximum(share + _AROUND_GUESS[:, None], 0), high)
        grid[-1] = high
    raise not_converged("a limit")


def _at_least(width: int) -> float:
    """A float no smaller than `width`, so that rounding cannot shrink the bracket."""
    return float(width) if float(width) >= width else math.nextafter(width, math.inf)


def highest(
    function: Callable[[Floats], Floats],
    low: float,
    high: float,
    *,
    points: int = 65,
    flat: float = 0,
) -> tuple[float, float]:
    """Return where a function with one peak is highest from `low` to `high`, and its height.

    A grid closes in on the peak until its best three points differ by no more than `flat`. So the
    function must not be level on its slopes, as one that rounds its argument is.
    """
    grid = np.linspace(low, high, points, dtype=float)
    return refine_peak(function, grid, function(grid), flat=flat)


def refine_peak(
    function: Callable[[Floats], Floats], grid: Floats, values: Floats, *, flat: float = 0
) -> tuple[float, float]:
    """As `highest`, starting from the `values` on a first `grid`.

    The bracket shrinks in every round, whatever the function. After the last it is under 10^-14 of
    the first, so the place is found even if rounding keeps the heights from agreeing to `flat`.
    """
    for _ in range(_PEAK_ROUNDS):
        top = int(values.argmax())
        bracket = [max(top - 1, 0), top, min(top + 1, len(grid) - 1)]
        low, best, high = grid[bracket].tolist()
        before, height, after = values[bracket].tolist()
        if height - min(before, after) <= flat or low == high:
            break
        # Even steps find any peak, and those that crowd a parabola's peak find a smooth one sooner.
        # `best` moves to the vertex of the parabola through the three points.
        left = (height - before) * (high - best)
        right = (height - after) * (best - low)
        if 0 < left + right < math.inf:
            best += (left * (high - best) - right * (best - low)) / (left + right) / 2
        near = best + (high - low) * _AROUND_GUESS[6:-6:2]
        grid = np.unique(
            np.append(low + (high - low) * _EVEN_SHARES, near[(near > low) & (near < high)])
        )
        values = function(grid)
    top = int(values.argmax())
    return float(grid[top]), float(values[top])
