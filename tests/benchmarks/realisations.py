"""One realisation against the first release's: the shipped studies, random tunnels, and accuracy."""

import statistics
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import tunrel
from tests.benchmarks.cases import sunkoshi
from tests.benchmarks.measure import ROOT
from tests.benchmarks.release import released_timer
from tests.benchmarks.tables import Target, figure, show_table
from tests.benchmarks.timer import seconds
from tests.random_tunnels import SECTIONS, SQUEEZING_FLOOR, random_tunnels
from tests.validation.test_finite_elements import CASES, compared
from tests.validation.test_sunkoshi import roughness
from tunrel.errors import SolveError

_ROUNDS = 7
_STUDIES = {
    "Lined Sunkoshi": ("sunkoshi-marin/study", 2),
    "Phukot Karnali": ("phukot-karnali/study", 5),
    "Shongsan's ovaling": ("shongsan/ovaling", 3),
}


def release(scratch: Path) -> Iterator[Target]:
    """Three studies at their mean values, in turn with the first release."""
    rows, targets = [], []
    with released_timer() as released_seconds:
        for name, (path, wanted) in _STUDIES.items():
            tables = tomllib.loads((ROOT / "studies" / f"{path}.toml").read_text("utf-8"))
            del tables["analyses"]
            then, now = np.array([(released_seconds(tables), seconds(tables)) for _ in range(_ROUNDS)]).T
            gain = np.median(then / now)
            rows.append([name, figure(1000 * np.median(then)), figure(1000 * np.median(now))])
            targets.append(
                Target(f"{name}: speed over the release", f"{wanted} or more", figure(gain), gain >= wanted)
            )
    show_table(["study", "release, ms", "now, ms"], rows)
    yield from targets


def tunnels(scratch: Path) -> Iterator[Target]:
    """200 random lined tunnels of three shapes, in the first release's Sunkoshi realisations."""
    costs, unsolved = {}, 0
    with released_timer() as released_seconds:
        for index, tables in enumerate([*random_tunnels(), SQUEEZING_FLOOR]):
            if index % 5 == 0:
                unit = released_seconds(sunkoshi())
            # Meshing and planning happen once a study, so a strong rock has them done first.
            study = tunrel.Study(tables)
            study.evaluate({"ground.ucs": 200, "ground.gsi": 70})
            start = time.process_time()
            try:
                study.evaluate()
            except SolveError:
                unsolved += 1
            name = "the squeezing floor" if tables is SQUEEZING_FLOOR else tables["section"]["shape"]
            costs.setdefault(name, []).append((time.process_time() - start) / unit)
    show_table(
        ["section", "tunnels", "median cost", "worst cost"],
        (
            [name, len(some), figure(statistics.median(some)), figure(max(some))]
            for name, some in costs.items()
        ),
    )
    every = [cost for section in SECTIONS for cost in costs[section["shape"]]]
    median, worst = statistics.median(every), max(every)
    yield Target("Random tunnels left unsolved", "0", str(unsolved), unsolved == 0)
    yield Target("Their median cost, in the release's Sunkoshi", "2 or less", figure(median), median <= 2)
    yield Target("Their worst cost", "15 or less", figure(worst), worst <= 15)


def accuracy(scratch: Path) -> Iterator[Target]:
    """What speed must not cost: the error against closed forms, and the ripple."""
    error = max(
        abs(compared(case.solve(), "displacement", exact) / exact - 1)
        for name, case in CASES.items()
        if name != "brittle" and (exact := case.exact.get("displacement"))
    )
    yield Target("Displacement against the closed forms", "within 1%", f"{error:.2%}", error <= 0.01)
    ripples = roughness(30, 38, 21)
    for what in ("fos", "displacement", "plastic_radius"):
        ripple = max(value for name, value in ripples.items() if what in name)
        yield Target(f"Ripple of `{what}`, GSI 30 to 38", "0.05% or less", f"{ripple:.2%}", ripple <= 5e-4)
