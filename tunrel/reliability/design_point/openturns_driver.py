"""OpenTURNS' own FORM and SORM, on a limit state in standard normal space."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import openturns as ot

from tunrel.arrays import Floats
from tunrel.reliability.design_point.surface import FARTHEST, REJECTED, Plane, Surface, central_plane
from tunrel.reliability.ledger import NoEstimate
from tunrel.reliability.openturns_adapter import differenced, failure_event, library_function


def descend(
    surface: Surface,
    point: Floats,
    step: float,
    tolerance: float,
    iterations: int,
    known: Sequence[Plane] | None,
) -> Plane:
    """Their FORM from one start. Its point must pass the same test as ours."""
    found = analyse(ot.FORM, surface, point, step, step, tolerance, iterations)
    plane = central_plane(surface.finite_at, np.array(found.getStandardSpaceDesignPoint()), step)
    if not plane.is_design_point(tolerance):
        raise NoEstimate("OpenTURNS stopped at a point that is no design point. Use the default driver.")
    return Plane(plane.point, 0.0, plane.gradient)


def analyse(
    algorithm: Any,
    surface: Surface,
    start: Floats,
    step: float,
    curvature_step: float,
    tolerance: float,
    iterations: int,
) -> Any:
    """The algorithm's result, for the side of the limit state that the origin is not on."""
    # Their tolerances are in the margin's units, so it is scaled to standard deviations.
    scale = (-1 if surface.origin_fails else 1) / central_plane(surface.finite_at, start, step).slope

    def guarded(points: Floats) -> Floats:
        """They would take NaN as safe. This way their line search steps back from it."""
        margins = surface.at(points) if np.abs(points).max() < FARTHEST else np.full(len(points), np.nan)
        return np.where(np.isfinite(margins), scale * margins, REJECTED)

    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(start)
    solver.setMaximumIterationNumber(iterations)
    solver.setMaximumCallsNumber(100 * iterations)
    for error, share in (("Absolute", 0.1), ("Relative", 0.1), ("Residual", 1.0), ("Constraint", 0.5)):
        getattr(solver, f"setMaximum{error}Error")(share * tolerance)
    with (
        library_function(len(start), guarded) as margin,
        library_function(len(start), lambda points: scale * surface.finite_at(points)) as finite,
    ):
        derivatives = differenced(finite, step, curvature_step)
        analysis = algorithm(solver, failure_event(margin, ot.Normal(len(start)), derivatives))
        try:
            analysis.run()
        except (RuntimeError, TypeError, ValueError) as error:
            reason = str(error).partition(" : ")[2].partition(". ")[0][:200]
            raise NoEstimate(f"OpenTURNS found no design point ({reason}). Use the default driver.") from None
    return analysis.getResult()
