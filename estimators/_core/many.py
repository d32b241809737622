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
    """Check each survey, given as its arguments in order or by name, and solve the possible."""
    rows = checks.rows(surveys)
    empty = isinstance(rows, list | tuple) and not rows
    checked: list[_Checked | InputError] = []
    for survey in [] if empty else checks.items("surveys", rows, most=_MOST_SURVEYS):
        try:
            checked.append(
                check(**survey) if isinstance(survey, Mapping) else check(*arguments(survey))
            )
        except InputError as error:
            checked.append(error.with_traceback(None))
        except TypeError:
            checked.append(InputError("survey", survey, "it must hold one survey's arguments"))
    solved = iter(solve([one for one in checked if not isinstance(one, InputError)]))
    return [one if isinstance(one, InputError) else next(solved) for one in checked]
