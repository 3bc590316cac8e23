import csv
import errno
import json
import shutil
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import tunrel
from tests.api.hole import FORMAT_1, study, untimed, write
from tunrel.errors import InputError
from tunrel.report.write import write_report
from tunrel.runs.store import Store, run_key

PEM = {"method": "pem"}


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    """Drawing takes most of a run's time, and has its own tests."""
    monkeypatch.setattr("tunrel.report.write.write_report", lambda folder, compose: None)


def read_runs(folder):
    with (folder / "runs.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_second_run_solves_nothing_and_gives_the_same_results(tmp_path, monkeypatch):
    path = write(tmp_path, PEM, {"method": "monte-carlo", "samples": 100, "seed": 3})
    first = tunrel.load_study(path).run(out=tmp_path).to_dict()
    rows = read_runs(tmp_path)
    monkeypatch.delattr("tunrel.runs.evaluator.attempt")
    second = tunrel.load_study(path).run(out=tmp_path).to_dict()
    assert untimed(second) == untimed(first)
    assert tunrel.Results.load(tmp_path).to_dict() == second
    assert read_runs(tmp_path) == rows
    assert [row["analysis"] for row in rows] == ["mean"] + ["pem"] * 4 + ["monte-carlo"] * 100
    assert float(rows[0]["displacement.max"]) == first["responses"]["displacement.max"]
    assert first["provenance"]["study_text"] == path.read_text(encoding="utf-8")
    assert not (tmp_path / "earlier").exists()


def test_an_edited_study_reuses_only_true_runs_and_keeps_the_earlier_results(tmp_path):
    first = study(PEM).run(out=tmp_path)
    relimited = study(PEM).changed({"limit_states.closure.at_most": 0.008}).run(out=tmp_path)
    assert relimited.to_dict()["runs"]["computed"] == 0
    assert relimited.analyses[0].beta > first.analyses[0].beta
    (kept,) = (tmp_path / "earlier").iterdir()
    assert tunrel.Results.load(kept).to_dict() == first.to_dict()
    for changes in ({"ground.poisson": 0.3}, {"ground.modulus.mean": 4000}):
        edited = study(PEM).changed(changes)
        assert edited.run(out=tmp_path).responses == edited.evaluate() != first.responses


def test_a_full_disk_leaves_the_earlier_files_whole(tmp_path, monkeypatch):
    study(PEM).run(out=tmp_path)
    before = {name: (tmp_path / name).read_bytes() for name in ("results.json", "runs.csv")}

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tunrel.files.os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        study(PEM).run(out=tmp_path)
    assert {name: (tmp_path / name).read_bytes() for name in before} == before
    assert [path.name for path in tmp_path.glob(".*")] == [".lock"]


def test_results_of_a_newer_format_are_refused_and_left_alone(tmp_path):
    (tmp_path / "results.json").write_text('{"format": 2}')
    for use in (tunrel.Results.load, study().run):
        with pytest.raises(InputError, match=r"format 2.*Upgrade"):
            use(tmp_path)
    assert (tmp_path / "results.json").read_text() == '{"format": 2}'


@pytest.mark.parametrize("text", ["", "[]", '{"format": 1}', '{"format": 1, "ti', "[" * 100_000], ids=len)
def test_damaged_results_are_bad_input(tmp_path, text):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(InputError, match=r"results\.json"):
        tunrel.Results.load(tmp_path)


def test_a_users_text_stays_text_and_results_cannot_be_changed(tmp_path):
    results = study({**PEM, "name": "=1+<i>"}, title="<script>").run(out=tmp_path)
    assert read_runs(tmp_path)[1]["analysis"] == "'=1+<i>"
    page = results._repr_html_()
    assert "<td>=1+&lt;i&gt;</td>" in page
    assert "<script>" not in page
    results.responses.clear()
    results.analyses[0].evidence.clear()
    assert results.to_dict() == json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    with pytest.raises(AttributeError):
        results.title = "other"


def test_the_yield_map_weights_each_point_of_a_skewed_variable(tmp_path):
    cohesion = {"distribution": "lognormal", "mean": 3, "cov": 0.3}
    ground = {
        "criterion": "mohr-coulomb",
        "cohesion": cohesion,
        "friction": 30,
        "modulus": 5000,
        "poisson": 0.3,
    }
    changes = {"ground": ground, "model": "fem", "stress": {"vertical": 10, "ratio": 1}}
    results = study(PEM, **changes, mesh={"wall_elements": 24}).run(out=tmp_path)
    points = results.analyses[0].evidence["details"]["points"]
    weak = min(points, key=lambda point: point["inputs"]["ground.cohesion"])
    with np.load(tmp_path / "detail.npz") as detail:
        assert len(detail["yield_frequency"]) == len(detail["mesh.nodes"])
        assert np.unique(detail["yield_frequency"]) == pytest.approx([0, weak["weight"], 1])
    assert weak["weight"] > 0.6


def test_files_of_format_1_still_open(tmp_path):
    """Never make these files again: they stand for what users have saved."""
    folder = Path(shutil.copytree(FORMAT_1, tmp_path / "old"))
    saved = tunrel.Results.load(folder)
    assert "closure" in repr(saved)
    assert "A hole" in write_report(folder).read_text(encoding="utf-8")
    document = saved.to_dict()
    key = run_key(document["provenance"]["model_fingerprint"], document["mean_run"]["inputs"])
    with closing(Store(folder / "runs.sqlite")) as store:
        assert store.find([key])[1][0].output.responses == saved.responses
    again = tunrel.load_study(folder / "study.toml").run()
    assert again.analysis("pem").beta == pytest.approx(saved.analysis("pem").beta)


@pytest.mark.parametrize("name", tunrel.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(tunrel, name).__doc__
