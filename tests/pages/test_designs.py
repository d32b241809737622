import pytest

from tests.pages.driver import checked, open_page, plain, text


def test_nesters_formulas_stand_beside_the_figures_that_they_match():
    app = open_page("designs")
    assert "(design 4). It is typically off by 23, of 86" in plain(app.header)
    fourth = app.table[3].value.set_index("Figure")
    assert (fourth["4a"]["SD"], fourth["Approx."]["Mean"]) == ("22.85", "82.36")
    assert all(f"$ = {figure}" in text(app) for figure in ("28.48", "22.85", "82.36", "21.76"))


@pytest.mark.parametrize(
    "query",
    [
        "",
        "t=1&x=0&n=1",
        "t=1&x=1000000&n=1",
        "t=1000000&x=1000000&n=2000000",
        "t=9&x=1&n=10&level=0.01",
    ],
)
def test_every_overlay_draws(query):
    app = open_page("designs", query)
    for index in range(7):
        checked(app.selectbox(key="compare").select_index(index).run())
        assert (len(app.get("plotly_chart")), len(app.table)) == (2, 4)


def test_an_unequal_expected_catch_is_owned_up_to():
    assert "no whole k" in plain(open_page("designs", "t=5&x=995&n=20").warning)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("t=20&x=66&n=87", "only 86 to catch"),
        ("t=0&x=66&n=5", "“Tagged (t)” is 0"),
        ("t=20&x=1e7&n=5", "more than 1,000,000"),
    ],
)
def test_impossible_settings_get_a_message(query, message):
    assert message in plain(open_page("designs", query).error)
