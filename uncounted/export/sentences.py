"""A species' summary in plain sentences, for the page, the report and the terminal."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from estimators import Estimate, Note
from estimators.change import Change
from estimators.formatting import percent, rounded, span
from uncounted.kinds.number_text import with_limits
from uncounted.reading.table import cells
from uncounted.season.changes import sites_in_words
from uncounted.season.estimates import Result
from uncounted.season.summaries import SinceLast, Summary

# Of a total's notes, those that bear on its headline. The rest stay with the table of totals.
_NOTES_ON_A_HEADLINE = (
    "parts-left-out",
    "no-upper-limit",
    "none-found",
    "few-sites",
    "fair-sample",
    "allows-for-fall",
    "prior-conflict",
    "tags-unlike-untagged",
)
NO_WHOLE = "no-whole"


def all_of(summary: Summary) -> list[str]:
    sentences = since_last(summary), losses(summary), trend(summary), density(summary)
    return [how_many(summary), *filter(None, (*sentences, if_falling(summary)))]


def leading(summary: Summary) -> Result:
    """The latest whole, or if there is none, the latest total of the sites."""
    whole = summary.latest.whole
    return whole if whole and whole.estimate else summary.latest.total


def how_many(summary: Summary) -> str:
    """Such as "Trout: about 31,800 in the whole 60 km in 2025 (95% interval: 23,400 to 40,100)"."""
    return "".join(how_many_in_parts(summary))


def how_many_in_parts(summary: Summary) -> tuple[str, str, str]:
    """That sentence as what comes before its figure, the figure, and what comes after."""
    lead, figure, rest = _figure_in_parts(summary)
    if summary.name:
        return f"{summary.name}: {lead}", figure, rest
    return (lead.capitalize(), figure, rest) if lead else ("", figure.capitalize(), rest)


def _figure_in_parts(summary: Summary) -> tuple[str, str, str]:
    period = summary.latest
    result = leading(summary)
    sites = _at_sites(summary, len(period.visits.sites))
    when = f" {'on' if cells.is_date(period.name) else 'in'} {period.name}" if period.name else ""
    if result.estimate is None or not period.visits.sites:
        return "", "no total", f"{when}, since every {summary.noun} has an error."
    if not result.estimate.certain:
        return "", "none caught", f"{sites}{when}."

    where = f" in the whole {period.whole_size}" if result is period.whole else sites
    estimate = _rounded(result.estimate)
    write = estimate.write
    unit = " units of weight" if getattr(estimate, "weighed", False) else ""
    place = f"{unit}{where}{when}"
    level = percent(estimate.level)
    limits = span(estimate.low, estimate.high, write)
    if math.isinf(estimate.high):
        return "", f"at least {write(estimate.low)}", f"{place}; no upper limit."
    if estimate.value is None:
        return "", limits, f"{place} ({level} interval)."
    return "about ", write(estimate.value), f"{place} ({level} interval: {limits})."


def since_last(summary: Summary) -> str:
    """The whole's change if that is known, and else that of the sites fished both times."""
    since = summary.since_last
    if since is None:
        return ""
    when = f"since {since.before}"
    sites = ""
    if since.sites < len(summary.latest.visits.sites):
        sites = f" at the {sites_in_words(since.sites, summary.noun)} done both times"
    if since.of_whole is None:
        is_under_a_whole = leading(summary) is summary.latest.whole
        where = sites or (_at_sites(summary, since.sites) if is_under_a_whole else "")
        return _change(since.at_sites, when, where) + _if_equal_fall(since)
    text = _change(since.of_whole, when, "")
    if since.at_sites.direction and not since.of_whole.direction:
        moved = f"{since.at_sites.headline.lower()} ({since.at_sites.span})"
        text += f" But{sites or _at_sites(summary, since.sites)} it is {moved}."
    return text + _if_equal_fall(since)


def _if_equal_fall(since: SinceLast) -> str:
    """With no interval, since the classical one is somewhat too narrow under a fall."""
    classical = since.if_equal_fall
    if (since.of_whole or since.at_sites).direction or not (classical and classical.direction):
        return ""
    return (
        " But if they got harder to catch in the same way both times, it is "
        f"{classical.headline.lower()}, roughly."
    )


