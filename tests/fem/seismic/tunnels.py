"""A lined circle in the Shongsan ground, for the earthquake's tests."""

from dataclasses import replace
from functools import cache

import numpy as np

from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.fem.seismic.history import solve_history
from tunrel.fem.solver import Solver
from tunrel.fem.staging.in_situ import at_rest
from tunrel.mesh.generate import build_mesh
from tunrel.mesh.layout import Layout
from tunrel.mesh.sections import circle
from tunrel.support.lining import ConcreteLining
from tunrel.tunnel import Excavation, GravityStress, Installation, Liner, Stage, Tunnel, UniformStress, Zone

RADIUS, MODULUS, POISSON, UNIT_WEIGHT = 3.0, 253.0, 0.3, 0.018
SPEED = (MODULUS / (2 * (1 + POISSON)) * 9.80665 / UNIT_WEIGHT) ** 0.5
LINING = ConcreteLining(0.3, 30500, 0.2, 42, 4)
SOIL = MohrCoulomb(0.03, 31)
SMALL = {"surface": 15, "base": -15, "expansion": 3, "wall_elements": 16, "largest_element": 8}


@cache
def solver(**layout):
    return Solver(build_mesh(Layout(circle(RADIUS), symmetry="none", **layout)))


def tunnel(mesh, seismic, strength=None, modulus=28.0, **changes):
    """Lined before any stress is released."""
    zone = Zone(np.ones(len(mesh.triangles), bool), modulus, POISSON, strength, unit_weight=UNIT_WEIGHT)
    stress = UniformStress(0.2, 0.4, 0.2) if mesh.surface is None else GravityStress(0.485, 0.485)
    stages = Excavation("stress-release", (Stage(liner=Installation("relaxation", 0.0)),))
    return replace(Tunnel((zone,), stress, stages, Liner(LINING), seismic=seismic), **changes)


def solve(layout, seismic, strength=None, **changes):
    model = solver(**layout)
    return model.solve(tunnel(model.mesh, seismic, strength, **changes), detail=True)


def surface_history(layout, shaking):
    """Times, and the surface's acceleration in g, with nothing dug."""
    space = solver(**layout).space
    undug = at_rest(space, tunnel(space.mesh, shaking, modulus=MODULUS, liner=None))
    detail = solve_history(undug, shaking).detail()
    return detail["history.time"], detail["history.surface_acceleration"]


def seismic_forces(solution):
    return np.array([solution.responses[f"seismic.{force}.max"] for force in ("thrust", "moment", "shear")])
