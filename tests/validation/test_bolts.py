"""Finite-element bolts round a deep circle, against three solutions that smear them round the ring.

Each test compares what the bolts *change*, so that a model with no bolts at all could not pass.
"""

import numpy as np
import pytest
from pytest import approx

from tests.references.bolted_ring import bolted_ring
from tunrel.analytic.ground_reaction import GroundReaction
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.fem.solver import Solver
from tunrel.ground.strength import MohrCoulombStrength
from tunrel.mesh.generate import build_mesh
from tunrel.mesh.layout import Layout
from tunrel.mesh.sections import circle
from tunrel.tunnel import Bolts, Excavation, Installation, Stage, Tunnel, UniformStress, Zone

RADIUS, STRESS, MODULUS, POISSON, RELAXATION = 3.0, 1.0, 300.0, 0.3, 0.4
BARE = STRESS * RADIUS * (1 + POISSON) / MODULUS


@pytest.fixture(scope="module")
def solver():
    return Solver(build_mesh(Layout(circle(RADIUS), symmetry="half")))


def ring_of(count, stiffness, capacity=1e3, length=4.0):
    return Bolts(length, 2 * np.pi * RADIUS / count, 1.25, stiffness, capacity)


def held_back(solver, bolts, strength=None):
    """How much less the wall moves on average for being bolted, and the bolted solution."""
    mesh = solver.mesh
    ground = Zone(np.ones(len(mesh.triangles), bool), MODULUS, POISSON, strength)
    digging = Excavation("stress-release", (Stage(bolts=Installation("relaxation", RELAXATION)),))
    bare, bolted = (
        solver.solve(
            Tunnel((ground,), UniformStress(STRESS, STRESS, STRESS), digging, bolts=some), detail=True
        )
        for some in (None, bolts)
    )
    change = bolted.detail["displacement"] - bare.detail["displacement"]
    outward = (change * mesh.nodes).sum(axis=1) / RADIUS
    return np.average(outward[mesh.wall], axis=1, weights=[1, 1, 4]).mean(), bolted


def smeared(bolts):
    pattern = {name: getattr(bolts, name) for name in ("length", "spacing", "row_spacing", "axial_stiffness")}
    ground = {"radius": RADIUS, "stress": STRESS, "modulus": MODULUS, "poisson": POISSON}
    return bolted_ring(**ground, **pattern, relaxation=RELAXATION)


def force_over_smeared(solution, ring):
    distance = np.hypot(*solution.detail["bolts.position"][0].T) - RADIUS
    return solution.detail["bolts.force"].mean(axis=0) / np.interp(distance, ring.distance, ring.force)


def test_the_smeared_ring_tends_to_its_first_order_solution():
    """Slender bolts take the bare ground's strain, and by reciprocity give back its integral squared."""
    bolts = ring_of(24, 1e-3)
    ring, after = smeared(bolts), (1 - RELAXATION) * BARE
    assert ring.force == approx(1e-3 * after * RADIUS / (RADIUS + ring.distance) ** 2, rel=1e-4)
    density = 1e-3 / (bolts.spacing * bolts.row_spacing)
    expected = density * after * (1 + POISSON) / MODULUS * (1 - (RADIUS / (RADIUS + bolts.length)) ** 3) / 3
    assert BARE - ring.displacement == approx(expected, rel=1e-3)


@pytest.mark.parametrize("count", [24, 17.3])
def test_slender_bolts_match_the_smeared_ring(solver, count):
    """They barely disturb the ground, so only the mesh's error in strain is left: 3% at a point."""
    bolts = ring_of(count, 1.0)
    (held, solution), ring = held_back(solver, bolts), smeared(bolts)
    assert held == approx(BARE - ring.displacement, rel=0.02)
    assert force_over_smeared(solution, ring) == approx(1, abs=0.04)


def test_stiff_bolts_hold_a_little_less_than_the_smeared_ring(solver):
    """Ground slips past between separate bolts, which unloads their heads. Further in, the forces agree."""
    bolts = ring_of(24, 125.0)
    (held, solution), ring = held_back(solver, bolts), smeared(bolts)
    assert 0.8 < held / (BARE - ring.displacement) < 1
    force = force_over_smeared(solution, ring)
    assert force[len(force) // 4 :] == approx(1, abs=0.08)
    assert force[0] < 0.8


def test_yielded_bolts_in_elastic_ground_are_two_rings_of_load(solver):
    """They press on the wall and pull on their tips. Only the mesh's error is allowed."""
    bolts = ring_of(48, 125.0, capacity=0.02)
    held, solution = held_back(solver, bolts)
    assert solution.detail["bolts.force"] == approx(0.02)
    pressure = bolts.capacity / (bolts.spacing * bolts.row_spacing)
    assert held == approx(BARE * pressure / STRESS * bolts.length / (RADIUS + bolts.length), rel=0.01)


def test_yielded_bolts_in_yielding_ground_follow_the_ground_reaction_curve(solver):
    """The tips lie in elastic ground, so inside them their pull acts as a rise in the far-field stress.

    The change is a difference of two solutions, each good to about 1% of a displacement four times its size.
    """
    bolts, strength = ring_of(48, 250.0, capacity=0.025, length=6.0), MohrCoulombStrength(0.12, 30)
    held, solution = held_back(solver, bolts, MohrCoulomb(0.12, 30))
    assert solution.detail["bolts.force"] == approx(0.025)
    pressure = bolts.capacity / (bolts.spacing * bolts.row_spacing)
    rise = pressure * RADIUS / (RADIUS + bolts.length) / (2 * (1 - POISSON))
    bare = GroundReaction(RADIUS, STRESS, MODULUS, POISSON, strength)
    bolted = GroundReaction(
        RADIUS, STRESS + rise, MODULUS, POISSON, strength, out_of_plane=STRESS + 2 * POISSON * rise
    )
    squeeze = BARE * rise / STRESS * (1 - 2 * POISSON)
    assert held == approx(bare.displacement() - bolted.displacement(pressure) - squeeze, rel=0.04)
    assert solution.responses["plastic_radius"] == approx(bolted.plastic_radius(pressure), rel=0.02)
