"""Published surveys of known animals, and simulated ones."""

import numpy as np
from scipy.special import expit, logit


def _parsed(text):
    rows, counts = zip(*(each.split(":") for each in text.split()), strict=True)
    return list(rows), [int(each) for each in counts]


# Snowshoe hares and meadow voles (first period), as in the R package Rcapture.
HARES = _parsed(
    "000001:4 000010:4 000011:2 000100:3 000101:4 000110:1 000111:1 001000:5 001001:2 001011:1 "
    "001101:1 010000:6 010001:1 010010:3 010011:1 010100:3 010101:3 010111:1 011001:2 011011:1 "
    "011101:2 011111:1 100000:3 100001:1 100010:2 100100:2 100111:1 101000:1 101010:1 101100:1 "
    "110001:1 110010:1 111111:2"
)
VOLES = _parsed(
    "00001:2 00010:4 00100:3 00101:1 01000:2 01010:1 01011:2 01100:3 01101:1 01110:1 01111:3 "
    "10000:2 10100:1 10101:3 10110:1 11000:1 11011:3 11100:1 11101:3 11110:3 11111:15"
)
# Carothers (1973), with 420 taxis; Edwards and Eberhardt (1967), with 135 cottontails.
TAXIS = [142, 81, 49, 7, 3, 1], 10
COTTONTAILS = [43, 16, 8, 6, 0, 2, 1], 18
TAXI_CATCHES = [42, 43, 55, 47, 49, 45, 51, 50, 60, 58], [42, 39, 41, 31, 30, 25, 25, 17, 16, 17]
COTTONTAIL_CATCHES = (
    [9, 8, 9, 14, 8, 5, 18, 11, 4, 3, 16, 5, 2, 7, 9, 0, 4, 10],
    [9, 6, 3, 11, 4, 1, 10, 7, 1, 1, 9, 0, 1, 5, 6, 0, 0, 2],
)


def histories_like(caught, new, frequencies, seed):
    """Random histories with these catches, first captures and frequencies."""
    rng = np.random.default_rng(seed)
    first = np.repeat(np.arange(len(new)), new)
    seen = np.arange(len(new)) == first[:, None]
    for at in range(len(new)):
        seen[rng.choice(np.flatnonzero(first < at), caught[at] - new[at], replace=False), at] = True
    wanted = np.sort(np.repeat(np.arange(1, len(frequencies) + 1), frequencies))
    gap = abs(np.sort(seen.sum(axis=1)) - wanted).sum()
    while gap:
        at, pair = rng.integers(1, len(new)), rng.integers(len(first), size=2)
        if (first[pair] < at).all() and seen[pair, at].sum() == 1:
            seen[pair, at] ^= True
            if (now := abs(np.sort(seen.sum(axis=1)) - wanted).sum()) <= gap:
                gap = now
            else:
                seen[pair, at] ^= True
    return seen


def simulated(seed, total, occasions, p, *, sd=0, response=0, shifts=0, deaths=0):
    rng = np.random.default_rng(seed)
    own, seen = logit(p) + sd * rng.standard_normal(total), np.zeros((total, occasions), bool)
    lives = rng.geometric(deaths, total) if deaths else np.inf
    for at, shift in enumerate(np.broadcast_to(shifts, occasions)):
        chance = expit(own + shift + response * seen.any(axis=1)) * (at < lives)
        seen[:, at] = rng.random(total) < chance
    return seen[seen.any(axis=1)]
