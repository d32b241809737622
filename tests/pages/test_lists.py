import json

import pytest
from hypothesis import given, settings

from tests.estimators.test_lists import any_overlaps
from tests.pages.driver import checked, in_full, open_page, plain, printed, text, unfold
from uncounted.kinds.lists import spell_overlaps
from uncounted.ui.lists.fields import LINK


@pytest.mark.parametrize("example", LINK.examples, ids=lambda each: each.name)
def test_each_example_gives_what_its_python_prints(example):
    app = open_page("lists")
    unfold(checked(app.pills(key="_example").set_value(example.name).run()))
    assert in_full(app).split("interval: ")[1].split(".")[0] in printed(app)


def test_two_lists_are_the_tigers_of_tag_and_recapture():
    app = unfold(open_page("lists", "overlaps=10:13,01:23,11:7"))
    assert "About 85" in in_full(app)
    assert "55 to 184" in in_full(app)


def test_a_fixed_model_is_in_the_link_beside_what_it_buys():
    app = open_page("lists")
    checked(app.pills(key="_pairs").set_value([]).run())
    assert app.query_params["pairs"] == "none"
    assert "350 to 436" in in_full(app)
    assert "Letting any pair go together would have given 1,286" in text(app)


def test_pasted_entries_are_matched_and_only_their_counts_reach_the_link():
    app = open_page("lists", "overlaps=10:1,01:1,11:1")
    checked(app.segmented_control(key="_have").set_value("ids").run())
    app.text_area(key="_ids_0").set_value("https://www.secret.example/a/\nsecret.example/b\nP7")
    app.text_area(key="_ids_1").set_value("http://secret.example/a?utm_source=x\np7\nP8\nP8")
    unfold(checked(app.run()))
    assert dict(app.query_params) == {"overlaps": "11:2,10:1,01:1"}
    assert "counted once there: 1 in all" in text(app)
    assert "secret" not in text(app) + app.code[0].value


def test_dropping_a_list_and_adding_it_again_loses_no_count():
    app = open_page("lists")
    before = plain(app.header).replace("cases", "in all")
    checked(app.segmented_control(key="_many").set_value(2).run())
    assert app.query_params["overlaps"] == "10:86,01:73,11:49"
    assert plain(checked(app.segmented_control(key="_many").set_value(3).run()).header) == before


def test_a_lists_name_stays_text():
    app = unfold(open_page("lists", "overlaps=100:9,110:4,101:3,111:2,001:8&names=**a**,<b>,c"))
    assert r"\*\*a\*\*" in app.table[0].value.to_csv()
    assert "&lt;b&gt;" in str(json.loads(app.get("plotly_chart")[0].proto.spec))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("overlaps=10:5,011:3", "each overlap of 2 to 6 lists once"),
        ("overlaps=10:-5,01:3,11:2", "is -5"),
        ("overlaps=10:5,01:3,11:2&pairs=13", "only 2 lists"),
        ("overlaps=110:5,100:3", "is empty"),
    ],
)
def test_bad_input_is_named(query, message):
    assert message in plain(open_page("lists", query).error)


@settings(max_examples=8)
@given(any_overlaps())
def test_any_overlaps_get_an_answer(overlaps):
    assert unfold(open_page("lists", f"overlaps={spell_overlaps(overlaps)}")).header
