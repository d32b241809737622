"""Jolly and Seber's estimates for an open population, with intervals that hold.

On each occasion n are caught, m of them tagged, and R released. Of those R, r are caught again, and
z others are caught before and after but not then. A prime means the next occasion.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy import special

from estimators import recapture
from estimators._core.checks import MOST_COUNTED
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Interval, Note, listed
from estimators._numerics.hierarchy import quantiles
from estimators._numerics.special import Floats
from estimators.formatting import count
from estimators.histories._returns import Returns

# With fewer recaptures than this on an occasion, its size tends to run low.
_FEW_RECAPTURES = 5
# From this many on, one recapture more hardly moves an exact limit.
_MANY_RECAPTURES = 10
# How many sizes a result prints, and how many occasions a note lists.
_MOST_PRINTED = 12
_MOST_LISTED = 8
# The Gauss-Hermite rule over each of the three chances that make up survival, and over all three.
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_JOINT_WEIGHTS = np.einsum("a,b,c->abc", _WEIGHTS, _WEIGHTS, _WEIGHTS).reshape(1, -1)
# The node about 3.3 standard deviations below the median.
_LOW_NODE = 3


@dataclass(frozen=True, kw_only=True)
class Textbook(Recorded):
    """One occasion's counts, and Seber's bias-corrected figures as a textbook prints them.

    Those are not cut to what is possible, and are None where the formulas give none.
    """

    caught: int
    recaptured: int
    released: int
    later: int
    missed: int
    tagged: float | None
    size: float | None
    size_se: float | None
    survival: float | None
    survival_se: float | None
    newcomers: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class JollySeber(Recorded):
    """What `jolly_seber` gives: one of each for each occasion, or None where the model has none.

    Attributes
    ----------
    sizes : tuple of Estimate or None
        None for the first and the last occasion.
    survivals, newcomers : tuple of Interval or None
        From that occasion to the next. Survival is the chance of being alive and still there.
        Neither is known for the last two occasions, nor are newcomers for the first.
    textbook : tuple of Textbook
    """

    sizes: tuple[Estimate | None, ...]
    survivals: tuple[Interval | None, ...]
    newcomers: tuple[Interval | None, ...]
    textbook: tuple[Textbook, ...] = field(repr=False)
    level: float
    notes: tuple[Note, ...]

    def __repr__(self) -> str:
        sizes = ["none" if size.value is None else count(size.value) for size in self.sizes if size]
        shown = _first_few(sizes, _MOST_PRINTED)
        return f"Sizes on occasions 2 to {len(sizes) + 1}: {shown}.{listed(self.notes)}"


def _first_few(words: Sequence[str], most: int) -> str:
    shown = ", ".join(words[:most])
    return f"{shown} …" if len(words) > most else shown


def estimate(returns: Returns, level: float) -> JollySeber:
    """Each occasion's size, and its survival and newcomers until the next."""
    occasions = _textbook(returns)
    last = len(occasions) - 1
    sizes = [_size(occasion, level) for occasion in occasions[1:last]]
    survivals = [_survival(occasions[i], occasions[i + 1], level) for i in range(last - 1)]
    # The sizes start at the second occasion, so size i - 1 is that of occasion i.
    newcomers = [
        _newcomers(occasions[i], sizes[i - 1], sizes[i], survivals[i]) for i in range(1, last - 1)
    ]
    return JollySeber(
        sizes=(None, *sizes, None),
        survivals=(*survivals, None, None),
        newcomers=(None, *newcomers, None, None),
        textbook=occasions,
        level=level,
        notes=tuple(_notes(occasions[1:last], sizes)),
    )


def _textbook(returns: Returns) -> tuple[Textbook, ...]:
    """Each occasion's counts and textbook figures."""
    columns = {
        "caught": returns.caught,
        "recaptured": returns.recaptured,
        "released": returns.released,
        "later": returns.later,
        "missed": returns.missed,
    }
    counts = {name: column.astype(int).tolist() for name, column in columns.items()}
    figures = {
        name: [figure if math.isfinite(figure) else None for figure in column.tolist()]
        for name, column in _seber_figures(returns).items()
    }
    table = counts | figures
    return tuple(
        Textbook(**dict(zip(table, row, strict=True))) for row in zip(*table.values(), strict=True)
    )


