"""A season's results with numbers as numbers, for spreadsheets and programs."""

import math
from collections.abc import Sequence
from typing import Any

from estimators import Density, Estimate, Interval, Note
from estimators.change import Change
from uncounted.export import csv_rows, text_cells
from uncounted.season.changes import SiteChange
from uncounted.season.estimates import Result

Record = dict[str, object]

# These end the columns that every file has. Programs count on their places, so new ones follow.
_LAST_COMMON_COLUMNS = ("notes", "inputs")


def rows(
    results: Sequence[Result], changes: Sequence[SiteChange] = (), *, with_falling: bool = False
) -> list[Record]:
    """A row for each, all with the same columns. A label never displaces a figure.

    `with_falling` adds limits that were worked out unasked. Those depend on the size of the file,
    so they are left out of what programs read.
    """
    common = [_common_columns(result) for result in results]
    further = [_further_columns(result) for result in results]
    of_changes = [_change_columns(site) for site in changes]
    added_later = [_fall_columns(result, with_falling=with_falling) for result in results]
    added_later += [_steady_change_columns(site) | _latest_columns(site) for site in changes]

    order = [name for row in common for name in row if name not in _LAST_COMMON_COLUMNS]
    if results:
        order += _LAST_COMMON_COLUMNS
    order += [name for row in (*further, *of_changes) for name in row]
    order += [name for row in added_later for name in row]
    columns = dict.fromkeys(order)

    figures = [first | rest for first, rest in zip(common, further, strict=True)] + of_changes
    figures = [row | added for row, added in zip(figures, added_later, strict=True)]
    groups = [result.group for result in results] + [site.group for site in changes]
    labels = dict.fromkeys(name for group in groups for name in group)
    headings = {name: f"{name} (label)" if name in columns else name for name in labels}
    return [
        {heading: group.get(name, "") for name, heading in headings.items()}
        | {column: row.get(column) for column in columns}
        for group, row in zip(groups, figures, strict=True)
    ]


def _common_columns(result: Result) -> Record:
    row: Record = {"kind": result.address.route}
    estimate = result.estimate
    if estimate is None:
        return row | {"notes": f"Error. {result.problem}"}
    row |= csv_rows.estimate_row(estimate)
    row |= {
        name: getattr(estimate, name) for name in result.kind.columns if hasattr(estimate, name)
    }
    if result.density:
        row |= csv_rows.density_row(result.density)
    return row | {"inputs": text_cells.inputs(result)}


def _further_columns(result: Result) -> Record:
    row: Record = {} if result.parts is None else {"surveys": result.parts}
    for name, figure in _other_figures(result).items():
        row |= csv_rows.limit_columns(name, figure.value, figure.low, figure.high)
    if result.biomass:
        row["biomass_unit"] = result.weight_unit
    return row


def _other_figures(result: Result) -> dict[str, Estimate | Density | Interval]:
    """Those with limits of their own that this result has, besides its estimate and density."""
    figures = {
        "alone": result.alone,
        "biomass": result.biomass,
        "biomass_density": result.biomass_density,
        **{name: getattr(result.estimate, name, None) for name in result.kind.interval_columns},
    }
    return {name: figure for name, figure in figures.items() if figure}


def _fall_columns(result: Result, *, with_falling: bool) -> Record:
    """The other answer: the classical one, or the one that allows for a fall."""
    name, other = ("steady", result.steady) if result.steady else ("falling", result.falling)
    if other is None or (name == "falling" and not with_falling):
        return {}
    return csv_rows.limit_columns(name, other.value, other.low, other.high)


def _steady_change_columns(site: SiteChange) -> Record:
    return _ratio_columns(site.steady, "steady_") if site.steady else {}


def _latest_columns(site: SiteChange) -> Record:
    latest = site.latest
    if latest is None:
        return {}
    return csv_rows.limit_columns("latest_ratio", latest.ratio, latest.low, latest.high)


def _change_kind(site: SiteChange) -> str:
    return "whole-change" if site.is_of_whole else "change"


def _ratio_columns(site: SiteChange, prefix: str = "") -> Record:
    row: Record = {}
    for name, change in (("ratio", site.overall), ("yearly_ratio", site.trend)):
        if change:
            row |= csv_rows.limit_columns(prefix + name, change.ratio, change.low, change.high)
    return row


def _change_columns(site: SiteChange) -> Record:
    row: Record = {"kind": _change_kind(site), "surveys": len(site.times)}
    if site.times:
        row |= {"from": site.times[0], "to": site.times[-1]}
    row |= _ratio_columns(site)
    if site.verdict is None:
        return row | {"notes": f"Error. {site.problem}"}
    return row | {
        "level": site.verdict.level,
        "change": site.verdict.sentence,
        "notes": " ".join(text_cells.change_notes(site)),
    }


def json_objects(
    results: Sequence[Result], changes: Sequence[SiteChange] = ()
) -> list[dict[str, Any]]:
    """An object for each. Those with errors are left out."""
    objects = [_result_object(each, each.estimate) for each in results if each.estimate]
    return objects + [_change_object(site, site.overall) for site in changes if site.overall]


def _result_object(result: Result, estimate: Estimate) -> dict[str, Any]:
    members = {
        "group": result.group,
        "kind": result.address.route,
        "method": estimate.method,
        **_limits(estimate.value, estimate),
        "notes": _note_objects(estimate.notes),
    }
    for name, figure in _other_figures(result).items():
        members[name] = _limits(figure.value, figure)
    if result.steady:
        members["steady"] = _limits(result.steady.value, result.steady)
    if density := result.density:
        members["density"] = _limits(density.value, density) | {"per": density.per}
    if result.biomass:
        members["biomass_unit"] = result.weight_unit
    if result.parts is not None:
        members["surveys"] = result.parts
    return members


def _change_object(site: SiteChange, overall: Change) -> dict[str, Any]:
    verdict = site.trend or overall
    members = {
        "group": site.group,
        "kind": _change_kind(site),
        "method": "trend" if site.trend else "ratio",
        **_limits(verdict.ratio, verdict),
        "notes": _note_objects(verdict.notes),
        "direction": verdict.direction,
        "times": list(site.times),
        "overall": _limits(overall.ratio, overall),
    }
    if site.latest:
        members["latest"] = _limits(site.latest.ratio, site.latest)
    if site.steady and (steady := site.steady.verdict):
        members["steady"] = _limits(steady.ratio, steady)
    return members


def _limits(value: float | None, figure: Estimate | Density | Interval | Change) -> dict[str, Any]:
    high = None if math.isinf(figure.high) else figure.high
    return {"value": value, "low": figure.low, "high": high}


def _note_objects(notes: Sequence[Note]) -> list[dict[str, str]]:
    return [{"code": note.code, "text": note.text} for note in notes]
