"""A file of a results folder as it was when the results were loaded, whatever a later run does to it."""

import io
import os
from pathlib import Path
from typing import BinaryIO

from tunrel.errors import InputError

_MOST_HELD = 2**26


class SavedFile:
    """Holds the bytes. Of a large file, it holds only enough to tell that it has since changed."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._content: bytes | None = None
        self._stamp: tuple[int, int] | None = None
        self._fault = ""
        self.exists = path.exists()
        try:
            with path.open("rb") as stream:
                self._stamp = _stamp(stream)
                if self._stamp[0] <= _MOST_HELD:
                    self._content = stream.read()
        except OSError as error:  # The rest of the results are of use without it.
            self._fault = error.strerror or str(error)

    def open(self) -> BinaryIO:
        if self._content is not None:
            return io.BytesIO(self._content)
        if self._fault:
            raise InputError(f"{self.path}: cannot be read ({self._fault}). Run the study again to write it.")
        changed = InputError(f"{self.path}: has changed since these results were loaded. Load them again.")
        try:
            stream = self.path.open("rb")
        except OSError as error:
            raise changed from error
        if _stamp(stream) != self._stamp:
            stream.close()
            raise changed
        return stream


def _stamp(stream: BinaryIO) -> tuple[int, int]:
    status = os.fstat(stream.fileno())
    return status.st_size, status.st_mtime_ns
