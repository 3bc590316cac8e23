"""Times tunrel, and prints the figures for docs/performance.md. Run it on an idle machine."""

import argparse
import os
import platform
import tempfile
import warnings
from pathlib import Path

import psutil


def _machine() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return (
        f"{names[0] if names else platform.processor()}, {psutil.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}. The machine was {psutil.cpu_percent(1):.0f}% busy at the start."
    )


def main() -> None:
    # Both solvers get one thread. Their libraries read these as they load.
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OGS_ASM_THREADS"), "1"))
    import tunrel
    from tests.benchmarks.batches import samples, start, workers
    from tests.benchmarks.cases import sunkoshi
    from tests.benchmarks.command import command
    from tests.benchmarks.confinement import confinement
    from tests.benchmarks.face import face
    from tests.benchmarks.ground import ground
    from tests.benchmarks.probabilities import probabilities
    from tests.benchmarks.realisations import accuracy, release, tunnels
    from tests.benchmarks.solvers import backends, elements, peer, studies
    from tests.benchmarks.tables import show_table

    solving = (peer, release, tunnels, accuracy, backends, face, ground, studies, elements)
    running = (confinement, command, workers, samples, start)
    parts = {part.__name__: part for part in (*solving, *running, probabilities)}
    parser = argparse.ArgumentParser(
        prog="python -m tests.benchmarks",
        description=__doc__,
        epilog="\n".join(f"{name:15}{part.__doc__}" for name, part in parts.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="Default: every part.")
    chosen = parser.parse_args().parts or parts
    if unknown := [name for name in chosen if name not in parts]:
        parser.error(f"there is no part {unknown[0]!r}. Choose from {', '.join(parts)}.")

    print(f"{_machine()}\n", flush=True)
    warnings.simplefilter("ignore")
    tunrel.Study(sunkoshi()).evaluate()  # So that no timed process compiles the kernels.
    targets = []
    for name in chosen:
        print(f"### {name}\n", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            targets += parts[name](Path(scratch))
    if targets:
        print("### Targets\n")
        rows = ([each.what, each.wanted, each.measured, "yes" if each.met else "**no**"] for each in targets)
        show_table(["quantity", "target", "measured", "met"], rows)


if __name__ == "__main__":
    main()
