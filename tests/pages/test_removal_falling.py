"""What /removal says of animals that get harder to catch, with tags and without."""

import pytest

from estimators import removal
from tests.pages.driver import checked, open_page, plain, text, unfold

TAGGED = "catches=116,31,16&tagged=30&recaptured=17,5,2"


def test_the_headline_stays_classical_and_one_line_gives_the_other_answer():
    app = open_page("removal")
    assert "About 265 fish. 95% interval: 226 to 388." in plain(app.header)
    assert 2200 < removal.falling([90, 60, 40]).high <= 2300
    line = (
        "If fish get harder to catch with each pass, as they often do, there could be up to 2,300."
    )
    assert text(app).count(line) == 1


def test_the_example_with_a_known_truth_shows_the_miss():
    app = checked(open_page("removal").pills(key="_example").set_value("Truth known").run())
    assert "513 to 827" in plain(app.header)
    assert "1,151" in text(app)
    assert "there could be up to 6,200" in text(app)


def test_with_tags_the_calibrated_answer_is_the_headline():
    app = unfold(open_page("removal", TAGGED))
    found = removal.falling([116, 31, 16], tagged=30, recaptured=[17, 5, 2])
    assert f"About {found.value} animals. 95% interval: {found.low} to {found.high}." in plain(
        app.header
    )
    assert "the same share gives 168 (164 to 178)" in text(app)
    assert any("tagged=30" in block.value for block in app.code)


def test_the_switch_brings_out_the_boxes_and_takes_the_tags_away():
    app = open_page("removal", "catches=116,31,16")
    assert "tagged" not in [box.key for box in app.text_input]
    checked(app.toggle(key="_has_tags").set_value(True).run())
    checked(app.text_input(key="tagged").set_value("30").run())
    assert "Fill in “Of each catch, how many had a tag”" in plain(app.info)
    checked(app.text_input(key="recaptured").set_value("17 5 2").run())
    assert "About 200" in plain(app.header)
    checked(app.toggle(key="_has_tags").set_value(False).run())
    assert "About 168" in plain(app.header)
    assert "tagged" not in app.query_params


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("tagged=30&recaptured=5,5,17", "pass 3 caught only 16"),
        ("tagged=20&recaptured=17,5,2", "only 3 had a tag and were left for pass 2"),
        ("tagged=30&recaptured=17,5", "each of the 3 catches needs"),
        ("tagged=lots&recaptured=17,5,2", "The link gives tagged as 'lots'"),
        ("tagged=30&recaptured=17,5,2&measure=weight", "need counts"),
    ],
)
def test_impossible_tags_get_an_error_and_stay_in_their_boxes(link, message):
    app = open_page("removal", f"catches=116,31,16&{link}")
    assert message in plain(app.error)
    assert app.text_input(key="recaptured").value


@pytest.mark.parametrize(
    ("link", "advice"),
    [
        ("catches=90,60,40", "Another pass would narrow this to about ±15%."),
        ("catches=90,60,40", "tags buy more than passes"),
        ("catches=90", "If a second pass caught half as many"),
        ("catches=10,12,15", "no upper limit until the catches fall"),
        ("catches=90&tagged=30&recaptured=0", "no upper limit until a tag comes back"),
        ("catches=90&tagged=30&recaptured=17", "Another pass would narrow this"),
    ],
)
def test_it_says_whether_to_go_on(link, advice):
    assert advice in text(open_page("removal", link))


@pytest.mark.parametrize(
    "link",
    [
        "catches=0,0,0&tagged=30&recaptured=0,0,0",
        "catches=10,12,15&tagged=30&recaptured=3,2,4",
        "catches=5,0,0&tagged=5&recaptured=5,0,0",
        "catches=40,0,9&efforts=2,0,1&tagged=9&recaptured=0,0,3&method=zippin&size=80",
        "catches=1000000000,1000000&tagged=1000000000&recaptured=999999999,1",
        "catches=9,4&tagged=0&recaptured=0,0",
        "catches=9.5,4.2,2&method=leslie",
    ],
)
def test_odd_surveys_get_a_whole_page(link):
    app = unfold(open_page("removal", link))
    assert app.header
    assert not app.error
