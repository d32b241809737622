"""Posterior bars, with the prior and the credible interval."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators import Posterior
from estimators.formatting import count, percent, span
from uncounted.charts import template, totals
from uncounted.charts.arrays import Floats
from uncounted.charts.palette import GREEN, GREY, PURPLE, faded
from uncounted.charts.template import NO_HOVER, Chart, axis, label, line, rule


def posterior_bars(
    posterior: Posterior,
    level: float,
    *,
    marks: Mapping[str, float] | None = None,
    with_prior: bool = True,
) -> Chart:
    """Draw a posterior that exists. `marks` names up to two totals to rule a line at."""
    low, high = posterior.interval(level)
    ends = totals.window(low, posterior.median or low, high)
    bars = posterior.bars(*ends)
    x = bars.start + (bars.width - 1) / 2
    inside = (x >= low - bars.width / 2) & (x <= high + bars.width / 2)
    top = float(bars.probability.max())
    covers = "%{x:,.0f}" if bars.width == 1 else "%{customdata[0]:,.0f} to %{customdata[1]:,.0f}"
    edges, traces = np.column_stack([bars.start, bars.start + (bars.width - 1.0)]), []
    for shown, colour in ((inside, GREEN), (~inside, faded(GREY, 0.55))):
        y, hover = bars.probability[shown], f"Total {covers}<br>Probability: %{{y:.3~p}}"
        drawn = template.bars(x[shown], y.astype(np.float32), colour, hover=hover)
        traces.append(drawn | {"width": float(bars.width) * 0.86, "customdata": edges[shown]})
    shapes, labels = totals.bracket(f"{percent(level)} credible", low, high, ends, GREEN)
    highest = top
    if with_prior:
        # A flat prior with no cap has a shape but no height, so it is drawn at a token one.
        prior = np.full_like(x, top / 6) if bars.prior is None else bars.prior
        traces.append(line(x, prior.astype(np.float32), PURPLE, hover="", dash="dot") | NO_HOVER)
        highest = max(top, min(float(prior.max()), 2 * top))
        name = "<b>Flat prior</b>" if bars.prior is None else "<b>Prior</b>"
        spot = len(x) - 2 if bars.prior is None else _clearest(prior, bars.probability, highest)
        height = min(prior[spot], highest)
        labels.append(label(name, x[spot], height, within=ends, font={"color": PURPLE}, yshift=2))
    marked = sorted((at, text) for text, at in (marks or {}).items() if ends[0] <= at <= ends[1])
    for (at, text), away in zip(marked, ("right", "left"), strict=False):
        shapes.append(rule(x=at) | {"y1": 0.78})
        # Two labels face away from each other.
        labels.append(
            label(text, at, 0.78, within=ends, yref="paper")
            | ({"xanchor": away, "xshift": 4 if away == "left" else -4} if len(marked) > 1 else {})
        )

    title = "Total" if bars.width == 1 else f"Total, in steps of {count(bars.width)}"
    return Chart.of(
        traces,
        x=axis(title, *ends, **totals.ticks(ends)),
        y=totals.chance_axis("Probability (posterior)", highest),
        labels=labels,
        shapes=shapes,
        barmode="overlay",
        hovermode="x",
        alt=f"The posterior is highest at a total of {count(posterior.mode or low)}. "
        f"{percent(level)} credible interval: {span(low, high)}.",
    )


def _clearest(prior: Floats, bars: Floats, highest: float) -> int:
    """The bar at which the prior stands furthest clear of the bars around it."""
    reach = len(bars) // 10
    around = sliding_window_view(np.pad(bars, reach), 2 * reach + 1).max(axis=1)
    return int(np.argmax(np.where(prior <= highest, prior - around, -1)[1:-1])) + 1
