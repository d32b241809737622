"""What an estimator hands back."""

import math
from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from typing import Any, NamedTuple, Protocol, Self

from scipy import special

from estimators import formatting
from estimators._core.records import Recorded

# The codes of the notes that explain a value outside its interval.
_SAY_WHY_OUTSIDE = ("outside-interval", "below-certain")
# A value that is past a limit by less than this share of it is on it, but for rounding.
_ROUNDING = 1e-12
# Why a value can lie outside its interval, for the methods that have a reason of their own.
_WHY_OUTSIDE = {
    "posterior": "It is the most probable total, but nearly all of the probability lies to one "
    "side of it, and the interval leaves out an equal share at each end. Quote the median with "
    "the interval.",
    "total": "That comes from a survey in it whose own number lies outside its interval. See the "
    "notes on each survey, and rely on the interval.",
    "biomass": "That is because the count that it is made from lies outside its own interval. "
    "Rely on the interval.",
}
_WHY_A_FORMULA_IS_OUTSIDE = (
    "The number comes from this method's own formula and assumptions. The interval is worked out "
    "separately, and is the same whichever method you choose. Where they disagree, rely on the "
    "interval, and compare with another method."
)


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


class Source(Protocol):
    """The checked data behind an estimate, with its method. Each kind of survey has its own."""

    def _at_level(self, level: float) -> "Estimate":
        """Work the estimate out at `level`."""


class PoolMember(Protocol):
    """One site of a pool, whose error is tied to those of the pool's other sites."""

    @property
    def pool_id(self) -> str:
        """The same for all pools of the same data, and different for any other."""

    def total_of(self, members: Sequence[Self], level: float) -> tuple[int, int, int]:
        """The median and the limits of the sum of `members`, which are all of this pool."""


class Origin(NamedTuple):
    """What an estimate was made from: all that `total`, `change` and `biomass` need of it.

    Attributes
    ----------
    source
    figures, notes
        As they were made, which shows whether the estimate was edited afterwards.
    pool_member
        None if its error is independent of all others.
    animal_weight
        For the biomass of a pool's site, the mean weight of one animal.
    """

    source: Source
    figures: tuple[float | None, ...]
    notes: tuple[Note, ...]
    pool_member: PoolMember | None
    animal_weight: float


class _HoldsOrigin:
    """Keeps an `Origin` in a slot, so that `vars` gives only an estimate's public fields.

    Programs write those out, as in ``json.dumps(vars(estimate))``. Copies and pickles keep both.
    """

    __slots__ = ("_held_origin",)

    def _hold(self, origin: Origin | None) -> None:
        object.__setattr__(self, "_held_origin", origin)

    def _any_origin(self) -> Origin | None:
        return getattr(self, "_held_origin", None)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_held_origin": self._any_origin()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(Recorded, _HoldsOrigin):
    """An estimate of the total population, with its interval.

    Attributes
    ----------
    value : float or None
        The estimate, or None when the data give none. If it lies outside `low` to `high`, the note
        ``outside-interval`` or ``below-certain`` says why.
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
    # An InitVar, so that `replace` carries it, while `asdict`, pandas and == see only the fields.
    _origin: InitVar[Origin | None] = None

    def __post_init__(self, _origin: Origin | None) -> None:
        self._hold(_origin)

    def _made_from(
        self, source: Source, pool_member: PoolMember | None = None, animal_weight: float = 1
    ) -> Self:
        """Finish building an estimate: explain a value outside its limits, and record its `Origin`.

        Every estimator ends with this, for one survey or for many.
        """
        if self.value is not None and not self.low <= self.value <= self.high:
            object.__setattr__(self, "notes", (*self.notes, *_outside_notes(self, self.value)))
        self._hold(Origin(source, self._figures(), self.notes, pool_member, animal_weight))
        return self

    def _valid_origin(self) -> Origin | None:
        """Its `Origin`, or None if its figures were entered or changed by hand."""
        origin = self._any_origin()
        if origin is None or origin.figures != self._figures():
            return None
        return origin

    def _pool_origin(self) -> Origin | None:
        """Its `Origin` if it is an unedited site of a pool, and otherwise None."""
        origin = self._any_origin()
        if origin is None or origin.pool_member is None:
            return None
        return self._valid_origin()

    def _figures(self) -> tuple[float | None, ...]:
        return self.value, self.low, self.high, self.se, self.level, self.certain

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


# `replace` reads an InitVar back by its name. Set in the class, this would become its default.
setattr(Estimate, "_origin", property(Estimate._any_origin))  # noqa: B010


def _outside_notes(estimate: Estimate, value: float) -> tuple[Note, ...]:
    """The note on why `value` lies outside the estimate's limits, unless one says so already."""
    limit = estimate.low if value < estimate.low else estimate.high
    is_explained = any(note.code in _SAY_WHY_OUTSIDE for note in estimate.notes)
    if is_explained or math.isclose(value, limit, rel_tol=_ROUNDING):
        return ()
    side = "below" if value < limit else "above"
    if estimate.write(value) == estimate.write(limit):
        text = (
            f"Before rounding, the single number lies just {side} its interval. The gap is too "
            "small to show, and does not matter."
        )
    else:
        why = _WHY_OUTSIDE.get(estimate.method, _WHY_A_FORMULA_IS_OUTSIDE)
        text = f"The single number lies {side} its interval. {why}"
    return (Note("outside-interval", text),)


def listed(notes: tuple[Note, ...]) -> str:
    """The end of a printed result, which names its notes."""
    return f" Notes: {', '.join(note.code for note in notes)}." if notes else ""


def normal_quantile(level: float) -> float:
    """The z for which ±z holds `level` of a standard Normal: 1.96 at 0.95."""
    return math.sqrt(2) * float(special.erfinv(level))


def below_certain(certain: str) -> Note:
    """The note for a formula that gives fewer than the `certain` that were seen."""
    return Note(
        "below-certain",
        f"This formula gives less than the {certain} that are certain to be there, so it does not "
        "suit these data. Use another method.",
    )
