"""An axis of occasions, under their numbers or the user's own names."""

import html
import math
from collections.abc import Sequence

from uncounted.charts.template import MOST_UNIT_TICKS, Spec, axis, unit_ticks

# So many letters of ticks fit side by side on a phone, with a gap after each.
_LETTERS_ACROSS = 40
_GAP = 2


def occasion_axis(
    occasions: int, names: Sequence[str] = (), most_ticks: int = MOST_UNIT_TICKS
) -> Spec:
    """The occasions at 1, 2, 3… A noun that begins all of their `names` becomes the title."""
    title = "Occasion"
    ticks = unit_ticks(occasions, most_ticks)
    if names:
        nouns, _, numbers = zip(*(name.partition(" ") for name in names), strict=True)
        if len(set(nouns)) == 1 and nouns[0].isalpha() and all(numbers):
            title = nouns[0].capitalize()
            names = numbers
        stride = math.ceil(occasions * (max(map(len, names)) + _GAP) / _LETTERS_ACROSS)
        ticks = {
            "tickvals": list(range(1, occasions + 1, stride)),
            "ticktext": hover_names(occasions, names)[::stride],
        }
    return axis(title, 0.5, occasions + 0.5, showgrid=False, **ticks)


def hover_names(occasions: int, names: Sequence[str]) -> list[str]:
    """Each occasion's name, safe to draw."""
    safe = [html.escape(name, quote=False) for name in names]
    return safe or [f"Occasion {number}" for number in range(1, occasions + 1)]
