"""The closed forms against the worked cases of the literature, and against derivations of another kind.

Worked values carry four figures, so `FOUR_FIGURES` allows for their rounding and no more.
"""

import numpy as np
import pytest
from pytest import approx

from tests.references.lined_ring import einstein_schwartz, wang_ovaling
from tests.references.openings import kirsch_displacement, kirsch_stress
from tunrel.analytic.ground_reaction import GroundReaction
from tunrel.ground import hoek_brown
from tunrel.ground.strength import HoekBrownStrength, MohrCoulombStrength
from tunrel.support.lining import ConcreteLining

FOUR_FIGURES = 5e-4


def young_and_poisson(shear, bulk):
    return 9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def test_kirsch_hole():
    """Kirsch (1898): the wall's hoop stress is 2p, and it moves by pR/2G."""
    hole = {"radius": 1, "horizontal": 30, "vertical": 30}
    assert kirsch_stress(1, 17, **hole) == approx((0, 60, 0))
    assert kirsch_displacement(1, 17, **hole, modulus=10_000, poisson=0.2) == approx((3.6e-3, 0))
    assert GroundReaction(1, 30, 10_000, 0.2).displacement() == approx(3.6e-3)


@pytest.mark.parametrize(
    ("dilation", "out_of_plane", "millimetres"),
    [(0, 20, 12.17), (30, 20, 28.10), (0, 30, 12.27), (30, 30, 28.57)],
)
def test_salencon_hole(dilation, out_of_plane, millimetres):
    """Salençon (1969) takes the axial stress as the intermediate one, which holds if it starts at 20 MPa."""
    strength = MohrCoulombStrength(3.45, 30)
    hole = GroundReaction(1, 30, *young_and_poisson(2800, 3900), strength, None, dilation, out_of_plane)
    assert hole.plastic_radius() == approx(1.735, rel=FOUR_FIGURES)
    assert 1000 * hole.displacement() == approx(millimetres, rel=FOUR_FIGURES)


@pytest.mark.parametrize("pressure", [0, 0.5, 2])
def test_frictionless_incompressible_ground(pressure):
    """Tresca's ring: Rp = R exp((p0 − p)/2c − 1/2), and no volume is lost inside the front."""
    hole = GroundReaction(2, 5, 600, 0.5, MohrCoulombStrength(1.5, 0))
    front = 2 * np.exp((5 - pressure) / 3 - 0.5)
    assert hole.plastic_radius(pressure) == approx(front, rel=1e-10)
    assert hole.displacement(pressure) == approx(1.5 / 400 * front**2 / 2, rel=1e-10)


def test_hoek_brown_hole_with_wall_pressure():
    """Carranza-Torres and Fairhurst (1999), with the inputs of FLAC's verification problem."""
    hole = GroundReaction(2, 30, *young_and_poisson(2200, 3667), HoekBrownStrength(30, 1.7, 0.0039, 0.5))
    assert hole.critical_pressure == approx(15.78, rel=FOUR_FIGURES)
    assert hole.plastic_radius(5) == approx(3.247, rel=FOUR_FIGURES)
    assert hole.displacement(5) == approx(0.01986, rel=FOUR_FIGURES)


def sunkoshi_rock(ucs, gsi, mi):
    strength = HoekBrownStrength(ucs, hoek_brown.mb(gsi, mi), hoek_brown.s(gsi), hoek_brown.a(gsi))
    return GroundReaction(3.2, 18, hoek_brown.rock_mass_modulus(350 * ucs, gsi), 0.3, strength)


def test_sunkoshi_rock_mass():
    """The mean rock of Sedai (2026), by Hoek and others (2002) and Hoek and Diederichs (2006)."""
    rock = sunkoshi_rock(39.32, 34, 17)
    found = rock.peak.mb, rock.peak.s, rock.peak.a, rock.modulus
    assert found == approx((1.610, 0.0006534, 0.5171, 1458.6), rel=FOUR_FIGURES)


@pytest.mark.parametrize(
    ("rock", "plastic_radius", "displacement"),
    [
        ((39.32, 34, 17), 6.352, 0.1475),
        ((56.7, 41.92, 21), 4.491, 0.0338),
        ((21.94, 26.35, 13), 14.63, 1.736),
    ],
)
def test_generalised_hoek_brown_hole(rock, plastic_radius, displacement):
    """The references are the same closed form, as a separate script evaluated it. One has three figures."""
    hole = sunkoshi_rock(*rock)
    assert hole.plastic_radius() == approx(plastic_radius, rel=FOUR_FIGURES)
    assert hole.displacement() == approx(displacement, rel=FOUR_FIGURES, abs=5e-5)


