"""A pair of like surveys, before and after a change, and their power to detect it.

Here a pair's `chance` is that power: the probability that the interval of the ratio excludes 1, on
the right side. A tagging survey tags t animals, catches n, and finds k recaptures.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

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
from estimators.planning._passes import PASSES, RemovalCosts, expected_catch
from estimators.pond import Flaws, Removing
from estimators.recapture._draws import Hypergeometric
from estimators.recapture._many import ManyTwoSamples
from estimators.recapture._methods import METHODS
from estimators.recapture._two_samples import DESIGNS

# With estimates of at least this total...
_SMOOTH_TOTAL = 20_000
# ...and at least this many recaptures, the limits are smooth in k.
_SMOOTH_RECAPTURES = 10
# They are then solved at this many values of k, and interpolated between.
_KNOTS = 5
# From this many pairs of outcomes up, a search takes the place of comparing every pair.
_MOST_PAIRED = 50_000
# Outcomes are followed so many standard deviations from the mean, and then so many recaptures...
_OUTCOME_SDS = 6.5
_OUTCOME_EXTRA = 6
# ...and those rarer than this are dropped.
_NEGLIGIBLE_CHANCE = 1e-10
# So many numbers of tags are tried by a Normal curve, to find where the exact search starts.
_SCREENING_POINTS = 400
# An exact interval is wider than a Normal one, by about so many recaptures in each survey.
_CONTINUITY = 0.4
# The exact search for a catch takes a first step of this share of its guess.
_FIRST_STEP = 0.01
# Whole numbers of recaptures make the cost jagged, so these multiples of the tags are tried too...
_NEARBY_TAGS = (0.9, 0.96, 1.04, 1.1)
# ...unless this many recaptures are expected.
_MANY_RECAPTURES = 2000
# A chance equal to the one wanted is enough, despite rounding.
_ROUNDING = 1e-12
# Keeps the variance of a census above 0.
_LEAST_VARIANCE = 1e-12
# A simulated chance then has a standard error of about 0.01.
_SIMULATED_PAIRS = 2000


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
        The power: the probability that `change.between` shows the change.
    notes : tuple of Note
    """

    tagged: int | None = None
    caught: int | None = None
    passes: int | None = None
    cost: float
    chance: float
    notes: tuple[Note, ...] = ()
    _surveys: "TaggingPair | _RemovalPair" = field(compare=False)

    def chances(self, ratios: Floats) -> Floats:
        """The chance of showing a change by each of these ratios instead."""
        return np.array([self._surveys.chance(float(ratio)) for ratio in ratios])

    def __repr__(self) -> str:
        plan = f"Make {self.passes} passes"
        if self.tagged and self.caught:
            plan = f"Tag {count(self.tagged)} and catch {count(self.caught)}"
        return (
            f"{plan}, twice: chance of noticing {chance(self.chance)}, for "
            f"{money(self.cost)}.{listed(self.notes)}"
        )


def _later_total(total: int, ratio: float) -> int:
    return max(round(total * ratio), 1)


def _shown(before: Estimates, after: Estimates, ratio: float) -> Bools:
    """Whether the change is shown the right way. With none, whether one is shown either way."""
    low, high = limits(before, after)
    return np.asarray(((high < 1) & (ratio <= 1)) | ((low > 1) & (ratio >= 1)))


def _recaptures(total: int, t: int, n: int) -> tuple[Floats, Floats]:
    """Every number of recaptures that is not vanishingly rare, with its chance."""
    mean, variance = moments(total, t, n)
    half_width = _OUTCOME_SDS * math.sqrt(variance) + _OUTCOME_EXTRA
    first = max(math.floor(mean - half_width), t + n - total, 0)
    last = min(math.ceil(mean + half_width), t, n)
    k = np.arange(first, last + 1, dtype=float)
    chances = np.exp(Hypergeometric.log_chance(total, t, n, k))
    kept = chances > _NEGLIGIBLE_CHANCE
    return k[kept], chances[kept]


def _estimates(t: int, n: int, k: Floats, level: float) -> Estimates:
    """The estimate and its limits for each of a rising run of recaptures."""
    is_smooth = k[0] >= _SMOOTH_RECAPTURES and t * n >= _SMOOTH_TOTAL * k[-1]
    if is_smooth and len(k) >= 4 * _KNOTS:
        return _interpolated_estimates(t, n, k, level)
    return ManyTwoSamples.of(t, n, k, DESIGNS["collect"]).estimates(METHODS["mle"], level)


