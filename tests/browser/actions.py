from playwright.sync_api import expect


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
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()


def paste(page, key, cells):
    """Paste into the first cell of an editable table, which is drawn on a canvas."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    settle(page)
    page.evaluate("cells => navigator.clipboard.writeText(cells)", cells)
    page.locator(f".st-key-{key} .dvn-scroller").click(position={"x": 130, "y": 50})
    expect(page.locator(f".st-key-{key} td[aria-selected=true]")).to_be_attached()
    page.keyboard.press("Control+V")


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
