"""Evidence that planes at design points misstate the region of failure."""

from collections.abc import Sequence

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.reliability.design_point.surface import Plane, Surface

_SLACK = 0.1


def contradiction(surface: Surface, planes: Sequence[Plane]) -> str:
    """What the runs along the way say against the planes; empty if nothing."""
    beta, margins = planes[0].beta, surface.margins
    nearer = np.linalg.norm(surface.points, axis=1) < abs(beta) - _SLACK
    short = np.min([plane.beta - surface.points @ plane.direction for plane in planes], axis=0)
    if (nearer & surface.crossed(margins)).any() or (
        abs(beta) > _SLACK and surface.origin_fails != (beta < 0)
    ):
        return "The limit state comes nearer than the design point found, so β is wrong. Use sampling."
    if (nearer & np.isnan(margins)).any():
        return "A run nearer than the design point failed, so β may be too high. Sampling gives bounds on pf."
    if ((margins == -np.inf) & (short > _SLACK)).any():
        return "The ground collapses in a region that β leaves out. Use sampling, which counts it as failure."
    if (surface.crossed(margins) & _elsewhere(surface.points, planes)).any():
        return (
            "The limit is also passed in another region, where no design point could be found and which β "
            "leaves out. Use auto, importance-sampling or direct sampling."
        )
    if _is_thin(surface, planes):
        return (
            "The margin crosses back just beyond a design point, where pf takes it as staying across. "
            "Use auto, importance-sampling or direct sampling."
        )
    if (np.isnan(margins) & (short > _SLACK)).any():
        surface.ledger.warnings.append(
            "Runs failed in a region that β takes as safe, so pf may be too low. Sampling gives bounds on it."
        )
    if beta > 0 and ((margins <= 0) & (short > 0.5)).any():
        surface.ledger.warnings.append(
            f"{surface.name} also fails well short of the planes at its design points, so pf may be too low. "
            "Check it by sampling."
        )
    return ""


def _elsewhere(points: Floats, planes: Sequence[Plane]) -> Bools:
    """Near enough to matter, short of every plane, and more than 60° from every design point."""
    radii = np.linalg.norm(points, axis=1)
    apart = [points @ plane.foot < 0.5 * radii * abs(plane.beta) for plane in planes]
    short = [np.sign(plane.beta) * (plane.beta - points @ plane.direction) > _SLACK for plane in planes]
    distance = abs(planes[0].beta)
    return np.all([*apart, *short], axis=0) & (radii < distance + 1.5) & (distance > _SLACK)


def _is_thin(surface: Surface, planes: Sequence[Plane]) -> bool:
    """One more run behind each plane, as deep as leaves about a fifth of its probability beyond."""
    depths = [np.copysign(1.6 / (abs(plane.beta) + 1), plane.beta) for plane in planes]
    behind = [plane.foot + depth * plane.direction for plane, depth in zip(planes, depths, strict=True)]
    return bool((surface.at(np.array(behind)) * depths > 0).any())
