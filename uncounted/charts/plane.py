"""The curved confidence region on the plane of catchability p and total n.

The straightened view measures each total from curve A, which runs along the region.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from estimators.formatting import count, percent, span
from estimators.removal import Fit, Region, RemovalEstimate
from uncounted.charts import totals
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import Labels, key
from uncounted.charts.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, faded
from uncounted.charts.template import AXES_AND_MARGINS, Chart, Spec, axis, line, marker, round_up

_POINTS = 120
# More bands than this would hide each other, so only those that bind are drawn.
MOST_BANDS = 6
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
# An axis of p that would start below this share of its top starts at 0...
_NEAR_ZERO = 0.2
# ...and its curves then start at its top divided by this, since they rise without end towards 0.
_NEAREST_ZERO = 300
# The axis of totals stops at this multiple of the estimate.
_FURTHEST_MULTIPLE = 4
# The impossible totals are named if they take more than this share of the axis.
_LEAST_LABELLED_SHARE = 0.06
# Keeps an axis from having no length.
_LEAST_RELATIVE_SPAN = 1e-9


@dataclass
class _Canvas:
    """A chart being drawn, in either view."""

    fit: Fit
    straightened: bool
    labels: Labels
    traces: list[Spec] = field(default_factory=list)

    def height(self, p: Floats, n: Floats) -> Floats:
        """Where each total lies on the y axis."""
        return n / self.fit.curve_a(p) - 1 if self.straightened else n

    def draw(self, name: str, p: Floats, n: Floats, colour: str, **style: object) -> None:
        shown = "%{y:+.1%} from curve A" if self.straightened else "total %{y:,.0f}"
        hover = f"{name}<br>catchability %{{x:.3g}}, {shown}"
        self.traces.append(
            line(p, self.height(p, n), colour, hover=hover, **{"width": 1.5} | style)
        )

    def fill(self, name: str, region: Region, colour: str) -> None:
        for loop in region.outline:
            self.draw(name, loop[:, 0], loop[:, 1], colour)
            self.traces[-1] |= {
                "fill": "toself",
                "fillcolor": faded(colour, 0.3),
                "hoveron": "points",
            }

    def label(
        self, text: str, p: Floats, n: Floats, colour: str | None, *, near: float, up: int
    ) -> None:
        """Label a curve as close to the catchability `near` as it fits."""
        order = np.argsort(abs(p - near))
        spots = zip(p[order].tolist(), self.height(p, n)[order].tolist(), strict=True)
        self.labels.put(f"<b>{text}</b>", spots, shifts=[(0, up)], colour=colour)


def catchability_axis(fit: Fit, *regions: Region) -> Spec:
    """An axis of p with round ends, and space around `regions`."""
    ranges = np.array([region.p_range for region in regions if region.p_range])
    low, high = float(ranges.min()), float(ranges.max())
    padding = max(0.15 * (high - low), high * _LEAST_RELATIVE_SPAN)
    if low - padding < _NEAR_ZERO * high:
        low = 0
        high = round_up(high + padding)
    else:
        step = round_up(padding / 2)
        low = math.floor((low - padding) / step) * step
        high = math.ceil((high + padding) / step) * step
    if (fit.efforts == 1).all():
        return axis(
            "Catchability (p): share caught in each pass",
            low,
            min(high, 1),
            tickformat="~p",
            nticks=6,
        )
    return axis(
        "Catchability (p) per unit of effort",
        low,
        min(high, 1 / fit.efforts.max()),
        nticks=6,
        exponentformat="power",
    )


def catchabilities_along(x: Spec) -> Floats:
    """Catchabilities across the axis `x`, closer together on the left, where curves are steep."""
    low, high = x["range"]
    return np.geomspace(max(low, high / _NEAREST_ZERO), high, _POINTS, dtype=float)


def bent_region(
    fit: Fit,
    best: RemovalEstimate,
    likelihood: Region,
    *,
    overlap: Region | None = None,
    layers: Collection[str] = (),
    straightened: bool = False,
    height: int = 380,
) -> Chart:
    """Draw the `likelihood` region, and the `layers` that are switched on.

    `overlap` is the region of the bands, which the layers "bands" and "overlap" need. If
    `straightened`, totals are measured from curve A, which straightens the sliver and widens it.
    """
    assert likelihood.n_range
    regions = [likelihood] if overlap is None or overlap.empty else [likelihood, overlap]
    x = catchability_axis(fit, *regions)
    if straightened:
        y = _straightened_axis(fit, regions, wide="bands" in layers)
    else:
        y = _total_axis(best, regions)
    labels = Labels(tuple(x["range"]), tuple(y["range"]), height - AXES_AND_MARGINS)
    canvas = _Canvas(fit, straightened=straightened, labels=labels)
    p = catchabilities_along(x)

    is_plain = not layers and not straightened
    if is_plain:
        for loop in likelihood.outline:
            labels.keep_off(loop[:, 0], loop[:, 1])
    # Labels that come first get the best places.
    best_marks = _mark_the_best(canvas, best)
    _label_the_ends(canvas, likelihood, plain=is_plain)
    shapes = [] if straightened else _impossible(labels, best.certain)
    if overlap is not None and "bands" in layers:
        _draw_bands(canvas, p, overlap)
    canvas.fill(f"{percent(likelihood.level)} likelihood region", likelihood, BLUE)
    if overlap is not None and "overlap" in layers and not overlap.empty:
        canvas.fill("Inside every band", overlap, GREEN)
        labels.placed.append(key(("■ Likelihood region", BLUE), ("■ Bands overlap", GREEN)))
    if "curves" in layers:
        _draw_curves(canvas, p)
    return Chart.of(
        [*canvas.traces, *best_marks],
        x=x,
        y=y,
        labels=labels.placed,
        shapes=shapes,
        height=height,
        alt=f"The {percent(likelihood.level)} region is a thin curved sliver, in which the "
        f"total rises as the catchability falls. Its totals: {span(*likelihood.n_range)}.",
    )


def _total_axis(best: RemovalEstimate, regions: list[Region]) -> Spec:
    ranges = np.array([region.n_range for region in regions])
    low, high = float(ranges.min()), float(ranges.max())
    furthest = _FURTHEST_MULTIPLE * max(best.value or 0, low)
    ends = totals.window(low, best.value or low, min(high, furthest), padding=0.15)
    return axis("Total at the start (n)", *ends, **totals.ticks(ends) | {"nticks": 7})


def _straightened_axis(fit: Fit, regions: list[Region], *, wide: bool) -> Spec:
    loops = np.concatenate([loop for region in regions for loop in region.outline])
    widest = float(abs(loops[:, 1] / fit.curve_a(loops[:, 0]) - 1).max())
    top = round_up(max(widest, _LEAST_RELATIVE_SPAN) * (1.9 if wide else 1.3))
    return axis("Total, above or below curve A", max(-top, -1), top, tickformat="+~p", nticks=7)


def _impossible(labels: Labels, caught: float) -> list[Spec]:
    """Label the totals below the number caught, and return their shading, if any is in view."""
    bottom, top = labels.y
    if caught <= bottom:
        return []
    if caught - bottom > _LEAST_LABELLED_SHARE * (top - bottom):
        labels.put(
            f"Impossible: you caught {count(caught)}",
            [(labels.x[0], (bottom + caught) / 2)],
            shifts=[(4, 0)],
        )
    edges = {"x0": 0, "x1": 1, "xref": "paper", "y0": bottom, "y1": float(caught)}
    return [{"type": "rect", "fillcolor": faded(GREY, 0.2)} | edges]


def _draw_curves(canvas: _Canvas, p: Floats) -> None:
    for name, n, colour, dash, up in (
        ("A", canvas.fit.curve_a(p), ORANGE, "solid", -9),
        ("B", canvas.fit.curve_b(p), PURPLE, "dash", 9),
    ):
        canvas.draw(f"Curve {name}", p, n, colour, dash=dash)
        canvas.label(name, p, n, colour, near=p[-1], up=up)


def _draw_bands(canvas: _Canvas, p: Floats, overlap: Region) -> None:
    """Draw each pass's band, numbered where it bounds the overlap of all, or comes nearest to."""
    # Each has a row for each catchability and a column for each pass.
    lows, highs = overlap.bands(p)
    passes = canvas.fit.passes
    # At each p, the pass that sets the overlap's lower edge, and the one that sets its upper.
    binding = np.array([lows.argmax(axis=1), highs.argmin(axis=1)])
    times_binding = np.bincount(binding.ravel(), minlength=len(passes))
    shown = np.argsort(-times_binding, kind="stable")[:MOST_BANDS].tolist()
    if len(passes) > MOST_BANDS:
        shown = [index for index in shown if times_binding[index]]
    for index, dash in zip(shown, _DASHES, strict=False):
        name = f"Edge of the band of pass {passes[index]}"
        for edges, binding_pass, up in zip((lows, highs), binding, (-8, 8), strict=True):
            edge = edges[:, index]
            canvas.draw(name, p, edge, GREY, width=1.2, dash=dash)
            if index in binding_pass:
                near = p[binding_pass == index].mean()
            else:
                distance = abs(edge - edges[np.arange(len(p)), binding_pass]) * p
                near = p[distance.argmin()]
            canvas.label(str(passes[index]), p, edge, None, near=near, up=up)


