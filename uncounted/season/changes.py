"""How each site of a file changed from one year or date to the next."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from estimators import Estimate, InputError, Note, change, total
from estimators.checks import Description
from estimators.formatting import count, percent
from uncounted.kinds.kind import Settings
from uncounted.reading.survey import group_name
from uncounted.reading.table import cells
from uncounted.season import falls, timeline, totals
from uncounted.season.estimates import Result
from uncounted.season.labels import Labels, grouped_by
from uncounted.season.timeline import Timeline

_Verdict = TypeVar("_Verdict", bound=change.Change)

# From this many sites on, it is worth saying how many would look changed by luck.
_MANY_SITES = 5
# A site is the same while its length, or failing that its area, stays within this ratio. The area
# of one stretch moves with the height of the water.
_MOST_SIZE_RATIO = {"length": 1.1, "area": 1.5}
_SIZE_CHANGED = Note(
    "size-changed",
    "The site's size differs between these surveys, and that alone would change its count. Compare "
    "their densities instead.",
)
_ALLOWS_FOR_FALL = Note(
    "allows-for-fall",
    "Every survey here, with tags or without, is compared by its figure that allows for animals "
    "that get harder to catch. That lets the fall differ from one time to the next. If it was the "
    "same each time it mostly cancels, and the change that does not allow for it is the sharper.",
)


@dataclass(frozen=True)
class SiteChange:
    """One site's surveys in order, or else its `problem`.

    Attributes
    ----------
    times, positions
        When each was made, as in the file, and as numbers that may be years.
    overall
        The last survey against the first.
    latest
        With three surveys or more, the last against the one before.
    trend
        None unless there are three surveys or more, over a year or more. Also None if the first or
        the last caught nothing and it is unclear.
    is_of_whole
        Whether it is no site but the whole river, from its sites in pairs.
    steady
        If its `estimates` allow for a fall, the same comparison of the classical ones.
    """

    group: dict[str, str]
    estimates: Sequence[Estimate]
    times: Sequence[str]
    positions: Sequence[float]
    overall: change.Change | None = None
    trend: change.Trend | None = None
    problem: str = ""
    surveys: Sequence[Result] = ()
    steady: "SiteChange | None" = None
    latest: change.Change | None = None
    is_of_whole: bool = False

    @property
    def name(self) -> str:
        return group_name(self.group)

    @property
    def verdict(self) -> change.Change | None:
        """The first and the last may both be odd years, so a trend leads where there is one."""
        return self.trend or self.overall

    @property
    def had_none(self) -> bool:
        """Whether nothing was caught at any time."""
        return bool(self.estimates) and not any(each.certain for each in self.estimates)


def comparable_times(results: Sequence[Result], labels: Labels) -> list[str]:
    """The labels of time along which some site has several surveys."""
    times = sorted(labels.times, key=lambda time: time not in labels.implied)
    return [time for time in times if _resurveyed_sites(results, time, labels)[1]]


def of_each_site(
    results: Sequence[Result], time: str, labels: Labels, settings: Settings
) -> list[SiteChange]:
    """Compare each site's surveys along the label `time`."""
    if time in labels.within_survey:
        rule = f"the {time}s of one study share their animals, so they cannot be compared so"
        raise InputError("change", time, rule)
    site_labels, sites = _resurveyed_sites(results, time, labels)
    if not sites:
        rule = "no site has two surveys that differ in it"
        raise InputError("change", Description(f"“{time}”"), rule)
    order = timeline.of_label(time, [survey.label(time) for site in sites for survey in site])
    return [_site_change(site, site_labels, time, order, settings) for site in sites]


def tally(sites: Sequence[SiteChange], level: float) -> str:
    """How many went down and up, and how many would seem to by luck alone."""
    directions = [site.verdict.direction for site in sites if site.verdict and not site.had_none]
    text = (
        f"Of {count(len(directions))} compared, {count(directions.count('down'))} went down and "
        f"{count(directions.count('up'))} went up; for {count(directions.count(None))} the "
        "surveys cannot tell."
    )
    if never := sum(site.had_none for site in sites):
        text += f" Another {count(never)} had none at any time."
    if len(directions) < _MANY_SITES:
        return text
    by_luck = len(directions) * (1 - level)
    here = f"about {count(by_luck)}" if by_luck >= 1 else "one or none"
    return (
        f"{text} Even if none had changed, up to {percent(round(1 - level, 12))} would look "
        f"changed by luck alone: here, {here}."
    )


