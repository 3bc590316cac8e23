"""The results of a study, as a user's script and notebook see them."""

import copy
import html
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from tunrel.api.summary import summary_sentences, summary_tables
from tunrel.errors import InputError
from tunrel.reliability.result import html_table, text_table
from tunrel.results_file import read_results
from tunrel.study.saved import SavedResults, is_checked


@dataclass(frozen=True)
class Analysis:
    """What one analysis found for one limit state. `beta` and `pf` are None where it has no estimate."""

    method: str
    limit_state: str | None
    beta: float | None
    pf: float | None
    bound: str | None
    """"upper" or "lower" where `pf` is only that bound."""
    converged: bool
    model_runs: int
    label: str = field(repr=False)
    message: str = field(repr=False)
    evidence: Mapping[str, Any] = field(repr=False)
    """Its whole entry in results.json."""

    @property
    def checked(self) -> bool:
        """Whether samples of the model back the estimate."""
        return is_checked(self.evidence)

    @property
    def unsound(self) -> tuple[str, ...]:
        """The codes of the model's warnings that undermine it. `Results.unsound` explains each."""
        return tuple(self.evidence.get("unsound", ()))


class Results:
    """The content of results.json. It cannot be changed: every property gives a copy."""

    __slots__ = ("_document",)

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = copy.deepcopy(dict(document))

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> Self:
        """The results that a run saved in `folder`."""
        return cls(read_results(Path(folder)))

    @property
    def _saved(self) -> SavedResults:
        return SavedResults.of(self._document)

    @property
    def title(self) -> str:
        return self._saved.title

    @property
    def responses(self) -> dict[str, float]:
        """At the mean values; empty if that run collapsed or did not solve."""
        return dict(self._saved.responses)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._saved.warnings)

    @property
    def unsound(self) -> dict[str, str]:
        """The warnings, by code, that undermine the mean responses or an analysis."""
        return dict(self._saved.unsound)

    @property
    def analyses(self) -> tuple[Analysis, ...]:
        names = [name for name in Analysis.__dataclass_fields__ if name != "evidence"]
        entries: list[Any] = copy.deepcopy(self._saved.analyses)
        return tuple(
            Analysis(**{name: entry.get(name) for name in names}, evidence=entry) for entry in entries
        )

    @property
    def converged(self) -> bool:
        """False if any analysis did not converge, or the run at the mean values did not solve."""
        solved = self._saved.mean_run["status"] != "failed"
        return solved and all(entry["converged"] for entry in self._saved.analyses)

    def analysis(self, label: str, limit_state: str | None = None) -> Analysis:
        """The one analysis with this method or name, for this limit state."""
        every = self.analyses
        of_state = [one for one in every if limit_state in (None, one.limit_state)]
        found = [one for one in of_state if one.label == label] or [
            one for one in of_state if one.method == label
        ]
        if len(found) != 1:
            choices = "; ".join(f"{one.label!r}, {one.limit_state!r}" for one in every) or "none"
            raise InputError(f"{len(found)} analyses match {label!r}, {limit_state!r}. There are: {choices}.")
        return found[0]

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(self._document)

    def __repr__(self) -> str:
        lines = [self.title]
        for header, rows in summary_tables(self._saved):
            lines += ["", *text_table([header, *rows])]
        return "\n".join([*lines, *self._sentences()])

    def _sentences(self) -> list[str]:
        return [*summary_sentences(self._saved), *(f"Warning: {warning}" for warning in self.warnings)]

    def _repr_html_(self) -> str:
        tables = "".join(html_table(header, rows, ()) for header, rows in summary_tables(self._saved))
        sentences = "".join(f"<p>{html.escape(sentence)}</p>" for sentence in self._sentences())
        title = f"<b>{html.escape(self.title)}</b>"
        # The classes keep a notebook from setting text between dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{title}{tables}{sentences}</div>'
