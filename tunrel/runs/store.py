"""The run store: every finished run in one SQLite file, under its model and its exact inputs.

Runs that finish together share a block, which `places` finds by the start of each key. A
reader of format 1 that knows only the table `runs` can still use the file.
"""

import hashlib
import itertools
import os
import sqlite3
import threading
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

import numpy as np

from tunrel.arrays import Ints
from tunrel.errors import InputError
from tunrel.runs.batch import Batch
from tunrel.runs.lock import has_locks
from tunrel.runs.records import KEY_BYTES, pack_block, pack_run, unpack_block, unpack_run
from tunrel.runs.table import Table

FORMAT = 1
_KEYS_PER_QUERY = 500
_LEAST_IN_BLOCK = 4
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    key BLOB PRIMARY KEY, record TEXT NOT NULL, attachment BLOB NOT NULL, checksum INTEGER NOT NULL
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_BLOCK_SCHEMA = """
CREATE TABLE IF NOT EXISTS blocks (
    id INTEGER PRIMARY KEY, record TEXT NOT NULL, content BLOB NOT NULL, checksum INTEGER NOT NULL
);
CREATE TABLE IF NOT EXISTS places (start INTEGER PRIMARY KEY, block INTEGER NOT NULL);
"""
_CHECK = "PRAGMA quick_check(1)"
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")
# Locking, journal and flushing, from the best way to the one that asks least of the disk. A commit to the
# write-ahead log survives a kill and does not wait for the disk; but unless the file is held exclusively, the
# log needs shared memory, which a network disk lacks.
_WAYS = (("NORMAL", "WAL", "NORMAL"), ("EXCLUSIVE", "WAL", "NORMAL"), ("EXCLUSIVE", "DELETE", "OFF"))
_WITHOUT_LOCKS = "win32-none" if os.name == "nt" else "unix-none"
_BUSY_SECONDS = 10
_CURES = {
    "SQLITE_FULL": "Free some space or choose another folder",
    "SQLITE_BUSY": "Close the program that has this file open",
    "SQLITE_READONLY": "Allow writing to this file and its folder, or choose another folder",
    "SQLITE_CANTOPEN": "Allow writing to this file and its folder, or choose another folder",
}
Result = TypeVar("Result")


def run_keys(fingerprint: str, inputs: Table) -> list[bytes]:
    """Each differs if the model, a name or one bit of a value differs; the order of names does not matter."""
    names, keys = tuple(sorted(inputs.names)), []
    named = hashlib.blake2b("\0".join([fingerprint, *names, ""]).encode(), digest_size=KEY_BYTES)
    values, size = np.asarray(inputs.under(names), "<f8").tobytes(), 8 * len(names)
    for row in range(len(inputs)):
        key = named.copy()
        key.update(values[row * size : (row + 1) * size])
        keys.append(key.digest())
    return keys


def run_key(fingerprint: str, inputs: Mapping[str, float]) -> bytes:
    return run_keys(fingerprint, Table.of([inputs]))[0]


class _DamageError(Exception):
    """The file does not hold what was written to it."""