def test_brittle_hoek_brown_hole():
    """Hoek and Brown (1982), with the inputs of RS2's verification problem."""
    peak, residual = HoekBrownStrength(100, 2.515, 0.003865, 0.5), HoekBrownStrength(100, 0.5, 1e-5, 0.5)
    assert GroundReaction(1, 30, 10_000, 0.25, peak, residual).plastic_radius() == approx(
        2.168, rel=FOUR_FIGURES
    )


def test_einstein_schwartz_ring():
    """Einstein and Schwartz (1979), with no slip. The crown sags, which stretches its inner face."""
    lining = ConcreteLining(0.125, 25_000, 0.15, 30, 3)
    ground = {"radius": 5, "horizontal": 0.3, "vertical": 0.6, "modulus": 48, "poisson": 0.34}
    thrust, moment = einstein_schwartz(np.array([0, 90]), lining, **ground)
    assert thrust == approx([2.650, 1.611], rel=FOUR_FIGURES)
    assert moment == approx([-0.01473, 0.01473], rel=FOUR_FIGURES)


def test_wang_ring():
    """Wang (1993), on the Shongsan tunnel."""
    lining = ConcreteLining(0.3, 30_500, 0.2, 30, 3)
    forces = wang_ovaling(lining, radius=3, shear_strain=0.001, modulus=253, poisson=0.3)
    assert forces.no_slip_thrust == approx(0.3443, rel=FOUR_FIGURES)
    assert forces.full_slip_moment == approx(0.0885, abs=5e-5)


def oval_mode(lining, radius, modulus, poisson, unlined, slip):
    """Thrust and moment where a bare wall would move out by `unlined` cos 2θ and back by `unlined` sin 2θ.

    The ring's stiffness comes from its strain energy with Flügge's curvature, and the hole's compliance from
    an Airy function.
    """
    direct, cross = 5 - 6 * poisson, 6 * poisson - 4
    compliance = radius * (1 + poisson) / (3 * modulus) * np.array([[direct, cross], [cross, direct]])
    stretch, bend = np.array([1, 2]) / radius, np.array([3, 0]) / radius**2
    ring = lining.axial_stiffness * np.outer(stretch, stretch) + lining.bending_stiffness * np.outer(
        bend, bend
    )
    if slip:
        shape = np.array([1, -ring[0, 1] / ring[1, 1]])
        moved = shape * unlined / (1 + compliance[0, 0] * (ring @ shape)[0])
    else:
        moved = np.linalg.solve(np.eye(2) + compliance @ ring, [unlined, -unlined])
    moment = -lining.bending_stiffness * bend @ moved
    return -lining.axial_stiffness * stretch @ moved - moment / radius, moment


GROUNDS = [(20, 0.45), (250, 0.3), (5000, 0.2), (40_000, 0.1)]
THIN = ConcreteLining(0.1, 30_000, 0.2, 30, 3)


@pytest.mark.parametrize("slip", [False, True])
@pytest.mark.parametrize(("modulus", "poisson"), GROUNDS)
def test_einstein_schwartz_against_strain_energy(modulus, poisson, slip):
    """Ring theories differ by terms in (t/R)², which is 4e-4 here."""
    ground = {"radius": 5, "horizontal": -1, "vertical": 1, "modulus": modulus, "poisson": poisson}
    unlined = 5 * (3 - 4 * poisson) * (1 + poisson) / modulus
    expected = oval_mode(THIN, 5, modulus, poisson, unlined, slip)
    assert einstein_schwartz(0, THIN, **ground, slip=slip) == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("modulus", "poisson"), GROUNDS)
def test_wang_against_strain_energy(modulus, poisson):
    """Wang's no-slip thrust has (1 − 2ν)²/2 where the derivation gives C (1 − 2ν)²/2: up to 0.3% here."""
    forces = wang_ovaling(THIN, radius=5, shear_strain=1e-3, modulus=modulus, poisson=poisson)
    bonded, sliding = (
        np.abs(oval_mode(THIN, 5, modulus, poisson, 2e-3 * (1 - poisson) * 5, slip)) for slip in (False, True)
    )
    assert (forces.full_slip_thrust, forces.full_slip_moment) == approx(sliding, rel=1e-3)
    assert forces.no_slip_thrust == approx(bonded[0], rel=3e-3)