def _interpolated_estimates(t: int, n: int, k: Floats, level: float) -> Estimates:
    """Takes each limit, as a multiple of Petersen's estimate, to be a polynomial in 1 / sqrt(k)."""
    knots = np.geomspace(k[0], k[-1], _KNOTS).round()
    exact = Estimates.of(recapture.estimate(t, n, knot, level=level) for knot in knots)
    petersen = t * n / k

    def interpolated(limit_at_knots: Floats) -> Floats:
        multiple = Polynomial.fit(knots**-0.5, limit_at_knots * knots / (t * n), _KNOTS - 1)
        return np.asarray((petersen * multiple(k**-0.5)).round())

    return Estimates(np.floor(petersen), interpolated(exact.low), interpolated(exact.high))


class TaggingPair:
    """Tagging t and catching n from `total`, and again later, or all there are if that is fewer."""

    def __init__(self, total: int, t: int, n: int, level: float) -> None:
        self._total = total
        self._t = t
        self._n = n
        self._level = level
        self._before = self._outcomes(total)

    def _outcomes(self, total: int) -> tuple[Estimates, Floats]:
        """What one survey of this total may give, in order of recaptures, and with what chances."""
        t = min(self._t, total)
        n = min(self._n, total)
        k, chances = _recaptures(total, t, n)
        return _estimates(t, n, k, self._level), chances

    def chance(self, ratio: float) -> float:
        """The chance that the pair shows a change, if the total is multiplied by `ratio`."""
        before, before_chances = self._before
        after, after_chances = self._outcomes(_later_total(self._total, ratio))
        if len(before) * len(after) < _MOST_PAIRED:
            shown = _shown(before[np.arange(len(before))[:, None]], after, ratio)
            return min(float(before_chances @ shown @ after_chances), 1.0)
        return min(_chance_by_search(before, before_chances, after, after_chances, ratio), 1.0)


def _chance_by_search(
    before: Estimates, before_chances: Floats, after: Estimates, after_chances: Floats, ratio: float
) -> float:
    """The chance of showing a change, without comparing every pair of outcomes.

    Each first outcome needs only the fewest later recaptures that show a fall, and the most that
    show a rise.
    """
    first_row = np.zeros(len(before))
    last_row = len(after) - 1
    chance_below = np.append(0, np.cumsum(after_chances))

    def ratio_limits(rows: Floats) -> tuple[Floats, Floats]:
        return limits(before, after[np.minimum(rows, last_row).astype(np.intp)])

    shown = 0.0
    if ratio <= 1:
        falls_start = first_true(lambda rows: ratio_limits(rows)[1] < 1, first_row, last_row)
        shown += before_chances @ (chance_below[-1] - chance_below[falls_start.astype(int)])
    if ratio >= 1:
        rises_end = first_true(lambda rows: ratio_limits(rows)[0] <= 1, first_row, last_row)
        shown += before_chances @ chance_below[rises_end.astype(int)]
    return float(shown)


def _normal_power(total: int, t: Floats, n: Floats, ratio: float, level: float) -> Floats:
    """The power by a Normal approximation to the log ratio, which only steers the search."""
    later = _later_total(total, ratio)
    mean, variance = moments(total, t, n)
    later_mean, later_variance = moments(later, np.minimum(t, later), np.minimum(n, later))
    log_ratio_sd = np.sqrt(variance / mean**2 + later_variance / later_mean**2 + _LEAST_VARIANCE)
    effect = abs(math.log(later / total)) - _CONTINUITY * (1 / mean + 1 / later_mean)
    return np.asarray(special.ndtr(effect / log_ratio_sd - normal_quantile(level)))


def _out_of_reach(wanted: float, advice: str) -> Note:
    text = f"No such pair of surveys brings the chance of noticing to {chance(wanted)}. {advice}"
    return Note("goal-out-of-reach", text)


