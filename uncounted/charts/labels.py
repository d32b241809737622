"""Placing labels so that they stay inside a chart and off each other."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from uncounted.charts.arrays import Floats
from uncounted.charts.palette import GREY
from uncounted.charts.template import Spec

# In pixels. Labels that are clear on a phone's plot are clear on any wider one.
_WIDTH, _LETTER, _LINE = 270, 6.6, 15


@dataclass
class Labels:
    """The labels of one chart, whose axes span `x` and `y` and whose plot is `height` pixels."""

    x: tuple[float, float]
    y: tuple[float, float]
    height: float
    placed: list[Spec] = field(default_factory=list)
    _boxes: list[tuple[float, float, float, float]] = field(default_factory=list)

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
        width, height, shifts = _LETTER * max(map(len, lines)) + 2, _LINE * len(lines), list(shifts)
        for x, y in spots:
            for across, up in shifts:
                side = (across > 0) - (across < 0)
                left = _WIDTH * _share(x, self.x) + across + width * (side - 1) / 2
                bottom = self.height * _share(y, self.y) + up - height / 2
                if self._claim(left, bottom, left + width, bottom + height):
                    spec = {"text": text, "x": float(x), "y": float(y), "yanchor": "middle"}
                    spec["xanchor"] = ("right", "center", "left")[side + 1]
                    spec |= {"font": {"color": colour}} if colour else {}
                    self.placed.append(
                        spec
                        | (_pointer(across, up) if pointer else {"xshift": across, "yshift": up})
                    )
                    return

    def keep_off(self, x: Floats, y: Floats) -> None:
        """Keep the labels that follow off the curve through these points."""
        for across, up in zip(x.tolist(), y.tolist(), strict=True):
            left, bottom = _WIDTH * _share(across, self.x), self.height * _share(up, self.y)
            self._boxes.append((left, bottom, left, bottom))

    def _claim(self, left: float, bottom: float, right: float, top: float) -> bool:
        inside = left >= 0 and right <= _WIDTH + 10 and bottom >= 0 and top <= self.height + 4
        if not inside or any(
            left < x1 and x0 < right and bottom < y1 and y0 < top for x0, y0, x1, y1 in self._boxes
        ):
            return False
        self._boxes.append((left, bottom, right, top))
        return True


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
