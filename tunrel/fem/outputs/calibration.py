"""The timing for plane strain, from a circle that was dug round by round."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from tunrel.fem.outputs.circle import circle_cautions, closed, far_circle, plastic_radius
from tunrel.fem.outputs.response import Calibration, Findings
from tunrel.fem.staging.advancing_face import Steady
from tunrel.fem.staging.bare_circle import Reaction
from tunrel.mesh.circle import Circle
from tunrel.tunnel import Installation

_SHORTFALL = 0.02


def calibration(steady: Steady, circle: Circle, unload: Callable[[float], Reaction]) -> Calibration:
    """The lining must come to rest on the ground reaction curve at the same thrust, having closed as far.

    In plane strain it is hardened from the start, so it closes only as far as would stress it alike.
    """
    far, liner = far_circle(steady), steady.tunnel.liner
    assert liner is not None
    thrust, stiffness = far.life[-1].forces[0, 0], liner.section.axial_stiffness / circle.radius
    since = thrust / stiffness + closed(steady, far)
    staying, first = steady.tunnel.support_pressure, -steady.ground.in_situ[0, 0]
    warnings = circle_cautions(steady, circle, far.moved)
    face = Findings({"face.extrusion": steady.extrusion}, warnings)
    at_once = Calibration(Installation("relaxation", 0.0), far.moved, 1.0, face)
    if first - staying < 1e-6 * first:
        return at_once
    if liner.hardening:
        at_once = replace(at_once, life=far.life, softness=far.since - since)
    curve = unload(min(staying + max(thrust, 0.0) / circle.radius, first - 1e-3 * (first - staying)))
    relaxation = (first - curve.pressure) / (first - staying)
    installation, final = curve.displacement[-1] - since, curve.displacement[-1]
    if installation < 0:
        # The lining goes in at once, and takes the load at which its line meets the curve.
        curve = unload(staying + 0.2 * thrust / circle.radius)
        carried = (curve.pressure - staying) * circle.radius
        excess = stiffness * curve.displacement - carried
        if elements := liner.yielding:
            excess -= stiffness * elements.closing(excess + carried, stiffness, elements.travel / (2 * np.pi))
        final = float(PchipInterpolator(excess, curve.displacement)(0.0))
        if final < (1 - _SHORTFALL) * since:
            warnings["unreachable-thrust"] = (
                f"No timing in plane strain reaches the thrust of {thrust:.3g} MN/m that the advancing face "
                f"gives the equivalent circle: lined before any release, it closes {1 - final / since:.0%} "
                "too little. So the lining's load is too low, which is unsafe. "
                'Use model = "axisymmetric" or "3d".'
            )
        return replace(at_once, closure=far.moved - final)
    share = float(PchipInterpolator(curve.displacement, relaxation)(min(installation, final)))
    # An elastic wall is released evenly, and a yielding one as if by a core: the manual has the evidence.
    yielded = plastic_radius(steady.ground)
    when = Installation("relaxation", share, as_in_situ=(circle.radius / yielded) ** 2)
    widening = yielded / plastic_radius(curve.ground)
    return replace(at_once, installation=when, closure=far.moved - final, widening=widening)
