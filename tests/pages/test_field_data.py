import re

import pytest
from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser

from estimators import removal
from tests.pages.driver import card, checked, in_full, open_page, plain, press, text, unfold
from tests.servers import awaited
from tests.spreadsheets import FILES
from tests.uncounted.cli.test_estimate import RIGHT
from uncounted.reading.layouts import LAYOUTS


def paste(cells):
    app = open_page("field_data", "source=paste")
    return checked(app.text_area(key="_pasted").set_value(cells).run())


@pytest.mark.parametrize("example", sorted(LAYOUTS.keys() - {"frequencies"}))
def test_each_row_links_to_a_page_with_the_same_answer(example):
    app = unfold(open_page("field_data", f"example={example}&level=0.9"))
    row = app.table[0].value.iloc[0]
    own = open_page(*re.search(r"\]\((\w+)\?(.*)\)", row["Survey"]).groups())
    assert re.search(
        f"About {row['Estimate']} .* 90% interval: {row['90% interval']}", in_full(own)
    )


def test_a_bad_row_is_named_and_the_others_are_estimated():
    app = paste((FILES / "two-sample.csv").read_text())
    assert "4 surveys worked up. 1 needs mending." in card(app)
    assert "Deep Lake: Row 5, column “Recaps” is 25" in plain(app.error)
    assert "Deep" not in str(app.query_params)
    checked(app.selectbox(key="method").set_value("chapman").run())
    assert app.table[0].value["Estimate"][0] == "80"


def upload(name):
    app = open_page("field_data")
    app.file_uploader[0].upload(name, (FILES / name).read_bytes())
    return checked(app.run())


@pytest.mark.parametrize("name", RIGHT)
def test_each_field_file_gives_its_right_result(name):
    code, values = RIGHT[name]
    app = upload(name)
    shown = [each for table in app.table for each in table.value["Estimate"] if each != "error"]
    assert shown == ["no estimate" if each is None else f"{each:,.0f}" for each in values]
    assert bool(code) == bool(app.error or (app.warning and not app.table))


def test_a_question_shows_what_each_reading_gives_and_takes_one_click():
    app = upload("percent.csv")
    assert "can be read in 2 ways" in plain(app.warning)
    assert all(f"That gives about {each}" in text(app) for each in ("1,000", "2,000"))
    checked(app.button(key="reading_0").click().run())
    assert app.table[0].value["Estimate"][0] == "1,000"
    assert "2 ways" in plain(press(app, "Undo").warning)


def test_another_reading_is_offered_beside_the_answer_and_can_be_left_again():
    app = press(upload("eggs.csv"), "Read it that way")
    assert app.table[0].value["Estimate"][0] == "4,011"
    assert press(app, "Undo").table[0].value["Estimate"][0] == "3,765"


def test_each_column_stands_under_its_role_which_can_be_changed_there():
    app = paste("Sjö,Märkta,Fångst,Återfångst\nNorra,20,30,7")
    assert "Say which column is which" in plain(app.warning)
    assert "Märkta  \n20" in text(app)
    for column, role in ((1, "tagged"), (3, "recaptured")):
        checked(app.selectbox(key=f"choose_{column}").set_value(role).run())
    assert "55 to 184" in text(app)
    assert app.selectbox(key="choose_2").value == "caught"


def test_a_column_that_could_have_changed_the_answer_is_a_warning():
    app = paste("Lake,Marked,Caught,Recaps,Deaths\nA,20,30,7,2")
    assert "“Deaths” could have changed this answer" in plain(app.warning)


def test_a_method_from_another_kind_of_file_gives_way():
    app = open_page("field_data", "example=two-sample&method=zippin")
    assert app.selectbox(key="method").placeholder == "Maximum likelihood"
    assert app.table[0].value.equals(open_page("field_data", "example=two-sample").table[0].value)


def test_a_long_file_is_paged_and_its_chart_is_thinned():
    app = paste("Site\tP1\tP2\n" + "".join(f"s{site}\t{50 + site}\t20\n" for site in range(700)))
    assert len(app.table[0].value) == 20
    assert "300 of the 700" in text(app)


def test_one_visitors_cells_never_reach_another():
    paste("Site,P1,P2\nSecret pool,9,4")
    assert "Secret" not in text(open_page("field_data", "source=paste"))


