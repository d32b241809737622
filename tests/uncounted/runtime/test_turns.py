import threading
from concurrent.futures import ThreadPoolExecutor

from uncounted.runtime import memo, turns


def test_pages_are_drawn_one_at_a_time(monkeypatch):
    monkeypatch.setattr(turns, "LONGEST", 60)
    inside, most = [], []

    def draw():
        with turns.taking_a_turn():
            inside.append(1)
            threading.Event().wait(0.002)
            most.append(len(inside))
            inside.pop()

    threads = [threading.Thread(target=draw) for _ in range(20)]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert most == [1] * 20


def test_a_page_that_overruns_holds_up_nobody():
    served = threading.Event()

    def draw():
        with turns.taking_a_turn():
            served.set()

    with turns.taking_a_turn():
        threading.Thread(target=draw).start()
        assert served.wait(30)


def behind_a_held_turn(monkeypatch, *visits):
    """Queue each in order, then let them all run."""
    monkeypatch.setattr(turns, "LONGEST", 60)
    monkeypatch.setattr(turns, "PATIENCE", 0.001)
    threads = []
    with turns.taking_a_turn():
        for visit in visits:
            queued = threading.Event()
            threads.append(threading.Thread(target=visit, args=(queued.set,)))
            threads[-1].start()
            assert queued.wait(30)
    for thread in threads:
        thread.join()


def test_a_change_goes_before_an_opening_and_a_kept_place_before_both(monkeypatch):
    order = []

    def visit(name, yielding=0, again=False):
        def draw(waiting):
            with turns.taking_a_turn(waiting, yielding=yielding):
                order.append(name)
                if again:
                    turns.keep_place()
            if again:
                with turns.taking_a_turn():
                    order.append(name)

        return draw

    behind_a_held_turn(monkeypatch, visit("open", 50), visit("a", again=True), visit("b"))
    assert order == ["a", "a", "b", "open"]


def test_identical_work_is_done_once_even_at_the_same_moment():
    calls = []

    def work():
        calls.append(1)
        threading.Event().wait(0.02)
        return object()

    with ThreadPoolExecutor(8) as pool:
        found = set(pool.map(lambda at: memo.under(("test", [at % 2]), work), range(16)))
    assert (len(calls), len(found)) == (2, 2)
