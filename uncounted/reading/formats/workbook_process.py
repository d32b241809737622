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

_MOST_MEMORY = 2**30

Sent = Cell | list[str]


def _cell(value: object) -> Sent:
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    return str(value).strip()


def _rows(
    sheet: python_calamine.CalamineSheet, more: false_blanks.FalseBlanks, earlier_cells: int
) -> list[list[Sent]]:
    merged = [*(sheet.merged_cell_ranges or ()), *more.merged]
    corners = [sheet.end or (-1, -1), *more.broken]
    height, width = (max(ends) + 1 for ends in zip(*corners, strict=True))
    check_size(height, width)
    check_size((earlier_cells + height * width) // 1000, 1000)

    rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (top, left), text in more.broken.items():
        rows[top][left] = [text]
    # Only downwards: one number across two passes is not the catch of each.
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1] if left < width else ():
            row[left] = rows[top][left]
    return rows


def _send(**message: object) -> None:
    print(json.dumps(message), flush=True)


def _send_sheets(data: bytes, start: int) -> None:
    book, cells = python_calamine.load_workbook(io.BytesIO(data)), 0
    look_into = false_blanks.reader(data)
    for index, about in enumerate(book.sheets_metadata):
        if index < start or about.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        _send(index=index, name=about.name)
        try:
            rows = _rows(book.get_sheet_by_name(about.name), look_into(about.name), cells)
        except FileError as error:
            _send(index=index, name=about.name, problem=str(error))
        else:
            cells += sum(map(len, rows))
            hidden = about.visible != python_calamine.SheetVisibleEnum.Visible
            _send(index=index, name=about.name, hidden=hidden, rows=rows)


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
