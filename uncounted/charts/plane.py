"""The bent confidence region on the plane of catchability and total."""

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
from uncounted.charts.template import Chart, Spec, axis, line, marker, round_up

_POINTS = 120
# More bands than this would hide each other, so only those that bind are drawn.
MOST_BANDS = 6
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_AXES_AND_MARGINS = 70


@dataclass
class _Canvas:
    """A chart being drawn, in either view."""

    fit: Fit
    opened: bool
    labels: Labels
    traces: list[Spec] = field(default_factory=list)

    def height(self, p: Floats, n: Floats) -> Floats:
        return n / self.fit.curve_a(p) - 1 if self.opened else n

    def draw(self, name: str, p: Floats, n: Floats, colour: str, **style: object) -> None:
        shown = "%{y:+.1%} from curve A" if self.opened else "total %{y:,.0f}"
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

    def name(
        self, text: str, p: Floats, n: Floats, colour: str | None, *, near: float, up: int
    ) -> None:
        """Label a curve as close to the catchability `near` as there is room."""
        order = np.argsort(abs(p - near))
        spots = zip(p[order].tolist(), self.height(p, n)[order].tolist(), strict=True)
        self.labels.put(f"<b>{text}</b>", spots, shifts=[(0, up)], colour=colour)


def catchability_axis(fit: Fit, *regions: Region) -> Spec:
    """An axis of p with round ends, and room around `regions`."""
    ranges = np.array([region.p_range for region in regions if region.p_range])
    low, high = float(ranges.min()), float(ranges.max())
    room = max(0.15 * (high - low), high * 1e-9)
    if low - room < 0.2 * high:
        low, high = 0, round_up(high + room)
    else:
        step = round_up(room / 2)
        low, high = math.floor((low - room) / step) * step, math.ceil((high + room) / step) * step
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


def along(x: Spec) -> Floats:
    """Catchabilities across the axis `x`, closer together on the left, where curves are steep."""
    low, high = x["range"]
    return np.geomspace(max(low, high / 300), high, _POINTS, dtype=float)


