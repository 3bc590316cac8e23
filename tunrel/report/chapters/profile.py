"""Where along the drive the risk is, and which support class each stretch needs."""

from collections.abc import Iterator
from functools import partial

from tunrel.report.drawing import Drawing
from tunrel.report.estimate import Estimate
from tunrel.report.evidence import Entry, Evidence, label, method_name
from tunrel.report.plots.profile import plot_fragility, plot_risk
from tunrel.report.table import Cell, Table

_MOST_ROWS = 40


def profiles(evidence: Evidence) -> Iterator[Drawing | Table]:
    for entry in evidence.analyses("profile"):
        state = entry["limit_state"]
        name = f"{label(entry)}-{state}"
        caption = (
            f"pf of {state} in one cross-section, for each support class. The strip shows the lightest class "
            "that meets the target, by its marker."
        )
        yield Drawing(name, caption, [partial(plot_risk, entry=entry)], height=3, wide=True)
        if any(point["beta"] is not None for each in entry["classes"] for point in each["curve"]):
            caption = f"β of {state} where {entry['index']} is known, by {method_name(entry['using'])}."
            yield Drawing(f"{name}-fragility", caption, [partial(plot_fragility, entry=entry)])
        rows: list[list[Cell]] = [
            [f"{first:.10g}", f"{last:.10g}", lightest or "none"]
            for first, last, lightest in entry["stretches"]
        ]
        caption = f"The lightest class that is shown to reach β {entry['target_beta']:g}."
        yield Table(f"{name}-classes", caption, ["From (m)", "To (m)", "Class"], rows)
        yield _by_chainage(entry, name)


def _by_chainage(entry: Entry, name: str) -> Table:
    chainages, classes = entry["chainages"], entry["classes"]
    stride = -(-len(chainages) // _MOST_ROWS)
    rows: list[list[Cell]] = [
        [
            f"{chainages[place]:.10g}",
            *(Estimate.of(each["points"][place]).pf_text for each in classes),
            entry["lightest"][place] or "none",
        ]
        for place in range(0, len(chainages), stride)
    ]
    caption = "pf by chainage." + (f" One in {stride} is listed; results.json has all." if stride > 1 else "")
    return Table(name, caption, ["Chainage (m)", *(each["name"] for each in classes), "Lightest"], rows)
