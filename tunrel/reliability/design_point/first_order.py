"""From planes at design points to β, as FORM, SORM, NLFS and the response surface all need."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from tunrel.reliability.design_point.contradictions import contradiction
from tunrel.reliability.design_point.surface import NoFailure, Plane, Surface
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.moments.margins import by_limit_state
from tunrel.reliability.result import DesignPoint, Result
from tunrel.reliability.series import series_index

Found: TypeAlias = Mapping[Surface, Sequence[Plane]]
"""Each limit state's planes, the nearest first."""
ONE_PLANE = (
    "pf takes the limit state as a plane at one design point, and misses its curvature and any other region "
    "of failure. Check it by sampling."
)


def locate(ledger: Ledger, find: Callable[[Surface], Sequence[Plane]]) -> Found:
    """Every limit state's planes. A system goes on without a limit state that is never reached."""
    ledger.require_continuous()
    found: dict[Surface, Sequence[Plane]] = {}
    surfaces = [Surface(ledger, state) for state in range(len(ledger.problem.limit_states))]
    for surface in surfaces:
        try:
            found[surface] = find(surface)
        except NoEstimate as ending:
            reason = surface.explained(ending)
            if len(surfaces) == 1 or reason.details.get("out_of_reach") == "failed":
                raise reason from None
            if not (reason.details or (isinstance(reason, NoFailure) and (surface.margins > 0).all())):
                raise NoEstimate(f"For {surface.name}: {reason}") from None
            found[surface] = []
            ledger.warnings.append(f"The limit state {surface.name} was never reached, and is left out.")
    if not any(found.values()):
        raise NoEstimate("The search reached none of the limit states, so there is no design point.")
    return found


def first_order_result(
    ledger: Ledger,
    found: Found,
    message: str,
    index: Callable[[Plane], float] = lambda plane: plane.beta,
    **details: Any,
) -> Result:
    """`index` gives the β that a plane stands for."""
    states = [{"beta": _union([planes], index) if planes else None} for planes in found.values()]
    points = design_points(ledger, found)
    if len(points) > sum(map(bool, found.values())):
        message = f"There are {len(points)} design points, and pf is that of their union. {message}"
    objections = list(
        filter(None, (contradiction(surface, planes) for surface, planes in found.items() if planes))
    )
    beta = _union([planes for planes in found.values() if planes], index)
    ledger.record(beta)
    return ledger.result(
        objections[0] if objections else message,
        beta=beta,
        converged=not objections,
        design_points=points,
        details={**by_limit_state(ledger.problem, states), **details},
    )


def one_point_result(ledger: Ledger, find: Callable[[Surface], Plane], message: str = ONE_PLANE) -> Result:
    try:
        return first_order_result(ledger, locate(ledger, lambda surface: [find(surface)]), message)
    except NoEstimate as reason:
        return ledger.no_estimate(reason)


def design_points(ledger: Ledger, found: Found) -> tuple[DesignPoint, ...]:
    joint, points = ledger.joint, []
    for surface, planes in found.items():
        for plane in planes:
            direction = joint.score_direction(plane.direction)
            rows = np.vstack([joint.from_standard(plane.foot[None]), plane.foot, direction**2, direction])
            inputs, standard, importance, signed = joint.named(rows)
            points.append(DesignPoint(plane.beta, inputs, standard, importance, signed, surface.name))
    return tuple(sorted(points, key=lambda point: (point.beta >= 0, abs(point.beta))))


def _union(states: Sequence[Sequence[Plane]], index: Callable[[Plane], float]) -> float:
    """Where the origin fails, a limit state's planes bound the safe regions, whose union is what counts."""
    sign = -1 if len(states) == 1 and states[0][0].beta < 0 else 1
    planes = [plane for state in states for plane in (state[:1] if sign * state[0].beta < 0 else state)]
    directions = np.array([plane.direction for plane in planes])
    betas = np.array([index(plane) for plane in planes])
    return sign * series_index(sign * betas, (directions @ directions.T).clip(-1, 1))
