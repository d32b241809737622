import re

from playwright.sync_api import expect

from tests.browser.actions import answer, box, chart, paste, settle


def test_the_smolts_have_a_three_percent_chance_of_twelve_thousand(site, visit):
    page = visit(f"{site}/weight")
    expect(answer(page)).to_contain_text("11,565 (11,111 to 12,029)")
    expect(answer(page)).to_contain_text("3.2% chance of at least 12,000")
    expect(chart(page, "posterior")).to_contain_text("Plain division")

    expect(page).to_have_url(re.compile("cv_max=60"))
    expect(answer(visit(page.url, width=390))).to_contain_text("11,111 to 12,029")


def test_a_pasted_table_replaces_the_subsamples_and_can_be_edited(site, visit):
    page = visit(f"{site}/weight?bulk=5000&counts=10&weights=100")
    expect(answer(page)).to_contain_text("Plain division gives 510")
    paste(page, "subsamples", "Count\tWeight\n20\t1,000\n10\t499,5\n10\t500.5")
    # With both decimal marks in the column, nothing shows what this comma is.
    expect(page.get_by_role("alert").first).to_contain_text("could be 1000 or 1")
    box(page, "subsamples").nth(1).fill("1000")
    page.keyboard.press("Enter")
    expect(answer(page)).to_contain_text("Plain division gives 140")
    expect(page).to_have_url(re.compile("counts=20%2C10%2C10&weights=1000%2C499.5%2C500.5"))

    settle(page)
    box(page, "subsamples").first.fill("twenty")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert").first).to_contain_text("row 1 is 'twenty'")
