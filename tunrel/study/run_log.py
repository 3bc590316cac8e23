"""The record of which runs a study used, and of what went wrong in them."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from tunrel.runs.batch import Batch
from tunrel.study.run_spool import RunSpool
from tunrel.study.soundness import gravest_first

_MOST_LISTED = 200


def first_uses(keys: list[bytes], runs: Batch, used: set[bytes]) -> tuple[list[bytes], Batch]:
    """The runs that are not yet among those `used`, each once. They are added to them."""
    new = set(keys) - used
    used |= new
    if len(new) == len(keys):
        return keys, runs
    first = {key: row for row, key in reversed(list(enumerate(keys))) if key in new} if new else {}
    rows = sorted(first.values())
    return [keys[row] for row in rows], runs[rows]


class RunLog:
    """Each distinct run once, in order of first use."""

    def __init__(self) -> None:
        self.spool = RunSpool()
        self.unsolved: list[dict[str, Any]] = []
        self._keys: set[bytes] = set()
        self._statuses: Counter[str] = Counter()
        self._seconds = 0.0
        self._warned: Counter[str] = Counter()
        self._first_warning: dict[str, tuple[int, str]] = {}

    def add(self, keys: list[bytes], runs: Batch, label: str) -> None:
        before = len(self._keys)
        keys, runs = first_uses(keys, runs, self._keys)
        if not keys:
            return
        self.spool.add(label, runs)
        self._seconds += float(runs.seconds.sum())
        for ending, count in runs.counts().items():
            self._statuses[ending.status] += count
            for code, sentence in ending.warnings.items():
                self._warned[code] += count
                if code not in self._first_warning:
                    self._first_warning[code] = before + runs.endings.tolist().index(ending) + 1, sentence
        for run in runs[~runs.ended("solved")][: _MOST_LISTED - len(self.unsolved)]:
            self.unsolved.append({"status": run.status, "message": run.message, "inputs": run.inputs})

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
