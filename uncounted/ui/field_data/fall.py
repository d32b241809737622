"""Animals that get harder to catch: the switch that allows for it, and the totals' line."""

from dataclasses import replace

import streamlit as st

from uncounted.export import fall_lines
from uncounted.kinds.kind import Settings
from uncounted.reading.trial import Trial
from uncounted.season import estimates
from uncounted.season.analysis import Season
from uncounted.ui.field_data.source import FALLING, LINK
from uncounted.ui.widgets.markdown import literal


def as_switched(trial: Trial, settings: Settings) -> Settings:
    """A switch that was left on for another file does nothing to one that cannot take it."""
    (wanted,) = LINK.values(FALLING)
    return replace(settings, falling=wanted and not estimates.obstacle_to_fall(trial, settings))


def draw_switch(trial: Trial, season: Season) -> None:
    """Draw it wherever it would change a figure."""
    fall = season.results[0].kind.fall
    is_classical = any(result.estimate and not result.allows_for_fall for result in season.results)
    could_change = is_classical and not estimates.obstacle_to_fall(trial, season.settings)
    if fall and (could_change or season.settings.falling):
        replace(FALLING, label=fall.switch).draw()


def draw_line_of_totals(season: Season) -> None:
    if line := fall_lines.of_totals(season):
        st.markdown(literal(line))
