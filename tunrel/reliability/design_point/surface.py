"""One limit state in standard normal space, and the planes that stand in for it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.reliability.ledger import Ledger, NoEstimate

LONGEST_STEP = 3.0
"""A nearly flat margin would otherwise send the next run to absurd inputs."""
FARTHEST = 37.0
"""Φ(−37) is near the smallest float."""
REJECTED = 1e30
"""A margin so bad that a line search steps back from it."""
_REMOTE = 8.0
_NEGLIGIBLE_BEYOND = 5.9  # Two longest steps, less rounding.


class NoFailure(NoEstimate):
    """The margin is flat, or leads to no limit state."""


class OutOfReach(NoFailure):
    """The search went far out, and the margin kept its sign."""

    def __init__(self, distance: float, *, fails: bool) -> None:
        super().__init__(
            f"Out of reach: the search went {distance:.0f} standard deviations without meeting the limit. "
            + ("The limit state fails wherever it looked." if fails else "It is safe wherever it looked.")
            + " For a bound on pf, use monte-carlo."
        )
        self.details = {"out_of_reach": "failed" if fails else "safe"}


@dataclass(frozen=True, eq=False)
class Plane:
    """The margin linearised at a point."""

    point: Floats
    margin: float
    gradient: Floats

    def __post_init__(self) -> None:
        if not self.slope > 1e-10 * abs(self.margin):
            raise NoFailure(
                "The margin is flat where the search stands, so there is no design point. Check that it "
                "depends on the variables and can reach its limit, or use sampling."
            )

    @property
    def slope(self) -> float:
        return float(np.linalg.norm(self.gradient))

    @property
    def direction(self) -> Floats:
        """The unit vector towards failure."""
        return -self.gradient / self.slope

    @property
    def gap(self) -> float:
        """From the point to the limit state, in standard deviations."""
        return self.margin / self.slope

    @property
    def foot(self) -> Floats:
        """The point, moved onto the limit state."""
        return self.point + self.gap * self.direction

    @property
    def nearest(self) -> Floats:
        """The plane's nearest point to the origin."""
        return (self.foot @ self.direction) * self.direction

    @property
    def beta(self) -> float:
        """The foot's distance from the origin; negative where the origin fails."""
        return float(np.copysign(np.linalg.norm(self.foot), self.foot @ self.direction))

    def is_design_point(self, tolerance: float) -> bool:
        """On the limit state, with the gradient pointing through the origin."""
        return abs(self.gap) <= tolerance and bool(np.linalg.norm(self.foot - self.nearest) <= 5 * tolerance)


class Surface:
    """Evaluates one limit state, and remembers every margin that it has seen."""

    def __init__(self, ledger: Ledger, state: int) -> None:
        self.ledger, self.name, self._state = ledger, ledger.problem.limit_states[state], state
        self.origin = np.zeros(ledger.joint.dimension)
        self.points, self.margins = np.empty((0, len(self.origin))), np.empty(0)

    def at(self, points: Floats) -> Floats:
        """NaN for a failed run, and −∞ for a collapse."""
        margins = self.ledger.at_standard(points)[:, self._state]
        self.points, self.margins = np.vstack([self.points, points]), np.append(self.margins, margins)
        return margins

    def finite_at(self, points: Floats) -> Floats:
        return self.ledger.require_finite(self.at(points))

    @property
    def origin_fails(self) -> bool:
        return bool(self.ledger.at_standard(self.origin[None])[0, self._state] <= 0)

    def crossed(self, margins: Floats) -> Bools:
        """Where the margins lie on the other side of the limit from the origin's."""
        return margins > 0 if self.origin_fails else margins <= 0

    def record(self, plane: Plane) -> None:
        self.ledger.record(float(plane.nearest @ plane.direction), limit_state=self.name)

    def require_reach(self, plane: Plane) -> None:
        """Stop a search that stands far out, and has as far again to go."""
        if min(float(np.linalg.norm(plane.point)), abs(plane.gap)) > _REMOTE:
            raise never_reached()

    def explained(self, reason: NoEstimate) -> NoEstimate:
        """Why a search ended. A failed run or a collapse at absurd inputs is not the true reason."""
        radii, finite = np.linalg.norm(self.points, axis=1), np.isfinite(self.margins)
        farthest = radii[finite].max(initial=0)
        if farthest < _NEGLIGIBLE_BEYOND or self.crossed(self.margins[finite]).any():
            return reason
        unclear = np.isnan(self.margins) | self.crossed(self.margins)
        if (unclear & (radii < _NEGLIGIBLE_BEYOND)).any():
            return reason
        return OutOfReach(farthest, fails=self.origin_fails)

    def out_of_iterations(self) -> NoEstimate:
        return NoEstimate(
            "No design point within the limit on iterations. The limit "
            "state may be out of reach, kinked or noisy. Raise max_iterations, or use sampling."
        )


def never_reached() -> NoFailure:
    return NoFailure("The search never reached the limit state, so there is no design point.")


def towards(point: Floats, target: Floats, reach: float = LONGEST_STEP) -> Floats:
    """The target, or as far towards it as one step may go."""
    length = float(np.linalg.norm(target - point))
    moved = target if length <= reach else point + (target - point) * reach / length
    if np.linalg.norm(moved) > FARTHEST:
        raise never_reached()
    return moved


def central_plane(margins: Callable[[Floats], Floats], point: Floats, step: float) -> Plane:
    offsets = step * np.eye(len(point))
    values = margins(np.vstack([point, point + offsets, point - offsets]))
    ahead, behind = np.split(values[1:], 2)
    return Plane(point, float(values[0]), (ahead - behind) / (2 * step))
