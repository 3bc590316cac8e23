"""Margins on which a method can converge to a wrong answer. Variables are independent and standard normal."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, stats

import tunrel
from tunrel.reliability.methods import INDEX_METHODS, run_method
from tunrel.reliability.simulation.subset_simulation import _cov


def problem(function, names="xy"):
    return tunrel.Problem(function, dict.fromkeys(names, tunrel.Normal(0, 1)), vectorised=True)


def covers(result, pf):
    return result.pf_interval[0] <= pf <= result.pf_interval[1]


@pytest.mark.parametrize("seed", range(3))
def test_subset_simulation_crosses_a_plateau(seed):
    result = tunrel.subset_simulation(problem(lambda x: np.minimum(3 - x, 1), "x"), samples=1280, seed=seed)
    assert result.converged and covers(result, stats.norm.sf(3))


def test_an_undefined_chain_correlation_widens_the_interval():
    def levels(gamma):
        return SimpleNamespace(
            getProbabilityEstimatePerStep=lambda: [0.1, 0.01], getGammaPerStep=lambda: [0.0, gamma]
        )

    assert _cov(levels(math.nan), 1000) >= _cov(levels(9.0), 1000) > _cov(levels(0.0), 1000)


@pytest.mark.parametrize("seed", range(3))
def test_importance_sampling_is_right_or_unconverged_where_the_origin_fails_in_60_variables(seed):
    def margin(x0, **others):
        return 0.1 * sum(x**2 for x in others.values()) - x0 - 2

    exact = integrate.quad(lambda q: stats.chi2.pdf(q, 59) * stats.norm.sf(0.1 * q - 2), 0, 200)[0]
    assert exact == pytest.approx(2.63e-3, rel=0.01)
    result = tunrel.importance_sampling(problem(margin, [f"x{i}" for i in range(60)]), seed=seed)
    assert result.checked == result.converged
    assert not result.converged or result.pf == pytest.approx(exact, rel=0.3)


def test_form_finds_all_four_corners_of_a_hyperbola():
    result = tunrel.form(problem(lambda x, y: 12.5 - np.abs(x * y)))
    assert [point.beta for point in result.design_points] == pytest.approx([5] * 4, abs=0.01)
    assert result.beta == pytest.approx(stats.norm.isf(4 * stats.norm.sf(5)), abs=0.01)


def _disc(x, y, radius):
    return stats.ncx2.cdf(radius**2, 2, x**2 + y**2)


AWKWARD_REGIONS = {
    "small": (lambda x, y: np.hypot(x - 2, y - 1) - 0.5, _disc(2, 1, 0.5)),
    "apart": (
        lambda x, y: np.minimum(3 - x, np.hypot(x + 1.5, y - 1.5) - 0.6),
        stats.norm.sf(3) + _disc(1.5, 1.5, 0.6),
    ),
    "sharp": (lambda x, y: np.maximum(1.5 - x, 1.5 - y), stats.norm.sf(1.5) ** 2),
}


@pytest.mark.parametrize("name", AWKWARD_REGIONS)
def test_krigings_interval_covers_its_surrogates_error(name):
    margin, exact = AWKWARD_REGIONS[name]
    result = tunrel.active_kriging(problem(margin))
    assert covers(result, exact)


@pytest.mark.parametrize("method", INDEX_METHODS)
def test_only_samples_of_the_model_check_an_estimate(method):
    result = run_method(method, problem(lambda x, y: 2 - x + 0.1 * y))
    sampled = method in ("auto", "monte-carlo", "latin-hypercube", "importance-sampling", "subset-simulation")
    assert result.converged and result.performance_level is not None
    assert result.checked is result.to_dict()["checked"] is sampled


@pytest.mark.parametrize("beta", [2.9, 6], ids=["few failures", "none"])
def test_too_small_a_sample_checks_nothing(beta):
    assert not tunrel.latin_hypercube(problem(lambda x, y: beta - x)).checked


def test_methods_that_agree_on_an_assumption_are_not_a_check():
    comparison = tunrel.cross_validate(problem(lambda x, y: 3 - x), ["form", "sorm"])
    assert comparison.agree and "unchecked" in str(comparison)


def test_point_estimates_can_leave_out_the_skewness():
    def cube(variable, **options):
        return tunrel.pem(tunrel.Problem(lambda x: x**3 - 0.1, {"x": variable}), **options)

    skewed = tunrel.LogNormal(1, 0.4)
    assert cube(skewed, skewness=False).beta == pytest.approx(cube(tunrel.Normal(1, 0.4)).beta)
    assert cube(skewed).beta != pytest.approx(cube(tunrel.Normal(1, 0.4)).beta, rel=0.05)
    outside = cube(tunrel.LogNormal(1, 1.5), skewness=False)
    assert outside.beta is None and "outside its distribution" in outside.message
