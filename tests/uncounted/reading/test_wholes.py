"""A column for the size of the whole river or wood, or of its strata."""

import pytest

from tests.uncounted.reading.driver import settled
from uncounted.reading import site_sizes
from uncounted.reading.examples import EXAMPLES


def three_sites(headings, *sizes):
    rows = zip(("A,20,9", "B,30,8", "C,25,7"), sizes * (3 // len(sizes)), strict=True)
    return f"Site,Pass 1,Pass 2,{headings}\n" + "".join(f"{row},{size}\n" for row, size in rows)


def wholes(data, **choices):
    surveys = settled(data, **choices).surveys()
    return [(each.stratum, each.whole and each.whole.metric) for each in surveys]


@pytest.mark.parametrize(
    ("headings", "sizes", "own", "whole"),
    [
        ("River length (km),Length (m)", ["60,100"], (100, "m"), 60_000),
        ("Total length,Site length (m)", ["6000,100"], (100, "m"), 6000),
        ("Reach area (m2),Area fished (m2)", ["9000,200"], (200, "m2"), 9000),
        ("Whole (ha),Area (m2)", [",200", "12,200", ",200"], (200, "m2"), 120_000),
        ("River length (km),Area (m2)", ["60,200"], (200, "m2"), 60_000),
        ("River length (km)", ["60"], None, 60_000),
        ("Reach length (m)", ["100"], (100, "m"), None),
        ("Stream length (m),Area (m2)", ["100,300"], (300, "m2"), None),
        ("Total area (m2),Pool area (m2)", ["400,50"], (400, "m2"), None),
        ("Area (m2),Catchment area (km2)", ["400,50"], (400, "m2"), None),
        ("Length (m),Total length (mm)", ["30,140"], (30, "m"), None),
    ],
)
def test_the_whole_is_told_from_the_site(headings, sizes, own, whole):
    data = three_sites(headings, *sizes)
    assert wholes(data) == [("", whole)] * 3
    assert [(each.group, each.size) for each in settled(data).surveys()] == [
        ({"Site": site}, own) for site in "ABC"
    ]


def test_the_total_length_of_a_fish_is_no_whole():
    data = "Site,Pass,Total length,Site length (m)\n" + "".join(
        f"S{site},{number},{length},20\n"
        for site in range(5)
        for number, length in ((1, 90), (1, 95), (1, 99), (2, 90))
    )
    assert settled(data).reading.roles == ["label", "occasion", "fish-length", "length"]


def test_strata_of_one_size_keep_their_names_and_one_with_no_site_is_kept():
    data = (
        "Stratum,Site,Pass 1,Pass 2,Area (m2),Stratum size\nUp,A,20,9,100,5000\nup,B,22,9,100,\n"
        "Low,C,20,7,100,5000\nMid,,,,,900\n"
    )
    assert wholes(data) == [("Up", 5000), ("Up", 5000), ("Low", 5000)]
    reading = settled(data).reading
    assert reading.roles[0] == "label"
    assert site_sizes.strata_without_sites(reading) == {"Mid": ("area", 900, "m²", 1)}


PASSES = "A,1,20,pool,100,4\nA,2,9,pool,,\nB,1,30,riffle,90,7\nB,2,9,riffle,,\n,,,glide,,2\n"


@pytest.mark.parametrize(
    ("headings", "roles"),
    [
        ("Habitat,Length (m),Total length (km)", {}),
        ("Kind,Length (m),Extent (km)", {3: "stratum", 5: "whole-length"}),
    ],
)
def test_a_row_for_a_stratum_alone_spoils_no_survey(headings, roles):
    data = f"Site,Pass,Catch,{headings}\n{PASSES}"
    trial = settled(data, roles=roles)
    assert wholes(data, roles=roles) == [("pool", 4000), ("riffle", 7000)]
    assert [each.counts.catches for each in trial.surveys()] == [[20, 9], [30, 9]]
    assert list(site_sizes.strata_without_sites(trial.reading)) == ["glide"]


def test_the_size_of_the_river_is_not_that_of_each_stratum():
    data = three_sites("Stratum,Length (m),River length (km)", "up,90,60", "up,80,60", "low,70,60")
    assert wholes(data) == [("", 60_000)] * 3


def test_strata_are_named_with_no_sizes_too():
    assert wholes(three_sites("Stratum", 1, 1, 2)) == [("1", None), ("1", None), ("2", None)]


def test_two_sizes_for_one_whole_are_not_used():
    data = three_sites("Length (m),River length (km)", "100,60", "100,60", "100,6")
    assert wholes(data) == [("", None)] * 3
    assert "Row 4, column “River length (km)” is 6" in settled(data).reading.remarks[0]


def test_the_example_river_has_every_visit_and_its_lost_trout():
    surveys = settled(EXAMPLES["river"][1]).surveys()
    assert len(surveys) == 12 * 3 * 2
    assert {each.whole.metric for each in surveys} == {60_000}
    empty = [each.group for each in surveys if not any(each.counts.catches)]
    assert [each["Date"][:4] for each in empty if each["Species"] == "trout"] == ["2025"] * 4
