"""The words that people put in headings, by meaning. They only suggest: the cells decide."""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


FILLER = _set("of the in on a an and at for were was that this those each to by is de")
NUMBER = _set(
    "no nr num number numbers n nb count counts counted cnt qty quantity tally abundance pieces "
    "antal antall anzahl nombre aantal"
)
ANIMALS = _set("fish fishes animals individuals ind inds indiv people persons cases beans")
TOTAL = _set("total totals tot sum all overall totalt")

CATCH = _set(
    "caught catch catches captured captures capture capt caps cap examined checked removed "
    "removals trapped collected drawn sampled harvest harvested landed landings killed taken "
    "shot culled netted "
    "handled scooped picked pulled fangst fångst fang"
)
SIGHTED = _set("seen sighted observed sightings spotted detected detections encounters found")
MARK = _set(
    "tagged marked marks mark tags tag clipped clips clip ringed banded collared collars "
    "mkd tgd mrk paint dot dots dotted sticker painted coloured "
    "colored dyed marking tagging punched punch finclip"
)
RECAPTURE = _set(
    "recaptured recaptures recapture recaps recap recapt recaught resighted resightings resights "
    "resight retraps retrap retrapped overlap both recovered recoveries"
)
UNMARKED = _set("untagged unmarked unclipped unringed unbanded uncollared unmkd unpainted plain")
NOT = _set("without not non no")
NEW = _set("new newly fresh added applied")
RELEASE = _set("released releases release rel returned ret back")
LOST = _set("lost losses loss deaths death dead died mort morts mortalities mortality")
AT_LARGE = _set("large population pop available existing")
EARLIER = _set("previously prior before already previous prev old known")
RUNNING = _set("cumulative cum cumul running far accumulated")
FIRST = _set("initial initially originally original")
LATER = _set("later final")
WITH = _set("with had having bearing found")
SHARE = _set("percent percentage pct perc proportion prop fraction share rate")

PASS = _set(
    "pass passes run runs removal shock sweep haul fishing round depletion fiske omgang "
    "durchgang passage"
)
OCCASION = _set(
    "occasion occ session sample day night visit trip event period week crawl trial draw grab "
    "scoop handful morning evening search swim dive resample sampling"
)
REPLICATE = _set(
    "subsample sub ss sample samp smp netful rep replicate aliquot quadrat transect observer obs q"
)
DATE = _set("date datum dato fecha datetime timestamp")
CALENDAR = _set(
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday jan feb mar apr may jun june jul july aug sep sept oct nov dec spring summer autumn"
)
EFFORT = _set(
    "effort efforts eff traps trapnights nets pots hooks hours hrs minutes mins seconds secs sec "
    "duration anglers boats sets hauls tows nights days"
)
TAG = _set(
    "tag pit ring rings band bands label url urls uri address "
    "link page chip transponder floy microchip"
)
ID = _set("id code name")
INDIVIDUAL = _set("animal fish individual specimen record row patient person case student")
# What lists of cases or pages come from, and what is on them.
SOURCE = _set(
    "list lists source sources register registers registry hospital hospitals clinic clinics lab "
    "labs laboratory gp gps doctors physicians pharmacy prescriptions police coroner certificates "
    "notifications notified surveillance discharges insurance questionnaire engine google bing "
    "yahoo duckduckgo yandex brave pubmed embase scopus medline database"
)
CASE = _set("case cases patient patients person people victim url urls page paper article")
HISTORY = _set("ch history histories hist pattern eh")
FREQUENCY = _set("freq frequency frequencies")

WEIGHT = _set("weight weights wt wgt mass grams biomass weighed gross")
REST = _set("bulk rest remainder remaining uncounted batch tank lot load")
WHOLE = _set("total tot whole entire all")
EGGS = _set("egg eggs gonad gonads ovary ovaries roe skein skeins ova spawn")
TARE = _set("tare container bucket tub empty dish")
BODY = _set("fish body female somatic carcass")

PLACE = _set(
    "site station stn section reach stream river creek brook lake pond pool plot grid tank batch "
    "lot raceway unit zone transect block location loc locality survey ground waterbody "
    "watershed catchment county region group team table jar bag lokal"
)
PERIOD = _set("year yr season month")
SPECIES = _set("species spp sp spec taxon taxa common scientific art especie espèce")
CLASS = _set("sex age stage lifestage class cohort instar gender origin")
REMARK = _set(
    "notes note comment comments remarks remark observer observers crew weather recorder "
    "initials operator photo"
)
# Of one animal.
MEASURE = _set(
    "length len lengths fl tl sl svl fork girth diameter diam dia carapace wing size condition "
    "covariate"
)
# Of the place or the gear.
SETTING = _set(
    "width widths depth temp temperature cond conductivity volts volt voltage amps amp current "
    "hz duty pulse watts ph do oxygen lat latitude lon long longitude easting northing "
    "elevation altitude flow discharge velocity turbidity gradient slope cover rain rainfall "
    "wind salinity start end stop gear method trap camera habitat substrate distance volume vol"
)
DERIVED = _set(
    "estimate estimated est cpue mean avg average sd se var variance ci lower upper min max "
    "density ratio product error actual true expected predicted log ln hat petersen lincoln "
    "schnabel chapman fecundity index x"
)
# Enough to tell a column of species from one of places, with no heading to go by.
CREATURES = _set(
    "trout salmon char charr grayling eel eels pike perch bass carp roach dace chub minnow loach "
    "bullhead sculpin darter sucker lamprey stickleback gudgeon sunfish bluegill walleye coho "
    "chinook steelhead cutthroat rainbow fry parr smolt smolts yoy crab crabs lobster lobsters "
    "crayfish shrimp mouse mice vole voles shrew shrews rat rats male males female females adult "
    "adults juvenile juveniles bnt bkt rbt"
)

KNOWN = frozenset().union(*(value for value in list(vars().values()) if type(value) is frozenset))
