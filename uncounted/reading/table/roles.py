"""What a column can be for. The names are those of `--column`, and later releases keep them."""

ROLES = {
    "label": "Site or other label",
    "species": "Species or class",
    "ignore": "Not used",
    "occasion": "Pass or occasion",
    "visit": "Date of visit",
    "time": "Time of day",
    "pass": "One pass's catch",
    "caught": "Number caught",
    "effort": "Effort",
    "tagged": "Number tagged",
    "recaptured": "Recaptured",
    "untagged": "Caught untagged",
    "percent-of-caught": "% of the catch",
    "percent-of-tagged": "% of the tagged",
    "released": "Released with tags",
    "new-tags": "Newly tagged",
    "at-large": "Tags at large",
    "tagged-so-far": "Tagged so far",
    "lost": "Lost on capture",
    "animal": "Tag or address",
    "seen": "Seen or not (0, 1)",
    "list": "One of several lists",
    "mark": "Had a mark or not",
    "times": "Times caught",
    "count": "Number counted",
    "weight": "Weight",
    "bulk": "Weight of the bulk",
    "tare": "Tare",
    "fish-length": "Length of a fish",
    "fish-weight": "Weight of a fish",
    "area": "Area of the site",
    "length": "Length of the site",
    "whole-area": "Area of the whole",
    "whole-length": "Length of the whole",
    "stratum": "Stratum",
}
# Cells of these roles must be whole numbers, so 1,234 there has thousands.
_OF_TAGS = ("tagged", "recaptured", "untagged", "released", "new-tags", "at-large", "tagged-so-far")
COUNTS = frozenset(("pass", "caught", "lost", "times", "count", *_OF_TAGS))
SIZES = ("area", "length", "whole-area", "whole-length")
# These name a survey or describe its site. Every layout takes them.
DESCRIBING = frozenset(("label", "species", "stratum", "ignore", "visit", *SIZES))
