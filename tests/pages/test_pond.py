import re

import pytest

from tests.pages.driver import checked, open_page, plain, press, text
from tests.servers import ROOT


@pytest.mark.parametrize("design", ["release", "collect", "release-until", "collect-until"])
def test_a_round_runs_from_tagging_to_the_reveal(design):
    app = press(open_page("pond", f"design={design}"), "Tag 40", "Let them mix", "Cast the net")
    assert "95% interval" in plain(app.header)
    app.text_input(key="guess").set_value("418")
    assert "held 209 fish. Your guess was 100% too high." in plain(press(app, "Reveal").success)


def test_removal_goes_pass_by_pass():
    app = press(open_page("pond", "design=removal&p=60"), "Make pass 1")
    assert "no upper limit" in plain(app.header)
    assert re.search(
        r"You caught \d+, then \d+, then \d+\.", text(press(app, "Make pass 2", "Make pass 3"))
    )
    assert "How many fish" in plain(press(app, "Restock").header)


def test_the_hidden_count_is_in_neither_the_link_nor_the_page():
    small, other = (press(open_page("pond", f"pond={seed}"), "Tag", "Let") for seed in (1, 2))
    assert small.get("image")[0].proto == other.get("image")[0].proto
    assert press(small, "Reveal").get("image")[0].proto != other.get("image")[0].proto
    assert small.query_params == {"pond": "1"}


def test_visitors_share_the_pond_but_not_their_samples():
    first, second = (press(open_page("pond", "pond=7"), "Reveal", "Repeat 1000") for _ in range(2))
    assert plain(first.success) == plain(second.success)
    assert first.get("plotly_chart")[0].proto.spec != second.get("plotly_chart")[0].proto.spec


def test_repeats_add_up_and_count_the_samples_with_no_recapture():
    app = press(open_page("pond", "t=1&n=1"), "Repeat 10", "Repeat 100")
    assert re.search(r"110 samples. 1[01]\d had no recapture. Reveal", text(app))
    assert "No estimate: 1" in app.get("plotly_chart")[0].proto.spec


def test_the_slider_moves_the_coverage_without_another_press():
    def coverage():
        return int(re.search(r"([\d,]+) of 1,000", text(app))[1].replace(",", ""))

    app = press(open_page("pond", "break=trap-happy&by=0"), "Reveal", "Repeat 1000")
    assert coverage() > 920
    checked(app.slider(key="by").set_value(90).run())
    assert coverage() < 50


def test_another_pond_hides_the_truth_again():
    app = press(open_page("pond"), "Tag", "Reveal", "Another pond")
    assert not app.success
    assert app.button(key="step").label == "Tag 40 fish"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("t=500", "“Fish to tag (t)” is 500, but there are not that many"),
        ("n=0", "“Fish to catch (n)” is 0"),
        ("design=release&n=5000", "cannot be more than 1,000"),
        ("design=collect-until&k=41", "only 40 are tagged"),
        ("design=removal&passes=9", "from 2 to 6"),
        ("design=removal&p=150", "“Each pass catches (%)” is 150"),
        ("method=unbiased", "needs a design that goes on"),
        ("break=deaths&by=200", "from 0 to 90"),
        ("pond=-1", "“Pond number” is -1"),
    ],
)
def test_impossible_settings_get_a_message_that_keeps_the_secret(query, message):
    app = open_page("pond", query)
    assert message in plain(app.error)
    assert "209" not in text(app)


@pytest.mark.parametrize(
    "query",
    [
        "design=release-until&t=1&k=1000&break=lost-tags&by=90",
        "design=removal&p=1&size=small&passes=6",
        "design=removal&p=100",
        "t=209&n=209&break=deaths&by=90",
        "design=collect-until&t=2&k=2&break=deaths&by=90&method=unbiased",
    ],
)
def test_extreme_ponds_play_through(query):
    app = press(open_page("pond", query), "Repeat 100", "Reveal")
    for _ in range(6):
        checked(app.button(key="step").click().run())
    assert "of 100 intervals" in text(app)


@pytest.mark.parametrize(
    ("page", "query"),
    re.findall(r"8501/(\w+)\?([^)]+)", (ROOT / "docs/lesson.md").read_text(encoding="utf-8")),
)
def test_each_link_in_the_lesson_opens(page, query):
    app = open_page(page, query)
    assert (len(app.error), len(app.warning)) == (0, 0)
    assert app.header


def test_wary_fish_make_the_classical_intervals_miss_and_the_wider_ones_hold():
    words = text(press(open_page("pond", "design=removal&break=falling"), "Reveal", "Repeat 1000"))
    assert int(re.search(r"(\d+) of 1,000", words)[1]) < 350
    assert int(re.search(r"(\d+) of the latest 40", words)[1]) >= 32
