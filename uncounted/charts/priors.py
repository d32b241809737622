"""A prior's curve, alone or beside what the data made of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators import Posterior
from estimators.formatting import number
from estimators.priors import Prior
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import key
from uncounted.charts.palette import GREEN, ORANGE, PURPLE, faded
from uncounted.charts.template import Chart, axis, line

# A prior this many times wider than the posterior is shown only in part.
_WIDEST = 8
# One this many times wider is taken as flat.
_VAGUE = 32
_POINTS = 160
# A curve lower than its peak divided by this cannot be told from the axis.
_VISIBLE_RATIO = 200
# Caps a density that rises without end towards 0, so that it does not overflow.
_LARGEST_LOG_DENSITY = 600
# The quantiles of a prior that the axis shows.
_FIRST_QUANTILE = 0.002
_LAST_QUANTILE = 0.995


@dataclass(frozen=True)
class Curve:
    """A posterior density, at rising values of `x`."""

    x: Floats
    density: Floats

    @classmethod
    def of_count(cls, posterior: Posterior) -> Self:
        """Nearly all of the posterior of a total, as probability per unit of the total."""
        low, high = posterior.interval(0.9999)
        bars = posterior.bars(low - 1, high + 1)
        return cls(bars.start + (bars.width - 1) / 2, bars.probability / bars.width)

    @property
    def visible(self) -> tuple[float, float]:
        """The range of `x` over which the curve stands clear of the axis."""
        shown = np.flatnonzero(self.density >= self.density.max() / _VISIBLE_RATIO)
        return self.x[max(shown[0] - 1, 0)], self.x[min(shown[-1] + 1, len(self.x) - 1)]


def prior_and_posterior(
    title: str, prior: Prior, posteriors: Mapping[str, Curve], *, height: int = 220
) -> Chart:
    """The prior as a dotted curve, with up to two named posteriors."""
    low, high = _ends(prior, list(posteriors.values()))
    x = np.linspace(low, high, _POINTS + 2, dtype=float)[1:-1]
    before = np.exp(np.minimum(prior.log_density(x), _LARGEST_LOG_DENSITY))
    top = max((float(curve.density.max()) for curve in posteriors.values()), default=0)
    if math.isinf(prior.quantile(0.5)):
        # A flat prior with no cap has a shape but no height, so it is drawn at a token one.
        before *= top / 10
    top = max(top, float(np.quantile(before, 0.99)))

    traces = [line(x, before, PURPLE, hover="Before", dash="dot")]
    names = [("┅ Before", PURPLE)]
    styles = ((GREEN, "solid", "━"), (ORANGE, "dash", "╍"))
    for (name, curve), (colour, dash, symbol) in zip(posteriors.items(), styles, strict=False):
        trace = line(curve.x, curve.density, colour, hover=f"{name}: %{{x:,.5~r}}", dash=dash)
        if dash == "solid":
            trace |= {"fill": "tozeroy", "fillcolor": faded(colour, 0.2)}
        traces.append(trace)
        names.append((f"{symbol} {name}", colour))
    alt = f"{title}: the prior, from {number(low)} to {number(high)}"
    for name, curve in posteriors.items():
        alt += f"; {name}, peaking at {number(curve.x[curve.density.argmax()])}"
    return Chart.of(
        traces,
        x=axis(title, low, high, nticks=6),
        y=axis(
            "How probable", 0, 1.08 * top, showticklabels=False, showgrid=False, fixedrange=True
        ),
        labels=[key(*names)] if posteriors else [],
        height=height,
        alt=f"{alt}.",
    )


def _ends(prior: Prior, curves: list[Curve]) -> tuple[float, float]:
    """The ends of the axis: all of the curves, and as much of the prior as leaves them legible."""
    low, high = prior.quantile(_FIRST_QUANTILE), prior.quantile(_LAST_QUANTILE)
    if curves:
        first = min(curve.visible[0] for curve in curves)
        last = max(curve.visible[1] for curve in curves)
        width = last - first
        # A prior far wider still is flat around the curves, so little of it is worth showing.
        is_vague = not high - low < _VAGUE * width
        beyond = width * (0.5 if is_vague else _WIDEST / 2)
        low = first - beyond if math.isinf(low) else min(first, max(low, first - beyond))
        high = max(last, min(high, last + beyond))
    padding = 0.04 * (high - low)
    return max(low - padding, 0), high + padding
