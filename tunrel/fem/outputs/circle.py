"""What a circle that was dug round by round gives: its own responses, or the timing for plane strain."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator

from tunrel.arrays import Floats
from tunrel.fem.laws.materials import poisson_of
from tunrel.fem.members.passing_ground import PassingGround
from tunrel.fem.outputs.box import boundary_cautions, lame_stiffening
from tunrel.fem.outputs.cautions import BRITTLE, strain_cautions
from tunrel.fem.outputs.response import Calibration, Findings
from tunrel.fem.outputs.supports import FORCES, OVERLOADED, checks, lining_detail
from tunrel.fem.outputs.yield_front import indicator
from tunrel.fem.staging.advancing_face import Steady
from tunrel.fem.staging.bare_circle import Reaction
from tunrel.fem.staging.sequence import LATE_SUPPORT
from tunrel.mesh.circle import Circle
from tunrel.tunnel import Installation

_WINDOW = 0.7
"""Standard deviation of the weights of the yield front's fit, in local element sizes."""
_FEWEST_WALL_ELEMENTS = 24
_SHORTFALL, _NO_MOVEMENT = 0.02, 1e-3


def circle_findings(steady: Steady, circle: Circle) -> Findings:
    """Each response is the same all round the wall, so it is given without its place."""
    moved, since, thrust = _wall(steady)
    found = {
        "displacement": moved,
        "convergence": 2 * moved,
        "displacement_after_support": since,
        "convergence_after_support": 2 * since,
        "installation.displacement": moved - since,
        "installation.relaxation": 1.0,
        "plastic_radius": plastic_radius(steady.ground),
        "face.extrusion": steady.extrusion,
        "residual": steady.structure.residual,
        "stabilisation_share": steady.stabilisation_share,
    }
    warnings = _cautions(steady, circle)
    if liner := steady.tunnel.liner:
        for prefix, part in checks(
            liner.section, np.array([[thrust, 0, 0]]), np.array([1 / circle.radius])
        ).items():
            found |= {f"{prefix}{name}": float(getattr(part, name)[0]) for name in (*FORCES, "fos")}
        warnings |= LATE_SUPPORT if since < _NO_MOVEMENT * moved else {}
        warnings |= OVERLOADED if found["fos"] < 1 else {}
    return Findings(found, warnings)


def ring_detail(steady: Steady, circle: Circle) -> dict[str, Floats]:
    """The lining far behind the face, at as many points as the plane model would give it."""
    if (liner := steady.tunnel.liner) is None:
        return {}
    count = 2 * circle.wall_elements
    angle = 2 * np.pi * (np.arange(count) + 0.5) / count
    normal, curvature = np.column_stack([np.cos(angle), np.sin(angle)]), np.full(count, 1 / circle.radius)
    forces = np.tile([_wall(steady)[2], 0.0, 0.0], (count, 1))
    return lining_detail(liner.section, circle.radius * normal, normal, forces, curvature)


def calibration(steady: Steady, circle: Circle, unload: Callable[[float], Reaction]) -> Calibration:
    """The lining must come to rest on the ground reaction curve at the same thrust, having closed as far."""
    moved, since, thrust = _wall(steady)
    staying, first, warnings = (
        steady.tunnel.support_pressure,
        -steady.ground.in_situ[0, 0],
        _cautions(steady, circle),
    )
    face = Findings({"face.extrusion": steady.extrusion}, warnings)
    if first - staying < 1e-6 * first:
        return Calibration(Installation("relaxation", 0.0), moved, 1.0, face)
    curve = unload(min(staying + max(thrust, 0.0) / circle.radius, first - 1e-3 * (first - staying)))
    relaxation = (first - curve.pressure) / (first - staying)
    installation, final = curve.displacement[-1] - since, curve.displacement[-1]
    if installation < 0:
        # The lining goes in at once, and takes the load at which its line meets the curve.
        stiffness = thrust / since
        curve = unload(staying + 0.2 * thrust / circle.radius)
        excess = stiffness * curve.displacement - (curve.pressure - staying) * circle.radius
        final = float(PchipInterpolator(excess, curve.displacement)(0.0))
        if final < (1 - _SHORTFALL) * since:
            warnings["unreachable-thrust"] = (
                f"No timing in plane strain reaches the thrust of {thrust:.3g} MN/m that the advancing face "
                "gives the equivalent circle: lined before any release, it takes "
                f"{stiffness * final:.3g}. So the lining's forces are too low, which is unsafe. "
                'Use model = "axisymmetric" or "3d".'
            )
        return Calibration(Installation("relaxation", 0.0), moved - final, 1.0, face)
    share = float(PchipInterpolator(curve.displacement, relaxation)(min(installation, final)))
    # An elastic wall is released evenly, and a yielding one as if by a core: the manual has the evidence.
    yielded = plastic_radius(steady.ground)
    when = Installation("relaxation", share, as_in_situ=(circle.radius / yielded) ** 2)
    return Calibration(when, moved - final, yielded / plastic_radius(curve.ground), face)


def plastic_radius(ground: PassingGround) -> float:
    """Far behind the face, by the fit of `yield_front.py` along the one radius."""
    section = ground.space.section
    outside, radius = ~section.core, section.radius
    value, distance = indicator(ground.far)[outside], section.positions[outside, 0]
    size, place = 2 * section.weights[outside] / distance**2, np.log(distance)
    front = place[value > 0].max(initial=place[0])
    for _ in range(30):
        width = _WINDOW * np.interp(front, place, size)
        out = (place - front) / width
        weights = size * np.maximum(1 - out**2 / 16, 0.0) ** 7
        terms = np.array([np.ones_like(out), out, -np.maximum(value, 0.0)])
        normal = (terms * weights) @ terms.T + np.diag([0, 0, 1e-4 * weights.sum() * width**2])
        level, slope, _ = np.linalg.solve(normal, (terms * weights) @ value)
        move = np.clip(-level / slope, -1, 1) * width if slope < -1e-9 else -width * (level < 0)
        front = min(max(front + move, np.log(radius)), place[-2])
    return float(np.exp(front)) if front > np.log(radius) else radius


def _wall(steady: Steady) -> tuple[float, float, float]:
    """Its displacement, the part since it was lined, and the lining's thrust."""
    section, liner = steady.space.section, steady.tunnel.liner
    moved, since = (-float(u[section.wall_dofs[0]]) for u in (steady.far, steady.far_lined))
    return moved, since, since * liner.section.axial_stiffness / section.radius if liner else 0.0


def _cautions(steady: Steady, circle: Circle) -> dict[str, str]:
    yielded, poisson = plastic_radius(steady.ground), float(poisson_of(steady.ground.materials.peak[0]))
    found = dict(steady.warnings) | strain_cautions("wall", _wall(steady)[0] / circle.radius)
    ratio = yielded / circle.reach
    found |= boundary_cautions(ratio * (yielded > circle.radius), lame_stiffening(ratio**2, poisson))
    if circle.wall_elements < _FEWEST_WALL_ELEMENTS:
        found["coarse-mesh"] = (
            f"With mesh.wall_elements = {circle.wall_elements}, thrust and displacement can be out by over "
            f"5%. Use at least {_FEWEST_WALL_ELEMENTS}."
        )
    return found | (BRITTLE if steady.ground.damage.any() else {})
