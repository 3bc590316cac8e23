"""The few lines of a study's results that a terminal or a notebook shows."""

from collections.abc import Iterator, Mapping
from typing import Any

from tunrel.report.answers import HEADLINES, lacks_check, unchecked_note
from tunrel.report.estimate import Estimate
from tunrel.report.table import shown
from tunrel.study.analyses.analysis import subject_of
from tunrel.study.saved import SavedResults
from tunrel.study.soundness import flaw_names

Rows = list[list[str]]


def summary_tables(results: SavedResults) -> list[tuple[list[str], Rows]]:
    """Each table's header and rows."""
    tables = [
        (["response", "at the mean values", "limit"], _responses(results)),
        (
            ["analysis", "limit state", "β", "pf", "model runs", "status"],
            [*map(_analysis, results.analyses)],
        ),
    ]
    return [(header, rows) for header, rows in tables if rows]


def summary_sentences(results: SavedResults) -> list[str]:
    """The answers that no table holds, and whether the methods agree."""
    entries = [entry for entry in results.analyses if entry.get("summary")]
    return [
        *(f"{entry['label']} on {subject_of(entry)}: {entry['summary']}" for entry in entries),
        *(f"{each['limit_state']}: {each['summary']}" for each in results.cross_validation),
        *_legend(results),
    ]


def _legend(results: SavedResults) -> Iterator[str]:
    yield from dict.fromkeys(map(unchecked_note, filter(lacks_check, results.analyses)))
    if unsound := results.unsound:
        yield f"Unsound: {flaw_names(unsound)}. The model itself is in doubt; the warnings say why."


def _responses(results: SavedResults) -> Rows:
    responses, units = results.responses, results.units
    limits: dict[str, list[str]] = {name: [] for name in HEADLINES if name in responses}
    for state in results.limit_states:
        limits.setdefault(state["response"], []).append(
            f"{state['sense'].replace('_', ' ')} {shown(state['limit'])}"
        )
    return [
        [name, f"{shown(responses[name])} {units.get(name, '')}".strip(), ", ".join(texts)]
        for name, texts in limits.items()
        if name in responses
    ]


def _analysis(entry: Mapping[str, Any]) -> list[str]:
    if entry["kind"] == "reliability" or entry["pf"] is not None:
        estimate = Estimate.of(entry)
        beta, pf, status = estimate.beta_text, estimate.pf_text, estimate.status
    else:
        beta, pf, status = "", "", "see the report" if entry["converged"] else "not converged"
        status += ", unchecked" * lacks_check(entry) + ", unsound" * bool(entry.get("unsound"))
    return [entry["label"], subject_of(entry), beta, pf, f"{entry['model_runs']:,}", status]
