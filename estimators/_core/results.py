"""What an estimator hands back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from scipy import special

from estimators import formatting
from estimators._core.records import Recorded


@dataclass(frozen=True)
class Note:
    """Something to know about a result.

    Attributes
    ----------
    code : str
        A stable name for programs to test, such as ``no-recaptures``.
    text : str
        What was seen, why it matters and what to do. The wording may change.
    """

    code: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, repr=False)
class Interval(Recorded):
    """A figure other than a total, with its limits.

    `value` is None when the data give none, and `high` is ``math.inf`` when they set no limit.
    """

    value: float | None
    low: float
    high: float

    def __repr__(self) -> str:
        point = "No estimate" if self.value is None else formatting.number(self.value)
        return f"{point} ({formatting.span(self.low, self.high, formatting.number)})"


class _Remade:
    """Holds the way to make a result at another level, outside its fields and its `vars`."""

    __slots__ = ("_remake",)
    _remake: Callable[[float], "Estimate"]

    def __getstate__(self) -> dict[str, object]:
        return vars(self)

    def _made_by(self, remake: Callable[[float], "Estimate"]) -> Self:
        object.__setattr__(self, "_remake", remake)
        return self


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(Recorded, _Remade):
    """An estimate of the total population, with its interval.

    Attributes
    ----------
    value : float or None
        The estimate, or None when the data give none.
    low, high : float
        The dependable interval, whichever method gave `value`. `high` is ``math.inf`` when the
        data set no upper limit.
    se : float or None
        The method's standard error, where it has one.
    level : float
        The confidence level of the intervals.
    method : str
        The method that gave `value`.
    certain : float
        The smallest population that could have given the data.
    notes : tuple of Note
    """

    value: float | None
    low: float
    high: float
    se: float | None
    level: float
    method: str
    certain: float
    notes: tuple[Note, ...] = ()

    @property
    def textbook_interval(self) -> tuple[float, float] | None:
        """`value` ± z `se`, cut off at zero. For comparison only: it misses too often."""
        if self.value is None or self.se is None:
            return None
        return max(0.0, self.value - self.z * self.se), self.value + self.z * self.se

    @property
    def z(self) -> float:
        """The Normal quantile for `level`: 1.96 at 0.95."""
        return normal_quantile(self.level)

    def write(self, total: float) -> str:
        """A total of the kind that this estimates, in words."""
        return formatting.count(total)

    def __repr__(self) -> str:
        point = "No estimate" if self.value is None else f"About {self.write(self.value)}"
        interval = (
            f"{formatting.percent(self.level)} interval: "
            f"{formatting.span(self.low, self.high, self.write)}"
        )
        return f"{point} ({self.method}). {interval}.{listed(self.notes)}"


def listed(notes: tuple[Note, ...]) -> str:
    """The end of a printed result, which names its notes."""
    return f" Notes: {', '.join(note.code for note in notes)}." if notes else ""


def normal_quantile(level: float) -> float:
    """The z for which ±z holds `level` of a standard Normal: 1.96 at 0.95."""
    return math.sqrt(2) * float(special.erfinv(level))


def below_certain(certain: str) -> Note:
    return Note(
        "below-certain",
        f"This formula gives less than the {certain} that are certain to be there, so it does not "
        "suit these data. Use another method.",
    )
