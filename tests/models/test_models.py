import math
import pickle

import numpy as np
import pytest

import tunrel
from tests.tunnels import ELASTIC, LINER, SOIL, SUNKOSHI, hole, lognormal, normal, solve
from tunrel.errors import InputError
from tunrel.models import meshes
from tunrel.runs.attempt import attempt
from tunrel.runs.table import Table
from tunrel.study.definition import Definition

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CLOSED_FORM = {"model": "convergence-confinement"}
COARSE = {"mesh": {"wall_elements": 24}}
ROCK = {"criterion": "hoek-brown", "ucs": 80, "mi": 17, "modulus_ratio": 350, "poisson": 0.3}
SHALLOW = {"stress": {"depth": 20, "ratio": 0.5}, "ground": {**ELASTIC, "unit_weight": 0.02}}
BOLTS = {"length": 2, "spacing": 0.8, "diameter": 0.025, "capacity": 0.2}


def mesh_of(**tables):
    return Definition(hole(**COARSE | tables)).model()._meshes.mesh


@pytest.mark.parametrize("model", ["fem", "convergence-confinement"])
def test_keys_reach_the_models_as_in_salencons_case(model):
    ground = {**SOIL, "modulus": None, "poisson": None, "shear_modulus": 2800, "bulk_modulus": 3900}
    found = solve(model=model, ground={**ground, "dilation": 30})
    assert found["displacement.max"] == pytest.approx(0.02857, rel=0.02)
    assert found["plastic_radius"] == pytest.approx(1.735, rel=0.03)


def test_the_two_mechanical_models_agree_on_a_lined_circle():
    lined = {"ground": SOIL, "liner": {**LINER, "thickness": 0.03}, "excavation": {"support_distance": 1}}
    by_mesh, by_formula = solve(**lined), solve(**lined, **CLOSED_FORM)
    for name in ("unsupported.displacement.max", "installation.displacement", "displacement.max"):
        assert by_mesh[name] == pytest.approx(by_formula[name], rel=0.03)
    assert by_mesh["thrust.crown"] == pytest.approx(by_formula["thrust.crown"], rel=0.1)


def test_the_closed_form_says_what_it_leaves_out():
    with pytest.warns(UserWarning, match="takes their mean"):
        found = solve(**CLOSED_FORM, stress={"vertical": 20, "horizontal": 40})
    assert found["displacement.max"] == pytest.approx(0.0036)
    with pytest.warns(UserWarning, match="circle of the same area"):
        solve(**CLOSED_FORM, section={"shape": "inverted-d", "width": 2, "height": 2})
    with pytest.warns(UserWarning, match="two diameters deep"):
        solve(**CLOSED_FORM, ground=SHALLOW["ground"], stress={"depth": 3, "ratio": 1})


@pytest.mark.parametrize("model", [COARSE, CLOSED_FORM])
def test_a_liner_that_waits_for_a_displacement_never_reached_is_not_called_safe_in_silence(model):
    with pytest.warns(UserWarning, match="had stopped moving"):
        solve(**model, liner=LINER, excavation={"support_displacement": 2})


@pytest.mark.parametrize(
    "index", [{"rmr": 55}, {"q": math.exp(6 / 9)}, {"rqd": 10 * math.exp(6 / 9), "jn": 15, "jr": 3, "ja": 2}]
)
def test_every_index_gives_the_ground_of_its_gsi(index):
    assert solve(**CLOSED_FORM, ground=ROCK | index) == pytest.approx(
        solve(**CLOSED_FORM, ground=ROCK | {"gsi": 50})
    )


def test_q_parameters_give_bartons_mohr_coulomb_ground():
    by_q = {"rqd": 90, "jn": 9, "jr": 1, "ja": 1, "jw": 1, "srf": 2, "ucs": 160}
    derived = solve(**CLOSED_FORM, ground={"criterion": "mohr-coulomb", "poisson": 0.21, **by_q})
    given = solve(**CLOSED_FORM, ground={**SOIL, "cohesion": 8, "friction": 45, "modulus": 20_000})
    assert derived == pytest.approx(given)
    assert derived["plastic_radius"] > 1


def test_a_correlation_used_outside_its_range_warns():
    with pytest.warns(UserWarning, match="RMR is below 23"):
        solve(**CLOSED_FORM, ground=ROCK | {"rmr": 22})


