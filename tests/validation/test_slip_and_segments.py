"""A lining that slips, and one with joints."""

import numpy as np
import pytest

from tests.tunnels import EINSTEIN_SCHWARTZ, LINER, UNEVEN, drive, mohr_coulomb, run
from tests.validation.jointed_ring import jointed_ring

ANGLES = (0, 30, 45, 60, 90, 180)
METRO = {
    **EINSTEIN_SCHWARTZ,
    "section": {"shape": "circle", "radius": 3},
    "liner": {**LINER, "thickness": 0.3, "modulus": 35_000, "poisson": 0.2},
}
IN_ROCK = METRO | {"ground": {"criterion": "elastic", "modulus": 3000, "poisson": 0.3}}
PLACED = ("thrust.sidewall", "thrust.crown", "moment.crown", "moment.sidewall")


@pytest.mark.parametrize("symmetry", [True, False])
def test_full_slip_is_einstein_and_schwartzs(symmetry):
    """Their closed form of 1979. The whole ring, which could spin, must give what its quarter does."""
    found = run(EINSTEIN_SCHWARTZ, {"liner.slip": True, "mesh": {"symmetry": symmetry}})
    assert [found[name] for name in PLACED] == pytest.approx([2.134, 2.127, 0.01701, -0.01701], rel=0.003)
    assert not found["warnings"]


def test_ovaling_with_full_slip_is_wangs():
    """Wang (1993): M = K E R² γ / 6(1 + ν), with K = 12(1 − ν)/(2F + 5 − 6ν). Our beam shears too."""
    flexibility = 253 * (1 - 0.2**2) * 3**3 / (6 * 30_500 * 0.3**3 / 12 * 1.3)
    moment = 12 * 0.7 / (2 * flexibility + 3.2) * 253 * 3**2 * 0.001 / (6 * 1.3)
    changes = {"ground.modulus": 253, "liner.modulus": 30_500, "liner.slip": True}
    found = run(IN_ROCK, changes | {"seismic": {"method": "ovaling", "shear_strain": 0.001}})
    assert moment == pytest.approx(0.0885, rel=1e-3)
    assert found["seismic.moment.max"] == pytest.approx(moment, rel=0.02)


def test_the_series_gives_einstein_and_schwartz_with_stiff_joints():
    for slip, thrusts, moment in ((False, [1.611, 2.650], 0.01473), (True, [2.127, 2.134], 0.01701)):
        tables = EINSTEIN_SCHWARTZ | {"segments": {"count": 6, "stiffness": 1e9}}
        found = jointed_ring(tables | {"liner": tables["liner"] | {"slip": slip}}, [0, 90])
        assert found[0] == pytest.approx(thrusts, rel=1e-3)
        assert found[1] == pytest.approx([moment, -moment], rel=0.012)


@pytest.mark.parametrize(
    ("tables", "count", "stiffness", "slip"),
    [(EINSTEIN_SCHWARTZ, 6, 5, False), (METRO, 6, 0, False), (METRO, 7, 5, True), (IN_ROCK, 4, 20, False)],
)
def test_joints_give_the_series_solution(tables, count, stiffness, slip):
    """Each error is measured against the greatest value round the ring, since a joint's moment may be nil."""
    tables = tables | {
        "liner": tables["liner"] | {"slip": slip},
        "segments": {"count": count, "stiffness": stiffness},
        "points": {f"at{angle}": {"angle": 90 - angle} for angle in ANGLES},
    }
    found, exact = run(tables), jointed_ring(tables, ANGLES)
    for name, values in zip(("thrust", "moment", "displacement"), exact, strict=True):
        ours = [found[f"{name}.at{angle}"] for angle in ANGLES]
        assert ours == pytest.approx(values, abs=0.02 * np.abs(values).max())


def test_stiff_joints_give_the_continuous_ring():
    whole = {"mesh": {"wall_elements": 48, "symmetry": False}}
    plain, jointed = (run(METRO | whole, more) for more in ({}, {"segments": {"count": 7, "stiffness": 1e9}}))
    assert jointed["convergence.vertical"] == pytest.approx(plain["convergence.vertical"], rel=1e-6)
    assert [jointed[name] for name in PLACED] == pytest.approx([plain[name] for name in PLACED], rel=0.01)


@pytest.mark.slow
def test_in_three_dimensions_a_slipping_ring_has_one_thrust_and_hinges_have_no_moment():
    tables = drive("3d", ground=IN_ROCK["ground"], **UNEVEN, segments={"count": 6, "stiffness": 0})
    found = run(tables, {"liner.slip": True})
    assert found["thrust.crown"] == pytest.approx(found["thrust.sidewall"], rel=0.01)
    assert abs(found["moment.crown"]) < 1e-3 * abs(found["moment.sidewall"])


def test_a_whole_stiff_ring_slips_in_very_soft_soil_as_its_half_does():
    soil = mohr_coulomb(0.03, 31, modulus=5) | {"unit_weight": 0.018}
    tables = METRO | {"ground": soil, "stress": {"depth": 24, "ratio": 0.5}, "domain": {"expansion": 5}}
    changes = {"liner.slip": True, "liner.thickness": 0.5, "excavation.method": "stress-release"}
    half, whole = (
        run(tables, changes | {"mesh": {"wall_elements": 32, "symmetry": s}}) for s in (True, False)
    )
    assert whole["moment.max"] == pytest.approx(half["moment.max"], rel=1e-4)
    assert "shear-band" not in whole["warnings"]
