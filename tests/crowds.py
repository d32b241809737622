"""Work for other processes, which must be able to import it."""

import threading
from concurrent.futures import ThreadPoolExecutor

from uncounted.teaching.classroom.store import Store


def submit_together(path, code, side, start):
    """A hundred students send at the same moment, and each taps the button twice."""
    store, ready = Store(path), threading.Barrier(100, action=start.wait)

    def submit(number):
        ready.wait()
        for _ in range(2):
            store.submit(code, 1, f"secret {side}{number}", f"{side}{number}", (20, 30, 7))

    with ThreadPoolExecutor(100) as pool:
        list(pool.map(submit, range(100)))
