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
    """The final state. Without a lining, the fields from `after_support` on keep their defaults."""

    pressure: float
    displacement: float
    plastic_radius: float
    after_support: float = 0.0
    """The part of the displacement that loads the lining."""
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
        named |= _movement("_after_support", self.after_support)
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
    return list(Equilibrium(1, 1, 1, parts=checks, far_face=far_face).responses())


def ring_stiffness(lining: Lining, radius: float) -> float:
    """Wall pressure per unit of wall displacement, in MPa/m."""
    return lining.axial_stiffness / radius**2


def equilibrium(
    ground: GroundReaction,
    lining: Lining | None = None,
    measure: Measure = "relaxation",
    value: float = 0.0,
    staying: float = 0.0,
) -> Equilibrium:
    """Install the lining at a share of stress released, a wall displacement, or a distance behind the face.

    A lining that waits for a displacement which the ground never reaches stays unloaded. A pressure that is
    `staying` on the wall is never released, and acts beside the lining's. Raises `CollapseError` if the
    ground finds no equilibrium before the opening has closed.
    """
    if lining is None:
        return Equilibrium(
            staying, _open(ground, ground.displacement(staying)), ground.plastic_radius(staying)
        )
    require_between("The support", 0, 1 if measure == "relaxation" else math.inf, **{measure: value})
    released, far_face = ground.stress - staying, None
    if measure == "relaxation":
        start = ground.displacement(min(staying + (1 - value) * released, ground.stress))
    elif measure == "displacement":
        start = min(value, ground.displacement(staying))
    elif measure == "distance":
        start, radius = far_face = ground.displacement(staying), ground.plastic_radius(staying)
        start *= 1.0 if math.isinf(start) else float(displacement_ratio(value, ground.radius, radius))
    else:
        raise InputError(f'A support goes in by "relaxation", "displacement" or "distance", not {measure!r}.')
    start, stiffness = _open(ground, start), ring_stiffness(lining, ground.radius)
    if measure != "relaxation":
        value = 1 - (_meeting_pressure(ground, staying, start, 0) - staying) / (released or 1.0)
    pressure = _meeting_pressure(ground, staying, start, 1 / stiffness)
    thrust, nothing = (pressure - staying) * ground.radius, np.zeros(1)
    return Equilibrium(
        pressure=pressure,
        displacement=_open(ground, start + (pressure - staying) / stiffness),
        plastic_radius=ground.plastic_radius(pressure),
        after_support=(pressure - staying) / stiffness,
        installation_displacement=start,
        installation_relaxation=value,
        thrust=thrust,
        parts=lining.check(np.array([thrust]), nothing, nothing, 1 / ground.radius),
        far_face=far_face,
    )


def _meeting_pressure(ground: GroundReaction, staying: float, start: float, compliance: float) -> float:
    """Where the ground's curve crosses displacement = start + compliance × (pressure − staying)."""

    def gap(pressure: float) -> float:
        beyond = ground.displacement(pressure) - start - compliance * (pressure - staying)
        # The arctangent keeps the root, and stays finite where the ground cannot stand.
        return math.atan(beyond / ground.radius)

    return find_pressure(gap, staying, ground.stress) if gap(staying) > 0 else staying


def _open(ground: GroundReaction, displacement: float) -> float:
    if displacement >= ground.radius:
        raise CollapseError("The ground finds no equilibrium before the opening has closed.")
    return displacement
