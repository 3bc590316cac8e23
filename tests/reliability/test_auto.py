"""`tunrel.estimate` keeps to its budget, and calls checked only what it has checked."""

import math

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import norm

import tunrel
from tests.api import hole
from tests.validation.hard_problems import hard_problem
from tunrel.reliability.auto.draws import Trial, draw, pool
from tunrel.reliability.auto.inputs import Inputs
from tunrel.reliability.auto.kernel import Kernel
from tunrel.reliability.auto.population import populate
from tunrel.study.run_log import RunLog
from tunrel.study.soundness import Soundness

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def posed(function):
    return tunrel.Problem(function, {"x": tunrel.Normal(0, 1), "y": tunrel.Normal(0, 1)})


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        ("four branches", 1),
        ("island", 0),
        ("failing mean", 0),
        ("mostly fails", 0),
        ("plateau", 0),
        ("collapse elsewhere", 1),
        ("jump elsewhere", 23),
        ("jump elsewhere", 300),
        ("noisy", 1),
        ("rock classes", 0),
        ("many, steep second mode", 11),
    ],
)
def test_it_finds_and_checks_a_hard_probability(name, seed):
    case = hard_problem(name, seed)
    result = tunrel.estimate(case.problem, seed=seed)
    assert result.checked and result.converged and result.bound is None
    assert result.pf == pytest.approx(case.pf, rel=0.2)
    assert result.pf_interval[1] / result.pf_interval[0] < 1.36
    assert result.model_runs < 600


def test_it_counts_its_runs_and_says_what_it_did():
    calls = []
    result = tunrel.estimate(posed(lambda x, y: calls.append(x) or 3 - x))
    assert result.model_runs == len(calls) < 200
    assert f"{result.details['scouts']} runs scouted" in " ".join(result.details["steps"])
    assert result.history[-1]["pf"] == result.pf and "backing" not in result.to_dict()


@pytest.mark.parametrize("budget", [2, 9, 40, 100])
def test_it_stops_unchecked_where_the_budget_ends(budget):
    result = tunrel.estimate(posed(lambda x, y: 3 - x), budget=budget)
    assert result.model_runs <= budget and "budget" in result.message
    assert not result.checked and not result.converged
    assert result.pf is None or result.pf_interval[0] < norm.sf(3) < result.pf_interval[1]


def test_a_greater_budget_repeats_the_runs_of_a_smaller_one():
    def runs(budget):
        points = []
        tunrel.estimate(posed(lambda x, y: points.append((x, y)) or 3 - x), budget=budget)
        return points

    assert runs(60)[:35] == runs(100)[:35]


def test_a_finer_precision_narrows_the_interval():
    result = tunrel.estimate(posed(lambda x, y: 3 - x + 0.2 * y * y), precision=0.045)
    assert result.checked and result.pf_interval[1] / result.pf < math.exp(0.045)


def test_a_region_of_unsolved_runs_gives_bounds():
    result = tunrel.estimate(posed(lambda x, y: math.nan if y > 2 else 3 - x))
    assert not result.converged and result.bound == "upper"
    assert result.pf_bounds == pytest.approx((norm.sf(3), norm.sf(3) + norm.sf(2)), rel=0.3)


def test_runs_that_fail_at_random_are_not_safe():
    result = tunrel.estimate(posed(lambda x, y: math.nan if math.sin(1e5 * (x + y)) > 0.99 else 3 - x))
    assert not result.checked and result.bound == "upper"
    assert result.pf_bounds[0] == pytest.approx(norm.sf(3), rel=0.2) and result.pf > 0.01


def test_noise_is_not_taken_for_a_jump():
    generator = np.random.default_rng(0)
    result = tunrel.estimate(posed(lambda x, y: (1.6 - 0.2 * x) * generator.normal(1, 0.005) - 1))
    assert result.checked and result.pf == pytest.approx(norm.sf(3), rel=0.1)
    assert "leap" not in " ".join(result.details["steps"])


def collapse(x, y):
    raise tunrel.CollapseError("It fell in.")


@pytest.mark.parametrize(
    ("function", "said", "out_of_reach"),
    [
        (lambda x, y: 1.0, "flat", None),
        (lambda x, y: math.nan, "No run solved", None),
        (collapse, "collapsed in every run", "failed"),
        (lambda x, y: 12 - x, "failure below 1e-12", "safe"),
        (lambda x, y: -1 - x * x, "safety below 1e-12", "failed"),
    ],
)
def test_what_has_no_probability_gets_none(function, said, out_of_reach):
    result = tunrel.estimate(posed(function))
    assert result.pf is None and not result.converged and said in result.message
    assert result.details.get("out_of_reach") == out_of_reach


