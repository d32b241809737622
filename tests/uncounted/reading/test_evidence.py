"""Which reading wins, when it is a question, and what is said about it."""

import pytest

from tests.uncounted.reading.driver import asked, codes, estimate, judge, read
from uncounted.kinds.kind import Settings
from uncounted.reading import explanation
from uncounted.season import estimates


def fish(headings, *groups):
    """A row a fish. Each group is its cells and how many fish have them."""
    rows = [cells for cells, many in groups for _ in range(many)]
    return "\n".join(
        [f"{headings},Length", *(f"{row},{60 + 7 * at % 90}" for at, row in enumerate(rows))]
    )


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("Day,ct,ft\n1,90,5\n2,40,4", {"catches": [90, 40], "efforts": [5, 4]}),
        (
            "i,Ci,Ri,Mi\n1,20,0,0\n2,30,7,20\n3,25,11,43",
            {"caught": [20, 30, 25], "recaptured": [0, 7, 11], "released": [20, 30, None]},
        ),
        (
            "Day,Ct (caught),Rt (recaptured),Marks released\n1,20,0,20\n2,30,7,23\n3,25,11,14",
            {"caught": [20, 30, 25], "recaptured": [0, 7, 11], "released": [20, 30, 25]},
        ),
        (
            "Beans marked:,20\n\nTrial,Drawn,With a mark\n1,50,10\n2,50,9",
            {"caught": [50, 50], "recaptured": [10, 9], "at_large": [20, 20]},
        ),
        (
            "Trial,Marked,Caught,Recaptured\n1,20,50,10\n2,20,50,9",
            {"caught": [50, 50], "recaptured": [10, 9], "at_large": [20, 20]},
        ),
        (
            "Day,C,R,At large\n1,20,0,0\n2,30,7,20\n3,25,9,43\n4,20,9,59\n5,30,15,67",
            {"caught": [20, 30, 25, 20, 30], "recaptured": [0, 7, 9, 9, 15]}
            | {"released": [20, 30, 25, 17, None]},
        ),
        ("Marked,20\nCaught,30\nRecaptured,7", {"tagged": 20, "caught": 30, "recaptured": 7}),
        ("Marked,Caught,% marked\n100,200,10%", {"tagged": 100, "caught": 200, "recaptured": 20}),
        (
            "110 -3;\n011 2;\n101 4;",
            {"caught": [7, 5, 6], "recaptured": [0, 3, 6], "released": [7, 2, 6]},
        ),
        ("10 1 2.5;\n11 1 3;\n01 1 4;\n10 1 2;", {"caught": [3, 2], "recaptured": [0, 1]}),
        ("Site,f1,f2,f3\nA,30,9,2", {"frequencies": [30, 9, 2]}),
        (
            "Sample,Count,Weight\n1,100,50\n2,90,44\nTotal,,1500",
            {"bulk": 1500, "subsamples": [(100, 50), (90, 44)], "includes_subsamples": True},
        ),
        (
            "Bulk weight: 12 kg\nSample,Count,Weight (g)\n1,100,50",
            {"bulk": 12_000, "subsamples": [(100, 50)]},
        ),
        (fish("Pass,Count", ("1,", 3), ("1,20", 1), ("2,1", 4)), {"catches": [23, 4]}),
        (fish("Code", ("M", 9), ("C", 6), ("R", 3)), {"caught": [9, 9], "recaptured": [0, 3]}),
    ],
)
def test_one_survey_as_people_keep_it(data, expected):
    assert [numbers for _, numbers in read(data)] == [expected]


