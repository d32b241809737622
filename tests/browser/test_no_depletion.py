"""Catches that do not fall give no single number on any page, on a desktop or a phone."""

import csv
import io

import pytest
from playwright.sync_api import expect

from tests.browser.actions import answer, chart, download, settle

pytestmark = pytest.mark.parametrize(
    "screen", [{"width": 1440, "height": 900}, {"width": 390, "height": 664}], ids=["1440", "390"]
)


def downloaded_rows(page, label):
    settle(page)
    return list(csv.DictReader(io.StringIO(download(page, label).decode("utf-8-sig"))))


def test_removal_gives_a_lower_limit_and_asks_for_a_prior(site, visit, screen):
    page = visit(f"{site}/removal?catches=50,50,51&size=100", **screen)
    expect(answer(page)).to_contain_text("There are at least")
    expect(answer(page)).not_to_contain_text("About")
    expect(page.get_by_text("give a range or a rough guess")).to_be_visible()
    expect(chart(page, "region")).to_contain_text("no upper limit")
    expect(chart(page, "likelihood")).to_contain_text("95% interval")
    expect(page.get_by_text("Best fit")).to_have_count(0)
    expect(chart(page, "posterior")).to_have_count(0)

    page.get_by_text("Python and CSV").click()
    expect(page.get_by_role("button", name="Download the results")).to_be_visible()
    rows = {row["method"]: row for row in downloaded_rows(page, "Download the results")}
    assert [rows["mle"][name] for name in ("estimate", "se", "catchability", "density")] == [""] * 4
    assert "posterior mode" not in rows


def test_removal_gives_a_posterior_under_the_users_own_cap(site, visit, screen):
    page = visit(f"{site}/removal?catches=50,50,51&prior=uniform&high=5000", **screen)
    expect(chart(page, "posterior")).to_be_visible()
    expect(page.get_by_text("upper limit of 5,000 sets the posterior")).to_be_visible()


def test_removal_says_why_a_value_is_outside_its_interval(site, visit, screen):
    page = visit(f"{site}/removal?catches=72,45,31&method=delury", **screen)
    expect(page.get_by_text("The single number lies below its interval")).to_be_visible()


def test_change_gives_only_the_least_rise(site, visit, screen):
    surveys = "kind:removal;catches:60,24,10|kind:removal;catches:50,50,51"
    page = visit(f"{site}/change?surveys={surveys.replace(';', '%3B')}", **screen)
    expect(answer(page)).to_contain_text("or more")
    expect(answer(page)).to_contain_text("to at least")


def test_field_data_gives_no_estimate_in_its_table_or_its_report(site, visit, screen):
    cells = b"Site,Area (m2),Pass 1,Pass 2,Pass 3\nUpper,100,90,60,40\nLower,100,50,50,51\n"
    page = visit(f"{site}/field_data", **screen)
    file = {"name": "beck.txt", "mimeType": "text/plain", "buffer": cells}
    page.locator("input[type=file]").set_input_files(file)
    expect(answer(page)).to_contain_text("2 surveys worked up")
    expect(page.get_by_role("row").filter(has_text="Lower")).to_contain_text("no estimate")

    upper, lower = downloaded_rows(page, "CSV")
    assert upper["estimate"].startswith("265")
    assert (lower["estimate"], lower["density"], lower["catchability"]) == ("", "", "")
    assert "<td>none</td>" in download(page, "Report").decode()
