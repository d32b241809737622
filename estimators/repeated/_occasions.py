"""Samples on several occasions, and their likelihood.

Occasion j catches n_j, of which k_j carry a tag, when t_j tagged animals are at large and D_j have
been lost on capture. Each is `recapture`'s `collect`, with a total of N - D_j. In their product
the terms in k_j telescope, and leave N!/(N - S)! over the product of (N - D_j)!/(N - D_j - n_j)!,
where S is the number of different animals seen. So S, or the total K of the k_j, is sufficient.

If the t_j are given instead, and every animal goes back as it was, nothing telescopes. Each
occasion then keeps its own (N - t_j)!/(N - t_j - n_j + k_j)! over N!/(N - n_j)!.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import Description, InputError
from estimators._core.values import ComparedByValue
from estimators._numerics.search import FARTHEST, first_positive
from estimators._numerics.special import Bools, Floats, factorial_rest
from estimators.formatting import count

# One a day for a year.
MOST_OCCASIONS = 366
# So many totals are tried, to bracket each peak of a likelihood that may have several.
_BRACKET_POINTS = 48
# A gain this small, beside the sizes of its terms, is a tie.
_ROUNDING = 1e-14
# Stands in for zero in a divisor, where the term is multiplied by zero anyway.
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Occasions(ComparedByValue):
    """Checked counts. `released` is how many went back with a tag, old or new.

    Where `at_large` gives the tags instead, all go back as they were, and `released` is `caught`.
    """

    caught: Floats
    recaptured: Floats
    released: Floats
    at_large: Floats | None = None

    @classmethod
    def checked(
        cls, caught: object, recaptured: object, released: object, at_large: object = None
    ) -> Self:
        if released is not None and at_large is not None:
            rule = "with the tags at large given, every animal goes back as it was. Leave one out"
            raise InputError("released", Description("given too"), rule)
        n = _column("caught", caught)
        t = None if at_large is None else _at_large(at_large, like=n)
        starts_with_tags = t is not None and t[0] > 0
        k = _column("recaptured", recaptured, like=n, optional=None if starts_with_tags else 0)
        went_back = n if released is None else _column("released", released, like=n, optional=-1)
        occasions = cls(n, k, went_back, t)
        occasions._check_possible()
        return occasions

    def _check_possible(self) -> None:
        """Refuse the first occasion with more recaptured or released than there were."""
        rows = zip(self.tagged, self.caught, self.recaptured, self.released, strict=True)
        for index, (tagged, caught, recaptured, released) in enumerate(rows):
            for field, value in (("recaptured", recaptured), ("released", released)):
                if value > caught:
                    rule = f"it cannot be more than the {count(caught)} caught then"
                    raise InputError(_cell_name(field, index), value, rule)
            if recaptured > tagged:
                how_many = f"only {count(tagged)}" if tagged else "no"
                rule = f"{how_many} tagged animals were at large then"
                raise InputError(_cell_name("recaptured", index), recaptured, rule)

    def __len__(self) -> int:
        return len(self.caught)

    def first(self, occasions: int) -> Self:
        """The survey as it stood after so many occasions."""
        kept = slice(occasions)
        tags = None if self.at_large is None else self.at_large[kept]
        return type(self)(self.caught[kept], self.recaptured[kept], self.released[kept], tags)

    def as_two_samples(self) -> tuple[float, float, float] | None:
        """The last occasion's t, n and k, if the others add nothing to them."""
        t, n, k = self.tagged[-1], self.caught[-1], self.recaptured[-1]
        if self.put_back:
            says_all = not self.informative[:-1].any() and t + n - k == self.certain
        else:
            says_all = len(self) == 2 and not self.lost.any()
        return (t, n, k) if says_all else None

    @property
    def put_back(self) -> bool:
        """Whether the tags at large were given, and every animal went back as it was."""
        return self.at_large is not None

    @cached_property
    def tagged(self) -> Floats:
        """How many tagged animals were at large before each occasion."""
        if self.at_large is not None:
            return self.at_large
        return np.append(0, np.cumsum(self.released - self.recaptured)[:-1])

    @cached_property
    def lost(self) -> Floats:
        """How many had been lost on capture before each occasion."""
        return np.append(0, np.cumsum(self.caught - self.released)[:-1])

    @property
    def losses(self) -> int:
        """How many were lost on capture before the last catch. Later ones cannot matter."""
        return int(self.lost[self.caught > 0].max(initial=0))

    @cached_property
    def recaptures(self) -> int:
        return int(self.recaptured.sum())

    @cached_property
    def seen(self) -> int:
        """How many catches were of an untagged animal: all different ones, unless `put_back`."""
        return int(self.caught.sum()) - self.recaptures

    @cached_property
    def certain(self) -> int:
        """The smallest total that could have given these counts."""
        if self.put_back:
            return int((self.tagged + self.caught - self.recaptured).max())
        return self.seen

    @cached_property
    def pairings(self) -> float:
        """The sum of n_j t_j: how many chances there were of a recapture, times N."""
        return float(self.caught @ self.tagged)

    @property
    def informative(self) -> Bools:
        """Which occasions could have had a recapture."""
        return np.asarray(self.caught * self.tagged > 0)

    def log_likelihood(self, total: Floats) -> Floats:
        """For totals of at least `certain`, up to a constant. It tends to -K log N."""
        total = np.asarray(total, dtype=float)
        offsets, lengths, powers = self._falling_factorials
        factors = _log_falling(total[..., None], offsets, lengths) @ powers
        return np.asarray(factors - self.recaptures * np.log(np.maximum(total, 1)))

    @cached_property
    def best(self) -> int:
        """The whole total of highest likelihood (the larger of a tie), given a recapture."""
        if not self.put_back:
            return self.peak()
        # Occasions that contradict each other can give several peaks, so a grid brackets each.
        farthest = 2 * max(self.pairings / self.recaptures, self.certain) + 2
        grid = self.certain + np.unique(np.geomspace(1, farthest, _BRACKET_POINTS).round())
        falling = self._gains(grid[:, None]).sum(axis=1) < 0
        turns = np.flatnonzero(falling & ~np.append(False, falling[:-1]))
        edges = [self.certain + 1, *map(int, grid), FARTHEST]
        peaks = [self.peak(within=(edges[turn], edges[turn + 2])) for turn in turns]
        heights = self.log_likelihood(np.array(peaks, dtype=float))
        return peaks[int(heights.argmax())]

    @property
    def tied(self) -> bool:
        """Whether the total below `best` fits exactly as well."""
        columns = np.array([self.lost, self.tagged, self.caught, self.recaptured], np.int64)
        # Of L(N) / L(N - 1), in Python's exact integers.
        numerator = denominator = 1
        for lost, t, n, k in columns.T.tolist():
            present = self.best - lost
            numerator *= (present - t) * (present - n)
            denominator *= present * (present - t - n + k)
        return self.best > self.certain and numerator == denominator

    def peak(self, extra_seen: float = 0, *, within: tuple[int, int] | None = None) -> int:
        """The last total before the likelihood falls, as if `extra_seen` more had been seen."""

        def fall(total: int) -> float:
            gains = self._gains(float(total))
            gain = float(gains.sum()) - math.log1p(-extra_seen / (total - self.certain))
            return -total * (gain + _ROUNDING * float(abs(gains).sum()))

        first, last = within or (self.certain + 1, FARTHEST)
        schnabel = self.pairings / self.recaptures
        step = schnabel / self.recaptures
        return first_positive(fall, first, last, guess=schnabel, step=step) - 1

    def _gains(self, total: Floats | float) -> Floats:
        """How much higher each occasion's log-likelihood is at `total` than at the one below."""
        t, n, k = self.tagged, self.caught, self.recaptured
        present = total - self.lost
        return np.asarray(np.log1p((t * n - k * present) / (present * (present - t - n + k))))

    def expected(self, total: float) -> tuple[Floats, Floats]:
        """The mean and the variance of each occasion's recaptures."""
        t, n = self.tagged, self.caught
        present = np.maximum(total - self.lost, 1)
        mean = n * t / present
        return mean, mean * (1 - t / present) * (present - n) / np.maximum(present - 1, 1)

    @cached_property
    def _falling_factorials(self) -> tuple[Floats, Floats, Floats]:
        """The offset, length and power of each distinct falling factorial in the likelihood."""
        if self.put_back:
            untagged_catch = self.caught - self.recaptured
            powers = Counter(zip(self.tagged.tolist(), untagged_catch.tolist(), strict=True))
        else:
            powers = Counter([(0, self.seen)])
        powers.subtract(zip(self.lost.tolist(), self.caught.tolist(), strict=True))
        rows = [(offset, length, power) for (offset, length), power in powers.items() if power]
        offsets, lengths, net_powers = np.array(rows, dtype=float).reshape(-1, 3).T
        return offsets, lengths, net_powers


