import os
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from tests.runs.models import Square, batch, wait_until
from tunrel.runs.store import Store, run_key

SCRIPT_WITH_NO_GUARD = """
from pathlib import Path
from tests.runs.models import Square, batch
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.store import Store

store = Store(Path("runs.sqlite"))
with Evaluator(Square(Path("log"), 0.06), store=store, workers=2, progress=print) as evaluator:
    evaluator.evaluate(batch(*range(1000)))
"""


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_an_interruption_loses_no_reported_run_and_leaves_no_worker(tmp_path, how):
    (tmp_path / "script.py").write_text(SCRIPT_WITH_NO_GUARD)
    model = Square(tmp_path / "log")
    with subprocess.Popen(
        [sys.executable, "-u", "script.py"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as driver:
        wait_until(lambda: len(model.workers()) == 3 and len(model.calls()) > 10)
        children = psutil.Process(driver.pid).children()
        if how == "kill":
            driver.kill()
        else:
            os.killpg(driver.pid, signal.SIGINT)
        wait_until(lambda: not any(map(is_alive, [*children])))
        reported = sum(map(int, driver.stdout))
    finished = len(model.calls())
    with closing(Store(tmp_path / "runs.sqlite")) as store:
        saved = len(store.find([run_key(model.fingerprint, inputs) for inputs in batch(*range(1000))])[1])
    assert 5 < reported <= saved <= finished < 1000
