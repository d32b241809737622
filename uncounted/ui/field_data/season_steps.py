"""The steps after estimating each survey: pooling, adding up and comparing.

Each draws its controls and its results, and gives the season with that step done if it is wanted.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from uncounted.charts import sites
from uncounted.charts.change import over_time
from uncounted.export import text_cells
from uncounted.season import changes, pools
from uncounted.season.analysis import Season
from uncounted.season.estimates import Result
from uncounted.ui.field_data import fall, result_tables
from uncounted.ui.field_data.open_file import OpenFile, progress
from uncounted.ui.field_data.source import CHANGE, LINK, POOL, TOTAL, WITHIN
from uncounted.ui.widgets import results
from uncounted.ui.widgets.markdown import literal

_EVERYTHING = "*"
_SITES_A_PAGE = 8


def pooled(file: OpenFile, season: Season) -> Season:
    labels = season.labels
    pooling = season.results[0].kind.pooling
    estimated_with = file.inputs_of("alone")
    within = WITHIN.among(labels.all_names, labels.animal_groups)
    offer = file.remembered(
        "offer", (estimated_with, within), lambda: pools.suggestion(season.results, within)
    )
    is_possible = file.remembered(
        "possible", estimated_with, lambda: bool(pooling and pools.possible(season.results, ()))
    )
    wanted = bool(pooling and st.session_state[POOL.key])
    if pooling and (is_possible or wanted):
        with st.container(gap="xxsmall", width="content"):
            replace(POOL, label=pooling.switch, help=pooling.explanation).draw()
            if wanted and labels.names:
                with st.popover("Among which?", type="tertiary"):
                    WITHIN.draw_among(
                        {name: name for name in labels.all_names}, labels.animal_groups
                    )
            elif offer and not wanted:
                st.caption(_why_pool(season))
    LINK.values(POOL)

    def pool() -> Season:
        with progress() as report:
            return season.pooled(within, report) if wanted else season

    return file.remembered("pooled", (estimated_with, within if wanted else None), pool)


def _why_pool(season: Season) -> str:
    if len({result.allows_for_fall for result in season.results if result.estimate}) > 1:
        return "Then the tags serve the sites that had none."
    return f"Alone, {pools.shortcoming(season.results, 'surveys')}"


def could_pool(file: OpenFile) -> bool:
    return bool(file.result("offer") and not st.session_state[POOL.key])


def draw_pooling(surveys: Sequence[Result]) -> None:
    """Chart each survey alone and pooled, and its catchability if it has one."""
    both = [
        (each.name, each.alone, each.estimate) for each in surveys if each.alone and each.estimate
    ]
    chances = [
        (name, estimate, chance)
        for name, _, estimate in both
        if (chance := getattr(estimate, "pass_chance", None))
    ]
    left, right = st.columns(2, gap="medium") if chances else (st.container(), st.empty())
    with left:
        st.subheader("What did pooling change?", anchor=False)
        results.chart(
            sites.alone_and_pooled(both),
            key="sites",
            title="Each survey's estimate, alone and pooled",
        )
        st.caption(
            "A triangle marks an interval that runs off the chart. A survey's link opens it alone."
        )
    if chances:
        with right:
            st.subheader("How catchable was each?", anchor=False)
            results.chart(
                sites.catchabilities(chances),
                key="catchabilities",
                title="The share that one pass catches at each site",
            )
            st.caption("A large site speaks for itself. A small one leans on the others.")
    result_tables.caption_if_sampled(sites.MOST_PAIRED, len(both))


def added_up(file: OpenFile, season: Season) -> Season:
    if len(season.results) < 2:
        return season
    options = {_EVERYTHING: "Everything"} | {name: f"By {name}" for name in season.labels.varying}
    TOTAL.draw_among(options)
    if not (chosen := TOTAL.among(list(options))):
        return season
    by = [name for name in season.labels.all_names if name in chosen]

    def add() -> Season:
        updated = season.added_up(by)
        if by and _EVERYTHING in chosen:
            return replace(updated, totals=[*updated.totals, *season.added_up([]).totals])
        return updated

    with st.spinner("Adding up"):
        updated = file.remembered("totals", (file.inputs_of("pooled"), chosen), add)
    result_tables.draw(updated.totals, season.settings.level, "Total")
    fall.draw_line_of_totals(updated)
    if could_pool(file) and any(
        math.isinf(total.estimate.high) for total in updated.totals if total.estimate
    ):
        st.info(
            "The first switch under the answer may give these an upper limit.",
            icon=":material/info:",
        )
    st.caption("These totals and densities are of what was surveyed, not of a whole river or wood.")
    return updated


def compared(file: OpenFile, season: Season) -> Season:
    offered = file.remembered(
        "times",
        file.inputs_of("alone"),
        lambda: changes.comparable_times(season.results, season.labels),
    )
    if not offered:
        return season
    CHANGE.draw_among({name: name for name in offered}, several=False)
    if chosen := CHANGE.among(offered)[:1]:
        with st.container(), LINK.showing_errors():
            given = file.inputs_of("pooled"), chosen
            with st.spinner("Comparing"):
                updated = file.remembered("changes", given, lambda: season.compared(*chosen))
            for line in updated.summed_changes:
                st.markdown(f"**{literal(line)}**")
            _draw_changes(updated.changes, season.settings.level)
            return replace(updated, totals=season.totals)
    return season


def _draw_changes(all_sites: Sequence[changes.SiteChange], level: float) -> None:
    st.markdown(changes.tally(all_sites, level))
    table = st.container(key="results_changes")
    charts = st.grid(4, min_column_width=150)
    shown = result_tables.current_page(all_sites, "changes", _SITES_A_PAGE)
    rows = [
        {"Site": result_tables.short_name(each.name)} | words | {"When": literal(words["When"])}
        for each, words in zip(shown, text_cells.changes(shown), strict=True)
    ]
    with table:
        results.table(rows, alt="How each site changed")
    for number, each in enumerate(shown):
        if not each.problem:
            with charts.container(gap="xxsmall"):
                st.markdown(f"**{literal(each.name[:40])}**")
                drawing = over_time(
                    each.positions, each.times, each.estimates, each.trend, small=True
                )
                results.chart(drawing, key=f"change_{number}", title=f"Over time: {each.name}")
    noted = [(each.name, text) for each in shown for text in text_cells.change_notes(each)]
    result_tables.notes_expander("Notes on the changes", noted)
