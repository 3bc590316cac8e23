"""What a circle that was dug round by round gives: its own responses, or the timing for plane strain."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from tunrel.arrays import Floats
from tunrel.fem.laws.materials import poisson_of
from tunrel.fem.members.passing_ground import PassingGround
from tunrel.fem.outputs.box import boundary_cautions, lame_stiffening
from tunrel.fem.outputs.cautions import BRITTLE, strain_cautions
from tunrel.fem.outputs.final import as_final
from tunrel.fem.outputs.lining_cautions import OVERLOADED, life_cautions
from tunrel.fem.outputs.lining_detail import FORCES, lining_detail
from tunrel.fem.outputs.response import Calibration, Findings
from tunrel.fem.outputs.yield_front import indicator
from tunrel.fem.outputs.yielding import closure_findings
from tunrel.fem.space.swept import Swept
from tunrel.fem.staging.advancing_face import Steady
from tunrel.fem.staging.bare_circle import Reaction
from tunrel.fem.staging.circle_service import FarCircle
from tunrel.fem.staging.sequence import LATE_SUPPORT
from tunrel.mesh.circle import Circle
from tunrel.support.life import check_life
from tunrel.tunnel import Installation

_WINDOW = 0.7
"""Standard deviation of the weights of the yield front's fit, in local element sizes."""
_FEWEST_WALL_ELEMENTS = 24
_SHORTFALL, _NO_MOVEMENT = 0.02, 1e-3


def far_circle(steady: Steady) -> FarCircle:
    section, liner = steady.space.section, steady.tunnel.liner
    moved, since = (-float(u[section.wall_dofs[0]]) for u in (steady.far, steady.far_lined))
    life = (
        steady.life(lambda wall: -wall @ section.ring(liner) * np.array([[1.0, 0.0, 0.0]])) if liner else []
    )
    return FarCircle(steady.tunnel, steady.ground, moved, since, life, steady.structure.residual)


def circle_findings(steady: Steady, circle: Circle, plane: Callable[[], Swept], *, detail: bool) -> Findings:
    """Each response is the same all round the wall, so it is given without its place.

    `plane` gives a slice of the same radius, in which it is relined and filled.
    """
    dug, tunnel = far_circle(steady), steady.tunnel
    found = {
        "installation.displacement": dug.moved - dug.since,
        "installation.relaxation": 1.0,
        "face.extrusion": steady.extrusion,
        "stabilisation_share": steady.stabilisation_share,
    }
    warnings = _cautions(steady, circle, dug.moved)
    warnings |= LATE_SUPPORT if tunnel.liner and dug.since < _NO_MOVEMENT * dug.moved else {}
    last = dug.relined(plane()) if tunnel.final_liner else dug
    last = last.filled(plane()) if tunnel.internal_pressure else last
    parts = [Findings(found, warnings), _at_rest(dug if tunnel.final_liner else last, circle, detail)]
    if tunnel.liner and tunnel.liner.yielding:
        closure = np.array([_closed(steady, dug) * 2 * np.pi / tunnel.liner.yielding.count])
        length = 2 * np.pi * circle.radius
        parts.append(closure_findings(tunnel.liner, dug.life[-1].forces, 1 / circle.radius, closure, length))
    if tunnel.final_liner:
        parts.append(as_final(_at_rest(last, circle, detail, is_final=True)))
    return Findings.joined([*parts, Findings({"residual": last.residual})])


def _at_rest(far: FarCircle, circle: Circle, detail: bool, *, is_final: bool = False) -> Findings:
    found = {
        "displacement": far.moved,
        "convergence": 2 * far.moved,
        "displacement_after_support": far.since,
        "convergence_after_support": 2 * far.since,
        "plastic_radius": plastic_radius(far.ground),
    }
    if (liner := far.tunnel.liner) is None:
        return Findings(found)
    curvature = 1 / circle.radius
    for prefix, part in check_life(liner.section, far.life, curvature).items():
        found |= {f"{prefix}{name}": float(getattr(part, name)[0]) for name in (*FORCES, "fos")}
    warnings = life_cautions(far.tunnel, far.life, curvature, is_final=is_final)
    warnings |= OVERLOADED if found["fos"] < 1 else {}
    return Findings(found, warnings, lining_detail(liner.section, far.life, curvature) if detail else {})


def _closed(steady: Steady, far: FarCircle) -> float:
    """The part of the wall's displacement that yielding elements have taken."""
    liner = steady.tunnel.liner
    if liner is None or liner.yielding is None:
        return 0.0
    elastic = -steady.stressing(steady.space.drive.rounds.ends[-1:])[1].item()
    # Carrying it on to no viscosity may overshoot either end of the stroke.
    return min(max(far.since - elastic, 0.0), liner.yielding.travel / (2 * np.pi))


def all_round(detail: Mapping[str, Floats], circle: Circle) -> dict[str, Floats]:
    """The linings' one point, repeated at as many as the plane model would give them."""
    count, repeated = 2 * circle.wall_elements, dict(detail)
    angle = 2 * np.pi * (np.arange(count) + 0.5) / count
    normal = np.column_stack([np.cos(angle), np.sin(angle)])
    ring = {
        "position": circle.radius * normal,
        "normal": normal,
        "curvature": np.full(count, 1 / circle.radius),
    }
    for name, values in detail.items():
        if {"liner", "present"} & set(name.split(".")):
            repeated[name] = np.repeat(values, count)
        if name in ("liner.fos", "final.liner.fos"):
            repeated |= {name.replace("fos", key): array for key, array in ring.items()}
    return repeated


def calibration(steady: Steady, circle: Circle, unload: Callable[[float], Reaction]) -> Calibration:
    """The lining must come to rest on the ground reaction curve at the same thrust, having closed as far.

    In plane strain it is hardened from the start, so it closes only as far as would stress it alike.
    """
    far, liner = far_circle(steady), steady.tunnel.liner
    assert liner is not None
    thrust, stiffness = far.life[-1].forces[0, 0], liner.section.axial_stiffness / circle.radius
    since = thrust / stiffness + _closed(steady, far)
    staying, first = steady.tunnel.support_pressure, -steady.ground.in_situ[0, 0]
    warnings = _cautions(steady, circle, far.moved)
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


def _cautions(steady: Steady, circle: Circle, moved: float) -> dict[str, str]:
    yielded, poisson = plastic_radius(steady.ground), float(poisson_of(steady.ground.materials.peak[0]))
    found = dict(steady.warnings) | strain_cautions("wall", moved / circle.radius)
    ratio = yielded / circle.reach
    found |= boundary_cautions(ratio * (yielded > circle.radius), lame_stiffening(ratio**2, poisson))
    if circle.wall_elements < _FEWEST_WALL_ELEMENTS:
        found["coarse-mesh"] = (
            f"With mesh.wall_elements = {circle.wall_elements}, thrust and displacement can be out by over "
            f"5%. Use at least {_FEWEST_WALL_ELEMENTS}."
        )
    return found | (BRITTLE if steady.ground.damage.any() else {})
