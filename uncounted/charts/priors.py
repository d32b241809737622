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


@dataclass(frozen=True)
class Curve:
    x: Floats
    density: Floats

    @classmethod
    def of_count(cls, posterior: Posterior) -> Self:
        low, high = posterior.interval(0.9999)
        bars = posterior.bars(low - 1, high + 1)
        return cls(bars.start + (bars.width - 1) / 2, bars.probability / bars.width)

    @property
    def visible(self) -> tuple[float, float]:
        shown = np.flatnonzero(self.density >= self.density.max() / 200)
        return self.x[max(shown[0] - 1, 0)], self.x[min(shown[-1] + 1, len(self.x) - 1)]


def prior_and_posterior(
    title: str, prior: Prior, posteriors: Mapping[str, Curve], *, height: int = 220
) -> Chart:
    low, high = _ends(prior, list(posteriors.values()))
    x = np.linspace(low, high, 162, dtype=float)[1:-1]
    before = np.exp(np.minimum(prior.log_density(x), 600))
    top = max((float(curve.density.max()) for curve in posteriors.values()), default=0)
    if math.isinf(prior.quantile(0.5)):
        # A flat prior with no cap has a shape but no height, so it is drawn at a token one.
        before *= top / 10
    top = max(top, float(np.quantile(before, 0.99)))

    traces, names = [line(x, before, PURPLE, hover="Before", dash="dot")], [("┅ Before", PURPLE)]
    for (name, curve), colour, dash in zip(
        posteriors.items(), (GREEN, ORANGE), ("solid", "dash"), strict=False
    ):
        trace = line(curve.x, curve.density, colour, hover=f"{name}: %{{x:,.5~r}}", dash=dash)
        traces.append(
            trace
            | ({"fill": "tozeroy", "fillcolor": faded(colour, 0.2)} if dash == "solid" else {})
        )
        names.append((f"{'━' if dash == 'solid' else '╍'} {name}", colour))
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
    low, high = prior.quantile(0.002), prior.quantile(0.995)
    if curves:
        first, last = (
            min(curve.visible[0] for curve in curves),
            max(curve.visible[1] for curve in curves),
        )
        reach = (last - first) * (_WIDEST / 2 if high - low < 4 * _WIDEST * (last - first) else 0.5)
        low = first - reach if math.isinf(low) else min(first, max(low, first - reach))
        high = max(last, min(high, last + reach))
    room = 0.04 * (high - low)
    return max(low - room, 0), high + room
