"""A season's answer for each species: how many there are, and whether that has changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from estimators import Estimate, InputError, Note, change, density, extrapolate, total
from estimators.checks import Description
from uncounted.kinds.links import Address
from uncounted.season import changes, totals
from uncounted.season.changes import SiteChange, sites_in_words
from uncounted.season.estimates import Result, first_names
from uncounted.season.labels import Labels, grouped_by
from uncounted.season.periods import Design, Site, SiteKey, Visits
from uncounted.season.wholes import Whole

_WHOLE_ADDRESS = Address("whole", {}, has_page=False)
# The units of `density`, for sizes in metres and in square metres.
_METRIC_UNITS = {"length": "m", "area": "m2"}
# An earlier year joins the run of years only while this share of the paired sites was fished in it.
_LEAST_SHARE_IN_RUN = 0.5
_FEWEST_FOR_TREND = 3


@dataclass(frozen=True)
class Period:
    """One species in one year: its `visits`, their `total`, and the `whole` if that is known."""

    visits: Visits
    total: Result
    whole: Result | None = None
    whole_size: str = ""

    @property
    def name(self) -> str:
        return self.visits.name


@dataclass(frozen=True)
class SinceLast:
    """The last period against the one before, at the sites that were fished in both.

    Attributes
    ----------
    at_sites, of_whole
        The change at those sites, and the whole's, which allows for the rest of it being different.
    losses
        Sentences on the sites that lost the species or gained it.
    if_equal_fall
        Those two let any fall in catchability differ between the periods, which is wide. This is
        the classical change, in which an equal fall mostly cancels.
    """

    before: str
    after: str
    sites: int
    at_sites: change.Change
    of_whole: change.Change | None
    losses: str
    if_equal_fall: change.Change | None = None


class Run(NamedTuple):
    """The totals of the same `sites` in one period after another, with their trend.

    With `sites` 0, they are those of the whole.
    """

    names: list[str]
    positions: list[float]
    totals: list[Estimate]
    sites: int
    trend: change.Trend | None


@dataclass(frozen=True)
class Summary:
    """One species, with its size classes added up.

    Attributes
    ----------
    group
        The labels that name it. Empty if the file names no species.
    noun
        ``site``, or ``survey`` if the file does not show that its surveys are places.
    periods
        In order. There is one at least.
    notes
        What was left out, and why.
    """

    group: dict[str, str]
    noun: str
    has_named_sites: bool
    periods: Sequence[Period]
    since_last: SinceLast | None
    run: Run | None
    notes: Sequence[Note]

    @property
    def name(self) -> str:
        name = " · ".join(filter(None, self.group.values()))
        return name[:1].upper() + name[1:]

    @property
    def latest(self) -> Period:
        return self.periods[-1]

    @property
    def over_time(self) -> Run | None:
        """What to chart: the whole in each period, or else the totals of the same sites."""
        scaled = [
            (each, each.whole.estimate)
            for each in self.periods
            if each.whole and each.whole.estimate
        ]
        if len(scaled) < 2 or scaled[-1][0] is not self.latest:
            return self.run
        names = [period.name for period, _ in scaled]
        positions = [period.visits.position for period, _ in scaled]
        return Run(names, positions, [estimate for _, estimate in scaled], sites=0, trend=None)

    @property
    def whole_change(self) -> SiteChange | None:
        """The whole's change, as a row of results."""
        since = self.since_last
        if since is None or since.of_whole is None:
            return None
        positions = [period.visits.position for period in self.periods[-2:]]
        times = [since.before, since.after]
        return SiteChange(self.group, (), times, positions, since.of_whole, is_of_whole=True)


def of(
    results: Sequence[Result], labels: Labels, whole: Whole | None, level: float
) -> list[Summary]:
    """The most numerous species first. Empty if the estimates are of the same animals."""
    if labels.within_survey:
        return []
    design = Design.of(results, labels)
    summaries = [
        summary
        for surveys in grouped_by(results, labels.species)
        if (summary := _summary(_like_for_like(surveys), design, whole, level))
    ]
    if not summaries:
        return []
    last = max((summary.latest.visits for summary in summaries), key=lambda each: each.position)
    summaries = [_noting_if_unrecorded(summary, last) for summary in summaries]
    return sorted(summaries, key=_number_seen, reverse=True)


def _noting_if_unrecorded(summary: Summary, last: Visits) -> Summary:
    """A species with no row in the file's `last` period may be gone, or just not sought."""
    if summary.latest.visits.position >= last.position:
        return summary
    note = Note(
        "not-recorded",
        f"The file has no row for it in {last.name}, so this is for {summary.latest.name}. If it "
        "was looked for and none were caught, add a row of zeros, and the loss will be counted.",
    )
    return replace(summary, notes=[note, *summary.notes])