def test_a_pass_with_no_fish_is_a_zero_if_a_row_says_so_and_is_noted_if_none_does():
    sites = [(f"{site},{run},trout", 8 // run**2) for site in "AB" for run in (1, 2)]
    data = fish("Site,Pass,Species", *sites) + "\nA,3,No fish,"
    assert [numbers["catches"] for _, numbers in read(data)] == [[8, 2, 0], [8, 2]]
    assert ["fewer-passes" in each for each in codes(data)] == [False, True]


def test_a_run_over_two_days_is_one_run_and_a_later_visit_is_another_survey():
    days = [("2026-05-01,1", 5), ("2026-05-02,1", 4), ("2026-05-02,2", 3)]
    data = fish("Date,Pass", *days, ("2026-09-01,1", 6), ("2026-09-01,2", 1))
    assert read(data) == [
        (("2026-05-01",), {"catches": [9, 3]}),
        (("2026-09-01",), {"catches": [6, 1]}),
    ]


def test_two_runs_of_fish_take_the_methods_for_two_samples():
    trial = judge(fish("Run,Recap", ("1,", 20), ("2,", 23), ("2,Y", 7))).trial
    assert next(estimates.estimate_all(trial, Settings("chapman")))[0].estimate.value == 80.375


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            "Day,Caught,Recaps,Released\n1,20,0,20\n2,30,7,300\n3,9,2,9",
            "Row 3, column “Released” is 300",
        ),
        (
            "Day,Caught,Recaps,New tags\n1,20,0,20\n2,30,7,x\n3,9,2,7",
            "Row 3, column “New tags” is “x”",
        ),
        ("date,n,m,R\n1 May,#REF!,0,22\n2 May,28,5,20\n3 May,35,11,30", "“n” is “#REF!”"),
        ("Species,Pass,Catch\neel,,20\neel,2,9\nloach,1,5\nloach,2,1", "“Pass” is missing"),
        ("Count,Weight\n10,400 g\n,9000 g", "is “9000 g”, but it must be a number"),
        ("Count,Weight,Tare\n10,400,50\n,9000,", "Row 3, column “Tare” is missing"),
        ("Trial,Caught,Recaps\n1,50,10\n2,50,9", "add a column “Tags at large”"),
        ("ch,n\n0110,4\n011,3", "Row 3, column “ch” is 011, but it must be 4 digits"),
        (fish("Pass,Species", ("1,eel", 5), ("2,eel", 2)) + "\nWeir,,\n1,eel,80", "only “Weir”"),
    ],
)
def test_one_bad_cell_is_named_and_does_not_change_the_reading(data, message):
    assert message in estimate(data)[0].problem


@pytest.mark.parametrize(
    ("data", "ways"),
    [
        ("Day,Traps,Hours,Catch\n1,5,9,90\n2,8,4,40\n3,6,7,21", 2),
        ("Trial,Caught,Recaps\n1,40,0\n2,50,10\n3,50,11\n4,50,9\n5,50,10\n6,50,10", 2),
        ("Lake,Marked,Caught,Recaps,Unmarked\nA,20,30,7,25", 2),
        ("Tank,Bulk,Count,Weight,Tare\nA,9000,100,450,50", 3),
        ("Count;Weight\n10;4\n;51,234", 2),
    ],
)
def test_close_readings_that_give_different_numbers_are_a_question(data, ways):
    assert len(set(asked(data))) == ways


def test_readings_that_give_the_same_numbers_are_no_question():
    assert estimate("Day,Traps,Hours,Catch\n1,5,9,90\n2,5,9,60\n3,5,9,40")[0].estimate.low == 226


def test_a_reading_under_which_most_surveys_are_errors_is_not_used_unasked():
    rows = "".join(f"L{lake},20,7,30\n" for lake in range(5))
    verdict = judge(f"Lake,Marked,Caught,Recaptured\n{rows}M,20,30,7")
    assert "most surveys would be errors" in explanation.question(verdict)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ("Pass,frequency\n1,60\n2,60\n3,60", "never changes"),
        ("Site,Diam 1,Diam 2\nA,8,7", "An estimate needs"),
        (
            "Site,Visit 1,Visit 2\n" + "".join(f"S{n},{n % 2},1\n" for n in range(12)),
            "not an animal",
        ),
        ("Lake,Marked,Caught\nA,20,30", "needs the numbers tagged, caught and recaptured"),
    ],
)
def test_when_none_fits_the_reason_is_given(data, reason):
    verdict = judge(data)
    assert not verdict.options
    assert reason in str(verdict.refusal)


@pytest.mark.parametrize(
    ("data", "noted"),
    [
        ("Day,Catch,Insats\n1,90,5\n2,60,9\n3,40,4", True),
        ("Day,Catch,Temp\n1,90,5\n2,60,9\n3,40,4", False),
        ("Site,Pass 1,Pass 2,Extra pass\nA,90,60,40", True),
        ("Lake,Marked,Caught,Recaps,Unmarked\nA,20,30,7,23", False),
        ("Lake,Marked,Caught,Recaps,Morts\nA,20,30,7,2", True),
    ],
)
def test_an_unused_column_is_a_note_only_if_it_could_have_mattered(data, noted):
    assert ("column-not-used" in codes(data)[0]) == noted
