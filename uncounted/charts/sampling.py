"""Exact sampling distributions, laid over one another."""

from collections.abc import Mapping

import numpy as np

from estimators.formatting import count
from estimators.recapture import SamplingDistribution
from uncounted.charts import totals
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import key
from uncounted.charts.palette import PALETTE
from uncounted.charts.template import Chart, Spec, axis, label, line, round_up, rule

_DASHES = ("solid", "dash", "dot", "dashdot")
_SYMBOLS = {"circle": "●", "square": "■", "diamond": "◆", "triangle-up": "▲"}


def distributions(found: Mapping[str, SamplingDistribution], truth: int) -> Chart:
    reach = 3.5 * _typical_error(found, truth) * truth
    ends = totals.window(max(truth - 0.75 * reach, 0), truth, truth + reach, room=0)
    traces, top = [], 1e-12
    for index, (name, each) in enumerate(found.items()):
        x, y = _per_animal(each, *ends)
        hover = f"{name}<br>Estimate %{{x:,.0f}}: %{{y:.2~p}}"
        traces.append(_curve(index, x, y, hover, every=1 if len(x) < 40 else 10))
        top = max(top, 1.2 * float(y.max(initial=0)))
    return Chart.of(
        traces,
        x=axis("Estimate", *ends, **totals.ticks(ends)),
        y=axis("Chance of each estimate", 0, round_up(top), tickformat=".2~p", nticks=5),
        labels=[
            _key(found),
            label(f"Truth: {count(truth)}", truth, 0.92, within=ends, yref="paper"),
        ],
        shapes=[rule(x=truth) | {"y1": 0.92}],
        alt=f"The distribution of the estimate around the truth of {count(truth)}, for "
        f"{', '.join(found)}.",
    )


def _per_animal(found: SamplingDistribution, low: float, high: float) -> tuple[Floats, Floats]:
    """About 120 estimates that span `low` to `high`, each with its chance per animal."""
    # Uneven gaps from rounding, or too many to draw, are pooled with their neighbours.
    cells = np.floor(np.clip((found.values - low) / (high - low), -0.5, 1.5) * 120)
    starts = np.flatnonzero(np.diff(cells, prepend=-np.inf))
    gaps = np.gradient(found.values) if len(found.values) > 1 else np.ones(1)
    centres, chances, widths = (
        np.add.reduceat(each, starts) for each in (found.values, found.chances, gaps)
    )
    return centres / np.diff(starts, append=len(found.values)), chances / widths


def closeness(found: Mapping[str, SamplingDistribution], truth: int) -> Chart:
    shares = np.linspace(0, round_up(2 * _typical_error(found, truth)), 151, dtype=float)
    traces = []
    for index, (name, each) in enumerate(found.items()):
        hover = f"{name}<br>Within %{{x:.2~p}}: %{{y:.3~p}}"
        traces.append(_curve(index, shares, each.chance_within(shares), hover, every=25))
    return Chart.of(
        traces,
        x=axis("Off by no more than", 0, shares[-1], tickformat=".2~p", nticks=6),
        y=axis("Chance", 0, 1.04, tickformat=".0%"),
        labels=[_key(found)],
        alt=f"The chance of landing close to the truth, for {', '.join(found)}.",
    )


def _typical_error(found: Mapping[str, SamplingDistribution], truth: int) -> float:
    return min(max(*((each.rmse or 0) / truth for each in found.values()), 0.5 / truth), 0.6)


def _curve(
    index: int, x: np.typing.ArrayLike, y: np.typing.ArrayLike, hover: str, *, every: int
) -> Spec:
    sizes = np.where((np.arange(np.size(x)) + 6 * index) % every, 0, 7)
    dots = {"symbol": list(_SYMBOLS)[index], "size": sizes, "line": {"width": 0}, "opacity": 1}
    curve = line(x, y, PALETTE[index], hover=hover, width=2, dash=_DASHES[index])
    return curve | {"mode": "lines+markers", "marker": dots}


def _key(found: Mapping[str, SamplingDistribution]) -> Spec:
    entries = zip(_SYMBOLS.values(), found, PALETTE, strict=False)
    spec = key(*((f"{symbol} {name}", colour) for symbol, name, colour in entries))
    return spec | {"font": spec["font"] | {"size": 12}}
