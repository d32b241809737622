"""Several files, or a sheet for each year, as one table."""

import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.spreadsheets import SAVINGS, text
from tests.uncounted.reading.driver import numbers, together
from uncounted.kinds.kind import Settings
from uncounted.reading import explanation, files
from uncounted.reading.examples import EXAMPLES
from uncounted.reading.joining import joined
from uncounted.reading.limits import FileError
from uncounted.season.analysis import Season

HEADINGS = "Site,Pass 1,Pass 2,Pass 3,Area (m²)\n"
LAST = HEADINGS + "Ford,90,60,40,420.5\nWeir,34,13,6,260\n"
THIS = HEADINGS + "Ford,50,20,9,420.5\nWeir,30,11,2,260\n"
BOTH = {
    ("Ford", "2024"): [90, 60, 40],
    ("Weir", "2024"): [34, 13, 6],
    ("Ford", "2025"): [50, 20, 9],
    ("Weir", "2025"): [30, 11, 2],
}


def catches(verdict):
    surveys = verdict.surveys()
    found = {tuple(each.group.values()): each.problem or each.counts.catches for each in surveys}
    assert len(found) == len(surveys)
    return found


def said(verdict):
    return " ".join(explanation.about(verdict))


def book(**sheets):
    made, file = openpyxl.Workbook(), io.BytesIO()
    made.remove(made.active)
    for name, cells in sheets.items():
        sheet = made.create_sheet(name.strip("_"))
        for line in cells.splitlines():
            sheet.append(line.split(","))
    made.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "this",
    [
        THIS,
        "AREA_M2,pass3, site ,PASS 2,Pass_1\n420.5,9,Ford,20,50\n260,2,Weir,11,30\n",
        "Autumn survey\n\nStation;Run 1;Run 2;Run 3;Area (m²)\nFord;50;20;9;420,5\nWeir;30;11;2;260"
        "\nTotal;80;31;11;\n",
        "Site,Pass 1,Pass 2,Pass 3,Area (ha)\nFord,50,20,9,0.04205\nWeir,30,11,2,0.026\n",
        "Site,Habitat,Pass 1,Pass 2,Pass 3,Area\nFord,run,50,20,9,420.5\nWeir,glide,30,11,2,260\n",
        "Yr,Site,Pass 1,Pass 2,Pass 3,Area\n2025,Ford,50,20,9,420.5\n2025,Weir,30,11,2,260\n",
        "Date,Site,P1,P2,P3,Area\n3 May 2025,Ford,50,20,9,420.5\n4 May 2025,Weir,30,11,2,260\n",
        *(save([line.split(",") for line in THIS.splitlines()]) for save in SAVINGS.values()),
    ],
    ids=lambda _: "",
)
def test_two_years_join_however_the_second_was_saved(this):
    verdict = together({"trout_2025.csv": this, "trout 2024.csv": LAST})
    assert list(catches(verdict).items()) == list(BOTH.items())
    assert [each.size for each in verdict.surveys()] == [(420.5, "m2"), (260, "m2")] * 2


@given(st.permutations(range(5)), st.sampled_from(",;\t"), st.sampled_from([str.upper, str.lower]))
def test_the_order_and_the_case_of_the_columns_do_not_matter(order, separator, case):
    headings, *rows = (line.split(",") for line in THIS.splitlines())
    shuffled = [[row[index] for index in order] for row in (list(map(case, headings)), *rows)]
    assert catches(together({"2024.csv": LAST, "2025.csv": text(shuffled, separator)})) == BOTH


@pytest.mark.parametrize("key", sorted(EXAMPLES.keys() - {"list-ids"}))
def test_each_layout_keeps_the_surveys_of_each_file(key):
    cells = EXAMPLES[key][1]
    alone = [str(numbers(each.counts)) for each in together({"a.csv": cells}).surveys()]
    verdict = together({"a1991.csv": cells, "a1992.csv": cells})
    # Rows that give their own years are a copy, whatever the names say.
    copies = 1 if "counted once" in said(verdict) else 2
    assert [str(numbers(each.counts)) for each in verdict.surveys()] == alone * copies


def test_a_year_may_have_one_more_pass():
    this = "Site,Pass 1,Pass 2,Pass 3,Pass 4\nFord,50,20,9,3\n"
    found = catches(together({"2024.csv": LAST, "2025.csv": this}))
    assert (found["Ford", "2024"], found["Ford", "2025"]) == ([90, 60, 40], [50, 20, 9, 3])


