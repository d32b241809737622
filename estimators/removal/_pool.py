"""Sites that share what they know of the catchability, after Wyatt (2002).

The log odds of capture in a typical pass are Normal from site to site, and each total N has the
prior 1/N. Then the catches given their total T tell of p, and N - T given p is negative binomial.

Where efforts differ between sites, more of it may catch more, or may only mean a larger site, so
that first passes are alike. Each of those two readings is fitted, and they are averaged as the data
weigh them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from estimators._numerics.hierarchy import Assumed, Shared, heights, quantiles
from estimators._numerics.special import Bools, Floats
from estimators.removal._member import Member, site_limits
from estimators.removal._sites import Sites


def _log_prior(centre: Floats) -> Floats:
    return -0.5 * (centre / 1.5) ** 2


ASSUMED = Assumed(np.linspace(-9, 6, 301, dtype=float), _log_prior, 0.5)
_NODES, _DEPTH = 28, 9.5
# A greater effort raises the chance of capture in proportion up to here, and then ever less.
_KNEE = 0.8


def _chance(log_odds: Floats, ratios: Floats) -> Floats:
    """In a site's hardest pass, whose effort is `ratios` times the typical one."""
    scaled, knee = special.expit(log_odds) * ratios[:, None], np.maximum(_KNEE, 1 / ratios)[:, None]
    if (over := scaled > knee).any():
        room = np.maximum(1 - knee, 1e-9)
        scaled = np.where(over, 1 - room * np.exp(-np.maximum(scaled - knee, 0) / room), scaled)
    return np.asarray(np.clip(scaled, 1e-15, 1 - 1e-9))


@dataclass(frozen=True, eq=False)
class Reading:
    """The sites under one view of their efforts. `likelihoods` and `odds` are on the lattice."""

    sites: Sites
    ratios: Floats
    likelihoods: Floats
    odds: Floats

    def __getitem__(self, rows: Bools) -> "Reading":
        return Reading(self.sites[rows], self.ratios[rows], self.likelihoods[rows], self.odds[rows])


def readings(sites: Sites) -> list[Reading]:
    within = np.median(sites.efforts[:, 0]) / sites.efforts[:, 0]
    ratios = [within]
    if (known := ~np.isnan(sites.unit)).any():
        across = np.where(known, sites.unit / np.median(sites.unit[known]), within)
        ratios += [np.clip(across, 1e-6, 1e6)] * bool(abs(np.log(across / within)).max() > 0.01)
    alike = len(ratios) == 1 and (sites.efforts == sites.efforts[0]).all()
    found = [sites.at(_chance(ASSUMED.lattice, each[:1] if alike else each)) for each in ratios]
    top = np.max([logs.max(axis=1, keepdims=True) for logs, _ in found], axis=0)
    return [
        Reading(sites, each, heights(logs, top), np.broadcast_to(odds, logs.shape))
        for each, (logs, odds) in zip(ratios, found, strict=True)
    ]


def best_chances(reading: Reading) -> Floats:
    """Each site's own likeliest p."""
    nodes, weights = _closing_in(reading, np.zeros_like(reading.likelihoods), reading.likelihoods)
    best = np.take_along_axis(nodes, weights.argmax(axis=1, keepdims=True), axis=1)
    return _chance(best, reading.ratios)[:, 0]


def odd_ones(views: Sequence[Reading]) -> Bools:
    """The sites whose catchability has nothing to do with the rest, under the better reading."""
    fits = [Shared.of(ASSUMED, each.likelihoods, wary=True).odd(each.likelihoods) for each in views]
    return max(fits, key=lambda fit: fit[1])[0]


def _closing_in(reading: Reading, log_prior: Floats, posterior: Floats) -> tuple[Floats, Floats]:
    """Nodes in the log odds that fit each site's posterior however narrow it is, with weights."""
    lattice = ASSUMED.lattice
    nodes, alive = np.broadcast_to(lattice, posterior.shape), posterior
    rows = np.arange(len(posterior))[:, None]
    for _ in range(8):
        kept = alive > np.exp(-_DEPTH) * alive.max(axis=1, keepdims=True)
        last = kept.shape[1] - 1
        ends = np.column_stack([kept.argmax(axis=1) - 1, last + 1 - kept[:, ::-1].argmax(axis=1)])
        low, high = nodes[rows, np.clip(ends, 0, last)].T
        nodes = np.linspace(low, high, _NODES, axis=1, dtype=float)
        place = np.clip((nodes - lattice[0]) / ASSUMED.step, 0, len(lattice) - 1.000001)
        cell = place.astype(int)
        logs = log_prior[rows, cell] + (place - cell) * np.diff(log_prior)[rows, cell]
        logs += reading.sites.at(_chance(nodes, reading.ratios))[0]
        alive = heights(logs, logs.max(axis=1, keepdims=True))
        if ((alive > np.exp(-_DEPTH)).sum(axis=1) > _NODES / 2).all():
            break
    return nodes, alive / alive.sum(axis=1, keepdims=True)


