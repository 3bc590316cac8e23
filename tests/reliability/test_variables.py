import numpy as np
import openturns as ot
import pytest
from scipy.stats import spearmanr, truncnorm

from tunrel import Beta, Correlation, Discrete, Histogram, LogNormal, Normal, Triangular, Uniform
from tunrel.errors import InputError
from tunrel.reliability.variables.joint import Joint


@pytest.mark.parametrize(
    ("variable", "mean", "std"),
    [
        (Normal(-5, cov=0.2), -5, 1),
        (Normal(1, 2, lower=0), truncnorm.mean(-0.5, np.inf, 1, 2), truncnorm.std(-0.5, np.inf, 1, 2)),
        (Normal(1, 2, lower=0, upper=3), truncnorm.mean(-0.5, 1, 1, 2), truncnorm.std(-0.5, 1, 1, 2)),
        (LogNormal(2, 0.6), 2, 0.6),
        (Uniform(1, 4), 2.5, 0.75**0.5),
        (Triangular(0, 0, 3), 1, 0.5**0.5),
        (Triangular(mean=3, std=0.5), 3, 0.5),
        (Beta(30, 8, lower=10, upper=100), 30, 8),
        (Histogram([0, 1, 4], [1, 1]), 1.5, (11 / 3 - 2.25) ** 0.5),
        (Discrete([1, 5], [3, 1]), 2, 3**0.5),
        (ot.Exponential(2), 0.5, 0.5),
        (ot.Poisson(3), 3, 3**0.5),
    ],
)
def test_stated_and_sampled_moments_are_the_true_ones(variable, mean, std):
    joint = Joint({"x": variable})
    assert (joint.means[0], joint.stds[0]) == pytest.approx((mean, std))
    sample = joint.sample(20_000, 0)
    assert (sample.mean(), sample.std()) == pytest.approx((mean, std), abs=0.03 * std)


@pytest.mark.parametrize(
    ("kind", "measure"),
    [
        ("pearson", lambda sample: np.corrcoef(sample.T)[0, 1]),
        ("spearman", lambda sample: spearmanr(sample)[0]),
    ],
)
def test_samples_have_the_correlation_that_was_asked_for(kind, measure):
    variables = {"a": LogNormal(1, 0.6), "b": LogNormal(1, 0.5)}
    sample = Joint(variables, [Correlation("a", "b", **{kind: -0.7})]).sample(100_000, 0)
    assert measure(sample) == pytest.approx(-0.7, abs=0.01)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Normal(1, 0), "std must be above 0"),
        (lambda: Normal(1, float("nan")), "finite"),
        (lambda: LogNormal(-1, 1), "mean above 0"),
        (lambda: Beta(1, 5, lower=0, upper=2), "std must lie"),
        (lambda: Joint({"a": 3.0}), "not a distribution"),
        (lambda: Joint(dict.fromkeys("ab", LogNormal(1, 2)), {("a", "b"): -0.9}), "can only have"),
        (
            lambda: Joint(dict.fromkeys("abc", Normal(0, 1)), {("a", "b"): 0.9, ("b", "c"): 0.9}),
            "contradict",
        ),
    ],
)
def test_what_is_no_distribution_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