def test_other_units_are_converted_with_a_word_or_refused():
    last = "Site,Pass,Catch,Effort (min)\nFord,1,90,10\nFord,2,40,8\n"
    this = "Site,Pass,Catch,Effort (s)\nFord,1,50,600\nFord,2,20,450\n"
    verdict = together({"2024.csv": last, "2025.csv": this})
    assert verdict.surveys()[1].counts.efforts == [10, 7.5]
    assert "“Effort (s)” in “2025.csv” was converted from s to min" in said(verdict)
    with pytest.raises(FileError, match=r"“Area .rods.” in “2025\.csv” is in another unit"):
        together({"2024.csv": LAST, "2025.csv": THIS.replace("m²", "rods")})


def test_a_label_written_once_is_carried_down_only_its_own_file():
    last = "Site,Pass,Catch\nFord,1,90\n,2,60\n,3,40\nWeir,1,34\n,2,13\n,3,6\n"
    this = "Site,Pass,Catch\nFord,1,50\nFord,2,20\nFord,3,9\nWeir,1,30\nWeir,2,11\nWeir,3,2\n"
    assert catches(together({"2024.csv": last, "2025.csv": this})) == BOTH


def test_a_figure_in_a_title_holds_only_for_its_own_file():
    cells = "Fish marked: {}\nPass,Catch,Recaptured\n1,90,12\n2,60,5\n3,40,2\n"
    verdict = together({"2024.csv": cells.format(30), "2025.csv": cells.format(25)})
    assert [each.counts.tagged for each in verdict.surveys()] == [30, 25]


def test_logs_of_two_years_are_not_one_log():
    log = "Date,Tag\n{0}-06-01,a\n{0}-06-01,b\n{0}-06-02,a\n{0}-06-02,c\n{0}-06-03,b\n"
    verdict = together({"one.csv": log.format(2024), "two.csv": log.format(2025)})
    found = [(each.group, each.counts.occasions) for each in verdict.surveys()]
    assert found == [({"Year": "2024"}, 3), ({"Year": "2025"}, 3)]


def test_with_no_years_the_same_sites_are_seasons_and_are_not_added_up():
    verdict = together({"old.csv": LAST, "new.csv": THIS})
    (summary,) = Season.alone(verdict.trial, Settings("mle")).summarised().summaries
    assert [(each.name, each.total.parts) for each in summary.periods] == [("old", 2), ("new", 2)]
    assert "in this order: old, new" in said(verdict)


def test_with_no_years_other_sites_are_one_season():
    lower = THIS.replace("Ford", "Mill").replace("Weir", "Quay")
    verdict = together({"upper.csv": LAST, "lower.csv": lower})
    (summary,) = Season.alone(verdict.trial, Settings("mle")).summarised().summaries
    assert summary.latest.total.parts == 4
    assert "added up as one season" in said(verdict)


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (("trout 2024.csv", "salmon 2024.csv"), ("Ford", "salmon", "2024")),
        (("spring 2024.csv", "autumn 2024.csv"), ("Ford", "autumn 2024")),
        (("20240612.csv", "20250612.csv"), ("Ford", "2025")),
        (("counts.csv", "counts.csv"), ("Ford", "counts (2)")),
    ],
)
def test_names_keep_the_files_apart(names, labels):
    assert catches(together(zip(names, (LAST, THIS), strict=True)))[labels] == [50, 20, 9]


def test_a_file_with_no_species_never_makes_one_look_lost():
    last = "Site,Species,Pass 1,Pass 2\nFord,Trout,90,60\n"
    this = "Site,Pass 1,Pass 2\nFord,50,20\n"
    verdict = together({"2024.csv": last, "2025.csv": this})
    assert catches(verdict)["Ford", "Trout", "2025"] == [50, 20]
    assert "whose rows have “Trout” for it" in said(verdict)
    for name, cells in (("2025.csv", f"{last}Ford,Eel,9,3\n"), ("salmon 2025.csv", last)):
        with pytest.raises(FileError, match=f"“Species” in “2024.csv”, but not in “{name}”"):
            together({"2024.csv": cells, name: this})
    with pytest.raises(FileError, match="none is of salmon in 2024"):
        together({"trout 2024.csv": LAST, "salmon 2025.csv": THIS})


def test_a_file_with_no_sites_does_not_cost_the_other_its_own():
    last = "Site,Date,Pass 1,Pass 2\nFord,2024-06-13,90,60\nWeir,2024-06-14,34,13\n"
    # 45821 is how a spreadsheet stores 13 June 2025.
    verdict = together({"a.csv": last, "b.csv": "Date,Pass 1,Pass 2\n45821,50,20\n"})
    found = [(each.group["Site"], each.group["Year"]) for each in verdict.surveys()]
    assert found == [("Ford", "2024"), ("Weir", "2024"), ("not given", "2025")]


