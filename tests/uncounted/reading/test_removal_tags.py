"""Fish tagged before a removal's first pass, in the ways that a crew might write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.strategies import cases
from tests.uncounted.reading.driver import codes, estimate, judge, numbers, read, settled
from uncounted.reading import explanation

TAGGED = {"catches": [90, 60, 40], "tagged": 30, "recaptured": [17, 5, 2]}
PLAIN = {"catches": [34, 13, 6]}
ACROSS = "Site,Tagged,Pass 1,Pass 2,Pass 3,R1,R2,R3\nA,30,90,60,40,17,5,2\nB,,34,13,6,,,\n"
DOWN = "Site,Pass,Catch,Recaptures,Tagged\nA,1,90,17,30\nA,2,60,5,\nA,3,40,2,\n"
DOWN_B = "B,1,34,,\nB,2,13,,\nB,3,6,,\n"


def counts(data, **choices):
    return [each for _, each in read(data, **choices)]


def said(data, **choices):
    return " ".join(explanation.remarks(judge(data, **choices)))


@pytest.mark.parametrize("tagged", ["Tagged", "Marked", "No. marked", "Tags out", "M", "Put in"])
@pytest.mark.parametrize(
    "back", ["R{}", "Recaps {}", "Pass {} marked", "recap_{}", "Tags back {}", "Marked {}", "P{} R"]
)
def test_passes_across_take_a_column_of_recaptures_for_each(tagged, back):
    headings = ",".join(back.format(number) for number in (1, 2, 3))
    data = ACROSS.replace("Tagged", tagged).replace("R1,R2,R3", headings)
    assert counts(data) == [TAGGED, PLAIN]
    assert "include its tagged fish" in said(data)
    assert not any("column-not-used" in each for each in codes(data))


@pytest.mark.parametrize(
    ("new", "back"),
    [
        ("Unmarked {}", "Marked {}"),
        ("Pass {} untagged", "Pass {} tagged"),
        ("U{}", "R{}"),
        ("New {}", "Recap {}"),
    ],
)
def test_untagged_and_tagged_columns_are_added_up(new, back):
    headings = ",".join(f"{new.format(number)},{back.format(number)}" for number in (1, 2, 3))
    data = f"Site,Marks released,{headings}\nA,30,73,17,55,5,38,2\nB,,34,,13,,6,\n"
    assert counts(data) == [TAGGED, PLAIN]
    assert "were added to the untagged" in said(data)


@pytest.mark.parametrize(
    "data",
    [
        "Site,Tagged,C1,R1,C2,R2,C3,R3\nA,30,90,17,60,5,40,2",
        "Site,Marked before pass 1,Run 1,Run 2,Run 3,R1,R2,R3\nA,30,90,60,40,17,5,2",
        "Site,Tagged,Pass 1,Pass 2,Pass 3,Pass 4,R1,R2,R3,R4\nA,30,90,60,40,,17,5,2,",
        "Site,Tagged,Pass 1,Pass 2,Pass 3,R1,R2,R3,Total recaptures\nA,30,90,60,40,17,5,2,24",
        "Site,Tagged,Pass 1,U1,R1,Pass 2,U2,R2,Pass 3,U3,R3\nA,30,90,73,17,60,55,5,40,38,2",
        ",,Pass 1,,Pass 2,,Pass 3,\nSite,Tagged,Caught,Recaps,Caught,Recaps,Caught,Recaps\n"
        "A,30,90,17,60,5,40,2",
        "Fish marked: 30\n\nSite,Pass 1,Pass 2,Pass 3,R1,R2,R3\nA,90,60,40,17,5,2",
        DOWN,
        "Site,Pass,Catch,Recaptures,Tagged\nA,1,90,17,30\nA,2,60,5,30\nA,3,40,2,30",
        "Site,Run,Marked,Caught,Recaps\nA,1,30,90,17\nA,2,30,60,5\nA,3,30,40,2",
        "Site,Pass,Tags out,Unmarked,Marked\nA,3,,38,2\nA,1,30,73,17\nA,2,,55,5",
        "Site,Pass,Tags out,Unmarked,Marked,Total\nA,1,30,73,17,90\nA,2,,55,5,60\nA,3,,38,2,40",
        "Pass,M,C,R\n1,30,90,17\n2,30,60,5\n3,30,40,2",
        "Pass,Catch,Recaptured,Tagged\n0,,,30\n1,90,17,\n2,60,5,\n3,40,2,",
        "Pass,Catch,Recaptured,Tagged\nMarking,30,,30\n1,90,17,\n2,60,5,\n3,40,2,",
        "Trout marked: 30\n\nPass,Catch,Recaptured\n1,90,17\n2,60,5\n3,40,2",
    ],
)
def test_one_survey_is_the_same_however_it_is_written(data):
    assert counts(data) == [TAGGED]


def test_each_species_across_has_its_own_tags():
    passes = [f"{species} {number}" for species in ("Trout", "Salmon") for number in (1, 2, 3)]
    start = f"Site,{','.join(passes)},Trout tagged,Trout recaps 1,Trout recaps 2,Trout recaps 3"
    assert counts(f"{start}\nA,90,60,40,34,13,6,30,17,5,2") == [TAGGED, PLAIN]


def test_sites_without_tags_leave_them_blank_when_passes_run_down():
    assert counts(DOWN + DOWN_B) == [TAGGED, PLAIN]
    # Either heading could be the number put in.
    data = (DOWN + DOWN_B).replace("Recaptures,Tagged", "Marked,Tags out")
    assert counts(data) == [TAGGED, PLAIN]


def test_a_sites_number_tagged_belongs_to_the_species_that_had_tags():
    rows = "A,1,bullhead,34,0,30\nA,1,trout,90,17,{0}\nA,2,bullhead,13,0,{0}\nA,2,trout,60,5,{0}\n"
    rows += "A,3,bullhead,6,0,{0}\nA,3,trout,40,2,{0}\n"
    for repeated in ("", "30"):
        data = "Site,Pass,Species,Catch,Recaptures,Tagged\n" + rows.format(repeated)
        assert counts(data) == [PLAIN, TAGGED]


def fish(headings, row, before=""):
    """`row` writes a fish from its pass, its number among all the tagged or None, and its place."""
    tags = iter(range(1, 31))
    rows = [
        row(number, next(tags) if index < back else None, index)
        for number, caught, back in zip((1, 2, 3), TAGGED["catches"], (17, 5, 2), strict=True)
        for index in range(caught)
    ]
    return f"{headings}\n{before}" + "\n".join(rows)


YES_OR_NO = fish(
    "Site,Pass,Length (mm),Tagged,Number tagged",
    lambda number, tag, index: f"A,{number},{80 + index % 41},{'Y' if tag else 'N'},30",
)


@pytest.mark.parametrize(
    "data",
    [
        YES_OR_NO,
        fish(
            "Site,Pass,Length (mm),Recapture,Marked",
            lambda number, tag, index: (
                f"A,{number},{80 + index % 41},{int(bool(tag))},{30 if tag == 1 else ''}"
            ),
        ),
        fish(
            "Site,Tags out,Run,Length (mm),Tag no.",
            lambda number, tag, index: (
                f"A,30,{number},{80 + index % 41},{(tag and 400 + tag) or ''}"
            ),
        ),
        fish(
            "30 fish were clipped the day before\nPass,Length (mm),Clip",
            lambda number, tag, index: f"{number},{80 + index % 41},{'LV' if tag else ''}",
        ),
        # The fish that were tagged are listed first. One that is caught has another study's tag.
        fish(
            "Site,Pass,Length (mm),PIT tag",
            lambda number, tag, index: (
                f"A,{number},{80 + index % 41},{f'P{tag}' if tag else 'Z9' * (index == 77)}"
            ),
            before="".join(f"A,0,{90 + tag},P{tag}\n" for tag in range(1, 31)),
        ),
        fish(
            "Site,Pass,Length (mm),Marked",
            lambda number, tag, index: f"A,{number},{80 + index % 41},{'yes' if tag else 'no'}",
            before="".join(f"A,Marking,{90 + tag},yes\n" for tag in range(1, 31)),
        ),
    ],
    ids=range(6),
)
def test_a_list_of_fish_says_which_had_tags_and_how_many_went_in(data):
    assert counts(data) == [TAGGED]
    assert "before the first pass" in said(data)


def test_size_classes_do_not_each_get_the_whole_number_tagged():
    assert codes(YES_OR_NO, sizes=[200])[0].count("tags-not-used") == 1
    assert not any(each.allows_for_fall for each in estimate(YES_OR_NO, sizes=[100]))


@pytest.mark.parametrize("data", [ACROSS, DOWN])
def test_catches_that_leave_out_the_tagged_fish_are_one_click_away(data):
    (option,) = judge(data).options
    assert counts(data, **vars(option.choices))[0] == TAGGED | {"catches": [107, 65, 42]}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (ACROSS.replace("17,5,2", "17,12,2"), ("“R3” is 2", "pass 3", "30 tagged")),
        (ACROSS.replace("60,40,17,5", "4,3,17,5"), ("“R2” is 5", "pass 2 caught only 4")),
        (ACROSS.replace("17,5,2", "17,,2"), ("“R2” is missing",)),
        (ACROSS.replace("60,40,17", "60,,17"), ("“R3” is 2", "no catch")),
        (
            ACROSS.replace("R", "Recaps ").replace("B,,", "B,9,").replace("A,30", "A,"),
            ("how many",),
        ),
        (DOWN.replace("60,5", "60,15"), ("Row 3", "is 15", "pass 2")),
        (DOWN.replace("40,2", "1,2") + DOWN_B, ("Row 4", "pass 3 caught only 1")),
        (DOWN.replace("40,2,", "40,2,31") + DOWN_B + DOWN_B.replace("B", "C"), ("is 31",)),
        (YES_OR_NO.replace(",30", ",20"), ("pass 2", "20 tagged")),
    ],
    ids=range(9),
)
def test_impossible_tags_spoil_their_own_site_and_name_the_pass(data, words):
    first, *others = estimate(data)
    assert first.name == "A"
    assert all(word in first.problem for word in words), first.problem
    assert all(other.estimate for other in others)


def test_a_number_tagged_with_blank_recaptures_is_not_taken_as_none_back():
    data = ACROSS.replace("B,,", "B,20,")
    assert counts(data)[1] == PLAIN
    assert "tags-not-used" in codes(data)[1]
    assert counts(data.replace("6,,,", "6,0,0,0"))[1] == PLAIN | {
        "tagged": 20,
        "recaptured": [0] * 3,
    }


def test_tags_that_were_put_on_during_the_passes_are_no_recaptures():
    data = "Site,Pass 1,Pass 2,Tagged 1,Tagged 2,Total tagged\nA,90,60,20,9,29\nB,34,13,8,2,10"
    trials = [option.trial for option in judge(data).options] or [settled(data)]
    assert not any(getattr(trial.surveys()[0].counts, "has_tags", False) for trial in trials)


def test_tags_that_cannot_correct_a_removal_are_named_and_left_out():
    data = "Site,Pass 1,Pass 2,Pass 3,Tagged\nA,90,60,40,30\nB,34,13,6,12"
    assert counts(data) == [{"catches": [90, 60, 40]}, PLAIN]
    assert "were not used" in said(data)


@pytest.mark.parametrize(
    "data",
    [
        "Pass,Caught,Recaptured,Marked\n1,50,0,0\n2,40,8,50\n3,25,9,82",
        "Day,Caught,Recaptured,Marked\n1,90,17,30\n2,60,5,30\n3,40,2,30",
        "Pass,Seen,Resighted,Marked\n1,90,17,30\n2,60,5,30\n3,40,2,30",
        "Run,Caught,Recaptured,Marked\n1,52,9,30\n2,47,8,30\n3,44,10,30",
    ],
)
def test_samples_that_are_put_back_are_no_removal(data):
    assert settled(data).reading.layout.key == "repeated"


def test_level_catches_are_a_removal_only_if_the_user_says_so():
    data = "Run,Caught,Recaptured,Marked\n1,52,9,30\n2,47,8,30\n3,44,10,30"
    assert "passes-down" in said(data)
    expected = {"catches": [52, 47, 44], "tagged": 30, "recaptured": [9, 8, 10]}
    assert counts(data, layout="passes-down") == [expected]


def test_roles_set_by_hand_need_no_known_heading():
    across = "Ort,a,b,c,d,x,y,z\nA,30,90,60,40,17,5,2"
    roles = dict(enumerate(["label", "tagged", *["pass"] * 3, *["recaptured"] * 3]))
    assert counts(across, roles=roles) == [TAGGED]
    down = "Ort,Gang,Zahl,Wieder,Besatz\nA,1,90,17,30\nA,2,60,5,\nA,3,40,2,"
    roles = dict(enumerate(["label", "occasion", "caught", "recaptured", "tagged"]))
    assert counts(down, roles=roles, layout="passes-down") == [TAGGED]


@st.composite
def tagged_sites(draw):
    catches = [draw(st.integers(*ends)) for ends in ((60, 99), (20, 40), (8, 19))]
    if draw(st.booleans()):
        return {"catches": catches}
    back = [draw(st.integers(*ends)) for ends in ((1, 20), (0, 8), (0, 4))]
    return {"catches": catches, "tagged": sum(back) + draw(st.integers(1, 9)), "recaptured": back}


@cases(30)
@given(st.lists(tagged_sites(), max_size=4))
def test_any_season_reads_the_same_across_and_down(others):
    sites = [*others, TAGGED]
    across = ["Site,Marked,Pass 1,Pass 2,Pass 3,R1,R2,R3"]
    down = ["Site,Pass,Marked,Catch,Recaps"]
    for index, site in enumerate(sites):
        tagged = site.get("tagged", "")
        back = site.get("recaptured", [""] * 3)
        across.append(",".join(map(str, [f"S{index}", tagged, *site["catches"], *back])))
        down += [f"S{index},{n + 1},{tagged},{site['catches'][n]},{back[n]}" for n in range(3)]
    for rows in (across, down):
        assert [numbers(each.counts) for each in settled("\n".join(rows)).surveys()] == sites


def test_recaptures_are_not_added_to_a_catch_to_make_it_fall():
    data = "Run,Catch,Marked,Recaps\n1,22,10,5\n2,15,10,2\n3,11,10,1"
    assert counts(data)[0]["caught"] == [22, 15, 11]
    assert counts(data, layout="passes-down")[0]["catches"] == [22, 15, 11]


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ("Recaptured\nA,30,20,9,4,3", {}),
        ("Recaps 1,Recaps 2,Recaps 3\nA,30,20,9,4,0,2,1", {"tagged": 30, "recaptured": [0, 2, 1]}),
    ],
)
def test_three_passes_with_unclear_tags_are_asked_about(ending, expected):
    verdict = judge(data := f"Site,Tagged,Pass 1,Pass 2,Pass 3,{ending}")
    assert verdict.trial is None
    assert counts(data, **vars(verdict.options[0].choices)) == [{"catches": [20, 9, 4]} | expected]
