"""A simulated pond, surveyed many times at once, with an assumption broken if you like.

Catching is a race: each fish waits an exponential time, at its own catch rate, and the net
takes those that come first.

Examples
--------
>>> plan, rng = Tagging(200, tagged=40, caught=40), np.random.default_rng(0)
>>> for flaws in (Flaws(), Flaws(lost_tags=0.6)):
...     print(plan.estimates(plan.sample(1000, flaws, rng)).hits(200).mean() > 0.95)
True
False
"""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from estimators import histories, removal
from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.estimates import Estimates
from estimators._numerics.special import Bools, Floats
from estimators.recapture._many import ManyTwoSamples
from estimators.recapture._methods import METHODS as _METHODS
from estimators.recapture._sampling import Scheme
from estimators.removal import _many as removals

__all__ = ["Flaws", "Removing", "Tagging", "Tracking"]

# Over all the repeats of one sample, which are held in memory together.
_MOST_FISH = 10**8
_MOST_REMOVAL_REPEATS = 10**6
_MOST_PASSES = 30
_MOST_OCCASIONS = 30
# The catch at which someone who is waiting for a tag gives up, if none is left in the pond.
_CATCH_BEFORE_GIVING_UP = 5000
# Of a Normal, in standard deviations.
_INTERQUARTILE_RANGE = 1.349
# Stands in for the summed catch rates of a pond whose fish have all died.
_LEAST_TOTAL_RATE = 1e-9

# Single precision halves the memory, with a row for each repeat and a column for each fish.
_Rates = NDArray[np.float32]


@dataclass(frozen=True)
class Flaws:
    """How far each assumption is broken, as a share from 0 to below 1.

    Attributes
    ----------
    lost_tags, deaths
        The chance of that for each fish, between the two samples.
    trap_happy, trap_shy
        How much harder to catch the untagged fish become, or the tagged.
    unequal
        How much harder to catch every second fish is, all along. In `Tracking` each fish has its
        own odds of capture, and this compares their lower quartile with their upper.
    arrivals
        How much the population grows between the two samples.
    falling
        How much less each removal pass catches than the one before, for the same fish present.
    """

    lost_tags: float = 0
    trap_happy: float = 0
    trap_shy: float = 0
    unequal: float = 0
    arrivals: float = 0
    deaths: float = 0
    falling: float = 0

    def __post_init__(self) -> None:
        for name, share in vars(self).items():
            if checks.non_negative(name, share) >= 1:
                raise InputError(name, share, "it must be below 1")