def test_the_largest_upload_is_not_spooled_to_disk_on_its_way_in():
    open_page("field_data")

    async def parts():
        yield b'--edge\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n'
        yield bytes(10 * 2**20)
        yield b"\r\n--edge--\r\n"

    parser = MultiPartParser(
        Headers({"content-type": "multipart/form-data; boundary=edge"}), parts()
    )
    upload = awaited(parser.parse())["file"]
    with upload.file:
        assert (upload.size, upload.file.name) == (10 * 2**20, None)


def test_sharing_is_offered_in_a_line_and_kept_in_the_link():
    app = open_page("field_data", "example=small-sites")
    assert "no upper limit" in app.table[0].value.to_csv()
    checked(app.toggle(key="pool").set_value(True).run())
    checked(app.pills(key="total_pills").set_value(["Species"]).run())
    assert "no upper limit" not in app.table[0].value.to_csv()
    assert list(app.table[1].value["Total"]) == ["trout", "salmon"]
    assert (app.query_params["pool"], app.query_params["total"]) == ("yes", "Species")
    checked(app.pills(key="within_pills").set_value([]).run())
    assert "share catchability in one pool" in text(app)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("example=years&change=Year", "1 went down and 1 went up; for 2 the surveys cannot tell"),
        ("example=weighed-fish&sizes=85&total=*&pool=yes", "Biomass (g) per 100 m²"),
        ("example=weighed-fish&sizes=-4", "“Split by length at”, item 1 is -4"),
        ("example=two-sample&pool=yes&total=Nothing&change=Year&sizes=80", "worked up"),
    ],
)
def test_a_link_can_ask_for_the_whole_season(query, expected):
    assert expected in text(unfold(open_page("field_data", query)))


def test_one_switch_allows_for_animals_that_get_harder_to_catch():
    app = open_page("field_data", "total=*")
    falling = removal.falling([90, 60, 40])
    ford = app.table[0].value.iloc[0]
    assert (ford["Estimate"], ford["If harder to catch"]) == ("265", f"up to {falling.high:,}")
    assert "as they often do, there could be up to" in card(app)
    checked(app.toggle(key="falling").set_value(True).run())
    ford = app.table[0].value.iloc[0]
    assert ford["95% interval"] == f"{falling.low:,} to {falling.high:,}"
    assert ford["If no harder to catch"] == "265 (226 to 388)"
    assert "This allows for animals that get harder" in card(app)
    assert "falling" in app.query_params


def test_another_kind_of_survey_has_no_such_switch_and_ignores_it():
    app = open_page("field_data", "example=two-sample&falling=yes")
    assert not app.toggle
    assert not app.error
    assert "harder to catch" not in text(app)


def test_the_example_with_tags_offers_to_calibrate_its_other_sites():
    app = open_page("field_data", "example=tagged-sites")
    assert "3 of the 6 surveys allow" in text(app)
    assert "tagged=30" in app.table[0].value["Survey"][0]
    checked(app.toggle(key="pool").set_value(True).run())
    assert "These figures allow for" in text(app)


def test_the_page_leads_with_each_species_total_and_change():
    app = open_page("field_data", "example=river")
    assert re.match(r"\w+: about [\d,]+ in the whole 60 km in 20\d\d \(95% interval", card(app))
    assert re.search(r"None caught in 20\d\d at \d sites that had them in 20\d\d", card(app))
    assert "only if the sites were chosen fairly" in card(app)
    assert [chart.key for chart in app.get("plotly_chart")][:2] == ["years_0", "years_1"]


def test_a_whole_that_cannot_be_used_costs_only_the_whole():
    app = open_page("field_data", "example=river&whole=5 ha")
    assert "“Whole river or wood” is 5 ha, which is an area" in plain(app.error)
    assert re.search(r"at the \d+ sites", plain(app.header))
    assert app.text_input(key="whole").value == "5 ha"
    checked(app.text_input(key="whole").set_value("500 m").run())
    assert "The whole is 500 m, but the sites alone come to" in plain(app.warning)


def test_pooling_is_on_offer_for_a_file_that_does_not_need_it():
    app = open_page("field_data", "example=years")
    assert "no upper limit" not in text(app)
    assert app.toggle(key="pool").label == "Use all the sites to judge how easy they are to catch"


def test_a_message_about_one_pool_names_it():
    trout = [f"{site},Trout,40,18,9" for site in "ABCD"]
    app = paste("\n".join(["Site,Species,Pass 1,Pass 2,Pass 3", *trout, "A,*Eel*,9,4,1"]))
    checked(app.toggle(key="pool").set_value(True).run())
    assert "*Eel*: There are too few sites" in plain(app.warning)
