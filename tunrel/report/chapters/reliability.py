"""The methods' results, side by side, with their evidence."""

from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

import numpy as np

from tunrel.reliability.indices import reliability_index
from tunrel.report.answers import leading
from tunrel.report.drawing import Drawing, Panel, lettered, rows_height
from tunrel.report.estimate import Estimate
from tunrel.report.evidence import Entry, Evidence, label
from tunrel.report.plots.indices import plot_convergence, plot_costs, plot_indices
from tunrel.report.table import Cell, Table, shown

ESTIMATE_HEADER = ["β", "pf", "95% interval of pf", "USACE level", "Status", "Model runs"]


def estimate_cells(entry: Entry) -> list[Cell]:
    """Under `ESTIMATE_HEADER`. Only a plain estimate reaches a spreadsheet as a number."""
    found = Estimate.of(entry)
    return [
        found.beta_text,
        found.pf_text,
        found.interval_text,
        found.level,
        found.status,
        entry["model_runs"],
    ]


def summary(evidence: Evidence) -> Iterator[Table]:
    entries = {name: leading(evidence, name) for name in evidence.by_limit_state()}
    if rows := [[name, label(entry), *estimate_cells(entry)] for name, entry in entries.items()]:
        caption = "Reliability index β and probability of failure pf of each limit state."
        yield Table("reliability", caption, ["Limit state", "Method", *ESTIMATE_HEADER], rows)


def cross_validation(evidence: Evidence) -> Iterator[Drawing | Table]:
    for name, entries in evidence.by_limit_state().items():
        if len(entries) > 1:
            yield _methods(evidence, name, entries)
            yield _comparison(evidence, name, entries)


def _methods(evidence: Evidence, name: str, entries: list[Entry]) -> Table:
    comparison = evidence.comparison(name)
    points = [entry.get("design_point") or {} for entry in entries]
    inputs = list(dict.fromkeys(path for point in points for path in point))
    verdicts = [{True: "yes", False: "no"}.get(agrees) for agrees in comparison.get("agrees", [])]
    if comparison.get("reference") is not None:
        verdicts[comparison["analyses"].index(comparison["reference"])] = "reference"
    rows: list[list[Cell]] = []
    for entry, point, verdict in zip_longest(entries, points, verdicts):
        beta, pf, interval, _, status, runs = estimate_cells(entry)
        place = ", ".join(shown(point.get(path)) for path in inputs) if point else None
        rows.append([label(entry), beta, pf, interval, status, verdict, runs, _seconds(entry), place])
    header = ["Method", "β", "pf", "95% interval of pf", "Status", "Agrees", "Model runs", "Time (s)"]
    caption = f"Cross-validation of {name}. {comparison.get('summary', '')}"
    if inputs:
        caption += f" The design point lists {', '.join(map(evidence.with_unit, inputs))}."
    return Table(f"cross-validation-{name}", caption, [*header, "Design point"], rows)


def _seconds(entry: Entry) -> float | None:
    return None if entry.get("seconds") is None else float(f"{entry['seconds']:.2g}")


def _comparison(evidence: Evidence, name: str, entries: list[Entry]) -> Drawing:
    comparison = evidence.comparison(name)
    index = comparison.get("reference")
    reference = None if index is None else entries.index(evidence.results.analyses[index])
    panels: list[Panel] = [
        partial(plot_indices, rows=[(label(e), Estimate.of(e)) for e in entries], reference=reference),
        partial(plot_costs, runs=[(label(entry), entry["model_runs"]) for entry in entries]),
    ]
    caption = f"(a) β of {name} by each method; (b) what it cost."
    if reference is not None and (chosen := Estimate.of(entries[reference])).is_plain and chosen.beta_range:
        caption += " Grey is the reference's interval. A method with none may lie just outside it and agree."
    return Drawing(
        f"cross-validation-{name}", caption, panels, columns=2, height=rows_height(len(entries)), growth=0
    )


def design_points(evidence: Evidence) -> Iterator[Table]:
    names = [variable["name"] for variable in evidence.results.variables]
    rows: list[list[Cell]] = []
    for entry in evidence.analyses("reliability"):
        for point in entry.get("design_points") or []:
            estimate = Estimate.of({"beta": point["beta"], "pf": 0.5, "converged": entry["converged"]})
            rows.append(
                [entry["limit_state"], label(entry), estimate.beta_text, *map(point["inputs"].get, names)]
            )
    if rows:
        header = ["Limit state", "Method", "Point's β", *map(evidence.with_unit, names)]
        yield Table("design-points", "Design points: the most likely inputs that fail.", header, rows)


def convergence(evidence: Evidence) -> Iterator[Drawing]:
    for name, entries in evidence.by_limit_state().items():
        panels: list[Panel] = []
        methods = []
        for entry in entries:
            # A system's search visits its limit states in turn, and each has a figure of its own.
            history = [step for step in entry.get("history") or [] if step.get("limit_state", name) == name]
            band = np.array([_indices(step) for step in history]).reshape(-1, 3).T
            if np.isfinite(band[0]).sum() > 1:
                runs, final = [step["model_runs"] for step in history], Estimate.of(entry)
                methods.append(label(entry))
                panels.append(
                    partial(plot_convergence, runs=runs, band=band, title=label(entry), final=final)
                )
        if panels:
            caption = f"How β of {name} settled, by {lettered(methods)}."
            caption += " Any grey band is the method's own measure of its error."
            columns = 2 if len(panels) == 4 else min(3, len(panels))
            yield Drawing(f"convergence-{name}", caption, panels, columns=columns, height=1.9)


def _indices(step: Entry) -> np.ndarray:
    ends = [None if step.get(key) is None else reliability_index(step[key]) for key in ("pf_high", "pf_low")]
    values = np.array([step.get("beta"), *ends], dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def remarks(evidence: Evidence) -> Iterator[Table]:
    """What each method assumed, or why it has no result. The answer already says it of the leading ones."""
    said = [leading(evidence, name) for name in evidence.by_limit_state()]
    states: dict[tuple[str, str], list[str]] = {}
    for entry in evidence.results.analyses:
        if entry.get("message") and entry not in said:
            states.setdefault((label(entry), entry["message"]), []).append(entry.get("limit_state") or "–")
    rows: list[list[Cell]] = [
        [name, ", ".join(dict.fromkeys(of)), text] for (name, text), of in states.items()
    ]
    for entry in evidence.results.analyses:
        for number, step in enumerate((entry.get("details") or {}).get("steps") or (), start=1):
            rows.append([label(entry), entry.get("limit_state") or "–", f"Step {number}: {step}"])
    if rows:
        yield Table("remarks", "What each method says of its result.", ["Method", "For", "Remark"], rows)
