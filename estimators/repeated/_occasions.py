"""Samples on several occasions, and their likelihood.

Occasion j catches n_j, of which k_j carry a tag, when t_j tagged animals are at large and D_j have
been lost on capture. Each is design 2 of `recapture`, with a total of N - D_j. In their product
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
from estimators._numerics.special import Floats, factorial_rest
from estimators.formatting import count

MOST_OCCASIONS = 366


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
        k = _column("recaptured", recaptured, like=n, blank=-1 if t is not None and t[0] else 0)
        back = n if released is None else _column("released", released, like=n, blank=len(n) - 1)
        occasions = cls(n, k, back, t)
        for index, tags in enumerate(occasions.tagged):
            for field, value in (("recaptured", k[index]), ("released", back[index])):
                if value > n[index]:
                    raise InputError(
                        _cell(field, index),
                        value,
                        f"it cannot be more than the {count(n[index])} caught then",
                    )
            if k[index] > tags:
                raise InputError(
                    _cell("recaptured", index),
                    k[index],
                    f"{f'only {count(tags)}' if tags else 'no'} tagged animals were at large then",
                )
        return occasions

    def __len__(self) -> int:
        return len(self.caught)

    def first(self, many: int) -> Self:
        tags = None if self.at_large is None else self.at_large[:many]
        return type(self)(self.caught[:many], self.recaptured[:many], self.released[:many], tags)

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
    def informative(self) -> np.typing.NDArray[np.bool_]:
        return np.asarray(self.caught * self.tagged > 0)

    def log_likelihood(self, total: Floats) -> Floats:
        """For totals of at least `certain`, up to a constant. It tends to -K log N."""
        total, (lost, steps, times) = np.asarray(total, dtype=float), self._factors
        factors = _log_falling(total[..., None], lost, steps) @ times
        return np.asarray(factors - self.recaptures * np.log(np.maximum(total, 1)))

    @cached_property
    def best(self) -> int:
        """The whole total of highest likelihood (the larger of a tie), given a recapture."""
        if not self.put_back:
            return self.peak()
        # Occasions that contradict each other can give several peaks, so a grid brackets each.
        farthest = 2 * max(self.pairings / self.recaptures, self.certain) + 2
        grid = self.certain + np.unique(np.geomspace(1, farthest, 48).round())
        falling = self._gains(grid[:, None]).sum(axis=1) < 0
        turns = np.flatnonzero(falling & ~np.append(False, falling[:-1]))
        marks = [self.certain + 1, *map(int, grid), FARTHEST]
        peaks = [self.peak(within=(marks[turn], marks[turn + 2])) for turn in turns]
        heights = self.log_likelihood(np.array(peaks, dtype=float))
        return peaks[int(heights.argmax())]

    @property
    def tied(self) -> bool:
        """Whether the total below `best` fits exactly as well."""
        columns = (self.lost, self.tagged, self.caught, self.recaptured)
        rows = [(self.best - d, t, n, k) for d, t, n, k in np.array(columns, np.int64).T.tolist()]
        gained = math.prod((there - t) * (there - n) for there, t, n, _ in rows)
        given_up = math.prod(there * (there - t - n + k) for there, t, n, k in rows)
        return self.best > self.certain and gained == given_up

    def peak(self, extra: float = 0, *, within: tuple[int, int] | None = None) -> int:
        """The last total before the likelihood falls, with `extra` more seen."""

        def fall(total: int) -> float:
            gains = self._gains(float(total))
            gain = float(gains.sum()) - math.log1p(-extra / (total - self.certain))
            return -total * (gain + 1e-14 * float(abs(gains).sum()))

        guess, ends = self.pairings / self.recaptures, within or (self.certain + 1, FARTHEST)
        return first_positive(fall, *ends, guess=guess, step=guess / self.recaptures) - 1

    def _gains(self, total: Floats | float) -> Floats:
        """How much higher each occasion's log-likelihood is at `total` than at the one below."""
        t, n, k, there = self.tagged, self.caught, self.recaptured, total - self.lost
        return np.asarray(np.log1p((t * n - k * there) / (there * (there - t - n + k))))

    def expected(self, total: float) -> tuple[Floats, Floats]:
        """The mean and the variance of each occasion's recaptures."""
        there = np.maximum(total - self.lost, 1)
        mean = self.caught * self.tagged / there
        return mean, mean * (1 - self.tagged / there) * (there - self.caught) / np.maximum(
            there - 1, 1
        )

    @cached_property
    def _factors(self) -> tuple[Floats, Floats, Floats]:
        """The arguments of each distinct falling factorial in the likelihood, and its power."""
        untagged = zip(self.tagged.tolist(), (self.caught - self.recaptured).tolist(), strict=True)
        powers = Counter(untagged if self.put_back else [(0, self.seen)])
        powers.subtract(zip(self.lost.tolist(), self.caught.tolist(), strict=True))
        rows = [(*pair, power) for pair, power in powers.items() if power]
        lost, steps, times = np.array(rows, dtype=float).reshape(-1, 3).T
        return lost, steps, times


def _log_falling(total: Floats, lost: Floats, steps: Floats) -> Floats:
    """log((N - lost)! / (N - lost - steps)! / N^steps), in terms that stay small."""
    top = total - lost
    rest = np.maximum(top - steps, 0)
    leading = (
        steps * np.log1p(-lost / np.maximum(total, lost + 0.5))
        + rest * np.log1p(steps / np.maximum(rest, 1e-9))
        - steps
    )
    rests = factorial_rest([top, rest])
    return np.asarray(leading + rests[0] - rests[1])


def _cell(field: str, index: int) -> str:
    return f"{field}, occasion {index + 1}"


def _at_large(values: object, *, like: Floats) -> Floats:
    """One number for all the occasions, or one for each."""
    if isinstance(values, np.ndarray) and values.ndim == 0:
        values = values.item()
    if isinstance(values, Iterable) and not isinstance(values, str):
        return _column("at_large", values, like=like)
    return np.full(len(like), float(checks.whole("at_large", values)))


def _column(field: str, values: object, *, like: Floats | None = None, blank: int = -1) -> Floats:
    """Whole numbers. By custom the one at index `blank` may be left out, as it cannot matter."""
    listed = checks.items(field, values, most=MOST_OCCASIONS)
    if like is not None and len(listed) != len(like):
        raise InputError(
            field,
            Description(f"{len(listed):,} long"),
            f"each of the {len(like):,} occasions needs one",
        )
    if blank >= 0 and str(listed[blank]) in ("None", "nan", "<NA>", ""):
        listed[blank] = 0
    return np.array(
        [checks.whole(_cell(field, index), value) for index, value in enumerate(listed)],
        dtype=float,
    )
