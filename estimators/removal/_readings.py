"""Each site's likelihood on one lattice of log odds, under one reading of the sites' efforts.

Where efforts differ between sites, more of it may catch more, or may only mean a larger site, so
that first passes are alike. Those are the two readings.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import numpy as np
from scipy import special

from estimators._numerics.hierarchy import Hyperprior, find_outliers, relative_heights
from estimators._numerics.special import Bools, Floats
from estimators.removal._sites import Sites

# The SD of the Normal prior on μ, and the scale of the half-Normal prior on σ.
_MU_PRIOR_SD = 1.5
_SIGMA_SCALE = 0.5
# Log odds for chances of capture from about 0.01% to 99.75%.
_LATTICE = np.linspace(-9, 6, 301, dtype=float)

# Each site's own posterior is held at this many nodes,
_SITE_NODES = 28
# which span all whose log is within this of the greatest.
_SITE_DEPTH = 9.5
_MOST_ZOOMS = 8
# A greater effort raises the chance of capture in proportion up to here, and then ever less.
_SATURATES_FROM = 0.8
# Chances of capture are kept within these, so that both they and their complements have logs.
_LEAST_CHANCE = 1e-15
_GREATEST_CHANCE = 1 - 1e-9
# No site's effort counts as more than this many times the typical one, or less than its inverse.
_MOST_EFFORT_RATIO = 1e6
# Two readings whose efforts agree to within this, in their logs, are the same reading.
_SAME_READING = 0.01
# A doubtful site's log odds stray further with this chance, by a Normal amount with this SD. That
# is about the widest spread between sites that the prior on σ finds plausible.
_STRAY_CHANCE = 0.05
_STRAY_SD = 1.0
# A likelihood that spans fewer points of the lattice than this is not summed well on it.
_FEWEST_POINTS = 7


def _log_mu_prior(mu: Floats) -> Floats:
    return -0.5 * (mu / _MU_PRIOR_SD) ** 2


HYPERPRIOR = Hyperprior(_LATTICE, _log_mu_prior, _SIGMA_SCALE)


def capture_chance(log_odds: Floats, effort_ratios: Floats) -> Floats:
    """The chance of capture in each site's hardest pass, from the log odds in a typical pass."""
    chance = special.expit(log_odds) * effort_ratios[:, None]
    knee = np.maximum(_SATURATES_FROM, 1 / effort_ratios)[:, None]
    saturated = chance > knee
    if saturated.any():
        headroom = np.maximum(1 - knee, 1e-9)
        levelled = 1 - headroom * np.exp(-np.maximum(chance - knee, 0) / headroom)
        chance = np.where(saturated, levelled, chance)
    return np.asarray(np.clip(chance, _LEAST_CHANCE, _GREATEST_CHANCE))


@cache
def _strays() -> Floats:
    """(lattice points, lattice points) the chance that a doubtful site strays from one to other."""
    further = HYPERPRIOR.normals(_LATTICE, np.full_like(_LATTICE, _STRAY_SD))
    return (1 - _STRAY_CHANCE) * np.eye(len(_LATTICE)) + _STRAY_CHANCE * further


@dataclass(frozen=True, eq=False)
class EffortReading:
    """The sites under one reading of their efforts.

    Attributes
    ----------
    effort_ratios
        Each site's hardest pass, as a multiple of the typical effort.
    likelihoods, odds
        (sites, lattice points) each site's likelihood, and its odds that an animal is never caught.
    log_scales
        The log of what each site's likelihood was divided by.
    doubtful
        Whether each site's prior has a heavier tail than the Normal.
    """

    sites: Sites
    effort_ratios: Floats
    likelihoods: Floats
    odds: Floats
    log_scales: Floats
    doubtful: Bools

    def __getitem__(self, rows: Bools) -> Self:
        return type(self)(
            self.sites[rows],
            self.effort_ratios[rows],
            self.likelihoods[rows],
            self.odds[rows],
            self.log_scales[rows],
            self.doubtful[rows],
        )

    def doubting(self, doubtful: Bools) -> Self:
        return replace(self, doubtful=doubtful)

    @cached_property
    def shared_likelihoods(self) -> Floats:
        """The likelihoods of the log odds that are Normal, from which a doubtful site may stray."""
        return self.before_straying(self.likelihoods)

    def before_straying(self, terms: Floats) -> Floats:
        """Average a doubtful site's `terms` on the lattice over where it may stray to."""
        return self._mixed(terms, backwards=True)

    def after_straying(self, priors: Floats) -> Floats:
        """Give a doubtful site's prior on the lattice its heavier tail."""
        return self._mixed(priors, backwards=False)

    def _mixed(self, on_lattice: Floats, *, backwards: bool) -> Floats:
        if not self.doubtful.any():
            return on_lattice
        mixed = on_lattice.copy()
        mixed[self.doubtful] = on_lattice[self.doubtful] @ (_strays().T if backwards else _strays())
        return mixed


