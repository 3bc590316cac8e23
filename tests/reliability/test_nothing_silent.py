"""No method turns a failed run, a collapse or an unreachable limit into a plain probability."""

import json
import math

import pytest
from scipy.stats import norm

import tunrel
from tunrel.errors import CollapseError, InputError
from tunrel.reliability.methods import METHODS, run_method

ESTIMATORS = [method for method in METHODS if method != "sensitivity"]
SAMPLERS = ["monte-carlo", "latin-hypercube", "importance-sampling", "subset-simulation"]
QUICK = {
    "monte-carlo": {"samples": 2000},
    "subset-simulation": {"samples": 500, "max_levels": 4},
    "active-kriging": {"max_runs": 30},
    "sensitivity": {"samples": 40},
}


def run(method, function, variables=None, **options):
    problem = tunrel.Problem(function, variables or {"x": tunrel.Normal(0, 1), "y": tunrel.Normal(0, 1)})
    result = run_method(method, problem, **{**QUICK.get(method, {}), **options})
    json.dumps(result.to_dict(), allow_nan=False)
    return result


def collapsing(x, y):
    if y < -2.2:
        raise CollapseError("It falls in.")
    return 2.5 - x


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("margin", [1.0, -1.0, math.nan])
def test_a_flat_margin_or_nothing_but_nan_is_not_converged(method, margin):
    result = run(method, lambda x, y: margin)
    assert not result.converged
    assert result.pf is None or (result.bound and result.pf > 0)
    assert result.performance_level is None


@pytest.mark.parametrize("method", [method for method in ESTIMATORS if method not in ("pem", "fosm")])
@pytest.mark.parametrize("function", [lambda x, y: 1 + x * x + (y - 1) ** 2, lambda x, y: math.exp(x)])
def test_a_margin_that_never_fails_is_not_converged(method, function):
    result = run(method, function)
    assert not result.converged
    assert result.pf is None or (result.bound == "upper" and result.pf > 1e-4)


@pytest.mark.parametrize("method", ["form", "nlfs", "response-surface"])
@pytest.mark.parametrize(("sign", "word"), [(1, "safe"), (-1, "failed")])
def test_a_limit_out_of_reach_is_named_and_soon_given_up(method, sign, word):
    result = run(method, lambda x, y: sign * (50 - x) if x < 7 else math.nan)
    assert (result.converged, result.beta, result.details) == (False, None, {"out_of_reach": word})
    assert run(method, lambda x, y: sign * (50 - x)).model_runs < 70


def test_no_failures_give_the_rule_of_three():
    result = run("monte-carlo", lambda x, y: 10 - x, samples=1000)
    assert (result.bound, result.pf) == ("upper", pytest.approx(3 / 1000, rel=0.01))


@pytest.mark.parametrize("method", ["form", "sorm", "nlfs", "response-surface"])
def test_an_iteration_limit_is_not_convergence(method):
    result = run(method, lambda x, y: math.exp(-x) - 0.1 + 0.01 * y, max_iterations=1)
    assert (result.converged, result.beta) == (False, None)
    assert "max_iterations" in result.message


def test_a_limit_on_levels_or_runs_is_not_convergence():
    assert not run("subset-simulation", lambda x, y: 4 - x, max_levels=2).converged
    assert not run("active-kriging", lambda x, y: 2 - x + math.sin(4 * y), max_runs=14).converged


@pytest.mark.parametrize("method", [*SAMPLERS, "active-kriging"])
def test_failed_runs_turn_pf_into_bounds(method):
    result = run(method, lambda x, y: math.nan if y > 1.5 else 2 - x)
    least = norm.sf(2) * norm.cdf(1.5)
    assert result.pf_bounds == pytest.approx((least, least + norm.sf(1.5)), rel=0.5)
    assert (result.converged, result.bound, result.pf) == (False, "upper", result.pf_bounds[1])
    assert result.failed_runs > 0
    assert all(failure["inputs"]["y"] > 1.5 for failure in result.failures)


def test_form_says_where_failed_runs_leave_it_blind():
    result = run("form", lambda x, y: math.nan if y > 2.5 else 2 - x)
    assert any("takes as safe" in warning for warning in result.warnings)


