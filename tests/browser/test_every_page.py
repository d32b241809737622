"""What holds for every page. `visit` itself fails a test if another host is asked for anything."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.actions import answer, settle
from tests.servers import ROOT

PAGES = ["", *sorted(script.stem for script in (ROOT / "pages").glob("*.py"))]


@pytest.mark.parametrize(("width", "scheme"), [(1440, "light"), (390, "dark")])
@pytest.mark.parametrize("name", PAGES)
def test_a_page_stays_on_its_host_fits_the_screen_and_passes_axe(site, visit, name, width, scheme):
    page = visit(f"{site}/{name}", width=width, scheme=scheme)
    expect(page.locator("h3, h2").first).to_be_visible()
    settle(page)
    for fold in page.locator("summary").all():
        fold.click()
        settle(page)
    expect(page.locator("[data-stale=true], [data-testid=stSkeleton]")).to_have_count(0)
    page.wait_for_function("document.getAnimations().every(each => each.playState != 'running')")

    assert "went wrong" not in page.inner_text("body")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    violations = Axe().run(page).response["violations"]
    assert {
        each["id"]: each["nodes"][0]["html"][:150] + str(each["nodes"][0]["any"][:1])[:250]
        for each in violations
    } == {}


def test_a_round_at_the_pond_needs_only_the_keyboard(site, visit):
    page = visit(site)

    def press(label):
        expect(page.get_by_text(label).first).to_be_visible()
        settle(page)
        for _ in range(80):
            if label in page.evaluate("document.activeElement.innerText")[:60]:
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reached {label}")

    for label in ("Sample a pond", "Tag 40 fish", "Let them mix", "Cast the net"):
        press(label)
    expect(answer(page)).to_contain_text("Of 40 caught")
    press("Reveal the truth")
    expect(page.get_by_text("The pond held")).to_be_visible()
