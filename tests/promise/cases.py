"""What the recorder asks of a release. Before recording another, add what is new in it.

The tests replay the records and not these lists, so a change here loosens nothing.
"""

from urllib.parse import urlencode

from tests.pages.driver import open_page
from tests.promise import observe

DESIGNS = ("release", "collect", "release-until", "collect-until")
RECAPTURE = ("mle", "mle-approx", "petersen", "chapman", "bailey", "unbiased")
REPEATED = ("mle", "schnabel", "schnabel-chapman", "schumacher-eschmeyer")
REMOVAL = ("mle", "mle-whole", "zippin", "carle-strub", "schnute", "leslie", "delury")
PRIORS = (
    "priors.Uniform(60, 400)",
    "priors.Gamma(200, 80)",
    "priors.Gamma(200, 80, low=100, high=300)",
    "priors.Below(500, priors.Gamma(250, 90, high=500))",
)
HARES = "[16, 28, 20, 26, 23, 32], [None, 4, 11, 17, 17, 28]"
FISHERY = "[736, 488, 827, 636, 290], [7, 5, 10, 8, 4]"
TANK = "451360, [(108, 4200), (101, 4300), (115, 4500)]"
KNOWN = "['1100', '0110', '1000', '0001', '1011', '0100', '1111'], [3, 2, 9, 7, 1, 6, 2]"
KNOWN_MODELS = ("varied", "m0", "mt", "mb", "chao", "jackknife")
TAXIS = "[142, 81, 49, 7, 3, 1]"
OPEN_TABLE = "[39, 48, 51, 20], [[15, 4, 0], [21, 3], [17]]"
HEPATITIS = "{'100': 69, '010': 55, '001': 63, '110': 21, '101': 17, '011': 18, '111': 28}"
BECK = "[[12, 6, 3], [4, 3, 3], [25, 10, 6], [7, 2, 2], [40, 22, 9], [9, 5, 1], [8]]"
TANKS = (
    "[(9000, [(50, 100), (50, 104), (50, 97)]), (7000, [(40, 90), (40, 93)]), "
    "(8000, [(60, 110), (60, 115)]), (5000, [(30, 70)])]"
)
STREAM, LATER = "removal.estimate([90, 60, 40])", "removal.estimate([60, 24, 10])"
TIGERS = "recapture.estimate(20, 30, 7)"
NEWTS = "[recapture.estimate(200, 200, k) for k in (40, 47, 52, 66)]"
# One of each kind, made at another level than a total or a change then asks for.
AT_NINETY = (
    "recapture.estimate(20, 30, 7, design='release', method='bailey', level=0.9)",
    f"repeated.estimate({HARES}, level=0.9)",
    "repeated.from_histories(['110', '101', '010', '001', '011', '100'], level=0.9)",
    f"histories.closed({KNOWN}, level=0.9)",
    f"lists.estimate({HEPATITIS}, pairs=[(0, 1)], level=0.9)",
    "removal.estimate([90, 60, 40], level=0.9)",
    f"removal.pooled({BECK}, level=0.9).sites[1]",
    f"weight.posterior({TANK}).estimate(0.9)",
    f"total([{STREAM}, {TIGERS}], level=0.9)",
    "recapture.posterior(20, 30, 7)",
)


def _each(function, *arguments):
    return [f"{function}({each})" for each in arguments]


def _uses(result, *uses):
    return [f"{result}.{use}" for use in uses]


def _links(route, *queries):
    return [f"/{route}?{query}".removesuffix("?") for query in queries]


