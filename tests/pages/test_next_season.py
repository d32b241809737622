"""/field_data with several files, and with the workbook that it wrote."""

from tests.pages.driver import card, checked, open_page, plain, press
from tests.uncounted.reading.test_joining import LAST, THIS, book
from tests.uncounted.reading.test_kept_workbook import FORMAT_1


def upload(app, *named):
    """Leave the uploader with these files."""
    files = [(name, data.encode() if isinstance(data, str) else data, "") for name, data in named]
    return checked(app.file_uploader[0].set_value(files).run())


def test_a_second_upload_adds_to_the_first_and_each_can_be_removed_after_another_page():
    app = upload(open_page("field_data"), ("2024.csv", LAST))
    app.switch_page("pages/designs.py").run()
    upload(app.switch_page("pages/field_data.py").run(), ("2025.csv", THIS))
    assert "4 surveys" in card(app)
    assert "Joined “2024.csv” and “2025.csv”" in plain(app.caption)
    assert list(press(app, "Remove 2024").table[0].value["Estimate"]) == ["84", "43"]


def test_a_file_past_the_limit_is_turned_away_and_the_others_stay():
    app = upload(open_page("field_data"), ("2024.csv", LAST))
    app.switch_page("pages/designs.py").run()
    upload(app.switch_page("pages/field_data.py").run(), ("large.csv", bytes(10 * 2**20)))
    assert "Not added: “large.csv”" in plain(app.error)
    assert "2 surveys" in card(app)


def test_sheets_of_years_are_joined_and_one_can_be_picked():
    app = upload(open_page("field_data"), ("river.xlsx", book(_2024=LAST, _2025=THIS)))
    assert "Joined sheet “2024” and sheet “2025”" in plain(app.caption)
    checked(app.selectbox(key="choose_one_sheet").set_value("2025").run())
    assert "2 surveys" in card(app)


def test_a_workbook_sets_the_page_once():
    kept = "kept.xlsx", FORMAT_1.read_bytes()
    app = upload(open_page("field_data", "level=0.99"), kept)
    assert "Settings were taken from “kept.xlsx”" in plain(app.caption)
    assert "in the whole 12 km in 2025 (90% interval" in card(app)
    assert (app.query_params["name"], app.query_params["pool"]) == ("Hazel Beck", "yes")
    checked(app.text_input(key="whole").set_value("30 km").run())
    upload(app, kept, ("2026.csv", "Site,Species,Pass 1,Pass 2,Length (m)\nFord,Trout,40,9,100"))
    assert "7 surveys" in card(app)
    assert app.text_input(key="whole").value == "30 km"
