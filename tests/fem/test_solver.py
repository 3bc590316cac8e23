import pickle
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from tests.fem.cases import (
    SUNKOSHI_LINER,
    all_round,
    everywhere,
    lined_at,
    rock,
    round_hole,
    salencon,
    sunkoshi,
)
from tunrel.errors import SolveError
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.fem.newton import equilibrium, stepping
from tunrel.fem.responses import response_names
from tunrel.fem.solver import Solver
from tunrel.mesh.generate import build_mesh
from tunrel.mesh.layout import Layout
from tunrel.mesh.sections import inverted_d, outline
from tunrel.support.lining import ConcreteLining
from tunrel.tunnel import (
    Bolts,
    Excavation,
    GravityStress,
    Installation,
    Liner,
    Stage,
    Tunnel,
    UniformStress,
    Zone,
)

EVIDENCE = ("residual", "stabilisation_share")


def answers(solver, tunnel):
    return {name: value for name, value in solver.solve(tunnel).responses.items() if name not in EVIDENCE}


def in_stages(*stages):
    return Excavation("stress-release", stages)


def test_a_result_does_not_depend_on_earlier_solves():
    used = round_hole(3.2, 32, expansion=5)
    used.solve(sunkoshi(used, ucs=20, gsi=25))
    fresh = pickle.loads(pickle.dumps(used))
    assert used.solve(sunkoshi(used)).responses == fresh.solve(sunkoshi(fresh)).responses


def test_every_named_response_is_given_and_the_residual_is_small():
    solver = round_hole(3.2, 32, expansion=5)
    tunnel = sunkoshi(solver)
    responses = solver.solve(tunnel).responses
    assert list(responses) == response_names(tunnel)
    assert 0 < responses["residual"] <= equilibrium.TOLERANCE


def test_running_out_of_iterations_gives_no_result(monkeypatch):
    monkeypatch.setattr(stepping, "equilibrate", partial(equilibrium.equilibrate, most=0))
    monkeypatch.setattr(stepping, "_MOST_CREEP_STEPS", 3)
    solver = round_hole(1, 24)
    with pytest.raises(SolveError):
        solver.solve(salencon(solver))


@pytest.mark.parametrize("symmetry", ["half", "none"])
def test_a_symmetric_model_and_its_whole_twin_agree(symmetry):
    quarter, twin = round_hole(3.2, 32, expansion=5), round_hole(3.2, 32, expansion=5, symmetry=symmetry)
    assert answers(twin, sunkoshi(twin)) == pytest.approx(
        answers(quarter, sunkoshi(quarter)), rel=2e-3, abs=1e-4
    )


@pytest.mark.parametrize("displacement", [0.01, 0.035])
def test_supports_that_go_in_together_take_the_cores_of_one(displacement):
    solver = round_hole(4, 24, surface=20, symmetry="half")
    ground = everywhere(solver, 100, 0.3, MohrCoulomb(0.1, 30), unit_weight=0.02)
    when = Installation("displacement", displacement)
    plan = Excavation("core-replacement", (Stage(liner=when, bolts=when),))
    lined = Tunnel(ground, GravityStress(0.6, 0.6), plan, SUNKOSHI_LINER)
    cores = [
        solver.solve(tunnel, detail=True).detail["stages.core_modulus"]
        for tunnel in (lined, replace(lined, bolts=Bolts(4, 1.5, 1.5, 100, 0.2)))
    ]
    np.testing.assert_array_equal(*cores)


def test_a_shallow_bolted_tunnel_and_its_whole_twin_agree():
    found = []
    for symmetry in ("half", "none"):
        solver = round_hole(4, 32, surface=20, symmetry=symmetry, stage_levels=(0.5,))
        ground = everywhere(solver, 100, 0.3, MohrCoulomb(0.06, 30), unit_weight=0.02)
        stage = Stage(liner=Installation("relaxation", 0.6), bolts=Installation("relaxation", 0.4))
        supports = SUNKOSHI_LINER, Bolts(4, 1.5, 1.5, 100, 0.2)
        found.append(
            answers(solver, Tunnel(ground, GravityStress(0.6, 0.6), in_stages(stage, stage), *supports))
        )
    assert found[1] == pytest.approx(found[0], rel=5e-3, abs=1e-4)


@pytest.mark.parametrize(
    ("stress", "layout"), [(UniformStress(8, 5, 6), {}), (GravityStress(0.5, 0.5), {"surface": 15})]
)
def test_elastic_excavation_in_stages_ends_where_one_stage_does(stress, layout):
    staged = round_hole(4, 32, stage_levels=(1.0, -2.0), **layout)
    mesh = staged.mesh
    at_once = Solver(replace(mesh, stage=np.minimum(mesh.stage, 1), wall_stage=np.ones_like(mesh.wall_stage)))
    tunnel = Tunnel(everywhere(staged, 500, 0.3, unit_weight=0.02), stress)
    in_three = replace(tunnel, excavation=in_stages(Stage(), Stage(), Stage()))
    assert answers(staged, in_three) == pytest.approx(answers(at_once, tunnel), rel=1e-5)


def test_turning_the_stress_turns_the_displacement():
    solver = round_hole(1, 32, symmetry="none")
    upright = Tunnel(everywhere(solver, 1000, 0.25), UniformStress(10, 4, 6))
    turned = replace(upright, stress=UniformStress(10, 4, 6, 30), points={"along": (np.sqrt(0.75), 0.5)})
    expected = answers(solver, upright)["displacement.sidewall"]
    assert answers(solver, turned)["displacement.along"] == pytest.approx(expected, rel=2e-3)


