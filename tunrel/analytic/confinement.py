"""The convergence-confinement method: where the ground reaction curve meets the lining's support curve.

The lining is a thin, closed ring at the wall, so it carries thrust alone. Units are MPa, m and MN.
Any number may be an array, with a value for each realisation.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Literal

import numpy as np

from tunrel.analytic.ground_reaction import GroundReaction, both_branches
from tunrel.analytic.ldp import displacement_ratio
from tunrel.arrays import Flags, Values, choose
from tunrel.errors import CollapseError, InputError
from tunrel.label import Label
from tunrel.ranges import require_between
from tunrel.support.capacity import PartCheck
from tunrel.support.lining import Lining
from tunrel.support.yielding import Yielding

Measure = Literal["relaxation", "displacement", "distance"]

UNITS = {"support_pressure": "MPa"}
"""Of the responses that finite elements do not give too."""
LABELS = {"support_pressure": Label("pressure of the support")}
COLLAPSE = "The ground finds no equilibrium before the opening has closed."
_PLACES = ("crown", "invert", "sidewall")


@dataclass(frozen=True)
class Equilibrium:
    """The final state. Without a lining, the fields from `after_support` on keep their defaults."""

    pressure: Values
    displacement: Values
    plastic_radius: Values
    after_support: Values = 0.0
    """The part of the displacement that loads the lining."""
    installation_displacement: Values = 0.0
    installation_relaxation: Values = 0.0
    thrust: Values = 0.0
    parts: Mapping[str, PartCheck] = field(default_factory=dict)
    far_face: tuple[Values, Values] | None = None
    """The unsupported displacement and plastic radius, where a distance to the face called for them."""
    closure: Values | None = None
    """Of each yielding element, if there are any."""
    collapsed: Flags = False
    """The realisations whose other numbers mean nothing."""

    @property
    def fos(self) -> Values | None:
        """The lowest over the lining's parts."""
        return reduce(np.minimum, (part.fos for part in self.parts.values())) if self.parts else None

    def responses(self) -> dict[str, Values]:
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
            named |= _all_round(f"{name}.fos", "min", part.fos)
            named |= _all_round(f"{name}.thrust", "max", part.thrust)
        return named if self.closure is None else named | {"yielding.closure": self.closure}


def _all_round(quantity: str, extreme: str, value: Values) -> dict[str, Values]:
    """The extreme is a magnitude, as it is in finite elements: a filled lining may be in tension."""
    return {f"{quantity}.{place}": value for place in _PLACES} | {f"{quantity}.{extreme}": np.abs(value)}


def _movement(suffix: str, displacement: Values) -> dict[str, Values]:
    closing = {f"convergence{suffix}.{way}": 2 * displacement for way in ("vertical", "horizontal")}
    return _all_round(f"displacement{suffix}", "max", displacement) | closing


def response_names(parts: Iterable[str] = (), measure: Measure = "relaxation") -> list[str]:
    """The keys of `Equilibrium.responses` for a lining of these parts, without solving anything."""
    one = np.ones(1)
    checks = dict.fromkeys(parts, PartCheck(one, one, one, one))
    far_face = (1.0, 1.0) if measure == "distance" else None
    return list(Equilibrium(1, 1, 1, parts=checks, far_face=far_face).responses())


def ring_stiffness(lining: Lining, radius: Values) -> Values:
    """Wall pressure per unit of wall displacement, in MPa/m."""
    return lining.axial_stiffness / (radius * radius)


@both_branches
def equilibrium(
    ground: GroundReaction,
    lining: Lining | None = None,
    measure: Measure = "relaxation",
    value: Values = 0.0,
    staying: Values = 0.0,
    yielding: Yielding | None = None,
) -> Equilibrium:
    """Install the lining at a share of stress released, a wall displacement, or a distance behind the face.

    A lining that waits for a displacement which the ground never reaches stays unloaded. A pressure that is
    `staying` on the wall is never released, and acts beside the lining's. Where the ground finds no
    equilibrium before the opening has closed, numbers raise `CollapseError` and arrays are `collapsed`.
    """
    bare = ground.displacement(staying)
    if lining is None:
        collapsed = _closed(ground, bare)
        return Equilibrium(staying, bare, ground.plastic_radius(staying), collapsed=collapsed)
    require_between("The support", 0, 1 if measure == "relaxation" else math.inf, **{measure: value})
    released, far_face = ground.stress - staying, None
    if measure == "relaxation":
        held = np.minimum(staying + (1 - value) * released, ground.stress)
        start = ground.displacement(held)
    elif measure == "displacement":
        start = np.minimum(value, bare)
    elif measure == "distance":
        far_face = bare, ground.plastic_radius(staying)
        start = choose(bare == math.inf, bare, bare * displacement_ratio(value, ground.radius, far_face[1]))
    else:
        raise InputError(f'A support goes in by "relaxation", "displacement" or "distance", not {measure!r}.')
    loaded, stiffness = (start < bare) & (start < ground.radius), ring_stiffness(lining, ground.radius)
    if measure != "relaxation":
        held = ground.meeting_pressure(staying, ground.stress, start, 0.0, loaded)
        value = 1 - (held - staying) / choose(released == 0, 1.0, released)
    pressure = ground.meeting_pressure(staying, held, start, 1 / stiffness, loaded)
    pressure = choose(bare != bare, bare, pressure)  # An unknown ground must not pass for an idle lining.
    closed = 0.0
    if yielding is not None:
        level, travel = staying + yielding.force / ground.radius, yielding.travel / (2 * math.pi)
        locked = ground.meeting_pressure(
            staying, held, start + travel, 1 / stiffness, loaded & (start + travel < bare)
        )
        closes, pressure = pressure > level, np.minimum(pressure, np.maximum(level, locked))
        on_level = ground.displacement(pressure) - start - (pressure - staying) / stiffness
        closed = choose(closes, choose(locked >= level, travel, on_level), 0.0)
    thrust, after_support = (pressure - staying) * ground.radius, (pressure - staying) / stiffness + closed
    nothing = 0 * thrust
    return Equilibrium(
        pressure=pressure,
        displacement=start + after_support,
        plastic_radius=ground.plastic_radius(pressure),
        after_support=after_support,
        installation_displacement=start,
        installation_relaxation=value,
        thrust=thrust,
        parts=lining.check(thrust, nothing, nothing, 1 / ground.radius),
        far_face=far_face,
        closure=None if yielding is None else closed * 2 * math.pi / yielding.count,
        collapsed=_closed(ground, start + after_support),
    )


def _closed(ground: GroundReaction, displacement: Values) -> Flags:
    closed = displacement >= ground.radius
    if np.ndim(closed) == 0 and closed:
        raise CollapseError(COLLAPSE)
    return closed
