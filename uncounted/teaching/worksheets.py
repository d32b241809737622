"""Problems with each student's own numbers, and their working.

Shared links depend on these numbers never changing. So they come from `random.Random.random`, whose
sequence Python keeps, and each problem has a seed of its own. The order of the draws and their
ranges must stay as they are too.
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
# Gives a random whole number from a low to a high value, both included.
Draw = Callable[[float, float], int]


@dataclass(frozen=True)
class Problem:
    """A problem. `address` opens it on the dashboard, and `working` is called only for the key."""

    story: str
    question: str
    address: Address
    working: Callable[[], Sequence[str]]


def _interval(estimate: Estimate) -> str:
    """The last line of a problem's working."""
    return f"The dashboard's 95% interval: {span(estimate.low, estimate.high)}."


def _listed(numbers: Sequence[int]) -> str:
    """The numbers as in a sentence: "1, 2 and 3"."""
    return f"{', '.join(map(count, numbers[:-1]))} and {count(numbers[-1])}"


def _tagging(draw: Draw) -> Problem:
    """A problem with t tagged, n caught and k recaptured."""
    t = draw(30, 90)
    n = draw(40, 110)
    k = draw(7, 22)

    def working() -> list[str]:
        petersen = recapture.estimate(t, n, k, method="petersen")
        chapman = recapture.estimate(t, n, k, method="chapman")
        return [
            f"Petersen: tn ÷ k = {t} × {n} ÷ {k} = {number(petersen.value or 0, 4)}.",
            f"Chapman: (t + 1)(n + 1) ÷ (k + 1) − 1 = {t + 1} × {n + 1} ÷ {k + 1} − 1 = "
            f"{number(chapman.value or 0, 4)}.",
            "Lost tags mean too few recaptures, so the estimate would be too high.",
            _interval(petersen),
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
    total = draw(120, 220)
    caught = [draw(20, 36) for _ in range(4)]
    recaptured = []
    at_large = []
    tags = 0
    for catch in caught:
        at_large.append(tags)
        # Within one of the expected number, and at least one once there are tags to find.
        recaptures = max(round(catch * tags / total) + draw(-1, 1), 1) if tags else 0
        recaptured.append(recaptures)
        tags += catch - recaptures

    def working() -> list[str]:
        estimate = repeated.estimate(caught, recaptured, method="schnabel")
        products = " + ".join(
            f"{catch} × {tagged}" for catch, tagged in zip(caught[1:], at_large[1:], strict=True)
        )
        return [
            f"Tags at large before each night: {_listed(at_large)}.",
            f"Schnabel: Σnt ÷ Σk = ({products}) ÷ {sum(recaptured)} = "
            f"{number(estimate.value or 0, 4)}.",
            _interval(estimate),
        ]

    return Problem(
        f"Four nights of trapping catch {_listed(caught)} voles, of which {_listed(recaptured)} "
        "already have a tag. All go back tagged.",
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
        estimate = removal.estimate([first, second], method="zippin")
        return [
            f"Each pass takes the share 1 − {second} ÷ {first} = "
            f"{number(estimate.catchability or 0)}.",
            f"The total is {first}² ÷ ({first} − {second}) = {number(estimate.value or 0, 4)}.",
            _interval(estimate),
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
    mean_weight = draw(18, 55)
    counts = [draw(40, 70) for _ in range(3)]
    bulk = 100 * draw(900, 3000)
    weights = [draw(0.95 * mean_weight * size, 1.05 * mean_weight * size) for size in counts]

    def working() -> list[str]:
        posterior = weight.posterior(bulk, zip(counts, weights, strict=True))
        counted = sum(counts)
        weighed = count(sum(weights))
        return [
            f"One weighs {weighed} ÷ {counted} = {number(sum(weights) / counted, 4)} g.",
            f"The total is {counted} + {count(bulk)} × {counted} ÷ {weighed} = "
            f"{count(posterior.ratio_estimate)}.",
            _interval(posterior.estimate()),
        ]

    return Problem(
        f"Three netfuls from a tank hold {_listed(counts)} smolts, and weigh {_listed(weights)} g. "
        f"The rest weigh {count(bulk)} g.",
        "What does one smolt weigh on average? How many are there in all?",
        Address(
            "weight", spell_lists(bulk=[bulk], counts=counts, weights=weights) | {"what": "smolts"}
        ),
        working,
    )


def _histories(draw: Draw) -> Problem:
    frequencies = [draw(20, 42), draw(9, 17), draw(4, 8), draw(2, 3)]
    seen_once, seen_twice, *_ = frequencies

    def working() -> list[str]:
        estimate = histories.from_frequencies(frequencies, 8, model="chao")
        return [
            f"{sum(frequencies)} different ones were seen.",
            f"Chao: S + f₁² ÷ 2f₂ = {sum(frequencies)} + {seen_once}² ÷ {2 * seen_twice} = "
            f"{number(estimate.chao, 4)}.",
            "Animals that are very hard to see leave too little trace, so the truth is often more.",
            _interval(estimate),
        ]

    return Problem(
        f"In eight weeks, cameras photograph {_listed(frequencies)} leopards once, twice, three "
        "times and four times.",
        "How many different ones were seen? Find Chao's bound. Why is it only a lower bound?",
        Address(
            "histories",
            spell_lists(frequencies=frequencies, occasions=[8])
            | {"method": "chao", "what": "leopards"},
        ),
        working,
    )


def _lists(draw: Draw) -> Problem:
    hospital_only = draw(25, 80)
    laboratory_only = draw(25, 80)
    both = draw(12, 35)
    overlaps = {"10": hospital_only, "01": laboratory_only, "11": both}

    def working() -> list[str]:
        estimate = lists.estimate(overlaps)
        hospital = hospital_only + both
        laboratory = laboratory_only + both
        return [
            f"The lists hold {hospital} and {laboratory}.",
            f"The total is {hospital} × {laboratory} ÷ {both}, or {count(estimate.value or 0)} "
            "rounded down.",
            "Referrals make the overlap too large, so the estimate would be too low.",
            _interval(estimate),
        ]

    return Problem(
        f"{hospital_only} cases of a disease are known only to a hospital, {laboratory_only} only "
        f"to a laboratory, and {both} to both.",
        "Estimate the total. Which way is it wrong if the hospital refers its cases to the "
        "laboratory?",
        Address(
            "lists",
            {"overlaps": spell_overlaps(overlaps), "names": "Hospital,Laboratory", "what": "cases"},
        ),
        working,
    )


def _change(draw: Draw) -> Problem:
    """Two surveys with t tagged and n caught. The second has more recaptures k: a decline."""
    t = draw(50, 90)
    n = draw(50, 90)
    before = draw(9, 16)
    after = draw(before + 2, 2.4 * before)

    def working() -> list[str]:
        comparison = change.between(
            recapture.estimate(t, n, before), recapture.estimate(t, n, after)
        )
        return [
            f"{t} × {n} ÷ {before} = {number(t * n / before, 4)}, then {t} × {n} ÷ {after} = "
            f"{number(t * n / after, 4)}.",
            f"The ratio is {before} ÷ {after} = {number(before / after, 2)}.",
            f"The dashboard: {comparison.sentence}",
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
    "histories": ("Known animals", _histories),
    "lists": ("Overlapping lists", _lists),
    "change": ("Has it changed?", _change),
}


def problems(topics: Sequence[str], edition: int, student: int) -> dict[str, Problem]:
    """One student's problems, by topic name. More students or topics change nobody's numbers."""

    def draw(rng: random.Random, low: float, high: float) -> int:
        return round(low) + int(rng.random() * (round(high) - round(low) + 1))

    return {
        name: make(partial(draw, random.Random(f"{edition} {student} {topic}")))
        for topic, (name, make) in TOPICS.items()
        if topic in topics
    }


def sheets(topics: Sequence[str], edition: int, students: int, site: str) -> bytes:
    """A page for each student. `site` is the address that a route follows."""
    pages = [
        [
            (name, problem, qr.svg(f"{site}{problem.address}"))
            for name, problem in problems(topics, edition, student).items()
        ]
        for student in range(1, students + 1)
    ]
    return printable.render("sheets", title="How many are there?", edition=edition, sheets=pages)


def key(topics: Sequence[str], edition: int, students: int) -> bytes:
    """The answer key, with the working for every student's sheet."""
    by_student = [problems(topics, edition, student) for student in range(1, students + 1)]
    return printable.render("key", title=f"Answer key, set {edition}", sheets=by_student)
