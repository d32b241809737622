"""A season's results as cells of text, for the page, the report and the terminal."""

import math
from collections.abc import Sequence

from estimators import Estimate, Note
from estimators.formatting import count, percent, span
from uncounted.kinds.kind import brief
from uncounted.season.changes import Series
from uncounted.season.estimates import Result

Cells = dict[str, str]


def figures(results: Sequence[Result], level: float) -> list[Cells]:
    """The figures of each result, in the columns that any of them needs."""
    interval = f"{percent(level)} interval"
    return _filled([_words(each, interval) for each in results], "Estimate", interval)


def changes(series: Sequence[Series]) -> list[Cells]:
    return _filled(list(map(_change, series)))


def codes(notes: Sequence[Note]) -> str:
    return ", ".join(note.code.replace("-", " ") for note in notes)


def notes(result: Result) -> list[str]:
    return [note.text for note in result.estimate.notes] if result.estimate else [result.problem]


def change_notes(series: Series) -> list[str]:
    return [note.text for note in series.verdict.notes] if series.verdict else [series.problem]


def inputs(result: Result) -> str:
    return "; ".join(
        f"{name} {value.replace(',', ', ')}"
        for name, value in result.address.inputs.items()
        if name not in ("method", "level", "design")
    )


def _filled(rows: Sequence[Cells], *first: str) -> list[Cells]:
    columns = dict.fromkeys([*first, *(column for row in rows for column in row)])
    return [{column: row.get(column, "") for column in columns} for row in rows]


def _words(result: Result, interval: str) -> Cells:
    if (estimate := result.estimate) is None:
        return {"Estimate": "error"}
    row = {"Estimate": "none" if estimate.value is None else estimate.write(estimate.value)}
    row[interval] = _limits(estimate)
    if result.alone:
        row["Alone"] = _limits(result.alone).removesuffix("; no upper limit")
    if result.parts is not None:
        row["Surveys"] = count(result.parts)
    row |= result.kind.words(estimate, result.address)
    if result.density and estimate.certain:
        row[f"Per {result.density.per}"] = brief(result.density)
    unit = f" ({result.weight_unit})" if result.weight_unit else ""
    if result.biomass:
        row[f"Biomass{unit}"] = brief(result.biomass)
    if result.biomass_density:
        row[f"Biomass{unit} per {result.biomass_density.per}"] = brief(result.biomass_density)
    return row


def _limits(found: Estimate) -> str:
    unknown = not found.certain and math.isinf(found.high)
    return "nothing caught" if unknown else span(found.low, found.high, found.write)


def _change(series: Series) -> Cells:
    row = {"When": " to ".join(dict.fromkeys((*series.times[:1], *series.times[-1:])))}
    if (found := series.verdict) is None:
        return row | {"Change": "error"}
    row["Change"] = found.headline if found.direction else "Cannot tell"
    row[f"{percent(found.level)} interval"] = found.span
    if series.trend and (ends := series.overall):
        row["Last against first"] = (
            f"{ends.headline if ends.direction else 'Cannot tell'} ({ends.span})"
        )
    return row