def of_sites_together(sites: Sequence[SiteChange], labels: Labels, level: float) -> list[str]:
    """Sentences for each species and size class, on its sites added up and on any losses."""
    by_species = defaultdict[tuple[str, ...], list[SiteChange]](list)
    for site in sites:
        if site.overall:
            species = tuple(site.group.get(name, "") for name in labels.animal_groups)
            by_species[species].append(site)
    sentences: list[str] = []
    for species, its_sites in by_species.items():
        names = list(filter(None, species))
        sentences += _together(names, its_sites, labels, level, earlier=0)
        if any(site.latest for site in its_sites):
            repeated = [site for site in its_sites if site.latest]
            sentences += _together(names, repeated, labels, level, earlier=-2)
    return list(dict.fromkeys(sentences))


def _together(
    names: Sequence[str], sites: Sequence[SiteChange], labels: Labels, level: float, *, earlier: int
) -> Iterator[str]:
    """Compare the sites' last surveys with those at the index `earlier`.

    Only sites that were surveyed at the most common two times count.
    """
    times = [_times_compared(site, earlier, labels) for site in sites]
    first, last = statistics.mode(times)
    paired = [site for site, own in zip(sites, times, strict=True) if own == (first, last)]
    if len(paired) > 1:
        share = "" if len(paired) == len(sites) else f" of {count(len(sites))}"
        name = ", ".join([*names, f"{count(len(paired))}{share} sites together"])
        if any(site.steady for site in paired):
            name += ", allowing for animals that get harder to catch"
        before = _added_up(paired, earlier, level)
        verdict = change.between(before, _added_up(paired, -1, level), level=level)
        yield f"{name}, {first} to {last}. {verdict.sentence}"
    pairs = [(site.estimates[earlier], site.estimates[-1]) for site in paired]
    if losses := losses_in_words(pairs, first, last):
        yield f"{', '.join(names)}: {losses}" if names else losses


def _times_compared(site: SiteChange, earlier: int, labels: Labels) -> tuple[str, str]:
    """As years where those differ, since the sites were seldom fished on the same days."""
    for year in labels.implied:
        first, last = site.surveys[earlier].label(year), site.surveys[-1].label(year)
        if first and last and first != last:
            return first, last
    return site.times[earlier], site.times[-1]


def losses_in_words(pairs: Sequence[tuple[Estimate, Estimate]], first: str, last: str) -> str:
    """On the sites that lost the species, and those that gained it. Empty if none did."""
    lost = sum(bool(before.certain and not after.certain) for before, after in pairs)
    gained = sum(bool(after.certain and not before.certain) for before, after in pairs)
    sentences = []
    if lost:
        sentences.append(
            f"None caught in {last} at {sites_in_words(lost)} that had them in {first}."
        )
    if gained:
        sentences.append(f"Caught in {last} at {sites_in_words(gained)} that had none in {first}.")
    return " ".join(sentences)


def sites_in_words(number: int, noun: str = "site") -> str:
    return f"{count(number)} {noun}{'' if number == 1 else 's'}"


def _added_up(sites: Sequence[SiteChange], index: int, level: float) -> Estimate:
    """The total of each site's survey at `index`. If any allows for a fall, they all do."""
    if any(site.steady for site in sites):
        surveys = [site.surveys[index] for site in sites]
        if falling := totals.allowing_for_fall(surveys, level):
            return falling
    return total([site.estimates[index] for site in sites], level=level)


def _resurveyed_sites(
    results: Sequence[Result], time: str, labels: Labels
) -> tuple[list[str], list[list[Result]]]:
    """The labels that make a site, and the surveys of each site that has more than one."""
    dated = [result for result in results if not cells.is_blank(result.label(time))]
    site_labels = site_labels_along(dated, time, labels)
    return site_labels, [site for site in grouped_by(dated, site_labels) if len(site) > 1]


