import json
from urllib.parse import urlencode

import pytest

from estimators import histories
from tests.known_animals import HARES, simulated
from tests.pages.driver import checked, open_page, plain, press, text, unfold

ROWS = ["1100", "0110", "1000", "1000", "0001", "1011", "0100", "0011", "0010"]
FOUND = histories.closed(ROWS)
SENTENCE = f"About {FOUND.value} animals. 95% interval: {FOUND.low} to {FOUND.high}."
LOG = [(night + 1, f"T{tag}") for night in range(4) for tag in range(9) if ROWS[tag][night] == "1"]


def link(app):
    return urlencode(app.query_params, doseq=True, safe=",:")


def pasted(words):
    app = open_page("histories", "histories=110")
    return checked(app.text_area(key="histories").set_value(words).run())


@pytest.mark.parametrize(
    ("example", "words", "charts"),
    [
        ("Tigers", "tigers. 95% interval", 4),
        ("Taxis", "About 389 taxis. 95% interval: 342 to 462.", 3),
        ("Cottontails", "would have given 96 (85 to 113)", 3),
        ("Hares", "would have given 75 (70 to 84)", 4),
    ],
)
def test_each_example_has_its_answer_and_a_link_that_holds_it(example, words, charts):
    app = open_page("histories", "histories=110")
    unfold(checked(app.button_group(key="_example").set_value(example).run()))
    assert words in text(app)
    assert len(app.get("plotly_chart")) == charts
    again = open_page("histories", link(app))
    assert plain(again.header) == plain(app.header)
    assert "Example." in text(again)


def test_a_known_total_is_drawn_only_for_its_own_data():
    charts = open_page("histories", "frequencies=142,81,49,7,3,1&occasions=10&what=taxis")
    assert "Truth: 420" in json.dumps([each.proto.spec for each in charts.get("plotly_chart")])
    charts = open_page("histories", "frequencies=142,81,49,7,3,2&occasions=10&what=taxis")
    assert "Truth" not in json.dumps([each.proto.spec for each in charts.get("plotly_chart")])


@pytest.mark.parametrize(
    "words",
    [
        "\n".join(ROWS),
        ", ".join(ROWS),
        str(ROWS),
        "\r\n".join("\t".join(row) for row in ROWS),
        "\n".join(f"{row} {ROWS.count(row)};" for row in dict.fromkeys(ROWS)),
        " ".join(f"{row}:{ROWS.count(row)}" for row in dict.fromkeys(ROWS)),
        "Tiger,ch\n" + "\n".join(f"T{at},{row}" for at, row in enumerate(ROWS)),
        "\n".join(f"T{at}\t{row}" for at, row in enumerate(ROWS)),
        "Night\tTag\n" + "\n".join(f"{night}\t{tag}" for night, tag in LOG),
        "\n".join(f"{night},{tag}" for night, tag in LOG),
        "\n".join(f"{tag} 2026-05-0{night}" for night, tag in LOG),
    ],
)
def test_any_way_of_pasting_gives_the_same_answer_and_link(words):
    app = pasted(words)
    assert SENTENCE in text(app)
    assert app.text_area(key="histories").value == words
    names = "&names=2026-05-01,2026-05-02,2026-05-03,2026-05-04" if "2026" in words else ""
    assert link(app) == f"histories=1100,1011,1000:2,0110,0100,0011,0010,0001{names}"


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("0110\n110\n1001", "item 2 is '110', but it must cover 4 occasions"),
        ("0110\n0120", "item 2 is '0120', but it must be a 0 or a 1"),
        ("**hello** <b>there</b>", "a history on each line"),
        ("Site,Pass 1,Pass 2\nA,30,10", "a history on each line"),
        ("Site,Night,Tag\nA,1,T1\nA,1,T3\nA,2,T1\nB,1,T2\nB,2,T2\nB,2,T4", "is 2 surveys"),
        ("Night,Tag\n1,A\n2,A\n2,\n3,B", "every capture needs its tag"),
        ("1,7\n1,8\n2,7\n3,9", "two headings"),
        (",,", "no history"),
    ],
)
def test_what_cannot_be_read_is_kept_and_explained(words, error):
    app = pasted(words)
    assert error in plain(app.error)
    assert app.text_area(key="histories").value == words


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("histories=000,000", "nothing was caught"),
        ("histories=1,1,1", "at least 3"),
        ("histories=100:9,010:9,001:9", "no upper limit"),
        ("histories=111:9", "About 9"),
        ("histories=11:7,10:13,01:23", "Two occasions cannot show"),
        ("histories=110:-4,011:-2", "lost on capture"),
        ("frequencies=59,8,1,1,1&method=mb", "needs to know who was caught when"),
        ("frequencies=1000000000,5", "number of occasions is not given"),
        ("frequencies=4,2,1&occasions=2", "“Occasions (t)” is 2"),
        ("frequencies=4,x", "item 2"),
        ("have=frequencies&frequencies=", "Fill in"),
    ],
)
def test_thin_or_impossible_links_get_plain_words(query, words):
    assert words in text(unfold(open_page("histories", query)))


