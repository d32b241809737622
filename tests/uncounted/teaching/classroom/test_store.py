import multiprocessing
import shutil
import sqlite3
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from estimators import InputError
from tests.crowds import submit_together
from uncounted.teaching.classroom import guards
from uncounted.teaching.classroom.database import StorageError
from uncounted.teaching.classroom.guards import RefusedError
from uncounted.teaching.classroom.store import Store

DAY = 86_400
TIGERS = (20, 30, 7)


@pytest.fixture
def now():
    return [1e9]


@pytest.fixture
def store(tmp_path, now):
    return Store(tmp_path / "classes.sqlite", lambda: now[0])


def jar(store, visitor="school", truth=86):
    return store.start(visitor, design="collect", counting="beans", truth=truth)


def test_a_correction_replaces_only_the_students_own_entry(store):
    code, key = jar(store)
    store.submit(code, 1, "first", "Otters", TIGERS)
    store.submit(code, 1, "second", "Newts'; DROP TABLE--", TIGERS)
    store.submit(code, 1, "first", "Otters", (20, 30, 6))
    with pytest.raises(RefusedError, match="has that nickname"):
        store.submit(code, 1, "second", "OTTERS", TIGERS)
    assert [(entry.name, entry.counts) for entry in store.entries(code, key)] == [
        ("Otters", (20, 30, 6)),
        ("Newts'; DROP TABLE--", TIGERS),
    ]
    assert store.own_entry(code, 1, "third") is None


@pytest.mark.parametrize(
    ("action", "arguments"),
    [
        ("reveal", ()),
        ("remove", (1,)),
        ("set_closed", (True,)),
        ("set_names_hidden", (True,)),
        ("next_round", ()),
        ("delete", ()),
        ("entries", ()),
        ("truths", ()),
    ],
)
def test_only_the_classs_own_key_controls_or_shows_it(store, action, arguments):
    code, _ = jar(store)
    _, other_key = jar(store)
    for key in ("", other_key):
        with pytest.raises(RefusedError, match="Only the teacher's link"):
            getattr(store, action)(code, key, *arguments)


def test_one_class_cannot_see_or_remove_anothers_entries(store):
    first = jar(store)
    second = jar(store)
    store.submit(first[0], 1, "student", "Otters", TIGERS)
    store.remove(*second, store.entries(*first)[0].id)
    assert (len(store.entries(*first)), store.entries(*second)) == (1, [])


def test_no_secret_is_stored_and_a_deleted_class_leaves_no_trace(store):
    code, key = jar(store, "203.0.113.9")
    store.submit(code, 1, "a-students-secret", "Otters", TIGERS)
    assert not any(
        secret.encode() in store.path.read_bytes()
        for secret in (key, "a-students-secret", "203.0.113.9")
    )
    assert b"Otters" in store.path.read_bytes()
    store.delete(code, key)
    assert b"Otters" not in store.path.read_bytes()


def test_the_truth_is_withheld_until_the_reveal_and_again_in_the_next_round(store):
    code, key = jar(store)
    assert (store.state(code).truth, store.truths(code, key)) == (None, {})
    store.reveal(code, key)
    assert store.state(code).truth == 86
    with pytest.raises(RefusedError, match="The truth is out"):
        store.submit(code, 1, "student", "Otters", TIGERS)
    store.next_round(code, key)
    assert (store.state(code).truth, store.truths(code, key)) == (None, {1: 86})
    with pytest.raises(RefusedError, match="A new round has begun"):
        store.submit(code, 1, "student", "Otters", TIGERS)


def test_a_jar_with_no_count_needs_one_to_reveal(store):
    code, key = jar(store, truth=None)
    with pytest.raises(InputError, match="truth is missing"):
        store.reveal(code, key)
    store.reveal(code, key, 412)
    assert store.state(code).truth == 412


@pytest.mark.parametrize(
    ("name", "counts", "message"),
    [
        ("Otters", (20, 30, 25), "cannot be more than the 20 tagged"),
        ("Otters", (20, 30.5, 7), "caught is 30.5"),
        ("Otters", (20_000, 30, 7), "cannot be more than 10,000"),
        ("O" * 25, TIGERS, "longer than 24"),
        (" \u202e\x00", TIGERS, "name is blank"),
    ],
)
def test_an_impossible_entry_is_named(store, name, counts, message):
    with pytest.raises(InputError, match=message):
        store.submit(jar(store)[0], 1, "student", name, counts)


