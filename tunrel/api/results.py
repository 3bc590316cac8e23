"""The results of a study, as a user's script and notebook see them."""

import copy
import html
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from tunrel.api.saved_file import SavedFile
from tunrel.api.summary import summary_sentences, summary_tables
from tunrel.errors import InputError
from tunrel.reliability.result import html_table, text_table
from tunrel.report.evidence import Evidence, read_detail
from tunrel.report.widths import Width
from tunrel.results_file import read_results
from tunrel.study.run_spool import RunSpool
from tunrel.study.saved import DETAIL_FILE, RUNS_FILE, Outcome, SavedResults, is_checked

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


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
    """A study's results, runs and figures. It cannot be changed: every property gives a copy.

    Made from the content of results.json alone, it has no runs, and no figures of the ground or the support.
    """

    __slots__ = ("_detail", "_document", "_runs")

    def __init__(self, document: Mapping[str, Any]) -> None:
        if isinstance(document, str | os.PathLike):
            raise InputError("Read a folder with tunrel.Results.load(folder).")
        self._document = copy.deepcopy(dict(document))
        self._runs: RunSpool | SavedFile | None = None
        self._detail: dict[str, Any] | SavedFile = {}

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> Self:
        """The results that a run saved in `folder`."""
        results = cls(read_results(Path(folder)))
        results._runs = SavedFile(Path(folder, RUNS_FILE))
        if (detail := SavedFile(Path(folder, DETAIL_FILE))).exists:
            results._detail = detail
        return results

    @classmethod
    def _of(cls, outcome: Outcome) -> Self:
        results = cls(outcome.document)
        results._runs, results._detail = outcome.runs, outcome.detail
        return results

    @property
    def _evidence(self) -> Evidence:
        if isinstance(self._detail, SavedFile):
            self._detail = read_detail(self._detail.path, self._detail.open())
        return Evidence(self._saved, self._detail)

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
    def table(self) -> "DataFrame":
        """A row for each of `analyses`. Read `converged` and `bound` before using `beta` or `pf`."""
        from tunrel.api.result_frames import analyses_table

        return analyses_table(self._saved.analyses)

    @property
    def runs(self) -> "DataFrame":
        """A row for each distinct run, as in runs.csv."""
        from tunrel.api.result_frames import saved_runs, spooled_runs

        if self._runs is None:
            raise InputError("These results hold no runs. Get them from study.run() or Results.load(folder).")
        if isinstance(self._runs, RunSpool):
            return spooled_runs(self._runs)
        return saved_runs(self._runs, self._saved.runs.get("total"))

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that `plot` takes, which are those of the report's files in figures/."""
        from tunrel.report.on_axes import figure_names

        return figure_names(self._evidence)

    def plot(
        self,
        name: str,
        ax: "Axes | Iterable[Axes] | None" = None,
        *,
        panel: str | None = None,
        width: Width | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> "Axes":
        """Draw a figure of the report, or the one `panel` of it with that letter. Returns its first axes.

        One `ax` takes the first panel, and gives up part of its place to any others. Several take one each.
        With none, a new figure is made in tunrel's style: `width` is "single", "double" or millimetres.
        `labels` gives other words for inputs and responses, as in `{"ground.ucs": "UCS"}`.
        """
        from tunrel.report.on_axes import plot

        return plot(self._evidence, name, ax, panel=panel, width=width, labels=labels)

    def caption(self, name: str) -> str:
        """What the report says under a figure, including what the figure leaves out."""
        from tunrel.report.on_axes import find_drawing

        return find_drawing(self._evidence, name).caption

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
