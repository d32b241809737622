"""The shapes of file that can be read. Each module says what is true of a file of its layout.

`uncounted.reading` explains the words. The modules name their steps alike:

`_propose`
    Yields a proposal for each way that the table's columns could fill the layout's roles.
`_doubts`
    Yields the evidence against one proposal that the headings and columns show.
`_find`
    Groups a reading's rows into surveys, each with the function that will read its counts.
`_read`
    Sets one survey's counts from its rows, or raises `RowError`.
`_review`
    Yields the evidence that shows only in surveys that have been read.

A doubt with no reason only ranks a reading below its rivals. One with a reason can raise a
question. A *site* is one visit to one place, and each species there is a survey.
"""

from uncounted.reading.layouts import (
    capture_log,
    fish_list,
    fish_marks,
    frequencies,
    histories,
    lists,
    passes_across,
    passes_down,
    repeated,
    two_sample,
    weights,
    weights_across,
)

# Of two readings with the same evidence against them, that of the earlier layout is taken.
READERS = {
    reader.layout.key: reader
    for reader in (
        two_sample.READER,
        fish_marks.READER,
        passes_across.READER,
        passes_down.READER,
        fish_list.READER,
        repeated.READER,
        histories.READER,
        capture_log.READER,
        frequencies.READER,
        weights.READER,
        weights_across.READER,
        lists.TICKS_READER,
        lists.IDS_READER,
    )
}
LAYOUTS = {key: reader.layout for key, reader in READERS.items()}
