"""The total of several surveys."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from estimators._core import checks
from estimators._core import parts as _parts
from estimators._core.checks import item
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate, Note, PoolMember, normal_quantile
from estimators._numerics.special import Floats

# A sum that is whole but for rounding must not be rounded outwards by a further animal.
_ROUNDING = 1e-9
# A response to the trap that so many of the surveys suggest is probably in the rest too, unnoticed.
_COMMON_SHARE = 1 / 3
_FEWEST_TO_BE_COMMON = 2
_SURVEYED_ONLY = Note(
    "surveyed-only",
    "This adds up only what was surveyed. It is not the whole river, wood or stock: places and "
    "times that were left out are not in it.",
)


def total(
    estimates: Iterable[Estimate | Posterior] | Mapping[str, Estimate | Posterior],
    *,
    level: float = 0.95,
    names: Iterable[str] | None = None,
    independent: bool = True,
) -> Estimate:
    """Add up surveys of different animals: size classes, weeks at a trap, or sites on a river.

    Parameters
    ----------
    estimates : sequence of Estimate or Posterior, or a mapping from names to them
        Independent surveys, of any kinds. Sites of one `removal.pooled` are not independent, and
        are added as that model has them.
    level : float
        Estimates that were made at another level are worked out again.
    names : sequence of str, optional
        What the notes call each part.
    independent : bool
        False is for parts that may all be out in the same direction, as those of `removal.falling`
        are when the fall is alike at every site. Their limits are then added, a pool's as one.

    Returns
    -------
    Estimate
        Each side of the interval adds the parts' distances to their limits in quadrature (Zou and
        Donner 2008), and then allows for their biases, which add up and do not cancel. One part
        with no upper limit leaves the total with none. Surveys of known animals that suggest a
        response to the trap err together, so their limits are simply added.

    Examples
    --------
    >>> from estimators import recapture, removal
    >>> total([recapture.estimate(200, 300, 60), removal.estimate([244, 86, 43])])
    About 1,397 (total). 95% interval: 1,229 to 1,636. Notes: surveyed-only.
    """
    level = checks.level(level)
    if isinstance(estimates, Mapping):
        names = names or map(str, estimates)
        estimates = list(estimates.values())
    parts = _checked_parts(checks.items("estimates", estimates, most=_parts.MOST_PARTS), level)
    return _total(parts, _parts.checked_names(names, len(parts), "part"), level, bool(independent))


@dataclass(frozen=True)
class _TotalSource:
    """What a total is made from."""

    parts: tuple[Estimate, ...]
    names: tuple[str, ...]
    independent: bool = True

    def _at_level(self, level: float) -> Estimate:
        return _total(_checked_parts(self.parts, level), self.names, level, self.independent)


def terms_of(estimate: Estimate) -> tuple[Estimate, ...]:
    """The parts of a total of independent ones. Any other estimate is its own only term."""
    origin = estimate._valid_origin()
    if origin and isinstance(origin.source, _TotalSource) and origin.source.independent:
        return origin.source.parts
    return (estimate,)


def _checked_parts(estimates: Sequence[object], level: float) -> tuple[Estimate, ...]:
    return tuple(
        _parts.checked(item("estimates", index), estimate, level)
        for index, estimate in enumerate(estimates)
    )


def _total(
    parts: tuple[Estimate, ...], names: tuple[str, ...], level: float, are_independent: bool
) -> Estimate:
    weighed = _parts.is_weighed(parts[0])
    _parts.check_same_measure("estimates", parts)
    independent = list(_independent_parts(parts, level))
    low, high = _limits(independent, level, whole=not weighed)
    if not are_independent:
        low = min(low, sum(part.low for part in independent))
        high = max(high, sum(part.high for part in independent))
    values = [part.value for part in independent if part.value is not None]
    errors = [part.se for part in independent if part.se is not None]
    return _parts.Derived(
        value=sum(values) if len(values) == len(independent) else None,
        low=low,
        high=high,
        se=math.hypot(*errors) if are_independent and len(errors) == len(independent) else None,
        level=level,
        method="total",
        certain=sum(part.certain for part in parts),
        notes=(*notes_on_parts(parts, names), _SURVEYED_ONLY),
        weighed=weighed,
    )._made_from(_TotalSource(parts, names, are_independent))


def _independent_parts(parts: Sequence[Estimate], level: float) -> Iterator[Estimate]:
    """Yield the parts, with those whose errors are tied added up into one."""
    responding = []
    known_animals = [part for part in parts if hasattr(part, "_allowing_for_a_response")]
    noticed = sum(map(_parts.allows_for_a_response, known_animals))
    is_common = noticed >= max(_COMMON_SHARE * len(known_animals), _FEWEST_TO_BE_COMMON)
    pools: dict[str, list[tuple[Estimate, PoolMember, float]]] = defaultdict(list)
    for part in parts:
        origin = part._pool_origin()
        if _parts.allows_for_a_response(part):
            responding.append(part)
        elif is_common and hasattr(part, "_allowing_for_a_response"):
            responding.append(part._allowing_for_a_response())
        elif origin is None or origin.pool_member is None:
            yield part
        else:
            member = origin.pool_member
            pools[member.pool_id].append((part, member, origin.animal_weight))
    if responding:
        yield _erring_together(responding)
    for pool in pools.values():
        sites, members, animal_weights = zip(*pool, strict=True)
        if len(sites) == 1:
            yield sites[0]
            continue
        figures = members[0].total_of(members, level)
        if _parts.is_weighed(sites[0]):
            figures = _pooled_biomass(sites, animal_weights, figures, level)
        value, low, high = figures
        yield replace(sites[0], value=value, low=low, high=high)


def _erring_together(parts: Sequence[Estimate]) -> Estimate:
    """The sum of parts that share a bias, which does not cancel, so that their limits add up."""
    values = [part.value for part in parts if part.value is not None]
    errors = [part.se for part in parts if part.se is not None]
    return replace(
        parts[0],
        value=sum(values) if len(values) == len(parts) else None,
        low=sum(part.low for part in parts),
        high=sum(part.high for part in parts),
        se=math.hypot(*errors) if len(errors) == len(parts) else None,
    )


def _pooled_biomass(
    sites: Sequence[Estimate],
    animal_weights: Sequence[float],
    number: tuple[float, float, float],
    level: float,
) -> tuple[float, float, float]:
    """The biomass of pooled sites and its limits, given the median and limits of their `number`.

    The shared error of the number is added in quadrature to the sites' own errors.
    """
    count, count_low, count_high = number
    values = np.array([site.value or 0 for site in sites])
    mean_weight = values.sum() / (values / animal_weights).sum()
    low_if_independent, high_if_independent = _limits(sites, level, whole=False)
    down = math.hypot(mean_weight * (count - count_low), values.sum() - low_if_independent)
    up = math.hypot(mean_weight * (count_high - count), high_if_independent - values.sum())
    value = float(mean_weight * count)
    certain = sum(site.certain for site in sites)
    return value, float(max(value - down, certain)), value + up


def _limits(parts: Sequence[Estimate], level: float, *, whole: bool) -> tuple[float, float]:
    """The limits of a sum of independent parts. If `whole`, they are counts."""
    if len(parts) == 1:
        return parts[0].low, parts[0].high
    lows, centres, highs = np.array([_three_figures(part) for part in parts], dtype=float).T
    down = centres - lows
    up = highs - centres

    # A shifted log-normal through the three figures has the log SD s = log(up / down) / z, and its
    # mean lies about down x (1 - exp(-s^2 / 2)) / (1 - exp(-z s)) above its median.
    skew = np.log(np.maximum(up / np.maximum(down, 1e-100), 1 + 1e-15))
    upward_bias = down * np.expm1(-0.5 * (skew / normal_quantile(level)) ** 2) / np.expm1(-skew)
    # The likeliest whole number is about half an animal short on average.
    downward_bias = np.minimum(0.5, up / 4) if whole else np.zeros_like(up)

    low = max(centres.sum() - _combined_distance(down, upward_bias), lows.sum())
    high = min(centres.sum() + _combined_distance(up, downward_bias), highs.sum())
    if whole:
        low = math.floor(low + _ROUNDING)
        high = math.ceil(high - _ROUNDING)
    if not all(part.high < math.inf for part in parts):
        high = math.inf
    return low, high


def _three_figures(part: Estimate) -> tuple[float, float, float]:
    """The lower limit, centre and upper limit with which a part enters a sum."""
    if part.high < math.inf:
        return part.low, _parts.centre(part), part.high
    # With no upper limit its value may be any amount too high, so only its lower limit counts.
    return part.low, part.low, part.low


def _combined_distance(distances: Floats, biases: Floats) -> float:
    """The distance from a sum to one of its limits, given each part's distance d and bias b.

    It is sqrt(Σ d^2) + Σ b (1 - d^2 / Σ d^2). A part's own limit allows for its own bias, so each
    bias counts less as its part dominates.
    """
    squares = float(distances @ distances)
    return float(math.sqrt(squares) + biases @ (1 - distances**2 / max(squares, 1e-200)))


def notes_on_parts(parts: Sequence[Estimate], names: Sequence[str]) -> Iterator[Note]:
    """Yield what a total must say of its parts."""
    named = list(zip(names, parts, strict=True))
    if unbounded := [name for name, part in named if math.isinf(part.high)]:
        yield Note(
            "no-upper-limit",
            f"The total has no upper limit, because {_parts.in_words(unbounded)} "
            f"{'has' if len(unbounded) == 1 else 'have'} none. Quote the lower limit.",
        )
    if doubtful := [name for name, part in named if _parts.has_warning(part)]:
        yield Note(
            "doubtful-parts",
            f"The total is no better than its parts. See the notes on {_parts.in_words(doubtful)}.",
        )
