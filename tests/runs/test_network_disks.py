"""Disks without locks, shared memory or flushing. Each fake fails as SQLite does on the real thing."""

import errno
import os
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest

from tests.runs.models import Square, batch, wait_until
from tunrel.errors import InputError
from tunrel.files import write_atomically
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.lock import folder_lock
from tunrel.runs.store import Store

FORMAT_1 = Path(__file__).parents[1] / "api" / "format_1" / "runs.sqlite"
DISKS = {
    "ENOLCK": ("SQLITE_BUSY", lambda address, said: "-none" not in address),
    "ENOSYS": ("SQLITE_IOERR_LOCK", lambda address, said: "-none" not in address),
    "no shared memory": ("SQLITE_IOERR_SHMMAP", lambda address, said: "WAL" in said and "= EXCL" not in said),
    "no log": ("SQLITE_IOERR_WRITE", lambda address, said: "WAL" in said and "INSERT" in said),
}


def fake_disk(monkeypatch, name, fails):
    """`fails` is given a connection's address, and all that it has been told to do."""
    connect = sqlite3.connect

    class Connection(sqlite3.Connection):
        def __init__(self, address, *arguments, **options):
            super().__init__(address, *arguments, **options)
            self.address, self.said = str(address), ""

        def hear(self, statement):
            self.said += statement
            if fails(self.address, self.said):
                error = sqlite3.OperationalError("refused")
                error.sqlite_errorname = name
                raise error
            return statement

        def execute(self, statement, *values):
            return super().execute(self.hear(statement), *values)

        def executemany(self, statement, rows):
            return super().executemany(self.hear(statement), rows)

    monkeypatch.setattr(
        sqlite3, "connect", lambda *given, **named: connect(*given, factory=Connection, **named)
    )


@pytest.fixture
def no_locks(monkeypatch):
    fake_disk(monkeypatch, *DISKS["ENOLCK"])


def solved_now(folder, values):
    with folder_lock(folder, pytest.fail), closing(Store(folder / "runs.sqlite")) as store:
        evaluator = Evaluator(Square(folder / "log"), store=store)
        evaluator.evaluate(batch(*values))
        assert store.warnings == []
        return evaluator.computed


@pytest.mark.parametrize("disk", DISKS)
def test_runs_are_kept_and_can_move_to_another_disk(tmp_path, monkeypatch, disk):
    (folder := tmp_path / "é #1 100%").mkdir()
    with monkeypatch.context() as patch:
        fake_disk(patch, *DISKS[disk])
        assert [solved_now(folder, range(count)) for count in (3, 5)] == [3, 2]
    assert solved_now(folder, range(6)) == 1
    assert [path.name for path in folder.glob(".*")] == [".lock"]


@pytest.mark.parametrize("disk", DISKS)
def test_a_store_of_format_1_opens_whole(tmp_path, monkeypatch, disk):
    path = Path(shutil.copy(FORMAT_1, tmp_path))
    with closing(sqlite3.connect(path)) as connection:
        keys = [key for (key,) in connection.execute("SELECT key FROM runs")]
    fake_disk(monkeypatch, *DISKS[disk])
    with closing(Store(path)) as store:
        assert len(store.find(keys)[1]) == len(keys) == 22


@pytest.mark.parametrize(
    ("name", "cure"), [("SQLITE_IOERR_WRITE", "local folder"), ("SQLITE_READONLY", "Allow writing")]
)
def test_a_disk_that_refuses_every_way_is_not_called_full(tmp_path, monkeypatch, name, cure):
    fake_disk(monkeypatch, name, lambda address, said: "INSERT" in said)
    with pytest.raises(InputError, match=cure) as raised:
        solved_now(tmp_path, [1])
    assert "space" not in str(raised.value)


def test_without_locks_runs_still_take_turns(tmp_path, no_locks):
    events, notes = [], []

    def run():
        with folder_lock(tmp_path, notes.append):
            events.append("in")
            time.sleep(0.05)
            events.append("out")

    threads = [threading.Thread(target=run) for _ in range(3)]
    with folder_lock(tmp_path, pytest.fail):
        for thread in threads:
            thread.start()
        wait_until(lambda: len(notes) == 3)
        assert events == []
    for thread in threads:
        thread.join()
    assert events == ["in", "out"] * 3


def test_without_locks_a_killed_run_does_not_keep_the_folder(tmp_path, no_locks):
    script = "import os, pathlib, tunrel.runs.claim as c\nwith c.claiming(pathlib.Path(), print): os._exit(0)"
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert len(list(tmp_path.glob(".claim*"))) == 1
    assert solved_now(tmp_path, [1]) == 1
    assert list(tmp_path.glob(".claim*")) == []


def test_without_locks_a_run_on_another_machine_is_named(tmp_path, no_locks, monkeypatch):
    monkeypatch.setattr("platform.node", lambda: "node7")
    with folder_lock(tmp_path, pytest.fail):
        monkeypatch.setattr("platform.node", lambda: "node8")
        with pytest.raises(InputError, match=r"no locks.*on node7.*delete .*\.claim"):
            solved_now(tmp_path, [1])
        assert len(list(tmp_path.glob(".claim*"))) == 1


def test_files_are_written_where_they_cannot_be_flushed(tmp_path, monkeypatch):
    def unsupported(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(os, "fsync", unsupported)
    write_atomically(tmp_path / "results.json", b"{}")
    assert (tmp_path / "results.json").read_bytes() == b"{}"