def test_data_too_long_for_a_link_are_answered_and_the_link_says_so():
    rows = ["".join(map(str, row * 1)) for row in simulated(0, 900, 40, 0.2)]
    app = pasted("\n".join(rows))
    assert f"About {histories.closed(rows).value}" in text(app)
    assert "too long for the link" in text(app)
    assert "Paste it again" in text(open_page("histories", link(app)))


def test_switching_to_frequencies_and_back_loses_nothing():
    app = pasted("\n".join(ROWS))
    checked(app.button_group(key="have").set_value("frequencies").run())
    checked(app.text_input(key="frequencies").set_value("43 16 8").run())
    assert link(app) == "frequencies=43,16,8&have=frequencies"
    checked(app.button_group(key="have").set_value("histories").run())
    assert SENTENCE in text(app)


@pytest.mark.parametrize("query", ["histories=" + ",".join(ROWS), "frequencies=5,3,1&occasions=4"])
def test_the_python_call_gives_the_answer(query, capsys):
    exec(unfold(open_page("histories", query)).code[0].value)
    assert f"About {FOUND.value} (varied)" in capsys.readouterr().out


def test_a_file_links_here_by_default_and_to_repeated_samples_by_choice():
    cells = "History,Count\n" + "\n".join(f"{row},{n}" for row, n in zip(*HARES, strict=True))
    app = open_page("field_data", "source=paste")
    checked(app.text_area(key="_pasted").set_value(cells).run())
    (row,) = app.table[-1].value.to_dict("records")
    route, query = row["Survey"].removesuffix(")").partition("](")[2].split("?")
    assert (route, row["Estimate"], row["95% interval"]) == ("histories", "92", "70 to 142")
    assert "About 92 animals. 95% interval: 70 to 142." in text(open_page(route, query))
    checked(app.selectbox(key="method").set_value("mle").run())
    (row,) = app.table[-1].value.to_dict("records")
    assert (row["Estimate"], "](repeated?" in row["Survey"]) == ("75", True)


def test_repeated_samples_say_what_totals_cannot_see():
    assert "[tell them apart](histories)" in text(open_page("repeated"))


def test_at_the_pond_one_interval_misses_and_the_other_holds():
    app = open_page("pond", "design=histories")
    app.session_state["_play"].seed = 1
    press(app, "Fish on 6", "Make the fish unequal", "Reveal the truth", "Repeat 10", "Repeat 10")
    assert "The interval caught the truth. The one that takes all fish as alike missed" in plain(
        app.success
    )
    tallies = [line for line in text(app).splitlines() if "of 20 intervals" in line]
    alike, varied = (int(line.split()[0]) for line in tallies)
    assert (alike <= 3, varied >= 17) == (True, True)


def test_a_pasted_table_of_frequencies_is_read_and_anything_else_stays_out_of_the_link():
    app = open_page("histories", "frequencies=5,2")
    checked(app.text_input(key="frequencies").set_value("1\t43↵2\t16↵3\t8").run())
    assert app.query_params["frequencies"] == "43,16,8"
    checked(app.text_input(key="frequencies").set_value("1\tSECRET↵2\tB7↵3\tSECRET").run())
    assert "item 1 is 'SECRET'" in plain(app.error)
    assert "SECRET" not in str(app.query_params)


def test_the_page_says_what_allows_for_a_response_and_what_does_not():
    query = "histories=1000:60,0100:38,0010:25,0001:17,1100:2,1010:2,0101:1,1001:1"
    words = text(open_page("histories", query))
    assert "avoid the trap, which makes the single number too high" in words
    assert "and allows for a response to the trap" in words
    assert "leave out a response to the trap" in words
    assert "response to the trap" not in text(open_page("histories"))
