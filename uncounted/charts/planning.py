"""The map of precision over tagging and catching, and what a wrong guess would do."""

from collections.abc import Mapping

import numpy as np

from estimators.formatting import count, money, percent
from estimators.planning import Review
from uncounted.charts import totals
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import Labels, key
from uncounted.charts.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, faded
from uncounted.charts.template import Chart, Spec, axis, label, line, marker, round_up, rule

_HEIGHT = 330


def precision_map(review: Review, pins: Mapping[str, Review]) -> Chart:
    t, n, precision = review.map()
    ends = (0.0, float(t[-1])), (0.0, float(n[-1]))
    grid: Spec = {"x": t, "y": n, "z": precision.astype(np.float32)}
    top = min(2.5 * review.within, 1)
    shades = {
        "type": "heatmap",
        "zmin": 0,
        "zmax": top,
        "colorscale": [[0, faded(BLUE, 0.6)], [1, faded(BLUE, 0.03)]],
        "colorbar": {
            "thickness": 8,
            "tickformat": ".2~p",
            "tickprefix": "±",
            "outlinewidth": 0,
            "xpad": 2,
            "nticks": 5,
        },
        "hovertemplate": "Tag %{x:,}, catch %{y:,}: ±%{z:.2~p}<extra></extra>",
    }
    goal = review.within + 1e-5
    edge = {"start": goal, "end": goal, "size": 1, "coloring": "none"}
    style = {"line": {"color": GREEN, "width": 3}, "hoverinfo": "skip", "showscale": False}
    # The goal's line is drawn where it stays met for every larger catch.
    steady = {"z": np.maximum.accumulate(grid["z"][::-1])[::-1]}
    traces = [grid | shades, grid | steady | {"type": "contour", "contours": edge} | style]
    labels = Labels(*ends, _HEIGHT - 70)
    labels.put("<b>Your plan</b>", [(review.tagged, review.caught)], shifts=[(8, 10), (-8, -10)])
    for name, pin in pins.items():
        dot = marker(pin.tagged, pin.caught, f"Plan {name}", PURPLE, size=9, symbol="diamond")
        traces.append(dot | {"cliponaxis": True})
        labels.put(f"<b>{name}</b>", [(pin.tagged, pin.caught)], shifts=[(-7, -7), (7, -7), (7, 7)])
    spent = review.cost
    for cost in (spent, round_up(0.4 * spent), round_up(1.4 * spent)) if spent else ():
        x, y = _equal_cost(review, cost, ends[0][1], ends[1][1])
        traces.append(line(x, y, GREY, hover=f"Cost {money(cost)}", width=1.5, dash="dash"))
        spots = zip(x[30::-1].tolist(), y[30::-1].tolist(), strict=True)
        labels.put(f"Cost {money(cost)}", spots, shifts=[(-4, -7)])
    traces.append(marker(review.tagged, review.caught, "Your plan"))
    return Chart.of(
        traces,
        x=axis("Tagged (t)", *ends[0], nticks=5, showgrid=False),
        y=axis("Caught (n)", *ends[1], showgrid=False),
        labels=[
            *labels.placed,
            key((f"━ ±{percent(review.within)}", GREEN), ("╍ Equal cost", GREY)),
        ],
        height=_HEIGHT,
        alt="Precision improves with more tagged and more caught. The plan is at "
        f"{count(review.tagged)} and {count(review.caught)}.",
    )


def _equal_cost(
    review: Review, cost: float, most_tagged: float, most_caught: float
) -> tuple[Floats, Floats]:
    along, tag, catch = np.linspace(0, 1, 41, dtype=float), review.tag_cost, review.catch_cost
    if catch == 0:
        return np.full_like(along, cost / tag), along * most_caught
    t = along * (min(most_tagged, cost / tag) if tag else most_tagged)
    return t, (cost - tag * t) / catch


def wrong_guess(review: Review) -> Chart:
    x, y = review.if_wrong()
    ends = (0.0, float(x[-1]))
    guess = {
        "type": "rect",
        "x0": review.low,
        "x1": review.high,
        "y0": 0,
        "y1": 1,
        "fillcolor": faded(ORANGE, 0.15),
        "line": {"color": faded(ORANGE, 0.5), "width": 1},
    }
    return Chart.of(
        [line(x, y.astype(np.float32), BLUE, hover="Total %{x:,}: %{y:.1%}", width=2)],
        x=axis("The true total", *ends, **totals.ticks(ends)),
        y=axis(f"Chance of landing within ±{percent(review.within)}", 0, 1.02, tickformat=".0%"),
        shapes=[guess, rule(y=review.level)],
        labels=[
            label("Your guess", review.middle, 0.02, within=ends),
            label(percent(review.level), ends[1], review.level, within=ends, yanchor="top"),
        ],
        height=_HEIGHT,
        alt=f"The chance of meeting the goal is {y[-1]:.0%} if the total is {count(x[-1])}.",
    )
