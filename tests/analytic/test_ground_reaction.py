import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from tunrel.analytic.confinement import equilibrium, response_names
from tunrel.analytic.ground_reaction import GroundReaction
from tunrel.analytic.ldp import displacement_ratio
from tunrel.errors import CollapseError, InputError
from tunrel.ground.strength import HoekBrownStrength, MohrCoulombStrength, flow_factor
from tunrel.support.lining import ConcreteLining
from tunrel.support.ribs import RibbedLining, Ribs

seeded = settings(derandomize=True, deadline=None, max_examples=40, database=None)

strengths = st.builds(MohrCoulombStrength, st.floats(1, 8), st.floats(15, 50)) | st.builds(
    HoekBrownStrength, st.floats(20, 150), st.floats(1, 10), st.floats(0, 0.05), st.floats(0.5, 0.56)
)
grounds = st.builds(
    GroundReaction,
    radius=st.floats(1, 8),
    stress=st.floats(1, 20),
    modulus=st.floats(5e3, 5e4),
    poisson=st.floats(0, 0.5),
    peak=strengths,
    dilation=st.floats(0, 10),
)
ROCK = GroundReaction(3, 10, 2000, 0.3, MohrCoulombStrength(1, 30))
SAND = GroundReaction(3, 1, 100, 0.3, MohrCoulombStrength(0, 35))
LINING = ConcreteLining(0.2, 30_000, 0.2, 30, 3)


@seeded
@given(grounds)
def test_the_wall_moves_in_steadily_as_its_pressure_falls(ground):
    pressure, displacement = ground.curve(25)
    assert (pressure[0], pressure[-1], displacement[0]) == (ground.stress, 0, 0)
    assert (np.diff(displacement) > 0).all()
    assert (displacement >= replace(ground, peak=None).curve(25)[1] * (1 - 1e-12)).all()


@seeded
@given(grounds, st.floats(0.1, 10))
def test_displacement_scales_with_size_over_modulus(ground, scale):
    assert replace(ground, radius=scale * ground.radius).displacement() == approx(
        scale * ground.displacement()
    )
    assert replace(ground, modulus=scale * ground.modulus).displacement() == approx(
        ground.displacement() / scale
    )


@pytest.mark.parametrize("residual", [None, MohrCoulombStrength(0.2, 25)])
def test_the_curve_has_no_step_at_first_yield(residual):
    ground = replace(ROCK, residual=residual, dilation=10)
    onset = ground.critical_pressure
    assert ground.displacement(onset * (1 - 1e-9)) == approx(ground.displacement(onset), rel=1e-7)


def test_brittle_ground_against_its_own_formula():
    """With no volume change, elastic or plastic, the wall follows from the front alone."""
    ground = replace(ROCK, poisson=0.5, residual=MohrCoulombStrength(0.2, 30))
    onset, attraction = (20 - 2 * math.sqrt(3)) / 4, 0.2 * math.sqrt(3)
    front = 3 * math.sqrt((onset + attraction) / attraction)
    assert ground.plastic_radius() == approx(front)
    assert ground.displacement() == approx((10 - onset) * 1.5 / 2000 * front**2 / 3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"out_of_plane": 40}, "finite-element model"),
        ({"residual": MohrCoulombStrength(2, 30)}, "Lower the residual"),
        ({"modulus": -1}, "modulus above 0"),
        ({"stress": math.nan}, "stress above 0"),
    ],
)
def test_ground_that_the_curve_cannot_follow_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(ROCK, **changes)


def test_the_displacement_profile():
    """Vlachopoulos and Diederichs (2009), by hand for a plastic radius of twice the tunnel's."""
    found = displacement_ratio(np.array([-1e4, -3, 0, 3, 1e4]), 3, 6)
    assert found == approx([0, 0.09084, 0.24694, 0.64428, 1], abs=1e-5)


def test_a_lining_in_elastic_ground_is_a_spring_beside_the_ground():
    ground, ring = 2000 / (1.3 * 3), 30_000 * 0.2 / (0.96 * 9)
    pressure = 0.6 * 10 * ring / (ring + ground)
    found = equilibrium(replace(ROCK, peak=None), LINING, "relaxation", 0.4)
    assert (found.pressure, found.displacement) == approx((pressure, (10 - pressure) / ground))
    assert found.fos == approx(30 * 0.2 / (3 * pressure))


