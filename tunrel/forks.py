"""Work done on the side by copies of this process, which start with all that it has loaded.

A copy only saves time. What it cannot deliver is done here instead, so results and errors never depend on it.
"""

import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import TYPE_CHECKING, NoReturn, TypeVar

from tunrel.errors import TunrelError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Value = TypeVar("Value")
Serve = Callable[["Connection"], object]

_PR_SET_PDEATHSIG = 1
_allowed = False


def allow_forks() -> None:
    """For a program that owns its process. A user's script may have threads that a copy would miss."""
    global _allowed
    _allowed = sys.platform == "linux"  # Windows cannot fork, and the libraries of macOS do not survive it.


@contextmanager
def ahead(work: Callable[[], Value], workers: int) -> Iterator[Callable[[], Value]]:
    """Start the work now. What is yielded waits for its result."""
    with closing(_Copy(lambda _: work(), workers)) as copy:
        yield lambda: copy.answer(work)


@contextmanager
def standing_by(
    prepare: Callable[[], object], work: Callable[[Item], Value], workers: int
) -> Iterator[Callable[[Item], Value]]:
    """Prepare for the work now. What is yielded has it done."""

    def serve(line: "Connection") -> Value:
        prepare()
        return work(line.recv())

    with closing(_Copy(serve, workers)) as copy:
        yield lambda item: copy.answer(work, item)


def shared_out(work: Callable[[Item], Value], items: Sequence[Item], workers: int) -> list[Value]:
    """The result for each item. Whichever process is free takes the next."""
    done: dict[int, Value] = {}
    if _allowed and workers > 1:
        with tempfile.TemporaryFile() as counter, ExitStack() as copies:

            def take_turns() -> dict[int, Value]:
                # Copies share a file's position, which counts without a lock that one could die holding.
                while (place := os.lseek(counter.fileno(), 1, os.SEEK_CUR) - 1) < len(items):
                    done[place] = work(items[place])
                return done

            others = [copies.enter_context(ahead(take_turns, workers)) for _ in items[1:workers]]
            for share in (take_turns, *others):
                done.update(share())
    return [done[place] if place in done else work(item) for place, item in enumerate(items)]


class _Copy:
    """Serves once, if it could be made at all."""

    def __init__(self, serve: Serve, workers: int) -> None:
        self._line: Connection | None = None
        with ExitStack() as stack:
            if _allowed and workers > 1:
                with suppress(OSError):  # There may be no memory or no process to spare.
                    self._line = _fork(serve, stack)
            self._stack = stack.pop_all()

    def answer(self, work: Callable[..., Value], *question: object) -> Value:
        """The copy has ended when this does, even by Ctrl-C, so its files can then be removed."""
        with closing(self), suppress(EOFError, OSError):
            if self._line is not None:
                if question:
                    self._line.send(*question)
                if isinstance(answer := self._line.recv(), TunrelError):
                    raise answer
                return answer
        return work(*question)

    def close(self) -> None:
        self._stack.close()


def _fork(serve: Serve, stack: ExitStack) -> "Connection":
    from multiprocessing.connection import Pipe

    scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="tunrel-", ignore_cleanup_errors=True))
    here, there = Pipe()
    stack.enter_context(here)
    parent = os.getpid()
    # Ctrl-C is the parent's to handle. The copy never unblocks it.
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        if not (child := os.fork()):
            _live(serve, there, parent, scratch)
        stack.callback(_end, child)
    finally:
        there.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
    return here


def _live(serve: Serve, line: "Connection", parent: int, scratch: str) -> NoReturn:
    """Never unwinds, since the store, the lock and the drafts above it are the parent's."""
    try:
        import ctypes
        import logging

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # A parent that is killed takes it along.
        tempfile.tempdir = scratch  # The parent clears up after it.
        # The progress bar's thread may have held the locks behind these.
        logging.disable(logging.INFO)
        sys.stderr = os.fdopen(2, "w", buffering=1, errors="replace", closefd=False)
        if os.getppid() == parent:
            line.send(serve(line))
    except TunrelError as error:
        line.send(error)
    finally:
        os._exit(0)


def _end(child: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):  # Where SIGCHLD is ignored, it may be gone.
        if not os.waitpid(child, os.WNOHANG)[0]:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