CALLS = [
    *_each(
        "recapture.estimate",
        *(f"20, 30, 7, design={d!r}, method={m!r}" for d in DESIGNS for m in RECAPTURE),
        *(f"20, 30, {k}, design={d!r}" for d in DESIGNS for k in (0, 1, 20)),
        *("20, 30, 7", "20, 30, 6", "0, 30, 0", "20, 0, 0", "20.0, 30.0, 7.0, level=0.8"),
        *("10**8, 10**7, 10**5", "20, 30.5, 7", "-1, 30, 7", "20, 30, 25", "20, 30, nan"),
        *("20, 30, 7, design='x'", "20, 30, 7, method='x'", "20, 30, 7, level=95", "'a', 30, 7"),
    ),
    *_each(
        "recapture.posterior",
        *(f"20, 30, 7, design={design!r}" for design in DESIGNS),
        *(f"20, 30, {k}" for k in (0, 1, 2, 3)),
        *(f"20, 30, 7, prior={prior}" for prior in PRIORS),
        *(f"20, 30, {k}, prior=priors.Uniform(0, {n})" for k, n in ((0, 500), (7, 99), (7, 9))),
        "20, 30, 7, prior=5",
    ),
    *(
        f"recapture.posterior(20, 30, {k}).{method}"
        for k in (7, 0)
        for method in ("interval(0.5)", "interval(2)", "at_least(100)", "bars(80, 85)", "bars()")
    ),
    *_each(
        "recapture.likelihood",
        *(f"[10, 43, 85, 500], 20, 30, 7, design={design!r}" for design in DESIGNS),
        *("85, 20, 30, 7", "[85], 20, 30, 31"),
    ),
    *_each(
        "recapture.sampling_distribution",
        *(
            f"86, 20, design={d!r}, method={m!r}, {'recaptured=7' if '-' in d else 'caught=30'}"
            for d in DESIGNS
            for m in ("mle", "chapman", "unbiased")
        ),
        "200, 20, design='collect', method='petersen', caught=20, level=0.8",
        "86, 20, design='collect', method='mle'",
        "10, 20, design='collect', method='mle', caught=5",
    ),
    *_each(
        "repeated.estimate",
        *(f"{HARES}, method={method!r}" for method in REPEATED),
        *(f"{HARES}, level=0.8", "[30, 28, 35], [0, 5, 11], [28, 25, None]", "[20, 30], [0, 7]"),
        *("[10, 10, 10], [0, 0, 0]", "[0, 0], [0, 0]", "[50, 50, 50, 50], [0, 30, 20, 3]"),
        *("[10], [0]", "[10, 10], [0]", "[10, 20], [0, 15]", "[10, 10], [0, 2], [11, 5]"),
        f"{HARES}, method='x'",
    ),
    *_each(
        "repeated.from_histories",
        *(f"['110', '101', '010', '001', '011', '100'], method={m!r}" for m in REPEATED),
        *("[[1, 0], [1, 1], [0, 1]], level=0.8", "['1111'] * 20 + ['1000', '0100', '0001'] * 15"),
        *(
            "['1111'] * 40 + ['1000', '0100', '0010', '0001'] * 20 + ['1001'] * 5",
            "['10', '01']",
            "['10', '011']",
            "['12']",
            "['00', '11']",
            "[]",
        ),
    ),
    *_each(
        "repeated.posterior",
        *(HARES, f"{HARES}, prior={PRIORS[1]}", "[10, 10], [0, 0]"),
        "[30, 28, 35], [0, 5, 11], [28, 25, None]",
    ),
    *_each(
        "removal.estimate",
        *(
            f"{data}, method={method!r}"
            for data in ("[90, 60, 40]", FISHERY, "[10, 12, 15]", "[12, 4, 0]")
            for method in REMOVAL
        ),
        *(f"[9.5, 6.1, 4.2], method={m!r}, weighed=True" for m in ("leslie", "delury", "mle")),
        *("[0, 0, 0]", "[30]", "[77, 37]", "[45, 11, 18, 8], level=0.8", "[20, 17, 15]"),
        *("[50, 2, 1, 9], method='delury'", "[50, 2, 1, 9], method='leslie'"),
        *("[]", "[9.5, 6]", "[9, -1]", "[9, 5], [1]", "[9, 5], [1, 0]", "[9, 5], method='x'"),
    ),
    *_each(
        "removal.posterior",
        *("[90, 60, 40]", FISHERY, "[10, 12, 15], prior=priors.Uniform(0, 1000)"),
        *(f"[90, 60, 40], prior={prior}" for prior in PRIORS),
    ),
    *_each(
        "removal.region",
        *(
            f"{FISHERY}, kind={kind!r}, joint={joint}"
            for kind in ("likelihood", "bands", "curve")
            for joint in (False, True)
        ),
        *("[90, 60, 40], level=0.8", "[10, 12, 15]", "[3, 1, 0]", "[0, 0]", "[9, 5], kind='x'"),
        *("[450, 110, 180, 80], kind='bands'", "[3, 1, 1], kind='bands'"),
    ),
    *(f"removal.region([90, 60, 40]).contains({at})" for at in ("0.33, 270", "0.6, 270")),
    *_each(
        "weight.posterior",
        *(TANK, f"{TANK}, scale_sd=10, family='normal'", "1500, [(125, 50)]"),
        f"{TANK}, count_prior=priors.Below(20000, priors.Gamma(6840, 3520, high=20000)), "
        "mean_prior=priors.Gamma(46.2, 7.51), cv_prior=priors.Gamma(24.13, 10, low=5, high=60)",
        *(f"{TANK}, count_prior=priors.Uniform(0, 11500)", "45, [(108, 4200), (101, 4300)]"),
        *("9000, [(50, 100), (50, 102), (50, 99), (50, 1000)]", "1500, [(125, 50)], scale_sd=20"),
        *("-1, [(1, 1)]", "100, []", "100, [(1.5, 2)]", "100, [(5, 0)]"),
        *(f"{TANK}, family='x'", f"{TANK}, scale_sd=-1"),
    ),
    f"weight.posterior({TANK}).at_least(12000)",
    f"weight.posterior({TANK}).cv.interval(0.5)",
    *_each(
        "planning.chance_within",
        *("1000, 100, 200", "(60, 120), 40, 40, within=0.4", "100, 200, 5", "100, 5, 5, within=0"),
    ),
    *_each(
        "planning.catch_needed",
        *("1000, 100", "(500, 900), 150, within=0.3, level=0.8", "1000, 1", "(900, 500), 100"),
    ),
    *_each(
        "planning.cheapest",
        "(60, 120), tag_cost=1, catch_cost=1",
        "1000, tag_cost=5, catch_cost=1, within=0.3, level=0.9",
        "30, tag_cost=1, catch_cost=1, within=0.02",
        "100, tag_cost=-1, catch_cost=1",
    ),
    *(
        f"{prior}{use}"
        for prior in (*PRIORS, "priors.Uniform(0, inf)")
        for use in ("", ".log_density([50, 150, 450])", ".quantile(0.3)")
    ),
    *("priors.Uniform(5, 1)", "priors.Gamma(10, 0)", "priors.Gamma(-1, 1)", "priors.Below(5, 1)"),
    *_each(
        "repeated.estimate",
        *(f"[60, 55], [12, 9], at_large=100, method={method!r}" for method in REPEATED),
        *("[60, 55], [12, 9], at_large=[100, 90]", "[60, 55], [12, 9], [60, 55], at_large=100"),
    ),
    "repeated.posterior([60, 55], [12, 9], at_large=100)",
    "repeated.from_histories(['110', '011', '100'], counts=[4, 3, -2])",
    *_each(
        "histories.closed",
        *(f"{KNOWN}, model={model!r}" for model in KNOWN_MODELS),
        *(f"{KNOWN}, level=0.8", "['100', '010', '001']", "['10', '11', '01'], [9, 4, 7]"),
        *("[[1, 0, 1], [1, 1, 0], [0, 0, 1]], [5, -2, 8]", "['12']", f"{KNOWN}, model='x'"),
    ),
    *_each(
        "histories.from_frequencies",
        *(f"{TAXIS}, 10, model={model!r}" for model in KNOWN_MODELS),
        *(TAXIS, "[43, 16, 8, 6, 0, 2, 1], occasions=18, level=0.9", "[20]", "[5, 2, 1], 2"),
    ),
    f"histories.fit({KNOWN})",
    *_uses(
        f"histories.fit_frequencies({TAXIS}, 10)",
        *("estimate('chao', 0.9)", "if_alike()", "posterior()", "checks"),
        *("expected()", "expected(alike=True)"),
    ),
    *_each("histories.jolly_seber", KNOWN, f"{KNOWN}, level=0.8", "['10', '11']"),
    *_each(
        "histories.jolly_seber_from_table",
        *(OPEN_TABLE, f"{OPEN_TABLE}, [39, 45, 50, 20], level=0.9", "[5, 5, 5], [[9, 0], [1]]"),
    ),
    *_each(
        "lists.estimate",
        *(HEPATITIS, f"{HEPATITIS}, pairs=[]", f"{HEPATITIS}, pairs=[(0, 1), (1, 2)], level=0.9"),
        *("{'10': 13, '01': 23, '11': 7}", "{'10': 13, '01': 23}", "{'10': 1, '011': 2}"),
    ),
    f"lists.fit({HEPATITIS}, ['P', 'Q', 'E'])",
    *_uses(f"lists.fit({HEPATITIS})", "models(0.9)", "estimate([(0, 2)], 0.8)"),
    *_each(
        "removal.pooled",
        *(BECK, f"{BECK}, level=0.8", "[[12, 6, 3], [4, 3, 3]]", "[[12, 6], [4, -3], [9, 2]]"),
        "[[30, 12], [22, 15], [41, 9], [18, 7]], [[1, 1], [1, 2], [2, 1], [1, 1]]",
    ),
    *_each("weight.pooled", TANKS, f"{TANKS}, scale_sd=2, level=0.9", "[(900, [(5, 10)])]"),
    "weight.posterior(1500, [(125, 50), (121, 48)], includes_subsamples=True)",
    *_each("weight.ratio_estimate", TANK, f"{TANK}, includes_subsamples=True"),
    *_uses(
        f"weight.posterior({TANK})",
        *("estimate(0.9)", "outlook()", "outlook().margin(1000)", "outlook().counted_for(0.03)"),
    ),
    *_each(
        "total",
        *(f"[{STREAM}, {part}]" for part in AT_NINETY),
        *(f"removal.pooled({BECK}).sites[:4]", f"removal.pooled({BECK}).sites, level=0.8"),
        *(f"weight.pooled({TANKS}).tanks", f"[{STREAM}, {LATER}], names=['Upper', 'Lower']"),
        f"{{'Upper': {STREAM}, 'Lower': removal.estimate([4, 3, 3])}}",
        f"[biomass(site, [31, 44, 28, 52]) for site in removal.pooled({BECK}).sites[:3]]",
        *("[]", "[5]"),
    ),
    *_each("biomass", f"{STREAM}, [31, 44, 28, 52, 39]", f"{STREAM}, [31]", f"{STREAM}, [-1]"),
    *_each(
        "density",
        *(f"{STREAM}, 120, {unit!r}" for unit in ("m2", "ha", "m", "km", "x")),
        f"{STREAM}, 0, 'm'",
    ),
    *_each(
        "change.between",
        *(f"{STREAM}, {part}" for part in AT_NINETY),
        *(f"{STREAM}, {LATER}, level=0.8", f"{STREAM}, recapture.estimate(20, 30, 0)"),
        f"{STREAM}, 5",
    ),
    *_each(
        "change.trend",
        *(f"[2019, 2020, 2021, 2023], {NEWTS}", f"[2019, 2020, 2021, 2023], {NEWTS}, level=0.8"),
        *(f"[2019, 2020], [{STREAM}, {LATER}]", f"[2019], {NEWTS}"),
    ),
    f"change.trend([2019, 2020, 2021, 2023], {NEWTS}).fitted([2019, 2025])",
    *_each("change.in_words", "0.38", "2.5"),
    *_each(
        "records",
        "recapture.estimate_many([(20, 30, 7), (20, 30, 0), (20, 30, 25)], method='chapman')",
        "repeated.estimate_many([([16, 28, 20], [0, 4, 11])], method='schnabel', level=0.9)",
        "removal.estimate_many([[90, 60, 40], [34, 13, 6], [5, -1]], method='zippin')",
        f"histories.estimate_many([({KNOWN})], model='chao')",
        f"lists.estimate_many([{HEPATITIS}])",
        f"weight.estimate_many([({TANK})], scale_sd=10)",
        f"[change.between({STREAM}, {LATER}), density({STREAM}, 120, 'm')]",
        "[recapture.posterior(20, 30, 7)]",
    ),
    *("recapture.fit(20, 30, 7)", f"repeated.fit({HARES})", f"removal.fit({FISHERY})"),
    *_uses("recapture.fit(20, 30, 7, design='release')", "rise(85)", "tails(85)"),
    *_uses(
        f"repeated.fit({HARES})",
        *("relative_likelihood([70, 80])", "so_far()", "shares()", "is_exact()"),
    ),
    *_uses(
        "removal.fit([90, 60, 40])",
        *("curve_a(0.3)", "curve_b(0.3)", "z_along_a(0.3)", "relative_likelihood(300)"),
        *("kept_share(0.95)", "line()", "line(logged=True)", "line().interval(0.9)"),
    ),
    "removal.region([90, 60, 40], kind='bands').bands(0.3)",
    "recapture.compare(20, 66, 30)",
    *_uses(
        "recapture.compare(20, 66, 30, level=0.9)",
        *("size('collect-until')", "distribution('collect', 'chapman')"),
        "distribution('release', 'mle').chance_within([0.1, 0.25])",
    ),
    *("recapture.DESIGNS", "weight.DEFAULT_CV", "list(histories.MODELS)"),
    *(f"list({package}.METHODS)" for package in ("recapture", "repeated", "removal")),
    "list(removal.METHODS_FOR_WEIGHTS)",
    *_each(
        "planning.for_budget",
        *("1000, 402, tag_cost=1, catch_cost=1", "(60, 120), 90, tag_cost=2, catch_cost=1"),
    ),
    *_each("planning.review", "(60, 120), tagged=20, caught=30", "1000, 190, 212, within=0.3"),
    *_each("planning.chance_to_detect", "200, 30, 30, ratio=0.5", "(500, 900), 150, 150"),
    "planning.passes(200, 0.4, rng=rng(0))",
    "planning.pair_by_tagging(1000, tag_cost=1, catch_cost=1, ratio=0.7)",
    "planning.pair_by_tagging(300, tag_cost=2, catch_cost=1).chances([0.5, 0.9])",
    "planning.pair_by_removal(200, 0.4, rng=rng(0), pass_cost=10)",
    *(
        f"pond.{plan}.estimates(pond.{plan}.sample(5, pond.Flaws({flaws}), rng(0)))"
        for plan, flaws in (
            ("Tagging(200, 40, caught=40)", ""),
            ("Tagging(200, 40, design='release-until', recaptured=8)", "lost_tags=0.3"),
            ("Removing(200, 3, 0.4)", "falling=0.3"),
            ("Tracking(100, 5, 0.2)", "unequal=0.5"),
        )
    ),
    *_uses(
        "formatting",
        *("count(1234.6)", "number(0.012345)", "percent(0.95)", "chance(0.9994)", "money(12.5)"),
        *("span(55, 184)", "span(55, inf)", "rounded(8544, 6012, 17954)"),
    ),
]

