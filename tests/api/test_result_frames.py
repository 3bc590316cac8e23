import pickle
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from matplotlib.figure import Figure

import tunrel
from tests.api import hole
from tunrel.api import saved_file
from tunrel.study import run_spool

NAMES = ['=1+1, "x"', "NA"]
_STUDY = hole.study(
    {"method": "monte-carlo", "samples": 400, "name": NAMES[0]},
    {"method": "form", "name": NAMES[1]},
    {"method": "sweep", "vary": "section.radius", "values": [2, 2.1]},
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("frames")
    _STUDY.run(out=folder, workers=1)
    return folder


def test_runs_are_those_of_the_file_with_a_folder_or_without(folder, monkeypatch):
    monkeypatch.setattr(run_spool, "_MOST_IN_MEMORY", 1000)
    results, loaded = _STUDY.run(workers=1), tunrel.Results.load(folder)
    runs = results.runs
    pd.testing.assert_frame_equal(runs, loaded.runs, check_exact=True)
    pd.testing.assert_frame_equal(runs, pickle.loads(pickle.dumps(results)).runs)
    assert results.figures == loaded.figures
    assert list(runs) == list(pd.read_csv(folder / "runs.csv"))
    assert set(NAMES) < set(runs["analysis"])
    exact = 1.25 * runs["stress.vertical"] * runs["section.radius"].fillna(2) / runs["ground.modulus"]
    assert runs["displacement.max"].to_numpy() == pytest.approx(exact.to_numpy())
    runs["run"] = 0
    assert results.runs["run"].iloc[-1] == len(runs)


def test_a_row_of_the_runs_can_be_run_again(folder):
    runs = tunrel.Results.load(folder).runs
    worst = runs.loc[runs["displacement.max"].idxmax()]
    again = _STUDY.evaluate(worst[["ground.modulus", "stress.vertical", "section.radius"]].dropna())
    assert again["displacement.max"] == worst["displacement.max"]


def test_a_path_in_the_wrong_place_is_told_where_to_go(folder):
    with pytest.raises(tunrel.InputError, match=r"Results\.load"):
        tunrel.Results(folder)
    with pytest.raises(tunrel.InputError, match="this is a file"):
        tunrel.Results.load(folder / "results.json")


def test_the_table_has_a_row_for_each_analysis(folder):
    results = tunrel.Results.load(folder)
    table, sampled = results.table, results.analyses[0]
    assert table["label"].tolist() == [*NAMES, "sweep"]
    assert table["checked"].tolist() == [one.checked for one in results.analyses]
    assert table.loc[0, ["pf_low", "pf_high"]].tolist() == sampled.evidence["pf_interval"]
    assert table.loc[0, ["beta_low", "beta_high"]].tolist() == pytest.approx(
        sampled.evidence["beta_interval"]
    )
    assert table["beta"].isna().tolist() == [False, False, True]
    assert list(hole.study().run(workers=1).table) == list(table)


def test_loaded_results_never_show_a_later_run(folder, tmp_path, monkeypatch):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    held = tunrel.Results.load(tmp_path)
    monkeypatch.setattr(saved_file, "_MOST_HELD", 0)
    large = tunrel.Results.load(tmp_path)
    count = len(large.runs)
    hole.study(stress={"vertical": 3, "ratio": 1}).run(out=tmp_path, workers=1)
    assert len(held.runs) == count > 400
    assert held.plot("ground-reaction", Figure().subplots()).lines[0].get_ydata().max() == pytest.approx(10)
    for member in ("runs", "figures"):
        with pytest.raises(tunrel.InputError, match="has changed since"):
            getattr(large, member)


def test_runs_that_are_cut_short_are_refused(folder, tmp_path):
    shutil.copy(folder / "results.json", tmp_path)
    (tmp_path / "runs.csv").write_bytes(b"".join((folder / "runs.csv").read_bytes().splitlines(True)[:9]))
    with pytest.raises(tunrel.InputError, match="holds 8 runs"):
        _ = tunrel.Results.load(tmp_path).runs


def test_released_results_draw_and_say_what_they_lack():
    results = tunrel.Results.load(hole.FORMAT_1)
    for name in results.figures:
        assert results.plot(name, Figure().subplots()).has_data()
    assert results.table["method"].tolist() == ["pem", "form"]
    with pytest.raises(tunrel.InputError, match=r"runs\.csv: cannot be read"):
        _ = results.runs
    bare = tunrel.Results(results.to_dict())
    assert set(results.figures) - set(bare.figures) == {"ground-reaction"}
    with pytest.raises(tunrel.InputError, match="hold no runs"):
        _ = bare.runs


def test_the_commands_do_not_load_pandas_and_a_report_takes_a_width(tmp_path):
    study, out = hole.write(tmp_path), tmp_path / "out"
    for command in (["run", study, "--out", out, "--workers", "1"], ["report", out, "--width", "127"]):
        python = [sys.executable, "-X", "importtime", "-m", "tunrel"]
        imports = subprocess.run([*python, *command], capture_output=True, text=True, check=True).stderr
        assert "matplotlib" in imports
        assert "pandas" not in imports
    assert b"/MediaBox [ 0 0 360 " in (out / "figures/section.pdf").read_bytes()