@pytest.mark.parametrize("names", [("a.csv", "a.csv"), ("a.csv", "b.csv"), ("2024.csv", "b.csv")])
def test_a_copy_is_counted_once(names):
    verdict = together(zip(names, (LAST, LAST.replace(",", ";")), strict=True))
    assert catches(verdict) == {("Ford",): [90, 60, 40], ("Weir",): [34, 13, 6]}
    assert "counted once" in said(verdict)


def test_a_year_that_two_files_have_is_counted_once():
    every = "Year,Site,Pass 1,Pass 2,Pass 3\n" + "".join(
        f"{year},{site},{','.join(map(str, counts))}\n" for (site, year), counts in BOTH.items()
    )
    verdict = together({"2024.csv": LAST, "all.csv": every})
    assert sorted(catches(verdict).values()) == sorted(BOTH.values())
    assert "2 of the 4 rows of “all.csv” are also in “2024.csv”" in said(verdict)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (THIS, r"“2024.csv” \(row 2\) and “b 2024.csv” \(row 2\) both have “Ford · 2024”"),
        ("Lake,Tagged,Caught,Recaptured\nA,20,30,7", "“2024.csv” and “b 2024.csv” cannot be one"),
        ("Item,Price\nNet,30\nBoots,45", "the second the headings “Item”, “Price”"),
        (HEADINGS, "headings in “b 2024.csv”, but no rows"),
        ("%PDF-1.4", "“b 2024.csv”: This is a PDF"),
    ],
)
def test_files_that_cannot_be_one_table_are_named(other, message):
    with pytest.raises(FileError, match=message):
        together({"2024.csv": LAST, "b 2024.csv": other})


def test_a_file_that_would_read_differently_beside_another_is_refused():
    cells = "Tank,Count,Weight (g),{} (g)\nA,100,50,5000\nA,110,54,5000\n"
    with pytest.raises(FileError, match="would be read differently"):
        together({"2024.csv": cells.format("Bulk"), "2025.csv": cells.format("Total weight")})


@pytest.mark.parametrize("bad", ["Weir,30,l1,2,260", "Weir,1,030,11,2,260"])
def test_an_error_names_the_file_and_its_own_row(bad):
    this = f"Autumn\n\n{HEADINGS}Ford,50,20,9,420\n{bad}\n"
    found = catches(together({"2024.csv": LAST, "2025.csv": this}))
    assert found["Weir", "2025"].startswith("Row 5 of “2025.csv”, column “Pass")


def test_one_answer_serves_all_the_files():
    cells = "Sjö,Märkta,Fångst,Återfångst\nNorra,20,30,{}"
    named = {"2024.csv": cells.format(7), "2025.csv": cells.format(9)}
    assert together(named).trial is None
    verdict = together(named, roles={1: "tagged", 3: "recaptured"})
    found = [(each.group["Year"], each.counts.recaptured) for each in verdict.surveys()]
    assert found == [("2024", 7), ("2025", 9)]


def test_the_limits_hold_for_the_files_together(monkeypatch):
    with pytest.raises(FileError, match="Together the files are larger than 10 MB"):
        together({"a.csv": bytes(6 * 2**20), "b.csv": bytes(6 * 2**20)})
    with pytest.raises(FileError, match="51 files"):
        together([("a.csv", LAST)] * 51)
    monkeypatch.setattr(joined, "MOST_ROWS", 3)
    with pytest.raises(FileError, match="Together they have more than 3 rows"):
        together({"2024.csv": LAST, "2025.csv": THIS})


def test_sheets_that_are_years_are_joined_unless_one_is_chosen():
    named = {"river.xlsx": book(_2025=THIS, _2024=LAST, Trial=THIS, _2026=HEADINGS)}
    verdict = together(named)
    assert catches(verdict) == BOTH
    assert "Not read from “river.xlsx”: “Trial”, “2026”" in said(verdict)
    assert catches(together(named, sheet="2024"))["Ford",] == [90, 60, 40]


def test_other_sheets_are_joined_only_when_asked():
    named = {"river.xlsx": book(Before=LAST, After=THIS)}
    assert "counts on “After”" in said(together(named))
    assert catches(together(named, sheet=files.ALL_SHEETS))["Ford", "After"] == [50, 20, 9]


def test_years_that_cannot_be_joined_leave_the_first_sheet_and_say_why():
    verdict = together({"a.xlsx": book(_2024=LAST, _2025="Lake,t,n,k\nA,20,30,7")})
    assert len(verdict.surveys()) == 2
    assert "only one was read" in said(verdict)
