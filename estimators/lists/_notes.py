"""What a user should know about an estimate from lists."""

from collections.abc import Iterator

import numpy as np

from estimators._core.results import Note
from estimators.lists._overlaps import Overlaps

TWO_LISTS = Note(
    "two-lists",
    "Two lists cannot show whether being on one makes it likelier to be on the other. If it "
    "does, as it often does, the true total is higher than this. A third list would show it.",
)
ALL_AT_ONCE = Note(
    "pairs-only",
    "This allows for any two lists going together. No data can show whether all of them go "
    "together in some further way, or whether some could never be listed, and either moves the "
    "answer.",
)
ASSUMED = Note(
    "model-assumed",
    "This holds only if the other pairs of lists are independent. That narrows the interval, but "
    "lists seldom are, and a good fit does not prove it.",
)
NO_UPPER_LIMIT = Note(
    "no-upper-limit",
    "With so few on several lists, these counts fit a far larger total as well. Quote the lower "
    "limit, or assume that some lists are independent if you know that they are.",
)
POOR_FIT = Note(
    "poor-fit",
    "The counts stray from this model by more than luck explains, so the lists depend on each "
    "other in a way that it leaves out. Its interval may be wrong.",
)


def on_the_lists(overlaps: Overlaps) -> Iterator[Note]:
    shared, names = overlaps.shared, overlaps.names
    sizes = np.diag(shared)
    if apart := [names[at] for at in np.flatnonzero(shared.sum(axis=1) == sizes)]:
        yield Note(
            "list-apart",
            f"Nothing on {' or '.join(apart)} is on any other list. It may cover a different "
            "group, or write its ids differently. Check that, or leave it out.",
        )
    for a, b in [(a, b) for a, b in np.argwhere(shared == sizes[:, None]) if a != b and sizes[a]][
        :1
    ]:
        yield Note(
            "list-inside",
            f"Everything on {names[a]} is also on {names[b]}. If one is made from the other, they "
            "are one source: leave the smaller out.",
        )
