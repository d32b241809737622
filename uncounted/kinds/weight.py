"""Count by weight."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from estimators import Estimate, weight
from estimators.formatting import number
from uncounted.kinds.kind import Address, Counts, Kind, Method, Settings, Sharing, listed


@dataclass(frozen=True)
class Weighing(Counts):
    bulk: float | None
    subsamples: Sequence[tuple[float | None, float | None]]
    includes_subsamples: bool = False

    def check(self) -> object:
        return weight.ratio_estimate(**vars(self))

    def address(self, settings: Settings) -> Address:
        counts, weights = zip(*self.subsamples, strict=True)
        error = [settings.scale_sd] if settings.scale_sd else None
        inputs = listed(bulk=[self.bulk], counts=counts, weights=weights, scale_sd=error)
        return Address("weight", inputs | ({"weighed": "all"} if self.includes_subsamples else {}))


def _pool(
    many: Sequence[Weighing], given: Settings, done: Callable[[int], object]
) -> list[Estimate]:
    tanks = weight.pooled(map(vars, many), scale_sd=given.scale_sd, progress=done).tanks
    return [
        replace(tank.estimate(given.level), method="posterior" if alone else "pooled")
        for tank in tanks
        for alone in [tank.cv.prior == weight.DEFAULT_CV]
    ]


KIND = Kind(
    key="weight",
    title="Count by weight",
    icon=":material/scale:",
    source="Mäntyniemi, Romakkaniemi and Arjas (2016)",
    way="Weigh them",
    guide=(
        "I can weigh them all and count a few",
        "Weigh the whole batch, then count and weigh a few netfuls. Find out whether the number "
        "that was ordered is there.",
    ),
    methods={"posterior": Method("Posterior mode")},
    intervals="credible intervals, under the default priors and Gamma weights",
    estimate=lambda many, given: weight.estimate_many(
        map(vars, many), scale_sd=given.scale_sd, level=given.level
    ),
    batch=5,
    options=("scale_sd",),
    details=lambda given: f" mode, with a scale error of {number(given.scale_sd)}",
    has_density=False,
    sharing=Sharing(
        "the spread of weights",
        "tanks",
        "too few netfuls to show how much the animals differ",
        helps=lambda found: any(note.code == "cv-prior-sets-width" for note in found.notes),
        teaches=lambda counts: len(counts.subsamples) > 1,
        pool=_pool,
    ),
)
