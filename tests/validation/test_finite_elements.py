"""The finite-element model at its default mesh against closed forms for unbounded ground.

The tolerances are those that the manual promises: 1% on displacement and thrust, and 3% on moments and the
plastic radius.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

from tests.fem.cases import (
    all_round,
    everywhere,
    lined_at,
    rock,
    round_hole,
    round_hole_in_rock,
    salencon,
    young_and_poisson,
)
from tunrel.fem.laws.hoek_brown import HoekBrown
from tunrel.fem.outputs.yield_front import plastic_radius
from tunrel.fem.staging.in_situ import at_rest
from tunrel.support.lining import ConcreteLining
from tunrel.tunnel import Liner, Tunnel, UniformStress


@dataclass(frozen=True)
class Case:
    source: str
    radius: float
    tunnel: Callable
    exact: dict
    hole: Callable = round_hole
    tolerance: float = 0.01

    def solve(self, wall_elements=None):
        solver = round_hole(self.radius, wall_elements) if wall_elements else self.hole(self.radius)
        return solver.solve(self.tunnel(solver)).responses


def kirsch(solver):
    return Tunnel(everywhere(solver, 10000, 0.2), all_round(30))


def sunkoshi_rock(name, properties, displacement, radius):
    def tunnel(solver):
        return Tunnel(rock(solver, *properties), all_round(18))

    exact = {"displacement": displacement, "plastic_radius": radius}
    return Case(f"Hoek-Brown, {name} Sunkoshi rock", 3.2, tunnel, exact, round_hole_in_rock)


def brittle(solver):
    strengths = HoekBrown(100, 2.515, 0.003865, 0.5), HoekBrown(100, 0.5, 1e-5, 0.5)
    return Tunnel(everywhere(solver, 10000, 0.25, *strengths), all_round(30))


def lined_before_release(solver):
    liner = Liner(ConcreteLining(0.125, 25000, 0.15, 30, 3))
    return Tunnel(
        everywhere(solver, 48, 0.34), UniformStress(0.3, 0.6, 0.3), lined_at("relaxation", 0), liner
    )


CASES = {
    "kirsch": Case("Kirsch (1898)", 1, kirsch, {"displacement": 0.0036}),
    # With the out-of-plane yield that Salençon's own 12.17 and 28.10 mm leave out.
    "salencon": Case(
        "Salençon (1969), ψ 0", 1, salencon, {"displacement": 0.012272, "plastic_radius": 1.735}
    ),
    "dilating": Case(
        "Salençon (1969), ψ 30°",
        1,
        lambda s: salencon(s, 30),
        {"displacement": 0.02857, "plastic_radius": 1.735},
    ),
    "mean": sunkoshi_rock("mean", (39.32, 34, 17), 0.1475, 6.352),
    "strongest": sunkoshi_rock("strongest", (56.7, 41.92, 21), 0.0338, 4.491),
    "weakest": sunkoshi_rock("weakest", (21.94, 26.35, 13), 1.736, 14.63),
    # The brittle front is unstable, so the wall's displacement scatters.
    "brittle": Case(
        "Brittle Hoek-Brown",
        1,
        brittle,
        {"displacement": 0.01817, "plastic_radius": 2.168},
        partial(round_hole, wall_elements=56),
        0.08,
    ),
    "lined": Case(
        "Einstein and Schwartz (1979), no slip",
        5,
        lined_before_release,
        {
            "thrust.sidewall": 2.650,
            "thrust.crown": 1.611,
            "moment.crown": 0.01473,
            "moment.sidewall": -0.01473,
        },
    ),
}
REFINED = ("kirsch", "salencon", "mean")


def compared(responses, name, exact):
    """The response; for the displacement, the worst of the crown's, the sidewall's and the greatest."""
    names = (
        [f"{name}.{place}" for place in ("crown", "sidewall", "max")] if name == "displacement" else [name]
    )
    return max((responses[each] for each in names), key=lambda value: abs(value - exact))


def errors_on_refinement(name):
    case = CASES[name]
    exact = case.exact["displacement"]
    return [abs(compared(case.solve(count), "displacement", exact) / exact - 1) for count in (24, 48, 96)]


@pytest.mark.parametrize("name", CASES)
def test_a_closed_form_is_matched(name):
    case = CASES[name]
    responses = case.solve()
    for response, exact in case.exact.items():
        tolerance = 0.03 if response.startswith(("moment", "plastic")) else case.tolerance
        assert compared(responses, response, exact) == pytest.approx(exact, rel=tolerance), response


@pytest.mark.parametrize("name", REFINED)
def test_the_error_falls_under_refinement(name):
    coarse, default, fine = errors_on_refinement(name)
    assert fine < default < coarse / 2


@pytest.mark.parametrize(("pressure", "exact"), [(26, 1.989), (38, 2.549)])
def test_the_front_is_found_across_the_jump_in_brittle_rock(pressure, exact):
    solver = round_hole(1, 56)
    tunnel = Tunnel(brittle(solver).zones, all_round(pressure))
    assert solver.solve(tunnel).responses["plastic_radius"] == pytest.approx(exact, rel=0.03)


def test_kirschs_hoop_stress():
    solver = round_hole(1, 48)
    on_wall = solver.solve(kirsch(solver), detail=True).detail["stress"][np.unique(solver.mesh.wall)]
    assert on_wall[:, 0] + on_wall[:, 1] == pytest.approx(60, rel=0.02)


def test_hoek_brown_with_a_wall_pressure():
    """Carranza-Torres and Fairhurst (1999), with 5 of the 30 MPa left on the wall."""
    solver = round_hole_in_rock(2)
    ground = everywhere(solver, *young_and_poisson(2200, 3667), HoekBrown(30, 1.7, 0.0039, 0.5))
    built = at_rest(solver.space, Tunnel(ground, all_round(30))).dig().release(5 / 30)
    assert built.displacement == pytest.approx(0.01986, rel=0.01)
    assert plastic_radius(built) == pytest.approx(3.247, rel=0.03)


def test_broken_brittle_ground_carries_a_warning():
    solver = round_hole(1, 24)
    assert "brittle" in solver.solve(brittle(solver)).warnings
