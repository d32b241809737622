"""A simulated pond, surveyed many times at once, with an assumption broken if you like.

Catching is a race: each fish waits an exponential time, shorter the easier it is to catch, and the
net takes those that come first.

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

from estimators import histories
from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.estimates import Estimates
from estimators._numerics.special import Bools, Floats
from estimators.recapture._many import Surveys
from estimators.recapture._methods import METHODS as _METHODS
from estimators.recapture._sampling import Scheme
from estimators.removal import _many as removals

__all__ = ["Flaws", "Removing", "Tagging", "Tracking"]

_MOST_FISH, _MOST_PASSES = 10**8, 30
# Where someone who is waiting for a tag gives up, if none is left in the pond.
_PATIENCE = 5000
# In standard deviations of a Normal.
_QUARTILES_APART = 1.349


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
        sizes = self.caught, self.recaptured
        return Scheme.checked(self.population, self.tagged, self.design, *sizes, self.level)

    def sample(self, repeats: int, flaws: Flaws, rng: np.random.Generator) -> Floats:
        """A row of tagged, caught and recaptured for each repeat."""
        total, t, size = self._scheme.population, self._scheme.tagged, self._scheme.size
        design = self._scheme.design
        repeats = checks.positive_whole("repeats", repeats, most=_MOST_FISH // total)
        shape = repeats, total + round(flaws.arrivals * total)
        ease = np.empty(shape, np.float32)
        ease[:] = 1 - flaws.unequal * (np.arange(shape[1]) % 2)
        if flaws.unequal:
            # The winners of the first race are the tagged fish, which go to the front.
            first = rng.standard_exponential((repeats, total), np.float32)
            first /= ease[0, :total]
            winners = first[:, ::2] <= np.partition(first, t - 1)[:, t - 1, None]
            easy = np.minimum(np.count_nonzero(winners, axis=1), t)[:, None]
            ease[:, :total] = 1 - flaws.unequal
            ease[:, :t][np.arange(t) < easy] = 1
            ease[:, t:total][np.arange(total - t) < (total + 1) // 2 - easy] = 1
        ease[:, :t] *= 1 - flaws.trap_shy
        ease[:, t:] *= 1 - flaws.trap_happy
        if flaws.deaths:
            ease *= rng.random(shape) >= flaws.deaths
        shows = ease[:, :t] > 0
        if flaws.lost_tags:
            shows &= rng.random(shows.shape) >= flaws.lost_tags

        if design.goes_back:
            share = np.minimum(
                (ease[:, :t] * shows).sum(axis=1, dtype=float)
                / np.maximum(ease.sum(axis=1, dtype=float), 1e-9),
                1,
            )
            if design.stops_at_recaptures:
                k = np.where(share > 0, size, 0)
                n = np.where(
                    k, size + rng.negative_binomial(size, np.where(k, share, 1)), _PATIENCE
                )
            else:
                n, k = np.full(repeats, size), rng.binomial(size, share)
        else:
            with np.errstate(divide="ignore"):
                waits = rng.standard_exponential(shape)
                waits /= ease
            racing = np.where(shows, waits[:, :t], np.inf) if design.stops_at_recaptures else waits
            # With too few fish or tags left, the net empties the pond.
            netted = (waits <= np.partition(racing, size - 1)[:, size - 1, None]) & (ease > 0)
            n, k = netted.sum(axis=1), (netted[:, :t] & shows).sum(axis=1)
        return np.column_stack([np.full(repeats, t), n, k]).astype(float)

    def estimates(self, counts: Floats) -> Estimates:
        """What `recapture.estimate` gives for each row of a sample."""
        t, n, k = counts.T
        return Surveys(t, n, k, self._scheme.design).estimates(_METHODS[self.method], self.level)

    @staticmethod
    def pooled(counts: Floats) -> float | None:
        """Petersen's estimate from all the samples as one, those with no recapture included."""
        t, n, k = counts.T
        return float(t @ n / k.sum()) if k.any() else None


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
        if checks.positive("catchability", self.catchability) > 1:
            raise InputError("catchability", self.catchability, "a share cannot be more than 1")

    def sample(self, repeats: int, flaws: Flaws, rng: np.random.Generator) -> Floats:
        """A row of each pass's catch for each repeat."""
        total, repeats = int(self.population), checks.positive_whole("repeats", repeats, most=10**6)
        present = np.tile([total - total // 2, total // 2], (repeats, 1))
        chances, catches = self.catchability * np.array([1, 1 - flaws.unequal]), []
        for index in range(int(self.passes)):
            caught = rng.binomial(present, chances * (1 - flaws.falling) ** index)
            present -= caught
            catches.append(caught.sum(axis=1))
        return np.column_stack(catches).astype(float)

    def estimates(self, counts: Floats) -> Estimates:
        """What `removal.estimate` gives for each row of a sample."""
        return removals.estimates(counts, self.level)

    def pooled(self, counts: Floats) -> float | None:
        """The estimate for all the ponds fished as one, shared out among them."""
        together = self.estimates(counts.sum(axis=0, keepdims=True)).average
        return None if together is None else together / len(counts)


@dataclass(frozen=True)
class Tracking:
    """Several occasions, with fish that can be told apart. `catchability` is a middling one's."""

    population: int
    occasions: int
    catchability: float
    level: float = 0.95

    def __post_init__(self) -> None:
        Removing(self.population, 1, self.catchability, self.level)
        checks.positive_whole("occasions", self.occasions, most=_MOST_PASSES)

    def sample(self, repeats: int, flaws: Flaws, rng: np.random.Generator) -> Bools:
        """For each repeat, a capture history for every fish, the never seen included."""
        total, occasions = int(self.population), int(self.occasions)
        shape = (
            checks.positive_whole("repeats", repeats, most=_MOST_FISH // total // occasions),
            total,
        )
        spread = -math.log1p(-flaws.unequal) / _QUARTILES_APART
        ease = self.catchability * np.exp(spread * rng.standard_normal(shape))
        seen = np.zeros((*shape, occasions), dtype=bool)
        for index in range(occasions):
            now = ease * np.where(seen.any(axis=2), 1 - flaws.trap_shy, 1 - flaws.trap_happy)
            seen[..., index] = rng.random(shape) < now / (now + 1 - self.catchability)
        return seen

    def estimates(self, samples: Bools) -> tuple[Estimates, Estimates]:
        """For each repeat: taking the fish as alike, and by `histories.closed`."""
        fits = [histories.fit(each) for each in samples]
        alike = Estimates.of(each.if_alike(self.level) for each in fits)
        return alike, Estimates.of(each.estimate(level=self.level) for each in fits)