def _mark_the_best(canvas: _Canvas, best: RemovalEstimate) -> list[Spec]:
    """Label the best fit, if there is one, and return its dot, to be drawn over all the rest."""
    if best.value is None or best.catchability is None:
        return []
    x = best.catchability
    y = float(canvas.height(np.array(x), np.array(best.value)))
    if canvas.straightened:
        shifts = [(0, 18), (8, 18), (-8, 18)]
    else:
        shifts = [(16, 42), (20, 65), (0, 80), (-8, 60), (0, 110), (-30, 0), (0, -30)]
    text = f"Best fit: {count(best.value)}"
    canvas.labels.put(f"<b>{text}</b>", [(x, y)], shifts=shifts, pointer=not canvas.straightened)
    return [marker(x, y, f"{text}, at catchability %{{x:.3g}}")]


def _label_the_ends(canvas: _Canvas, region: Region, *, plain: bool) -> None:
    """Say where the region leaves the chart and, for a first-time reader, what its ends mean."""
    assert region.n_range
    labels = canvas.labels
    _, largest = region.n_range
    if canvas.straightened:
        if math.isinf(largest):
            labels.put("<b>◀ no upper limit</b>", [(labels.x[0], 0)], shifts=[(4, -12)])
        return
    _, top = labels.y
    lines = []
    if largest > top:
        limit = "no upper limit" if math.isinf(largest) else f"up to {count(largest)}"
        lines.append(f"<b>▲ {limit}</b>")
    if plain:
        lines.append("Many, hard to catch")
    loop = region.outline[0]
    if lines:
        upper_edge = loop[len(loop) // 2 : -1]
        downwards = upper_edge[np.argsort(-upper_edge[:, 1])].tolist()
        spots = [(p, n) for p, n in downwards if n <= top]
        labels.put("<br>".join(lines), spots, shifts=[(12, 10), (16, -10), (0, 14)])
    if plain:
        p, n = loop[loop[:, 0].argmax()]
        shifts = [(6, 10), (0, 30), (0, 50), (-1, 34), (-1, -22)]
        labels.put("Few, easy<br>to catch", [(p, n)], shifts=shifts)
