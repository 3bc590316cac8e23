"""runs.csv: a row for each run."""

import csv
import io
from functools import lru_cache
from pathlib import Path

import numpy as np
from pydantic_core import to_json

from tunrel.arrays import Floats
from tunrel.files import csv_text
from tunrel.study.run_spool import RunSpool


def write_runs(path: Path, spool: RunSpool) -> None:
    inputs, responses, written = tuple(spool.input_names), tuple(spool.response_names), 0
    with path.open("wb") as stream:
        # Without the byte order mark, Excel misreads every accent.
        stream.write("\ufeff".encode())
        stream.write(_cells("run", "analysis", "status", *inputs, *responses, "warnings", "message"))
        stream.write(b"\r\n")
        for label, runs in spool.batches():
            numbers = _numbers(np.hstack([runs.inputs.under(inputs), runs.responses.under(responses)]))
            texts = {
                ending: (_cells(label, ending.status), _cells(" ".join(ending.warnings), ending.message))
                for ending in runs.counts()
            }
            rows = enumerate(zip(map(texts.__getitem__, runs.endings), numbers, strict=True), written + 1)
            stream.writelines(b"%d,%b,%b%b\r\n" % (run, head, row, tail) for run, ((head, tail), row) in rows)
            written += len(runs)


@lru_cache(maxsize=256)
def _cells(*texts: str) -> bytes:
    line = io.StringIO(newline="")
    csv.writer(line).writerow(map(csv_text, texts))
    return line.getvalue().removesuffix("\r\n").encode(errors="replace")


def _numbers(values: Floats) -> list[bytes]:
    """Each row with every digit, and a comma after each cell. NaN leaves its cell empty."""
    if not values.size:
        return [b""] * len(values)
    # This JSON writer finds the shortest exact digits ten times as fast as `repr`.
    text = to_json(values.tolist(), inf_nan_mode="constants").replace(b"NaN", b"")
    return [row + b"," for row in text[2:-2].split(b"],[")]