@pytest.mark.parametrize("method", SAMPLERS)
def test_a_collapse_counts_as_failure(method):
    result = run(method, collapsing, samples=4000)
    assert (result.converged, result.failed_runs, result.pf_bounds) == (True, 0, None)
    assert result.collapsed_runs > 0
    assert result.pf == pytest.approx(1 - norm.cdf(2.2) * norm.cdf(2.5), rel=0.25)


def test_kriging_counts_a_collapse_as_failure():
    assert run("active-kriging", collapsing, max_runs=50).pf > 2 * norm.sf(2.5)


@pytest.mark.parametrize("method", ["form", "sorm"])
def test_a_collapse_that_the_design_point_leaves_out_denies_convergence(method):
    result = run(method, collapsing)
    assert not result.converged
    assert "collapses" in result.message


@pytest.mark.parametrize("method", ["form", "sorm", "nlfs", "response-surface"])
def test_a_thin_band_of_failure_is_not_taken_for_a_half_space(method):
    result = run(method, lambda x, y: max(1 - x, 0.1 * (x - 1.3)))
    assert not result.converged
    assert "crosses back" in result.message


@pytest.mark.parametrize("beta", [-0.8, -0.4, 0, 0.05, 0.4, 0.8, 2])
def test_a_plane_raises_no_doubt_however_near_it_is(beta):
    for angle in range(0, 90, 9):
        along, across = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        result = run("form", lambda x, y, a=along, b=across: beta - a * x - b * y)
        assert (result.converged, result.warnings, result.beta) == (True, (), pytest.approx(beta, abs=1e-6))


def test_too_few_chains_are_not_convergence():
    assert "too vague" in run("subset-simulation", lambda x, y: 4 - x, samples=100, max_levels=10).message


def test_a_region_of_failure_with_no_design_point_denies_convergence():
    def margin(x, y):
        return -1.0 if y < -2.2 else 2.5 - x

    assert "another region" in run("form", margin).message
    assert run("importance-sampling", margin).beta == pytest.approx(2.054, abs=0.1)


@pytest.mark.parametrize("method", ESTIMATORS)
def test_beta_is_negative_when_the_mean_fails(method):
    assert run(method, lambda x, y: x - 1).beta == pytest.approx(-1, abs=0.15)


@pytest.mark.parametrize("method", [method for method in ESTIMATORS if method not in ("pem", "fosm")])
def test_discrete_variables_are_sampled_or_declined(method):
    result = run(method, lambda a, b: 11.5 - a - b, {name: tunrel.Discrete(range(1, 7)) for name in "ab"})
    if method in ("monte-carlo", "latin-hypercube", "subset-simulation"):
        assert result.pf_interval[0] < 1 / 36 < result.pf_interval[1]
        assert result.model_runs == 36
    elif method == "auto":
        assert result.pf == pytest.approx(1 / 36, rel=0.15) and result.model_runs <= 36
    else:
        assert (result.converged, result.model_runs) == (False, 0)
        assert "discrete" in result.message


@pytest.mark.parametrize("method", ["form", "nlfs", "active-kriging"])
def test_a_system_goes_on_without_a_flat_safe_limit_state_but_not_a_failed_one(method):
    assert run(method, {"a": lambda x, y: 2 - x, "b": lambda x, y: 1.0}).beta == pytest.approx(2, abs=0.02)
    assert not run(method, {"a": lambda x, y: 2 - x, "b": lambda x, y: -1.0}).converged


@pytest.mark.parametrize("method", ["form", "subset-simulation"])
def test_ctrl_c_passes_through_openturns(method):
    def interrupted(x, y):
        if x > 1:
            raise KeyboardInterrupt
        return 2 - x

    with pytest.raises(KeyboardInterrupt):
        run(method, interrupted)


def test_what_must_not_start_is_refused_before_any_run():
    def never(batch):
        raise AssertionError("The model was run.")

    many = {f"x{number}": tunrel.Normal(0, 1) for number in range(25)}
    problem = tunrel.Problem.from_runs(
        never, many, lambda run: 1.0, impossible_values=["x3 can be negative."]
    )
    with pytest.raises(InputError, match="33,554,432"):
        tunrel.pem(problem)
    with pytest.raises(InputError, match="star"):
        tunrel.response_surface(problem)
    with pytest.raises(InputError, match="x3 can be negative"):
        tunrel.cross_validate(problem, ["fosm", "monte-carlo"])
    assert not problem.with_inputs({"x3": tunrel.LogNormal(1, 1)}).impossible_values
