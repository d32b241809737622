"""A removal season as visits: its zeros, its empty visits, and the sizes that surveys share."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.strategies import cases
from tests.uncounted.reading.driver import estimate, judge, settled
from uncounted.reading import empty_surveys
from uncounted.season.analysis import split_by_size

ACROSS = "Site,Species,Pass 1,Pass 2,Pass 3\n"
TWO_SPECIES = ACROSS + "A,trout,20,9,4\nA,salmon,12,4,1\n"
NONE = [0, 0, 0]


def surveys(data, sizes=(), **choices):
    trial = split_by_size(settled(data, **choices), sizes)
    return {" ".join(each.group.values()): each for each in trial.surveys()}


def catches(data, sizes=(), **choices):
    found = surveys(data, sizes, **choices)
    return {name: None if each.problem else each.counts.catches for name, each in found.items()}


def remarks(data):
    return " ".join(settled(data).reading.remarks)


def fish(start, by_pass, length=80):
    return "".join(
        f"{start},{number},{length + index}\n"
        for number, caught in enumerate(by_pass, 1)
        for index in range(caught)
    )


def written(layout, season):
    """A file that lists only what was caught. `season` has the catches by site and species."""
    listed = {key: each for key, each in season.items() if any(each)}
    if layout == "fish-list":
        rows = (fish(",".join(key), each) for key, each in listed.items())
        return "Site,Species,Pass,Length (mm)\n" + "".join(rows)
    if layout == "passes-down":
        return "Site,Species,Pass,Catch\n" + "".join(
            f"{site},{species},{number},{caught}\n"
            for (site, species), each in listed.items()
            for number, caught in enumerate(each, 1)
            if caught
        )
    if layout == "passes-across":
        return ACROSS + "".join(
            ",".join(map(str, [*key, *each])) + "\n" for key, each in listed.items()
        )
    return "Site,Pass,trout,salmon,eel\n" + "".join(
        f"{site},{index + 1},"
        + ",".join(str(listed.get((site, name), [""] * 3)[index]) for name in SPECIES)
        + "\n"
        for site in dict.fromkeys(site for site, _ in season)
        for index in range(3)
    )


SPECIES = ("trout", "salmon", "eel")
CATCHES = st.sampled_from([NONE, NONE, [3, 0, 0], [9, 4, 1], [14, 5, 0]])


@pytest.mark.parametrize("layout", ["fish-list", "passes-down", "passes-across", "species-across"])
@cases(25)
@given(others=st.lists(st.tuples(CATCHES, CATCHES), min_size=1, max_size=4))
def test_a_file_of_only_what_was_caught_gives_back_the_whole_season(layout, others):
    season = {}
    for index, scarce in enumerate([([12, 4, 1], [6, 2, 0]), *others]):
        all_three = ([20 + 3 * index, 9, 4], *scarce)
        season |= {(f"S{index}", name): each for name, each in zip(SPECIES, all_three, strict=True)}
    found = catches(written(layout, season))
    assert list(found.items()) == [(" ".join(key), each) for key, each in season.items()]


def test_zeros_have_the_efforts_and_the_size_of_their_visit():
    data = (
        "Site,Species,Pass,Catch,Minutes,Area (m2)\nA,trout,1,20,30,200\nA,trout,2,9,25,\n"
        "B,salmon,1,12,40,150\nB,salmon,2,4,35,\nA,salmon,1,7,,\n"
    )
    found = surveys(data)
    assert found["B trout"].counts.efforts == [40, 35]
    assert [note.code for note in found["B trout"].notes] == ["none-recorded"]
    assert [each.size[0] for each in found.values()] == [200, 200, 150, 150]


@pytest.mark.parametrize(
    "word", ["No fish", "none", "no catch", "nil", "NO FISH CAUGHT", "0", "Ingen fisk", "no fish."]
)
@pytest.mark.parametrize(
    ("layout", "row"),
    [("fish-list", "B,{},,"), ("passes-down", "B,{},,0"), ("passes-across", "B,{},,,")],
)
def test_no_fish_is_an_empty_visit_with_the_usual_passes(layout, row, word):
    season = {("A", "trout"): [20, 9, 4], ("A", "salmon"): [12, 4, 1]}
    data = written(layout, season) + row.format(word)
    assert catches(data) == {
        "A trout": [20, 9, 4],
        "A salmon": [12, 4, 1],
        "B trout": NONE,
        "B salmon": NONE,
    }
    assert "usual 3 passes" in remarks(data)


def test_an_empty_visit_keeps_the_passes_that_it_gives():
    assert catches(TWO_SPECIES + "B,,0,0,\n")["B trout"] == [0, 0]


@pytest.mark.parametrize("row", [",", ",No fish", "No fish,", "1,\nB,2,\nB,3,", ",0"])
def test_with_no_column_of_species_an_empty_visit_is_no_fish(row):
    data = "Site,Pass,Length (mm)\n" + f"B,{row}\n" + fish("A", [20, 9, 4])
    assert catches(data) == {"A": [20, 9, 4], "B": NONE}


def test_an_unmeasured_fish_among_others_is_still_a_fish():
    data = "Site,Pass,Length (mm)\n" + "A,1,\n" + fish("A", [20, 9, 4])
    assert catches(data) == {"A": [21, 9, 4]}


def test_an_empty_visit_on_a_later_date_is_a_visit_of_its_own():
    data = "Site,Date,Species,Pass,Length (mm)\n" + fish("A,2024-08-01,trout", [20, 9, 4])
    assert catches(data + "A,2025-08-03,No fish,,\n") == {
        "A 2024-08-01 trout": [20, 9, 4],
        "A 2025-08-03 trout": NONE,
    }


@pytest.mark.parametrize(
    ("cells", "expected"), [("3,,", [3, 0, 0]), ("3,NA,NA", [3]), ("40,,", [40]), ("6,2,", [6, 2])]
)
def test_only_a_scarce_species_with_empty_cells_gets_the_later_passes(cells, expected):
    assert catches(TWO_SPECIES + f"A,eel,{cells}\n")["A eel"] == expected


def test_a_site_written_only_beside_its_first_species_makes_no_false_zero():
    data = ACROSS + "A,trout,20,9,4\n,salmon,12,4,1\nB,trout,30,9,2\n"
    assert catches(data)["A salmon"] == [12, 4, 1]
    assert catches(data)["B salmon"] == NONE


def test_a_number_for_each_record_does_not_part_a_visit():
    data = "Record ID," + ACROSS + "r1,A,trout,20,9,4\nr2,A,salmon,12,4,1\nr3,B,trout,30,9,2\n"
    assert list(catches(data)) == ["r1 A trout", "r2 A salmon", "r3 B trout", " B salmon"]


@pytest.mark.parametrize("name", ["Unknown", "Unidentified fry", "Other", "All species", "?"])
def test_what_is_no_one_species_is_not_crossed(name):
    found = catches(TWO_SPECIES + f"A,{name},5,2,1\nB,trout,30,9,2\n")
    assert [key for key in found if key.startswith("B")] == ["B trout", "B salmon"]


@pytest.mark.parametrize("row", ["B,trout,30,x,2", "B,All species,30,9,2", "B,trout,,,"])
def test_a_visit_with_an_error_or_unsorted_fish_gets_no_zeros(row):
    assert len(catches(TWO_SPECIES + row)) == 3


@pytest.mark.parametrize("name", ["torut", "trouts", "trout?", "brown trout"])
def test_another_spelling_is_no_loss_of_the_species(name):
    data = TWO_SPECIES + f"B,{name},30,9,2\n"
    assert set(catches(data)) == {"A trout", "A salmon", f"B {name}", "B salmon"}
    assert "may be one species" in remarks(data)


def test_only_the_classes_that_a_species_has_are_crossed():
    data = (
        "Site,Species,Age,Pass 1,Pass 2\nA,trout,0,20,9\nA,trout,1,12,4\nA,eel,,6,2\n"
        "B,trout,1,14,3\n"
    )
    assert list(catches(data))[3:] == ["B trout 0", "B trout 1", "B eel "]


def test_size_classes_are_crossed_except_where_the_fish_could_not_be_split():
    data = (
        "Site,Species,Pass,Length (mm)\n"
        + fish("A,trout", [9, 4], 150)
        + fish("B,trout", [8, 3], 50)
        + "C,trout,1,\n" * 4
        + "C,trout,2,\nD,No fish,,\n"
    )
    assert list(catches(data, [100]).items()) == [
        ("A trout under 100 mm", [0, 0]),
        ("A trout 100 mm and over", [9, 4]),
        ("B trout under 100 mm", [8, 3]),
        ("B trout 100 mm and over", [0, 0]),
        ("C trout all sizes", [4, 1]),
        ("D trout under 100 mm", [0, 0]),
        ("D trout 100 mm and over", [0, 0]),
    ]


def test_a_label_that_is_no_species_is_not_crossed():
    data = "Site,Origin,Pass 1,Pass 2\n" + "".join(f"S{n},Farm {n},{20 + n},7\n" for n in range(6))
    assert len(catches(data)) == 6
    assert "may be no species" in remarks(data)


def test_runs_of_passes_that_are_not_species_are_not_crossed():
    data = "River,North pass 1,North pass 2,South pass 1,South pass 2\nA,20,9,12,4\nB,30,8,,\n"
    assert len(catches(data)) == 3


def test_a_common_species_with_no_row_in_a_year_was_not_recorded_until_one_row_says_so():
    data = "Site,Year,Species,Pass 1,Pass 2\n" + "".join(
        f"{site},2024,trout,20,9\n{site},2024,eel,8,3\n{site},2025,trout,22,7\n" for site in "ABCD"
    )
    assert len(catches(data)) == 12
    assert "“eel” is at 4 visits, but at none in 2025" in remarks(data)
    assert catches(data + "A,2025,eel,0,0\n")["D 2025 eel"] == [0, 0]


def test_a_file_that_zeros_would_take_past_the_limit_is_read_without_them(monkeypatch):
    data = TWO_SPECIES + "B,trout,30,9,2\n"
    monkeypatch.setattr(empty_surveys, "MOST_SURVEYS", 3)
    assert len(catches(data)) == 3
    assert "which is the limit" in remarks(data)


def test_a_site_lends_its_size_to_other_visits_only_if_it_has_but_one():
    data = (
        "Site,Year,Pass 1,Pass 2,Area (m2),Length (m)\nA,2023,20,9,,\nA,2024,22,8,300,100\n"
        "B,2023,30,9,200,80\nB,2024,25,7,240,\nB,2025,21,6,,\n"
    )
    found = surveys(data).values()
    assert [each.size and each.size[0] for each in found] == [300, 300, 200, 240, None]
    assert [each.extents["length"].metric for each in found] == [100, 100, 80, 80, 80]
    assert "on its other visits" in remarks(data)


@pytest.mark.parametrize("heading", ["Pass,Trout", "Pass,Catch"])
def test_the_passes_of_several_unnamed_sites_are_no_list_of_fish(heading):
    data = f"{heading}\n1,20\n2,9\n3,4\n1,30\n2,12\n3,5\n1,25\n2,9\n3,2\n"
    verdict = judge(data)
    (message,) = [survey.problem for survey in verdict.surveys()] or [str(verdict.refusal)]
    assert "one survey" in message
    assert "“Pass”" in message


def weighed(*odd):
    weights = [*odd, *(10 + index % 3 for index in range(20 - len(odd)))]
    return "Pass,Length (mm),Weight (g)\n" + "".join(
        f"{1 + (index >= 15)},{100 + index % 4},{weight}\n" for index, weight in enumerate(weights)
    )


@pytest.mark.parametrize("slip", ["lost", 1100, -11])
def test_one_bad_weight_is_left_out_as_if_it_were_blank(slip):
    (result,) = estimate(weighed(slip))
    (without,) = estimate(weighed(""))
    assert result.biomass.value == without.biomass.value
    (note,) = (note for note in result.notes if note.code == "weight-left-out")
    assert "Row 2, column “Weight (g)”" in note.text


def test_many_bad_weights_put_the_whole_column_in_doubt():
    (result,) = estimate(weighed(*[11000] * 6))
    assert result.biomass is None
    assert "no-biomass" in [note.code for note in result.notes]
