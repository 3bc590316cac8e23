"""Linings that yield, and shotcrete that hardens."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.tunnels import EINSTEIN_SCHWARTZ, SQUEEZED, calibrated, drive, run
from tests.validation.round_by_round import round_by_round
from tunrel.support.hardening import DAY, Hardening

ELASTIC = {"criterion": "elastic", "modulus": 1000, "poisson": 0.3}
RIBS = {"area": 0.005, "inertia": 2.5e-5, "depth": 0.16, "spacing": 1, "strength": 355}
BEHIND_A_FACE = {"excavation": {"support_distance": 2, "round_length": 1}}


def ground_reaction(pressure):
    """Duncan Fama (1993), for `SQUEEZED`: the plastic radius and the wall's displacement."""
    k = math.tan(math.radians(45 + 25 / 2)) ** 2
    strength = 2 * 0.8 * math.sqrt(k)
    front = max((24 - strength) / (1 + k), pressure)
    ratio = (((k - 1) * front + strength) / ((k - 1) * pressure + strength)) ** (1 / (k - 1))
    return 5 * ratio, 5 * 1.3 / 1500 * (1.4 * (12 - front) * ratio**2 - 0.4 * (12 - pressure))


def closed_form(stroke):
    """Thrust, plastic radius, displacement and an element's closure."""
    start, flexibility = ground_reaction(0.7 * 12)[1], 5 * (1 - 0.2**2) / (30_000 * 0.3)

    def closure(thrust):
        return (ground_reaction(thrust / 5)[1] - start - thrust * flexibility) * 2 * math.pi / 6

    thrust = 1.5 if closure(1.5) < stroke else brentq(lambda thrust: closure(thrust) - stroke, 1.5, 40)
    return thrust, *ground_reaction(thrust / 5), closure(thrust)


def yielded(found):
    return [
        found[name] for name in ("thrust.crown", "plastic_radius", "displacement.crown", "yielding.closure")
    ]


@pytest.mark.parametrize("changes", [{"model": "convergence-confinement"}, {}, {"liner.slip": True}])
@pytest.mark.parametrize("stroke", [0.25, 0.1])
def test_yielding_elements_before_and_after_they_lock(changes, stroke):
    """The closed form leaves out yield along the tunnel, which adds 0.5% to the displacement."""
    assert closed_form(0.25)[:3] == pytest.approx((1.5, 12.73, 0.208), rel=2e-3)
    found = run(SQUEEZED, changes | {"yielding.stroke": stroke})
    assert yielded(found) == pytest.approx(closed_form(stroke), rel=0.012)
    assert ("locked" in found["warnings"]) == (stroke == 0.1)


def test_behind_a_face_a_lining_that_never_locks_comes_to_rest_on_the_same_curve():
    found = run(SQUEEZED | BEHIND_A_FACE, {"model": "axisymmetric"})
    assert yielded(found)[:3] == pytest.approx(closed_form(0.25)[:3], rel=0.012)


def test_calibrated_plane_strain_inherits_the_load_of_a_young_ribbed_lining_that_locks():
    tables = drive(ribs=RIBS, yielding={"count": 6, "force": 2, "stroke": 0.02})
    young = {"liner.hardening": {"advance_rate": "3 m/day"}}
    circle, plane = run(tables, young), run(calibrated(tables), young)
    names = [
        "thrust.crown",
        "ribs.thrust.max",
        "concrete.fos.crown",
        "yielding.closure",
        "displacement.crown",
    ]
    names += ["displacement_after_support.crown", "installation.displacement"]
    assert [plane[name] for name in names] == pytest.approx([circle[name] for name in names], rel=0.02)
    assert circle["yielding.closure"] == pytest.approx(0.02, rel=1e-4)


def test_the_law_is_the_model_codes():
    """exp(0.2 (1 − √(28/t))) at 6 hours, 1 day and 7 days, worked by hand; the modulus is its root."""
    law, ages = Hardening(1.0), DAY * np.array([0.25, 1, 7, 28, 90])
    assert law.strength(ages) == pytest.approx([0.14711, 0.42388, 0.81873, 1, 1], rel=1e-4)
    assert law.modulus(ages) ** 2 == pytest.approx(law.strength(ages))
    assert Hardening(1.0, 0.3, 0.8).modulus(DAY) == pytest.approx(0.8)


