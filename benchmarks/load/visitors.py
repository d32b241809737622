"""What visitors do on each page. Every change is to a fresh random value, which defeats caches."""

import asyncio
import json
import random
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tests.loopback import Server
from tests.websocket_tab import Response, Tab, Value
from uncounted.teaching.classroom.store import Store

PAUSE = 5
Values = dict[str, Value]


@dataclass(frozen=True)
class Habit:
    link: str
    change: Callable[[random.Random], Values]
    presses: tuple[str, ...] = ()


def _sites(rng: random.Random) -> str:
    rows = (
        f"Site {site}\t{rng.randint(60, 120)}\t{rng.randint(25, 50)}\t{rng.randint(5, 25)}"
        for site in range(12)
    )
    return "\n".join(["Site\tPass 1\tPass 2\tPass 3", *rows])


def _histories(rng: random.Random) -> str:
    """Like the first example: about 25 animals, on eight occasions."""
    drawn = ("".join(rng.choices("01", (3, 1), k=8)) for _ in range(28))
    return " ".join(each for each in drawn if "1" in each)


def _edit(rng: random.Random) -> str:
    """The hares' table, with other catches on the first and the last day."""
    caught = [rng.randint(16, 99), 28, 20, 26, 23, rng.randint(32, 99)]
    rows = [[str(n), str(k), ""] for n, k in zip(caught, (0, 4, 11, 17, 17, 28), strict=True)]
    return json.dumps({"edit": {"version": 1, "rows": rows}})


BARE = Habit("", lambda rng: {"t": float(rng.randint(20, 50_000))})
RECAPTURE = Habit("recapture?t=20&n=30&k=7", BARE.change)


def everywhere(code: str) -> list[Habit]:
    return [
        RECAPTURE,
        Habit("repeated", lambda rng: {"_table": _edit(rng)}),
        Habit(
            "removal", lambda rng: {"catches": f"{rng.randint(85, 400)} {rng.randint(50, 70)} 40"}
        ),
        Habit("histories", lambda rng: {"histories": _histories(rng)}),
        Habit("lists", lambda rng: {"overlap_100": float(rng.randint(40, 4000))}),
        Habit(
            "change", lambda rng: {"catches": f"{rng.randint(55, 400)} {rng.randint(20, 30)} 10"}
        ),
        Habit("weight", lambda rng: {"bulk": rng.uniform(400_000, 500_000)}),
        Habit(
            "planner",
            lambda rng: {"tag_cost": rng.uniform(0.5, 3), "high": float(rng.randint(80, 125))},
        ),
        Habit("field_data?source=paste", lambda rng: {"_pasted": _sites(rng)}),
        Habit("pond", lambda rng: {"t": float(rng.randint(20, 150))}, presses=("step",) * 3),
        Habit("designs", lambda rng: {"x": float(rng.randint(30, 2000))}),
        Habit("worksheets", lambda rng: {"set": float(rng.randint(2, 10**6))}),
        Habit("", lambda rng: {"third": [5.0 * rng.randrange(12)]}),
        student(code),
    ]


def student(code: str) -> Habit:
    return Habit(
        f"classroom?code={code}",
        lambda rng: {
            "own_t": float(rng.randint(20, 99)),
            "own_n": 30.0,
            "own_k": 7.0,
            "send": True,
        },
    )


def start_class(server: Server) -> tuple[str, str]:
    store = Store(server.data / "classes.sqlite")
    return store.start("teacher", design="collect", counting="beans")


async def warm(server: Server, habits: Sequence[Habit]) -> None:
    for habit in habits:
        tab = await Tab.open(server.site, habit.link)
        await tab.set(**habit.change(random.Random(0)))
        await tab.socket.close()


async def crowd(
    site: str,
    habits: Sequence[Habit],
    users: int,
    seconds: float,
    seed: int = 0,
    lead: float = 10,
    eager: list[Response] | None = None,
) -> list[Response]:
    """Visitors arrive over `lead` seconds. Each then changes an input at some time in each 5 s.

    With a list for their openings in `eager`, none waits for the others to arrive.
    """
    everyone = time.perf_counter() + lead

    async def visit(number: int) -> list[Response]:
        rng, habit, responses = random.Random(f"{seed} {number}"), habits[number % len(habits)], []
        await asyncio.sleep(rng.uniform(0, 0.9 * lead))
        tab, start = await Tab.open(site, habit.link), everyone
        if eager is not None:
            eager.append(tab.first)
            start = time.perf_counter()
        for key in habit.presses:
            await tab.set(**{key: True})
        for turn in range(round(seconds / PAUSE)):
            if time.perf_counter() > start + seconds:
                break
            await tab.wait(start + PAUSE * (turn + rng.random()) - time.perf_counter())
            responses.append(await tab.set(**habit.change(rng)))
        await tab.socket.close()
        return responses

    return [
        response for each in await asyncio.gather(*map(visit, range(users))) for response in each
    ]


def p95(responses: Sequence[Response]) -> float:
    return statistics.quantiles([each.seconds for each in responses], n=20)[-1]


def failures(responses: Sequence[Response]) -> int:
    return sum(bool(each.errors or not each.answered) for each in responses)
