"""How the store writes runs: one as text, or a block of many as text and raw numbers."""

import json
from collections.abc import Sequence

import numpy as np

from tunrel.runs.batch import Batch, Ending, objects
from tunrel.runs.run import Output, Run
from tunrel.runs.table import Table

KEY_BYTES = 16


def pack_run(run: Run) -> tuple[str, bytes]:
    fields = {
        "inputs": dict(run.inputs),
        "status": run.status,
        "responses": dict(run.output.responses),
        "warnings": dict(run.output.warnings),
        "message": run.message,
        "seconds": run.seconds,
    }
    return json.dumps(fields, separators=(",", ":")), run.output.attachment


def unpack_run(record: bytes, attachment: bytes) -> Run:
    fields = json.loads(record)
    output = Output(fields["responses"], fields["warnings"], attachment)
    return Run(fields["inputs"], fields["status"], output, fields["message"], fields["seconds"])


def pack_block(keys: Sequence[bytes], runs: Batch) -> tuple[str, bytes]:
    """The bytes hold the keys and then the columns, of which many are equal and so are kept once."""
    numbers = {ending: number for number, ending in enumerate(runs.counts())}
    ended = list(map(numbers.get, runs.endings.tolist()))
    distinct: dict[bytes, int] = {}
    columns = (ended, runs.seconds, *runs.inputs.values.T, *runs.responses.values.T)
    fields = {
        "runs": len(runs),
        "inputs": runs.inputs.names,
        "responses": runs.responses.names,
        "columns": [distinct.setdefault(np.asarray(one, "<f8").tobytes(), len(distinct)) for one in columns],
        "endings": [(one.status, one.message, dict(one.warnings), one.attachment.hex()) for one in numbers],
    }
    return json.dumps(fields, separators=(",", ":")), b"".join([*keys, *distinct])


def unpack_block(record: bytes, content: bytes) -> tuple[list[bytes], Batch]:
    fields = json.loads(record)
    count, names = fields["runs"], tuple(fields["inputs"])
    columns = np.frombuffer(content, "<f8", offset=count * KEY_BYTES).reshape(-1, count)[fields["columns"]]
    (ended, seconds), inputs, responses = np.split(columns, [2, 2 + len(names)])
    endings = objects(
        Ending(status, message, warnings, bytes.fromhex(attachment))
        for status, message, warnings, attachment in fields["endings"]
    )
    tables = Table(names, inputs.T), Table(tuple(fields["responses"]), responses.T)
    keys = np.frombuffer(content, f"V{KEY_BYTES}", count).tolist()
    return keys, Batch(*tables, endings[ended.astype(int)], seconds)
