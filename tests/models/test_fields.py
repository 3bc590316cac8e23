import math
import pickle
import tomllib

import numpy as np
import pytest
from scipy import stats

import tunrel
from tests.tunnels import ELASTIC, SOIL, SUNKOSHI, hole, lognormal, normal
from tunrel.errors import InputError
from tunrel.runs.attempt import attempt
from tunrel.runs.table import Table
from tunrel.study.definition import Definition

COARSE = {"mesh": {"wall_elements": 16}, "domain": {"expansion": 3}}
CLOSURE = {"closure": {"response": "displacement.crown", "at_most": 0.004}}
LENGTHS = {"horizontal": 8, "vertical": 2}
SITES = 12


def varying(length, **tables):
    ground = {**ELASTIC, "modulus": lognormal(1e4, 0.3, correlation_length=length)}
    return hole(**COARSE, ground=ground, limit_states=CLOSURE, **tables)


def draws(definition, offsets, seeds):
    """For each field, (draws, offsets). Sites far apart stand in for further seeds."""
    points = (np.arange(SITES)[:, None, None] * np.array([1e3, 1e3]) + offsets).reshape(-1, 2)
    drawn = [definition._inputs.fields.at(points, seed) for seed in range(1, seeds + 1)]
    return {path: np.reshape([one[path] for one in drawn], (-1, len(offsets))) for path in drawn[0]}


@pytest.mark.parametrize(
    ("shape", "law"),
    [("exponential", lambda r: math.exp(-r)), ("gaussian", lambda r: math.exp(-math.pi / 4 * r**2))],
)
def test_fields_have_their_marginals_and_correlations(shape, law):
    structure = {"correlation_length": LENGTHS, "autocorrelation": shape}
    friction = {"distribution": "beta", "mean": 30, "std": 3, "lower": 20, "upper": 50, **structure}
    ground = {**SOIL, "cohesion": lognormal(3, 0.4, **structure), "friction": friction}
    pairs = [{"between": ["ground.cohesion", "ground.friction"], "pearson": -0.6}]
    offsets = np.array([(0, 0), (4, 0), (8, 0), (0, 1), (0, 4), (4.8, 1.6)])
    drawn = draws(Definition(hole(ground=ground, correlations=pairs)), offsets, 200)
    cohesion, friction = drawn["ground.cohesion"], drawn["ground.friction"]
    # Tolerances are three to four standard errors of 2,400 draws.
    assert (cohesion.mean(), friction.mean()) == pytest.approx((3, 30), rel=0.025)
    assert (cohesion.std(), friction.std()) == pytest.approx((1.2, 3), rel=0.06)
    assert np.corrcoef(cohesion.ravel(), friction.ravel())[0, 1] == pytest.approx(-0.6, abs=0.04)
    expected = [law(distance) for distance in (0, 0.5, 1, 0.5, 2, 1)]
    assert np.corrcoef(np.log(cohesion).T)[0] == pytest.approx(expected, abs=0.065)


def test_a_very_long_correlation_gives_the_single_variable():
    field = Definition(varying(1e9))
    single = field.changed({"ground.modulus.correlation_length": None, "mesh.symmetry": False})
    values = draws(field, np.zeros((1, 2)), 300)["ground.modulus"][::SITES, 0]
    assert stats.kstest(values, np.vectorize(single.variables["ground.modulus"].cdf)).pvalue > 0.01
    for seed in (1, 2):
        by_field = field.model()({"field_seed": seed}).responses["displacement.max"]
        by_value = single.model()({"ground.modulus": values[seed - 1]}).responses["displacement.max"]
        assert by_field == pytest.approx(by_value, rel=1e-3)


def test_a_seed_fixes_the_realisation_and_zero_is_the_even_ground():
    model = Definition(varying(3)).model()
    first, second, even = (model({"field_seed": seed}).responses for seed in (0.25, 0.26, 0))
    assert pickle.loads(pickle.dumps(model))({"field_seed": 0.25}).responses == first != second
    assert first["displacement.crown"] != pytest.approx(first["displacement.invert"], rel=1e-3)
    assert even == pytest.approx(tunrel.Study(hole(**COARSE)).evaluate(), rel=1e-6, abs=1e-9)


def test_a_mesh_too_coarse_for_the_field_is_warned_of():
    assert "wall_elements" in Definition(varying(0.5)).model()({}).warnings["coarse-for-field"]
    assert not Definition(varying(5)).model()({}).warnings


