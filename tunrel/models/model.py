"""What the tunnel models share: a study's keys, of which a realisation changes a few."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tunrel.arrays import first_where
from tunrel.errors import InputError
from tunrel.fem.outputs.snapshot import Snapshot
from tunrel.fingerprint import code_digest, digest
from tunrel.ground.ranges import collect_range_warnings
from tunrel.inputs.keys import Realisation
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Refusal
from tunrel.inputs.sources import Sources
from tunrel.models.yield_tally import YieldTally
from tunrel.runs.run import Output

if TYPE_CHECKING:
    from tunrel.models.fields import Fields


@dataclass(frozen=True)
class StudyInputs:
    """All that a model knows of its study."""

    values: Mapping[str, Any]
    """By path, with each random input at its mean."""
    tables: Sequence[str]
    kinds: Mapping[str, Quantity]
    random: Sequence[str]
    """The inputs that every run is given."""
    sources: Sources
    fields: "Fields | None" = None

    def case(self, inputs: Mapping[str, Any]) -> Realisation:
        """Refuses an impossible value, which so becomes a failed run and is never clipped."""
        for path, value in inputs.items():
            if found := first_where(impossible := np.logical_not(self.kinds[path].holds(value)), value):
                try:
                    self.kinds[path].checked(*found)
                except InputError as error:
                    raise Refusal(path, str(error)).at(impossible) from None
        return Realisation({**self.values, **inputs}, self.tables)


class TunnelModel(ABC):
    """Maps inputs by path to responses by name."""

    has_mesh = False

    def __init__(self, study: StudyInputs) -> None:
        self.study = study

    @staticmethod
    @abstractmethod
    def survey(case: Realisation, sources: Sources) -> list[str]:
        """Read and check every key that the model takes, and name its responses. Meshes nothing."""

    @staticmethod
    def cost(case: Realisation, sources: Sources) -> str | None:
        """A sentence on what one run takes, where that is enough to plan for. Meshes nothing."""
        return None

    @abstractmethod
    def _solve(self, inputs: Mapping[str, float]) -> Output: ...

    def __call__(self, inputs: Mapping[str, float]) -> Output:
        with collect_range_warnings() as unusual:
            output = self._solve(inputs)
        return _warned(output, unusual)

    def follow(self, inputs: Mapping[str, float]) -> tuple[Output, Sequence[Snapshot]]:
        """The same run, with the whole section at each moment of its construction."""
        with collect_range_warnings() as unusual:
            output, snapshots = self._follow(inputs)
        return _warned(output, unusual), snapshots

    def _follow(self, inputs: Mapping[str, float]) -> tuple[Output, Sequence[Snapshot]]:
        raise NotImplementedError("Only a model with a mesh can be followed.")

    def detail(self, inputs: Mapping[str, float]) -> dict[str, Any]:
        """Arrays for the figures."""
        return {}

    def yield_tally(self) -> YieldTally:
        """An empty one, which takes the attachments of its runs."""
        raise NotImplementedError("Only a model with a mesh attaches anything to its runs.")

    @cached_property
    def fingerprint(self) -> str:
        """Of all but the random inputs, whose values are the rest of a run's key."""
        study = self.study
        fixed = sorted((path, value) for path, value in study.values.items() if path not in study.random)
        files = sorted(study.sources.digests.items())
        return digest(
            type(self).__name__, fixed, sorted(study.tables), files, code_digest(), *self._own_parts()
        )

    def _own_parts(self) -> list[Any]:
        """Whatever else the responses depend on."""
        return []


def _warned(output: Output, unusual: Collection[str]) -> Output:
    if not unusual:
        return output
    coded = {range_code(sentence): sentence for sentence in unusual}
    return replace(output, warnings={**output.warnings, **coded})


def range_code(sentence: str) -> str:
    return f"range-{digest(sentence)[:6]}"