def _number_seen(summary: Summary) -> float:
    return sum(period.total.estimate.certain for period in summary.periods if period.total.estimate)


def _like_for_like(surveys: Sequence[Result]) -> Sequence[Result]:
    """If any allows for a fall they all do, or the tags of one year would pass for a rise."""
    if not any(survey.allows_for_fall for survey in surveys):
        return surveys

    def allowing(survey: Result) -> Result:
        member = survey.in_falling_pool
        if member is None:
            return survey
        steady = survey.steady if survey.allows_for_fall else survey.estimate
        return replace(member, in_falling_pool=member, steady=steady)

    return list(map(allowing, surveys))


def _summary(
    surveys: Sequence[Result], design: Design, whole: Whole | None, level: float
) -> Summary | None:
    all_visits = design.periods(surveys, level)
    if not any(visits.sites for visits in all_visits):
        return None
    periods = [_period(visits, design, whole, level) for visits in all_visits]
    notes = list(_notes_on_visits(surveys, all_visits, design))
    since_last = run = None
    if len(all_visits) > 1:
        before, after = all_visits[-2:]
        in_both = [key for key in after.sites if key in before.sites]
        pairs = _of_one_size(in_both, [before, after])
        notes += _notes_on_pairs(before, after, in_both, pairs)
        if pairs:
            since_last, problems = _since_last(before, after, pairs, whole, level)
            notes += problems if periods[-1].whole and periods[-1].whole.estimate else []
            if_equal_fall = _classical_change(before, after, pairs, whole, level)
            since_last = replace(since_last, if_equal_fall=if_equal_fall)
            run = _run(all_visits, pairs, design, level)
    group = {name: surveys[0].label(name) for name in design.labels.species}
    return Summary(group, design.noun, bool(design.site_labels), periods, since_last, run, notes)


def _period(visits: Visits, design: Design, whole: Whole | None, level: float) -> Period:
    by = [*design.labels.species, *filter(None, [design.time])]
    (added,) = totals.add_up(visits.surveys, by, design.labels, level)
    if whole is None:
        return Period(visits, added)
    result = Result(added.group, added.kind, _WHOLE_ADDRESS, allows_for_fall=added.allows_for_fall)
    try:
        whole = whole.in_period_of(list(visits.sites.values()))
        result = _scaled_up(result, visits, whole, level)
    except InputError as error:
        result = replace(result, problem=_in_words(error, whole))
    return Period(visits, added, result, str(whole))


def _scaled_up(result: Result, visits: Visits, whole: Whole, level: float) -> Result:
    sites = [site for site in visits.sites.values() if whole.has_size(site)]
    if not sites:
        raise InputError("whole", Description("given"), "no site has both a count and a size")
    arguments = whole.arguments(sites)
    estimate = extrapolate([site.estimate for site in sites], **arguments, level=level)
    used = {id(part) for site in sites for part in site.parts}
    if left_out := [survey for survey in visits.surveys if id(survey) not in used]:
        text = f"This does not use {first_names(left_out)}, for an error or for having no size."
        estimate = replace(estimate, notes=(Note("parts-left-out", text), *estimate.notes))

    falling = None
    if not result.allows_for_fall:
        members = [_in_falling_pools(site, level) for site in sites]
        if all(members):
            falling = extrapolate(filter(None, members), **arguments, level=level)
            falling = replace(falling, high=max(falling.high, estimate.high))
    per_size = density(estimate, whole.metric, _METRIC_UNITS[whole.unit.measure])
    return replace(result, estimate=estimate, density=per_size, falling=falling, parts=len(sites))


def _in_falling_pools(site: Site, level: float) -> Estimate | None:
    """The site's estimate that allows for a fall, if that has been worked out."""
    members = [part.in_falling_pool.estimate for part in site.parts if part.in_falling_pool]
    if len(members) < len(site.parts):
        return None
    return members[0] if len(members) == 1 else total(filter(None, members), level=level)


def _in_words(error: InputError, whole: Whole) -> str:
    """An error of `extrapolate`, which knows no units."""
    name = error.field.replace("whole, stratum", "The stratum").replace("whole", "The whole", 1)
    if isinstance(error.value, float):
        amount = whole.unit._replace(amount=error.value)
        error = InputError(name, Description(str(Whole({"": amount}))), error.rule)
    return str(error.renamed(name))


def _of_one_size(keys: Sequence[SiteKey], periods: Sequence[Visits]) -> list[SiteKey]:
    return [
        key for key in keys if changes.is_one_size([each.sites[key].parts[0] for each in periods])
    ]


