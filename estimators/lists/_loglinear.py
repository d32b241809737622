"""Poisson log-linear models of the overlaps, many at once.

A model has a term for each list and for each pair that it lets depend. For a number unseen n₀, the
full multinomial log-likelihood is minus half the deviance of the table with n₀ filled in, plus what
Stirling's formula leaves of log N! - log n₀!.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.special import Floats, deviance_term, digamma_rest, factorial_rest
from estimators.lists._overlaps import Overlaps, Pairs

Rows = NDArray[np.intp]
# Deviances closer than this are the same.
_SAME = 1e-4


@dataclass(frozen=True, eq=False)
class Poisson:
    """Fits to the cells that were seen. `terms` has a column for each term, used or not."""

    terms: Floats
    deviance: Floats
    variance: Floats


class Models:
    def __init__(self, overlaps: Overlaps, models: Sequence[Pairs]) -> None:
        self.overlaps, self.models, on = overlaps, models, overlaps.on
        both = [on[:, a] * on[:, b] for a, b in overlaps.pairs]
        self._design = np.column_stack([np.ones(len(on)), on, *both])
        always = [True] * (1 + len(overlaps))
        self._used = np.array(
            [always + [p in model for p in overlaps.pairs] for model in models], dtype=float
        )
        self._products = np.einsum("ci,cj->cij", self._design, self._design).reshape(len(on), -1)
        self._rows, self._unit = np.arange(len(models)), np.eye(self._design.shape[1])
        self._far = 4 * math.log(overlaps.seen + 10) + 10

    @cached_property
    def poisson(self) -> Poisson:
        counts = np.tile(self.overlaps.counts, (len(self.models), 1))
        present = np.append(0, np.ones(counts.shape[1] - 1))
        terms, deviance, information = self._fit(self._rows, counts, np.ones(len(counts)), present)
        return Poisson(terms, deviance, np.linalg.inv(information)[:, 0, 0].astype(float))

    @property
    def parameters(self) -> Floats:
        return np.asarray(self._used.sum(axis=1))

    @cached_property
    def misfit(self) -> Floats:
        """Minus twice the Poisson log-likelihood, from which AIC and BIC are made."""
        return np.asarray(
            self.poisson.deviance + 2 * factorial_rest(self.overlaps.counts[1:]).sum()
        )

    def profiles(self, level: float) -> Floats:
        """For each model, the likeliest number unseen (NaN if there is none) and its limits.

        The searches are in x = log(1 + n₀), and start from the Poisson fit.
        """
        rows, z, fits = self._rows, normal_quantile(level), self.poisson
        far = np.full(len(rows), self._far)
        guess = np.minimum(np.logaddexp(0, fits.terms[:, 0]), far)
        sd = np.sqrt(np.clip(abs(fits.variance), 1e-18, 4) + np.exp(-guess))

        # The full likelihood leans to small totals by a factor of root N. Where the cells fit as
        # well with any number unseen, that alone would make a peak and a limit.
        gap, peak = np.full(len(rows), np.inf), guess.copy()
        if len(loose := rows[~(abs(fits.variance) < 1)]):
            last, _, deviance = self._profile(far[loose], loose)
            gap[loose] = deviance - fits.deviance[loose]
            peak[loose] = np.where(last > self._profile(0 * last, loose)[0], far[loose], 0)
        found = rows[gap >= _SAME]
        peak[found] = _roots(
            lambda x, at: self._profile(x, found[at])[1] * np.exp(x),
            (0 * far[found], far[found]),
            guess[found],
            sd[found] ** -2,
        )
        top = self._profile(peak, rows)[0]

        closed = rows[gap > z**2]
        both, sides = np.append(rows, closed), np.repeat([-1, 1], [len(rows), len(closed)])

        def margin(x: Floats, at: Rows) -> Floats:
            # The signed root of the fall is nearly straight, which the search likes.
            fall = np.maximum(top[both[at]] - self._profile(x, both[at])[0], 0)
            return np.asarray(sides[at] * (z - np.sqrt(2 * fall)))

        ends = np.append(0 * far, peak[closed]), np.append(peak, far[closed])
        limits = _roots(margin, ends, peak[both] + sides * z * sd[both], 1 / sd[both])
        high = np.full(len(rows), np.inf)
        high[closed] = np.where(limits[len(rows) :] < far[closed], limits[len(rows) :], np.inf)
        best = np.where((gap >= _SAME) & (peak < far), peak, np.nan)
        return np.asarray(np.expm1(np.column_stack([best, limits[: len(rows)], high])))

    def beyond(self, unseen: Floats, level: float) -> Floats:
        """Each model's upper limit by its deviance alone (Cormack 1992), if that is past `unseen`.

        It lacks the full likelihood's lean to small totals, which makes the truth fall above that
        one's interval three times as often as below.
        """
        z, least = normal_quantile(level), self.poisson.deviance
        start, far = np.minimum(np.log1p(unseen), self._far), np.full(len(unseen), self._far)

        def margin(x: Floats, at: Rows) -> Floats:
            return np.asarray(z - np.sqrt(np.maximum(self._profile(x, at)[2] - least[at], 0)))

        sd = np.sqrt(np.clip(abs(self.poisson.variance), 1e-18, 4) + np.exp(-start))
        found = _roots(margin, (start, far), start, 1 / sd)
        return np.where(found < far, np.expm1(found), np.inf)

    def _profile(self, logs: Floats, rows: Rows) -> tuple[Floats, Floats, Floats]:
        """At log(1 + n₀): the log-likelihood, its slope in n₀, and the deviance."""
        unseen, counts = np.expm1(logs), np.tile(self.overlaps.counts, (len(rows), 1))
        counts[:, 0], scale, total = unseen, np.maximum(unseen, 1), unseen + self.overlaps.seen
        terms, deviance, _ = self._fit(rows, counts, scale, np.ones(counts.shape[1]))
        own = np.where(unseen < 1, special.digamma(unseen + 1), digamma_rest(scale) + 1 / scale)
        slope = digamma_rest(total) + 1 / total - own + terms[:, 0]
        return factorial_rest(total) - factorial_rest(unseen) - deviance / 2, slope, deviance

    def _fit(
        self, rows: Rows, counts: Floats, scale: Floats, present: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Newton's method, for the terms, the deviance and the information.

        Expected counts are `scale` times the exponential, so that a vast first cell keeps its
        digits. With an empty overlap a term may run off to infinity, but the deviance still
        settles.
        """
        design, used, scale = self._design, self._used[rows], scale[:, None]
        size, close = design.shape[1], counts == scale
        # A term that is not used, or that nothing pins down, still gets a place on the diagonal.
        both = used[:, :, None] * used[:, None, :] + 1e-13 * self._unit
        spare = (1 + 1e-13 - used)[..., None] * self._unit

        def information(weights: Floats, at: Rows | slice) -> Floats:
            found = (weights @ self._products).reshape(-1, size, size)
            return np.asarray(found * both[at] + spare[at])

        def solved(weights: Floats, sides: Floats, at: Rows | slice) -> Floats:
            sums = (sides @ design * used[at])[..., None]
            return np.asarray(np.linalg.solve(information(weights, at), sums)[..., 0])

        def expected(at: Rows | slice) -> tuple[Floats, Floats]:
            logs = np.minimum(np.maximum(terms[at] @ design.T, -300), 150)
            found = scale[at] * np.exp(logs)
            return found, np.where(close[at], -scale[at] * np.expm1(logs), counts[at] - found)

        every = slice(None)
        going: Rows | slice = every
        guess = counts + 0.3 * (counts < 1)
        terms = solved(guess * present, guess * present * np.log(guess / scale), every)
        for _ in range(200):
            fitted, excess = expected(going)
            step = solved(fitted * present, excess * present, going)
            moves = step @ design.T * present
            # No expected count may grow by more than a few times in a step.
            terms[going] += step / np.maximum(moves.max(axis=1, keepdims=True) / 1.5, 1)
            if not (unsettled := (excess * moves).sum(axis=1) > 1e-6).all():
                if not unsettled.any():
                    break
                going = np.arange(len(rows))[going][unsettled]
        fitted, excess = expected(every)
        deviance = 2 * ((deviance_term(counts, fitted, excess) - excess) @ present)
        return terms, np.maximum(deviance, 0), information(fitted * present, every)


