"""Overlapping lists, with the part that is on none of them."""

import html
import math
from collections.abc import Sequence

import numpy as np

from estimators import Estimate
from estimators.formatting import count, span
from estimators.lists import Fit, Model
from uncounted.charts import totals
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, faded
from uncounted.charts.template import (
    NO_HOVER,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    label,
    line,
    round_up,
    rule,
)

MOST_BARS, MOST_NAMED = 14, 8
# For two lists and for three: each circle's centre, and each overlap's place.
Spot = tuple[float, float]
_CIRCLES: dict[int, tuple[Sequence[Spot], dict[str, Spot]]] = {
    2: (((-0.55, 0), (0.55, 0)), {"10": (-1, 0), "01": (1, 0), "11": (0, 0)}),
    3: (
        ((-0.55, 0.32), (0.55, 0.32), (0, -0.6)),
        {"100": (-1, 0.55), "010": (1, 0.55), "001": (0, -1.1), "110": (0, 0.72)}
        | {"101": (-0.6, -0.33), "011": (0.6, -0.33), "111": (0, 0.02)},
    ),
}


def _text(name: str, longest: int = 16) -> str:
    return html.escape(name if len(name) <= longest else f"{name[: longest - 1]}…", quote=False)


def _unseen(found: Estimate) -> tuple[float, str]:
    if found.value is None:
        return found.low - found.certain, f"at least {count(found.low - found.certain)}"
    return found.value - found.certain, f"about {count(found.value - found.certain)}"


def picture(fit: Fit, found: Estimate) -> Chart:
    return (_venn if len(fit.names) in _CIRCLES else _upset)(fit, found)


def _venn(fit: Fit, found: Estimate) -> Chart:
    """Not to scale. The box around the circles is everybody."""
    (centres, places), unseen = _CIRCLES[len(fit.names)], _unseen(found)[1]
    top, bottom = centres[0][1] + 1.4, centres[-1][1] - 1.45 - 0.3 * (len(centres) == 3)
    box = {
        "type": "rect",
        "x0": -2,
        "x1": 2,
        "y0": bottom,
        "y1": top,
        "fillcolor": faded(ORANGE, 0.1),
    }
    shapes: list[Spec] = [box | {"line": {"color": ORANGE, "width": 1.5, "dash": "dash"}}]
    labels: list[Spec] = [
        {"text": f"<b>On no list: {unseen}</b>", "x": 0, "y": bottom + 0.2, "font": {"size": 15}}
    ]
    for name, (x, y), colour in zip(fit.names, centres, (BLUE, GREEN, PURPLE), strict=False):
        circle = {"type": "circle", "x0": x - 1, "x1": x + 1, "y0": y - 1, "y1": y + 1}
        shapes.append(
            circle | {"fillcolor": faded(colour, 0.2), "line": {"color": colour, "width": 2}}
        )
        spot = {"x": 1.8 * x, "y": y + (1.17 if x else -1.17)}
        labels.append({"text": f"<b>{_text(name)}</b>", "font": {"color": colour}} | spot)
    labels += [
        {"text": count(fit.overlaps[cell]), "x": x, "y": y} for cell, (x, y) in places.items()
    ]
    return Chart.of(
        [dots([0], [0], GREY, hover="", opacity=0) | NO_HOVER],
        x=axis("", -2.05, 2.05, visible=False, constrain="domain"),
        y=axis("", bottom - 0.05, top + 0.05, visible=False, scaleanchor="x", constrain="domain"),
        shapes=shapes,
        labels=labels,
        height=330,
        alt=f"A Venn diagram. {count(fit.certain)} are on some list, and {unseen} on none.",
    )


