"""The one way in which every kind of survey takes many at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from estimators._core import checks
from estimators._core.checks import InputError

_MOST_SURVEYS = 1_000_000
_Checked = TypeVar("_Checked")
_Result = TypeVar("_Result")


def each(
    surveys: object,
    check: Callable[..., _Checked],
    solve: Callable[[list[_Checked]], Iterable[_Result]],
    *,
    arguments: Callable[[Any], Sequence[object]] = tuple,
) -> list[_Result | InputError]:
    """Return each survey's result, or in its place the `InputError` that it raised.

    Parameters
    ----------
    surveys
        Each is a mapping of arguments by name, or what `arguments` turns into them in order.
    check
        Takes one survey's arguments.
    solve
        Takes all the surveys that passed at once, so that it can work in arrays.
    """
    checked = [_checked(survey, check, arguments) for survey in _listed(surveys)]
    results = iter(solve([survey for survey in checked if not isinstance(survey, InputError)]))
    return [survey if isinstance(survey, InputError) else next(results) for survey in checked]


def _listed(surveys: object) -> list[object]:
    """The surveys as a list, which may be empty."""
    rows = checks.rows(surveys)
    if isinstance(rows, list | tuple) and not rows:
        return []
    return checks.items("surveys", rows, most=_MOST_SURVEYS)


def _checked(
    survey: object, check: Callable[..., _Checked], arguments: Callable[[Any], Sequence[object]]
) -> _Checked | InputError:
    try:
        if isinstance(survey, Mapping):
            return check(**survey)
        return check(*arguments(survey))
    except InputError as error:
        # A traceback would keep each failed survey's frames alive.
        return error.with_traceback(None)
    except TypeError:
        return InputError("survey", survey, "it must hold one survey's arguments")
