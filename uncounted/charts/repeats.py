"""Many estimates of one total: their histogram, and their intervals stacked."""

import html
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from estimators import Estimates
from estimators.formatting import count, span
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREEN, GREY, ORANGE, faded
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
    segments,
)

_BINS = 40
# With more rows than this, their names are left off the axis.
MOST_NAMED = 40
# In letters: a name on an axis, one in a hover, and the least that one of its labels is cut to.
_LONGEST_NAME = 30
_LONGEST_HOVER = 60
_SHORTEST_LABEL = 7
_DATE = re.compile(r"\w+[-/. ]\w+[-/. ]\d+(?:[ T][\d:]+)?")
_YEAR_OF_DATE = re.compile(r"\b(?:19|20)\d\d\b")


def reach(estimates: Estimates, truth: float | None) -> float:
    """Where the axis of estimates ends: about three times the truth, or the median estimate.

    With the truth known it holds still, so that a bias shows as a move.
    """
    typical = float(np.median(estimates.found if len(estimates.found) else estimates.low))
    if truth is None:
        return round_up(max(3 * typical, 10))
    # It moves only for estimates that are several times the truth.
    return round_up(3 * truth * max(1, round(typical / truth / 2)))


def histogram(estimates: Estimates, truth: float | None, *, height: int = 320) -> Chart:
    """The estimates in bins, with a bar beside them for those higher and for those missing."""
    values = estimates.found
    end = reach(estimates, truth)
    step = end / _BINS
    counts, edges = np.histogram(values, _BINS, (0, end))
    higher = int((values > end).sum())
    missing = len(estimates) - len(values)
    ends = (0, end * 1.24)
    top = round_up(max(counts.max(), higher, missing, 4))
    middles = edges[:-1] + step / 2
    traces = [bars(middles, counts, BLUE, hover="%{y:,} near %{x:,.0f}", width=0.9 * step)]
    labels = []
    for name, samples, x in (("Higher", higher, 1.07 * end), ("No estimate", missing, 1.18 * end)):
        if samples:
            traces.append(bars([x], [samples], GREY, hover=f"{name}: %{{y:,}}", width=2 * step))
            upright = {"textangle": -90, "yanchor": "bottom", "yshift": 3}
            labels.append(
                {"text": f"{name}: {samples:,}", "x": x, "y": min(samples, 0.7 * top)} | upright
            )
    ticks = np.linspace(0, end, 5 if end % 4 == 0 else 6)
    shapes, names = _truth_line(truth, ends)
    return Chart.of(
        traces,
        x=axis("Estimate", *ends, tickvals=ticks, tickformat=",d"),
        y=axis("How many samples", 0, 1.15 * top, nticks=5, tickformat=",d"),
        labels=labels + names,
        shapes=shapes,
        height=height,
        barmode="overlay",
        alt=f"A histogram of {len(values):,} estimates. {missing:,} more samples gave none.",
    )


def stack(
    estimates: Estimates,
    truth: float | None,
    *,
    end: float,
    names: Sequence[str] = (),
    height: int = 320,
) -> Chart:
    """Each interval on a line of its own, the first at the top. A miss has a cross on it."""
    rows = len(estimates)
    missed = np.zeros(rows, dtype=bool) if truth is None else ~estimates.hits(truth)
    size = _mark_size(rows)
    names = list(names)
    traces = []
    for is_chosen, colour, symbol in ((~missed, BLUE, "circle"), (missed, ORANGE, "x")):
        chosen = np.flatnonzero(is_chosen)
        their_names = [names[row] for row in chosen] if names else []
        traces += whiskers(
            estimates[chosen], chosen, end, colour, their_names, size=size, symbol=symbol
        )
    legend = [("● Estimate", BLUE)] if truth is None else [("● Hit", BLUE), ("✖ Miss", ORANGE)]
    if np.isnan(estimates.value).any():
        legend.append(("□ No estimate", BLUE))
    shapes, _ = _truth_line(truth, (0, end))
    alt = f"{rows} intervals, stacked."
    if truth is not None:
        alt += f" {missed.sum()} miss the true total of {count(truth)}."
    return Chart.of(
        traces,
        x=axis("Estimate and interval", 0, end, nticks=6),
        y=named_axis(names, rows),
        labels=[key(*legend)],
        shapes=shapes,
        height=height,
        alt=alt,
    )


