"""A pressure that stays on the wall, on the circle of Li and Low (2010).

The expected values are Duncan Fama's (1993) closed form, written out here, and a thin ring that meets it.
"""

import math
import warnings

import pytest
from scipy.optimize import brentq

import tunrel
from tests.tunnels import hole

STRESS, COHESION, FRICTION, MODULUS, POISSON = 2.5, 0.23, 22.85, 373, 0.3
GROUND = {
    "criterion": "mohr-coulomb",
    "cohesion": COHESION,
    "friction": FRICTION,
    "modulus": MODULUS,
    "poisson": POISSON,
}
LINER = {"thickness": 0.05, "modulus": 20_000, "compressive_strength": 60, "tensile_strength": 5}
RING = 20_000 * 0.05 / (1 - 0.2**2)
D_SHAPE = {"shape": "inverted-d", "width": 2, "height": 1.8}
each_model = pytest.mark.parametrize("model", ["fem", "convergence-confinement"])


def solved(pressure, excavation=(), **changes):
    tables = {
        "section": {"shape": "circle", "radius": 1},
        "ground": GROUND,
        "stress": {"vertical": STRESS, "ratio": 1},
        "excavation": {"support_pressure": pressure, **dict(excavation)},
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = tunrel.Study(hole(**tables | changes)).evaluate()
    return found | {"said": " ".join(str(one.message) for one in caught)}


def closed_form(pressure, cohesion=COHESION, friction=FRICTION):
    """The plastic radius and the wall's displacement."""
    k = math.tan(math.radians(45 + friction / 2)) ** 2
    strength = 2 * cohesion * math.sqrt(k)
    front = max((2 * STRESS - strength) / (1 + k), pressure)
    radius = (((k - 1) * front + strength) / ((k - 1) * pressure + strength)) ** (1 / (k - 1))
    strain = 2 * (1 - POISSON) * (STRESS - front) * radius**2 - (1 - 2 * POISSON) * (STRESS - pressure)
    return radius, (1 + POISSON) / MODULUS * strain


@each_model
@pytest.mark.parametrize(("pressure", "radius", "moved"), [(0, 2.630, 0.0364), (0.868, 1.243, 0.00664)])
def test_a_bare_wall(model, pressure, radius, moved):
    assert closed_form(pressure) == pytest.approx((radius, moved), rel=2e-3)
    found = solved(pressure, model=model)
    assert (found["plastic_radius"], found["displacement.max"]) == pytest.approx((radius, moved), rel=0.01)


@each_model
@pytest.mark.parametrize(
    "timing", [{"relaxation": 0.8}, {"support_displacement": 0.006}, {"support_distance": 1}]
)
def test_a_lining_shares_the_wall_with_it(model, timing):
    far_radius, far = closed_form(0.4)
    start = {
        "relaxation": closed_form(0.4 + 0.2 * (STRESS - 0.4))[1],
        "support_displacement": 0.006,
        "support_distance": far * (1 - (1 - math.exp(-0.15 * far_radius) / 3) * math.exp(-1.5 / far_radius)),
    }[next(iter(timing))]
    thrust = brentq(lambda thrust: closed_form(0.4 + thrust)[1] - start - thrust / RING, 0, 2)
    found = solved(0.4, timing, model=model, liner=LINER)
    expected = thrust, *closed_form(0.4 + thrust)
    assert (found["thrust.max"], found["plastic_radius"], found["displacement.max"]) == pytest.approx(
        expected, rel=0.02
    )
    # This is a fiftieth of the whole movement, so the mesh's scatter round the wall shows in it.
    assert found["displacement_after_support.max"] == pytest.approx(thrust / RING, rel=0.03)


@each_model
def test_it_holds_up_ground_with_no_cohesion(model):
    found = solved(0.5, model=model, ground={**GROUND, "cohesion": 0})
    assert (found["plastic_radius"], found["displacement.max"]) == pytest.approx(
        closed_form(0.5, 0), rel=0.02
    )


def test_the_whole_stress_moves_nothing_in_any_section_or_stage():
    stages = [{"bottom": 0, "relaxation": 0.5}, {"relaxation": 0.5}]
    assert solved(STRESS, section=D_SHAPE, stages=stages, liner=LINER)["displacement.max"] < 1e-10
    assert solved(STRESS, {"relaxation": 0.5}, liner=LINER)["thrust.max"] < 1e-8


def test_too_little_under_gravity_is_a_collapse():
    sand = {**GROUND, "cohesion": 0, "friction": 30, "modulus": 50, "unit_weight": 0.02}
    shallow = {
        "section": {"shape": "circle", "radius": 3},
        "stress": {"depth": 15, "ratio": 0.5},
        "ground": sand,
    }
    assert 0 < solved(0.15, **shallow)["displacement.crown"] < 0.03
    with pytest.raises(tunrel.CollapseError):
        solved(0.01, **shallow)


def test_where_the_penalty_or_the_cores_carry_the_answer_it_warns():
    assert "stabilisation carries" in solved(0.01, ground={**GROUND, "cohesion": 0, "friction": 30})["said"]
    uneven = {"section": D_SHAPE, "stress": {"vertical": 2, "horizontal": 3}, "liner": LINER}
    said = [solved(pressure, {"relaxation": 0.6}, **uneven)["said"] for pressure in (1.9, 2.4)]
    assert ["stress-release" in text for text in said] == [False, True]


@each_model
def test_more_than_the_stress_is_refused(model):
    with pytest.raises(
        tunrel.InputError, match=r"excavation\.support_pressure: is 800 MPa, above .* 2\.5 MPa"
    ):
        solved(800, model=model)
