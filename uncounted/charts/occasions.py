"""Charts of repeated samples, occasion by occasion."""

import numpy as np

from estimators import Estimate
from estimators.formatting import count, span
from estimators.repeated import Fit
from uncounted.charts.labels import key
from uncounted.charts.template import (
    BLUE,
    GREY,
    ORANGE,
    Chart,
    Spec,
    axis,
    faded,
    figure,
    line,
    round_up,
)


def narrowing(fit: Fit, best: Estimate) -> Chart:
    steps = fit.so_far(best.level) | {len(fit.caught): best}
    x, found = np.array(list(steps)), list(steps.values())
    top = round_up(
        min(1.1 * max(each.high for each in found), 3 * max(best.value or 0, best.low, 1))
    )
    low, high = np.array([(each.low, min(each.high, top)) for each in found], dtype=float).T
    value = np.array(
        [np.nan if each.value is None or each.value > top else each.value for each in found],
        dtype=float,
    )
    words = [
        f"{'No estimate' if each.value is None else count(each.value)} "
        f"({span(each.low, each.high)})"
        for each in found
    ]
    bars = {
        "type": "bar",
        "x": x,
        "base": low,
        "y": np.maximum(high - low, top / 200),
        "width": 0.35 * max((x[-1] - x[0]) / max(len(x) - 1, 1), 1),
    }
    open_ended = np.array([each.high > top for each in found])
    traces = [
        bars
        | {
            "marker": {"color": faded(BLUE, 0.45)},
            "hovertext": words,
            "hovertemplate": "After %{x}: %{hovertext}<extra></extra>",
        },
        line(x, value, ORANGE, hover="", width=1.5)
        | {
            "mode": "lines+markers",
            "marker": {"size": 8},
            "hoverinfo": "skip",
            "hovertemplate": None,
        },
        line(x[open_ended], high[open_ended] * 0.985, BLUE, hover="Runs off the chart")
        | {"mode": "markers", "marker": {"symbol": "triangle-up", "size": 11}},
    ]
    return Chart(
        figure(
            traces,
            x=_occasion_axis("After occasion", x[0], x[-1]),
            y=axis("Total", 0, top),
            labels=[key(("● Estimate", ORANGE), ("▮ Interval", BLUE))],
        ),
        f"After occasion {x[0]}: {words[0]}. After occasion {x[-1]}: {words[-1]}.",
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
    bars = {
        "array": up,
        "arrayminus": down,
        "color": faded(GREY, 0.7 if len(used) < 40 else 0.15),
        "thickness": 1.5,
        "width": 0,
    }
    traces = [
        line(x, expected, ORANGE, hover="Expected: %{y:.1%}") | {"error_y": bars},
        line(x, seen, BLUE, hover="Occasion %{customdata}: %{y:.1%}")
        | {
            "mode": "markers",
            "customdata": used + 1,
            "marker": {"size": 9 if len(used) < 40 else 4},
            "cliponaxis": False,
        },
    ]
    return Chart(
        figure(
            traces,
            x=across,
            y=axis(
                "Share of the catch with a tag",
                0,
                min(round_up(max(seen.max(), (expected + up).max(), 1e-12)), 1),
                tickformat=".2~p",
            ),
            labels=[key(("● Seen", BLUE), ("━ Expected", ORANGE))],
        ),
        f"The share with a tag ends at {seen[-1]:.0%} with {count(tags[-1])} tags at large, where "
        f"{expected[-1]:.0%} is expected.",
    )
