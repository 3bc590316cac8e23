"""Internal pressure and the final lining, against the statics of springs side by side."""

import pytest

from tests.tunnels import LINER, drive, run

MODELS = ["convergence-confinement", "fem", "axisymmetric"]
ELASTIC = {"criterion": "elastic", "modulus": 1000, "poisson": 0.3}
FINAL = LINER | {"thickness": 0.4}
GROUND, FIRST, SECOND = 1000 / 1.3 / 4, 30_000 * 0.3 / 0.96 / 16, 25_000 * 0.4 / 0.96 / 16
"""Their stiffnesses in MPa/m: 2G/R and E t/((1 − ν²) R²)."""


@pytest.mark.parametrize("model", MODELS)
def test_the_lining_takes_its_share_of_the_internal_pressure(model):
    empty, full = (run(drive(model, ground=ELASTIC), more) for more in ({}, {"liner.internal_pressure": 1.5}))
    fall = empty["thrust.crown"] - full["thrust.crown"]
    assert fall == pytest.approx(1.5 * 4 * FIRST / (FIRST + GROUND), rel=0.003)
    opening = empty["displacement.crown"] - full["displacement.crown"]
    assert opening == pytest.approx(1.5 / (FIRST + GROUND), rel=0.003)
    assert full["fos.crown"] == pytest.approx(empty["fos.crown"]), "Filling must not hide the empty state."


@pytest.mark.parametrize("model", MODELS)
def test_the_final_lining_and_the_ground_carry_the_first_ones_load(model):
    tables = drive(model, ground=ELASTIC)
    alone, found = run(tables), run(tables, {"final_liner": FINAL})
    assert all(found[name] == alone[name] for name in ("thrust.crown", "fos.min", "displacement.crown"))
    more = found["final.displacement.crown"] - found["displacement.crown"]
    assert more == pytest.approx(found["final.displacement_after_support.crown"])
    assert found["final.thrust.crown"] == pytest.approx(SECOND * more * 4, rel=0.003)
    assert found["final.thrust.crown"] + GROUND * more * 4 == pytest.approx(found["thrust.crown"], rel=0.003)

    full = run(tables, {"final_liner": FINAL, "liner.internal_pressure": 1.5})
    fall = found["final.thrust.crown"] - full["final.thrust.crown"]
    assert fall == pytest.approx(1.5 * 4 * SECOND / (SECOND + GROUND), rel=0.003)
    assert full["thrust.crown"] == found["thrust.crown"]


def test_in_yielding_ground_finite_elements_follow_the_reaction_curve():
    changes = {"final_liner": FINAL | {"thickness": 0.1}, "excavation": {"relaxation": 0.8}}
    exact, found = (run(drive(model), changes) for model in MODELS[:2])
    names = ["final.thrust.crown", "final.displacement.crown", "final.plastic_radius"]
    assert [found[name] for name in names] == pytest.approx([exact[name] for name in names], rel=0.01)
    assert found["final.plastic_radius"] > 1.02 * found["plastic_radius"]


def test_a_limp_final_lining_leaves_elastic_ground_as_if_it_had_never_been_lined():
    shaped = {
        "section": {"shape": "horseshoe", "width": 8, "height": 8},
        "stress": {"vertical": 12, "ratio": 0.5},
    }
    tables = drive("fem", ground=ELASTIC, **shaped, excavation={"relaxation": 0.3})
    found = run(tables, {"final_liner": FINAL | {"modulus": 0.01}, "liner.slip": True})
    bare = run(tables, {"liner": None, "excavation": None})
    for name in ("displacement.crown", "displacement.invert", "convergence.horizontal"):
        assert found[f"final.{name}"] == pytest.approx(bare[name], rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_the_greatest_thrust_is_a_magnitude_in_tension_too(model):
    found = run(drive(model, ground=ELASTIC), {"liner.internal_pressure": 8})
    assert found["thrust.crown"] < 0
    assert found["thrust.max"] == pytest.approx(-found["thrust.crown"], rel=1e-3)


def test_filling_hides_neither_the_bolts_peak_nor_an_earthquake_in_the_empty_tunnel():
    bolts = {"length": 4, "spacing": 2, "diameter": 0.025, "capacity": 1}
    tables = drive("fem", ground=ELASTIC, bolts=bolts, seismic={"method": "ovaling", "shear_strain": 0.001})
    empty, full = (run(tables, more) for more in ({}, {"liner.internal_pressure": 1}))
    assert full["combined.thrust.max"] < 0.9 * empty["combined.thrust.max"]
    for name in ("combined.fos.min", "bolts.force.max"):
        assert full[name] == pytest.approx(empty[name], rel=1e-4)
