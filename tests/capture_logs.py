"""One made-up survey of known animals, written as a log in the ways that people write them."""

import random

# The first animals were missed at the start, so occasions do not first appear in order of time.
HISTORIES = [
    "001011",
    "000110",
    "010001",
    "011100",
    "000011",
    "110000",
    "100100",
    "101001",
    "111000",
    "010110",
    "100010",
    "001100",
    "000101",
    "011011",
    "110101",
    "100000",
    "001000",
    "000010",
]
MONTHS = ["Mar", "Apr", "May", "Jun", "Jul", "Aug"]


def log(occasions, headings="Session\tTag", sort="tag", more=lambda animal, occasion: ()):
    """`occasions` are six names, or a function of the animal and the occasion."""
    name = occasions if callable(occasions) else lambda _, occasion: occasions[occasion]
    captures = [
        (animal, occasion)
        for animal, history in enumerate(HISTORIES)
        for occasion, digit in enumerate(history)
        if digit == "1"
    ]
    if sort in ("time", "newest"):
        captures.sort(key=lambda capture: capture[1], reverse=sort == "newest")
    elif sort == "name":
        captures.sort(key=lambda capture: name(*capture))
    elif sort == "none":
        random.Random(0).shuffle(captures)
    rows = ["\t".join([str(name(*each)), f"ZQ{each[0] + 101}", *more(*each)]) for each in captures]
    return "\n".join([headings, *rows]).lstrip()


def at_night(animal, occasion):
    if (animal + occasion) % 2:
        return f"2026-05-0{occasion + 1} 22:{animal + 20}"
    return f"2026-05-0{occasion + 2} 02:{animal + 10}"


def ids(first, last, heading=""):
    return "\n".join([heading, *(f"ZQ{number}" for number in range(first, last + 1))]).lstrip()
