"""A season's results with numbers as numbers, for spreadsheets and programs."""

import math
from collections.abc import Sequence
from typing import Any

from estimators import Density, Estimate, Interval, Note
from estimators.change import Change
from uncounted.export import csv_rows, text_cells
from uncounted.season.changes import Series
from uncounted.season.estimates import Result

Record = dict[str, object]


def rows(results: Sequence[Result], series: Sequence[Series] = ()) -> list[Record]:
    """A row for each, all with the same columns. A label never displaces a figure."""
    figures = [*map(_figures, results), *map(_of_change, series)]
    extras = list(map(_extras, results))
    first = (
        name for row in figures[: len(results)] for name in row if name not in ("notes", "inputs")
    )
    later = (name for row in (*extras, *figures) for name in row)
    columns = dict.fromkeys([*first, *(("notes", "inputs") if results else ()), *later])
    for row, more in zip(figures, extras, strict=False):
        row |= more
    groups = [each.group for each in results] + [each.group for each in series]
    labels = dict.fromkeys(name for group in groups for name in group)
    return [
        {f"{name} (label)" if name in columns else name: group.get(name, "") for name in labels}
        | {column: row.get(column) for column in columns}
        for group, row in zip(groups, figures, strict=True)
    ]


def _figures(result: Result) -> Record:
    row: Record = {"kind": result.address.kind}
    if (estimate := result.estimate) is None:
        return row | {"notes": f"Error. {result.problem}"}
    row |= csv_rows.estimate_row(estimate)
    row |= {n: getattr(estimate, n) for n in result.kind.columns if hasattr(estimate, n)}
    if result.density:
        row |= csv_rows.density_row(result.density)
    return row | {"inputs": text_cells.inputs(result)}


def _extras(result: Result) -> Record:
    """These follow the columns that every file has."""
    row: Record = {} if result.parts is None else {"surveys": result.parts}
    for name, found in _beside(result).items():
        row |= {name: found.value, f"{name}_low": found.low, f"{name}_high": found.high}
    return row | ({"biomass_unit": result.weight_unit} if result.biomass else {})


def _beside(result: Result) -> dict[str, Estimate | Density | Interval]:
    found = {name: getattr(result, name) for name in ("alone", "biomass", "biomass_density")}
    found |= {name: getattr(result.estimate, name, None) for name in result.kind.figures}
    return {name: each for name, each in found.items() if each}


def _of_change(series: Series) -> Record:
    row: Record = {"kind": "change", "surveys": len(series.times)}
    if series.times:
        row |= {"from": series.times[0], "to": series.times[-1]}
    for name, found in (("ratio", series.overall), ("yearly_ratio", series.trend)):
        if found:
            row |= {name: found.ratio, f"{name}_low": found.low, f"{name}_high": found.high}
    if series.verdict is None:
        return row | {"notes": f"Error. {series.problem}"}
    said = {"level": series.verdict.level, "change": series.verdict.sentence}
    return row | said | {"notes": " ".join(text_cells.change_notes(series))}


def objects(results: Sequence[Result], series: Sequence[Series] = ()) -> list[dict[str, Any]]:
    """For JSON. Those with errors are left out."""
    found = [
        {"group": result.group, "kind": result.address.kind, "method": estimate.method}
        | _limits(estimate.value, estimate)
        | _notes(estimate.notes)
        | {name: _limits(each.value, each) for name, each in _beside(result).items()}
        | ({"density": _limits(d.value, d) | {"per": d.per}} if (d := result.density) else {})
        | ({"biomass_unit": result.weight_unit} if result.biomass else {})
        | ({} if result.parts is None else {"surveys": result.parts})
        for result in results
        if (estimate := result.estimate)
    ]
    return found + [
        {"group": each.group, "kind": "change", "method": "trend" if each.trend else "ratio"}
        | _limits(verdict.ratio, verdict)
        | _notes(verdict.notes)
        | {"direction": verdict.direction, "times": list(each.times)}
        | {"overall": _limits(each.overall.ratio, each.overall)}
        for each in series
        if (verdict := each.verdict) and each.overall
    ]


def _limits(value: float | None, found: Estimate | Density | Interval | Change) -> dict[str, Any]:
    return {
        "value": value,
        "low": found.low,
        "high": None if math.isinf(found.high) else found.high,
    }


def _notes(notes: Sequence[Note]) -> dict[str, Any]:
    return {"notes": [{"code": note.code, "text": note.text} for note in notes]}
