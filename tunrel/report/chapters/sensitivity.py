"""Which inputs decide the answer, and how it changes with them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from tunrel.label import Label
from tunrel.report.chapters.reliability import ESTIMATE_HEADER, estimate_cells
from tunrel.report.drawing import Drawing, Panel, lettered, rows_height
from tunrel.report.estimate import Estimate
from tunrel.report.evidence import Entry, Evidence, label, method_name
from tunrel.report.plots.indices import plot_sweep
from tunrel.report.plots.sensitivity import Number, plot_shares, plot_spider, plot_tornado
from tunrel.report.style import typeset
from tunrel.report.table import Cell, Table

_MOST_BARS = 15
_MOST_LEGS = 7
_NAME_WIDTH = 23


def importance_factors(evidence: Evidence) -> Iterator[Drawing]:
    for name, entries in evidence.by_limit_state().items():
        entry = next((e for e in entries if e["converged"] and e.get("design_points")), None)
        if entry and evidence.limit_state(name):  # a system's are those of one of its parts
            shares = entry["design_points"][0]["importance"]
            names = _ranked(shares)[:_MOST_BARS]
            panel = partial(
                plot_shares, names=_named(evidence, names), series={"": shares}, label="Importance factor α²"
            )
            caption = f"Each input's share at the nearest design point of {name}, by {label(entry)}."
            caption += _cut_short(len(shares), _MOST_BARS)
            yield Drawing(f"importance-{name}", caption, [panel], height=_height(evidence, names), growth=0)


def sensitivities(evidence: Evidence) -> Iterator[Drawing | Table]:
    for entry in evidence.analyses("sensitivity"):
        details = entry.get("details") or {}
        if measures := _measures(details):
            of = details.get("of") or entry["response"]["name"]
            name = "-".join(filter(None, [label(entry), entry.get("limit_state"), of]))
            state = "" if entry["converged"] else f" Not converged: {entry['message']}"
            names = _ranked(next(iter(measures.values())))
            rows: list[list[Cell]] = [[n, *(column.get(n) for column in measures.values())] for n in names]
            yield Table(name, f"Sensitivity of {evidence.with_unit(of)}.{state}", ["Input", *measures], rows)
            subject = _subject(evidence, entry, of)
            if details.get("one_at_a_time") and details.get("base") is not None:
                yield _one_at_a_time(evidence, name, subject, details, names, state)
            if drawing := _all_at_once(evidence, name, subject, measures, state):
                yield drawing


def _subject(evidence: Evidence, entry: Entry, of: str) -> Label:
    """A response, or else the margin of a limit state whose limit is random."""
    if (entry.get("details") or {}).get("of") or not entry.get("limit_state"):
        return evidence.label_of(of)
    state = evidence.limit_state(entry["limit_state"])
    return evidence.label_of(state["response"]).plus(", margin") if state else Label("Margin of the system")


def _named(evidence: Evidence, names: Sequence[str]) -> dict[str, str]:
    """Each input's text for a list of them, in which its unit has no place."""
    return {name: typeset(evidence.label_of(name).in_unit(""), _NAME_WIDTH) for name in names}


def _height(evidence: Evidence, names: Sequence[str], least_row: float = 1) -> float:
    lines = max(text.count("\n") for text in _named(evidence, names).values()) + 1
    return rows_height(max(least_row, 0.7 * lines) * len(names))


def _measures(details: Entry) -> dict[str, Mapping[str, Number]]:
    def column(table: str, key: str) -> dict[str, Number]:
        return {name: row.get(key) for name, row in (details.get(table) or {}).items()}

    sobol = details.get("sobol") or {}
    measures = {
        "Swing": column("one_at_a_time", "swing"),
        "Input lowered": column("one_at_a_time", "low"),
        "Input raised": column("one_at_a_time", "high"),
        "Regression": details.get("regression"),
        "Spearman": details.get("spearman"),
        "Share of variance": details.get("variance_share"),
        "Mean, input low": column("effect_on_mean", "low"),
        "Mean, input high": column("effect_on_mean", "high"),
        "Sobol, first order": sobol.get("first"),
        "Sobol, total": sobol.get("total"),
        "FORM importance": details.get("importance"),
    }
    return {title: values for title, values in measures.items() if values}


