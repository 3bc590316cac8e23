"""The study's inputs and runs, as tables."""

from collections.abc import Iterator

from tunrel.report.evidence import Evidence
from tunrel.report.table import Cell, Table

_MOST_FAILED_RUNS = 20


def variables(evidence: Evidence) -> Iterator[Table]:
    keys = ("distribution", "mean", "std", "lower", "upper")
    rows: list[list[Cell]] = [
        [evidence.with_unit(variable["name"]), *map(variable.get, keys)]
        for variable in evidence.results.variables
    ]
    if rows:
        yield Table("variables", "Random inputs.", ["Input", *map(str.capitalize, keys)], rows)
    rows = [[*pair["between"], pair["kind"].title(), pair["value"]] for pair in evidence.results.correlations]
    if rows:
        yield Table("correlations", "Correlations.", ["Input", "With", "Measure", "Value"], rows)


def responses(evidence: Evidence) -> Iterator[Table]:
    rows: list[list[Cell]] = [
        [name, value, evidence.unit(name)] for name, value in evidence.results.responses.items()
    ]
    if rows:
        yield Table("responses", "Responses at the mean values.", ["Response", "Value", "Unit"], rows)


def unsolved_runs(evidence: Evidence) -> Iterator[Table]:
    if runs := evidence.results.failed_runs[:_MOST_FAILED_RUNS]:
        names = list(dict.fromkeys(name for run in runs for name in run["inputs"]))
        rows: list[list[Cell]] = [
            [run["status"], *map(run["inputs"].get, names), run["message"]] for run in runs
        ]
        caption = "The first runs that collapsed or failed to solve. runs.csv has them all."
        yield Table("unsolved-runs", caption, ["Status", *map(evidence.with_unit, names), "Message"], rows)
