"""Catch and remove in several passes, and see how fast the catches fall.

Pass i catches a binomial share x_i p of the animals still there, where x_i is its effort and p the
catchability per unit of effort. This assumes that none come or go, that all are equally easy to
catch, and that they stay so, except in `falling`. The likelihood and regions follow Akamine (1990),
*An Interval Estimation of Leslie's Method in Removal Methods*.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from estimators._core import checks
from estimators._core import many as _batches
from estimators._core.checks import InputError
from estimators._core.posterior import Posterior
from estimators.priors import Prior
from estimators.removal import _answers, _falling, _many, _outlook, _pooled
from estimators.removal._answers import RemovalEstimate
from estimators.removal._falling import FallingEstimate
from estimators.removal._fit import Fit
from estimators.removal._methods import METHODS as _METHODS
from estimators.removal._outlook import Outlook
from estimators.removal._pooled import Pooled, SiteEstimate
from estimators.removal._region import Region
from estimators.removal._regression import Line
from estimators.removal._season import Season as _Season
from estimators.removal._series import Series as _Series
from estimators.removal._shapes import SHAPES as _SHAPES
from estimators.removal._tags import Tags as _Tags

__all__ = [
    "METHODS",
    "METHODS_FOR_WEIGHTS",
    "FallingEstimate",
    "Fit",
    "Line",
    "Outlook",
    "Pooled",
    "Region",
    "RemovalEstimate",
    "SiteEstimate",
    "estimate",
    "estimate_many",
    "falling",
    "fit",
    "outlook",
    "pooled",
    "posterior",
    "region",
]

METHODS = tuple(_METHODS)
METHODS_FOR_WEIGHTS = tuple(name for name, method in _METHODS.items() if method.line)


def estimate(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    method: str = "mle",
    level: float = 0.95,
    weighed: bool = False,
) -> RemovalEstimate:
    """Estimate the population before the first pass, with a dependable interval.

    Parameters
    ----------
    catches : sequence of int
        What each pass removed, in order: up to 1,000 passes of up to 10^9.
    efforts : sequence of float, optional
        The effort of each pass, in any unit. By default all are 1.
    method : {"mle", "mle-whole", "zippin", "carle-strub", "schnute", "leslie", "delury"}
        Which formula gives the point estimate. For counts, the interval does not depend on it.
    level : float
        The confidence level.
    weighed : bool
        Whether the catches are weights. Only ``leslie`` and ``delury`` accept weights, and they
        take any series with a fraction in it as weights.

    Returns
    -------
    RemovalEstimate
        For counts, the interval is cut from the likelihood with p integrated out. For weights it
        is the regression's own. Neither goes below the total caught. If the catches do not fall,
        ``mle`` has no value, and for weights nor has ``leslie``.

    Raises
    ------
    InputError
        If the series is impossible.

    Examples
    --------
    >>> estimate([90, 60, 40])
    About 265 (mle). 95% interval: 226 to 388.
    >>> estimate([10, 12, 15])
    No estimate (mle). 95% interval: at least 70; no upper limit. Notes: no-depletion.
    """
    formula = checks.choice("method", method, _METHODS)
    level = checks.level(level)
    _answers.checked_method(method, weighed=weighed)
    if weighed or formula.line is None:
        series = _Series.checked(catches, efforts, weighed=bool(weighed))
    else:
        # A regression takes the catches as weights if there is a fraction among them.
        series = _Series.checked(catches, efforts, weighed=None)
    return _answers.estimate(series, method, level)


def estimate_many(
    surveys: Iterable[object], *, method: str = "mle", level: float = 0.95
) -> list[RemovalEstimate | InputError]:
    """Give `estimate` for each survey, many times faster than one by one.

    Each survey is its catches, or its catches and efforts in order or by name. An impossible one
    gives its `InputError`.

    Examples
    --------
    >>> fishery = [700, 465, 884, 636, 293], [7, 5, 10, 8, 4]
    >>> [round(each.value) for each in estimate_many([[90, 60, 40], fishery])]
    [265, 9968]
    """
    weighed = None if checks.choice("method", method, _METHODS).line else False
    level = checks.level(level)

    def check(catches: object, efforts: object = None) -> _Series:
        return _Series.checked(catches, efforts, weighed=weighed)

    def arguments(survey: Iterable[object]) -> Sequence[object]:
        """A survey is its catches and efforts if it starts with a series, and else its catches."""
        items = list(survey)
        return items if items and isinstance(items[0], Iterable) else [items]

    solve = partial(_estimate_all, method=method, level=level)
    return _batches.each(surveys, check, solve, arguments=arguments)


def falling(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    tagged: float | None = None,
    recaptured: Iterable[float] | None = None,
    level: float = 0.95,
) -> FallingEstimate:
    """Estimate the population before the first pass, if animals may get harder to catch.

    The easy ones go first and the rest are frightened, so `estimate` often runs low. Here the
    catchability falls by as much as the data and a stated prior allow (Mäntyniemi, Romakkaniemi and
    Arjas 2005). Catches alone say little of that, so without tags the interval is wide.

    Parameters
    ----------
    catches, efforts, level
        As for `estimate`. The catches count every animal, with a tag or without.
    tagged : int, optional
        How many were tagged and in the site before the first pass. They are part of the total, and
        must stay, keep their tags, and be as easy to catch as the rest.
    recaptured : sequence of int, optional
        How many of each pass's catch had a tag. With tags, even one pass gives an estimate.

    Returns
    -------
    FallingEstimate
        Without tags, its interval contains that of `estimate`.

    Raises
    ------
    InputError
        If the series is impossible, or a pass has more tags than were caught or were left.

    Examples
    --------
    >>> falling([90, 60, 40])
    About 378 (falling). 95% interval: 226 to 2,286. Notes: fall-not-measured.
    >>> falling([90, 60, 40], tagged=30, recaptured=[17, 5, 2])
    About 256 (falling). 95% interval: 216 to 311.
    """
    level = checks.level(level)
    series = _Series.checked(catches, efforts)
    return _falling.estimate(series, _Tags.checked(series, tagged, recaptured), level)


def outlook(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    tagged: float | None = None,
    recaptured: Iterable[float] | None = None,
    level: float = 0.95,
) -> Outlook:
    """Say what one more pass would be expected to buy, and what tags would have.

    The arguments are those of `falling`. After a single pass with no tags, the next is supposed to
    catch half as many.

    Examples
    --------
    >>> outlook([90, 60, 40])
    Now: ±31%. After another pass: ±15%. With 30 tags, allowing for a fall: ±38%.
    """
    level = checks.level(level)
    series = _Series.checked(catches, efforts)
    return _outlook.outlook(series, _Tags.checked(series, tagged, recaptured), level)


def pooled(
    catches: Iterable[Iterable[float]],
    efforts: Iterable[Iterable[float] | None] | Iterable[float] | None = None,
    *,
    falling: bool = False,
    tagged: Iterable[float | None] | None = None,
    recaptured: Iterable[Iterable[float] | None] | None = None,
    level: float = 0.95,
) -> Pooled:
    """Estimate many sites at once, letting them share what they show of the catchability.

    This assumes one species, fished in much the same way everywhere. The catchability varies about
    a common value by as much as the data show, whatever the number at a site. The model follows
    Wyatt (2002).

    Parameters
    ----------
    catches : sequence of sequences of int
        A series for each of up to 20,000 sites. They may differ in length, down to one pass, and a
        table may end its rows in blanks.
    efforts : sequence of sequences of float, optional
        A series for each site, in one unit, or one series for them all.
    falling : bool
        Whether to allow for a catchability that falls from pass to pass, as `falling` does. The
        sites share the fall, so tags at a few of them measure it for all.
    tagged : sequence of int or None, optional
        For each site, how many were tagged before its first pass. They are part of its total. None
        or a blank means no tags. Giving this implies `falling`.
    recaptured : sequence of sequences of int or None, optional
        For each site, how many of each pass's catch had a tag.
    level : float
        The level of the credible intervals.

    Returns
    -------
    Pooled
        A site that does not fit the rest gets the note ``odd-site`` and its answer alone. So do all
        the sites, with another note, if they show too little to share.

    Raises
    ------
    InputError
        If a series or its tags are impossible. It names the site and the pass.

    Examples
    --------
    >>> beck = pooled([[12, 6, 3], [4, 3, 3], [25, 10, 6], [7, 2, 2], [40, 22, 9], [9, 5, 1], [8]])
    >>> beck.sites[1]
    About 12 (pooled). 95% interval: 10 to 19.
    """
    level = checks.level(level)
    alone = partial(_estimate_all, method="mle", level=level)
    season = _Season.checked(catches, efforts, tagged, recaptured)
    falls = bool(falling) or tagged is not None or recaptured is not None
    return _pooled.pooled(season, level, alone, falling=falls)


def _estimate_all(checked: Sequence[_Series], method: str, level: float) -> list[RemovalEstimate]:
    _many.solve(checked, level)
    return [_answers.estimate(series, method, level) for series in checked]


def fit(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    weighed: bool | None = False,
) -> Fit:
    """Check a series, and give what the model expects of it and the curves of its likelihood.

    Its `estimate`, `region` and `posterior` solve for the peak and each interval only once.
    With `weighed` None, a fraction among the catches makes them weights.

    Examples
    --------
    >>> fit([90, 60, 40]).expected.round(1)
    array([90.7, 59.9, 39.4])
    """
    return Fit(_Series.checked(catches, efforts, weighed=weighed))


def region(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    kind: str = "likelihood",
    level: float = 0.95,
    joint: bool = False,
) -> Region:
    """Give the pairs of catchability and starting population that fit the catches.

    Parameters
    ----------
    catches, efforts, level
        As for `estimate`. The catches must be counts.
    kind : {"likelihood", "bands", "curve"}
        ``likelihood`` is the likelihood-ratio region with two degrees of freedom. ``bands`` is
        where every pass's catch is within z standard deviations of its expectation. ``curve`` is
        the part of that which lies on curve A, the best p for each n.
    joint : bool
        Each of m bands has the stated level alone, so together they cover about level^m. If True,
        each is drawn at level^(1/m) instead. The likelihood region is joint already.

    Returns
    -------
    Region
        Its range of n is wider than the interval of `estimate`, since it must hold p as well.

    Examples
    --------
    >>> region([90, 60, 40])
    95% likelihood region: p 0.177 to 0.478, n 217 to 434.
    >>> region([736, 488, 827, 636, 290], [7, 5, 10, 8, 4], kind="curve", level=0.9).empty
    True
    """
    checks.choice("kind", kind, _SHAPES)
    level = checks.level(level)
    return _answers.region(_Series.checked(catches, efforts), kind, level, joint=joint)


def posterior(
    catches: Iterable[float], efforts: Iterable[float] | None = None, *, prior: Prior | None = None
) -> Posterior:
    """Give the probability of each starting population, with a flat prior on the catchability.

    Parameters
    ----------
    catches, efforts
        As for `estimate`. The catches must be counts.
    prior : Prior, optional
        A cap on the population, or a belief about it. Without one there is no posterior, because
        the likelihood falls only as 1/n once p is integrated out.

    Examples
    --------
    >>> from estimators.priors import Uniform
    >>> posterior([90, 60, 40], prior=Uniform(0, 1000))
    Most probably 262. 95% credible interval: 229 to 428.
    """
    return _answers.posterior(_Series.checked(catches, efforts), prior)
