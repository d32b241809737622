"""The inputs of the tag-and-recapture page."""

from dataclasses import dataclass

import streamlit as st

from estimators import Estimate, recapture
from estimators.recapture import Fit
from uncounted.charts.arrays import Floats
from uncounted.kinds import recapture as kind
from uncounted.kinds.recapture import KIND, TwoSamples
from uncounted.ui.widgets import posterior_panel
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import COUNTING, LEVEL, Choice, draw_row, method_of
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number
from uncounted.ui.widgets.survey_entry import SurveyEntry

DESIGN = Choice.of(kind.DESIGN)
TAGGED = Number.of(kind.TAGGED)
CAUGHT = Number.of(kind.CAUGHT)
RECAPTURED = Number.of(kind.RECAPTURED)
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
class Entry(SurveyEntry[TwoSamples, Estimate]):
    fit: Fit
    kind = KIND

    def likelihood(self, totals: Floats) -> Floats:
        return recapture.likelihood(totals, *self.fit.counts, design=self.settings.design)


def draw() -> None:
    LINK.open()
    LINK.draw_toolbar(COUNTING, METHOD, LEVEL)
    design, counts = st.columns([1, 2.3], vertical_alignment="bottom")
    with design:
        DESIGN.draw()
    with counts:
        draw_row(TAGGED, CAUGHT, RECAPTURED)


def read() -> Entry:
    *_, method, level = LINK.required(TAGGED, CAUGHT, RECAPTURED, DESIGN, METHOD, LEVEL)
    (counting,) = LINK.values(COUNTING)
    counts = TwoSamples.from_link(LINK.spelled)
    settings = KIND.settings_from(LINK.spelled, method, level)
    return Entry(counts, settings, counting, recapture.fit(**vars(counts), design=settings.design))
