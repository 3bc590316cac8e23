import json

import pytest
from pytest import approx

import tunrel
from tunrel.cli.app import run
from tunrel.errors import InputError

LAB = "Sample,UCS (MPa)\nS1,62\nS2,{0}\nS3,85\nS4,47\nS5,{0}\nS6,110\nS7,73\nS8,56\n"
MEAN = 433 / 6
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def column_of(*values):
    return "No,a\n" + "".join(f"S{number},{value}\n" for number, value in enumerate(values))


@pytest.mark.parametrize("mark", [-1, -1.0, -9, -99, -99.9, -999, -999.25, -9999, -8888, -32768, 999, 9999])
def test_a_repeated_code_is_refused_until_it_is_declared(log, mark):
    with pytest.raises(InputError, match=rf"log.csv.*UCS.*rows 3, 6.*missing = \[{mark:g}\] \(--missing"):
        log(LAB.format(mark)).column("UCS")
    assert log(LAB.format(mark), missing=[mark]).column("UCS").values.mean() == approx(MEAN)
    assert log(LAB.format(mark), real=[mark]).column("UCS").values.mean() == approx((433 + 2 * mark) / 8)


@pytest.mark.parametrize(("cell", "mark"), [("NR", "nr"), ("-1e30", -1e30), ("0.0", 0), ("−1 MPa", "-1")])
def test_any_word_or_number_can_be_a_mark(log, cell, mark):
    column = log(LAB.format(cell), missing=mark).column("UCS").in_unit("kPa")
    assert column.values.mean() == approx(1000 * MEAN)
    assert "rows 3, 6" in column.notes[0]


@pytest.mark.parametrize(
    "values",
    [
        (62, -1, -9, -9, 47),
        (62, -99, 47),
        (62, -1, -1, -2, -2, 47),
        (62, -9, -9, -5, 47),
        (-5, 12, -99, 3, -2),
        (62, -0.2, *[-1] * 5, 47),
        (-1, -1, -1),
        (-1200, -999, -800),
    ],
)
def test_codes_do_not_hide_among_other_negative_values(log, values):
    with pytest.raises(InputError, match="missing value"):
        log(column_of(*values), missing=[-9999]).column("a")


@pytest.mark.parametrize(
    "values",
    [(0, -2, -5, -5, -10, -12), (-4, -1, -1, -3, 2, 6), (-120, -99, -99, -60), (850, 999, 999, 1200)],
)
def test_ratings_temperatures_and_levels_read_as_they_are(log, values):
    column = log(column_of(*values)).column("a")
    assert (column.values.tolist(), column.notes) == (list(values), [])


@pytest.mark.parametrize("values", [(4, -1, 2), (4, 999, 2), (4, -2, -2, 3)])
def test_a_lone_or_unusual_code_is_read_with_a_warning(log, values):
    assert f"--missing {values[1]}" in log(column_of(*values)).column("a").notes[0]


@pytest.mark.parametrize(
    "options", [{"missing": [-1], "real": [-1]}, {"real": ["NR"]}, {"missing": [True]}, {"missing": "0,999"}]
)
def test_marks_that_make_no_sense_are_refused(log, options):
    with pytest.raises(InputError, match=r"missing|real"):
        log(LAB.format(5), **options)


def fitted(capsys, *arguments):
    assert run(["fit", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("flags", [["--missing", "-1", "--missing", "-9"], ["--missing=-9", "--missing=-1"]])
def test_fit_keeps_marks_out_of_the_correlations(tmp_path, capsys, flags):
    path = tmp_path / "log.csv"
    path.write_text("UCS,E\n60,18\n80,-9\n50,15\n110,33\n70,-9\n90,27\n")
    unasked = fitted(capsys, path, "--column", "UCS")
    assert not unasked["correlations"]
    assert "missing value: E" in " ".join(unasked["warnings"])
    (pair,) = fitted(capsys, path, "--column", "UCS", *flags)["correlations"]
    assert (pair["n"], pair["pearson"]) == approx((4, 1))


def test_the_q_system_takes_marks(tmp_path, capsys):
    path = tmp_path / "log.csv"
    path.write_text("RQD,Jn,Jr,Ja,Jw,SRF\n" + "40,20,1,1,1,1\n80,4,1,1,1,1\n-1,-1,1,1,1,1\n" * 3)
    assert run(["fit", str(path), "--q-system"]) == 2
    assert "--missing -1" in capsys.readouterr().err
    assert fitted(capsys, path, "--q-system", "--missing", "-1")["by_row"]["mean"] == approx(11)


def study(path, **keys):
    return tunrel.Study(
        {
            "model": "empirical",
            "section": {"shape": "circle", "radius": 3},
            "stress": {"vertical": 9},
            "ground": {"q": 1, "ucs": {"log": path, "column": "UCS", "distribution": "lognormal", **keys}},
        }
    )


@pytest.mark.parametrize("mark", [-1, -5])
def test_a_study_fits_no_negative_strength_unasked(tmp_path, mark):
    path = tmp_path / "log.csv"
    path.write_text(LAB.format(mark))
    with pytest.raises(InputError, match=rf"ground.ucs.*rows 3, 6.*missing = \[{mark}\]"):
        study(path).evaluate()
    assert study(path, missing=[mark]).evaluate()["strain"] == approx(0.02 * (9 / MEAN) ** 0.5, rel=0.01)


def test_a_forecast_takes_marks_in_all_its_logs(tmp_path):
    def write(name, start, ratings):
        rows = (f"{start + 5 * i},{start + 5 * i + 5},{rating}\n" for i, rating in enumerate(ratings))
        (tmp_path / name).write_text("From,To,RMR\n" + "".join(rows))

    def forecast(mark, keys):
        write("log.csv", 0, [35, 35, mark, 55, 55, 35, mark, 55])
        write("probes.csv", 60, [mark, 35, mark])
        write("later.csv", 40, [55, mark, mark, 35])
        logs = 'log = "log.csv"\nprobes = "probes.csv"\nlater = "later.csv"\n'
        (tmp_path / "f.toml").write_text(f"format = 1\n[forecast]\n{logs}{keys}")
        return tunrel.load_forecast(tmp_path / "f.toml").distribution(50).mean

    with pytest.raises(InputError, match=r"rows 4, 8.*missing = \[-1\]"):
        forecast(-1, "")
    assert forecast(0, "missing = [0]") == forecast(-1, "missing = [-1]") == forecast("", "")
