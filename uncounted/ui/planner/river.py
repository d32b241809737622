"""A plan for a whole river: its sentence, its sites, what else was weighed, and its field sheet."""

import secrets
from functools import partial
from urllib.parse import urlencode

import streamlit as st

from estimators import planning
from estimators.formatting import count, number
from uncounted.charts.planning import sites_along_river
from uncounted.export import field_sheet
from uncounted.runtime.memo import shared
from uncounted.ui.planner import inputs, pins, river_inputs
from uncounted.ui.planner import river_wording as words
from uncounted.ui.planner.inputs import LINK
from uncounted.ui.planner.pin_list import RiverPin
from uncounted.ui.planner.river_fields import AIM, START
from uncounted.ui.planner.river_inputs import METRES_IN_KM, Setting
from uncounted.ui.planner.wording import approximate_cost, odds
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import touch

# A new start is a number below this, which is short enough to write down.
_STARTS = 10_000


def show() -> None:
    (aim,) = LINK.required(AIM)
    setting = river_inputs.setting()
    plan = _solve(aim, setting)
    _card(plan, setting, aim)
    # A mistyped start costs only the sites.
    with LINK.showing_errors():
        _sites(plan, setting, aim)

    st.subheader("What to expect", anchor=False)
    pin = RiverPin(plan.sites, plan.passes, plan.tagged_sites)
    pins.button(pin)
    pinned = pins.judged(
        RiverPin, lambda each: words.facts(shared(_review, setting, each), setting)
    )
    pins.table(pin, words.facts(plan, setting), pinned, "it does not fit this river")
    if plan.alternatives:
        _alternatives(plan, aim)
    st.subheader("What this supposes", anchor=False)
    st.markdown(_bullets(words.assumed(setting, aim)))
    st.caption("Change any of these above, or under Options.")
    st.subheader("Afterwards", anchor=False)
    st.markdown(_bullets(words.afterwards(plan, aim)))
    st.markdown(f"[Open Spreadsheets with these settings](field_data?{_for_field_data(plan, aim)})")


def _solve(aim: str, setting: Setting) -> planning.RiverPlan:
    river, costs, level = setting.river, setting.costs, setting.level
    ratio = 1 - setting.decline
    if aim == "decline":
        wanted = inputs.share(inputs.NOTICE)
        return shared(
            planning.river_for_decline, river, ratio, chance=wanted, costs=costs, level=level
        )
    if aim == "precision":
        question, goal = planning.river_for_precision, inputs.share(inputs.WITHIN)
        return shared(
            question, river, goal, costs=costs, tags=setting.tags, ratio=ratio, level=level
        )
    budget = river_inputs.budget(costs)
    return shared(
        planning.river_for_budget,
        river,
        budget,
        costs=costs,
        tags=setting.tags,
        ratio=ratio,
        level=level,
    )


def _review(setting: Setting, pin: RiverPin) -> planning.RiverPlan:
    return planning.river_review(
        setting.river,
        pin.sites,
        pin.passes,
        pin.tagged_sites,
        costs=setting.costs,
        tags=setting.tags,
        ratio=1 - setting.decline,
        level=setting.level,
    )


def _card(plan: planning.RiverPlan, setting: Setting, aim: str) -> None:
    order, promise = words.order(plan), words.promise(plan, setting, aim)
    detail = words.detail(plan, setting, aim)
    using = river_inputs.in_use(aim)
    if plan.notes:
        nearest = f"The nearest plan: **{order}** {promise} {detail}"
        results.card("That goal is out of reach.", nearest, using=using)
    else:
        results.card(f":primary[**{order}**] {promise}", detail, using=using)
    results.notes(plan.notes)


