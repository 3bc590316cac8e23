"""One realisation of a model, and what a model must offer to be run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np

from tunrel.arrays import Flags, Floats, Objects, Values

Status = Literal["solved", "collapsed", "failed"]
Sentences = str | Objects


@dataclass(frozen=True)
class Output:
    responses: Mapping[str, float]
    warnings: Mapping[str, str] = field(default_factory=dict)
    """A sentence for the user, under a code by which warnings of many runs are counted."""
    attachment: bytes = b""
    """A little data that is no response, such as which points yielded."""


@dataclass(frozen=True)
class Outputs:
    """Of many realisations. A plain value holds for them all."""

    responses: Mapping[str, Values]
    warnings: Sequence[tuple[str, Sentences]]
    """Codes, each with every realisation's sentence, which is empty where there is nothing to say."""
    collapsed: Flags
    collapse: str
    """The message of those that collapsed."""

    def sentences(self, count: int) -> list[tuple[str, ...]]:
        """Each realisation's, in the order of `warnings`."""
        columns = (np.full(count, column, object).tolist() for _, column in self.warnings)
        return list(zip(*columns, strict=True)) or [()] * count

    def by_code(self, sentences: Sequence[str]) -> dict[str, str]:
        return {code: said for (code, _), said in zip(self.warnings, sentences, strict=True) if said}


class Model(Protocol):
    """Maps named numbers to named responses. It can be pickled, and keeps nothing from call to call."""

    @property
    def fingerprint(self) -> str:
        """Changes whenever the same inputs could give other responses."""

    def __call__(self, inputs: Mapping[str, float]) -> Output:
        """Raises `CollapseError` for a collapse; any other error makes a failed run."""


class ArrayModel(Model, Protocol):
    def solve_all(self, inputs: Mapping[str, Floats]) -> Outputs:
        """Gives each realisation the digits of a call. If any raises an error, they are tried apart."""


@dataclass(frozen=True)
class Run:
    inputs: Mapping[str, float]
    status: Status
    output: Output
    """Empty unless solved; then every response is finite."""
    message: str = ""
    seconds: float = 0.0
