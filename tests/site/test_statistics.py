import numpy as np
import pytest
from pytest import approx
from scipy.stats import pearsonr, spearmanr

import tunrel
from tests.site.synthetic import FACES
from tunrel.errors import InputError
from tunrel.readers.logs.log import read_log
from tunrel.site.fit import fit_column
from tunrel.site.probabilistic_q import q_from_log
from tunrel.site.variables import variable_from_log


def log_of(folder, text):
    (folder / "log.csv").write_text(text)
    return read_log(folder / "log.csv")


def test_correlations_use_the_rows_that_have_both_columns():
    log = read_log(FACES)
    found = {pair["between"][1]: pair for pair in fit_column(log, "UCS").correlations[:6]}
    ucs, rqd = log.column("UCS").values, log.column("RQD").values[::2]
    assert found["RQD"]["n"] == 60
    assert found["RQD"]["pearson"] == approx(pearsonr(ucs, rqd)[0])
    assert found["RQD"]["spearman"] == approx(spearmanr(ucs, rqd)[0])


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("1,30\n2,42\n3,51\n,41", "row 5 equals the mean of the rows above"),
        ("1,30\n2,0\n3,51", "0 in 1 row (row 3), which rules out lognormal"),
        ("1,30\n2,30\n3,30", "nothing was fitted"),
    ],
)
def test_a_doubtful_column_is_warned_of(tmp_path, rows, warning):
    fitted = fit_column(log_of(tmp_path, f"No,UCS\n{rows}"), "UCS")
    assert warning in " ".join(fitted.warnings)
    assert not fitted.correlations


def test_fractions_are_not_taken_for_percentages(tmp_path):
    with pytest.raises(InputError, match="fractions"):
        fit_column(log_of(tmp_path, "RQD\n0.5\n0.75\n0.8"), "RQD")


def test_sampled_q_keeps_the_correlation_between_columns(tmp_path):
    """RQD and Jn move exactly against each other, so Q is 2 or 20; apart, it is also 4 and 10."""
    found = q_from_log(log_of(tmp_path, "RQD,Jn,Jr,Ja,Jw,SRF\n" + "40,20,1,1,1,1\n80,4,1,1,1,1\n" * 5))
    assert (found["mean"], found["std"]) == approx((11, 9), rel=0.01)
    assert (found["by_row"]["mean"], found["independent"]["mean"]) == approx((11, 9), rel=0.01)
    assert found["interval"] == approx({"least": 2, "at_means": 5, "greatest": 20}, rel=1e-3)
    assert found["sensitivity"]["spearman"] == approx({"RQD": 1, "Jn": -1}, abs=0.01)


@pytest.mark.parametrize("distribution", ["best", "histogram", "lognormal", "gamma", "weibull"])
def test_a_variable_has_the_moments_of_its_column_in_the_wanted_unit(distribution):
    values = 1000 * read_log(FACES).column("Ei").values
    variable = variable_from_log(FACES, "ei", distribution, unit="MPa").variable
    assert variable.mean == approx(values.mean(), rel=0.01)
    assert variable.std == approx(values.std(), rel=0.08)


def test_a_column_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match="'MPa', which cannot be converted"):
        variable_from_log(FACES, "UCS")


def test_a_study_takes_its_ground_from_the_columns_of_a_log():
    names = ("RQD", "Jn", "Jr", "Ja", "Jw")
    ground = {name.lower(): {"log": FACES, "column": name, "distribution": "histogram"} for name in names}
    tables = {
        "model": "empirical",
        "section": {"shape": "circle", "radius": 3},
        "stress": {"vertical": 9},
        "ground": {**ground, "srf": 1, "ucs": {"log": FACES, "column": "UCS"}},
    }
    rqd, jn, jr, ja, jw, ucs = (read_log(FACES).column(name).values.mean() for name in (*names, "UCS"))
    expected = 2 / (100 * rqd / jn * jr / ja * jw) * np.sqrt(9 / ucs)
    assert tunrel.Study(tables).evaluate()["strain"] == approx(expected, rel=0.01)
