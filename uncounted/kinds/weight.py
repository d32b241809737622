"""Count by weight."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from estimators import Estimate, weight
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

_ROUTE = "weight"

BULK = Parameter("bulk", "Weight of the bulk", "number", phrase="bulk weight {}", is_count=False)
COUNTS = Parameter("counts", "Counted", "numbers", phrase="subsample counts {}", role="count")
WEIGHTS = Parameter(
    "weights",
    "Their weight",
    "numbers",
    phrase="subsample weights {}",
    is_count=False,
    role="weight",
)
WEIGHED = Parameter(
    "weighed",
    "Weighed with or without the subsamples",
    "choice",
    phrase="the bulk weighed {}",
    default="rest",
    options={"rest": "Without the subsamples", "all": "With the subsamples"},
)
SCALE_SD = Parameter(
    "scale_sd",
    "Scale error, give or take",
    "number",
    phrase="scale error ±{}",
    phrase_if_blank="no scale error",
    default=0.0,
    is_count=False,
    help=(
        "How far one reading is typically off (a standard deviation), in the unit of the "
        "weights. 0 is a perfect scale."
    ),
)


@dataclass(frozen=True)
class Weighing(Counts):
    """Each subsample is its count and its weight."""

    bulk: float | None
    subsamples: Sequence[tuple[float | None, float | None]]
    includes_subsamples: bool = False

    @classmethod
    def from_link(cls, inputs: Inputs) -> "Weighing":
        subsamples = list(zip_longest(COUNTS.column(inputs), WEIGHTS.column(inputs)))
        return cls(BULK.number(inputs), subsamples, WEIGHED.text(inputs) == "all")

    @property
    def counts(self) -> Numbers:
        return [animals for animals, _ in self.subsamples]

    @property
    def weights(self) -> Numbers:
        return [their_weight for _, their_weight in self.subsamples]

    def check(self) -> float:
        return weight.ratio_estimate(**vars(self))

    def call(self, settings: Settings) -> Call:
        call = Call(weight.estimate, vars(self))
        return call.adding(scale_sd=settings.scale_sd, level=settings.level)

    def posterior_call(self, settings: Settings) -> Call:
        return Call(weight.posterior, vars(self) | {"scale_sd": settings.scale_sd})

    def address(self, settings: Settings) -> Address:
        inputs = spell_lists(bulk=[self.bulk], counts=self.counts, weights=self.weights)
        if settings.scale_sd:
            inputs[SCALE_SD.key] = spell_number(settings.scale_sd)
        if self.includes_subsamples:
            inputs[WEIGHED.key] = "all"
        return Address(_ROUTE, inputs | settings.level_input())

    def input_columns(self, settings: Settings) -> dict[str, object]:
        return {
            "bulk": self.bulk,
            "weighed": "all" if self.includes_subsamples else "rest",
            "counts": spell_cell(self.counts),
            "weights": spell_cell(self.weights),
        }


def _estimate_batch(tanks: Sequence[Weighing], settings: Settings) -> list[Outcome]:
    return as_outcomes(
        weight.estimate_many(map(vars, tanks), scale_sd=settings.scale_sd, level=settings.level)
    )


def _pool(
    tanks: Sequence[Weighing], settings: Settings, report_done: Callable[[int], object]
) -> list[Estimate]:
    pooled = weight.pooled(map(vars, tanks), scale_sd=settings.scale_sd, progress=report_done)
    estimates = []
    for tank in pooled.tanks:
        stands_alone = tank.cv.prior == weight.DEFAULT_CV
        method = "posterior" if stands_alone else "pooled"
        estimates.append(replace(tank.estimate(settings.level), method=method))
    return estimates


def _has_too_few_subsamples(estimate: Estimate) -> bool:
    return any(note.code == "cv-prior-sets-width" for note in estimate.notes)


KIND = Kind(
    route=_ROUTE,
    title="Count by weight",
    icon=":material/scale:",
    source="Mäntyniemi, Romakkaniemi and Arjas (2016)",
    guide=Guide(
        "weigh",
        "I can weigh them all and count a few",
        "Weigh the whole batch, then count and weigh a few netfuls. Find out whether the number "
        "that was ordered is there.",
    ),
    methods={"posterior": Method("Posterior mode")},
    forms=(Form("weight", (BULK, COUNTS, WEIGHTS), (WEIGHED, SCALE_SD), Weighing.from_link),),
    options=(SCALE_SD,),
    intervals="credible intervals, under the default priors and Gamma weights",
    describe_options=lambda settings: f" mode, with a scale error of {number(settings.scale_sd)}",
    estimate_batch=_estimate_batch,
    batch_size=5,
    pooling=Pooling(
        switch="Use all the tanks to judge how much weights differ",
        explanation="A few netfuls say little about how much the animals differ. If the tanks hold "
        "much the same stock, each can borrow from the rest. This is called pooling.",
        shared="the spread of weights",
        members="tanks",
        shortcoming="too few netfuls to show how much the animals differ",
        would_help=_has_too_few_subsamples,
        is_informative=lambda tank: len(tank.subsamples) > 1,
        pool=_pool,
    ),
    has_density=False,
)
