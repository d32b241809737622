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
from estimators._numerics.search import crossings, highest, refine_peak
from estimators._numerics.special import Floats
from estimators.removal import _notes
from estimators.removal._series import CERTAIN_ODDS
from estimators.removal._shapes import Bands, Shape

# The log odds searched. A region that reaches the first has no upper limit on n.
_LEAST_LOG_ODDS = -40.0
_GREATEST_LOG_ODDS = math.log(CERTAIN_ODDS)
_COARSE = np.linspace(_LEAST_LOG_ODDS, _GREATEST_LOG_ODDS, 150)
# Offsets that close in on the best point from either side.
_NEAR = np.append(0, np.geomspace(1e-8, 4, 60) * [[-1], [1]])
# The points first tried in the search for the best point, and in that for each end of the region.
_CENTRE_PROBES = 33
_END_PROBES = 17
# How closely those ends are found in the log odds, and the peaks as a share of their height.
_END_TOLERANCE = 1e-12
_PEAK_TOLERANCE = 1e-9
# The points along each side of an outline.
_OUTLINE_POINTS = 200
# An unbounded outline is followed until p has fallen by this factor.
_TAIL_FACTOR = 1000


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
        uncaught = checks.signed("n", n) - series.total
        if not (0 < share <= 1 and uncaught >= 0):
            return False
        return self._shape.holds(float(series.odds_of(p)), uncaught)

    @property
    def z(self) -> float:
        """How many standard deviations from its expected catch each pass's band reaches."""
        return normal_quantile(self._shape.level)

    def bands(self, p: ArrayLike) -> tuple[Floats, Floats]:
        """The least and greatest n in each pass's band, with a row for each p."""
        series = self._shape.series
        low, high = Bands(series, self._shape.level).pass_bands(series.odds_of(p))
        return series.total + low, series.total + high

    def _record(self) -> dict[str, object]:
        return {name: value for name, value in super()._record().items() if name != "outline"}

    @classmethod
    def _traced(cls, shape: Shape, kind: str, level: float) -> Self:
        """Trace the outline of `shape`, and gather its ranges and notes."""
        series = shape.series
        stretches = list(_stretches(shape))
        pieces = [_piece(shape, *stretch) for stretch in stretches]
        p_range = n_range = None
        if stretches:
            first = stretches[0][0]
            last = stretches[-1][1]
            p_low = 0 if first == _LEAST_LOG_ODDS else special.expit(first)
            p_high = 1 if last == _GREATEST_LOG_ODDS else special.expit(last)
            p_range = float(p_low / series.unit), float(p_high / series.unit)
            most = math.inf if first == _LEAST_LOG_ODDS else max(piece.most for piece in pieces)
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
        p = formatting.span(*self.p_range, formatting.number)
        n = formatting.span(*self.n_range)
        return f"{name}: p {p}, n {n}.{listed(self.notes)}"


@dataclass(frozen=True, eq=False)
class _Piece:
    """One connected part of a region: its outline, and its least and greatest n."""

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
        centre, _ = highest(
            margin, around[0], around[-1], points=_CENTRE_PROBES, flat=_PEAK_TOLERANCE
        )
    # Large catches make the region a speck, so the grid closes in on its best point.
    grid = np.sort(np.clip(np.append(_COARSE, centre + _NEAR), _LEAST_LOG_ODDS, _GREATEST_LOG_ODDS))
    inside = margin(grid) >= 0
    before_an_end = np.flatnonzero(inside[:-1] != inside[1:])
    ends = []
    if inside[0]:
        ends.append(_LEAST_LOG_ODDS)
    if len(before_an_end):
        # `crossings` needs a rising function, so the margin is negated where the region ends.
        signs = np.where(inside[before_an_end], -1, 1)
        gaps = np.linspace(grid[before_an_end], grid[before_an_end + 1], _END_PROBES)
        ends += crossings(
            lambda probes: signs * margin(probes), gaps, close=_END_TOLERANCE
        ).tolist()
    if inside[-1]:
        ends.append(_GREATEST_LOG_ODDS)
    return zip(ends[::2], ends[1::2], strict=True)


def _piece(shape: Shape, first: float, last: float) -> _Piece:
    """Trace the part of `shape` that lies between two log odds."""
    series = shape.series
    log_high = special.log_expit(last)
    log_low = (
        log_high - math.log(_TAIL_FACTOR) if first == _LEAST_LOG_ODDS else special.log_expit(first)
    )

    def log_p(angle: Floats) -> Floats:
        # Even steps in `angle` crowd the two tips, where the outline turns back on itself.
        return np.asarray(log_high + (log_low - log_high) * (1 + np.cos(angle)) / 2)

    def edges(angle: Floats) -> tuple[Floats, Floats]:
        low, high = shape.edges(1 / np.expm1(-log_p(angle)))
        return series.total + low, series.total + np.maximum(low, high)

    angle = np.linspace(0, np.pi, _OUTLINE_POINTS, dtype=float)
    p = np.exp(log_p(angle)) / series.unit
    low, high = edges(angle)
    loop = np.column_stack(
        [np.concatenate([p, p[::-1], p[:1]]), np.concatenate([low, high[::-1], low[:1]])]
    )

    least = -refine_peak(
        lambda angle: -edges(angle)[0], angle, -low, flat=_PEAK_TOLERANCE * low.min()
    )[1]
    most = refine_peak(
        lambda angle: edges(angle)[1], angle, high, flat=_PEAK_TOLERANCE * high.max()
    )[1]
    return _Piece(loop, least, most)
