import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import ndtr

import tunrel
from tests.report.overlap import overlapping_labels
from tests.site.synthetic import TWO_ROCKS, chance_of_poor, forecast
from tunrel.errors import InputError
from tunrel.report.chapters.profile import profiles
from tunrel.report.drawing import Drawing
from tunrel.report.evidence import Evidence
from tunrel.study.saved import SavedResults

POOR = chance_of_poor([0, 25, 50, 75, 100])


def with_beta(beta):
    """A class whose reliability index is exactly `beta(rmr)`."""
    return lambda rmr: tunrel.Problem(lambda z: beta(rmr) - z, {"z": tunrel.Normal(0, 1)}, vectorised=True)


def pfs(profile, name):
    return [result.pf for result in profile.results[name]]


def test_pf_is_the_total_probability_and_the_lightest_class_meets_the_target(tmp_path):
    classes = {"light": with_beta(lambda rmr: rmr / 20), "heavy": with_beta(lambda rmr: rmr / 15)}
    profile = tunrel.risk_profile(forecast(tmp_path), classes, target_beta=2.65)
    assert pfs(profile, "light") == approx(POOR * ndtr(-1.5) + (1 - POOR) * ndtr(-3), rel=0.01)
    assert pfs(profile, "heavy") == approx(POOR * ndtr(-2) + (1 - POOR) * ndtr(-4), rel=0.01)
    assert profile.stretches == [(0, 0, "light"), (25, 25, "heavy"), (50, 100, None)]


def test_a_fragility_curve_with_a_dip_is_followed(tmp_path):
    def beta(rmr):
        return 4 - 2 * np.exp(-(((rmr - 47) / 7) ** 2))

    ranges = forecast(tmp_path, TWO_ROCKS.replace("[30, 60]", "[[10, 50], [50, 90]]"))
    profile = tunrel.risk_profile(ranges, {"only": with_beta(beta)}, target_beta=3)
    poor, good = (quad(lambda rmr: ndtr(-beta(rmr)) / 40, low, low + 40)[0] for low in (10, 50))
    assert pfs(profile, "only") == approx(POOR * poor + (1 - POOR) * good, rel=0.03)


def test_rock_far_rarer_than_one_sample_still_counts(tmp_path):
    rare = forecast(tmp_path, TWO_ROCKS.replace("0.01]", "2e-7]"))
    profile = tunrel.risk_profile(rare, {"only": with_beta(lambda rmr: (rmr - 35) / 4)}, target_beta=4.7)
    assert pfs(profile, "only")[-1] == approx(5e-6 * (1 - np.exp(-4)) * ndtr(1.25), rel=0.3)
    assert profile.lightest[-1] is None


def test_rock_in_which_the_model_fails_is_never_safe(tmp_path):
    broken = with_beta(lambda rmr: 4 if rmr > 40 else np.nan)
    profile = tunrel.risk_profile(forecast(tmp_path), {"only": broken}, target_beta=3)
    assert profile.lightest == ("only", None, None, None, None)
    assert not profile.converged
    assert profile.results["only"][2].pf is None
    assert profile.results["only"][2].pf_bounds[1] == approx(POOR[2], rel=0.01)
    assert "no estimate at RMR = 30" in profile.warnings[-1]


def test_rock_that_always_fails_is_bounded_by_sampling(tmp_path):
    def pose(rmr):
        return tunrel.Problem(lambda z: 4 - z if rmr > 40 else -1.0, {"z": tunrel.Normal(0, 1)})

    profile = tunrel.risk_profile(forecast(tmp_path), {"only": pose}, target_beta=3)
    assert profile.converged
    assert pfs(profile, "only")[1:] == approx(POOR[1:], rel=0.03)


def test_sampling_that_sees_no_failure_gives_a_bound(tmp_path):
    loaded, classes = forecast(tmp_path), {"only": with_beta(lambda rmr: 9)}
    enough, too_few = (
        tunrel.risk_profile(loaded, classes, target_beta=beta, using="monte-carlo", samples=1000)
        for beta in (2, 4)
    )
    assert (enough.results["only"][1].bound, enough.lightest[1]) == ("upper", "only")
    assert (too_few.converged, too_few.lightest[1]) == (False, None)


def study(folder, **changes):
    forecast(folder)
    analysis = {"method": "profile", "forecast": "forecast.toml", "target_beta": 2}
    classes = [{"name": "$none$"}, {"name": "ribs", "empirical": {"support_pressure": 0.9}}]
    tables = {
        "model": "empirical",
        "section": {"shape": "circle", "radius": 4},
        "ground": {"rmr": 50, "mi": 8, "ucs": {"distribution": "lognormal", "mean": 25, "cov": 0.3}},
        "stress": {"vertical": 3.5},
        "empirical": {"method": "hoek-marinos"},
        "limit_states": {"strain": {"response": "strain", "at_most": 0.015}},
        "analyses": [{**analysis, "classes": classes}],
    }
    return tunrel.Study(tables, folder=folder).changed(changes)


def test_a_study_agrees_with_analyses_in_each_rock_and_is_drawn(tmp_path):
    posed = study(tmp_path)
    results = posed.run(workers=1).to_dict()
    (entry,) = results["analyses"]
    for each, pressure in zip(entry["classes"], (0, 0.9), strict=True):
        rocks = (posed.changed({"ground.rmr": x, "empirical.support_pressure": pressure}) for x in (30, 60))
        poor, good = (tunrel.form(rock.problem(workers=1)).pf for rock in rocks)
        expected = POOR * poor + (1 - POOR) * good
        assert [point["pf"] for point in each["points"]][1:] == approx(expected[1:], rel=0.02)
    assert entry["lightest"] == ["$none$", *["ribs"] * 4]
    assert entry["model_runs"] == results["runs"]["total"] - 1
    drawings = [
        item for item in profiles(Evidence(SavedResults.of(results), {})) if isinstance(item, Drawing)
    ]
    assert [overlapping_labels(drawing) for drawing in drawings] == [[], []]


def test_the_rock_may_be_all_that_is_random(tmp_path):
    (entry,) = study(tmp_path, **{"ground.ucs": 15}).run(workers=1).to_dict()["analyses"]
    assert [point["pf"] for point in entry["classes"][0]["points"]] == approx(POOR, abs=2e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"analyses.1.forecast": "other.toml"}, "analyses.1.forecast: .*no such file"),
        ({"analyses.1.target_beta": 9}, "analyses.1.target_beta: must be above 0 and at most 5"),
        ({"analyses.1.classes.2.name": "$none$"}, "classes.2.name: .*given twice"),
        ({"analyses.1.classes.2.empirical.support_pressure": -1}, "classes.2: empirical.support_pressure"),
        ({"analyses.1.classes.2.liner": {"thickness": 0.2}}, "classes.2: liner.modulus: is missing"),
        ({"analyses.1.limit_state": "crown"}, "no limit state 'crown'"),
        ({"ground": {"ucs": 9, "mb": 1, "s": 0.001}}, "Give .ground. by one of them"),
    ],
)
def test_a_mistake_is_named_before_any_run(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, **changes)
