"""What a worker process does, on this machine or on a cluster."""

import os
import pickle
import platform
import signal
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from tunrel.errors import InputError
from tunrel.fingerprint import code_version
from tunrel.libraries import library_versions
from tunrel.runs.attempt import attempt
from tunrel.runs.batch import Batch
from tunrel.runs.run import Model
from tunrel.runs.table import Table

# A worker's only memory between tasks. Each thread has its own model, and so its own factorisations.
_kept = threading.local()


@dataclass(frozen=True)
class Parcel:
    """A model on its way to the workers, with the software behind its fingerprint."""

    fingerprint: str
    version: str
    libraries: Mapping[str, str]
    content: bytes

    @classmethod
    def of(cls, model: Model) -> "Parcel":
        return cls(model.fingerprint, code_version(), library_versions(), pickle.dumps(model))


def solve_chunk(chunk: Table, parcel: Parcel | None = None) -> Batch:
    """Without a parcel, uses the one that `start_local_worker` was given."""
    _unpack(parcel or _kept.parcel)
    return attempt(_kept.model, chunk)


def start_local_worker(parcel: Parcel, driver: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the driver's to handle.
    threading.Thread(target=_exit_with, args=(driver,), daemon=True).start()
    _kept.parcel = parcel  # An error in unpacking it here would pass for a worker's death.


def _unpack(parcel: Parcel) -> None:
    _require_same_software(parcel)
    if getattr(_kept, "fingerprint", None) != parcel.fingerprint:
        _kept.model = pickle.loads(parcel.content)
        _kept.fingerprint = parcel.fingerprint
        threadpool_limits(1)


def _require_same_software(parcel: Parcel) -> None:
    """Asked with every chunk, since a worker may join at any time.

    A library that only one side lists is an extra or belongs to another system, so it is no difference.
    """
    here = {"tunrel": code_version(), **library_versions()}
    there = {"tunrel": parcel.version, **parcel.libraries}
    differences = [
        f"{name} is {version}, not {there[name]}"
        for name, version in here.items()
        if version != there.get(name, version)
    ]
    if differences:
        raise InputError(
            f"A worker on {platform.node()} has other software than this process: {'; '.join(differences)}. "
            "Install the same on all, and restart both this process and the workers: saved runs are not lost."
        )


def _exit_with(driver: int) -> None:
    """A driver that is killed cannot stop its workers, so they watch it."""
    import psutil

    try:
        process = psutil.Process(driver)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    finally:
        os._exit(1)
