"""Workers behind a Dask scheduler. Only the driver touches the run store."""

import copy
import itertools
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from tunrel.errors import InputError, TunrelError
from tunrel.runs.attempt import lost
from tunrel.runs.batch import Batch
from tunrel.runs.table import Table
from tunrel.runs.worker import Parcel, solve_chunk

_CONNECT_SECONDS = 10
_QUIET_SECONDS = 5.0


def connect(address: str) -> Any:
    """A Dask client of the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError('A scheduler needs Dask: pip install "dask[distributed]"') from error
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("The scheduler's address is empty. Give one such as tcp://127.0.0.1:8786.")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Give the address that the scheduler printed, such as tcp://127.0.0.1:8786."
        ) from error


class ClusterPool:
    def __init__(self, parcel: Parcel, client: Any, notify: Callable[[str], None]) -> None:
        self._client = client
        self._notify = notify
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # Data that is scattered dies with its worker; a task's result can be made again.
        self._parcel = client.submit(copy.copy, parcel, pure=False)
        self._running: dict[Any, Table] = {}

    @property
    def size(self) -> int:
        """Asked afresh, since workers come and go as a queue grants them."""
        return max(1, sum(self._client.nthreads().values()))

    def solve(self, chunks: Iterator[Table]) -> Iterator[Batch]:
        """Yields each chunk's runs as they finish, in any order."""
        try:
            self._top_up(chunks)
            while self._running:
                yield from map(self._collect, self._wait())
                self._top_up(chunks)
        except (CancelledError, OSError) as error:
            raise TunrelError(
                f"The Dask scheduler was lost ({error}). Run again to resume: saved runs are not lost."
            ) from error

    def close(self) -> None:
        """Releasing a future cancels its task. The client is the caller's, and stays open."""
        for future in (*self._running, self._parcel):
            future.release()
        self._running.clear()

    def _top_up(self, chunks: Iterator[Table]) -> None:
        for chunk in itertools.islice(chunks, max(0, 3 * self.size - len(self._running))):
            future = self._client.submit(solve_chunk, chunk, self._parcel, pure=False)
            self._running[future] = chunk
            future.add_done_callback(self._finished.put)

    def _wait(self) -> list[Any]:
        """Finished tasks. A queue may take hours to grant a worker, so the wait is explained, not ended."""
        told = False
        while True:
            try:
                first = self._finished.get(timeout=_QUIET_SECONDS)
            except queue.Empty:
                if not self._client.nthreads() and not told:
                    self._notify("The Dask scheduler has no workers. Waiting for one; Ctrl-C gives up.")
                    told = True
            else:
                return [first, *(self._finished.get() for _ in range(self._finished.qsize()))]

    def _collect(self, future: Any) -> Batch:
        from distributed import KilledWorker

        chunk = self._running.pop(future)
        try:
            return future.result()
        except KilledWorker:  # The scheduler has already tried other workers.
            return lost(chunk)
        except ImportError as error:
            raise InputError(f"A Dask worker lacks a package ({error}). Install tunrel on all.") from error
