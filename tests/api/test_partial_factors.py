"""[partial_factors] in a study: in every model, and in what the study says."""

import warnings

import pytest
from pytest import approx
from typer.testing import CliRunner

import tunrel
from tests.site.synthetic import forecast
from tests.tunnels import ELASTIC, LINER, hole, lognormal
from tunrel.cli.app import app
from tunrel.report.chapters.support import capacities, liner_forces
from tunrel.report.evidence import Evidence

FACTORS = {"concrete": 1.5, "steel": 1.15, "load": 1.35}
RIBS = {"section": "H100", "spacing": 1, "strength": 355}
BOLTS = {"length": 2, "spacing": 1, "diameter": 0.025, "capacity": 0.2}
NOT_TRUE = "not the lining's true ones"
FORM = {"method": "form"}


def lined(**tables):
    given = {
        "model": "convergence-confinement",
        "excavation": {"relaxation": 0.8},
        "liner": LINER | {"compressive_strength": lognormal(40, 0.15)},
        "limit_states": {"liner": {"response": "fos.min", "at_least": 1}},
    }
    return tunrel.Study(hole(**{key: value for key, value in (given | tables).items() if value is not None}))


def said(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        action()
    return [str(one.message) for one in caught]


BY_ROUNDS = {"excavation": {"support_distance": 1}}
MODELS = {
    "convergence-confinement": {},
    "fem": {"seismic": {"method": "ovaling", "shear_strain": 1e-4}},
    "axisymmetric": BY_ROUNDS,
    "3d": BY_ROUNDS | {"mesh": {"wall_elements": 16}},
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "model", [pytest.param(name, marks=[pytest.mark.slow] * (name == "3d")) for name in MODELS]
)
def test_they_change_the_factors_of_safety_and_nothing_else(model):
    study = lined(model=model, ribs=RIBS, **MODELS[model])
    plain, found = study.evaluate(), study.changed({"partial_factors": FACTORS}).evaluate()
    for name, value in plain.items():
        if "fos" not in name:
            assert found[name] == value
        elif name.startswith("ribs."):
            assert found[name] == approx(value / (1.15 * 1.35))
        else:  # The concrete is the weaker part.
            assert found[name] == approx(value / (1.5 * 1.35)), name
    assert ("combined.fos.min" in found) == (model == "fem")


def test_factors_of_one_change_no_digit_and_say_nothing():
    tables = {"ribs": RIBS, "reinforcement": {"inner_area": 1e-3, "outer_area": 1e-3, "cover": 0.03}}
    study = lined(**tables, partial_factors={"concrete": 1}, analyses=[FORM])
    assert study.evaluate() == lined(**tables).evaluate()
    assert said(study.problem) == []


@pytest.mark.parametrize("value", [0, -1.5, 150, "1.5 MPa"])
def test_nonsense_is_refused(value):
    with pytest.raises(tunrel.InputError, match=r"partial_factors\.concrete: "):
        lined(partial_factors={"concrete": value})


def test_a_factor_that_raises_a_strength_is_queried():
    (sentence,) = said(lined(partial_factors={"concrete": 0.65}).evaluate)
    assert "raises the capacity" in sentence
    assert "write 1.54" in sentence


@pytest.mark.parametrize(
    ("tables", "unused"),
    [
        ({}, {"steel"}),
        ({"liner": None, "ribs": RIBS}, {"concrete"}),
        ({"liner": None, "limit_states": None}, set(FACTORS)),
        ({"model": "fem", "liner": None, "bolts": BOLTS, "limit_states": None}, set(FACTORS)),
    ],
)
def test_a_factor_with_nothing_to_act_on_is_named(tables, unused):
    study = lined(**tables, partial_factors=FACTORS)
    text = " ".join(sentence for sentence in said(study.evaluate) if sentence.startswith("Not used"))
    assert {name for name in FACTORS if f"partial_factors.{name}" in text} == unused
    assert ("bolts are never factored" in text) == ("bolts" in tables)


def test_the_empirical_model_refuses_them():
    tables = hole(model="empirical", ground={"q": 2, "ucs": 40}, stress={"vertical": 3})
    with pytest.raises(tunrel.InputError, match=r"partial_factors\.load: has no effect"):
        tunrel.Study(tables | {"partial_factors": {"load": 1.35}})


@pytest.mark.parametrize(
    ("factors", "analyses", "words"),
    [
        ({"concrete": 1.5}, [], "concrete 1.5"),
        ({"concrete": 1.5}, [FORM], "concrete 1.5"),
        ({"load": lognormal(1, 0.1)}, [], "load random, with a mean of 1"),
        ({}, [{"method": "sweep", "vary": "partial_factors.load", "values": [1, 2]}], "load varied"),
        ({"steel": 1.15}, [FORM], None),
    ],
)
def test_a_problem_warns_once_of_the_factors_that_act(factors, analyses, words):
    study = lined(partial_factors=factors, analyses=analyses)
    assert not any(NOT_TRUE in sentence for sentence in said(study.evaluate))
    warned = [sentence for sentence in said(study.problem) if NOT_TRUE in sentence]
    assert [words in sentence for sentence in warned] == [True] * bool(words)


def test_a_profile_warns_of_a_lining_that_only_a_class_has(tmp_path):
    forecast(tmp_path)
    (file,) = tmp_path.glob("*.toml")
    lining = {"name": "lined", "liner": LINER, "excavation": {"relaxation": 0.8}}
    study = lined(
        ground={"criterion": "hoek-brown", "ucs": 90, "rmr": 50, "mi": 9, "modulus": 9000, "poisson": 0.3},
        liner=None,
        limit_states={"closure": {"response": "displacement.max", "at_most": 0.1}},
        partial_factors=FACTORS,
        analyses=[{"method": "profile", "forecast": str(file), "target_beta": 2, "classes": [lining]}],
    )
    assert any(NOT_TRUE in sentence for sentence in study._plan.warnings)


def test_design_finds_the_load_factor_that_reaches_a_target():
    """The strength is lognormal and all else is fixed, so β is exact."""
    design = {"method": "design", "vary": "partial_factors.load", "between": [1, 3], "target_beta": 2}
    results = lined(partial_factors={}, analyses=[design]).run(workers=1)
    fractile = tunrel.LogNormal(1, cov=0.15).quantile(0.02275)
    assert results.analyses[0].evidence["value"] == approx(results.responses["fos.min"] * fractile, rel=5e-3)
    assert any(NOT_TRUE in sentence for sentence in results.warnings)


def test_check_warns_only_where_pf_is_asked_for(tmp_path):
    for analyses in ([], [{"method": "sensitivity"}], [FORM]):
        path = tmp_path / "study.toml"
        path.write_text(lined(partial_factors=FACTORS, analyses=analyses)._plan.definition.text, "utf-8")
        output = " ".join(CliRunner().invoke(app, ["check", str(path)]).output.split())
        assert "is valid" in output
        assert (NOT_TRUE in output) == (analyses == [FORM])


def test_the_report_states_them(tmp_path):
    tables = {"model": "fem", "ground": ELASTIC, "ribs": RIBS, "bolts": BOLTS, "mesh": {"wall_elements": 24}}
    lined(**tables, partial_factors=FACTORS, analyses=[{"method": "fosm"}]).run(tmp_path, workers=1)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "EN 1992-1-1:2004 (concrete 1.5; steel 1.15; load 1.35)" in page
    assert "The bolts are not factored" in page
    assert "pf and β are those of the design check" in page
    evidence = Evidence.load(tmp_path)
    concrete, ribs = (drawing.caption for drawing in capacities(evidence))
    assert "(concrete 1.5, load 1.35): the forces are unfactored" in concrete
    assert "(steel 1.15, load 1.35): the forces are unfactored" in ribs
    assert "includes partial factors" in list(liner_forces(evidence))[-1].caption
