"""Many realisations: workers, ten times the samples, the run store and the command line."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import tunrel
from tests.benchmarks.cases import saved, sunkoshi
from tests.benchmarks.measure import Finished, run_module
from tests.benchmarks.tables import Target, figure, show_table

_SAMPLES = 50
_CHEAP_SAMPLES = 20_000
_RATE_SAMPLES, _RATE_ROUNDS = 100, 4


def workers(scratch: Path) -> Iterator[Target]:
    """The rate of Monte Carlo on one worker and on two, once they have started."""
    problems = {count: tunrel.Study(sunkoshi()).problem("crown", workers=count) for count in (1, 2)}
    seconds = dict.fromkeys(problems, 0.0)
    # Both solve the same samples, in turn, so that a change in the machine's speed falls on both.
    for seed in range(_RATE_ROUNDS + 1):
        for count, problem in problems.items():
            start = time.perf_counter()
            tunrel.monte_carlo(problem, samples=_RATE_SAMPLES, seed=seed)
            if seed:  # The first round starts the workers.
                seconds[count] += time.perf_counter() - start
    rates = {count: _RATE_ROUNDS * _RATE_SAMPLES / spent for count, spent in seconds.items()}
    show_table(
        ["workers", "lined Sunkoshi samples a second"], ([n, figure(rate)] for n, rate in rates.items())
    )
    gain = rates[2] / rates[1]
    yield Target("Two workers' rate over one's", "1.7 or more", figure(gain), gain >= 1.7)


def samples(scratch: Path) -> Iterator[Target]:
    """`tunrel run` at ten times the samples, on two workers, and a second time."""
    rows = []

    def run(model: str, count: int, workers: int = 1, note: str = "") -> tuple[Finished, int]:
        tables = sunkoshi() | {"model": model}
        if model != "fem":
            del tables["stress"]["out_of_plane"]
        if count:
            tables["analyses"] = [{"method": "monte-carlo", "samples": count, "seed": 1}]
        study, out = saved(tables, scratch / "study.toml"), scratch / f"{model}-{count}-{workers}"
        # Status 3 only says that so few samples settle no probability.
        done = run_module("tunrel", "run", study, "--out", out, "--workers", workers, allowed=(0, 3))
        runs = json.loads((out / "results.json").read_text("utf-8"))["runs"]
        memory = [f"{done.megabytes:.0f}", f"{done.worker_megabytes:.0f}" if workers > 1 else ""]
        counts = [f"{runs['computed']:,}", runs["failed"]]
        rows.append([model + note, f"{count:,}", workers, *counts, f"{done.seconds:.1f}", *memory])
        return done, runs["computed"]

    targets = []
    for model, few in (("convergence-confinement", _CHEAP_SAMPLES), ("fem", _SAMPLES)):
        (none, _), (some, _), (many, _) = (run(model, count) for count in (0, few, 10 * few))
        longer = (many.seconds - none.seconds) / (some.seconds - none.seconds)
        larger = many.megabytes / some.megabytes
        what = f"at ten times the samples, {model}"
        linear = 0 < longer <= 12  # A busy machine can drown the smaller sample in the fixed cost.
        targets.append(
            Target(f"Growth in sampling time {what}", "10, and at most 12", figure(longer), linear)
        )
        targets.append(Target(f"Growth in memory {what}", "1.25 or less", figure(larger), larger <= 1.25))
    _, solved = run("fem", 10 * _SAMPLES, note=", run again")
    targets.append(Target("Realisations solved by a second run", "0", str(solved), solved == 0))
    worker = run("fem", 10 * _SAMPLES, workers=2)[0].worker_megabytes
    targets.append(Target("A worker's peak memory", "under 500 MB", f"{worker:.0f} MB", 0 < worker < 500))
    header = ["model", "samples", "workers", "solved", "failed", "wall time, s", "driver, MB", "a worker, MB"]
    show_table(header, rows)
    yield from targets


def start(scratch: Path) -> Iterator[Target]:
    """How soon the commands that solve nothing answer."""

    def wall_seconds(*arguments: str) -> float:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "tunrel", *arguments], check=True, capture_output=True)
        return time.perf_counter() - began

    commands = {"--help": [], "check": [str(saved(sunkoshi(), scratch / "study.toml"))]}
    seconds = {
        name: statistics.median(wall_seconds(name, *rest) for _ in range(3))
        for name, rest in commands.items()
    }
    show_table(["command", "wall time, s"], ([f"`tunrel {name}`", f"{s:.2f}"] for name, s in seconds.items()))
    yield Target("`tunrel --help`", "0.5 s or less", f"{seconds['--help']:.2f} s", seconds["--help"] <= 0.5)