def _mark_size(rows: int) -> int:
    """In pixels: smaller as the rows crowd together."""
    if rows <= 20:
        return 9
    return 6 if rows <= 100 else 3


def whiskers(
    estimates: Estimates,
    rows: ArrayLike,
    end: float,
    colour: str,
    names: Sequence[str],
    *,
    size: int,
    symbol: str = "circle",
    write: Callable[[float], str] = count,
) -> list[Spec]:
    """A line and a mark for each estimate. A triangle ends one that runs past `end`.

    Where there is no estimate, the mark goes on the lower limit, and a circle becomes a square.
    """
    y = np.asarray(rows, dtype=float)
    left = np.minimum(estimates.low, end)
    right = np.minimum(estimates.high, end)
    no_value = np.isnan(estimates.value)
    marked = np.where(no_value, left, np.minimum(estimates.value, end))
    hovers = np.array(_hovers(estimates, names or [""] * len(y), write))
    cut = estimates.high > end

    colour_of_lines = faded(colour, 0.75)
    lines = line(segments(left, right), np.repeat(y, 3), colour_of_lines, hover="", width=size / 3)
    triangles = ["triangle-right"] * int(cut.sum())
    arrows = dots(right[cut], y[cut], colour, hover="%{text}", size=size, symbol=triangles)
    symbols = np.where(no_value & (symbol == "circle"), "square-open", symbol).tolist()
    # A cross looks smaller than a circle of its size.
    mark_size = size + 3 if symbol == "x" else size
    points = dots(marked, y, colour, hover="%{text}", size=mark_size, symbol=symbols)
    return [
        lines | NO_HOVER,
        arrows | {"text": hovers[cut].tolist()},
        points | {"text": hovers.tolist()},
    ]


def _hovers(estimates: Estimates, names: Sequence[str], write: Callable[[float], str]) -> list[str]:
    """Each estimate and its interval in words, after its name if it has one."""
    hovers = []
    for name, value, low, high in zip(
        names, estimates.value, estimates.low, estimates.high, strict=True
    ):
        point = "No estimate" if np.isnan(value) else write(value)
        figures = f"{point} ({span(low, high, write)})"
        hovers.append(f"{_shortened(name, _LONGEST_HOVER)}: {figures}" if name else figures)
    return hovers


def named_axis(names: Sequence[str], rows: int) -> Spec:
    """An axis of rows from the top down, with their names if those are few."""
    ticks: Spec = {"showticklabels": False}
    if 0 < len(names) <= MOST_NAMED:
        ticks = {"tickvals": np.arange(rows), "ticktext": list(map(_shortened, names))}
    return axis("", rows - 0.4, -0.6, showgrid=False, fixedrange=True, **ticks)


def _shortened(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's name, safe to draw. A long one keeps each of its labels, and its year."""
    labels = name.split(" · ")
    if len(name) > longest and len(labels) > 1:
        labels = [
            year[0] if (year := _YEAR_OF_DATE.search(each)) and _DATE.fullmatch(each) else each
            for each in labels
        ]
    # The longest labels lose their middles first.
    room = longest
    while room > _SHORTEST_LABEL and len(" · ".join(each[:room] for each in labels)) > longest:
        room -= 1
    cut = [each if len(each) <= room else _without_middle(each, room) for each in labels]
    return html.escape(" · ".join(cut), quote=False)


def _without_middle(text: str, length: int) -> str:
    end = length // 2
    return f"{text[: length - end - 1]}…{text[-end:]}"


def _truth_line(truth: float | None, ends: tuple[float, float]) -> tuple[list[Spec], list[Spec]]:
    """The shapes and the labels that mark the truth, if it is known."""
    if truth is None:
        return [], []
    name = label(f"<b>Truth: {count(truth)}</b>", truth, 1, within=ends, yref="paper")
    return [rule(x=truth, colour=GREEN)], [name | {"font": {"color": GREEN}}]
