"""Placing labels so that they stay inside a chart and off each other."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from uncounted.charts.arrays import Floats
from uncounted.charts.palette import GREY
from uncounted.charts.template import Spec

# In pixels. Labels that are clear on a phone's plot are clear on any wider one.
_PLOT_WIDTH = 270
_LETTER_WIDTH = 6.6
_LINE_HEIGHT = 15
# How far a label may stray into the margins.
_RIGHT_OVERHANG = 10
_TOP_OVERHANG = 4


class _Box(NamedTuple):
    """In pixels from the plot's lower left corner."""

    left: float
    bottom: float
    right: float
    top: float


@dataclass
class Labels:
    """The labels of one chart, whose axes span `x` and `y` and whose plot is `height` pixels."""

    x: tuple[float, float]
    y: tuple[float, float]
    height: float
    placed: list[Spec] = field(default_factory=list)
    _taken: list[_Box] = field(default_factory=list)

    def put(
        self,
        text: str,
        spots: Iterable[tuple[float, float]],
        *,
        shifts: Iterable[tuple[float, float]] = ((0, 9),),
        colour: str | None = None,
        pointer: bool = False,
    ) -> None:
        """Put `text` at the first spot and shift where it fits, or leave it out.

        A shift is in pixels, rightwards and upwards. The text runs on in its direction.
        """
        lines = [re.sub("<[^>]+>", "", line) for line in text.split("<br>")]
        width = _LETTER_WIDTH * max(map(len, lines)) + 2
        height = _LINE_HEIGHT * len(lines)
        shifts = list(shifts)
        for x, y in spots:
            spot_across, spot_up = self._pixels(x, y)
            for across, up in shifts:
                anchor, share_to_left = _anchor(across)
                left = spot_across + across - width * share_to_left
                bottom = spot_up + up - height / 2
                box = _Box(left, bottom, left + width, bottom + height)
                if not self._is_free(box):
                    continue
                spec: Spec = {"text": text, "x": float(x), "y": float(y), "yanchor": "middle"}
                spec["xanchor"] = anchor
                if colour:
                    spec["font"] = {"color": colour}
                spec |= _pointer(across, up) if pointer else {"xshift": across, "yshift": up}
                self._taken.append(box)
                self.placed.append(spec)
                return

    def keep_off(self, x: Floats, y: Floats) -> None:
        """Keep the labels that follow off the curve through these points."""
        for point in zip(x.tolist(), y.tolist(), strict=True):
            across, up = self._pixels(*point)
            self._taken.append(_Box(across, up, across, up))

    def _pixels(self, x: float, y: float) -> tuple[float, float]:
        return _PLOT_WIDTH * _share(x, self.x), self.height * _share(y, self.y)

    def _is_free(self, box: _Box) -> bool:
        """Whether the box is inside the plot, and clear of all that is there."""
        left, bottom, right, top = box
        fits_across = left >= 0 and right <= _PLOT_WIDTH + _RIGHT_OVERHANG
        fits_up = bottom >= 0 and top <= self.height + _TOP_OVERHANG
        if not (fits_across and fits_up):
            return False
        return not any(
            left < other.right and other.left < right and bottom < other.top and other.bottom < top
            for other in self._taken
        )


def _anchor(shift_across: float) -> tuple[str, float]:
    """Which side of a label is fixed, and the share of its width that lies left of that."""
    if shift_across > 0:
        return "left", 0
    if shift_across < 0:
        return "right", 1
    return "center", 0.5


def _share(value: float, ends: tuple[float, float]) -> float:
    return (value - ends[0]) / (ends[1] - ends[0])


def _pointer(across: float, up: float) -> Spec:
    style = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": GREY, "standoff": 6}
    return {"showarrow": True, "ax": across, "ay": -up} | style


def key(*entries: tuple[str, str]) -> Spec:
    """A line above the chart that names shapes too crowded to label, each in its colour."""
    text = "  ".join(
        f'<span style="color:{colour}"><b>{name}</b></span>' for name, colour in entries
    )
    corner = {"x": 1, "xref": "paper", "xanchor": "right", "y": 1, "yref": "paper"}
    return {"text": text, "font": {"color": GREY}, "yanchor": "bottom"} | corner
