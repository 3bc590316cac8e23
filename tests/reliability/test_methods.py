import inspect
import math

import numpy as np
import openturns as ot
import pytest

import tunrel
from tunrel.errors import InputError
from tunrel.reliability.methods import METHODS, OPTIONS, SAMPLING_METHODS, cost, run_method

VARIABLES = {"r": tunrel.Normal(5, 0.8), "s": tunrel.Normal(3, 0.6)}
LINEAR = tunrel.Problem(lambda r, s: r - s, VARIABLES)
SMALL = {"monte-carlo": {"samples": 1000}, "active-kriging": {"max_runs": 18}, "sensitivity": {"samples": 30}}


@pytest.mark.parametrize("method", METHODS)
def test_a_study_file_and_python_have_the_same_defaults(method):
    name = "estimate" if method == "auto" else method.replace("-", "_")
    _, *parameters = inspect.signature(getattr(tunrel, name)).parameters.values()
    assert {parameter.name: parameter.default for parameter in parameters} == OPTIONS[method]


@pytest.mark.parametrize("method", METHODS)
def test_model_runs_are_the_distinct_calls_and_near_the_stated_cost(method):
    calls = set()

    def margin(r, s):
        calls.add((r, s))
        return r - s

    options = SMALL.get(method, {})
    result, stated = (
        run_method(method, tunrel.Problem(margin, VARIABLES), **options),
        cost(method, 2, **options),
    )
    assert result.model_runs == len(calls)
    assert len(calls) == stated.runs if stated.exact else len(calls) <= stated.runs


@pytest.mark.parametrize("method", SAMPLING_METHODS)
def test_the_seed_alone_decides_a_sample(method):
    options = SMALL.get(method, {})
    first = run_method(method, LINEAR, seed=1, **options)
    ot.RandomGenerator.SetSeed(7)
    assert run_method(method, LINEAR, seed=1, **options) == first
    after = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetSeed(7)
    assert ot.RandomGenerator.Generate() == after
    assert run_method(method, LINEAR, seed=2, **options) != first


@pytest.mark.parametrize(
    ("method", "options"),
    [("monte-carlo", {"samples": 0}), ("form", {"step": -1}), ("nlfs", {"variant": "x"}), ("fom", {})],
)
def test_a_bad_option_is_refused(method, options):
    with pytest.raises(InputError, match=next(iter(options), "fom")):
        run_method(method, LINEAR, **options)


def test_the_design_point_and_its_importance_factors():
    (point,) = tunrel.form(LINEAR).design_points
    assert point.inputs == pytest.approx({"r": 3.72, "s": 3.72})
    assert point.importance == pytest.approx({"r": 0.64, "s": 0.36})
    assert point.direction == pytest.approx({"r": -0.8, "s": 0.6})


def test_direct_sampling_describes_the_response_over_many_batches():
    problem = tunrel.Problem(lambda r, s: 1e9 + r - s, VARIABLES, at_least=1e9, vectorised=True)
    result = tunrel.monte_carlo(problem, samples=20_000)
    response, histogram = result.details["response"], result.details["histogram"]
    assert (response["mean"] - 1e9, response["std"]) == pytest.approx((2, 1), abs=0.02)
    assert sum(histogram["counts"]) + histogram["below"] + histogram["above"] == 20_000
    assert (result.history[-1]["model_runs"], result.history[-1]["pf"]) == (20_000, result.pf)
    assert sum(weights.sum() for _, weights in result.weighted_inputs()) == pytest.approx(1)


def test_a_latin_hypercube_has_one_sample_in_each_slice():
    result = tunrel.latin_hypercube(
        tunrel.Problem(lambda x: x - 0.2, {"x": tunrel.Uniform(0, 1)}), samples=50
    )
    ((inputs, _),) = result.weighted_inputs()
    assert sorted(int(50 * one["x"]) for one in inputs) == list(range(50))


def test_pem_matches_skewness_and_correlation():
    skewed = tunrel.LogNormal(2, cov=0.5)
    cubed = tunrel.pem(tunrel.Problem(lambda x: x**3, {"x": skewed}))
    assert cubed.details["mean"] == pytest.approx(8 * 1.25**3)
    both = tunrel.Problem(lambda r, s: r - s, {**VARIABLES, "s": skewed}, {("r", "s"): 0.4})
    assert tunrel.pem(both).beta == pytest.approx(3 / math.sqrt(0.64 + 1 - 2 * 0.4 * 0.8))


def test_pem_gives_the_lognormal_index_too():
    result = tunrel.pem(tunrel.Problem(lambda x: x, {"x": tunrel.LogNormal(2, cov=0.3)}, at_least=1))
    variance = np.log(1.09)
    assert result.beta == pytest.approx(1 / 0.6)
    assert result.details["beta_lognormal"] == pytest.approx((np.log(2) - variance / 2) / np.sqrt(variance))


@pytest.mark.parametrize("method", [tunrel.pem, tunrel.fosm, tunrel.form])
def test_the_limit_may_be_random(method):
    assert method(tunrel.Problem(lambda s: s, VARIABLES, at_most="r")).beta == pytest.approx(2)


def test_nlfs_is_not_thrown_to_and_fro_by_a_margin_that_levels_off():
    problem = tunrel.Problem(lambda x: math.atan(2 * (x + 1.2)), {"x": tunrel.Normal(0, 1)})
    assert tunrel.nlfs(problem).beta == pytest.approx(1.2, abs=0.01)
