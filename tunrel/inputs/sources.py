"""The outlines, meshes and records that a study refers to."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from tunrel.errors import InputError
from tunrel.fingerprint import digest
from tunrel.inputs.schema.table import Refusal
from tunrel.text_files import read_bytes

Loaded = TypeVar("Loaded")
_LIMIT_BYTES = 250_000_000


@dataclass
class Sources:
    """Each is read once, when the study is, and travels with the model. So workers need no files."""

    folder: Path
    loaded: dict[str, Any] = field(default_factory=dict)
    digests: dict[str, str] = field(default_factory=dict)
    """Of each file's content, by its name in the study."""

    def once(self, key: str, load: Callable[[], Loaded]) -> Loaded:
        if key not in self.loaded:
            with blaming(key):
                self.loaded[key] = load()
        return self.loaded[key]

    def path(self, name: str) -> Path:
        """A file beside the study. Backslashes are taken as Windows means them."""
        path = self.folder / name.replace("\\", "/")
        if name not in self.digests:
            with suppress(InputError):  # The file's reader has a lower limit, and says what is wrong.
                self.digests[name] = digest(read_bytes(path, limit_bytes=_LIMIT_BYTES))
        return path


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Put a key's path on the complaints of code that knows nothing of study files."""
    try:
        yield
    except Refusal:
        raise
    except InputError as error:
        raise Refusal(key, str(error)).at(error.where) from None
