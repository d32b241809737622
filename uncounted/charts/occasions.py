"""Charts of repeated samples, occasion by occasion."""

import numpy as np

from estimators import Estimate, Estimates
from estimators.formatting import count, span
from estimators.repeated import Fit
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREY, ORANGE, faded
from uncounted.charts.template import (
    NO_HOVER,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    line,
    round_up,
    unit_ticks,
)

# The axis of totals stops at this multiple of the last estimate, as early intervals can be vast.
_FURTHEST_MULTIPLE = 3
_MOST_TICKED_OCCASIONS = 15
# From this many occasions up, marks are drawn small and faint.
_CROWDED = 40


def narrowing(fit: Fit, best: Estimate) -> Chart:
    """The estimate and its interval after each occasion, ending with `best`."""
    steps = fit.so_far(best.level) | {len(fit.caught): best}
    x = np.array(list(steps))
    figures = Estimates.of(steps.values())
    furthest = _FURTHEST_MULTIPLE * max(best.value or 0, best.low, 1)
    top = round_up(min(1.1 * figures.high.max(), furthest))
    low = figures.low
    high = np.minimum(figures.high, top)
    value = np.where(figures.value > top, np.nan, figures.value)
    words = [
        f"{'No estimate' if estimate.value is None else count(estimate.value)} "
        f"({span(estimate.low, estimate.high)})"
        for estimate in steps.values()
    ]
    width = 0.35 * max((x[-1] - x[0]) / max(len(x) - 1, 1), 1)
    # Even an interval of one total gets a sliver.
    heights = np.maximum(high - low, top / 200)
    hover = "After %{x}: %{hovertext}"
    cut = figures.high > top
    traces = [
        bars(x, heights, faded(BLUE, 0.45), hover=hover, base=low, width=width, hovertext=words),
        line(x, value, ORANGE, hover="", width=1.5)
        | {"mode": "lines+markers", "marker": {"size": 8}, **NO_HOVER},
        dots(x[cut], high[cut] * 0.985, BLUE, hover="Runs off the chart", symbol="triangle-up"),
    ]
    return Chart.of(
        traces,
        x=_occasion_axis("After occasion", x[0], x[-1]),
        y=axis("Total", 0, top),
        labels=[key(("● Estimate", ORANGE), ("▮ Interval", BLUE))],
        alt=f"After occasion {x[0]}: {words[0]}. After occasion {x[-1]}: {words[-1]}.",
    )


def _occasion_axis(title: str, first: float, last: float) -> Spec:
    padding = max(0.6, last / 20)
    ticks = unit_ticks(last, _MOST_TICKED_OCCASIONS)
    return axis(title, first - padding, last + padding, **ticks, tickangle=0)


def share_tagged(fit: Fit, *, in_order: bool) -> Chart:
    """The share of each catch that had a tag, beside the share expected and its 95% margin."""
    used = np.flatnonzero(fit.caught)
    if in_order:
        # The tags at large may never change, so the occasions are drawn in their order.
        x = used + 1.0
        x_axis = _occasion_axis("Occasion", x[0], x[-1])
    else:
        used = used[np.argsort(fit.at_large[used], kind="stable")]
        x = fit.at_large[used]
        x_axis = axis("Tagged animals at large", 0, round_up(max(1.03 * x.max(), 5)), nticks=6)
    tags = fit.at_large[used]
    seen, expected, margin = (shares[used] for shares in fit.shares())
    up = np.minimum(margin, 1 - expected)
    down = np.minimum(margin, expected)
    is_crowded = len(used) >= _CROWDED
    colour = faded(GREY, 0.15 if is_crowded else 0.7)
    size = 4 if is_crowded else 9
    error_bars = {"array": up, "arrayminus": down, "color": colour, "thickness": 1.5, "width": 0}
    traces = [
        line(x, expected, ORANGE, hover="Expected: %{y:.1%}") | {"error_y": error_bars},
        dots(x, seen, BLUE, hover="Occasion %{customdata}: %{y:.1%}", size=size)
        | {"customdata": used + 1},
    ]
    top = min(round_up(max(seen.max(), (expected + up).max(), 1e-12)), 1)
    return Chart.of(
        traces,
        x=x_axis,
        y=axis("Share of the catch with a tag", 0, top, tickformat=".2~p"),
        labels=[key(("● Seen", BLUE), ("━ Expected", ORANGE))],
        alt=f"The share with a tag ends at {seen[-1]:.0%} with {count(tags[-1])} tags at large, "
        f"where {expected[-1]:.0%} is expected.",
    )
