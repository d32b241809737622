"""The inputs of the removal page."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import streamlit as st

from estimators import Density, Estimate, Posterior, priors, removal
from estimators.formatting import number
from uncounted.export.csv_rows import density_row, estimate_row
from uncounted.kinds import removal as kind
from uncounted.kinds.call import Call
from uncounted.kinds.kind import Numbers, Settings
from uncounted.kinds.removal import KIND, Passes
from uncounted.runtime import memo
from uncounted.runtime.memo import shared
from uncounted.ui.widgets import posterior_panel
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import (
    COUNTING,
    LEVEL,
    Choice,
    Choices,
    Field,
    draw_row,
    method_of,
    touch,
)
from uncounted.ui.widgets.input_errors import BlankError
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number, NumberList
from uncounted.ui.widgets.survey_entry import SurveyEntry

_TABLE = KIND, (kind.CATCHES, kind.EFFORTS)
CATCHES = NumberList.of(kind.CATCHES, table=_TABLE)
EFFORTS = NumberList.of(kind.EFFORTS, table=_TABLE)
TAGGED = Number.of(kind.TAGGED)
RECAPTURED = NumberList.of(kind.RECAPTURED)
MEASURE = Choice.of(kind.MEASURE)
SIZE = Number("size", "Site size, for density", placeholder="optional", is_count=False)
UNIT = Choice(
    "unit",
    "Size is in",
    default="m2",
    options={"m2": "m²", "ha": "hectares", "m": "m of stream", "km": "km of stream"},
)
METHOD = method_of(KIND, "For counts, the interval is the same for all of them.")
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

_TAG_FIELDS = TAGGED, RECAPTURED


@dataclass(frozen=True)
class _TagsSwitch(Field):
    """Brings out the boxes for tags. No link holds it: it is on whenever they hold anything."""

    def draw(self) -> None:
        st.toggle(self.label, wrap=True, **self._widget_arguments(on_change=self._empty_if_off))

    def _empty_if_off(self) -> None:
        touch()
        if not st.session_state[self.key]:
            st.session_state.update({field.key: field.initial for field in _TAG_FIELDS})


_HAS_TAGS = _TagsSwitch("_has_tags", "Some were tagged before the first pass")

_Result = TypeVar("_Result")

_CALIBRATED_METHOD = (
    "removal with a catchability that may fall from pass to pass, measured by the tagged animals, "
    "with a Bayesian interval"
)
_FALLING_SOURCE = "Mäntyniemi, Romakkaniemi and Arjas (2005)"
_MOST_CATCHES_LISTED = 8
_AKAMINES_EFFORTS = "7 5 10 8 4"
_SIMULATED = "Akamine's (1990) made-up fishery, where the truth is 10,000"

LINK = Link(
    "removal",
    data=(CATCHES, EFFORTS),
    settings=(
        *_TAG_FIELDS,
        SIZE,
        UNIT,
        COUNTING,
        MEASURE,
        METHOD,
        LEVEL,
        VIEW,
        LAYERS,
        *posterior_panel.FIELDS,
    ),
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
            settings_in_words="120 m of stream",
        ),
        Example(
            "Truth known",
            "Mahon (1980) fished a stream for darters, and these were the first three passes. A "
            "full count afterwards found **1,151**.",
            {"catches": "180 115 94", "what": "darters"},
        ),
        Example(
            "No depletion",
            "Made-up catches that rise instead of falling.",
            {"catches": "10 12 15", "what": "crayfish"},
        ),
        Example(
            "Akamine 1",
            f"{_SIMULATED}, with catches just as expected.",
            {"catches": "700 465 884 636 293", "efforts": _AKAMINES_EFFORTS, "what": "fish"},
        ),
        Example(
            "Akamine 2",
            f"{_SIMULATED}, with catches a little off.",
            {"catches": "718 477 856 636 291", "efforts": _AKAMINES_EFFORTS, "what": "fish"},
        ),
        Example(
            "Akamine 3",
            f"{_SIMULATED}, with catches further off.",
            {"catches": "736 488 827 636 290", "efforts": _AKAMINES_EFFORTS, "what": "fish"},
        ),
    ),
)


@dataclass(frozen=True)
class Entry(SurveyEntry[Passes, removal.RemovalEstimate]):
    """Every figure comes from the one `fit`, so that its peak and limits are solved only once."""

    fit: removal.Fit
    density: Density | None = None
    kind = KIND

    @cached_property
    def chosen(self) -> Estimate:  # type: ignore[override]
        """The headline: with tags the calibrated answer, and otherwise the user's method's."""
        return self.falling if self.counts.has_tags else self.estimate(self.method)

    @cached_property
    def best(self) -> removal.RemovalEstimate:
        return self.estimate(KIND.default_method)

    @cached_property
    def falling(self) -> removal.FallingEstimate:
        """The answer that allows for animals that get harder to catch. It needs counts."""
        estimate: removal.FallingEstimate = shared(self.counts.falling_call(self.settings).run)
        return estimate

    @cached_property
    def outlook(self) -> removal.Outlook:
        return shared(removal.outlook, **self.counts.series, **self.counts.tags, level=self.level)

    @property
    def tags_fit(self) -> removal.Fit | None:
        """The recaptures as a series of their own."""
        if not self.counts.has_tags:
            return None
        return Passes(self.counts.recaptured or (), self.counts.efforts).check()

    @property
    def method_in_words(self) -> str:
        return _CALIBRATED_METHOD if self.counts.has_tags else super().method_in_words

    @property
    def source(self) -> str:
        if self.fit.weighed:
            return KIND.source
        return f"{KIND.source}, and for a falling catchability {_FALLING_SOURCE}"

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
        return self._shared(self.fit.estimate, method, self.level)

    def region(self, kind: str, *, joint: bool = False) -> removal.Region:
        return self._shared(self.fit.region, kind=kind, level=self.level, joint=joint)

    def posterior(self, prior: priors.Prior | None) -> Posterior:
        return self._shared(self.fit.posterior, prior)

    def calls(self) -> dict[str, Call]:
        if self.fit.weighed:
            return super().calls()
        region = Call(removal.region, self.counts.series).adding(
            kind="likelihood", level=self.level
        )
        if self.counts.has_tags:
            other = {"steady": self.counts.steady_call(self.settings)}
        else:
            other = {"falling": self.counts.falling_call(self.settings)}
        return super().calls() | {"region": region} | other

    def method_rows(self) -> list[dict[str, object]]:
        rows = []
        estimates: list[removal.RemovalEstimate | removal.FallingEstimate]
        estimates = [self.estimate(method) for method in self.methods]
        if not self.fit.weighed:
            estimates.append(self.falling)
        for estimate in estimates:
            row = estimate_row(estimate) | {"catchability": estimate.catchability}
            if self.density and estimate.method == self.chosen.method:
                row |= density_row(self.density)
            rows.append(row)
        return rows

    def _shared(
        self, solve: Callable[..., _Result], *arguments: object, **named: object
    ) -> _Result:
        """Call a method of `fit`, or reuse what it gave another visitor with the same catches."""
        key = self.counts, self.fit.weighed, solve.__name__, arguments, named
        return memo.under(key, lambda: solve(*arguments, **named))


def draw() -> None:
    LINK.open()
    state = st.session_state
    tags_are_given = any(field.key in LINK.spelled for field in _TAG_FIELDS)
    state[_HAS_TAGS.key] = tags_are_given or state.get(_HAS_TAGS.key, False)
    toolbar = LINK.draw_toolbar(_HAS_TAGS, COUNTING, MEASURE, METHOD, LEVEL)
    with toolbar, st.popover("Density", icon=":material/straighten:", type="tertiary"):
        draw_row(SIZE, UNIT)
    draw_row(CATCHES, EFFORTS, wrap=False)
    if state[_HAS_TAGS.key]:
        draw_row(RECAPTURED, TAGGED, wrap=False)


def read() -> Entry:
    *_, method, level = LINK.required(CATCHES, MEASURE, METHOD, LEVEL)
    *_, counting = LINK.values(EFFORTS, *_TAG_FIELDS, COUNTING)
    passes = Passes.from_link(LINK.spelled)
    if not passes.catches:
        raise BlankError(CATCHES.label)
    if passes.has_tags:
        LINK.required(*_TAG_FIELDS)
    if passes.weighed and not passes.are_weights(method):
        method = passes.required_method
    fit = shared(removal.fit, **passes.series, weighed=passes.are_weights(method))
    return Entry(passes, Settings(method, level), counting, fit)


def as_read(catches: Numbers) -> str:
    """How the catches were read, since commas can be read in two ways."""
    listed = "; ".join(number(catch or 0, 6) for catch in catches[:_MOST_CATCHES_LISTED])
    if len(catches) > _MOST_CATCHES_LISTED:
        listed += " …"
    passes = "pass" if len(catches) == 1 else "passes"
    return f"Read as {len(catches):,} {passes}: {listed}"