_TIGERS, _HARES = "t=20&n=30&k=7", "caught=16,28,20&recaptured=0,4,11"
_PASSES, _TANK = "catches=90,60,40", "bulk=451360&counts=108,101,115&weights=4200,4300,4500"
_BELIEFS = (
    "level=0.9&what=voles&prior=uniform&low=70&high=400&at_least=100",
    "prior=gamma&mean=150&sd=60",
)
_USUAL = "method=mle&level=0.95&prior=flat"
_KNOWN_ANIMALS = "histories=1100:3,0110:2,1000:9,0001:7,1011,0100:6,1111:2"
_HEPATITIS = "overlaps=100:69,010:55,001:63,110:21,101:17,011:18,111:28"
_SURVEYS_TO_COMPARE = (
    "kind:recapture;t:20;n:30;k:7;design:release",
    "kind:repeated;caught:16,28,20;recaptured:0,4,11;released:15,25",
    "kind:repeated;caught:50,50;recaptured:10,10;at_large:20",
    "kind:histories;histories:1100:3,0110:2,1000:9,0001:7,1011",
    "kind:frequencies;frequencies:43,16,8;occasions:18",
    "kind:removal;catches:60,24,10;efforts:2,2,1",
    "kind:removal;catches:9.5,6.1,4.2;measure:weight",
    "kind:weight;bulk:1500;counts:125,121;weights:50,48;weighed:all;scale_sd:1",
    "kind:lists;overlaps:10:13,01:23,11:7",
)
_LATER_LAYOUTS = ("fish-marks", "fish-list", "frequencies", "lists", "list-ids", "weights-across")
LINKS = [
    *_links(
        "recapture",
        *("", f"{_TIGERS}&{_USUAL}", "t=20&n=30&k=0", "t=20&n=30&k=25", "t=20&n=30"),
        *(
            f"{_TIGERS}&design={design}&method={method}"
            for design, method in zip(DESIGNS * 2, RECAPTURE[1:], strict=False)
        ),
        *(f"{_TIGERS}&{belief}" for belief in _BELIEFS),
    ),
    *_links(
        "repeated",
        *("", f"{_HARES}&{_USUAL}", f"{_HARES}&released=15,25,20&method=schnabel"),
        f"{_HARES}&method=schnabel-chapman&{_BELIEFS[0]}",
        f"{_HARES}&method=schumacher-eschmeyer&{_BELIEFS[1]}",
    ),
    *_links(
        "removal",
        *("", f"{_PASSES}&{_USUAL}&measure=count&unit=m2&view=plain"),
        f"{_PASSES}&efforts=2,2,3&view=opened&show=curves,bands,overlap,joint",
        "catches=9.5,6.1,4.2&measure=weight&method=leslie",
        f"{_PASSES}&method=mle-whole&size=420&{_BELIEFS[0]}",
        f"{_PASSES}&method=zippin&size=2&unit=ha&{_BELIEFS[1]}",
        f"{_PASSES}&method=carle-strub&size=3&unit=km",
        *(f"{_PASSES}&method=schnute", f"{_PASSES}&method=delury"),
    ),
    *_links(
        "weight",
        *("", f"{_TANK}&unit=g&scale_sd=0&family=gamma&level=0.95"),
        f"{_TANK}&unit=kg&scale_sd=50&family=normal&show=both&level=0.9&what=fry&at_least=11500",
        f"{_TANK}&unit=lb&count_min=11400&count_max=12000&mean_min=39&mean_max=42&cv_min=5&cv_max=9",
        f"{_TANK}&unit=oz&count_about=11000&count_sd=300&mean_about=41&mean_sd=1&cv_about=20&cv_sd=5",
    ),
    *_links(
        "planner",
        "",
        "low=60&high=120&ask=cheapest&within=25&tag_cost=1&catch_cost=1&pass_cost=0&p=40&level=0.95",
        "low=60&high=120&within=35&tag_cost=3&catch_cost=2&level=0.9&pins=40x50,30x55",
        *("low=60&high=120&ask=budget&budget=90", "low=60&high=120&ask=check&t=40&n=45"),
        "low=60&high=120&ask=removal",
        "low=60&high=120&ask=removal&p=55&pass_cost=20",
    ),
    *_links(
        "field_data",
        *("", "source=upload&example=passes-across&level=0.95&design=collect&scale_sd=0"),
        *("source=paste", "example=passes-down&method=leslie&level=0.9"),
        *("example=two-sample&design=release&method=bailey", "example=weights&scale_sd=40"),
        *("example=repeated", "example=histories&method=mle", "example=log&method=mle"),
    ),
    *_links(
        "pond",
        "",
        "pond=1&size=medium&design=collect&t=40&n=40&k=8&passes=3&p=40&break=none&by=30&level=0.95",
        "pond=7&size=small&design=release&t=15&n=20&break=trap-happy&by=50&method=chapman&level=0.9",
        "pond=8&size=large&design=collect-until&k=5&break=lost-tags",
        "pond=9&design=removal&passes=4&p=55&break=falling",
        *(f"break={flaw}" for flaw in ("trap-shy", "unequal", "arrivals", "deaths")),
    ),
    *_links("classroom", "", "code=BCD234", "code=BCD234&key=unknown"),
    *_links(
        "designs",
        *("", "t=20&x=66&n=30&compare=best&level=0.95", "t=15&x=50&n=25&compare=mle&level=0.9"),
        *("t=15&x=50&n=25&compare=petersen", "t=15&x=50&n=25&compare=collect-until"),
    ),
    *_links(
        "repeated",
        "caught=50,50&recaptured=10,10&at_large=20",
        "caught=50,50&recaptured=10,8&at_large=20,18&tagging=once&method=schnabel",
    ),
    *_links("weight", "bulk=1500&counts=125,121&weights=50,48&weighed=all&unit=mg"),
    *_links(
        "histories",
        *("", f"{_KNOWN_ANIMALS}&have=histories&level=0.9&what=voles&at_least=50"),
        *(f"{_KNOWN_ANIMALS}&method={model}" for model in KNOWN_MODELS),
        *("histories=110:4,011:-2,100:9,001:5", "histories=110,01", "frequencies=43,16,8"),
        *("frequencies=43,16,8&occasions=18&method=chao", f"{_KNOWN_ANIMALS}&open=yes"),
        "open=yes&caught=39,48,51,20&table=15,4,0;21,3;17",
        "open=yes&have=table&caught=39,48,51,20&released=39,45,50,20&table=15,4,0;21,3;17&level=0.9",
    ),
    *_links(
        "lists",
        *("", _HEPATITIS, f"{_HEPATITIS}&pairs=none", "overlaps=10:13,01:23,11:7"),
        f"{_HEPATITIS}&names=Serum,Hospital,Survey&pairs=12,23&level=0.9&what=cases",
    ),
    *_links(
        "change",
        "",
        *(f"surveys=kind:removal;catches:90,60,40|{survey}" for survey in _SURVEYS_TO_COMPARE),
        "surveys=year:2025;t:20;n:30;k:9|year:2022;t:20;n:30;k:7&level=0.8&what=tigers",
        "surveys=year:2020;t:90;n:90;k:20|year:2021;t:90;n:90;k:26|year:2023;t:90;n:90;k:41",
    ),
    *_links(
        "planner",
        "low=500&high=900&ask=decline",
        "low=500&high=900&ask=decline&decline=50&notice=90&by=tagging",
        "low=200&high=200&ask=decline&by=removal&p=55",
    ),
    *_links(
        "field_data",
        *(f"example={layout}" for layout in _LATER_LAYOUTS),
        *("example=histories", "example=log", "example=histories&method=jolly-seber"),
        *("example=small-sites&pool=yes&total=Species", "example=small-sites&pool=yes&total=*"),
        *("example=small-sites&pool=yes&within=Species", "example=years&change=Year"),
        "example=weighed-fish&sizes=90",
    ),
    *_links("pond", "pond=3&design=histories&occasions=5&share=30&break=unequal"),
    *_links(
        "worksheets",
        *("", "set=1&topics=recapture,removal&students=24"),
        "set=7&topics=recapture,repeated,removal,weight,histories,lists,change&students=2",
    ),
]


