"""The search for design points: the points of a limit state that are locally nearest the origin."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import openturns as ot

from tunrel.arrays import Floats
from tunrel.reliability.design_point import openturns_driver
from tunrel.reliability.design_point.surface import (
    FARTHEST,
    LONGEST_STEP,
    REJECTED,
    NoFailure,
    Plane,
    Surface,
    central_plane,
    never_reached,
)
from tunrel.reliability.ledger import NoEstimate
from tunrel.reliability.openturns_adapter import library_function

_SAME_POINT = 0.5
_MOST_POINTS = 8
_MOST_FRUITLESS = 2
_MOST_WITH_CORNERS = 4


def design_planes(
    surface: Surface, step: float, tolerance: float, iterations: int, search: bool, driver: str
) -> list[Plane]:
    """Descend from the origin; with `search`, also from probes that the planes so far do not explain."""
    descend = openturns_driver.descend if driver == "openturns" else _descend
    found: list[Plane] = []
    at_origin = surface.finite_at(surface.origin[None])[0]
    trouble: NoEstimate = never_reached()
    try:
        found.append(descend(surface, surface.origin, step, tolerance, iterations, None))
    except NoEstimate as reason:
        trouble = reason
    if search and at_origin != 0:
        probes = _probes(len(surface.origin), found)
        ratios, fruitless = surface.at(probes) / at_origin, 0
        while fruitless < _MOST_FRUITLESS and len(found) < _MOST_POINTS:
            if (start := _unexplained(probes, ratios, found)) is None:
                break
            ratios[start] = np.nan
            try:
                plane = descend(surface, probes[start], step, tolerance, iterations, found)
            except NoEstimate:
                plane = None
            if plane is None or _is_known(plane.foot, found) or plane.beta * at_origin < 0:
                fruitless += 1
                continue
            found.append(plane)
            if len(found) == 1:  # Only now is it known how far out the probes must go.
                probes = np.vstack([probes, further := _probes(len(surface.origin), found)])
                ratios, fruitless = np.append(ratios, surface.at(further) / at_origin), 0
    if not found:
        if isinstance(trouble, NoFailure) and surface.crossed(surface.margins).any():
            raise NoEstimate("The margin passes its limit, but has no design point there. Use sampling.")
        raise trouble
    return sorted(found, key=lambda plane: abs(plane.beta))


def _descend(
    surface: Surface,
    point: Floats,
    step: float,
    tolerance: float,
    iterations: int,
    known: Sequence[Plane] | None,
) -> Plane:
    for _ in range(iterations):
        plane = central_plane(surface.finite_at, point, step)
        if known is None:
            surface.record(plane)
        if plane.is_design_point(tolerance):
            return plane
        surface.require_reach(plane)
        point = _line_search(surface, plane, tolerance)
        if known and _is_known(point, known):
            raise NoEstimate("The search led back to a known design point.")
        if np.linalg.norm(point - plane.point) < tolerance / 10 or np.linalg.norm(point) > FARTHEST:
            if not surface.crossed(surface.margins).any():
                raise never_reached()
            raise NoEstimate(
                "The search for a design point stalled: the limit state may be kinked, stepped or noisy. "
                "Raise step, or use sampling."
            )
    raise surface.out_of_iterations()


def _line_search(surface: Surface, plane: Plane, tolerance: float) -> Floats:
    """One step of Abdo and Rackwitz's algorithm.

    Its merit function depends on the margin's units, so each step scales the margin afresh. A point that is
    too far, or has no finite margin, is made to look so bad that the step is halved.
    """
    scale = 2 * max(1.0, abs(plane.beta), float(np.linalg.norm(plane.point))) / plane.slope

    def scaled(points: Floats) -> Floats:
        if np.linalg.norm(points - plane.point, axis=1).max() > LONGEST_STEP:
            return np.full(len(points), REJECTED)
        margins = surface.at(points)
        return np.where(np.isfinite(margins), scale * margins, REJECTED)

    gradient = (scale * plane.gradient)[:, None].tolist()
    with library_function(len(plane.point), scaled, gradient=lambda _: gradient) as function:
        solver = ot.AbdoRackwitz(ot.NearestPointProblem(function, 0.0))
        solver.setStartingPoint(plane.point)
        solver.setMaximumAbsoluteError(tolerance / 20)
        solver.setMaximumIterationNumber(1)
        solver.setStopCallback(_stop)
        solver.setCheckStatus(False)
        solver.run()
    return np.array(solver.getResult().getInputSample()[-1])


def _stop() -> bool:
    """No lambda: OpenTURNS before 1.28 keeps no reference to its callback, and crashes once that is freed."""
    return True


def _is_known(point: Floats, found: Sequence[Plane]) -> bool:
    return any(np.linalg.norm(point - plane.foot) < min(_SAME_POINT, abs(plane.beta)) for plane in found)


def _probes(dimension: int, found: Sequence[Plane]) -> Floats:
    """Axes, corners and the far side, at the distance beyond which another region would add little."""
    rays = [np.eye(dimension), -np.eye(dimension)]
    if 1 < dimension <= _MOST_WITH_CORNERS:
        rays.append(np.array(list(product((-1, 1), repeat=dimension))) / np.sqrt(dimension))
    if not found:
        return 3 * np.vstack(rays)
    (first,) = found
    opposite = -np.copysign(1, first.beta) * first.direction
    return (abs(first.beta) + 1) * np.vstack([*rays, opposite])


def _unexplained(probes: Floats, ratios: Floats, found: Sequence[Plane]) -> int | None:
    """The probe that has lost the greatest share of the origin's margin, if the planes foretell less."""
    lost = np.where(np.isfinite(ratios), 1 - ratios, -np.inf)
    if not found:
        return int(lost.argmax()) if lost.max() > 0 else None
    foretold = np.max([probes @ plane.direction / (plane.beta or 1e-9) for plane in found], axis=0)
    lost[(lost < foretold + 0.2) | (foretold > 1)] = -np.inf
    return int(lost.argmax()) if lost.max() > 0.4 else None
