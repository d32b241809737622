"""The inputs that only a whole river's plan has."""

import streamlit as st

from estimators import planning
from estimators.formatting import number
from uncounted.kinds.number_text import spell_number
from uncounted.ui.widgets.fields import Choice, Field, number_in_link
from uncounted.ui.widgets.number_fields import Number

_USUAL_COSTS = planning.RiverCosts()
_IN_WORDS = {
    50.0: "Fairly even: much the same all along",
    90.0: "Patchy: good stretches and poor ones",
    130.0: "Very patchy: most fish in a few places",
}


class _Patchiness(Field):
    """A percentage: one of three in words, or any other that a link or a file brings."""

    def read(self, text: str) -> float:
        return number_in_link(text)

    def spell(self, value: float) -> str:
        return spell_number(value)

    def draw(self) -> None:
        held = st.session_state[self.key]
        st.selectbox(
            self.label,
            [*_IN_WORDS, *([] if held is None or held in _IN_WORDS else [held])],
            format_func=lambda value: _IN_WORDS.get(value) or f"Sites differ by {number(value)}%",
            filter_mode=None,
            **self._widget_arguments(),
        )


LENGTH = Number("km", "River (km)", default=60.0, is_count=False)
AIM = Choice(
    "aim",
    "Plan for",
    default="budget",
    options={"budget": "Budget", "precision": "Precision", "decline": "Decline"},
)
SITES = Number(
    "sites",
    "Money for (sites)",
    default=20.0,
    is_count=False,
    help="How many sites of three passes you could afford. The plan may spend it differently.",
)
PATCHINESS = _Patchiness(
    "patchiness",
    "How are the fish spread?",
    default=90.0,
    help="The best fifth of the river holds about a third of the fish if it is fairly even, half "
    "if it is patchy, and 60% if it is very patchy. If in doubt, choose the patchier.",
)
FISH = Number(
    "fish",
    "Fish in an average site",
    default=60.0,
    is_count=False,
    help="Of the species that matters most, whether caught or not. A rough guess will do.",
)
SITE_LENGTH = Number("site_length", "Length of a site (m)", default=100.0, is_count=False)
SWING = Number(
    "swing",
    "A site's ups and downs from year to year (%)",
    default=40.0,
    is_count=False,
    help="How much a typical site's change differs from the whole river's.",
)
SITE_COST = Number(
    "site_cost",
    "Cost of reaching a site",
    default=float(_USUAL_COSTS.site),
    is_count=False,
    help="With closing it off. The costs are a crew's hours, but any one unit will do.",
)
SITE_PASS_COST = Number(
    "site_pass_cost", "Cost of a pass at a site", default=_USUAL_COSTS.one_pass, is_count=False
)
TAGGING_COST = Number(
    "tagging_cost",
    "Cost of tagging at a site",
    default=_USUAL_COSTS.tagging,
    is_count=False,
    help="To catch the fish, tag or clip them, and let them recover.",
)
SPEND = Number(
    "spend",
    "Or a budget in the unit of those costs",
    placeholder="in place of sites",
    is_count=False,
)
START = Number(
    "start",
    "Start number",
    default=1.0,
    help="It stands for a random start. The same number always draws the same sites.",
)

ALL = (
    LENGTH,
    AIM,
    SITES,
    PATCHINESS,
    FISH,
    SITE_LENGTH,
    SWING,
    SITE_COST,
    SITE_PASS_COST,
    TAGGING_COST,
    SPEND,
    START,
)
