"""Many runs, held by column, so that bookkeeping costs little more for thousands than for one."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tunrel.arrays import Bools, Floats, Objects
from tunrel.runs.run import Output, Run, Status
from tunrel.runs.table import Table


@dataclass(frozen=True, eq=False)
class Ending:
    """All of a run but its numbers. Runs that end alike may share one, which is then looked at once."""

    status: Status
    message: str = ""
    warnings: Mapping[str, str] = field(default_factory=dict)
    attachment: bytes = b""
    repeatable: bool = True
    """False where the machine may be to blame, so that the run must not be stored as a result."""


@dataclass(frozen=True, eq=False)
class Batch(Sequence[Run]):
    """An index gives a `Run`; any other key, a batch."""

    inputs: Table
    responses: Table
    """NaN where a run has no such response."""
    endings: Objects
    seconds: Floats

    @classmethod
    def of(cls, runs: Sequence[Run], *, repeatable: bool = True) -> "Batch":
        if isinstance(runs, Batch):
            return runs
        outputs = [run.output for run in runs]
        return cls(
            Table.of([run.inputs for run in runs]),
            Table.of([output.responses for output in outputs]),
            objects(
                Ending(run.status, run.message, output.warnings, output.attachment, repeatable)
                for run, output in zip(runs, outputs, strict=True)
            ),
            np.array([run.seconds for run in runs]),
        )

    @classmethod
    def joined(cls, batches: Sequence["Batch"]) -> "Batch":
        if len(batches) < 2:
            return batches[0] if batches else _EMPTY
        return cls(
            Table.joined([batch.inputs for batch in batches]),
            Table.joined([batch.responses for batch in batches]),
            np.concatenate([batch.endings for batch in batches]),
            np.concatenate([batch.seconds for batch in batches]),
        )

    def __len__(self) -> int:
        return len(self.endings)

    def __getitem__(self, rows: Any) -> Any:
        if not isinstance(rows, int | np.integer):
            rows = np.array(rows, dtype=int) if isinstance(rows, list) else rows
            return Batch(self.inputs[rows], self.responses[rows], self.endings[rows], self.seconds[rows])
        ending = self.endings[rows]
        responses = {name: value for name, value in self.responses[rows].items() if not math.isnan(value)}
        output = Output(responses, ending.warnings, ending.attachment)
        return Run(self.inputs[rows], ending.status, output, ending.message, float(self.seconds[rows]))

    def __iter__(self) -> Iterator[Run]:
        return map(self.__getitem__, range(len(self)))

    def ended(self, status: Status) -> Bools:
        return np.array([ending.status == status for ending in self.endings.tolist()], dtype=bool)

    def counts(self, where: Bools | slice = slice(None)) -> Counter[Ending]:
        """How many runs have each ending, in order of first appearance."""
        return Counter(self.endings[where].tolist())


def objects(items: Iterable[Any]) -> Objects:
    return np.fromiter(items, dtype=object)


_EMPTY = Batch.of([])