def _one_at_a_time(
    evidence: Evidence, name: str, subject: Label, details: Entry, names: list[str], state: str
) -> Drawing:
    rows, spider = details["one_at_a_time"], details.get("spider") or {}
    texts = _named(evidence, names[:_MOST_BARS])
    swings = [(text, rows[n]["low"], rows[n]["high"]) for n, text in texts.items()]
    panels: list[Panel] = [partial(plot_tornado, base=details["base"], swings=swings, label=subject)]
    legs = [(texts[n], spider[n]["offsets"], spider[n]["values"]) for n in names[:_MOST_LEGS] if n in spider]
    if legs:
        panels.append(partial(plot_spider, legs=legs, label=subject))
    reach = max((max(leg["offsets"]) for leg in spider.values()), default=1)
    caption = (
        f"{subject}: {lettered(['tornado plot', 'spider plot'][: len(panels)])}. One input moves by "
        f"±{reach:g} standard deviation{'s' * (reach != 1)}, and the rest stay at their means."
    )
    caption += _cut_short(len(names), _MOST_LEGS) + state
    height = max(2.5 + 0.1 * len(legs), _height(evidence, list(texts)))
    return Drawing(f"{name}-tornado", caption, panels, columns=len(panels), height=height, growth=0)


def _all_at_once(
    evidence: Evidence, name: str, subject: Label, measures: Mapping[str, Mapping[str, Number]], state: str
) -> Drawing | None:
    groups = {
        "Share": ("Sobol, first order", "Sobol, total", "Share of variance", "FORM importance"),
        "Coefficient": ("Regression", "Spearman"),
    }
    found = {t: values for t, values in measures.items() if any(v is not None for v in values.values())}
    series = {axis: {t: found[t] for t in titles if t in found} for axis, titles in groups.items()}
    series = {axis: chosen for axis, chosen in series.items() if chosen}
    if not series:
        return None
    ranked = _ranked(next(values for chosen in series.values() for values in chosen.values()))
    names = ranked[:_MOST_BARS]
    texts = _named(evidence, names)
    panels: list[Panel] = [partial(plot_shares, names=texts, series=s, label=a) for a, s in series.items()]
    shown = lettered([f"{axis.lower()}s" for axis in series])
    caption = f"{subject.name}, and what it owes to each input when all vary: {shown}."
    caption += _cut_short(len(ranked), _MOST_BARS) + state
    height = _height(evidence, names, 2) + 0.2
    return Drawing(f"{name}-indices", caption, panels, len(panels), height=height, growth=0)


def sweeps(evidence: Evidence) -> Iterator[Drawing | Table]:
    for entry in evidence.analyses("sweep"):
        points, axis = entry["points"], entry["axis"]
        name = f"{label(entry)}-{entry['limit_state']}"
        swept = _swept(evidence, entry["settings"])
        caption = f"β of {entry['limit_state']} by {method_name(entry['using'])}, against: {swept}."
        rows: list[list[Cell]] = [[point["value"], *estimate_cells(point)] for point in points]
        yield Table(name, caption, [axis, *ESTIMATE_HEADER], rows)
        values, estimates = [point["value"] for point in points], [Estimate.of(point) for point in points]
        yield Drawing(name, caption, [partial(plot_sweep, values=values, estimates=estimates, label=swept)])


def varied_label(evidence: Evidence, path: str) -> Label:
    """To vary a random input is to vary its mean."""
    is_random = any(one["name"] == path for one in evidence.results.variables)
    return evidence.label_of(path).plus(", mean" * is_random)


def _swept(evidence: Evidence, settings: Entry) -> Label:
    over, (first, *others) = settings["over"], map(evidence.label_of, settings["vary"])
    if others:
        return first.beside(others[0]).plus(f", {over.title()} correlation")
    if over == "mean":
        return varied_label(evidence, settings["vary"][0])
    if over == "std":
        return first.plus(", standard deviation")
    return first.plus(", CoV" if over == "cov" else ", distribution").in_unit("")


def _ranked(values: Mapping[str, Number]) -> list[str]:
    """Greatest first. An input whose run did not solve leads, since it may matter most."""
    return sorted(values, key=lambda name: (values[name] is not None, -abs(values[name] or 0)))


def _cut_short(count: int, most: int) -> str:
    return f" Only the leading inputs of the {count} are drawn." if count > most else ""
