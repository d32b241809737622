"""The one look that all charts share, and the pieces that they are built from.

Text and grid colours are left to the page's theme.
"""

import base64
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas  # noqa: F401  (Plotly trips over it if another thread is still importing it)
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray

from uncounted.charts.arrays import Floats
from uncounted.charts.palette import GREY, ORANGE, PALETTE, faded

# A trace, axis, shape or label, as Plotly takes it.
Spec = dict[str, Any]

NO_HOVER = {"hoverinfo": "skip", "hovertemplate": None}
# In pixels: a chart's usual height, and how much of any chart is not its plot.
HEIGHT = 300
AXES_AND_MARGINS = 70
# An axis of more occasions or passes than this does not tick every one.
MOST_UNIT_TICKS = 12
# Longer arrays than this are sent in binary.
_LONGEST_PLAIN_ARRAY = 8
# A label within these shares of its axis is centred. Outside them it turns inwards.
_CENTRED_FROM = 0.22
_CENTRED_TO = 0.78
_ROUND_NUMBERS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15)
_AXIS = {"automargin": True, "zeroline": False, "title": {"standoff": 8}, "exponentformat": "B"}
_TEMPLATE = {
    "layout": {
        "colorway": PALETTE,
        "annotationdefaults": {"showarrow": False, "font": {"size": 13}},
        "shapedefaults": {"line": {"width": 0}, "layer": "below"},
    }
}


@dataclass(frozen=True)
class Chart:
    """A figure, and what it shows in words for those who cannot see it."""

    figure: go.Figure
    alt: str

    @classmethod
    def of(
        cls,
        traces: Sequence[Spec],
        *,
        x: Spec,
        y: Spec,
        alt: str,
        labels: Sequence[Spec] = (),
        shapes: Sequence[Spec] = (),
        height: int = HEIGHT,
        **layout: Any,
    ) -> Self:
        """Build a figure in one step.

        Plotly's checks take longer than a page's statistics, so the tests run them instead.
        """
        layout = {
            "template": _TEMPLATE,
            "height": height,
            "margin": {"l": 4, "r": 12, "t": 20, "b": 4},
            "showlegend": False,
            # Dragging would zoom the chart when a phone's user means to scroll the page.
            "dragmode": False,
            "xaxis": _AXIS | x,
            "yaxis": _AXIS | y,
            "annotations": list(labels),
            "shapes": list(shapes),
        } | layout
        return cls(_Finished({"data": list(map(_packed, traces)), "layout": layout}), alt)

    def enlarged(self) -> Self:
        """With lettering that can be read from the back of a room."""
        spec = self.figure.to_dict()
        font = {"size": 20}
        layout = spec["layout"] | {"margin": spec["layout"]["margin"] | {"t": 32}}
        for name in ("xaxis", "yaxis"):
            layout[name] = layout[name] | {
                "tickfont": font,
                "title": layout[name]["title"] | {"font": font, "standoff": 20},
            }
        layout["annotations"] = [
            label | {"font": label.get("font", {}) | font} for label in layout["annotations"]
        ]
        return type(self)(_Finished(spec | {"layout": layout}), self.alt)


class _Finished(go.Figure):  # type: ignore[misc]
    """A figure that is only handed on. Plotly's own would copy it twice and rescan each array."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec

    def to_dict(self) -> Spec:
        return self._spec

    def __repr__(self) -> str:
        return repr(self._spec)


def _packed(trace: Spec) -> Spec:
    """The trace, with its long arrays in Plotly's binary form."""
    packed = {
        name: _binary(value)
        for name, value in trace.items()
        if isinstance(value, np.ndarray)
        and value.size > _LONGEST_PLAIN_ARRAY
        and value.dtype.kind in "fi"
    }
    return trace | packed


def _binary(numbers: NDArray[Any]) -> Spec:
    array = np.ascontiguousarray(numbers, "<f4" if numbers.dtype == np.float32 else "<f8")
    spec = {"dtype": f"f{array.itemsize}", "bdata": base64.b64encode(array.data).decode()}
    if array.ndim > 1:
        spec["shape"] = ", ".join(map(str, array.shape))
    return spec


def axis(title: str, low: float, high: float, **more: Any) -> Spec:
    return {"title": {"text": title, "standoff": 8}, "range": [float(low), float(high)], **more}


def unit_ticks(steps: float, most: int = MOST_UNIT_TICKS) -> Spec:
    """Settings for an axis that tick every whole number, if there are few enough."""
    return {"dtick": 1} if steps <= most else {}


def line(x: ArrayLike, y: ArrayLike, colour: str, *, hover: str, **style: Any) -> Spec:
    return {
        "type": "scatter",
        "x": x,
        "y": y,
        "mode": "lines",
        # Simplifying would leave corners on a curve that is zoomed in on.
        "line": {"color": colour, "width": 2.5, "simplify": False, **style},
        "hovertemplate": f"{hover}<extra></extra>",
    }


def segments(starts: Floats, ends: Floats) -> Floats:
    """One coordinate of a line in separate pieces: each start, its end, and a gap."""
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()


def dots(x: ArrayLike, y: ArrayLike, colour: str, *, hover: str, **style: Any) -> Spec:
    marks = {"mode": "markers", "marker": {"color": colour, "size": 11, **style}}
    return line(x, y, colour, hover=hover) | marks | {"cliponaxis": False}


def marker(x: float, y: float, hover: str, colour: str = ORANGE, **style: Any) -> Spec:
    """The dot that marks a best fit."""
    return dots([float(x)], [float(y)], colour, hover=hover, **style)


def bars(x: ArrayLike, y: ArrayLike, colour: str, *, hover: str, **more: Any) -> Spec:
    style = {"marker": {"color": colour, "line": {"width": 0}}, **more}
    return {"type": "bar", "x": x, "y": y, "hovertemplate": f"{hover}<extra></extra>"} | style


def rule(*, x: float | None = None, y: float | None = None, colour: str = GREY) -> Spec:
    """A dashed line across the chart at `y`, or up it at `x`."""
    dashes = {"color": colour, "width": 1.5, "dash": "dash"}
    style = {"type": "line", "layer": "above", "line": dashes}
    if x is None:
        return style | {"xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    return style | {"yref": "paper", "y0": 0, "y1": 1, "x0": x, "x1": x}


def band(low: float, high: float) -> Spec:
    """A grey band up the whole chart, from `low` to `high` on the x axis."""
    edges = {"x0": float(low), "x1": float(high), "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "rect", **edges, "fillcolor": faded(GREY, 0.18)}


def label(text: str, x: float, y: float, *, within: tuple[float, float], **more: Any) -> Spec:
    """A label over (x, y) that turns inwards near either end of the x range `within`."""
    place = (x - within[0]) / (within[1] - within[0])
    if place > _CENTRED_TO:
        anchor = "right"
    elif place >= _CENTRED_FROM:
        anchor = "center"
    else:
        anchor = "left"
    spot = {"x": float(x), "y": float(y), "xanchor": anchor, "yanchor": "bottom"}
    return {"text": text, **spot, **more}


def round_up(value: float) -> float:
    """The next of a few round numbers, so that an axis holds still under small changes."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in _ROUND_NUMBERS if step * power >= value)
