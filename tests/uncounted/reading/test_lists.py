"""Files of overlapping lists, and matching their entries."""

import pytest

from tests.estimators.test_lists import HEPATITIS
from tests.uncounted.reading.driver import estimate, read
from uncounted.reading import list_entries

CASES = [pattern for pattern, many in HEPATITIS.items() for _ in range(many)]


def ticks(heading, yes="1", no="0"):
    rows = (
        f"C{at}," + ",".join(yes if each == "1" else no for each in case)
        for at, case in enumerate(CASES)
    )
    return "\n".join([heading, *rows])


def ids():
    columns = [[f"C{at}" for at, case in enumerate(CASES) if case[n] == "1"] for n in range(3)]
    rows = (",".join(each[at] if at < len(each) else "" for each in columns) for at in range(135))
    return "\n".join(["Hospital,Laboratory,Registry", *rows])


@pytest.mark.parametrize(
    "data",
    [
        ticks("Case,List A,List B,List C"),
        ticks("Patient,Hospital,Laboratory,Registry", "x", ""),
        ticks("ID,Source 1,Source 2,Source 3", "yes", "no"),
        "Hospital,Laboratory,Registry,Cases\n"
        + "".join(f"{','.join(key)},{many}\n" for key, many in HEPATITIS.items()),
        "Hospital,Laboratory,Registry,Häufigkeit\n"
        + "".join(f"{','.join(key)},{many}\n" for key, many in HEPATITIS.items()),
        ids(),
        f"Outbreak\nExported by:,clinic\n\n{ids()}\n\nChecked,,",
        f"```\n{ids()}\n```",
    ],
    ids=["ones", "crosses", "words", "counted", "counted in German", "ids", "titled", "fenced"],
)
def test_the_hepatitis_lists_are_read_however_they_are_written(data):
    ((_, found),) = read(data)
    assert found["overlaps"] == HEPATITIS
    assert estimate(data)[0].estimate.value == pytest.approx(1286.01, abs=0.05)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("https://www.a.example/x/", "a.example/x", True),
        ("a.example/x?b=1&c=2&utm_source=z#top", "http://A.example/x?c=2&b=1", True),
        ("a.example/x?page=1", "a.example/x?page=2", False),
        ("a.example/X", "a.example/x", False),
        (" p17 ", "P17", True),
        ("17.0", "17", True),
        ("017", "17", False),
    ],
)
def test_two_ways_of_writing_one_entry_match(one, other, same):
    assert (list_entries.key(one) == list_entries.key(other)) is same


def test_near_matches_are_counted_apart_with_a_note_that_quotes_none():
    found, (note,) = list_entries.overlaps([["P-017", "P2"], ["P17", "P2"]])
    assert found == {"11": 1, "10": 1, "01": 1}
    assert note.code == "near-tags"
    assert "17" not in note.text
