"""What one visitor costs."""

import random
import shutil
import statistics
import time

import numpy as np
from playwright.async_api import Browser, async_playwright
from playwright.async_api import TimeoutError as TimedOut

from benchmarks.load import visitors
from benchmarks.load.visitors import Habit
from benchmarks.load.yardsticks import BARE, PLAIN
from tests.loopback import PRODUCT, Server, hall, serving
from tests.websocket_tab import Tab

_LINE = {"offline": False, "latency": 20, "downloadThroughput": 1.25e6, "uploadThroughput": 1.25e6}


async def first_visit() -> dict[str, bool]:
    """/recapture in a new browser on a line of 10 Mbit/s. The median of five, after one more."""
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with serving(PLAIN) as plain, serving(PRODUCT) as ours, hall(PRODUCT) as behind:
            servers = {"`streamlit run app.py`": plain, "`uncounted`": ours, "Behind nginx": behind}
            rounds = [[await _visit(browser, each) for each in servers.values()] for _ in range(6)]
    sizes, times = (
        [statistics.median(each[at][part] for each in rounds[1:]) for at in range(3)]
        for part in (0, 1)
    )
    print("| Started by | Sent | Chart after | Ratio |\n|---|---|---|---|")
    for name, size, seconds in zip(servers, sizes, times, strict=True):
        print(f"| {name} | {size / 1e6:.2f} MB | {seconds:.1f} s | {seconds / times[0]:.2f} |")
    return {
        "a first visit of at most 2.8 MB": max(sizes[1:]) <= 2.8e6,
        "the chart in half the time": max(times[1:]) <= times[0] / 2,
    }


async def _visit(browser: Browser, server: Server, tries: int = 3) -> tuple[float, float]:
    context = await browser.new_context()
    page, sizes = await context.new_page(), list[float]()
    network = await context.new_cdp_session(page)
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    page.on("websocket", lambda each: each.on("framereceived", lambda f: sizes.append(len(f))))
    await network.send("Network.enable")
    await network.send("Network.emulateNetworkConditions", _LINE)
    start = time.perf_counter()
    await page.goto(f"http://{server.site}/recapture", wait_until="commit")
    try:
        await page.locator(".js-plotly-plot .main-svg").first.wait_for(state="attached")
    except TimedOut:
        # About one time in 40, Chromium's throttle stops reading its sockets after the first file.
        if len(sizes) > 1 or tries == 1:
            raise
        await context.close()
        return await _visit(browser, server, tries - 1)
    seconds = time.perf_counter() - start
    await page.wait_for_load_state("networkidle")
    await context.close()
    return sum(sizes), seconds


async def reruns() -> dict[str, bool]:
    """The server's processor time for a rerun. The median of five rounds of 20, after one more."""
    with serving(BARE) as bare, serving(PRODUCT) as product:
        cases = [(bare, visitors.BARE)]
        cases += [(product, each) for each in visitors.everywhere(visitors.start_class(product)[0])]
        rounds = [[await _cost(*case, seed) for case in cases] for seed in range(6)]
    (yardstick, *costs), (_, *again) = np.median(rounds[1:], axis=0).T.tolist()
    print("| Page | New input | Ratio | Same input | Ratio |\n|---|---|---|---|---|")
    print(f"| The bare page | {1000 * yardstick:.0f} ms | 1 | | |")
    for (_, habit), *both in zip(cases[1:], costs, again, strict=True):
        cells = " | ".join(f"{1000 * each:.0f} ms | {each / yardstick:.1f}" for each in both)
        print(f"| `/{habit.link.split('?')[0]}` | {cells} |")
    return {
        "/recapture within 2 times the bare page": costs[0] <= 2 * yardstick,
        "each page within 3 times": max(costs) <= 3 * yardstick,
    }


async def _cost(server: Server, habit: Habit, seed: int) -> list[float]:
    """With a new value of one input each time, and with the same."""
    tab, rng, costs = await Tab.open(server.site, habit.link), random.Random(seed), []
    for key in habit.presses:
        await tab.set(**{key: True})
    new = [habit.change(rng) for _ in range(20)]
    for changes in (new, new[-1:] * len(new)):
        start = server.processor_seconds()
        if visitors.failures([await tab.set(**each) for each in changes]):
            raise RuntimeError(f"/{habit.link} gave no answer")
        costs.append((server.processor_seconds() - start) / len(changes))
    await tab.socket.close()
    return costs