class Store:
    """With no path, the runs are kept in a temporary file until the store is closed.
    A file is opened again if it is used after that.

    On a disk without locks, only `folder_lock` keeps a second writer out.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._connection: sqlite3.Connection | None = None
        self._has_locks = path is None or has_locks(path.parent)
        self._is_checked, self._in_use = False, threading.RLock()
        self._ways = list(_WAYS if self._has_locks else _WAYS[1:])
        self._guarded(lambda connection: None)

    def find(self, keys: Sequence[bytes]) -> tuple[list[bytes], Batch]:
        """Those of these keys that are stored, in any order, and their runs."""

        def select(connection: sqlite3.Connection) -> tuple[list[bytes], Batch]:
            found, missing, batches = [], set(keys), []
            placed = _select(connection, "DISTINCT block FROM places WHERE start", _starts(keys).tolist())
            blocks = list({block for (block,) in placed})
            for _, *parts, checksum in _select(connection, "* FROM blocks WHERE id", blocks):
                held, runs = unpack_block(*_verified(parts, checksum))
                if not missing.issuperset(held):
                    rows = [row for row, key in enumerate(held) if key in missing]
                    held, runs = [held[row] for row in rows], runs[rows]
                missing.difference_update(held)
                found += held
                batches.append(runs)
            if single := list(_select(connection, "* FROM runs WHERE key", list(missing))):
                found += [key for key, *_ in single]
                batches.append(Batch.of([unpack_run(*_verified(row[:3], row[3])[1:]) for row in single]))
            return found, Batch.joined(batches)

        return self._guarded(select)

    def save(self, keys: Sequence[bytes], runs: Batch) -> None:
        def insert(connection: sqlite3.Connection) -> None:
            with connection:
                (_insert_singly if len(keys) < _LEAST_IN_BLOCK else _insert_block)(connection, keys, runs)

        self._guarded(insert)

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def _guarded(self, action: Callable[[sqlite3.Connection], Result], *, is_new: bool = False) -> Result:
        """A disk may refuse a way of working only at the first write, so any action can move to the next."""
        try:
            with self._in_use:  # Threads share the connection, and so its transaction.
                return action(self._connection or self._open())
        except (sqlite3.Error, _DamageError, UnicodeDecodeError) as error:
            self.close()
            if self.path and _is_damage(error) and not is_new:
                self._set_aside(self.path)
                is_new = True
            elif self.path and len(self._ways) > 1 and _name(error) != "SQLITE_FULL":
                del self._ways[0]
            else:
                raise InputError(
                    f"{self.path or 'The temporary run store'}: cannot keep runs here ({error}). "
                    f"{_cure(error)}, and run again: saved runs are not lost."
                ) from error
        return self._guarded(action, is_new=is_new)

    def _open(self) -> sqlite3.Connection:
        address, (locking, journal, flushing) = str(self.path or ""), self._ways[0]
        if not self._has_locks:
            address = f"file:{quote(os.fsencode(address), safe='')}?vfs={_WITHOUT_LOCKS}"
        connection = self._connection = sqlite3.connect(
            address, timeout=_BUSY_SECONDS, check_same_thread=False, uri=not self._has_locks
        )
        connection.text_factory = bytes  # Damaged text must reach the checksum, not the decoder.
        connection.execute(f"PRAGMA locking_mode = {locking}")
        connection.execute(f"PRAGMA synchronous = {flushing}")
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            self.close()
            raise InputError(
                f"{self.path}: this run store has format {version}, and this tunrel reads format {FORMAT}. "
                "Upgrade tunrel, or choose another folder."
            )
        foreign = version < FORMAT and connection.execute("SELECT 1 FROM sqlite_master").fetchone()
        # The check reads the whole file, and a script opens the store again for each batch.
        if foreign or not (self._is_checked or connection.execute(_CHECK).fetchone() == (b"ok",)):
            raise _DamageError
        self._is_checked = True
        connection.execute(f"PRAGMA journal_mode = {journal}")
        if version < FORMAT:
            connection.executescript(_SCHEMA)
        connection.executescript(_BLOCK_SCHEMA)
        return connection

    def _set_aside(self, path: Path) -> None:
        names = (path.with_name(f"{path.name}.damaged-{number}") for number in itertools.count(1))
        aside = next(name for name in names if not name.exists())
        for suffix in ("", "-wal", "-shm", "-journal"):
            if (part := Path(f"{path}{suffix}")).exists():
                part.rename(f"{aside}{suffix}")
        self.warnings.append(
            f"The run store was damaged. It is set aside as {aside.name}, and its runs are solved again."
        )


def _name(error: Exception) -> str:
    """SQLite's name for the kind of error, without its finer part."""
    return "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])


def _is_damage(error: Exception) -> bool:
    return not isinstance(error, sqlite3.Error) or _name(error) in _DAMAGE


def _cure(error: Exception) -> str:
    return _CURES.get(_name(error), "The disk refused. Check it and your quota, or choose a local folder")


def _select(connection: sqlite3.Connection, what: str, among: Sequence[Any]) -> Iterator[Any]:
    for start in range(0, len(among), _KEYS_PER_QUERY):
        some = among[start : start + _KEYS_PER_QUERY]
        yield from connection.execute(f"SELECT {what} IN ({','.join('?' * len(some))})", some)


def _insert_singly(connection: sqlite3.Connection, keys: Sequence[bytes], runs: Batch) -> None:
    for key, (record, attachment) in zip(keys, map(pack_run, runs), strict=True):
        row = key, record, attachment, _checksum(key, record.encode(), attachment)
        connection.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?)", row)


def _insert_block(connection: sqlite3.Connection, keys: Sequence[bytes], runs: Batch) -> None:
    record, content = pack_block(keys, runs)
    row = record, content, _checksum(record.encode(), content)
    block = connection.execute("INSERT INTO blocks VALUES (NULL, ?, ?, ?)", row).lastrowid
    starts = _starts(keys).tolist()
    for first in range(0, len(starts), _KEYS_PER_QUERY):
        some = starts[first : first + _KEYS_PER_QUERY]
        rows = ",".join(["(?)"] * len(some))
        connection.execute(f"REPLACE INTO places SELECT *, ? FROM (VALUES {rows})", [block, *some])


def _starts(keys: Sequence[bytes]) -> Ints:
    """Sorted, to read each page once. If two keys start alike, one of the runs is only solved again."""
    return np.sort(np.frombuffer(b"".join(keys), "<i8")[:: KEY_BYTES // 8])


def _checksum(*parts: bytes) -> int:
    return zlib.crc32(b"".join(parts))


def _verified(parts: Sequence[Any], checksum: int) -> Sequence[bytes]:
    # SQLite checks its own structure but not the values, so a flipped digit would pass unseen.
    if not all(isinstance(part, bytes) for part in parts) or _checksum(*parts) != checksum:
        raise _DamageError
    return parts