@seeded
@given(grounds, st.floats(0, 10))
def test_equilibrium_lies_on_both_curves_however_the_timing_is_given(ground, distance):
    found = equilibrium(ground, LINING, "distance", distance)
    assert found.displacement == approx(ground.displacement(found.pressure))
    assert found.installation_displacement <= found.displacement <= found.far_face[0] * (1 + 1e-12)
    for measure in ("relaxation", "displacement"):
        again = equilibrium(ground, LINING, measure, getattr(found, f"installation_{measure}"))
        assert again.pressure == approx(found.pressure, abs=1e-9)
    assert equilibrium(ground, LINING, "distance", distance + 1).pressure < found.pressure


def test_a_lining_that_comes_too_late_carries_nothing():
    found = equilibrium(ROCK, LINING, "displacement", 1.0)
    assert (found.thrust, found.displacement) == (0, ROCK.displacement())


def test_cohesionless_ground_stands_only_behind_a_lining_placed_in_time():
    assert SAND.displacement() == SAND.plastic_radius() == math.inf
    for late in ((), (LINING, "distance", 1.0), (LINING, "relaxation", 1.0)):
        with pytest.raises(CollapseError):
            equilibrium(SAND, *late)
    found = equilibrium(SAND, LINING, "relaxation", 0.8)
    assert 0 < found.pressure < 0.2
    assert found.displacement == approx(SAND.displacement(found.pressure))


@pytest.mark.parametrize(("measure", "value"), [("relaxation", 1.5), ("distance", -1), ("days", 1)])
def test_an_impossible_timing_is_refused(measure, value):
    with pytest.raises(InputError, match=measure):
        equilibrium(ROCK, LINING, measure, value)


@pytest.mark.parametrize("measure", ["relaxation", "distance"])
def test_the_responses_are_named_before_solving(measure):
    lining = RibbedLining(LINING, Ribs(4.75e-3, 2.23e-5, 0.162, 1, 200_000, 0.25, 400))
    responses = equilibrium(ROCK, lining, measure, 0.7).responses()
    assert list(responses) == response_names(lining.envelopes(), measure)
    assert responses["fos.min"] == min(responses["ribs.fos.min"], responses["concrete.fos.min"])
    assert list(equilibrium(ROCK).responses()) == response_names()


def integrated_displacement(ground, pressure):
    """Equilibrium and compatibility, marched in from the front with Hooke's law written out."""
    strength, nu, front = ground.residual or ground.peak, ground.poisson, ground.critical_pressure
    flow, far = flow_factor(ground.dilation), ground.stress

    def stresses(radial):
        hoop = radial + strength.deviator(max(radial, 0))
        return hoop, ground.out_of_plane + nu * (radial + hoop - 2 * far)

    def rates(_, state):
        radial, strain = state
        hoop, elastic = stresses(radial)
        axial = min(elastic + max(0, front - stresses(front)[1], radial - elastic), hoop)
        change = np.array([radial - far, hoop - far, axial - ground.out_of_plane])
        along_radius, along_hoop, along_axis = ((1 + nu) * change - nu * change.sum()) / ground.modulus
        source = along_radius + flow * along_hoop + along_axis * (1 if axial > elastic else flow)
        return radial - hoop, (1 + flow) * strain - source

    depth = math.log(ground.plastic_radius(pressure) / ground.radius)
    start = front, (far - front) * (1 + nu) / ground.modulus
    return ground.radius * solve_ivp(rates, (0, depth), start, "DOP853", rtol=1e-13, atol=1e-16).y[1, -1]


@pytest.mark.parametrize("out_of_plane", [6, 10], ids=["raised", "lowered"])
@pytest.mark.parametrize(("pressure", "dilation"), [(0, 0), (0, 30), (1, 10)])
@pytest.mark.parametrize(
    "residual",
    [
        MohrCoulombStrength(0.5, 35),
        MohrCoulombStrength(1.5, 0),
        *(HoekBrownStrength(40, 2, 0, a) for a in (0.45, 0.52, 0.7)),
        HoekBrownStrength(40, 2, 1e-4, 0.97),
    ],
)
def test_the_displacement_is_the_integral_of_the_strains(residual, pressure, dilation, out_of_plane):
    ground = GroundReaction(3, 10, 2000, 0.4, MohrCoulombStrength(3, 35), residual, dilation, out_of_plane)
    assert ground.displacement(pressure) == approx(integrated_displacement(ground, pressure), rel=1e-9)


def test_a_tiny_share_of_a_vast_displacement_is_still_a_collapse():
    with pytest.raises(CollapseError):
        equilibrium(replace(ROCK, peak=MohrCoulombStrength(0.1, 0)), LINING, "distance", 1.0)


def test_numbers_give_floats():
    assert all(
        isinstance(value, float) for value in equilibrium(ROCK, LINING, "distance", 1).responses().values()
    )
