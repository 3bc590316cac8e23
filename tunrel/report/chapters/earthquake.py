"""The record, what it does to the liner, and what that does to β."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from tunrel.report.answers import answers
from tunrel.report.chapters.support import FORCES, drawn_force, force_label, ring_of
from tunrel.report.drawing import Drawing, Panel, lettered, rows_height
from tunrel.report.evidence import Evidence
from tunrel.report.factor_notes import safety_note
from tunrel.report.plots.earthquake import plot_history, plot_spectrum
from tunrel.report.plots.indices import plot_indices
from tunrel.report.plots.liner import plot_force_envelope, plot_safety_along_ring
from tunrel.report.style import PALE, legend_key

_SEISMIC = ("combined.", "seismic.")


def indices(evidence: Evidence) -> Iterator[Drawing]:
    """Each limit state's leading β, with those on the same quantity next to each other."""
    responses = {state["name"]: state["response"] for state in evidence.results.limit_states}
    shaken = {name for name, response in responses.items() if response.startswith(_SEISMIC)}
    rows = [
        (a.limit_state, a.estimate) for a in answers(evidence) if a.estimate and a.limit_state in responses
    ]
    if not any(name in shaken for name, _ in rows):
        return
    rows.sort(key=lambda row: (responses[row[0]].split(".", row[0] in shaken)[-1], row[0] in shaken))

    def panel(ax: Axes) -> None:
        for place in (place for place, (name, _) in enumerate(rows) if name in shaken):
            ax.axhspan(place - 0.45, place + 0.45, color=PALE, linewidth=0, zorder=0)
        legend_key(ax, "With earthquake", color=PALE, linewidth=6, solid_capstyle="butt")
        plot_indices(ax, rows)
        ax.set_xlim(left=min(0, ax.get_xlim()[0]))

    caption = "Static beside seismic β, each by the method that gives its limit state's answer."
    yield Drawing("static-and-seismic", caption, [panel], height=rows_height(len(rows) + 1), growth=0)


def record(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "record.acceleration" in detail:
        time, acceleration = detail["record.time"], detail["record.acceleration"]
        synthetic = bool(detail.get("record.synthetic", False))
        label = "Synthetic acceleration (g)" if synthetic else "Acceleration (g)"
        panels: list[Panel] = [
            partial(plot_history, time=time, values=acceleration, label=label),
            partial(
                plot_spectrum, period=detail["spectrum.period"], acceleration=detail["spectrum.acceleration"]
            ),
        ]
        kind = "synthetic record" if synthetic else "record"
        caption = f"(a) The {kind}, as applied at the mean values; (b) its response spectrum."
        yield Drawing("record", caption, panels, columns=2, height=2.2)


def histories(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    shown = {
        force: (force_label(force).replace(" (", "\n("), f"static plus seismic {force}, where it peaks")
        for force in FORCES
    }
    shown["fos"] = "Lowest factor\nof safety", "the liner's lowest factor of safety"
    shown["surface_acceleration"] = "Surface\nacceleration (g)", "the acceleration of the surface"
    shown = {key: texts for key, texts in shown.items() if f"history.{key}" in detail}
    panels: list[Panel] = [
        partial(
            plot_history,
            time=detail["history.time"],
            values=detail[f"history.{key}"],
            label=label,
            lowest=key == "fos",
        )
        for key, (label, _) in shown.items()
    ]
    if panels:
        caption = f"Histories at the mean values: {lettered([words for _, words in shown.values()])}."
        yield Drawing("histories", caption + safety_note(evidence), panels, height=1.5, wide=True, growth=0)


def envelopes(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "envelope.thrust" not in detail:
        return
    ring = ring_of(evidence.detail)
    panels: list[Panel] = [
        partial(
            plot_force_envelope,
            ring=ring,
            static=drawn_force(ring, detail, force),
            extremes=drawn_force(ring, detail, force, "envelope"),
            label=force_label(force),
        )
        for force in FORCES
    ]
    factors = {"Static": detail["liner.fos"], "With earthquake": detail["envelope.fos"]}
    panels.append(partial(plot_safety_along_ring, ring=ring, curves=factors))
    caption = (
        f"The liner during the earthquake: the range of {lettered([*FORCES, 'its lowest factor of safety'])}."
    )
    yield Drawing("seismic-envelopes", caption + safety_note(evidence), panels, columns=2, height=2.1)
