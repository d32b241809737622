"""What the page, the report and the terminal say about animals that get harder to catch."""

import math
from collections.abc import Sequence

from estimators.formatting import count
from uncounted.season import falls
from uncounted.season.analysis import Season
from uncounted.season.estimates import Result

_HARDER = "get harder to catch with each pass"
_ONLY_IF_ASKED = "worked out only if you ask."


def of_surveys(season: Season) -> str:
    """Which figures allow for a fall, and how many there could be if the others did."""
    valid = [result for result in season.results if result.estimate]
    fall = season.results[0].kind.fall
    if fall is None or not valid:
        return ""
    allowing = sum(result.allows_for_fall for result in valid)
    if allowing == len(valid):
        return f"These figures allow for animals that {_HARDER}."
    others = _line(valid) or _not_worked_out(season)
    if not allowing:
        return others
    return (
        f"Thanks to tags, {count(allowing)} of the {count(len(valid))} surveys "
        f"{'allows' if allowing == 1 else 'allow'} for animals that get harder to catch. The "
        f"others do not. {others}"
    ).rstrip()


def of_totals(season: Season) -> str:
    """How many there could be in all, where totals do not allow for a fall."""
    # A total of everything has no labels, and says the most.
    line = _line(sorted(season.totals, key=lambda total: len(total.group)), " in all")
    has_classical = any(each.estimate and not each.allows_for_fall for each in season.totals)
    is_left_out = not falls.is_quick(season.results, season.within)
    if has_classical and is_left_out and any(each.falling for each in season.results):
        return f"For so many pools, how many there could be in all is {_ONLY_IF_ASKED}"
    if line and season.pooled_within is None and any(each.parts != 1 for each in season.totals):
        line += " Where it can, that limit pools the sites, since they share much of their fall."
    return line


def _line(results: Sequence[Result], ending: str = "") -> str:
    """The line for the first that has such a limit, with its name unless it is the only one."""
    for result in results:
        if result.kind.fall and result.falling and math.isfinite(result.falling.high):
            line = result.kind.fall.line(result.falling).removesuffix(".") + ending
            is_named = len(results) > 1 and result.group
            return f"{line} for {result.name}, for example." if is_named else f"{line}."
    return ""


def _not_worked_out(season: Season) -> str:
    if falls.is_quick(season.results, season.pooled_within):
        return ""
    return (
        f"If animals {_HARDER}, as they often do, there could be many more. For so large a file, "
        f"those limits are {_ONLY_IF_ASKED}"
    )
