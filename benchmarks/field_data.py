"""Reading and estimating files: how time and memory grow, and the time beside the last release."""

import io
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks import release
from benchmarks.measure import finish, medians
from uncounted.reading.formats import sheets
from uncounted.reading.verdict import Choices, decide
from uncounted.season import estimates

Rows = list[list[object]]


def passes(sites: int) -> Rows:
    rng = np.random.default_rng(0)
    totals, chances = rng.integers(20, 600, sites), rng.uniform(0.3, 0.7, sites)
    catches = [
        rng.multinomial(n, [p, p * (1 - p), p * (1 - p) ** 2, (1 - p) ** 3])[:3].tolist()
        for n, p in zip(totals, chances, strict=True)
    ]
    return [
        ["Site", "Pass 1", "Pass 2", "Pass 3", "Area (m2)"],
        *([f"S{site}", *row, 300] for site, row in enumerate(catches)),
    ]


def two_samples(sites: int) -> Rows:
    rng = np.random.default_rng(0)
    t, n = rng.integers(30, 300, (2, sites))
    counts = np.column_stack([t, n, rng.hypergeometric(t, 900, n)]).tolist()
    return [
        ["Lake", "Tagged", "Caught", "Recaptured"],
        *([f"L{site}", *row] for site, row in enumerate(counts)),
    ]


def uneven_efforts(sites: int) -> Rows:
    rows = [
        [row[0], index, 10 + index, row[index]] for row in passes(sites)[1:] for index in (1, 2, 3)
    ]
    return [["Site", "Pass", "Effort", "Catch"], *rows]


def fish(rows: int) -> Rows:
    rng = np.random.default_rng(0)
    sites, runs = np.arange(rows) // 200, rng.choice([1, 2, 3], rows, p=[0.6, 0.28, 0.12])
    species, lengths = rng.choice(["trout", "eel"], rows), rng.integers(40, 300, rows)
    columns = (sites, runs, species, lengths, (lengths**3 / 1e5).round(1))
    listed = sorted(zip(*(each.tolist() for each in columns), strict=True), key=lambda row: row[:2])
    return [["Site", "Pass", "Species", "Length (mm)", "Weight (g)"], *map(list[object], listed)]


def log(rows: int) -> Rows:
    rng = np.random.default_rng(0)
    tags = [rng.choice(rows, rows // 5, replace=False).tolist() for _ in range(5)]
    return [
        ["Night", "Tag"],
        *([at + 1, f"A{tag}"] for at, each in enumerate(tags) for tag in each),
    ]


def as_csv(rows: Rows) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def as_xlsx(rows: Rows) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    return file.getvalue()


def work_up(data: bytes) -> list[estimates.Result]:
    trial = decide(sheets.read(data), Choices()).trial
    assert trial
    batches = estimates.estimate_all(trial)
    return [result for batch in batches for result in batch]


def megabytes(data: bytes) -> float:
    tracemalloc.start()
    assert all(result.estimate for result in work_up(data))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


FILES: dict[str, Callable[[int], bytes]] = {
    "Three passes, CSV": lambda sites: as_csv(passes(sites)),
    "Three passes, xlsx": lambda sites: as_xlsx(passes(sites)),
    "Two samples, CSV": lambda sites: as_csv(two_samples(sites)),
    "Unequal efforts, CSV": lambda sites: as_csv(uneven_efforts(sites)),
    "A log, 40 rows a site": lambda sites: as_csv(log(40 * sites)),
}
_FISH = {"A row a fish, 40 rows a site": lambda sites: as_csv(fish(40 * sites))}
_SAMPLES = Path(__file__).parents[1] / "tests" / "uncounted" / "reading" / "field-files"
_READ_BY_THE_RELEASE = (
    "passes-wide.csv passes-two-species.csv passes-european.csv catch-effort-long.csv "
    "two-sample.csv repeated.tsv tag-log.csv histories.csv weights.csv workbook.xlsx"
)


def growth() -> float:
    print("| File | 500 sites | 5,000 sites | Time ratio | Memory ratio |\n|---|---|---|---|---|")
    ratios = []
    for name, make in (FILES | _FISH).items():
        files = make(500), make(5000)
        work = {str(len(data)): partial(work_up, data) for data in files}
        short, long = medians(work, rounds=3).values()
        small, large = map(megabytes, files)
        ratios += [long / short, large / small]
        print(
            f"| {name} | {short:.2f} s, {small:.1f} MB | {long:.2f} s, {large:.1f} MB | "
            f"{ratios[-2]:.1f} | {ratios[-1]:.1f} |"
        )
    return max(ratios)


def beside_the_release(folder: Path) -> float:
    print("\n| The command, on | Release | Now | Ratio |\n|---|---|---|---|")
    cases = {"Ten small files": [_SAMPLES / name for name in _READ_BY_THE_RELEASE.split()]}
    for number, (name, make) in enumerate(FILES.items()):
        (path := folder / str(number)).write_bytes(make(2000))
        cases[f"{name}, 2,000 sites"] = [path]
    ratios = []
    with release.commands(folder) as (then, now):
        for name, paths in cases.items():
            work = {"then": partial(then, paths), "now": partial(now, paths)}
            before, after = medians(work, rounds=3 if len(paths) == 1 else 15).values()
            ratios.append(after / before)
            print(f"| {name} | {before:.2f} s | {after:.2f} s | {ratios[-1]:.2f} |")
    return max(ratios)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        finish(
            {
                "ten times the rows take at most 13 times the time and the memory": growth() <= 13,
                "at most 1.5 times the release's time": beside_the_release(Path(scratch)) <= 1.5,
            }
        )
