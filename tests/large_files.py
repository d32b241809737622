"""The text of files as large as the app allows."""

import random


def season(rng: random.Random, sites: int) -> str:
    """Three passes at each site."""
    rows = (
        f"{site},{rng.randint(60, 900)},{rng.randint(25, 50)},{rng.randint(5, 25)}"
        for site in range(sites)
    )
    return "\n".join(["Site,Pass 1,Pass 2,Pass 3", *rows])


def log(rng: random.Random) -> str:
    """200,000 captures on 20 occasions."""
    return "Occasion,Tag\n" + "".join(
        f"{row % 20},{rng.randrange(10**6)}\n" for row in range(200_000)
    )
