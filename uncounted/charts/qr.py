"""A link as a QR code."""

import segno

# Past this, a phone cannot read one from a screen.
_LONGEST = 1500


def svg(link: str) -> str:
    """The code as an SVG picture, or empty if the link is too long."""
    if len(link.encode()) > _LONGEST:
        return ""
    picture = segno.make_qr(link, error="l").svg_inline(light="#fff", omitsize=True)
    return picture.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
