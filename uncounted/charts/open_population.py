"""An open population, occasion by occasion."""

from collections.abc import Sequence

import numpy as np

from estimators import Estimate, Interval
from estimators.formatting import count
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREEN, GREY, faded
from uncounted.charts.template import NO_HOVER, Chart, Spec, axis, bars, dots, line, round_up


def _figures(found: Sequence[Estimate | Interval | None]) -> Floats:
    """The occasion from 1, the value and the limits, as four rows."""
    rows = [(at, e.value, e.low, e.high) for at, e in enumerate(found, 1) if e]
    return np.array(rows, dtype=float).T


def _occasions(many: int) -> Spec:
    return axis("Occasion", 0.5, many + 0.5, showgrid=False, **({"dtick": 1} if many <= 14 else {}))


def sizes(found: Sequence[Estimate | None], caught: Sequence[int], level: str) -> Chart:
    x, value, low, high = _figures(found)
    sure = max(np.fmax(value, low).max(), *caught, 1)
    top = round_up(1.05 * min(max(high.max(), sure), 2.5 * sure))
    # A lone occasion's band needs some width.
    across = np.append(x - 0.2, x + 0.2) if len(x) == 1 else x
    lower, upper = (np.resize(each, len(across)) for each in (low, np.minimum(high, top)))
    band = line(
        np.append(across, across[::-1]), np.append(lower, upper[::-1]), BLUE, hover="", width=0
    )
    best = line(x, value, BLUE, hover="Occasion %{x}: about %{y:,.0f}") | {"mode": "lines+markers"}
    return Chart.of(
        [
            bars(
                np.arange(len(caught)) + 1,
                caught,
                faded(GREY, 0.45),
                hover="Caught: %{y:,}",
                width=0.4,
            ),
            band | NO_HOVER | {"fill": "toself", "fillcolor": faded(BLUE, 0.2)},
            best,
            dots(
                x[high > top],
                0 * x[high > top] + top,
                BLUE,
                hover="Runs off the chart",
                symbol="triangle-up",
                size=8,
            ),
        ],
        x=_occasions(len(found)),
        y=axis("Animals", 0, top),
        labels=[key((f"━ Size, with its {level} band", BLUE), ("▮ Caught", GREY))],
        alt="The size on each occasion: "
        + ", ".join("none" if np.isnan(each) else count(each) for each in value[:20]),
    )


def survivals(found: Sequence[Interval | None]) -> Chart:
    x, value, low, high = _figures(found)
    ends = np.column_stack([low, high, x * np.nan]).ravel()
    return Chart.of(
        [
            line(np.repeat(x + 0.5, 3), ends, faded(GREEN, 0.75), hover="", width=3) | NO_HOVER,
            dots(x + 0.5, value, GREEN, hover="%{y:.0%} stayed", size=9),
        ],
        x=_occasions(len(found)),
        y=axis("Alive and still there", 0, 1.03, tickformat=".0%"),
        alt="Survival to each next occasion: "
        + ", ".join("none" if np.isnan(each) else f"{each:.0%}" for each in value[:20]),
    )
