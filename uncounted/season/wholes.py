"""The whole river or wood that a file's sites stand for: as the user typed it, or from a column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from estimators import InputError
from estimators.checks import Description
from estimators.formatting import number
from uncounted.reading import site_sizes
from uncounted.reading.survey import Extent, Survey
from uncounted.reading.table import cells
from uncounted.season.estimates import Result
from uncounted.season.labels import Labels
from uncounted.season.periods import Site

_FIELD = "whole"
# Entries part at a semicolon or a line's end, or at a comma that comes before another name.
_BETWEEN_ENTRIES = re.compile(r"[;\n]|,(?=\s*[^\d\s=,;][^=,;]*=)|, +(?=[^=,;]*=)")
# Enough to give back a size as it was typed.
_DIGITS = 6


@dataclass(frozen=True)
class Whole:
    """Its size, or that of each of its strata.

    Attributes
    ----------
    extents
        By the stratum's name, or under "" if it has none. They are all lengths or all areas.
    label
        The label that gives a survey's stratum, if the reader has not.
    is_typed
        False if it came from the file, where it may differ from year to year.
    """

    extents: dict[str, Extent]
    label: str | None = None
    is_typed: bool = True

    @classmethod
    def of(cls, typed: str, results: Sequence[Result], labels: Labels) -> Self | None:
        """From such as "60 km" or "Upper=20 km, Lower=40 km". If that is blank, from the file."""
        surveys = [result.survey for result in results if result.survey]
        if not typed.strip():
            extents = {survey.stratum: survey.whole for survey in surveys if survey.whole}
            if not extents:
                return None
            unfished = site_sizes.strata_without_sites(surveys[0].reading)
            return cls(extents | unfished, is_typed=False)._if_it_suits(surveys)
        sizes = [extent for survey in surveys for extent in survey.extents.values()]
        if not sizes:
            rule = "that needs each site's length or area, and the file has no column for either"
            raise InputError(_FIELD, typed.strip(), rule)
        extents = _read(typed, like=sizes[0])
        label = None if "" in extents else _label_of_strata(extents, results, labels)
        return cls(extents, label)._if_it_suits(surveys)

    @property
    def unit(self) -> Extent:
        """The extent whose unit all are given in."""
        return next(iter(self.extents.values()))

    @property
    def metric(self) -> float:
        """In metres, or in square metres."""
        return sum(extent.metric for extent in self.extents.values())

    def __str__(self) -> str:
        return f"{number(self.metric / self.unit.factor, _DIGITS)} {self.unit.unit}"

    def has_size(self, site: Site) -> bool:
        extent = site.survey.extents.get(self.unit.measure)
        return bool(extent and extent.amount > 0)

    def in_period_of(self, sites: Sequence[Site]) -> Self:
        """With the sizes that the file gives beside these sites."""
        if self.is_typed:
            return self
        given: dict[str, Extent] = {}
        for site in sites:
            extent = site.survey.whole
            if extent and given.setdefault(site.survey.stratum, extent).metric != extent.metric:
                rule = "it needs one size, or a column that names each site's stratum"
                raise InputError(_FIELD, Description(f"another size at {site.name}"), rule)
        return type(self)(self.extents | given, is_typed=False)

    def arguments(self, sites: Sequence[Site]) -> dict[str, Any]:
        """Those that place the `sites` in this whole, for `extrapolate` and `change.paired`."""
        measure = self.unit.measure
        factor = self.unit.factor
        wholes = {name: extent.metric / factor for name, extent in self.extents.items()}
        arguments: dict[str, Any] = {
            "sizes": [site.survey.extents[measure].metric / factor for site in sites],
            "names": [site.name for site in sites],
        }
        if list(wholes) == [""]:
            return arguments | {"whole": wholes[""]}
        names = {cells.key(name): name for name in wholes}
        strata = []
        for site in sites:
            stratum = site.parts[0].label(self.label) if self.label else site.survey.stratum
            if cells.key(stratum) not in names:
                missing = f"not given for “{stratum}”" if stratum else "given by stratum"
                rule = f"{site.name} lies there" if stratum else f"{site.name} has none"
                raise InputError(_FIELD, Description(missing), rule)
            strata.append(names[cells.key(stratum)])
        return arguments | {"whole": wholes, "strata": strata}

    def _if_it_suits(self, surveys: Sequence[Survey]) -> Self:
        measure = self.unit.measure
        if any(extent.measure != measure for extent in self.extents.values()):
            rule = "the strata must all be measured the same way"
            raise InputError(_FIELD, Description("both lengths and areas"), rule)
        if not any(measure in survey.extents for survey in surveys):
            given = Description(
                f"{self}, which is {'a length' if measure == 'length' else 'an area'}"
            )
            rule = f"the file does not give the sites' {measure}s. Measure both the same way"
            raise InputError(_FIELD, given, rule)
        return self


def _read(typed: str, like: Extent) -> dict[str, Extent]:
    entries = [entry.rpartition("=") for entry in _BETWEEN_ENTRIES.split(typed) if entry.strip()]
    extents = {name.strip(): site_sizes.typed(_FIELD, size, like) for name, _, size in entries}
    is_unclear = len(set(map(cells.key, extents))) < len(entries) or not entries
    if is_unclear or ("" in extents and len(extents) > 1):
        rule = "it must be one size, or one for each stratum, such as Upper=20 km, Lower=40 km"
        raise InputError(_FIELD, typed.strip(), rule)
    return extents


def _label_of_strata(
    extents: dict[str, Extent], results: Sequence[Result], labels: Labels
) -> str | None:
    """The label with most of these names among its values, or None for the reader's strata."""
    names = set(map(cells.key, extents))

    def matches(label: str | None) -> int:
        values = {
            result.label(label) if label else result.survey.stratum
            for result in results
            if result.survey
        }
        return len(names & set(map(cells.key, values)))

    label = max([None, *labels.names], key=matches)
    if not matches(label):
        rule = "no column of the file has that name among its cells"
        raise InputError(_FIELD, Description(f"given for “{next(iter(extents))}”"), rule)
    return label
