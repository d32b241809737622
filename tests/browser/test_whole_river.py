"""A warden's whole job: plan a river, fish it in two years, and hand over one page."""

import csv
import io
import re

import numpy as np
from playwright.sync_api import expect

from tests import rivers
from tests.browser.actions import answer, chart, download, settle

# In 2025 every reach has this share of its trout of 2024.
RATIO = 0.5


def filled_in(sheet, year, trout, rng):
    """The planner's sheet as a crew would type it up. `trout` has each 100 m of the river."""
    rows = list(csv.DictReader(io.StringIO(sheet.decode("utf-8-sig"))))
    reaches = [int(10 * float(row["Site"].split()[1])) for row in rows]
    file = io.StringIO()
    writer = csv.DictWriter(file, rows[0])
    writer.writeheader()
    for day, catches in enumerate(rivers.catches(rng, trout[reaches])):
        visit = {"Date": f"{year}-08-{day + 1:02}", "Length (m)": 100, "Species": "Trout"}
        passes = {f"Pass {number}": catch for number, catch in enumerate(catches, 1)}
        writer.writerow(rows[day] | visit | passes)
    return {"name": f"{year}.csv", "mimeType": "text/csv", "buffer": file.getvalue().encode()}


def numbers(pattern, text):
    return [float(each.replace(",", "")) for each in re.search(pattern, text).groups()]


def test_a_river_is_planned_fished_twice_and_reported(site, visit):
    page = visit(f"{site}/planner?ask=river&km=60&sites=20")
    expect(chart(page, "river_sites")).to_be_visible()
    settle(page)
    sheet = download(page, "The sheet as CSV")
    onwards = page.get_by_role("link", name="Open Spreadsheets with these settings")
    page.goto(onwards.evaluate("link => link.href"))
    expect(answer(page)).to_contain_text("This is an example")
    settle(page)

    rng = np.random.default_rng(0)
    expected = 80 * rng.lognormal(0, 0.5, rivers.REACHES)
    first, second = rng.poisson(expected), rng.poisson(RATIO * expected)
    page.locator("input[type=file]").set_input_files(filled_in(sheet, 2024, first, rng))
    expect(answer(page)).to_contain_text("in the whole 60 km in 2024")
    settle(page)
    page.locator("input[type=file]").set_input_files(filled_in(sheet, 2025, second, rng))
    expect(answer(page)).to_contain_text("in the whole 60 km in 2025")
    expect(chart(page, "years_0")).to_be_visible()

    said = answer(page).inner_text()
    low, high = numbers(r"in 2025 \(95% interval: ([\d,]+) to ([\d,]+)\)", said)
    assert low < second.sum() < high
    (fall,) = numbers(r"(?:Down|it is down) (\d+)%", said)
    assert abs(fall / 100 - (1 - RATIO)) < 0.15

    settle(page)
    page.set_content(download(page, "Report").decode())
    first_page = page.locator(".first")
    expect(first_page).to_contain_text(said.splitlines()[0])
    expect(first_page).to_contain_text(f"down {fall:.0f}%", ignore_case=True)
    page.locator(".appendix").evaluate("appendix => appendix.remove()")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
