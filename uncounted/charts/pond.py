"""The pond and the net, as an SVG picture.

Until the pond is drained, nothing in the picture depends on how many fish it holds.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.formatting import count

_WIDTH, _WATER, _NET = 360, 176, 96
_SHADOWS, _MOST_IN_NET = 26, 240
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
    height = _WATER + _NET + 30
    water = "#27666e" if untagged is None else "#1f6fa8"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}">',
        f"<style>{_STYLE}</style><defs>",
        *(f'<g id="{name}">{glyph}</g>' for name, glyph in _GLYPHS.items()),
        f'</defs><rect width="{_WIDTH}" height="{height}" rx="10" fill="#22384a"/>',
        f'<rect x="4" y="4" width="{_WIDTH - 8}" height="{_WATER - 8}" rx="46" fill="{water}"/>',
    ]
    size = min(1.1, 11 / math.sqrt(max(tagged + (untagged or 0), 1)))
    if untagged is None:
        parts += ['<g opacity=".13">', *_shoal("plain", _SHADOWS, 2.2, seed=0), "</g>"]
    else:
        parts += _shoal("plain", untagged, size, seed=1)
    parts += _shoal("tagged", tagged, size, seed=2, huddled=not mixed, mixing=mixing)
    room = (_WIDTH - 12) / len(hauls)
    most = max(1, *(haul.untagged + haul.tagged for haul in hauls))
    for index, haul in enumerate(hauls):
        parts += _net(haul, 8 + index * room, room - 4, min(most, _MOST_IN_NET))
    x = 18
    for name in _GLYPHS if tags else ("plain", "caught"):
        word = {"plain": "untagged" if tags else "in the pond"}.get(name, name)
        parts.append(
            _use(name, x, height - 14, 0.85) + f'<text x="{x + 13}" y="{height - 10}">{word}</text>'
        )
        x += 34 + round(6.4 * len(word))
    return "".join([*parts, "</svg>"])


def _shoal(
    glyph: str, many: int, size: float, *, seed: int, huddled: bool = False, mixing: bool = False
) -> Iterator[str]:
    # Steps of the plastic number scatter points evenly, so that few fish overlap.
    spots = (np.arange(many)[:, None] * [0.754878, 0.569840] + seed * np.array([0.37, 0.21])) % 1
    spots += np.random.default_rng(seed).normal(0, 0.012, (many, 2))
    corner, reach = ((26, 48), (70, 80)) if huddled else ((30, 26), (_WIDTH - 60, _WATER - 48))
    motion = ' class="mixing"' if mixing else ""
    for index, (x, y) in enumerate(corner + spots * reach):
        facing = size if index % 3 else -size
        yield f'<g transform="translate({x:.0f} {y:.0f})"{motion}>'
        yield f'<use href="#{glyph}" transform="scale({facing:.2f} {size:.2f})"/></g>'


def _net(haul: Haul, left: float, width: float, most: int) -> Iterator[str]:
    top, depth, caught = _WATER + 20, _NET - 24, haul.untagged + haul.tagged
    yield f'<rect x="{left:.0f}" y="{_WATER}" width="{width:.0f}" height="{_NET}" '
    yield 'rx="6" fill="none" stroke="#9db4c4" stroke-dasharray="3 3"/>'
    more = f" ({count(most)} drawn)" if caught > most and width > 200 else ""
    yield f'<text x="{left + 5:.0f}" y="{_WATER + 15}">{haul.title}{more}</text>'
    across = next(
        n
        for n in range(max(1, int(width // 27)), 999)
        if math.ceil(most / n) * (width - 4) / n <= depth
    )
    step = (width - 4) / across
    for index in range(min(caught, most)):
        x, y = left + 2 + step * (index % across + 0.5), top + step * (index // across + 0.5)
        glyph = "recaptured" if index < haul.tagged else "caught"
        yield _use(glyph, x, y, min(step, 30) / 25)


def _use(glyph: str, x: float, y: float, size: float) -> str:
    return f'<use href="#{glyph}" transform="translate({x:.1f} {y:.1f})scale({size:.2f})"/>'
