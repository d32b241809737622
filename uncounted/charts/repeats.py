"""Many estimates of one total: their histogram, and their intervals stacked."""

import html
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
)

_BINS = 40
MOST_NAMED = 40


def reach(found: Estimates, truth: float | None) -> float:
    """The end of the axis. With the truth known it holds still, so that a bias shows as a move."""
    typical = float(np.median(found.found if len(found.found) else found.low))
    return round_up(
        max(3 * typical, 10) if truth is None else 3 * truth * max(1, round(typical / truth / 2))
    )


def histogram(found: Estimates, truth: float | None, *, height: int = 320) -> Chart:
    end, missing = reach(found, truth), len(found) - len(found.found)
    counts, edges = np.histogram(found.found, _BINS, (0, end))
    step, beyond = end / _BINS, int((found.found > end).sum())
    ends, top = (0, end * 1.24), round_up(max(counts.max(), beyond, missing, 4))
    middles, labels = edges[:-1] + step / 2, []
    traces = [bars(middles, counts, BLUE, hover="%{y:,} near %{x:,.0f}", width=0.9 * step)]
    for name, many, at in (("Higher", beyond, 1.07 * end), ("No estimate", missing, 1.18 * end)):
        if many:
            traces.append(bars([at], [many], GREY, hover=f"{name}: %{{y:,}}", width=2 * step))
            upright = {"textangle": -90, "yanchor": "bottom", "yshift": 3}
            labels.append(
                {"text": f"{name}: {many:,}", "x": at, "y": min(many, 0.7 * top)} | upright
            )
    marks = np.linspace(0, end, 5 if end % 4 == 0 else 6)
    shapes, names = _truth_line(truth, ends)
    return Chart.of(
        traces,
        x=axis("Estimate", *ends, tickvals=marks, tickformat=",d"),
        y=axis("How many samples", 0, 1.15 * top, nticks=5, tickformat=",d"),
        labels=labels + names,
        shapes=shapes,
        height=height,
        barmode="overlay",
        alt=f"A histogram of {len(found.found):,} estimates. {missing:,} more samples gave none.",
    )


def stack(
    found: Estimates,
    truth: float | None,
    *,
    end: float,
    names: Sequence[str] = (),
    height: int = 320,
) -> Chart:
    """Each interval on a line of its own, the first at the top. A miss has a cross on it."""
    rows, many = np.arange(len(found)), len(found)
    missed = np.zeros(many, dtype=bool) if truth is None else ~found.hits(truth)
    size, names = 9 - 3 * (many > 20) - 3 * (many > 100), list(names)
    traces = [
        trace
        for chosen, colour, symbol in ((~missed, BLUE, "circle"), (missed, ORANGE, "x"))
        for at in [np.flatnonzero(chosen)]
        for trace in whiskers(
            found[at],
            rows[at],
            end,
            colour,
            [names[i] for i in at if names],
            size=size,
            symbol=symbol,
        )
    ]
    legend = [("● Estimate", BLUE)] if truth is None else [("● Hit", BLUE), ("✖ Miss", ORANGE)]
    legend += [("□ No estimate", BLUE)] * bool(np.isnan(found.value).any())
    shapes, _ = _truth_line(truth, (0, end))
    return Chart.of(
        traces,
        x=axis("Estimate and interval", 0, end, nticks=6),
        y=named_axis(names, many),
        labels=[key(*legend)],
        shapes=shapes,
        height=height,
        alt=f"{many} intervals, stacked."
        + ("" if truth is None else f" {missed.sum()} miss the true total of {count(truth)}."),
    )


def whiskers(
    found: Estimates,
    rows: ArrayLike,
    end: float,
    colour: str,
    names: Sequence[str],
    *,
    size: int,
    symbol: str = "circle",
    write: Callable[[float], str] = count,
) -> list[Spec]:
    """A line and a mark for each. A triangle ends one that runs past `end`."""
    y = np.asarray(rows, dtype=float)
    left, right, middle = (np.minimum(x, end) for x in (found.low, found.high, found.value))
    words = np.array(
        [
            f"{_shortened(name)}{': ' * bool(name)}"
            f"{'No estimate' if np.isnan(value) else write(value)} ({span(low, high, write)})"
            for name, value, low, high in zip(
                names or [""] * len(y), found.value, found.low, found.high, strict=True
            )
        ]
    )
    x = np.column_stack([left, right, y * np.nan]).ravel()
    traces = [line(x, np.repeat(y, 3), faded(colour, 0.75), hover="", width=size / 3) | NO_HOVER]
    for shown, at, shape in (
        (found.high > end, right, "triangle-right"),
        (np.ones(len(y), dtype=bool), np.where(np.isnan(middle), left, middle), symbol),
    ):
        marks = np.where(np.isnan(middle[shown]) & (shape == "circle"), "square-open", shape)
        style = {"size": size + 3 * (shape == "x"), "symbol": marks.tolist()}
        points = dots(at[shown], y[shown], colour, hover="%{text}", **style)
        traces.append(points | {"text": words[shown].tolist()})
    return traces


def named_axis(names: Sequence[str], many: int) -> Spec:
    ticks: Spec = {"showticklabels": False}
    if 0 < len(names) <= MOST_NAMED:
        ticks = {"tickvals": np.arange(many), "ticktext": list(map(_shortened, names))}
    return axis("", many - 0.4, -0.6, showgrid=False, fixedrange=True, **ticks)


def _shortened(name: str) -> str:
    return html.escape(name if len(name) <= 24 else f"{name[:11]}…{name[-12:]}", quote=False)


def _truth_line(truth: float | None, ends: tuple[float, float]) -> tuple[list[Spec], list[Spec]]:
    if truth is None:
        return [], []
    name = label(f"<b>Truth: {count(truth)}</b>", truth, 1, within=ends, yref="paper")
    return [rule(x=truth, colour=GREEN)], [name | {"font": {"color": GREEN}}]
