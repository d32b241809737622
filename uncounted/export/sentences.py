"""A species' summary in plain sentences, for the page, the report and the terminal."""

import math
from dataclasses import replace

from estimators import Estimate
from estimators.change import Change
from estimators.formatting import percent, rounded, span
from uncounted.kinds.number_text import with_limits
from uncounted.season.changes import sites_in_words
from uncounted.season.estimates import Result
from uncounted.season.summaries import Summary


def all_of(summary: Summary) -> list[str]:
    """The first names the species."""
    sentences = how_many(summary), since_last(summary), losses(summary), trend(summary)
    first, *others = filter(None, (*sentences, density(summary), if_falling(summary)))
    return [f"{summary.name}: {first[0].lower()}{first[1:]}" if summary.name else first, *others]


def leading(summary: Summary) -> Result:
    """The latest whole, or if there is none, the latest total of the sites."""
    whole = summary.latest.whole
    return whole if whole and whole.estimate else summary.latest.total


def how_many(summary: Summary) -> str:
    """Such as "About 31,800 in the whole 60 km in 2025 (95% interval: 23,400 to 40,100)"."""
    period = summary.latest
    result = leading(summary)
    where = _at_sites(summary, len(period.visits.sites))
    if result is period.whole:
        where = f"in the whole {period.whole_size}"
    if period.name:
        where += f" in {period.name}"
    if result.estimate is None:
        return f"No total{f' for {period.name}' if period.name else ''}: every survey has an error."
    estimate = _rounded(result.estimate)
    if not estimate.certain:
        found_at = _at_sites(summary, len(period.visits.sites))
        return f"None caught {found_at}{f' in {period.name}' if period.name else ''}."
    if math.isinf(estimate.high):
        return f"At least {estimate.write(estimate.low)} {where}; no upper limit."
    interval = (
        f"{percent(estimate.level)} interval: {span(estimate.low, estimate.high, estimate.write)}"
    )
    if estimate.value is None:
        return f"{interval} {where}."
    return f"About {estimate.write(estimate.value)} {where} ({interval})."


def since_last(summary: Summary) -> str:
    """The whole's change if that is known, and else that of the sites fished both times."""
    since = summary.since_last
    if since is None:
        return ""
    at_sites = _at_sites(summary, since.sites)
    if since.sites < len(summary.latest.visits.sites):
        at_sites += " done both times"
    if since.of_whole is None:
        return _change(since.at_sites, f"since {since.before}", at_sites)
    text = _change(since.of_whole, f"since {since.before}", "in the whole")
    if since.at_sites.direction and not since.of_whole.direction:
        text += f" But {at_sites} it is {since.at_sites.headline.lower()} ({since.at_sites.span})."
    return text


def losses(summary: Summary) -> str:
    return summary.since_last.losses if summary.since_last else ""


def trend(summary: Summary) -> str:
    run = summary.run
    if run is None or run.trend is None:
        return ""
    years = f"from {run.names[0]} to {run.names[-1]}"
    at_sites = _at_sites(summary, run.sites)
    if run.sites < len(summary.latest.visits.sites):
        at_sites += " done every time"
    if run.trend.direction:
        return _change(run.trend, years, at_sites)
    return f"There is no clear trend {years} {at_sites}: anything from {run.trend.span} fits."


def density(summary: Summary) -> str:
    """The mean density, and what it is the mean of."""
    result = leading(summary)
    if not (result.density and result.estimate and result.estimate.certain):
        return ""
    figure = f"Per {result.density.per}, that is {with_limits(result.density)}"
    if result is summary.latest.whole:
        return f"{figure} over the whole."
    return f"{figure} at those {summary.noun}s only. Do not multiply it up: the rest may differ."


def if_falling(summary: Summary) -> str:
    """How many there could be if they get harder to catch, unless the answer allows for that."""
    result = leading(summary)
    fall = result.kind.fall
    if fall is None or result.estimate is None or not result.estimate.certain:
        return ""
    if result.allows_for_fall:
        return "This allows for animals that get harder to catch with each pass."
    return fall.line(result.falling) if result.falling else ""


def _at_sites(summary: Summary, number: int) -> str:
    preposition = "at" if summary.noun == "site" else "in"
    if number == 1:
        return f"{preposition} the one {summary.noun}"
    together = "" if summary.noun == "site" else " together"
    return f"{preposition} the {sites_in_words(number, summary.noun)}{together}"


def _change(change: Change, when: str, where: str) -> str:
    if change.direction is None:
        return (
            f"The surveys cannot tell whether the number {where} has changed {when}: anything "
            f"from {change.span} fits."
        )
    return f"{change.headline} {when} {where} ({percent(change.level)} interval: {change.span})."


def _rounded(estimate: Estimate) -> Estimate:
    value, low, high = rounded(estimate.value, estimate.low, estimate.high)
    return replace(estimate, value=value, low=max(low, estimate.certain), high=high)