def _sites(plan: planning.RiverPlan, setting: Setting, aim: str) -> None:
    st.subheader("Where to fish", anchor=False)
    chart = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        downloads = st.container(horizontal=True, width="content")
        with st.container(width=130):
            START.draw()
        st.button("Draw again", icon=":material/casino:", on_click=_draw_again)
    (start,) = LINK.required(START)
    sites = plan.draw(start)
    with chart:
        drawing = sites_along_river(sites, plan.river.length)
        results.chart(drawing, key="river_sites", title="The sites along the river")
    with downloads:
        _downloads(plan, setting, aim, int(start))
    st.caption(
        "The sites are evenly spread from a random start. Never draw again because they look poor "
        "or are far from a road: the total would be biased. To compare years, keep the same sites."
    )
    results.expander("The sites, and when to stop fishing", _tables, plan, int(start))


def _draw_again() -> None:
    touch()
    st.session_state[START.key] = START.held(secrets.randbelow(_STARTS))


def _tables(plan: planning.RiverPlan, start: int) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        rows = [
            {
                "From km": field_sheet.kilometres(site.begins),
                "To km": field_sheet.kilometres(site.ends),
                "Tags": "yes" if site.is_tagged else "no",
            }
            for site in plan.draw(start)
        ]
        results.table(rows, alt="Where each site begins and ends, and whether it gets tags")
    with right:
        rows = [
            {"Pass 1 caught": first, f"Most in pass {plan.passes}": most}
            for first, most in field_sheet.stopping_table(plan).items()
        ]
        results.table(rows, alt="The most that the last pass may catch, by the first catch")
        st.caption(f"If pass {plan.passes} catches more, make one more pass, and then stop.")


def _downloads(plan: planning.RiverPlan, setting: Setting, aim: str, start: int) -> None:
    printed = partial(
        field_sheet.as_html,
        plan,
        start,
        sentence=f"{words.order(plan)} {words.promise(plan, setting, aim)}",
        facts={"River": f"{number(plan.river.length / METRES_IN_KM, 6)} km"}
        | words.facts(plan, setting)
        | {"Start number of the draw": str(start)},
        advice={
            "What that means": [
                *(note.text for note in plan.notes),
                words.detail(plan, setting, aim),
            ],
            "In the field": words.in_the_field(plan, setting),
            "Afterwards": words.afterwards(plan, aim),
            "What this supposes": words.assumed(setting, aim),
        },
    )
    st.download_button(
        "Download the plan and field sheet",
        printed,
        file_name="river-plan.html",
        mime="text/html",
        on_click="ignore",
        icon=":material/print:",
    )
    st.download_button(
        "The sheet as CSV",
        partial(field_sheet.as_csv, plan, start),
        file_name="field-sheet.csv",
        mime="text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _alternatives(plan: planning.RiverPlan, aim: str) -> None:
    st.subheader("More sites, more passes, or tags?", anchor=False)
    rows = []
    for other in plan.alternatives:
        is_chosen = (other.passes, other.tagged_sites) == (plan.passes, plan.tagged_sites)
        outcome = (
            {"Noticed": odds(other.chance)}
            if aim == "decline"
            else {"Precision": words.margin(other)}
        )
        rows.append(
            {
                "Sites": f"**{count(other.sites)}** ✓" if is_chosen else count(other.sites),
                "Passes": str(other.passes),
                "Sites with tags": count(other.tagged_sites),
                **outcome,
                "Cost": approximate_cost(other.cost),
            }
        )
    results.table(rows, alt="The best plan with each number of passes, without tags and with them")
    st.caption(
        "Each is the best of its kind, or the nearest to the goal. A precision beyond ±60% is only "
        "a rough guide."
    )


def _for_field_data(plan: planning.RiverPlan, aim: str) -> str:
    query = {"whole": f"{field_sheet.kilometres(plan.river.length)} km", "pool": "yes"}
    if plan.river.fall and aim != "decline":
        query["falling"] = "yes"
    if "level" in LINK.spelled:
        query["level"] = LINK.spelled["level"]
    # The promise is for a pool a season, which also lets the catchability differ between years.
    query["within"] = "Species,Year"
    # Until there is a file, this is the example whose sites have lengths.
    return urlencode(query | {"example": "river"})


def _bullets(lines: list[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)
