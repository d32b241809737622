"""Removal."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from estimators import Estimate, removal
from estimators.formatting import number
from uncounted.kinds.call import Call
from uncounted.kinds.kind import (
    Counts,
    Form,
    Guide,
    Kind,
    Method,
    Numbers,
    Outcome,
    Pooling,
    Settings,
    as_outcomes,
)
from uncounted.kinds.links import Address, Inputs, Parameter
from uncounted.kinds.number_text import spell_cell, spell_lists, spell_number

_ROUTE = "removal"
_METHOD_FOR_WEIGHTS = "leslie"
# The percentages caught in a pass that a plan may start from.
_LEAST_PLANNED_SHARE = 5
_MOST_PLANNED_SHARE = 95

CATCHES = Parameter(
    "catches",
    "Catch in each pass (r)",
    "numbers",
    phrase="catches {}",
    role="caught",
    placeholder="90 60 40",
    help=(
        "In order, with spaces or commas between them, or paste them from a spreadsheet, with "
        "any efforts beside them. Other books call them c₁, c₂ and so on."
    ),
)
EFFORTS = Parameter(
    "efforts",
    "Effort, if it varied (x)",
    "numbers",
    phrase="efforts {}",
    phrase_if_blank="equal efforts",
    default="",
    is_count=False,
    role="effort",
    placeholder="all the same",
    help=(
        "One for each pass, in any unit: minutes, nets or trap-nights. Other books call it f or E."
    ),
)
MEASURE = Parameter(
    "measure",
    "The catches are",
    "choice",
    phrase="catches as {}",
    default="count",
    options={"count": "Counts", "weight": "Weights"},
    help="Weights work with Leslie's and DeLury's methods only.",
)


@dataclass(frozen=True)
class Passes(Counts):
    """`weighed` is true if the user said so. Catches that are not whole are weights anyway."""

    catches: Numbers
    efforts: Numbers | None = None
    weighed: bool = False

    @classmethod
    def from_link(cls, inputs: Inputs) -> "Passes":
        weighed = MEASURE.text(inputs) == "weight"
        return cls(CATCHES.numbers(inputs), EFFORTS.numbers(inputs) or None, weighed)

    @property
    def series(self) -> dict[str, Any]:
        """The arguments that every function of `removal` begins with."""
        return {"catches": self.catches, "efforts": self.efforts}

    @property
    def required_method(self) -> str | None:
        has_fractions = any((catch or 0) % 1 for catch in self.catches)
        return _METHOD_FOR_WEIGHTS if self.weighed or has_fractions else None

    def are_weights(self, method: str) -> bool:
        """Whether `method` takes the catches as weights. To any other, a fraction is an error."""
        return bool(self.required_method) and method in removal.METHODS_FOR_WEIGHTS

    def check(self) -> removal.Fit:
        return removal.fit(**self.series, weighed=None)

    def call(self, settings: Settings) -> Call:
        call = Call(removal.estimate, self.series)
        call = call.adding(method=settings.method, level=settings.level)
        return call.adding(weighed=True) if self.are_weights(settings.method) else call

    def posterior_call(self, settings: Settings) -> Call:
        return Call(removal.posterior, self.series)

    def address(self, settings: Settings) -> Address:
        inputs = spell_lists(**self.series)
        if self.weighed:
            inputs[MEASURE.key] = "weight"
        return Address(_ROUTE, inputs | settings.inputs(KIND.default_method))

    def input_columns(self, settings: Settings) -> dict[str, object]:
        return {name: spell_cell(values) for name, values in self.series.items() if values}

    def planner_inputs(self, estimate: Estimate) -> dict[str, str]:
        catchability = getattr(estimate, "catchability", None)
        # With efforts, catchability is for a unit of effort and not for a pass.
        if self.efforts or not catchability:
            return {"by": "removal"}
        share = min(max(100 * catchability, _LEAST_PLANNED_SHARE), _MOST_PLANNED_SHARE)
        return {"by": "removal", "p": f"{share:.0f}"}


def _estimate_batch(surveys: Sequence[Passes], settings: Settings) -> list[Outcome]:
    series = (passes.series for passes in surveys)
    return as_outcomes(removal.estimate_many(series, method=settings.method, level=settings.level))


def _pool(
    sites: Sequence[Passes], settings: Settings, _: Callable[[int], object]
) -> Sequence[Estimate]:
    # Only sites with an estimate are pooled, so none has a blank.
    catches: list[Any] = [site.catches for site in sites]
    efforts: list[Any] = [site.efforts for site in sites]
    return removal.pooled(catches, efforts, level=settings.level).sites


def _text_columns(estimate: Estimate, address: Address) -> dict[str, str]:
    has_efforts = EFFORTS.key in address.inputs
    heading = "Catchability per unit of effort" if has_efforts else "Catchability"
    catchability = getattr(estimate, "catchability", None)
    return {heading: number(catchability, 2)} if catchability else {}


KIND = Kind(
    route=_ROUTE,
    title="Removal",
    icon=":material/trending_down:",
    source="Akamine (1990)",
    guide=Guide(
        "remove",
        "I can catch and remove, pass after pass",
        "Fish or trap a closed-off place several times, keeping each catch out. How fast the "
        "catches fall tells you how many there were.",
    ),
    methods={
        "mle": Method(
            "Maximum likelihood", "The default. It allows any efforts. Also called Moran's."
        ),
        "mle-whole": Method("Whole-number maximum likelihood", "To match MicroFish."),
        "zippin": Method("Zippin", "The classic formula. With two passes it is Seber's."),
        "carle-strub": Method(
            "Carle and Strub",
            "What many fishery agencies report. It gives a number even when the data say nothing.",
        ),
        "schnute": Method("Schnute", "When the first pass catches more easily than the rest."),
        "leslie": Method("Leslie", "A line that you can draw by hand. It accepts weights."),
        "delury": Method(
            "DeLury", "The same, on logarithms. It runs low when a pass takes a large share."
        ),
    },
    forms=(Form("removal", (CATCHES,), (EFFORTS, MEASURE), Passes.from_link),),
    intervals="from the likelihood with catchability integrated out (for catches that are "
    "weights, from the regression)",
    estimate_batch=_estimate_batch,
    batch_size=500,
    pooling=Pooling(
        shared="catchability",
        members="sites",
        shortcoming="no upper limit",
        would_help=lambda estimate: math.isinf(estimate.high),
        is_informative=lambda passes: len(passes.catches) > 1 and any(passes.catches),
        pool=_pool,
    ),
    columns=("catchability",),
    text_columns=_text_columns,
    size_inputs=lambda size, unit: {"size": spell_number(size), "unit": unit},
)
