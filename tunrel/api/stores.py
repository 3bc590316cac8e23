"""Where the runs of a script's problems are kept."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from tunrel.api.warner import warn
from tunrel.errors import InputError
from tunrel.files import make_folder
from tunrel.runs.lock import folder_lock
from tunrel.runs.store import Store
from tunrel.study.saved import STORE_FILE


class TemporaryStore:
    """Shared by a study and its changed copies. Another process starts with an empty one."""

    def __init__(self) -> None:
        self._by_process: dict[int, Store] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporaryStore, ()

    @property
    def store(self) -> Store:
        if (process := os.getpid()) not in self._by_process:
            self._by_process[process] = Store()
        return self._by_process[process]

    def held(self) -> AbstractContextManager[None]:
        return nullcontext()


class FolderStore:
    """A results folder's store. It is held only while a batch runs, so the script itself may `run` there."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise InputError(f"store: give the path of a folder, not {folder!r}.")
        if Path(folder).name == STORE_FILE:
            raise InputError(f"store: give the folder that holds {STORE_FILE}, not the file.")
        self._folder = Path(folder).absolute()  # The script may change directory.
        make_folder(self._folder)
        with folder_lock(self._folder, warn), closing(Store(self._folder / STORE_FILE)) as store:
            self.store = store

    @contextmanager
    def held(self) -> Iterator[None]:
        with folder_lock(self._folder, warn), closing(self.store):
            yield
        while self.store.warnings:
            warn(self.store.warnings.pop(0))
