"""Repeated samples, from each occasion's counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from estimators import repeated
from uncounted.kinds import recapture
from uncounted.kinds.call import Call
from uncounted.kinds.kind import (
    Counts,
    Form,
    Guide,
    Kind,
    Method,
    Numbers,
    Settings,
)
from uncounted.kinds.links import Address, Inputs, Parameter
from uncounted.kinds.number_text import padded, spell_cell, spell_lists
from uncounted.kinds.recapture import TwoSamples

_ROUTE = "repeated"

CAUGHT = Parameter("caught", "Caught each time", "numbers", phrase="caught {}", role="caught")
RECAPTURED = Parameter(
    "recaptured", "Had a tag", "numbers", phrase="had a tag {}", role="recaptured"
)
RELEASED = Parameter(
    "released",
    "Released, if not all",
    "numbers",
    phrase="released {}",
    phrase_if_blank="none lost on capture",
    default="",
    role="released",
)
AT_LARGE = Parameter(
    "at_large",
    "Tags out, if tagged once",
    "numbers",
    phrase="tags out {}",
    default="",
    role="at-large",
)


@dataclass(frozen=True)
class Samples(Counts):
    caught: Numbers
    recaptured: Numbers
    released: Numbers | None = None
    at_large: Numbers | None = None

    @classmethod
    def from_link(cls, inputs: Inputs) -> "Samples":
        columns = [each.column(inputs) for each in (CAUGHT, RECAPTURED, RELEASED, AT_LARGE)]
        caught, recaptured, released, at_large = columns
        occasions = max(map(len, columns))
        if len(at_large) == 1:
            at_large *= occasions
        return cls(
            padded(caught, occasions),
            padded(recaptured, occasions),
            padded(released, occasions) if released else None,
            padded(at_large, occasions) if at_large else None,
        )

    def check(self) -> repeated.Fit:
        return repeated.fit(**vars(self))

    def call(self, settings: Settings) -> Call:
        call = Call(repeated.estimate, vars(self))
        return call.adding(method=settings.method, level=settings.level)

    def posterior_call(self, settings: Settings) -> Call:
        return Call(repeated.posterior, vars(self))

    def address(self, settings: Settings) -> Address:
        two_samples = self.as_two_samples()
        if two_samples and settings.method == KIND.default_method:
            inputs = two_samples.count_inputs() | settings.level_input()
            return Address(recapture.KIND.route, inputs)
        return Address(_ROUTE, spell_lists(**vars(self)) | settings.inputs(KIND.default_method))

    def input_columns(self, settings: Settings) -> dict[str, object]:
        fit = self.check()
        columns = {"caught": fit.caught, "recaptured": fit.recaptured}
        if (fit.released < fit.caught)[:-1].any():
            columns["released"] = fit.released
        if self.at_large:
            columns["at_large"] = fit.at_large
        return {name: spell_cell(values) for name, values in columns.items()}

    def as_two_samples(self) -> TwoSamples | None:
        """The same survey as a tag and recapture, if it is one."""
        return None


class Runs(Samples):
    """Counted from a list of animals. With two runs it is also a tag and recapture."""

    def as_two_samples(self) -> TwoSamples | None:
        lost_some = self.released and self.released[0] != self.caught[0]
        if len(self.caught) != 2 or lost_some:
            return None
        tagged = self.at_large[1] if self.at_large else self.caught[0]
        return TwoSamples(tagged, self.caught[1], self.recaptured[1])


# For any counts whose `as_two_samples` gives some.
AS_TWO_SAMPLES = replace(recapture.KIND, convert=lambda counts, _: counts.as_two_samples())


def _alternatives(surveys: Sequence[Samples]) -> list[Kind]:
    if all(samples.as_two_samples() for samples in surveys):
        return [KIND, AS_TWO_SAMPLES]
    return [KIND]


KIND: Kind = Kind(
    route=_ROUTE,
    title="Repeated samples",
    icon=":material/repeat:",
    source="Schnabel (1938)",
    guide=Guide(
        "mark",
        "Several times, and I know only which had a mark",
        "Tag the new animals on each of three or more occasions. The estimate firms up as the "
        "share with tags grows.",
    ),
    methods={
        "mle": Method(
            "Maximum likelihood",
            "The default. It uses each occasion's exact chances, and allows for any losses.",
        ),
        "schnabel": Method("Schnabel", "The classic formula, easy by hand. It runs a little high."),
        "schnabel-chapman": Method(
            "Schnabel, with Chapman's correction", "Less biased when there are few recaptures."
        ),
        "schumacher-eschmeyer": Method(
            "Schumacher and Eschmeyer",
            "The slope of the share tagged. Its standard error comes from the scatter.",
        ),
    },
    forms=(Form("repeated", (CAUGHT, RECAPTURED), (RELEASED, AT_LARGE), Samples.from_link),),
    intervals="exact, or from the likelihood ratio when recaptures are many",
    batch_size=50,
    alternatives=_alternatives,
)
