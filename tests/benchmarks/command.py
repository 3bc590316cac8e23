"""The whole of `tunrel run` on a study with no analysis, against the last release."""

import os
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from tests.benchmarks.cases import saved, sunkoshi
from tests.benchmarks.measure import Finished, run_module
from tests.benchmarks.release import run_released
from tests.benchmarks.tables import Target, figure, show_table

_ROUNDS = 5


def command(scratch: Path) -> Iterator[Target]:
    """`tunrel run` with no analysis: the run at the mean values, its check, and the report."""
    arguments = ("tunrel", "run", saved(sunkoshi(), scratch / "study.toml"))
    commands: dict[str, Callable[..., Finished]] = {
        "the release": partial(run_released, "-m", *arguments),
        "default workers": partial(run_module, *arguments),
        "`--workers 1`": partial(run_module, *arguments, "--workers", 1),
    }
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in commands}
    # They take turns, so that a change in the machine's speed falls on all.
    for turn in range(_ROUNDS + 1):
        for place, (name, run) in enumerate(commands.items()):
            before = _cpu_of_children()
            finished = run("--out", scratch / f"command-{turn}-{place}")
            if turn:  # The first round compiles the kernels.
                times[name].append((finished.seconds, _cpu_of_children() - before))
    medians = {name: [*map(statistics.median, zip(*both, strict=True))] for name, both in times.items()}
    shares = {name: wall / medians["the release"][0] for name, (wall, _) in medians.items()}
    show_table(
        ["`tunrel run`, no analysis", "wall time, s", "CPU time, s", "wall time over the release's"],
        ([name, *map(figure, both), f"{shares[name]:.2f}"] for name, both in medians.items()),
    )
    share = shares["default workers"]
    what = "`tunrel run` with no analysis, over the release's wall time"
    yield Target(what, "a third or less", f"{share:.2f}", share <= 1 / 3)


def _cpu_of_children() -> float:
    spent = os.times()
    return spent.children_user + spent.children_system
