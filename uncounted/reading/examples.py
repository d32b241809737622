"""Made-up files to try: one for each layout, and some that show what a whole season can give."""

from uncounted.reading.layouts import LAYOUTS

_SMALL_SITES = {
    "Ash Ford": ("12,6,3", "5,4,2"),
    "Birks": ("4,3,3", "14,4,3"),
    "Cold Dub": ("25,10,6", "3,1,2"),
    "Dale Foot": ("7,2,2", "22,9,2"),
    "Ellers": ("3,4,1", "0,0,0"),
    "Force Gill": ("40,22,9", "9,5,2"),
    "Garth": ("9,5,1", "17,8,5"),
    "High Intake": ("2,0,1", "6,2,2"),
    "Ings": ("11,,", "8,,"),
}
_YEARS = {
    "Ash Ford": ("96,47,22", "80,43,17", "71,30,18", "52,29,11", "45,20,12"),
    "Birks": ("41,22,9", "50,21,12", "38,20,8", "47,26,10", "44,19,11"),
    "Cold Dub": ("20,11,3", "29,12,6", "33,18,7", "48,21,12", "60,31,13"),
    "Dale Foot": ("63,28,15", "39,21,8", "70,33,14", "45,24,10", "58,27,15"),
}
_TAGGED_SITES = """Site,Tagged,Pass 1,Pass 2,Pass 3,Recaps 1,Recaps 2,Recaps 3
Ash Ford,30,118,31,17,17,5,2
Birks,,41,12,6,,,
Cold Dub,25,66,19,9,15,3,2
Dale Foot,,87,22,14,,,
Ellers,,23,8,3,,,
Force Gill,30,140,40,19,18,4,3
"""
# For each size of trout: its least length, the range above that, and the catch in each pass.
_TROUT = {
    "Upper,310": ((52, 24, (16, 9, 4)), (96, 110, (15, 5, 1))),
    "Lower,420": ((50, 27, (24, 12, 7)), (99, 130, (21, 6, 2))),
}
# For each site: its length in metres, and how many trout and salmon it held in the first year.
_RIVER_SITES = {
    "Source Gill": (80, 34, 0),
    "High Intake": (90, 58, 6),
    "Cold Dub": (100, 81, 14),
    "Force Foot": (80, 47, 22),
    "Birks": (110, 96, 31),
    "Ash Ford": (100, 63, 48),
    "Garth": (120, 72, 39),
    "Ellers": (100, 41, 66),
    "Mill Weir": (90, 55, 52),
    "Dale Foot": (120, 38, 74),
    "Ings": (110, 44, 43),
    "Town Bridge": (100, 29, 57),
}
_RIVER_YEARS = (2023, 2024, 2025)
_TROUT_LOST_AT = ("Mill Weir", "Dale Foot", "Ings", "Town Bridge")


def _river() -> str:
    """Sites along 60 km of river. Trout are gone from the lowest in the last year.

    As in a crew's own file, a species that was not caught has no row.
    """
    rows = ["Site,Date,Species,Pass 1,Pass 2,Pass 3,Site length (m),River length (km)"]
    for year in _RIVER_YEARS:
        for index, (site, (length, *held)) in enumerate(_RIVER_SITES.items()):
            date = f"{year}-08-{4 + 2 * index + year % 3:02}"
            for species, usual in zip(("trout", "salmon"), held, strict=True):
                is_lost = species == "trout" and year == _RIVER_YEARS[-1] and site in _TROUT_LOST_AT
                if usual and not is_lost:
                    catches = _three_passes(usual, luck=usual + index + 3 * year)
                    rows.append(f"{site},{date},{species},{catches},{length},60")
    return "\n".join(rows)


def _three_passes(usual: int, luck: int) -> str:
    """Catches of about 55% a pass, from about the `usual` number of fish."""
    left = round(usual * (0.85 + luck % 7 / 20))
    catches = []
    for step in range(3):
        catches.append(round(left * (0.49 + (luck + 2 * step) % 5 * 0.03)))
        left -= catches[-1]
    return ",".join(map(str, catches))


def _weighed_fish() -> str:
    """A list of trout whose weights go with the cube of their lengths, give or take 8%."""
    rows = ["Site,Area (m²),Pass,Species,Length (mm),Weight (g)"]
    for site, sizes in _TROUT.items():
        for pass_index in range(3):
            for shortest, spread, catches in sizes:
                for fish in range(catches[pass_index]):
                    length = shortest + (37 * fish + 11 * pass_index) % spread
                    weight = 1.1e-5 * length**3 * (0.92 + fish % 5 / 25)
                    rows.append(f"{site},{pass_index + 1},trout,{length},{weight:.1f}")
    return "\n".join(rows)


# Each example's name, and its text.
EXAMPLES = {key: (layout.name, layout.template) for key, layout in LAYOUTS.items()} | {
    "small-sites": (
        "A season of small sites",
        "Site,Species,Pass 1,Pass 2,Pass 3\n"
        + "\n".join(
            f"{site},{species},{catches}"
            for site, both in _SMALL_SITES.items()
            for species, catches in zip(("trout", "salmon"), both, strict=True)
        ),
    ),
    "years": (
        "The same sites, year after year",
        "Site,Year,Pass 1,Pass 2,Pass 3\n"
        + "\n".join(
            f"{site},{2021 + year},{catches}"
            for site, years in _YEARS.items()
            for year, catches in enumerate(years)
        ),
    ),
    "river": ("A whole river, over three years", _river()),
    "tagged-sites": ("Removal, with tagged fish at some sites", _TAGGED_SITES),
    "weighed-fish": ("Fish with lengths and weights", _weighed_fish()),
}
