"""An open population, occasion by occasion."""

from collections.abc import Sequence

import numpy as np

from estimators import Estimate, Interval
from estimators.formatting import count
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import key
from uncounted.charts.occasion_axis import hover_names, occasion_axis
from uncounted.charts.palette import BLUE, GREEN, GREY, faded
from uncounted.charts.template import (
    NO_HOVER,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    line,
    round_up,
    segments,
)

_MOST_TICKED_OCCASIONS = 14
# The axis stops at this multiple of the largest size, so that one wide band does not squash all.
_FURTHEST_MULTIPLE = 2.5
# The description for those who cannot see the chart gives no more occasions than this.
_MOST_DESCRIBED = 20


def _figures(estimates: Sequence[Estimate | Interval | None]) -> Floats:
    """The occasion from 1, the value and the limits, as four rows."""
    rows = [
        (occasion, estimate.value, estimate.low, estimate.high)
        for occasion, estimate in enumerate(estimates, 1)
        if estimate
    ]
    return np.array(rows, dtype=float).T


def sizes(
    estimates: Sequence[Estimate | None],
    caught: Sequence[int],
    level: str,
    names: Sequence[str] = (),
) -> Chart:
    """The size on each occasion as a line in its band, over bars of the catch."""
    x, values, low, high = _figures(estimates)
    largest = max(np.fmax(values, low).max(), *caught, 1)
    top = round_up(1.05 * min(max(high.max(), largest), _FURTHEST_MULTIPLE * largest))
    occasions = np.arange(len(caught)) + 1
    cut = x[high > top]
    tops = np.full_like(cut, top)
    hovers = hover_names(len(estimates), names)
    traces = [
        bars(occasions, caught, faded(GREY, 0.45), hover="Caught: %{y:,}", width=0.4),
        _band(x, low, np.minimum(high, top)),
        line(x, values, BLUE, hover="%{text}: about %{y:,.0f}")
        | {"mode": "lines+markers", "text": [hovers[int(occasion) - 1] for occasion in x]},
        dots(cut, tops, BLUE, hover="Runs off the chart", symbol="triangle-up", size=8),
    ]
    words = ["none" if np.isnan(value) else count(value) for value in values[:_MOST_DESCRIBED]]
    return Chart.of(
        traces,
        x=occasion_axis(len(estimates), names, _MOST_TICKED_OCCASIONS),
        y=axis("Animals", 0, top),
        labels=[key((f"━ Size, with its {level} band", BLUE), ("▮ Caught", GREY))],
        alt="The size on each occasion: " + ", ".join(words),
    )


def _band(x: Floats, low: Floats, high: Floats) -> Spec:
    """The filled area between the limits."""
    if len(x) == 1:
        # A lone occasion's band needs some width.
        x = np.append(x - 0.2, x + 0.2)
        low, high = np.repeat(low, 2), np.repeat(high, 2)
    outline = line(np.append(x, x[::-1]), np.append(low, high[::-1]), BLUE, hover="", width=0)
    return outline | NO_HOVER | {"fill": "toself", "fillcolor": faded(BLUE, 0.2)}


def survivals(estimates: Sequence[Interval | None], names: Sequence[str] = ()) -> Chart:
    """Each survival on its interval, drawn between the two occasions that it joins."""
    occasions, values, low, high = _figures(estimates)
    x = occasions + 0.5
    intervals = line(np.repeat(x, 3), segments(low, high), faded(GREEN, 0.75), hover="", width=3)
    words = ["none" if np.isnan(value) else f"{value:.0%}" for value in values[:_MOST_DESCRIBED]]
    return Chart.of(
        [intervals | NO_HOVER, dots(x, values, GREEN, hover="%{y:.0%} stayed", size=9)],
        x=occasion_axis(len(estimates), names, _MOST_TICKED_OCCASIONS),
        y=axis("Alive and still there", 0, 1.03, tickformat=".0%"),
        alt="Survival to each next occasion: " + ", ".join(words),
    )
