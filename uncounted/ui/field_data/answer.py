"""Every survey's result: the card, the settings, the chart and the downloads."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from uncounted.charts import sites
from uncounted.export import fall_lines, report, reports, workbook
from uncounted.kinds import input_words
from uncounted.kinds.kind import Settings
from uncounted.kinds.number_text import read_list, spell_number
from uncounted.reading import explanation
from uncounted.reading.trial import Trial
from uncounted.season import estimates
from uncounted.season.analysis import Season, split_by_size
from uncounted.ui.field_data import fall, headline, kept_settings, result_tables, season_steps
from uncounted.ui.field_data.open_file import OpenFile, progress
from uncounted.ui.field_data.source import LINK, METHOD, NAME, OPTIONS, SIZES, WHOLE
from uncounted.ui.widgets import results, settings_in_use
from uncounted.ui.widgets.fields import LEVEL, Field
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.number_fields import Number

# In pixels.
_WHOLE_WIDTH = 240


def show(file: OpenFile, trial: Trial, below: DeltaGenerator) -> None:
    """Draw everything that follows from a reading. The single surveys go into `below`."""
    answer, switches, controls, charts = (st.container() for _ in range(4))
    choices, files = controls.columns([3, 2], vertical_alignment="bottom")
    with choices, st.container(horizontal=True, vertical_alignment="bottom"):
        whole = _whole(trial)
        settings, sizes = _settings(trial)
    with answer:
        season = file.remembered(
            "alone",
            (file.encoding, file.choices, settings, sizes),
            lambda: _estimate_each(split_by_size(trial, sizes), settings),
        )
    with switches, st.container(horizontal=True, gap="small"):
        season = season_steps.pooled(file, season)
        fall.draw_switch(trial, season)
    with answer:
        summarised, error = headline.summarised(file, season, whole)
        headline.draw_card(file, summarised, _settings_in_use(trial, settings, sizes), error)
    with charts:
        headline.draw_charts(summarised)
    with below:
        _draw_surveys(summarised)
        season = season_steps.compared(file, season_steps.added_up(file, season))
    with files, st.container(horizontal=True):
        _downloads(file, replace(season, summaries=summarised.summaries))


def _draw_surveys(season: Season) -> None:
    estimated = [(each.name, each.estimate) for each in season.results if each.estimate]
    if any(each.is_pooled for each in season.results):
        season_steps.draw_pooling(season.results)
    elif len(estimated) > 1:
        st.subheader("All surveys, with their intervals", anchor=False)
        results.chart(
            sites.intervals(estimated), key="sites", title="Each survey's estimate and interval"
        )
        result_tables.caption_if_sampled(sites.MOST_DRAWN, len(estimated))
    result_tables.draw(season.results, season.settings.level, "Survey")
    has_links = any(result.link for result in season.results)
    hint = "Open any survey by its name, to see its charts and notes in full." if has_links else ""
    line = fall_lines.of_surveys(season) if headline.has_line_on_falling(season) else ""
    if caption := f"{literal(line)} {hint}".strip():
        st.caption(caption)


def _whole(trial: Trial) -> str:
    """Draw the box for the whole's size, if the file has sites to scale up. Gives its text."""
    sized = [survey for survey in trial.surveys() if survey.extents]
    if len(sized) < 2:
        return ""
    placeholder = "such as 60 km" if "length" in sized[0].extents else "such as 12 ha"
    if any(survey.whole for survey in sized):
        placeholder = "as in the file"
    with st.container(width=_WHOLE_WIDTH):
        replace(WHOLE, placeholder=placeholder).draw()
    whole: str = LINK.values(WHOLE)[0]
    return whole


def _settings(trial: Trial) -> tuple[Settings, list[float]]:
    """Draw the settings that suit this file. Gives them, and the lengths that split its fish."""
    kind = trial.reading.layout.kind
    methods = list(estimates.methods(trial))
    options = [OPTIONS[option] for option in kind.options]
    # A number is a measurement that only the user has, so it stays in sight.
    in_sight = [field for field in options if isinstance(field, Number)]
    for field in in_sight:
        field.draw()
    folded: list[Field] = [_method_field(methods)] if len(methods) > 1 else []
    length_columns = trial.reading.columns("fish-length")
    if length_columns:
        unit = length_columns[0].heading.unit
        replace(SIZES, label=f"{SIZES.label} ({literal(unit)})" if unit else SIZES.label).draw()
    LINK.draw_options(*folded, LEVEL, NAME, *(field for field in options if field not in in_sight))

    (level,) = LINK.required(LEVEL)
    method, sizes, *_ = LINK.values(METHOD, SIZES, *OPTIONS.values())
    settings = kind.settings_from(LINK.spelled, method if method in methods else methods[0], level)
    settings = fall.as_switched(trial, settings)
    return settings, read_list(SIZES.key, sizes) if length_columns else []


def _method_field(methods: Sequence[str]) -> Field:
    if st.session_state[METHOD.key] not in (None, *methods):
        st.session_state[METHOD.key] = None
    labels = {name: METHOD.options[name] for name in methods}
    return replace(METHOD, options=labels, placeholder=labels[methods[0]], help=None)


def _estimate_each(trial: Trial, settings: Settings) -> Season:
    with progress() as show_progress:
        return Season.alone(trial, settings, show_progress)


def _settings_in_use(trial: Trial, settings: Settings, sizes: Sequence[float]) -> list[str]:
    phrases = input_words.not_at_default(trial.reading.layout.kind.options, LINK.spelled)
    default_method, *_ = estimates.methods(trial)
    if settings.method != default_method:
        phrases.append(settings_in_use.of_method(METHOD.options[settings.method]))
    if sizes:
        lengths = ", ".join(map(spell_number, sorted(set(sizes))))
        phrases.append(f"size classes split at {lengths}")
    return phrases + settings_in_use.of_level(settings.level)


def _downloads(file: OpenFile, season: Season) -> None:
    verdict = file.verdict()
    about = [f"From {file.source.name}.", *explanation.about(verdict)]
    kept = kept_settings.of(season, verdict)
    (name,) = LINK.values(NAME)
    files = {
        "Report": ("html", "text/html", lambda: report.to_html(season, about, name)),
        "Excel": (
            "xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            lambda: workbook.to_xlsx(season, about, verdict, kept),
        ),
        "CSV": ("csv", "text/csv", lambda: reports.to_csv(season)),
    }
    for label, (ending, mime, make) in files.items():
        st.download_button(
            label,
            make,
            file_name=f"estimates.{ending}",
            mime=mime,
            on_click="ignore",
            icon=":material/download:",
        )
