"""The same catches, as the shares that the passes took of different totals."""

from typing import NamedTuple

import numpy as np

from estimators import Estimate
from estimators.formatting import count, number
from estimators.removal import FallingEstimate, Fit
from uncounted.charts.arrays import Floats
from uncounted.charts.labels import Labels
from uncounted.charts.palette import BLUE, GREEN, ORANGE, PURPLE
from uncounted.charts.template import (
    AXES_AND_MARGINS,
    HEIGHT,
    Chart,
    axis,
    line,
    round_up,
    unit_ticks,
)
from uncounted.kinds.removal import rounded_limit

# A line of more passes than this has no markers.
_MOST_MARKERS = 20
# In percent: the top of the axis when a pass caught all that were left.
_ROOM_ABOVE_ALL = 112
# Labels try this many places along a line, and keep off this many points of it.
_LABEL_SPOTS = 9
_POINTS_KEPT_CLEAR = 40
_LABEL_SHIFTS = ((1, 12), (-1, 12), (1, -12), (-1, -12), (1, 24), (-1, 24), (1, -24), (-1, -24))


class _Story(NamedTuple):
    """One way to account for the catches."""

    name: str
    percentages: Floats
    colour: str

    @property
    def first_to_last(self) -> str:
        ends = self.percentages[~np.isnan(self.percentages)][[0, -1]]
        return " to ".join(dict.fromkeys(f"{number(end, 2)}%" for end in ends))


def shares_caught(fit: Fit, steady: Estimate, falling: FallingEstimate, tags: Fit | None) -> Chart:
    """A line for each of a few totals, and one for the `tags`, whose total is known."""
    stories = _stories(fit, steady, falling, tags)
    passes = np.array(fit.passes, dtype=float)
    ends = passes[0] - 0.2, passes[-1] + 0.2
    highest = max(float(np.nanmax(story.percentages)) for story in stories)
    # A share that is scaled up to a larger effort can pass 100%.
    top = min(round_up(1.2 * highest), max(1.1 * highest, _ROOM_ABOVE_ALL))
    mode = "lines+markers" if len(passes) <= _MOST_MARKERS else "lines"
    labels = Labels(ends, (0, top), HEIGHT - AXES_AND_MARGINS)
    traces = []
    for story in stories:
        hover = f"{story.name}: pass %{{x}} caught %{{y:.2~r}}%"
        traces.append(line(passes, story.percentages, story.colour, hover=hover) | {"mode": mode})
        labels.keep_off(*_along(passes, story, _POINTS_KEPT_CLEAR))
    for story in stories:
        spots = zip(*_along(passes, story, _LABEL_SPOTS), strict=True)
        text = f"<b>{story.name}:</b> {story.first_to_last}"
        labels.put(text, spots, shifts=_LABEL_SHIFTS, colour=story.colour)
    return Chart.of(
        traces,
        x=axis("Pass", *ends, **unit_ticks(len(passes))),
        y=axis("Share caught, of those left", 0, top, ticksuffix="%"),
        labels=labels.placed,
        alt=" ".join(
            f"{story.name}, the passes caught {story.first_to_last}." for story in stories
        ),
    )


def _stories(
    fit: Fit, steady: Estimate, falling: FallingEstimate, tags: Fit | None
) -> list[_Story]:
    colours = {steady.value: BLUE, falling.value: ORANGE}
    if not tags:
        colours[rounded_limit(falling.high)] = PURPLE
    # Totals that are written alike get one line.
    stories = {
        count(total): _Story(f"If {count(total)}", 100 * fit.shares(total), colour)
        for total, colour in reversed(colours.items())
        if total is not None
    }
    if not tags:
        return list(stories.values())
    tagged = _Story(f"The {count(falling.tagged)} tagged", 100 * tags.shares(falling.tagged), GREEN)
    return [tagged, *stories.values()]


def _along(passes: Floats, story: _Story, points: int) -> tuple[Floats, Floats]:
    """Points on a story's line, from its right end, where the lines have fanned out."""
    drawn = ~np.isnan(story.percentages)
    x = np.linspace(passes[drawn][-1], passes[0], points)
    return x, np.interp(x, passes[drawn], story.percentages[drawn])
