"""The shapes of file that can be read. Each module says what is true of a file of its layout."""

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