@np.errstate(divide="ignore", invalid="ignore")
def _seber_figures(returns: Returns) -> dict[str, Floats]:
    """M = m + (R + 1)z/(r + 1), N = (n + 1)M/(m + 1), survival M'/(M - m + R), and their errors."""
    n, m, released = returns.caught, returns.recaptured, returns.released
    r, z = returns.later, returns.missed
    tagged = m + (released + 1) * z / (r + 1)
    tagged[-1] = np.nan
    size = np.maximum((n + 1) * tagged / (m + 1), n)
    size[0] = np.nan

    tagged_after = tagged - m + released
    return_noise = 1 / r - 1 / released
    tagged_variance = np.where(tagged == m, 0, (tagged - m) * tagged_after * return_noise)
    size_variance = (
        size * (size - n) * (tagged_after * return_noise / tagged + (size - tagged) / (size * m))
    )

    survival = _next(tagged) / tagged_after
    estimation_variance = survival**2 * (
        _next(tagged_variance) / _next(tagged) ** 2 + tagged_variance / tagged_after**2
    )
    return {
        "tagged": tagged,
        "size": size,
        "size_se": np.sqrt(size_variance),
        "survival": survival,
        "survival_se": np.sqrt(estimation_variance + survival * (1 - survival) / tagged_after),
        "newcomers": _next(size) - survival * (size - n + released),
    }


def _next(figures: Floats) -> Floats:
    """Each occasion's figure for the one after it."""
    return np.append(figures[1:], np.nan)


def _survival(occasion: Textbook, following: Textbook, level: float) -> Interval:
    """The chance of surviving from `occasion` to the `following` one.

    The chance of being caught again is survival times the chance of being seen if alive. So
    survival is made of three binomial chances, and each is given Jeffreys's prior.
    """
    if not occasion.released:
        return Interval(None, 0.0, 1.0)
    caught_again = _jeffreys_nodes(occasion.later, occasion.released - occasion.later)
    missed_next = _jeffreys_nodes(following.missed, following.recaptured)
    seen_later = _jeffreys_nodes(following.later, following.released - following.later)
    per_return = 1 + np.multiply.outer(missed_next, 1 / np.maximum(seen_later, 1e-100) - 1)
    survivals = np.multiply.outer(caught_again, per_return).reshape(1, -1)

    tails = np.array([(1 - level) / 2, (1 + level) / 2])
    low, high = quantiles(survivals, _JOINT_WEIGHTS, tails)[0].tolist()
    # Ruling out survivals above 1 can lower the lower limit.
    if_possible = np.where(survivals <= 1, _JOINT_WEIGHTS, 0) + 1e-200
    low = min(low, quantiles(np.minimum(survivals, 1), if_possible, tails)[0, 0].item())

    if occasion.survival is None or not following.later:
        # All that is known is that survival is at least the chance of being caught again.
        low = min(low, float(caught_again[_LOW_NODE])) if occasion.later else 0.0
        return Interval(None, low, 1.0)
    value = min(occasion.survival, 1.0)
    # Even if all came back, Laplace's rule of succession leaves room for a death.
    low = min(low, value, 1 - 1 / (occasion.released + 2))
    return Interval(value, low, min(max(high, value), 1.0))


def _jeffreys_nodes(hits: int, misses: int) -> Floats:
    """A binomial chance's posterior under Jeffreys's prior, at the quantiles of `_NODES`."""
    return np.asarray(special.betaincinv(hits + 0.5, misses + 0.5, special.ndtr(_NODES)))


def _newcomers(
    occasion: Textbook, size: Estimate, next_size: Estimate, survival: Interval
) -> Interval:
    """The next size less the survivors. Taking their errors as independent errs wide."""
    lost = occasion.caught - occasion.released
    textbook = occasion.newcomers
    if textbook is None or size.value is None or next_size.value is None or not survival.value:
        most_survivors = survival.high * (size.high - lost)
        return Interval(None, max(next_size.low - most_survivors, 0.0), next_size.high)
    value = max(textbook, 0.0)
    survivors = survival.value * (size.value - lost)
    at_risk = max(size.value - lost, 1e-9)
    fewer_survivors = math.hypot(
        survivors - survival.low * at_risk, survival.value * (size.value - size.low)
    )
    more_survivors = math.hypot(
        survival.high * at_risk - survivors, survival.value * (size.high - size.value)
    )
    low = value - math.hypot(next_size.value - next_size.low, more_survivors)
    high = value + math.hypot(next_size.high - next_size.value, fewer_survivors)
    return Interval(value, max(low, 0.0), max(min(high, next_size.high), value))


