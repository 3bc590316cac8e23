"""The files of a results folder, from which everything else is drawn."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tunrel.errors import InputError
from tunrel.files import make_folder, replacing, write_atomically
from tunrel.reliability.methods import DIRECT_METHODS
from tunrel.results_file import FORMAT, RESULTS_FILE, NewerFormatError, read_results
from tunrel.study.run_spool import RunSpool
from tunrel.study.runs_file import write_runs

RUNS_FILE = "runs.csv"
DETAIL_FILE = "detail.npz"
STORE_FILE = "runs.sqlite"


Entry = dict[str, Any]
"""One item of a list in results.json. An analysis's keys depend on its kind."""


@dataclass(frozen=True, kw_only=True)
class SavedResults:
    """The keys of results.json, in order. The defaults are for what a forecast or an early file lacks."""

    format: int = FORMAT
    title: str
    model: str = ""
    mean_run: Entry = field(default_factory=dict)
    responses: dict[str, float]
    warnings: list[str]
    unsound: dict[str, str] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    units: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    inputs: Sequence[Entry] | None = None
    outline: Sequence[Sequence[float]] | None = None
    variables: Sequence[Entry] = ()
    correlations: Sequence[Entry] = ()
    limit_states: Sequence[Entry] = ()
    analyses: list[Entry]
    cross_validation: Sequence[Entry] = ()
    runs: dict[str, float] = field(default_factory=dict)
    failed_runs: Sequence[Entry] = ()
    yield_map: Entry | None = None
    provenance: Entry

    @classmethod
    def of(cls, document: Mapping[str, Any]) -> "SavedResults":
        return cls(
            **{key: document[key] for key in cls.__dataclass_fields__ if document.get(key) is not None}
        )


def is_checked(entry: Mapping[str, Any]) -> bool:
    """Of an analysis or a point of a curve. Results saved without the key count only direct sampling."""
    return bool(entry.get("checked", entry.get("converged") and entry.get("method") in DIRECT_METHODS))


def earlier_provenance(folder: Path) -> dict[str, Any] | None:
    """What the results now in `folder` came from, if that can be told. Refuses a newer format."""
    try:
        return read_results(folder)["provenance"]
    except NewerFormatError:
        raise
    except InputError:
        return None


@dataclass(frozen=True)
class Outcome:
    """What results.json, runs.csv and detail.npz hold."""

    document: dict[str, Any]
    runs: RunSpool
    detail: dict[str, Any]


def save(folder: Path, outcome: Outcome) -> None:
    """No file is replaced until all are written."""
    document, detail = outcome.document, outcome.detail
    if (folder / RESULTS_FILE).is_file() and earlier_provenance(folder) != document["provenance"]:
        _keep_earlier(folder)
    paths = [folder / RUNS_FILE, folder / RESULTS_FILE, *([folder / DETAIL_FILE] if detail else [])]
    with replacing(*paths) as drafts:
        write_runs(drafts[0], outcome.runs)
        text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
        drafts[1].write_text(text + "\n", encoding="utf-8", errors="backslashreplace", newline="\n")
        if detail:
            np.savez_compressed(drafts[2], allow_pickle=False, **detail)
    if not detail:  # It would be drawn as if it belonged to these results.
        (folder / DETAIL_FILE).unlink(missing_ok=True)


def _keep_earlier(folder: Path) -> None:
    """The results of an edited study hold its old text, so that one file can bring them all back."""
    content = (folder / RESULTS_FILE).read_bytes()
    kept = folder / "earlier" / hashlib.sha256(content).hexdigest()[:12]
    make_folder(kept)
    write_atomically(kept / RESULTS_FILE, content)
