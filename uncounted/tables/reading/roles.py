"""What a column can be for. The names are those of `--column`, and later releases keep them."""

ROLES = {
    "label": "Label (site, year…)",
    "species": "Species or class",
    "ignore": "Not used",
    "occasion": "Which pass or occasion",
    "visit": "Date of the visit",
    "pass": "One pass's catch",
    "caught": "Number caught",
    "effort": "Effort",
    "tagged": "Number tagged",
    "recaptured": "Number recaptured",
    "untagged": "Number caught with no tag",
    "percent-of-caught": "Recaptures, % of the catch",
    "percent-of-tagged": "Recaptures, % of the tagged",
    "released": "Number released with a tag",
    "new-tags": "Number newly tagged",
    "at-large": "Tags at large before",
    "tagged-so-far": "Tags at large after",
    "lost": "Lost on capture",
    "animal": "Tag or web address",
    "seen": "Seen or not (0, 1)",
    "mark": "Had a mark or not",
    "times": "Times caught",
    "count": "Number counted",
    "weight": "Weight",
    "bulk": "Weight of the bulk",
    "tare": "Tare",
    "area": "Area of the site",
    "length": "Length of the site",
}
# Cells of these roles must be whole numbers, so 1,234 there has thousands.
COUNTS = frozenset(
    [
        "pass",
        "caught",
        "tagged",
        "recaptured",
        "untagged",
        "released",
        "new-tags",
        "at-large",
        "tagged-so-far",
        "lost",
        "times",
        "count",
    ]
)
# These name a survey or describe its site. Every layout takes them.
DESCRIBING = frozenset(("label", "species", "ignore", "visit", "area", "length"))