def _upset(fit: Fit, found: Estimate) -> Chart:
    """The largest overlaps as bars, each over dots for the lists that it is on."""
    (height, unseen), many = _unseen(found), len(fit.names)
    shown = sorted((e for e in fit.overlaps.items() if e[1]), key=lambda each: -each[1])[:MOST_BARS]
    x, sizes = np.arange(len(shown)) + 1, [size for _, size in shown]
    top = round_up(1.2 * max(min(height, 3 * sizes[0]), sizes[0]))
    hollow = bars(
        [0], [min(height, 0.86 * top)], faded(ORANGE, 0.25), hover=f"On no list: {unseen}"
    )
    hollow["marker"]["line"] = {"color": ORANGE, "width": 2}
    traces = [hollow, bars(x, sizes, BLUE, hover="%{y:,}")]
    grid, lower = np.meshgrid(np.append(0, x), np.arange(many)), {"yaxis": "y2"} | NO_HOVER
    traces.append(
        dots(grid[0].ravel(), grid[1].ravel(), faded(GREY, 0.25), hover="", size=9) | lower
    )
    across, rows = zip(
        *(
            (at, row)
            for at, (cell, _) in enumerate(shown, 1)
            for row in (*(r for r in range(many) if cell[r] == "1"), None)
        ),
        strict=True,
    )
    traces.append(
        line(across, rows, BLUE, hover="")
        | lower
        | {"mode": "lines+markers", "marker": {"size": 10}}
    )
    cut = " (cut short)" * (height > 0.86 * top)
    name = label(f"<b>On no list: {unseen}</b>{cut}", -0.4, min(height, 0.86 * top), within=(0, 1))
    ticks = {"tickvals": list(range(many)), "ticktext": [_text(each, 12) for each in fit.names]}
    return Chart.of(
        traces,
        x=axis("", -0.6, len(shown) + 0.6, visible=False),
        y=axis("", 0, top, domain=[0.08 * many, 1]),
        yaxis2=axis(
            "",
            many - 0.5,
            -0.5,
            domain=[0, 0.08 * many - 0.04],
            showgrid=False,
            zeroline=False,
            automargin=True,
            **ticks,
        ),
        labels=[name],
        height=340,
        barmode="overlay",
        alt=f"An UpSet plot. {count(fit.certain)} are on some list, and {unseen} on none.",
    )


def models(named: Sequence[tuple[str, Model]], found: Estimate, truth: float | None) -> Chart:
    """Each model's own interval from the best fit down, over a band that is the one to quote."""
    highs = [each.high for _, each in named if math.isfinite(each.high)]
    reach = min(max(highs, default=3 * found.low), 1.5 * found.high)
    ends = totals.window(
        min(each.low for _, each in named), found.value or found.low, reach, room=0.05
    )
    rows, size = np.arange(len(named)), 10 if len(named) <= MOST_NAMED else 4
    figures = np.array([(e.low, e.high, e.value) for _, e in named], dtype=float)
    low, high, value = np.minimum(figures, ends[1]).T
    words = [f"{_text(name, 90)}: {span(each.low, each.high)}" for name, each in named]
    past = figures[:, 1] > ends[1]
    traces = [
        line(
            np.column_stack([low, high, rows * np.nan]).ravel(),
            np.repeat(rows, 3),
            BLUE,
            hover="",
            width=size / 3,
        )
        | NO_HOVER,
        dots(np.where(np.isnan(value), low, value), rows, BLUE, hover="%{text}", size=size)
        | {"text": words},
        dots(high[past], rows[past], BLUE, hover="", size=size, symbol="triangle-right") | NO_HOVER,
    ]
    band = {"type": "rect", "x0": float(found.low), "x1": float(min(found.high, ends[1]))}
    shapes = [band | {"yref": "paper", "y0": 0, "y1": 1, "fillcolor": faded(GREY, 0.18)}]
    legend = [("▮ The answer's interval", GREY)]
    if truth:
        shapes.append(rule(x=truth, colour=GREEN))
        legend.append((f"╎ Later count: {count(truth)}", GREEN))
    labels = [
        label(_text(name, 44), ends[1], row, within=ends, yshift=2)
        for row, (name, _) in enumerate(named if len(named) <= MOST_NAMED else ())
    ]
    return Chart.of(
        traces,
        x=axis("Total", *ends, **totals.ticks(ends)),
        y=axis(
            "Worse fit ← → better",
            len(named) - 0.4,
            -0.9,
            showticklabels=False,
            showgrid=False,
            fixedrange=True,
        ),
        labels=[*labels, key(*legend)],
        shapes=shapes,
        height=330,
        alt=f"{len(named)} models. " + "; ".join(words[:MOST_NAMED]),
    )