def test_the_samples_correct_a_wrong_surrogate():
    """It puts the limit at 3.2 and the model at 3, a factor of two in pf. The interval must cover too."""
    generator, estimates = np.random.default_rng(0), []
    for _ in range(40):
        population = populate(
            lambda at: 3.2 - at[:, 0], np.empty((0, 2)), np.array([[3.5, 0]]), 4000, generator
        )
        drawn = draw(population, np.tile((3.2 - population.points[:, 0]) / 0.2, (2, 1)), 1.0, 200, generator)
        estimates.append(pool([Trial(drawn, np.tile(drawn.points[:, 0] > 3, (2, 1)))]))
    assert np.mean([one.by_surrogate for one in estimates]) == pytest.approx(norm.sf(3.2), rel=0.03)
    assert np.mean([one.most for one in estimates]) == pytest.approx(norm.sf(3), rel=0.05)
    assert sum(one.interval[0] < norm.sf(3) < one.interval[1] for one in estimates) >= 36


def test_the_kernels_slopes_are_those_of_its_covariance():
    generator = np.random.default_rng(1)
    inputs, pull = Inputs(*generator.standard_normal((2, 12, 3))), generator.standard_normal((12, 12))
    pull += pull.T
    start = Kernel.first_guess(inputs, pull[0], np.empty((0, 3))).parameters
    kernel = Kernel(start + generator.standard_normal(len(start)), 3)

    def value(parameters):
        changed = Kernel(parameters, 3)
        return np.vdot(changed.between(inputs, inputs), pull) + changed.penalty()[0]

    covariance, *parts = kernel.among(inputs)
    slopes = kernel.slopes(inputs, *parts, pull) + kernel.penalty()[1]
    assert slopes == pytest.approx(approx_fprime(kernel.parameters, value, 1e-6), rel=1e-3, abs=1e-3)
    assert kernel.variance(inputs) == pytest.approx(covariance.diagonal())


def test_a_study_gets_the_exact_answer_and_resumes(tmp_path):
    study = hole.study({"method": "auto", "seed": 3}, {"method": "fosm"})
    first = study.run(tmp_path, workers=1)
    auto = first.analysis("auto")
    assert auto.checked and auto.beta == pytest.approx(hole.exact_beta(), abs=0.05)
    assert first.to_dict()["cross_validation"][0]["summary"].startswith("The reference is auto")
    assert "scouted the gaps" in (tmp_path / "report.html").read_text(encoding="utf-8")
    again = study.run(tmp_path, workers=2).to_dict()
    assert hole.untimed(again["analyses"]) == hole.untimed(first.to_dict()["analyses"])
    assert again["runs"]["computed"] == 0


@pytest.mark.parametrize(("least_modulus", "unsound"), [(7600, []), (3000, ["made-up"])])
def test_only_warnings_of_the_runs_that_back_it_make_it_unsound(monkeypatch, least_modulus, unsound):
    """Only scouts meet a modulus over 7,600, two deviations into the safe side and more."""
    add = Soundness.add

    def add_flaws(self, runs):
        add(self, runs)
        flawed = sum(run.inputs["ground.modulus"] > least_modulus for run in runs)
        self._flawed["made-up"] += flawed
        self._flawed_and_safe["made-up"] += flawed

    monkeypatch.setattr(Soundness, "add", add_flaws)
    monkeypatch.setattr(RunLog, "explained", lambda self, codes: dict.fromkeys(codes, "It is made up."))
    assert list(hole.study({"method": "auto"}).run(workers=1).analysis("auto").unsound) == unsound


def test_a_random_field_is_sampled_directly_until_precise():
    seed = tunrel.Uniform(0, 1)
    seed.is_seed = True
    problem = tunrel.Problem(lambda x, seed: 1 - x, {"x": tunrel.Normal(0, 1), "seed": seed})
    result = tunrel.estimate(problem)
    assert result.checked and 700 < result.model_runs < 1300 and "directly" in result.details["steps"][0]
    assert result.pf == pytest.approx(norm.sf(1), rel=0.2)
    assert not tunrel.estimate(problem, budget=300).converged


def test_max_runs_is_not_mistaken_for_the_budget():
    with pytest.raises(tunrel.InputError, match=r"analyses\.1\.max_runs.*budget"):
        hole.study({"method": "auto", "max_runs": 100})