def _roles(name, *roles):
    return " ".join([name, *(f"--column {at}={role}" for at, role in enumerate(roles, 1))])


_LAYOUTS = {
    "two-sample": "two-sample.csv",
    "passes-across": "passes-wide.csv",
    "passes-down": "catch-effort-long.csv",
    "repeated": "repeated.tsv",
    "histories": "histories.csv",
    "log": "log.csv",
    "weights": "weights.csv",
}
_AS_JSON = [
    *_LAYOUTS.values(),
    *(f"{name} --layout {layout} --level 0.8" for layout, name in _LAYOUTS.items()),
    *("passes-two-species.csv", "passes-european.csv", "gap-in-passes.csv", "history-counts.csv"),
    *("new-tags.csv", "tags-at-large.csv", "workbook.xlsx", "workbook.xlsx --sheet Catches"),
    *(f"two-sample.csv --method {method}" for method in RECAPTURE),
    *(f"two-sample.csv --design {design}" for design in DESIGNS),
    *(f"passes-european.csv --method {method}" for method in REMOVAL),
    *(f"repeated.tsv --method {method}" for method in REPEATED),
    *("history-counts.csv --method schnabel", "weights.csv --method posterior --scale-sd 50"),
    *("comma.csv --decimal comma", "point.csv --decimal point", "polish.csv --encoding cp1250"),
    "ambiguous.csv --column m=tagged --column n=caught --column r=recaptured",
    "two-sample.csv --column county=ignore",
    "new-tags.csv --column tagged=tagged",
    "tags-at-large.csv --column tagged=tagged",
    _roles("bare-occasions.csv", "label", "occasion", "untagged", "recaptured", "lost"),
    _roles("repeated.tsv", "occasion", "caught", "recaptured", "released"),
    _roles("gap-in-passes.csv", "label", "pass", "pass", "pass"),
    _roles("histories.csv", "animal", "seen", "seen", "seen"),
    _roles("history-counts.csv", "seen", "count"),
    _roles("log.csv", "occasion", "animal"),
    _roles("bare-weights.csv", "label", "count", "weight", "bulk"),
    *("absent.csv", "log.csv --method x", "log.csv --level 95", "log.csv --layout x"),
    *("log.csv --column Tag=x", "workbook.xlsx --sheet x", "passes-wide.csv --layout weights"),
]
_AS_CSV = [
    *_LAYOUTS.values(),
    _roles("bare-passes.csv", "label", "occasion", "effort", "caught", "length", "ignore"),
    _roles("bare-passes.csv", "label", "occasion", "effort", "caught", "ignore", "area"),
]
_SEASONS = [
    *(f"layout-{layout}.csv" for layout in _LATER_LAYOUTS),
    *(f"layout-{layout}.csv --layout {layout} --level 0.8" for layout in _LATER_LAYOUTS),
    *(f"history-counts.csv --method {model}" for model in (*KNOWN_MODELS, "jolly-seber")),
    *("layout-frequencies.csv --method chao", "layout-lists.csv --method independent"),
    *("small-sites.csv --pool", "small-sites.csv --pool --total Species"),
    *("small-sites.csv --pool-across Species --total", "small-sites.csv --pool-within Species"),
    *("years.csv --change Year", "years.csv --total Year", "years.csv --change Site"),
    *("weighed-fish.csv", "weighed-fish.csv --sizes 90 --total Site"),
    *("layout-weights-across.csv --pool --total", "two-sample.csv --pool"),
    *(f"trials.csv --untagged {fate}" for fate in ("tagged", "lost", "returned")),
    *(f"weights.csv --weighed {part}" for part in ("rest", "all")),
    *(f"lone-tare.csv --tare {part}" for part in ("subsamples", "bulk", "both")),
    "histories.inp",
]
COMMANDS = [
    *("uncounted --help", "uncounted estimate --help"),
    *(f"uncounted estimate {each} --format json" for each in _AS_JSON),
    *(f"uncounted estimate {each} --format csv" for each in _AS_CSV),
    "uncounted estimate - --format json < repeated.tsv",
    *(f"uncounted estimate {each} --format json" for each in _SEASONS),
    *(f"uncounted estimate {each} --format csv" for each in _SEASONS[::3]),
    "uncounted estimate history-counts.csv --method jolly-seber --format csv",
    *(f"uncounted estimate {name}.csv --method mle --format json" for name in ("histories", "log")),
    "uncounted estimate years.csv --change Year --total Year",
    "uncounted estimate repeated.tsv",
    "uncounted estimate passes-european.csv --format table",
]


def _examples():
    """The link that each example leaves in the address. The button itself may change."""
    kinds = ("recapture", "repeated", "histories", "lists", "removal", "weight")
    for route in (*kinds, "change", "planner", "designs"):
        app = open_page(route)
        for name in app.pills(key="_example").options[1:]:
            app.pills(key="_example").set_value(name).run()
            assert app.query_params, name
            yield f"/{route}?{urlencode(app.query_params, doseq=True, safe=',')}"


def observed():
    return {
        "names": observe.names(),
        "calls": {case: observe.call(case) for case in CALLS},
        "links": {case: observe.link(case) for case in (*LINKS, *_examples())},
        "commands": {case: observe.command(case) for case in COMMANDS},
    }
