from playwright.sync_api import expect

from tests.browser.actions import answer, chart, enter


def test_a_pasted_log_gets_an_answer_that_its_link_keeps(site, visit):
    page = visit(f"{site}/histories")
    expect(answer(page)).to_contain_text("tigers. 95% interval")
    expect(chart(page, "times")).to_be_in_viewport(ratio=1)

    enter(page, "histories", "Night\tTag\n1\tA\n1\tB\n2\tA\n2\tC\n3\tB\n3\tD\n3\tA")
    expect(answer(page)).to_contain_text("At least 4 are certain")
    page.wait_for_url("**/histories?histories=111%2C101%2C010%2C001*")
    sentence = answer(page).inner_text()
    expect(answer(visit(page.url))).to_have_text(sentence, use_inner_text=True)


def test_the_answer_is_on_a_phones_first_screen(site, visit):
    page = visit(f"{site}/histories", width=390)
    expect(answer(page).locator("h2")).to_be_in_viewport(ratio=1)
