import csv
import json

import pytest
from pytest import approx

from tests.report.overlap import overlapping_labels
from tests.site.synthetic import FACES, TWO_ROCKS, rmr_log
from tunrel.cli.app import run
from tunrel.report.site.write import forecast_drawings


@pytest.fixture
def tunrel(capsys):
    def call(*arguments):
        return run([*map(str, arguments)]), *capsys.readouterr()

    return call


def test_fit_prints_json_alone_and_counts_skipped_rows_aloud(tunrel, tmp_path):
    (tmp_path / "log.csv").write_text("Lab\nNo;UCS (MPa)\n1;30,5\n2;\n3;35-40\n4;52\n", encoding="utf-16")
    status, out, err = tunrel("fit", tmp_path / "log.csv", "--column", "ucs", "--json")
    found = json.loads(out)
    assert (status, found["n"], found["mean"], found["std"]) == approx((0, 3, 40, 10.966), abs=1e-3)
    assert found["best"] == found["fits"][0]["family"]
    assert "skipped 1 row with no value (row 4)" in err


def test_fit_writes_a_page_in_which_a_header_stays_text(tunrel, tmp_path):
    name = "<b>$\\x$</b>"
    (tmp_path / "log.csv").write_text(f"{name},=1+1\n3,1\n5,7\n9,2\n4,4\n")
    assert tunrel("fit", tmp_path / "log.csv", "--column", name, "--out", tmp_path / "out")[0] == 0
    assert "<b>" not in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "'=1+1" in (tmp_path / "out/tables/correlations.csv").read_text(encoding="utf-8")
    assert (tmp_path / "out/figures/fit.png").is_file()


def test_fit_samples_the_q_system(tunrel):
    status, out, _ = tunrel("fit", FACES, "--q-system")
    assert status == 0
    assert all(word in out for word in ("Taylor series", "interval analysis", "share of variance"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit", FACES], "say which column"),
        (["fit", FACES, "--column", "GSI"], "no column 'GSI'"),
        (["fit", FACES, "--column", "UCS", "--upper", "100"], "is not between"),
        (["fit", FACES, "--column", "UCS", "--lower", "nan"], "--lower must be a number"),
        (["fit", "missing.csv", "--column", "UCS"], "no such file"),
        (["forecast", FACES, "--end", "1+500"], "--end: 1500 is not ahead of the face"),
        (["forecast", FACES, "--interpolation", "linear"], "--interpolation: 'linear' is not known"),
        (["forecast", FACES, "--index", "RMR"], "no column 'RMR'"),
        (["forecast", "study.toml", "--step", "2"], "--step is for a log"),
    ],
)
def test_bad_input_is_named(tunrel, arguments, message):
    status, _, err = tunrel(*arguments)
    assert status == 2
    assert message in err


def test_a_forecast_from_a_log_is_saved_checked_and_drawn_again(tunrel, tmp_path):
    log, out = rmr_log(tmp_path / "log.csv", 300), tmp_path / "out"
    assert tunrel("forecast", log, "--face", "0+500", "--step", 10, "--out", out)[0] == 0
    results = json.loads((out / "results.json").read_text(encoding="utf-8"))
    with (out / "forecast.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["chainage (m)"]) for row in rows] == list(range(500, 601, 10))
    assert float(rows[3]["RMR mean"]) == approx(results["profile"][3]["mean"], rel=1e-5)
    assert len(results["check"]["actual"]) == 50
    assert not overlapping_labels(forecast_drawings(results)[0])
    page = (out / "report.html").read_bytes()
    (out / "report.html").unlink()
    assert tunrel("report", out)[0] == 0
    assert (out / "report.html").read_bytes() == page


def test_a_forecast_never_overwrites_other_results(tunrel, tmp_path):
    (tmp_path / "forecast.toml").write_text(TWO_ROCKS)
    (tmp_path / "results.json").write_text("{}")
    assert tunrel("check", tmp_path / "forecast.toml")[0] == 0
    assert tunrel("run", tmp_path / "forecast.toml", "--out", tmp_path)[0] == 2
    assert (tmp_path / "results.json").read_text() == "{}"
