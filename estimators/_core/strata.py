"""Sites as a sample of a whole river or wood, which may be divided into strata."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from estimators import formatting
from estimators._core import checks, parts
from estimators._core.checks import Description, InputError, item
from estimators._core.results import Estimate, Note
from estimators._core.total import terms_of, total
from estimators._core.unsurveyed import ENOUGH_SITES
from estimators._numerics.special import Floats

MOST_SITES = 100_000
# Sites that add up to the whole but for rounding are the whole.
_ROUNDING = 1e-9

FAIR_SAMPLE = Note(
    "fair-sample",
    "This holds only if the sites were chosen fairly: at random, or evenly spaced from a random "
    "start. It does not hold for sites chosen because they looked good or were near a road.",
)


@dataclass(frozen=True)
class Stratum:
    """The places of its sites among them all, their sizes, and its own size."""

    name: str
    rows: tuple[int, ...]
    sizes: tuple[float, ...]
    whole: float

    @property
    def expansion(self) -> float:
        """Its size as a multiple of its sites'."""
        expansion = self.whole / math.fsum(self.sizes)
        return expansion if expansion > 1 + _ROUNDING else 1.0

    @property
    def is_sampled(self) -> bool:
        """Whether some of it was not surveyed."""
        return self.expansion > 1


def checked(site_count: int, sizes: object, whole: object, strata: object) -> tuple[Stratum, ...]:
    """Check the arguments that place `site_count` sites in a whole."""
    listed = one_for_each("sizes", sizes, site_count)
    amounts = [checks.size(item("sizes", index), size) for index, size in enumerate(listed)]
    if strata is None:
        if _is_named(whole):
            rule = "a whole that is given by stratum needs a stratum for each site"
            raise InputError("strata", None, rule)
        return (_stratum("", range(site_count), amounts, whole),)

    if not _is_named(whole):
        raise InputError("whole", whole, "with strata it must give the size of each, by its name")
    wholes: dict[object, object] = dict(whole.items())  # type: ignore[attr-defined]
    rows: dict[object, list[int]] = {name: [] for name in wholes}
    for index, name in enumerate(one_for_each("strata", strata, site_count)):
        if not isinstance(name, Hashable) or name not in rows:
            known = parts.in_words([f"“{each}”" for each in wholes] or ["none"])
            rule = f"the whole gives no size for that stratum. It has {known}"
            raise InputError(item("strata", index), name, rule)
        rows[name].append(index)
    return tuple(_stratum(str(name), rows[name], amounts, size) for name, size in wholes.items())


def _is_named(whole: object) -> bool:
    """Whether it is a mapping, or a pandas Series."""
    return isinstance(whole, Mapping) or hasattr(whole, "items")


def one_for_each(field: str, values: object, site_count: int) -> list[object]:
    """Return `values` as a list with one item for each site."""
    listed = checks.items(field, values, most=MOST_SITES)
    if len(listed) != site_count:
        rule = f"each of the {site_count:,} sites needs one"
        raise InputError(field, Description(f"{len(listed):,} long"), rule)
    return listed


def _stratum(name: str, rows: Sequence[int], sizes: Sequence[float], whole: object) -> Stratum:
    field = f"whole, stratum “{name}”" if name else "whole"
    stratum = Stratum(
        name, tuple(rows), tuple(sizes[row] for row in rows), checks.size(field, whole)
    )
    if not rows:
        rule = (
            "no site lies in it, so nothing can be said of it. Leave it out, or join it to a "
            "stratum that is like it"
        )
        raise InputError(field, whole, rule)
    surveyed = math.fsum(stratum.sizes)
    if surveyed > stratum.whole * (1 + _ROUNDING):
        rule = (
            f"the sites alone come to {formatting.number(surveyed, 6)}, which is more. Give both "
            "in the same unit"
        )
        raise InputError(field, whole, rule)
    if len(rows) == 1 and stratum.is_sampled:
        remedy = "Survey more, or join it to a stratum that is like it" if name else "Survey more"
        rule = f"one site cannot show how much the rest of it differs. {remedy}"
        raise InputError(field, whole, rule)
    return stratum


class Scaled(NamedTuple):
    """The sites' totals scaled up to their strata and added, with only the sites' own errors.

    `counts` has each stratum's sites. One with no upper limit counts at its lower limit.
    """

    value: float
    low: float
    high: float
    counts: list[Floats]


def scaled(sites: Sequence[Estimate], strata: Sequence[Stratum], level: float) -> Scaled:
    totals = [_added([sites[row] for row in stratum.rows], level) for stratum in strata]
    values, down, up = np.array([_value_and_distances(each) for each in totals]).T
    expansions = np.array([stratum.expansion for stratum in strata])
    all_sites = totals[0] if len(strata) == 1 else _added(sites, level)
    _, all_down, all_up = _value_and_distances(all_sites)
    value = float(expansions @ values)
    return Scaled(
        value=value,
        low=value - _distance(expansions, down, all_down),
        high=value + _distance(expansions, up, all_up),
        counts=[
            _counts([sites[row] for row in stratum.rows], stratum_total)
            for stratum, stratum_total in zip(strata, values, strict=True)
        ],
    )


def _added(sites: Sequence[Estimate], level: float) -> Estimate:
    """Their total. A site that is itself a total, as of size classes, enters by its parts.

    Those may each be of a pool. Unpooled sites that allow for a fall share much of their error.
    """
    terms = [term for site in sites for term in terms_of(site)]
    are_independent = all(term.method != "falling" for term in terms)
    return total(terms, level=level, independent=are_independent)


def _counts(sites: Sequence[Estimate], together: float) -> Floats:
    """The sites' counts, scaled to add up to their total, which for a pool is a little more."""
    counts = np.array([parts.cautious_count(site) for site in sites], dtype=float)
    return counts * together / counts.sum() if counts.any() else counts


def _value_and_distances(estimate: Estimate) -> tuple[float, float, float]:
    value = parts.cautious_count(estimate)
    return value, value - estimate.low, estimate.high - value


def _distance(weights: Floats, distances: Floats, unweighted: float) -> float:
    """The distance to a limit of a weighted sum, from its terms' and that of their plain sum.

    Strata of one pool share their error. The plain sum shows how far: its square lies between the
    terms' sum of squares, if they are independent, and the square of their sum.
    """
    if np.isinf(distances).any():
        return math.inf
    independent = distances @ distances
    shared = distances.sum() ** 2 - independent
    correlation = min(max((unweighted**2 - independent) / shared, 0), 1) if shared > 0 else 0
    weighted = weights * distances
    return math.sqrt((1 - correlation) * (weighted @ weighted) + correlation * weighted.sum() ** 2)


def notes(strata: Sequence[Stratum]) -> list[Note]:
    """On how the sites stand for the whole."""
    sampled = [stratum for stratum in strata if stratum.is_sampled]
    if not sampled:
        return []
    sites = sum(len(stratum.rows) for stratum in sampled)
    if sites >= ENOUGH_SITES:
        return [FAIR_SAMPLE]
    few_sites = Note(
        "few-sites",
        f"{sites} sites can hardly show how patchy the animals are, so the interval is wide and "
        f"only rough. Survey {ENOUGH_SITES} at the least, and 20 if you can.",
    )
    return [few_sites, FAIR_SAMPLE]
