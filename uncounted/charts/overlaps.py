"""Overlapping lists, with the part that is on none of them."""

import html
import math
from collections.abc import Sequence
from typing import Any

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
    band,
    bars,
    dots,
    label,
    line,
    round_up,
    rule,
    segments,
)

MOST_BARS = 14
# With more models than this, they are drawn small and without their names.
MOST_NAMED = 8
# The axis of an UpSet plot makes space for up to this multiple of the largest overlap.
_TALLEST_UNSEEN = 3
# The bar of the unseen is cut at this share of the axis, to leave space for its label.
_UNSEEN_CUT = 0.86
# The share of an UpSet plot's height that each list's row of dots takes.
_LIST_ROW = 0.08
# The axis of models stops at this multiple of the upper limit to quote.
_FURTHEST_MULTIPLE = 1.5
# If no model has an upper limit, that axis runs to this multiple of the lower one.
_UNBOUNDED_MULTIPLE = 3

Spot = tuple[float, float]
# For two lists and for three: each circle's centre, and each overlap's place. Radii are 1.
_CIRCLES: dict[int, tuple[Sequence[Spot], dict[str, Spot]]] = {
    2: (((-0.55, 0), (0.55, 0)), {"10": (-1, 0), "01": (1, 0), "11": (0, 0)}),
    3: (
        ((-0.55, 0.32), (0.55, 0.32), (0, -0.6)),
        {"100": (-1, 0.55), "010": (1, 0.55), "001": (0, -1.1), "110": (0, 0.72)}
        | {"101": (-0.6, -0.33), "011": (0.6, -0.33), "111": (0, 0.02)},
    ),
}


def _shortened(name: str, longest: int = 16) -> str:
    """A user's name for a list, cut to length and safe to draw."""
    return html.escape(name if len(name) <= longest else f"{name[: longest - 1]}…", quote=False)


def _unseen(estimate: Estimate) -> tuple[float, str]:
    """How many are on no list, as a number and in words."""
    if estimate.value is None:
        unseen = estimate.low - estimate.certain
        return unseen, f"at least {count(unseen)}"
    unseen = estimate.value - estimate.certain
    return unseen, f"about {count(unseen)}"


def picture(fit: Fit, estimate: Estimate) -> Chart:
    """A Venn diagram of two or three lists, or an UpSet plot of more."""
    if len(fit.names) in _CIRCLES:
        return _venn(fit, estimate)
    return _upset(fit, estimate)


def _venn(fit: Fit, estimate: Estimate) -> Chart:
    """A Venn diagram, not to scale. The box around the circles is everybody."""
    centres, places = _CIRCLES[len(fit.names)]
    _, unseen = _unseen(estimate)
    top = centres[0][1] + 1.4
    bottom = centres[-1][1] - 1.45
    if len(centres) == 3:
        # The third list's name goes under its circle.
        bottom -= 0.3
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
        labels.append({"text": f"<b>{_shortened(name)}</b>", "font": {"color": colour}} | spot)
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


