"""Tag and recapture."""

from collections.abc import Sequence
from dataclasses import dataclass

from estimators import recapture
from uncounted.kinds.call import Call
from uncounted.kinds.kind import (
    Counts,
    Form,
    Guide,
    Kind,
    Method,
    Outcome,
    Settings,
    as_outcomes,
)
from uncounted.kinds.links import Address, Inputs, Parameter
from uncounted.kinds.number_text import spell_lists

_ROUTE = "recapture"

TAGGED = Parameter(
    "t",
    "Tagged and released (t)",
    "number",
    phrase="{} tagged and released",
    argument="tagged",
    help="How many were marked in the first sample. Other books call it M, n₁ or K.",
)
CAUGHT = Parameter(
    "n",
    "Caught later (n)",
    "number",
    phrase="{} caught later",
    argument="caught",
    help="Everything in the second sample, tagged or not. Other books call it C or n₂.",
)
RECAPTURED = Parameter(
    "k",
    "Of those, with a tag (k)",
    "number",
    phrase="{} of those with a tag",
    argument="recaptured",
    help="The recaptures: tagged animals in the second sample. Other books call it R or m₂.",
)
DESIGN = Parameter(
    "design",
    "How was the second sample taken?",
    "choice",
    phrase="the design “{}”",
    default="collect",
    options={
        "release": "Fixed catch, each put back",
        "collect": "Fixed catch, all kept aside",
        "release-until": "Until enough tags, each put back",
        "collect-until": "Until enough tags, all kept aside",
    },
    help="**Fixed catch**: you took a batch, then counted the tags. **Until enough tags**: "
    "you went on until a chosen number of tagged animals had turned up.\n\n**Each put back**: an "
    "animal could be counted twice, as with sightings. **All kept aside**: none could.\n\n"
    "In the manual, these are designs 1 to 4.",
)


@dataclass(frozen=True)
class TwoSamples(Counts):
    tagged: float | None
    caught: float | None
    recaptured: float | None

    @classmethod
    def from_link(cls, inputs: Inputs) -> "TwoSamples":
        return cls(TAGGED.number(inputs), CAUGHT.number(inputs), RECAPTURED.number(inputs))

    def check(self) -> recapture.Fit:
        return recapture.fit(**vars(self))

    def call(self, settings: Settings) -> Call:
        options = {"design": settings.design, "method": settings.method, "level": settings.level}
        return Call(recapture.estimate, vars(self) | options)

    def posterior_call(self, settings: Settings) -> Call:
        return Call(recapture.posterior, vars(self) | {"design": settings.design})

    def address(self, settings: Settings) -> Address:
        inputs = {DESIGN.key: settings.design} | self.count_inputs()
        return Address(_ROUTE, inputs | settings.inputs(KIND.default_method))

    def count_inputs(self) -> dict[str, str]:
        return spell_lists(t=[self.tagged], n=[self.caught], k=[self.recaptured])

    def input_columns(self, settings: Settings) -> dict[str, object]:
        return {"design": settings.design, **vars(self)}


def _estimate_batch(surveys: Sequence[TwoSamples], settings: Settings) -> list[Outcome]:
    estimates = recapture.estimate_many(
        map(vars, surveys), design=settings.design, method=settings.method, level=settings.level
    )
    return as_outcomes(estimates)


KIND = Kind(
    route=_ROUTE,
    title="Tag and recapture",
    icon=":material/sell:",
    source="Nester (2006)",
    guide=Guide(
        "mark",
        "I mark once, and look once",
        "Tag a first batch and let it mix. The share of tags in a second batch tells you the "
        "total. It also works for photographs of stripes, or two lists made independently.",
    ),
    methods={
        "mle": Method("Maximum likelihood", "The default. Always a whole number that is possible."),
        "mle-approx": Method(
            "Approximate maximum likelihood",
            "To get close to the peak by hand, when animals are kept aside.",
        ),
        "petersen": Method(
            "Petersen (Lincoln index)",
            "To explain the idea. With a fixed catch it runs high when recaptures are few.",
        ),
        "chapman": Method(
            "Chapman",
            "For a fixed catch, kept aside. Nearly unbiased, and what most agencies report.",
        ),
        "bailey": Method("Bailey", "For a fixed catch, each put back. Nearly unbiased."),
        "unbiased": Method(
            "Unbiased",
            "To average many surveys that went on until enough tags. A fixed catch has none.",
        ),
    },
    forms=(Form("recapture", (TAGGED, CAUGHT, RECAPTURED), (DESIGN,), TwoSamples.from_link),),
    options=(DESIGN,),
    intervals="exact",
    describe_options=lambda settings: f", design {settings.design}",
    estimate_batch=_estimate_batch,
    batch_size=500,
)