class Fitted:
    """One reading's posterior. `p`, `odds` and `weights` are each site's, at nodes of its own."""

    def __init__(self, reading: Reading) -> None:
        self.reading, self.shared = reading, Shared.of(ASSUMED, reading.likelihoods)
        others = self.shared.from_the_others()
        nodes, self.weights = _closing_in(reading, np.log(others), others * reading.likelihoods)
        self.p = _chance(nodes, reading.ratios)
        self.odds = reading.sites.at(self.p)[1]

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """Each site's mean and variance of the odds of escape, at each centre and spread.

        The lattice says how they move with those. The site's own nodes, which are finer, set their
        size.
        """
        reading, shared = self.reading, self.shared
        terms = reading.likelihoods * reading.odds
        means = terms @ shared.normals.T / shared.chances
        squares = (terms * reading.odds) @ shared.normals.T / shared.chances
        variances = np.maximum(squares - means**2, 1e-9 * means**2) + 1e-200

        mean = (self.weights * self.odds).sum(axis=1, keepdims=True)
        variance = (self.weights * (self.odds - mean) ** 2).sum(axis=1, keepdims=True) + 1e-200
        shifts = mean * (means / (means @ shared.weights)[:, None] - 1)
        between = (shifts**2 @ shared.weights)[:, None] + 1e-200
        shifts *= np.sqrt(np.minimum(variance / between, 1))
        within = np.maximum(variance - between, 0)
        return mean + shifts, variances * within / (variances @ shared.weights)[:, None]


class Pool:
    """The posterior of a set of sites."""

    def __init__(self, views: Sequence[Reading]) -> None:
        self.sites, fits = views[0].sites, [Fitted(each) for each in views]
        shares = special.softmax([each.shared.log_evidence for each in fits])
        self._fits = [each for each, share in zip(fits, shares, strict=True) if share > 1e-5]
        self._shares = shares[shares > 1e-5] / shares[shares > 1e-5].sum()
        self._weights = np.stack([s * fit.weights for s, fit in self._each()], axis=1)

    def _each(self) -> Iterator[tuple[float, Fitted]]:
        return zip(self._shares.tolist(), self._fits, strict=True)

    @property
    def _likelier(self) -> Fitted:
        return self._fits[int(self._shares.argmax())]

    @property
    def unusual(self) -> Bools:
        return self._likelier.shared.unusual(self._likelier.reading.likelihoods)

    @property
    def depletion(self) -> float:
        """How much better the catches fit than if none fell at all, as a log-likelihood ratio."""
        return max(
            float(fit.shared.log_likelihood.max() - np.log(fit.reading.likelihoods[:, 0]).sum())
            for fit in self._fits
        )

    @property
    def slowing(self) -> float:
        """In standard deviations, the sign that later passes catch a smaller share."""
        fit = self._likelier
        if self.sites.passes.max() < 3:
            return 0.0
        # Every third node is enough for so smooth a function.
        weights = fit.weights[:, ::3] / fit.weights[:, ::3].sum(axis=1, keepdims=True)
        scores = np.array([self.sites.bend(p) for p in fit.p.T[::3]])
        score, variance = np.einsum("nks,sn->k", scores, weights)
        return float(score / np.sqrt(variance)) if variance > 1 else 0.0

    def centre(self, shares: Floats) -> Floats:
        """Quantiles of the chance of capture in a typical site's hardest pass."""
        centres = np.array([fit.shared.centres.ravel() for fit in self._fits])
        weights = np.array([share * fit.shared.weights for share, fit in self._each()])
        return np.asarray(
            special.expit(quantiles(centres.reshape(1, -1), weights.reshape(1, -1), shares)[0])
        )

    @property
    def spread(self) -> float:
        return sum(
            s * float(fit.shared.spreads.ravel() @ fit.shared.weights) for s, fit in self._each()
        )

    def chances(self, shares: Floats) -> Floats:
        """Quantiles of each site's p."""
        chances = np.hstack([fit.p for fit in self._fits])
        return quantiles(chances, self._weights.reshape(chances.shape), shares)

    def limits(self, level: float) -> Floats:
        """The median and the limits of each site's total, as three columns."""
        return site_limits(self.sites.total, self._odds, self._weights, level)

    def members(self, pool_id: str) -> list[Member]:
        """Each site's own part of this posterior."""
        grid_weights = np.array(
            [
                (share * fit.shared.weights).reshape(fit.shared.centres.shape)
                for share, fit in self._each()
            ]
        )
        means = np.stack([fit.moments[0] for fit in self._fits], axis=1)
        variances = np.stack([fit.moments[1] for fit in self._fits], axis=1)
        caught = self.sites.total.tolist()
        rows = zip(caught, self._odds, self._weights, means, variances, strict=True)
        return [Member(pool_id, grid_weights, *row) for row in rows]

    @cached_property
    def _odds(self) -> Floats:
        return np.stack([fit.odds for fit in self._fits], axis=1)
