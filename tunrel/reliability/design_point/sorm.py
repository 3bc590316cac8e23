"""The second-order reliability method."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import openturns as ot

from tunrel.arrays import Floats
from tunrel.reliability.design_point.first_order import design_points, first_order_result
from tunrel.reliability.design_point.form import form_planes
from tunrel.reliability.design_point.openturns_driver import analyse
from tunrel.reliability.design_point.surface import Plane, Surface
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.openturns_adapter import failure_event
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result

_LEAST_FACTOR = 0.25
"""Of 1 + βκ. As it nears 0 the formulae grow without bound, and say nothing of it."""
_WIDEST_SPREAD = 0.15


def sorm(
    problem: Problem,
    *,
    step: float = 0.05,
    tolerance: float = 0.01,
    max_iterations: int = 40,
    search: bool = True,
    curvature_step: float = 0.3,
    driver: str = "tunrel",
) -> Result:
    """FORM, corrected for the curvatures at each design point by Hohenbichler and Rackwitz's (1988) formula.

    `details["corrections"]` has each point's curvatures, and Breitung's and Tvedt's indices too.
    With `driver="openturns"`, the points and the curvatures come from OpenTURNS' own SORM.
    """
    options = {"step": step, "tolerance": tolerance, "max_iterations": max_iterations, "search": search}
    ledger = Ledger("sorm", problem, curvature_step=curvature_step, driver=driver, **options)
    points: tuple[Any, ...] = ()
    try:
        found = form_planes(ledger)
        points = design_points(ledger, found)
        corrections = {
            plane: _correction(plane.beta, _curvatures(surface, plane, ledger.options))
            for surface, planes in found.items()
            for plane in planes
        }
    except NoEstimate as reason:
        return ledger.no_estimate(reason, design_points=points)
    message = "pf takes the limit state as a paraboloid at each design point."
    return first_order_result(
        ledger,
        found,
        message,
        lambda plane: corrections[plane]["hohenbichler"],
        corrections=[*corrections.values()],
    )


def _curvatures(surface: Surface, plane: Plane, options: Mapping[str, Any]) -> Floats:
    """Principal curvatures, positive where the limit state bends away from the origin."""
    tangents, step = np.linalg.svd(plane.direction[None])[2][1:], options["curvature_step"]
    if not len(tangents):
        return np.empty(0)
    if options["driver"] == "openturns":
        limits = options["step"], step, options["tolerance"], options["max_iterations"]
        found = np.array(analyse(ot.SORM, surface, plane.point, *limits).getSortedCurvatures())
        return np.delete(found, np.abs(found).argmin())  # They list a zero along the normal.
    first, second = np.triu_indices(len(tangents), 1)
    offsets = step * np.vstack([tangents, tangents[first] + tangents[second]])
    ahead, behind = np.split(surface.finite_at(plane.point + np.vstack([offsets, -offsets])), 2)
    bends = (ahead + behind - 2 * plane.margin) / step**2
    hessian = np.diag(bends[: len(tangents)])
    hessian[second, first] = (bends[len(tangents) :] - bends[first] - bends[second]) / 2
    return np.linalg.eigvalsh(hessian / math.copysign(plane.slope, plane.beta)).astype(float)


def _correction(beta: float, curvatures: Floats) -> dict[str, Any]:
    distance, indices = max(abs(beta), 1e-6), {}
    # Hohenbichler's formula has φ(β)/Φ(−β) for β; this is within 1% of it from β = 1 up.
    mills = (3 * distance + math.sqrt(distance**2 + 8)) / 4
    if not curvatures.size:
        indices["hohenbichler"] = beta
    elif 1 + mills * curvatures.min() > _LEAST_FACTOR:
        paraboloid = _paraboloid(distance, curvatures)
        for name in ("Hohenbichler", "Breitung", "Tvedt"):
            with suppress(RuntimeError, TypeError):  # Raised where a formula is undefined.
                index = reliability_index(getattr(paraboloid, f"getEventProbability{name}")())
                indices[name.lower()] = math.copysign(1, beta) * index
    chosen = indices.get("hohenbichler", math.nan)
    if not abs(chosen - indices.get("tvedt", chosen)) <= _WIDEST_SPREAD:
        raise NoEstimate(
            f"SORM does not apply: the limit state is too curved at β = {beta:.2f} (curvatures "
            f"{curvatures.min():.2f} to {curvatures.max():.2f}). Use importance-sampling or active-kriging."
        )
    return {"form": beta, "curvatures": curvatures.tolist(), **indices}


def _paraboloid(distance: float, curvatures: Floats) -> Any:
    """OpenTURNS's analysis of the measured paraboloid, which spares it differencing a noisy model."""
    count = len(curvatures) + 1
    axis = np.eye(count)[-1]
    bends = np.append(curvatures, 0)
    # Not their QuadraticFunction, whose linear term is transposed between releases.
    margin = ot.PythonFunction(
        count,
        1,
        lambda u: [distance - u[-1] + bends @ np.square(u) / 2],
        gradient=lambda u: (bends * u - axis)[:, None].tolist(),
        hessian=lambda _: np.diag(bends)[:, :, None].tolist(),
    )
    return ot.SORMResult(distance * axis, failure_event(margin, ot.Normal(count)), False)
