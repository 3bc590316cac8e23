"""One realisation: against OpenGeoSys, for each study, and on ten times the elements."""

import importlib.metadata
import statistics
from collections.abc import Iterator
from pathlib import Path

import tunrel
from tests.benchmarks import hole, opengeosys
from tests.benchmarks.cases import mesh_of, saved, sunkoshi
from tests.benchmarks.measure import ROOT, cpu_seconds, cpu_seconds_in_turn, realisation
from tests.benchmarks.tables import Target, figure, show_table
from tunrel.site.forecast_file import is_forecast_file

_ROUNDS = 7


def peer(scratch: Path) -> Iterator[Target]:
    """The Salençon hole in tunrel and in OpenGeoSys."""
    try:
        name = f"OpenGeoSys {importlib.metadata.version('ogs')}"
    except importlib.metadata.PackageNotFoundError:
        raise SystemExit("OpenGeoSys is not installed. Run `make benchmark`, or pip install ogs.") from None
    mesh, bare = mesh_of(hole.STUDY), tunrel.Study(hole.STUDY)
    for kind, settings in opengeosys.SETTINGS.items():
        opengeosys.write_project(scratch / kind, mesh, settings)

    # The solvers take turns, so that a change in the machine's load falls on both.
    times: dict[str, list[float]] = {key: [] for key in ("bare", *opengeosys.SETTINGS)}
    moved = {"bare": bare.evaluate()["displacement.max"]}
    for _ in range(_ROUNDS):
        times["bare"].append(cpu_seconds(bare.evaluate, 0.3))
        for kind in opengeosys.SETTINGS:
            seconds, moved[kind] = opengeosys.solve(scratch / kind)
            times[kind].append(seconds)
    time = {key: statistics.median(some) for key, some in times.items()}
    error = {key: value / hole.exact_displacement() - 1 for key, value in moved.items()}

    labels = {"bare": "tunrel, default settings"}
    labels |= {kind: f"{name}, {kind}: {settings}" for kind, settings in opengeosys.SETTINGS.items()}
    show_table(
        [f"Salençon hole, {(mesh.stage == 0).sum()} elements", "CPU time, ms", "error", "time over tunrel's"],
        (
            [label, figure(1000 * time[key]), f"{error[key]:+.2%}", figure(time[key] / time["bare"])]
            for key, label in labels.items()
        ),
    )
    yield Target("Error on the hole", "within 1%", f"{error['bare']:+.2%}", abs(error["bare"]) <= 0.01)
    for kind, wanted in (("usual", 35), ("tuned", 10)):
        speed = time[kind] / time["bare"]
        what = f"Speed on the hole over {kind} OpenGeoSys"
        yield Target(what, f"{wanted} or more", figure(speed), speed >= wanted)


def backends(scratch: Path) -> Iterator[Target]:
    """The compiled backend against plain scikit-fem."""

    def row(name: str, tables: dict) -> list[str]:
        pair = [tunrel.Study(tables | {"solver": {"backend": one}}) for one in ("compiled", "scikit-fem")]
        quick, plain = cpu_seconds_in_turn([study.evaluate for study in pair])
        ours, theirs = (study.evaluate()["displacement.max"] for study in pair)
        return [
            name,
            figure(1000 * quick),
            figure(1000 * plain),
            figure(plain / quick),
            f"{abs(theirs / ours - 1):.0e}",
        ]

    header = ["case", "compiled, ms", "scikit-fem, ms", "ratio", "displacements differ by"]
    show_table(header, [row("Salençon hole", hole.STUDY), row("Lined Sunkoshi", sunkoshi())])
    yield from ()


def studies(scratch: Path) -> Iterator[Target]:
    """Realisations a second for each study in studies/."""

    def row(path: Path) -> list[str]:
        seconds, megabytes = realisation(path)
        name = path.relative_to(ROOT / "studies").as_posix()
        return [f"`{name}`", figure(1000 * seconds), figure(1 / seconds), f"{megabytes:.0f}"]

    paths = [path for path in sorted(ROOT.glob("studies/*/*.toml")) if not is_forecast_file(path)]
    show_table(["study", "CPU time, ms", "realisations a second", "peak memory, MB"], map(row, paths))
    yield from ()


def elements(scratch: Path) -> Iterator[Target]:
    """Time and memory at ten times the elements."""
    rows, targets = [], []
    for name, coarse in (("Salençon hole", hole.STUDY), ("Lined Sunkoshi", sunkoshi())):
        pair, counts = (coarse, _ten_times_the_elements(coarse)), []
        times = cpu_seconds_in_turn([tunrel.Study(tables).evaluate for tables in pair])
        for tables, seconds in zip(pair, times, strict=True):
            mesh = mesh_of(tables)
            _, megabytes = realisation(saved(tables, scratch / "study.toml"))
            counts.append(len(mesh.triangles))
            rows.append(
                [name, mesh.wall_elements, f"{counts[-1]:,}", figure(1000 * seconds), f"{megabytes:.0f}"]
            )
        growth = times[1] / times[0]
        what = f"{name}: growth in time at {figure(counts[1] / counts[0])} times the elements"
        targets.append(Target(what, "18 or less", figure(growth), growth <= 18))
    show_table(["case", "`wall_elements`", "elements", "CPU time, ms", "peak memory, MB"], rows)
    yield from targets


def _ten_times_the_elements(tables: dict) -> dict:
    coarse = mesh_of(tables)
    wall_elements = 4 * round(0.75 * coarse.wall_elements / coarse.wall_refinement)
    while True:
        finer = tables | {"mesh": {"wall_elements": wall_elements}}
        if len(mesh_of(finer).triangles) >= 10 * len(coarse.triangles):
            return finer
        wall_elements += 4
