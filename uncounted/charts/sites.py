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

# Of more surveys than these, evenly spaced ones are drawn.
MOST_DRAWN = 300
MOST_PAIRED = repeats.MOST_NAMED
# How far each of a pair lies from the middle of its row.
_PAIR_OFFSET = 0.18
# The axis stops at this multiple of the largest estimate.
_FURTHEST_MULTIPLE = 2
_Row = TypeVar("_Row")


def intervals(named: Sequence[tuple[str, Estimate]]) -> Chart:
    """Each survey's estimate and interval."""
    ranked = sorted(named, key=lambda row: _size(row[1]), reverse=True)
    names, estimates = zip(*_evenly_spaced(ranked, MOST_DRAWN), strict=True)
    figures = Estimates.of(estimates)
    end = _axis_end(figures, estimates[0])
    return repeats.stack(figures, None, end=end, names=names, height=_height(len(names), 24))


def alone_and_pooled(named: Sequence[tuple[str, Estimate, Estimate]]) -> Chart:
    """Each site's interval alone, with its pooled one under it."""
    ranked = sorted(named, key=lambda row: _size(row[2]), reverse=True)
    names, each_alone, each_pooled = zip(*_evenly_spaced(ranked, MOST_PAIRED), strict=True)
    alone = Estimates.of(each_alone)
    pooled = Estimates.of(each_pooled)
    end = _axis_end(pooled, each_pooled[0])
    rows = np.arange(len(names))
    traces = [
        *repeats.whiskers(alone, rows - _PAIR_OFFSET, end, GREY, names, size=7),
        *repeats.whiskers(pooled, rows + _PAIR_OFFSET, end, BLUE, names, size=8),
    ]
    return Chart.of(
        traces,
        x=axis("Estimate and interval", 0, end, nticks=6),
        y=repeats.named_axis(names, len(names)),
        labels=[key(("● Alone", GREY), ("● Pooled", BLUE))],
        height=_height(len(names), 28),
        alt=f"{len(names)} surveys. Alone, {np.isinf(alone.high).sum()} have no upper limit, and "
        f"pooled, {np.isinf(pooled.high).sum()}.",
    )


def catchabilities(named: Sequence[tuple[str, Estimate, Interval]]) -> Chart:
    """Each site's catchability, in the same order as `alone_and_pooled`."""
    ranked = sorted(named, key=lambda row: _size(row[1]), reverse=True)
    names, _, shares = zip(*_evenly_spaced(ranked, MOST_PAIRED), strict=True)
    figures = np.array([(share.value, share.low, share.high) for share in shares], dtype=float)
    percents = Estimates(*100 * figures.T)
    end = min(round_up(1.2 * percents.high.max()), 100)
    return Chart.of(
        repeats.whiskers(
            percents, np.arange(len(names)), end, GREEN, names, size=8, write=_percent
        ),
        x=axis("Share that one pass catches", 0, end, ticksuffix="%", nticks=6),
        y=repeats.named_axis(names, len(names)),
        height=_height(len(names), 28),
        alt=f"A pass catches from {percents.value.min():.0f}% to {percents.value.max():.0f}%.",
    )


def _percent(percentage: float) -> str:
    return f"{number(percentage, 2)}%"


def _size(estimate: Estimate) -> float:
    """What a survey is ranked by: its estimate, or else its lower limit."""
    return estimate.value or estimate.low


def _evenly_spaced(ranked: Sequence[_Row], most: int) -> list[_Row]:
    indices = np.unique(np.linspace(0, len(ranked) - 1, most).astype(int))
    return [ranked[index] for index in indices]


def _axis_end(figures: Estimates, largest: Estimate) -> float:
    """Past every estimate and lower limit, and past the upper limits that are not too far."""
    least = max(largest.value or 0, figures.low.max(), 1)
    highest_limit = figures.high[np.isfinite(figures.high)].max(initial=least)
    return round_up(1.02 * min(highest_limit, _FURTHEST_MULTIPLE * least))


def _height(rows: int, row_height: int) -> int:
    """A chart's height in pixels. Rows too many to name are squeezed together."""
    return 90 + row_height * min(rows, repeats.MOST_NAMED)
