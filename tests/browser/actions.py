import pytest
from playwright.sync_api import expect

LAPTOP = {"width": 1440, "height": 900}
PHONE = {"width": 390, "height": 664}
on_both_screens = pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])


def answer(page):
    return page.locator(".st-key-answer")


def box(page, key):
    return page.locator(f".st-key-{key}").locator("input, textarea")


def enter(page, key, text):
    box(page, key).fill(text)
    box(page, key).blur()


def chart(page, key):
    # While a chart is being redrawn, the page briefly holds the old one too.
    return page.locator(f".st-key-{key} .js-plotly-plot").last


def settle(page):
    """Wait until the page has run, and its widgets have loaded and taken their places."""
    expect(page.locator(".st-key-unseen_share button").first).to_be_attached()
    expect(page.locator(".stMain [data-testid=stSkeleton]")).to_have_count(0)
    expect(page.locator("body.stale-answer")).to_have_count(0)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()


def put_on_clipboard(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)


def paste(page, key, text, place=0):
    """Paste into a box, or into the cell of a table that is numbered `place` along its rows."""
    put_on_clipboard(page, text)
    settle(page)
    box(page, key).nth(place).click()
    page.keyboard.press("Control+A")
    page.keyboard.press("Control+V")


def cells(page, key):
    """The filled rows of an editable table."""
    rows = page.locator(f".st-key-{key} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('input')].map(cell => cell.value))"
    )
    return [row for row in rows if any(row)]


def type_rows(page, key, rows):
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            cell = page.locator(f".st-key-{key} tbody tr").nth(row).locator("input").nth(column)
            cell.fill(str(value))
            cell.blur()


def choose_example(page, name):
    button = page.locator(".st-key-_example").get_by_text(name, exact=True)
    settle(page)
    button.click()
    expect(page.locator(".st-key-own_data")).to_contain_text("My own data")
    settle(page)


def start_afresh(page):
    page.locator(".st-key-own_data button").click()
    expect(page.locator(".st-key-own_data")).to_contain_text("Start afresh")
    settle(page)


def start_class(page):
    """Start a class and show its board. Returns the teacher's key and the students' link."""
    page.get_by_role("button", name="Start the class").click()
    private = page.locator(".st-key-teachers_key code").inner_text().strip()
    page.get_by_role("button", name="Show the board").click()
    return private, page.get_by_alt_text("A QR code").get_attribute("alt").split()[-1]


def return_to_class(page, key):
    page.get_by_role("button", name="Return to your class").click()
    page.get_by_role("textbox", name="The teacher's key").fill(key)
    page.get_by_role("button", name="Open the board").click()
