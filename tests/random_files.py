"""Surveys of every layout, written as files with varied headings, column orders, decoys and titles.

Each comes with the estimates that `estimators` gives for the numbers that went into it.
"""

import csv
import io
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from random import Random

from estimators import Estimate, recapture, removal, repeated, weight

# A value and a lower limit.
Figures = tuple[float | None, float]
Record = dict[str, object]

_NAMES = {
    "site": "Site|site_id|Station|Reach|Stream|LOCATION|Pond|Section|Beck|Lokal|Water",
    "species": "Species|spp|Taxon|Common name|SPECIES_CODE",
    "tagged": "Marked|M|Tagged|No. marked|Number tagged|Marked and released|Clipped|First catch",
    "caught": "Caught|C|Captured|Total catch|Number caught|Examined|Ci|Ct (caught)|total_caught",
    "recaptured": "Recaptured|R|Recaps|No. of recaptures|With marks|Marked in catch|Ri|Resighted",
    "catch": "Catch|Count|Number|Caught|No. of fish|total_number|Removed|ct|Qty|Antal",
    "pass": "Pass|Run|pass_no|Pass #|Run number|Sweep|Shock|Removal",
    "occasion": "Day|Occasion|Sample|Trial|Night|Visit|Session|t|Date",
    "effort": "Effort|Seconds|shock_time_s|Traps|Trap nights|Hours fished|ft|Nets",
    "released": "Released|retMarks|Returned with marks|Marks released",
    "new": "Newly marked|New tags|newmarks|Marked",
    "at large": "Marked at large|Mi|Mt|Tags at large|Marked|Total marked",
    "tag": "Tag|PIT|Tag ID|Ring|animal_id|Ear tag|Individual",
    "count": "Count|N|Number|No. fish|Eggs counted|Fish counted",
    "weight": "Weight (g)|Wt|mass_g|Sample weight|Grams",
    "whole": "Total weight (g)|Gonad wt|ovary_weight_g|total_egg_wt",
    "alike": "freq|n|N|cases|total|people|Count|animals|Häufigkeit",
    "history": "ch|History|Capture history|encounter_history|pattern",
    "times": "Times caught|Number of captures|times_seen|Captures|Capture frequency",
    "animals": "Animals|Individuals|f|Number of animals|Frequency",
    "mark": "Recap|Recapture?|Recaptured|Status|Marked",
}
_PASSES = (
    "Pass {}",
    "P{}",
    "run_{}",
    "Catch {}",
    "C{}",
    "Removal {}",
    "pass{}",
    "Run {} (n)",
    "{}",
)
_OCCASIONS = ("t{}", "Night {}", "occ{}", "date{}", "Pass {}", "y201{}", "V{}", "Visit {}", "X{}")
_PLACES = ("Ford", "Upper weir", "Mill Lane", "B2", "Gorge", "Alder", "Old quarry", "Tail race")
_SPECIES = ("trout", "Salmo salar", "BKT", "eel", "stone loach", "CCT")
_TITLES = ("Autumn survey 2026", "Field sheet 4, wet", "Crew: north", "Checked 12/10/2026")


@dataclass
class Written:
    """`headings` are by the records' keys."""

    records: list[Record]
    headings: dict[str, str]
    expected: list[Figures]
    # Whether each row is one animal, which has a length of its own.
    animals: bool = False
    # Columns that keep their order among themselves.
    ordered: Sequence[str] = field(default_factory=list)


def figures(found: Estimate) -> Figures:
    return None if found.value is None else round(found.value, 1), found.low


def _named(rng: Random, *keys: str) -> dict[str, str]:
    return {key: rng.choice(_NAMES[key].split("|")) for key in keys}


def _sites(rng: Random, most: int = 5) -> list[str]:
    return rng.sample(_PLACES, rng.randint(1, most))


def _draw(rng: Random, among: int, chance: float) -> int:
    return sum(rng.random() < chance for _ in range(among))


def _catches(rng: Random, total: int, efforts: Sequence[float]) -> list[int]:
    chance, catches = rng.uniform(0.35, 0.7), list[int]()
    for effort in efforts:
        catches.append(_draw(rng, total - sum(catches), chance * effort / max(efforts)))
    return catches


def _occasion(headings: dict[str, str], number: int) -> object:
    return f"2026-06-{2 * number + 10}" if headings["occasion"] == "Date" else number


def _histories(rng: Random, occasions: int) -> list[str]:
    chance = rng.uniform(0.25, 0.5)
    rows = [
        "".join(str(int(rng.random() < chance)) for _ in range(occasions))
        for _ in range(rng.randint(30, 90))
    ]
    return [row for row in rows if "1" in row]


