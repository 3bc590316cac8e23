"""Evaluates batches of inputs: from the store where it can, else here, on local workers or on a cluster."""

import itertools
import os
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from threadpoolctl import ThreadpoolController

from tunrel.errors import InputError
from tunrel.runs.attempt import attempt, takes_arrays
from tunrel.runs.batch import Batch
from tunrel.runs.run import Model
from tunrel.runs.store import Store, run_keys
from tunrel.runs.table import Table
from tunrel.runs.worker import Parcel

if TYPE_CHECKING:
    from tunrel.runs.cluster import ClusterPool
    from tunrel.runs.local import LocalPool

MOST_WORKERS = 256
_START_SECONDS = 3.0  # Work that repays starting local workers.
_CHEAP_SECONDS = 5e-4  # A run this quick costs more to send than to solve.
_CHUNK_SECONDS = 0.05  # Quicker runs travel, and are saved, in groups that take this long.
_ARRAY_RUNS = 4096  # Solved at once by a model that takes arrays.

_Solved: TypeAlias = Iterator[tuple[list[bytes], Batch]]


def count_workers(workers: int | None) -> int:
    """`None` means every core that this process may use."""
    if workers is None:
        from joblib.externals.loky import cpu_count

        return min(cpu_count(), 60 if os.name == "nt" else MOST_WORKERS)  # Windows waits on 63 handles.
    if isinstance(workers, bool) or not isinstance(workers, int) or not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"workers: give a whole number from 1 to {MOST_WORKERS}, not {workers!r}.")
    return workers


class Evaluator:
    """Where a run is solved never changes its result. Close the evaluator to stop its workers.

    `progress` is told how many more runs have been solved, once they are safe in the store. `notify` is told
    why the work stands still.
    """

    def __init__(
        self,
        model: Model,
        *,
        store: Store | None = None,
        workers: int | None = 1,
        client: Any = None,
        progress: Callable[[int], None] | None = None,
        notify: Callable[[str], None] = warnings.warn,
    ) -> None:
        self.computed = 0
        self._model = model
        self._fingerprint = model.fingerprint
        self._workers = count_workers(workers)
        self._client = client
        self._progress = progress
        self._notify = notify
        self._owns_store = store is None
        self._store = store or Store()
        self._unstored: dict[bytes, Batch] = {}
        self._pool: LocalPool | ClusterPool | None = None
        self._threads = ThreadpoolController()
        self._timed_seconds = 0.0
        self._shareable_seconds = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def evaluate(self, inputs: Sequence[Mapping[str, float]]) -> Batch:
        """One run for each set of inputs, in order. All name the same inputs; equal ones are solved once."""
        return self.keyed_runs(inputs)[1]

    def keyed_runs(self, inputs: Sequence[Mapping[str, float]]) -> tuple[list[bytes], Batch]:
        """As `evaluate`, with the key of each run."""
        table = Table.of(inputs)
        keys = run_keys(self._fingerprint, table)
        wanted = dict(zip(keys, itertools.count()))
        found, stored = self._store.find(list(wanted))
        batches = [stored] if found else []
        for key in (wanted.keys() & self._unstored.keys()).difference(found):
            found.append(key)
            batches.append(self._unstored[key])
        for key in found:
            del wanted[key]
        try:
            for solved, runs in self._solve(list(wanted), table[list(wanted.values())]):
                self._keep(solved, runs)
                found += solved
                batches.append(runs)
        except BaseException:
            self._stop_workers()
            raise
        runs = Batch.joined(batches)
        if found != keys:
            rows = dict(zip(found, itertools.count()))
            runs = runs[[rows[key] for key in keys]]
        return keys, replace(runs, inputs=table)

    def close(self) -> None:
        self._stop_workers()
        if self._owns_store:
            self._store.close()

    def _keep(self, keys: list[bytes], runs: Batch) -> None:
        repeatable = [ending.repeatable for ending in runs.endings.tolist()]
        if all(repeatable):
            self._store.save(keys, runs)
        else:
            self._store.save(list(itertools.compress(keys, repeatable)), runs[np.array(repeatable)])
            self._unstored.update({key: runs[[row]] for row, key in enumerate(keys) if not repeatable[row]})
        if self.computed:  # The first run's time is mostly compilation.
            self._timed_seconds += float(runs.seconds.sum())
        self.computed += len(runs)
        if self._progress:
            self._progress(len(runs))

    def _solve(self, keys: list[bytes], pending: Table) -> _Solved:
        done = 0
        while done < len(keys) and not self._worth_sharing(len(keys) - done):
            runs = self._solve_here(pending[done:])
            yield keys[done : done + len(runs)], runs
            done += len(runs)
        if done < len(keys):
            pool = self._pool = self._pool or self._start_workers()
            for runs in pool.solve(self._chunks(pending[done:], pool.size)):
                yield run_keys(self._fingerprint, runs.inputs), runs

    def _solve_here(self, pending: Table) -> Batch:
        """Solve one chunk's worth from the top, and keep what is finished even when interrupted."""
        batches, start = [], time.perf_counter()
        size = _ARRAY_RUNS if takes_arrays(self._model) and self.computed else 1
        try:
            with self._threads.limit(limits=1):  # As in a worker, so that sums round in the same way.
                for row in range(0, len(pending), size):
                    batches.append(attempt(self._model, pending[row : row + size]))
                    if not self.computed or time.perf_counter() - start >= _CHUNK_SECONDS:
                        break
        except KeyboardInterrupt:
            finished = Batch.joined(batches)
            self._keep(run_keys(self._fingerprint, finished.inputs), finished)
            raise
        if not self.computed:
            self._threads = ThreadpoolController()  # The first run may have loaded more libraries.
        elif len(pending) > 1:
            self._shareable_seconds += time.perf_counter() - start
        return Batch.joined(batches)

    @property
    def _seconds_a_run(self) -> float:
        return self._timed_seconds / max(self.computed - 1, 1)

    def _worth_sharing(self, count: int) -> bool:
        """The first run stays here, so that the kernels are compiled once and workers find them cached."""
        if count < 2 or not self.computed:
            return False
        if self._client is not None or self._pool is not None:
            return True
        # On arrays, the time that a few runs took says nothing of many.
        work = self._shareable_seconds + (0 if takes_arrays(self._model) else count * self._seconds_a_run)
        return self._workers > 1 and self._seconds_a_run > _CHEAP_SECONDS and work > _START_SECONDS

    def _chunks(self, pending: Table, workers: int) -> Iterator[Table]:
        while pending:
            by_time = int(_CHUNK_SECONDS / self._seconds_a_run) if self._seconds_a_run else 1
            size = max(1, min(by_time, len(pending) // workers))
            yield pending[:size]
            pending = pending[size:]

    def _start_workers(self) -> "LocalPool | ClusterPool":
        from tunrel.runs.cluster import ClusterPool
        from tunrel.runs.local import LocalPool

        parcel = Parcel.of(self._model)
        if self._client is None:
            return LocalPool(parcel, self._workers)
        return ClusterPool(parcel, self._client, self._notify)

    def _stop_workers(self) -> None:
        if self._pool is not None:
            self._pool.close()
            self._pool = None
