"""What the measurements changed: prior beside posterior."""

from collections.abc import Iterator
from functools import partial

from tunrel.report.drawing import Drawing, Panel, lettered
from tunrel.report.estimate import Estimate
from tunrel.report.evidence import Entry, Evidence, label
from tunrel.report.plots.updating import plot_prior_and_posterior
from tunrel.report.table import Cell, Table, shown

_STAGES = ("prior", "posterior")
_MOST_PANELS = 8


def updates(evidence: Evidence) -> Iterator[Drawing | Table]:
    groups: dict[str, list[Entry]] = {}
    for entry in evidence.analyses("update"):
        groups.setdefault(label(entry), []).append(entry)
    for name, entries in groups.items():
        yield _probabilities(name, entries)
        if entries[0]["variables"]:  # Its limit states share one posterior.
            state = "" if all(entry["converged"] for entry in entries) else " Not converged."
            yield from _distributions(evidence, name, entries[0], state)


def _probabilities(name: str, entries: list[Entry]) -> Table:
    rows: list[list[Cell]] = []
    for entry in entries:
        before, after = Estimate.of(entry["prior"]), Estimate.of(entry)
        indices = [before.beta_text, before.pf_text, after.beta_text, after.pf_text]
        rows.append([entry["limit_state"], *indices, after.status, entry["model_runs"]])
    header = ["Limit state", "Prior β", "Prior pf", "Posterior β", "Posterior pf", "Status", "Model runs"]
    return Table(name, f"β and pf before and after the measurements of {name}.", header, rows)


def _distributions(evidence: Evidence, name: str, entry: Entry, state: str) -> Iterator[Drawing | Table]:
    variables = sorted(entry["variables"].items(), key=lambda pair: -_change(pair[1]))
    listed = [*((one["name"], one) for one in entry["measurements"]), *variables]
    rows: list[list[Cell]] = [[evidence.with_unit(of), *_cells(stages)] for of, stages in listed]
    header = [f"{stage.title()} {what}" for stage in _STAGES for what in ("mean", "std", "95%")]
    caption = f"The measured responses and the inputs, before and after the measurements of {name}.{state}"
    yield Table(f"{name}-distributions", caption, ["Quantity", "Measured", *header], rows)
    panels: list[Panel] = [
        partial(plot_prior_and_posterior, stages=stages, label=evidence.label_of(of))
        for of, stages in listed[:_MOST_PANELS]
    ]
    drawn = lettered([evidence.label_of(of).name for of, _ in listed[:_MOST_PANELS]])
    caption = f"Before and after the measurements of {name}: {drawn}.{state}"
    caption += " Only the first rows of the table are drawn." * (len(listed) > _MOST_PANELS)
    yield Drawing(f"{name}-distributions", caption, panels, columns=2, height=1.8)


def _cells(stages: Entry) -> list[Cell]:
    cells: list[Cell] = [
        f"{shown(stages['value'])} ± {shown(stages['error'])}" if "value" in stages else None
    ]
    for stage in map(stages.__getitem__, _STAGES):
        cells += [stage["mean"], stage["std"], " to ".join(map(shown, stage["interval"]))]
    return cells


def _change(stages: Entry) -> float:
    prior, posterior = map(stages.__getitem__, _STAGES)
    return (abs(posterior["mean"] - prior["mean"]) + abs(posterior["std"] - prior["std"])) / prior["std"]
