import csv
import io
import re

import numpy as np
import pytest

from estimators import extrapolate, planning
from tests import planned_rivers
from uncounted.export import field_sheet
from uncounted.export.csv_rows import to_csv
from uncounted.kinds.kind import Settings
from uncounted.reading.formats import sheets
from uncounted.reading.verdict import Choices, decide
from uncounted.season.analysis import Season

RIVER = planning.River(60_000)


def filled_in(rows, sheet, species):
    for row, catches, tagged, recaptured in zip(rows, *sheet, strict=True):
        row |= {"Date": "2025-08-14", "Length (m)": 100, "Species": species}
        row |= {f"Pass {index}": each for index, each in enumerate(catches, 1)}
        if tagged:
            row["Tagged"] = tagged
            row |= {f"Recaps {index}": each for index, each in enumerate(recaptured, 1)}
    return rows


@pytest.mark.parametrize("numbers", [(20, 2, 6), (12, 3, 0), (10, 2, 0), (8, 4, 8)])
@pytest.mark.parametrize(("form", "species"), [("csv", "Trout"), ("printed", "")])
def test_the_sheet_typed_up_gives_the_rivers_total(numbers, form, species):
    plan = planning.river_review(RIVER, *numbers)
    rows = list(csv.DictReader(io.StringIO(field_sheet.as_csv(plan, 7).decode("utf-8-sig"))))
    whole = ""
    if form == "printed":
        page = field_sheet.as_html(plan, 7, sentence="", facts={}, advice={}).decode()
        headings, *lines = (
            re.findall(r"<t[hd].*?>(.*?)</t[hd]>", line)
            for line in re.findall("<tr>(.*?)</tr>", page.split('class="sheet sites"')[1])
        )
        rows, whole = [dict(zip(headings, line, strict=True)) for line in lines], "60 km"
    rng = np.random.default_rng(1)
    sheet = planned_rivers.fish(rng, plan, rng.poisson(rng.gamma(2, 30, plan.sites)), 7)

    trial = decide(sheets.read(to_csv(filled_in(rows, sheet, species))), Choices()).trial
    season = Season.alone(trial, Settings("mle"))
    (summary,) = season.pooled(season.labels.animal_groups).summarised(whole).summaries
    found = summary.latest.whole.estimate
    expected = extrapolate(planned_rivers.pooled(sheet, falling=False), [100] * plan.sites, 60_000)
    assert (found.value, found.low, found.high) == pytest.approx(
        (expected.value, expected.low, expected.high), rel=0.01
    )


def test_a_site_is_named_for_where_it_begins_and_ends():
    plan = planning.river_review(planning.River(1000, 125), 8, 3)
    names = [row["Site"] for row in field_sheet.rows(plan, 0)]
    assert (names[0], names[1], names[-1]) == ("km 0 to 0.125", "km 0.125 to 0.25", "km 0.875 to 1")
