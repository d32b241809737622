"""Visitors' pages are drawn one at a time.

Streamlit gives each its own thread, but Python runs only one thread at once. Under a class's load
they spend longer handing over to each other than working, and all finish late. In a queue each
finishes at once. A page that overruns its turn goes on beside the queue, so it holds up nobody.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

LONGEST = 0.25
PATIENCE, REMINDER = 1.0, 4.0


@dataclass
class _Turn:
    began: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    deadline: float = 0


class _Mine(threading.local):
    turn = _Turn()
    inside = kept = False


_joining, _mine = threading.Lock(), _Mine()
_last: _Turn | None = None


@contextmanager
def taking_a_turn(waiting: Callable[[], object] = lambda: None) -> Iterator[bool]:
    """`waiting` is called now and then during a long wait. Yields whether the turn is a new one."""
    if _mine.inside:
        yield False
        return
    fresh = not _mine.kept
    _mine.inside, _mine.kept = True, False
    try:
        if fresh:
            _begin(waiting)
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
    _begin(lambda: None)


def _begin(waiting: Callable[[], object]) -> None:
    global _last
    turn = _mine.turn = _Turn()
    with _joining:
        ahead, _last = _last, turn
    try:
        pause = PATIENCE
        while ahead and not ahead.began.wait(pause):
            waiting()
            pause = REMINDER
    finally:
        # Even if `waiting` raises, those behind wait for this turn.
        if ahead:
            ahead.began.wait()
            ahead.ended.wait(ahead.deadline - time.monotonic())
        turn.deadline = time.monotonic() + LONGEST
        turn.began.set()
