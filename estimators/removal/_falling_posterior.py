"""One site's posterior when the catchability may fall, summed without sampling.

The unknowns are the chance of capture p, the fall c of `_fall`, and the number U with no tag.

- The log odds of p are Normal(0, 1.5). c is 0 with chance 0.2, and otherwise half-Normal(0.4).
- U has the prior 1/U. Then the untagged catches, given their total T, are a likelihood for (p, c)
  alone, and U - T given those is negative binomial: shape T, and mean T times the odds of escape.
- The tagged are a population of known size, so their recaptures and escapes are multinomial.

The catches fix a thin curved ridge in (p, c). So each value of p gets nodes in c of its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from estimators._numerics import quadrature
from estimators._numerics.hierarchy import quantiles
from estimators._numerics.special import Floats
from estimators.removal._fall import effective_efforts
from estimators.removal._series import Series
from estimators.removal._tags import Tags
from estimators.removal._unseen import Unseen

# The priors. A fall of 0.4 has the second pass catch 71% of the first one's share.
_LOG_ODDS_SD = 1.5
_STEADY_CHANCE = 0.2
_FALL_SCALE = 0.4

# No counts that are allowed can put the log odds of p, or log(1 + c), beyond these.
_FARTHEST_LOG_ODDS = 28.0
_GREATEST_LOG_FALL = 12.0
# The upper limit lies far out along p, so those nodes are many and reach deep into the tail.
_CHANCE_NODES = 64
_CHANCE_DEPTH = 20.0
_FALL_NODES = 16
_FALL_DEPTH = 10.0
# A log chance of escape below this is as good as none, and is raised to it to stay above zero.
_LEAST_LOG_ESCAPE = -100


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Of a site's catches and tags. Arrays of the log odds of p, and of c, broadcast together."""

    series: Series
    tags: Tags | None

    @cached_property
    def untagged(self) -> Floats:
        """Each pass's catch with no tag."""
        return self.series.catches - self.tags.recaptured if self.tags else self.series.catches

    @cached_property
    def tags_never_caught(self) -> int:
        return self.tags.tagged - self.tags.back if self.tags else 0

    @cached_property
    def shape(self) -> float:
        """T. With none caught, 1/U would make U certain to be 0. A flat prior acts as T = 1."""
        return max(float(self.untagged.sum()), 1)

    def chances(self, log_odds: Floats, fall: Floats) -> Floats:
        """The share of those left that each pass catches, along a last axis."""
        p = special.expit(log_odds)[..., None]
        return np.asarray(p * effective_efforts(self.series.efforts, fall))

    def log(self, log_odds: Floats, fall: Floats) -> Floats:
        """The log-likelihood, with U summed out."""
        chances = self.chances(log_odds, fall)
        log_misses = np.log1p(-chances)
        known_misses = self.series.later + self.tags_never_caught
        log_ever_caught = np.log(-np.expm1(log_misses @ np.ones(len(self.series))))
        return np.asarray(
            np.log(chances) @ self.series.catches
            + log_misses @ known_misses
            - self.shape * log_ever_caught
        )

    def odds_of_escape(self, log_odds: Floats, fall: Floats) -> Floats:
        """The odds that an animal is never caught."""
        log_escape = np.log1p(-self.chances(log_odds, fall)).sum(axis=-1)
        return np.asarray(np.exp(np.maximum(log_escape, _LEAST_LOG_ESCAPE)) / -np.expm1(log_escape))


class _Branch(NamedTuple):
    """The posterior with no fall, or with one. Each array has an item for each node of p.

    Attributes
    ----------
    log_masses
        These hold the prior chance of the branch, so the two branches' can be compared.
    fall, odds_mean, odds_variance
        The mean of c, and the mean and variance of the odds of escape.
    """

    log_odds: Floats
    log_masses: Floats
    fall: Floats
    odds_mean: Floats
    odds_variance: Floats


