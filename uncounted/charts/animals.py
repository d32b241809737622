"""Charts of animals that can be told apart."""

from collections.abc import Mapping, Sequence

import numpy as np

from estimators.formatting import count, span
from estimators.histories import ClosedEstimate, Fit
from uncounted.charts import totals
from uncounted.charts.labels import key
from uncounted.charts.occasion_axis import hover_names, occasion_axis
from uncounted.charts.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, faded
from uncounted.charts.template import (
    NO_HOVER,
    Chart,
    Spec,
    axis,
    band,
    bars,
    dots,
    label,
    line,
    round_up,
    rule,
    unit_ticks,
)

# The rows of the picture of captures.
MOST_ANIMALS = 100
# With more tiles than these, gaps between them would hide them.
_MOST_SPACED_OCCASIONS = 40
_MOST_SPACED_ANIMALS = 70
# A curve of more points than this has no markers.
_MOST_MARKERS = 25
# The axis of models stops at this multiple of the upper limit to quote.
_FURTHEST_MULTIPLE = 1.5


def who_when(grouped: Sequence[tuple[str, int]], names: Sequence[str] = ()) -> Chart:
    """A row of captures for each animal, or for evenly spaced ones.

    `grouped` has each history in order of first capture, with the number of animals that share it.
    """
    animals_so_far = np.cumsum([abs(animals) if "1" in row else 0 for row, animals in grouped])
    total = animals_so_far[-1]
    animals = np.unique(np.linspace(1, total, MOST_ANIMALS).round())
    groups = np.searchsorted(animals_so_far, animals)
    seen = np.array([list(map(int, grouped[group][0])) for group in groups])
    occasions = seen.shape[1]
    step = max((total - 1) / max(len(animals) - 1, 1), 1)
    tiles = {
        "type": "heatmap",
        # 0 for not caught, 1 for a first capture and 2 for a recapture.
        "z": np.minimum(seen * seen.cumsum(axis=1), 2).astype(np.float32),
        "colorscale": [[0, faded(GREY, 0.12)], [0.5, BLUE], [1, ORANGE]],
        "hovertemplate": "Animal %{y:,.0f}, occasion %{x}<extra></extra>",
    }
    if names:
        tiles["text"] = [hover_names(occasions, names)] * len(animals)
        tiles["hovertemplate"] = "Animal %{y:,.0f}, %{text}<extra></extra>"
    grid = {"x0": 1, "y0": 1, "dy": float(step), "zmin": 0, "zmax": 2, "showscale": False}
    gaps = {
        "xgap": 2 if occasions <= _MOST_SPACED_OCCASIONS else 0,
        "ygap": 1 if len(animals) <= _MOST_SPACED_ANIMALS else 0,
    }
    return Chart.of(
        [tiles | grid | gaps],
        x=occasion_axis(occasions, names),
        y=axis("Animal", total + step / 2, 1 - step / 2, showgrid=False, tickformat=",d"),
        labels=[key(("■ First capture", BLUE), ("■ Recapture", ORANGE))],
        alt=f"The captures of {count(total)} animals over {occasions} occasions.",
    )


def times_caught(fit: Fit) -> Chart:
    """How many were caught once, twice and so on, beside both models. It needs a recapture."""
    seen = fit.frequencies
    varied = fit.expected()
    equal = fit.expected(alike=True)
    times = np.arange(len(varied))
    top = round_up(1.22 * max(varied.max(), equal.max(), seen.max()))
    never = bars([0], varied[:1], faded(BLUE, 0.2), hover="Never seen: about %{y:,.0f}")
    never["marker"]["line"] = {"color": BLUE, "width": 2}
    mode = {"mode": "lines+markers" if len(times) <= _MOST_MARKERS else "lines"}
    traces = [
        never,
        bars(times[1:], seen, faded(BLUE, 0.7), hover="%{y:,} were caught %{x} times"),
        line(times, equal, PURPLE, hover="If alike: %{y:,.1f}", dash="dot", width=2) | mode,
        line(times, varied, ORANGE, hover="If they differ: %{y:,.1f}", width=2) | mode,
    ]
    # Above everything, with a line down to its bar.
    name = label(f"<b>Never seen: {count(varied[0])}</b>", 0, varied[0], within=(0, 1))
    name |= {"showarrow": True, "arrowcolor": GREY, "arrowwidth": 1, "standoff": 5}
    name |= {"ax": -8, "ayref": "y", "ay": 0.88 * top}
    return Chart.of(
        traces,
        x=axis("Times caught", -0.6, len(seen) + 0.6, **unit_ticks(len(seen))),
        y=axis("Animals", 0, top),
        labels=[name, key(("▮ Seen", BLUE), ("━ If they differ", ORANGE), ("┅ If alike", PURPLE))],
        barmode="overlay",
        alt=f"{count(seen[0])} were caught just once. That suggests {count(varied[0])} never seen "
        f"if animals differ, and {count(equal[0])} if they are alike.",
    )


def models(estimates: Mapping[str, ClosedEstimate], truth: float | None) -> Chart:
    """A row for each model's own interval, over a band for the first one's, which is quoted."""
    quoted = next(iter(estimates.values()))
    shown = {
        name: (estimate.value, *estimate.own_interval)
        for name, estimate in estimates.items()
        if estimate.own_interval
    }
    _, lows, highs = zip(*shown.values(), strict=True)
    highest = min(max(*highs, quoted.high), _FURTHEST_MULTIPLE * quoted.high)
    ends = totals.window(min(*lows, quoted.low), quoted.value or quoted.low, highest, padding=0.05)
    traces = []
    labels = []
    for row, (name, (value, low, high)) in enumerate(shown.items()):
        traces += _interval_traces(row, value, low, high, end=ends[1])
        labels.append(label(name, ends[0], row, within=ends, yshift=4))
    shapes = [band(quoted.low, min(quoted.high, ends[1]))]
    legend = [("▮ The interval to quote", GREY)]
    if truth:
        shapes.append(rule(x=truth, colour=GREEN))
        legend.append((f"╎ Truth: {count(truth)}", GREEN))
    return Chart.of(
        traces,
        x=axis("Total", *ends, **totals.ticks(ends)),
        y=axis("", len(shown) - 0.6, -0.8, showticklabels=False, showgrid=False, fixedrange=True),
        labels=[*labels, key(*legend)],
        shapes=shapes,
        alt="; ".join(f"{name}: {span(low, high)}" for name, (_, low, high) in shown.items()),
    )


def _interval_traces(
    row: int, value: float | None, low: float, high: float, *, end: float
) -> list[Spec]:
    """One model's line and dot, with a triangle if it runs past `end`. The first row stands out."""
    colour = ORANGE if row == 0 else BLUE
    hover = f"{'No estimate' if value is None else count(value)} ({span(low, high)})"
    left, right = min(low, end), min(high, end)
    traces = [line([left, right], [row, row], colour, hover="", width=3) | NO_HOVER]
    if value is not None and value <= end:
        traces.append(dots([value], [row], colour, hover=hover))
    if high > end:
        traces.append(dots([right], [row], colour, hover=hover, symbol="triangle-right"))
    return traces
