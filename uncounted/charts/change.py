"""Estimates over time, and ratios against the line of no change."""

import html
import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from estimators import Estimate, Estimates
from estimators.change import Change, Trend, in_words
from estimators.formatting import span
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREY, ORANGE, faded
from uncounted.charts.template import (
    NO_HOVER,
    Chart,
    Spec,
    axis,
    dots,
    label,
    line,
    round_up,
    rule,
    segments,
)

_MOST_TICKS = 6
_MOST_TICKS_WHEN_SMALL = 3
# In letters.
_LONGEST_NAME = 24
# The description for those who cannot see the chart gives no more surveys than this.
_MOST_DESCRIBED = 12
# The axis ends between these multiples of the largest estimate, so that a long interval does not
# squash the rest.
_LEAST_HEADROOM = 1.3
_MOST_HEADROOM = 2.5
# A limit this near the end of the axis was cut short there.
_ROUNDING = 1e-9
# How far each way an axis of ratios may reach, with its ticks.
_SCALES = (
    (1.35, (0.8, 1, 1.2)),
    (2.2, (0.5, 1, 2)),
    (5, (0.25, 1, 4)),
    (14, (0.1, 1, 10)),
    (140, (0.01, 1, 100)),
)


def over_time(
    places: Sequence[float],
    names: Sequence[str],
    estimates: Sequence[Estimate],
    trend: Trend | None = None,
    *,
    small: bool = False,
) -> Chart:
    """Each survey as a dot on its interval. A triangle marks one that runs off the top."""
    x = np.array(places, dtype=float)
    figures = Estimates.of(estimates)
    top = _top(figures)
    texts = [html.escape(name[:_LONGEST_NAME], quote=False) for name in names]
    hovers = np.array(
        [
            f"{text}: {span(estimate.low, estimate.high, estimate.write)}"
            for text, estimate in zip(texts, estimates, strict=True)
        ]
    )
    intervals = segments(figures.low, np.minimum(figures.high, top))
    traces = [line(np.repeat(x, 3), intervals, faded(BLUE, 0.75), hover="", width=3) | NO_HOVER]
    has_dot = figures.value <= top
    size = 7 if small else 11
    for shown, y, symbol in (
        (has_dot, figures.value, "circle"),
        (~has_dot, figures.low, "square-open"),
        (figures.high > top, np.full_like(x, top), "triangle-up"),
    ):
        points = dots(x[shown], y[shown], BLUE, hover="%{text}", symbol=symbol, size=size)
        traces.append(points | {"text": hovers[shown].tolist()})
    legend = []
    if trend and trend.ratio is not None:
        times = np.linspace(x[0], x[-1], 30)
        fitted = trend.fitted(times)
        traces.append(line(times, fitted, ORANGE, hover="Trend: %{y:,.0f}", dash="dash", width=2))
        if not small:
            legend.append(key(("● Estimate", BLUE), ("╍ Trend", ORANGE)))
    margin = (0.35 if len(x) == 2 else 0.08) * (x[-1] - x[0])
    stride = math.ceil(len(x) / (_MOST_TICKS_WHEN_SMALL if small else _MOST_TICKS))
    ticks = {"tickvals": x[::stride], "ticktext": texts[::stride], "showgrid": False}
    return Chart.of(
        traces,
        x=axis("", x[0] - margin, x[-1] + margin, **ticks),
        y=axis("" if small else "Estimate and interval", 0, top, nticks=3 if small else 6),
        labels=legend,
        height=150 if small else 260,
        alt="Each survey's interval. " + ". ".join(hovers[:_MOST_DESCRIBED]),
    )


def _top(figures: Estimates) -> float:
    """The end of the axis of totals. An estimate with no upper limit counts by its lower one."""
    points = np.where(np.isinf(figures.high), figures.low, np.fmax(figures.value, figures.low))
    largest = points.max()
    highest_limit = figures.high[np.isfinite(figures.high)].max(initial=0)
    top = np.clip(highest_limit, _LEAST_HEADROOM * largest, _MOST_HEADROOM * largest)
    return round_up(1.05 * top or 1)


def ratios(changes: Mapping[str, Change]) -> Chart:
    """Each ratio on its interval, on a scale where a halving and a doubling are as long."""
    largest_ratio, ticks = _scale(changes.values())
    end = math.log(largest_ratio)

    def position(ratio: float) -> float:
        return math.log(min(max(ratio, 1 / largest_ratio), largest_ratio))

    traces: list[Spec] = []
    labels = []
    for row, (name, change) in enumerate(changes.items()):
        colour = BLUE if change.direction else GREY
        hover = change.sentence.replace("%", "&#37;")
        low, high = position(change.low), position(change.high)
        traces.append(line([low, high], [row, row], colour, hover=hover, width=5))
        if change.ratio is not None:
            traces.append(dots([position(change.ratio)], [row], colour, hover=hover, size=14))
        for limit, side in ((low, "left"), (high, "right")):
            if abs(limit) >= end - _ROUNDING:
                traces.append(dots([limit], [row], colour, hover=hover, symbol=f"triangle-{side}"))
        text = html.escape(name, quote=False)
        labels.append({"text": text, "x": -end, "xanchor": "left", "y": row, "yshift": 17})
    tick_names = ["no change" if tick == 1 else in_words(tick) for tick in ticks]
    return Chart.of(
        traces,
        x=axis(
            "", -end, end, tickvals=list(map(math.log, ticks)), ticktext=tick_names, tickangle=0
        ),
        y=axis("", len(changes) - 0.5, -0.8, visible=False),
        shapes=[rule(x=0, colour=ORANGE)],
        labels=labels,
        height=60 + 60 * len(changes),
        alt=" ".join(f"{name}: {change.sentence}" for name, change in changes.items()),
    )


def _scale(changes: Iterable[Change]) -> tuple[float, tuple[float, ...]]:
    """The narrowest of `_SCALES` that holds every finite limit, or else the widest."""
    limits = [limit for change in changes for limit in (change.low, change.high)]
    factors = [max(limit, 1 / limit) for limit in limits if 0 < limit < math.inf]
    # With no finite limit, the middle scale.
    widest = max(factors, default=4)
    for largest_ratio, ticks in _SCALES:
        if largest_ratio >= widest:
            return largest_ratio, ticks
    return _SCALES[-1]


def noticing(
    declines: Sequence[float], powers: Sequence[float], aim: float, wanted: float
) -> Chart:
    """The power to detect a decline of each size.

    `aim` is the decline that was planned for, and `wanted` the power that was asked for.
    """
    ends = (0.0, max(declines))
    at_aim = powers[list(declines).index(aim)]
    hover = "A decline of %{x:.0%}: %{y:.0%}"
    return Chart.of(
        [
            line(declines, powers, BLUE, hover=hover, shape="spline", smoothing=0.7),
            dots([aim], [at_aim], ORANGE, hover=hover),
        ],
        x=axis("The size of the decline", *ends, tickformat=".0%", nticks=7),
        y=axis("Chance of noticing", 0, 1.03, tickformat=".0%"),
        shapes=[rule(y=wanted)],
        labels=[label("Your goal", 0, wanted, within=ends)],
        alt=f"The chance of noticing rises with the decline, and is {at_aim:.0%} at {aim:.0%}.",
    )
