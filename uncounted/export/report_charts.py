"""The places of the marks in a report's charts, which its template draws as SVG.

Every place is a share of its chart's width or height.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from estimators import Density, Estimate, density
from estimators.formatting import number
from uncounted.charts.template import round_up
from uncounted.export import sentences
from uncounted.season.periods import Site
from uncounted.season.summaries import Summary

# So many rows leave room on one page for all the rest.
MOST_SITES = 20
_MOST_YEAR_NAMES = 4
# An axis ends past the upper limits, but by this multiple of the largest estimate at most.
_FURTHEST_MULTIPLE = 2.5
# An estimate with no upper limit asks for this much room above its lower one.
_ROOM_ABOVE_LOWER_LIMIT = 1.5


class Mark(NamedTuple):
    """One estimate. `along` places it among the others. Past the axis's end, `is_cut` is true."""

    along: float
    low: float
    value: float | None
    high: float
    is_cut: bool
    is_empty: bool
    name: str = ""


class Panel(NamedTuple):
    """One chart. `ticks` are written at the start, the middle and the end of its axis."""

    title: str
    marks: list[Mark]
    ticks: list[str]


class SiteChart(NamedTuple):
    """A row for each of `names`, and a panel for each species, on which `along` is the row."""

    heading: str
    names: list[str]
    panels: list[Panel]


def panel(
    title: str,
    figures: Sequence[Estimate | Density],
    places: Sequence[float],
    names: Sequence[str] = (),
) -> Panel:
    top = _axis_end(figures)
    marks = [
        Mark(
            along=place,
            low=min(each.low / top, 1),
            value=None if each.value is None or each.value > top else each.value / top,
            high=min(each.high / top, 1),
            is_cut=each.high > top,
            is_empty=not each.low,
            name=name,
        )
        for each, place, name in zip(figures, places, names or [""] * len(places), strict=True)
    ]
    return Panel(title, marks, [number(share * top) for share in (0, 0.5, 1)])


def over_time(
    title: str, figures: Sequence[Estimate], positions: Sequence[float], names: Sequence[str] = ()
) -> Panel:
    span = positions[-1] - positions[0] or 1
    places = [(position - positions[0]) / span for position in positions]
    # Counting back from the last, so that the latest is always named.
    stride = math.ceil(len(names) / _MOST_YEAR_NAMES)
    named = [
        name if (len(names) - 1 - index) % stride == 0 else "" for index, name in enumerate(names)
    ]
    return panel(title, figures, places, named)


def years(summary: Summary) -> Panel | None:
    run = summary.over_time
    if run is None:
        return None
    return over_time(sentences.over_time_title(summary), run.totals, run.positions, run.names)


def sites(summaries: Sequence[Summary]) -> SiteChart | None:
    """The first species' sites in its latest period, in the file's order, with the others' too."""
    latest = summaries[0].latest
    all_keys = list(latest.visits.sites)
    if len(all_keys) < 2:
        return None
    rows = np.unique(np.linspace(0, len(all_keys) - 1, MOST_SITES).round().astype(int))
    keys = [all_keys[row] for row in rows]
    by_species = {
        summary.name: {
            row: summary.latest.visits.sites[key]
            for row, key in enumerate(keys)
            if key in summary.latest.visits.sites
        }
        for summary in summaries
        if summary.latest.name == latest.name
    }
    per = _common_unit([site for shown in by_species.values() for site in shown.values()])
    panels = [
        panel(name, [_figure(site, as_density=bool(per)) for site in shown.values()], list(shown))
        for name, shown in by_species.items()
        if shown
    ]
    noun = summaries[0].noun
    heading = f"Each {noun}"
    if len(keys) < len(all_keys):
        heading = f"{len(keys)} of the {len(all_keys):,} {noun}s, evenly spaced,"
    heading += f" in {latest.name}" if latest.name else ""
    heading = f"{heading.removesuffix(',')}: {f'number per {per}' if per else 'number'}"
    return SiteChart(heading, [latest.visits.sites[key].name for key in keys], panels)


def _common_unit(shown: Sequence[Site]) -> str:
    """What every site's density is per. Empty if any has none."""
    densities = [site.parts[0].density for site in shown]
    return densities[0].per if densities[0] and all(densities) else ""


def _figure(site: Site, *, as_density: bool) -> Estimate | Density:
    size = site.survey.size
    return density(site.estimate, *size) if as_density and size else site.estimate


def _axis_end(figures: Sequence[Estimate | Density]) -> float:
    points = [
        _ROOM_ABOVE_LOWER_LIMIT * each.low if math.isinf(each.high) else each.value or each.low
        for each in figures
    ]
    highest = max((each.high for each in figures if math.isfinite(each.high)), default=0)
    return round_up(min(max(highest, *points), _FURTHEST_MULTIPLE * max(points) or highest) or 1)
