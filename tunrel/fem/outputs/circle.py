"""The responses of a circle that was dug round by round."""

from collections.abc import Callable, Mapping

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.laws.materials import poisson_of
from tunrel.fem.members.passing_ground import PassingGround
from tunrel.fem.outputs.box import boundary_cautions, lame_stiffening
from tunrel.fem.outputs.cautions import BRITTLE, strain_cautions
from tunrel.fem.outputs.final import as_final
from tunrel.fem.outputs.lining_cautions import OVERLOADED, life_cautions
from tunrel.fem.outputs.lining_detail import FORCES, lining_detail
from tunrel.fem.outputs.response import Findings
from tunrel.fem.outputs.ring_loads import ring_life, stressing
from tunrel.fem.outputs.yield_front import indicator
from tunrel.fem.outputs.yielding import closure_findings
from tunrel.fem.space.swept import Swept
from tunrel.fem.staging.advancing_face import Steady
from tunrel.fem.staging.circle_service import FarCircle
from tunrel.fem.staging.sequence import LATE_SUPPORT
from tunrel.mesh.circle import Circle
from tunrel.support.life import check_life

_WINDOW = 0.7
"""Standard deviation of the weights of the yield front's fit, in local element sizes."""
_FEWEST_WALL_ELEMENTS = 24
_NO_MOVEMENT = 1e-3


def far_circle(steady: Steady) -> FarCircle:
    section, liner = steady.space.section, steady.tunnel.liner
    moved, since = (-float(u[section.wall_dofs[0]]) for u in (steady.far, steady.far_lined))
    life = (
        ring_life(steady, lambda wall: -wall @ section.ring(liner) * np.array([[1.0, 0.0, 0.0]]))
        if liner
        else []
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
    warnings = circle_cautions(steady, circle, dug.moved)
    warnings |= LATE_SUPPORT if tunnel.liner and dug.since < _NO_MOVEMENT * dug.moved else {}
    last = dug.relined(plane()) if tunnel.final_liner else dug
    last = last.filled(plane()) if tunnel.internal_pressure else last
    parts = [Findings(found, warnings), _at_rest(dug if tunnel.final_liner else last, circle, detail)]
    if tunnel.liner and tunnel.liner.yielding:
        closure = np.array([closed(steady, dug) * 2 * np.pi / tunnel.liner.yielding.count])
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


def closed(steady: Steady, far: FarCircle) -> float:
    """The part of the wall's displacement that yielding elements have taken."""
    liner = steady.tunnel.liner
    if liner is None or liner.yielding is None:
        return 0.0
    elastic = -stressing(steady, steady.space.drive.rounds.ends[-1:])[1].item()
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


def circle_cautions(steady: Steady, circle: Circle, moved: float) -> dict[str, str]:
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
