"""Tag and recapture, with a row for each survey."""

from collections.abc import Iterator

from uncounted.kinds.recapture import KIND, TwoSamples
from uncounted.reading.doubts import ASK, PREFER, Doubt
from uncounted.reading.layouts import _row_groups, _tagging
from uncounted.reading.readings import Layout, Proposal
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table


def _propose(table: Table) -> Iterator[Proposal]:
    slots = [
        _tagging.slot(table, roles) for roles in (["tagged"], _tagging.CATCH, _tagging.RECAPTURES)
    ]
    dated = [each for each in time_order.candidates(table) if not each.constant]
    for proposal in _tagging.proposals(table, *slots):
        if proposal.having("caught") or proposal.having("recaptured"):
            (tagged,) = proposal.having("tagged")
            in_turn = dated or tagged.heading.has(vocabulary.AT_LARGE) * time_order.unheaded(table)
            series = len(table.rows) > 1 and any(each not in proposal.roles for each in in_turn)
            yield proposal.doubting(*_doubts(table, proposal, series=series))


def _doubts(table: Table, proposal: Proposal, *, series: bool) -> Iterator[Doubt]:
    if series:
        yield Doubt(PREFER)
    first = {role: table.rows[0].cells[column.index] for column, role in proposal.roles.items()}
    tagged, caught, recaptured = (
        cells.rough_number(first.get(role, ""), table.mark)
        for role in ("tagged", "caught", "recaptured")
    )
    bare = not tagged or (series and (tagged == caught or recaptured is None))
    (column,) = proposal.having("tagged")
    if series and not recaptured and _tags_as_it_goes(proposal, column):
        yield Doubt(2 * PREFER)
    if len(table.rows) > 1 and "recaptured" in first and not recaptured and bare:
        reason = "the first row could have had no recapture, as in repeated samples"
        yield Doubt(2 * ASK, reason, [] if series else [column])


def _tags_as_it_goes(proposal: Proposal, tagged: Column) -> bool:
    """Whether the tags on each row seem to have been put on that row's catch."""
    if "released" in tagged.hints or tagged.heading.has(vocabulary.NEW):
        return True
    catches = proposal.having("caught")
    return len(tagged.cells) > 2 and any((tagged.numbers <= each.numbers).all() for each in catches)


def _read(survey: Survey) -> None:
    tagged = survey.take("tagged", [(survey.rows[0], survey.reading.only("tagged"))])
    caught, recaptured = _tagging.catch_and_recaptures(survey, tagged)
    survey.counts = TwoSamples(tagged[0], caught[0], recaptured[0])


LAYOUT = Layout(
    key="two-sample",
    name="Tag and recapture, a row a survey",
    kind=KIND,
    row="survey",
    needs=("tagged", "caught", "recaptured"),
    takes=_tagging.RECAPTURES,
    minds=_tagging.MINDS,
    signs=("tagged", "recaptured", "untagged"),
    wants="the numbers tagged, caught and recaptured",
    propose=_propose,
    find=lambda reading: _row_groups.each_row(reading, _read),
    template="""Lake,Tagged,Caught,Recaptured
Heron Mere,60,75,14
Black Tarn,109,177,57
Reed Pool,25,30,0
""",
)
