"""The season as a whole: sharing between surveys, totals, and changes."""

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
from uncounted.ui.field_data import listing
from uncounted.ui.field_data.source import CHANGE, LINK, POOL, TOTAL, WITHIN
from uncounted.ui.field_data.work import Work, progress
from uncounted.ui.widgets import results
from uncounted.ui.widgets.text import literal

_EVERYTHING = "*"
_SITES_A_PAGE = 8


def pooled(work: Work, season: Season) -> Season:
    labels, given = season.labels, work.given("alone")
    sharing, within = (
        season.results[0].kind.pooling,
        WITHIN.among(labels.names, labels.animal_groups),
    )
    offer = work.once("offer", (given, within), lambda: pools.suggestion(season.results, within))
    wanted = bool(sharing and st.session_state[POOL.key])
    if sharing and (offer or wanted):
        with st.container(gap="xxsmall"):
            replace(
                POOL,
                label=literal("Alone, " * (wanted and bool(offer)) + offer)
                or f"Share {sharing.shared}",
            ).draw()
            if wanted and labels.names:
                with st.popover("Among which?", type="tertiary"):
                    WITHIN.draw_among({name: name for name in labels.names}, labels.animal_groups)
    LINK.values(POOL)

    def pool() -> Season:
        with progress() as report:
            return season.pooled(within, report) if wanted else season

    return work.once("pooled", (given, wanted and within, wanted), pool)


def _could_pool(work: Work) -> bool:
    return bool(work.result("offer") and not st.session_state[POOL.key])


def draw_pooling(found: Sequence[Result]) -> None:
    both = [
        (each.name, each.alone, each.estimate) for each in found if each.alone and each.estimate
    ]
    chances = [(n, e, chance) for n, _, e in both if (chance := getattr(e, "pass_chance", None))]
    left, right = st.columns(2, gap="medium") if chances else (st.container(), st.empty())
    with left:
        st.subheader("What did sharing change?", anchor=False)
        results.chart(sites.alone_and_pooled(both), key="sites")
        st.caption(
            "A triangle marks an interval that runs off the chart. A survey's link opens it alone."
        )
    if chances:
        with right:
            st.subheader("How catchable was each?", anchor=False)
            results.chart(sites.catchabilities(chances), key="catchabilities")
            st.caption("A large site speaks for itself. A small one leans on the others.")
    listing.say_sampled(sites.MOST_PAIRED, len(both))


def added_up(work: Work, season: Season) -> Season:
    if len(season.results) < 2:
        return season
    options = {_EVERYTHING: "Everything"} | {name: f"By {name}" for name in season.labels.varying}
    TOTAL.draw_among(options)
    if not (chosen := TOTAL.among(list(options))):
        return season
    by = [name for name in season.labels.names if name in chosen]

    def add() -> Season:
        found = season.added_up(by)
        if by and _EVERYTHING in chosen:
            return replace(found, totals=[*found.totals, *season.added_up([]).totals])
        return found

    with st.spinner("Adding up"):
        found = work.once("totals", (work.given("pooled"), chosen), add)
    listing.results(found.totals, season.settings.level, "Total")
    if _could_pool(work) and any(math.isinf(e.estimate.high) for e in found.totals if e.estimate):
        st.info("The switch above the table may give these an upper limit.", icon=":material/info:")
    st.caption("A total is of what was surveyed, not of the whole river, wood or stock.")
    return found


def compared(work: Work, season: Season) -> Season:
    offered = work.once(
        "times",
        work.given("alone"),
        lambda: changes.comparable_times(season.results, season.labels),
    )
    if not offered:
        return season
    CHANGE.draw_among({name: name for name in offered}, several=False)
    if chosen := CHANGE.among(offered)[:1]:
        with st.container(), LINK.showing_errors():
            given = work.given("pooled"), chosen
            with st.spinner("Comparing"):
                found = work.once("changes", given, lambda: season.compared(*chosen))
            for line in found.summed_changes:
                st.markdown(f"**{literal(line)}**")
            _draw_changes(found.changes, season.settings.level)
            return replace(found, totals=season.totals)
    return season


def _draw_changes(found: Sequence[changes.SiteChange], level: float) -> None:
    st.markdown(changes.tally(found, level))
    table, charts = st.container(key="results_changes"), st.grid(4, min_column_width=150)
    shown = listing.a_page(found, "changes", _SITES_A_PAGE)
    rows = [
        {"Site": literal(each.name[:80])} | words | {"When": literal(words["When"])}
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
                results.chart(drawing, key=f"change_{number}")
    noted = [(each.name, text) for each in shown for text in text_cells.change_notes(each)]
    listing.explain("Notes on the changes", noted)
