"""Overlapping lists: how many are on none of them?

Lists of cases, people or web pages are seldom independent, so each pair may depend on each other,
in a log-linear model (Fienberg 1972). This assumes that the lists cover one closed population, that
entries are matched without error, and that there is no further dependence among all the lists at
once, which the data cannot show.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from estimators._core import checks, many
from estimators._core.checks import InputError
from estimators.lists._fit import Fit, ListsEstimate, Model
from estimators.lists._overlaps import Overlaps as _Overlaps

__all__ = ["METHODS", "Fit", "ListsEstimate", "Model", "estimate", "estimate_many", "fit"]

METHODS = ("log-linear", "independent")


def estimate(
    overlaps: Mapping[str, float],
    *,
    names: Iterable[str] | None = None,
    pairs: Iterable[tuple[int, int]] | None = None,
    method: str = "log-linear",
    level: float = 0.95,
) -> ListsEstimate:
    """Estimate the total from two to six lists.

    Parameters
    ----------
    overlaps : mapping of str to int
        How many are on exactly each set of lists: "101" is those on the first and the third but not
        the second. A pattern that is left out has none.
    names : sequence of str, optional
        What notes and errors call each list.
    pairs : sequence of (int, int), optional
        Fixes the model: only these lists, counted from 0, depend on each other. ``[]`` takes all as
        independent. By default any pair may.
    method : {"log-linear", "independent"}
        ``independent`` gives the figures of ``pairs=[]``, and cannot go with other `pairs`.
    level : float

    Returns
    -------
    ListsEstimate
        Two lists give what `recapture.estimate` does. With more, the interval is the model's
        profile likelihood, and by default also spans that of the best model by AIC.

    Examples
    --------
    >>> hepatitis = {"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28}
    >>> estimate(hepatitis)
    About 1,286 (log-linear). 95% interval: 654 to 3,084. Notes: pairs-only.
    >>> estimate(hepatitis, pairs=[])
    About 387 (log-linear). 95% interval: 350 to 436. Notes: poor-fit, model-assumed.
    """
    checks.choice("method", method, dict.fromkeys(METHODS))
    checked = _Overlaps.checked(overlaps, names)
    if method == "log-linear":
        return Fit(checked).estimate(pairs, level)
    if pairs is not None and checked.model(pairs):
        rule = "the method independent lets no lists depend on each other. Leave one of the two out"
        raise InputError("pairs", pairs, rule)
    independent = Fit(checked).estimate([], level)
    # Two lists have no model, and keep the method of `recapture.estimate`.
    return independent if independent.model is None else replace(independent, method=method)


def estimate_many(
    surveys: Iterable[Mapping[str, float]], *, method: str = "log-linear", level: float = 0.95
) -> list[ListsEstimate | InputError]:
    """Give `estimate` for each set of overlaps. An impossible one gives its `InputError`.

    Examples
    --------
    >>> estimate_many([{"10": 13, "01": 23, "11": 7}])[0].value
    85
    """
    checks.choice("method", method, dict.fromkeys(METHODS))
    level = checks.level(level)
    # Each mapping is wrapped as the one argument, or it would be taken for arguments by name.
    arguments = [[overlaps] for overlaps in surveys]
    return many.each(
        arguments, lambda overlaps: estimate(overlaps, method=method, level=level), list
    )


def fit(overlaps: Mapping[str, float], names: Iterable[str] | None = None) -> Fit:
    """Check the overlaps, and give every model and which lists go together. Notes use `names`.

    Examples
    --------
    >>> fitted = fit({"100": 69, "010": 55, "001": 63, "110": 21, "101": 17, "011": 18, "111": 28})
    >>> fitted.sizes, round(fitted.together[0, 1], 1), len(fitted.models())
    ((135, 122, 126), 5.8, 8)
    """
    return Fit(_Overlaps.checked(overlaps, names))
