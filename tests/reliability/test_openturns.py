"""OpenTURNS' own algorithms as independent routes, and the guards round them."""

import math

import numpy as np
import openturns as ot
import pytest
from packaging.version import Version

import tunrel
from tests.tunnels import SOIL, hole, lognormal
from tests.validation.reliability_problems import KNOWN, posed, standard

THEIRS = {"driver": "openturns"}
SOLVED = [name for name in KNOWN if name != "two design points"]


@pytest.mark.parametrize("name", SOLVED)
def test_their_form_finds_the_known_design_points(name):
    result = tunrel.form(KNOWN[name].problem, **THEIRS)
    assert (result.converged, result.checked, result.driver) == (True, False, "openturns")
    assert [point.beta for point in result.design_points] == pytest.approx(KNOWN[name].distances, abs=0.01)


@pytest.mark.parametrize("name", SOLVED)
def test_their_sorm_corrects_for_curvature(name):
    assert tunrel.sorm(KNOWN[name].problem, **THEIRS).beta == pytest.approx(KNOWN[name].beta, abs=0.02)


@pytest.mark.parametrize("method", [tunrel.form, tunrel.sorm])
def test_a_design_point_that_their_search_misses_denies_convergence(method):
    result = method(KNOWN["two design points"].problem, **THEIRS)
    assert not result.converged
    assert "another region" in result.message


@pytest.mark.parametrize("sign", [1, -1])
def test_both_drivers_measure_the_same_curvatures_whichever_side_fails(sign):
    problem = posed(lambda x, y, z: sign * (2 - x + 0.1 * y**2 - 0.05 * z**2), standard(*"xyz"))
    for driver in ("tunrel", "openturns"):
        (found,) = tunrel.sorm(problem, driver=driver, search=False).details["corrections"]
        assert (found["form"], found["curvatures"]) == (
            pytest.approx(2 * sign, abs=0.01),
            pytest.approx([-0.1, 0.2], abs=1e-3),
        )


@pytest.mark.parametrize(
    ("method", "algorithm"),
    [(tunrel.form, "FORM"), (tunrel.sorm, "SORM"), (tunrel.monte_carlo, "ProbabilitySimulationAlgorithm")],
)
def test_the_driver_runs_their_algorithm_and_the_default_does_not(method, algorithm, monkeypatch):
    runs, run = [], getattr(ot, algorithm).run
    monkeypatch.setattr(getattr(ot, algorithm), "run", lambda self: (runs.append(1), run(self)))
    method(KNOWN["convex"].problem)
    assert not runs
    method(KNOWN["convex"].problem, **THEIRS)
    assert runs


def test_their_monte_carlo_takes_just_the_samples_asked_for_and_repeats():
    known, state = KNOWN["series"], ot.RandomGenerator.GetState().getIndex()
    result, again, other = (
        tunrel.monte_carlo(known.problem, samples=50_021, seed=n, **THEIRS) for n in (1, 1, 2)
    )
    assert result.checked
    assert result.model_runs == 50_021
    assert result.pf_interval[0] < known.pf < result.pf_interval[1]
    assert result.pf == again.pf != other.pf
    assert ot.RandomGenerator.GetState().getIndex() == state
    replayed = np.array([list(one.values()) for batch, _ in result.weighted_inputs() for one in batch])
    assert (known.problem.evaluate(replayed)[0].min(axis=1) <= 0).sum() == result.details["failures"]


def unsolved_where_it_fails():
    return posed(lambda x, y: np.where(x > 1, np.nan, 2 - x), standard("x", "y"))


def test_a_nan_is_never_safe():
    sampled = tunrel.monte_carlo(unsolved_where_it_fails(), samples=2000, **THEIRS)
    assert (sampled.converged, sampled.bound) == (False, "upper")
    assert sampled.pf_bounds == (0, pytest.approx(0.159, abs=0.03))
    for method in (tunrel.form, tunrel.sorm):
        result = method(unsolved_where_it_fails(), **THEIRS)
        assert (result.converged, result.pf) == (False, None)


@pytest.mark.parametrize(
    ("margin", "options"),
    [
        (lambda x, y: 1 + np.exp(-x) + 0 * y, {}),
        (lambda x, y: 1 + x**2 + y**2, {}),
        (lambda x, y: 1 + 0 * x, {}),
        (lambda x, y: np.exp(-x) + np.exp(-2 * y) - 0.1, {"max_iterations": 1, "search": False}),
    ],
)
def test_no_design_point_and_no_iterations_left_are_not_convergence(margin, options):
    result = tunrel.form(posed(margin, standard("x", "y")), **options, **THEIRS)
    assert (result.converged, result.pf) == (False, None)


