import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from tests.runs.models import wait_until
from tunrel import forks
from tunrel.errors import CollapseError
from tunrel.forks import ahead, shared_out, standing_by

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="forks only on Linux"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


@pytest.fixture(autouse=True)
def allowed(monkeypatch):
    monkeypatch.setattr(forks, "_allowed", True)


def refuse():
    raise BlockingIOError


def test_work_is_done_by_a_copy_that_leaves_nothing_behind():
    with standing_by(lambda: None, lambda name: (os.getpid(), tempfile.mkdtemp(name)), 2) as ask:
        copy, folder = ask("name")
    assert folder.endswith("name") and not Path(folder).exists()
    assert not psutil.pid_exists(copy)


@pytest.mark.parametrize("reason", ["one worker", "a script", "another system", "no process to spare"])
def test_work_stays_here(reason, monkeypatch):
    if reason == "a script":
        monkeypatch.setattr(forks, "_allowed", False)
    elif reason == "another system":
        monkeypatch.setattr(sys, "platform", "darwin")
        forks.allow_forks()
    elif reason == "no process to spare":
        monkeypatch.setattr(os, "fork", refuse)
    workers = 1 if reason == "one worker" else 2
    with ahead(os.getpid, workers) as result:
        assert result() == os.getpid()
    assert shared_out(lambda _: os.getpid(), "abc", workers) == [os.getpid()] * 3


def test_an_error_on_purpose_is_passed_on_and_any_other_is_met_again_here():
    def fail(kind):
        raise kind(os.getpid())

    for kind, is_here in ((CollapseError, False), (ZeroDivisionError, True)):
        with standing_by(lambda: None, fail, 2) as ask, pytest.raises(kind) as caught:
            ask(kind)
        assert (caught.value.args[0] == os.getpid()) == is_here


@pytest.mark.parametrize("copies_die", [False, True])
def test_every_item_is_done_in_order(copies_die, tmp_path):
    here = os.getpid()

    def square(number):
        if os.getpid() == here:
            wait_until((tmp_path / "taken").exists)
        else:
            (tmp_path / "taken").touch()
            if copies_die:
                os._exit(1)
        return number**2, os.getpid()

    squares, processes = zip(*shared_out(square, range(50), 3), strict=True)
    assert squares == tuple(number**2 for number in range(50))
    assert (set(processes) == {here}) == copies_die


@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_copies_end_with_their_parent(ending, tmp_path):
    script = """
import os, signal, time
from tunrel.forks import *
signal.signal(signal.SIGINT, signal.default_int_handler)
allow_forks()
def sleep(_):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)
with ahead(lambda: shared_out(sleep, "ab", 2), 2) as result:
    result()
"""
    with subprocess.Popen(
        [sys.executable, "-c", script],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "TMPDIR": str(tmp_path)},
    ) as parent:
        assert len({parent.pid, *(int(parent.stdout.readline()) for _ in "ab")}) == 3
        parent.send_signal(getattr(signal, ending))
        errors = parent.communicate(timeout=60)[1]  # The pipes stay open while any copy lives.
    assert errors.count(b"KeyboardInterrupt") == (ending == "SIGINT")