def _roots(
    falling: Callable[[Floats, Rows], Floats],
    ends: tuple[Floats, Floats],
    guess: Floats,
    steepness: Floats,
) -> Floats:
    """Where each of many functions falls through zero, or else the nearer end, by guarded secants.

    SciPy's searches take no first guess, and need three times as many fits here.
    """
    (low, high), x = np.array(ends), np.clip(guess, *ends)
    tried = np.zeros((2, len(x)), dtype=bool)
    going, before, was = np.arange(len(x)), x + 0, np.zeros_like(x)
    for turn in range(80 if len(x) else 0):
        now, value = x[going], falling(x[going], going)
        low[going], high[going] = (
            np.where(value > 0, now, low[going]),
            np.where(value > 0, high[going], now),
        )
        tried[(value <= 0).astype(int), going] = True
        slope = (was[going] - value) / (now - before[going]) if turn else steepness
        wanted = now + value / np.maximum(slope, 1e-12)
        # An end is worth trying once, in case there is no root before it.
        stray = ((wanted < low[going]) & tried[0, going]) | (
            (wanted > high[going]) & tried[1, going]
        )
        stray |= tried[:, going].all(axis=0) & (turn > 8) & bool(turn % 2)
        wanted = np.where(stray, (low + high)[going] / 2, np.clip(wanted, low[going], high[going]))
        before[going], was[going], x[going] = now, value, wanted
        if not len(
            going := going[abs(wanted - now) > 1e-6 * np.minimum(steepness[going] ** -0.5, 1)]
        ):
            break
    return x
