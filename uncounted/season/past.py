"""What last season's file shows of each species, as the guess for the next season's plan."""

from collections.abc import Sequence
from dataclasses import dataclass

from estimators import Estimate, InputError, planning, total
from uncounted.kinds.kind import Settings
from uncounted.reading import files
from uncounted.reading.limits import FileError
from uncounted.reading.verdict import Choices
from uncounted.season import changes, estimates
from uncounted.season.analysis import Season
from uncounted.season.periods import Site
from uncounted.season.summaries import Summary


@dataclass(frozen=True)
class Past:
    """One species in the file's latest period: its `figures`, or else its `problem`.

    Attributes
    ----------
    site_length
        In metres. None unless every site has a length.
    """

    species: str
    period: str
    figures: planning.PastSeason | None = None
    site_length: float | None = None
    problem: str = ""


def of_files(books: Sequence[files.Book]) -> list[Past]:
    """The most numerous species first. Raises `FileError` if they are not surely read."""
    verdict = files.decide(books, Choices())
    if verdict.refusal:
        raise verdict.refusal
    if verdict.trial is None:
        raise FileError("It can be read in more than one way.")
    trial = verdict.trial
    season = Season.alone(trial, Settings(estimates.default_method(trial)))
    if season.results[0].kind.pooling:
        season = season.pooled(season.labels.animal_groups)
    summaries = season.summarised(whole=None).summaries
    if not summaries:
        problem = next((result.problem for result in season.results if result.problem), "")
        raise FileError(f"It has no sites with an estimate each. {problem}".strip())
    return list(map(_past, summaries))


def _past(summary: Summary) -> Past:
    latest = summary.latest.visits.sites
    sites = list(latest.values())
    earlier = summary.periods[-2].visits.sites if len(summary.periods) > 1 else {}
    before = [_if_alike(earlier.get(key), site) for key, site in latest.items()]
    lengths = _sizes(sites, "length")
    try:
        figures = planning.past_season(
            list(map(_estimate, sites)), lengths or _sizes(sites, "area"), before=before
        )
    except InputError as error:
        problem = f"It has {changes.sites_in_words(len(sites))} to go on, but {error.rule}."
        return Past(summary.name, summary.latest.name, problem=problem)
    return Past(
        summary.name,
        summary.latest.name,
        figures,
        site_length=figures.site_size if lengths else None,
    )


def _if_alike(earlier: Site | None, later: Site) -> Estimate | None:
    """The earlier estimate, if there is one and the site kept its size."""
    if earlier and changes.is_one_size([earlier.parts[0], later.parts[0]]):
        return _estimate(earlier)
    return None


def _estimate(site: Site) -> Estimate:
    """Allowing for a fall where that was worked out, since a plan supposes one."""
    parts = [(part.in_falling_pool or part).estimate for part in site.parts]
    found = [part for part in parts if part]
    return found[0] if len(found) == 1 else total(found)


def _sizes(sites: Sequence[Site], measure: str) -> list[float] | None:
    extents = [site.survey.extents.get(measure) for site in sites]
    sizes = [extent.metric for extent in extents if extent and extent.metric > 0]
    return sizes if len(sizes) == len(sites) else None
