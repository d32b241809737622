"""Estimates over time, and ratios against the line of no change."""

import html
import math
from collections.abc import Mapping, Sequence

import numpy as np

from estimators import Estimate, Estimates
from estimators.change import Change, Trend, in_words
from estimators.formatting import span
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREY, ORANGE, faded
from uncounted.charts.template import NO_HOVER, Chart, Spec, axis, dots, label, line, round_up, rule

_MOST_TICKS = 6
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
    x, found = np.array(places, dtype=float), Estimates.of(estimates)
    sure = np.where(np.isinf(found.high), found.low, np.fmax(found.value, found.low)).max()
    highest = found.high[np.isfinite(found.high)].max(initial=0)
    top = round_up(1.05 * max(min(highest, 2.5 * sure), 1.3 * sure) or 1)
    texts = [html.escape(name[:24], quote=False) for name in names]
    words = np.array(
        [
            f"{text}: {span(e.low, e.high, e.write)}"
            for text, e in zip(texts, estimates, strict=True)
        ]
    )
    ends = np.column_stack([found.low, np.minimum(found.high, top), x * np.nan]).ravel()
    traces = [line(np.repeat(x, 3), ends, faded(BLUE, 0.75), hover="", width=3) | NO_HOVER]
    known, size = found.value <= top, 7 if small else 11
    for shown, y, symbol in (
        (known, found.value, "circle"),
        (~known, found.low, "square-open"),
        (found.high > top, x * 0 + top, "triangle-up"),
    ):
        marks = dots(x[shown], y[shown], BLUE, hover="%{text}", symbol=symbol, size=size)
        traces.append(marks | {"text": words[shown].tolist()})
    along, legend = np.linspace(x[0], x[-1], 30), []
    if trend and trend.ratio is not None:
        traces.append(
            line(along, trend.fitted(along), ORANGE, hover="Trend: %{y:,.0f}", dash="dash", width=2)
        )
        legend = [key(("● Estimate", BLUE), ("╍ Trend", ORANGE))] * (not small)
    margin = (0.35 if len(x) == 2 else 0.08) * (x[-1] - x[0])
    every = math.ceil(len(x) / (3 if small else _MOST_TICKS))
    ticks = {"tickvals": x[::every], "ticktext": texts[::every], "showgrid": False}
    return Chart.of(
        traces,
        x=axis("", x[0] - margin, x[-1] + margin, **ticks),
        y=axis("" if small else "Estimate and interval", 0, top, nticks=3 if small else 6),
        labels=legend,
        height=150 if small else 260,
        alt="Each survey's interval. " + ". ".join(words[:12]),
    )


def ratios(changes: Mapping[str, Change]) -> Chart:
    """Each ratio on its interval, on a scale where a halving and a doubling are as long."""
    limits = [each for c in changes.values() for each in (c.low, c.high) if 0 < each < math.inf]
    widest = max((max(each, 1 / each) for each in limits), default=4)
    reach, ticks = next((each for each in _SCALES if each[0] >= widest), _SCALES[-1])
    end, traces, labels = math.log(reach), list[Spec](), []

    def place(ratio: float) -> float:
        return math.log(min(max(ratio, 1 / reach), reach))

    for row, (name, found) in enumerate(changes.items()):
        colour, hover = BLUE if found.direction else GREY, found.sentence.replace("%", "&#37;")
        low, high = place(found.low), place(found.high)
        traces.append(line([low, high], [row, row], colour, hover=hover, width=5))
        if found.ratio is not None:
            traces.append(dots([place(found.ratio)], [row], colour, hover=hover, size=14))
        for at, way in ((low, "left"), (high, "right")):
            if abs(at) >= end - 1e-9:
                traces.append(dots([at], [row], colour, hover=hover, symbol=f"triangle-{way}"))
        text = html.escape(name, quote=False)
        labels.append({"text": text, "x": -end, "xanchor": "left", "y": row, "yshift": 17})
    spelled = ["no change" if each == 1 else in_words(each) for each in ticks]
    return Chart.of(
        traces,
        x=axis("", -end, end, tickvals=list(map(math.log, ticks)), ticktext=spelled, tickangle=0),
        y=axis("", len(changes) - 0.5, -0.8, visible=False),
        shapes=[rule(x=0, colour=ORANGE)],
        labels=labels,
        height=60 + 60 * len(changes),
        alt=" ".join(f"{name}: {found.sentence}" for name, found in changes.items()),
    )


def noticing(
    declines: Sequence[float], chances: Sequence[float], aim: float, wanted: float
) -> Chart:
    """The chance of noticing a decline of each size. `aim` is the one that was planned for."""
    ends, at_aim = (0.0, max(declines)), chances[list(declines).index(aim)]
    hover = "A decline of %{x:.0%}: %{y:.0%}"
    return Chart.of(
        [
            line(declines, chances, BLUE, hover=hover, shape="spline", smoothing=0.7),
            dots([aim], [at_aim], ORANGE, hover=hover),
        ],
        x=axis("The size of the decline", *ends, tickformat=".0%", nticks=7),
        y=axis("Chance of noticing", 0, 1.03, tickformat=".0%"),
        shapes=[rule(y=wanted)],
        labels=[label("Your goal", 0, wanted, within=ends)],
        alt=f"The chance of noticing rises with the decline, and is {at_aim:.0%} at {aim:.0%}.",
    )
