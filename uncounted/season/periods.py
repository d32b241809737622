"""A file's surveys as sites and years: which are one site, and which were made in one period."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from estimators import Estimate, InputError, total
from uncounted.reading.survey import Survey, group_name
from uncounted.reading.table import cells
from uncounted.season import changes, timeline
from uncounted.season.estimates import Result
from uncounted.season.labels import ROW, Labels, grouped_by
from uncounted.season.timeline import Timeline

# A label other than the year makes periods only if an average one has this share of the sites.
_LEAST_SHARE_OF_SITES = 0.5

SiteKey = tuple[str, ...]


class Site(NamedTuple):
    """One species at one site in one period. `parts` are its size classes, which may be one."""

    name: str
    parts: Sequence[Result]
    estimate: Estimate

    @classmethod
    def of(cls, name: str, parts: Sequence[Result], level: float) -> Self:
        """From parts that each have an estimate."""
        estimates = [part.estimate for part in parts if part.estimate]
        return cls(name, parts, estimates[0] if len(parts) == 1 else total(estimates, level=level))

    @property
    def survey(self) -> Survey:
        """Any of its surveys, for what they all share."""
        survey = self.parts[0].survey
        assert survey
        return survey


@dataclass(frozen=True)
class Visits:
    """One species in one period.

    Attributes
    ----------
    name, position
        Such as "2025", and a number that grows with time. The name is empty if nothing gives it.
    surveys
        Those of each site's last visit, with any that have an error.
    sites
        Those that are free of errors.
    revisited
        How many sites had an earlier visit in the period too, which is not used.
    """

    name: str
    position: float
    surveys: Sequence[Result]
    sites: dict[SiteKey, Site]
    revisited: int


@dataclass(frozen=True)
class Design:
    """The labels that name a site, and the one that names a period, with the order of those."""

    labels: Labels
    site_labels: Sequence[str]
    time: str | None = None
    order: Timeline | None = None

    @classmethod
    def of(cls, results: Sequence[Result], labels: Labels) -> Self:
        """By years if there are several, and otherwise by any other time that suits."""
        naming = [
            name for name in labels.names if name not in (*labels.times, *labels.animal_groups)
        ]
        designs = []
        for time in dict.fromkeys([*labels.implied, *labels.times]):
            values = [each.label(time) for each in results if not cells.is_blank(each.label(time))]
            # Dates that could be read in two ways have no order.
            with suppress(InputError):
                designs.append(cls(labels, naming, time, timeline.of_label(time, values)))
        by_year = [design for design in designs if design._is_by_year]
        for design in by_year:
            if design._period_count > 1:
                return design._without_passing_labels(results)
        suited = [design for design in designs if design._has_full_periods(results)]
        return [*suited, *by_year, cls(labels, naming)][0]

    def _without_passing_labels(self, results: Sequence[Result]) -> Self:
        """A label such as the crew may change with the year, and then does not name the site."""
        assert self.time
        lasting = {*changes.site_labels_along(results, self.time, self.labels), *self.labels.places}
        return replace(self, site_labels=[name for name in self.site_labels if name in lasting])

    @property
    def noun(self) -> str:
        """What the things added up are called. Only a heading can show that they are places."""
        is_places = self.site_labels and set(self.site_labels) <= set(self.labels.places)
        return "site" if is_places else "survey"

    def periods(self, results: Sequence[Result], level: float) -> list[Visits]:
        """One species' surveys by period, in order. Any with no time are left out."""
        if self.time is None or self.order is None:
            return [self._visits("", 0, results, level)]
        periods = []
        for surveys in grouped_by(results, [self.time]):
            value = surveys[0].label(self.time)
            if value in self.order.positions:
                is_bare_number = not self._is_by_year and value.isdecimal()
                name = f"{self.time} {value}" if is_bare_number else value
                periods.append(self._visits(name, self.order.positions[value], surveys, level))
        return sorted(periods, key=lambda visits: visits.position)

    def _visits(
        self, name: str, position: float, results: Sequence[Result], level: float
    ) -> Visits:
        by_site = defaultdict[SiteKey, list[Result]](list)
        for result in results:
            by_site[self._key(result)].append(result)
        surveys: list[Result] = []
        sites = {}
        revisited = 0
        for key, its_surveys in by_site.items():
            parts = self._last_visit(its_surveys)
            revisited += len(parts) < len(its_surveys)
            surveys += parts
            if all(part.estimate for part in parts):
                sites[key] = Site.of(self._name(parts[0]), parts, level)
        return Visits(name, position, surveys, sites, revisited)

    def _key(self, result: Result) -> SiteKey:
        return tuple(cells.key(result.label(name)) for name in (*self.site_labels, ROW))

    def _name(self, result: Result) -> str:
        """Without what every site shares, such as the river's name."""
        varying = [name for name in self.site_labels if name in self.labels.varying]
        names = *(varying or self.site_labels), ROW
        return group_name({name: result.label(name) for name in names})

    def _last_visit(self, surveys: Sequence[Result]) -> Sequence[Result]:
        """Adding a site's visits together would count its animals again."""
        if len(surveys) == 1:
            return surveys
        for time in self.labels.times:
            visits = grouped_by(surveys, [time])
            if len(visits) > 1:
                surveys = visits[-1]
                with suppress(InputError):
                    order = timeline.of_label(time, [visit[0].label(time) for visit in visits])
                    surveys = max(visits, key=lambda visit: order.positions[visit[0].label(time)])
        return surveys

    @property
    def _is_by_year(self) -> bool:
        order = self.order
        return bool(order and order.in_years and not any(map(cells.is_date, order.positions)))

    @property
    def _period_count(self) -> int:
        return len(set(self.order.positions.values())) if self.order else 1

    def _has_full_periods(self, results: Sequence[Result]) -> bool:
        sites = {self._key(result) for result in results}
        visits = {(self._key(result), result.label(self.time or "")) for result in results}
        is_full = len(visits) >= _LEAST_SHARE_OF_SITES * len(sites) * self._period_count
        return self._period_count > 1 and len(visits) > len(sites) and is_full
