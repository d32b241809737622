"""Removal, with a row for each pass. Species may be a label, or have a column each."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np

from estimators import Note
from uncounted.kinds.removal import KIND, Passes
from uncounted.reading.doubts import (
    ASK,
    DISFAVOURED,
    NAMED_IN_A_DOUBT,
    RULED_OUT,
    UNLIKELY,
    Doubt,
)
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import (
    _numbered_columns,
    _occasions,
    _removal_evidence,
    _removal_tag_evidence,
    _removal_tags,
    _row_groups,
    _tagging_columns,
)
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.layouts._removal_tags import SiteTags
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Row
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.hints import CERTAIN, FAR_FETCHED, LAST_RESORT, POSSIBLE, USUAL
from uncounted.reading.table.table import Table

# A column tends to fall if its falls outnumber its rises by more than this ratio. With a mean of
# no more than a few animals, it is too small to tell.
_FALLS_PER_RISE = 1.5
_FEW_ANIMALS = 4
# The same number on more rows than this is a setting, and not a species' catch.
_MOST_EQUAL_CATCHES = 3
# Just more than the doubt of leaving an effort unused, so that the user is asked which.
_LIKE_A_CLOCK = DISFAVOURED + 0.25
# With fewer distinct occasions than this share of the rows, the rows are not passes.
_SHARE_DISTINCT = 0.7
# With more days than this for each pass, a fall in the catch could be the population's own.
_DAYS_PER_PASS = 3

# The words of a catch's heading that are no part of a species' name.
_NOT_SPECIES_WORDS = (
    vocabulary.CATCH | vocabulary.NUMBER | vocabulary.ANIMALS | vocabulary.TOTAL | {"individual"}
)


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each choice of catches and of effort, and with any tags."""
    occasions = time_order.candidates(table) or time_order.unheaded(table)
    months = [column for column in table.with_topic("period") if column.unique and not column.years]
    occasion = next(iter(occasions or months), None)
    efforts = [
        column for column in table.candidates_for("effort") if column.numeric or column.given
    ]
    efforts = [column for column in efforts if column is not occasion]
    if occasion is None and not efforts and not table.given and len(table.columns) > 1:
        return
    choices = list(_catch_columns(table, occasion, efforts))
    for catches in choices:
        yield from _propose_catches(table, occasion, catches, efforts)
    if occasion:
        single_catches = [catches[0] for catches in choices if len(catches) == 1]
        yield from _propose_with_tags(table, occasion, single_catches, efforts)


def _propose_catches(
    table: Table, occasion: Column | None, catches: list[Column], efforts: Sequence[Column]
) -> Iterator[Proposal]:
    """A proposal of these catches with each column of effort, and with none."""
    proposal = Proposal().with_role([occasion] if occasion else [], "occasion")
    if len(catches) == 1 and "caught" in catches[0].hints:
        proposal = proposal.with_hinted_role(catches[0], "caught")
    proposal = proposal.with_role(catches, "caught").with_redundant(_totals(table, catches))
    proposal = proposal.with_doubts(*_doubts(table, proposal))
    proposal = proposal.with_flagged(
        column
        for column in table.candidates_for("effort", weakest_hint=LAST_RESORT)
        if column.tally and not column.constant
    )
    for effort in efforts:
        yield proposal.with_hinted_role(effort, "effort").with_doubts(*_effort_doubts(effort))
    yield proposal.with_doubts(Doubt(DISFAVOURED if efforts else 0))


def _propose_with_tags(
    table: Table, occasion: Column, catches: Sequence[Column], efforts: Sequence[Column]
) -> Iterator[Proposal]:
    """A proposal for each choice of the tagged, the recaptures, and the catch or the untagged."""
    untagged = [
        column
        for column in table.candidates_for("untagged", weakest_hint=USUAL)
        if column.numeric or column.given
    ]
    for tags in _removal_tag_evidence.tags_down(table):
        back = [column for column, role in tags.items() if role == "recaptured"]
        whole_catches = [column for column in catches if column not in [*tags, *untagged]]
        is_given = any(column.given for column in untagged)
        for catch in untagged if is_given or not whole_catches else whole_catches:
            if occasion in tags or catch in tags:
                continue
            roles = tags | dict.fromkeys(untagged, "ignore")
            roles[catch] = "untagged" if catch in untagged else "caught"
            for proposal in _propose_catches(table, occasion, [catch], efforts):
                proposal = _removal_tag_evidence.with_roles(proposal, roles)
                yield proposal.with_redundant(untagged)
                if not untagged:
                    yield from _removal_tag_evidence.if_catches_lack_the_tagged(
                        proposal, [catch], back
                    )


