"""The shapes of file that can be read. Each module says what is true of a file of its layout."""

from uncounted.reading.layouts import (
    fish_list,
    fish_marks,
    frequencies,
    histories,
    lists,
    log,
    passes_across,
    passes_down,
    repeated,
    two_sample,
    weights,
    weights_across,
)

LAYOUTS = {
    module.LAYOUT.key: module.LAYOUT
    for module in (
        two_sample,
        fish_marks,
        passes_across,
        passes_down,
        fish_list,
        repeated,
        histories,
        log,
        frequencies,
        weights,
        weights_across,
    )
} | {each.key: each for each in (lists.TICKS, lists.IDS)}
