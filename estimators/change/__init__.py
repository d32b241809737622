"""Has it changed? The ratio of two totals, and the trend in several.

Whether two intervals overlap is a poor test, which misses most real changes when recaptures are
few. These take any of the package's estimates, of one kind or not, from independent surveys. They
assume that each survey's own interval holds.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from estimators import formatting
from estimators._core import checks
from estimators._core import parts as _parts
from estimators._core.checks import Description, InputError, item
from estimators._core.estimates import Estimates
from estimators._core.posterior import Posterior
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Note, listed, normal_quantile
from estimators._numerics.special import Floats
from estimators.change import _ratio, _words
from estimators.change._trend import Line as _Line
from estimators.change._words import moved as in_words

__all__ = ["Change", "Trend", "between", "in_words", "trend"]

_MOST_SURVEYS = 10_000
_FEWEST, _FEW = 3, 5


@dataclass(frozen=True, kw_only=True, repr=False)
class Change(Recorded):
    """The later total as a multiple of the earlier.

    Attributes
    ----------
    ratio : float or None
        None when the data give no estimate of it.
    low, high : float
        `low` is 0 and `high` is ``math.inf`` where the data set no limit.
    level : float
    notes : tuple of Note
    """

    ratio: float | None
    low: float
    high: float
    level: float
    notes: tuple[Note, ...] = ()
    _also = ("direction",)

    @property
    def direction(self) -> str | None:
        """``down``, ``up``, or None if the surveys cannot tell, which is not to say no change."""
        return "down" if self.high < 1 else "up" if self.low > 1 else None

    @property
    def headline(self) -> str:
        """Such as "Down 62%", or "These surveys cannot tell"."""
        if self.direction is None:
            return "These surveys cannot tell"
        if self.ratio is None:
            nearer = self.high if self.direction == "down" else self.low
            words = in_words(nearer).capitalize()
            return words + " or more" * ("over" not in words) + self._period
        return in_words(self.ratio).capitalize() + self._period

    @property
    def span(self) -> str:
        """The interval in words, such as "down 54% to down 74%"."""
        return _words.between(self.low, self.high) + self._period

    @property
    def sentence(self) -> str:
        """The `headline` with the interval."""
        if self.direction is None:
            return f"{self.headline}: anything from {self.span} fits."
        return f"{self.headline}. {formatting.percent(self.level)} interval: {self.span}."

    @property
    def _period(self) -> str:
        return ""

    def __repr__(self) -> str:
        return self.sentence + listed(self.notes)


@dataclass(frozen=True, kw_only=True, repr=False)
class Trend(Change):
    """A `Change` whose ratio is the factor for one year.

    Attributes
    ----------
    swing : float or None
        The standard deviation of real swings about the trend, in the log of the total. 0 when luck
        explains all the scatter.
    """

    swing: float | None
    _line: _Line | None = field(compare=False)

    def fitted(self, years: ArrayLike) -> Floats:
        """The totals on the trend in these years. Empty if there is no trend."""
        years = np.asarray(years, dtype=float)
        return np.exp(np.clip(self._line.at(years), -700, 700)) if self._line else np.empty(0)

    @property
    def _period(self) -> str:
        return " a year"


def between(
    before: Estimate | Posterior, after: Estimate | Posterior, *, level: float = 0.95
) -> Change:
    """Give the ratio of two totals, `after` over `before`, with its interval.

    The interval is recovered from each survey's own estimate and limits, on the log scale (Zou and
    Donner 2008). An estimate that was made at another level is worked out again.

    Examples
    --------
    >>> from estimators import recapture, removal
    >>> between(removal.estimate([90, 60, 40]), removal.estimate([60, 24, 10]))
    Down 62%. 95% interval: down 54% to down 74%.
    >>> between(recapture.estimate(20, 30, 7), recapture.estimate(20, 30, 9))
    These surveys cannot tell: anything from down 67% to up 65% fits.
    """
    level = checks.level(level)
    old, new = parts = _alike({"before": before, "after": after}, level)
    centres = [_parts.centre(each) for each in parts]
    pair = (
        Estimates(*np.array([[c], [e.low], [e.high]], dtype=float))
        for c, e in zip(centres, parts, strict=True)
    )
    low, high = _ratio.limits(*pair, whole=not _parts.is_weighed(old))
    known = old.value is not None and new.value is not None and centres[0] > 0
    return Change(
        ratio=centres[1] / centres[0] if known else None,
        low=float(low[0]),
        high=float(high[0]),
        level=level,
        notes=tuple(_notes(parts, ["the earlier survey", "the later survey"])),
    )


def trend(
    years: Iterable[float], estimates: Iterable[Estimate | Posterior], *, level: float = 0.95
) -> Trend:
    """Give the factor by which the total changes in a year, from three surveys or more.

    The log total is regressed on the year, allowing both for the luck of each catch and for real
    swings from year to year, which are taken as independent. The interval is Knapp and Hartung's.

    Parameters
    ----------
    years : sequence of float
        All different, in any order and at any spacing.
    estimates : sequence of Estimate or Posterior
        One for each year. One with no upper limit, or none below, is left off the line. If its one
        limit speaks against the line, the interval is opened on that side.

    Examples
    --------
    >>> from estimators import recapture
    >>> counts = [recapture.estimate(200, 200, k) for k in (40, 47, 52, 66, 71, 85)]
    >>> trend([2019, 2020, 2021, 2023, 2024, 2025], counts)
    Down 11% a year. 95% interval: down 8.1% to down 14% a year.
    """
    level = checks.level(level)
    when = _years(years)
    given = checks.items("estimates", estimates, most=_MOST_SURVEYS)
    if len(given) != len(when):
        rule = f"each of the {len(when):,} years needs one"
        raise InputError("estimates", Description(f"{len(given):,} long"), rule)
    parts = _alike({item("estimates", at): each for at, each in enumerate(given)}, level)
    notes = list(_notes(parts, [f"{year:.6g}" for year in when]))

    slack = 0.5 * (not _parts.is_weighed(parts[0]))
    lows, highs = np.array([(each.low, each.high) for each in parts], dtype=float).T
    usable = (lows > 0) & np.isfinite(highs)
    if usable.sum() < _FEWEST:
        text = f"A trend takes {_FEWEST} surveys that each have a lower and an upper limit."
        notes.append(Note("too-few-surveys", text))
        return Trend(
            ratio=None,
            low=0.0,
            high=math.inf,
            level=level,
            notes=tuple(notes),
            swing=None,
            _line=None,
        )

    logs = np.log([_parts.centre(each) for each, kept in zip(parts, usable, strict=True) if kept])
    errors = np.log((highs[usable] + slack) / lows[usable]) / (2 * normal_quantile(level))
    line = _Line.through(when[usable], logs, np.maximum(errors, 1e-9) ** 2)
    slopes = line.slope + line.reach(level) * np.array([0, -1, 1])
    ratio, low, high = np.exp(np.clip(slopes, -700, 700)).tolist()

    on_line = np.exp(np.clip(line.at(when), -700, 700))
    against = ((lows > on_line) * 1.0 - (highs < on_line))[~usable]
    pulls = against * (when[~usable] - line.middle)
    if usable.sum() < _FEW:
        text = (
            "So few surveys can hardly tell a trend from the ups and downs of good and bad "
            f"years, so the interval is wide. It narrows fast with {_FEW} or more."
        )
        notes.append(Note("few-surveys", text))
    return Trend(
        ratio=None if pulls.any() else ratio,
        low=0.0 if (pulls < 0).any() else low,
        high=math.inf if (pulls > 0).any() else high,
        level=level,
        notes=tuple(notes),
        swing=line.swing,
        _line=line,
    )


def _years(years: object) -> Floats:
    given = checks.items("years", years, most=_MOST_SURVEYS)
    found: dict[float, int] = {}
    for index, each in enumerate(given):
        if abs(year := round(checks.signed(item("years", index), each), 9)) > 1e6:
            raise InputError(item("years", index), each, "it must be a year")
        if found.setdefault(year, index) != index:
            rule = "another survey has it too. Give each its own, such as 2024.3 and 2024.8"
            raise InputError(item("years", index), Description(f"{year:.10g}"), rule)
    if len(found) < _FEWEST:
        rule = f"a trend takes {_FEWEST} surveys or more. For two, use change.between"
        raise InputError("years", Description(f"{len(found)} long"), rule)
    return np.array(list(found))


def _alike(named: dict[str, object], level: float) -> list[Estimate]:
    parts = [_parts.checked(name, each, level) for name, each in named.items()]
    for name, part in zip(named, parts, strict=True):
        if (weighed := _parts.is_weighed(part)) != _parts.is_weighed(parts[0]):
            rule = "a weight cannot be compared with a count"
            raise InputError(name, Description("a weight" if weighed else "a count"), rule)
    return parts


def _notes(parts: Sequence[Estimate], names: Sequence[str]) -> Iterator[Note]:
    pairs = list(zip(names, parts, strict=True))
    if endless := [name for name, part in pairs if math.isinf(part.high)]:
        yield Note(
            "no-upper-limit",
            f"There is no upper limit for {_parts.in_words(endless)}, so only the lower limit "
            "says anything of a change.",
        )
    if doubtful := [name for name, part in pairs if _parts.has_warning(part)]:
        yield Note(
            "doubtful-parts",
            f"There is a warning on {_parts.in_words(doubtful)}. A fault in one survey can look "
            "like a change.",
        )
