"""The likelihood curve for the total."""

from collections.abc import Callable

import numpy as np

from estimators import Estimate
from estimators.formatting import count, percent, span
from uncounted.charts import totals
from uncounted.charts.arrays import Floats
from uncounted.charts.palette import BLUE, GREY, faded
from uncounted.charts.template import Chart, Spec, axis, label, line, marker

_POINTS = 240
# So few whole numbers are shown one by one.
_MOST_MARKERS = 40
# The impossible totals are named where they lie, if they take more than this share of the axis.
_LEAST_LABELLED_SHARE = 0.06


def likelihood_curve(
    best: Estimate, likelihood: Callable[[Floats], Floats], *, measure: str, height: int = 300
) -> Chart:
    """Draw `likelihood`, with the peak, interval and impossible range of the estimate `best`.

    `measure` names what the curve's height is.
    """
    # The number of different animals seen. No smaller total is possible.
    minimum_alive = best.certain
    ends = totals.window(best.low, best.value or best.low, best.high)
    key_totals = [
        total
        for total in (best.low, best.high, best.value)
        if total is not None and total <= ends[1]
    ]
    grid = np.round(np.linspace(max(ends[0], minimum_alive), ends[1], _POINTS))
    x = np.unique(np.append(grid, np.array(key_totals, dtype=float)))
    y = likelihood(x)
    inside = (x >= best.low) & (x <= best.high)
    traces: list[Spec] = [
        {
            "type": "scatter",
            "x": x[inside],
            "y": y[inside].astype(np.float32),
            "mode": "none",
            "fill": "tozeroy",
            "fillcolor": faded(BLUE, 0.25),
            "hoverinfo": "skip",
        },
        line(x, y.astype(np.float32), BLUE, hover=f"Total %{{x:,.0f}}<br>{measure}: %{{y:.3~p}}")
        | {"mode": "lines+markers" if len(x) <= _MOST_MARKERS else "lines"},
    ]
    shapes, labels = totals.bracket(
        f"{percent(best.level)} interval", best.low, best.high, ends, BLUE
    )

    alt = "The likelihood has no peak."
    if best.value is not None:
        peak = float(y[x == float(best.value)][0])
        traces.append(marker(best.value, peak, "Best fit"))
        labels.append(
            label(f"<b>Best fit: {count(best.value)}</b>", best.value, peak, within=ends, yshift=6)
        )
        alt = f"The likelihood peaks at a total of {count(best.value)}."

    title = "Total"
    impossible_share = (minimum_alive - ends[0]) / (ends[1] - ends[0])
    if impossible_share > 0:
        edges = {"x0": ends[0], "x1": float(minimum_alive), "y0": 0, "y1": 0.86, "yref": "paper"}
        shapes.append({"type": "rect", "fillcolor": faded(GREY, 0.2)} | edges)
    if impossible_share > _LEAST_LABELLED_SHARE:
        middle = {
            "x": (ends[0] + minimum_alive) / 2,
            "y": 0.4,
            "yref": "paper",
            "yanchor": "middle",
        }
        labels.append(
            {"text": f"Impossible: under {count(minimum_alive)}", "textangle": -90} | middle
        )
    elif minimum_alive:
        title += f". Under {count(minimum_alive)} is impossible"

    return Chart.of(
        traces,
        x=axis(title, *ends, **totals.ticks(ends)),
        y=totals.probability_axis(measure, float(y.max())),
        labels=labels,
        shapes=shapes,
        height=height,
        hovermode="x",
        alt=f"{alt} {percent(best.level)} interval: {span(best.low, best.high)}. "
        f"Fewer than {count(minimum_alive)} is impossible.",
    )
