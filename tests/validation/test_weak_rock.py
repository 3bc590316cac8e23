"""Bare walls and flat floors in weak Hoek-Brown rock, where the ground cracks and has almost no strength."""

import warnings

import numpy as np
import pytest

import tunrel
from tests.random_tunnels import SECTIONS, SQUEEZING_FLOOR, random_tunnels, tunnel
from tunrel.errors import SolveError
from tunrel.fem.newton import effort
from tunrel.fem.staging import in_situ
from tunrel.fem.staging.construction import Construction

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HARD = {
    "squeezing floor": SQUEEZING_FLOOR,
    "closing by more than its width": tunnel(SECTIONS[1], 32.9, 20.7, 6.7, 412, 18.3, 1.15, 2, 0.25),
    "cracked floor in strong rock": tunnel(SECTIONS[1], 86, 59, 28, 300, 18.9, 1 / 3, 2, 0.1),
}


def bare(tables):
    return {key: table for key, table in tables.items() if key not in ("liner", "excavation")}


@pytest.mark.parametrize("name", HARD)
def test_a_hard_tunnel_needs_a_small_part_of_the_work_allowed(name, monkeypatch):
    monkeypatch.setattr(effort, "MOST_TANGENTS", 200)
    assert tunrel.Study(HARD[name]).evaluate()["residual"] <= 1e-7


def test_past_its_bound_a_run_is_unsolved_and_leaves_no_trace(monkeypatch):
    study, strong = tunrel.Study(SQUEEZING_FLOOR), {"ground.ucs": 80}
    before = study.evaluate(strong)
    with monkeypatch.context() as patch:
        patch.setattr(effort, "MOST_TANGENTS", 10)
        with pytest.raises(SolveError, match="within its limit of 10 factorisations"):
            study.evaluate()
    assert study.evaluate(strong) == before


def test_a_bare_wall_does_not_jump_where_a_load_step_is_added(monkeypatch):
    counts, steps_to = set(), Construction.steps_to
    monkeypatch.setattr(
        Construction, "steps_to", lambda *given: counts.add(len(steps := steps_to(*given))) or steps
    )
    study, gsi = (
        tunrel.Study(bare(tunnel(SECTIONS[2], 53.3, 23, 20, 432, 14.8, 1.4, 1, 1))),
        np.linspace(21, 25, 9),
    )
    moved = np.log([study.evaluate({"ground.gsi": value})["displacement.max"] for value in gsi])
    assert len(counts) == 2
    assert np.abs(moved - np.polynomial.Polynomial.fit(gsi, moved, 2)(gsi)).max() < 0.003


def test_a_short_last_step_lets_a_shear_band_give_way_and_that_is_reported(monkeypatch):
    study = tunrel.Study(bare(tunnel(SECTIONS[2], 53.3, 22.9, 19.9, 432.5, 14.8, 1.4, 1, 1)))
    smooth, steps_to = study.evaluate()["displacement.max"], Construction.steps_to
    monkeypatch.setattr(Construction, "steps_to", lambda *given: [*steps_to(*given)[:-1], 1e-4, 0.0])
    with warnings.catch_warnings(record=True, action="always") as said:
        banded = study.evaluate()["displacement.max"]
    assert banded > 1.02 * smooth
    assert any("shear band" in str(warning.message) for warning in said)


def test_a_flat_linings_forces_change_little_with_shorter_steps(monkeypatch):
    study, names = (
        tunrel.Study(HARD["cracked floor in strong rock"]),
        ("fos.crown", "fos.min", "plastic_radius"),
    )
    usual = study.evaluate()
    monkeypatch.setattr(in_situ, "_KEPT", (0.9, 0.93))
    finer = study.evaluate()
    assert [usual[name] for name in names] == pytest.approx([finer[name] for name in names], rel=0.05)


@pytest.mark.slow
def test_200_random_lined_tunnels_all_end_in_equilibrium():
    assert max(tunrel.Study(tables).evaluate()["residual"] for tables in random_tunnels()) <= 1e-7
