"""What a user should know about an estimate from known animals."""

from collections.abc import Iterator

from estimators._core.results import Note
from estimators.formatting import count
from estimators.histories._diagnosis import Checks
from estimators.histories._tally import Tally
from estimators.recapture._notes import on_the_recaptures

POOR_FIT = Note(
    "poor-fit",
    "The numbers caught once, twice and so on do not follow a smooth spread of catchability. There "
    "may be two kinds of animal, such as residents and visitors. The interval is stretched to hold "
    "Chao's, but may still miss: estimate each kind apart if you can.",
)
NEEDS_HISTORIES = Note(
    "method-does-not-apply", "This model needs to know who was caught when, so give it histories."
)
NO_ESTIMATE = Note(
    "no-estimate", "First captures do not fall off, so this model fits any large total."
)


def on_the_data(tally: Tally) -> Iterator[Note]:
    """Yield notes on what was left out, and on data that say little."""
    if tally.never_seen:
        were = "was" if tally.never_seen == 1 else "were"
        text = f"{count(tally.never_seen)} never seen on any occasion {were} left out."
        yield Note("rows-left-out", f"{text} The unseen are what is estimated.")
    if tally.lost:
        were = "was" if tally.lost == 1 else "were"
        text = f"{count(tally.lost)} {were} lost on capture: the total is from before that."
        yield Note("lost-on-capture", text)
    occasions_used = tally.occasions if tally.totals is None else (tally.totals.caught > 0).sum()
    if occasions_used == 1 or not tally.seen + tally.lost:
        yield Note(
            "empty-sample",
            "It takes animals from at least two occasions to say how many were missed, so the "
            "total is only known to be at least those seen. Sample again.",
        )
        return
    yield from on_the_recaptures(
        tally.recaptures if tally.totals is None else tally.totals.recaptures
    )
    if occasions_used == 2 and tally.recaptures:
        yield Note(
            "two-occasions",
            "Two occasions cannot show how much animals differ, so the answer allows for what is "
            "usual, and the interval is wide. A third occasion would help.",
        )
    if occasions_used is None and tally.recaptures:
        yield Note(
            "occasions-unknown",
            "The number of occasions is not given, so the interval allows for both few and many. "
            "Give it, if you know it, for a narrower one.",
        )


def on_the_checks(checks: Checks) -> Iterator[Note]:
    """Yield a note for each assumption that the data speak against."""
    if checks.leaving:
        yield Note(
            "not-closed",
            "Animals stop turning up sooner than luck explains, so some probably die, leave or "
            "lose their tags. The total is then nearer all that passed through than those there "
            "at one time, and the interval does not allow for it. Use a shorter run of "
            "occasions, or let them come and go (the method jolly-seber).",
        )
    if checks.trap_happy:
        yield Note(
            "trap-response",
            "Animals caught before come back more readily than new ones come. Either they like "
            "the trap, or newcomers are arriving: these data cannot tell which. The interval is "
            "stretched to allow for the first, so give it whenever you quote the number.",
        )
    if checks.trap_shy:
        yield Note(
            "trap-response",
            "Animals caught before are harder to catch again, which makes the single number too "
            "high. The interval is stretched to allow for that, so give it with the number.",
        )
    if checks.animals_differ:
        yield Note(
            "unequal-catchability",
            "Some animals are clearly easier to catch than others. The interval allows for that.",
        )
    if checks.trend:
        way, cause, error = ("rise", "like", "low")
        if checks.trend < 0:
            way, cause, error = ("fall", "avoid", "high")
        yield Note(
            "catches-trend",
            f"The catches {way} as the survey goes on. That could be weather or effort, or animals "
            f"learning to {cause} the trap, which makes the single number too {error}. These data "
            "cannot tell which. The interval is stretched to allow for both, so give it whenever "
            "you quote the number.",
        )
    if checks.occasions_differ:
        yield Note(
            "occasions-differ",
            "Some occasions caught clearly more than others. The interval allows for that.",
        )
