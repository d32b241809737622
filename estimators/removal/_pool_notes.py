"""What a user should know about a pool, and about each of its sites."""

from estimators._core.results import Note
from estimators.formatting import chance

# The fewest sites that show a catchability with which to pool.
FEWEST_SITES = 3

TOO_FEW_SITES = Note(
    "too-few-sites",
    f"There are too few sites to learn a shared catchability from: that takes {FEWEST_SITES} "
    "that agree, each with a catch and at least two passes, or with tags. Each site stands "
    "alone.",
)
TOO_LITTLE_DEPLETION = Note(
    "too-little-depletion",
    "Even taken together, the catches fall too little to show a catchability, so there is none to "
    "share. Each site stands alone. Close the sites off, and make more or harder passes.",
)
FEW_SITES = Note(
    "few-sites",
    "So few sites cannot show how much the catchability varies, so a usual amount is assumed. More "
    "sites with three passes would firm this up.",
)
CATCHABILITY_FALLS = Note(
    "catchability-falls",
    "Over all the sites, later passes catch a smaller share than the first. Those that escape are "
    "harder to catch, so these figures are likely to be too low, pooled or alone. Estimate "
    "again, allowing for a falling catchability. Next time, measure the fall by putting about 30 "
    "tagged ones into each of four sites before the first pass.",
)
ODD_SITE = Note(
    "odd-site",
    "The catches here fall so differently from the rest that this site does not share their "
    "catchability, and stands alone. Check its counts, its nets and the conditions on the day.",
)
UNUSUAL_SITE = Note(
    "unusual-site",
    "The catches here fall unusually for these sites. Luck could do that at one of them, so it is "
    "still pooled. If you know of a reason why it differs, use its answer alone.",
)
CALIBRATED = Note(
    "calibrated",
    "One pass cannot show a catchability, so this rests wholly on that of the other sites. It "
    "holds only if this site was fished as they were, and is like them.",
)
NOTHING_CAUGHT = Note(
    "nothing-caught",
    "Nothing was caught. The upper limit is the most that could all have escaped, if they are as "
    "easy to catch here as at the other sites.",
)
POOR_FIT = Note(
    "poor-fit",
    "The catches stray from a smooth fall by more than luck explains, so the interval may be too "
    "narrow. Check that the effort and conditions were as entered, and that none moved in or out.",
)
DOUBTFUL_SITE = Note(
    "unusual-site",
    "The catches here fall very unusually for these sites. Luck does that now and then, so it is "
    "still pooled, but with a wider interval. Check its counts. If you know of a reason why it "
    "differs, use its answer alone.",
)
FALL_NOT_MEASURED = Note(
    "fall-not-measured",
    "Catches alone show little of how much harder the animals get to catch, so the upper limits "
    "rest on a usual range and shape for that. To measure it, put about 30 tagged ones into each "
    "of four sites before the first pass. For 20 sites, that makes the total about three to six "
    "times as sharp.",
)
FALL_SHAPE_ASSUMED = Note(
    "fall-shape-assumed",
    "With catches this large, the estimates rest on the assumed shape of the fall, and a slightly "
    "different shape can move the total by a tenth. The intervals are widened for that: to what "
    "the tags say alone, or with none, by a factor of two in the number never caught.",
)
STEEP_FALL = Note(
    "prior-conflict",
    "These data need the catchability to fall more steeply than it usually does, so the figures "
    "may be well out. Check that every pass had the effort entered. If there were tags, check that "
    "they were looked for: tagged ones that left, died or were missed make the figures too high.",
)
SEASON_FITS_POORLY = Note(
    "poor-fit",
    "Over all the sites, the catches or the tags stray from the fitted fall by more than luck "
    "explains, so the intervals may be too narrow. Check that later passes had the effort entered, "
    "and leave time between passes for the animals to settle.",
)


def fall_allowed_for(drop: float) -> Note:
    return Note(
        "fall-allowed-for",
        "Over all the sites, those that escape are harder to catch: a second pass catches a share "
        f"about {chance(drop)} smaller than the first. These figures allow for that. Figures that "
        "take the catchability as steady are too low.",
    )


def tags_unlike_untagged(*, later: bool) -> Note:
    when, ease, error = ("later", "harder", "high") if later else ("earlier", "easier", "low")
    return Note(
        "tags-unlike-untagged",
        f"The tagged were caught in {when} passes than the untagged, by more than luck explains. "
        f"If they are {ease} to catch, these figures are too {error}. Tag all sizes alike, and "
        "give the tagged time to recover before the first pass.",
    )
