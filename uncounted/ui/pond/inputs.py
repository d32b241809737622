"""The settings of the pond, which its link carries."""

import secrets
from dataclasses import dataclass, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from estimators import InputError, checks
from estimators.pond import Flaws, Removing, Tagging, Tracking
from uncounted.teaching import ponds
from uncounted.ui.recapture import inputs as recapture
from uncounted.ui.widgets.fields import LEVEL, Choice, Slider, draw_row, touch
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number

SEED = Number(
    "pond", "Pond number", default=1.0, help="The same number and size always give the same pond."
)
SIZE = Choice(
    "size",
    "Pond size",
    default="medium",
    options={
        name: f"{name.title()}: {low} to {high:,} fish" for name, (low, high) in ponds.SIZES.items()
    },
)
DESIGN = replace(
    recapture.DESIGN,
    label="How will you sample?",
    options={
        **recapture.DESIGN.options,
        "removal": "No tags: remove, pass by pass",
        "histories": "Numbered tags, several occasions",
    },
)
METHOD = replace(recapture.METHOD, help="For tagging only. The interval is the same for all.")
TAGGED = Number("t", "Fish to tag (t)", default=40.0, argument="tagged")
CAUGHT = Number("n", "Fish to catch (n)", default=40.0, argument="caught")
RECAPTURED = Number("k", "Tags to stop at (k)", default=8.0, argument="recaptured")
PASSES = Number("passes", "Passes", default=3.0)
CATCHABILITY = Number(
    "p", "Each pass catches (%)", default=40.0, argument="catchability", is_count=False
)
OCCASIONS = Number("occasions", "Occasions", default=6.0)
SHARE = Number("share", "Each catches (%)", default=20.0, argument="share", is_count=False)
GUESS = Number("guess", "Your guess", placeholder="How many fish?")


@dataclass(frozen=True)
class Flaw:
    """A broken assumption: its wording, and which ways of sampling it can spoil."""

    label: str
    slider: str
    effect: str
    tagging: bool = True
    removal: bool = False
    histories: bool = False


FLAWS = {
    "lost-tags": Flaw(
        "Tags fall off",
        "Share of tags lost",
        "Lost tags mean too few recaptures, so the estimate runs **too high**: losing half "
        "doubles it.",
    ),
    "trap-happy": Flaw(
        "Tagged fish like the net",
        "Untagged fish are harder to catch by",
        "Trap-happy fish are recaptured too often, so the estimate runs **too low**.",
        histories=True,
    ),
    "trap-shy": Flaw(
        "Tagged fish avoid the net",
        "Tagged fish are harder to catch by",
        "Trap-shy fish are recaptured too seldom, so the estimate runs **too high**.",
        histories=True,
    ),
    "unequal": Flaw(
        "Some fish are hard to catch",
        "Half the fish are harder to catch by",
        "You keep meeting the easy fish and hardly see the rest, so the estimate runs **too low**.",
        removal=True,
        histories=True,
    ),
    "arrivals": Flaw(
        "Fish are born or arrive",
        "The population grows by",
        "Newcomers dilute the tags, so the estimate is of the later, larger pond: **too high** "
        "for the starting number.",
    ),
    "deaths": Flaw(
        "Fish die or leave",
        "Share that die",
        "Tagged and untagged fish die alike, so the share with tags holds, and the estimate of "
        "the starting number is **not biased** by it.",
    ),
    "falling": Flaw(
        "Fish grow wary of each pass",
        "Catchability falls each pass by",
        "Removal takes every pass to catch the same share. Here catches fall faster than the fish "
        "do, so the pond seems nearly empty and the estimate runs **too low**. Real trout get "
        "25% to 40% harder to catch with each pass.",
        tagging=False,
        removal=True,
    ),
}
FLAW = Choice(
    "break",
    "Break an assumption",
    default="none",
    options={"none": "Nothing is broken"} | {name: flaw.label for name, flaw in FLAWS.items()},
)
STRENGTH = Slider("by", "How badly", default=30, most=90)

