"""The Nearest Linear Failure Surface method."""

import math

import numpy as np

from tunrel.reliability.design_point.first_order import ONE_PLANE, one_point_result
from tunrel.reliability.design_point.surface import LONGEST_STEP, Plane, Surface, towards
from tunrel.reliability.ledger import Ledger
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result

_LEAST_STEP = 0.05
_LEAST_REACH = 0.75
_SECANT = "Its planes are secants over a standard deviation or more, which overstates |β| on a curved margin."


def nlfs(
    problem: Problem, *, variant: str = "shrinking", tolerance: float = 0.01, max_iterations: int = 20
) -> Result:
    """Mirzaeian Lardkeyvan's (2024) method, at n + 1 runs a cycle.

    In standard normal space, fit a plane to the current point and one step k along each axis, and move to
    the plane's point nearest the origin. `variant` is "fixed" (k = 1), "shrinking" (k = 2Φ(|error|) − 1) or
    "regression" (k = 1, and least squares over all points so far). The error is the margin over its slope, so
    that it has no unit. It stops when the error and the change in β are both within `tolerance`.
    """
    ledger = Ledger("nlfs", problem, variant=variant, tolerance=tolerance, max_iterations=max_iterations)
    return one_point_result(ledger, _cycle, ONE_PLANE if variant == "shrinking" else f"{ONE_PLANE} {_SECANT}")


def _cycle(surface: Surface) -> Plane:
    options = surface.ledger.options
    point, step, reach, tolerance = surface.origin, 1.0, LONGEST_STEP, options["tolerance"]
    axes = np.vstack([surface.origin, np.eye(len(point))])
    for _ in range(options["max_iterations"]):
        margins = surface.finite_at(point + step * axes)
        plane = Plane(point, margins[0], (margins[1:] - margins[0]) / step)
        if options["variant"] == "regression":
            plane = _least_squares(surface)
        previous, point = point, towards(point, plane.nearest, reach)
        reached = Plane(point, surface.finite_at(point[None])[0], plane.gradient)
        surface.record(plane)
        if max(abs(reached.gap), abs(np.linalg.norm(point) - np.linalg.norm(previous))) <= tolerance:
            return reached
        surface.require_reach(reached)
        # A margin that steepens fast would otherwise throw the search to and fro across the limit.
        if reached.margin * margins[0] < 0 and abs(reached.margin) > abs(margins[0]):
            reach = max(reach / 2, _LEAST_REACH)
        if options["variant"] == "shrinking":
            step = max(math.erf(abs(reached.gap) / math.sqrt(2)), _LEAST_STEP)
    raise surface.out_of_iterations()


def _least_squares(surface: Surface) -> Plane:
    points, first = np.unique(surface.points, axis=0, return_index=True)
    terms = np.column_stack([np.ones(len(points)), points])
    fitted = np.linalg.lstsq(terms, surface.margins[first], rcond=None)[0]
    return Plane(surface.origin, fitted[0], fitted[1:])
