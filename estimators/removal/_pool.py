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
from estimators.removal._sites import Sites
from estimators.removal._unseen import Unseen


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

    def unseen(self, rows: Sequence[int] | slice, level: float) -> Floats:
        """At each of these sites: the median and the limits.

        The prior 1/N would make an empty site certain to be empty, so it gets a flat one. Its upper
        limit is then the most that would all escape as often as the tail allows.
        """
        shapes = np.maximum(self.sites.total[rows], 1)[:, None, None]
        odds = np.stack([fit.odds[rows] for fit in self._fits], axis=1)
        found = Unseen(self._weights[rows], shapes * odds, shapes + np.zeros_like(odds)).limits(
            level
        )
        found[self.sites.total[rows] == 0, :2] = 0
        return found

    def total(self, rows: Sequence[int], level: float) -> tuple[int, int, int]:
        """These sites together: the median and the limits.

        Given the centre and the spread they are independent, and their sum is taken as the negative
        binomial with its mean and variance. The catch scaled up is unbiased with nothing added for
        empty sites, so all of those together count as one.
        """
        caught = self.sites.total[rows]
        if len(rows) == 1:
            median, low, high = self.unseen(rows, level)[0] + caught[0]
            return int(median), int(low), int(high)
        sizes = np.where(caught > 0, caught, 1 / max((caught == 0).sum(), 1))
        parts = []
        for share, fit in self._each():
            means, variances = (each[rows] for each in fit.moments)
            mean = sizes @ means
            extra = sizes @ means**2 + (sizes * (sizes + 1)) @ variances
            grid = np.array([share * fit.shared.weights, mean, mean**2 / extra])
            parts.append(grid.reshape(3, 1, *fit.shared.centres.shape))
        median, low, high = Unseen(*np.concatenate(parts, axis=2)).limits(level)[0] + caught.sum()
        return (int(median), int(low), int(high)) if caught.any() else (0, 0, int(high))
