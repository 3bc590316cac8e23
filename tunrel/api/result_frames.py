"""Results as pandas' tables. Slow to import."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from packaging.version import Version

from tunrel.api.saved_file import SavedFile
from tunrel.errors import InputError
from tunrel.files import csv_text
from tunrel.reliability.indices import reliability_index
from tunrel.report.estimate import Estimate
from tunrel.study.run_spool import RunSpool
from tunrel.study.saved import Entry, is_checked

_EVERY_DIGIT: dict[str, Any] = (
    {"float_precision": "round_trip"} if Version(pd.__version__) < Version("3.1") else {}
)
"""Older releases lose a number's last digits unless asked, and newer ones warn if asked."""
_BEFORE, _AFTER = ("analysis", "status"), ("warnings", "message")
"""The columns of text, on either side of the numbers."""
_ANALYSIS_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("method", "label", "kind", "limit_state"), str),
    **dict.fromkeys(("beta", "pf", "beta_low", "beta_high", "pf_low", "pf_high"), float),
    "bound": str,
    **dict.fromkeys(("converged", "checked", "unsound"), bool),
    "model_runs": int,
    **dict.fromkeys(("failed_runs", "collapsed_runs"), "Int64"),
    "seconds": float,
    "message": str,
}


def spooled_runs(spool: RunSpool) -> pd.DataFrame:
    inputs, responses = tuple(spool.input_names), tuple(spool.response_names)
    numbers = []
    texts: list[tuple[str, ...]] = []
    for label, runs in spool.batches():
        numbers.append(np.hstack([runs.inputs.under(inputs), runs.responses.under(responses)]))
        rows = {one: (label, one.status, " ".join(one.warnings), one.message) for one in runs.counts()}
        texts += map(rows.__getitem__, runs.endings)
    words = pd.DataFrame(texts, columns=[*_BEFORE, *_AFTER], dtype=str)
    values = pd.DataFrame(np.vstack(numbers), columns=[*inputs, *responses])
    frame = pd.concat([words[list(_BEFORE)], values, words[list(_AFTER)]], axis=1)
    frame.insert(0, "run", np.arange(1, len(frame) + 1))
    return frame


def saved_runs(file: SavedFile, count: float | None) -> pd.DataFrame:
    """`count` is the number of runs that results.json states."""
    cure = "Run the study again; its stored runs are reused."
    with file.open() as stream:
        try:
            names = pd.read_csv(stream, encoding="utf-8-sig", nrows=0).columns
            stream.seek(0)
            numbers = [name for name in names if name not in ("run", *_BEFORE, *_AFTER)]
            frame = pd.read_csv(
                stream,
                encoding="utf-8-sig",
                dtype={"run": int, **dict.fromkeys(_BEFORE + _AFTER, str), **dict.fromkeys(numbers, float)},
                keep_default_na=False,  # An analysis may be named "NA".
                na_values={name: [""] for name in numbers},
                **_EVERY_DIGIT,
            )
            for name in _BEFORE + _AFTER:
                frame[name] = frame[name].replace({text: _unescaped(text) for text in frame[name].unique()})
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{file.path}: is damaged, or was saved by a spreadsheet ({error}). {cure}"
            ) from error
    if count not in (None, len(frame)):
        raise InputError(f"{file.path}: holds {len(frame)} runs, where the results have {count}. {cure}")
    return frame


def _unescaped(cell: str) -> str:
    return cell[1:] if csv_text(cell[1:]) == cell else cell


def analyses_table(entries: Sequence[Entry]) -> pd.DataFrame:
    rows = [_analysis_row(entry) for entry in entries]
    return pd.DataFrame(
        {
            name: pd.Series([row.get(name) for row in rows], dtype=kind)
            for name, kind in _ANALYSIS_COLUMNS.items()
        }
    )


def _analysis_row(entry: Entry) -> dict[str, Any]:
    """It has the 95% interval only where the report gives it, since a bound's would claim too much."""
    estimate = Estimate.of(entry)
    row = {
        **entry,
        "checked": is_checked(entry),
        "unsound": bool(entry.get("unsound")),
    }
    if estimate.interval_text and estimate.pf_interval:
        row["pf_low"], row["pf_high"] = estimate.pf_interval
        row["beta_high"], row["beta_low"] = map(reliability_index, estimate.pf_interval)
    return row
