"""Jolly and Seber's estimates for an open population, with intervals that hold.

On each occasion n are caught, m of them tagged, and R released. Of those R, r are caught again, and
z others are caught before and after but not then. A prime means the next occasion.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from estimators import recapture
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Interval, Note, listed
from estimators._numerics.hierarchy import quantiles
from estimators.formatting import count
from estimators.histories._returns import Returns

_FEW, _MANY, _MOST = 5, 10, 10**9
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_JOINT = np.einsum("a,b,c->abc", *[_WEIGHTS] * 3).reshape(1, -1)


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
        sizes = ["none" if e.value is None else count(e.value) for e in self.sizes if e]
        shown = ", ".join(sizes[:12]) + " …" * (len(sizes) > 12)
        return f"Sizes on occasions 2 to {len(sizes) + 1}: {shown}.{listed(self.notes)}"


class Study:
    """Occasions are counted from 0 here."""

    def __init__(self, returns: Returns, level: float) -> None:
        self.level, self.last = level, len(returns.caught) - 1
        counts = returns.caught, returns.recaptured, returns.released, returns.later, returns.missed
        self.n, self.m, self.R, self.r, self.z = (each.astype(int).tolist() for each in counts)

    def result(self) -> JollySeber:
        every = range(self.last + 1)
        sizes = tuple(
            _size(self.textbook[i], self.level) if 0 < i < self.last else None for i in every
        )
        survivals = tuple(self._survival(i) if i < self.last - 1 else None for i in every)
        newcomers = tuple(
            self._newcomers(i, now, then, survival) if now and then and survival else None
            for i, now, then, survival in zip(
                every, sizes, (*sizes[1:], None), survivals, strict=True
            )
        )
        return JollySeber(
            sizes=sizes,
            survivals=survivals,
            newcomers=newcomers,
            textbook=self.textbook,
            level=self.level,
            notes=tuple(self._notes(sizes)),
        )

    @cached_property
    def textbook(self) -> tuple[Textbook, ...]:
        """M = m + (R + 1)z/(r + 1), N = (n + 1)M/(m + 1), and survival M'/(M - m + R)."""
        n, m, released, r, z = (
            np.array(e, dtype=float) for e in (self.n, self.m, self.R, self.r, self.z)
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            tagged = m + (released + 1) * z / (r + 1)
            tagged[-1] = np.nan
            size = np.append(np.nan, np.maximum((n + 1) * tagged / (m + 1), n)[1:])
            stock, w = tagged - m + released, 1 / r - 1 / released
            of_tagged = np.where(tagged == m, 0, (tagged - m) * stock * w)
            size_se = np.sqrt(
                size * (size - n) * (stock * w / tagged + (size - tagged) / (size * m))
            )
            then, its_variance, size_then = (
                np.append(e[1:], np.nan) for e in (tagged, of_tagged, size)
            )
            survival = then / stock
            variance = survival**2 * (its_variance / then**2 + of_tagged / stock**2)
            survival_se = np.sqrt(variance + survival * (1 - survival) / stock)
            newcomers = size_then - survival * (size - n + released)
        names = ("tagged", "size", "size_se", "survival", "survival_se", "newcomers")
        figures = np.column_stack(
            [tagged, size, size_se, survival, survival_se, newcomers]
        ).tolist()
        return tuple(
            Textbook(
                caught=self.n[i],
                recaptured=self.m[i],
                released=self.R[i],
                later=self.r[i],
                missed=self.z[i],
                **{k: v if math.isfinite(v) else None for k, v in zip(names, row, strict=True)},
            )
            for i, row in enumerate(figures)
        )

    def _survival(self, i: int) -> Interval:
        """The chance of being caught again is survival times the chance of being seen if alive.

        That is made of three binomial chances, each given Jeffreys's prior.
        """
        released, r = self.R[i], self.r[i]
        if not released:
            return Interval(None, 0.0, 1.0)
        j = i + 1
        again, missed, later = (
            special.betaincinv(hits + 0.5, misses + 0.5, special.ndtr(_NODES))
            for hits, misses in (
                (r, released - r),
                (self.z[j], self.m[j]),
                (self.r[j], self.R[j] - self.r[j]),
            )
        )
        factors = 1 + np.multiply.outer(missed, 1 / np.maximum(later, 1e-100) - 1)
        survivals = np.multiply.outer(again, factors).reshape(1, -1)
        tails = np.array([(1 - self.level) / 2, (1 + self.level) / 2])
        low, high = quantiles(survivals, _JOINT, tails)[0].tolist()
        possible = _JOINT * (survivals <= 1)
        low = min(low, quantiles(np.minimum(survivals, 1), possible + 1e-200, tails)[0, 0].item())
        if (raw := self.textbook[i].survival) is None or not self.r[j]:
            return Interval(None, min(low, float(again[3])) * bool(r), 1.0)
        value = min(raw, 1.0)
        return Interval(value, min(low, value, 1 - 1 / (released + 2)), min(max(high, value), 1.0))

    def _newcomers(self, i: int, now: Estimate, then: Estimate, survival: Interval) -> Interval:
        """The next size less the survivors. Taking their errors as independent errs wide."""
        raw, lost = self.textbook[i].newcomers, self.n[i] - self.R[i]
        if raw is None or now.value is None or then.value is None or not survival.value:
            return Interval(None, max(then.low - survival.high * (now.high - lost), 0.0), then.high)
        stay, value = survival.value * (now.value - lost), max(raw, 0.0)
        stock = max(now.value - lost, 1e-9)
        down = math.hypot(stay - survival.low * stock, survival.value * (now.value - now.low))
        up = math.hypot(survival.high * stock - stay, survival.value * (now.high - now.value))
        low = value - math.hypot(then.value - then.low, up)
        high = value + math.hypot(then.high - then.value, down)
        return Interval(value, max(low, 0.0), max(min(high, then.high), value))

    def _notes(self, sizes: tuple[Estimate | None, ...]) -> Iterator[Note]:
        if none := [str(i + 1) for i, each in enumerate(sizes) if each and each.value is None]:
            yield Note(
                "no-recaptures",
                "There is no upper limit on occasion "
                f"{', '.join(none[:8])}{' …' * (len(none) > 8)}: it caught no tagged animal, or "
                "none of its catch turned up again.",
            )
        elif min(*self.m[1:-1], *self.r[1:-1]) < _FEW:
            yield Note(
                "few-recaptures",
                f"Some occasions have fewer than {_FEW} recaptures, so their sizes are rough and "
                "tend to run low. Quote the intervals.",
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


def _petersen_limits(t: float, n: int, k: int, level: float) -> tuple[float, float]:
    """The exact limits, but for the upper one's allowance for whole numbers, which is halved.

    Two exact upper limits in a row would be far too wide when recaptures are few.
    """
    if not (t and n):
        return t + n, math.inf
    # Beyond what can be counted, the limits are in proportion to the number tagged.
    scale = max(t / _MOST, 1)
    tags, again = round(t / scale), max(round(k / scale), k > 0)
    low, high = _exact(tags, n, again, level)
    if again < min(tags, n, _MANY):
        high = math.sqrt(high * _exact(tags, n, again + 1, level)[1])
    return low * scale, high * scale


@lru_cache(maxsize=4096)
def _exact(t: int, n: int, k: int, level: float) -> tuple[float, float]:
    found = recapture.estimate(t, n, k, level=level)
    return found.low, found.high
