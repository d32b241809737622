"""How the interval of a count by weight would narrow with more animals counted."""

import numpy as np

from estimators.formatting import count, number, percent
from estimators.weight import Outlook
from uncounted.charts.labels import Labels
from uncounted.charts.palette import BLUE, GREEN
from uncounted.charts.template import (
    AXES_AND_MARGINS,
    HEIGHT,
    Chart,
    axis,
    line,
    marker,
    round_up,
    rule,
)

_POINTS = 80


def narrowing(outlook: Outlook, goal: float, needed: int) -> Chart:
    """The margin against the number counted, marking now and the number `needed` for `goal`."""
    counted = outlook.counted
    ends = (0.0, round_up(min(max(4 * counted, 1.5 * needed), outlook.total)))
    x = np.unique(np.geomspace(counted, min(ends[1], outlook.total - 1), _POINTS).round())
    y = outlook.margin(x)
    top = round_up(1.25 * max(outlook.today, goal))
    traces = [
        line(x, y, BLUE, hover="%{x:,.0f} counted: ±%{y:.2~p}"),
        marker(counted, outlook.today, "Now"),
    ]
    labels = Labels(ends, (0, top), HEIGHT - AXES_AND_MARGINS)
    shifts = [(8, 12), (-8, 12), (0, 16)]
    labels.put(
        f"<b>Now: ±{number(100 * outlook.today, 2)}%</b>", [(counted, outlook.today)], shifts=shifts
    )
    if counted < needed < outlook.total:
        traces.append(marker(needed, goal, f"±{percent(goal)}", GREEN, symbol="diamond"))
        text = f"<b>{count(needed)} for ±{percent(goal)}</b>"
        labels.put(text, [(needed, goal)], shifts=[(8, 12), (-8, -12)])
    return Chart.of(
        traces,
        x=axis("Number counted in all", *ends, nticks=6, tickformat=",~r"),
        y=axis("Interval, give or take", 0, top, tickformat=".3~p"),
        labels=labels.placed,
        shapes=[rule(y=goal)],
        alt=f"The interval narrows from ±{number(100 * outlook.today, 2)}% as more are counted.",
    )
