"""Removal."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from estimators import Estimate, InputError, removal
from estimators.checks import Description
from estimators.formatting import count, number
from uncounted.kinds.call import Call
from uncounted.kinds.kind import (
    Counts,
    Fall,
    Form,
    Guide,
    Kind,
    Method,
    Numbers,
    Outcome,
    Pooling,
    Settings,
    as_outcomes,
    one_at_a_time,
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
TAGGED = Parameter(
    "tagged",
    "Tagged before the first pass",
    "number",
    phrase="{} tagged before the first pass",
    placeholder="none",
    help=(
        "Catch about 30 in the closed-off site, tag or clip them, put them back, and let them "
        "recover. The share that each pass finds again measures how much harder they get to catch."
    ),
)
RECAPTURED = Parameter(
    "recaptured",
    "Of each catch, how many had a tag",
    "numbers",
    phrase="of which {} were caught again",
    default="",
    placeholder="none",
    help="One number for each pass. Count these in the catch as well.",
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
    """`weighed` is true if the user said so. Catches that are not whole are weights anyway.

    The catches count those `recaptured` too.
    """

    catches: Numbers
    efforts: Numbers | None = None
    weighed: bool = False
    tagged: float | None = None
    recaptured: Numbers | None = None

    @classmethod
    def from_link(cls, inputs: Inputs) -> "Passes":
        return cls(
            CATCHES.numbers(inputs),
            EFFORTS.numbers(inputs) or None,
            weighed=MEASURE.text(inputs) == "weight",
            tagged=TAGGED.number(inputs),
            recaptured=RECAPTURED.numbers(inputs) or None,
        )

    @property
    def series(self) -> dict[str, Any]:
        """The arguments that every function of `removal` begins with."""
        return {"catches": self.catches, "efforts": self.efforts}

    @property
    def has_tags(self) -> bool:
        return bool(self.tagged or any(self.recaptured or ()))

    @property
    def tags(self) -> dict[str, Any]:
        """The arguments that `removal.falling` takes besides."""
        return {"tagged": self.tagged, "recaptured": self.recaptured} if self.has_tags else {}

    @property
    def required_method(self) -> str | None:
        has_fractions = any((catch or 0) % 1 for catch in self.catches)
        return _METHOD_FOR_WEIGHTS if self.weighed or has_fractions else None

    def are_weights(self, method: str) -> bool:
        """Whether `method` takes the catches as weights. To any other, a fraction is an error."""
        return bool(self.required_method) and method in removal.METHODS_FOR_WEIGHTS

    def allows_for_fall(self, settings: Settings) -> bool:
        return settings.falling or self.has_tags

    def check(self) -> removal.Fit:
        return removal.fit(**self.series, weighed=None)

    def call(self, settings: Settings) -> Call:
        """With tags, the calibrated answer is the one to quote."""
        if self.allows_for_fall(settings):
            return self.falling_call(settings)
        return self.steady_call(settings)

    def falling_call(self, settings: Settings) -> Call:
        if self.weighed:
            rule = "tags, and allowing for animals that get harder to catch, need counts"
            raise InputError(MEASURE.key, Description("weights"), rule)
        return Call(removal.falling, self.series).adding(**self.tags, level=settings.level)

    def steady_call(self, settings: Settings) -> Call:
        """The classical answer, which takes every pass to catch the same share."""
        call = Call(removal.estimate, self.series)
        call = call.adding(method=settings.method, level=settings.level)
        return call.adding(weighed=True) if self.are_weights(settings.method) else call

    def posterior_call(self, settings: Settings) -> Call:
        return Call(removal.posterior, self.series)

    def address(self, settings: Settings) -> Address:
        inputs = spell_lists(**self.series)
        if self.has_tags:
            inputs[TAGGED.key] = spell_number(self.tagged or 0)
            inputs |= spell_lists(recaptured=self.recaptured)
        if self.weighed:
            inputs[MEASURE.key] = "weight"
        return Address(_ROUTE, inputs | settings.inputs(KIND.default_method))

    def input_columns(self, settings: Settings) -> dict[str, object]:
        columns: dict[str, object] = {
            name: spell_cell(values) for name, values in self.series.items() if values
        }
        if self.has_tags:
            columns |= {"tagged": self.tagged, "recaptured": spell_cell(self.recaptured or ())}
        return columns

    def uncalibrated(self) -> "Passes":
        return replace(self, tagged=None, recaptured=None) if self.has_tags else self

    @property
    def bias_in_a_change(self) -> str:
        if self.has_tags:
            return ""
        return (
            "Animals often get harder to catch with each pass, which makes each total too low. An "
            "equal fall in both surveys mostly cancels in the change, though its interval is then "
            "too narrow. An unequal one does not, so keep the crew and the gear the same."
        )

    def planner_inputs(self, estimate: Estimate) -> dict[str, str]:
        catchability = getattr(estimate, "catchability", None)
        # With efforts, catchability is for a unit of effort and not for a pass.
        if self.efforts or not catchability:
            return {"by": "removal"}
        share = min(max(100 * catchability, _LEAST_PLANNED_SHARE), _MOST_PLANNED_SHARE)
        return {"by": "removal", "p": f"{share:.0f}"}


def falling_line(falling: Estimate, things: str = "they") -> str:
    """The line to go under a classical answer, given the one that allows for a fall.

    It is empty if that has no upper limit, since then nor has the classical one.
    """
    if math.isinf(falling.high):
        return ""
    return (
        f"If {things} get harder to catch with each pass, as they often do, there could be up to "
        f"{count(rounded_limit(falling.high))}."
    )


def rounded_limit(limit: float) -> float:
    """To two digits, since a limit that rests on a prior is no more exact than that."""
    unit: int = 10 ** max(len(str(math.ceil(limit))) - 2, 0)
    return math.ceil(limit / unit) * unit


def _estimate_batch(surveys: Sequence[Passes], settings: Settings) -> list[Outcome]:
    """The classical answers are solved together, and the others one at a time."""
    series = [passes.series for passes in surveys if not passes.allows_for_fall(settings)]
    classical = (
        removal.estimate_many(series, method=settings.method, level=settings.level)
        if series
        else []
    )
    steady = iter(as_outcomes(classical))
    falling = one_at_a_time([each for each in surveys if each.allows_for_fall(settings)], settings)
    return [next(falling if each.allows_for_fall(settings) else steady) for each in surveys]


def _pool(
    sites: Sequence[Passes], settings: Settings, _: Callable[[int], object]
) -> Sequence[Estimate]:
    # Only sites with an estimate are pooled, so none has a blank.
    catches: list[Any] = [site.catches for site in sites]
    efforts: list[Any] = [site.efforts for site in sites]
    tags: dict[str, Any] = {}
    if any(site.has_tags for site in sites):
        tags = {name: [site.tags.get(name) for site in sites] for name in ("tagged", "recaptured")}
    pool = removal.pooled(catches, efforts, falling=settings.falling, **tags, level=settings.level)
    return pool.sites


def _obstacle_to_fall(surveys: Sequence[Passes], settings: Settings) -> str:
    """A fraction here and there among counts is a slip, and spoils only its own survey."""
    all_have_fractions = bool(surveys) and all(passes.required_method for passes in surveys)
    if all_have_fractions or any(passes.are_weights(settings.method) for passes in surveys):
        return "that needs counts, and these catches are weights"
    return ""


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
    forms=(Form("removal", (CATCHES,), (EFFORTS, MEASURE, TAGGED, RECAPTURED), Passes.from_link),),
    intervals="from the likelihood with catchability integrated out (for catches that are "
    "weights, from the regression)",
    estimate_batch=_estimate_batch,
    batch_size=500,
    pooling=Pooling(
        switch="Use all the sites to judge how easy they are to catch",
        explanation="A small catch says little about how many were missed. If the sites were "
        "fished in much the same way, each can borrow from the rest, which narrows its interval. "
        "This is called pooling.",
        shared="catchability",
        members="sites",
        shortcoming="no upper limit",
        would_help=lambda estimate: math.isinf(estimate.high),
        is_informative=lambda passes: len(passes.catches) > 1 and any(passes.catches),
        pool=_pool,
    ),
    fall=Fall(
        switch="Allow for animals that get harder to catch",
        assumption="every pass catches the same share",
        line=lambda falling: falling_line(falling, "animals"),
        obstacle=_obstacle_to_fall,
    ),
    columns=("catchability",),
    text_columns=_text_columns,
    size_inputs=lambda size, unit: {"size": spell_number(size), "unit": unit},
)
