"""Charts of a removal series pass by pass, which show whether the model fits."""

import numpy as np

from estimators.formatting import number
from estimators.removal import Fit, Line, Region
from uncounted.charts.labels import Labels, key
from uncounted.charts.palette import BLUE, GREEN, ORANGE, PALETTE, faded
from uncounted.charts.plane import along, catchability_axis
from uncounted.charts.template import (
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
)

_MOST_CURVES = 8


def observed_and_expected(fit: Fit, *, height: int) -> Chart:
    passes, catches, expected = np.array(fit.passes), fit.catches, fit.expected
    few = len(passes) <= 20
    ends = (0.4, passes[-1] + 0.6)
    traces: list[Spec] = [
        bars(passes, catches, faded(BLUE, 0.6), hover="Pass %{x} caught %{y:,}"),
        line(passes, expected, ORANGE, hover="Expected %{y:,.1f}")
        | {"mode": "lines+markers" if few else "lines"},
    ]
    top = round_up(1.12 * max(catches.max(), expected.max()))
    return Chart.of(
        traces,
        x=axis("Pass", *ends, **({"dtick": 1} if len(passes) <= 12 else {})),
        y=axis("Catch", 0, top),
        labels=[key(("▮ Caught", BLUE), ("● Expected", ORANGE))],
        height=height,
        hovermode="x",
        alt=f"The catch in each pass, from {number(catches[0])} to {number(catches[-1])}, "
        "beside what the model expects.",
    )


def z_against_p(fit: Fit, likelihood: Region, curve: Region) -> Chart:
    """Akamine's chart: each pass's z along curve A, and where all lie within the limits."""
    x, z = catchability_axis(fit, likelihood, curve), curve.z
    ends, p = tuple(x["range"]), along(x)
    # Curve A ends where it sinks to the number caught.
    p = p[: max(2, np.count_nonzero(fit.curve_a(p) >= fit.total))]
    scores, passes = fit.z_along_a(p), fit.passes
    shown = np.sort(np.argsort(-abs(scores).mean(axis=0))[:_MOST_CURVES]).tolist()
    reach = float(min(max(2 * z, 1.2 * abs(scores).max(axis=1).min()), 1e6))
    traces, labels = [], Labels(ends, (-reach, reach), 230)
    for order, index in enumerate(shown):
        colour, y = PALETTE[order % len(PALETTE)], scores[:, index]
        traces.append(line(p, y, colour, hover=f"Pass {passes[index]}: z = %{{y:.2f}}"))
        # From the right, where the curves have fanned out.
        spots = zip(p[::-1].tolist(), y[::-1].tolist(), strict=True)
        labels.put(f"<b>{passes[index]}</b>", spots, colour=colour)
    shapes = [rule(y=-z), rule(y=z)]
    for loop in curve.outline:
        first, last = float(loop[:, 0].min()), float(loop[:, 0].max())
        stretch = {"x0": first, "x1": last, "y0": -z, "y1": z}
        shapes.append({"type": "rect", "fillcolor": faded(GREEN, 0.15), **stretch})
    found = "At no catchability" if curve.empty else "Over the shaded catchabilities"
    return Chart.of(
        traces,
        x=x,
        y=axis("z: catch above or below expected", -reach, reach),
        labels=labels.placed,
        shapes=shapes,
        alt=f"{found} do all passes lie within {z:.2f} standard deviations of their expected "
        "catch.",
    )


def regression_plot(fit: Fit, fitted: Line, *, height: int = 300) -> Chart:
    """Leslie's plot, with the line run on to the axis; or DeLury's, on a scale of logarithms."""
    total, last = fitted.total, float(fitted.x.max())
    reaches = not fitted.logged and total is not None and total <= 8 * fit.total
    ends = (0.0, round_up(1.05 * max(last, total if reaches and total else 0, 1e-100)))
    x = np.array([0, total if reaches and total else ends[1]])
    rates, heights = fitted.y, fitted.heights(x)
    size = 9 if len(fit.passes) < 40 else 5
    points = dots(fitted.x, rates, BLUE, hover="Pass %{customdata}: %{y:.4~g}", size=size)
    traces = [line(x, heights, ORANGE, hover="Fitted line"), points | {"customdata": fit.passes}]
    labels = []
    if reaches and total:
        traces.append(marker(total, 0, "Nothing left at %{x:,.4~r}"))
        labels.append(
            label(f"<b>{number(total, 4)}</b>", total, 0, within=ends, yshift=12)
            | {"xanchor": "center"}
        )
    x_title = "Effort before the pass" if fitted.logged else "Caught before the pass"
    y_axis: Spec = {"title": {"text": "Log of catch per unit of effort"}}
    if not fitted.logged:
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