def effort_readings(sites: Sites) -> list[EffortReading]:
    """The reading in which first passes are alike, and if it differs, that of efforts as given."""
    all_ratios = _effort_ratios(sites)
    same_efforts = len(all_ratios) == 1 and (sites.efforts == sites.efforts[0]).all()
    # With the same efforts everywhere, one row of chances serves all the sites.
    rows = slice(1) if same_efforts else slice(None)
    on_lattice = [
        sites.log_likelihood_and_odds(capture_chance(_LATTICE, ratios[rows]))
        for ratios in all_ratios
    ]
    top = np.max([logs.max(axis=1, keepdims=True) for logs, _ in on_lattice], axis=0)
    none = np.zeros(len(sites), dtype=bool)
    return [
        EffortReading(
            sites,
            ratios,
            likelihoods=relative_heights(logs, top),
            odds=np.broadcast_to(odds, logs.shape),
            log_scales=top[:, 0],
            doubtful=none,
        )
        for ratios, (logs, odds) in zip(all_ratios, on_lattice, strict=True)
    ]


def smoothed(reading: EffortReading) -> EffortReading:
    """Give each likelihood that is too narrow for the lattice its true area and centre.

    Otherwise its sum would hang on where its peak fell between two points, and sums at different
    falls could not be compared. It becomes the narrowest Normal that the lattice can hold.
    """
    is_narrow = _is_narrow(reading.likelihoods)
    if not is_narrow.any():
        return reading
    narrow = reading[is_narrow]
    nodes, weights = _own_posteriors(narrow)
    logs, _ = narrow.sites.log_likelihood_and_odds(capture_chance(nodes, narrow.effort_ratios))
    node_steps = (nodes[:, 1] - nodes[:, 0]) / HYPERPRIOR.step

    likelihoods = reading.likelihoods.copy()
    likelihoods[is_narrow] = HYPERPRIOR.normals(*_means_and_sds(nodes, weights))
    log_scales = reading.log_scales.copy()
    log_scales[is_narrow] = special.logsumexp(logs, axis=1) + np.log(node_steps)
    return replace(reading, likelihoods=likelihoods, log_scales=log_scales)


def typical_widths(reading: EffortReading) -> tuple[float, float]:
    """The SD of a typical site's likelihood, and the SD that `smoothed` adds to it."""
    informative = reading[reading.sites.informative]
    _, sds = _means_and_sds(*_own_posteriors(informative))
    narrow_share = _is_narrow(informative.likelihoods).mean()
    return float(np.median(sds)), HYPERPRIOR.least_sigma * float(np.sqrt(narrow_share))


def _is_narrow(likelihoods: Floats) -> Bools:
    least_heights = np.exp(-_SITE_DEPTH) * likelihoods.max(axis=1, keepdims=True)
    return np.asarray((likelihoods > least_heights).sum(axis=1) < _FEWEST_POINTS)


def _means_and_sds(nodes: Floats, weights: Floats) -> tuple[Floats, Floats]:
    means = (weights * nodes).sum(axis=1)
    return means, np.sqrt((weights * (nodes - means[:, None]) ** 2).sum(axis=1))


def _effort_ratios(sites: Sites) -> list[Floats]:
    """Under each reading, each site's hardest pass as a multiple of the typical effort."""
    first_passes_alike = np.median(sites.efforts[:, 0]) / sites.efforts[:, 0]
    has_efforts = ~np.isnan(sites.unit)
    if not has_efforts.any():
        return [first_passes_alike]
    typical_effort = np.median(sites.unit[has_efforts])
    as_given = np.where(has_efforts, sites.unit / typical_effort, first_passes_alike)
    if abs(np.log(as_given / first_passes_alike)).max() > _SAME_READING:
        return [first_passes_alike, np.clip(as_given, 1 / _MOST_EFFORT_RATIO, _MOST_EFFORT_RATIO)]
    return [first_passes_alike]


