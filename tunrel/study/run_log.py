"""The record of which runs a study used, and of what went wrong in them."""

import pickle
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from tunrel.runs.run import Run
from tunrel.study.soundness import gravest_first

_MOST_LISTED = 200


class RunLog:
    """Each distinct run once, in order of first use. The runs wait on disk, so that memory stays flat."""

    def __init__(self) -> None:
        self.input_names: dict[str, None] = {}
        self.response_names: dict[str, None] = {}
        self.unsolved: list[dict[str, Any]] = []
        self._keys: set[bytes] = set()
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        self._statuses: Counter[str] = Counter()
        self._seconds = 0.0
        self._warned: Counter[str] = Counter()
        self._first_warning: dict[str, tuple[int, str]] = {}

    def add(self, key: bytes, run: Run, label: str) -> None:
        if key in self._keys:
            return
        self._keys.add(key)
        pickle.dump((label, run), self._spool)
        self.input_names.update(dict.fromkeys(run.inputs))
        self.response_names.update(dict.fromkeys(run.output.responses))
        self._statuses[run.status] += 1
        self._seconds += run.seconds
        for code, sentence in run.output.warnings.items():
            self._warned[code] += 1
            self._first_warning.setdefault(code, (len(self._keys), sentence))
        if run.status != "solved" and len(self.unsolved) < _MOST_LISTED:
            self.unsolved.append({"status": run.status, "message": run.message, "inputs": dict(run.inputs)})

    def rows(self) -> Iterator[tuple[str, Run]]:
        """Each run, with the label of the analysis that first used it."""
        self._spool.seek(0)
        return (pickle.load(self._spool) for _ in range(len(self._keys)))

    def totals(self) -> dict[str, float]:
        counts = {status: self._statuses[status] for status in ("solved", "collapsed", "failed")}
        return {"total": len(self._keys), **counts, "seconds": self._seconds}

    def warnings(self) -> list[str]:
        total = len(self._keys)
        if total == 1:
            return list(self.explained(self._first_warning).values())
        endings = {
            "failed": "did not solve. They say nothing about safety, and runs.csv lists their inputs.",
            "collapsed": "ended in collapse, which fails every limit state.",
        }
        sentences = [
            f"{self._statuses[status]} of {total} runs {ending}"
            for status, ending in endings.items()
            if self._statuses[status]
        ]
        for code in gravest_first(self._first_warning):
            number, sentence = self._first_warning[code]
            example = "at the mean values" if number == 1 else f"in run {number}"
            sentences.append(f"In {self._warned[code]} of {total} runs, first {example}: {sentence}")
        return sentences

    def explained(self, codes: Iterable[str]) -> dict[str, str]:
        """These warnings as each was first said."""
        total = len(self._keys)
        return {
            code: self._first_warning[code][1] + f" ({self._warned[code]} of {total} runs.)" * (total > 1)
            for code in gravest_first(codes)
        }

    def close(self) -> None:
        self._spool.close()