def test_residual_strength_reaches_the_brittle_closed_form():
    rock = {
        "criterion": "hoek-brown",
        "ucs": 100,
        "mb": 2.515,
        "s": 0.003865,
        "modulus": 10_000,
        "poisson": 0.25,
    }
    found = solve(**CLOSED_FORM, ground={**rock, "residual": {"mb": 0.5, "s": 1e-5}})
    assert found["plastic_radius"] == pytest.approx(2.168, rel=1e-3)


@pytest.mark.parametrize(
    ("tables", "symmetry"),
    [
        ({}, "quarter"),
        ({"mesh": {"wall_elements": 24, "symmetry": False}}, "none"),
        ({"stress": {"vertical": 30, "ratio": 2, "angle": 30}}, "none"),
        ({"stress": {"vertical": 30, "ratio": 2, "angle": normal(0, 5)}}, "none"),
        ({"ground": {**ELASTIC, "modulus": lognormal(1e4, 0.1, correlation_length=5)}}, "none"),
        ({"bolts": {**BOLTS, "relaxation": 0.5}}, "half"),
        ({"layers": [{"bottom": 2, "modulus": 5000}]}, "half"),
        (SHALLOW, "half"),
    ],
)
def test_symmetry_follows_the_loads(tables, symmetry):
    assert mesh_of(**tables).symmetry == symmetry


def test_a_named_point_follows_a_stress_that_one_run_turns():
    study = tunrel.Study(
        hole(**COARSE, stress={"vertical": 30, "ratio": 0.5}, points={"left": {"angle": 120}})
    )
    upright, turned = study.evaluate(), study.evaluate({"stress.angle": 30})
    assert turned["displacement.left"] == pytest.approx(upright["displacement.crown"], rel=0.005)


def test_a_disturbed_zone_is_lames_ring():
    # A ring of half the modulus out to two radii, with ν = 0: u = A r + B / r inside, C / r outside.
    a, b, _ = np.linalg.solve([[5000, -5000, 0], [2, 0.5, -0.5], [5000, -1250, 2500]], [-30, 0, 0])
    found = solve(ground={**ELASTIC, "poisson": 0}, disturbed_zone={"thickness": 1, "modulus": 5000})
    assert found["displacement.max"] == pytest.approx(a + b, rel=0.01)


def test_a_layer_weighs_as_a_surcharge_does():
    ground = {**SHALLOW["ground"], "unit_weight": 0.02}
    layered = solve(**COARSE, **SHALLOW, layers=[{"thickness": 5, "unit_weight": 0.04}])
    loaded = solve(**COARSE, ground=ground, stress={**SHALLOW["stress"], "surcharge": 0.1})
    assert layered["convergence.vertical"] == pytest.approx(loaded["convergence.vertical"], rel=0.005)


@pytest.mark.parametrize(
    "tables",
    [
        {"ribs": {"section": "H100", "spacing": 1, "strength": 355}, "excavation": {"relaxation": 0.5}},
        {
            "reinforcement": {"inner_area": "500 mm^2/m", "outer_area": 0, "cover": 0.03},
            "excavation": {"core_moduli": [5000, 900]},
        },
        {
            "stages": [{"bottom": 0, "relaxation": 0.5}, {"supports": ["liner"], "relaxation": 0.3}],
            "bolts": BOLTS,
        },
        {
            "seismic": {"method": "ovaling", "shear_strain": 1e-3},
            "excavation": {"support_displacement": "2 mm"},
        },
        {
            **CLOSED_FORM,
            "mesh": None,
            "ribs": {"section": "H100", "spacing": 1, "strength": 355, "relaxation": 0.5},
        },
    ],
)
def test_a_run_gives_just_the_responses_that_were_promised(tables):
    definition = Definition(hole(**COARSE | tables, liner=LINER))
    assert list(definition.model()({}).responses) == definition.response_names


def test_a_study_meshes_once_and_moves_the_nodes_for_other_dimensions(monkeypatch):
    definition = Definition(hole(section={"shape": "circle", "radius": lognormal(1, 0.1)}))
    model = pickle.loads(pickle.dumps(definition.model()))
    monkeypatch.delattr(meshes, "_meshed")
    mean, wide = (model({"section.radius": radius}) for radius in (1.0, 1.3))
    assert wide.responses["displacement.max"] == pytest.approx(
        1.3 * mean.responses["displacement.max"], rel=1e-6
    )
    assert len(wide.attachment) == len(mean.attachment) > 0


