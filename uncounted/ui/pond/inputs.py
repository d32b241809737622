"""The settings of the pond, which its link carries."""

import secrets
from dataclasses import dataclass, replace

import streamlit as st

from estimators import InputError, checks
from estimators.pond import Flaws, Removing, Tagging, Tracking
from uncounted.teaching import ponds
from uncounted.ui.recapture import inputs as recapture
from uncounted.ui.widgets.fields import LEVEL, Choice, Number, Slider, draw_row, touch
from uncounted.ui.widgets.link import Link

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
TAGGED = Number("t", "Fish to tag (t)", default=40.0, argument="tagged", step=5)
CAUGHT = Number("n", "Fish to catch (n)", default=40.0, argument="caught", step=5)
RECAPTURED = Number("k", "Tags to stop at (k)", default=8.0, argument="recaptured")
PASSES = Number("passes", "Passes", default=3.0)
CATCHABILITY = Number("p", "Each pass catches (%)", default=40.0, argument="catchability", step=5)
OCCASIONS = Number("occasions", "Occasions", default=6.0)
SHARE = Number("share", "Each catches (%)", default=20.0, argument="share", step=5)
GUESS = Number("guess", "Your guess", placeholder="How many fish?")


@dataclass(frozen=True)
class Flaw:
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
        "Catches fall faster than the fish do, so the pond seems nearly empty and the estimate "
        "runs **too low**.",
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
    plan: Tagging | Removing | Tracking
    flaws: Flaws

    @property
    def total(self) -> int:
        return self.plan.population


def draw() -> None:
    DESIGN.draw()
    draw_row(*_sizes(st.session_state[DESIGN.key] or ""))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Another pond", icon=":material/casino:", type="tertiary", on_click=_another)
        LINK.draw_options(SEED, SIZE, METHOD, LEVEL)


def draw_flaw() -> None:
    """Offer the flaws that can spoil the chosen way of sampling."""
    state = st.session_state
    offered = {
        name: label
        for name, label in FLAW.options.items()
        if name in ("none", state[FLAW.key]) or _applies(name, state[DESIGN.key])
    }
    which, how = st.columns(2, gap="medium")
    with which:
        replace(FLAW, options=offered).draw()
    flaw = FLAWS.get(state[FLAW.key])
    if flaw is None:
        return
    with how:
        replace(STRENGTH, label=flaw.slider).draw()
    allowed_for = (state[FLAW.key], state[DESIGN.key]) == ("unequal", "histories")
    st.markdown(
        flaw.effect + " With numbered tags, that can be allowed for." * allowed_for
        if _applies(state[FLAW.key], state[DESIGN.key])
        else "That has no effect on this way of sampling."
    )


def read() -> Setting:
    seed, size, design, method, level, flaw = LINK.required(SEED, SIZE, DESIGN, METHOD, LEVEL, FLAW)
    total, (first, second) = ponds.hidden_total(seed, size), LINK.required(*_sizes(design))
    flaws = Flaws()
    if _applies(flaw, design):
        flaws = Flaws(**{flaw.replace("-", "_"): LINK.required(STRENGTH)[0] / 100})
    if design == "histories":
        if not 3 <= checks.whole("occasions", first) <= 10:
            raise InputError("occasions", first, "it must be from 3 to 10")
        if not 1 <= second <= 90:
            raise InputError("share", second, "it must be from 1 to 90")
        return Setting(Tracking(total, int(first), second / 100, level), flaws)
    if design != "removal":
        return Setting(ponds.tagging(total, design, first, second, method, level), flaws)
    if not 2 <= checks.whole("passes", first) <= 6:
        raise InputError("passes", first, "it must be from 2 to 6")
    if not 1 <= second <= 100:
        raise InputError("catchability", second, "it must be from 1 to 100")
    return Setting(Removing(total, int(first), second / 100, level), flaws)


def _applies(flaw: str, design: str) -> bool:
    way = design if design in ("removal", "histories") else "tagging"
    return flaw in FLAWS and bool(getattr(FLAWS[flaw], way))


def _sizes(design: str) -> tuple[Number, Number]:
    if design == "removal":
        return PASSES, CATCHABILITY
    if design == "histories":
        return OCCASIONS, SHARE
    return TAGGED, RECAPTURED if ponds.set_in_advance(design) == "recaptured" else CAUGHT


def _another() -> None:
    touch()
    st.session_state[SEED.key] = float(secrets.randbelow(10**6))
