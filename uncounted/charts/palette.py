"""Colours of middle lightness, which show on light and dark and suit colour-blind readers."""

BLUE = "#2f86c9"
ORANGE = "#d9730d"
GREEN = "#1f9e78"
PURPLE = "#b86aa5"
GREY = "#858d96"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, GREY)


def faded(colour: str, opacity: float) -> str:
    """A colour such as "#2f86c9", made partly transparent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
