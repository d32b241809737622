"""Tell the animals apart, and allow for some being easier to catch than others.

This assumes that none is mistaken for another and, but for `jolly_seber`, that none arrives or
leaves. No model can count animals that are never catchable (Link 2003): every total is of those
that could be caught.
"""

from collections.abc import Iterable
from functools import partial

from estimators._core import checks, many
from estimators._core.checks import InputError
from estimators.histories import _jolly
from estimators.histories._diagnosis import Checks
from estimators.histories._fit import MODELS, ClosedEstimate, Fit
from estimators.histories._jolly import JollySeber, Textbook
from estimators.histories._returns import Returns as _Returns
from estimators.histories._tally import Tally as _Tally

__all__ = [
    "METHODS",
    "MODELS",
    "Checks",
    "ClosedEstimate",
    "Fit",
    "JollySeber",
    "Textbook",
    "closed",
    "estimate",
    "estimate_many",
    "fit",
    "fit_frequencies",
    "from_frequencies",
    "jolly_seber",
    "jolly_seber_from_table",
]


METHODS = MODELS


def estimate(
    rows: Iterable[str | Iterable[float]],
    counts: Iterable[float] | None = None,
    *,
    method: str = "varied",
    level: float = 0.95,
) -> ClosedEstimate:
    """Estimate the total from a row for each animal, with 1 when it was caught and 0 when not.

    Parameters
    ----------
    rows : sequence of str or of sequences
        Up to a million, such as "0110", on up to 366 occasions.
    counts : sequence of int, optional
        How many animals each row stands for; negative for those lost on their last capture.
    method : {"varied", "m0", "mt", "mb", "chao", "jackknife"}
        Which model gives the point estimate and `own_interval`.
    level : float

    Returns
    -------
    ClosedEstimate
        Whatever the model, `low` and `high` span the intervals of ``varied`` and of equal
        catchability. If the data suggest a response to being caught, they also span that of ``mb``,
        and for a liking, that of a model in which the animals differ as well.

    Examples
    --------
    >>> estimate(["100", "010", "001", "110", "011", "101", "111"], [14, 12, 15, 5, 4, 5, 6])
    About 130 (varied). 95% interval: 71 to 378.
    """
    checks.choice("method", method, dict.fromkeys(METHODS))
    return fit(rows, counts).estimate(method, level)


def closed(
    rows: Iterable[str | Iterable[float]],
    counts: Iterable[float] | None = None,
    *,
    model: str = "varied",
    level: float = 0.95,
) -> ClosedEstimate:
    """The same as `estimate`, with `model` for its `method`.

    Examples
    --------
    >>> closed(["1100", "0110", "1000", "0001", "1011"], [3, 2, 9, 7, 1], model="chao").certain
    22
    """
    return fit(rows, counts).estimate(model, level)


def from_frequencies(
    frequencies: Iterable[float],
    occasions: float | None = None,
    *,
    model: str = "varied",
    level: float = 0.95,
) -> ClosedEstimate:
    """Estimate the total from how many animals were caught once, twice and so on.

    Without `occasions`, the interval allows for any number of them. ``mt`` and ``mb`` need
    histories, and here give no estimate.

    Examples
    --------
    >>> from_frequencies([142, 81, 49, 7, 3, 1], 10)  # Carothers' 420 taxis
    About 389 (varied). 95% interval: 342 to 462.
    """
    return fit_frequencies(frequencies, occasions).estimate(model, level)


def estimate_many(
    surveys: Iterable[object],
    *,
    method: str | None = None,
    model: str = "varied",
    level: float = 0.95,
) -> list[ClosedEstimate | InputError]:
    """Give `estimate` for each survey: its rows, or `rows` and `counts` by name.

    `model` is another name for `method`.

    Examples
    --------
    >>> print(*estimate_many([["110", "01"]]))
    rows, item 2 is '01', but it must cover 3 occasions, like the first.
    """
    checks.choice("model", model, dict.fromkeys(MODELS))
    if method is not None:
        checks.choice("method", method, dict.fromkeys(METHODS))
        if model not in (MODELS[0], method):
            rule = f"method is {method}, and they are two names for one choice. Leave one out"
            raise InputError("model", model, rule)
        model = method
    check = partial(closed, model=model, level=checks.level(level))
    return many.each(surveys, check, list, arguments=lambda rows: [rows])


def fit(rows: Iterable[str | Iterable[float]], counts: Iterable[float] | None = None) -> Fit:
    """Check histories, as for `estimate`, and give every model, the checks and the posterior.

    Examples
    --------
    >>> fit(["110", "101", "010", "111"], [3, 2, 9, 1]).frequencies
    array([9., 5., 1.])
    """
    return Fit(_Tally.of_histories(rows, counts))


def fit_frequencies(frequencies: Iterable[float], occasions: float | None = None) -> Fit:
    """As `fit`, from frequencies.

    Examples
    --------
    >>> fit_frequencies([43, 16, 8, 6, 0, 2, 1], 18).checks.animals_differ
    True
    """
    return Fit(_Tally.of_frequencies(frequencies, occasions))


def jolly_seber(
    rows: Iterable[str | Iterable[float]],
    counts: Iterable[float] | None = None,
    *,
    level: float = 0.95,
) -> JollySeber:
    """Estimate the size on each occasion, survival and newcomers, when animals come and go.

    This assumes that all are equally easy to catch on any one occasion, and equally likely to
    survive, and that those who leave stay away. The formulas are Seber's (1982) bias-corrected
    ones.

    Parameters
    ----------
    rows, counts
        As for `estimate`, on three occasions or more.
    level : float

    Returns
    -------
    JollySeber
        No size is below those known to be there, no survival is above 1, and no number of newcomers
        is negative. Its `textbook` has the figures before that.

    Examples
    --------
    >>> rows = ["1100", "1110", "1010", "0110", "0111", "0101", "0011", "1000", "0100", "0010"]
    >>> jolly_seber(rows, [9, 6, 4, 10, 5, 3, 12, 20, 15, 14])
    Sizes on occasions 2 to 3: 70, 67.
    """
    return _jolly.estimate(_Returns.of_histories(rows, counts), checks.level(level))


def jolly_seber_from_table(
    caught: Iterable[float],
    table: Iterable[Iterable[float]],
    released: Iterable[float] | None = None,
    *,
    level: float = 0.95,
) -> JollySeber:
    """As `jolly_seber`, from the textbook's table of "last caught on, caught again on".

    Parameters
    ----------
    caught : sequence of int
        All that each occasion caught.
    table : sequence of sequences of int
        A row for each occasion but the last: how many of those last caught then were next caught on
        each later occasion. A square table, with zeros or blanks for the rest, will do too.
    released : sequence of int, optional
        How many went back each time. By default all.

    Examples
    --------
    >>> jolly_seber_from_table([39, 48, 51, 20], [[15, 4, 0], [21, 3], [17]]).survivals[0]
    0.586 (0.399 to 0.842)
    """
    return _jolly.estimate(_Returns.of_table(caught, table, released), checks.level(level))
