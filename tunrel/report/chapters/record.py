"""The study's responses and runs, as tables."""

from collections.abc import Iterator

from tunrel.report.evidence import Evidence
from tunrel.report.table import Cell, Table

_MOST_FAILED_RUNS = 20


def responses(evidence: Evidence) -> Iterator[Table]:
    rows: list[list[Cell]] = [
        [name, value, evidence.unit(name), evidence.label_of(name).name]
        for name, value in evidence.results.responses.items()
    ]
    if rows:
        yield Table(
            "responses", "Responses at the mean values.", ["Response", "Value", "Unit", "Meaning"], rows
        )


def unsolved_runs(evidence: Evidence) -> Iterator[Table]:
    if runs := evidence.results.failed_runs[:_MOST_FAILED_RUNS]:
        names = list(dict.fromkeys(name for run in runs for name in run["inputs"]))
        rows: list[list[Cell]] = [
            [run["status"], *map(run["inputs"].get, names), run["message"]] for run in runs
        ]
        caption = "The first runs that collapsed or failed to solve. runs.csv has them all."
        yield Table("unsolved-runs", caption, ["Status", *map(evidence.with_unit, names), "Message"], rows)
