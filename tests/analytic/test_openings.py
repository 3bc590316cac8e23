import numpy as np
from pytest import approx

from tests.references.openings import (
    inglis_wall_displacement,
    inglis_wall_stress,
    kirsch_displacement,
    kirsch_stress,
)

STRESS, ROCK = {"horizontal": 12.0, "vertical": 5.0}, {"modulus": 4000.0, "poisson": 0.27}
ANGLES = np.linspace(0, 360, 23)


def test_kirsch_frees_the_wall_and_leaves_the_far_field():
    radial, hoop, shear = kirsch_stress(2, np.array([0, 30, 90]), radius=2, **STRESS)
    assert (*radial, *shear) == approx([0] * 6)
    assert hoop[[0, 2]] == approx([3 * 5 - 12, 3 * 12 - 5])
    assert kirsch_stress(1e6, 0, radius=2, **STRESS) == approx((12, 5, 0))


def test_kirsch_displacements_give_its_stresses_by_hookes_law():
    def moved(distance, angle):
        return np.array(kirsch_displacement(distance, angle, radius=2, **STRESS, **ROCK)) * [[-1], [1]]

    r, step = 3.1, 1e-5
    outward, round_wall = moved(r, ANGLES)
    by_radius = (moved(r + step, ANGLES) - moved(r - step, ANGLES)) / (2 * step)
    by_arc = (moved(r, ANGLES + step) - moved(r, ANGLES - step)) / (2 * np.radians(step) * r)
    radial, hoop, shear = by_radius[0], by_arc[1] + outward / r, by_arc[0] + by_radius[1] - round_wall / r
    rigidity = 4000 / 2.54
    swell = 2 * rigidity * 0.27 / 0.46 * (radial + hoop)
    tension = np.array([swell + 2 * rigidity * radial, swell + 2 * rigidity * hoop, rigidity * shear])
    after, before = (np.array(kirsch_stress(r, ANGLES, radius=radius, **STRESS)) for radius in (2, 0))
    assert before - after == approx(tension, abs=1e-6)


def test_a_round_ellipse_is_kirschs_hole():
    round_one = {"half_width": 2, "half_height": 2, **STRESS}
    assert inglis_wall_stress(ANGLES, **round_one) == approx(kirsch_stress(2, ANGLES, radius=2, **STRESS)[1])
    x, y = inglis_wall_displacement(ANGLES, **round_one, **ROCK)
    inward, along = kirsch_displacement(2, ANGLES, radius=2, **STRESS, **ROCK)
    assert x + 1j * y == approx((-inward + 1j * along) * np.exp(1j * np.radians(ANGLES)))


def test_an_ellipse_concentrates_stress_by_its_aspect():
    found = inglis_wall_stress(np.array([0, 90]), half_width=3, half_height=1, **STRESS)
    assert found == approx([5 * (1 + 2 * 3) - 12, 12 * (1 + 2 / 3) - 5])


def test_an_ellipses_wall_stretches_as_its_hoop_stress_says():
    ellipse, step = {"half_width": 3, "half_height": 1, **STRESS}, 1e-4
    ahead, behind = (np.array(inglis_wall_displacement(ANGLES + s, **ellipse, **ROCK)) for s in (step, -step))
    tangent = np.array([-3 * np.sin(np.radians(ANGLES)), np.cos(np.radians(ANGLES))])
    stretch = ((ahead - behind) * tangent).sum(axis=0) / (2 * np.radians(step) * (tangent**2).sum(axis=0))
    along = (12 * tangent[0] ** 2 + 5 * tangent[1] ** 2) / (tangent**2).sum(axis=0)
    gained, across = inglis_wall_stress(ANGLES, **ellipse) - along, 17 - along
    assert -stretch == approx(1.27 / 4000 * (0.73 * gained + 0.27 * across), abs=1e-9)
