import math

import numpy as np
import pytest

import tunrel
from tunrel.reliability.decisions.rankings import rank_samples

VARIABLES = {"a": tunrel.Normal(10, 1), "b": tunrel.Normal(5, 2), "c": tunrel.Uniform(0, 1)}
SHARES = {"a": 0.36, "b": 0.64, "c": 0}


def linear(a, b, c):
    return 3 * a - 2 * b


def test_every_measure_of_a_linear_response():
    details = tunrel.sensitivity(tunrel.Problem(linear, VARIABLES, at_least=10), samples=1000).details
    assert details["base"] == 20
    assert details["one_at_a_time"]["b"] == pytest.approx(
        {"low": 24, "high": 16, "swing": 8, "relative_swing": 1 / 3}
    )
    assert details["spider"]["a"]["values"] == pytest.approx([17, 18.5, 20, 21.5, 23])
    assert details["regression"] == pytest.approx({"a": 0.6, "b": -0.8, "c": 0}, abs=0.03)
    assert details["spearman"]["b"] == pytest.approx(6 / math.pi * math.asin(-0.4), abs=0.03)
    assert details["variance_share"] == pytest.approx(SHARES, abs=0.03)
    # The lowest tenth of a normal variable lies 1.755 deviations out, on average.
    assert details["effect_on_mean"]["b"] == pytest.approx({"low": 27.02, "high": 12.98}, abs=0.8)
    assert details["sobol"]["total"] == pytest.approx(SHARES, abs=1e-6)
    assert details["importance"] == pytest.approx(SHARES, abs=1e-6)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (tunrel.Problem(linear, VARIABLES, {("a", "b"): 0.5}), "independent"),
        (tunrel.Problem(lambda a, b, c: math.sin(50 * a * b), VARIABLES), "predicts only"),
    ],
)
def test_sobol_indices_are_withheld_where_they_would_mislead(problem, reason):
    result = tunrel.sensitivity(problem, samples=60)
    assert "sobol" not in result.details
    assert any(reason in warning for warning in result.warnings)


def test_a_step_out_of_range_is_not_run():
    result = tunrel.sensitivity(tunrel.Problem(linear, VARIABLES), samples=30, spread=2)
    assert result.details["spider"]["c"]["values"] == [None, 20, 20, 20, None]


def test_ties_do_not_dilute_the_effect_on_the_mean():
    column = np.repeat([1.0, 2.0, 3.0], [5, 90, 5])
    ranks = rank_samples(["x"], column[:, None], 10 * column)
    assert ranks["effect_on_mean"]["x"] == pytest.approx({"low": 15, "high": 25})
