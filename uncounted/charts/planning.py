"""The map of precision over tagging and catching, a wrong guess, and a river's drawn sites."""

from collections.abc import Mapping, Sequence

import numpy as np

from estimators.formatting import count, money, percent
from estimators.planning import DrawnSite, Review
from uncounted.charts import totals
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import Labels, key
from uncounted.charts.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, faded
from uncounted.charts.template import (
    AXES_AND_MARGINS,
    NO_HOVER,
    Chart,
    Spec,
    axis,
    dots,
    label,
    line,
    marker,
    round_up,
    rule,
)

_HEIGHT = 330
# The shading fades out at this multiple of the goal.
_FAINTEST_MULTIPLE = 2.5
# The goal's contour is drawn this far outside it, so that plans which just meet it are inside.
_CONTOUR_OFFSET = 1e-5
# Lines of equal cost are drawn through the plan, and near these multiples of its cost.
_OTHER_COSTS = (0.4, 1.4)
_COST_POINTS = 41
# Their labels are tried from this point of the line backwards.
_COST_LABEL_POINT = 30
_RIVER_HEIGHT = 130
_METRES_IN_KM = 1000
# More sites than this get smaller marks, so that they stay apart on a phone.
_FEW_SITES = 25


def precision_map(review: Review, pins: Mapping[str, Review]) -> Chart:
    """Precision by numbers tagged and caught, with the goal, the plan, its cost and the `pins`."""
    tagged, caught, precision = review.map()
    most_tagged, most_caught = float(tagged[-1]), float(caught[-1])
    traces = _shading_and_goal(tagged, caught, precision, review.within)
    labels = Labels((0.0, most_tagged), (0.0, most_caught), _HEIGHT - AXES_AND_MARGINS)
    labels.put("<b>Your plan</b>", [(review.tagged, review.caught)], shifts=[(8, 10), (-8, -10)])
    for name, pin in pins.items():
        dot = marker(pin.tagged, pin.caught, f"Plan {name}", PURPLE, size=9, symbol="diamond")
        traces.append(dot | {"cliponaxis": True})
        labels.put(f"<b>{name}</b>", [(pin.tagged, pin.caught)], shifts=[(-7, -7), (7, -7), (7, 7)])
    costs = []
    if review.cost:
        costs = [review.cost, *(round_up(multiple * review.cost) for multiple in _OTHER_COSTS)]
    for cost in costs:
        x, y = _equal_cost(review, cost, most_tagged, most_caught)
        traces.append(line(x, y, GREY, hover=f"Cost {money(cost)}", width=1.5, dash="dash"))
        spots = np.column_stack([x, y])[_COST_LABEL_POINT::-1].tolist()
        labels.put(f"Cost {money(cost)}", spots, shifts=[(-4, -7)])
    traces.append(marker(review.tagged, review.caught, "Your plan"))
    return Chart.of(
        traces,
        x=axis("Tagged (t)", 0, most_tagged, nticks=5, showgrid=False),
        y=axis("Caught (n)", 0, most_caught, showgrid=False),
        labels=[
            *labels.placed,
            key((f"━ ±{percent(review.within)}", GREEN), ("╍ Equal cost", GREY)),
        ],
        height=_HEIGHT,
        alt="Precision improves with more tagged and more caught. The plan is at "
        f"{count(review.tagged)} and {count(review.caught)}.",
    )


def _shading_and_goal(
    tagged: Floats, caught: Floats, precision: Floats, within: float
) -> list[Spec]:
    grid: Spec = {"x": tagged, "y": caught, "z": precision.astype(np.float32)}
    top = min(_FAINTEST_MULTIPLE * within, 1)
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
    goal = within + _CONTOUR_OFFSET
    edge = {"start": goal, "end": goal, "size": 1, "coloring": "none"}
    style = {"line": {"color": GREEN, "width": 3}, "hoverinfo": "skip", "showscale": False}
    # The goal's line is drawn where it stays met for every larger catch.
    steady = {"z": np.maximum.accumulate(grid["z"][::-1])[::-1]}
    return [grid | shades, grid | steady | {"type": "contour", "contours": edge} | style]


def _equal_cost(
    review: Review, cost: float, most_tagged: float, most_caught: float
) -> tuple[Floats, Floats]:
    """The numbers tagged and caught along the line of plans that cost this much."""
    shares = np.linspace(0, 1, _COST_POINTS, dtype=float)
    if review.catch_cost == 0:
        return np.full_like(shares, cost / review.tag_cost), shares * most_caught
    if review.tag_cost:
        most_tagged = min(most_tagged, cost / review.tag_cost)
    tagged = shares * most_tagged
    return tagged, (cost - review.tag_cost * tagged) / review.catch_cost


def wrong_guess(review: Review) -> Chart:
    """The probability of meeting the goal at each true total, with the guess shaded."""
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


def sites_along_river(sites: Sequence[DrawnSite], length: float) -> Chart:
    """The river as a line, with a mark where each site begins. Lengths are in metres."""
    end = length / _METRES_IN_KM
    traces = [line([0, end], [0, 0], faded(BLUE, 0.35), hover="", width=6) | NO_HOVER]
    size = 11 if len(sites) <= _FEW_SITES else 6
    kinds = [("● Site", BLUE, "circle", False), ("◆ Site with tags", ORANGE, "diamond", True)]
    keys = []
    for name, colour, symbol, is_tagged in kinds:
        x = np.array([site.begins for site in sites if site.is_tagged == is_tagged]) / _METRES_IN_KM
        if len(x):
            hover = f"{name[2:]}, from km %{{x:.3~f}}"
            traces.append(dots(x, np.zeros_like(x), colour, hover=hover, size=size, symbol=symbol))
            keys.append((name, colour))
    tagged = sum(site.is_tagged for site in sites)
    return Chart.of(
        traces,
        x=axis("Along the river (km)", 0, end, showgrid=False),
        y=axis("", -1, 1, visible=False),
        labels=[key(*keys)],
        height=_RIVER_HEIGHT,
        alt=f"{count(len(sites))} sites are evenly spread along the river, {count(tagged)} of them "
        "with tags.",
    )