LINK = Link(
    "pond",
    always=(SEED,),
    data=(),
    settings=(
        SIZE,
        DESIGN,
        TAGGED,
        CAUGHT,
        RECAPTURED,
        PASSES,
        CATCHABILITY,
        OCCASIONS,
        SHARE,
        METHOD,
        LEVEL,
        FLAW,
        STRENGTH,
    ),
)


@dataclass(frozen=True)
class Setting:
    """How the pond is sampled, and which assumptions are broken."""

    plan: Tagging | Removing | Tracking
    flaws: Flaws

    @property
    def total(self) -> int:
        return self.plan.population


def draw() -> None:
    DESIGN.draw()
    draw_row(*_size_fields(st.session_state[DESIGN.key] or ""))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Another pond", icon=":material/casino:", type="tertiary", on_click=_pick_another_pond
        )
        LINK.draw_options(SEED, SIZE, METHOD, LEVEL)


def draw_flaw() -> None:
    """Offer the flaws that can spoil the chosen way of sampling."""
    chosen = st.session_state[FLAW.key]
    design = st.session_state[DESIGN.key]
    offered = {
        name: label
        for name, label in FLAW.options.items()
        if name in ("none", chosen) or _applies(name, design)
    }
    flaw_column, strength_column = st.columns(2, gap="medium")
    with flaw_column:
        replace(FLAW, options=offered).draw()
    _draw_strength_and_effect(st.session_state[FLAW.key], design, strength_column)


def _draw_strength_and_effect(name: str, design: str, column: DeltaGenerator) -> None:
    flaw = FLAWS.get(name)
    if flaw is None:
        return
    with column:
        replace(STRENGTH, label=flaw.slider).draw()
    if not _applies(name, design):
        st.markdown("That has no effect on this way of sampling.")
    elif name == "unequal" and design == "histories":
        st.markdown(f"{flaw.effect} With numbered tags, that can be allowed for.")
    else:
        st.markdown(flaw.effect)


def read() -> Setting:
    seed, size, design, method, level, flaw = LINK.required(SEED, SIZE, DESIGN, METHOD, LEVEL, FLAW)
    total = ponds.hidden_total(seed, size)
    sizes = LINK.required(*_size_fields(design))
    flaws = Flaws()
    if _applies(flaw, design):
        (strength,) = LINK.required(STRENGTH)
        flaws = Flaws(**{flaw.replace("-", "_"): strength / 100})

    if design == "histories":
        occasions, percent_caught = sizes
        checks.whole("occasions", occasions)
        _check_range("occasions", occasions, 3, 10)
        _check_range("share", percent_caught, 1, 90)
        return Setting(Tracking(total, int(occasions), percent_caught / 100, level), flaws)
    if design == "removal":
        passes, percent_caught = sizes
        checks.whole("passes", passes)
        _check_range("passes", passes, 2, 6)
        _check_range("catchability", percent_caught, 1, 100)
        return Setting(Removing(total, int(passes), percent_caught / 100, level), flaws)
    tagged, sample_size = sizes
    return Setting(ponds.tagging(total, design, tagged, sample_size, method, level), flaws)


def _check_range(field: str, value: float, least: int, most: int) -> None:
    if not least <= value <= most:
        raise InputError(field, value, f"it must be from {least} to {most}")


def _applies(flaw: str, design: str) -> bool:
    """Whether the flaw can spoil this design."""
    if flaw not in FLAWS:
        return False
    if design == "removal":
        return FLAWS[flaw].removal
    if design == "histories":
        return FLAWS[flaw].histories
    return FLAWS[flaw].tagging


def _size_fields(design: str) -> tuple[Number, Number]:
    """The two fields that say how much sampling this design does."""
    if design == "removal":
        return PASSES, CATCHABILITY
    if design == "histories":
        return OCCASIONS, SHARE
    if ponds.set_in_advance(design) == "recaptured":
        return TAGGED, RECAPTURED
    return TAGGED, CAUGHT


def _pick_another_pond() -> None:
    touch()
    st.session_state[SEED.key] = SEED.held(secrets.randbelow(10**6))
