"""The inputs of the page that compares designs."""

import streamlit as st

from estimators.recapture import Comparison, compare
from uncounted.runtime.memo import shared
from uncounted.ui.recapture.inputs import DESIGN, METHOD
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import LEVEL, Choice, draw_row
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number

TAGGED = Number("t", "Tagged (t)", argument="tagged")
UNTAGGED = Number("x", "Untagged (x)", argument="untagged", help="Here you know the truth, t + x.")
CAUGHT = Number(
    "n",
    "Sample size (n)",
    argument="caught",
    help=(
        "Designs 3 and 4 stop at the number of tags that makes their expected catch nearest to "
        "this."
    ),
)
NUMBERS = {design: number for number, design in enumerate(DESIGN.options, 1)}
OVERLAY = Choice(
    "compare",
    "Compare in the charts",
    default="best",
    options={"best": "Four designs, least biased method"}
    | {
        name: f"Four designs, {METHOD.options[name].replace('Max', 'max')}"
        for name in ("mle", "petersen")
    }
    | {design: f"Design {number}, every method" for design, number in NUMBERS.items()},
)

LINK = Link(
    "designs",
    data=(TAGGED, UNTAGGED, CAUGHT),
    settings=(OVERLAY, LEVEL),
    examples=(
        Example(
            "Tigers",
            "20 of 86 tigers wear a collar, and about 30 are seen.",
            {"t": 20.0, "x": 66.0, "n": 30.0},
        ),
        Example(
            "Thin sample",
            "So few are tagged and caught that many surveys see no tag.",
            {"t": 20.0, "x": 180.0, "n": 20.0},
        ),
        Example(
            "Big lake",
            "A large survey, in which the designs draw level.",
            {"t": 2000.0, "x": 98_000.0, "n": 3000.0},
        ),
    ),
)


def draw() -> None:
    LINK.open()
    LINK.draw_toolbar(LEVEL)
    counts, overlay = st.columns([2, 1], vertical_alignment="bottom")
    with counts:
        draw_row(TAGGED, UNTAGGED, CAUGHT)
    with overlay:
        OVERLAY.draw()


def read() -> Comparison:
    tagged, untagged, caught, level = LINK.required(TAGGED, UNTAGGED, CAUGHT, LEVEL)
    return shared(compare, tagged, untagged, caught, level=level)
