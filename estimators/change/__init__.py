"""Has it changed? The ratio of two totals, and the trend in several.

Whether two intervals overlap is a poor test, which misses most real changes when recaptures are
few. These take any of the package's estimates, of one kind or not, from independent surveys. They
assume that each survey's own interval holds.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from estimators import formatting
from estimators._core import checks, empty
from estimators._core import parts as _parts
from estimators._core import strata as _strata
from estimators._core.checks import Description, InputError, item
from estimators._core.estimates import Estimates
from estimators._core.posterior import Posterior
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Note, listed, normal_quantile
from estimators._numerics.special import Floats
from estimators.change import _ratio, _river, _words
from estimators.change._trend import Line as _Line
from estimators.change._words import moved as in_words

__all__ = ["Change", "Trend", "between", "in_words", "paired", "trend"]

_MOST_SURVEYS = 10_000
# A line through two points leaves no scatter to judge it by.
_FEWEST_SURVEYS = 3
# With fewer than this, Student's quantile is over 4 and the interval very wide.
_ENOUGH_SURVEYS = 5
# A census has no error, but its weight in the regression must stay finite.
_LEAST_LOG_ERROR = 1e-9
# Years that agree to this many decimals are the same, and none lies further from 0 than the last.
_YEAR_DECIMALS = 9
_LAST_YEAR = 1e6

_TOO_FEW_SURVEYS = Note(
    "too-few-surveys",
    f"A trend takes {_FEWEST_SURVEYS} surveys that each have a lower and an upper limit.",
)
_FEW_SURVEYS = Note(
    "few-surveys",
    "So few surveys can hardly tell a trend from the ups and downs of good and bad years, so the "
    f"interval is wide. It narrows fast with {_ENOUGH_SURVEYS} or more.",
)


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
        if self.high < 1:
            return "down"
        if self.low > 1:
            return "up"
        return None

    @property
    def headline(self) -> str:
        """Such as "Down 62%", or "These surveys cannot tell"."""
        if self.direction is None:
            return "These surveys cannot tell"
        if self.ratio is None:
            nearer = self.high if self.direction == "down" else self.low
            words = in_words(nearer).capitalize()
            if "over" not in words:
                words += " or more"
            return words + self._period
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
        return self._line.totals(years) if self._line else np.empty(0)

    @property
    def _period(self) -> str:
        return " a year"


def between(
    before: Estimate | Posterior, after: Estimate | Posterior, *, level: float = 0.95
) -> Change:
    """Give the ratio of two totals, `after` over `before`, with its interval.

    The interval is recovered from each survey's own estimate and limits, on the log scale (Zou and
    Donner 2008). An estimate that was made at another level is worked out again. A removal series
    that caught nothing, beside one that caught some, is taken as at least half as easy to catch.

    Examples
    --------
    >>> from estimators import recapture, removal
    >>> between(removal.estimate([90, 60, 40]), removal.estimate([60, 24, 10]))
    Down 62%. 95% interval: down 54% to down 74%.
    >>> between(recapture.estimate(20, 30, 7), recapture.estimate(20, 30, 9))
    These surveys cannot tell: anything from down 67% to up 65% fits.
    """
    level = checks.level(level)
    earlier, later = _comparable({"before": before, "after": after}, level)
    if from_or_to_none := _from_or_to_none(earlier, later, level):
        return from_or_to_none
    low, high = _ratio.limits(
        _as_arrays(earlier), _as_arrays(later), whole=not _parts.is_weighed(earlier)
    )
    ratio = None
    if earlier.value is not None and later.value is not None and _parts.centre(earlier) > 0:
        ratio = _parts.centre(later) / _parts.centre(earlier)
    return Change(
        ratio=ratio,
        low=float(low[0]),
        high=float(high[0]),
        level=level,
        notes=tuple(_notes([earlier, later], ["the earlier survey", "the later survey"])),
    )


def _from_or_to_none(earlier: Estimate, later: Estimate, level: float) -> Change | None:
    """The change between two removal series, if just one of them caught nothing."""
    if greatest := empty.greatest_ratio(later, earlier, level):
        note = empty.counted_as_none(["the later survey"])
        return Change(ratio=0.0, low=0.0, high=greatest, level=level, notes=(note,))
    if greatest := empty.greatest_ratio(earlier, later, level):
        note = empty.counted_as_none(["the earlier survey"])
        return Change(ratio=None, low=1 / greatest, high=math.inf, level=level, notes=(note,))
    return None


def paired(
    before: Iterable[Estimate | Posterior],
    after: Iterable[Estimate | Posterior],
    sizes: Iterable[float],
    whole: float | Mapping[Any, float],
    *,
    strata: Iterable[Hashable] | None = None,
    level: float = 0.95,
    names: Iterable[str] | None = None,
) -> Change:
    """Give a whole river's change, from a fair sample of sites that were surveyed both times.

    A full site tends to stay full, so pairs show a change that two whole totals are too vague to.
    `before` and `after` list the same sites in the same order. The rest is as for `extrapolate`.

    Examples
    --------
    >>> from estimators import removal
    >>> first = [[52, 24, 11], [9, 5, 1], [30, 17, 6], [85, 40, 22], [21, 9, 5], [40, 22, 9]]
    >>> second = [[25, 13, 5], [6, 2, 1], [14, 6, 4], [47, 20, 12], [8, 5, 2], [19, 11, 4]]
    >>> paired(removal.pooled(first).sites, removal.pooled(second).sites, [100] * 6, 12_000)
    Down 50%. 95% interval: down 5.9% to down 64%. Notes: few-sites, fair-sample.
    """
    level = checks.level(level)
    earlier = checks.items("before", before, most=_strata.MOST_SITES)
    later = checks.items("after", after, most=_strata.MOST_SITES)
    count = len(earlier)
    if len(later) != count:
        rule = f"each of the {count:,} sites before needs its pair"
        raise InputError("after", Description(f"{len(later):,} long"), rule)
    named = {item("before", index): site for index, site in enumerate(earlier)}
    named |= {item("after", index): site for index, site in enumerate(later)}
    sites = _comparable(named, level)
    sites = empty.bounded(sites, like=sites)
    design = _strata.checked(count, sizes, whole, strata)
    site_names = _parts.checked_names(names, count, "site")
    visits = [f"{name} {when}" for when in ("before", "after") for name in site_names]

    ratio, low, high = _river.ratio_and_limits(
        sites[:count], sites[count:], design, level, whole_numbers=not _parts.is_weighed(sites[0])
    )
    notes = *_notes(sites, visits), *_strata.notes(design)
    return Change(ratio=ratio, low=low, high=high, level=level, notes=notes)


def _as_arrays(part: Estimate) -> Estimates:
    return Estimates(*np.array([[_parts.centre(part)], [part.low], [part.high]], dtype=float))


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
    times = _checked_years(years)
    listed = checks.items("estimates", estimates, most=_MOST_SURVEYS)
    if len(listed) != len(times):
        rule = f"each of the {len(times):,} years needs one"
        raise InputError("estimates", Description(f"{len(listed):,} long"), rule)
    parts = _comparable({item("estimates", i): part for i, part in enumerate(listed)}, level)
    return _trend(times, empty.bounded(parts, like=parts), level)


def _trend(years: Floats, parts: Sequence[Estimate], level: float) -> Trend:
    notes = list(_notes(parts, [f"{year:.6g}" for year in years]))
    lows, highs = np.array([(part.low, part.high) for part in parts], dtype=float).T
    bounded = (lows > 0) & np.isfinite(highs)
    if bounded.sum() < _FEWEST_SURVEYS:
        return Trend(
            ratio=None,
            low=0.0,
            high=math.inf,
            level=level,
            notes=(*notes, _TOO_FEW_SURVEYS),
            swing=None,
            _line=None,
        )
    if bounded.sum() < _ENOUGH_SURVEYS:
        notes.append(_FEW_SURVEYS)

    logs = np.log([_parts.centre(parts[index]) for index in np.flatnonzero(bounded).tolist()])
    slack = _ratio.continuity_slack(whole=not _parts.is_weighed(parts[0]))
    errors = np.log((highs[bounded] + slack) / lows[bounded]) / (2 * normal_quantile(level))
    line = _Line.through(years[bounded], logs, np.maximum(errors, _LEAST_LOG_ERROR) ** 2)
    ratio, low, high = line.yearly_ratio(level)
    pulls = _pulls_on_the_slope(line, years[~bounded], lows[~bounded], highs[~bounded])
    return Trend(
        ratio=None if pulls.any() else ratio,
        low=0.0 if (pulls < 0).any() else low,
        high=math.inf if (pulls > 0).any() else high,
        level=level,
        notes=tuple(notes),
        swing=line.swing,
        _line=line,
    )


def _pulls_on_the_slope(line: _Line, years: Floats, lows: Floats, highs: Floats) -> Floats:
    """For surveys left off the line: positive if one's limit asks for a higher slope.

    Negative if it asks for a lower one, and zero if the line passes within its limits.
    """
    on_line = line.totals(years)
    side = np.where(lows > on_line, 1, 0) - np.where(highs < on_line, 1, 0)
    return np.asarray(side * (years - line.mean_year))


def _checked_years(years: object) -> Floats:
    """The years as an array. There must be enough of them, and all different."""
    index_of: dict[float, int] = {}
    for index, value in enumerate(checks.items("years", years, most=_MOST_SURVEYS)):
        name = item("years", index)
        year = round(checks.signed(name, value), _YEAR_DECIMALS)
        if abs(year) > _LAST_YEAR:
            raise InputError(name, value, "it must be a year")
        if year in index_of:
            rule = "another survey has it too. Give each its own, such as 2024.3 and 2024.8"
            raise InputError(name, Description(f"{year:.10g}"), rule)
        index_of[year] = index
    if len(index_of) < _FEWEST_SURVEYS:
        rule = f"a trend takes {_FEWEST_SURVEYS} surveys or more. For two, use change.between"
        raise InputError("years", Description(f"{len(index_of)} long"), rule)
    return np.array(list(index_of))


def _comparable(named: dict[str, object], level: float) -> list[Estimate]:
    """The estimates at `level`. They must be all counts or all weights."""
    parts = [_parts.checked(name, estimate, level) for name, estimate in named.items()]
    for name, part in zip(named, parts, strict=True):
        weighed = _parts.is_weighed(part)
        if weighed != _parts.is_weighed(parts[0]):
            rule = "a weight cannot be compared with a count"
            raise InputError(name, Description("a weight" if weighed else "a count"), rule)
    return parts


def _takes_passes_as_alike(part: Estimate) -> bool:
    """Whether it is one site's classical removal estimate. A pooled one may be either way."""
    return hasattr(part, "catchability") and part.method not in ("falling", "pooled")


def _notes(parts: Sequence[Estimate], names: Sequence[str]) -> Iterator[Note]:
    pairs = list(zip(names, parts, strict=True))
    if unbounded := [name for name, part in pairs if math.isinf(part.high)]:
        yield Note(
            "no-upper-limit",
            f"There is no upper limit for {_parts.in_words(unbounded)}, so only the lower limit "
            "says anything of a change.",
        )
    yield from empty.notes(parts, names)
    calibrated = [name for name, part in pairs if part.method == "falling"]
    classical = [name for name, part in pairs if _takes_passes_as_alike(part)]
    if calibrated and classical:
        yield Note(
            "unlike-estimates",
            f"A falling catchability is allowed for in {_parts.in_words(calibrated)}, but not in "
            f"{_parts.in_words(classical)}, which may run low. That gap can look like a change. "
            "Work them all out in the same way.",
        )
    if doubtful := [name for name, part in pairs if _parts.has_warning(part)]:
        yield Note(
            "doubtful-parts",
            f"There is a warning on {_parts.in_words(doubtful)}. A fault in one survey can look "
            "like a change.",
        )