def test_a_field_keeps_to_its_layer():
    layer = {"bottom": 2, "modulus": lognormal(5000, 0.3, correlation_length=5)}
    detail = Definition(varying(5, layers=[layer])).model().detail({})
    upper = detail["mesh.layer"] == 0
    assert (np.isfinite(detail["field.layers.1.modulus"]) == upper).all()
    assert (np.isfinite(detail["field.ground.modulus"]) == ~upper).all()


def test_a_field_of_an_index_drives_every_derived_property():
    rock = {"criterion": "hoek-brown", "ucs": 100, "mi": 17, "modulus_ratio": 350, "poisson": 0.3}
    model = Definition(hole(**COARSE, ground={**rock, "rmr": normal(60, 4, correlation_length=5)})).model()
    (zone,) = model._realise({"field_seed": 1})[0].tunnel.zones
    assert stats.spearmanr(zone.modulus, zone.peak.mb).statistic == pytest.approx(1)


def test_an_element_of_impossible_ground_fails_the_run():
    definition = Definition(varying(1)).changed({"ground.modulus": normal(1e4, 8e3, correlation_length=1)})
    assert definition.impossible_values()
    (run,) = attempt(definition.model(), Table.of([{"field_seed": 1}]))
    assert "ground.modulus: must be above 0" in run.message


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"analyses": [{"method": "form"}]}, r"analyses\.1\.method: .*'monte-carlo'"),
        ({"analyses": [{"method": "sweep", "vary": "ground.poisson", "values": [0, 0.1]}]}, "'monte-carlo'"),
        ({"model": "convergence-confinement"}, "takes no random field"),
        (
            {"stress.vertical": normal(30, 1, correlation_length=5)},
            r"stress\.vertical.*property of the ground",
        ),
        ({"ground.unit_weight": normal(0.02, 0.001, correlation_length=5)}, "must be even in a layer"),
        (
            {"ground.modulus.correlation_length": {"horizontal": 5}},
            r"correlation_length\.vertical: is missing",
        ),
        ({"ground.poisson": normal(0.2, 0.01)}, "to a single variable"),
        ({"ground.poisson": normal(0.2, 0.01, correlation_length=4)}, "must vary alike"),
    ],
)
def test_what_a_field_cannot_do_is_refused(changes, message):
    pairs = [{"between": ["ground.modulus", "ground.poisson"], "spearman": 0.5}] * (
        "ground.poisson" in changes
    )
    with pytest.raises(InputError, match=message):
        Definition(varying(5)).changed({**changes, "correlations": pairs})


@pytest.mark.parametrize("method", ["pem", "fosm", "form", "nlfs", "response_surface", "active_kriging"])
def test_in_python_too_only_sampling_takes_a_field(method):
    with pytest.raises(InputError, match=r"monte.carlo"):
        getattr(tunrel, method)(tunrel.Study(varying(5)).problem())


def test_sampling_a_field_is_repeatable():
    study = tunrel.Study(varying(5, analyses=[{"method": "monte-carlo", "samples": 12}]))
    (analysis,) = study.run(workers=1).analyses
    assert analysis.model_runs == 12
    assert 0 < analysis.pf == tunrel.monte_carlo(study.problem(workers=1), samples=12).pf < 1


def test_a_study_may_give_a_field_to_auto():
    (analysis,) = (
        tunrel.Study(varying(5, analyses=[{"method": "auto", "budget": 12}])).run(workers=1).analyses
    )
    assert "sampled directly" in analysis.evidence["details"]["steps"][0]
    assert (analysis.model_runs, analysis.checked) == (12, False)


@pytest.mark.slow
def test_two_hundred_realisations_of_the_manuals_example_all_solve():
    page = (SUNKOSHI.parents[2] / "docs" / "random-fields.md").read_text(encoding="utf-8")
    tables = tomllib.loads(page.split("```toml")[1].split("```")[0])
    assert tunrel.Study(tables).run().to_dict()["runs"]["solved"] == 201


@pytest.mark.slow
def test_realisations_of_the_lined_sunkoshi_tunnel_all_solve():
    structure = {"correlation_length": {"horizontal": 12, "vertical": 4}}
    changes = {
        "ground.ucs": lognormal(39.32, 0.44, **structure),
        "ground.gsi": normal(34.13, 7.79, lower=10, upper=70, **structure),
        "ground.mi": lognormal(17, 0.235, **structure),
        "correlations": [{"between": ["ground.ucs", "ground.gsi"], "pearson": 0.5}],
        "analyses": [{"method": "monte-carlo", "samples": 30}],
    }
    assert tunrel.load_study(SUNKOSHI).changed(changes).run().to_dict()["runs"]["solved"] == 31
