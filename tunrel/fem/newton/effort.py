"""A bound on the work of one run. It is a count, so a run ends the same way on every machine."""

from tunrel.errors import SolveError

MOST_TANGENTS = 2000
"""For a stage of excavation, or an earthquake. Each is followed by a bounded number of iterations."""


class Effort:
    """Shared by every state of a run, whether that is kept or not."""

    def __init__(self, more: int = 0) -> None:
        self.spent, self._most = 0, MOST_TANGENTS + more

    def spend(self) -> None:
        if self.spent == self._most:
            raise SolveError(
                f"The finite-element model found no equilibrium within its limit of {self._most:,} "
                "factorisations. The ground may be near collapse."
            )
        self.spent += 1
