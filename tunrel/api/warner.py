"""Warnings for a user's script: at the script's own line, and without repeats."""

import sys
import warnings
from collections.abc import Mapping

_BETWEEN = ("tunrel", "openturns", "contextlib")
"""The packages whose frames can lie between a script and a run."""


def warn(sentence: str) -> None:
    warnings.warn(sentence, stacklevel=_script()[0])


class Warner:
    """Issues each kind of a study's warnings once."""

    def __init__(self, parent: "Warner | None" = None) -> None:
        self._kinds: set[str] = set()
        # Python would drop a line's repeats itself, but it forgets them whenever a study is checked.
        self._said: set[tuple[str, str, int]] = parent._said if parent else set()

    def once(self, sentences: Mapping[str, str], lead: str = "") -> None:
        """`sentences` are by kind. A loop over changed copies says the same words only once."""
        for kind, sentence in sentences.items():
            if kind not in self._kinds:
                self._kinds.add(kind)
                if (said := (sentence, *_script()[1:])) not in self._said:
                    self._said.add(said)
                    warn(lead + sentence)


def _script() -> tuple[int, str, int]:
    """The caller's `stacklevel` for the nearest frame of a script, and that frame's file and line."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and str(frame.f_globals.get("__name__")).partition(".")[0] in _BETWEEN:
        level, frame = level + 1, frame.f_back
    return level, frame.f_code.co_filename, frame.f_lineno
