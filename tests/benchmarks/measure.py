"""Clocks and memory gauges. As a program, it prints the CPU seconds of one realisation of a study file."""

import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Finished:
    seconds: float
    megabytes: float
    """The command's own peak resident memory."""
    worker_megabytes: float
    """The greatest peak among the processes that it started."""
    output: str


def cpu_seconds(call: Callable[[], object], budget: float = 1.0) -> float:
    """The median over as many calls as fill the budget, and at least three, after one to warm up."""
    call()
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return statistics.median(times)


def cpu_seconds_in_turn(calls: list[Callable[[], object]], rounds: int = 5) -> list[float]:
    """Each call's median. They take turns, so that a change in the machine's speed falls on all."""

    def mean_over_a_second(call: Callable[[], object]) -> float:
        start, count = time.process_time(), 0
        while (spent := time.process_time() - start) < 1:
            call()
            count += 1
        return spent / count

    for call in calls:
        call()
    times = [[mean_over_a_second(call) for call in calls] for _ in range(rounds)]
    return [statistics.median(some) for some in zip(*times, strict=True)]


def run_module(*arguments: object, allowed: tuple[int, ...] = (0,)) -> Finished:
    return run_python("-m", *arguments, allowed=allowed, cwd=ROOT)


def run_python(*arguments: object, allowed: tuple[int, ...] = (0,), **place: object) -> Finished:
    """Run `python ...`, reading its memory and its children's ten times a second."""
    command, peaks = [sys.executable, *map(str, arguments)], {}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=errors, **place) as child:
            parent = psutil.Process(child.pid)
            while child.returncode is None:
                with suppress(psutil.Error):
                    for process in (parent, *parent.children(recursive=True)):
                        peaks[process.pid] = max(peaks.get(process.pid, 0), process.memory_info().rss / 1e6)
                with suppress(subprocess.TimeoutExpired):
                    child.wait(0.1)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if child.returncode not in allowed:
            raise SystemExit(f"{' '.join(command)} ended with status {child.returncode}:\n{errors.read()}")
        return Finished(seconds, peaks.pop(child.pid), max(peaks.values(), default=0.0), output.read())


def realisation(study_file: Path) -> tuple[float, float]:
    """CPU seconds of a realisation at the means, and the peak megabytes of a process that does no more."""
    finished = run_module(__name__, study_file)
    return float(finished.output), finished.megabytes


if __name__ == "__main__":
    import tunrel

    warnings.simplefilter("ignore")
    print(cpu_seconds(tunrel.load_study(sys.argv[1]).evaluate))
