"""A law, a member, a space and a response, each added from outside the package."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.optimize import brentq

import tunrel
from tests.fem.cases import all_round, everywhere, round_hole
from tests.tunnels import ELASTIC, hole
from tunrel.fem import responses, solver
from tunrel.fem.laws.elastic import LAME_MODULI, SHEAR_MODULI
from tunrel.fem.laws.law import LAME, OWN, SHEAR, Law
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.fem.members.member import Member
from tunrel.fem.members.registry import MEMBERS
from tunrel.fem.outputs.response import Findings, Response
from tunrel.fem.space.plane_strain import PlaneStrain
from tunrel.inputs.parts.criteria import CRITERIA
from tunrel.study.definition import Definition
from tunrel.tunnel import Tunnel

RADIUS, STRESS, MODULUS, HARDENING = 2.0, 10.0, 3000.0, 0.1


def deviator(stress):
    """And its size, which in simple shear is the shear stress."""
    part = stress[:, :4] - np.outer(stress[:, :3].mean(axis=1), [1, 1, 1, 0])
    return part, np.sqrt(part**2 @ [0.5, 0.5, 0.5, 1]) + 1e-30


@dataclass(frozen=True)
class HardeningMises(Law):
    """Past yield, the slope of shear stress against shear strain is `HARDENING` of the elastic one."""

    cohesion: float
    memory = 1

    def columns(self):
        return [self.cohesion]

    def symmetry(self):
        return "half"

    @staticmethod
    def update(rows, before, strain, points, after, tangent):
        rows, gained = rows[points], before[points, 4]
        moduli = rows[:, SHEAR, None, None] * SHEAR_MODULI + rows[:, LAME, None, None] * LAME_MODULI
        trial = before[points, :4] + np.einsum("pij,pj->pi", moduli, strain[points])
        part, size = deviator(trial)
        excess = np.maximum(size - rows[:, OWN] - gained, 0)
        lost = (1 - HARDENING) * excess / size
        after[points, :4], after[points, 4] = trial - lost[:, None] * part, gained + HARDENING * excess
        if len(tangent):
            along = np.einsum("pi,pj,p->pij", part, part, (excess > 0) * (1 - HARDENING - lost) / size**2)
            across = lost[:, None, None] * (SHEAR_MODULI - 2 / 3 * LAME_MODULI)
            tangent[points] = moduli - rows[:, SHEAR, None, None] * (along + across)

    @staticmethod
    def mobilisation(rows, stress, points):
        return deviator(stress[points])[1] / rows[points, OWN]

    @staticmethod
    def strength(rows, confinement):
        return confinement + 2 * rows[:, OWN]


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setitem(CRITERIA, "toy", lambda keys: (HardeningMises(keys.need("cohesion")), None))
    return hole(
        section={"shape": "circle", "radius": RADIUS},
        ground={"criterion": "toy", "cohesion": 4, "modulus": MODULUS, "poisson": 0.49},
        stress={"vertical": STRESS, "ratio": 1},
    )


def test_a_law_from_outside_matches_its_closed_form(toy):
    """In incompressible ground the shear strain falls as 1/r², and equilibrium integrates in one line."""

    def unloading(area):
        return 4 * (1 + (1 - HARDENING) * np.log(area) + HARDENING * (area - 1))

    area = brentq(lambda area: unloading(area) - STRESS, 1, 100)
    found = tunrel.Study(toy).evaluate()
    assert found["plastic_radius"] == pytest.approx(RADIUS * np.sqrt(area), rel=0.02)
    assert found["displacement.max"] == pytest.approx(RADIUS * area * 4 * 1.49 / MODULUS, rel=0.02)


def test_a_law_decides_the_symmetry_and_is_never_taken_for_another(toy):
    assert Definition(toy).model()._meshes.mesh.symmetry == "half"
    with pytest.raises(tunrel.InputError, match="HardeningMises ground has no closed form"):
        tunrel.Study(toy | {"model": "convergence-confinement"})


@dataclass(frozen=True, eq=False)
class Bedding(Member):
    """Springs of 500 MPa/m under the wall."""

    stiffness: np.ndarray

    @classmethod
    def of(cls, tunnel, ground):
        each = np.full(len(ground.space.mesh.wall), 500.0)
        return cls(ground.space.pattern.diagonal(ground.space.along("wall", each, each)))


def test_a_member_from_outside_shares_the_load():
    model = round_hole(RADIUS)
    MEMBERS.append(Bedding)
    try:
        found = model.solve(Tunnel(everywhere(model, MODULUS, 0.25), all_round(STRESS))).responses
    finally:
        MEMBERS.remove(Bedding)
    assert found["displacement.max"] == pytest.approx(STRESS / (500 + MODULUS / 1.25 / RADIUS), rel=1e-3)


class Revolved(PlaneStrain):
    """About the vertical axis, which turns the circle into a sphere."""

    def strain(self, u, x):
        return super().strain(u, x) + np.multiply.outer([0, 0, 1, 0], u[0] / x[0])

    def thickness(self, x):
        return np.asarray(x[0])


def test_a_space_from_outside_solves_a_spherical_cavity(monkeypatch):
    monkeypatch.setitem(solver.SPACES, "revolved", Revolved)
    model = solver.Solver(round_hole(RADIUS, 32, expansion=10).mesh, "revolved")
    tunnel = Tunnel(everywhere(model, MODULUS, 0.25), all_round(STRESS))
    elastic = model.solve(tunnel).responses["displacement.sidewall"]
    assert elastic == pytest.approx(STRESS * RADIUS * 1.25 / (2 * MODULUS), rel=0.005)
    # Tresca's sphere (Hill 1950), whose yield needs the laws' hoop strain.
    plastic = model.solve(replace(tunnel, zones=everywhere(model, MODULUS, 0.25, MohrCoulomb(3, 0))))
    front = RADIUS * np.exp(STRESS / 12 - 1 / 3)
    expected = RADIUS * 6 / MODULUS * (0.75 * (front / RADIUS) ** 3 - 1.0 * STRESS / 12)
    assert plastic.responses["displacement.sidewall"] == pytest.approx(expected, rel=0.02)


def test_a_response_from_outside_takes_a_limit_in_its_unit():
    def lost_area(solved):
        return Findings({"lost_area": 2 * np.pi * RADIUS * solved.built.displacement})

    responses.RESPONSES.append(Response({"lost_area": "m²"}, lambda tunnel: ["lost_area"], lost_area))
    try:
        limits = {"area": {"response": "lost_area", "at_most": "500 cm²"}}
        tables = hole(section={"shape": "circle", "radius": RADIUS}, ground=ELASTIC, limit_states=limits)
        results = tunrel.Study(tables).run(workers=1).to_dict()
    finally:
        responses.RESPONSES.pop()
    (state,) = results["limit_states"]
    assert (state["limit"], state["unit"]) == (pytest.approx(0.05), "m²")
    assert state["at_mean"] == pytest.approx(2 * np.pi * RADIUS * results["responses"]["displacement.max"])
