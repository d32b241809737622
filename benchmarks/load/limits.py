"""More than the server can hold, under a cap on its memory."""

import asyncio
import random
import time

import psutil

from benchmarks.load.visitors import PAUSE, RECAPTURE, crowd, failures, p95, warm
from tests import large_files
from tests.loopback import PRODUCT, Server, serving
from tests.websocket_tab import Response, Tab

CAP = 1024 * 2**20


class _Capped:
    """Kills the server if it passes the cap, as a container would."""

    def __init__(self, server: Server) -> None:
        self.peak, self._server = 0.0, server
        self._watching = asyncio.ensure_future(self._watch())

    async def _watch(self) -> None:
        while self.peak * 2**20 <= CAP:
            await asyncio.sleep(0.05)
            try:
                self.peak = max(self.peak, self._server.megabytes())
            except psutil.NoSuchProcess:
                continue
        self._server.processes[0].kill()

    def held(self) -> bool:
        print(f"Peak memory: {self.peak:,.0f} MB, under a cap of {CAP // 2**20:,}.")
        return self._watching.cancel()


async def overload() -> dict[str, bool]:
    """Finds how many one process holds on /recapture, with a p95 within 1 s, then doubles it."""
    with serving(PRODUCT) as server:
        await warm(server, [RECAPTURE])
        users = 100
        while users < 500:
            tail = p95(await crowd(server.site, [RECAPTURE], users + 25, 15))
            print(f"{users + 25} users: p95 {tail:.2f} s.")
            if tail > PAUSE / 5:
                break
            users += 25
    with serving(PRODUCT) as server:
        await warm(server, [RECAPTURE])
        cap, probe = _Capped(server), await Tab.open(server.site, RECAPTURE.link)
        end = time.perf_counter() + 10 + 60
        visits = asyncio.gather(*(_impatient(server, user, end) for user in range(2 * users)))
        await asyncio.sleep(end - time.perf_counter())
        rng = random.Random(0)
        while (await probe.set(**RECAPTURE.change(rng))).seconds > PAUSE / 5:
            continue
        recovery, found = time.perf_counter() - end, await visits
        held = cap.held()
    every = [each for _, responses, _ in found for each in responses]
    print(
        f"{2 * users} users for a minute sent {sum(sent for sent, _, _ in found):,} inputs. "
        f"They got {len(every):,} answers, the fewest {min(len(each) for _, each, _ in found)}. "
        f"{sum(each.dropped for each in every):,} runs gave way to a newer input, and "
        f"{sum(each.told_busy for each in every):,} said that the server was busy. "
        f"The longest wait was {max(wait for _, _, wait in found):.1f} s. "
        f"It answered within a second again {recovery:.1f} s after the load ended."
    )
    return {
        "twice the load is answered, within the cap": held and not failures(every),
        "it recovers within ten seconds": recovery <= 10,
    }


async def _impatient(server: Server, user: int, end: float) -> tuple[int, list[Response], float]:
    """Changes t every 5 s, answered or not, and stays for the answer to the last.

    Returns how many it sent, the answers, and the longest wait for one.
    """
    rng, asked, responses, longest = random.Random(user), list[float](), [], 0.0
    await asyncio.sleep(rng.uniform(0, 10))
    tab, sent, last = await Tab.open(server.site, RECAPTURE.link), 0, ""

    async def ask() -> None:
        nonlocal sent, last
        while time.perf_counter() + (pause := rng.uniform(0.5, 1.5) * PAUSE) < end:
            await asyncio.sleep(pause)
            t = rng.randint(20, 50_000)
            sent, last = sent + 1, f"t={t}&"
            asked.append(time.perf_counter())
            await tab.change(t=float(t))

    asking = asyncio.ensure_future(ask())
    while not asking.done() or last not in tab.query:
        if not asked and last in tab.query:
            await asyncio.sleep(0.05)
            continue
        responses.append(await tab.response())
        longest = max(longest, time.perf_counter() - asked[0] if asked else 0)
        asked.clear()
    await tab.socket.close()
    return sent, responses, longest


async def uploads() -> dict[str, bool]:
    """24 visitors upload large files at once. A small file follows, and then they leave."""
    files = [large_files.log(random.Random(at)) for at in range(2)]
    files.append(files[0].replace("\n", f",{'x' * 40}\n"))
    with serving(PRODUCT) as server:
        cap, tabs = _Capped(server), [await Tab.open(server.site, "field_data") for _ in range(26)]
        large = await asyncio.gather(
            *(tab.upload("log.csv", files[at % 3].encode()) for at, tab in enumerate(tabs[2:]))
        )
        small = await tabs[0].upload(
            "season.csv", large_files.season(random.Random(0), 100).encode()
        )
        for tab in tabs[2:]:
            await tab.socket.close()
        later = await tabs[1].upload("log.csv", files[0].encode())
        held = cap.held()
    refused = sum("was not read" in each.text for each in large)
    read = len(large) - failures(large)
    print(f"Of {len(large)} files of 200,000 rows, {read} were read and {refused} refused.")
    return {
        "each upload is read or clearly refused, within the cap": held
        and read + refused == len(large),
        "a small file still gets in, and a large one once the others leave": not failures(
            [small, later]
        ),
    }
