"""The memory that all visitors' files may hold together, in one process."""

import gc
import os
import threading
import time
from collections.abc import Callable, Sequence
from weakref import WeakSet

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.limits import MOST_SURVEYS

_MB = 2**20
MOST = int(os.environ.get("UNCOUNTED_UPLOAD_MB", 500)) * _MB
# The last fifth is kept for files up to this, so that large ones cannot shut them out.
_SMALL = 10 * _MB
# A visitor who has done nothing for this long gives up their memory to one who needs it.
_IDLE_SECONDS = 600
# Opening a file may take this many times its size, since a workbook is compressed.
_GROWTH_ON_OPENING = 100
# The peak in bytes, as tracemalloc gave it for lists of sites, of fish and of sightings.
_BYTES_A_CELL = 45
_BYTES_A_ROW = 600
_BYTES_A_SURVEY = 4000

_claims: WeakSet["Claim"] = WeakSet()
_lock = threading.Lock()
# A small workbook may unpack to a great deal, before anybody can tell.
OPENING = threading.Semaphore(2)


class FullError(Exception):
    """There is no memory left for a file. The message is fit for a visitor."""


class Claim:
    """Memory that one visitor holds, for as long as this object lasts.

    `forget` frees it, if it can be worked out again. That is done to those who have left or gone
    quiet, when somebody needs the memory.
    """

    def __init__(self, forget: Callable[[], None] | None = None) -> None:
        context = get_script_run_ctx(suppress_warning=True)
        self._session = context.session_id if context else None
        self._forget = forget
        self.size = 0
        self.used = time.monotonic()

    def take(self, size: int) -> None:
        """Hold this many bytes in all."""
        most = MOST if size <= _SMALL else MOST * 4 // 5
        with _lock:
            self.size = 0
            if size > most:
                raise FullError(
                    f"This file needs about {size // _MB:,} MB to work on, and this server allows "
                    f"{most // _MB:,}. Split it up, or run Uncounted on your own computer."
                )
            if _held() + size > most:
                for claim in list(_claims):
                    claim._yield_if_idle()
                gc.collect()
            if _held() + size > most:
                raise FullError(
                    "Other visitors' files fill the memory that this server allows them, so yours "
                    "was not read. Try again in a few minutes, or with a smaller file."
                )
            self.size = size
            self.used = time.monotonic()
            _claims.add(self)

    def _yield_if_idle(self) -> None:
        has_left = self._session and not runtime.get_instance().is_active_session(self._session)
        if self._forget and (has_left or time.monotonic() - self.used > _IDLE_SECONDS):
            self._forget()
            self.size = 0


def _held() -> int:
    return sum(each.size for each in _claims)


def to_open(*files: bytes) -> int:
    """The bytes that files may need before their cells can be counted."""
    return min(_GROWTH_ON_OPENING * sum(map(len, files)), MOST * 2 // 5)


def to_work_on(sheets: Sequence[Sheet]) -> int:
    """About the most bytes that reading and estimating these sheets will take."""
    rows = sum(len(sheet.rows) for sheet in sheets)
    cells = sum(len(row) for sheet in sheets for row in sheet.rows)
    to_read = _BYTES_A_CELL * cells + _BYTES_A_ROW * rows
    if len(sheets) > 1:
        # Each is read by itself, and then again as part of the whole.
        to_read *= 2
    return to_read + _BYTES_A_SURVEY * min(rows, MOST_SURVEYS)
