"""The page's settings, on their way into a workbook and on their way back."""

import streamlit as st

from uncounted.kinds.number_text import spell_number
from uncounted.reading.kept_workbook import EVERYTHING, KeptSettings
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Verdict
from uncounted.season import estimates
from uncounted.season.analysis import Season
from uncounted.ui.field_data.open_file import OpenFile
from uncounted.ui.field_data.source import (
    CHANGE,
    FALLING,
    LINK,
    METHOD,
    NAME,
    OPTIONS,
    POOL,
    SIZES,
    TOTAL,
    WHOLE,
    WITHIN,
)
from uncounted.ui.widgets.fields import LEVEL, touch

_TAKEN = "_kept_settings"


def of(season: Season, verdict: Verdict) -> KeptSettings:
    """Those that gave this season. One that was left on for another file is not among them."""
    sizes, whole, name = LINK.values(SIZES, WHOLE, NAME)
    settings = season.settings
    return KeptSettings(
        settings.method,
        settings.level,
        settings.design,
        settings.scale_sd,
        sizes=sizes if verdict.trial and verdict.trial.reading.columns("fish-length") else "",
        falling=settings.falling,
        pool=season.pooled_within is not None,
        within=tuple(season.pooled_within or ()),
        total=tuple(TOTAL.among([EVERYTHING, *season.labels.varying])) if season.totals else (),
        change=CHANGE.among(season.labels.all_names)[0] if season.changes else "",
        whole=whole if season.wholes else "",
        name=name,
    )


def take(file: OpenFile, trial: Trial | None) -> str:
    """Set the page's inputs from a workbook, once, so that later edits stand. Gives what to say."""
    state = st.session_state
    kept = file.kept_settings()
    if kept is None:
        state.pop(_TAKEN, None)
        return ""
    name, settings = kept
    if state.get(_TAKEN) != kept:
        state[_TAKEN] = kept
        state.update(_inputs(settings, trial))
        # The address follows the inputs only from the top of the page.
        touch()
        st.rerun()
    return f"Settings were taken from “{name}”."


def _inputs(settings: KeptSettings, trial: Trial | None) -> dict[str, object]:
    is_default = trial and settings.method == estimates.default_method(trial)
    spelled = {"design": settings.design, "scale_sd": spell_number(settings.scale_sd)}
    return {field.key: field.read(spelled[field.key]) for field in OPTIONS.values()} | {
        METHOD.key: None if is_default else settings.method,
        LEVEL.key: settings.level,
        SIZES.key: settings.sizes[: SIZES.longest],
        FALLING.key: settings.falling,
        POOL.key: settings.pool,
        WITHIN.key: settings.within if settings.pool else None,
        TOTAL.key: settings.total or None,
        CHANGE.key: (settings.change,) if settings.change else None,
        WHOLE.key: settings.whole[: WHOLE.longest],
        NAME.key: settings.name[: NAME.longest],
    }
