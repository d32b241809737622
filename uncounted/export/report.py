"""A season's report: one page for a manager, and then an appendix."""

from collections.abc import Iterator, Sequence

from estimators.formatting import count, percent
from uncounted.export import fall_lines, printable, report_charts, reports, sentences, text_cells
from uncounted.season.analysis import Season
from uncounted.season.changes import SiteChange
from uncounted.season.estimates import Result
from uncounted.season.summaries import Summary

# The first page has room for this many species, with so many sentences on each, and warnings.
_SPECIES_ON_FIRST_PAGE = 3
_SENTENCES = 3
_MOST_WARNINGS = 2
_UNNAMED = "Population estimates"
_LONGEST_TITLE = 80
# Notes that the first page's assumptions put in their own words.
_SAID_AS_ASSUMPTIONS = ("fair-sample", "allows-for-fall")


class _Footnotes:
    """Numbers for the notes of the tables, so that one that many rows share is printed once."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def to(self, texts: Sequence[str]) -> str:
        numbers = [self.numbers.setdefault(text, len(self.numbers) + 1) for text in texts]
        return ", ".join(map(str, sorted(set(numbers))))


def to_html(season: Season, about: Sequence[str], name: str = "") -> bytes:
    """A report to print. `about` says how the file was read, and `name` is the river's."""
    if not season.summaries:
        season = season.summarised(None)
    first = season.summaries[:_SPECIES_ON_FIRST_PAGE]
    others = season.summaries[_SPECIES_ON_FIRST_PAGE:]
    level = season.settings.level
    footnotes = _Footnotes()
    return printable.render(
        "report",
        title=(name.strip() or place_name(season) or _UNNAMED)[:_LONGEST_TITLE],
        answers=[_answer(summary, leads=summary is first[0]) for summary in first],
        other_species=len(others),
        site_chart=report_charts.sites(first) if first else None,
        year_charts=list(filter(None, map(report_charts.years, first))),
        level=percent(level),
        assumptions=list(_assumptions(season, first)),
        warnings=list(_warnings(season, first)),
        most_warnings=_MOST_WARNINGS,
        in_full=[" ".join(sentences.all_of(summary)) for summary in season.summaries],
        notes_in_full=[note.text for note in sentences.notes(others)],
        wholes=_rows(season.wholes, level, footnotes),
        totals=_rows(season.totals or _period_totals(season), level, footnotes),
        changes=_change_rows(season.changes, footnotes),
        surveys=_rows(season.results, level, footnotes),
        footnotes=footnotes.numbers,
        methods=[*season.about, *filter(None, [fall_lines.of_surveys(season)])],
        about=about,
        made=reports.made_with(),
    )


def place_name(season: Season) -> str:
    """The one place that every survey shares, such as its river. Empty if there is none."""
    shared = [name for name in season.labels.places if name not in season.labels.varying]
    return season.results[0].label(shared[0]) if shared else ""


def _answer(summary: Summary, *, leads: bool) -> list[str]:
    """How many, whether that has changed, and the one thing that matters most after those."""
    said = [sentences.how_many(summary), sentences.since_last(summary), sentences.losses(summary)]
    if leads or summary.since_last is None:
        if summary.run and summary.run.trend and summary.run.trend.direction:
            said.append(sentences.trend(summary))
        said.append(sentences.density(summary))
    return list(filter(None, said))[:_SENTENCES]


def _assumptions(season: Season, summaries: Sequence[Summary]) -> Iterator[str]:
    if any(sentences.leading(summary) is summary.latest.whole for summary in summaries):
        yield (
            "The sites were chosen fairly: at random, or evenly spaced from a random start. Sites "
            "that looked good, or were near a road, cannot stand for the whole."
        )
    elif any(len(summary.latest.visits.sites) > 1 for summary in summaries):
        yield (
            "Each survey is of different animals. Their total is of what was surveyed, and not of "
            "a whole river, wood or stock."
        )
    kind = season.results[0].kind
    if kind.has_density:
        yield "No animals came or went during a survey, and all were equally easy to catch."
    if any(result.is_pooled for result in season.results) and kind.pooling:
        yield f"The {kind.pooling.members} are much alike in {kind.pooling.shared}."
    yield from _on_falling(summaries)


def _on_falling(summaries: Sequence[Summary]) -> Iterator[str]:
    for summary in summaries[:1]:
        result = sentences.leading(summary)
        line = sentences.if_falling(summary)
        if result.allows_for_fall:
            yield line
        elif result.kind.fall:
            if line and len(summaries) > 1:
                line = f"{line.removesuffix('.')} ({summary.name})."
            otherwise = line or "If animals get harder to catch, as they often do, there are more."
            yield f"{result.kind.fall.assumption.capitalize()}. {otherwise}"


def _warnings(season: Season, summaries: Sequence[Summary]) -> Iterator[str]:
    notes = [*sentences.notes(summaries), *season.notes]
    yield from (note.text for note in notes if note.code not in _SAID_AS_ASSUMPTIONS)
    if failed := sum(bool(result.problem) for result in season.results):
        surveys = "One survey has" if failed == 1 else f"{count(failed)} surveys have"
        yield f"{surveys} an error, which the appendix gives."


def _period_totals(season: Season) -> list[Result]:
    """Those behind the first page, unless each is just one survey."""
    totals = [period.total for summary in season.summaries for period in summary.periods]
    return totals if any(total.parts != 1 for total in totals) else []


def _rows(
    results: Sequence[Result], level: float, footnotes: _Footnotes
) -> list[dict[str, object]]:
    return [
        {
            "name": result.name,
            "cells": cells,
            "inputs": text_cells.inputs(result),
            "notes": footnotes.to(text_cells.notes(result)),
        }
        for result, cells in zip(results, text_cells.figures(results, level), strict=True)
    ]


def _change_rows(sites: Sequence[SiteChange], footnotes: _Footnotes) -> list[dict[str, object]]:
    return [
        {
            "name": site.name,
            "cells": cells,
            "notes": footnotes.to(text_cells.change_notes(site)),
            "marks": []
            if site.problem
            else report_charts.over_time("", site.estimates, site.positions).marks,
        }
        for site, cells in zip(sites, text_cells.changes(sites), strict=True)
    ]
