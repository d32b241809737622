"""A season's results as cells of text, for the page, the report and the terminal."""

import math
from collections.abc import Sequence

from estimators import Estimate, Note
from estimators.change import Change
from estimators.formatting import count, percent, span
from uncounted.kinds.number_text import with_limits
from uncounted.season.changes import SiteChange
from uncounted.season.estimates import Result
from uncounted.season.falls import SIGN_OF_A_FALL

Cells = dict[str, str]

# The headings of the answer that allows for a fall, and of the classical one beside it.
_IF_FALLING = "If harder to catch"
_IF_STEADY = "If no harder to catch"


def figures(results: Sequence[Result], level: float) -> list[Cells]:
    """The figures of each result, in the columns that any of them needs."""
    interval = f"{percent(level)} interval"
    rows = [_result_cells(result, interval) for result in results]
    beside = [name for name in (_IF_FALLING, _IF_STEADY) if any(name in row for row in rows)]
    if _IF_FALLING in beside:
        for result, row in zip(results, rows, strict=True):
            if result.allows_for_fall:
                row[_IF_FALLING] = "allowed for"
    return _with_same_columns(rows, "Estimate", interval, *beside)


def changes(sites: Sequence[SiteChange]) -> list[Cells]:
    return _with_same_columns([_change_cells(site) for site in sites])


def note_names(notes: Sequence[Note]) -> str:
    """Their codes as words, short enough for a cell."""
    return ", ".join(note.code.replace("-", " ") for note in notes)


def notes(result: Result) -> list[str]:
    """Its own, without one that the season makes once for all."""
    if result.estimate is None:
        return [result.problem]
    return [note.text for note in result.notes if note.code != SIGN_OF_A_FALL]


def change_notes(site: SiteChange) -> list[str]:
    return [note.text for note in site.verdict.notes] if site.verdict else [site.problem]


def inputs(result: Result) -> str:
    """The counts that it rests on, such as "catches 90, 60, 40"."""
    return "; ".join(
        f"{name} {value.replace(',', ', ')}"
        for name, value in result.address.inputs.items()
        if name not in ("method", "level", "design")
    )


def _with_same_columns(rows: Sequence[Cells], *first: str) -> list[Cells]:
    columns = dict.fromkeys([*first, *(column for row in rows for column in row)])
    return [{column: row.get(column, "") for column in columns} for row in rows]


def _result_cells(result: Result, interval: str) -> Cells:
    if (estimate := result.estimate) is None:
        return {"Estimate": "error"}
    row = {"Estimate": "none" if estimate.value is None else estimate.write(estimate.value)}
    row[interval] = _limits(estimate)
    if falling := result.falling:
        is_bounded = math.isfinite(falling.high)
        row[_IF_FALLING] = f"up to {falling.write(falling.high)}" if is_bounded else "no limit"
    if steady := result.steady:
        is_bounded = steady.value is not None and math.isfinite(steady.high)
        row[_IF_STEADY] = with_limits(steady, steady.write) if is_bounded else _limits(steady)
    if result.alone:
        row["Alone"] = _limits(result.alone).removesuffix("; no upper limit")
    if result.parts is not None:
        row["Surveys"] = count(result.parts)
    row |= result.kind.text_columns(estimate, result.address)
    if result.density and estimate.certain:
        row[f"Per {result.density.per}"] = with_limits(result.density)
    unit = f" ({result.weight_unit})" if result.weight_unit else ""
    if result.biomass:
        row[f"Biomass{unit}"] = with_limits(result.biomass)
    if result.biomass_density:
        row[f"Biomass{unit} per {result.biomass_density.per}"] = with_limits(result.biomass_density)
    return row


def _limits(estimate: Estimate) -> str:
    if not estimate.certain and math.isinf(estimate.high):
        return "nothing caught"
    return span(estimate.low, estimate.high, estimate.write)


def _change_cells(site: SiteChange) -> Cells:
    first_and_last = dict.fromkeys([*site.times[:1], *site.times[-1:]])
    row = {"When": " to ".join(first_and_last)}
    if site.verdict is None:
        return row | {"Change": "error"}
    row["Change"] = _headline(site.verdict)
    row[f"{percent(site.verdict.level)} interval"] = site.verdict.span
    if site.trend and site.overall:
        row["Last against first"] = f"{_headline(site.overall)} ({site.overall.span})"
    if site.latest:
        row["Since the one before"] = f"{_headline(site.latest)} ({site.latest.span})"
    if site.had_none:
        return {"When": row["When"], "Change": "None caught"}
    if site.steady and (steady := site.steady.verdict):
        row[_IF_STEADY] = f"{_headline(steady)} ({steady.span})"
    return row


def _headline(change: Change) -> str:
    return change.headline if change.direction else "Cannot tell"