def _log_falling(total: Floats, offset: Floats, length: Floats) -> Floats:
    """log((N - offset)! / (N - offset - length)! / N^length), in terms that stay small."""
    top = total - offset
    bottom = np.maximum(top - length, 0)
    stirling = (
        length * np.log1p(-offset / np.maximum(total, offset + 0.5))
        + bottom * np.log1p(length / np.maximum(bottom, _TINY))
        - length
    )
    top_rest, bottom_rest = factorial_rest([top, bottom])
    return np.asarray(stirling + top_rest - bottom_rest)


def _cell_name(field: str, index: int) -> str:
    return f"{field}, occasion {index + 1}"


def _at_large(values: object, *, like: Floats) -> Floats:
    """One number for all the occasions, or one for each."""
    if isinstance(values, np.ndarray) and values.ndim == 0:
        values = values.item()
    if isinstance(values, Iterable) and not isinstance(values, str):
        return _column("at_large", values, like=like)
    return np.full(len(like), float(checks.whole("at_large", values)))


def _column(
    field: str, values: object, *, like: Floats | None = None, optional: int | None = None
) -> Floats:
    """Whole numbers. By custom the one at index `optional` may be blank, as it cannot matter."""
    listed = checks.items(field, values, most=MOST_OCCASIONS)
    if like is not None and len(listed) != len(like):
        raise InputError(
            field,
            Description(f"{len(listed):,} long"),
            f"each of the {len(like):,} occasions needs one",
        )
    if optional is not None and str(listed[optional]) in ("None", "nan", "<NA>", ""):
        listed[optional] = 0
    return np.array(
        [checks.whole(_cell_name(field, index), value) for index, value in enumerate(listed)],
        dtype=float,
    )
