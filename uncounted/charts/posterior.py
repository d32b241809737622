"""Posterior bars, with the prior and the credible interval."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators import Posterior
from estimators.formatting import count, percent, span
from uncounted.charts import template, totals
from uncounted.charts.arrays import Floats
from uncounted.charts.palette import GREEN, GREY, PURPLE, faded
from uncounted.charts.template import NO_HOVER, Chart, Spec, axis, label, line, rule

# The axis makes space for a prior of up to this multiple of the tallest bar.
_TALLEST_PRIOR = 2
# A flat prior is drawn at the tallest bar's height divided by this.
_FLAT_PRIOR_RATIO = 6
# As a share of the plot's height: under the interval's bracket.
_MARK_HEIGHT = 0.78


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
    edges = np.column_stack([bars.start, bars.start + (bars.width - 1.0)])
    hover = f"Total {covers}<br>Probability: %{{y:.3~p}}"
    traces = []
    for shown, colour in ((inside, GREEN), (~inside, faded(GREY, 0.55))):
        y = bars.probability[shown]
        drawn = template.bars(x[shown], y.astype(np.float32), colour, hover=hover)
        traces.append(drawn | {"width": float(bars.width) * 0.86, "customdata": edges[shown]})
    shapes, labels = totals.bracket(f"{percent(level)} credible", low, high, ends, GREEN)
    highest = top
    if with_prior:
        # A flat prior with no cap has a shape but no height, so it is drawn at a token one.
        prior = np.full_like(x, top / _FLAT_PRIOR_RATIO) if bars.prior is None else bars.prior
        traces.append(line(x, prior.astype(np.float32), PURPLE, hover="", dash="dot") | NO_HOVER)
        highest = max(top, min(float(prior.max()), _TALLEST_PRIOR * top))
        name = "<b>Flat prior</b>" if bars.prior is None else "<b>Prior</b>"
        spot = len(x) - 2 if bars.prior is None else _clearest(prior, bars.probability, highest)
        height = min(prior[spot], highest)
        labels.append(label(name, x[spot], height, within=ends, font={"color": PURPLE}, yshift=2))
    mark_shapes, mark_labels = _marks(marks or {}, ends)

    title = "Total" if bars.width == 1 else f"Total, in steps of {count(bars.width)}"
    return Chart.of(
        traces,
        x=axis(title, *ends, **totals.ticks(ends)),
        y=totals.probability_axis("Probability (posterior)", highest),
        labels=labels + mark_labels,
        shapes=shapes + mark_shapes,
        barmode="overlay",
        hovermode="x",
        alt=f"The posterior is highest at a total of {count(posterior.mode or low)}. "
        f"{percent(level)} credible interval: {span(low, high)}.",
    )


def _marks(marks: Mapping[str, float], ends: tuple[float, float]) -> tuple[list[Spec], list[Spec]]:
    """The rules and labels for the first two of these totals that are in view."""
    in_view = sorted((total, text) for text, total in marks.items() if ends[0] <= total <= ends[1])
    facing_away = ({"xanchor": "right", "xshift": -4}, {"xanchor": "left", "xshift": 4})
    shapes = []
    labels = []
    for (total, text), facing in zip(in_view, facing_away, strict=False):
        shapes.append(rule(x=total) | {"y1": _MARK_HEIGHT})
        name = label(text, total, _MARK_HEIGHT, within=ends, yref="paper")
        labels.append(name | facing if len(in_view) > 1 else name)
    return shapes, labels


def _clearest(prior: Floats, bars: Floats, highest: float) -> int:
    """The index of the bar where the prior is furthest above the nearby bars, for its label."""
    neighbours = len(bars) // 10
    around = sliding_window_view(np.pad(bars, neighbours), 2 * neighbours + 1).max(axis=1)
    return int(np.argmax(np.where(prior <= highest, prior - around, -1)[1:-1])) + 1