class _TaggingSearch:
    """The search for a cheap t and n that show a change by `ratio` with the chance `wanted`."""

    def __init__(self, goal: Goal, costs: Costs, ratio: float, wanted: float) -> None:
        self._total = goal.high
        self._most = goal.low
        self._level = goal.level
        # If everything is free, the fewest animals are best.
        self._costs = costs if costs.tag + costs.catch else Costs(1, 1)
        self._ratio = ratio
        self._wanted = wanted
        self.pair = cache(lambda t, n: TaggingPair(goal.high, t, n, goal.level))
        self.chance = cache(lambda t, n: self.pair(t, n).chance(ratio))

    def cheapest(self) -> tuple[int, int] | None:
        """The best t and n that it finds, or None if the smallest total cannot supply enough."""
        t, guess = self._normal_plan()
        n = self._catch_needed(t, guess)
        if n > self._most:
            n = self._catch_needed(self._most, guess * t / self._most)
            t = self._most
        if n > self._most:
            return None
        if t * n >= _MANY_RECAPTURES * self._total:
            return t, n
        return self._cheapest_nearby(t, n)

    def _normal_plan(self) -> tuple[int, int]:
        """The cheapest t and n by a Normal curve, or the largest if none is enough."""
        t = np.unique(np.geomspace(1, self._most, _SCREENING_POINTS).round())

        def is_enough(n: Floats) -> Bools:
            return _normal_power(self._total, t, n, self._ratio, self._level) >= self._wanted

        n = first_true(is_enough, np.ones_like(t), self._most)
        best = int(np.where(n > self._most, np.inf, self._costs.of(t, n)).argmin())
        if n[best] > self._most:
            return self._most, self._most
        return int(t[best]), int(n[best])

    def _catch_needed(self, t: int, guess: float) -> int:
        """A catch near `guess` at which the exact chance becomes enough, or one over the most."""
        return first_positive(
            lambda n: self.chance(t, n) - self._wanted + _ROUNDING,
            1,
            self._most,
            guess=guess,
            step=max(1.0, _FIRST_STEP * guess),
        )

    def _cheapest_nearby(self, t: int, n: int) -> tuple[int, int]:
        """This plan, or a cheaper one with a few more or fewer tags."""
        nearby = {min(max(round(t * multiple), 1), self._most) for multiple in _NEARBY_TAGS}
        for other_t in sorted(nearby - {t}):
            left_for_catch = self._costs.of(t - other_t, n)
            largest_n = self._most
            if self._costs.catch:
                largest_n = min(math.ceil(left_for_catch / self._costs.catch) - 1, self._most)
            is_cheaper = largest_n >= 1 and left_for_catch > 0
            if is_cheaper and self.chance(other_t, largest_n) >= self._wanted:
                t = other_t
                n = min(self._catch_needed(other_t, largest_n), largest_n)
        return t, n


def by_tagging(goal: Goal, costs: Costs, ratio: float, wanted: float) -> Pair:
    """The cheapest pair for the range's high end, where effort brings the fewest recaptures."""
    search = _TaggingSearch(goal, costs, ratio, wanted)
    plan = search.cheapest()
    t, n = plan or (goal.low, goal.low)
    notes: tuple[Note, ...] = ()
    if plan is None:
        advice = "This is the nearest. Narrow the guess, or look for a larger change."
        notes = (_out_of_reach(wanted, advice),)
    elif max(t, n) > _later_total(goal.high, ratio) / 2:
        text = "This handles most of the animals, so it is nearly a census."
        notes = (Note("nearly-a-census", text),)
    return Pair(
        tagged=t,
        caught=n,
        cost=2 * costs.of(t, n),
        chance=search.chance(t, n),
        notes=notes,
        _surveys=search.pair(t, n),
    )


def with_these_numbers(goal: Goal, costs: Costs, ratio: float, t: int, n: int) -> Pair:
    surveys = TaggingPair(goal.high, t, n, goal.level)
    cost = 2 * costs.of(t, n)
    return Pair(tagged=t, caught=n, cost=cost, chance=surveys.chance(ratio), _surveys=surveys)


@dataclass(frozen=True)
class _RemovalPair:
    """Two simulated removal surveys of `total`. The `seed` fixes what they catch."""

    total: int
    passes: int
    catchability: float
    level: float
    seed: int

    def chance(self, ratio: float) -> float:
        """The share of pairs that show a change, if the total is multiplied by `ratio`."""
        after = self._simulated(_later_total(self.total, ratio), visit=1)
        return float(_shown(self._before, after, ratio).mean())

    @cached_property
    def _before(self) -> Estimates:
        return self._simulated(self.total, visit=0)

    def _simulated(self, total: int, *, visit: int) -> Estimates:
        pond = Removing(total, self.passes, self.catchability, self.level)
        rng = np.random.default_rng([self.seed, visit])
        return pond.estimates(pond.sample(_SIMULATED_PAIRS, Flaws(), rng))


def by_removal(
    goal: Goal,
    catchability: float,
    costs: RemovalCosts,
    ratio: float,
    wanted: float,
    seed: int,
    tried: Sequence[int] = PASSES,
) -> Pair:
    """The fewest passes for the range's low end, where removal is least precise, by simulation."""
    notes: tuple[Note, ...] = ()
    for passes in tried:
        surveys = _RemovalPair(goal.low, passes, catchability, goal.level, seed)
        power = surveys.chance(ratio)
        if power >= wanted:
            break
    else:
        advice = (
            "This is the nearest. Make each pass catch more, fish a longer reach, or tag instead."
        )
        notes = (_out_of_reach(wanted, advice),)
    caught = expected_catch(goal.low + _later_total(goal.low, ratio), catchability, passes)
    return Pair(
        passes=passes,
        cost=costs.of(2 * passes, caught),
        chance=power,
        notes=notes,
        _surveys=surveys,
    )
