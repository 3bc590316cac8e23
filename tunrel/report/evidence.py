"""What a results folder holds, which is all that the report knows."""

import re
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from tunrel.errors import InputError
from tunrel.inputs.labels import key_label, response_label, users_labels
from tunrel.label import Label
from tunrel.results_file import read_results
from tunrel.study.description import fixed_in_text
from tunrel.study.saved import DETAIL_FILE, Entry, SavedResults

_METHOD_NAMES = {
    **{method: method.upper() for method in ("pem", "fosm", "form", "sorm", "nlfs")},
    "monte-carlo": "Monte Carlo",
    "latin-hypercube": "Latin hypercube",
    "response-surface": "Response surface",
    "importance-sampling": "Importance sampling",
    "subset-simulation": "Subset simulation",
    "auto": "Auto",
    "active-kriging": "Active kriging",
}


@dataclass(frozen=True)
class Evidence:
    results: SavedResults
    detail: dict[str, Any]
    """Arrays of the run at the mean values. Empty if it did not solve, or the model has none."""

    @classmethod
    def load(cls, folder: Path) -> "Evidence":
        results, path = SavedResults.of(read_results(folder)), folder / DETAIL_FILE
        return cls(results, read_detail(path) if path.exists() else {})

    def analyses(self, kind: str) -> list[Entry]:
        return [entry for entry in self.results.analyses if entry.get("kind", "reliability") == kind]

    def by_limit_state(self) -> dict[str, list[Entry]]:
        """The reliability analyses of each limit state, and of the system."""
        groups: dict[str, list[Entry]] = {}
        for entry in self.analyses("reliability"):
            groups.setdefault(entry["limit_state"], []).append(entry)
        return groups

    def limit_state(self, name: str) -> Entry:
        """Empty for the system."""
        return next((state for state in self.results.limit_states if state["name"] == name), {})

    def comparison(self, limit_state: str) -> Entry:
        """Empty where only one method ran."""
        return next((c for c in self.results.cross_validation if c["limit_state"] == limit_state), {})

    def unit(self, name: str) -> str:
        """Of a response or a variable."""
        of_variables = (one.get("unit") for one in self.results.variables if one["name"] == name)
        return self.results.units.get(name) or next(of_variables, "") or ""

    @property
    def mean_inputs(self) -> dict[str, Any]:
        """Every input by path, with a random one at its mean."""
        values = {one["name"]: one["value"] for one in self.fixed_inputs}
        return values | {one["name"]: one["mean"] for one in self.results.variables}

    def label_of(self, name: str) -> Label:
        """Of a response or an input: the study's own words for it, if it has any."""
        is_response = name in self.results.units or name in self.results.responses
        label = (response_label if is_response else key_label)(name)
        label = label or Label(name.replace("_", " ").capitalize())
        label = label.in_unit(self.unit(name) or label.unit)
        words = self.results.labels.get(name)
        return Label(words, unit=label.unit) if words else label

    def relabelled(self, labels: object) -> "Evidence":
        results = self.results
        inputs = [one["name"] for one in (*results.variables, *self.fixed_inputs)]
        known = [*inputs, *results.units, *results.responses, *results.labels]
        given = users_labels(labels, known)
        return replace(self, results=replace(results, labels={**results.labels, **given}))

    @cached_property
    def fixed_inputs(self) -> Sequence[Entry]:
        if self.results.inputs is None:
            return fixed_in_text(self.results.provenance.get("study_text", ""))
        return self.results.inputs

    def with_unit(self, name: str) -> str:
        """As a table heads it: by its key."""
        return f"{name} ({self.unit(name)})" if self.unit(name) else name


def label(entry: Entry) -> str:
    """What tells an analysis from the others of its study."""
    return method_name(entry.get("label") or entry["method"])


def method_name(text: str) -> str:
    """A method, or a label that starts with one, as a paper would print it."""
    return re.sub(r"^[^ ,]+", lambda word: _METHOD_NAMES.get(word[0], word[0]), text)


def read_detail(path: Path, opened: BinaryIO | None = None) -> dict[str, Any]:
    """From the file at `path`, or as it is already `opened`."""
    try:
        with opened or path.open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
            return dict(arrays)
    except (
        OSError,
        ValueError,
        TypeError,
        EOFError,
        NotImplementedError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(f"{path}: is damaged. Run the study again; its stored runs are reused.") from error
