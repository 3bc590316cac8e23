"""Which studies plane strain can time by the advancing face, and what that leaves wrong."""

from dataclasses import dataclass, replace

from tunrel.ground.ranges import collect_range_warnings
from tunrel.inputs.keys import Realisation
from tunrel.inputs.parts.advance import is_calibrated
from tunrel.inputs.parts.liner import internal_pressure
from tunrel.inputs.parts.section import Shape, shape
from tunrel.inputs.parts.stress import is_under_gravity, stress_at_axis
from tunrel.inputs.parts.supports import lining_keys
from tunrel.inputs.schema.table import Refusal
from tunrel.inputs.sources import Sources
from tunrel.mesh.circle import Circle
from tunrel.models.equivalent_circle import equivalent_circle
from tunrel.models.layout import layer_levels
from tunrel.tunnel import Tunnel

_EVEN, _TOO_UNEVEN, _YIELDING = 0.99, 0.6, 1.2


@dataclass(frozen=True)
class Calibrating:
    """The equivalent circle, and how far the real tunnel is from it."""

    circle: Circle
    tunnel: Tunnel
    evenness: float
    """The lesser stress across the tunnel over the greater."""
    is_deep_circle: bool

    def cautions(self, plastic_radius: float) -> dict[str, str]:
        """The figures are those of the manual's comparison with the three-dimensional model."""
        if self.is_deep_circle and self.evenness > _EVEN:
            return {}
        found = {
            "calibrated": "Calibrated plane strain is exact only for a deep circle in even stress. Against "
            "three-dimensional runs, the greatest thrust was within 6% and displacements within 17%, but "
            "thrust in a flat wall or floor up to half too high, settlement 30% too low, and moments out by "
            'a factor of two or more. Check what matters with model = "3d".'
        }
        if self.evenness < _TOO_UNEVEN and plastic_radius > _YIELDING * self.circle.radius:
            found["uneven-yield"] = (
                "The ground yields under very unequal stresses, which is far from the circle that timed the "
                'lining. The thrust can then be a quarter too low, or twice too high. Use model = "3d".'
            )
        return found


def calibrating_circle(case: Realisation, section: Shape) -> Calibrating | None:
    """None unless the study asks for one, and has a support to time."""
    keys, bolts = case["excavation"], case["bolts"]
    if not is_calibrated(case):
        if "face_pressure" in keys:
            raise keys.refusal("face_pressure", 'needs a face. Set excavation.timing = "advancing-face".')
        return None
    if not lining_keys(case):
        if bolts:
            raise keys.refusal(
                "timing", "is calibrated on a lining, and there are only bolts. Remove this key."
            )
        return None
    if case.items_of("stages"):
        raise Refusal(
            "stages", 'timing = "advancing-face" digs the whole face at once. Remove one or the other.'
        )
    if "relaxation" in bolts:
        raise bolts.refusal(
            "relaxation", 'conflicts with timing = "advancing-face". Remove one or the other.'
        )
    if bolts:
        case.assume("The bolts go in with the lining, whose timing is calibrated without them.")
    case.assume(
        "Support goes in at the release that gives the thrust of an advancing face, in the circle of the "
        "same area under the mean stress. That circle's further movement is added to the wall's."
    )
    circle, tunnel = equivalent_circle(case, section)
    stress = stress_at_axis(case, layer_levels(case, case["stress"].get("depth")))
    least, greatest = sorted((stress.horizontal, stress.vertical))
    return Calibrating(
        circle, tunnel, least / (greatest or 1.0), section.is_circle and not is_under_gravity(case)
    )


def advancing_thrust(case: Realisation, sources: Sources) -> float:
    """Of the equivalent circle, whatever the study's own timing."""
    from tunrel.fem.circle_solver import CircleSolver

    with collect_range_warnings():  # The study's own run reports them.
        circle, tunnel = equivalent_circle(case, shape(case, sources))
    if not case["final_liner"]:  # The study's thrust is that when filled.
        tunnel = replace(tunnel, internal_pressure=internal_pressure(case))
    return CircleSolver.fitting(circle, tunnel).solve(circle, tunnel).responses["thrust"]
