"""Tag and recapture, with a row for each survey."""

from collections.abc import Iterator

from uncounted.kinds.recapture import KIND, TwoSamples
from uncounted.reading.doubts import DISFAVOURED, OUTRANKED, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _row_groups, _tagging_columns
from uncounted.reading.layouts._reader import LayoutReader
from uncounted.reading.proposal import Proposal
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each choice of columns for the tagged, the catch and the recaptures."""
    slots = [
        _tagging_columns.slot(table, roles)
        for roles in (["tagged"], _tagging_columns.CATCH, _tagging_columns.RECAPTURES)
    ]
    occasions = [column for column in time_order.candidates(table) if not column.constant]
    for proposal in _tagging_columns.proposals(table, *slots):
        if proposal.columns_with("caught") or proposal.columns_with("recaptured"):
            (tagged,) = proposal.columns_with("tagged")
            in_turn = occasions
            if not occasions and tagged.heading.has(vocabulary.AT_LARGE):
                in_turn = time_order.unheaded(table)
            series = len(table.rows) > 1 and any(column not in proposal.roles for column in in_turn)
            yield proposal.with_doubts(*_doubts(table, proposal, series=series))


def _doubts(table: Table, proposal: Proposal, *, series: bool) -> Iterator[Doubt]:
    """Evidence that the rows are one survey's occasions. In a `series`, they are in turn."""
    if series:
        yield Doubt(DISFAVOURED)
    for catch in proposal.columns_with("caught"):
        if catch.heading.has(vocabulary.PASS) and _has_a_third(table, catch):
            yield Doubt(RULED_OUT, f"{catch} is only one of three passes or more", [catch])
    first_row = {role: table.rows[0].cells[column.index] for column, role in proposal.roles.items()}
    tagged, caught, recaptured = (
        cells.rough_number(first_row.get(role, ""), table.decimal_mark)
        for role in ("tagged", "caught", "recaptured")
    )
    could_be_the_marking = not tagged or (series and (tagged == caught or recaptured is None))
    (column,) = proposal.columns_with("tagged")
    if series and not recaptured and _tags_as_it_goes(proposal, column):
        yield Doubt(OUTRANKED)
    if (
        len(table.rows) > 1
        and "recaptured" in first_row
        and not recaptured
        and could_be_the_marking
    ):
        reason = "the first row could have had no recapture, as in repeated samples"
        yield Doubt(UNLIKELY, reason, [] if series else [column])


def _has_a_third(table: Table, column: Column) -> bool:
    """Whether a numbered column is one of a run that goes on to 3."""
    return column.heading.number is not None and any(
        other.heading.stem == column.heading.stem and other.heading.number == 3 and other.numeric
        for other in table.columns
    )


def _tags_as_it_goes(proposal: Proposal, tagged: Column) -> bool:
    """Whether the tags on each row seem to have been put on that row's catch."""
    if "released" in tagged.hints or tagged.heading.has(vocabulary.NEW):
        return True
    catches = proposal.columns_with("caught")
    return len(tagged.cells) > 2 and any(
        (tagged.numbers <= column.numbers).all() for column in catches
    )


def _read(survey: Survey) -> None:
    tagged = survey.read_cells(
        "tagged", [(survey.rows[0], survey.reading.required_column("tagged"))]
    )
    caught, recaptured = _tagging_columns.catch_and_recaptures(survey, tagged)
    survey.counts = TwoSamples(tagged[0], caught[0], recaptured[0])


LAYOUT = Layout(
    key="two-sample",
    name="Tag and recapture, a row a survey",
    kind=KIND,
    row="survey",
    required_roles=("tagged", "caught", "recaptured"),
    optional_roles=_tagging_columns.RECAPTURES,
    noted_if_unused=_tagging_columns.NOTED_IF_UNUSED,
    typical_columns=("tagged", "recaptured", "untagged"),
    requirement="the numbers tagged, caught and recaptured",
    template="""Lake,Tagged,Caught,Recaptured
Heron Mere,60,75,14
Black Tarn,109,177,57
Reed Pool,25,30,0
""",
)
READER = LayoutReader(
    LAYOUT, propose=_propose, find=lambda reading: _row_groups.each_row(reading, _read)
)
