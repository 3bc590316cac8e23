"""Worker processes on this machine. Loky starts them without running the user's script again."""

import itertools
import os
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from joblib.externals.loky import ProcessPoolExecutor

from tunrel.errors import TunrelError
from tunrel.runs.attempt import lost
from tunrel.runs.batch import Batch
from tunrel.runs.table import Table
from tunrel.runs.worker import Parcel, solve_chunk, start_local_worker

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class LocalPool:
    def __init__(self, parcel: Parcel, size: int) -> None:
        self.size = size
        self._parcel = parcel
        self._executor: ProcessPoolExecutor | None = None

    def solve(self, chunks: Iterator[Table]) -> Iterator[Batch]:
        """Yields each chunk's runs as they finish, in any order."""
        running: dict[Future[Batch], Table] = {}
        while True:
            for chunk in itertools.islice(chunks, 2 * self.size - len(running)):
                running[self._submit(chunk)] = chunk
            if not running:
                return
            finished = wait(running, return_when=FIRST_COMPLETED).done
            if any(map(_is_broken, finished)):
                yield from self._recover(running)
                running = {}
                continue
            for future in finished:
                del running[future]
                yield future.result()

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None

    def _submit(self, chunk: Table) -> Future[Batch]:
        if self._executor is None:
            self._executor = ProcessPoolExecutor(
                self.size,
                initializer=start_local_worker,
                initargs=(self._parcel, os.getpid()),
                env=_ONE_THREAD,
            )
        try:
            return self._executor.submit(solve_chunk, chunk)
        except BrokenExecutor as error:
            refused: Future[Batch] = Future()
            refused.set_exception(error)
            return refused

    def _recover(self, running: dict[Future[Batch], Table]) -> Iterator[Batch]:
        """One death breaks the whole pool. Try its runs singly, so that only a guilty one is lost."""
        suspects = [row for future, chunk in running.items() if _is_broken(future) for row in chunk]
        yield from (future.result() for future in running if not _is_broken(future))
        self._restart()
        for inputs in (Table.of([row]) for row in suspects):
            future = self._submit(inputs)
            if _is_broken(future):
                yield lost(inputs)
                self._restart()
            else:
                yield future.result()

    def _restart(self) -> None:
        self.close()
        if _is_broken(self._submit(Table.of([]))):
            raise TunrelError("Worker processes die as they start. Free some memory, or use one worker.")


def _is_broken(future: Future[Batch]) -> bool:
    return isinstance(future.exception(), BrokenExecutor)
