"""The inputs of the removal page."""

from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from estimators import Density, Posterior, priors, removal
from estimators.formatting import number
from uncounted.export.csv_rows import density_row, estimate_row
from uncounted.kinds.number_text import read_list
from uncounted.kinds.removal import KIND
from uncounted.runtime.memo import shared
from uncounted.ui.widgets import posterior_panel
from uncounted.ui.widgets.entry import Reported
from uncounted.ui.widgets.fields import (
    COUNTING,
    LEVEL,
    Choice,
    Choices,
    Number,
    NumberList,
    draw_row,
    method_of,
)
from uncounted.ui.widgets.link import BlankError, Example, Link

CATCHES = NumberList(
    "catches",
    "Catch in each pass (r)",
    placeholder="90 60 40",
    help=(
        "In order, with spaces or commas between them, or paste a column from a spreadsheet. "
        "Other books call them c₁, c₂ and so on."
    ),
)
EFFORTS = NumberList(
    "efforts",
    "Effort, if it varied (x)",
    default="",
    placeholder="all the same",
    help=(
        "One for each pass, in any unit: minutes, nets or trap-nights. Other books call it f or E."
    ),
)
SIZE = Number("size", "Site size, for density", placeholder="optional")
UNIT = Choice(
    "unit",
    "Size is in",
    default="m2",
    options={"m2": "m²", "ha": "hectares", "m": "m of stream", "km": "km of stream"},
)
METHOD = method_of(KIND, "For counts, the interval is the same for all of them.")
MEASURE = Choice(
    "measure",
    "The catches are",
    default="count",
    options={"count": "Counts", "weight": "Weights"},
    help="Weights work with Leslie's and DeLury's methods only.",
)
VIEW = Choice(
    "view",
    "View",
    default="plain",
    options={"plain": "Plain", "opened": "Opened up"},
    help=(
        "**Opened up** measures each total from curve A, the spine of the sliver. That "
        "straightens it, so that you can see which pass's band sets each edge."
    ),
)
LAYERS = Choices(
    "show",
    "Add detail",
    options={
        "curves": "Curves A, B",
        "bands": "Bands",
        "overlap": "Overlap",
        "joint": "Joint bands",
    },
)

_AKAMINE = "7 5 10 8 4"
_SIMULATED = "Akamine's (1990) made-up fishery, where the truth is 10,000"

LINK = Link(
    "removal",
    data=(CATCHES, EFFORTS),
    settings=(SIZE, UNIT, COUNTING, MEASURE, METHOD, LEVEL, VIEW, LAYERS, *posterior_panel.FIELDS),
    examples=(
        Example(
            "Schnute's series",
            "Three equal passes, from Schnute (1983).",
            {"catches": "90 60 40", "what": "fish"},
        ),
        Example(
            "Small stream",
            "A made-up reach of 120 m, electrofished three times.",
            {"catches": "34 13 6", "what": "trout", "size": 120.0, "unit": "m"},
        ),
        Example(
            "No depletion",
            "Made-up catches that rise instead of falling.",
            {"catches": "10 12 15", "what": "crayfish"},
        ),
        Example(
            "Akamine 1",
            f"{_SIMULATED}, with catches just as expected.",
            {"catches": "700 465 884 636 293", "efforts": _AKAMINE, "what": "fish"},
        ),
        Example(
            "Akamine 2",
            f"{_SIMULATED}, with catches a little off.",
            {"catches": "718 477 856 636 291", "efforts": _AKAMINE, "what": "fish"},
        ),
        Example(
            "Akamine 3",
            f"{_SIMULATED}, with catches further off.",
            {"catches": "736 488 827 636 290", "efforts": _AKAMINE, "what": "fish"},
        ),
    ),
)


@dataclass(frozen=True)
class Entry(Reported[removal.RemovalEstimate]):
    """A possible series, and how the user wants it reported."""

    catches: list[float]
    efforts: list[float] | None
    fit: removal.Fit
    density: Density | None = None
    kind = KIND

    @cached_property
    def likelihood_region(self) -> removal.Region:
        return self.region("likelihood")

    @property
    def methods(self) -> list[str]:
        return list(removal.METHODS_FOR_WEIGHTS if self.fit.weighed else removal.METHODS)

    @property
    def has_curves(self) -> bool:
        """Whether there is enough to draw."""
        return len(self.fit.passes) > 1 and self.fit.total > 0

    def estimate(self, method: str) -> removal.RemovalEstimate:
        return shared(
            removal.estimate,
            self.catches,
            self.efforts,
            method=method,
            level=self.level,
            weighed=self.fit.weighed,
        )

    def rows(self) -> list[dict[str, object]]:
        rows = []
        for found in map(self.estimate, self.methods):
            per_area = density_row(self.density) if self.density and found == self.chosen else {}
            rows.append(estimate_row(found) | {"catchability": found.catchability} | per_area)
        return rows

    def region(self, kind: str, *, joint: bool = False) -> removal.Region:
        return shared(
            removal.region, self.catches, self.efforts, kind=kind, level=self.level, joint=joint
        )

    def posterior(self, prior: priors.Prior | None) -> Posterior:
        return shared(removal.posterior, self.catches, self.efforts, prior=prior)


def draw() -> None:
    LINK.open()
    toolbar = LINK.draw_toolbar(COUNTING, MEASURE, METHOD, LEVEL)
    with toolbar, st.popover("Density", icon=":material/straighten:", type="tertiary"):
        draw_row(SIZE, UNIT)
    draw_row(CATCHES, EFFORTS, wrap=False)


def read() -> Entry:
    typed, measure, method, level = LINK.required(CATCHES, MEASURE, METHOD, LEVEL)
    typed_efforts, counting = LINK.values(EFFORTS, COUNTING)
    catches, efforts = read_list(CATCHES.key, typed), read_list(EFFORTS.key, typed_efforts) or None
    if not catches:
        raise BlankError(CATCHES.label)
    weighed: bool | None = None if method in removal.METHODS_FOR_WEIGHTS else False
    if measure == "weight":
        method, weighed = method if weighed is None else "leslie", True
    fit = shared(removal.fit, catches, efforts, weighed=weighed)
    return Entry(method, level, counting, catches, efforts, fit)


def caption(catches: list[float]) -> str:
    """Commas and spaces can be read in more than one way, so it says how they were."""
    listed = "; ".join(number(catch, 6) for catch in catches[:8]) + " …" * (len(catches) > 8)
    return (
        LINK.story
        or f"Read as {len(catches):,} {'pass' if len(catches) == 1 else 'passes'}: {listed}"
    )
