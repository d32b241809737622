"""Surveys of known animals, two of them of populations whose true size is known."""

from uncounted.ui.link import Example

TRUTHS = {"Taxis": 420, "Cottontails": 135}

_TIGERS = (
    "11011011 11000110 11000000:2 10111101 10101110 10100000 10010000 10001010 01111101 01101010 "
    "01100000 01011111 01010000 01000100 01000000 00110000 00101111 00101001 00100100 00100010 "
    "00100001 00100000 00011101 00010001 00001010 00001000 00000110 00000100:4"
)
_HARES = (
    "111111:2 110010 110001 101100 101010 101000 100111 100100:2 100010:2 100001 100000:3 011111 "
    "011101:2 011011 011001:2 010111 010101:3 010100:3 010011 010010:3 010001 010000:6 001101 "
    "001011 001001:2 001000:5 000111 000110 000101:4 000100:3 000011:2 000010:4 000001:4"
)

EXAMPLES = (
    Example(
        "Tigers",
        "A made-up camera-trap survey: eight weeks, and each tiger known by its stripes.",
        {"histories": _TIGERS, "have": "histories", "what": "tigers"},
    ),
    Example(
        "Taxis",
        "Carothers (1973) noted Edinburgh's taxis on ten days. There were really **420**.",
        {"frequencies": "142 81 49 7 3 1", "occasions": 10.0, "what": "taxis"},
    ),
    Example(
        "Cottontails",
        "Edwards and Eberhardt (1967) trapped a pen for 18 nights. It really held **135**.",
        {"frequencies": "43 16 8 6 0 2 1", "occasions": 18.0, "what": "cottontails"},
    ),
    Example(
        "Hares",
        "Six days of snowshoe hares, from the R package Rcapture.",
        {"histories": _HARES, "have": "histories", "what": "hares"},
    ),
)
