import pytest
import streamlit as st

from estimators import recapture
from tests.pages.driver import checked, open_page, plain, press, text
from uncounted.teaching.classroom import database, guards
from uncounted.teaching.classroom.store import Store


@pytest.fixture
def store():
    return Store(database.default_path())


@pytest.fixture
def jar(store):
    return store.start("test", design="collect", counting="beans", truth=777)


def count_boxes(app):
    return [box for box in app.text_input if box.label.endswith(("(t)", "(n)", "(k)"))]


def send(app, *counts):
    for box, value in zip(count_boxes(app), counts, strict=True):
        box.set_value(str(value))
    return press(app, "Send")


def test_a_student_sends_and_corrects_an_entry_and_never_sees_the_controls(store, jar):
    app = send(open_page("classroom", f"code={jar[0].lower()}"), 20, 30, 25)
    assert "“Of those, with a tag (k)” is 25" in plain(app.error)
    assert [box.value for box in count_boxes(app)] == ["20", "30", "25"]
    assert "is 'l0', but it must be a number" in plain(send(app, 20, 30, "l0").error)
    assert "About 85 beans" in plain(send(app, 20, 30, 7).header)
    assert "About 100 beans" in plain(send(app, 20, 30, 6).header)
    assert [each.counts for each in store.entries(*jar)] == [(20, 30, 6)]
    assert "Reveal" not in [button.label for button in app.button]


def test_the_teachers_key_leaves_the_address_and_the_board_keeps_the_secrets(store, jar):
    code, key = jar
    store.submit(code, 1, "student", "Otters", (20, 30, 0))
    app = open_page("classroom", f"code={code}&key={key}")
    assert app.query_params == {"code": code}
    assert not any(secret in text(app) for secret in (key, "777"))
    assert "Otters" in app.get("plotly_chart")[0].proto.spec
    assert "Otters" not in press(app, "Hide names").get("plotly_chart")[0].proto.spec
    assert "There were 777 beans" in plain(press(app, "Reveal").header)
    assert "1 of 1 intervals caught" in text(app)


def test_a_redrawn_board_solves_only_the_entry_that_arrived(store, jar, monkeypatch):
    code, key = jar
    store.submit(code, 1, "first", "Otters", (109, 177, 57))
    app = open_page("classroom", f"code={code}&key={key}")
    solved = []
    estimate = recapture.estimate
    monkeypatch.setattr(
        recapture,
        "estimate",
        lambda *counts, **how: solved.append(counts) or estimate(*counts, **how),
    )
    store.submit(code, 1, "second", "Herons", (4321, 1000, 500))
    chart = checked(app.run()).get("plotly_chart")[0].proto.spec
    assert solved == [(4321, 1000, 500)]
    assert "Otters: 338 (295 to 403)" in chart
    assert "Herons: 8,642 (" in chart


def test_the_teacher_removes_closes_begins_again_and_deletes(store, jar):
    code, key = jar
    store.submit(code, 1, "student", "Otters", (20, 30, 7))
    app = open_page("classroom", f"code={code}&key={key}")

    def more():
        app.session_state["_expander_More controls"] = True
        return app

    checked(more().run()).selectbox(key="entry").select_index(0)
    checked(more().run())
    press(more(), "Remove it")
    assert store.entries(*jar) == []
    press(app, "Close the class")
    assert "closed" in plain(open_page("classroom", f"code={code}").info)
    assert "Round 2" in text(press(app, "Begin the round"))
    checked(more().run())
    assert "has been deleted" in plain(press(more(), "Yes, delete").success)
    assert "no class with that code" in plain(open_page("classroom", f"code={code}").error)


def test_a_wrong_key_makes_only_a_student(jar):
    app = open_page("classroom", f"code={jar[0]}&key=guess")
    assert "not the teacher's link" in plain(app.warning)
    assert [button.label for button in app.button] == ["Send to the board", "Open the board"]


def test_more_tags_than_the_pond_may_hold_is_refused():
    app = open_page("classroom")
    count_boxes(app)[0].set_value("151")
    assert "“Fish to tag (t)” is 151, but it cannot be more than 150" in plain(
        press(app, "Start the class").error
    )


def test_with_no_place_to_write_this_page_says_so_and_the_rest_work(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("UNCOUNTED_DATA", str(tmp_path / "file" / "folder"))
    assert "cannot use its file" in plain(open_page("classroom").error)
    assert "About 85" in plain(open_page("recapture").header)


def test_a_teacher_on_the_server_itself_is_given_the_address_that_phones_can_reach(
    jar, monkeypatch
):
    monkeypatch.setattr(st, "get_option", {"browser.serverAddress": "192.168.4.2"}.get)
    board = open_page("classroom", "code={}&key={}".format(*jar))
    assert "http://192.168.4.2:8501/classroom" in text(board)


@pytest.mark.parametrize(
    "written", ["{}-{}", " enter:\n{}-{}\n", "http://x/classroom?code={}&key={}"]
)
def test_a_teacher_returns_with_a_key_that_is_in_no_address(jar, written):
    app = open_page("classroom")
    app.text_input(key="return_key").set_value(written.format(jar[0], "x" * 32))
    assert "key of no class" in plain(press(app, "Open the board").error)
    app.text_input(key="return_key").set_value(written.format(*jar))
    assert dict(press(app, "Open the board").query_params) == {"code": jar[0]}
    assert "Reveal" in [each.label for each in app.button]


def test_where_all_share_one_address_one_visitor_locks_nobody_else_out(jar, monkeypatch):
    monkeypatch.setattr(guards, "WRONG_CODES", guards.Rate("wrong codes", 2, 10))
    pest = open_page("classroom")
    for code in ("AAAAAA", "BBBBBB", "CCCCCC"):
        pest.query_params["code"] = code
        checked(pest.run())
    assert "which is the limit" in plain(pest.error)
    assert not open_page("classroom", f"code={jar[0]}").error
