"""A pair of like surveys, before and after a change, and the chance that they show it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from estimators import recapture
from estimators._core.estimates import Estimates
from estimators._core.records import Recorded
from estimators._core.results import Note, listed, normal_quantile
from estimators._numerics.search import first_positive, first_true
from estimators._numerics.special import Bools, Floats
from estimators.change._ratio import limits
from estimators.formatting import chance, count, money
from estimators.planning._chance import moments
from estimators.planning._cheapest import Costs
from estimators.planning._goal import Goal
from estimators.pond import Flaws, Removing
from estimators.recapture._draws import Hypergeometric
from estimators.recapture._many import Surveys
from estimators.recapture._methods import METHODS
from estimators.recapture._survey import DESIGNS

# With a large total and never few recaptures, the limits are smooth.
# They are then solved at some and interpolated between.
_LARGE, _FEW, _KNOTS = 20_000, 10, 5
_MOST_PAIRED = 50_000
_PAIRS, _MOST_PASSES = 2000, 6


@dataclass(frozen=True, kw_only=True, repr=False)
class Pair(Recorded):
    """What to do in each of two surveys.

    Attributes
    ----------
    tagged, caught, passes : int or None
        The first two for tagging, and the last for removal.
    cost : float
        Of both surveys.
    chance : float
        That `change.between` shows the change.
    notes : tuple of Note
    """

    tagged: int | None = None
    caught: int | None = None
    passes: int | None = None
    cost: float
    chance: float
    notes: tuple[Note, ...] = ()
    _chance_at: Callable[[float], float] = field(compare=False)

    def chances(self, ratios: Floats) -> Floats:
        """The chance of showing a change by each of these ratios instead."""
        return np.array([self._chance_at(float(each)) for each in ratios])

    def __repr__(self) -> str:
        plan = f"Make {self.passes} passes"
        if self.tagged and self.caught:
            plan = f"Tag {count(self.tagged)} and catch {count(self.caught)}"
        return (
            f"{plan}, twice: chance of noticing {chance(self.chance)}, for "
            f"{money(self.cost)}.{listed(self.notes)}"
        )


def _later(total: int, ratio: float) -> int:
    return max(round(total * ratio), 1)


def _shown(before: Estimates, after: Estimates, ratio: float) -> Bools:
    """Whether the change is shown the right way. With none, whether one is shown either way."""
    low, high = limits(before, after)
    return np.asarray(((high < 1) & (ratio <= 1)) | ((low > 1) & (ratio >= 1)))


def _recaptures(total: int, t: int, n: int) -> tuple[Floats, Floats]:
    """Every number of recaptures that is not vanishingly rare, with its chance."""
    mean, variance = moments(total, t, n)
    reach = 6.5 * math.sqrt(variance) + 6
    first, last = (
        max(math.floor(mean - reach), t + n - total, 0),
        min(math.ceil(mean + reach), t, n),
    )
    k = np.arange(first, last + 1, dtype=float)
    chances = np.exp(Hypergeometric.log_chance(total, t, n, k))
    return k[chances > 1e-10], chances[chances > 1e-10]


def _estimates(t: int, n: int, k: Floats, level: float) -> Estimates:
    if k[0] < _FEW or t * n < _LARGE * k[-1] or len(k) < 4 * _KNOTS:
        return Surveys.of(t, n, k, DESIGNS["collect"]).estimates(METHODS["mle"], level)
    knots, value = np.geomspace(k[0], k[-1], _KNOTS).round(), t * n / k
    some = Estimates.of(recapture.estimate(t, n, each, level=level) for each in knots)
    curves = (
        Polynomial.fit(knots**-0.5, each * knots / (t * n), _KNOTS - 1)
        for each in (some.low, some.high)
    )
    low, high = (value * curve(k**-0.5) for curve in curves)
    return Estimates(np.floor(value), low.round(), high.round())


class Tagging:
    """Tagging t and catching n from `total`, and again later, or all there are if that is fewer."""

    def __init__(self, total: int, t: int, n: int, level: float) -> None:
        self._total, self._t, self._n, self._level = total, t, n, level
        self._before = self._outcomes(total)

    def _outcomes(self, total: int) -> tuple[Estimates, Floats]:
        t, n = min(self._t, total), min(self._n, total)
        k, chances = _recaptures(total, t, n)
        return _estimates(t, n, k, self._level), chances

    def chance(self, ratio: float) -> float:
        (before, first), (after, second) = self._before, self._outcomes(_later(self._total, ratio))
        if len(before) * len(after) < _MOST_PAIRED:
            shown = _shown(before[np.arange(len(before))[:, None]], after, ratio)
            return min(float(first @ shown @ second), 1.0)
        # With many, each first outcome needs only the fewest later recaptures that show a fall, and
        # the most that show a rise.
        start, last, found = np.zeros(len(before)), len(after) - 1, 0.0
        below = np.append(0, np.cumsum(second))

        def at(rows: Floats) -> tuple[Floats, Floats]:
            return limits(before, after[np.minimum(rows, last).astype(np.intp)])

        if ratio <= 1:
            falls = first_true(lambda rows: at(rows)[1] < 1, start, last).astype(int)
            found += first @ (below[-1] - below[falls])
        if ratio >= 1:
            found += (
                first @ below[first_true(lambda rows: at(rows)[0] <= 1, start, last).astype(int)]
            )
        return min(float(found), 1.0)


def _rough(total: int, t: Floats, n: Floats, ratio: float, level: float) -> Floats:
    """The chance by a Normal curve for the recaptures, which is only to steer the search."""
    later = _later(total, ratio)
    (k, a), (again, b) = (
        moments(total, t, n),
        moments(later, np.minimum(t, later), np.minimum(n, later)),
    )
    sd = np.sqrt(a / k**2 + b / again**2 + 1e-12)
    gap = abs(math.log(later / total)) - 0.4 * (1 / k + 1 / again)
    return np.asarray(special.ndtr(gap / sd - normal_quantile(level)))


def _out_of_reach(wanted: float, advice: str) -> tuple[Note, ...]:
    text = f"No such pair of surveys brings the chance of noticing to {chance(wanted)}. {advice}"
    return (Note("goal-out-of-reach", text),)


def by_tagging(goal: Goal, costs: Costs, ratio: float, wanted: float) -> Pair:
    """For the high end of the range, where the same effort brings the fewest recaptures."""
    most, total = goal.low, goal.high
    pairs = cache(lambda t, n: Tagging(total, t, n, goal.level))
    exact = cache(lambda t, n: pairs(t, n).chance(ratio))
    prices = (costs.tag, costs.catch) if costs.tag + costs.catch else (1, 1)

    tags = np.unique(np.geomspace(1, most, 400).round())
    needs = first_true(
        lambda n: _rough(total, tags, n, ratio, goal.level) >= wanted, tags * 0 + 1, most
    )
    best = int(np.where(needs > most, np.inf, prices[0] * tags + prices[1] * needs).argmin())
    start, guess = (most, most) if needs[best] > most else (int(tags[best]), int(needs[best]))

    def catch_for(t: int, near: float) -> int:
        step = max(1.0, 0.01 * near)
        return first_positive(
            lambda n: exact(t, n) - wanted + 1e-12, 1, most, guess=near, step=step
        )

    plans = [(start, catch_for(start, guess))]
    if plans[0][1] > most:
        plans = [(most, catch_for(most, guess * start / most))]
    (t, n), notes = plans[0], tuple[Note, ...]()
    if n > most:
        n, notes = (
            most,
            _out_of_reach(
                wanted, "This is the nearest. Narrow the guess, or look for a larger change."
            ),
        )
    else:
        # Whole numbers of recaptures make the cost jagged, so a few other plans nearby are tried.
        others = {min(max(round(t * each), 1), most) for each in (0.9, 0.96, 1.04, 1.1)} - {t}
        for other in sorted(others) if t * n < 2000 * total else ():
            spare = prices[0] * (t - other) + prices[1] * n
            limit = min(math.ceil(spare / prices[1]) - 1, most) if prices[1] else most
            if limit >= 1 and spare > 0 and exact(other, limit) >= wanted:
                t, n = other, min(catch_for(other, limit), limit)
        if max(t, n) > _later(total, ratio) / 2:
            text = "This handles most of the animals, so it is nearly a census."
            notes = (Note("nearly-a-census", text),)
    cost = 2 * (costs.tag * t + costs.catch * n)
    return Pair(
        tagged=t,
        caught=n,
        cost=cost,
        chance=exact(t, n),
        notes=notes,
        _chance_at=pairs(t, n).chance,
    )


def by_removal(
    goal: Goal, p: float, prices: tuple[float, float], ratio: float, wanted: float, seed: int
) -> Pair:
    """For the low end of the range, where removal is least precise. It is simulated."""

    @cache
    def outcomes(total: int, passes: int, visit: int) -> Estimates:
        plan = Removing(total, passes, p, goal.level)
        return plan.estimates(plan.sample(_PAIRS, Flaws(), np.random.default_rng([seed, visit])))

    def chance_at(passes: int, ratio: float) -> float:
        before, after = outcomes(goal.low, passes, 0), outcomes(_later(goal.low, ratio), passes, 1)
        return float(_shown(before, after, ratio).mean())

    tried = range(2, _MOST_PASSES + 1)
    passes = next((each for each in tried if chance_at(each, ratio) >= wanted), None)
    advice = "This is the nearest. Make each pass catch more, fish a longer reach, or tag instead."
    notes, passes = () if passes else _out_of_reach(wanted, advice), passes or _MOST_PASSES
    caught = (goal.low + _later(goal.low, ratio)) * (1 - (1 - p) ** passes)
    return Pair(
        passes=passes,
        cost=2 * passes * prices[0] + caught * prices[1],
        chance=chance_at(passes, ratio),
        notes=notes,
        _chance_at=partial(chance_at, passes),
    )
