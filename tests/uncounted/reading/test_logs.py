import pytest

from estimators import InputError
from tests.capture_logs import HISTORIES, MONTHS, at_night, ids, log
from tests.uncounted.reading import driver
from uncounted.reading import list_entries, occasion_names, pasted_tables

NIGHTS = [1, 2, 3, 4, 5, 6]


def histories(text):
    return sorted(history for history, _ in pasted_tables.read(text).counts.grouped())


def codes(text):
    return [note.code for note in pasted_tables.read(text).notes]


def said(text):
    return pasted_tables.read(text).notes[0].text


@pytest.mark.parametrize("sort", ["tag", "time", "newest", "name", "none"])
@pytest.mark.parametrize(
    "names",
    [
        "Mar,Apr,May,Jun,Jul,Aug",
        "October,November,December,January,February,March",
        "Mon,Tues,Wed,Thurs,Fri,Sat",
        "seventh,eighth,ninth,tenth,eleventh,twelfth",
        "I,II,III,IV,V,VI",
        "Spring 2023,Summer 2023,Fall 2023,Spring 2024,Summer 2024,Fall 2024",
        "28 Dec,29 Dec,31 Dec,2 Jan,3 Jan,9 Jan",
        "Mar-23,Jun-23,Sep-23,Mar-24,Jun-24,Sep-24",
        "2023-11,2023-12,2024-01,2024-02,2024-03,2024-04",
        "Cruise 8,Cruise 9,Cruise 10,Cruise 11,Cruise 12,Cruise 13",
    ],
)
def test_occasions_are_in_order_of_time_however_the_rows_are_sorted(names, sort):
    assert histories(log(names.split(","), sort=sort)) == sorted(HISTORIES)


@pytest.mark.parametrize("names", ["Jul Sep Nov Jan Mar May", "Oak Ash Elm Yew Fir Box"])
def test_each_tags_rows_settle_what_the_names_cannot_and_shuffled_rows_do_not(names):
    by_tag = log(names.split())
    assert (histories(by_tag), codes(by_tag)) == (sorted(HISTORIES), ["how-read"])
    for sort in ("none", "name"):
        assert "order-guessed" in codes(log(names.split(), sort=sort))


@pytest.mark.parametrize(
    ("heading", "names", "notes"),
    [("Year", range(2019, 2025), ["years-apart"]), ("Month", MONTHS, []), ("When", MONTHS, [])],
)
def test_a_year_or_a_month_beside_a_tag_is_the_occasion(heading, names, notes):
    text = log(names, f"{heading}\tTag")
    assert (histories(text), codes(text)[1:]) == (sorted(HISTORIES), notes)


@pytest.mark.parametrize("heading", ["Sex", "Age", "M/F", "Colour"])
def test_a_paste_is_one_population_whatever_the_animals_are_like(heading):
    text = log(NIGHTS, f"Night\tTag\t{heading}", more=lambda animal, _: ["MF"[animal > 8]])
    assert histories(text) == sorted(HISTORIES)
    assert f"one population, whatever their “{heading}”" in said(text)


def test_a_file_is_still_parted_by_sex_and_a_paste_by_site():
    def more(animal, _):
        return ["MF"[animal > 8]]

    assert len(driver.read(log(NIGHTS, "Night\tTag\tSex", more=more))) == 2
    with pytest.raises(InputError, match="differ by “Site”"):
        pasted_tables.read(log(NIGHTS, "Night\tTag\tSite", more=more))


def test_a_night_with_no_row_is_no_occasion_and_the_rest_keep_their_numbers():
    text = log([2, 3, 5, 6, 7, 8], "Night\tTag")
    assert pasted_tables.read(text).occasions[:3] == ("night 2", "night 3", "night 5")
    assert "No row has “Night” 4" in said(text)


def date_of(animal, occasion):
    return at_night(animal, occasion)[:10]


def time_of(animal, occasion):
    return [at_night(animal, occasion)[11:]]


@pytest.mark.parametrize(
    "text",
    [
        log(at_night, "Date\tTag"),
        log(at_night, "Time\tTag"),
        log(at_night, ""),
        log(at_night, "").replace("ZQ", ""),
        log(lambda a, o: at_night(a, o)[:14] + "30", "Date\tTag"),
        log(date_of, "Date\tTag\tTime", more=time_of),
        log([f"2026-05-0{night}" for night in NIGHTS], "Date\tTag\tTime", more=time_of),
        log(lambda a, o: f"5/{o + 1}/2026 10:{a + 10} PM" if a % 2 else f"5/{o + 2}/2026 1:05 AM"),
    ],
    ids=["date", "time", "bare", "digits", "rounds", "two columns", "evening's date", "American"],
)
def test_a_night_is_one_occasion(text):
    assert histories(text) == sorted(HISTORIES)
    assert "night" in said(text)


@pytest.mark.parametrize("hours", [(8, 12, 16), (5, 6, 20), (0, 8, 17), (1, 9, 15)])
def test_work_by_day_is_not_run_into_the_day_before(hours):
    def when(animal, occasion):
        hour = hours[animal % 3]
        return f"2026-05-0{occasion + 1} {hour:02}:{animal + 10 if hour else 0:02}"

    assert histories(log(when, "Date\tTag")) == sorted(HISTORIES)