def _upset(fit: Fit, estimate: Estimate) -> Chart:
    """The largest overlaps as bars, each over dots for the lists that it is on."""
    unseen, in_words = _unseen(estimate)
    lists = len(fit.names)
    filled = [pattern for pattern, size in fit.overlaps.items() if size]
    patterns = sorted(filled, key=lambda pattern: -fit.overlaps[pattern])[:MOST_BARS]
    sizes = [fit.overlaps[pattern] for pattern in patterns]
    largest_overlap = sizes[0]
    unseen_in_view = min(unseen, _TALLEST_UNSEEN * largest_overlap)
    top = round_up(1.2 * max(unseen_in_view, largest_overlap))
    drawn = min(unseen, _UNSEEN_CUT * top)
    hollow = bars([0], [drawn], faded(ORANGE, 0.25), hover=f"On no list: {in_words}")
    hollow["marker"]["line"] = {"color": ORANGE, "width": 2}
    solid = bars(np.arange(len(patterns)) + 1, sizes, BLUE, hover="%{y:,}")
    text = f"<b>On no list: {in_words}</b>"
    if drawn < unseen:
        text += " (cut short)"
    return Chart.of(
        [hollow, solid, *_membership_dots(patterns, lists)],
        x=axis("", -0.6, len(patterns) + 0.6, visible=False),
        y=axis("", 0, top, domain=[_LIST_ROW * lists, 1]),
        yaxis2=axis(
            "",
            lists - 0.5,
            -0.5,
            domain=[0, _LIST_ROW * lists - _LIST_ROW / 2],
            showgrid=False,
            zeroline=False,
            automargin=True,
            tickvals=list(range(lists)),
            ticktext=[_shortened(name, 12) for name in fit.names],
        ),
        labels=[label(text, -0.4, drawn, within=(0, 1))],
        height=340,
        barmode="overlay",
        alt=f"An UpSet plot. {count(fit.certain)} are on some list, and {in_words} on none.",
    )


def _membership_dots(patterns: Sequence[str], lists: int) -> list[Spec]:
    """A faint dot for each list under each bar, and joined dots for the lists that it is on."""
    on_lower_axis = {"yaxis": "y2"} | NO_HOVER
    all_columns, all_rows = np.meshgrid(np.arange(len(patterns) + 1), np.arange(lists))
    faint = dots(all_columns.ravel(), all_rows.ravel(), faded(GREY, 0.25), hover="", size=9)
    columns: list[int] = []
    rows: list[Any] = []
    for column, pattern in enumerate(patterns, 1):
        members = [row for row, digit in enumerate(pattern) if digit == "1"]
        # None breaks the line before the next column.
        for row in (*members, None):
            columns.append(column)
            rows.append(row)
    joined = line(columns, rows, BLUE, hover="")
    with_dots = {"mode": "lines+markers", "marker": {"size": 10}}
    return [faint | on_lower_axis, joined | on_lower_axis | with_dots]


def models(named: Sequence[tuple[str, Model]], estimate: Estimate, truth: float | None) -> Chart:
    """A row for each model, in the order given, with its own estimate and interval.

    A grey band behind them is the interval of `estimate`, which is the one to quote.
    """
    lowest = min(model.low for _, model in named)
    highs = [model.high for _, model in named if math.isfinite(model.high)]
    highest = min(
        max(highs, default=_UNBOUNDED_MULTIPLE * estimate.low), _FURTHEST_MULTIPLE * estimate.high
    )
    ends = totals.window(lowest, estimate.value or estimate.low, highest, padding=0.05)
    are_few = len(named) <= MOST_NAMED
    size = 10 if are_few else 4
    rows = np.arange(len(named))
    figures = np.array([(model.low, model.high, model.value) for _, model in named], dtype=float)
    low, high, value = np.minimum(figures, ends[1]).T
    words = [f"{_shortened(name, 90)}: {span(model.low, model.high)}" for name, model in named]
    cut = figures[:, 1] > ends[1]
    traces = [
        line(segments(low, high), np.repeat(rows, 3), BLUE, hover="", width=size / 3) | NO_HOVER,
        dots(np.where(np.isnan(value), low, value), rows, BLUE, hover="%{text}", size=size)
        | {"text": words},
        dots(high[cut], rows[cut], BLUE, hover="", size=size, symbol="triangle-right") | NO_HOVER,
    ]
    shapes = [band(estimate.low, min(estimate.high, ends[1]))]
    legend = [("▮ The answer's interval", GREY)]
    if truth:
        shapes.append(rule(x=truth, colour=GREEN))
        legend.append((f"╎ Later count: {count(truth)}", GREEN))
    labels = []
    if are_few:
        for row, (name, _) in enumerate(named):
            labels.append(label(_shortened(name, 44), ends[1], row, within=ends, yshift=2))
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
