"""How each site of a file changed from one year or date to the next."""

import re
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from estimators import InputError, change, total
from estimators.checks import Description
from estimators.formatting import count, percent
from uncounted.reading.survey import group_name
from uncounted.reading.table import cells, time_order
from uncounted.season import labels as groupings
from uncounted.season.estimates import Result
from uncounted.season.labels import Labels

_YEAR = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)")
_FIRST = ("before", "pre", "baseline", "start")
_MANY = 5


@dataclass(frozen=True)
class Series:
    """One site's surveys in order, or else its `problem`.

    Attributes
    ----------
    times, places
        When each was made, as in the file, and as numbers that may be years.
    overall
        The last survey against the first.
    trend
        None unless there are three surveys or more, over a year or more.
    """

    group: dict[str, str]
    results: Sequence[Result]
    times: Sequence[str]
    places: Sequence[float]
    overall: change.Change | None = None
    trend: change.Trend | None = None
    problem: str = ""

    @property
    def name(self) -> str:
        return group_name(self.group)

    @property
    def verdict(self) -> change.Change | None:
        """The first and the last may both be odd years, so a trend leads where there is one."""
        return self.trend or self.overall


def offered(results: Sequence[Result], labels: Labels) -> list[str]:
    """The labels along which some site has several surveys."""
    return [
        name
        for name in labels.times
        if any(len(each) > 1 for each in _sites(results, name, labels)[1])
    ]


def along(results: Sequence[Result], column: str, labels: Labels, level: float) -> list[Series]:
    by, sites = _sites(results, column, labels)
    repeated = [each for each in sites if len(each) > 1]
    if not repeated:
        raise InputError(
            "change", Description(f"“{column}”"), "no site has two surveys that differ in it"
        )
    places, are_years = _places(column, [each.group[column] for site in repeated for each in site])
    return [_series(site, by, column, places, are_years, level) for site in repeated]


def by_luck(series: Sequence[Series], level: float) -> str:
    verdicts = [each.verdict for each in series if each.verdict]
    down, up = (sum(each.direction == way for each in verdicts) for way in ("down", "up"))
    text = (
        f"Of {count(len(verdicts))} compared, {count(down)} went down and {count(up)} went up; for "
        f"{count(len(verdicts) - down - up)} the surveys cannot tell."
    )
    if len(verdicts) < _MANY:
        return text
    lucky = len(verdicts) * (1 - level)
    here = f"about {count(lucky)}" if lucky >= 1 else "one or none"
    return (
        f"{text} Even if none had changed, up to {percent(round(1 - level, 12))} would look "
        f"changed by luck alone: here, {here}."
    )


def together(series: Sequence[Series], labels: Labels, level: float) -> list[str]:
    """For each species, its sites added up. Only those surveyed at both of the usual ends count."""
    kinds = defaultdict[tuple[str, ...], list[Series]](list)
    for each in series:
        if each.overall:
            kinds[tuple(each.group.get(name, "") for name in labels.kinds)].append(each)
    if len(kinds) > _MANY:
        return []
    lines = []
    for kind, sites in kinds.items():
        ends = statistics.mode((each.times[0], each.times[-1]) for each in sites)
        alike = [each for each in sites if (each.times[0], each.times[-1]) == ends]
        if len(alike) > 1:
            before, after = (
                total(filter(None, (each.results[at].estimate for each in alike)), level=level)
                for at in (0, -1)
            )
            name = ", ".join([*filter(None, kind), f"{count(len(alike))} sites together"])
            found = change.between(before, after, level=level)
            lines.append(f"{name}, {ends[0]} to {ends[1]}. {found.sentence}")
    return lines


def _sites(
    results: Sequence[Result], column: str, labels: Labels
) -> tuple[list[str], list[list[Result]]]:
    """The labels that make a site, and its surveys. A date or a crew may change with the year."""
    timed = [each for each in results if not cells.is_blank(each.group.get(column, ""))]
    by = [name for name in labels.names if name != column]
    found = groupings.gathered(timed, by)
    named = [name for name in by if name not in (*labels.times, *labels.kinds)]
    # A label that differs on every row numbers the surveys, and cannot name a site.
    sites = [n for n in named if len(groupings.gathered(timed, [n])) < len(timed)] or named
    kept = {*labels.kinds, *(name for name in sites if name in labels.places), *sites[:1]}
    loose = [name for name in by if name not in kept]
    for dropped in [loose, *([name] for name in loose[::-1])]:
        fewer = [name for name in by if name not in dropped]
        merged = groupings.gathered(timed, fewer)
        if len(groupings.gathered(timed, [*fewer, column])) == len(
            groupings.gathered(timed, [*by, column])
        ):
            by, found = (fewer, merged) if len(merged) < len(found) else (by, found)
    return by, found


def _places(column: str, texts: Sequence[str]) -> tuple[dict[str, float], bool]:
    """Each text as a number in order of time, and whether those are years."""
    distinct = list(dict.fromkeys(texts))
    if all(map(cells.is_date, distinct)) and (read := list(time_order.as_dates(distinct))):
        if len(time_order.date_orders(distinct)) > 1:
            rule = "its dates could be day first or month first. Write them as 2024-06-30"
            raise InputError("change", Description(f"“{column}”"), rule)
        years = [each.year + (each.timetuple().tm_yday - 1) / 366 for each in read[0]]
        return dict(zip(distinct, years, strict=True)), True
    found = [_YEAR.search(each) for each in distinct]
    if all(found) and len({each[0] for each in found if each}) == len({*map(cells.key, distinct)}):
        return {
            text: float(year[0]) for text, year in zip(distinct, found, strict=True) if year
        }, True
    numbers = [cells.rough_number(each, None) for each in distinct]
    if None not in numbers:
        return dict(
            zip(distinct, [each or 0 for each in numbers], strict=True)
        ), "year" in column.lower()
    keys = sorted(
        dict.fromkeys(map(cells.key, distinct)), key=lambda key: not key.startswith(_FIRST)
    )
    return {each: keys.index(cells.key(each)) for each in distinct}, False


def _series(
    site: Sequence[Result],
    by: Sequence[str],
    column: str,
    places: dict[str, float],
    are_years: bool,
    level: float,
) -> Series:
    good = sorted((each for each in site if each.estimate), key=lambda e: places[e.group[column]])
    times = [each.group[column] for each in good]
    when, found = [places[each] for each in times], [e.estimate for e in good if e.estimate]
    group = {name: site[0].group.get(name, "") for name in by}
    if len(good) < 2:
        return Series(
            group, good, times, when, problem="Fewer than two of its surveys are free of errors."
        )
    if twice := [time for time, at in zip(times, when, strict=True) if when.count(at) > 1]:
        problem = f"{column} {twice[0]} has two surveys. Give each its own date."
        return Series(group, good, times, when, problem=problem)
    try:
        overall = change.between(found[0], found[-1], level=level)
        long = are_years and len(good) > 2 and when[-1] - when[0] >= 1
        return Series(
            group,
            good,
            times,
            when,
            overall,
            change.trend(when, found, level=level) if long else None,
        )
    except InputError as error:
        return Series(group, good, times, when, problem=str(error))
