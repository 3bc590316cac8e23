"""Ribs and reinforced concrete through the finite-element solver, against the closed forms."""

import numpy as np
import pytest
from pytest import approx

from tests.references.lined_ring import einstein_schwartz
from tunrel.analytic.confinement import equilibrium
from tunrel.analytic.ground_reaction import GroundReaction
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.fem.solver import Solver
from tunrel.ground.strength import MohrCoulombStrength
from tunrel.mesh.generate import build_mesh
from tunrel.mesh.layout import Layout
from tunrel.mesh.sections import circle
from tunrel.support.lining import ConcreteLining
from tunrel.support.reinforced import ReinforcedLining, Reinforcement
from tunrel.support.ribs import RibbedLining, Ribs
from tunrel.tunnel import Excavation, Installation, Liner, Stage, Tunnel, UniformStress, Zone

RADIUS, POISSON = 5.0, 0.3
SHOTCRETE = ConcreteLining(0.15, 25_000, 0.15, 30, 3)
RIBS = Ribs(4.75e-3, 2.23e-5, 0.162, 0.75, 200_000, 0.25, 400)
# Unequal layers, so that a wrong sign of moment would change the factor of safety.
REINFORCED = ReinforcedLining(SHOTCRETE, Reinforcement(2e-3, 2e-4, 0.03))
LININGS = {
    "ribs": RIBS,
    "ribs in shotcrete": RibbedLining(SHOTCRETE, RIBS),
    "reinforced": REINFORCED,
    "ribs in reinforced": RibbedLining(REINFORCED, RIBS),
}


@pytest.fixture(scope="module")
def solver():
    return Solver(build_mesh(Layout(circle(RADIUS))))


def solve(solver, lining, stress, modulus, strength, when):
    ground = Zone(np.ones(len(solver.mesh.triangles), bool), modulus, POISSON, strength)
    digging = Excavation("stress-release", (Stage(liner=Installation(*when)),))
    return solver.solve(Tunnel((ground,), stress, digging, Liner(lining))).responses


@pytest.mark.parametrize("name", LININGS)
def test_each_part_in_elastic_ground_under_unequal_stress(solver, name):
    """Einstein and Schwartz (1979). Reading between integration points flattens a peak by up to 1%.

    Their shell counts the hoop strain over R as curvature, and a beam does not, which shifts the moment.
    """
    lining = LININGS[name]
    found = solve(solver, lining, UniformStress(0.3, 0.6, 0.3), 48.0, None, ("relaxation", 0.0))
    ground = {"radius": RADIUS, "horizontal": 0.3, "vertical": 0.6, "modulus": 48, "poisson": POISSON}
    thrust, moment = einstein_schwartz(np.array([0, 90]), lining, **ground)
    moment += (thrust - thrust.mean()) * lining.bending_stiffness / (lining.axial_stiffness * RADIUS)
    parts = lining.check(thrust, moment, np.zeros(2), 1 / RADIUS)
    for index, place in enumerate(("sidewall", "crown")):
        for part, check in parts.items():
            assert found[f"{part}.fos.{place}"] == approx(check.fos[index], rel=0.01)
            if "ribs" in parts:
                assert found[f"{part}.thrust.{place}"] == approx(check.thrust[index], rel=0.01)
                assert found[f"{part}.moment.{place}"] == approx(check.moment[index], rel=0.01)
        assert found[f"fos.{place}"] == min(found[f"{part}.fos.{place}"] for part in parts)


@pytest.mark.parametrize("when", [("relaxation", 0.8), ("distance", 2.0)], ids=lambda when: when[0])
@pytest.mark.parametrize("name", LININGS)
def test_each_part_in_yielding_ground_under_equal_stress(solver, name, when):
    """The convergence-confinement method is exact here. The mesh is good to about 1% in displacement."""
    lining = LININGS[name]
    found = solve(solver, lining, UniformStress(4, 4, 4), 1500.0, MohrCoulomb(0.4, 30), when)
    ground = GroundReaction(RADIUS, 4, 1500, POISSON, MohrCoulombStrength(0.4, 30))
    exact = equilibrium(ground, lining, *when).responses()
    for response in ("displacement.crown", "thrust.crown", *(f"{p}.fos.crown" for p in lining.envelopes())):
        assert found[response] == approx(exact[response], rel=0.02), response
