"""What `extrapolate` and `change.paired` will say of a survey that has not been made.

The error between sites is theirs, on simulated rivers. The sites' own is from `_site_error`, and
the two are added as they add them.
"""

import math
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np
from scipy import special

from estimators._core.results import normal_quantile
from estimators._core.unsurveyed import Unsurveyed
from estimators._numerics.special import Floats
from estimators.change._pairs import Pairs, ratio_limits
from estimators.planning._river import CATCHABILITY_SPREAD, RANGES, Effort, River, shares_caught
from estimators.planning._site_error import SiteErrors

# So many sites are simulated once, and dealt out into surveys of each size.
_SIMULATED_SITES = 60_000
# A simulated chance then has a standard error of about 0.01, or 0.02 with 150 sites.
_MOST_SURVEYS = 1500
_SEED = 0
# With few fish, a real pool's interval varies from season to season, and a wide one hides a decline
# more than a narrow one reveals it. So it counts as wider by this over the fish in a site, up to
# half. Simulation set it: without it, the chance with 15 fish a site was 8 points too high.
_FEW_FISH = 3.75
_MOST_WIDENING = 0.5
# Stands in for zero where that is divided by.
_TINY = 1e-9


class RiverOutlook:
    """For one river, with up to `tags` tagged at a site, and a change by `ratio` to notice."""

    def __init__(self, river: River, tags: int, ratio: float, level: float) -> None:
        self._river = river
        self._ratio = ratio
        self._level = level
        rng = np.random.default_rng(_SEED)
        self._expected = river.fish * _densities(rng, river.patchiness)
        self.fish = rng.poisson(self._expected).astype(float)
        self._tags = tags
        self.tags_at_a_site = self._tagged_among(self.fish)
        self._site_errors = cache(SiteErrors(river, self.tags_at_a_site, level).of)
        self._first_year = cache(partial(self._estimated, self.fish, _SEED + 1))
        self._second_year = cache(lambda passes: self._estimated(self._later, _SEED + 2, passes))
        self._between = cache(self._between_sites)
        self._between_pairs = cache(self._change_between_sites)

    def limits(self, effort: Effort) -> tuple[float, float]:
        """The typical limits of the river's total, as shares below and above its estimate."""
        own = self._site_errors(effort, falling=self._river.fall > 0 or effort.tagged_sites > 0)
        down, up = self._between(effort.sites, effort.passes)
        return -math.expm1(-math.hypot(down, own.down)), math.expm1(math.hypot(up, own.up))

    def margin(self, effort: Effort) -> float:
        return sum(self.limits(effort)) / 2

    def chance(self, effort: Effort) -> float:
        """That two such surveys of the same sites show the decline.

        An equal fall mostly cancels, so without tags it is not allowed for.
        """
        falling = effort.tagged_sites > 0
        before = self._site_errors(effort, falling=falling)
        after = self._later_errors.of(effort, falling=falling)
        own_distance = math.hypot(before.down, after.up)
        if math.isinf(own_distance):
            return 0.0
        log_ratios, distances = self._between_pairs(effort.sites, effort.passes)
        widening = min(_FEW_FISH / self._river.fish, _MOST_WIDENING)
        log_limits = log_ratios + np.hypot(distances, (1 + widening) * own_distance)
        # The pool's error in each year moves the ratio, and is summed over exactly.
        own_sd = own_distance / normal_quantile(self._level)
        return float(special.ndtr(-log_limits / max(own_sd, _TINY)).mean())

    def _tagged_among(self, fish: Floats) -> float:
        """The mean number tagged at a site. No more can be tagged than a pass catches."""
        return float(np.minimum(self._tags, fish * self._river.catchability).mean())

    @cached_property
    def _later_errors(self) -> SiteErrors:
        """After a decline there are fewer fish, and so the sites are less well counted."""
        fewest, _ = RANGES["fish"]
        river = replace(self._river, fish=max(self._river.fish * self._ratio, fewest))
        return SiteErrors(river, self._tagged_among(self._later), self._level)

    def _expansion(self, sites: int) -> float:
        return max(self._river.length / self._river.site_length / sites, 1)

    def _between_sites(self, sites: int, passes: int) -> tuple[float, float]:
        """The median distances to the limits, in logs, that the sites' differences give."""
        counts = _dealt(self._first_year(passes), sites)
        surveyed = counts.sum(axis=-1)
        if np.median(surveyed) == 0:
            return math.inf, math.inf
        shares = counts[surveyed > 0] / surveyed[surveyed > 0, None]
        expansion = self._expansion(sites)
        # A survey's variance and its fullest site rise together, so their medians give the limits'.
        typical = Unsurveyed(*np.median(Unsurveyed.of(shares, np.ones(sites), expansion), axis=1))
        low, high = (math.log((1 + rest) / expansion) for rest in typical.limits(self._level))
        return -low, high

    @cached_property
    def _later(self) -> Floats:
        """Each site's fish after the change."""
        rng = np.random.default_rng(_SEED + 3)
        swings = _log_normal(rng, self._river.swing, _SIMULATED_SITES)
        return rng.poisson(self._expected * self._ratio * swings).astype(float)

    def _estimated(self, fish: Floats, seed: int, passes: int) -> Floats:
        """Each site's catch, scaled up by what a typical site's passes catch."""
        river = self._river
        rng = np.random.default_rng(seed)
        log_odds = rng.normal(special.logit(river.catchability), CATCHABILITY_SPREAD, len(fish))
        caught = shares_caught(special.expit(log_odds), river.fall, passes).sum(axis=-1)
        return np.asarray(rng.binomial(fish.astype(int), caught) / caught.mean())

    def _change_between_sites(self, sites: int, passes: int) -> tuple[Floats, Floats]:
        """For each pair of surveys, in logs: its ratio, and the distance to its upper limit."""
        before = _dealt(self._first_year(passes), sites)
        after = _dealt(self._second_year(passes), sites)
        ratios = (after.sum(axis=-1) + _TINY) / (before.sum(axis=-1) + _TINY)
        expansion = self._expansion(sites)
        if expansion == 1:
            return np.log(ratios), np.zeros_like(ratios)
        _, high = ratio_limits([Pairs(before, after, expansion)], self._level)
        return np.log(ratios), np.log(np.maximum(high / ratios, 1))


def _densities(rng: np.random.Generator, patchiness: float) -> Floats:
    """The reaches' densities, with a mean of 1.

    Nobody knows their shape. The first half are gamma, with many reaches nearly empty, and the rest
    log-normal, with a few very full. Each simulated survey is of one kind.
    """
    half = _SIMULATED_SITES // 2
    gamma = rng.gamma(patchiness**-2, patchiness**2, half)
    return np.append(gamma, _log_normal(rng, patchiness, half))


def _log_normal(rng: np.random.Generator, cv: float, size: int) -> Floats:
    """With a mean of 1."""
    variance = math.log1p(cv**2)
    return rng.lognormal(-variance / 2, math.sqrt(variance), size)


def _dealt(by_site: Floats, sites: int) -> Floats:
    """(surveys, sites), with as many surveys from each half."""
    halves = by_site.reshape(2, -1)
    surveys = min(halves.shape[1] // sites, _MOST_SURVEYS // 2)
    return halves[:, : surveys * sites].reshape(-1, sites)
