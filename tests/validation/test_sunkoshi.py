"""The Sunkoshi Marin tunnel (Sedai 2026) against Phase2 as printed, and against an independent solver.

The independent values are from a separate prototype, which is not shipped: six-noded triangles, the same
kind of penalty, and core replacement up to the profile's share of the greatest wall displacement.
The tolerances allow for its other cores, and for the differences from Phase2 that the study's README lists.
"""

import numpy as np
import pytest

from tests.fem.cases import round_hole_in_rock, sunkoshi

STRONG, WEAK = (56.7, 41.92, 21), (21.94, 26.34, 13)
COLUMNS = (
    "unsupported.plastic_radius",
    "unsupported.displacement.max",
    "installation.displacement",
    "fos.crown",
    "fos.sidewall",
)
INDEPENDENT = {
    "mean": (7.2, 0.164, 0.071, 1.49, 2.08),
    "+++": (4.9, 0.038, 0.020, 1.16, 1.77),
    "-++": (7.4, 0.178, 0.075, 1.56, 2.18),
    "+-+": (6.4, 0.154, 0.071, 1.33, 1.85),
    "--+": (11.1, 1.01, 0.340, 2.05, 2.50),
    "++-": (5.8, 0.044, 0.021, 1.13, 1.90),
    "-+-": (9.9, 0.288, 0.104, 2.16, 2.97),
    "+--": (8.5, 0.248, 0.098, 1.91, 2.77),
    "---": (16.5, 1.78, 0.453, 1.56, 1.50),
}


def solved(*properties, **more):
    solver = round_hole_in_rock(3.2, expansion=5)
    return solver.solve(sunkoshi(solver, *properties, **more)).responses


def corner(signs):
    return () if signs == "mean" else [(STRONG if sign == "+" else WEAK)[i] for i, sign in enumerate(signs)]


@pytest.mark.parametrize("signs", INDEPENDENT)
def test_the_automatic_run_gives_the_independent_table(signs):
    responses = solved(*corner(signs))
    assert [responses[name] for name in COLUMNS] == pytest.approx(INDEPENDENT[signs], rel=0.08)


@pytest.mark.parametrize(
    ("signs", "moduli", "phase2", "independent"),
    [
        ("+-+", (1000, 800, 600, 400, 300, 200, 150), (4.37, 7.28), (4.07, 6.19)),
        ("-+-", (1000, 800, 600, 400, 300, 250, 200, 150), (2.97, 3.85), (3.06, 4.07)),
        ("+--", (1000, 800, 600, 400, 300, 200, 150), (3.025, 4.425), (2.87, 4.43)),
    ],
)
def test_the_printed_core_moduli_give_phase2s_factors_of_safety(signs, moduli, phase2, independent):
    responses = solved(*corner(signs), core_moduli=moduli)
    assert responses["fos.crown"] == pytest.approx(phase2[0], rel=0.10)
    assert responses["fos.sidewall"] == pytest.approx(phase2[1], rel=0.20)
    assert [responses["fos.crown"], responses["fos.sidewall"]] == pytest.approx(independent, rel=0.05)


def roughness(low, high, count):
    """Each response's greatest relative distance from a cubic through its logarithm, along a sweep of GSI."""
    gsi = np.linspace(low, high, count)
    runs = [solved(gsi=value) for value in gsi]
    found = {}
    for name in (*COLUMNS, "displacement.crown", "plastic_radius"):
        values = np.log([run[name] for run in runs])
        found[name] = np.abs(values - np.polynomial.Polynomial.fit(gsi, values, 3)(gsi)).max()
    return found


def test_responses_are_smooth_in_gsi():
    assert max(roughness(33, 35, 11).values()) < 0.001


def test_the_crowns_factor_has_a_crease_where_the_bare_sidewall_overtakes_the_bare_crown():
    """The greatest displacement times the liner, so the limit state has no tangent plane there."""
    solver, gsi = round_hole_in_rock(3.2, expansion=5), np.arange(35.0, 42.0)
    tunnels = [sunkoshi(solver, 46, value, 18.4) for value in gsi]
    factors = np.array([solver.solve(tunnel).responses["fos.crown"] for tunnel in tunnels])
    bare = [solver.solve(tunnel.unsupported()).responses for tunnel in tunnels]
    crown_leads = np.array([run["displacement.crown"] > run["displacement.sidewall"] for run in bare])
    slopes = np.diff(factors)
    assert 2 <= crown_leads.sum() <= len(gsi) - 2
    assert slopes[crown_leads[1:]].max() < -0.03
    assert np.abs(slopes[~crown_leads[:-1]]).max() < 0.02
    assert factors.min() > 1


@pytest.mark.slow
def test_500_random_rocks_all_end_in_equilibrium():
    rocks = np.random.default_rng(0).uniform([15, 20, 8, 0.6], [90, 65, 28, 1.6], (500, 4))
    assert max(solved(*properties)["residual"] for properties in rocks) <= 1e-7
