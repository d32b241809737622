"""The inputs of the count-by-weight page."""

from dataclasses import dataclass, replace

import streamlit as st

from estimators import Estimate, InputError, priors, weight
from estimators.checks import Description
from uncounted.charts.priors import prior_and_posterior
from uncounted.kinds import weight as kind
from uncounted.kinds.call import Call
from uncounted.kinds.weight import KIND, Weighing
from uncounted.runtime.memo import shared
from uncounted.ui.weight import prior_inputs
from uncounted.ui.widgets import results
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import COUNTING, LEVEL, Choice, Choices, draw_row, touch
from uncounted.ui.widgets.grid import Column, Grid
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number
from uncounted.ui.widgets.posterior_panel import AT_LEAST
from uncounted.ui.widgets.survey_entry import SurveyEntry

BULK = Number.of(
    kind.BULK,
    label="Weight of the uncounted bulk",
    help="Everything that was weighed but not counted. Those counted are added to it.",
)
_WHOLE = replace(
    BULK,
    label="Weight of the whole batch",
    help="Weighed before the subsamples were taken from it, so they are not added again.",
)
WEIGHED = Choice.of(kind.WEIGHED)
SCALE_SD = Number.of(kind.SCALE_SD)
UNIT = Choice(
    "unit",
    "All weights are in",
    default="g",
    options={unit: unit for unit in ("g", "kg", "mg", "t", "lb", "oz")},
    help="A label only: changing it converts nothing.",
)
COUNTS = Column.of(kind.COUNTS, help="A row for each subsample: how many were in it. One is fine.")
WEIGHTS = Column.of(kind.WEIGHTS, help="Of the whole subsample, not of each animal.")
FAMILY = Choice(
    "family",
    "Single weights follow a",
    default="gamma",
    options={"gamma": "Gamma curve", "normal": "Normal curve"},
    help="Gamma leans towards a few heavy animals. Normal is symmetric. It rarely matters much.",
)
OVERLAY = Choices("show", "Add detail", options={"both": "Overlay Gamma and Normal"})

_SUBSAMPLES = Grid("subsamples", "subsample", KIND, (COUNTS, WEIGHTS))
_SINGLES = "212 188 240 171 203 265 194 222 158 209 231 180 247 199 176 218 205 190 254 167"

LINK = Link(
    "weight",
    data=(BULK, COUNTS, WEIGHTS),
    settings=(
        WEIGHED,
        UNIT,
        SCALE_SD,
        AT_LEAST,
        COUNTING,
        FAMILY,
        LEVEL,
        OVERLAY,
        *prior_inputs.FIELDS,
    ),
    in_sight=(WEIGHED,),
    item="row",
    examples=(
        Example(
            "Salmon smolts",
            "A tank that should hold 12,000, from Mäntyniemi and others (2016).",
            {
                "bulk": 451_360.0,
                "counts": ("108", "101", "115"),
                "weights": ("4200", "4300", "4500"),
                "scale_sd": 10.0,
                "at_least": 12_000.0,
                "what": "smolts",
            }
            | {"count_about": 13_160.0, "count_sd": 3520.0, "count_max": 20_000.0}
            | {"mean_about": 46.2, "mean_sd": 7.51}
            | {"cv_about": 24.13, "cv_sd": 10.0, "cv_min": 5.0, "cv_max": 60.0},
            settings_in_words="priors or scale error",
        ),
        Example(
            "Trout, one by one",
            "A made-up delivery of 500, with 20 fish weighed singly.",
            {
                "bulk": 103_400.0,
                "counts": ("1",) * 20,
                "weights": tuple(_SINGLES.split()),
                "scale_sd": 2.0,
                "at_least": 500.0,
                "what": "trout",
            },
            settings_in_words="scale error",
        ),
        Example(
            "Eggs",
            "A made-up 38 kg of carp eggs, and four small samples taken from it.",
            {
                "bulk": 38_000.0,
                "weighed": "all",
                "counts": ("512", "486", "530", "471"),
                "weights": ("0.72", "0.67", "0.75", "0.66"),
                "scale_sd": 0.005,
                "what": "eggs",
            },
            settings_in_words="scale error",
        ),
    ),
)


