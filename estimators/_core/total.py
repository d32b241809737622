"""The total of several surveys."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from estimators._core import checks
from estimators._core import parts as _parts
from estimators._core.checks import Description, InputError, item
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate, Note, normal_quantile
from estimators._numerics.special import Floats

_MOST_PARTS = 1_000_000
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

    Returns
    -------
    Estimate
        Each side of the interval adds the parts' distances to their limits in quadrature (Zou and
        Donner 2008), and then allows for their biases, which add up and do not cancel. One part
        with no upper limit leaves the total with none.

    Examples
    --------
    >>> from estimators import recapture, removal
    >>> total([recapture.estimate(200, 300, 60), removal.estimate([244, 86, 43])])
    About 1,397 (total). 95% interval: 1,229 to 1,636. Notes: surveyed-only.
    """
    level = checks.level(level)
    if isinstance(estimates, Mapping):
        names, estimates = names or map(str, estimates), list(estimates.values())
    given = checks.items("estimates", estimates, most=_MOST_PARTS)
    parts = [_parts.checked(item("estimates", at), each, level) for at, each in enumerate(given)]
    called = [f"part {at + 1}" for at in range(len(parts))]
    if names is not None:
        called = list(map(str, checks.items("names", names, most=_MOST_PARTS)))
        if len(called) != len(parts):
            rule = f"each of the {len(parts):,} estimates needs one"
            raise InputError("names", Description(f"{len(called):,} long"), rule)
    if len(weighed := {_parts.is_weighed(each) for each in parts}) > 1:
        raise InputError(
            "estimates", Description("both weights and counts"), "those cannot be added"
        )

    apart = list(_independent(parts, level))
    low, high = _limits(apart, level, whole=not any(weighed))
    values, errors = ([getattr(each, name) for each in apart] for name in ("value", "se"))
    return _parts.Derived(
        value=None if None in values else sum(values),
        low=low,
        high=high,
        se=None if None in errors else math.hypot(*errors),
        level=level,
        method="total",
        certain=sum(each.certain for each in parts),
        notes=(*_notes(parts, called), _SURVEYED_ONLY),
        weighed=any(weighed),
    )._made_by(lambda level: total(parts, level=level, names=called))


def _independent(parts: Sequence[Estimate], level: float) -> Iterator[Estimate]:
    """The parts, with the members of each pool added up first."""
    pools: dict[_parts.Joint, list[_parts.Member]] = defaultdict(list)
    for part in parts:
        if isinstance(part, _parts.Member) and part._joint:
            pools[part._joint].append(part)
        else:
            yield part
    for joint, members in pools.items():
        if len(members) == 1:
            yield members[0]
            continue
        counted = joint.total([each._row for each in members], level)
        weighed = _parts.is_weighed(members[0])
        value, low, high = _by_weight(members, *counted, level) if weighed else counted
        yield replace(members[0], value=value, low=low, high=high)


def _by_weight(
    members: Sequence[_parts.Member], count: float, low: float, high: float, level: float
) -> tuple[float, float, float]:
    """The biomass of pooled sites, with the error of their number added to their own errors."""
    values = np.array([each.value or 0 for each in members])
    mean = values.sum() / (values / [each._each for each in members]).sum()
    least, most = _limits(members, level, whole=False)
    down = math.hypot(mean * (count - low), values.sum() - least)
    up = math.hypot(mean * (high - count), most - values.sum())
    floor = sum(each.certain for each in members)
    return float(mean * count), float(max(mean * count - down, floor)), float(mean * count + up)


def _limits(parts: Sequence[Estimate], level: float, *, whole: bool) -> tuple[float, float]:
    if len(parts) == 1:
        return parts[0].low, parts[0].high
    # With no upper limit, a part's value may be any amount too high, so only its lower limit
    # counts.
    rows = [(p.low, _parts.centre(p), p.high) if p.high < math.inf else (p.low,) * 3 for p in parts]
    lows, centres, highs = np.array(rows, dtype=float).T
    down, up = centres - lows, highs - centres

    # A shifted log-normal through the three figures has its mean this far above its median.
    skew = np.log(np.maximum(up / np.maximum(down, 1e-100), 1 + 1e-15))
    bias = down * np.expm1(-0.5 * (skew / normal_quantile(level)) ** 2) / np.expm1(-skew)
    # The likeliest whole number is about half an animal short on average.
    short = np.minimum(0.5, up / 4) * whole

    def reach(distances: Floats, biases: Floats) -> float:
        """The largest parts' own limits have allowed for their own bias."""
        squares = float(distances @ distances)
        return float(math.sqrt(squares) + biases @ (1 - distances**2 / max(squares, 1e-200)))

    low = max(centres.sum() - reach(down, bias), lows.sum())
    high = min(centres.sum() + reach(up, short), highs.sum())
    if whole:
        low, high = math.floor(low + 1e-9), math.ceil(high - 1e-9)
    return low, high if all(part.high < math.inf for part in parts) else math.inf


def _notes(parts: Sequence[Estimate], names: Sequence[str]) -> Iterator[Note]:
    pairs = list(zip(names, parts, strict=True))
    if endless := [name for name, part in pairs if math.isinf(part.high)]:
        yield Note(
            "no-upper-limit",
            f"The total has no upper limit, because {_parts.in_words(endless)} "
            f"{'has' if len(endless) == 1 else 'have'} none. Quote the lower limit.",
        )
    if doubtful := [name for name, part in pairs if _parts.doubted(part)]:
        yield Note(
            "doubtful-parts",
            f"The total is no better than its parts. See the notes on {_parts.in_words(doubtful)}.",
        )
