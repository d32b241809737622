"""Problems with each student's own numbers, and their working.

Shared links depend on these numbers never changing. So they come from `random.Random.random`, whose
sequence Python keeps, and each problem has a seed of its own.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from estimators import Estimate, change, histories, lists, recapture, removal, repeated, weight
from estimators.formatting import count, number, span
from uncounted.charts import qr
from uncounted.export import printable
from uncounted.kinds.links import Address
from uncounted.kinds.lists import spell_overlaps
from uncounted.kinds.number_text import spell_lists

MOST_STUDENTS = 100
Draw = Callable[[float, float], int]


@dataclass(frozen=True)
class Problem:
    """`working` is worked out only for the key."""

    story: str
    question: str
    address: Address
    working: Callable[[], Sequence[str]]


def _interval(found: Estimate) -> str:
    return f"The dashboard's 95% interval: {span(found.low, found.high)}."


def _and(numbers: Sequence[int]) -> str:
    return f"{', '.join(map(count, numbers[:-1]))} and {count(numbers[-1])}"


def _tagging(draw: Draw) -> Problem:
    t, n, k = draw(30, 90), draw(40, 110), draw(7, 22)

    def working() -> list[str]:
        plain, fair = (recapture.estimate(t, n, k, method=m) for m in ("petersen", "chapman"))
        return [
            f"Petersen: tn ÷ k = {t} × {n} ÷ {k} = {number(plain.value or 0, 4)}.",
            f"Chapman: (t + 1)(n + 1) ÷ (k + 1) − 1 = {t + 1} × {n + 1} ÷ {k + 1} − 1 = "
            f"{number(fair.value or 0, 4)}.",
            "Lost tags mean too few recaptures, so the estimate would be too high.",
            _interval(plain),
        ]

    return Problem(
        f"{t} perch are tagged and put back in a pond. A week later a net takes {n}, and {k} of "
        "them have a tag.",
        "Estimate the total by Petersen's formula and by Chapman's. Which way would lost tags "
        "move it?",
        Address(
            "recapture", spell_lists(t=[t], n=[n], k=[k]) | {"method": "petersen", "what": "perch"}
        ),
        working,
    )


def _repeated(draw: Draw) -> Problem:
    total, caught, recaptured, tags = draw(120, 220), [draw(20, 36) for _ in range(4)], [], [0]
    for n in caught:
        recaptured.append(max(round(n * tags[-1] / total) + draw(-1, 1), 1) if tags[-1] else 0)
        tags.append(tags[-1] + n - recaptured[-1])

    def working() -> list[str]:
        found = repeated.estimate(caught, recaptured, method="schnabel")
        products = " + ".join(f"{n} × {t}" for n, t in zip(caught[1:], tags[1:], strict=False))
        return [
            f"Tags at large before each night: {_and(tags[:-1])}.",
            f"Schnabel: Σnt ÷ Σk = ({products}) ÷ {sum(recaptured)} = "
            f"{number(found.value or 0, 4)}.",
            _interval(found),
        ]

    return Problem(
        f"Four nights of trapping catch {_and(caught)} voles, of which {_and(recaptured)} already "
        "have a tag. All go back tagged.",
        "How many tags are at large before each night? Estimate the total by Schnabel's formula.",
        Address(
            "repeated",
            spell_lists(caught=caught, recaptured=recaptured)
            | {"method": "schnabel", "what": "voles"},
        ),
        working,
    )


def _removal(draw: Draw) -> Problem:
    first = draw(50, 140)
    second = draw(0.25 * first, 0.5 * first)

    def working() -> list[str]:
        found = removal.estimate([first, second], method="zippin")
        return [
            f"Each pass takes the share 1 − {second} ÷ {first} = "
            f"{number(found.catchability or 0)}.",
            f"The total is {first}² ÷ ({first} − {second}) = {number(found.value or 0, 4)}.",
            _interval(found),
        ]

    return Problem(
        "A netted-off stream is electrofished twice, equally hard. The first pass removes "
        f"{first} trout, and the second {second}.",
        "What share of those present does each pass take? How many were there at the start?",
        Address(
            "removal", spell_lists(catches=[first, second]) | {"method": "zippin", "what": "trout"}
        ),
        working,
    )


def _weighing(draw: Draw) -> Problem:
    each, counts, bulk = draw(18, 55), [draw(40, 70) for _ in range(3)], 100 * draw(900, 3000)
    weights = [draw(0.95 * each * n, 1.05 * each * n) for n in counts]

    def working() -> list[str]:
        found = weight.posterior(bulk, zip(counts, weights, strict=True))
        counted, weighed = sum(counts), count(sum(weights))
        return [
            f"One weighs {weighed} ÷ {counted} = {number(sum(weights) / counted, 4)} g.",
            f"The total is {counted} + {count(bulk)} × {counted} ÷ {weighed} = "
            f"{count(found.ratio_estimate)}.",
            _interval(found.estimate()),
        ]

    return Problem(
        f"Three netfuls from a tank hold {_and(counts)} smolts, and weigh {_and(weights)} g. The "
        f"rest weigh {count(bulk)} g.",
        "What does one smolt weigh on average? How many are there in all?",
        Address(
            "weight", spell_lists(bulk=[bulk], counts=counts, weights=weights) | {"what": "smolts"}
        ),
        working,
    )


def _known(draw: Draw) -> Problem:
    times = [draw(20, 42), draw(9, 17), draw(4, 8), draw(2, 3)]

    def working() -> list[str]:
        found = histories.from_frequencies(times, 8, model="chao")
        return [
            f"{sum(times)} different ones were seen.",
            f"Chao: S + f₁² ÷ 2f₂ = {sum(times)} + {times[0]}² ÷ {2 * times[1]} = "
            f"{number(found.chao, 4)}.",
            "Animals that are very hard to see leave too little trace, so the truth is often more.",
            _interval(found),
        ]

    return Problem(
        f"In eight weeks, cameras photograph {_and(times)} leopards once, twice, three times and "
        "four times.",
        "How many different ones were seen? Find Chao's bound. Why is it only a lower bound?",
        Address(
            "histories",
            spell_lists(frequencies=times, occasions=[8]) | {"method": "chao", "what": "leopards"},
        ),
        working,
    )


def _lists(draw: Draw) -> Problem:
    a, b, both = draw(25, 80), draw(25, 80), draw(12, 35)
    overlaps = {"10": a, "01": b, "11": both}

    def working() -> list[str]:
        found = lists.estimate(overlaps)
        return [
            f"The lists hold {a + both} and {b + both}.",
            f"The total is {a + both} × {b + both} ÷ {both}, or {count(found.value or 0)} rounded "
            "down.",
            "Referrals make the overlap too large, so the estimate would be too low.",
            _interval(found),
        ]

    return Problem(
        f"{a} cases of a disease are known only to a hospital, {b} only to a laboratory, and "
        f"{both} to both.",
        "Estimate the total. Which way is it wrong if the hospital refers its cases to the "
        "laboratory?",
        Address(
            "lists",
            {"overlaps": spell_overlaps(overlaps), "names": "Hospital,Laboratory", "what": "cases"},
        ),
        working,
    )


def _change(draw: Draw) -> Problem:
    t, n, before = draw(50, 90), draw(50, 90), draw(9, 16)
    after = draw(before + 2, 2.4 * before)

    def working() -> list[str]:
        found = change.between(*(recapture.estimate(t, n, k) for k in (before, after)))
        return [
            f"{t} × {n} ÷ {before} = {number(t * n / before, 4)}, then {t} × {n} ÷ {after} = "
            f"{number(t * n / after, 4)}.",
            f"The ratio is {before} ÷ {after} = {number(before / after, 2)}.",
            f"The dashboard: {found.sentence}",
        ]

    surveys = "|".join(f"kind:recapture;t:{t};n:{n};k:{k}" for k in (before, after))
    return Problem(
        f"Each spring {t} newts are marked and {n} are caught later. Last year {before} of those "
        f"had a mark, and this year {after}.",
        "Estimate both totals, and their ratio. Scan the code: could luck alone explain the fall?",
        Address("change", {"surveys": surveys, "what": "newts"}),
        working,
    )


TOPICS: dict[str, tuple[str, Callable[[Draw], Problem]]] = {
    "recapture": ("Tag and recapture", _tagging),
    "repeated": ("Repeated samples", _repeated),
    "removal": ("Removal", _removal),
    "weight": ("Count by weight", _weighing),
    "histories": ("Known animals", _known),
    "lists": ("Overlapping lists", _lists),
    "change": ("Has it changed?", _change),
}


def problems(topics: Sequence[str], edition: int, student: int) -> dict[str, Problem]:
    """By their topics' names. More students or other topics change nobody's numbers."""

    def draw(rng: random.Random, low: float, high: float) -> int:
        return round(low) + int(rng.random() * (round(high) - round(low) + 1))

    return {
        name: make(partial(draw, random.Random(f"{edition} {student} {topic}")))
        for topic, (name, make) in TOPICS.items()
        if topic in topics
    }


def sheets(topics: Sequence[str], edition: int, students: int, site: str) -> bytes:
    """A page for each student. `site` is the address that a route follows."""
    every = [
        [
            (name, each, qr.svg(f"{site}{each.address}"))
            for name, each in problems(topics, edition, number).items()
        ]
        for number in range(1, students + 1)
    ]
    return printable.render("sheets", title="How many are there?", edition=edition, sheets=every)


def key(topics: Sequence[str], edition: int, students: int) -> bytes:
    every = [problems(topics, edition, number) for number in range(1, students + 1)]
    return printable.render("key", title=f"Answer key, set {edition}", sheets=every)
