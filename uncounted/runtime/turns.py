"""Visitors' pages are drawn one at a time.

Streamlit gives each its own thread, but Python runs only one thread at once. Under a class's load
they spend longer handing over to each other than working, and all finish late. In a queue each
finishes at once. A page that overruns its turn goes on beside the queue, so it holds up nobody.
"""

import queue
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache

# The seconds after which a page goes on beside the queue, and the next begins.
LONGEST = 0.25
# The seconds before a visitor is told that they are waiting, and between reminders.
PATIENCE = 1.0
REMINDER = 4.0
# While work runs beside the queue, threads hand over this often, in seconds, so that it keeps the
# others waiting for less. That costs a sixth more processor time, so it ends soon after the work.
_QUICK_SWITCH_INTERVAL = 0.0002
_SECONDS_OF_QUICK_SWITCHING = 3.0


@dataclass(order=True)
class _Turn:
    due: float
    began: threading.Event = field(default_factory=threading.Event, compare=False)
    ended: threading.Event = field(default_factory=threading.Event, compare=False)


class _ThisThread(threading.local):
    turn = _Turn(0)
    has_turn = False
    keeps_place = False


_this_thread = _ThisThread()
_joining = threading.Lock()


@contextmanager
def taking_a_turn(
    waiting: Callable[[], object] = lambda: None, *, yielding: float = 0
) -> Iterator[bool]:
    """Wait in the queue, unless this thread has the turn. Gives whether the turn is a new one.

    `waiting` is called now and then during a long wait. Those who come within `yielding` seconds
    may go first.
    """
    if _this_thread.has_turn:
        yield False
        return
    is_new = not _this_thread.keeps_place
    _this_thread.has_turn = True
    _this_thread.keeps_place = False
    try:
        if is_new:
            _wait_for_turn(waiting, yielding)
        yield is_new
    finally:
        _this_thread.has_turn = False
        if not _this_thread.keeps_place:
            _this_thread.turn.ended.set()


def keep_place() -> None:
    """This thread's next turn carries on from this one."""
    _this_thread.keeps_place = True


def give_way() -> None:
    """Go to the back of the queue. Long work calls this between its steps."""
    _this_thread.turn.ended.set()
    _wait_for_turn(lambda: None, 0)


def _wait_for_turn(waiting: Callable[[], object], yielding: float) -> None:
    turn = _this_thread.turn = _Turn(time.monotonic() + yielding)
    with _joining:
        _line().put(turn)
    pause = PATIENCE
    while not turn.began.wait(pause):
        waiting()
        pause = REMINDER


@cache
def _line() -> queue.PriorityQueue[_Turn]:
    """The one queue, with the thread that serves it."""
    line = queue.PriorityQueue[_Turn]()
    threading.Thread(target=_hand_out_turns, args=(line,), name="turns", daemon=True).start()
    return line


def _hand_out_turns(line: queue.PriorityQueue[_Turn]) -> None:
    usual_interval = sys.getswitchinterval()
    overrunning: list[_Turn] = []
    quick_until = 0.0
    while True:
        turn = line.get()
        turn.began.set()
        if not turn.ended.wait(LONGEST):
            overrunning.append(turn)
        if overrunning:
            quick_until = time.monotonic() + _SECONDS_OF_QUICK_SWITCHING
            overrunning = [each for each in overrunning if not each.ended.is_set()]
        is_quick = time.monotonic() < quick_until
        sys.setswitchinterval(_QUICK_SWITCH_INTERVAL if is_quick else usual_interval)
