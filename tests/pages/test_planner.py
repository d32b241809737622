import re

import pytest

from estimators import planning
from tests.pages.driver import checked, open_page, plain, press, text


def test_the_plan_is_a_sentence():
    sentence = (
        "Tag 190 and catch 212. That lands within 25% of the truth 95 times in 100, and costs 402."
    )
    assert plain(open_page("planner", "low=1000&high=1000").header) == sentence


def test_each_example_gives_a_plan_to_download():
    app = open_page("planner")
    for name in app.pills(key="_example").options:
        checked(app.pills(key="_example").set_value(name).run())
        assert (
            app.pills(key="_example").value,
            len(app.error),
            len(app.get("download_button")),
        ) == (name, 0, 1)


def test_a_weak_plan_is_told_what_the_goal_takes():
    app = open_page("planner", "ask=check&low=86&high=86&t=20&n=30")
    assert "only 70 times in 100" in plain(app.header)
    assert "For ±25%, tag" in text(app)


def test_up_to_four_plans_are_pinned_in_the_link():
    app = press(open_page("planner", "low=60&high=120&pins=10x10,20x20,70x5"), "Pin this")
    assert app.query_params["pins"] == "10x10,20x20,70x5,48x53"
    assert list(app.table[0].value.columns) == ["Figure", "This plan", "A", "B", "D"]
    assert "Plan C (tag 70, catch 5) is left out" in text(app)
    checked(app.text_input(key="within").set_value("50").run())
    assert next(button for button in app.button if "4 plans" in button.label).disabled
    assert press(app, "Unpin A").query_params["pins"] == "B-20x20,70x5,48x53"


def test_a_plan_keeps_its_letter_when_another_goes_and_through_a_link():
    app = press(open_page("planner", "low=60&high=120&pins=10x10,20x20,30x30"), "Unpin B")
    again = open_page("planner", f"low=60&high=120&pins={app.query_params['pins']}")
    assert again.table[0].value.set_index("Figure").loc["Tag"].to_dict() == {
        "This plan": "48",
        "A": "10",
        "C": "30",
    }
    assert press(again, "Pin this").query_params["pins"] == "10x10,48x53,30x30"


@pytest.mark.parametrize(
    ("query", "spelled"),
    [
        ("ask=removal", "4p"),
        ("ask=decline&low=1000&high=1000", "230x238"),
        ("ask=decline&by=removal", "5p"),
        ("ask=river", "20s2p8t"),
    ],
)
def test_every_question_pins_its_plan_with_the_same_figures(query, spelled):
    guess = "" if "low=" in query else "low=100&high=200&"
    app = press(open_page("planner", guess + query), "Pin this")
    assert app.query_params["pins"] == spelled
    (table,) = (each.value for each in app.table if "A" in each.value)
    assert list(table["A"]) == list(table["This plan"])
    assert any(button.label == "Pinned as A" for button in app.button)


@pytest.mark.parametrize("ask", ["cheapest", "removal", "decline", "decline&by=removal", "river"])
def test_a_pin_that_cannot_be_judged_is_named_and_can_be_removed(ask):
    app = open_page("planner", f"low=60&high=120&ask={ask}&pins=0x900,9p,9000s2p1t")
    assert all(f"Plan {letter} (" in text(app) for letter in "ABC")
    assert press(app, "Unpin A").query_params["pins"] == "B-9p,9000s2p1t"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("low=100&high=1000", "No plan reaches ±25%.*If you do find enough"),
        ("low=1&high=10000000", "No plan reaches"),
        ("low=600&high=1000&ask=budget&budget=3", "buys no plan.*For ±25%"),
        ("low=600&high=1000&ask=budget&budget=0", "buys no plan"),
        ("low=20&high=40&ask=removal&p=5", "No number of passes"),
        ("low=20&high=20", "close to counting them all"),
    ],
)
def test_a_goal_that_cannot_be_met_gives_the_nearest_plan(query, message):
    app = open_page("planner", query)
    assert re.search(message, plain(app.warning))
    assert app.header


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("low=120&high=60", "“Largest guess” is 60, but it cannot be below the low end (120)"),
        ("low=60&high=120&tag_cost=-2", "“Cost of a tag” is -2, but it cannot be negative"),
        (
            "low=60&high=120&ask=check&t=70&n=5",
            "“I will tag (t)” is 70, but there may be as few as 60",
        ),
        ("low=60&high=120&within=0", "“Precision wanted (± %)” is 0"),
        ("low=60&high=1e9", "cannot be more than 10,000,000"),
        ("low=60&high=120&ask=removal&p=100", "“Each pass catches (%)” is 100"),
        ("low=60&high=120&pins=C-1x1,B-2x2", "its letters must be in order"),
        ("low=60&high=120&pins=D-1x1,2x2", "its letters must be in order"),
        ("low=60&high=120&pins=lots", "up to 4 plans"),
    ],
)
def test_bad_input_gets_a_message(query, message):
    assert message in plain(open_page("planner", query).error)


@pytest.mark.parametrize(
    "query",
    [
        "low=1&high=1",
        "low=1&high=1&ask=removal&p=1",
        "low=10000000&high=10000000&within=1&level=0.999",
        "low=5000000&high=10000000&ask=check&t=5000000&n=5000000&within=99&level=0.001",
        "low=500&high=900&tag_cost=0&catch_cost=0&ask=budget&budget=0",
        "low=500&high=900&tag_cost=1e12&catch_cost=0",
        "low=500&high=900&tag_cost=0&ask=budget&budget=1e12",
    ],
)
def test_extreme_settings_get_a_plan(query):
    assert "of the truth" in plain(open_page("planner", query).header)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("low=1000&high=1000", "Tag 230 and catch 238, both times"),
        ("low=100&high=200&by=removal", "Make 5 passes, both times"),
        ("low=10&high=900", "out of reach"),
        ("low=100&high=200&decline=100", "“Decline to notice (%)” is 100"),
    ],
)
def test_a_plan_to_notice_a_decline(query, expected):
    assert expected in text(open_page("planner", f"ask=decline&{query}"))


def test_a_class_that_opens_one_link_has_its_charts_worked_out_once(monkeypatch):
    maps = []
    draw = planning.Review.map
    monkeypatch.setattr(planning.Review, "map", lambda *given: maps.append(1) or draw(*given))
    for query in ("low=71&high=133", "low=71&high=133", "low=71&high=134"):
        open_page("planner", query)
    assert len(maps) == 2


def test_a_removal_plan_prices_tags_and_names_their_settings():
    query = "low=100&high=200&ask=removal&pass_cost=60"
    assert "tag 30 first" in text(open_page("planner", query))
    words = text(open_page("planner", f"{query}&tags=20&tag_cost=2&tagging_passes=0.5"))
    assert "for 70 more" in words
    assert "up to 20 tags" in words
    assert "below 100" in plain(open_page("planner", f"{query}&fall=100").error)
