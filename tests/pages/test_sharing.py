"""Share, worksheets and the start page's guide."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.pages.driver import checked, in_full, open_page, plain, text, unfold
from tests.servers import ROOT
from uncounted.kinds import WITH_OWN_PAGE
from uncounted.teaching import worksheets
from uncounted.ui.start import guide

PAGES = sorted(script.stem for script in (ROOT / "pages").glob("*.py"))


def shared(app):
    app.session_state["_share"] = True
    return [each.value for each in checked(app.run()).code]


@pytest.mark.parametrize("name", PAGES)
def test_each_page_shares_its_address_and_a_frame_to_embed(name):
    app = open_page(name)
    link, *_, frame = shared(app)
    assert parse_qs(urlsplit(link).query) == {k: [v] for k, v in app.query_params.items() if v}
    assert re.fullmatch(r'<iframe src="http\S+embed=true" .*></iframe>', frame)


@pytest.mark.parametrize("kind", WITH_OWN_PAGE, ids=lambda each: each.route)
def test_the_paragraph_has_the_result_its_assumptions_and_its_source(kind):
    app = open_page(kind.route)
    link, paragraph, _ = shared(app)
    for part in (plain(app.header)[1:], "The method was", "This assumes that", "Source: ", link):
        assert part in paragraph


def test_text_to_be_copied_has_nothing_added_to_it():
    _, paragraph, _ = shared(open_page("recapture", "t=20&n=30&k=7&what=a:b *c* [d]"))
    assert "about 85 a:b *c* [d]." in paragraph
    assert not re.search(r"[\u2060\u200b\\]", paragraph)


def goals(step, asked=0):
    if isinstance(step, guide.Goal):
        return [(step.page.script, asked)]
    return [goal for _, each in step.answers.values() for goal in goals(each, asked + 1)]


def test_the_guide_reaches_every_page_in_three_questions():
    scripts, questions = zip(*goals(guide.FIRST), strict=True)
    assert set(scripts) == {f"pages/{name}.py" for name in PAGES}
    assert max(questions) == 3


def test_choosing_a_planner_example_keeps_the_pins():
    app = open_page("planner", "low=60&high=120&pins=10x10")
    examples = app.pills(key="_example")
    checked(examples.set_value(examples.options[1]).run())
    assert app.query_params["pins"] == "10x10"


def test_the_same_link_gives_the_same_sheets_and_each_student_their_own():
    first, again, other = (text(unfold(open_page("worksheets", f"set={n}"))) for n in (4, 4, 5))
    assert first == again != other
    every = [worksheets.problems(["removal", "recapture"], 1, n) for n in range(1, 101)]
    assert len({tuple(each.story for each in sheet.values()) for sheet in every}) == 100
    assert worksheets.problems(["removal"], 1, 7)["Removal"].story == every[6]["Removal"].story


@pytest.mark.parametrize("student", [1, 2, 3])
@pytest.mark.parametrize("topic", worksheets.TOPICS)
def test_a_problems_link_gives_the_answer_in_its_key(topic, student):
    (problem,) = worksheets.problems([topic], 1, student).values()
    app = open_page(*str(problem.address).split("?"))
    assert problem.working()[-1].split(": ")[-1].rstrip(".") in in_full(app)


def test_the_sheets_have_a_code_for_each_problem_and_no_answers():
    sheets = worksheets.sheets(["removal", "lists"], 1, 3, "http://127.0.0.1/").decode()
    assert sheets.count("<svg") == 6
    assert "interval" not in sheets
    assert worksheets.key(["removal", "lists"], 1, 3).decode().count("95% interval") == 6


@pytest.mark.parametrize("query", ["students=0", "students=101", "students=2.5", "set=-1"])
def test_a_class_that_cannot_be_is_refused(query):
    assert f"is {query.split('=')[1]}" in plain(open_page("worksheets", query).error)
