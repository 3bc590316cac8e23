"""The advancing face against round-by-round models that share no code with it, and against closed forms."""

import numpy as np
import pytest

import tunrel
from tests.references.marching import march
from tests.tunnels import SOIL, SUNKOSHI_EVEN, UNEVEN, calibrated, drive, hole, mohr_coulomb
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ELASTIC = {"criterion": "elastic", "modulus": 1000, "poisson": 0.3}
# Thrust and wall displacement of a separate axisymmetric prototype, not shipped, which digs round by round
# with eight-noded elements. It is converged to 0.3% in the mesh, and meets the bare closed forms to 1%.
EVEN = {
    "elastic": (drive(ground=ELASTIC), 12.09, 0.0489),
    "frictionless": (drive(ground=mohr_coulomb(4, 0)), 14.94, 0.0823),
    "yielding": (drive(), 14.14, 0.0863),
    "weak": (drive(ground=mohr_coulomb(0.5, 25, 5)), 15.11, 0.153),
    "Sunkoshi": (drive(**SUNKOSHI_EVEN), 16.7, 0.0689),
}
# Thrust, moment and displacement at sidewall and crown, of a like prototype with twenty-noded bricks and
# 33,000 unknowns. In even stress its thrust is within 1% of the axisymmetric one's.
SOLID = {
    "elastic": (drive("3d", ground=ELASTIC, **UNEVEN), (10.38, 14.52), (0.080, -0.080), (0.070, 0.026)),
    "yielding": (drive("3d", **UNEVEN), (11.75, 16.68), (0.074, -0.039), (0.104, 0.082)),
    "even": (drive("3d", excavation=UNEVEN["excavation"]), (14.04, 14.04), (0.0, 0.0), (0.092, 0.092)),
}


def solve(tables, inputs=None):
    return tunrel.Study(tables).evaluate(inputs)


def pair(found, name):
    return found[f"{name}.sidewall"], found[f"{name}.crown"]


@pytest.mark.parametrize("name", EVEN)
def test_the_axisymmetric_model_agrees_with_digging_round_by_round(name):
    tables, thrust, displacement = EVEN[name]
    found = solve(tables)
    assert found["thrust.crown"] == pytest.approx(thrust, rel=0.03)
    assert found["displacement.max"] == pytest.approx(displacement, rel=0.03)
    assert found["residual"] <= 1e-6


@pytest.mark.parametrize(
    ("tables", "displacement", "plastic_radius"),
    [
        (hole(), 0.0036, 1),
        (hole(ground=SOIL), 0.01227, 1.735),
        (
            hole(
                **{key: SUNKOSHI_EVEN[key] for key in ("section", "stress")},
                ground=SUNKOSHI_EVEN["ground"] | {"gsi": 34},
            ),
            0.1475,
            6.352,
        ),
    ],
    ids=["Kirsch", "Salençon", "Hoek-Brown"],
)
def test_a_bare_tunnel_meets_the_closed_forms(tables, displacement, plastic_radius):
    found = solve(tables | {"model": "axisymmetric"})
    assert found["displacement.max"] == pytest.approx(displacement, rel=0.02)
    assert found["plastic_radius"] == pytest.approx(plastic_radius, rel=0.02)


def test_brittle_ground_breaks_as_far_as_the_closed_form_says():
    peak = {"criterion": "hoek-brown", "ucs": 100, "mb": 2.515, "s": 0.003865, "a": 0.5}
    ground = peak | {"modulus": 10_000, "poisson": 0.25, "residual": {"mb": 0.5, "s": 1e-5, "a": 0.5}}
    with pytest.warns(UserWarning, match="Brittle ground has broken"):
        found = solve(hole(model="axisymmetric", ground=ground, mesh={"wall_elements": 24}))
    assert found["plastic_radius"] == pytest.approx(2.168, rel=0.05)
    assert found["displacement.max"] == pytest.approx(0.01817, rel=0.1)


def test_an_elastic_face_moves_in_proportion_to_the_stress_that_it_loses():
    bare = {key: value for key, value in drive(ground=ELASTIC).items() if key != "liner"}
    pressures = {"face_pressure": 5, "support_pressure": 5, "round_length": 1}
    free, held = solve(bare), solve(bare | {"excavation": pressures})
    for name in ("face.extrusion", "displacement.max"):
        assert held[name] == pytest.approx(0.6 * free[name], rel=1e-4)


@pytest.mark.slow
def test_the_steady_state_is_that_of_marching():
    thrust, displacement = march(4, 12.5, 1000, 0.3, MohrCoulomb(1.5, 25), 5, 2, 2, 30_000 * 0.3 / 0.96)
    found = solve(drive(excavation=UNEVEN["excavation"]))
    assert found["thrust.crown"] == pytest.approx(thrust, rel=0.03)
    assert found["displacement.max"] == pytest.approx(displacement, rel=0.03)


@pytest.mark.slow
def test_short_rounds_move_dilatant_ground_a_tenth_further_than_plane_strain():
    """Shear round the face dilates it too. Marching finds the same."""
    _, displacement = march(1, 30, 6778, 0.21, MohrCoulomb(3.45, 30), 30, 0.5, 0.5, 0.0)
    found = solve(
        hole(model="axisymmetric", ground=SOIL | {"dilation": 30}, excavation={"round_length": 0.5})
    )
    assert found["displacement.max"] == pytest.approx(displacement, rel=0.03)
    assert displacement > 1.08 * 0.02857