@dataclass(frozen=True)
class Tagging:
    """Tag and recapture. The arguments are those of `recapture.sampling_distribution`."""

    population: int
    tagged: int
    _: KW_ONLY
    design: str = "collect"
    caught: int | None = None
    recaptured: int | None = None
    method: str = "mle"
    level: float = 0.95

    def __post_init__(self) -> None:
        if not checks.choice("method", self.method, _METHODS).applies_to(self._scheme.design):
            rule = "that needs a design that goes on until enough tags"
            raise InputError("method", self.method, rule)

    @cached_property
    def _scheme(self) -> Scheme:
        return Scheme.checked(
            self.population, self.tagged, self.design, self.caught, self.recaptured, self.level
        )

    def sample(self, repeats: int, flaws: Flaws, rng: np.random.Generator) -> Floats:
        """A row of tagged, caught and recaptured for each repeat."""
        scheme = self._scheme
        repeats = checks.positive_whole("repeats", repeats, most=_MOST_FISH // scheme.population)
        rates = _catch_rates(scheme, repeats, flaws, rng)
        shows_tag = rates[:, : scheme.tagged] > 0
        if flaws.lost_tags:
            shows_tag &= rng.random(shows_tag.shape) >= flaws.lost_tags
        catch = _catch_and_release if scheme.design.goes_back else _catch_and_keep
        caught, recaptured = catch(scheme, rates, shows_tag, rng)
        return np.column_stack([np.full(repeats, scheme.tagged), caught, recaptured]).astype(float)

    def estimates(self, counts: Floats) -> Estimates:
        """What `recapture.estimate` gives for each row of a sample."""
        tagged, caught, recaptured = counts.T
        surveys = ManyTwoSamples(tagged, caught, recaptured, self._scheme.design)
        return surveys.estimates(_METHODS[self.method], self.level)

    @staticmethod
    def pooled(counts: Floats) -> float | None:
        """Petersen's estimate from all the samples as one, those with no recapture included."""
        tagged, caught, recaptured = counts.T
        return float(tagged @ caught / recaptured.sum()) if recaptured.any() else None


def _catch_rates(scheme: Scheme, repeats: int, flaws: Flaws, rng: np.random.Generator) -> _Rates:
    """Each fish's catch rate in the second sample, which is 0 if it has died.

    The columns are the tagged fish, then the untagged, then those that have arrived since.
    """
    total, tagged = scheme.population, scheme.tagged
    fish = total + round(flaws.arrivals * total)
    rates = np.empty((repeats, fish), np.float32)
    rates[:] = 1 - flaws.unequal * (np.arange(fish) % 2)
    if flaws.unequal:
        easy_tagged = _easy_fish_tagged(rates[:, :total], tagged, rng)
        easy_untagged = (total + 1) // 2 - easy_tagged
        rates[:, :total] = 1 - flaws.unequal
        rates[:, :tagged][np.arange(tagged) < easy_tagged] = 1
        rates[:, tagged:total][np.arange(total - tagged) < easy_untagged] = 1
    rates[:, :tagged] *= 1 - flaws.trap_shy
    rates[:, tagged:] *= 1 - flaws.trap_happy
    if flaws.deaths:
        rates *= rng.random(rates.shape) >= flaws.deaths
    return rates


def _easy_fish_tagged(rates: _Rates, tagged: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """A column of how many easy fish, those at even places, are among the first to be caught."""
    waits = rng.standard_exponential(rates.shape, np.float32)
    waits /= rates[0]
    last_wait = np.partition(waits, tagged - 1)[:, tagged - 1, None]
    easy = np.count_nonzero(waits[:, ::2] <= last_wait, axis=1)
    # Waits can tie in single precision.
    return np.asarray(np.minimum(easy, tagged)[:, None])


def _catch_and_release(
    scheme: Scheme, rates: _Rates, shows_tag: Bools, rng: np.random.Generator
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The numbers caught and recaptured, when each fish goes straight back."""
    tagged_rate = (rates[:, : scheme.tagged] * shows_tag).sum(axis=1, dtype=float)
    total_rate = np.maximum(rates.sum(axis=1, dtype=float), _LEAST_TOTAL_RATE)
    tag_chance = np.minimum(tagged_rate / total_rate, 1)
    if not scheme.design.stops_at_recaptures:
        return np.full(len(rates), scheme.size), rng.binomial(scheme.size, tag_chance)
    any_tags = tag_chance > 0
    untagged = rng.negative_binomial(scheme.size, np.where(any_tags, tag_chance, 1))
    caught = np.where(any_tags, scheme.size + untagged, _CATCH_BEFORE_GIVING_UP)
    return caught, np.where(any_tags, scheme.size, 0)


def _catch_and_keep(
    scheme: Scheme, rates: _Rates, shows_tag: Bools, rng: np.random.Generator
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The numbers caught and recaptured, when each fish is kept aside."""
    with np.errstate(divide="ignore"):
        waits = rng.standard_exponential(rates.shape)
        waits /= rates
    counted_waits = waits
    if scheme.design.stops_at_recaptures:
        counted_waits = np.where(shows_tag, waits[:, : scheme.tagged], np.inf)
    # With too few fish or tags left this is infinite, and the net empties the pond.
    stopping_time = np.partition(counted_waits, scheme.size - 1)[:, scheme.size - 1, None]
    netted = (waits <= stopping_time) & (rates > 0)
    return netted.sum(axis=1), (netted[:, : scheme.tagged] & shows_tag).sum(axis=1)


def _check_catchability(catchability: float) -> None:
    if checks.positive("catchability", catchability) > 1:
        raise InputError("catchability", catchability, "a share cannot be more than 1")


@dataclass(frozen=True)
class Removing:
    """Removal, with the share of what is left that each pass catches."""

    population: int
    passes: int
    catchability: float
    level: float = 0.95

    def __post_init__(self) -> None:
        checks.positive_whole("population", self.population)
        checks.positive_whole("passes", self.passes, most=_MOST_PASSES)
        checks.level(self.level)
        _check_catchability(self.catchability)

    def sample(self, repeats: int, flaws: Flaws, rng: np.random.Generator) -> Floats:
        """A row of each pass's catch for each repeat."""
        total = int(self.population)
        repeats = checks.positive_whole("repeats", repeats, most=_MOST_REMOVAL_REPEATS)
        # A column for the easy half of the fish, and one for the hard half.
        present = np.tile([total - total // 2, total // 2], (repeats, 1))
        chances = self.catchability * np.array([1, 1 - flaws.unequal])
        catches = []
        for index in range(int(self.passes)):
            caught = rng.binomial(present, chances * (1 - flaws.falling) ** index)
            present -= caught
            catches.append(caught.sum(axis=1))
        return np.column_stack(catches).astype(float)

    def estimates(self, counts: Floats) -> Estimates:
        """What `removal.estimate` gives for each row of a sample."""
        return removals.estimates(counts, self.level)

    def estimates_if_falling(self, counts: Floats) -> Estimates:
        """What `removal.falling` gives for each row of a sample. They are solved one at a time."""
        return Estimates.of(removal.falling(catches, level=self.level) for catches in counts)

    def pooled(self, counts: Floats) -> float | None:
        """The estimate for all the ponds fished as one, shared out among them."""
        together = self.estimates(counts.sum(axis=0, keepdims=True)).average
        return None if together is None else together / len(counts)


@dataclass(frozen=True)
class Tracking:
    """Several occasions, with fish that can be told apart. `catchability` is the median one's."""

    population: int
    occasions: int
    catchability: float
    level: float = 0.95

    def __post_init__(self) -> None:
        checks.positive_whole("population", self.population)
        checks.level(self.level)
        _check_catchability(self.catchability)
        checks.positive_whole("occasions", self.occasions, most=_MOST_OCCASIONS)

    def sample(self, repeats: int, flaws: Flaws, rng: np.random.Generator) -> Bools:
        """For each repeat, a capture history for every fish, the never seen included."""
        total = int(self.population)
        occasions = int(self.occasions)
        repeats = checks.positive_whole("repeats", repeats, most=_MOST_FISH // total // occasions)
        shape = repeats, total
        log_odds_sd = -math.log1p(-flaws.unequal) / _INTERQUARTILE_RANGE
        # A fish's odds of capture are its weight to 1 - catchability.
        own_weights = self.catchability * np.exp(log_odds_sd * rng.standard_normal(shape))
        seen = np.zeros((*shape, occasions), dtype=bool)
        for occasion in range(occasions):
            response = np.where(seen.any(axis=2), 1 - flaws.trap_shy, 1 - flaws.trap_happy)
            weights = own_weights * response
            seen[..., occasion] = rng.random(shape) < weights / (weights + 1 - self.catchability)
        return seen

    def estimates(self, samples: Bools) -> tuple[Estimates, Estimates]:
        """Each repeat's estimate with all fish equally catchable, and by `histories.closed`."""
        fits = [histories.fit(sample) for sample in samples]
        equal = Estimates.of(fit.if_alike(self.level) for fit in fits)
        varied = Estimates.of(fit.estimate(level=self.level) for fit in fits)
        return equal, varied
