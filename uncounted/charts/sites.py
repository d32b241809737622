"""Many surveys' estimates, from the largest to the smallest."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from estimators import Estimate, Estimates, Interval
from estimators.formatting import number
from uncounted.charts import repeats
from uncounted.charts.labels import key
from uncounted.charts.palette import BLUE, GREEN, GREY
from uncounted.charts.template import Chart, axis, round_up

MOST_DRAWN, MOST_PAIRED = 300, repeats.MOST_NAMED
_Row = TypeVar("_Row")


def intervals(named: Sequence[tuple[str, Estimate]]) -> Chart:
    shown = _sample(sorted(named, key=lambda pair: -(pair[1].value or pair[1].low)), MOST_DRAWN)
    found, names = Estimates.of(each for _, each in shown), [name for name, _ in shown]
    end = _end(found, shown[0][1])
    return repeats.stack(found, None, end=end, names=names, height=_height(len(shown), 24))


def alone_and_pooled(named: Sequence[tuple[str, Estimate, Estimate]]) -> Chart:
    """Each site's interval alone, with its pooled one under it."""
    shown = _sample(sorted(named, key=lambda each: -(each[2].value or each[2].low)), MOST_PAIRED)
    alone, pooled = Estimates.of(e[1] for e in shown), Estimates.of(e[2] for e in shown)
    end, names = _end(pooled, shown[0][2]), [each[0] for each in shown]
    rows = np.arange(len(shown))
    traces = [
        *repeats.whiskers(alone, rows - 0.18, end, GREY, names, size=7),
        *repeats.whiskers(pooled, rows + 0.18, end, BLUE, names, size=8),
    ]
    return Chart.of(
        traces,
        x=axis("Estimate and interval", 0, end, nticks=6),
        y=repeats.named_axis(names, len(names)),
        labels=[key(("● Alone", GREY), ("● Pooled", BLUE))],
        height=_height(len(shown), 28),
        alt=f"{len(shown)} surveys. Alone, {np.isinf(alone.high).sum()} have no upper limit, and "
        f"pooled, {np.isinf(pooled.high).sum()}.",
    )


def catchabilities(named: Sequence[tuple[str, Estimate, Interval]]) -> Chart:
    """In the same order as `alone_and_pooled`."""
    shown = _sample(sorted(named, key=lambda each: -(each[1].value or each[1].low)), MOST_PAIRED)
    rows = [(each.value, each.low, each.high) for *_, each in shown]
    percents, names = Estimates(*100 * np.array(rows, dtype=float).T), [each[0] for each in shown]
    end = min(round_up(1.2 * percents.high.max()), 100)
    return Chart.of(
        repeats.whiskers(
            percents, np.arange(len(shown)), end, GREEN, names, size=8, write=_percent
        ),
        x=axis("Share that one pass catches", 0, end, ticksuffix="%", nticks=6),
        y=repeats.named_axis(names, len(names)),
        height=_height(len(shown), 28),
        alt=f"A pass catches from {percents.value.min():.0f}% to {percents.value.max():.0f}%.",
    )


def _percent(share: float) -> str:
    return f"{number(share, 2)}%"


def _sample(ranked: Sequence[_Row], most: int) -> list[_Row]:
    return [ranked[at] for at in np.unique(np.linspace(0, len(ranked) - 1, most).astype(int))]


def _end(found: Estimates, largest: Estimate) -> float:
    sure = max(largest.value or 0, found.low.max(), 1)
    return round_up(1.02 * min(found.high[np.isfinite(found.high)].max(initial=sure), 2 * sure))


def _height(rows: int, each: int) -> int:
    return 90 + each * min(rows, repeats.MOST_NAMED)
