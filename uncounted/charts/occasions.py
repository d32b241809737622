"""Charts of repeated samples, occasion by occasion."""

import numpy as np

from estimators import Estimate, Estimates
from estimators.formatting import count, span
from estimators.repeated import Fit
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREY, ORANGE, faded
from uncounted.charts.template import NO_HOVER, Chart, Spec, axis, bars, dots, line, round_up


def narrowing(fit: Fit, best: Estimate) -> Chart:
    steps = fit.so_far(best.level) | {len(fit.caught): best}
    x, found = np.array(list(steps)), list(steps.values())
    top = round_up(
        min(1.1 * max(each.high for each in found), 3 * max(best.value or 0, best.low, 1))
    )
    low, high = np.array([(each.low, min(each.high, top)) for each in found], dtype=float).T
    value = Estimates.of(found).value
    value[value > top] = np.nan
    words = [
        f"{'No estimate' if each.value is None else count(each.value)} "
        f"({span(each.low, each.high)})"
        for each in found
    ]
    width = 0.35 * max((x[-1] - x[0]) / max(len(x) - 1, 1), 1)
    heights, hover = np.maximum(high - low, top / 200), "After %{x}: %{hovertext}"
    off = np.array([each.high > top for each in found])
    traces = [
        bars(x, heights, faded(BLUE, 0.45), hover=hover, base=low, width=width, hovertext=words),
        line(x, value, ORANGE, hover="", width=1.5)
        | {"mode": "lines+markers", "marker": {"size": 8}, **NO_HOVER},
        dots(x[off], high[off] * 0.985, BLUE, hover="Runs off the chart", symbol="triangle-up"),
    ]
    return Chart.of(
        traces,
        x=_occasion_axis("After occasion", x[0], x[-1]),
        y=axis("Total", 0, top),
        labels=[key(("● Estimate", ORANGE), ("▮ Interval", BLUE))],
        alt=f"After occasion {x[0]}: {words[0]}. After occasion {x[-1]}: {words[-1]}.",
    )


def _occasion_axis(title: str, first: float, last: float) -> Spec:
    room = max(0.6, last / 20)
    ticks = {"dtick": 1} if last <= 15 else {}
    return axis(title, first - room, last + room, **ticks, tickangle=0)


def share_tagged(fit: Fit, *, in_order: bool) -> Chart:
    used = np.flatnonzero(fit.caught)
    if in_order:
        # The tags at large may never change, so the occasions are drawn in their order.
        x = used + 1.0
        across = _occasion_axis("Occasion", x[0], x[-1])
    else:
        used = used[np.argsort(fit.at_large[used], kind="stable")]
        x = fit.at_large[used]
        across = axis("Tagged animals at large", 0, round_up(max(1.03 * x.max(), 5)), nticks=6)
    tags = fit.at_large[used]
    seen, expected, luck = (each[used] for each in fit.shares())
    up, down = np.minimum(luck, 1 - expected), np.minimum(luck, expected)
    colour, size = (faded(GREY, 0.7), 9) if len(used) < 40 else (faded(GREY, 0.15), 4)
    reach = {"array": up, "arrayminus": down, "color": colour, "thickness": 1.5, "width": 0}
    traces = [
        line(x, expected, ORANGE, hover="Expected: %{y:.1%}") | {"error_y": reach},
        dots(x, seen, BLUE, hover="Occasion %{customdata}: %{y:.1%}", size=size)
        | {"customdata": used + 1},
    ]
    top = min(round_up(max(seen.max(), (expected + up).max(), 1e-12)), 1)
    return Chart.of(
        traces,
        x=across,
        y=axis("Share of the catch with a tag", 0, top, tickformat=".2~p"),
        labels=[key(("● Seen", BLUE), ("━ Expected", ORANGE))],
        alt=f"The share with a tag ends at {seen[-1]:.0%} with {count(tags[-1])} tags at large, "
        f"where {expected[-1]:.0%} is expected.",
    )
