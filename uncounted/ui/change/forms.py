"""Each kind of survey in a few fields, under the labels and link keys of its own page."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from estimators import Estimate, InputError, histories, lists, recapture, removal, repeated, weight
from uncounted import kinds
from uncounted.kinds.histories import Captures
from uncounted.kinds.kind import Kind
from uncounted.kinds.number_text import read_list
from uncounted.kinds.removal import Passes
from uncounted.reading import pasted_histories
from uncounted.ui.histories import inputs as known
from uncounted.ui.lists import inputs as sources
from uncounted.ui.recapture import inputs as tagging
from uncounted.ui.removal import inputs as passes
from uncounted.ui.repeated import inputs as samples
from uncounted.ui.weight import inputs as tanks
from uncounted.ui.widgets.fields import Field, NumberList, Text

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Call:
    """A function of `estimators` with its arguments, to run or to print."""

    function: Callable[..., Any]
    arguments: Mapping[str, Any]

    def estimate(self, level: float) -> Estimate:
        if self.function is weight.posterior:
            return weight.posterior(**self.arguments).estimate(level)
        found: Estimate = self.function(**self.arguments, level=level)
        return found

    def __str__(self) -> str:
        given = ", ".join(f"{k}={v!r}" for k, v in self.arguments.items() if v is not None)
        module = self.function.__module__.removeprefix("estimators.")
        return re.sub(r"\.0\b", "", f"{module}.{self.function.__name__}({given})")


@dataclass(frozen=True)
class Form:
    """`needs` must be filled in, and `takes` are behind a button."""

    kind: Kind
    needs: Sequence[Field]
    takes: Sequence[Field]
    call: Callable[[Values], Call]
    detail: str = ""

    @property
    def label(self) -> str:
        return self.kind.title + self.detail

    @property
    def fields(self) -> tuple[Field, ...]:
        return (*self.needs, *self.takes)


def _listed(column: Field, label: str = "") -> NumberList:
    """A table's column, as a list to type."""
    return NumberList(column.key, label or column.label, default="")


def _lists(given: Values, *keys: str) -> dict[str, Any]:
    return {key: read_list(key, given[key]) or None for key in keys}


def _two_samples(given: Values) -> Call:
    counts = {"tagged": given["t"], "caught": given["n"], "recaptured": given["k"]}
    return Call(recapture.estimate, counts | {"design": given["design"]})


def _samples(given: Values) -> Call:
    found = _lists(given, "caught", "recaptured", "released", "at_large")
    if len(found["at_large"] or ()) == 1:
        (found["at_large"],) = found["at_large"]
    if found["released"] and len(found["released"]) == len(found["caught"] or ()) - 1:
        found["released"].append(None)
    return Call(repeated.estimate, found)


def _histories(given: Values) -> Call:
    counts, _ = pasted_histories.read(given["histories"])
    if not isinstance(counts, Captures):
        return Call(histories.from_frequencies, vars(counts))
    rows, alike = map(list, zip(*counts.grouped(), strict=True))
    return Call(histories.closed, {"rows": rows, "counts": alike})


def _frequencies(given: Values) -> Call:
    occasions = {"occasions": given["occasions"]}
    return Call(histories.from_frequencies, _lists(given, "frequencies") | occasions)


def _passes(given: Values) -> Call:
    found = _lists(given, "catches", "efforts")
    if given["measure"] == "weight" or Passes(found["catches"] or ()).method:
        found |= {"method": "leslie", "weighed": True}
    return Call(removal.estimate, found)


def _weighing(given: Values) -> Call:
    subsamples = list(
        zip_longest(*(each or () for each in _lists(given, "counts", "weights").values()))
    )
    more = {"includes_subsamples": given["weighed"] == "all", "scale_sd": given["scale_sd"] or 0}
    return Call(weight.posterior, {"bulk": given["bulk"], "subsamples": subsamples} | more)


def _overlaps(given: Values) -> Call:
    try:
        cells = sources.OVERLAPS.read(",".join(given[OVERLAPS.key].replace(",", " ").split()))
    except ValueError as rule:
        raise InputError(OVERLAPS.key, given[OVERLAPS.key], str(rule)) from None
    return Call(lists.estimate, {"overlaps": dict(cells)})


OVERLAPS = Text(
    "overlaps", "The overlaps", default="", longest=2000, placeholder="10:13 01:23 11:7"
)
FORMS = {
    "recapture": Form(
        kinds.recapture.KIND,
        (tagging.TAGGED, tagging.CAUGHT, tagging.RECAPTURED),
        (tagging.DESIGN,),
        _two_samples,
    ),
    "repeated": Form(
        kinds.repeated.KIND,
        (_listed(samples.CAUGHT, "Caught each time"), _listed(samples.RECAPTURED)),
        (
            _listed(samples.RELEASED, "Released, if not all"),
            _listed(samples.AT_LARGE, "Tags out, if tagged once"),
        ),
        _samples,
    ),
    "histories": Form(kinds.histories.KIND, (known.HISTORIES,), (), _histories),
    "frequencies": Form(
        kinds.histories.KIND, (known.FREQUENCIES,), (known.OCCASIONS,), _frequencies, ": how often"
    ),
    "removal": Form(
        kinds.removal.KIND, (passes.CATCHES,), (passes.EFFORTS, passes.MEASURE), _passes
    ),
    "weight": Form(
        kinds.weight.KIND,
        (
            replace(tanks.BULK, short="Weight of the bulk"),
            _listed(tanks.COUNTS),
            _listed(tanks.WEIGHTS),
        ),
        (tanks.WEIGHED, tanks.SCALE_SD),
        _weighing,
    ),
    "lists": Form(kinds.lists.KIND, (OVERLAPS,), (), _overlaps),
}