@pytest.mark.parametrize("name", ["yielding", "Sunkoshi"])
def test_calibration_gives_a_circle_in_even_stress_its_axisymmetric_answer(name):
    tables = EVEN[name][0] | {"mesh": {"wall_elements": 48}}
    exact, found = solve(tables), solve(calibrated(tables))
    for response in ("thrust.crown", "displacement.max", "plastic_radius", "installation.displacement"):
        assert found[response] == pytest.approx(exact[response], rel=0.01)
    assert found["face.extrusion"] == exact["face.extrusion"]


@pytest.mark.parametrize("name", ["elastic", "yielding"])
def test_calibrated_plane_strain_has_the_three_dimensional_thrust(name):
    tables, thrust, _, displacement = SOLID[name]
    found = solve(calibrated(tables))
    assert pair(found, "thrust") == pytest.approx(thrust, rel=0.08)
    assert pair(found, "displacement") == pytest.approx(displacement, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("name", SOLID)
def test_the_three_dimensional_model_agrees_with_digging_round_by_round(name):
    tables, thrust, moment, displacement = SOLID[name]
    found = solve(tables)
    assert pair(found, "thrust") == pytest.approx(thrust, rel=0.05)
    assert pair(found, "moment") == pytest.approx(moment, abs=0.15 * 0.074)
    assert pair(found, "displacement") == pytest.approx(displacement, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "values", "ripple"),
    [
        ("ground.cohesion", np.linspace(1, 2, 11), 0.006),
        ("excavation.support_distance", np.linspace(1.2, 3.2, 15), 0.01),
        ("excavation.round_length", np.linspace(0.7, 1.5, 11), 0.006),
    ],
)
def test_responses_are_smooth(key, values, ripple):
    """The lining's end passes from one round to the next in the last two."""
    study = tunrel.Study(drive())
    runs = [study.evaluate({key: value}) for value in values]
    for name in ("thrust.max", "displacement.max", "plastic_radius", "face.extrusion"):
        found = np.array([run[name] for run in runs])
        assert found == pytest.approx(np.polyval(np.polyfit(values, found, 4), values), rel=ripple)


def random_drive(seed):
    """Every other one is in Hoek-Brown rock, and one in five is bare."""
    generator = np.random.default_rng(seed)

    def between(low, high):
        return float(generator.uniform(low, high))

    def either(*values):
        return float(generator.choice(values))

    radius, stress = between(2, 7), between(2, 20)
    if seed % 2:
        ground = {
            "criterion": "hoek-brown",
            "ucs": between(10, 100),
            "gsi": between(20, 65),
            "mi": between(6, 25),
        }
        ground |= {"modulus_ratio": between(250, 550), "dilation": either(0, between(0, 10)), "poisson": 0.3}
    else:
        friction = between(18, 42)
        cohesion, dilation = stress * 10 ** between(-1.7, -0.6), either(0, between(0, friction / 2))
        ground = mohr_coulomb(cohesion, friction, dilation, stress * 10 ** between(1.8, 3))
    distance = between(0.5, 4)
    tables = drive(
        section={"shape": "circle", "radius": radius},
        ground=ground,
        stress={"vertical": stress, "ratio": 1},
        excavation={"support_distance": distance, "round_length": distance * either(1, between(0.3, 1.5))},
    )
    liner = tables.pop("liner") | {"thickness": between(0.1, 0.5), "modulus": between(10_000, 35_000)}
    return tables | ({"liner": liner} if seed % 10 < 8 else {})


@pytest.mark.slow
def test_no_random_tunnel_is_unsolved():
    collapses = 0
    for seed in range(200):
        try:
            assert solve(random_drive(seed))["residual"] <= 1e-6
        except tunrel.CollapseError:
            collapses += 1
    assert collapses <= 5


@pytest.mark.parametrize(
    ("ground", "excavation", "sign"),
    [
        (mohr_coulomb(0, 30), {}, "a bare face with no cohesion"),
        (mohr_coulomb(0, 30), {"face_pressure": 1}, "wall collapses before it is lined"),
        (mohr_coulomb(3, 30) | {"residual": {"cohesion": 0}}, {}, "wall collapses before it is lined"),
        (mohr_coulomb(0.5, 0, modulus=300), {}, "further than the tunnel's radius"),
    ],
)
def test_a_face_that_cannot_stand_is_a_collapse(ground, excavation, sign):
    with pytest.raises(tunrel.CollapseError, match=sign):
        solve(
            drive(ground=ground, excavation={"support_distance": 2, **excavation}, mesh={"wall_elements": 24})
        )


def test_pressure_on_face_and_wall_holds_ground_with_no_cohesion():
    excavation = {"support_distance": 2, "face_pressure": 2, "support_pressure": 2}
    found = solve(drive(ground=mohr_coulomb(0, 30), excavation=excavation, mesh={"wall_elements": 24}))
    assert 0.05 < found["displacement.max"] < 0.15


@pytest.mark.slow
def test_a_shallow_face_in_clay_stands_or_falls_by_its_stability_number():
    """The number is the overburden at the axis over the cohesion."""

    def heading(number):
        clay = mohr_coulomb(0.02 * 12 / number, 0, modulus=50) | {"unit_weight": 0.02}
        more = {"stress": {"depth": 12, "ratio": 1}, "mesh": {"wall_elements": 16}}
        return drive("3d", ground=clay, excavation={"support_distance": 1, "round_length": 2}, **more)

    assert solve(heading(3))["face.extrusion"] < 0.1
    with pytest.raises(tunrel.CollapseError, match="at the face"):
        solve(heading(12))