def _catch_columns(
    table: Table, occasion: Column | None, efforts: Sequence[Column]
) -> Iterator[list[Column]]:
    """Each column that could be the catch, and the columns that could be a species each."""
    taken = [occasion, *efforts]
    free = [
        column
        for column in table.columns
        if column not in taken and (column.numeric or column.given)
    ]
    if given := [column for column in free if column.given == "caught"]:
        yield given
        return
    runs = [run for run in _numbered_columns.runs_of(free) if run[0].topic != "place"]
    free = [column for column in free if not any(column in run for run in runs)]
    named = [column for column in free if column.suggests("caught", FAR_FETCHED)]
    species = [column for column in free if _could_be_species(column)]
    clear_catches = [
        column
        for column in [*species, *named]
        if column.hints.get("caught", LAST_RESORT) < FAR_FETCHED
    ]
    if any(not column.heading.has(vocabulary.TOTAL) for column in clear_catches):
        species = list(filter(_is_named, species))
    likely = [
        column
        for column in species
        if _is_named(column) or _tends_to_fall(column, occasion, efforts)
    ]
    single_catches = [column for column in named if column not in likely or len(likely) == 1]
    their_totals = _totals(table, likely) if len(likely) > 1 else []
    yield from ([column] for column in single_catches if column not in their_totals)
    for columns in [likely, species] if likely != species else [species]:
        totals = _totals(table, columns)
        if (
            columns
            and columns != single_catches
            and all(column in totals or column.constant for column in single_catches)
        ):
            yield columns


def _is_named(column: Column) -> bool:
    """Whether its heading says anything that is known, or names a creature."""
    return not column.unknown or column.heading.has(vocabulary.CREATURES)


def _tends_to_fall(column: Column, occasion: Column | None, efforts: Sequence[Column]) -> bool:
    """Whether it tends to fall from row to row of a series, or is too small to tell."""
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.diff(column.numbers / (efforts[0].numbers if efforts else 1))
    if occasion and occasion.numbers_occasions and not occasion.holds_dates:
        within_series = np.diff([time_order.number(cell) or 0 for cell in occasion.cells]) > 0
        steps = steps[within_series]
    steps = steps[np.isfinite(steps)]
    small = np.nansum(column.numbers) <= _FEW_ANIMALS * column.filled
    return bool(small or (steps < 0).sum() > _FALLS_PER_RISE * (steps > 0).sum())


def _could_be_species(column: Column) -> bool:
    """Whether a column could be the catch of the species, class or site in its heading."""
    heading = column.heading
    if heading.has(vocabulary.TOTAL, vocabulary.STRATUM) or column.given or column.serial:
        return False
    if "caught" in column.hints:
        return (
            column.hints["caught"] < POSSIBLE
            and bool(heading.without(_NOT_SPECIES_WORDS))
            and not heading.symbol
        )
    names_a_group = heading.has(vocabulary.CREATURES) or column.topic in (
        "class",
        "species",
        "place",
    )
    if column.topic in ("class", "species", "place") and len(heading.words) == 1:
        return False
    named = (
        (names_a_group or column.unknown)
        and not column.hints
        and column.topic not in ("measure", "derived", "setting")
    )
    setting = (
        column.constant
        and column.filled > _MOST_EQUAL_CATCHES
        and not (names_a_group or column.binary)
    )
    return (
        named
        and (column.whole_numbers or names_a_group)
        and not (setting or _removal_evidence.is_steady([column]))
    )


def _totals(table: Table, catches: Sequence[Column]) -> list[Column]:
    """The columns that are the sum of these catches on every row."""
    total = sum(np.nan_to_num(column.numbers) for column in catches)
    return [
        column
        for column in table.candidates_for("caught")
        if column not in catches and column.numeric and (column.numbers == total).all()
    ]


