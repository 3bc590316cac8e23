"""How each response is spread about its limit."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from tunrel.report.drawing import Drawing, Panel
from tunrel.report.estimate import probability_text
from tunrel.report.evidence import Entry, Evidence, label
from tunrel.report.plots.distributions import plot_assumed_densities, plot_histogram, plot_limit
from tunrel.report.table import Cell, Table

_MOST_POINTS = 64


def moments(evidence: Evidence) -> Iterator[Table]:
    rows: list[list[Cell]] = []
    for entry in evidence.analyses("reliability"):
        if (response := _response(entry)).get("mean") is not None:
            details = entry.get("details", {})
            beta, pf = details.get("beta_lognormal"), details.get("pf_lognormal")
            lognormal = [None, None] if beta is None else [f"{beta:.2f}", probability_text(pf)]
            unsolved = entry.get("failed_runs", 0) + entry.get("collapsed_runs", 0)
            method = label(entry) + (f", without {unsolved} collapsed or failed" if unsolved else "")
            names = [entry["limit_state"], method, evidence.with_unit(response["name"])]
            rows.append([*names, response["mean"], response["std"], *lognormal])
    if rows:
        header = ["Limit state", "Method", "Response", "Mean", "Std", "β if lognormal", "pf if lognormal"]
        yield Table("moments", "Mean and standard deviation of each response.", header, rows)


def point_estimates(evidence: Evidence) -> Iterator[Table]:
    """PEM's points, with the response of each limit state that shares them."""
    tables: dict[tuple[str, ...], Table] = {}
    for entry in evidence.analyses("reliability"):
        points = entry.get("details", {}).get("points", [])
        state = evidence.limit_state(entry["limit_state"])
        if (
            entry["method"] != "pem"
            or not state
            or state.get("random_limit")
            or not 0 < len(points) <= _MOST_POINTS
        ):
            continue
        inputs, unsolved = list(points[0]["inputs"]), any(point["margin"] is None for point in points)
        table = tables.setdefault(
            (entry["label"], *inputs),
            Table(
                f"{entry['label']}-points",
                f"The points of {label(entry)}." + " A dash marks a run that did not solve." * unsolved,
                [*map(evidence.with_unit, inputs), "Weight"],
                [[*point["inputs"].values(), point["weight"]] for point in points],
            ),
        )
        table.header.append(evidence.with_unit(state["response"]))
        sign = 1 if state["sense"] == "at_least" else -1
        for row, point in zip(table.rows, points, strict=True):
            row.append(None if point["margin"] is None else state["limit"] + sign * point["margin"])
    yield from tables.values()


def distributions(evidence: Evidence) -> Iterator[Drawing]:
    """The largest sample's histogram or, where nothing was sampled, the shapes that the moments allow."""
    for name, entries in evidence.by_limit_state().items():
        if not evidence.limit_state(name):  # a system's margins have no common unit
            continue
        sampled = [entry for entry in entries if _histogram(entry)]
        if sampled:
            yield _sampled(evidence, name, max(sampled, key=lambda entry: entry["model_runs"]))
        with_moments = [entry for entry in entries if entry["converged"] and _response(entry).get("std")]
        if with_moments and not sampled:
            yield _assumed(evidence, name, with_moments[0])


def _response(entry: Entry) -> Entry:
    return entry.get("response") or entry.get("details", {}).get("response") or {}


def _histogram(entry: Entry) -> Entry:
    return entry.get("details", {}).get("histogram") or {}


def _sampled(evidence: Evidence, name: str, entry: Entry) -> Drawing:
    histogram = _histogram(entry)
    of_margin = histogram["of"] == "g"
    state = evidence.limit_state(name)
    axis = evidence.label_of(state["response"])
    if of_margin:
        axis, state = axis.plus(", margin"), {"limit": 0, "sense": "at_least"}
    left_out = {
        "below the range shown": histogram.get("below"),
        "above it": histogram.get("above"),
        "collapsed": entry.get("collapsed_runs"),
        "failed to solve": entry.get("failed_runs"),
    }
    caption = f"Histogram for {name}, by {label(entry)}."
    if any(left_out.values()):
        caption += f" Runs not drawn: {', '.join(f'{n} {why}' for why, n in left_out.items() if n)}."
    panel = partial(plot_histogram, edges=histogram["edges"], counts=histogram["counts"], label=axis)
    return Drawing(f"histogram-{name}", caption, [partial(_with_limit, panel, state)], height=2.3)


def _assumed(evidence: Evidence, name: str, entry: Entry) -> Drawing:
    response = _response(entry)
    axis = evidence.label_of(response["name"])
    panel = partial(plot_assumed_densities, mean=response["mean"], std=response["std"], label=axis)
    caption = f"{axis.name}, with its mean and spread by {label(entry)}. Both shapes are assumed."
    panels: list[Panel] = [partial(_with_limit, panel, evidence.limit_state(name))]
    return Drawing(f"density-{name}", caption, panels, height=2.3)


def _with_limit(panel: Panel, state: Entry, ax: Axes) -> Axes:
    panel(ax)
    return plot_limit(ax, state["limit"], state["sense"] == "at_least", bool(state.get("random_limit")))
