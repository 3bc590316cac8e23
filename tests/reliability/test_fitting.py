import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from tunrel.errors import InputError
from tunrel.reliability.variables.fitting import fit_distributions, histogram, histogram_variable

TRUTHS = {
    "normal": stats.norm(50, 8),
    "lognormal": stats.lognorm(0.5, 0, 9),
    "gamma": stats.gamma(3, 0, 5),
    "weibull": stats.weibull_min(7, 0, 60),
    "uniform": stats.uniform(20, 30),
    "triangular": stats.triang(0.2, 20, 50),
    "beta": stats.beta(4, 1.5, 0, 100),
}


@pytest.mark.parametrize("family", TRUTHS)
def test_the_true_family_ranks_first_and_becomes_the_same_variable(family):
    truth = TRUTHS[family]
    bounds = {"lower": 0, "upper": 100} if family == "beta" else {}
    best = fit_distributions(truth.rvs(3000, random_state=1), **bounds)[0]
    variable = best.variable()
    assert best.family == variable.kind == family
    assert (variable.mean, variable.std) == approx((truth.mean(), truth.std()), rel=0.05)
    assert variable.quantile(0.01) == approx(best.quantile(0.01))


def test_likelihoods_reach_those_of_scipy():
    sample = TRUTHS["gamma"].rvs(200, random_state=2)
    fits = {fit.family: fit for fit in fit_distributions(sample)}
    weibull = stats.weibull_min(*stats.weibull_min.fit(sample, floc=0))
    assert fits["weibull"].bic == approx(2 * np.log(200) - 2 * weibull.logpdf(sample).sum(), abs=1e-3)
    assert fits["weibull"].distance == approx(stats.kstest(sample, weibull.cdf).statistic, abs=1e-4)
    triangular = stats.triang.logpdf(sample, *stats.triang.fit(sample, 0.2, loc=0, scale=60)).sum()
    assert fits["triangular"].log_likelihood > triangular - 0.1


def test_every_family_can_be_truncated():
    for fit in fit_distributions(np.linspace(21, 49, 15)):
        variable = fit.variable(20, 50)
        assert 20 <= variable.quantile(1e-6) < variable.quantile(1 - 1e-6) <= 50


def test_a_histogram_keeps_the_moments():
    skewed, ratings = TRUTHS["lognormal"].rvs(500, random_state=3), np.array([1, 1, 1, 1.5, 1.5, 3] * 3)
    for sample in (skewed, skewed.round(), ratings):
        variable = histogram_variable(sample)
        assert (variable.mean, variable.std) == approx((sample.mean(), sample.std()), rel=0.03)
    assert variable.is_discrete


@pytest.mark.parametrize("values", [[1, 2], [3, 3, 3], [1, 2, np.nan], ["a", "b", "c"]])
def test_what_cannot_be_fitted_is_refused(values):
    with pytest.raises(InputError):
        fit_distributions(values)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.floats(-1e20, 1e20) | st.floats(1e-20, 1e6), min_size=3, max_size=12))
def test_any_sample_gives_finite_fits_or_a_refusal(values):
    try:
        fits = fit_distributions(values)
    except InputError:
        return
    assert fits
    assert all(np.isfinite([fit.bic, *fit.parameters.values()]).all() for fit in fits)
    assert histogram(np.array(values))[0].sum() == len(values)