@dataclass(frozen=True)
class Entry(SurveyEntry[Weighing, Estimate]):
    """The readings, what was known beforehand, and how the user wants the answer reported."""

    priors: dict[str, priors.Prior | None]
    family: str
    unit: str
    kind = KIND

    @property
    def includes_subsamples(self) -> bool:
        return self.counts.includes_subsamples

    @property
    def counted(self) -> float:
        return sum(animals or 0 for animals, _ in self.counts.subsamples)

    def call_for(self, family: str) -> Call:
        """The call that gives the posterior, if single weights follow this family of curves."""
        return self.counts.posterior_call(self.settings).adding(family=family, **self.priors)

    def posterior_for(self, family: str) -> weight.WeightPosterior:
        try:
            posterior: weight.WeightPosterior = shared(self.call_for(family).run)
        except InputError as error:
            if error.field == BULK.key:
                raise InputError(f"“{_bulk().label}”", error.value, error.rule) from None
            for unknown in prior_inputs.ALL:
                if error.field == f"{unknown.key}_prior":
                    given = Description(unknown.in_words(LINK) or "left at its default")
                    raise InputError(f"the prior for “{unknown.name}”", given, error.rule) from None
            raise
        return posterior


def _bulk() -> Number:
    return _WHOLE if st.session_state[WEIGHED.key] == "all" else BULK


def draw() -> None:
    LINK.open()
    LINK.draw_toolbar(COUNTING, FAMILY, LEVEL)


def draw_readings() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        _bulk().draw()
        with st.container(width=110):
            replace(UNIT, label="Unit").draw()
    WEIGHED.draw_buttons(label_visibility="collapsed")
    _SUBSAMPLES.draw()


def draw_more() -> None:
    draw_row(SCALE_SD, AT_LEAST)
    given = [
        each.key
        for each in prior_inputs.ALL
        if any(st.session_state[field.key] for field in each.fields)
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            LINK.story
            or "Count and weigh a few fair netfuls. The table takes a paste from a spreadsheet.",
            width="content",
        )
        if given:
            st.button(
                "Clear the priors", type="tertiary", icon=":material/close:", on_click=_clear_priors
            )


def _clear_priors() -> None:
    touch()
    st.session_state.update({field.key: field.blank for field in prior_inputs.FIELDS})


def draw_priors() -> None:
    st.markdown(
        "Fill in what you knew before weighing, or nothing. **Give or take** is one standard "
        "deviation: two-to-one odds that the truth is that close. The **spread (cv)** is how "
        "much single animals differ in weight: their standard deviation, in percent of their "
        "mean."
    )
    for unknown, column in zip(prior_inputs.ALL, st.columns(3, gap="medium"), strict=True):
        with column:
            st.markdown(f"**{unknown.name}**")
            draw_row(*unknown.fields[:2])
            draw_row(*unknown.fields[2:])
            with LINK.showing_errors():
                _draw_curve(unknown, unknown.read(LINK))
            st.caption(f"If left blank: {unknown.default_in_words}.")


def _draw_curve(unknown: prior_inputs.PriorInput, prior: priors.Prior | None) -> None:
    prior = prior or (weight.DEFAULT_CV if unknown is prior_inputs.CV else None)
    if prior is not None and prior.quantile(0.5) < float("inf"):
        results.chart(
            prior_and_posterior(unknown.name, prior, {}, height=160),
            key=f"{unknown.key}_prior_curve",
            title=f"{unknown.name}: what was known before weighing",
        )


def read() -> Entry:
    _SUBSAMPLES.check()
    *_, unit, family, level = LINK.required(_bulk(), COUNTS, WEIGHTS, WEIGHED, UNIT, FAMILY, LEVEL)
    _, counting = LINK.values(SCALE_SD, COUNTING)
    weighing = Weighing.from_link(LINK.spelled)
    settings = KIND.settings_from(LINK.spelled, KIND.default_method, level)
    given_priors = {f"{unknown.key}_prior": unknown.read(LINK) for unknown in prior_inputs.ALL}
    return Entry(weighing, settings, counting, given_priors, family, unit)