@pytest.mark.parametrize("method", [tunrel.form, tunrel.monte_carlo])
def test_ctrl_c_passes_through_their_algorithm(method):
    def margin(x):
        if x > 1:
            raise KeyboardInterrupt
        return 2 - x

    with pytest.raises(KeyboardInterrupt):
        method(tunrel.Problem(margin, standard("x")), **THEIRS)


def test_cross_validation_sets_the_drivers_side_by_side():
    comparison = tunrel.cross_validate(KNOWN["convex"].problem, ["sorm", ("sorm", THEIRS)])
    assert comparison.agree
    assert "It agrees with sorm (openturns)." in str(comparison)
    with pytest.raises(tunrel.InputError, match="tunrel, openturns"):
        tunrel.cross_validate(KNOWN["convex"].problem, ["sorm", ("sorm", {"driver": "uqlab"})])


def test_a_study_sends_their_runs_through_the_store(tmp_path, monkeypatch):
    monkeypatch.setattr("tunrel.report.write.write_report", lambda folder, compose: None)
    tables = hole(
        model="convergence-confinement",
        ground={
            **SOIL,
            "modulus": lognormal(SOIL["modulus"], 0.2),
            "cohesion": lognormal(SOIL["cohesion"], 0.2),
        },
    )
    limit = 1.3 * tunrel.Study(tables).evaluate()["displacement.max"]
    tables["limit_states"] = {"wall": {"response": "displacement.max", "at_most": limit}}
    tables["analyses"] = [
        {"method": "form", **THEIRS},
        {"method": "form"},
        {"method": "monte-carlo", "samples": 300, **THEIRS},
    ]
    first, second = (tunrel.Study(tables).run(tmp_path, workers=1) for _ in range(2))
    assert first.analysis("form (openturns)").beta == pytest.approx(first.analysis("form").beta, abs=0.01)
    assert first.analysis("monte-carlo").checked
    assert [results.to_dict()["runs"]["computed"] > 0 for results in (first, second)] == [True, False]


def test_a_method_that_breaks_down_keeps_its_driver_and_gives_no_estimate(tmp_path, monkeypatch):
    monkeypatch.setattr(tunrel, "form", lambda problem, **options: 1 / 0)
    tables = hole(model="convergence-confinement", ground={**SOIL, "modulus": lognormal(500, 0.2)})
    tables["limit_states"] = {"wall": {"response": "displacement.max", "at_most": 0.1}}
    tables["analyses"] = [{"method": "form", **THEIRS}]
    found = tunrel.Study(tables).run(tmp_path, workers=1).analysis("form")
    assert (found.evidence["driver"], found.converged, found.pf) == ("openturns", False, None)
    assert "broke down (ZeroDivisionError" in found.message


def their_form(event):
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    analysis = ot.FORM(solver, event)
    analysis.run()
    return analysis.getResult()


@pytest.mark.parametrize("name", ["linear", "correlated lognormals", "uniform and Gumbel"])
def test_the_event_has_the_variables_own_distribution(name):
    problem = KNOWN[name].problem
    found, ours = their_form(problem.to_openturns()), tunrel.form(problem).design_point
    assert found.getHasoferReliabilityIndex() == pytest.approx(KNOWN[name].distances[0], abs=0.002)
    assert list(found.getPhysicalSpaceDesignPoint()) == pytest.approx(list(ours.values()), rel=0.01)
    assert list(found.getImportanceFactors().getDescription()) == list(ours)


def sampled(event):
    ot.RandomGenerator.SetSeed(1)
    return event.getSample(4000).computeMean()[0]


def test_the_event_takes_limits_discrete_variables_and_collapses():
    def response(load, strength):
        if strength == 1:
            raise tunrel.CollapseError("It falls.")
        return load

    variables = {"load": tunrel.Uniform(0, 1), "strength": tunrel.Discrete([1, 2], [0.2, 0.8])}
    assert sampled(tunrel.Problem(response, variables, at_most=0.75).to_openturns()) == pytest.approx(
        0.4, abs=0.025
    )


def test_the_event_stops_an_algorithm_at_a_failed_run():
    is_wrapped = Version(ot.__version__) < Version("1.28")
    error, words = (RuntimeError, "InternalException") if is_wrapped else (tunrel.SolveError, "NaN or inf")
    for algorithm in (sampled, their_form):
        with pytest.raises(error, match=words):
            algorithm(unsolved_where_it_fails().to_openturns())
    fixed = tunrel.Problem(lambda x, y: math.pi - x - y, standard("x", "y"), {("x", "y"): 1})
    with pytest.raises(tunrel.InputError, match="Weaken the correlation"):
        fixed.to_openturns()
