"""Surveys of known animals, two of them of populations whose true size is known."""

from uncounted.ui.widgets.examples import Example

TRUTHS = {"Taxis": 420, "Cottontails": 135}

_TIGERS = (
    "11111000 11011001 11010100 10111101 10111011 10001100 10001000 10000010 10000001 10000000:2 "
    "01110010 01010010 01000010:2 01000000:3 00110110 00100110 00100100 00100001 00011000 "
    "00010010 00010000 00001000:2 00000100:2 00000001:2"
)
_HARES = (
    "111111:2 110010 110001 101100 101010 101000 100111 100100:2 100010:2 100001 100000:3 011111 "
    "011101:2 011011 011001:2 010111 010101:3 010100:3 010011 010010:3 010001 010000:6 001101 "
    "001011 001001:2 001000:5 000111 000110 000101:4 000100:3 000011:2 000010:4 000001:4"
)
_CAPSIDS = (
    "10 3 5 2 2 1 0 0 0 1 0 0;34 18 8 4 6 4 2 0 2 1 1;33 13 8 5 0 4 1 3 3 0;30 20 10 3 2 2 1 1 2;"
    "43 34 14 11 3 0 1 3;56 19 12 5 4 2 3;46 28 17 8 7 2;51 22 12 4 10;34 16 11 9;30 16 12;26 18;35"
)

EXAMPLES = (
    Example(
        "Tigers",
        "A made-up camera-trap survey. Each tiger, known by its stripes, has a digit for each of "
        "eight weeks: 1 if it was photographed.",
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
    Example(
        "Capsids",
        "Jolly (1965) caught capsid bugs in an orchard on 13 days, as they hatched and died.",
        {
            "caught": "54 146 169 209 220 209 250 176 172 127 123 120 142",
            "released": "54 143 164 202 214 207 243 175 169 126 120 120",
            "table": _CAPSIDS.replace(";", "\n"),
            "open": True,
            "what": "capsids",
        },
    ),
)
