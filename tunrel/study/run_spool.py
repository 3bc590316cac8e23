"""Every run of a study, kept by batch. A large sample waits on disk, so that memory stays flat."""

import itertools
import pickle
import tempfile
import weakref
from collections.abc import Iterator
from typing import Any

import numpy as np

from tunrel.runs.batch import Batch

_MOST_IN_MEMORY = 2**24


class RunSpool:
    def __init__(self) -> None:
        self.input_names: dict[str, None] = {}
        self.response_names: dict[str, None] = {}
        self._file = tempfile.SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115
        self._ends = [0]
        weakref.finalize(self, self._file.close)

    def add(self, label: str, runs: Batch) -> None:
        self._file.seek(self._ends[-1])
        pickle.dump((label, runs), self._file, protocol=5)
        self._ends.append(self._file.tell())
        self.input_names.update(dict.fromkeys(runs.inputs.names))
        given = np.any(~np.isnan(runs.responses.values), axis=0).tolist()
        self.response_names.update(dict.fromkeys(itertools.compress(runs.responses.names, given)))

    def batches(self) -> Iterator[tuple[str, Batch]]:
        """The runs, with the label of the analysis that first used them."""
        for start in self._ends[:-1]:
            self._file.seek(start)
            yield pickle.load(self._file)

    def __reduce__(self) -> tuple[Any, ...]:
        return _refilled, (list(self.batches()),)


def _refilled(batches: list[tuple[str, Batch]]) -> RunSpool:
    spool = RunSpool()
    for label, runs in batches:
        spool.add(label, runs)
    return spool
