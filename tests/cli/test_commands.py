import json
import subprocess
import sys

import pytest

from tests.api.hole import untimed, write
from tunrel.cli.app import run
from tunrel.cli.new import cases

HEAVY = {"gmsh", "matplotlib", "numba", "openturns", "skfem"}


@pytest.fixture
def tunrel(capsys):
    def call(*arguments):
        status = run([*map(str, arguments)])
        return status, "".join(capsys.readouterr())

    return call


@pytest.fixture
def no_report(monkeypatch):
    monkeypatch.setattr("tunrel.report.write.write_report", lambda folder, compose: None)


def imported_by(*arguments):
    script = "import sys; from tunrel.cli.app import run; assert not run(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, check=True)
    return set(done.stdout.decode().splitlines()[-1].split())


def test_help_and_check_load_nothing_heavy(tunrel, tmp_path):
    tunrel("new", tmp_path)
    assert not imported_by("--help") & {*HEAVY, "numpy", "pydantic"}
    assert not imported_by("check", tmp_path / "study.toml") & (HEAVY - {"openturns"})


def test_workers_change_no_file_of_a_run_with_a_face_check(tmp_path):
    study = write(
        tmp_path,
        model="fem",
        mesh={"wall_elements": 24},
        excavation={"support_distance": 1},
        liner={"thickness": 0.2, "modulus": 25000, "compressive_strength": 30, "tensile_strength": 3},
    )

    def files(workers):
        out = tmp_path / workers
        command = [sys.executable, "-m", "tunrel", "run", study, "--out", out, "--workers", workers]
        subprocess.run(command, check=True)
        found = {path.name: path.read_bytes() for path in out.rglob("*.*") if path.suffix != ".sqlite"}
        return found | {"results.json": untimed(json.loads(found["results.json"]))}

    alone = files("1")
    assert b"MN/m behind an advancing face" in alone["report.html"] and "mesh.pdf" in alone
    assert files("3") == alone


@pytest.mark.parametrize("case", [None, *cases()])
def test_every_new_study_is_valid_where_it_is_written(tunrel, tmp_path, case):
    assert tunrel("new", tmp_path / "é t", *(["--from", case] if case else []))[0] == 0
    studies = list((tmp_path / "é t").glob("*.toml"))
    assert studies
    for study in studies:
        status, printed = tunrel("check", study)
        assert status == 0, printed


def test_new_never_overwrites(tunrel, tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    assert tunrel("new", tmp_path)[0] == 2
    assert tunrel("new", tmp_path / "other", "--from", "../tunrel")[0] == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_check_states_the_cost(tunrel, tmp_path):
    status, printed = tunrel(
        "check", write(tmp_path, {"method": "pem"}, {"method": "monte-carlo", "samples": 2500})
    )
    rows = [line.split() for line in printed.splitlines()]
    assert status == 0
    assert ["pem", "4"] in rows
    assert ["monte-carlo", "2,500"] in rows


def test_run_and_report_write_the_same_figures_and_print_text_as_text(tunrel, tmp_path):
    limits = {"[/b]../x": {"response": "displacement.max", "at_most": 0.007}}
    status, printed = tunrel(
        "run", write(tmp_path, {"method": "pem"}, title="[red]\x1b[2J", limit_states=limits)
    )
    assert status == 0, printed
    assert "[/b]../x" in printed
    assert "[red]" in printed
    assert "\x1b" not in printed
    out = tmp_path / "results" / "study"
    drawn = {path: path.read_bytes() for path in [out / "report.html", *out.glob("figures/*")]}
    for path in [*drawn, out / "runs.sqlite"]:
        path.unlink()
    assert tunrel("report", out)[0] == 0
    assert len(drawn) > 2
    assert all(path.read_bytes() == content for path, content in drawn.items())


def test_an_unconverged_analysis_exits_3_and_the_rest_is_written(tunrel, tmp_path, no_report):
    flat = {
        "flat": {"response": "plastic_radius", "at_most": 100},
        "closure": {"response": "displacement.max", "at_most": 0.007},
    }
    study = write(tmp_path, {"method": "form"}, limit_states=flat)
    status, printed = tunrel("run", study, "--out", tmp_path)
    assert status == 3
    assert "not converged" in printed
    analyses = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["analyses"]
    assert [entry["converged"] for entry in analyses[:2]] == [False, True]


def test_run_uses_a_scheduler(tunrel, tmp_path, scheduler, no_report):
    from distributed import Client, get_task_stream

    study = write(tmp_path, {"method": "monte-carlo", "samples": 300})
    with Client(scheduler, set_as_default=False) as client, get_task_stream(client) as tasks:
        assert tunrel("run", study, "--scheduler", scheduler)[0] == 0
    assert any("solve_chunk" in task["key"] for task in tasks.data)


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "missing.toml"],
        ["check", "."],
        ["report", "."],
        ["run", "study.toml", "--workers", "0"],
        ["run", "study.toml", "--out", "study.toml"],
        ["run", "study.toml", "--scheduler", ""],
        ["run", "study.toml", "--wrong"],
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tunrel, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    write(tmp_path)
    status, printed = tunrel(*arguments)
    assert status == 2
    assert "Error" in printed
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]


@pytest.mark.parametrize(
    ("error", "status", "advice"), [(KeyboardInterrupt, 130, "resume"), (KeyError, 1, "DEBUG")]
)
def test_ctrl_c_and_faults_end_with_a_sentence(tunrel, tmp_path, monkeypatch, error, status, advice):
    def fail(*_):
        raise error

    monkeypatch.delenv("TUNREL_DEBUG", raising=False)
    monkeypatch.setattr("tunrel.runs.evaluator.attempt", fail)
    ended, printed = tunrel("run", write(tmp_path))
    assert ended == status
    assert advice in printed
