"""Many estimates of one total: their histogram, and their intervals stacked."""

import html
from collections.abc import Sequence

import numpy as np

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
    left, right, middle = (np.minimum(x, end) for x in (found.low, found.high, found.value))
    words = np.array(
        [
            f"{'No estimate' if np.isnan(value) else count(value)} ({span(low, high)})"
            for value, low, high in zip(found.value, found.low, found.high, strict=True)
        ]
    )
    texts = [
        html.escape(name if len(name) <= 24 else f"{name[:11]}…{name[-12:]}", quote=False)
        for name in names
    ]
    if texts:
        words = np.char.add([f"{text}: " for text in texts], words)
    size, traces = 9 - 3 * (many > 20) - 3 * (many > 100), []
    for chosen, colour, symbol in ((~missed, BLUE, "circle"), (missed, ORANGE, "x")):
        gaps = np.full(chosen.sum(), np.nan)
        x, y = (
            np.column_stack([*ends, gaps]).ravel()
            for ends in ((left[chosen], right[chosen]), (rows[chosen],) * 2)
        )
        traces.append(line(x, y, faded(colour, 0.75), hover="", width=size / 3) | NO_HOVER)
        for shown, at, shape in (
            (chosen & (found.high > end), right, "triangle-right"),
            (chosen, np.where(np.isnan(middle), left, middle), symbol),
        ):
            marks = np.where(np.isnan(middle[shown]) & (shape == "circle"), "square-open", shape)
            style = {"size": size + 3 * (shape == "x"), "symbol": marks.tolist()}
            points = dots(at[shown], rows[shown], colour, hover="%{text}", **style)
            traces.append(points | {"text": words[shown].tolist()})
    legend = [("● Estimate", BLUE)] if truth is None else [("● Hit", BLUE), ("✖ Miss", ORANGE)]
    legend += [("□ No estimate", BLUE)] * bool(np.isnan(middle).any())
    shapes, _ = _truth_line(truth, (0, end))
    named = 0 < len(names) <= MOST_NAMED
    ticks: Spec = {"tickvals": rows, "ticktext": texts} if named else {"showticklabels": False}
    return Chart.of(
        traces,
        x=axis("Estimate and interval", 0, end, nticks=6),
        y=axis("", many - 0.4, -0.6, showgrid=False, fixedrange=True, **ticks),
        labels=[key(*legend)],
        shapes=shapes,
        height=height,
        alt=f"{many} intervals, stacked."
        + ("" if truth is None else f" {missed.sum()} miss the true total of {count(truth)}."),
    )


def _truth_line(truth: float | None, ends: tuple[float, float]) -> tuple[list[Spec], list[Spec]]:
    if truth is None:
        return [], []
    name = label(f"<b>Truth: {count(truth)}</b>", truth, 1, within=ends, yref="paper")
    return [rule(x=truth, colour=GREEN)], [name | {"font": {"color": GREEN}}]
