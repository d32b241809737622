"""What the recorder asks of a release. Before recording another, add what is new in it.

The tests replay the records and not these lists, so a change here loosens nothing.
"""

import re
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


def _each(function, *arguments):
    return [f"{function}({each})" for each in arguments]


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
]

_TIGERS, _HARES = "t=20&n=30&k=7", "caught=16,28,20&recaptured=0,4,11"
_PASSES, _TANK = "catches=90,60,40", "bulk=451360&counts=108,101,115&weights=4200,4300,4500"
_BELIEFS = (
    "level=0.9&what=voles&prior=uniform&low=70&high=400&at_least=100",
    "prior=gamma&mean=150&sd=60",
)
_USUAL = "method=mle&level=0.95&prior=flat"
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
COMMANDS = [
    *("uncounted --help", "uncounted estimate --help"),
    *(f"uncounted estimate {each} --format json" for each in _AS_JSON),
    *(f"uncounted estimate {each} --format csv" for each in _AS_CSV),
    "uncounted estimate - --format json < repeated.tsv",
    "uncounted estimate repeated.tsv",
    "uncounted estimate passes-european.csv --format table",
]
# Taking known animals as alike was a wrong default, so its results are held under its own name.
_KNOWN = re.compile(r"estimate (histories|log)\.csv(?!.*(\bx\b|95))")
COMMANDS = [each + " --method mle" * bool(_KNOWN.search(each)) for each in COMMANDS]


def _examples():
    """The link that each example leaves in the address. The button itself may change."""
    for route in ("recapture", "repeated", "removal", "weight", "planner", "designs"):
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
