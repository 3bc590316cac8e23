"""The compiled backend, held to plain scikit-fem assembly and SuperLU."""

import numpy as np
import pytest

import tunrel
from tests.fem.cases import round_hole
from tests.tunnels import LINER, hole, lognormal
from tunrel.fem.algebra import frontal
from tunrel.fem.newton import equilibrium
from tunrel.fem.solver import Solver
from tunrel.fem.space import compiled_plane_strain
from tunrel.fem.staging import construction, core_replacement

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COARSE = {"mesh": {"wall_elements": 24}, "domain": {"expansion": 5}}
UNEVEN = {"vertical": 8, "horizontal": 11}
SOIL = {"criterion": "mohr-coulomb", "cohesion": 1.5, "friction": 30, "modulus": 3000, "poisson": 0.3}
ROCK = {"criterion": "hoek-brown", "ucs": 50, "gsi": 45, "mi": 10, "modulus": 4000, "poisson": 0.25}
BOLTS = {"length": 2, "spacing": 1, "diameter": 0.025, "capacity": 0.05}
CASES = {
    "elastic": {},
    "mohr-coulomb": {"ground": SOIL, "excavation": {"support_pressure": 0.3}},
    "hoek-brown": {"ground": ROCK},
    "lined": {"ground": ROCK, "liner": LINER, "excavation": {"support_distance": 1}},
    "staged": {
        "section": {"shape": "inverted-d", "width": 6, "height": 6},
        "ground": {**SOIL, "cohesion": 0.1, "modulus": 200, "unit_weight": 0.02},
        "stress": {"depth": 20, "ratio": 0.6},
        "stages": [{"bottom": 0, "relaxation": 0.4}, {"relaxation": 0.3}],
        "liner": LINER,
        "bolts": BOLTS,
    },
}


def solved(backend, case):
    return tunrel.Study(hole(**{**COARSE, "stress": UNEVEN, **case}, solver={"backend": backend})).evaluate()


@pytest.mark.parametrize("name", CASES)
def test_both_backends_give_the_same_responses(name, monkeypatch):
    """A step on the way may end anywhere within its tolerance, so here it gets the final one."""
    for module in (construction, core_replacement):
        monkeypatch.setattr(module, "PASSING_TOLERANCE", equilibrium.TOLERANCE)
    compiled = solved("compiled", CASES[name])
    for module, kernel in ((frontal, "kernels"), (compiled_plane_strain, "gradients_of")):
        monkeypatch.delattr(module, kernel)
    plain = solved("scikit-fem", CASES[name])
    assert max(compiled.pop("residual"), plain.pop("residual")) <= equilibrium.TOLERANCE
    assert plain == pytest.approx(compiled, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("symmetry", ["quarter", "none"])
def test_each_compiled_form_is_scikit_fems(symmetry):
    mesh = round_hole(2, 16, symmetry=symmetry, disturbed_thickness=0.5).mesh
    generator, elements = np.random.default_rng(0), np.flatnonzero(mesh.stage == 0)
    compiled, plain = (Solver(mesh, backend).space for backend in ("compiled", "scikit-fem"))
    u, moduli = generator.normal(size=plain.size), generator.normal(size=(len(plain.weights), 4, 4))
    factors = generator.uniform(size=len(plain.connectivity.edges.middles))

    def forms(space):
        force, tangent = np.zeros(space.size), space.pattern.zeros()
        space.add_forces(elements, moduli[:, 0].copy(), force)
        space.add_stiffness(elements, moduli, tangent)
        elastic = space.elastic_stiffness(moduli[::3, 0, 0].copy(), moduli[::3, 1, 1].copy())
        return space.strains(elements, u), force, tangent, elastic, space.jump_stiffness(factors)

    for ours, theirs in zip(forms(compiled), forms(plain), strict=True):
        assert np.abs(ours - theirs).max() < 1e-10 * np.abs(theirs).max()


def test_a_moved_mesh_keeps_the_backend(monkeypatch):
    tables = hole(**COARSE, section={"shape": "circle", "radius": lognormal(2, 0.1)})
    expected = tunrel.Study(tables).evaluate({"section.radius": 2.2})["displacement.max"]
    monkeypatch.delattr(frontal, "kernels")
    found = tunrel.Study(tables | {"solver": {"backend": "scikit-fem"}}).evaluate({"section.radius": 2.2})
    assert found["displacement.max"] == pytest.approx(expected, rel=1e-8)
