"""The pond and the net, as an SVG picture.

Until the pond is drained, nothing in the picture depends on how many fish it holds.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.formatting import count

# In the picture's own units, from the top down.
_WIDTH = 360
_WATER_HEIGHT = 176
_NET_HEIGHT = 96
_KEY_HEIGHT = 30
_HEIGHT = _WATER_HEIGHT + _NET_HEIGHT + _KEY_HEIGHT
_LETTER_WIDTH = 6.4
# The faint shapes in murky water, however many fish there are.
_SHADOWS = 26
_MOST_IN_NET = 240
# A net has a column of fish for each such width, or more if they would not fit.
_COLUMN_WIDTH = 27
# A narrower net has no space to say how many are drawn.
_WIDE_NET = 200
# Steps of the plastic number scatter points evenly, so that few fish overlap.
_PLASTIC_STEPS = (0.754878, 0.569840)
_FISH = "M8 0Q2-5.5-4-1L-8-4V4L-4 1Q2 5.5 8 0Z"
_FLAG = '<path d="M0-2V-11L7-8.5 0-6" fill="#ffb454" stroke="#4a2a00" stroke-width=".7"/>'
_GLYPHS = {
    "plain": f'<path d="{_FISH}" fill="#d9ecf7"/>',
    "tagged": f'<path d="{_FISH}" fill="#ffb454"/>{_FLAG}',
    "caught": '<circle r="10" fill="none" stroke="#d9ecf7"/><use href="#plain"/>',
    "recaptured": '<path d="M-11-12H11V9H-11Z" fill="#ffb45440" stroke="#ffb454"/>'
    '<use href="#tagged"/>',
}
_STYLE = (
    "text{font:13px sans-serif;fill:#fff}"
    ".mixing{animation:mix 1.4s ease-out}"
    "@keyframes mix{from{transform:translate(60px,88px)}}"
    "@media(prefers-reduced-motion){.mixing{animation:none}}"
)


@dataclass(frozen=True)
class Haul:
    """What one cast of the net, or one pass, brought in."""

    title: str
    untagged: int = 0
    tagged: int = 0


def picture(
    *,
    tagged: int,
    untagged: int | None,
    hauls: Sequence[Haul],
    mixed: bool,
    mixing: bool,
    tags: bool,
) -> str:
    """Draw the fish that are in the water, and `hauls` below them.

    `untagged` is None while the water is murky. Before the fish have `mixed`, the tagged ones
    huddle where they were let go. `tags` says whether the key needs them.
    """
    water = "#27666e" if untagged is None else "#1f6fa8"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">',
        f"<style>{_STYLE}</style><defs>",
        *(f'<g id="{name}">{glyph}</g>' for name, glyph in _GLYPHS.items()),
        f'</defs><rect width="{_WIDTH}" height="{_HEIGHT}" rx="10" fill="#22384a"/>',
        f'<rect x="4" y="4" width="{_WIDTH - 8}" height="{_WATER_HEIGHT - 8}" rx="46" ',
        f'fill="{water}"/>',
    ]
    size = min(1.1, 11 / math.sqrt(max(tagged + (untagged or 0), 1)))
    if untagged is None:
        parts += ['<g opacity=".13">', *_shoal("plain", _SHADOWS, 2.2, seed=0), "</g>"]
    else:
        parts += _shoal("plain", untagged, size, seed=1)
    parts += _shoal("tagged", tagged, size, seed=2, huddled=not mixed, mixing=mixing)
    spacing = (_WIDTH - 12) / len(hauls)
    largest_haul = max(1, *(haul.untagged + haul.tagged for haul in hauls))
    for index, haul in enumerate(hauls):
        parts += _net(haul, 8 + index * spacing, spacing - 4, min(largest_haul, _MOST_IN_NET))
    parts += _key(tags)
    return "".join([*parts, "</svg>"])


def _key(tags: bool) -> Iterator[str]:
    """Each kind of fish with its name, along the bottom."""
    if tags:
        words = {glyph: glyph for glyph in _GLYPHS} | {"plain": "untagged"}
    else:
        words = {"plain": "in the pond", "caught": "caught"}
    x = 18
    for glyph, word in words.items():
        yield _use(glyph, x, _HEIGHT - 14, 0.85)
        yield f'<text x="{x + 13}" y="{_HEIGHT - 10}">{word}</text>'
        x += 34 + round(_LETTER_WIDTH * len(word))


def _shoal(
    glyph: str, fish: int, size: float, *, seed: int, huddled: bool = False, mixing: bool = False
) -> Iterator[str]:
    """So many fish, scattered over the pond or huddled at one end, the same for the same seed."""
    start = seed * np.array([0.37, 0.21])
    spots = (np.arange(fish)[:, None] * _PLASTIC_STEPS + start) % 1
    spots += np.random.default_rng(seed).normal(0, 0.012, (fish, 2))
    corner = (26, 48) if huddled else (30, 26)
    extent = (70, 80) if huddled else (_WIDTH - 60, _WATER_HEIGHT - 48)
    motion = ' class="mixing"' if mixing else ""
    for index, (x, y) in enumerate(corner + spots * extent):
        facing = size if index % 3 else -size
        yield f'<g transform="translate({x:.0f} {y:.0f})"{motion}>'
        yield f'<use href="#{glyph}" transform="scale({facing:.2f} {size:.2f})"/></g>'


def _net(haul: Haul, left: float, width: float, capacity: int) -> Iterator[str]:
    """One haul in rows, the tagged fish first, at a size that would fit `capacity` fish."""
    top = _WATER_HEIGHT + 20
    depth = _NET_HEIGHT - 24
    caught = haul.untagged + haul.tagged
    yield f'<rect x="{left:.0f}" y="{_WATER_HEIGHT}" width="{width:.0f}" height="{_NET_HEIGHT}" '
    yield 'rx="6" fill="none" stroke="#9db4c4" stroke-dasharray="3 3"/>'
    title = haul.title
    if caught > capacity and width > _WIDE_NET:
        title += f" ({count(capacity)} drawn)"
    yield f'<text x="{left + 5:.0f}" y="{_WATER_HEIGHT + 15}">{title}</text>'
    columns = max(1, int(width // _COLUMN_WIDTH))
    while math.ceil(capacity / columns) * (width - 4) / columns > depth:
        columns += 1
    step = (width - 4) / columns
    for index in range(min(caught, capacity)):
        row, column = divmod(index, columns)
        x = left + 2 + step * (column + 0.5)
        y = top + step * (row + 0.5)
        glyph = "recaptured" if index < haul.tagged else "caught"
        yield _use(glyph, x, y, min(step, 30) / 25)


def _use(glyph: str, x: float, y: float, size: float) -> str:
    return f'<use href="#{glyph}" transform="translate({x:.1f} {y:.1f})scale({size:.2f})"/>'
