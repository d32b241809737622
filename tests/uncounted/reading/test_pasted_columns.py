import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import InputError
from uncounted.kinds import removal, repeated, weight
from uncounted.reading import pasted_columns

REMOVAL = removal.KIND, (removal.CATCHES, removal.EFFORTS)
REPEATED = repeated.KIND, (repeated.CAUGHT, repeated.RECAPTURED, repeated.RELEASED)
WEIGHT = weight.KIND, (weight.COUNTS, weight.WEIGHTS)
WITH_EFFORTS = {"catches": "90,60,40", "efforts": "7,5,2.5"}


@pytest.mark.parametrize(
    "text",
    [
        "90\t7\n60\t5\n40\t2.5",
        "90\t7\t\r\n60\t5\t\r\n\r\n40\t2,5\t\r\n",
        "90;7\n60;5\n40;2,5",
        "90, 7\n60, 5\n40, 2.5",
        "90 7\n60 5\n40 2.5",
        "90\t60\t40\n7\t5\t2.5",
        "1\t90\t7\n2\t60\t5\n3\t40\t2.5",
        "Mon\t90\t7\nTue\t60\t5\nWed\t40\t2.5",
        "Catch,Effort\n90,7\n60,5\n40,2.5",
        "Effort\tCatch\n7\t90\n5\t60\n2.5\t40",
        "Pass\tCatch\tEffort\n1\t90\t7\n2\t60\t5\n3\t40\t2.5\nTotal\t190\t14.5",
        "Catch\t90\t60\t40\nEffort\t7\t5\t2.5",
    ],
)
def test_catches_and_efforts_are_read_however_they_are_laid_out(text):
    assert pasted_columns.read(text, *REMOVAL).inputs == WITH_EFFORTS


@pytest.mark.parametrize(
    "text",
    [
        "90\n60\n40",
        "90\t60\t40",
        "Trout\n90\n60\n40",
        "1\t90\n2\t60\n3\t40",
        "Pass 1\tPass 2\tPass 3\n90\t60\t40",
    ],
)
def test_catches_alone_bring_no_efforts(text):
    assert pasted_columns.read(text, *REMOVAL).inputs == {"catches": "90,60,40"}


def test_a_paste_begins_at_the_column_that_it_is_put_in():
    assert pasted_columns.read("7\n5", *REMOVAL, first=1).inputs == {"efforts": "7,5"}


@pytest.mark.parametrize("slip", ["l08", "1O8", "lO8"])
def test_a_slip_in_the_first_row_is_no_heading(slip):
    assert pasted_columns.read(f"{slip}\n101", *WEIGHT).inputs == {"counts": f"{slip},101"}


def test_whatever_is_left_out_is_named():
    assert "heading “Trout”" in pasted_columns.read("Trout\n9\n4", *REMOVAL).understood
    assert "first column" in pasted_columns.read("1\t9\n2\t4\n3\t1", *REMOVAL).understood


def test_subsamples_of_one_animal_each_are_not_taken_for_row_numbers():
    paste = pasted_columns.read("1\t212\n2\t401\n3\t640", *WEIGHT)
    assert paste.inputs == {"counts": "1,2,3", "weights": "212,401,640"}


def test_unmarked_and_recaptured_add_up_to_the_catch_as_in_a_file():
    paste = pasted_columns.read(
        "Day\tUnmarked\tRecaptured\n1\t30\t0\n2\t20\t5\n3\t17\t11", *REPEATED
    )
    assert paste.inputs == {"caught": "30,25,28", "recaptured": "0,5,11"}


@pytest.mark.parametrize(
    ("text", "page", "message"),
    [
        ("120 100\n80 100", REMOVAL, "could be one number or several"),
        ("9\t7\t3\n6\t5\t3\n4\t2\t3", REMOVAL, "3 columns wide"),
        ("Site\tP1\tP2\nA\t9\t4\nB\t8\t3", REMOVAL, "2 surveys"),
        ("Foo\tBar\n50\t100\n55\t104", WEIGHT, "with “Foo”, “Bar”, but nothing says"),
    ],
)
def test_a_paste_that_is_unclear_is_refused(text, page, message):
    with pytest.raises(InputError, match=message):
        pasted_columns.read(text, *page)


@given(st.text('019.,; \t\nCatchEfor"', max_size=40), st.sampled_from([REMOVAL, REPEATED, WEIGHT]))
def test_any_paste_is_read_or_refused_in_plain_words(text, page):
    try:
        outcome = pasted_columns.read(text, *page).understood
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith(("Pasted", "what was pasted is"))