def best_chances(reading: EffortReading) -> Floats:
    """Each site's own likeliest p, to the nearest node."""
    nodes, weights = _own_posteriors(reading)
    best = np.take_along_axis(nodes, weights.argmax(axis=1, keepdims=True), axis=1)
    return capture_chance(best, reading.effort_ratios)[:, 0]


def outliers(readings: Sequence[EffortReading]) -> Bools:
    """Whether each site's catchability is unrelated to the rest, under the likelier reading."""
    fits = []
    for reading in readings:
        is_outlier, log_evidence = find_outliers(HYPERPRIOR, reading.likelihoods)
        fits.append((is_outlier, log_evidence + reading.log_scales.sum()))
    return max(fits, key=lambda fit: fit[1])[0]


def chances_by_luck(readings: Sequence[EffortReading], usual: Bools, spread: float) -> Floats:
    """Each site's p-value for having the log odds of the `usual` sites, give or take `spread`.

    It is from the likelihood ratio, under the reading that is kinder to the site.
    """
    about = HYPERPRIOR.normals(_LATTICE, np.full_like(_LATTICE, spread))
    deviances = []
    for reading in readings:
        likelihoods = reading.likelihoods
        common = special.softmax(np.log(likelihoods[usual]).sum(axis=0) + _log_mu_prior(_LATTICE))
        deviances.append(2 * np.log(likelihoods.max(axis=1) / (likelihoods @ (common @ about))))
    return np.asarray(special.chdtrc(1, np.maximum(np.min(deviances, axis=0), 0)))


def _own_posteriors(reading: EffortReading) -> tuple[Floats, Floats]:
    """Each site's nodes and their weights, from its own likelihood alone."""
    flat_prior = np.zeros_like(reading.likelihoods)
    # Nodes that have not converged are still around the peak, and finer than the lattice.
    nodes, weights, _ = site_posteriors(reading, flat_prior, reading.likelihoods)
    return nodes, weights


def site_posteriors(
    reading: EffortReading, log_prior: Floats, posterior: Floats
) -> tuple[Floats, Floats, bool]:
    """Zoom in from the lattice to nodes that fit each site's `posterior`, however narrow it is.

    Returns the nodes in the log odds, their weights, and whether they came to fit.
    """
    nodes = np.broadcast_to(_LATTICE, posterior.shape)
    heights = posterior
    rows = np.arange(len(posterior))[:, None]
    least_height = np.exp(-_SITE_DEPTH)
    for _ in range(_MOST_ZOOMS):
        kept = heights > least_height * heights.max(axis=1, keepdims=True)
        last = kept.shape[1] - 1
        ends = np.column_stack([kept.argmax(axis=1) - 1, last + 1 - kept[:, ::-1].argmax(axis=1)])
        low, high = nodes[rows, np.clip(ends, 0, last)].T
        nodes = np.linspace(low, high, _SITE_NODES, axis=1, dtype=float)
        logs = _interpolated(log_prior, nodes)
        chances = capture_chance(nodes, reading.effort_ratios)
        logs += reading.sites.log_likelihood_and_odds(chances)[0]
        heights = relative_heights(logs, logs.max(axis=1, keepdims=True))
        converged = bool(((heights > least_height).sum(axis=1) > _SITE_NODES / 2).all())
        if converged:
            break
    return nodes, heights / heights.sum(axis=1, keepdims=True), converged


def _interpolated(on_lattice: Floats, nodes: Floats) -> Floats:
    """Each row of values on the lattice, interpolated linearly to that row of `nodes`."""
    rows = np.arange(len(nodes))[:, None]
    place = np.clip((nodes - _LATTICE[0]) / HYPERPRIOR.step, 0, len(_LATTICE) - 1.000001)
    cell = place.astype(int)
    return np.asarray(on_lattice[rows, cell] + (place - cell) * np.diff(on_lattice)[rows, cell])