def losses(summary: Summary) -> str:
    return summary.since_last.losses if summary.since_last else ""


def trend(summary: Summary, *, in_brief: bool = False) -> str:
    run = summary.run
    if run is None or run.trend is None:
        return ""
    years = f"from {run.names[0]} to {run.names[-1]}"
    where = ""
    if run.sites < len(summary.latest.visits.sites):
        where = f" at the {sites_in_words(run.sites, summary.noun)} done every time"
    elif leading(summary) is summary.latest.whole:
        where = _at_sites(summary, run.sites)
    if run.trend.direction:
        return _change(run.trend, years, where)
    if in_brief:
        return f"No clear trend {years}."
    return f"No clear trend {years}{where}{_what_fits(run.trend)}."


def density(summary: Summary) -> str:
    """The mean density, and what it is the mean of."""
    result = leading(summary)
    if not (result.density and result.estimate and result.estimate.certain):
        return ""
    figure = f"Per {result.density.per}, that is {with_limits(result.density)}"
    if result is summary.latest.whole:
        return f"{figure} over the whole."
    those = "that site" if len(summary.latest.visits.sites) == 1 else "those sites"
    return f"{figure}, at {those} only. Do not multiply it up: the rest may differ."


def if_falling(summary: Summary) -> str:
    """How many there could be if they get harder to catch, unless the answer allows for that."""
    result = leading(summary)
    fall = result.kind.fall
    if fall is None or result.estimate is None or not result.estimate.certain:
        return ""
    if result.allows_for_fall:
        return "This allows for animals that get harder to catch with each pass."
    return fall.line(result.falling) if result.falling else ""


def over_time_title(summary: Summary) -> str:
    """What the chart of its years shows."""
    run = summary.over_time
    assert run
    what = f"the same {sites_in_words(run.sites, summary.noun)}"
    if not run.sites:
        what = f"the whole {summary.latest.whole_size}"
    elif run.sites == len(summary.latest.visits.sites) == 1:
        return summary.name or "The estimate"
    return f"{summary.name}, {what}" if summary.name else what.capitalize()


def notes(summaries: Sequence[Summary]) -> list[Note]:
    """What bears on these answers. Each is said once, and names its species unless it is of all."""
    species_of = defaultdict[Note, list[str]](list)
    for summary in summaries:
        own = [note for note in leading(summary).notes if note.code in _NOTES_ON_A_HEADLINE]
        whole = summary.latest.whole
        if whole and whole.problem:
            own.insert(0, Note(NO_WHOLE, f"There is no total for the whole. {whole.problem}"))
        for note in dict.fromkeys([*own, *summary.notes]):
            species_of[note].append(summary.name)
    return [
        note
        if len(names) == len(summaries)
        else Note(note.code, f"{', '.join(names)}: {note.text}")
        for note, names in species_of.items()
    ]


def _at_sites(summary: Summary, number: int) -> str:
    """Such as " at the 12 sites". It is empty for a lone survey that has no name."""
    sites = list(summary.latest.visits.sites.values())
    if number == len(sites) == 1:
        preposition = "at" if summary.noun == "site" else "for"
        return f" {preposition} {sites[0].name}" if summary.has_named_sites else ""
    if summary.noun == "site":
        return f" at the {sites_in_words(number)}"
    return f" in the {sites_in_words(number, summary.noun)} added up"


def _change(change: Change, when: str, where: str) -> str:
    if change.direction is None:
        return f"Cannot tell whether it has changed {when}{where}{_what_fits(change)}."
    return f"{change.headline} {when}{where} ({percent(change.level)} interval: {change.span})."


def _what_fits(change: Change) -> str:
    """Nothing, where anything at all would fit."""
    is_open = not change.low and math.isinf(change.high)
    return "" if is_open else f": anything from {change.span} fits"


def _rounded(estimate: Estimate) -> Estimate:
    value, low, high = rounded(estimate.value, estimate.low, estimate.high)
    return replace(estimate, value=value, low=max(low, estimate.certain), high=high)