def _notes(occasions: Sequence[Textbook], sizes: Sequence[Estimate]) -> Iterator[Note]:
    """Yield notes on the occasions that can have a size, which start at the second."""
    unbounded = [str(number) for number, size in enumerate(sizes, start=2) if size.value is None]
    if unbounded:
        yield Note(
            "no-recaptures",
            f"There is no upper limit on occasion {_first_few(unbounded, _MOST_LISTED)}: it caught "
            "no tagged animal, or none of its catch turned up again.",
        )
    elif any(min(occasion.recaptured, occasion.later) < _FEW_RECAPTURES for occasion in occasions):
        yield Note(
            "few-recaptures",
            f"Some occasions have fewer than {_FEW_RECAPTURES} recaptures, so their sizes are "
            "rough and tend to run low. Quote the intervals.",
        )


@dataclass(frozen=True)
class _SizeSource:
    """What one occasion's size is made from."""

    occasion: Textbook

    def _at_level(self, level: float) -> Estimate:
        return _size(self.occasion, level)


def _size(occasion: Textbook, level: float) -> Estimate:
    """The size on one occasion, as two tag-and-recapture surveys in a row.

    The R released and the r + z caught later give the tagged animals alive, M. Those M and the
    n caught then give N. The two surveys' exact limits are added on the log scale.
    """
    n, m, released = occasion.caught, occasion.recaptured, occasion.released
    r, z = occasion.later, occasion.missed
    certain = n + z
    tagged_after = _petersen_limits(released, r + z, r, level)
    fewest_tagged, most_tagged = (limit - released + m for limit in tagged_after)

    def limit(side: int, tagged_limit: float) -> float:
        tagged = m + released * z / r
        size_limit = _petersen_limits(tagged_limit, n, m, level)[0 if side < 0 else 1]
        from_tagged = math.log(tagged_limit / tagged)
        from_catch = math.log(size_limit / (n * tagged_limit / m))
        return float(n * tagged / m * math.exp(side * math.hypot(from_tagged, from_catch)))

    value: float | None
    low: float
    high: float
    if r and m:
        value = max(occasion.size or 0, certain)
        low = math.floor(min(max(limit(-1, fewest_tagged), certain), value))
        # An interval of no width would claim a census, which only the next animal can disprove.
        high = math.ceil(max(limit(1, most_tagged), value, low + 1))
    else:
        value = None
        low = _petersen_limits(fewest_tagged, n, m, level)[0]
        high = math.inf
    return Estimate(
        value=value,
        low=max(low, certain),
        high=high,
        se=occasion.size_se if value else None,
        level=level,
        method="jolly-seber",
        certain=certain,
        notes=() if value else (_no_size(m),),
    )._made_from(_SizeSource(occasion))


def _no_size(recaptured: int) -> Note:
    why = "None of this catch turned up again" if recaptured else "This catch had no tagged animal"
    return Note("no-recaptures", f"{why}, so its size has no upper limit.")


def _petersen_limits(
    tagged: float, caught: int, recaptured: int, level: float
) -> tuple[float, float]:
    """The exact limits of two samples, with the upper one's allowance for whole numbers halved.

    Two exact upper limits in a row would be far too wide when recaptures are few.
    """
    if not (tagged and caught):
        return tagged + caught, math.inf
    # Beyond what can be counted, the limits are in proportion to the number tagged.
    scale = max(tagged / MOST_COUNTED, 1)
    tagged = round(tagged / scale)
    if recaptured:
        recaptured = max(round(recaptured / scale), 1)
    low, high = _exact_limits(tagged, caught, recaptured, level)
    if recaptured < min(tagged, caught, _MANY_RECAPTURES):
        high = math.sqrt(high * _exact_limits(tagged, caught, recaptured + 1, level)[1])
    return low * scale, high * scale


# A long study asks for the same few small counts again and again.
@lru_cache(maxsize=4096)
def _exact_limits(tagged: int, caught: int, recaptured: int, level: float) -> tuple[float, float]:
    exact = recapture.estimate(tagged, caught, recaptured, level=level)
    return exact.low, exact.high
