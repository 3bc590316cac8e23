"""A shallow unsupported circle, with a cover of two diameters, against the bound theorems of plasticity."""

import math
from dataclasses import replace

import pytest

from tests.fem.cases import SUNKOSHI_LINER, everywhere, lined_at, round_hole
from tunrel.errors import CollapseError, SolveError
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.tunnel import GravityStress, Tunnel

DIAMETER, COVER, COHESION = 10, 20, 0.1
DEPTH = COVER + DIAMETER / 2
SAFE_SURCHARGE = 2 * COHESION * math.log(2 * COVER / DIAMETER + 1)
"""The lower bound of Davis, Gunn, Mair and Seneviratne (1980) for weightless clay: a thick cylinder."""
FALLING_WEIGHT = 2 * COHESION * DEPTH / (DIAMETER * DEPTH - math.pi * DIAMETER**2 / 8)
"""An upper bound: the unit weight at which the block over the tunnel slides on its two vertical sides."""


@pytest.fixture(scope="module")
def solver():
    return round_hole(DIAMETER / 2, surface=DEPTH)


def clay(solver, unit_weight=0.0, surcharge=0.0, modulus=50):
    ground = everywhere(solver, modulus, 0.3, MohrCoulomb(COHESION, 0), unit_weight=unit_weight)
    return Tunnel(ground, GravityStress(1, 1, surcharge))


def test_clay_stands_at_the_lower_bound_and_falls_15_percent_beyond_it(solver):
    assert "stabilisation" not in solver.solve(clay(solver, surcharge=SAFE_SURCHARGE)).warnings
    with pytest.raises(CollapseError):
        solver.solve(clay(solver, surcharge=1.15 * SAFE_SURCHARGE))


@pytest.mark.parametrize("modulus", [50, 1e6])
def test_clay_falls_under_its_weight_at_the_upper_bound_however_stiff(solver, modulus):
    with pytest.raises(CollapseError):
        solver.solve(clay(solver, FALLING_WEIGHT, modulus=modulus))


def test_clay_of_twice_that_strength_stands(solver):
    assert 0 < solver.solve(clay(solver, FALLING_WEIGHT / 2)).responses["settlement.max"] < 0.1


def test_sand_cannot_stand_unsupported(solver):
    """Atkinson and Potts (1977): cohesionless soil needs a support pressure at any depth."""
    sand = everywhere(solver, 50, 0.3, MohrCoulomb(0, 35), unit_weight=0.018)
    with pytest.raises(CollapseError):
        solver.solve(Tunnel(sand, GravityStress(0.5, 0.5)))


def test_an_early_liner_holds_what_would_fall_and_a_late_one_does_not(solver):
    lined = replace(clay(solver, FALLING_WEIGHT), liner=SUNKOSHI_LINER)
    early = replace(lined, excavation=lined_at("relaxation", 0.3, "stress-release"))
    assert solver.solve(early).responses["displacement.max"] < 0.2
    with pytest.raises(CollapseError):
        solver.solve(replace(lined, excavation=lined_at("relaxation", 0.95, "stress-release")))
    with pytest.raises(SolveError, match="by relaxation"):
        solver.solve(replace(lined, excavation=lined_at("distance", 1.0)))