def _two_sample(rng: Random) -> Written:
    records: list[Record] = []
    expected = []
    for site in _sites(rng):
        t, n = rng.randint(20, 200), rng.randint(20, 200)
        k = _draw(rng, min(t, n), rng.uniform(0.05, 0.5))
        records.append({"site": site, "tagged": t, "caught": n, "recaptured": k})
        expected.append(figures(recapture.estimate(t, n, k)))
    return Written(records, _named(rng, "site", "tagged", "caught", "recaptured"), expected)


def _passes_across(rng: Random) -> Written:
    passes, pattern = range(1, rng.randint(3, 5)), rng.choice(_PASSES)
    series = {
        site: _catches(rng, rng.randint(15, 300), [1] * len(passes)) for site in _sites(rng, 8)
    }
    records: list[Record] = [
        {"site": site} | {f"p{at}": each for at, each in zip(passes, catches, strict=True)}
        for site, catches in series.items()
    ]
    names = {f"p{at}": pattern.format(at) for at in passes}
    expected = [figures(removal.estimate(each)) for each in series.values()]
    return Written(records, _named(rng, "site") | names, expected, ordered=list(names))


def _passes_down(rng: Random) -> Written:
    """With species in a column, with no row where none was caught, or in a column each."""
    timed, across = rng.random() < 0.5, rng.random() < 0.3
    kinds = rng.sample(_SPECIES, rng.randint(1 + across, 3))
    records: list[Record] = []
    expected = []
    for site in _sites(rng, 3):
        efforts = [rng.randint(300, 500) if timed else 1 for _ in range(rng.randint(3, 4))]
        series = {
            kind: _catches(rng, rng.randint(6, 40) if at else 400, efforts)
            for at, kind in enumerate(kinds)
        }
        for at, effort in enumerate(efforts):
            row: Record = {"site": site, "pass": at + 1} | ({"effort": effort} if timed else {})
            caught = {kind: catches[at] for kind, catches in series.items()}
            listed = [
                row | {"species": k, "catch": n} for k, n in caught.items() if n or k == kinds[0]
            ]
            records += [row | caught] if across else listed
        expected += [
            figures(removal.estimate(each, efforts))
            for each in series.values()
            if across or any(each)
        ]
    names = {kind: kind for kind in kinds} if across else _named(rng, "species", "catch")
    return Written(records, _named(rng, "site", "pass", *["effort"] * timed) | names, expected)


def _fish_list(rng: Random) -> Written:
    pattern = rng.choice(("{}", "{}", "Pass {}"))
    records: list[Record] = []
    expected = []
    for site in _sites(rng, 3):
        series = {
            kind: _catches(rng, rng.randint(4, 40), [1] * 3) for kind in rng.sample(_SPECIES, 2)
        }
        made = max(at + 1 for each in series.values() for at, fish in enumerate(each) if fish)
        for at in range(made):
            fish = [kind for kind, catches in series.items() for _ in range(catches[at])]
            rng.shuffle(fish)
            records += [{"site": site, "pass": pattern.format(at + 1), "species": k} for k in fish]
        expected += [
            figures(removal.estimate(each[:made])) for each in series.values() if any(each)
        ]
    return Written(records, _named(rng, "site", "pass", "species"), expected, animals=True)


