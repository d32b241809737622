"""A river plan's field sheet. Typed up as it stands, it is a file that the dashboard reads."""

from collections.abc import Mapping, Sequence

from estimators import planning
from estimators.formatting import count, number
from uncounted.export.csv_rows import to_csv
from uncounted.export.printable import render

_METRES_IN_KM = 1000
# Enough to place a site to the metre.
_KM_DECIMALS = 3
# So many fit on a page, with the stopping table above them.
_SITES_A_PAGE = 20


def kilometres(metres: float) -> str:
    return f"{metres / _METRES_IN_KM:.{_KM_DECIMALS}f}".rstrip("0").rstrip(".")


def rows(plan: planning.RiverPlan, start: int) -> list[dict[str, str]]:
    """A row for each site, with a column for the pass that the stopping rule may add.

    Where a site begins and ends is part of its name, so that a site of another draw is never taken
    for the same one.
    """
    passes = range(1, plan.passes + 2)
    blanks = ["Date", "Length (m)", "Species", *(f"Pass {each}" for each in passes)]
    if plan.tagged_sites:
        blanks += ["Tagged", *(f"Recaps {each}" for each in passes)]
    return [
        {"Site": f"km {kilometres(site.begins)} to {kilometres(site.ends)}"}
        | dict.fromkeys(blanks, "")
        for site in plan.draw(start)
    ]


def as_csv(plan: planning.RiverPlan, start: int) -> bytes:
    """With the river's length as well, which then need not be typed."""
    river = {"River length (km)": kilometres(plan.river.length)}
    return to_csv([row | river for row in rows(plan, start)])


def stopping_table(plan: planning.RiverPlan) -> dict[str, str]:
    """By the first pass's catch, the most that the last planned pass may catch."""
    rule = plan.stopping
    table = {
        count(least) if least == greatest else f"{count(least)}–{count(greatest)}": count(most)
        for least, greatest, most in rule.bands
    }
    return table | {f"Over {count(rule.bands[-1][1])}": f"{number(100 * rule.share)}% of it"}


def as_html(
    plan: planning.RiverPlan,
    start: int,
    *,
    sentence: str,
    facts: Mapping[str, str],
    advice: Mapping[str, Sequence[str]],
) -> bytes:
    """The plan on one page, and then the sheet. `advice` has some lines under each heading."""
    gets_tags = [site.is_tagged for site in plan.draw(start)]
    return render(
        "river_plan",
        title="River survey plan",
        sentence=sentence,
        facts=facts,
        advice=advice,
        passes=plan.passes,
        stopping=stopping_table(plan),
        sites=list(zip(rows(plan, start), gets_tags, strict=True)),
        sites_a_page=_SITES_A_PAGE,
        has_tags=any(gets_tags),
    )
