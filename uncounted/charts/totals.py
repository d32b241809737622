"""The axis of possible totals, which likelihood curves and posterior bars share."""

import math
from bisect import bisect

from estimators.formatting import count, span
from uncounted.charts.template import Spec, axis, label, round_up

# An interval with a long tail would squash its own peak, so the axis stops this many times further.
_LONGEST_TAIL = 6


def window(low: float, centre: float, high: float, *, room: float = 0.3) -> tuple[float, float]:
    """Round ends for an axis that shows an interval with a share `room` of it on each side."""
    high = min(high, _LONGEST_TAIL * max(centre, low, 1))
    # Floats cannot tell totals apart much closer than this.
    room = max(room * (high - low), 3, high * 1e-12)
    if low - room < 0.25 * high:
        return 0, round_up(high + room)
    step = round_up(room)
    return math.floor((low - room) / step) * step, math.ceil((high + room) / step) * step


def ticks(ends: tuple[float, float]) -> Spec:
    """Whole-number ticks, few enough for a phone."""
    if ends[1] >= 1e6 and ends[0] == 0:
        return {"nticks": 6, "exponentformat": "B" if ends[1] < 1e15 else "power"}
    few = (7, 5, 4, 3)[bisect((1e4, 1e6, 1e9), ends[1])]
    return {"nticks": few, "tickformat": ",d"} | ({"dtick": 1} if ends[1] - ends[0] < 7 else {})


def chance_axis(title: str, highest: float) -> Spec:
    """An axis of probabilities, with room above for a peak's label and a bracket."""
    top = round_up(max(highest, 1e-30))
    tickformat = ".3~p" if top >= 1e-6 else ".1~e"
    return axis(
        title, 0, top * 1.36, tickformat=tickformat, tickvals=[0, top / 2, top], fixedrange=True
    )


def bracket(
    name: str, low: float, high: float, ends: tuple[float, float], colour: str
) -> tuple[list[Spec], list[Spec]]:
    """The shapes and labels that mark an interval along the top of a chart."""
    height, right = 0.9, min(high, ends[1])
    line = {"type": "line", "yref": "paper", "line": {"color": colour, "width": 2}}
    shapes = [line | {"x0": float(low), "x1": float(right), "y0": height, "y1": height}]
    for end in (low, high):
        if end <= ends[1]:
            tick = {"x0": float(end), "x1": float(end), "y0": height - 0.02, "y1": height + 0.02}
            shapes.append(line | tick)
    figures = f"{count(low)} and up" if math.isinf(high) else span(low, high)
    text = f"{name}: {figures}" if len(figures) <= 22 else name
    labels = [label(text, (low + right) / 2, height + 0.01, within=ends, yref="paper")]
    if len(text) > 24:
        # Too long to centre on its bracket on a phone, so it is centred on the chart.
        labels = [label(text, sum(ends) / 2, height + 0.01, within=ends, yref="paper")]
    if high > ends[1]:
        arrow = {"text": "▶", "x": 1, "xref": "paper", "y": height, "yref": "paper"}
        labels.append(arrow | {"xanchor": "center", "yanchor": "middle", "font": {"color": colour}})
    return shapes, labels
