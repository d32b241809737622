"""Crowds that the server should hold."""

import asyncio
import random
import statistics

from benchmarks.load import visitors
from benchmarks.load.heavy import HEAVIEST
from benchmarks.load.visitors import RECAPTURE, Habit, crowd, failures, p95, warm
from benchmarks.load.yardsticks import BARE, PLAIN
from tests import loopback
from tests.large_files import season
from tests.loopback import PRODUCT, Program, Server, serving
from tests.websocket_tab import Response, Tab
from uncounted.teaching.classroom.store import Store

HALL = 300


async def burst() -> dict[str, bool]:
    """100 open a link on a fresh server within 5 s, and at once change t, every 5 s for 20 s."""
    cases = {
        "The bare page": (BARE, visitors.BARE),
        "`uncounted`": (PRODUCT, RECAPTURE),
        "`streamlit run app.py`": (PLAIN, RECAPTURE),
    }
    rounds = [[await _burst(*case, seed) for case in cases.values()] for seed in range(5)]
    print("| Server | p95 | Ratio | In each run | Slowest opening |\n|---|---|---|---|---|")
    medians = []
    for at, name in enumerate(cases):
        tails = [p95(each[at][1]) for each in rounds]
        ratios = [tail / p95(each[0][1]) for tail, each in zip(tails, rounds, strict=True)]
        medians.append(statistics.median(ratios))
        print(
            f"| {name} | {1000 * statistics.median(tails):.0f} ms | {medians[-1]:.1f} | "
            f"{', '.join(f'{each:.1f}' for each in ratios)} | "
            f"{statistics.median(max(e.seconds for e in each[at][0]) for each in rounds):.1f} s |"
        )
    return {
        "a class's p95 within 5 times the bare page's": medians[1] <= 5,
        "no errors": not any(failures([*a, *b]) for each in rounds for a, b in each),
    }


async def _burst(
    program: Program, habit: Habit, seed: int
) -> tuple[list[Response], list[Response]]:
    openings = list[Response]()
    with serving(program) as server:
        changes = await crowd(server.site, [habit], 100, 20, seed, lead=5, eager=openings)
    return openings, changes


async def heavy() -> dict[str, bool]:
    """One visitor sends a heavy input again and again, beside a class of 30."""
    print("| Heaviest input | Its own time | The others' p95 | Their slowest |\n|---|---|---|---|")
    tails, failed = [], 0
    with serving(PRODUCT) as server:
        await warm(server, [RECAPTURE])
        for name, habit in HEAVIEST.items():
            tab, rng = await Tab.open(server.site, habit.link), random.Random(0)
            own: list[Response] = []
            for key in habit.presses:
                await tab.set(**{key: True})
            # More than the server remembers. It shares no pasted cells, which are slow to make.
            changes = [habit.change(rng) for _ in range(6 if "paste" in habit.link else 200)]
            others = asyncio.ensure_future(crowd(server.site, [RECAPTURE], 30, 10, lead=2))
            while not others.done():
                own.append(await tab.set(**changes[len(own) % len(changes)]))
            await tab.socket.close()
            responses = await others
            tails.append(p95(responses))
            failed += failures([*own, *responses])
            print(
                f"| {name} | {statistics.median(each.seconds for each in own):.1f} s | "
                f"{tails[-1]:.2f} s | {max(each.seconds for each in responses):.2f} s |"
            )
    met = max(tails) <= visitors.PAUSE / 5 and not failed
    return {"the others answer within a fifth of their pause, with no errors": met}


async def hall() -> dict[str, bool]:
    """Users over all pages, on two processes behind nginx: 300 for ten minutes, or else fewer."""
    print("| Users | Minutes | Median | p95 | Bare | Ratio | Errors | Upload | Memory ", end="")
    print("| Processor time an answer | Bare |\n" + "|---" * 11 + "|")
    ratio, failed = await _hall(HALL, 10)
    if ratio > 10:
        for users in range(HALL - 50, 0, -50):
            if (await _hall(users, 2))[0] <= 10:
                break
    return {"300 users within 10 times the bare page": ratio <= 10, "and no errors": not failed}


async def _hall(users: int, minutes: int) -> tuple[float, int]:
    with loopback.hall(BARE) as server:
        await warm(server, [visitors.BARE] * 8)
        plain, yardstick = await _costed(server, [visitors.BARE], users, 40, lead=15)
    with loopback.hall(PRODUCT) as server:
        code, key = visitors.start_class(server)
        store, habits = Store(server.data / "classes.sqlite"), visitors.everywhere(code)
        for at in range(HALL):
            store.submit(code, 1, f"secret {at}", f"Group {at}", (20 + at, 30, 7))
        await warm(server, habits * 4)
        running = asyncio.ensure_future(_costed(server, habits, users, 60 * minutes, lead=30))
        board = await Tab.open(server.site, f"classroom?code={code}&key={key}")
        boards, uploads, sizes = [board.first], list[Response](), []
        while not running.done():
            watching = asyncio.ensure_future(board.wait(30))
            await asyncio.sleep(10)
            warden = await Tab.open(server.site, "field_data")
            data = season(random.Random(len(uploads)), 100).encode()
            uploads.append(await warden.upload("season.csv", data))
            await warden.socket.close()
            boards += filter(None, [await watching])
            sizes.append(server.megabytes())
        ours, cost = await running
    failed, bare = failures([*ours, *boards, *uploads]), p95(plain)
    median, upload = (statistics.median(e.seconds for e in each) for each in (ours, uploads))
    print(
        f"| {users} | {minutes} | {median:.2f} s | {p95(ours):.2f} s | "
        f"{bare:.3f} s | {p95(ours) / bare:.1f} | {failed} | {upload:.1f} s | "
        f"{max(sizes):,.0f} MB | {1000 * cost:.0f} ms | {1000 * yardstick:.0f} ms |",
        flush=True,
    )
    return p95(ours) / bare, failed


async def _costed(
    server: Server, habits: list[Habit], users: int, seconds: float, lead: float
) -> tuple[list[Response], float]:
    """A crowd's answers, and the server's processor time for each, once all have arrived."""
    running = asyncio.ensure_future(crowd(server.site, habits, users, seconds, lead=lead))
    await asyncio.sleep(lead)
    start = server.processor_seconds()
    responses = await running
    return responses, (server.processor_seconds() - start) / len(responses)
