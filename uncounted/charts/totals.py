"""The axis of possible totals, which likelihood curves and posterior bars share."""

import math
from bisect import bisect

from estimators.formatting import count, span
from uncounted.charts.template import Spec, axis, label, round_up

# An interval with a long tail would squash its own peak, so the axis stops this many times further.
_LONGEST_TAIL = 6
# The least padding on each side, in animals...
_LEAST_PADDING = 3
# ...and as a share of the total, since floats cannot tell totals apart much closer than this.
_LEAST_RELATIVE_PADDING = 1e-12
# An axis that would start below this share of its interval's top starts at 0.
_NEAR_ZERO = 0.25
# Longer numbers leave space for fewer ticks: the count up to each of these totals, and beyond.
_TICK_TOTALS = (1e4, 1e6, 1e9)
_TICK_COUNTS = (7, 5, 4, 3)
# In letters: the longest figures that a bracket gives, and the longest label centred on it.
_LONGEST_FIGURES = 22
_LONGEST_CENTRED = 24
# As a share of the plot's height.
_BRACKET_HEIGHT = 0.9


def window(low: float, centre: float, high: float, *, padding: float = 0.3) -> tuple[float, float]:
    """Round ends for an axis that shows an interval with a share `padding` of it on each side."""
    high = min(high, _LONGEST_TAIL * max(centre, low, 1))
    padding = max(padding * (high - low), _LEAST_PADDING, high * _LEAST_RELATIVE_PADDING)
    if low - padding < _NEAR_ZERO * high:
        return 0, round_up(high + padding)
    step = round_up(padding)
    return math.floor((low - padding) / step) * step, math.ceil((high + padding) / step) * step


def ticks(ends: tuple[float, float]) -> Spec:
    """Whole-number ticks, few enough for a phone."""
    low, high = ends
    if high >= 1e6 and low == 0:
        # Round millions can be shortened to 2M, as far as Plotly has letters for them.
        return {"nticks": 6, "exponentformat": "B" if high < 1e15 else "power"}
    spec = {"nticks": _TICK_COUNTS[bisect(_TICK_TOTALS, high)], "tickformat": ",d"}
    if high - low < _TICK_COUNTS[0]:
        spec["dtick"] = 1
    return spec


def probability_axis(title: str, highest: float) -> Spec:
    """An axis of probabilities, with space above for a peak's label and a bracket."""
    top = round_up(max(highest, 1e-30))
    tickformat = ".3~p" if top >= 1e-6 else ".1~e"
    return axis(
        title, 0, top * 1.36, tickformat=tickformat, tickvals=[0, top / 2, top], fixedrange=True
    )


def bracket(
    name: str, low: float, high: float, ends: tuple[float, float], colour: str
) -> tuple[list[Spec], list[Spec]]:
    """The shapes and labels that mark an interval along the top of a chart."""
    height = _BRACKET_HEIGHT
    right = min(high, ends[1])
    line = {"type": "line", "yref": "paper", "line": {"color": colour, "width": 2}}
    shapes = [line | {"x0": float(low), "x1": float(right), "y0": height, "y1": height}]
    for end in (low, high):
        if end <= ends[1]:
            tick = {"x0": float(end), "x1": float(end), "y0": height - 0.02, "y1": height + 0.02}
            shapes.append(line | tick)
    figures = f"{count(low)} and up" if math.isinf(high) else span(low, high)
    text = f"{name}: {figures}" if len(figures) <= _LONGEST_FIGURES else name
    # One too long to centre on its bracket on a phone is centred on the chart.
    centre = (low + right) / 2 if len(text) <= _LONGEST_CENTRED else sum(ends) / 2
    labels = [label(text, centre, height + 0.01, within=ends, yref="paper")]
    if high > ends[1]:
        arrow = {"text": "▶", "x": 1, "xref": "paper", "y": height, "yref": "paper"}
        labels.append(arrow | {"xanchor": "center", "yanchor": "middle", "font": {"color": colour}})
    return shapes, labels