def test_a_very_slow_advance_and_elements_with_no_stroke_give_the_plain_lining():
    plain = run(drive())
    for changes in (
        {"liner.hardening": {"advance_rate": "1 cm/day"}},
        {"yielding": {"count": 6, "force": 1, "stroke": 0}},
    ):
        found = run(drive(), changes)
        for name in ("thrust.max", "displacement.max", "fos.min"):
            assert found[name] == pytest.approx(plain[name], rel=1e-4)


# The support distance, the advance in m/day, ribs and the stroke. Then, from `round_by_round`: the thrust of
# the concrete and of the ribs, an element's closure, and the concrete's lowest factor of safety.
DUG = [
    ((2, 4, False, None), (9.212, 0, 0, 0.7551)),
    ((1, 4, True, None), (12.50, 3.188, 0, 0.4634)),
    ((2, None, False, 0.1), (2, 0, 0.0157, 12)),
    ((2, 4, True, 0.01), (3.807, 0.8191, 0.01, 2.305)),
    ((4, 2, False, 0.003), (3.704, 0, 0.003, 3.281)),
]


def dug(distance, rate, has_ribs, stroke):
    tables = drive(ground=ELASTIC, excavation={"support_distance": distance, "round_length": 2})
    tables["liner"] |= {"hardening": {"advance_rate": f"{rate} m/day"}} if rate else {}
    tables |= {"yielding": {"count": 6, "force": 2, "stroke": stroke}} if stroke else {}
    return tables | ({"ribs": RIBS} if has_ribs else {})


@pytest.mark.parametrize(("case", "expected"), DUG)
def test_the_steady_state_is_that_of_rounds_that_are_really_dug(case, expected):
    """Their face stops 9 radii on, which leaves out up to 2.5% of a late lining's thrust."""
    found = run(dug(*case))
    ribs = found.get("ribs.thrust.max", 0)
    ours = found["thrust.max"] - ribs, ribs, found.get("yielding.closure", 0), found["concrete.fos.min"]
    assert ours == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("case", "expected"), DUG)
def test_those_values_are_the_independent_models(case, expected):
    _, rate, has_ribs, _ = case
    history = round_by_round(dug(*case), rate, has_ribs * 200_000 * 0.005 / (1 - 0.3**2))
    days = np.minimum((np.arange(len(history)) + 0.5) * 2 / (rate or 1e-9), 28)
    factors = 80 * np.exp(0.2 * (1 - np.sqrt(28 / days))) * 0.3 / history[:, 0]
    assert (*history[-1], factors.min()) == pytest.approx(expected, rel=3e-3)


@pytest.mark.slow
def test_three_dimensions_give_the_circles_life():
    final = {"thickness": 0.4, "modulus": 33_000, "compressive_strength": 40, "tensile_strength": 3}
    tables = dug(2, 4, True, None) | {"final_liner": final | {"internal_pressure": 0.5}}
    circle, solid = run(tables), run(tables, {"model": "3d"})
    names = ["thrust.crown", "ribs.thrust.max", "concrete.fos.min", "ribs.fos.min", "final.thrust.crown"]
    assert [solid[name] for name in names] == pytest.approx([circle[name] for name in names], rel=0.025)


def test_a_slipping_ring_closes_evenly_and_bends_as_if_it_had_no_elements():
    """In elastic ground the even closure and the ovaling do not interact."""
    elements = {"yielding": {"count": 6, "force": 1, "stroke": 0.2}}
    plain, found = (run(EINSTEIN_SCHWARTZ, {"liner.slip": True} | more) for more in ({}, elements))
    assert (found["thrust.crown"] + found["thrust.sidewall"]) / 2 == pytest.approx(1, rel=1e-3)
    assert found["moment.crown"] == pytest.approx(plain["moment.crown"], rel=0.005)
    moved = (0.45 - 1 / 5) * 5 * 1.34 / 48 - 5 * (1 - 0.15**2) / (25_000 * 0.125)
    assert found["yielding.closure"] == pytest.approx(moved * 2 * math.pi / 6, rel=0.003)


def test_between_corners_a_whole_slipping_ring_closes_as_its_half_does():
    tables = drive("fem", ground=ELASTIC, section={"shape": "horseshoe", "width": 8, "height": 8})
    changes = {"liner.slip": True, "yielding": {"count": 6, "force": 1, "stroke": 0.2}}
    half, whole = (run(tables, changes | {"mesh": {"symmetry": allowed}}) for allowed in (True, False))
    names = ["yielding.closure", "thrust.crown", "thrust.invert", "moment.max"]
    assert [whole[name] for name in names] == pytest.approx([half[name] for name in names], rel=1e-4)
