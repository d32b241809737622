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
_POINTS = 120
# A curve runs on past each end of the axis by this share of it. All beyond is pooled in one bin.
_OVERRUN = 0.5
# A curve with this many points or more has markers on only some.
_CROWDED = 40
# The axis reaches so many root mean square errors above the truth, and three quarters as far below.
_ERRORS_SHOWN = 3.5
# A larger relative error than this comes from a long tail, which is left off the chart.
_LARGEST_ERROR = 0.6
# Each curve's markers start so many points after the last one's, so that they do not coincide.
_MARKER_STAGGER = 6


def distributions(by_name: Mapping[str, SamplingDistribution], truth: int) -> Chart:
    """The probability of each estimate, with a curve for each of up to four distributions."""
    above = _ERRORS_SHOWN * _relative_error(by_name, truth) * truth
    ends = totals.window(max(truth - 0.75 * above, 0), truth, truth + above, padding=0)
    traces = []
    top = 1e-12
    for index, (name, distribution) in enumerate(by_name.items()):
        x, y = _density(distribution, *ends)
        hover = f"{name}<br>Estimate %{{x:,.0f}}: %{{y:.2~p}}"
        traces.append(_curve(index, x, y, hover, every=1 if len(x) < _CROWDED else 10))
        top = max(top, 1.2 * float(y.max(initial=0)))
    return Chart.of(
        traces,
        x=axis("Estimate", *ends, **totals.ticks(ends)),
        y=axis("Chance of each estimate", 0, round_up(top), tickformat=".2~p", nticks=5),
        labels=[
            _key(by_name),
            label(f"Truth: {count(truth)}", truth, 0.92, within=ends, yref="paper"),
        ],
        shapes=[rule(x=truth) | {"y1": 0.92}],
        alt=f"The distribution of the estimate around the truth of {count(truth)}, for "
        f"{', '.join(by_name)}.",
    )


def _density(distribution: SamplingDistribution, low: float, high: float) -> tuple[Floats, Floats]:
    """About `_POINTS` estimates that span `low` to `high`, and the probability density at each.

    The density is a bin's probability divided by the range of estimates that it covers.
    """
    values = distribution.values
    # Uneven gaps from rounding, or too many to draw, are pooled with their neighbours.
    positions = np.clip((values - low) / (high - low), -_OVERRUN, 1 + _OVERRUN)
    bins = np.floor(positions * _POINTS)
    starts = np.flatnonzero(np.diff(bins, prepend=-np.inf))
    gaps = np.gradient(values) if len(values) > 1 else np.ones(1)
    centres = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
    return centres, np.add.reduceat(distribution.chances, starts) / np.add.reduceat(gaps, starts)


def closeness(by_name: Mapping[str, SamplingDistribution], truth: int) -> Chart:
    """The probability of landing within each share of the truth."""
    shares = np.linspace(0, round_up(2 * _relative_error(by_name, truth)), 151, dtype=float)
    traces = []
    for index, (name, distribution) in enumerate(by_name.items()):
        hover = f"{name}<br>Within %{{x:.2~p}}: %{{y:.3~p}}"
        traces.append(_curve(index, shares, distribution.chance_within(shares), hover, every=25))
    return Chart.of(
        traces,
        x=axis("Off by no more than", 0, shares[-1], tickformat=".2~p", nticks=6),
        y=axis("Chance", 0, 1.04, tickformat=".0%"),
        labels=[_key(by_name)],
        alt=f"The chance of landing close to the truth, for {', '.join(by_name)}.",
    )


def _relative_error(by_name: Mapping[str, SamplingDistribution], truth: int) -> float:
    """The largest root mean square error, as a share of the truth, kept within drawable bounds."""
    errors = [(distribution.rmse or 0) / truth for distribution in by_name.values()]
    # At least half an animal, so that an estimate with no error still has an axis.
    return min(max(*errors, 0.5 / truth), _LARGEST_ERROR)


def _curve(
    index: int, x: np.typing.ArrayLike, y: np.typing.ArrayLike, hover: str, *, every: int
) -> Spec:
    """Curve number `index` in its own style, with a marker on one point in `every`."""
    sizes = np.where((np.arange(np.size(x)) + _MARKER_STAGGER * index) % every, 0, 7)
    dots = {"symbol": list(_SYMBOLS)[index], "size": sizes, "line": {"width": 0}, "opacity": 1}
    curve = line(x, y, PALETTE[index], hover=hover, width=2, dash=_DASHES[index])
    return curve | {"mode": "lines+markers", "marker": dots}


def _key(by_name: Mapping[str, SamplingDistribution]) -> Spec:
    entries = zip(_SYMBOLS.values(), by_name, PALETTE, strict=False)
    spec = key(*((f"{symbol} {name}", colour) for symbol, name, colour in entries))
    return spec | {"font": spec["font"] | {"size": 12}}