def _doubts(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    """Evidence that the columns are not catches, or that the animals were tagged and put back."""
    catches = proposal.columns_with("caught")
    yield from _tagging_columns.unused_recaptures(table, proposal)
    if len(table.rows) >= _removal_evidence.MANY_ROWS and all(column.binary for column in catches):
        yield Doubt(
            RULED_OUT,
            f"{listed(catches, NAMED_IN_A_DOUBT)} holds only 0 and 1, so it is no catch",
            catches,
        )
    elif all(column.constant and column.filled > 2 and column.numbers[0] for column in catches):
        yield Doubt(
            RULED_OUT,
            f"{listed(catches, NAMED_IN_A_DOUBT)} never changes, so it is no catch",
            catches,
        )
    for column in table.columns:
        unused = column not in proposal.roles
        if (
            unused
            and len(catches) == 1
            and _tagging_columns.could_be_recaptures(column, catches[0])
        ):
            yield Doubt(
                UNLIKELY, f"{column} starts from none and grows, as recaptures do", [column]
            )
    if any(list(column.numbers[:3]) == [1, 2, 3] and column.unique for column in catches):
        yield Doubt(RULED_OUT, f"{listed(catches, NAMED_IN_A_DOUBT)} only counts 1, 2, 3", catches)
    unused_recaptures = [
        column
        for column in table.candidates_for("recaptured", weakest_hint=USUAL)
        if column not in proposal.roles
    ]
    for column in table.candidates_for("tagged", weakest_hint=CERTAIN) + table.candidates_for(
        "untagged", weakest_hint=CERTAIN
    ):
        if column.numeric and (unused_recaptures or not column.heading.symbol):
            yield Doubt(ASK, f"{column} suggests that animals were tagged and put back", [column])


def _effort_doubts(effort: Column) -> Iterator[Doubt]:
    steps = np.diff(effort.numbers)
    if len(steps) > 2 and steps[0] > 0 and (steps == steps[0]).all():
        yield Doubt(
            _LIKE_A_CLOCK, f"{effort} climbs evenly, like a clock and not an effort", [effort]
        )


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    occasion = next(iter(reading.columns("occasion")), None)
    yield from _doubts_that_rows_are_passes(reading, surveys, occasion)
    yield from _doubts_of_removal(reading, surveys, occasion)
    if recaptured := _recaptures(reading):
        yield from _removal_tag_evidence.of_passes_down(reading, recaptured, surveys)
    else:
        yield from _removal_tag_evidence.of_idle_roles(reading)


def _catches(reading: Reading) -> list[Column]:
    """The columns of catches. Beside recaptures, one may count only the untagged fish."""
    return reading.columns("caught") or reading.columns("untagged")


def _recaptures(reading: Reading) -> Column | None:
    """The column of recaptures, if the reading has all else that it needs to use its tags."""
    back = reading.columns("recaptured")
    tagged = reading.columns("tagged")
    has_number = len(tagged) == 1 or (not tagged and back and _removal_tags.in_title(reading.table))
    return back[0] if has_number and len(back) == len(_catches(reading)) == 1 else None


def _doubts_that_rows_are_passes(
    reading: Reading, surveys: Sequence[Survey], occasion: Column | None
) -> Iterator[Doubt]:
    """Evidence that the rows are whole surveys, single animals, or counts of something else."""
    catches = _catches(reading)
    says_pass = occasion is not None and occasion.implies_removal
    if not says_pass and all(len(survey.rows) == 1 for survey in surveys):
        yield Doubt(UNLIKELY, "each survey would have only one pass")
    if occasion is None:
        return
    distinct = sum(len({row.cells[occasion.index] for row in survey.rows}) for survey in surveys)
    rows = sum(len(survey.rows) for survey in surveys)
    shared = 0 < distinct < _SHARE_DISTINCT * rows
    if shared and (occasion.holds_dates or "caught" not in catches[0].hints):
        yield Doubt(RULED_OUT, f"many rows of one survey have the same {occasion}", [occasion])
    if says_pass:
        return
    if _could_be_row_ids(reading, occasion) and occasion.index > 0:
        yield Doubt(UNLIKELY, f"nothing says that {occasion} numbers passes", [occasion])
    vague = [
        column for column in catches if not _is_named(column) and len(column.heading.words) > 1
    ]
    if vague:
        reason = f"nothing says that {listed(vague, NAMED_IN_A_DOUBT)} counts animals"
        yield Doubt(ASK, reason, vague)


def _could_be_row_ids(reading: Reading, occasion: Column) -> bool:
    """Whether the supposed occasion may only number the rows."""
    return occasion.unknown and occasion.unique and not reading.columns("effort")


def _doubts_of_removal(
    reading: Reading, surveys: Sequence[Survey], occasion: Column | None
) -> Iterator[Doubt]:
    """Evidence that the animals were only counted. If no heading says, the catches must fall."""
    catches = _catches(reading)
    heading = catches[0].heading
    has_effort = bool(reading.columns("effort"))
    says_pass = occasion is not None and occasion.implies_removal
    says_caught = heading.has(vocabulary.CATCH) or heading.symbol.startswith(("c", "C"))
    if (says_pass or says_caught) and "caught" in catches[0].hints:
        if occasion is None and not has_effort:
            yield Doubt(ASK, "nothing says that the rows are passes", catches)
        return

    trend = _removal_evidence.Trend.of(surveys)
    names = listed(catches, NAMED_IN_A_DOUBT)
    replicates = (
        occasion is not None and occasion.heading.has(vocabulary.REPLICATE) and not says_pass
    )
    not_removed = f"nothing says that the animals in {names} were removed"
    if occasion and _could_be_row_ids(reading, occasion):
        yield Doubt(RULED_OUT, f"nothing says that {occasion} numbers passes", [occasion])
    elif heading.has(vocabulary.SIGHTED) or replicates:
        yield Doubt(ASK if trend.clearly_falls else RULED_OUT, not_removed, catches)
    elif not trend.falls and not (says_pass and heading.has(vocabulary.CREATURES)):
        weight = ASK if says_pass or has_effort else UNLIKELY
        yield Doubt(weight, f"the numbers in {names} do not fall as a removal's do", catches)
    elif not (says_pass or has_effort or (trend.clearly_falls and _are_days_apart(surveys))):
        yield Doubt(ASK, not_removed, catches)


def _are_days_apart(surveys: Sequence[Survey]) -> bool:
    """Whether the occasions are close enough together that a fall is not just a decline."""
    occasion = surveys[0].reading.column("occasion")
    if occasion is None or occasion.topic == "period" or occasion.unknown:
        return False
    written = [row.cells[occasion.index] for row in surveys[0].rows]
    return time_order.days_spanned(written) <= _DAYS_PER_PASS * len(written)


def _find(reading: Reading) -> SurveysToRead:
    """A survey for each species at each site, and within it for each column of catches."""
    catches = _catches(reading)
    label = _row_groups.free_label(reading, "site" if catches[0].topic == "place" else "species")
    recaptured = _recaptures(reading)
    if recaptured:
        _removal_tags.remark_on_use(reading)
    else:
        _removal_tags.remark_on_disuse(reading, "a column of recaptures beside one of catches")
    for site in _row_groups.sites(reading):
        site_tags = None
        if recaptured:
            came_back = _removal_tags.has_recaptures(recaptured)
            site_tags = cache(partial(SiteTags.of, reading, site, came_back))
        several_species = len(site.species) > 1
        # Only where species share a site can one of them lack a row for a pass that was made.
        site_passes: Callable[[], dict[str, Row]] = dict
        if several_species and reading.columns("occasion"):
            site_passes = cache(partial(_site_passes, reading, site))
        for species, (labels, rows) in site.species.items():
            if several_species and not any(species) and _caught_nothing(rows, catches):
                continue
            for column in catches:
                extra_labels = {label: _species_name(column)} if len(catches) > 1 else {}
                survey = Survey(reading, labels | extra_labels, rows, site.rows)
                yield survey, partial(_read, column, site_passes, site_tags)


def _species_name(column: Column) -> str:
    """The heading of a column of catches, less words such as "caught"."""
    return (column.heading.without(_NOT_SPECIES_WORDS) if column.hints else "") or column.name


def _caught_nothing(rows: Sequence[Row], catches: Sequence[Column]) -> bool:
    return not any(
        cells.rough_number(row.cells[column.index], None) for row in rows for column in catches
    )


def _site_passes(reading: Reading, site: Site) -> dict[str, Row]:
    """A row for each pass that was made at the site, with its effort if any row gives that."""
    occasion = reading.required_column("occasion")
    effort = reading.column("effort")
    passes: dict[str, Row] = {}
    for row in site.rows:
        cell = row.cells[occasion.index]
        made = any(not cells.is_blank(row.cells[column.index]) for column in _catches(reading))
        if not made or cells.is_blank(cell) or cells.is_broken(cell):
            continue
        key = time_order.key(cell)
        if key not in passes or (effort and passes[key].cells[effort.index] == ""):
            passes[key] = row
    return passes


def _read(
    catch: Column,
    site_passes: Callable[[], dict[str, Row]],
    site_tags: Callable[[], SiteTags] | None,
    survey: Survey,
) -> None:
    """Give the survey its catch and effort in each pass.

    `site_passes` gives the passes of all the site's species. One that this species lacks caught 0.
    """
    reading = survey.reading
    occasion = reading.column("occasion")
    effort = reading.column("effort")
    made = site_passes()
    own = survey.rows
    absent: list[Row] = []
    if occasion:
        if site_tags:
            own = [row for row in own if not _removal_tags.is_tagging(row.cells[occasion.index])]
            made = {key: row for key, row in made.items() if not _removal_tags.is_tagging(key)}
        absent = _absent_passes(own, made, occasion)
        own, notes = _occasions.within_numbered_passes(reading, own, occasion)
        survey.notes += notes
    rows = _occasions.in_order(reading, sorted(own + absent) or survey.rows, occasion)
    # Blanks at the end are passes that were not made.
    not_made = []
    while len(rows) > 1 and rows[-1] in own and cells.is_blank(rows[-1].cells[catch.index]):
        not_made.append(rows.pop())

    survey.places["catches"] = [(row, catch) for row in rows]
    catches = [0 if row in absent else reading.number(row, catch) for row in rows]
    if occasion and absent:
        _note_absent_passes(survey, absent, occasion)

    own_rows = [None if row in absent else row for row in rows]

    efforts = None
    if effort:
        if occasion and made:
            # An effort may be written only on the row of a pass's first species.
            rows = [
                made.get(time_order.key(row.cells[occasion.index]), row)
                if row.cells[effort.index] == ""
                else row
                for row in rows
            ]
        efforts = survey.read_cells("efforts", [(row, effort) for row in rows])
    counts = Passes(catches, efforts if efforts and set(efforts) != {None} else None)
    if site_tags:
        counts = _with_tags(survey, counts, site_tags(), own_rows, not_made)
    survey.counts = counts


def _with_tags(
    survey: Survey,
    passes: Passes,
    site_tags: SiteTags,
    rows: Sequence[Row | None],
    not_made: Sequence[Row],
) -> Passes:
    """`rows` are those of the passes, with None where this species has none."""
    reading = survey.reading
    column = reading.required_column("recaptured")
    _removal_tags.refuse_recaptures_without_a_catch(reading, [(row, column) for row in not_made])
    recaptured = [reading.number(row, column) if row else 0 for row in rows]
    survey.places["recaptured"] = [(row, column) for row, _ in survey.places["catches"]]
    tagged = site_tags.number_for(survey, any_back=any(recaptured))
    lacking = [not reading.columns("caught")] * len(rows)
    return _removal_tags.with_tags(survey, passes, tagged, recaptured, lacking)


def _absent_passes(own: Sequence[Row], made: dict[str, Row], occasion: Column) -> list[Row]:
    """Other species' rows for the passes that this one has no row for."""
    own_keys = {time_order.key(row.cells[occasion.index]) for row in own}
    absent = [row for key, row in made.items() if key not in own_keys]
    if occasion.numbers_occasions:
        return [row for row in absent if time_order.number(row.cells[occasion.index]) is not None]
    return absent


def _note_absent_passes(survey: Survey, absent: Sequence[Row], occasion: Column) -> None:
    names = ", ".join(cells.text(row.cells[occasion.index])[:20] for row in absent[:8])
    text = f"There is no row for {occasion} {names}, which the site had, so 0 were caught then."
    survey.notes.append(Note("absent-rows", text))
    survey.reading.remarks.append(
        "A species with no row for a pass that its site had caught 0 there."
    )


LAYOUT = Layout(
    key="passes-down",
    name="Removal, a row a pass",
    kind=KIND,
    row="occasion",
    required_roles=("caught",),
    optional_roles=("occasion", "effort", "tagged", "recaptured", "untagged"),
    noted_if_unused=("caught", "effort", "unknown"),
    typical_columns=("caught", "occasion", "effort"),
    requirement="a column for the catch, and one for which pass it was",
    template="""Ground,Day,Effort,Catch
East bank,1,6,410
East bank,2,4,221
East bank,3,8,372
East bank,4,5,160
West bank,1,5,180
West bank,2,5,131
West bank,3,7,128
""",
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find, review=_review)
