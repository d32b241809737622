"""A joint confidence region for the catchability and the population, traced from its equations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from estimators import formatting
from estimators._core import checks
from estimators._core.records import Recorded
from estimators._core.results import Note, listed, normal_quantile
from estimators._core.values import ComparedByValue
from estimators._numerics.search import crossings, highest, summit
from estimators._numerics.special import Floats
from estimators.removal import _notes
from estimators.removal._series import SURE
from estimators.removal._shapes import Bands, Shape

# The log odds searched. A region that reaches the first has no upper limit on n.
_NONE, _ALL = -40.0, math.log(SURE)
_COARSE = np.linspace(_NONE, _ALL, 150)
_NEAR = np.append(0, np.geomspace(1e-8, 4, 60) * [[-1], [1]])
_POINTS = 200
# An unbounded outline is followed until p has fallen by this factor.
_TAIL = 1000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Region(Recorded, ComparedByValue):
    """The pairs of catchability p and starting population n that fit a removal series.

    Attributes
    ----------
    kind : str
    level : float
    p_range, n_range : (float, float) or None
        The region's shadows on the two axes; None if it is empty. An unbounded region has
        `p_range` from 0 and `n_range` to ``math.inf``.
    outline : tuple of arrays
        A closed loop of (p, n) rows for each separate piece; there is nearly always one. An
        unbounded piece is cut off where p is a thousandth of its greatest.
    notes : tuple of Note
    """

    kind: str
    level: float
    p_range: tuple[float, float] | None
    n_range: tuple[float, float] | None
    outline: tuple[Floats, ...]
    notes: tuple[Note, ...]
    _shape: Shape = field(repr=False)

    @property
    def empty(self) -> bool:
        """Whether no pair fits, which says that the model does not."""
        return not self.outline

    def contains(self, p: float, n: float) -> bool:
        """Whether (p, n) meets the region's defining inequality."""
        series = self._shape.series
        share = checks.signed("p", p) * series.unit
        left = checks.signed("n", n) - series.total
        if not (0 < share <= 1 and left >= 0):
            return False
        return self._shape.holds(float(series.odds_of(p)), left)

    @property
    def z(self) -> float:
        """How many standard deviations from its expected catch each pass's band reaches."""
        return normal_quantile(self._shape.level)

    def bands(self, p: ArrayLike) -> tuple[Floats, Floats]:
        """The least and greatest n in each pass's band, with a row for each p."""
        series = self._shape.series
        low, high = Bands(series, self._shape.level).each(series.odds_of(p))
        return series.total + low, series.total + high

    def _record(self) -> dict[str, object]:
        return {name: value for name, value in super()._record().items() if name != "outline"}

    @classmethod
    def _traced(cls, shape: Shape, kind: str, level: float) -> Self:
        series = shape.series
        stretches = list(_stretches(shape))
        pieces = [_piece(shape, *stretch) for stretch in stretches]
        p_range = n_range = None
        if stretches:
            first, last = stretches[0][0], stretches[-1][1]
            p_low = 0 if first == _NONE else special.expit(first)
            p_high = 1 if last == _ALL else special.expit(last)
            p_range = float(p_low / series.unit), float(p_high / series.unit)
            most = math.inf if first == _NONE else max(piece.most for piece in pieces)
            n_range = min(piece.least for piece in pieces), most
        notes = _notes.on_a_region(
            series, n_range, level, banded=isinstance(shape, Bands), kind=kind
        )
        outline = tuple(piece.loop for piece in pieces)
        return cls(
            kind=kind,
            level=level,
            p_range=p_range,
            n_range=n_range,
            outline=outline,
            notes=tuple(notes),
            _shape=shape,
        )

    def __repr__(self) -> str:
        name = f"{formatting.percent(self.level)} {self.kind} region"
        if self.p_range is None or self.n_range is None:
            return f"{name}: empty.{listed(self.notes)}"
        p, n = formatting.span(*self.p_range, formatting.number), formatting.span(*self.n_range)
        return f"{name}: p {p}, n {n}.{listed(self.notes)}"


@dataclass(frozen=True, eq=False)
class _Piece:
    loop: Floats
    least: float
    most: float


def _stretches(shape: Shape) -> Iterator[tuple[float, float]]:
    """The ranges of log odds over which `shape` has points."""

    def margin(log_odds: Floats) -> Floats:
        return shape.margin(np.exp(log_odds))

    if shape.centre:
        centre = math.log(shape.centre)
    else:
        top = int(margin(_COARSE).argmax())
        around = _COARSE[max(top - 1, 0) : top + 2]
        centre, _ = highest(margin, around[0], around[-1], points=33, flat=1e-9)
    # Large catches make the region a speck, so the grid closes in on its best point.
    grid = np.sort(np.clip(np.append(_COARSE, centre + _NEAR), _NONE, _ALL))
    inside, changes = margin(grid) >= 0, []
    if len(before := np.flatnonzero(inside[:-1] != inside[1:])):
        sides = np.where(inside[before], -1, 1)
        gaps = np.linspace(grid[before], grid[before + 1], 17)
        changes = crossings(lambda at: sides * margin(at), gaps, close=1e-12).tolist()
    ends = [_NONE] * bool(inside[0]) + changes + [_ALL] * bool(inside[-1])
    return zip(ends[::2], ends[1::2], strict=True)


def _piece(shape: Shape, first: float, last: float) -> _Piece:
    series = shape.series
    log_high = special.log_expit(last)
    log_low = log_high - math.log(_TAIL) if first == _NONE else special.log_expit(first)

    def log_p(turn: Floats) -> Floats:
        # Even steps in `turn` crowd the two tips, where the outline turns back on itself.
        return np.asarray(log_high + (log_low - log_high) * (1 + np.cos(turn)) / 2)

    def edges(turn: Floats) -> tuple[Floats, Floats]:
        low, high = shape.edges(1 / np.expm1(-log_p(turn)))
        return series.total + low, series.total + np.maximum(low, high)

    turn = np.linspace(0, np.pi, _POINTS, dtype=float)
    p, (low, high) = np.exp(log_p(turn)) / series.unit, edges(turn)
    loop = np.column_stack(
        [np.concatenate([p, p[::-1], p[:1]]), np.concatenate([low, high[::-1], low[:1]])]
    )

    least = -summit(lambda turn: -edges(turn)[0], turn, -low, flat=1e-9 * low.min())[1]
    most = summit(lambda turn: edges(turn)[1], turn, high, flat=1e-9 * high.max())[1]
    return _Piece(loop, least, most)
