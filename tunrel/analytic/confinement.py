"""The convergence-confinement method: where the ground reaction curve meets the lining's support curve.

The lining is a thin, closed, elastic ring at the wall, so it carries thrust alone. Units are MPa, m and MN.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from tunrel.analytic.ground_reaction import GroundReaction, find_pressure
from tunrel.analytic.ldp import displacement_ratio
from tunrel.errors import CollapseError, InputError
from tunrel.ranges import require_between
from tunrel.support.capacity import PartCheck
from tunrel.support.lining import Lining

Measure = Literal["relaxation", "displacement", "distance"]

UNITS = {"support_pressure": "MPa"}
"""Of the responses that finite elements do not give too."""
_PLACES = ("crown", "invert", "sidewall")


@dataclass(frozen=True)
class Equilibrium:
    """The final state. Without a lining, the fields from `support_stiffness` on keep their defaults."""

    pressure: float
    displacement: float
    plastic_radius: float
    support_stiffness: float = 0.0
    """The support curve's slope, in MPa/m. The curve starts at `installation_displacement`."""
    installation_displacement: float = 0.0
    installation_relaxation: float = 0.0
    thrust: float = 0.0
    parts: Mapping[str, PartCheck] = field(default_factory=dict)
    far_face: tuple[float, float] | None = None
    """The unsupported displacement and plastic radius, where a distance to the face called for them."""

    @property
    def fos(self) -> float | None:
        """The lowest over the lining's parts."""
        return min((float(part.fos[0]) for part in self.parts.values()), default=None)

    def responses(self) -> dict[str, float]:
        """The results under the names that every tunnel model uses."""
        named = _movement("", self.displacement)
        named["plastic_radius"] = self.plastic_radius
        if self.fos is None:
            return named
        named["support_pressure"] = self.pressure
        named["installation.displacement"] = self.installation_displacement
        named["installation.relaxation"] = self.installation_relaxation
        if self.far_face:
            named["unsupported.displacement.max"], named["unsupported.plastic_radius"] = self.far_face
        named |= _movement("_after_support", self.pressure / self.support_stiffness)
        named |= _all_round("thrust", "max", self.thrust) | _all_round("fos", "min", self.fos)
        for name, part in self.parts.items():
            named |= _all_round(f"{name}.fos", "min", float(part.fos[0]))
            named |= _all_round(f"{name}.thrust", "max", float(part.thrust[0]))
        return named


def _all_round(quantity: str, extreme: str, value: float) -> dict[str, float]:
    return {f"{quantity}.{place}": value for place in (*_PLACES, extreme)}


def _movement(suffix: str, displacement: float) -> dict[str, float]:
    closing = {f"convergence{suffix}.{way}": 2 * displacement for way in ("vertical", "horizontal")}
    return _all_round(f"displacement{suffix}", "max", displacement) | closing


def response_names(parts: Iterable[str] = (), measure: Measure = "relaxation") -> list[str]:
    """The keys of `Equilibrium.responses` for a lining of these parts, without solving anything."""
    one = np.ones(1)
    checks = dict.fromkeys(parts, PartCheck(one, one, one, one))
    far_face = (1.0, 1.0) if measure == "distance" else None
    return list(Equilibrium(1, 1, 1, support_stiffness=1, parts=checks, far_face=far_face).responses())


def ring_stiffness(lining: Lining, radius: float) -> float:
    """Wall pressure per unit of wall displacement, in MPa/m."""
    return lining.axial_stiffness / radius**2


def equilibrium(
    ground: GroundReaction, lining: Lining | None = None, measure: Measure = "relaxation", value: float = 0.0
) -> Equilibrium:
    """Install the lining at a share of stress released, a wall displacement, or a distance behind the face.

    A lining that waits for a displacement which the ground never reaches stays unloaded. Raises
    `CollapseError` if the ground finds no equilibrium before the opening has closed.
    """
    if lining is None:
        return Equilibrium(0.0, _open(ground, ground.displacement()), ground.plastic_radius())
    start = _open(ground, _installation_displacement(ground, measure, value))
    stiffness = ring_stiffness(lining, ground.radius)
    pressure = _meeting_pressure(ground, start, 1 / stiffness)
    relaxation = value if measure == "relaxation" else 1 - _meeting_pressure(ground, start, 0) / ground.stress
    thrust, nothing = pressure * ground.radius, np.zeros(1)
    return Equilibrium(
        pressure=pressure,
        displacement=_open(ground, start + pressure / stiffness),
        plastic_radius=ground.plastic_radius(pressure),
        support_stiffness=stiffness,
        installation_displacement=start,
        installation_relaxation=relaxation,
        thrust=thrust,
        parts=lining.check(np.array([thrust]), nothing, nothing, 1 / ground.radius),
        far_face=(ground.displacement(), ground.plastic_radius()) if measure == "distance" else None,
    )


def _installation_displacement(ground: GroundReaction, measure: Measure, value: float) -> float:
    require_between("The support", 0, 1 if measure == "relaxation" else math.inf, **{measure: value})
    if measure == "relaxation":
        return ground.displacement((1 - value) * ground.stress)
    final = ground.displacement()
    if measure == "displacement":
        return min(value, final)
    if measure != "distance":
        raise InputError(f'A support goes in by "relaxation", "displacement" or "distance", not {measure!r}.')
    if math.isinf(final):
        return final
    return final * float(displacement_ratio(value, ground.radius, ground.plastic_radius()))


def _meeting_pressure(ground: GroundReaction, start: float, compliance: float) -> float:
    """Where the ground's curve crosses displacement = start + compliance × pressure."""

    def gap(pressure: float) -> float:
        # The arctangent keeps the root, and stays finite where the ground cannot stand.
        return math.atan((ground.displacement(pressure) - start - compliance * pressure) / ground.radius)

    return find_pressure(gap, 0, ground.stress) if gap(0) > 0 else 0.0


def _open(ground: GroundReaction, displacement: float) -> float:
    if displacement >= ground.radius:
        raise CollapseError("The ground finds no equilibrium before the opening has closed.")
    return displacement
