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

LONGEST = 0.25
PATIENCE, REMINDER = 1.0, 4.0
# While work runs beside the queue, and for a few seconds after, threads hand over this often, so
# that it keeps the others waiting for less. That costs a sixth more processor time.
_BRIEF, _WARY = 0.0002, 3.0


@dataclass(order=True)
class _Turn:
    due: float
    began: threading.Event = field(default_factory=threading.Event, compare=False)
    ended: threading.Event = field(default_factory=threading.Event, compare=False)


class _Mine(threading.local):
    turn = _Turn(0)
    inside = kept = False


_joining, _mine = threading.Lock(), _Mine()


@contextmanager
def taking_a_turn(
    waiting: Callable[[], object] = lambda: None, *, yielding: float = 0
) -> Iterator[bool]:
    """Gives whether the turn is a new one.

    `waiting` is called now and then during a long wait. Those who come within `yielding` seconds
    may go first.
    """
    if _mine.inside:
        yield False
        return
    fresh = not _mine.kept
    _mine.inside, _mine.kept = True, False
    try:
        if fresh:
            _begin(waiting, yielding)
        yield fresh
    finally:
        _mine.inside = False
        if not _mine.kept:
            _mine.turn.ended.set()


def keep_place() -> None:
    """This thread's next turn carries on from this one."""
    _mine.kept = True


def give_way() -> None:
    """Go to the back of the queue. Long work calls this between its steps."""
    _mine.turn.ended.set()
    _begin(lambda: None, 0)


def _begin(waiting: Callable[[], object], yielding: float) -> None:
    turn = _mine.turn = _Turn(time.monotonic() + yielding)
    with _joining:
        _line().put(turn)
    pause = PATIENCE
    while not turn.began.wait(pause):
        waiting()
        pause = REMINDER


@cache
def _line() -> queue.PriorityQueue[_Turn]:
    line = queue.PriorityQueue[_Turn]()
    threading.Thread(target=_call_each, args=(line,), name="turns", daemon=True).start()
    return line


def _call_each(line: queue.PriorityQueue[_Turn]) -> None:
    usual, overrunning, until = sys.getswitchinterval(), list[_Turn](), 0.0
    while True:
        turn = line.get()
        turn.began.set()
        if not turn.ended.wait(LONGEST):
            overrunning.append(turn)
        if overrunning:
            until = time.monotonic() + _WARY
            overrunning = [each for each in overrunning if not each.ended.is_set()]
        sys.setswitchinterval(_BRIEF if time.monotonic() < until else usual)
