import sqlite3
import struct
import threading
from contextlib import closing

import pytest

from tests.runs.models import Square, answers, batch, wait_until
from tunrel.errors import InputError
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.lock import folder_lock
from tunrel.runs.store import Store, run_key

TWELVE, THIRTEEN = struct.pack("<d", 12), struct.pack("<d", 13)


def evaluate(folder, values):
    with closing(Store(folder / "runs.sqlite")) as store:
        evaluator = Evaluator(Square(folder / "log"), store=store)
        return answers(evaluator.evaluate(batch(*values))), evaluator.computed, store.warnings


@pytest.fixture(params=[2, 10**6], ids=["in blocks", "singly"])
def either_way(request, monkeypatch):
    monkeypatch.setattr("tunrel.runs.store._LEAST_IN_BLOCK", request.param)


def test_stored_runs_come_back_exactly(tmp_path, either_way):
    values = [0.1, 1e-150, 7, -1, -2, -4]
    first, _, _ = evaluate(tmp_path, values)
    assert evaluate(tmp_path, values) == (first, 0, [])
    some, computed, _ = evaluate(tmp_path, [-1, 9, 7, -1])
    assert ([some[0], *some[2:]], computed) == ([first[3], first[2], first[3]], 1)


def test_a_block_that_is_wrongly_placed_gives_no_wrong_run(tmp_path, monkeypatch):
    monkeypatch.setattr("tunrel.runs.store._LEAST_IN_BLOCK", 1)
    truth, _, _ = evaluate(tmp_path, range(9))
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as connection, connection:
        connection.execute("UPDATE places SET block = 1")
    assert evaluate(tmp_path, range(1, 9)) == (truth[1:], 8, [])


def test_the_key_ignores_the_order_of_names_but_not_their_values():
    assert run_key("m", {"a": 1, "b": 2}) == run_key("m", {"b": 2.0, "a": 1.0})
    assert run_key("m", {"a": 1, "b": 2}) != run_key("m", {"a": 2, "b": 1})


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"not a database" * 100,
        lambda content: content[: len(content) // 2],
        lambda content: content[:4096] + b"\xff" * 4096 + content[8192:],
        lambda content: content.replace(b'"y":12.0', b'"y":13.0').replace(TWELVE, THIRTEEN),
        lambda content: content.replace(b"Careful", b"C\xffreful"),
    ],
    ids=["overwritten", "cut short", "a bad page", "one digit", "not text"],
)
def test_a_damaged_store_is_set_aside_and_never_believed(tmp_path, damage, either_way):
    truth, _, _ = evaluate(tmp_path, range(200))
    path = tmp_path / "runs.sqlite"
    damaged = damage(path.read_bytes())
    path.write_bytes(damaged)
    runs, computed, (warning,) = evaluate(tmp_path, range(200))
    assert (runs, computed) == (truth, 200)
    assert "runs.sqlite.damaged-1" in warning
    assert (tmp_path / "runs.sqlite.damaged-1").read_bytes() == damaged


def test_a_newer_format_is_refused_and_left_alone(tmp_path):
    path = tmp_path / "runs.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 2")
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"format 2.*Upgrade"):
        Store(path)
    assert path.read_bytes() == before


def test_a_full_disk_stops_the_work_and_keeps_what_was_saved(tmp_path):
    evaluate(tmp_path, range(10))
    store = Store(tmp_path / "runs.sqlite")
    store._connection.execute("PRAGMA max_page_count = 4")
    with pytest.raises(InputError, match="disk is full"):
        Evaluator(Square(tmp_path / "log"), store=store).evaluate(batch(*range(500)))
    assert evaluate(tmp_path, range(10))[1:] == (0, [])


def test_a_second_run_in_a_folder_waits_for_the_first(tmp_path):
    events = []

    def second():
        with folder_lock(tmp_path, events.append):
            events.append("second")

    thread = threading.Thread(target=second)
    with folder_lock(tmp_path, events.append):
        thread.start()
        wait_until(lambda: events)
        events.append("first")
    thread.join()
    assert "Waiting" in events[0]
    assert events[1:] == ["first", "second"]