@dataclass(frozen=True, eq=False)
class FallingPosterior:
    """Each array of `_Branch`, with a row for no fall and a row for a fall."""

    likelihood: Likelihood
    log_odds: Floats
    log_masses: Floats
    fall: Floats
    odds_mean: Floats
    odds_variance: Floats

    @classmethod
    def of(cls, likelihood: Likelihood) -> Self:
        branches = np.array([_steady(likelihood), _falling(likelihood)])
        return cls(likelihood, *branches.swapaxes(0, 1))

    def unseen(self, level: float) -> tuple[int, int, int]:
        """The median and the limits of the untagged that were never caught.

        The lower limit is no higher than it would be with no fall. Otherwise the prior, which
        expects a fall, would lift it above the truth too often where there is none.
        """
        weights_if_steady = special.softmax(self.log_masses[0]) * np.array([[1], [0]])
        weights = np.array([special.softmax(self.log_masses), weights_if_steady])
        # At each p, the mixture over c is taken as the negative binomial of its mean and variance.
        caught = self.likelihood.shape
        means = caught * self.odds_mean
        shapes = caught / (1 + (caught + 1) * self.odds_variance / self.odds_mean**2)
        mixtures = Unseen(weights, np.array([means, means]), np.array([shapes, shapes]))
        (median, low, high), (_, low_if_steady, _) = mixtures.limits(level)
        return int(median), int(min(low, low_if_steady)), int(high)

    @property
    def median_unseen(self) -> float:
        """Roughly the median of `unseen`, and much quicker."""
        return self.likelihood.shape * self._median(self.odds_mean)

    @property
    def first_chance(self) -> float:
        """The median of p."""
        return float(special.expit(self._median(self.log_odds)))

    def next_catches(self, effort: float) -> tuple[float, float]:
        """How many without a tag, and with one, a further pass of this scaled effort expects."""
        likelihood = self.likelihood
        weights = special.softmax(self.log_masses)
        efforts = effective_efforts(np.append(likelihood.series.efforts, effort), self.fall)
        chances = special.expit(self.log_odds) * efforts[..., -1]
        untagged = likelihood.untagged.sum() * (weights * self.odds_mean * chances).sum()
        return float(untagged), likelihood.tags_never_caught * float((weights * chances).sum())

    def chances_at_each_node(self) -> Floats:
        """(nodes, passes) the passes' chances of capture, at the nodes that hold the posterior."""
        held = self.log_masses > self.log_masses.max() - _CHANCE_DEPTH
        return self.likelihood.chances(self.log_odds[held], self.fall[held])

    def _median(self, at_each_node: Floats) -> float:
        weights = special.softmax(self.log_masses).reshape(1, -1)
        return float(quantiles(at_each_node.reshape(1, -1), weights, np.array([0.5])).item())


def _steady(likelihood: Likelihood) -> _Branch:
    no_fall = np.zeros(_CHANCE_NODES)
    log_odds, log_masses = _over_log_odds(lambda nodes: likelihood.log(nodes, no_fall))
    odds = likelihood.odds_of_escape(log_odds, no_fall)
    return _Branch(log_odds, log_masses + math.log(_STEADY_CHANCE), no_fall, odds, no_fall)


def _falling(likelihood: Likelihood) -> _Branch:
    zooms = []

    def log_marginal(log_odds: Floats) -> Floats:
        zooms.append(_over_falls(likelihood, log_odds))
        return np.asarray(np.logaddexp.reduce(zooms[-1][1], axis=-1))

    log_odds, log_masses = _over_log_odds(log_marginal)
    falls, fall_masses = zooms[-1]
    weights = special.softmax(fall_masses, axis=-1)
    odds = likelihood.odds_of_escape(log_odds[:, None], falls)
    odds_mean = (weights * odds).sum(axis=-1)
    return _Branch(
        log_odds,
        log_masses + math.log(1 - _STEADY_CHANCE),
        fall=(weights * falls).sum(axis=-1),
        odds_mean=odds_mean,
        odds_variance=(weights * (odds - odds_mean[:, None]) ** 2).sum(axis=-1),
    )


def _over_log_odds(log_likelihood: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """Nodes in the log odds of p, and the log of each one's prior times its likelihood."""

    def log_posterior(log_odds: Floats) -> Floats:
        return log_likelihood(log_odds) - 0.5 * (log_odds / _LOG_ODDS_SD) ** 2

    reach = np.array(_FARTHEST_LOG_ODDS)
    return quadrature.zoomed(log_posterior, -reach, reach, size=_CHANCE_NODES, depth=_CHANCE_DEPTH)


def _over_falls(likelihood: Likelihood, log_odds: Floats) -> tuple[Floats, Floats]:
    """For each p, nodes in c, and the log of each one's prior times its likelihood."""
    log_normaliser = math.log(_FALL_SCALE * math.sqrt(math.pi / 2))

    def log_posterior(log_fall: Floats) -> Floats:
        # The density is that of log(1 + c), hence the last term.
        fall = np.expm1(log_fall)
        log_prior = -0.5 * (fall / _FALL_SCALE) ** 2 - log_normaliser + log_fall
        return np.asarray(likelihood.log(log_odds[:, None], fall) + log_prior)

    low = np.zeros_like(log_odds)
    log_falls, log_masses = quadrature.zoomed(
        log_posterior, low, low + _GREATEST_LOG_FALL, size=_FALL_NODES, depth=_FALL_DEPTH
    )
    return np.expm1(log_falls), log_masses
