"""What the pages make of pasted logs and lists, and what they ask of repeated samples."""

import json
from urllib.parse import urlencode

import pytest

from estimators import histories, repeated
from estimators.formatting import count
from tests.capture_logs import HISTORIES, MONTHS, ids, log
from tests.pages.driver import checked, in_full, open_page, plain, press, text, unfold

OPEN = histories.jolly_seber(HISTORIES)
ASKED = "Were the unmarked ones marked"


def link(app):
    return urlencode(app.query_params, doseq=True)


def pasted(words, query="histories=110"):
    return checked(open_page("histories", query).text_area(key="histories").set_value(words).run())


@pytest.mark.parametrize(
    ("words", "when", "ticks"),
    [
        (log(MONTHS), "in Jul", MONTHS),
        (log([1, 2, 3, 5, 6, 7], "Night\tTag"), "on night 6", list("123567")),
        (log(range(2019, 2025), "Year\tTag"), "in 2023", list(map(str, range(2019, 2025)))),
    ],
)
def test_occasions_go_by_the_users_names_also_in_the_link(words, when, ticks):
    app = pasted(words, "histories=110&open=yes")
    for page in (unfold(app), unfold(open_page("histories", link(app)))):
        assert f"About {count(OPEN.sizes[4].value)} animals {when}." in in_full(page)
        assert "on occasion" not in text(page)
        spec = json.loads(page.get("plotly_chart")[0].proto.spec)
        assert spec["layout"]["xaxis"]["ticktext"] == ticks


def test_names_that_could_be_anything_stay_out_of_the_link_and_stay_text():
    app = pasted(log(["Oak", "Ash", "Elm", "Yew", "<b>*", "Box"]), "histories=110&open=yes")
    assert "names" not in app.query_params
    assert r"on \<b\>\*" in app.header[0].value
    assert "&lt;b&gt;" in app.get("plotly_chart")[0].proto.spec.replace("\\u0026", "&")


def test_other_histories_do_not_inherit_the_names():
    app = pasted(log(MONTHS))
    checked(app.text_area(key="histories").set_value(" ".join(HISTORIES)).run())
    assert "names" not in app.query_params
    assert "one name for each" in text(open_page("histories", "histories=110,011&names=Mar"))


def test_a_guessed_order_gives_no_open_answer():
    app = pasted(
        log(["Oak", "Ash", "Elm", "Yew", "Fir", "Box"], sort="none"), "histories=110&open=yes"
    )
    assert "no clear order" in plain(app.error)
    assert not app.header


def test_a_refused_log_is_explained_and_stays_out_of_the_link():
    refused = log(MONTHS) + "\nAug\t?"
    change = open_page("change", "surveys=kind:histories;histories:110,011|kind:histories")
    for app in (pasted(refused), checked(change.text_area[0].set_value(refused).run())):
        assert "that is not a tag" in plain(app.error)
        assert "ZQ" not in link(app)
    assert "Paste it again" in text(open_page("histories", link(pasted(refused))))


def test_a_log_in_the_box_for_a_table_stays_out_of_the_link():
    app = open_page("histories", "open=yes&caught=39,48,51,20&table=15,4,0;21,3;17")
    checked(app.text_area(key="table").set_value(log(MONTHS)).run())
    assert app.error
    assert "ZQ" not in link(app)


@pytest.mark.parametrize("table", [log(MONTHS), "Times caught,Animals\n1,41\n2,17\n3,6"])
def test_a_link_that_holds_a_whole_table_opens(table):
    app = open_page("histories", urlencode({"histories": table}))
    assert "About" in plain(app.header)
    assert plain(open_page("histories", link(app)).header) == plain(app.header)
    assert "ZQ" not in link(app)


def test_the_page_of_changes_says_how_it_read_a_log():
    app = open_page("change", "surveys=kind:histories;histories:110,011|kind:histories")
    assert "in order: Mar, Apr" in text(checked(app.text_area[0].set_value(log(MONTHS)).run()))


def pasted_lists(*texts):
    app = open_page("lists", "overlaps=10:1,01:1,11:1")
    checked(app.segmented_control(key="_have").set_value("ids").run())
    for index, words in enumerate(texts):
        app.text_area(key=f"_ids_{index}").set_value(words)
    return checked(app.run())


def test_a_heading_is_left_out_and_can_be_counted_after_all():
    app = pasted_lists(ids(1, 9, "Case ID"), ids(5, 12, "Case ID"))
    assert app.query_params["overlaps"] == "11:5,10:4,01:3"
    assert "“Case ID”" in plain(app.info)
    assert press(app, "Count those").query_params["overlaps"] == "11:6,10:4,01:3"
    assert press(app, "Leave out").query_params["overlaps"] == "11:5,10:4,01:3"


def test_a_shared_first_line_can_be_left_out():
    app = pasted_lists("Nom\nAnn\nBo", "Nom\nBo\nCy")
    assert "starts with the same line" in plain(app.warning)
    assert press(app, "Leave out").query_params["overlaps"] == "11:1,10:1,01:1"


@pytest.mark.parametrize("typed", ["ZQ1 ZQ2 ZQ3", "Ann Lee Bo Ray Cy Fox Di Orr Ed Poe Flo Day"])
def test_entries_in_a_name_box_stay_out_of_the_link(typed):
    app = checked(
        pasted_lists(ids(1, 9), ids(5, 12)).text_input(key="_name_0").set_value(typed).run()
    )
    assert "not taken as a name" in plain(app.warning)
    checked(app.text_input(key="_name_1").set_value("Lab 2").run())
    assert app.query_params["names"] == "A,Lab 2"


def about(*columns, **more):
    return f"About {count(repeated.estimate(*columns, **more).value)} "


PUT_BACK = about([50, 50], [10, 10], at_large=20)
ALL_TAGGED = about([20, 50, 50], [0, 10, 10])


@pytest.mark.parametrize(("reply", "answer"), [("No,", PUT_BACK), ("Yes,", ALL_TAGGED)])
def test_recaptures_in_row_1_are_asked_about(reply, answer):
    app = open_page("repeated", "caught=50,50&recaptured=10,10")
    assert (ASKED in text(app), len(app.header)) == (True, 0)
    assert "First give that number" in plain(press(app, "Yes,").error)
    app.text_input(key="_tagged_before").set_value("20")
    assert answer in in_full(press(app, reply))
    assert ASKED not in text(app)


@pytest.mark.parametrize("tags", ["", "&at_large=20", "&at_large=20,20,20"])
@pytest.mark.parametrize(("reply", "answer"), [("No,", PUT_BACK), ("Yes,", ALL_TAGGED)])
def test_a_tagging_row_is_asked_about_and_a_link_keeps_its_answer(tags, reply, answer):
    app = open_page("repeated", f"caught=20,50,50&recaptured=0,10,10{tags}")
    as_linked = about([20, 50, 50], [0, 10, 10], at_large=20) if tags else ALL_TAGGED
    assert ASKED in text(app)
    assert as_linked in in_full(app)
    assert answer in in_full(press(app, reply))
    assert ASKED not in text(app)


def test_edited_counts_wait_for_the_reply():
    app = open_page("repeated", "caught=20,50,50&recaptured=0,10,10&at_large=20")
    checked(app.button_group(key="tagging").set_value("each").run())
    assert (ASKED in text(app), len(app.header)) == (True, 0)


def test_a_share_that_grows_and_the_examples_raise_no_question():
    app = open_page("repeated", "caught=30,25,28&recaptured=0,5,11")
    assert ASKED not in text(app)
    for name in app.pills(key="_example").options:
        assert ASKED not in text(app.pills(key="_example").set_value(name).run())
