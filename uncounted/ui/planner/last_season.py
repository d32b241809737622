"""Taking a river's figures from last season's file. The file is let go as soon as it is read."""

import uuid
from collections.abc import Sequence

import streamlit as st

from estimators import InputError
from estimators.formatting import count
from uncounted.reading import files
from uncounted.reading.limits import MOST_BYTES, FileError
from uncounted.runtime import file_memory, uploads
from uncounted.season import past
from uncounted.season.past import Past
from uncounted.ui.planner.inputs import CATCHABILITY
from uncounted.ui.planner.river_fields import FISH, PATCHINESS, SITE_LENGTH, SWING
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import Field, touch
from uncounted.ui.widgets.markdown import literal

uploads.keep_off_the_disk()

# In a visitor's state: each species' figures, why there are none, and the widgets' keys.
_SPECIES = "_past_species"
_REFUSAL = "_past_refusal"
_UPLOADER = "_past_uploader"
_CHOSEN = "_past_chosen"
_WORDS: dict[Field, str] = {
    PATCHINESS: "the patchiness",
    FISH: "the fish in a site",
    SITE_LENGTH: "the length of a site",
    CATCHABILITY: "what a first pass catches",
    SWING: "the ups and downs from year to year",
}


def draw() -> None:
    state = st.session_state
    key = state.setdefault(_UPLOADER, "past_upload")
    st.file_uploader(
        "Last season's counts. If you have a file for each year, choose them all at once",
        accept_multiple_files=True,
        key=key,
        on_change=_read,
        args=(key,),
        max_upload_size=MOST_BYTES // 2**20,
    )
    if refusal := state.get(_REFUSAL):
        st.error(literal(refusal), icon=":material/error:")
    species: Sequence[Past] = state.get(_SPECIES, ())
    if len(species) > 1:
        st.selectbox(
            "Species to plan for",
            range(len(species)),
            format_func=lambda index: species[index].species or "Not named",
            key=_CHOSEN,
            on_change=_take_figures,
            persist_state="session",
        )
    if species:
        _say_what_was_taken(species[state.get(_CHOSEN) or 0])


def _say_what_was_taken(chosen: Past) -> None:
    if chosen.figures is None:
        st.error(literal(f"{chosen.problem} Nothing was taken."), icon=":material/error:")
        return
    figures = _figures(chosen)
    if any(st.session_state[field.key] != field.held(value) for field, value in figures.items()):
        st.button("Use the file's figures again", on_click=_take_figures)
        return
    which = ", ".join(filter(None, [chosen.species, chosen.period]))
    text = f"Taken from {count(chosen.figures.sites)} sites{f' ({which})' if which else ''}: "
    text += f"{', '.join(_WORDS[field] for field in figures)}."
    if lacking := [words for field, words in _WORDS.items() if field not in figures]:
        text += f" The file does not show {' or '.join(lacking)}, so check your own guess."
    st.markdown(literal(text))
    st.caption(
        "The link holds these figures, and never your file. To compare with that season, fish its "
        "own sites again: new ones cannot be paired with them."
    )
    results.notes(chosen.figures.notes)


def _figures(chosen: Past) -> dict[Field, float]:
    """By input, in its unit, and to no more digits than a season can show."""
    figures = chosen.figures
    if figures is None:
        return {}
    amounts: dict[Field, float | None] = {
        PATCHINESS: 100 * figures.patchiness,
        FISH: figures.fish,
        SITE_LENGTH: chosen.site_length,
        CATCHABILITY: figures.catchability and 100 * figures.catchability,
        SWING: figures.swing and 100 * figures.swing,
    }
    return {
        field: float(round(amount) if amount >= 10 else f"{amount:.2g}")
        for field, amount in amounts.items()
        if amount
    }


def _take_figures() -> None:
    touch()
    state = st.session_state
    for field, value in _figures(state[_SPECIES][state.get(_CHOSEN) or 0]).items():
        state[field.key] = field.held(value)


def _read(key: str) -> None:
    touch()
    state = st.session_state
    uploaded = [file for file in state.get(key) or () if not uploads.is_deleted(file)]
    if not uploaded:
        return
    given = [files.File(file.name, file.getvalue()) for file in uploaded]
    state[_SPECIES], state[_REFUSAL], state[_CHOSEN] = (), "", 0
    try:
        state[_SPECIES] = _species_in(given)
        _take_figures()
    except file_memory.FullError as error:
        state[_REFUSAL] = str(error)
    except (FileError, InputError) as error:
        name = given[0].name if len(given) == 1 else "those files"
        state[_REFUSAL] = (
            f"Nothing was taken from {name}. {error} The page Spreadsheets shows how a "
            "file is read, and has templates."
        )
    finally:
        # Only a new key empties the uploader.
        state[_UPLOADER] = f"past_upload_{uuid.uuid4().hex}"
        uploads.forget_this_visitors()


def _species_in(given: Sequence[files.File]) -> list[Past]:
    files.check_together(given)
    size = sum(len(file.data) for file in given)
    claim = file_memory.Claim()
    try:
        claim.take(size + file_memory.to_open(*(file.data for file in given)))
        with file_memory.OPENING:
            books = files.open_all(given)
        claim.take(
            size + file_memory.to_work_on([sheet for book in books for sheet in book.sheets])
        )
        return past.of_files(books)
    finally:
        claim.size = 0
