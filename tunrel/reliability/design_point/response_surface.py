"""The iterative quadratic response surface."""

from itertools import product
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.design_point.first_order import one_point_result
from tunrel.reliability.design_point.surface import LONGEST_STEP, Plane, Surface, towards
from tunrel.reliability.ledger import Ledger
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result


def response_surface(
    problem: Problem,
    *,
    design: str = "factorial",
    spread: float = 1.0,
    tolerance: float = 0.02,
    max_iterations: int = 8,
    max_runs: int = 4096,
) -> Result:
    """Fit a quadratic in standard normal space, re-centre it on its Hasofer-Lind point, and repeat.

    `design` is "factorial" (3ⁿ runs a cycle) or "star" (2n + 1, with no cross terms). The points lie `spread`
    standard deviations apart; that halves with each cycle, down to a quarter. It stops when β changes by
    less than `tolerance`, and a run of the model confirms that the point is on the limit state.
    """
    options = {"design": design, "spread": spread, "tolerance": tolerance, "max_iterations": max_iterations}
    return one_point_result(Ledger("response-surface", problem, max_runs=max_runs, **options), _cycle)


def _cycle(surface: Surface) -> Plane:
    options, centre = surface.ledger.options, surface.origin
    is_star, count = options["design"] == "star", len(centre)
    if is_star:
        pattern = np.vstack([centre, np.eye(count), -np.eye(count)])
    else:
        pattern = np.array(list(product((0.0, -1.0, 1.0), repeat=count)))
    for cycle in range(options["max_iterations"]):
        offsets = pattern * options["spread"] / min(2**cycle, 4)
        margins = surface.finite_at(centre + offsets)
        gradient, hessian = _fit(offsets, margins - margins[0], is_star)
        target = _hasofer_lind(Plane(centre, margins[0], gradient), hessian)
        previous, centre = centre, towards(centre, target.nearest)
        reached = Plane(centre, surface.finite_at(centre[None])[0], target.gradient)
        surface.record(target)
        change = abs(np.linalg.norm(centre) - np.linalg.norm(previous))
        if max(abs(reached.gap), change) <= options["tolerance"]:
            return reached
        surface.require_reach(reached)
    raise surface.out_of_iterations()


def _fit(offsets: Floats, rises: Floats, is_star: bool) -> tuple[Floats, Floats]:
    """The gradient and Hessian of a quadratic that is exact at the centre, where the answer will lie."""
    count = offsets.shape[1]
    first, second = np.diag_indices(count) if is_star else np.triu_indices(count)
    terms = np.hstack([offsets, offsets[:, first] * offsets[:, second]])
    fitted = np.linalg.lstsq(terms, rises, rcond=None)[0]
    upper = np.zeros((count, count))
    upper[first, second] = fitted[count:]
    return fitted[:count], upper + upper.T


def _hasofer_lind(tangent: Plane, hessian: Floats) -> Plane:
    """The quadratic's plane at its design point; or the tangent, where it has none within reach."""
    from scipy.optimize import minimize

    def margin(point: Floats) -> float:
        offset = point - tangent.point
        return float(tangent.margin + (tangent.gradient + hessian @ offset / 2) @ offset) / tangent.slope

    def gradient(point: Floats) -> Floats:
        return (tangent.gradient + hessian @ (point - tangent.point)) / tangent.slope

    def is_sound(found: Any) -> bool:
        is_near = found.success and np.linalg.norm(found.x - tangent.point) <= 2 * LONGEST_STEP
        return bool(is_near and gradient(found.x) @ tangent.gradient > 0)

    # Starting to either side as well keeps a symmetric surface from holding the search on a saddle.
    aside = np.linalg.eigh(hessian)[1][:, [0, -1]].T / 2
    on_surface = {"type": "eq", "fun": margin, "jac": gradient}
    tries = [
        minimize(lambda u: (u @ u / 2, u), start, jac=True, constraints=on_surface, method="SLSQP")
        for start in (tangent.point, *(tangent.point + aside), *(tangent.point - aside))
    ]
    if best := min(filter(is_sound, tries), key=lambda found: round(found.fun, 4), default=None):
        return Plane(best.x, 0.0, tangent.slope * gradient(best.x))
    return tangent
