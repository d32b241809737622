"""Turn a workbook on standard input into lines of JSON, from the sheet that the argument numbers.

`workbooks` runs this as a process of its own. A broken cell is sent as a list of one text.
"""

import datetime
import io
import json
import sys
from contextlib import suppress

import python_calamine

from uncounted.reading.formats import false_blanks
from uncounted.reading.limits import Cell, FileError, check_size

# In bytes. A workbook that needs more ends this process, and not the server.
_MOST_MEMORY = 2**30

Sent = Cell | list[str]


def _cell(value: object) -> Sent:
    """A workbook's value as a number or as text. A date at midnight loses its time."""
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    return str(value).strip()


def _rows(
    sheet: python_calamine.CalamineSheet, blanks: false_blanks.FalseBlanks, earlier_cells: int
) -> list[list[Sent]]:
    """A sheet's cells as a full grid, with its broken cells marked and its merged ones filled."""
    merged = [*(sheet.merged_cell_ranges or ()), *blanks.merged]
    corners = [sheet.end or (-1, -1), *blanks.broken]
    height, width = (max(ends) + 1 for ends in zip(*corners, strict=True))
    check_size(height, width)
    # The limit on cells is for all the sheets together, here laid out as one grid.
    check_size((earlier_cells + height * width) // 1000, 1000)

    rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (top, left), text in blanks.broken.items():
        rows[top][left] = [text]
    # Only downwards: one number across two passes is not the catch of each.
    for (top, left), (bottom, _) in merged:
        if left < width:
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return rows


def _send(**message: object) -> None:
    print(json.dumps(message), flush=True)


def _send_sheets(data: bytes, start: int) -> None:
    """Announce each worksheet from `start` on, then send its rows or its problem."""
    book = python_calamine.load_workbook(io.BytesIO(data))
    cells_sent = 0
    false_blanks_of = false_blanks.reader(data)
    for index, metadata in enumerate(book.sheets_metadata):
        if index < start or metadata.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        _send(index=index, name=metadata.name)
        try:
            rows = _rows(
                book.get_sheet_by_name(metadata.name), false_blanks_of(metadata.name), cells_sent
            )
        except FileError as error:
            _send(index=index, name=metadata.name, problem=str(error))
        else:
            cells_sent += sum(map(len, rows))
            hidden = metadata.visible != python_calamine.SheetVisibleEnum.Visible
            _send(index=index, name=metadata.name, hidden=hidden, rows=rows)


def main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        _send_sheets(sys.stdin.buffer.read(), int(sys.argv[1]))
    except python_calamine.PasswordError:
        _send(refusal="The workbook is locked with a password. Save a copy without one.")


if __name__ == "__main__":
    main()
