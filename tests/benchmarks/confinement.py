"""A large sample of the convergence-confinement model, against the last release."""

import inspect
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from tests.benchmarks.cases import saved, sunkoshi
from tests.benchmarks.measure import run_module
from tests.benchmarks.release import run_released
from tests.benchmarks.tables import Target, figure, show_table
from tunrel.reliability.variables.joint import Joint
from tunrel.runs.attempt import attempt
from tunrel.runs.table import Table
from tunrel.study.definition import Definition

_SAMPLES, _RELEASE_SAMPLES = 100_000, 5000
_ROUNDS = 3


def confinement(scratch: Path) -> Iterator[Target]:
    """A run's time in a sample of 100,000. The release takes a smaller sample, and is scaled up."""
    tables = sunkoshi() | {"model": "convergence-confinement"}
    del tables["stress"]["out_of_plane"]
    for state in tables["limit_states"].values():
        state["at_least"] = 2.5  # So that a small sample has failures too, and its command succeeds.
    study = str(saved(tables, scratch / "confinement.toml"))
    times = {f"`{name}`": _sampling(study, name) for name in ("monte_carlo", "latin_hypercube")}
    times["`tunrel run`, less its fixed cost"], times["`tunrel run`, whole"] = _commands(tables, scratch)
    rows = [[what, figure(1e6 * then), figure(1e6 * now)] for what, (then, now) in times.items()]
    rows.append(["the model, with no store", "", figure(1e6 * _model_seconds(tables))])
    show_table(["100,000 convergence-confinement runs", "release, µs a run", "now, µs a run"], rows)
    for what, (then, now) in times.items():
        wanted = f"Gain on the release, convergence-confinement by {what}"
        yield Target(wanted, "100 or more", figure(then / now), then / now >= 100)


def _sampling(study: str, method: str) -> tuple[float, float]:
    """The median CPU seconds a run, of the release and of this code, taken in turn."""
    call = f"_sampling_seconds({study!r}, {method!r}, {_RELEASE_SAMPLES})"
    script = f"{inspect.getsource(_sampling_seconds)}\nprint({call})"
    rounds = [
        (float(run_released("-c", script).output), _sampling_seconds(study, method, _SAMPLES))
        for _ in range(_ROUNDS)
    ]
    then, now = map(statistics.median, zip(*rounds, strict=True))
    return then, now


def _sampling_seconds(study: str, method: str, count: int) -> float:
    """The release runs this text too, so it makes its own imports."""
    import time
    import warnings

    import tunrel

    with warnings.catch_warnings(action="ignore"):
        problem, sample = tunrel.load_study(study).problem("crown", workers=1), getattr(tunrel, method)
        sample(problem, samples=20, seed=0)
        start = time.process_time()
        sample(problem, samples=count, seed=1)
    return (time.process_time() - start) / count


def _commands(tables: dict, scratch: Path) -> list[tuple[float, float]]:
    """Wall seconds a run of the release and of this code: without the time of a tiny sample, and with it."""

    def seconds(count: int, name: str) -> float:
        analyses = [{"method": "monte-carlo", "samples": count, "seed": 1}]
        study = saved(tables | {"analyses": analyses}, scratch / "confinement.toml")
        command = ["tunrel", "run", str(study), "--out", str(scratch / f"{name}-{count}"), "--workers", "1"]
        return (run_released("-m", *command) if name == "release" else run_module(*command)).seconds

    further, whole = [], []
    for name, count in (("release", _RELEASE_SAMPLES), ("now", _SAMPLES)):
        _, fixed, sampled = (seconds(size, name) for size in (99, 100, 100 + count))  # The first warms up.
        further.append((sampled - fixed) / count)
        whole.append(further[-1] + fixed / _SAMPLES)
    return [(further[0], further[1]), (whole[0], whole[1])]


def _model_seconds(tables: dict) -> float:
    definition = Definition(tables)
    joint = Joint(definition.variables, definition.correlations)
    model, inputs = definition.model(), Table(tuple(joint.names), joint.sample(_SAMPLES, seed=1))
    start = time.process_time()
    for first in range(0, _SAMPLES, 4096):
        attempt(model, inputs[first : first + 4096])
    return (time.process_time() - start) / _SAMPLES
