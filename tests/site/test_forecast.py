import numpy as np
import pytest
from pytest import approx

from tests.site.synthetic import TWO_ROCKS, chance_of_poor, forecast, rmr_log
from tunrel.errors import InputError
from tunrel.site.forecast_results import results_of

FROM_LOG = 'format = 1\n[forecast]\nlog = "log.csv"\nsamples = 1024\n'


def test_extrapolation_matches_the_closed_form(tmp_path):
    loaded = forecast(tmp_path)
    profile = results_of(loaded)["profile"]
    poor = chance_of_poor([0, 25, 50, 75, 100])
    assert [entry["classes"]["poor"] for entry in profile] == approx(poor, abs=1e-3)
    assert [entry["mean"] for entry in profile] == approx(60 - 30 * poor, abs=0.02)
    assert loaded.distribution(50, "gsi").mean == approx(profile[2]["mean"] - 5)


def test_a_drive_towards_lower_chainage_mirrors_one_towards_higher(tmp_path):
    means = []
    for falling, end in ((False, 460), (True, -60)):
        rmr_log(tmp_path / "log.csv", 200, falling=falling)
        results = results_of(forecast(tmp_path, f"{FROM_LOG}end = {end}"))
        means.append([entry["mean"] for entry in results["profile"]])
    assert means[0] == approx(means[1])
    assert np.ptp(means[0]) > 2


def test_a_forecast_estimated_from_a_long_log_is_calibrated_against_later_mapping(tmp_path):
    """The probes are every tenth row ahead of the face, and the check uses the rows between."""
    header, *rows = rmr_log(tmp_path / "log.csv", 6000).read_text().splitlines()
    (tmp_path / "probes.csv").write_text("\n".join([header, *rows[3005::10]]))
    results = results_of(forecast(tmp_path, f'{FROM_LOG}face = 6000\nstep = 500\nprobes = "probes.csv"'))
    assert results["parameters"]["RMR"]["intensity"][1:4] == approx([0.05] * 3, rel=0.3)
    accuracy = results["check"]["accuracy"]
    assert accuracy["RMR"]["rmse"] < 0.03
    assert accuracy["RMR"]["r_squared"] > 0.98
    assert accuracy["RMR class"]["rmse"] < 0.06


def test_rows_ahead_of_the_face_do_not_inform_the_forecast(tmp_path):
    lines = rmr_log(tmp_path / "log.csv", 200).read_text().splitlines()
    whole = forecast(tmp_path, f"{FROM_LOG}face = 300\nend = 400")
    (tmp_path / "log.csv").write_text("\n".join(lines[:151]))
    assert whole.distribution(330).values == approx(
        forecast(tmp_path, f"{FROM_LOG}end = 400").distribution(330).values
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[0, 1], [1, 0]]", "[[0, 0.9], [1, 0]]", "transition.1: these probabilities must add up to 1"),
        ("[[0, 1], [1, 0]]", "[[0.5, 0.5], [1, 0]]", "0 on the diagonal"),
        ("[0.04, 0.01]", "[0.04]", "intensity: needs 2 numbers"),
        ("RMR = 60 }", "RMR = 45 }", "observations.1: RMR must be exactly one of 30, 60"),
        ("[30, 60]", "[30, 160]", "160 is not between 0 and 100"),
        ("step = 25", "step = 0.01", "step: gives 10000 cells"),
        ("step = 25", "stepp = 25", "Did you mean 'step'"),
        ("step = 25", "examine = [-5]", "examine: -5 is behind 0"),
        ("observations =", "#", "RMR is never observed"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"forecast.toml: .*{message}"):
        forecast(tmp_path, TWO_ROCKS.replace(old, new))


def test_an_observation_that_the_chain_forbids_is_named(tmp_path):
    text = TWO_ROCKS.replace("0.01]", "0]").replace("} }]", "} }, { chainage = 50, ratings = { RMR = 30 } }]")
    with pytest.raises(InputError, match=r"cannot go from .* chainage 0, to .* chainage 50"):
        forecast(tmp_path, text)


@pytest.mark.parametrize("chainage", [-1, float("nan"), "far"])
def test_a_chainage_outside_the_forecast_is_refused(tmp_path, chainage):
    with pytest.raises(InputError):
        forecast(tmp_path).distribution(chainage)
