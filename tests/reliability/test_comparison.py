import pytest

import tunrel
from tunrel.reliability.decisions.comparison import compare

SKEWED = tunrel.Problem(lambda x: 3 - x, {"x": tunrel.LogNormal(1, 0.6)}, vectorised=True)


def test_sampling_is_the_reference_and_the_method_that_differs_is_named():
    comparison = tunrel.cross_validate(SKEWED, {"pem": {}, "form": {}, "monte-carlo": {"samples": 20_000}})
    assert (comparison.reference.method, comparison.agrees) == ("monte-carlo", (False, True, True))
    assert not comparison.agree
    assert "contradicts pem (β 3.333" in str(comparison)


def test_methods_that_agree():
    assert tunrel.cross_validate(SKEWED, ["form", "nlfs", "importance-sampling"]).agree


def test_a_small_sample_does_not_overrule_form():
    assert compare([tunrel.monte_carlo(SKEWED, samples=200), tunrel.form(SKEWED)]).reference.method == "form"


def test_a_sample_with_no_failure_outranks_an_estimate_that_it_rules_out():
    bounded = tunrel.Problem(lambda x: 1.01 - x, {"x": tunrel.Uniform(0, 1)})
    comparison = tunrel.cross_validate(bounded, ["monte-carlo", "pem", "form"])
    assert (comparison.reference.method, comparison.agrees) == ("monte-carlo", (True, False, None))


def test_nothing_to_compare_is_not_agreement():
    flat = tunrel.Problem(lambda x: 1.0, SKEWED.variables)
    assert not tunrel.cross_validate(flat, ["form", "pem"]).agree
    assert not compare([tunrel.form(SKEWED), tunrel.form(flat)]).agree


def test_names_stay_text_in_a_notebook():
    problem = tunrel.Problem(lambda **x: 2 - x["<b>"], {"<b>": tunrel.Normal(0, 1)})
    assert "&lt;b&gt;" in tunrel.cross_validate(problem, ["form", "fosm"])._repr_html_()


def test_one_method_is_no_cross_validation():
    with pytest.raises(tunrel.InputError, match="two or more"):
        tunrel.cross_validate(SKEWED, "form")
