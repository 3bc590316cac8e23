"""The first release, as a rival that is timed in the same run. It is taken from this clone's history."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from pathlib import Path

from tests.benchmarks.measure import ROOT, Finished, run_python

COMMIT = "fa67c81"


@cache
def _folder() -> Path:
    """Kept between runs, with its compiled kernels."""
    folder = ROOT / "build" / f"release-{COMMIT}"
    if not folder.exists():
        archive = subprocess.run(["git", "archive", COMMIT, "tunrel"], cwd=ROOT, capture_output=True)
        if archive.returncode:
            raise SystemExit(
                f"This part needs a clone whose history holds {COMMIT}. Try git fetch --unshallow."
            )
        folder.parent.mkdir(exist_ok=True)
        unpacked = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(unpacked, filter="data")
        unpacked.rename(folder)
    return folder


def _place() -> dict:
    return {"cwd": _folder(), "env": os.environ | {"PYTHONPATH": str(_folder())}}


def run_released(*arguments: object, allowed: tuple[int, ...] = (0,)) -> Finished:
    """Run `python ...` so that it imports the release."""
    return run_python(*arguments, allowed=allowed, **_place())


@contextmanager
def released_timer() -> Iterator:
    """`timer.seconds`, in a process of the release that waits between calls."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("timer.py"))]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **_place()
    ) as child:

        def seconds(tables: dict) -> float:
            print(json.dumps(tables), file=child.stdin, flush=True)
            return float(child.stdout.readline())

        yield seconds