def test_a_closed_or_full_class_refuses_entries(store, monkeypatch):
    monkeypatch.setattr(guards, "MOST_ENTRIES", 1)
    code, key = jar(store)
    for _ in range(2):
        store.submit(code, 1, "first", "Otters", TIGERS)
    with pytest.raises(RefusedError, match="which is the limit"):
        store.submit(code, 1, "second", "Newts", TIGERS)
    store.set_closed(code, key, True)
    with pytest.raises(RefusedError, match="is closed"):
        store.submit(code, 1, "first", "Otters", TIGERS)


def test_a_class_lasts_thirty_days_from_its_last_use(store, now):
    code, _ = jar(store)
    for _ in range(2):
        now[0] += 29 * DAY
        assert store.join("school", code).code == code
    now[0] += 30 * DAY
    with pytest.raises(RefusedError, match="no class with that code"):
        store.join("school", code)
    jar(store)
    assert code.encode() not in store.path.read_bytes()


def test_new_classes_are_rationed_by_address_and_in_all(store, now, monkeypatch):
    for _ in range(100):
        jar(store)
    with pytest.raises(RefusedError, match="100 new classes"):
        jar(store)
    jar(store, "another school")
    now[0] += 3600
    jar(store)
    monkeypatch.setattr(guards, "MOST_CLASSES", 102)
    with pytest.raises(RefusedError, match="already holds 102 classes"):
        jar(store)


def test_wrong_codes_are_rationed_but_a_school_that_mistypes_alike_is_not(store, now, monkeypatch):
    monkeypatch.setattr(guards, "WRONG_CODES", guards.Rate("wrong codes", 3, 10))
    code, _ = jar(store)
    for wrong in ["AAAAAA"] * 9 + ["EEEEEE", "OOOOOO"]:
        with pytest.raises(RefusedError, match="no class"):
            store.join("school", wrong)
    with pytest.raises(RefusedError, match="3 wrong codes"):
        store.join("school", code)
    assert store.join("home", code) == store.state(code)
    now[0] += 601
    assert store.join("school", code).code == code


def test_two_hundred_at_once_from_two_processes_are_each_stored_once(tmp_path):
    store = Store(tmp_path / "classes.sqlite")
    code, key = jar(store)
    context = multiprocessing.get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(2, context) as pool:
        start = manager.Barrier(2)
        for done in [pool.submit(submit_together, store.path, code, side, start) for side in "ab"]:
            done.result()
    assert sorted(entry.name for entry in store.entries(code, key)) == sorted(
        f"{side}{number}" for side in "ab" for number in range(100)
    )


def test_the_first_released_format_opens_whole(tmp_path):
    path = shutil.copy(Path(__file__).with_name("version-1.sqlite"), tmp_path)
    store = Store(Path(path), lambda: 1e9)
    code = "BCD234"
    key = "sample-key"
    state = store.state(code)
    assert (
        state.pond,
        state.design,
        state.round,
        state.closed,
        state.names_hidden,
        state.truth,
    ) == (
        "medium",
        "collect",
        2,
        True,
        True,
        None,
    )
    assert (
        state.plan.population,
        state.plan.tagged,
        state.plan.caught or state.plan.recaptured,
    ) == (
        250,
        60,
        70,
    )
    assert [(entry.round, entry.name, entry.counts) for entry in store.entries(code, key)] == [
        (1, "Öring", (40, 40, 7)),
        (2, "Newts", (60, 70, 0)),
    ]
    assert (store.truths(code, key), store.own_entry(code, 2, "second").name) == ({1: 250}, "Newts")


def test_a_later_format_is_refused_and_left_alone(store):
    with closing(sqlite3.connect(store.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = store.path.read_bytes()
    with pytest.raises(StorageError, match="later version"):
        Store(store.path)
    assert store.path.read_bytes() == before
