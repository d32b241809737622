import pytest

from tests.pages.driver import checked, in_full, open_page, plain, press, text, unfold

TANK = "bulk=451360&counts=108,101,115&weights=4200,4300,4500"


def test_each_example_fills_the_whole_page():
    app = open_page("weight")
    for name in app.pills(key="_example").options:
        unfold(app.pills(key="_example").set_value(name).run())
        assert (app.pills(key="_example").value, len(app.error)) == (name, 0)
        assert "±2%" in text(app)
        assert len(app.get("plotly_chart")) >= 6


def test_the_python_call_gives_the_answer_on_the_page(capsys):
    app = unfold(open_page("weight", "family=normal"))
    exec(app.code[0].value, {})
    mode, low, high = (f"{int(word.strip('(),')):,}" for word in capsys.readouterr().out.split())
    assert f"About {mode} smolts. 95% interval: {low} to {high}." in in_full(app)
    assert "priors.Below(20000, priors.Gamma(6840, 3520, high=20000))" in app.code[0].value


def test_a_link_with_data_takes_no_priors_from_the_example_and_states_the_defaults():
    app = open_page("weight", TANK)
    assert text(app).count("(the default)") == 3
    assert [button.label for button in app.button] == ["Start afresh"]


def test_clearing_the_priors_takes_them_out_of_the_address():
    app = press(open_page("weight"), "Clear the priors")
    assert "count_about" not in app.query_params
    assert text(app).count("(the default)") == 3


def test_an_edited_example_drops_its_settings_but_not_the_users_own():
    app = checked(open_page("weight").text_input(key="at_least").set_value("9000").run())
    checked(app.text_input(key="bulk").set_value("1e6").run())
    assert set(app.query_params) == {"bulk", "counts", "weights", "at_least"}
    assert "priors or scale error" in app.toast[0].value
    assert "Fill in “Weight of the" in plain(press(app, "Start afresh").info)


def test_a_link_keeps_its_settings_when_its_own_data_are_edited():
    app = open_page("weight", "bulk=9000&counts=50,50&weights=100,104&scale_sd=10&what=smolts")
    checked(app.text_input(key="bulk").set_value("9500").run())
    assert (app.query_params["scale_sd"], app.query_params["what"]) == ("10", "smolts")


def test_both_families_are_overlaid_on_request():
    assert all(
        "Normal" in each.proto.alt
        for each in open_page("weight", "show=both").get("plotly_chart")[2:]
    )


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("bulk=0&counts=10&weights=400", "“Weight of the uncounted bulk” is 0"),
        ("bulk=400&counts=10&weights=400&weighed=all", "“Weight of the whole batch” is 400, but"),
        (f"{TANK}&weighed=some", "it must be one of rest, all"),
        ("bulk=30&counts=10&weights=400", "Are kilograms mixed with grams?"),
        ("bulk=9000&counts=10,10.5&weights=400,400", "Subsamples, row 2's count is 10.5"),
        ("bulk=9000&counts=10,10&weights=400,-4", "row 2's weight is -4"),
        ("bulk=9000&counts=10,10&weights=400", "row 2's weight is missing"),
        ("bulk=9000&counts=10,ten&weights=400,400", "“Counted”, row 2 is 'ten'"),
        ("bulk=9000&counts=&weights=", "Fill in “Counted” and “Their weight”"),
        (
            f"{TANK}&count_max=500",
            "The prior for “Count” is at most 500, but that excludes the data",
        ),
        (
            f"{TANK}&mean_about=0.04&mean_sd=0.01",
            "“Mean weight” is about 0.04, give or take 0.01, but",
        ),
        (f"{TANK}&mean_about=40", "Fill in “Mean weight: give or take”"),
        (f"{TANK}&cv_about=20&cv_sd=-1", "“Spread (cv, %): give or take” is -1"),
        (
            f"{TANK}&count_about=9000&count_sd=9&count_max=800",
            "“Count: at most” is 800, but it must be above",
        ),
        (f"{TANK}&cv_min=50&cv_max=5", "“Spread (cv, %): at most” is 5"),
    ],
)
def test_bad_input_names_the_cause_and_leaves_the_priors_in_reach(query, message):
    app = unfold(open_page("weight", query))
    assert message in plain(app.error, app.info)
    assert app.text_input(key="count_max")
    assert all(
        app.query_params[key] == value
        for key, value in (pair.split("=") for pair in query.split("&"))
    )


@pytest.mark.parametrize(
    "query",
    [
        "bulk=41&counts=1&weights=40",
        "bulk=45&counts=500,500&weights=20000,20000",
        "bulk=1e9&counts=1&weights=0.01&scale_sd=0.05",
        f"{TANK}&count_min=11500&count_max=11501&cv_min=30&mean_min=0",
        f"{TANK}&count_about=11000&count_sd=50000&count_max=12000&level=0.0001",
        "bulk=4e-12&counts=9,9&weights=1e-15,1e-15&level=0.999999&show=both",
    ],
)
def test_odd_batches_get_an_answer(query):
    assert "About" in plain(unfold(open_page("weight", query)).header)


def test_a_whole_that_includes_its_subsamples_does_not_add_them_again(capsys):
    app = unfold(open_page("weight", "bulk=1500&counts=125,121&weights=50,48&weighed=all"))
    # 1500 x 246 / 98, and that plus 246.
    assert "Plain division gives 3,765" in text(app)
    assert app.text_input(key="bulk").label == "Weight of the whole batch"
    assert "The weight includes the subsamples" in text(app)
    assert "246 +" not in app.latex[1].value
    exec(app.code[0].value, {})
    assert f"About {int(capsys.readouterr().out.split()[0]):,} animals" in in_full(app)

    checked(app.button_group(key="weighed").set_value("rest").run())
    assert "Plain division gives 4,011" in text(app)
    assert "weighed" not in app.query_params