def site_labels_along(results: Sequence[Result], time: str, labels: Labels) -> list[str]:
    """The labels that say which surveys are of one site. A date or a crew may change with the year.

    Such a label is dropped if that joins surveys up, and never puts two at one site and time.
    """

    def groups(names: Sequence[str]) -> int:
        return len(grouped_by(results, names))

    site_labels = [name for name in labels.names if name != time]
    optional = _may_change_over_time(results, site_labels, labels)
    for dropped in [optional, *([name] for name in reversed(optional))]:
        fewer = [name for name in site_labels if name not in dropped]
        keeps_surveys_apart = groups([*fewer, time]) == groups([*site_labels, time])
        if keeps_surveys_apart and groups(fewer) < groups(site_labels):
            site_labels = fewer
    return site_labels


def _may_change_over_time(
    results: Sequence[Result], names: Sequence[str], labels: Labels
) -> list[str]:
    """Those of `names` that neither name the site nor part its animals."""
    candidates = [name for name in names if name not in (*labels.times, *labels.animal_groups)]
    # A label that differs on every row numbers the surveys, and cannot name a site.
    recurring = [name for name in candidates if len(grouped_by(results, [name])) < len(results)]
    candidates = recurring or candidates
    places = [name for name in candidates if name in labels.places]
    fixed = {*labels.animal_groups, *places, *candidates[:1]}
    return [name for name in names if name not in fixed]


def _site_change(
    surveys: Sequence[Result],
    site_labels: Sequence[str],
    time: str,
    order: Timeline,
    settings: Settings,
) -> SiteChange:
    valid = [survey for survey in surveys if survey.estimate]
    valid.sort(key=lambda survey: order.positions[survey.label(time)])
    times = [survey.label(time) for survey in valid]
    positions = [order.positions[when] for when in times]
    group = {name: surveys[0].group.get(name, "") for name in site_labels}
    site = SiteChange(group, (), times, positions, surveys=valid)

    def compared(estimates: Iterable[Estimate | None]) -> SiteChange:
        filled = replace(site, estimates=list(filter(None, estimates)))
        return _compared(filled, time, order, settings.level)

    if not any(survey.allows_for_fall for survey in valid):
        return compared(survey.estimate for survey in valid)
    # Like is compared with like, or the tags of one year would pass for a rise.
    steady = compared(each.steady if each.allows_for_fall else each.estimate for each in valid)
    falling = compared(falls.allowing_for_fall(survey, settings) for survey in valid)
    return replace(
        falling, overall=_noted(falling.overall), trend=_noted(falling.trend), steady=steady
    )


def _noted(verdict: _Verdict | None) -> _Verdict | None:
    return verdict and replace(verdict, notes=(_ALLOWS_FOR_FALL, *verdict.notes))


def _compared(site: SiteChange, time: str, order: Timeline, level: float) -> SiteChange:
    """The site with its change and its trend, or else its problem."""
    estimates = site.estimates
    positions = site.positions
    if len(estimates) < max(len(positions), 2):
        return replace(site, problem="Fewer than two of its surveys are free of errors.")
    if repeats := [when for when in site.times if positions.count(order.positions[when]) > 1]:
        return replace(
            site, problem=f"{time} {repeats[0]} has two surveys. Give each its own date."
        )
    has_trend = order.in_years and len(estimates) > 2 and positions[-1] - positions[0] >= 1
    try:
        overall = change.between(estimates[0], estimates[-1], level=level)
        trend = change.trend(positions, estimates, level=level) if has_trend else None
        latest = change.between(*estimates[-2:], level=level) if len(estimates) > 2 else None
    except InputError as error:
        return replace(site, problem=str(error))
    if trend and not trend.direction and not (estimates[0].certain and estimates[-1].certain):
        # A line through the logs cannot reach none, and must not hide a loss or an arrival.
        trend = None
    if not is_one_size(site.surveys):
        overall = replace(overall, notes=(_SIZE_CHANGED, *overall.notes))
        trend = trend and replace(trend, notes=(_SIZE_CHANGED, *trend.notes))
    return replace(site, overall=overall, trend=trend, latest=latest)


def is_one_size(surveys: Sequence[Result]) -> bool:
    """Whether these surveys of a site covered much the same ground, as far as the file says."""
    for measure, most in _MOST_SIZE_RATIO.items():
        extents = [each.survey.extents.get(measure) for each in surveys if each.survey]
        sizes = [extent.metric for extent in extents if extent and extent.amount]
        if len(sizes) > 1:
            return max(sizes) <= most * min(sizes)
    return True
