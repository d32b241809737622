"""The year of each survey, where a file gives only its date."""

from collections.abc import Sequence
from dataclasses import replace

from uncounted.reading.table import cells
from uncounted.season.estimates import Result
from uncounted.season.labels import Labels

_YEAR = "Year"


def with_years(results: Sequence[Result], labels: Labels) -> tuple[Sequence[Result], Labels]:
    """With a label for the year, so that sites fished on different days can go together."""
    if _YEAR.casefold() in map(str.casefold, labels.names):
        return results, labels
    for name in labels.names:
        years = _years_of({result.label(name) for result in results})
        if years:
            break
    else:
        return results, labels

    implied = {date: {_YEAR: year} for date, year in years.items()}
    dated = [replace(result, implied=implied.get(result.label(name))) for result in results]
    labels = replace(labels, implied=(_YEAR,))
    if len(set(years.values())) > 1:
        labels = replace(labels, times=(*labels.times, _YEAR), varying=(*labels.varying, _YEAR))
    return dated, labels


def _years_of(values: set[str]) -> dict[str, str]:
    """The year of each that is a date with one. Empty unless most are."""
    dates = [value for value in values if cells.is_date(value)]
    if len(dates) <= len(values) / 2:
        return {}
    years = {}
    for date in filter(cells.has_year, dates):
        # Day first or month first, the year is nearly always the same.
        candidates = {each.year for each in cells.dates(date) if each}
        if len(candidates) == 1:
            years[date] = str(candidates.pop())
    return years if len(years) > len(values) / 2 else {}