def _since_last(
    before: Visits, after: Visits, pairs: Sequence[SiteKey], whole: Whole | None, level: float
) -> tuple[SinceLast, list[Note]]:
    """The change, and a note if the whole's could not be worked out."""
    both = [(before.sites[key], after.sites[key]) for key in pairs]
    of_whole = None
    notes = []
    if whole:
        sized = [(earlier, later) for earlier, later in both if whole.has_size(later)]
        try:
            of_whole = _whole_change(sized, whole, level)
        except InputError as error:
            text = f"The change is that of the sites, not the whole. {_in_words(error, whole)}"
            notes.append(Note("sites-only", text))
    estimates = [(earlier.estimate, later.estimate) for earlier, later in both]
    since_last = SinceLast(
        before=before.name,
        after=after.name,
        sites=len(pairs),
        at_sites=change.between(
            _added(before, pairs, level), _added(after, pairs, level), level=level
        ),
        of_whole=of_whole,
        losses=changes.losses_in_words(estimates, before.name, after.name),
    )
    return since_last, notes


def _classical_change(
    before: Visits, after: Visits, pairs: Sequence[SiteKey], whole: Whole | None, level: float
) -> change.Change | None:
    """None unless these visits allow for a fall, and have the classical answers beside them."""
    classical = []
    for visits in (before, after):
        sites = {}
        for key in pairs:
            site = visits.sites[key]
            if not all(part.steady for part in site.parts):
                return None
            parts = [
                replace(part, estimate=part.steady, allows_for_fall=False) for part in site.parts
            ]
            sites[key] = Site.of(site.name, parts, level)
        classical.append(replace(visits, sites=sites))
    since_last, _ = _since_last(classical[0], classical[1], pairs, whole, level)
    return since_last.of_whole or since_last.at_sites


def _whole_change(pairs: Sequence[tuple[Site, Site]], whole: Whole, level: float) -> change.Change:
    if not pairs:
        raise InputError("whole", Description("given"), "no site with a size was fished both times")
    earlier, later = zip(*pairs, strict=True)
    return change.paired(
        [site.estimate for site in earlier],
        [site.estimate for site in later],
        **whole.in_period_of(later).arguments(later),
        level=level,
    )


def _added(visits: Visits, keys: Sequence[SiteKey], level: float) -> Estimate:
    parts = [part for key in keys for part in visits.sites[key].parts]
    estimates = [part.estimate for part in parts if part.estimate]
    if len(estimates) == 1:
        return estimates[0]
    independent = not any(part.allows_for_fall for part in parts)
    return total(
        estimates, level=level, names=[part.name for part in parts], independent=independent
    )


def _run(periods: Sequence[Visits], pairs: Sequence[SiteKey], design: Design, level: float) -> Run:
    """As far back as enough of the paired sites go. Totals of different sites would mislead."""
    run = list(periods[-2:])
    keys = list(pairs)
    for earlier in reversed(periods[:-2]):
        still = _of_one_size([key for key in keys if key in earlier.sites], [earlier, *run])
        if len(still) >= _LEAST_SHARE_IN_RUN * len(pairs):
            run.insert(0, earlier)
            keys = still
    added = [_added(visits, keys, level) for visits in run]
    positions = [visits.position for visits in run]
    trend = None
    in_years = design.order is not None and design.order.in_years
    if (
        in_years
        and len(set(positions)) == len(run) >= _FEWEST_FOR_TREND
        and positions[-1] - positions[0] >= 1
    ):
        trend = change.trend(positions, added, level=level)
    return Run([visits.name for visits in run], positions, added, len(keys), trend)


def _notes_on_visits(
    surveys: Sequence[Result], periods: Sequence[Visits], design: Design
) -> Iterator[Note]:
    if any(visits.revisited for visits in periods):
        when = f" in one {design.time.lower()}" if design.time else ""
        yield Note(
            "last-visit",
            f"Where a {design.noun} was done more than once{when}, only the last counts here, "
            "since adding them would count the same animals again.",
        )
    if design.time and design.order:
        positions = design.order.positions
        if undated := [each for each in surveys if each.label(design.time) not in positions]:
            text = f"This leaves out {first_names(undated)}, with no {design.time.lower()}."
            yield Note("parts-left-out", text)


def _notes_on_pairs(
    before: Visits, after: Visits, in_both: Sequence[SiteKey], pairs: Sequence[SiteKey]
) -> Iterator[Note]:
    if not in_both:
        yield Note(
            "no-pairs",
            f"No site has a count in both {before.name} and {after.name}, so there is no change "
            "to give. Check that each site's name is written the same way.",
        )
    elif resized := len(in_both) - len(pairs):
        yield Note(
            "size-changed",
            f"The change leaves out {sites_in_words(resized)} whose size in {after.name} was not "
            f"that of {before.name}.",
        )
