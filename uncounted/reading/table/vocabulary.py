"""The words that people put in headings, by meaning. They only suggest: the cells decide."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


FILLER = _words("of the in on a an and at for were was that this those each to by is de")
NUMBER = _words(
    "no nr num number numbers n nb count counts counted cnt qty quantity tally abundance pieces "
    "antal antall anzahl nombre aantal"
)
ANIMALS = _words("fish fishes animals individuals ind inds indiv people persons cases beans")
TOTAL = _words("total totals tot sum all overall totalt")

CATCH = _words(
    "caught catch catches captured captures capture capt caps cap examined checked removed "
    "removals trapped collected drawn sampled harvest harvested landed landings killed taken "
    "shot culled netted "
    "handled scooped picked pulled fangst fångst fang"
)
SIGHTED = _words("seen sighted observed sightings spotted detected detections encounters found")
MARK = _words(
    "tagged marked marks mark tags tag clipped clips clip ringed banded collared collars "
    "mkd tgd mrk paint dot dots dotted sticker painted coloured "
    "colored dyed marking tagging punched punch finclip"
)
RECAPTURE = _words(
    "recaptured recaptures recapture recaps recap recapt recaught resighted resightings resights "
    "resight retraps retrap retrapped overlap both recovered recoveries"
)
UNMARKED = _words("untagged unmarked unclipped unringed unbanded uncollared unmkd unpainted plain")
NOT = _words("without not non no")
NEW = _words("new newly fresh added applied")
RELEASE = _words("released releases release rel returned ret back")
LOST = _words("lost losses loss deaths death dead died mort morts mortalities mortality")
AT_LARGE = _words("large population pop available existing")
EARLIER = _words("previously prior before already previous prev old known")
RUNNING = _words("cumulative cum cumul running far accumulated")
FIRST = _words("initial initially originally original")
LATER = _words("later final")
WITH = _words("with had having bearing found")
SHARE = _words("percent percentage pct perc proportion prop fraction share rate")

PASS = _words(
    "pass passes run runs removal shock sweep haul fishing round depletion fiske omgang "
    "durchgang passage"
)
OCCASION = _words(
    "occasion occ session sample day night visit trip event period week crawl trial draw grab "
    "scoop handful morning evening search swim dive resample sampling"
)
REPLICATE = _words(
    "subsample sub ss sample samp smp netful rep replicate aliquot quadrat transect observer obs q"
)
DATE = _words("date datum dato fecha datetime timestamp")
CALENDAR = _words(
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday jan feb mar apr may jun june jul july aug sep sept oct nov dec spring summer autumn "
    "january february march april august september october november december fall winter"
)
EFFORT = _words(
    "effort efforts eff traps trapnights nets pots hooks hours hrs minutes mins seconds secs sec "
    "duration anglers boats sets hauls tows nights days"
)
TAG = _words(
    "tag pit ring rings band bands label url urls uri address "
    "link page chip transponder floy microchip"
)
ID = _words("id code name")
INDIVIDUAL = _words("animal fish individual specimen record row patient person case student")
# What lists of cases or pages come from, and what is on them.
SOURCE = _words(
    "list lists source sources register registers registry hospital hospitals clinic clinics lab "
    "labs laboratory gp gps doctors physicians pharmacy prescriptions police coroner certificates "
    "notifications notified surveillance discharges insurance questionnaire engine google bing "
    "yahoo duckduckgo yandex brave pubmed embase scopus medline database"
)
CASE = _words("case cases patient patients person people victim url urls page paper article")
HISTORY = _words("ch history histories hist pattern eh")
FREQUENCY = _words("freq frequency frequencies")

WEIGHT = _words("weight weights wt wgt mass grams biomass weighed gross")
REST = _words("bulk rest remainder remaining uncounted batch tank lot load")
WHOLE = _words("total tot whole entire all")
EGGS = _words("egg eggs gonad gonads ovary ovaries roe skein skeins ova spawn")
TARE = _words("tare container bucket tub empty dish")
BODY = _words("fish body female somatic carcass")

PLACE = _words(
    "site station stn section reach stream river creek brook lake pond pool plot grid tank batch "
    "lot raceway unit zone transect block location loc locality survey ground waterbody "
    "watershed catchment county region group team table jar bag lokal"
)
STRATUM = _words("stratum strata")
PERIOD = _words("year yr season month")
SPECIES = _words("species spp sp spec taxon taxa common scientific art especie espèce")
CLASS = _words("sex age stage lifestage class cohort instar gender origin")
REMARK = _words(
    "notes note comment comments remarks remark observer observers crew weather recorder "
    "initials operator photo"
)
# Of one animal.
MEASURE = _words(
    "length len lengths fl tl sl svl fork girth diameter diam dia carapace wing size condition "
    "covariate"
)
# Of the place or the gear.
SETTING = _words(
    "width widths depth temp temperature cond conductivity volts volt voltage amps amp current "
    "hz duty pulse watts ph do oxygen lat latitude lon long longitude easting northing "
    "elevation altitude flow discharge velocity turbidity gradient slope cover rain rainfall "
    "wind salinity start end stop gear method trap camera habitat substrate distance volume vol"
)
DERIVED = _words(
    "estimate estimated est cpue mean avg average sd se var variance ci lower upper min max "
    "density ratio product error actual true expected predicted log ln hat petersen lincoln "
    "schnabel chapman fecundity index x"
)
# Enough to tell a column of species from one of places, with no heading to go by.
CREATURES = _words(
    "trout salmon char charr grayling eel eels pike perch bass carp roach dace chub minnow loach "
    "bullhead sculpin darter sucker lamprey stickleback gudgeon sunfish bluegill walleye coho "
    "chinook steelhead cutthroat rainbow fry parr smolt smolts yoy crab crabs lobster lobsters "
    "crayfish shrimp mouse mice vole voles shrew shrews rat rats male males female females adult "
    "adults juvenile juveniles bnt bkt rbt"
)

# Every word of every set above.

KNOWN = frozenset().union(*(value for value in list(vars().values()) if type(value) is frozenset))
