"""Charts of animals that can be told apart."""

from collections.abc import Mapping, Sequence

import numpy as np

from estimators.formatting import count, span
from estimators.histories import ClosedEstimate, Fit
from uncounted.charts import totals
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, faded
from uncounted.charts.template import NO_HOVER, Chart, axis, bars, dots, label, line, round_up, rule

MOST_ANIMALS = 100


def who_when(grouped: Sequence[tuple[str, int]]) -> Chart:
    """A row for each animal in order of first capture, or for evenly spaced ones."""
    ends = np.cumsum([abs(alike) * ("1" in row) for row, alike in grouped])
    animals = np.unique(np.linspace(1, ends[-1], MOST_ANIMALS).round())
    seen = np.array([list(map(int, grouped[at][0])) for at in np.searchsorted(ends, animals)])
    occasions, step = seen.shape[1], max((ends[-1] - 1) / max(len(animals) - 1, 1), 1)
    tiles = {
        "type": "heatmap",
        "z": np.minimum(seen * seen.cumsum(axis=1), 2).astype(np.float32),
        "colorscale": [[0, faded(GREY, 0.12)], [0.5, BLUE], [1, ORANGE]],
        "hovertemplate": "Animal %{y:,.0f}, occasion %{x}<extra></extra>",
    }
    grid = {"x0": 1, "y0": 1, "dy": float(step), "zmin": 0, "zmax": 2, "showscale": False}
    gaps = {"xgap": 2 * (occasions <= 40), "ygap": int(len(animals) <= 70)}
    ticks = {"dtick": 1} if occasions <= 12 else {}
    return Chart.of(
        [tiles | grid | gaps],
        x=axis("Occasion", 0.5, occasions + 0.5, showgrid=False, **ticks),
        y=axis("Animal", ends[-1] + step / 2, 1 - step / 2, showgrid=False, tickformat=",d"),
        labels=[key(("■ First capture", BLUE), ("■ Recapture", ORANGE))],
        alt=f"The captures of {count(ends[-1])} animals over {occasions} occasions.",
    )


def times_caught(fit: Fit) -> Chart:
    """Given a recapture."""
    varied, alike, seen = fit.expected(), fit.expected(alike=True), fit.frequencies
    times = np.arange(len(varied))
    ends, top = (-0.6, len(seen) + 0.6), round_up(1.22 * max(varied.max(), alike.max(), seen.max()))
    never = bars([0], varied[:1], faded(BLUE, 0.2), hover="Never seen: about %{y:,.0f}")
    never["marker"]["line"] = {"color": BLUE, "width": 2}
    mode = {"mode": "lines+markers" if len(times) <= 25 else "lines"}
    traces = [
        never,
        bars(times[1:], seen, faded(BLUE, 0.7), hover="%{y:,} were caught %{x} times"),
        line(times, alike, PURPLE, hover="If alike: %{y:,.1f}", dash="dot", width=2) | mode,
        line(times, varied, ORANGE, hover="If they differ: %{y:,.1f}", width=2) | mode,
    ]
    # Above everything, with a line down to its bar.
    name = label(f"<b>Never seen: {count(varied[0])}</b>", 0, varied[0], within=(0, 1))
    name |= {"showarrow": True, "arrowcolor": GREY, "arrowwidth": 1, "standoff": 5}
    name |= {"ax": -8, "ayref": "y", "ay": 0.88 * top}
    return Chart.of(
        traces,
        x=axis("Times caught", *ends, **({"dtick": 1} if len(seen) <= 12 else {})),
        y=axis("Animals", 0, top),
        labels=[name, key(("▮ Seen", BLUE), ("━ If they differ", ORANGE), ("┅ If alike", PURPLE))],
        barmode="overlay",
        alt=f"{count(seen[0])} were caught just once. That suggests {count(varied[0])} never seen "
        f"if animals differ, and {count(alike[0])} if they are alike.",
    )


def models(found: Mapping[str, ClosedEstimate], truth: float | None) -> Chart:
    """Each model's own interval, over a band that is the dependable one."""
    first = next(iter(found.values()))
    shown = {
        name: (each.value, *each.own_interval) for name, each in found.items() if each.own_interval
    }
    _, lows, highs = zip(*shown.values(), strict=True)
    reach = min(max(*highs, first.high), 1.5 * first.high)
    ends = totals.window(min(*lows, first.low), first.value or first.low, reach, room=0.05)
    traces, labels = [], []
    for row, (name, (value, low, high)) in enumerate(shown.items()):
        words = f"{'No estimate' if value is None else count(value)} ({span(low, high)})"
        left, right = min(low, ends[1]), min(high, ends[1])
        colour = BLUE if row else ORANGE
        traces.append(line([left, right], [row, row], colour, hover="", width=3) | NO_HOVER)
        if value is not None and value <= ends[1]:
            traces.append(dots([value], [row], colour, hover=words))
        if high > ends[1]:
            traces.append(dots([right], [row], colour, hover=words, symbol="triangle-right"))
        labels.append(label(name, ends[0], row, within=ends, yshift=4))
    band = {"type": "rect", "x0": float(first.low), "x1": float(min(first.high, ends[1]))}
    shapes = [band | {"yref": "paper", "y0": 0, "y1": 1, "fillcolor": faded(GREY, 0.18)}]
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
