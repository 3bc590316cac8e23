"""Meshes and tunnels that the finite-element tests share."""

from functools import cache

import numpy as np

from tunrel.fem.laws.hoek_brown import HoekBrown
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.fem.solver import Solver
from tunrel.ground import hoek_brown
from tunrel.mesh.generate import build_mesh
from tunrel.mesh.layout import Layout
from tunrel.mesh.sections import circle
from tunrel.support.lining import ConcreteLining
from tunrel.tunnel import Excavation, Installation, Liner, Stage, Tunnel, UniformStress, Zone

SUNKOSHI_LINER = Liner(ConcreteLining(0.3, 35000, 0.2, 50, 4.1))


@cache
def round_hole(radius, wall_elements=48, **layout):
    return Solver(build_mesh(Layout(circle(radius), wall_elements=wall_elements, **layout)))


def round_hole_in_rock(radius, **layout):
    """On the default mesh for Hoek-Brown rock."""
    wall_elements, refinement = HoekBrown.round_mesh
    return round_hole(radius, wall_elements, wall_refinement=refinement, **layout)


def everywhere(solver, *properties, **more):
    return (Zone(np.ones(len(solver.mesh.triangles), bool), *properties, **more),)


def all_round(pressure):
    return UniformStress(pressure, pressure, pressure)


def young_and_poisson(shear, bulk):
    return 9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def salencon(solver, dilation=0.0):
    ground = everywhere(solver, *young_and_poisson(2800, 3900), MohrCoulomb(3.45, 30), dilation=dilation)
    return Tunnel(ground, all_round(30))


def rock(solver, ucs, gsi, mi):
    strength = HoekBrown(ucs, hoek_brown.mb(gsi, mi), hoek_brown.s(gsi), hoek_brown.a(gsi))
    return everywhere(solver, hoek_brown.rock_mass_modulus(350 * ucs, gsi), 0.3, strength)


def lined_at(measure, value, method="core-replacement", core_moduli=()):
    return Excavation(method, (Stage(liner=Installation(measure, value)),), core_moduli)


def sunkoshi(solver, ucs=39.32, gsi=34.13, mi=17, ratio=21.5 / 14.3, core_moduli=()):
    stress = UniformStress(14.3 * ratio, 14.3, 14.3 * ratio)
    excavation = lined_at("distance", 1.4, core_moduli=core_moduli)
    return Tunnel(rock(solver, ucs, gsi, mi), stress, excavation, SUNKOSHI_LINER)
