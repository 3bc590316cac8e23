"""The value that reaches a target β, with its curve, its chart and its partial factors."""

from collections.abc import Iterator
from functools import partial

from tunrel.report.chapters.reliability import ESTIMATE_HEADER, estimate_cells
from tunrel.report.chapters.sensitivity import varied_label
from tunrel.report.drawing import Drawing
from tunrel.report.estimate import Estimate
from tunrel.report.evidence import Entry, Evidence, label, method_name
from tunrel.report.plots.design import plot_design_chart, plot_design_curve
from tunrel.report.table import Cell, Table, shown

_FACTOR_COLUMNS = {
    "role": "Acts as",
    "importance": "Importance α²",
    "design_value": "Design value",
    "mean": "Mean",
    "on_mean": "Factor on it",
    "characteristic": "Characteristic",
    "on_characteristic": "Factor on that",
}


def designs(evidence: Evidence) -> Iterator[Drawing | Table]:
    for entry in evidence.analyses("design"):
        name, axis, points = f"{label(entry)}-{entry['limit_state']}", entry["axis"], entry["points"]
        varied = varied_label(evidence, entry["vary"])
        caption = f"β of {entry['limit_state']} by {method_name(entry['using'])}, against: {varied}."
        rows: list[list[Cell]] = [[point["value"], *estimate_cells(point)] for point in points]
        yield Table(name, caption, [axis, *ESTIMATE_HEADER], rows)
        panel = partial(
            plot_design_curve,
            curve=[(point["value"], Estimate.of(point)) for point in points],
            target=entry["target_beta"],
            ranges=entry["ranges"],
            chosen=entry["value"],
            label=varied,
        )
        yield Drawing(name, f"{caption} {entry['message']}", [panel])
        if entry["partial_factors"]:
            yield _factors(evidence, name, entry)
        if entry["chart"]:
            yield from _chart(evidence, f"{name}-chart", entry, entry["chart"])


def _without_noise(factor: Entry) -> Entry:
    """An input that plays no part has an importance of rounding error, such as 3e-17."""
    return {**factor, "importance": factor["importance"] and round(factor["importance"], 6)}


def _factors(evidence: Evidence, name: str, entry: Entry) -> Table:
    rows: list[list[Cell]] = [
        [evidence.with_unit(variable), *map(_without_noise(factor).get, _FACTOR_COLUMNS)]
        for variable, factor in entry["partial_factors"].items()
    ]
    caption = (
        f"Partial factors that the nearest design point implies, at {entry['vary']} = "
        f"{shown(entry['value'])}. A load is multiplied by its factor and a resistance divided. The "
        "characteristic value is the unfavourable 5% fractile. They hold for this tunnel and target only."
    )
    return Table(f"{name}-partial-factors", caption, ["Input", *_FACTOR_COLUMNS.values()], rows)


def _chart(evidence: Evidence, name: str, entry: Entry, chart: Entry) -> Iterator[Drawing | Table]:
    across = [point["value"] for point in chart["rows"][0]["points"]]
    up = [row["value"] for row in chart["rows"]]
    estimates = [[*map(Estimate.of, row["points"])] for row in chart["rows"]]
    labels = varied_label(evidence, entry["vary"]), varied_label(evidence, chart["against"])
    caption = f"β of {entry['limit_state']} by {method_name(entry['using'])}, over: {labels[0]}; {labels[1]}."
    rows: list[list[Cell]] = [[y, *(e.beta_text for e in row)] for y, row in zip(up, estimates, strict=True)]
    yield Table(name, caption, [chart["axis"], *(f"at {shown(x)}" for x in across)], rows)
    panel = partial(
        plot_design_chart,
        across=across,
        up=up,
        estimates=estimates,
        target=entry["target_beta"],
        labels=labels,
    )
    yield Drawing(name, f"{caption} The contours are interpolated between the dots.", [panel], height=2.9)
