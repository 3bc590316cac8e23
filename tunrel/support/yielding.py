"""Yielding elements, which close at a set thrust until their stroke is used up, and then lock.

Their closure is spread round the ring as a plastic shortening. It never opens again. Any number may be an
array, with a value for each realisation.
"""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Flags, Floats, Values
from tunrel.support.lining import Lining, lowest_fos

CAUTIONS = {
    "locked": "The yielding elements' stroke is used up, round all or part of the lining. The thrust there "
    "rises steeply with any further movement, and yielding.closure cannot pass the stroke.",
    "bent-by-closure": "As the yielding elements close, the lining between them must bend to the smaller "
    "opening. The model leaves that moment out, and it may be enough to crack or crush the lining, so its "
    "factor of safety is too high. A thinner lining, or more elements, bends less.",
}
_LOCKED = 1 - 1e-4


@dataclass(frozen=True)
class Yielding:
    count: float
    force: float
    """In MN per metre of tunnel."""
    stroke: float
    """Of each element, in m."""

    @property
    def travel(self) -> float:
        """How much shorter the ring can get."""
        return self.count * self.stroke

    def closing(self, thrust: Values, stiffness: Values, left: Values) -> Floats:
        """How far they close under a thrust found as if they were locked, with this much `left` to go.

        `stiffness` is the lining's, and turns the measure of `left` into thrust.
        """
        return np.minimum(np.maximum(thrust - self.force, 0.0) / stiffness, left)

    def support_curve(self, line: Floats, flexibility: float) -> Floats:
        """Rows of the wall's displacement and the thrust, between the two ends of the straight `line`."""
        (start, end), thrust = line[0], line[1, 1]
        level = min(self.force, thrust)
        knees = min(start + level * flexibility, end), end - (thrust - level) * flexibility
        return np.array([[start, *knees, end], [0.0, level, level, thrust]])

    def doubts(
        self, lining: Lining, forces: Floats, curvature: Values, closure: Values, length: Values
    ) -> dict[str, Flags]:
        """Where each of the `CAUTIONS` holds. `closure` is one element's, and `length` the lining's.

        An arc between two elements keeps its length, so it must bend as the opening's radius shrinks. It
        bends no more than that, nor more than the ground's pressure can bend it between its ends.
        """
        (thrust, moment, shear), span = forces, length / self.count
        hidden = np.abs(curvature) * np.minimum(
            lining.bending_stiffness * closure / span, np.abs(thrust) * span * span / 8
        )
        either_way = (lowest_fos(lining, thrust, moment + way * hidden, shear, curvature) for way in (-1, 1))
        holds = lowest_fos(lining, thrust, moment, shear, curvature) >= 1
        return {
            "locked": closure >= _LOCKED * self.stroke,
            "bent-by-closure": holds & (np.minimum(*either_way) < 1),
        }