def _fish_marks(rng: Random) -> Written:
    headings = _named(rng, "site", "mark") | {"run": rng.choice(("Run", "Event", "Sample", "Day"))}
    yes, no = rng.choice((("R", ""), ("Y", "N"), ("1", "0"), ("yes", "no"), ("x", "")))
    yes, no = ("R", "N") if headings["mark"] == "Status" else (yes, no)
    runs = rng.choice(((1, 2), ("Mark", "Recapture")))
    records: list[Record] = []
    expected = []
    for site in _sites(rng, 2):
        t, n = rng.randint(15, 50), rng.randint(15, 50)
        k = rng.randint(2, min(t, n) // 2)
        later = rng.sample([yes] * k + [no] * (n - k), n)
        records += [{"site": site, "run": runs[0], "mark": no} for _ in range(t)]
        records += [{"site": site, "run": runs[1], "mark": mark} for mark in later]
        expected.append(figures(recapture.estimate(t, n, k)))
    return Written(records, headings, expected, animals=True)


def _repeated(rng: Random) -> Written:
    """Tagging as you go, with or without losses, or tagging once."""
    way = rng.choice(("", "released", "new", "at large", "once"))
    tags = ["at large" if way == "once" else way] if way else []
    headings = _named(rng, "site", "occasion", "caught", "recaptured", *tags)
    records: list[Record] = []
    expected = []
    for site in _sites(rng, 3):
        total, out = rng.randint(150, 500), rng.randint(30, 60) if way == "once" else 0
        caught, recaptured, released = list[int](), list[int](), list[int]()
        for number in range(1, rng.randint(4, 7)):
            n = rng.randint(25, 60)
            k = sum(each < out for each in rng.sample(range(total), n))
            lost = min(rng.choice((0, 0, 1, 3)), n - k) if way in ("released", "new") else 0
            row: Record = {"site": site, "occasion": _occasion(headings, number), "caught": n}
            counts = {"released": n - lost, "new": n - k - lost, "at large": out}
            records.append(row | {"recaptured": k} | {each: counts[each] for each in tags})
            caught, recaptured, released = [*caught, n], [*recaptured, k], [*released, n - lost]
            out, total = out + (way != "once") * (n - k - lost), total - lost
        if way == "once":
            expected.append(figures(repeated.estimate(caught, recaptured, at_large=out)))
        else:
            expected.append(figures(repeated.estimate(caught, recaptured, released)))
    return Written(records, headings, expected)


def _tallied(histories: Sequence[str]) -> Figures:
    caught = [column.count("1") for column in zip(*histories, strict=True)]
    firsts = Counter(each.index("1") for each in histories)
    return figures(repeated.estimate(caught, [n - firsts[at] for at, n in enumerate(caught)]))


def _history_rows(rng: Random) -> Written:
    occasions, grouped, strings = rng.randint(2, 6), rng.random() < 0.5, rng.random() < 0.4
    histories, pattern = _histories(rng, occasions), rng.choice(_OCCASIONS)
    names = {f"o{at}": pattern.format(at + 1) for at in range(occasions)}
    zeros_lost = strings and rng.random() < 0.3
    records: list[Record] = []
    rows = Counter(histories).items() if grouped else [(each, 1) for each in histories]
    for number, (history, alike) in enumerate(rows):
        row: Record = {"alike": alike} if grouped else {"tag": f"K{number + 100}"}
        spelled = history.lstrip("0") if zeros_lost else history
        records.append(
            row | ({"history": spelled} if strings else dict(zip(names, history, strict=True)))
        )
    headings = _named(rng, "alike" if grouped else "tag") | (
        _named(rng, "history") if strings else names
    )
    ordered = [] if strings else list(names)
    return Written(records, headings, [_tallied(histories)], animals=not grouped, ordered=ordered)


def _log(rng: Random) -> Written:
    histories, headings = _histories(rng, rng.randint(2, 5)), _named(rng, "occasion", "tag")
    prefix = rng.choice(("", "A", "982000", "3D9.1C2D"))
    records: list[Record] = [
        {"occasion": _occasion(headings, at + 1), "tag": f"{prefix}{1000 + 7 * number}"}
        for at in range(len(histories[0]))
        for number, history in enumerate(histories)
        if history[at] == "1"
    ]
    return Written(records, headings, [_tallied(histories)], animals=True)


def _frequencies(rng: Random) -> Written:
    times = Counter(each.count("1") for each in _histories(rng, 5))
    records: list[Record] = [{"times": each, "animals": times[each]} for each in sorted(times)]
    unseen = times[1] ** 2 / (2 * times[2]) if times[2] else math.comb(times[1], 2)
    bound = round(times.total() + unseen, 1)
    return Written(records, _named(rng, "times", "animals"), [(bound, math.nan)])


def _subsamples(rng: Random) -> list[tuple[int, float]]:
    each, counts = rng.uniform(0.5, 40), [rng.randint(80, 130) for _ in range(3)]
    return [(n, round(n * each * rng.uniform(0.96, 1.04), 1)) for n in counts]


def _weights(rng: Random) -> Written:
    tare = rng.choice((0, 0, 250))
    records: list[Record] = []
    expected: list[Figures] = []
    for tank in _sites(rng, 2):
        samples = _subsamples(rng)
        bulk = round(samples[0][1] * rng.uniform(20, 90))
        for n, grams in [*samples, ("", bulk)]:
            records.append(
                {"tank": tank, "count": n, "weight": round(grams + tare, 1), "tare": tare}
            )
        expected.append((weight.posterior(bulk, samples).mode, math.nan))
    headings = {"tank": rng.choice(("Tank", "Raceway", "Lot"))} | _named(rng, "count", "weight")
    return Written(records, headings | ({"tare": "Tare"} if tare else {}), expected)


def _weights_across(rng: Random) -> Written:
    count, grams = rng.choice(
        (
            ("Count {}", "Weight {}"),
            ("sub{}_n", "sub{}_wt"),
            ("n{}", "w{}"),
            ("Eggs {}", "Wt {} (g)"),
        )
    )
    names = {
        f"{key}{at}": each.format(at + 1)
        for at in range(3)
        for key, each in (("n", count), ("w", grams))
    }
    records: list[Record] = []
    expected: list[Figures] = []
    for female in range(rng.randint(1, 2)):
        samples = _subsamples(rng)
        whole = round(samples[0][1] * rng.uniform(20, 90))
        cells = dict(zip(names, (cell for each in samples for cell in each), strict=True))
        records.append({"female": f"F{female + 1}", "whole": whole, **cells})
        rest = whole - sum(each for _, each in samples)
        expected.append((weight.posterior(rest, samples).mode, math.nan))
    headings = {"female": rng.choice(("Female", "Fish ID"))} | _named(rng, "whole") | names
    return Written(records, headings, expected, ordered=list(names))


WRITERS: dict[str, Callable[[Random], Written]] = {
    "two-sample": _two_sample,
    "passes-across": _passes_across,
    "passes-down": _passes_down,
    "fish-list": _fish_list,
    "fish-marks": _fish_marks,
    "repeated": _repeated,
    "histories": _history_rows,
    "log": _log,
    "frequencies": _frequencies,
    "weights": _weights,
    "weights-across": _weights_across,
}


def _decoys(rng: Random, written: Written) -> dict[str, Callable[[int], object]]:
    """Columns that have no bearing on the estimate, by heading."""
    volts, wide = rng.choice((250, 300, 400)), rng.randint(2, 9)
    everywhere: dict[str, Callable[[int], object]] = {
        rng.choice(("Voltage", "volts", "V_out")): lambda _: volts,
        rng.choice(("Year", "yr", "Anno")): lambda _: 2026,
        rng.choice(("ID", "Record", "OBJECTID", "")): lambda row: row + 1,
        rng.choice(("frequency", "Hz", "Pulse")): lambda _: 60,
        rng.choice(("Temp", "Water temp (C)")): lambda _: round(rng.uniform(8, 16), 1),
        rng.choice(("Conductivity", "Depth_cm")): lambda _: rng.randint(20, 400),
        rng.choice(("Crew", "Observer", "Sampler")): lambda _: "KL",
        rng.choice(("Notes", "Comments")): lambda _: rng.choice(("", "", "", "murky", "rain")),
        "Width (m)": lambda _: wide,
    }
    single: dict[str, Callable[[int], object]] = {
        rng.choice(("Length", "FL (mm)", "TL_mm", "Längd")): lambda _: rng.randint(45, 260),
        rng.choice(("Weight (g)", "Mass", "wt")): lambda _: round(rng.uniform(2, 150), 1),
    }
    if "frequency" in everywhere and "alike" in written.headings:
        del everywhere["frequency"]
    found = everywhere | (single if written.animals else {})
    taken = {name.casefold() for name in written.headings.values()}
    chosen = rng.sample([name for name in found if name.casefold() not in taken], rng.randint(0, 4))
    return {name: found[name] for name in chosen}


def write(layout: str, seed: int) -> tuple[bytes, list[Figures]]:
    """A file, and its surveys' figures in any order. A lower limit of NaN is not to be checked."""
    rng = Random(f"{layout} {seed}")
    written = WRITERS[layout](rng)
    decoys = _decoys(rng, written)
    keys = [*written.headings, *decoys]
    if rng.random() < 0.5:
        rng.shuffle(keys)
        in_order = iter(written.ordered)
        keys = [next(in_order) if key in written.ordered else key for key in keys]
    rows: list[Sequence[object]] = [
        [title] for title in rng.sample(_TITLES, rng.choice((0, 0, 1, 2)))
    ]
    rows += [[]] * (len(rows) > 0 and rng.random() < 0.5)
    rows.append([written.headings.get(key, key) for key in keys])
    for number, record in enumerate(written.records):
        rows.append([decoys[key](number) if key in decoys else record[key] for key in keys])
    file = io.StringIO()
    csv.writer(file, delimiter=rng.choice(",,;\t")).writerows(rows)
    return file.getvalue().encode(), written.expected


def agree(found: Sequence[Figures], expected: Sequence[Figures]) -> bool:
    checked = 1 if math.isnan(expected[0][1]) else 2
    return Counter(each[:checked] for each in found) == Counter(each[:checked] for each in expected)