def test_layers_of_one_ground_give_that_ground():
    solver = round_hole(4, 32, surface=15, layer_levels=(8.0,))
    (whole,) = everywhere(solver, 100, 0.3, MohrCoulomb(0.08, 30), unit_weight=0.02)
    layers = tuple(replace(whole, elements=solver.mesh.layer == layer) for layer in (0, 1))
    stress = GravityStress(0.6, 0.6)
    assert answers(solver, Tunnel(layers, stress)) == pytest.approx(
        answers(solver, Tunnel((whole,), stress)), rel=5e-3
    )


def test_the_overburden_sums_the_layers():
    solver = round_hole(1, 24, surface=30, layer_levels=(20.0,))
    layers = tuple(
        Zone(solver.mesh.layer == layer, 1000, 0.25, unit_weight=weight)
        for layer, weight in enumerate((0.01, 0.025))
    )
    pressure = 0.1 + 10 * 0.01 + 20 * 0.025
    found = answers(solver, Tunnel(layers, GravityStress(1, 1, surcharge=0.1)))
    assert found["convergence.horizontal"] == pytest.approx(2 * pressure * 1.25 / 1000, rel=0.01)


@pytest.mark.parametrize("method", ["core-replacement", "stress-release"])
def test_the_liner_goes_in_at_the_displacement_or_relaxation_asked_for(method):
    solver = round_hole(3.2, 32, expansion=5)
    for measure, value in (("displacement", 0.06), ("relaxation", 0.8)):
        tunnel = replace(sunkoshi(solver), excavation=lined_at(measure, value, method))
        assert answers(solver, tunnel)[f"installation.{measure}"] == pytest.approx(value, rel=1e-4)


def lined_inverted_d(wall_elements, stage_levels=()):
    layout = Layout(inverted_d(8, 8), expansion=3, wall_elements=wall_elements, stage_levels=stage_levels)
    solver, stage = Solver(build_mesh(layout)), Stage(liner=Installation("relaxation", 0.6))
    excavation = in_stages(*[stage] * (1 + len(stage_levels)))
    return solver.solve(Tunnel(everywhere(solver, 1500, 0.3), all_round(1), excavation, SUNKOSHI_LINER))


def test_the_moment_at_a_corner_hardly_depends_on_the_mesh():
    default, fine = (lined_inverted_d(count).responses["moment.max"] for count in (48, 96))
    assert default == pytest.approx(fine, rel=0.04)


def test_a_place_on_a_joint_between_stages_is_reported():
    assert "sidewall" in lined_inverted_d(32, (0.0,)).warnings["stage-joint"]
    assert "stage-joint" not in lined_inverted_d(32, (2.0,)).warnings


def test_the_plastic_radius_does_not_jump_before_first_yield():
    solver = Solver(build_mesh(Layout(outline([(-2, -2), (2, -2, 1), (2, 2), (-2, 2, 1)]), wall_elements=24)))
    strengths = [MohrCoulomb(cohesion, 30) for cohesion in np.geomspace(14, 2.5, 60)]
    radii = [
        answers(solver, Tunnel(everywhere(solver, 1000, 0.3, one), all_round(5)))["plastic_radius"]
        for one in strengths
    ]
    assert radii[0] == solver.mesh.equivalent_radius
    assert radii[-1] > 4
    assert np.abs(np.diff(radii)).max() < 0.15


def test_ground_that_is_near_yield_everywhere_has_no_plastic_zone():
    solver = round_hole(3, 24)
    ground = everywhere(solver, 100, 0.3, MohrCoulomb(0.02, 28))
    stiff = Liner(ConcreteLining(0.6, 30_000, 0.2, 30, 3))
    held = Tunnel(ground, UniformStress(0.45, 1, 0.45), lined_at("relaxation", 0), stiff)
    solution = solver.solve(held)
    assert solution.yield_level.max() <= 0
    assert solution.responses["plastic_radius"] == pytest.approx(3)


def test_a_moved_mesh_gives_the_scaled_answer():
    solver = round_hole(1, 24)
    larger = solver.moved(replace(solver.mesh, nodes=2 * solver.mesh.nodes, equivalent_radius=2.0))
    doubled = {name: 2 * value for name, value in answers(solver, salencon(solver)).items()}
    assert answers(larger, salencon(solver)) == pytest.approx(doubled, rel=1e-4)


def test_sound_ground_far_from_the_box_has_no_warning():
    solver = round_hole(1)
    assert solver.solve(salencon(solver)).warnings == {}


def test_weak_rock_in_a_small_box_warns_of_the_box_and_of_large_strain():
    solver = round_hole(3.2, 32, expansion=5)
    warnings = solver.solve(Tunnel(rock(solver, 21.94, 26.35, 13), all_round(18))).warnings
    assert {"boundary", "large-strain"} <= set(warnings)


def test_a_stabilisation_that_carries_the_answer_is_reported():
    solver = round_hole(3.2, 32)
    almost_fluid = Tunnel(everywhere(solver, 1000, 0.3, MohrCoulomb(0.001, 25, 0.0)), UniformStress(10, 7, 8))
    assert "stabilisation" in solver.solve(almost_fluid).warnings


def test_an_overloaded_or_late_liner_is_reported():
    solver = round_hole(3.2, 32, expansion=5)
    for code, excavation in (
        ("overloaded-liner", ("relaxation", 0.1)),
        ("late-support", ("displacement", 5)),
    ):
        assert code in solver.solve(replace(sunkoshi(solver), excavation=lined_at(*excavation))).warnings


def test_an_in_situ_stress_beyond_the_strength_is_reported():
    solver = round_hole(1, 24, expansion=5)
    tunnel = Tunnel(everywhere(solver, 1000, 0.3, MohrCoulomb(0.5, 20)), UniformStress(4, 12, 8))
    assert "in-situ-yield" in solver.solve(tunnel).warnings
