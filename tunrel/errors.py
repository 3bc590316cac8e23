"""The errors that tunrel raises on purpose."""

from typing import Any, Self


class TunrelError(Exception):
    """Base of every error that tunrel raises on purpose. Its message is written for the user."""

    where: Any = False
    """Which of an array's values are at fault, if that is known."""

    def at(self, where: Any) -> Self:
        self.where = where
        return self


class InputError(TunrelError, ValueError):
    """A file or value that cannot be used. The message names the place and the cure."""


class SolveError(TunrelError):
    """A realisation that did not reach equilibrium. It says nothing about safety."""


class CollapseError(TunrelError):
    """A realisation whose ground cannot stand. It fails every limit state."""