def test_dimensions_that_the_mesh_cannot_follow_are_meshed_anew_with_a_warning():
    layered = hole(**COARSE, layers=[{"bottom": 3, "modulus": 5000}])
    moved = Definition(layered).model()({"layers.1.bottom": 0.2})
    direct = Definition(layered).changed({"layers.1.bottom": 0.2}).model()({})
    assert (moved.responses, list(moved.warnings), moved.attachment) == (direct.responses, ["remeshed"], b"")


def test_an_impossible_draw_is_a_failed_run_and_is_not_clipped():
    model = Definition.from_file(SUNKOSHI).model()
    (run,) = attempt(model, Table.of([{"ground.ucs": -1.0}]))
    assert run.status == "failed"
    assert "ground.ucs: must be above 0" in run.message


def test_one_run_takes_any_number_that_the_model_would_read():
    study = tunrel.Study(hole(**COARSE, ground=SOIL))
    assert study.evaluate({"ground.tension": 0.1}) == study.changed({"ground.tension": 0.1}).evaluate()
    with pytest.raises(InputError, match=r"ground\.mi: has no effect"):
        study.evaluate({"ground.mi": 10})
    with pytest.raises(InputError, match=r"ground\.friction: must be"):
        study.evaluate({"ground.friction": 95})


def test_the_fingerprint_follows_what_could_change_a_run_and_nothing_else():
    base = Definition(hole(**COARSE, ground={**ELASTIC, "modulus": lognormal(1e4, 0.2)}))
    limits = {"closure": {"response": "displacement.max", "at_most": normal(1, 0.1)}}
    same = [{}, {"title": "Other"}, {"ground.modulus.mean": 9000}, {"limit_states": limits}]
    assert len({base.changed(changes).model().fingerprint for changes in same}) == 1
    field = lognormal(1e4, 0.2, correlation_length=5)
    other = [
        {},
        {"ground.poisson": 0.2 + 1e-15},
        {"ground.modulus": 1e4},
        {"mesh.wall_elements": 32},
        CLOSED_FORM,
        {"section.radius": normal(1, 0.1)},
        {"section.radius": normal(1.2, 0.1)},
        {"ground.modulus": field},
        {"ground.modulus": {**field, "cov": 0.3}},
        {"ground.modulus": {**field, "correlation_length": 6}},
    ]
    assert len({base.changed(changes).model().fingerprint for changes in other}) == len(other)


def test_the_fingerprint_follows_the_content_of_files(tmp_path):
    import ezdxf

    def drawn(radius):
        drawing = ezdxf.new(units=6)
        drawing.modelspace().add_circle((0, 0), radius)
        drawing.saveas(tmp_path / "wall.dxf")
        tables = hole(**CLOSED_FORM, section={"shape": "outline", "file": "wall.dxf"})
        return Definition(tables, folder=tmp_path).model()

    first, second = drawn(1), drawn(2)
    (tmp_path / "wall.dxf").unlink()  # A worker has no files.
    assert first.fingerprint != second.fingerprint
    assert second({}).responses["displacement.max"] == pytest.approx(0.0072)


def test_empirical_strains_by_hand():
    section = {"shape": "inverted-d", "width": 18, "height": 12}
    ground = {"q": 10, "ucs": 50, "intact_modulus": 10_000}
    barton = solve(model="empirical", section=section, ground=ground, stress={"vertical": 2})
    assert barton["displacement.crown"] == pytest.approx(18 / 1000 * 0.2)
    assert barton["strain"] == pytest.approx(0.0004)
    assert barton["critical_strain"] == pytest.approx(0.005 * math.exp(-1.4 + 2.0125))
    keys = {"method": "hoek-marinos", "rock_mass_strength": 10, "critical_strain": "0.9 %"}
    assert solve(model="empirical", empirical=keys)["fos.strain"] == pytest.approx(0.5)
    by_fama = solve(model="empirical", empirical={"method": "duncan-fama"}, ground=SOIL)
    assert by_fama["displacement.max"] == pytest.approx(0.01217, rel=0.002)