def bent_region(
    fit: Fit,
    best: RemovalEstimate,
    likelihood: Region,
    *,
    overlap: Region | None = None,
    layers: Collection[str] = (),
    opened: bool = False,
    height: int = 380,
) -> Chart:
    """Draw the `likelihood` region, and the `layers` that are switched on.

    `overlap` is the region of the bands, which the layers "bands" and "overlap" need. If `opened`,
    totals are measured from curve A, which straightens the sliver and opens it up.
    """
    assert likelihood.n_range
    regions = [likelihood] if overlap is None or overlap.empty else [likelihood, overlap]
    x = catchability_axis(fit, *regions)
    y = _opened_axis(fit, regions, wide="bands" in layers) if opened else _total_axis(best, regions)
    labels = Labels(tuple(x["range"]), tuple(y["range"]), height - _AXES_AND_MARGINS)
    canvas, p = _Canvas(fit, opened, labels), along(x)

    if not layers and not opened:
        for loop in likelihood.outline:
            labels.keep_off(loop[:, 0], loop[:, 1])
    # Labels that come first get the best places.
    _name_the_best(canvas, best)
    _name_the_ends(canvas, likelihood, plain=not layers and not opened)
    shapes = [] if opened else _impossible(labels, best.certain)
    if overlap is not None and "bands" in layers:
        _each_band(canvas, p, overlap)
    canvas.fill(f"{percent(likelihood.level)} likelihood region", likelihood, BLUE)
    if overlap is not None and "overlap" in layers and not overlap.empty:
        canvas.fill("Inside every band", overlap, GREEN)
        labels.placed.append(key(("■ Likelihood region", BLUE), ("■ Bands overlap", GREEN)))
    if "curves" in layers:
        curves = (
            ("A", fit.curve_a(p), ORANGE, "solid", -9),
            ("B", fit.curve_b(p), PURPLE, "dash", 9),
        )
        for name, n, colour, dash, up in curves:
            canvas.draw(f"Curve {name}", p, n, colour, dash=dash)
            canvas.name(name, p, n, colour, near=p[-1], up=up)
    if (spot := _best_spot(canvas, best)) and best.value is not None:
        canvas.traces.append(
            marker(*spot, f"Best fit: {count(best.value)}, at catchability %{{x:.3g}}")
        )
    return Chart.of(
        canvas.traces,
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
    ends = totals.window(
        low, best.value or low, min(high, 4 * max(best.value or 0, low)), room=0.15
    )
    return axis("Total at the start (n)", *ends, **totals.ticks(ends) | {"nticks": 7})


def _opened_axis(fit: Fit, regions: list[Region], *, wide: bool) -> Spec:
    loops = np.concatenate([loop for region in regions for loop in region.outline])
    reach = float(abs(loops[:, 1] / fit.curve_a(loops[:, 0]) - 1).max())
    reach = round_up(max(reach, 1e-9) * (1.9 if wide else 1.3))
    return axis("Total, above or below curve A", max(-reach, -1), reach, tickformat="+~p", nticks=7)


def _impossible(labels: Labels, caught: float) -> list[Spec]:
    bottom, top = labels.y
    if caught <= bottom:
        return []
    if caught - bottom > 0.06 * (top - bottom):
        labels.put(
            f"Impossible: you caught {count(caught)}",
            [(labels.x[0], (bottom + caught) / 2)],
            shifts=[(4, 0)],
        )
    edges = {"x0": 0, "x1": 1, "xref": "paper", "y0": bottom, "y1": float(caught)}
    return [{"type": "rect", "fillcolor": faded(GREY, 0.2)} | edges]


def _each_band(canvas: _Canvas, p: Floats, overlap: Region) -> None:
    """Draw the bands, each numbered where it sets the overlap's edge, if it does."""
    lows, highs = overlap.bands(p)
    passes = canvas.fit.passes
    binding = np.array([lows.argmax(axis=1), highs.argmin(axis=1)])
    binds = np.bincount(binding.ravel(), minlength=len(passes))
    shown = np.argsort(-binds, kind="stable")[:MOST_BANDS].tolist()
    if len(passes) > MOST_BANDS:
        shown = [index for index in shown if binds[index]]
    for index, dash in zip(shown, _DASHES, strict=False):
        for edges, binder, up in zip((lows, highs), binding, (-8, 8), strict=True):
            canvas.draw(
                f"Edge of the band of pass {passes[index]}",
                p,
                edges[:, index],
                GREY,
                width=1.2,
                dash=dash,
            )
            gap = abs(edges[:, index] - edges[np.arange(len(p)), binder]) * p
            near = p[binder == index].mean() if index in binder else p[gap.argmin()]
            canvas.name(str(passes[index]), p, edges[:, index], None, near=near, up=up)


def _best_spot(canvas: _Canvas, best: RemovalEstimate) -> tuple[float, float] | None:
    if best.value is None or best.catchability is None:
        return None
    return best.catchability, float(
        canvas.height(np.array(best.catchability), np.array(best.value))
    )


def _name_the_best(canvas: _Canvas, best: RemovalEstimate) -> None:
    if (spot := _best_spot(canvas, best)) and best.value is not None:
        shifts = (
            [(0, 18), (8, 18), (-8, 18)]
            if canvas.opened
            else [(16, 42), (20, 65), (0, 80), (-8, 60), (0, 110), (-30, 0), (0, -30)]
        )
        canvas.labels.put(
            f"<b>Best fit: {count(best.value)}</b>",
            [spot],
            shifts=shifts,
            pointer=not canvas.opened,
        )


def _name_the_ends(canvas: _Canvas, region: Region, *, plain: bool) -> None:
    """Say where the region leaves the chart and, for a first-time reader, what its ends mean."""
    assert region.n_range
    labels, loop, most = canvas.labels, region.outline[0], region.n_range[1]
    if canvas.opened:
        if math.isinf(most):
            labels.put("<b>◀ no upper limit</b>", [(labels.x[0], 0)], shifts=[(4, -12)])
        return
    upper = loop[len(loop) // 2 : -1]
    spots = [(p, n) for p, n in upper[np.argsort(-upper[:, 1])].tolist() if n <= labels.y[1]]
    lines = ["Many, hard to catch"] if plain else []
    if most > labels.y[1]:
        reach = "no upper limit" if math.isinf(most) else f"up to {count(most)}"
        lines.insert(0, f"<b>▲ {reach}</b>")
    if lines:
        labels.put("<br>".join(lines), spots, shifts=[(12, 10), (16, -10), (0, 14)])
    if plain:
        p, n = loop[loop[:, 0].argmax()]
        labels.put(
            "Few, easy<br>to catch",
            [(p, n)],
            shifts=[(6, 10), (0, 30), (0, 50), (-1, 34), (-1, -22)],
        )