def test_times_of_day_are_not_taken_for_missing_tags():
    with pytest.raises(InputError):
        pasted_tables.read(
            "\n".join(row.split("\t")[0] for row in log(at_night, "Date").split("\n"))
        )


def test_a_night_with_only_its_small_hours_comes_before_that_days_evening():
    text = "Date,Tag\n2026-05-02 23:10,A\n2026-05-02 01:20,A\n2026-05-03 02:00,B\n2026-05-02 1:40,C"
    assert pasted_tables.read(text).occasions == ("night before 2026-05-02", "2026-05-02")
    assert histories(text) == ["01", "10", "11"]


@pytest.mark.parametrize(
    "text",
    [
        log(NIGHTS, "Night\tTag") + "\n7\t",
        log(NIGHTS, "Night\tTag\tSite", more=lambda animal, _: ["AB"[animal > 8]]),
        "985120\n985121\n985122",
        "1,985120\n1,985121\n2,985120",
        "Tag,Times caught\nZQ1,1\nZQ2,2\nZQ3,1\nZQ4,3",
    ],
)
def test_no_tag_is_written_for_a_link(text):
    spelled = pasted_tables.for_link(text)
    assert "ZQ" not in spelled
    assert "985" not in spelled


@pytest.mark.parametrize(("times", "frequencies"), [("1213", [2, 1, 1]), ("2223", [0, 3, 1])])
def test_times_caught_go_into_a_link_as_frequencies(times, frequencies):
    text = "Tag,Times caught\n" + "\n".join(f"ZQ{tag},{n}" for tag, n in enumerate(times))
    assert pasted_tables.read(pasted_tables.for_link(text)).counts.frequencies == frequencies


@pytest.mark.parametrize(
    ("name", "is_time"),
    [("night 5", 1), ("Mar", 1), ("2024", 1), ("3 May 2026", 1), ("Ann", 0), ("Ann 3 May", 0)],
)
def test_only_names_that_tell_the_time_are_fit_for_a_link(name, is_time):
    assert occasion_names.tells_only_time(name) == is_time


def test_rows_of_occasions_run_on_across_new_year():
    rows = "Date,Caught,Recaptured\n30 Dec,20,0\n31 Dec,22,5\n2 Jan,25,11"
    assert driver.read(rows)[0][1]["caught"] == [20, 22, 25]


def test_columns_of_dates_are_not_sorted_by_their_days():
    assert histories("Tag,30 May,31 May,1 Jun\nA,1,0,0\nB,1,1,0\nC,0,1,1") == ["011", "100", "110"]


def without_headings(*texts):
    lines = [list_entries.lines_of(text) for text in texts]
    return list_entries.without_headings(lines, "AB")


@pytest.mark.parametrize(
    "heading", ["Case ID", "patient_no", "Fallnummer", "List 1", "Cases in 2024", "Export\nCase ID"]
)
def test_a_heading_is_left_out_and_named(heading):
    lists = without_headings(ids(1, 9, heading), ids(5, 12, heading) + "\nTotal: 8")
    assert lists.entries == [ids(1, 9).split(), ids(5, 12).split()]
    assert heading.split("\n")[-1] in lists.notes[0].text


@pytest.mark.parametrize(
    "text",
    [
        ids(1, 9),
        "Case 1\nCase 2\nCase 3",
        "X7\nZQ1\nZQ2\nZQ3",
        "a.example\nb.example/1\nc.example/2",
    ],
)
def test_a_first_id_that_both_lists_have_is_kept(text):
    lists = without_headings(text, text)
    assert (lists.entries[0], lists.notes) == (text.split("\n"), [])


def test_a_shared_first_line_among_names_is_counted_with_a_warning():
    lists = without_headings("Nom complet\nAnn Lee\nBo Ray", "Nom complet\nBo Ray\nCy Fox")
    assert (len(lists.entries[0]), lists.notes[0].code) == (3, "same-first-line")


def test_a_file_of_ids_keeps_a_first_row_of_ids_and_loses_a_second_row_of_headings():
    rows = "P2,P3\nP4,P5\nP7,P4\nP9,P10\nP11,P12"
    assert driver.read(f"P1,P2\n{rows}")[0][1]["overlaps"] == {"11": 2, "10": 4, "01": 4}
    headed = driver.read(f"Hospital,Lab\nCase ID,Case ID\n{rows}")
    assert headed[0][1]["overlaps"] == {"11": 1, "10": 4, "01": 4}


@pytest.mark.parametrize(
    "name", ["P1 P2 P3", "ZQ101", "48213", "a, b, c", "www.a.example", "Bo Ray"]
)
def test_entries_are_not_taken_for_a_name(name):
    assert list_entries.looks_like_entries(name, [["Ann Lee", "Bo Ray"]])


@pytest.mark.parametrize("name", ["Hospital", "Lab 2", "GPs 2019-2020", "ICD10 codes", "NHS 111"])
def test_a_name_may_have_a_number(name):
    assert not list_entries.looks_like_entries(name, [["Hospital", "P1"]])
