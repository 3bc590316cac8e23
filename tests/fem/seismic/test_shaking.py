from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

from tests.fem.seismic.tunnels import MODULUS, RADIUS, SMALL, SOIL, seismic_forces, solve, solver, tunnel
from tunrel.errors import InputError, SolveError
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.fem.members.lining import LinerBeams
from tunrel.fem.seismic import history
from tunrel.fem.seismic.history import mass_values
from tunrel.fem.solver import Solver
from tunrel.fem.staging.in_situ import at_rest
from tunrel.ground.motion import GRAVITY
from tunrel.ground.synthetic import synthetic_record
from tunrel.mesh.generate import build_mesh
from tunrel.mesh.layout import Layout
from tunrel.mesh.sections import circle
from tunrel.tunnel import Excavation, Installation, Ovaling, Stage, TimeHistory

RECORD = synthetic_record(seed=2, peak=0.1, duration=1.5, frequency=0.7)
SHAKING = TimeHistory(RECORD.acceleration, RECORD.time_step, highest_frequency=4, modulus=MODULUS)
OVALING = Ovaling(5e-4, MODULUS)
DEEP = {"wall_elements": 24}


@pytest.mark.parametrize(
    "load", [replace(OVALING, shear_strain=0), replace(SHAKING, acceleration=np.zeros(9))]
)
def test_no_earthquake_adds_nothing_to_yielded_ground(load):
    late = Excavation("stress-release", (Stage(liner=Installation("relaxation", 0.6)),))
    found = solve(SMALL, load, SOIL, excavation=late).responses
    assert found["plastic_radius"] > 1.1 * RADIUS
    for quantity in ("thrust", "moment", "shear", "displacement"):
        assert found[f"seismic.{quantity}.max"] == pytest.approx(0, abs=1e-7)
        assert found[f"combined.{quantity}.max"] == pytest.approx(found[f"{quantity}.max"], rel=1e-5)


@pytest.mark.parametrize(("load", "promised"), [(OVALING, 1e-7), (SHAKING, 1e-6)])
def test_the_earthquake_leaves_static_responses_and_later_runs_alone(load, promised):
    first = solve(SMALL, load, SOIL).responses
    static = solve(SMALL, None, SOIL).responses
    assert static.pop("residual") <= first["residual"] <= promised
    assert {name: first[name] for name in static} == static
    assert solve(SMALL, load, SOIL).responses == first


def test_an_unlined_hole_ovals_by_the_closed_form():
    found = solve(DEEP, OVALING, liner=None).responses
    assert found["seismic.displacement.max"] == pytest.approx(2 * 5e-4 * (1 - 0.3) * RADIUS, rel=0.01)


def test_ovaling_goes_both_ways_and_adds_to_the_static_forces():
    solution = solve(DEEP, OVALING)
    low, high = solution.detail["envelope.moment"]
    assert (low + high) / 2 == pytest.approx(solution.detail["liner.moment"], abs=1e-6)
    expected = np.hypot(solution.responses["moment.max"], solution.responses["seismic.moment.max"])
    assert solution.responses["combined.moment.max"] == pytest.approx(expected, rel=0.01)
    assert not any(key.startswith("history.") for key in solution.detail)


def test_ground_that_slips_near_the_surface_does_not_spare_the_tunnel():
    """The free field's stress is 0.049 MPa, and the top metres can bear only a fifth of that."""
    layout = {"surface": 40, "base": -20, "expansion": 10, "wall_elements": 24}
    weak = solve(layout, OVALING, MohrCoulomb(0.01, 35))
    assert seismic_forces(weak) == pytest.approx(seismic_forces(solve(layout, OVALING)), rel=0.02)
    assert "free-field-yield" not in weak.warnings
    assert "free-field-yield" in solve(SMALL, replace(OVALING, shear_strain=2e-3), SOIL).warnings


def test_the_strain_is_that_at_the_tunnel_whatever_lies_far_above():
    layout = {"wall_elements": 24, "layer_levels": (60.0,)}
    mesh = solver(**layout).mesh
    layered = solve(layout, Ovaling(5e-4, np.where(mesh.layer == 0, 25.0, MODULUS)))
    assert seismic_forces(layered) == pytest.approx(seismic_forces(solve(layout, OVALING)), rel=0.01)


def test_histories_envelopes_and_responses_agree():
    solution = solve(SMALL, SHAKING, SOIL)
    detail, found = solution.detail, solution.responses
    assert detail["history.time"][-1] > RECORD.duration
    for force in ("thrust", "moment", "shear"):
        assert detail[f"history.{force}"].shape == detail["history.time"].shape
        for key in (f"history.{force}", f"envelope.{force}"):
            assert np.abs(detail[key]).max() == found[f"combined.{force}.max"]
    assert detail["history.fos"].min() == detail["envelope.fos"].min() == found["combined.fos.min"]
    assert found["combined.fos.min"] < found["fos.min"]


def test_a_faint_tremor_is_solved_as_closely_as_a_strong_one():
    faint = solve(SMALL, replace(SHAKING, acceleration=1e-4 * RECORD.acceleration))
    assert 1e4 * seismic_forces(faint) == pytest.approx(seismic_forces(solve(SMALL, SHAKING)), rel=1e-4)


def test_mass_is_the_standing_ground_and_the_liner():
    space = solver(**SMALL).space
    built = at_rest(space, tunnel(space.mesh, None)).dig().install(LinerBeams)
    weight = 0.018 * (42 * 30 - np.pi * RADIUS**2) + 0.1 * 2 * np.pi * RADIUS
    assert mass_values(built, 0.1).sum() == pytest.approx(2 * weight / GRAVITY, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"time_step": 0.05}, "long-time-step"),
        ({"acceleration": 1e3 * RECORD.acceleration}, "seismic-large-strain"),
        ({"modulus": 10.0}, "coarse-for-waves"),
        ({"acceleration": 0.01 * np.sin(np.arange(50))}, "unresolved-record"),
    ],
)
def test_motion_that_the_model_cannot_carry_is_warned_of(changes, code):
    assert code in solve(SMALL, replace(SHAKING, **changes)).warnings
    assert code not in solve(SMALL, SHAKING).warnings


def test_a_step_with_no_equilibrium_is_an_error_that_gives_its_time(monkeypatch):
    monkeypatch.setattr(history, "advance", Mock(side_effect=SolveError("No equilibrium.")))
    with pytest.raises(SolveError, match=r"At 0\.008 s"):
        solve(SMALL, SHAKING)


def test_refusals():
    with pytest.raises(InputError, match="ground surface"):
        solve(DEEP, SHAKING)
    with pytest.raises(InputError, match="over the limit"):
        solve(SMALL, replace(SHAKING, time_step=1e-6))
    half = Solver(build_mesh(Layout(circle(RADIUS), symmetry="half", **SMALL)))
    with pytest.raises(InputError, match="whole section"):
        half.solve(tunnel(half.mesh, OVALING))
