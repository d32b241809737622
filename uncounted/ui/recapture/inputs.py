"""The inputs of the tag-and-recapture page."""

from dataclasses import dataclass

import streamlit as st

from estimators import Estimate, Posterior, priors, recapture
from estimators.recapture import Fit
from uncounted.charts.arrays import Floats
from uncounted.kinds.recapture import KIND
from uncounted.runtime.memo import shared
from uncounted.ui.widgets import posterior_panel
from uncounted.ui.widgets.entry import Reported
from uncounted.ui.widgets.fields import COUNTING, LEVEL, Choice, Number, draw_row, method_of
from uncounted.ui.widgets.link import Example, Link

DESIGN = Choice(
    "design",
    "How was the second sample taken?",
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
TAGGED = Number(
    "t",
    "Tagged and released (t)",
    argument="tagged",
    help="How many were marked in the first sample. Other books call it M, n₁ or K.",
)
CAUGHT = Number(
    "n",
    "Caught later (n)",
    argument="caught",
    help="Everything in the second sample, tagged or not. Other books call it C or n₂.",
)
RECAPTURED = Number(
    "k",
    "Of those, with a tag (k)",
    argument="recaptured",
    help="The recaptures: tagged animals in the second sample. Other books call it R or m₂.",
)
METHOD = method_of(KIND)

DESIGN_STORIES = {
    "release": "Each went back at once, so it could be counted again.",
    "collect": "The second sample is one batch, so none could be counted twice.",
    "release-until": (
        "Catching stopped once k tags had turned up. Each went back at once, so it could be "
        "counted again."
    ),
    "collect-until": (
        "Catching stopped once k tags had turned up. Each was kept aside, so none could be "
        "counted twice."
    ),
}

LINK = Link(
    "recapture",
    always=(DESIGN,),
    data=(TAGGED, CAUGHT, RECAPTURED),
    settings=(COUNTING, METHOD, LEVEL, *posterior_panel.FIELDS),
    examples=(
        Example(
            "Tigers",
            "A made-up survey: 20 tigers were collared, and 7 of the 30 seen later wore a collar.",
            {"design": "collect", "t": 20.0, "n": 30.0, "k": 7.0, "what": "tigers"},
        ),
        Example(
            "A pond",
            "A textbook pond: 109 fish were fin-clipped, and a later net held 57 of them among "
            "177.",
            {"design": "collect", "t": 109.0, "n": 177.0, "k": 57.0, "what": "fish"},
        ),
        Example(
            "Marbles",
            "A made-up jar: 25 marbles were marked, and it took 62 draws to see a mark 10 times.",
            {"design": "release-until", "t": 25.0, "n": 62.0, "k": 10.0, "what": "marbles"},
        ),
        Example(
            "Web pages",
            "Two made-up crawls: the first “tags” the pages that it finds, and the second finds "
            "230 of them again.",
            {"design": "collect", "t": 1e6, "n": 1.2e6, "k": 230.0, "what": "web pages"},
        ),
    ),
)


@dataclass(frozen=True)
class Entry(Reported[Estimate]):
    """A possible survey, and how the user wants it reported."""

    survey: Fit
    kind = KIND

    def estimate(self, method: str) -> Estimate:
        design = self.survey.design.name
        return shared(
            recapture.estimate, *self.survey.counts, design=design, method=method, level=self.level
        )

    def likelihood(self, totals: Floats) -> Floats:
        return recapture.likelihood(totals, *self.survey.counts, design=self.survey.design.name)

    def posterior(self, prior: priors.Prior | None) -> Posterior:
        return shared(
            recapture.posterior, *self.survey.counts, design=self.survey.design.name, prior=prior
        )


def draw() -> None:
    LINK.open()
    LINK.draw_toolbar(COUNTING, METHOD, LEVEL)
    design, counts = st.columns([1, 2.3], vertical_alignment="bottom")
    with design:
        DESIGN.draw()
    with counts:
        draw_row(TAGGED, CAUGHT, RECAPTURED)


def read() -> Entry:
    t, n, k, design, method, level = LINK.required(
        TAGGED, CAUGHT, RECAPTURED, DESIGN, METHOD, LEVEL
    )
    (counting,) = LINK.values(COUNTING)
    return Entry(method, level, counting, recapture.fit(t, n, k, design=design))
