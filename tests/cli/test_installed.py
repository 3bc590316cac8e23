"""The product as a user meets it: a built wheel, outside the checkout, in folders that cannot be written."""

import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.api.hole import untimed, write
from tests.runs.models import wait_until
from tunrel.cli.new import cases

ROOT = Path(__file__).parents[2]
SCRIPT_WITH_NO_GUARD = """
import tunrel
study = tunrel.load_study("study.toml").changed({"analyses": [{"method": "monte-carlo", "samples": 40}]})
print(tunrel.__file__, study.run(out="résultats", workers=2).analyses[0].model_runs)
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    from hatchling.builders.wheel import WheelBuilder

    folder = tmp_path_factory.mktemp("installé ici")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(folder / "site")
    return folder / "site"


def python(site, folder, *arguments, **environment):
    environment = {**os.environ, "PYTHONPATH": str(site), **environment}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def test_a_wheel_holds_every_case_and_every_file_of_the_package(installed, tmp_path):
    lines = ["from tunrel.cli.app import run", *(f"run(['new', {c!r}, '--from', {c!r}])" for c in cases())]
    python(installed, tmp_path, "-c", "\n".join(lines))
    for name, folder in cases().items():
        assert (tmp_path / name / "study.toml").read_bytes() == (folder / "study.toml").read_bytes()
    sources = [path for path in (ROOT / "tunrel").rglob("*.*") if "__pycache__" not in path.parts]
    assert [path for path in sources if not (installed / path.relative_to(ROOT)).exists()] == []


@pytest.mark.slow
def test_a_script_with_no_guard_runs_where_no_cache_can_be_written(installed, tmp_path):
    # A file in a folder's place stops the administrator too, as permissions would not.
    for package in installed.rglob("__init__.py"):
        if not package.with_name("__pycache__").exists():
            package.with_name("__pycache__").touch()
    (no_home := tmp_path / "no home").touch()
    folder = tmp_path / "mon étude"
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"], str(no_home))
    python(installed, tmp_path, "-m", "tunrel", "new", folder, **homes)
    (folder / "script.py").write_text(SCRIPT_WITH_NO_GUARD, encoding="utf-8")
    printed = python(installed, folder, "script.py", **homes)
    assert printed.splitlines() == [f"{installed / 'tunrel' / '__init__.py'} 40"]
    assert (folder / "résultats" / "report.html").is_file()


@pytest.mark.slow
def test_a_jupyter_kernel_shows_results_as_tables(tmp_path):
    from jupyter_client.manager import KernelManager

    write(tmp_path, {"method": "pem"}, {"method": "monte-carlo", "samples": 3000})
    manager = KernelManager(connection_file=str(tmp_path / "kernel.json"), ip="127.0.0.1")
    manager.start_kernel(cwd=str(tmp_path))
    client, messages = manager.blocking_client(), []
    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        for cell in (
            "import tunrel; study = tunrel.load_study('study.toml'); study.run(out='results', workers=2)",
            "tunrel.form(study.problem())",
        ):
            assert client.execute_interactive(cell, output_hook=messages.append)["content"]["status"] == "ok"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    shown = [one["content"]["data"]["text/html"] for one in messages if one["msg_type"] == "execute_result"]
    assert ["<table>" in page for page in shown] == [True, True]


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
def test_a_finite_element_study_resumes_to_the_results_of_one_worker(tmp_path):
    import sqlite3
    from contextlib import closing, suppress

    analysis = {"method": "monte-carlo", "samples": 600}
    study = write(tmp_path, analysis, model="fem", mesh={"symmetry": False})
    command = [sys.executable, "-m", "tunrel", "run", study, "--out"]

    def stored():
        address = f"{(tmp_path / 'two' / 'runs.sqlite').as_uri()}?mode=ro"
        with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True)) as store:
            query = "SELECT (SELECT count(*) FROM runs) + (SELECT count(*) FROM places)"
            return store.execute(query).fetchone()[0]
        return 0

    for ending, status in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)):
        enough = stored() + 100
        with subprocess.Popen(
            [*command, tmp_path / "two", "--workers", "2"],
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        ) as driver:
            wait_until(lambda enough=enough: stored() > enough, seconds=600)
            os.killpg(driver.pid, ending)
        assert driver.returncode == status
    saved = stored()
    for folder, workers in (("two", "2"), ("one", "1")):
        subprocess.run([*command, tmp_path / folder, "--workers", workers], check=True)
    two, one = (json.loads((tmp_path / name / "results.json").read_bytes()) for name in ("two", "one"))
    assert two["runs"]["computed"] == 601 - saved < 401
    assert untimed(two) == untimed(one)
    assert (tmp_path / "two" / "runs.csv").read_bytes() == (tmp_path / "one" / "runs.csv").read_bytes()
