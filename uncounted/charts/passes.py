"""Charts of a removal series pass by pass, which show whether the model fits."""

import numpy as np

from estimators.formatting import number
from estimators.removal import Fit, Line, Region
from uncounted.charts.labels import Labels, key
from uncounted.charts.palette import BLUE, GREEN, ORANGE, PALETTE, faded
from uncounted.charts.plane import catchabilities_along, catchability_axis
from uncounted.charts.template import (
    AXES_AND_MARGINS,
    HEIGHT,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    label,
    line,
    marker,
    round_up,
    rule,
    unit_ticks,
)

# Of more passes than this, only those that stray furthest get a curve of z.
_MOST_CURVES = 8
# A curve of more passes than this has no markers.
_MOST_MARKERS = 20
# From this many passes up, dots are drawn small.
_CROWDED = 40
# The axis of z stops here, however badly the passes fit.
_LARGEST_Z = 1e6
# Leslie's line runs on to the axis if it gets there within this multiple of the catch.
_FURTHEST_MULTIPLE = 8


def observed_and_expected(fit: Fit, *, height: int) -> Chart:
    """Each pass's catch as a bar, under a line of what the model expects."""
    passes = np.array(fit.passes)
    catches, expected = fit.catches, fit.expected
    few = len(passes) <= _MOST_MARKERS
    ends = (0.4, passes[-1] + 0.6)
    traces: list[Spec] = [
        bars(passes, catches, faded(BLUE, 0.6), hover="Pass %{x} caught %{y:,}"),
        line(passes, expected, ORANGE, hover="Expected %{y:,.1f}")
        | {"mode": "lines+markers" if few else "lines"},
    ]
    top = round_up(1.12 * max(catches.max(), expected.max()))
    return Chart.of(
        traces,
        x=axis("Pass", *ends, **unit_ticks(len(passes))),
        y=axis("Catch", 0, top),
        labels=[key(("▮ Caught", BLUE), ("● Expected", ORANGE))],
        height=height,
        hovermode="x",
        alt=f"The catch in each pass, from {number(catches[0])} to {number(catches[-1])}, "
        "beside what the model expects.",
    )


def z_against_p(fit: Fit, likelihood: Region, curve: Region) -> Chart:
    """Akamine's chart: each pass's z along curve A, and where all lie within the limits."""
    x = catchability_axis(fit, likelihood, curve)
    z = curve.z
    p = catchabilities_along(x)
    # Curve A ends where it sinks to the number caught.
    p = p[: max(2, np.count_nonzero(fit.curve_a(p) >= fit.total))]
    scores = fit.z_along_a(p)
    passes = fit.passes
    # `scores` has a row for each catchability and a column for each pass.
    shown = np.sort(np.argsort(-abs(scores).mean(axis=0))[:_MOST_CURVES]).tolist()
    # High enough to show every pass at the catchability that fits them best.
    top = float(min(max(2 * z, 1.2 * abs(scores).max(axis=1).min()), _LARGEST_Z))
    labels = Labels(tuple(x["range"]), (-top, top), HEIGHT - AXES_AND_MARGINS)
    traces = []
    for order, index in enumerate(shown):
        colour = PALETTE[order % len(PALETTE)]
        y = scores[:, index]
        traces.append(line(p, y, colour, hover=f"Pass {passes[index]}: z = %{{y:.2f}}"))
        # From the right, where the curves have fanned out.
        spots = zip(p[::-1].tolist(), y[::-1].tolist(), strict=True)
        labels.put(f"<b>{passes[index]}</b>", spots, colour=colour)
    shapes = [rule(y=-z), rule(y=z)]
    for loop in curve.outline:
        first, last = float(loop[:, 0].min()), float(loop[:, 0].max())
        stretch = {"x0": first, "x1": last, "y0": -z, "y1": z}
        shapes.append({"type": "rect", "fillcolor": faded(GREEN, 0.15), **stretch})
    where = "At no catchability" if curve.empty else "Over the shaded catchabilities"
    return Chart.of(
        traces,
        x=x,
        y=axis("z: catch above or below expected", -top, top),
        labels=labels.placed,
        shapes=shapes,
        alt=f"{where} do all passes lie within {z:.2f} standard deviations of their expected "
        "catch.",
    )


def regression_plot(fit: Fit, fitted: Line, *, height: int = 300) -> Chart:
    """Leslie's plot, with the line run on to the axis; or DeLury's, on a scale of logarithms."""
    total = fitted.total if fit.falls else None
    # Where the line meets the axis, if that is shown.
    intercept = 0.0
    if total and not fitted.logged and total <= _FURTHEST_MULTIPLE * fit.total:
        intercept = total
    ends = (0.0, round_up(1.05 * max(float(fitted.x.max()), intercept, 1e-100)))
    x = np.array([0, intercept or ends[1]])
    rates = fitted.y
    heights = fitted.heights(x)
    size = 9 if len(fit.passes) < _CROWDED else 5
    points = dots(fitted.x, rates, BLUE, hover="Pass %{customdata}: %{y:.4~g}", size=size)
    traces = [line(x, heights, ORANGE, hover="Fitted line"), points | {"customdata": fit.passes}]
    labels = []
    if intercept:
        traces.append(marker(intercept, 0, "Nothing left at %{x:,.4~r}"))
        name = label(f"<b>{number(intercept, 4)}</b>", intercept, 0, within=ends, yshift=12)
        labels.append(name | {"xanchor": "center"})
    if fitted.logged:
        x_title = "Effort before the pass"
        y_axis: Spec = {"title": {"text": "Log of catch per unit of effort"}}
    else:
        x_title = "Caught before the pass"
        y_axis = axis("Catch per unit of effort", 0, round_up(1.05 * max(rates.max(), heights[0])))
    return Chart.of(
        traces,
        x=axis(x_title, 0, ends[1], nticks=6),
        y=y_axis,
        labels=labels,
        height=height,
        alt="The catch rate does not fall."
        if total is None
        else f"The catch rate falls along a line that gives a total of {number(total, 4)}.",
    )
