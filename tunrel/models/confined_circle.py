"""One realisation, or an array of them, for convergence-confinement: dug, relined and filled."""

from dataclasses import dataclass

import numpy as np

from tunrel.analytic import service
from tunrel.analytic.confinement import Equilibrium, Measure, equilibrium
from tunrel.analytic.ground_reaction import GroundReaction, both_branches
from tunrel.arrays import Flags, Floats, Values
from tunrel.runs.run import Sentences
from tunrel.support import filling
from tunrel.support.lining import Lining
from tunrel.support.yielding import Yielding


@dataclass(frozen=True)
class ConfinedCircle:
    ground: GroundReaction
    lining: Lining | None
    measure: Measure
    value: Values
    staying: Values
    warnings: dict[str, Sentences]
    yielding: Yielding | None = None
    final: Lining | None = None
    internal_pressure: Values | None = None

    def solve(self) -> Equilibrium:
        return equilibrium(self.ground, self.lining, self.measure, self.value, self.staying, self.yielding)

    def in_service(self, dug: Equilibrium) -> tuple[Equilibrium, dict[str, Flags]]:
        """Once it is relined and filled, and where each warning about the filling holds."""
        ground, lining = self.ground, self.final or self.lining
        empty = service.relined(ground, dug, self.final, self.staying) if self.final else dug
        if lining is None or self.internal_pressure is None:
            return empty, {}
        full = service.filled(ground, empty, lining, self.internal_pressure)
        is_final, is_jointed = self.final is not None, self.final is None and self.yielding is not None
        doubts = filling.doubts(
            lining, _forces(empty), _forces(full), 1 / ground.radius, is_final=is_final, is_jointed=is_jointed
        )
        return full, doubts | {
            "filling-yield": service.yields_when_filled(ground, empty.pressure, full.pressure)
        }

    @both_branches
    def closure_doubts(self, dug: Equilibrium) -> dict[str, Flags]:
        if self.yielding is None or self.lining is None or dug.closure is None:
            return {}
        radius = self.ground.radius
        return self.yielding.doubts(self.lining, _forces(dug), 1 / radius, dug.closure, 2 * np.pi * radius)


def _forces(found: Equilibrium) -> Floats:
    return np.array([found.thrust, 0 * found.thrust, 0 * found.thrust])
