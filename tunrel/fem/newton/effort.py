"""A bound on the work of one run. It is a count, so a run ends the same way on every machine."""

from tunrel.errors import SolveError

MOST_TANGENTS = 2000
"""For a stage of excavation, or an earthquake. Each is followed by a bounded number of iterations."""


class Effort:
    """Shared by every state of a run, whether that is kept or not."""

    def __init__(self, more: int = 0) -> None:
        self._spent, self._most = 0, MOST_TANGENTS + more
        self.solver: object = None
        """The last that it was spent on. Any other may hold the tangent of another run."""

    def spend(self, solver: object) -> None:
        if self._spent == self._most:
            raise SolveError(
                f"The finite-element model found no equilibrium within its limit of {self._most:,} "
                "factorisations. The ground may be near collapse."
            )
        self._spent, self.solver = self._spent + 1, solver
